//! What the default preset does about a problem that its tree does not settle soon.
//!
//! The tree always starts, so an easy problem pays nothing. Then each strategy that suits the
//! problem gets its turn, while the tree waits. A strategy runs searches of its own on simpler
//! problems. It hands their selections to the tree, and their bounds, each with its proof, to
//! [`Planner::adopt`]. If none settles the problem, the tree goes on to its end.

mod cores;
mod fewest;
mod rising;
mod split;
#[cfg(test)]
mod tests;

use std::ops::ControlFlow;

use fearless_simd::Level;

use self::cores::Cores;
use super::explorer::Parts;
use super::incumbent::Incumbent;
use super::job::{Job, Observer, Outcome, State, Strategies};
use super::tree_search::{Halt, TreeSearch};
use super::{sieve, threads};
use crate::branch::LearntImpact;
use crate::certificate::proof::Proof;
use crate::heuristic::{LocalSearch, NoHeuristic};
use crate::lp::RevisedSimplex;
use crate::node::Program;
use crate::queue::DepthFirst;
use crate::residual::Fixing;
use crate::work::Meter;
use crate::{Error, Problem, Progress, Settings, Stats, StopReason};

/// Below this many rows squared times columns, the root is quicker than a split.
const SMALL_ROOT: usize = 100_000;

/// The tree's work, from its root on, after which each strategy is tried.
const SPLIT_AFTER: u64 = 20_000;
const FEWEST_AFTER: u64 = 500_000;
const SIEVE_AFTER: u64 = 1_500_000;
const RISING_AFTER: u64 = 8_000_000;

/// Searches from `best` to the end. `root` is the problem's program with the decisions to start
/// from, if that has been made already.
pub(super) fn search(
    job: &mut Job<'_, '_>,
    parts: &mut Parts<'_>,
    best: Incumbent,
    root: Option<(&Program<'_>, Fixing)>,
    meter: Meter,
) -> Result<Outcome<Proof>, Error> {
    if let Some(root) = root {
        let tree = TreeSearch::new(job, parts, root, best, meter);
        return plan(job, parts, tree);
    }
    let (problem, nodes) = (job.problem, job.nodes);
    let bound = Some(problem.sites().total(problem.required()));
    let stop = job.report(&State { best: &best, bound, nodes, open: 1 }).or_else(|| meter.poll());
    let made = || Program::new(problem, job.level, job.reductions, &meter);
    let Some(program) = stop.map_or_else(made, |_| None) else {
        let stats = Stats { nodes, threads: 1, ..Stats::default() };
        let proof = job.settings.certificate.then(Proof::default);
        return Ok(Outcome { best, bound, open: 1, stop: stop.or(meter.poll()), stats, proof });
    };
    let tree = TreeSearch::new(job, parts, (&program, program.first_fixing()), best, meter.clone());
    let outcome = plan(job, parts, tree);
    program.release(&meter);
    outcome
}

fn plan(
    job: &mut Job<'_, '_>,
    parts: &mut Parts<'_>,
    tree: TreeSearch<'_>,
) -> Result<Outcome<Proof>, Error> {
    if job.strategies == Strategies::NONE {
        return tree.finish(job, parts);
    }
    let mut rule = LearntImpact::default();
    let parts = &mut Parts {
        lp: parts.lp,
        heuristic: parts.heuristic,
        rule: &mut rule,
        queue: parts.queue,
    };
    let mut planner = Planner {
        job,
        parts,
        tree,
        cores: Cores::default(),
        proof: None,
        beside: Stats::default(),
    };
    let halt = planner.run().err();
    let Planner { tree, proof, beside, .. } = planner;
    let mut outcome = match halt {
        None => tree.finish(job, parts)?,
        Some(halt) => tree.end(job, halt)?,
    };
    if job.floor.min(outcome.best.upper) > outcome.lower_bound() {
        (outcome.bound, outcome.proof) = (Some(job.floor), proof);
    }
    outcome.stats.lp_iterations += beside.lp_iterations;
    outcome.stats.near_misses += beside.near_misses;
    outcome.stats.threads = outcome.stats.threads.max(beside.threads);
    Ok(outcome)
}

struct Planner<'s, 'a, 'o, 'q, 'p> {
    job: &'s mut Job<'a, 'o>,
    parts: &'s mut Parts<'q>,
    /// It holds the incumbent, and counts the nodes of all searches.
    tree: TreeSearch<'p>,
    cores: Cores,
    /// The proof of the job's floor.
    proof: Option<Proof>,
    /// The iterations and threads of the other searches.
    beside: Stats,
}

/// A search beside the tree.
struct Task<'t> {
    problem: &'t Problem,
    /// As [`search`] takes it.
    root: Option<(&'t Program<'t>, Fixing)>,
    best: Incumbent,
    strategies: Strategies,
    settings: Settings,
    /// The work that the local search gets at the root, beyond its usual share.
    swap_work: u64,
}

impl Planner<'_, '_, '_, '_, '_> {
    fn run(&mut self) -> Result<(), Halt> {
        let (allowed, program) = (self.job.strategies, self.tree.explorer.program);
        let small = program.root.rows.pow(2).saturating_mul(program.root.width) < SMALL_ROOT;
        if allowed.split && !small {
            self.split()?;
        }
        self.search_until(self.work() + 1)?;
        let root = self.work();
        let after = |work: u64| if allowed.patient { root + work } else { 0 };
        self.cores = Cores::new(&mut self.tree.explorer);
        if allowed.split && small {
            self.search_until(after(SPLIT_AFTER))?;
            self.split()?;
        }
        self.search_until(after(FEWEST_AFTER))?;
        if let Some(record) = self.job.problem.record() {
            // Setting the sieve up takes a pass over the record.
            let cells = record.site_names().len() * record.sample_counts().iter().sum::<usize>();
            self.search_until(after(SIEVE_AFTER + cells as u64 / 2))?;
            if allowed.sieve {
                self.sieve()?;
            }
        } else if allowed.fewest {
            self.fewest()?;
        }
        self.search_until(after(RISING_AFTER))?;
        if allowed.rising {
            self.rise()?;
        }
        Ok(())
    }

    /// The nodes of this job's searches so far.
    fn own_nodes(&self) -> u64 {
        self.tree.explorer.nodes - self.job.nodes
    }

    fn work(&self) -> u64 {
        self.tree.explorer.meter.work()
    }

    fn best(&self) -> &Incumbent {
        &self.tree.explorer.best
    }

    fn lower_bound(&self) -> u128 {
        self.tree.state().lower_bound().max(self.job.floor)
    }

    fn search_until(&mut self, work: u64) -> Result<(), Halt> {
        self.tree.advance(self.job, self.parts, work)
    }

    /// A task with the job's own limits, in the time that is left.
    fn task<'t>(&self, problem: &'t Problem, best: Incumbent, strategies: Strategies) -> Task<'t> {
        let time_limit = self.tree.explorer.meter.time_left();
        let settings = Settings { time_limit, gap_limit: 0.0, ..self.job.settings.clone() };
        Task { problem, root: None, best, strategies, settings, swap_work: 0 }
    }

    /// Carries out a task. `view` says what its progress means for the whole problem: a bound, and
    /// perhaps a selection. The second value is a stop that holds for the whole job.
    fn carry_out(
        &mut self,
        task: Task<'_>,
        mut view: impl for<'v> FnMut(&Progress<'v>) -> (u128, Option<&'v [usize]>),
    ) -> Result<(Outcome<Proof>, Option<StopReason>), Error> {
        let (job, explorer) = (&mut *self.job, &mut self.tree.explorer);
        let (level, nodes, own) = (job.level, explorer.nodes, explorer.lowest_bound());
        let (mut stop, mut offered) = (None, u128::MAX);
        let mut observer = |progress: &Progress<'_>| {
            let (bound, selection) = view(progress);
            if let Some(selection) = selection.filter(|_| progress.cost < offered) {
                offered = progress.cost;
                explorer.best.offer(job.problem, selection.to_vec(), progress.nodes);
            }
            let (best, bound) = (&explorer.best, own.map(|own| own.max(bound)));
            let open = explorer.open.count() + progress.open;
            stop = stop.or_else(|| job.report(&State { best, bound, nodes: progress.nodes, open }));
            let over = stop.is_some() || job.is_content(best);
            if over { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let outcome = task.search(level, nodes, Some(&mut observer))?;
        explorer.nodes = outcome.stats.nodes;
        self.beside.lp_iterations += outcome.stats.lp_iterations;
        self.beside.near_misses += outcome.stats.near_misses;
        self.beside.threads = self.beside.threads.max(outcome.stats.threads);
        let spent = job.settings.node_limit.is_some_and(|limit| explorer.nodes >= limit);
        let stop = (stop.or_else(|| explorer.meter.poll()))
            .or(spent.then_some(StopReason::NodeLimit))
            .or(outcome.stop.filter(|&stop| stop == StopReason::MemoryLimit));
        Ok((outcome, stop))
    }

    /// Takes a bound on the whole problem, if it is the best so far.
    fn adopt(&mut self, bound: u128, proof: Option<Proof>) {
        if bound > self.job.floor {
            (self.job.floor, self.proof) = (bound, proof);
        }
    }

    /// Tells the observer where things stand, and halts if that or `stop` ends the job.
    fn go_on(&mut self, stop: Option<StopReason>) -> Result<(), Halt> {
        if self.job.is_content(self.best()) {
            return Err(Halt::Over(None));
        }
        match stop.or_else(|| self.job.report(&self.tree.state())) {
            None => Ok(()),
            stop => Err(Halt::Over(stop)),
        }
    }

    /// Hands a record to the [`sieve`], which may decline it.
    fn sieve(&mut self) -> Result<(), Halt> {
        let settings = self.job.settings;
        let request = sieve::Request {
            lower_bound: self.lower_bound(),
            threads: threads::count(settings.threads),
            proof_budget: settings.certificate.then_some(settings.proof_budget),
            nodes: self.tree.explorer.nodes,
            node_limit: settings.node_limit,
        };
        let (job, explorer) = (&mut *self.job, &mut self.tree.explorer);
        let (problem, open) = (job.problem, explorer.open.count());
        let mut report = |best: &Incumbent, bound, nodes| {
            let stop = job.report(&State { best, bound: Some(bound), nodes, open });
            stop.or(job.is_content(best).then_some(StopReason::Observer))
        };
        let sieved =
            sieve::search(problem, &mut explorer.best, request, &explorer.meter, &mut report);
        let Some(sieved) = sieved else { return Ok(()) };
        (explorer.nodes, self.beside.threads) = (sieved.nodes, sieved.threads);
        if sieved.lower_bound > request.lower_bound {
            self.adopt(sieved.lower_bound, sieved.proof.map(Proof::from));
        }
        self.go_on(sieved.stop)
    }
}

impl Task<'_> {
    /// Ends it once the job has taken so many nodes.
    fn stop_at(&mut self, nodes: u64) {
        self.settings.node_limit = Some(self.settings.node_limit.unwrap_or(nodes).min(nodes));
    }

    /// Searches with the default parts, counting on from `nodes`.
    fn search(
        self,
        level: Level,
        nodes: u64,
        observer: Option<Observer<'_>>,
    ) -> Result<Outcome<Proof>, Error> {
        let Self { problem, root, best, strategies, settings, swap_work } = self;
        let mut job = Job { observer, strategies, nodes, ..Job::new(problem, &settings, level) };
        let swaps = &mut LocalSearch::for_work(swap_work);
        let mut parts = Parts {
            lp: &mut RevisedSimplex::new(),
            heuristic: if root.is_some() && swap_work == 0 { &mut NoHeuristic } else { swaps },
            rule: &mut LearntImpact::default(),
            queue: &mut DepthFirst::new(),
        };
        let meter = Meter::new(settings.time_limit, settings.cancel.clone());
        let outcome = search(&mut job, &mut parts, best, root, meter)?;
        job.report(&outcome.state());
        Ok(outcome)
    }
}
