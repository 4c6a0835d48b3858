//! The checker's twin of each kind of requirement. They read the problem's data, and share no code
//! with the search's.
//!
//! This file has the exact test of a selection. [`Standing`] gives the rows that stand in every
//! bound, and [`cuts`] derives the lazy ones.

pub(crate) mod backlog;
mod cover;
pub(super) mod cuts;
pub(super) mod outs;
mod product;
mod samples;
mod table;
mod tail;

use super::exact::{allowed_outage, allowed_weight};
use super::node::Node;
use crate::model::{Measure, Model, Requirement};
use crate::{Decimal, Problem};
use samples::Counter;
use table::Table;

/// A covering row at a node. Each selection in the node that meets the requirement has free sites
/// whose gains add up to the need or more. The need is at most `2^52`.
pub(crate) struct NodeRow<'a> {
    pub(crate) need: u64,
    /// Each free site's gain, by its index in the problem, not yet clipped to the need.
    pub(crate) gains: &'a [u64],
    /// A multiplier is for `2^places` of these units.
    pub(crate) places: u32,
}

/// The problem's [`standing_rows`](Problem::standing_rows), which take no loss of sites into account.
pub(crate) trait Standing {
    fn row(&mut self, row: usize, node: &Node<'_>) -> NodeRow<'_>;

    /// A quick way to see that the chosen and free sites together miss a row. To say no is safe.
    fn is_out_of_reach(&mut self, row: usize, node: &Node<'_>) -> bool {
        let NodeRow { need, gains, .. } = self.row(row, node);
        node.free().iter().map(|&site| u128::from(gains[site])).sum::<u128>() < need.into()
    }

    /// Confirms that no free sites of cost `room` or less complete the node, by trying them.
    fn enumerate(&mut self, _: &Node<'_>, _room: u128) -> Result<(), String> {
        Err("only a record's selections with one clear site can be enumerated".into())
    }

    /// The free sites that no completion of cost `room` or less holds, by what they leave for
    /// others in a row; `None` if there is no such completion. To name none is always right.
    fn useless(&mut self, _row: usize, _: &Node<'_>, _room: u128) -> Option<Vec<usize>> {
        Some(Vec::new())
    }

    /// Hears that the list of chosen sites was cut back to `length`.
    fn forget_after(&mut self, _length: usize) {}
}

pub(crate) fn standing(problem: &Problem) -> Box<dyn Standing + '_> {
    match &problem.model {
        Model::Table(table) if problem.link().is_single() => {
            Box::new(product::Product::new(problem, table))
        }
        Model::Table(table) => Box::new(tail::Tail::new(problem, table)),
        Model::Record(_) if problem.mission().is_some() => {
            Box::new(backlog::Backlogs::new(problem))
        }
        Model::Record(_) => Box::new(samples::ShortSamples::new(problem)),
        Model::Covering(program) => Box::new(cover::Cover::new(program)),
    }
}

/// A site's gain in a covering program's row.
fn gain(problem: &Problem, row: usize, site: usize) -> Option<&Decimal> {
    let gains = problem.program()?.row(row).0;
    gains.binary_search_by_key(&site, |entry| entry.0).ok().map(|at| &gains[at].1)
}

/// Whether distinct sites meet a row exactly, with none lost. More sites meet it no less.
fn suffice(problem: &Problem, sites: &[usize], row: usize) -> bool {
    let (Requirement { view, measure, .. }, link) = (&problem.requirements[row], problem.link());
    match measure {
        &Measure::Sum(row) => problem.program().is_some_and(|program| {
            sites.iter().filter_map(|&site| gain(problem, row, site)).sum::<Decimal>()
                >= *program.row(row).1
        }),
        Measure::Chance(_) => Table::of(problem, row)
            .is_some_and(|table| table.suffice(sites, &allowed_outage(problem, row))),
        Measure::Samples(samples) => {
            Counter { samples, view, link }.outage(sites)
                <= allowed_weight(problem, row, samples.total())
        }
        Measure::Backlog(_) => backlog::of_row(problem, row)
            .is_some_and(|(backlog, allowed)| backlog::lost(backlog, sites) <= allowed),
        Measure::Runs(runs, views) => {
            let failed = samples::failed_windows(runs, views, link, sites);
            failed <= allowed_weight(problem, row, runs.windows.len() as u64)
        }
    }
}

/// Whether distinct sites meet a row exactly, whichever of them are lost.
pub(crate) fn meets(problem: &Problem, sites: &[usize], row: usize) -> bool {
    let (mut sites, losses) = (problem.requirements[row].view.among(sites), problem.link().losses);
    if losses == 0 {
        return suffice(problem, &sites, row);
    }
    // Where each site can replace all after it, the first are the worst to lose.
    match Table::of(problem, row) {
        Some(table) => sites.sort_by_cached_key(|&site| table.outage(site, table.periods[0].0)),
        None => sites.sort_by_key(|&site| std::cmp::Reverse(gain(problem, row, site))),
    }
    if sites.windows(2).all(|pair| may_replace(problem, row, pair[0], pair[1])) {
        return suffice(problem, &sites[losses.min(sites.len())..], row);
    }
    survive(&|sites| suffice(problem, sites, row), &mut sites, 0, losses)
}

/// Whether sites suffice after the loss of up to so many of those from place `first` on. If the first
/// few suffice, only a loss among those can matter.
fn survive(
    suffice: &dyn Fn(&[usize]) -> bool,
    sites: &mut Vec<usize>,
    first: usize,
    losses: usize,
) -> bool {
    let mut ends =
        [16, 64, 256].into_iter().filter(|&end| 2 * end <= sites.len()).chain([sites.len()]);
    let Some(enough) = ends.find(|&end| suffice(&sites[..end])) else { return false };
    losses == 0
        || (first..enough).all(|place| {
            let lost = sites.remove(place);
            let survives = survive(suffice, sites, place, losses - 1);
            sites.insert(place, lost);
            survives
        })
}

/// Whether sites that meet a row still do with `better` in place of `worse`.
pub(crate) fn may_replace(problem: &Problem, row: usize, better: usize, worse: usize) -> bool {
    let (Requirement { view, measure, .. }, link) = (&problem.requirements[row], problem.link());
    link.carries(better) >= link.carries(worse)
        && match measure {
            // Only gains above zero are listed, and `None` is less than any `Some`.
            &Measure::Sum(row) => gain(problem, row, better) >= gain(problem, row, worse),
            Measure::Chance(periods) => Table::of(problem, row).is_some_and(|table| {
                periods
                    .iter()
                    .all(|&(period, _)| table.outage(better, period) <= table.outage(worse, period))
            }),
            Measure::Samples(samples) => {
                Counter { samples, view, link }.is_never_worse(better, worse)
            }
            Measure::Backlog(backlog) => backlog::is_never_worse(backlog, better, worse),
            Measure::Runs(runs, views) => views.iter().all(|view| {
                Counter { samples: &runs.samples, view, link }.is_never_worse(better, worse)
            }),
        }
}
