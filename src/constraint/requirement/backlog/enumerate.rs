//! Tries every way to complete a node that has room for a few sites only.
//!
//! The [`Screen`] rules out nearly all of them by a few rows. For a site that it cannot rule out, the
//! buffers are run again with that site chosen.

use super::Backlogs;
use super::gaps::Gaps;
use super::savings::Savings;
use super::screen::Screen;
use crate::certificate::step::MAX_ENUMERATED_PASSES;
use crate::constraint::Rules;
use crate::constraint::requirement::inspection::{Context, Finding};
use crate::model::mission::Backlog;
use crate::residual::{Residual, to_float};

/// The rows that a screen is given: those that are missed by most.
const SCREENED_ROWS: usize = 4;

/// A node with more subsets of the size that fits is split first, so that the bound can rise and
/// threads can share it.
const MOST_SUBSETS: f64 = 2e9;

/// Memory that is reused from node to node.
#[derive(Debug, Default)]
pub(crate) struct Scratch {
    gaps: Gaps,
    screens: Vec<Screen>,
}

pub(in crate::constraint::requirement) fn run(
    backlogs: &Backlogs<'_>,
    node: &Residual,
    room: u128,
    scratch: &mut Scratch,
    context: &Context<'_>,
) -> Finding {
    // The LP knows the standing rules, which the screen does not. The root needs the LP's bound.
    let has_open_rule =
        node.need[backlogs.rows.len()..node.covering_rows].iter().any(|&need| need > 0.0);
    if has_open_rule || node.chosen.len() == backlogs.problem.required().len() {
        return Finding::Undecided;
    }
    let mut free = node.free_sites();
    free.retain(|&site| context.units[site] <= room);
    free.sort_by_key(|&site| context.units[site]);
    let spent = free.iter().scan(0, |spent, &site| {
        *spent += context.units[site];
        Some(*spent)
    });
    let most = spent.take_while(|&spent| spent <= room).count();
    let subsets: f64 =
        (0..most).map(|taken| (free.len() - taken) as f64 / (taken + 1) as f64).product();
    if most > MAX_ENUMERATED_PASSES || subsets > MOST_SUBSETS {
        return Finding::Undecided;
    }
    let rules = Rules::of(backlogs.problem);
    let mut search = Search { backlogs, rules, scratch, context, chosen: node.chosen.clone() };
    if search.completes(free, room) {
        let added = &search.chosen[node.chosen.len()..];
        Finding::Completion(added.iter().filter_map(|&site| node.column_of(site)).collect())
    } else if context.meter.stopped().is_some() {
        Finding::Undecided
    } else {
        Finding::NoCompletion
    }
}

struct Search<'s, 'a> {
    backlogs: &'s Backlogs<'a>,
    rules: Rules<'a>,
    scratch: &'s mut Scratch,
    context: &'s Context<'s>,
    chosen: Vec<usize>,
}

/// A row that the chosen sites miss once only `left` of them are left.
struct Miss<'a> {
    backlog: &'a Backlog,
    left: Vec<usize>,
    need: i64,
    /// The loss as a multiple of what is allowed.
    load: f64,
}

impl<'a> Search<'_, 'a> {
    /// Whether some of the free sites complete the chosen ones, to which they are then added. False
    /// also if interrupted.
    fn completes(&mut self, mut free: Vec<usize>, room: u128) -> bool {
        let (units, mut barred) = (self.context.units, Vec::new());
        free.retain(|&site| units[site] <= room);
        let bar = |place: usize, is_forced: bool| barred.extend((!is_forced).then(|| free[place]));
        if self.context.meter.spend(100)
            || !self.rules.propagate(self.chosen.clone(), 0, &free, bar)
        {
            return false;
        }
        free.retain(|site| !barred.contains(site));
        let misses = self.misses();
        if misses.is_empty() && self.is_feasible() {
            return true;
        } else if misses.is_empty() || free.is_empty() {
            return (0..free.len())
                .any(|place| self.completes_with(free[place], free[place + 1..].to_vec(), room));
        }

        let (&Context { level, meter, .. }, gaps) = (self.context, &mut self.scratch.gaps);
        let mut screen = self.scratch.screens.pop().unwrap_or_default();
        screen.reset(free.iter().map(|&site| to_float(units[site])), to_float(room));
        let may_complete = misses.iter().take(SCREENED_ROWS).all(|miss| {
            gaps.find(miss.backlog, &miss.left);
            screen.add(level, Savings::new(level, gaps, miss.backlog, miss.need, &free))
        });
        meter.spend(std::mem::take(&mut gaps.work));
        let mut is_complete = false;
        while may_complete
            && !is_complete
            && let Some(place) = screen.next_lead(level, meter)
        {
            let others = screen.open().map(|place| free[place]).collect();
            is_complete = self.completes_with(free[place], others, room);
        }
        self.scratch.screens.push(screen);
        is_complete
    }

    fn completes_with(&mut self, site: usize, others: Vec<usize>, room: u128) -> bool {
        self.chosen.push(site);
        let is_complete = self.completes(others, room - self.context.units[site]);
        if !is_complete {
            self.chosen.pop();
        }
        is_complete
    }

    /// The rows that are missed even if each span starts with an empty buffer, the worst first.
    /// Where sites may be lost, each in turn is the one whose loss hurts the row most.
    fn misses(&mut self) -> Vec<Miss<'a>> {
        let (gaps, mut misses) = (&mut self.scratch.gaps, Vec::new());
        for &(backlog, allowed) in &self.backlogs.rows {
            let mut left = self.chosen.clone();
            for _ in 0..self.backlogs.problem.link().losses.min(left.len()) {
                let without = |place: usize| [&left[..place], &left[place + 1..]].concat();
                let worst =
                    (0..left.len()).max_by_key(|&place| gaps.find(backlog, &without(place)));
                left.remove(worst.unwrap_or(0));
            }
            let lost = gaps.find(backlog, &left);
            if lost > allowed {
                let load =
                    (lost - backlog.excused) as f64 / (allowed - backlog.excused).max(1) as f64;
                misses.push(Miss { backlog, left, need: lost - allowed, load });
            }
        }
        self.context.meter.spend(std::mem::take(&mut gaps.work));
        misses.sort_by(|a, b| b.load.total_cmp(&a.load));
        misses
    }

    /// By everything but a user's conditions, which the checker's enumeration does not ask.
    fn is_feasible(&self) -> bool {
        let mut selection = self.chosen.clone();
        selection.sort_unstable();
        self.rules.are_kept(&selection) && self.backlogs.problem.first_miss(&selection).is_none()
    }
}
