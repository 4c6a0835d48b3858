//! The network that some years of a record suggest for a budget.

use crate::constraint::Partial;
use crate::model::Measure;
use crate::study::control::Budget;
use crate::study::load::LoadSearch;
use crate::study::{open_sites, with_site, without_site};
use crate::{Error, Problem};

/// Designs for rising budgets, each from the one before and from all that the searches have seen.
/// It knows only its own problem's samples, so not even a tie is settled by a year left out.
pub(super) struct Designer<'a> {
    problem: &'a Problem,
    search: LoadSearch<'a>,
    /// Each site's clear samples, over the rows that it serves.
    clear: Vec<u64>,
    pub(super) network: Vec<usize>,
}

/// How good a network is: its highest load, or 1 if it meets every target; the sum of the loads'
/// squares; and its sites' clear samples. Lower is better, by the first figure that differs.
type Score = (f64, f64, std::cmp::Reverse<u64>);

impl<'a> Designer<'a> {
    /// Starts from the cheapest network that keeps the rules, whatever its outages. `None` after a
    /// stop.
    pub(super) fn afresh(
        problem: &'a Problem,
        budget: &mut Budget<'_>,
    ) -> Result<Option<Self>, Error> {
        let first =
            LoadSearch::of_load(problem, problem.sites().units.iter().sum()).cheapest(budget)?;
        Ok(first.map(|first| Self::new(problem, first.selection)))
    }

    /// `first` keeps the rules, and costs no more than the first budget.
    pub(super) fn new(problem: &'a Problem, first: Vec<usize>) -> Self {
        let mut search = LoadSearch::of_load(problem, problem.sites().units.iter().sum());
        search.hints.offer(&first);
        let mut clear = vec![0; problem.sites().len()];
        for requirement in &problem.requirements[..problem.period_rows] {
            let Measure::Samples(samples) = &requirement.measure else { continue };
            for block in samples.blocks() {
                for (site, clear) in
                    clear.iter_mut().enumerate().filter(|it| requirement.view.has(it.0))
                {
                    *clear += block.weigh(block.used & !block.blocked[site]);
                }
            }
        }
        Self { problem, search, clear, network: first }
    }

    /// Designs the network for `cost`. Returns the least cost up to `ceiling` that is known to buy
    /// a lower load.
    pub(super) fn design(
        &mut self,
        cost: u128,
        ceiling: u128,
        budget: &mut Budget<'_>,
    ) -> Result<Option<u128>, Error> {
        let last = self.search.candidate(std::mem::take(&mut self.network));
        let step = self.search.improve(last, cost, ceiling, budget)?;
        self.network = step.best.selection;
        while let Some(better) = self.better_neighbour(cost, budget) {
            self.network = better;
        }
        Ok(step.next.map(|next| next.cost))
    }

    /// The best network within `cost` that is one site added or swapped away, if it is better.
    ///
    /// The worst period rests on a few samples, so a network that is best there is largely lucky. Once
    /// it meets the target, all periods together tell better which network will last. Where they
    /// tie, as when no sample is left blocked, more and clearer sites win.
    fn better_neighbour(&self, cost: u128, budget: &mut Budget<'_>) -> Option<Vec<usize>> {
        let (problem, network) = (self.problem, &self.network);
        let sites = problem.sites();
        let outside: Vec<_> =
            open_sites(problem).filter(|site| network.binary_search(site).is_err()).collect();
        let droppable = network.iter().filter(|site| problem.required.binary_search(site).is_err());
        let mut best: Option<(Score, Option<Vec<usize>>)> = None;
        for dropped in [None].into_iter().chain(droppable.map(Some)) {
            if budget.is_spent() {
                return None;
            }
            let kept = dropped.map_or_else(|| network.clone(), |&site| without_site(network, site));
            let rows: Vec<_> =
                (0..problem.period_rows).map(|row| Partial::new(problem, row, &kept)).collect();
            let clear: u64 = kept.iter().map(|&site| self.clear[site]).sum();
            let best = best
                .get_or_insert_with(|| (self.score(rows.iter().map(Partial::outage), clear), None));
            let room = cost.saturating_sub(sites.total(&kept));
            for &site in outside.iter().filter(|&&site| sites.units[site] <= room) {
                let outages = rows.iter().map(|row| row.outage_with(site));
                let score = self.score(outages, clear + self.clear[site]);
                if score < best.0 && problem.may_add(&kept, site) {
                    let neighbour = with_site(&kept, site);
                    if self.search.hints.keeps_rules(&neighbour) {
                        *best = (score, Some(neighbour));
                    }
                }
            }
        }
        best?.1
    }

    fn score(&self, outages: impl Iterator<Item = f64>, clear: u64) -> Score {
        let loads =
            outages.zip(self.problem.goals.iter()).map(|(outage, goal)| outage / goal.nearest);
        let (worst, squares) =
            loads.fold((1.0, 0.0), |(worst, sum), load| (load.max(worst), sum + load * load));
        (worst, squares, std::cmp::Reverse(clear))
    }
}
