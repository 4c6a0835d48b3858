//! A tabu search on the requirements themselves, for those that no linear row describes.
//!
//! Each step makes the addition, removal or exchange that misses the requirements and the rules' rows
//! by least, within a cost just below the incumbent's. It is far slower a step than
//! [`Swaps`](super::swaps::Swaps), which has only rows to add up.

use crate::Subproblem;
use crate::constraint::Partial;
use crate::lp::LpSolution;

/// The sites with the lowest reduced costs that are in play, beside those of the incumbent.
const IN_PLAY: usize = 48;

/// A site that has moved stays put for this many steps, and up to as many more.
const TENURE: u64 = 3;

/// A turn ends after this many steps that found nothing better.
const PATIENCE: u64 = 12;

/// After such a turn the search works this many times as long, and then ever longer.
const FIRST_PAUSE: u64 = 3;
const LONGEST_PAUSE: u64 = 40;

/// Stands in for an allowed outage of zero, so that a miss still has a size.
const LEAST_ALLOWED: f64 = 1e-5;

#[derive(Debug, Default)]
pub(super) struct Exchanges {
    /// The solve that the rest belongs to.
    run: u64,
    /// The search's count of work at which the next turn is due.
    due: u64,
    fruitless_turns: u64,
    step: u64,
    /// For each site, the step from which it may move again.
    free_from: Vec<u64>,
}

/// A step: a site to remove, one to add, and how badly the selection then misses.
#[derive(Clone, Copy)]
struct Move {
    out: Option<usize>,
    added: Option<usize>,
    miss: f64,
    cost: u128,
}

impl Exchanges {
    /// A feasible selection that is cheaper than the incumbent, if a turn is due and finds one.
    pub(super) fn propose(&mut self, node: &Subproblem<'_>, lp: &LpSolution) -> Option<Vec<usize>> {
        if self.run != node.program.run {
            let free_from = vec![0; node.program.units.len()];
            *self = Self { run: node.program.run, free_from, ..Self::default() };
        }
        let began = node.meter.work();
        if began < self.due {
            return None;
        }
        let found = self.turn(node, lp);
        self.fruitless_turns = if found.is_some() { 0 } else { self.fruitless_turns + 1 };
        let pause = (FIRST_PAUSE * self.fruitless_turns + 1).min(LONGEST_PAUSE);
        self.due = node.meter.work() + (node.meter.work() - began) * pause;
        found
    }

    /// Starts from the LP's point, rounded.
    fn turn(&mut self, node: &Subproblem<'_>, lp: &LpSolution) -> Option<Vec<usize>> {
        let (problem, values) = (node.problem(), lp.values());
        let mut columns: Vec<_> = (0..node.columns()).collect();
        let price = |column: usize| node.reduced_cost(column) - values[column];
        columns.sort_unstable_by(|&a, &b| price(a).total_cmp(&price(b)));
        columns.truncate(IN_PLAY.max(2 * values.iter().filter(|&&value| value > 0.0).count()));
        node.meter.spend(20 * node.columns());

        let mut selection = node.chosen().to_vec();
        for site in
            columns.iter().filter(|&&column| values[column] > 0.4).map(|&column| node.site(column))
        {
            if problem.may_add(&selection, site) {
                selection.push(site);
            }
        }
        selection.sort_unstable();
        let mut in_play: Vec<_> = columns.into_iter().map(|column| node.site(column)).collect();
        in_play
            .extend(node.incumbent.unwrap_or_default().iter().take(IN_PLAY).chain(node.chosen()));
        in_play.sort_unstable();
        in_play.dedup();

        let (mut best, mut upper, mut least_miss, mut idle) = (None, node.upper, f64::INFINITY, 0);
        while idle < PATIENCE && upper > node.floor {
            let Some(next) = self.best_move(node, &selection, &in_play, upper) else { break };
            self.step += 1;
            for site in next.out.into_iter().chain(next.added) {
                self.free_from[site] =
                    self.step + TENURE + (self.step + site as u64) % (TENURE + 1);
            }
            selection.retain(|&site| Some(site) != next.out);
            selection.extend(next.added);
            selection.sort_unstable();
            idle = if next.miss < least_miss { 0 } else { idle + 1 };
            least_miss = least_miss.min(next.miss);
            if next.miss == 0.0 && next.cost < upper && problem.accepts(&selection) {
                (best, upper, least_miss) = (Some(selection.clone()), next.cost, f64::INFINITY);
            }
        }
        best
    }

    /// The step that misses by least, and among those the cheapest. It stays below `upper`, or if the
    /// selection is too dear for that, removes a site. `None` if there is none, or if interrupted.
    fn best_move(
        &self,
        node: &Subproblem<'_>,
        selection: &[usize],
        in_play: &[usize],
        upper: u128,
    ) -> Option<Move> {
        let (problem, units) = (node.problem(), node.program.units);
        let (total, may_move) =
            (problem.sites().total(selection), |site: usize| self.free_from[site] <= self.step);
        let is_open = |site: &usize| selection.binary_search(site).is_err();
        let outside: Vec<_> = in_play.iter().copied().filter(is_open).collect();
        let removable = selection.iter().copied().filter(|&site| !problem.required.has(site));
        let (mut best, mut cheapening) = (None::<Move>, None::<Move>);
        for out in [None].into_iter().chain(removable.map(Some)) {
            let kept: Vec<_> =
                selection.iter().copied().filter(|&site| Some(site) != out).collect();
            let (trial, cost) = (
                Trial::new(node, &kept, outside.len())?,
                total - out.map_or(0, |site| units[site]),
            );
            if out.is_some() && cheapening.is_none_or(|other| trial.miss < other.miss) {
                cheapening = Some(Move { out, added: None, miss: trial.miss, cost });
            }
            let additions = outside.iter().map(|&site| (Some(site), cost + units[site]));
            for (added, cost) in
                out.map(|_| (None, cost)).into_iter().chain(additions).filter(|it| it.1 < upper)
            {
                // A site that must stay put may yet move to a selection that meets everything.
                let is_free = out.into_iter().chain(added).all(may_move);
                let to_beat = best.map_or(f64::INFINITY, |best| best.miss).min(if is_free {
                    f64::INFINITY
                } else {
                    0.0
                });
                let miss = added.map_or(trial.miss, |site| trial.miss_with(site, to_beat));
                if miss <= to_beat
                    && best.is_none_or(|best| (miss, cost) < (best.miss, best.cost))
                    && added.is_none_or(|site| problem.may_add(&kept, site))
                {
                    best = Some(Move { out, added, miss, cost });
                }
            }
            // While there is money left, to add a site is as good as any exchange, and quicker.
            if out.is_none() && best.is_some_and(|best| best.miss < trial.miss) {
                break;
            }
        }
        best.or(cheapening)
    }
}

/// A selection, ready to be tried with one more site. Its *miss* is the sum of the shares by which
/// it fails the requirements and the rules' rows.
struct Trial<'a> {
    /// The requirements that it misses, each with its allowed outage, worst first.
    missed: Vec<(f64, Partial<'a>)>,
    lack_in_rows: Box<dyn Fn(Option<usize>) -> f64 + 'a>,
    miss: f64,
}

impl<'a> Trial<'a> {
    /// `None` if interrupted.
    fn new(node: &Subproblem<'a>, selection: &[usize], tries: usize) -> Option<Self> {
        let (problem, mut missed) = (node.problem(), Vec::new());
        for (row, goal) in problem.goals.iter().enumerate().filter(|entry| entry.1.asks_anything())
        {
            let partial = Partial::new(problem, row, selection);
            (!node.meter.spend(partial.work(selection.len(), tries))).then_some(())?;
            if partial.outage() > goal.nearest {
                missed.push((goal.nearest, partial));
            }
        }
        missed.sort_by(|a, b| excess(b.1.outage(), b.0).total_cmp(&excess(a.1.outage(), a.0)));
        let lack_in_rows = Box::new(node.program.rules.lack(selection));
        let over: f64 =
            missed.iter().map(|(allowed, partial)| excess(partial.outage(), *allowed)).sum();
        Some(Self { miss: over + lack_in_rows(None), missed, lack_in_rows })
    }

    /// The miss with a site added, or some figure above `to_beat` if it is.
    fn miss_with(&self, site: usize, to_beat: f64) -> f64 {
        let mut miss = (self.lack_in_rows)(Some(site));
        for (allowed, partial) in &self.missed {
            if miss > to_beat {
                break;
            }
            miss += excess(partial.outage_with(site), *allowed);
        }
        miss
    }
}

/// By what share an outage passes the allowed one.
fn excess(outage: f64, allowed: f64) -> f64 {
    (outage - allowed).max(0.0) / if allowed > 0.0 { allowed } else { LEAST_ALLOWED }
}
