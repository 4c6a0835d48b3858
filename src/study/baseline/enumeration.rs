//! The exhaustive search.

use std::ops::ControlFlow::{self, Break, Continue};

use super::screen::Screen;
use super::{cells, fallback};
use crate::study::open_sites;
use crate::work::Meter;
use crate::{Error, Problem, Progress, Settings, Solution, Stats, StopReason, heuristic};

/// Arithmetic steps between two looks at the limits and the observer: a few milliseconds.
const WORK_INTERVAL: usize = 1 << 21;

/// What an exact test counts for, beside the cells that it reads.
const EXACT_TEST_WORK: usize = 1 << 9;

type Observer<'a> = &'a mut dyn FnMut(&Progress<'_>) -> ControlFlow<()>;

pub(super) fn run(
    problem: &Problem,
    settings: &Settings,
    observer: Observer<'_>,
) -> Result<Solution, Error> {
    let meter = Meter::new(settings.time_limit, settings.cancel.clone());
    let Some(fallback) = fallback(problem, settings)? else {
        return Ok(Solution::infeasible(problem));
    };
    let sites = problem.sites();
    let cheaper = |greedy: &Vec<usize>| sites.total(greedy) <= sites.total(&fallback);
    let best = heuristic::greedy(problem, &meter).filter(cheaper).unwrap_or(fallback);
    let subsets = Subsets::new(problem, &meter);
    let mut incumbent = Incumbent {
        problem,
        settings,
        meter,
        observer,
        cost: sites.total(&best),
        best,
        bound: sites.total(&problem.required),
        stats: Stats { threads: 1, ..Stats::default() },
        work: 0,
    };
    let stop = match subsets {
        Some(subsets) => subsets.try_all(&mut incumbent).break_value(),
        None => incumbent.meter.poll(),
    };
    if stop.is_none() {
        incumbent.bound = incumbent.cost;
    }
    // There is nothing left for the observer to stop.
    let _ = incumbent.report();
    Ok(Solution::found(problem, incumbent.best, incumbent.bound, stop, incumbent.stats))
}

/// The subsets of the free sites.
struct Subsets {
    /// By rising cost. A *position* is an index into this.
    free: Vec<usize>,
    /// The cost of the first so many free sites.
    cheapest: Vec<u128>,
    screen: Screen,
}

impl Subsets {
    /// `None` if interrupted.
    fn new(problem: &Problem, meter: &Meter) -> Option<Self> {
        let (mut free, units) = (open_sites(problem).collect::<Vec<_>>(), &problem.sites().units);
        free.sort_by_key(|&site| units[site]);
        let mut cheapest = vec![0];
        for (count, &site) in free.iter().enumerate() {
            cheapest.push(cheapest[count] + units[site]);
        }
        Some(Self { screen: Screen::new(problem, &free, meter)?, free, cheapest })
    }

    fn try_all(&self, incumbent: &mut Incumbent<'_, '_>) -> ControlFlow<StopReason> {
        // The required sites alone need no trial: if they are enough, the greedy method added none.
        let (spent, demands) = (incumbent.bound, &self.screen.demands);
        incumbent.check()?;
        for size in 1..=self.free.len() {
            incumbent.bound = incumbent.cost.min(spent + self.cheapest[size]);
            if incumbent.bound == incumbent.cost {
                break;
            }
            incumbent.check()?;
            let mut scratch = vec![0.0; demands.len() * size];
            let mut path = Path { incumbent, chosen: Vec::new() };
            self.extend(&mut path, 0, size, spent, demands, &mut scratch)?;
        }
        Continue(())
    }

    /// Tries each way to add `count` more sites from position `first` on.
    ///
    /// The recursion stays shallow: before a size is reached, two to its power subsets are tried.
    fn extend(
        &self,
        path: &mut Path<'_, '_, '_>,
        first: usize,
        count: usize,
        spent: u128,
        unmet: &[f64],
        scratch: &mut [f64],
    ) -> ControlFlow<StopReason> {
        if count == 1 {
            return self.complete(path, first, spent, unmet);
        }
        let (rest, scratch) = scratch.split_at_mut(unmet.len());
        for position in first..=self.free.len() - count {
            if spent + self.cost(position, count) >= path.incumbent.cost {
                break;
            }
            for ((rest, unmet), gain) in
                rest.iter_mut().zip(unmet).zip(self.screen.of_site(position))
            {
                *rest = unmet - gain;
            }
            path.chosen.push(self.free[position]);
            self.extend(
                path,
                position + 1,
                count - 1,
                spent + self.cost(position, 1),
                rest,
                scratch,
            )?;
            path.chosen.pop();
        }
        Continue(())
    }

    /// Tries each last site. Most fail in the period with the most unmet demand, so that is first.
    #[inline(always)]
    fn complete(
        &self,
        path: &mut Path<'_, '_, '_>,
        first: usize,
        spent: u128,
        unmet: &[f64],
    ) -> ControlFlow<StopReason> {
        let incumbent = &mut *path.incumbent;
        let (period, most) = (unmet.iter().copied().enumerate())
            .fold((0, f64::NEG_INFINITY), |a, b| if b.1 > a.1 { b } else { a });
        let gains = self.screen.of_period(period);
        let mut end = self.free.len();
        if spent + self.cost(end - 1, 1) >= incumbent.cost {
            let units = &incumbent.problem.sites().units;
            end = self.free.partition_point(|&site| spent + units[site] < incumbent.cost);
        }
        let wanted = end.saturating_sub(first);
        let allowed = incumbent.nodes_left().min(wanted as u64) as usize;
        for (tried, position) in (first..first + allowed).enumerate() {
            let meets = |(gain, unmet): (&f64, &f64)| gain >= unmet;
            if gains[position] >= most && self.screen.of_site(position).iter().zip(unmet).all(meets)
            {
                let flow = incumbent.offer(&path.chosen, self.free[position], tried as u64 + 1);
                if flow != Continue(false) {
                    // Every later site costs at least as much.
                    incumbent.stats.nodes += tried as u64 + 1;
                    return flow.map_continue(drop);
                }
            }
        }
        incumbent.stats.nodes += allowed as u64;
        if allowed < wanted {
            return Break(StopReason::NodeLimit);
        }
        incumbent.spend(unmet.len() + allowed)
    }

    /// The cost of `count` sites from `position` on.
    fn cost(&self, position: usize, count: usize) -> u128 {
        self.cheapest[position + count] - self.cheapest[position]
    }
}

/// The free sites chosen so far.
struct Path<'a, 'b, 'c> {
    incumbent: &'a mut Incumbent<'b, 'c>,
    chosen: Vec<usize>,
}

/// The best selection and the bound, with the limits that they are held against.
struct Incumbent<'a, 'b> {
    problem: &'a Problem,
    settings: &'a Settings,
    meter: Meter,
    observer: Observer<'b>,
    best: Vec<usize>,
    cost: u128,
    bound: u128,
    stats: Stats,
    work: usize,
}

impl Incumbent<'_, '_> {
    /// Tests a cheaper subset exactly, and says whether it was taken. It is the `uncounted`th
    /// since the nodes were last added up.
    #[cold]
    fn offer(
        &mut self,
        chosen: &[usize],
        last: usize,
        uncounted: u64,
    ) -> ControlFlow<StopReason, bool> {
        let mut selection = [self.problem.required(), chosen, &[last]].concat();
        selection.sort_unstable();
        if self.problem.first_miss(&selection).is_some() {
            let cells = cells(self.problem, selection.len());
            return self.spend(EXACT_TEST_WORK + cells).map_continue(|()| false);
        }
        (self.cost, self.best) = (self.problem.sites().total(&selection), selection);
        self.stats.nodes_to_best = self.stats.nodes + uncounted;
        self.check().map_continue(|()| true)
    }

    fn nodes_left(&self) -> u64 {
        self.settings.node_limit.unwrap_or(u64::MAX) - self.stats.nodes
    }

    fn spend(&mut self, work: usize) -> ControlFlow<StopReason> {
        self.work += work;
        if self.work < WORK_INTERVAL { Continue(()) } else { self.check() }
    }

    #[cold]
    fn check(&mut self) -> ControlFlow<StopReason> {
        self.work = 0;
        self.report().map_break(|()| StopReason::Observer)?;
        if (self.cost - self.bound) as f64 <= self.settings.gap_limit * self.cost as f64 {
            return Break(StopReason::GapLimit);
        }
        self.meter.poll().map_or(Continue(()), Break)
    }

    fn report(&mut self) -> ControlFlow<()> {
        (self.observer)(&Progress {
            problem: self.problem,
            events: &[],
            selected: Some(&self.best),
            cost: self.cost,
            bound: self.bound,
            nodes: self.stats.nodes,
            open: 0,
        })
    }
}
