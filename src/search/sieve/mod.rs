//! The search for large records, which looks only at the samples that few sites clear.
//!
//! It goes in *rounds*. Each rules out every selection within a budget, or finds one and goes on
//! below its cost. The budget rises from round to round, so the proven bound climbs, and a search
//! that is stopped has the last round's proof. `docs/sieve.md` describes the method.

mod bits;
mod improve;
mod instance;
mod matrix;
mod rules;
#[cfg(test)]
mod tests;
mod threads;
mod walk;

use std::ops::ControlFlow::{self, Break, Continue};

use super::incumbent::Incumbent;
use crate::certificate::sieve::{Proof, Steps};
use crate::work::Meter;
use crate::{Problem, StopReason};
use improve::Annealer;
use instance::Instance;
use walk::{Buffers, Effort, Halt, Limits, Task, Walked};

/// Work between two reports, a few milliseconds' worth.
const REPORT_WORK: u64 = 1_000_000;

/// Threads are started once a round has taken this much.
const WARM_UP_WORK: u64 = 200_000;

/// The local search gets this much before each round, and half the work of the round before.
const FIRST_IMPROVE_WORK: u64 = 20_000;

/// About how many tasks a round is cut into, at least.
const TASKS: usize = 128;

/// Is told the incumbent, the proven bound and the nodes so far, and may end the search.
pub(super) type Report<'a> = &'a mut dyn FnMut(&Incumbent, u128, u64) -> Option<StopReason>;

/// What is asked of the sieve.
#[derive(Debug, Clone, Copy)]
pub(super) struct Request {
    /// A bound that is already proved. The first round aims above it.
    pub(super) lower_bound: u128,
    /// At least 1.
    pub(super) threads: usize,
    /// The most bytes of a proof, if one is wanted.
    pub(super) proof_budget: Option<usize>,
    /// The nodes that were taken before. They count towards the limit and in every report.
    pub(super) nodes: u64,
    pub(super) node_limit: Option<u64>,
}

/// How the sieve ended.
#[derive(Debug)]
pub(super) struct Sieved {
    /// Nothing feasible costs less. It is the request's if no round was completed, and the
    /// incumbent's `upper` if the search was.
    pub(super) lower_bound: u128,
    /// For a bound above the request's, unless none was wanted or it passed its budget.
    pub(super) proof: Option<Proof>,
    pub(super) nodes: u64,
    pub(super) stop: Option<StopReason>,
    pub(super) threads: usize,
}

/// Looks for selections cheaper than `best.upper`, until there are none or a limit is reached.
///
/// `None` if the problem does not suit the sieve, or if a limit is reached while it is set up. Even
/// then, `best` may have improved.
pub(super) fn search(
    problem: &Problem,
    best: &mut Incumbent,
    request: Request,
    meter: &Meter,
    report: Report<'_>,
) -> Option<Sieved> {
    let all: u128 = problem.sites().units.iter().sum();
    let all =
        u64::try_from(all.min(best.upper.checked_sub(1)?)).ok().filter(|&all| all < u64::MAX)?;
    let instance = &Instance::new(problem, meter).filter(|instance| instance.fixed_cost <= all)?;
    let mut rounds =
        Rounds::new(instance, request, Ledger::new(problem, best, request, all, meter, report));
    let flow = rounds.climb();
    let sieved = rounds.ledger.sieved;
    (flow.is_continue() || sieved.stop.is_some()).then_some(sieved)
}

/// What the search has found and spent, and who is told.
struct Ledger<'a> {
    problem: &'a Problem,
    best: &'a mut Incumbent,
    meter: &'a Meter,
    report: Report<'a>,
    /// No selection of interest costs more.
    all: u64,
    sieved: Sieved,
    work: u64,
    next_report: u64,
}

impl<'a> Ledger<'a> {
    fn new(
        problem: &'a Problem,
        best: &'a mut Incumbent,
        request: Request,
        all: u64,
        meter: &'a Meter,
        report: Report<'a>,
    ) -> Self {
        let Request { lower_bound, nodes, .. } = request;
        let sieved = Sieved { lower_bound, proof: None, nodes, stop: None, threads: 1 };
        Self { problem, best, meter, report, all, sieved, work: 0, next_report: 0 }
    }

    /// The highest budget of interest. `None` once the search is complete.
    fn top(&self) -> Option<u64> {
        let open = self.sieved.lower_bound < self.best.upper;
        open.then(|| (self.best.upper - 1).min(self.all.into()) as u64)
    }

    /// Reports with `ahead` added to the effort if that is due, and looks at the limits.
    fn poll(&mut self, ahead: Effort) -> ControlFlow<()> {
        let Sieved { lower_bound, nodes, stop, .. } = &mut self.sieved;
        if stop.is_none() && self.work + ahead.work >= self.next_report {
            self.next_report = self.work + ahead.work + REPORT_WORK;
            *stop =
                (self.report)(self.best, self.best.upper.min(*lower_bound), *nodes + ahead.nodes);
        }
        *stop = stop.or_else(|| self.meter.poll());
        if stop.is_some() { Break(()) } else { Continue(()) }
    }

    /// Reports at once.
    fn tell(&mut self) -> ControlFlow<()> {
        self.next_report = 0;
        self.poll(Effort::default())
    }

    /// Breaks with no reason to stop if the gate refuses the selection, so that the general search
    /// takes over.
    fn offer(&mut self, selection: Vec<usize>) -> ControlFlow<()> {
        if self.best.offer(self.problem, selection, self.sieved.nodes) {
            self.tell()
        } else {
            Break(())
        }
    }

    /// Books a walk's effort, and says why it ended early. A walk that passes the limit on nodes is cut
    /// off there, as it would have been had it known the count before it.
    fn book(&mut self, walked: &mut Walked, node_limit: u64) -> Option<Halt> {
        let Sieved { nodes, stop, .. } = &mut self.sieved;
        self.work += walked.effort.work;
        *nodes += walked.effort.nodes;
        if *nodes > node_limit || (*nodes == node_limit && walked.halt == Some(Halt::Stopped)) {
            (*nodes, *stop) = (node_limit, stop.or(Some(StopReason::NodeLimit)));
            return Some(Halt::Stopped);
        }
        walked.halt.take()
    }
}

struct Rounds<'a> {
    instance: &'a Instance,
    request: Request,
    ledger: Ledger<'a>,
    buffers: Buffers,
    annealer: Annealer,
}

impl<'a> Rounds<'a> {
    fn new(instance: &'a Instance, request: Request, ledger: Ledger<'a>) -> Self {
        Self {
            instance,
            request,
            ledger,
            buffers: Buffers::new(instance),
            annealer: Annealer::new(instance),
        }
    }

    /// Raises the budget in steps that make each round about five times the one before, so that all
    /// the others together add a quarter to the last.
    fn climb(&mut self) -> ControlFlow<()> {
        let instance = self.instance;
        if let Some(selection) = &self.ledger.best.selection {
            let held =
                |&place: &u32| selection.binary_search(&instance.sites[place as usize]).is_ok();
            self.annealer.restart(
                instance,
                &(0..instance.sites.len() as u32).filter(held).collect::<Vec<_>>(),
            );
        }
        let (mut step, mut last_work) = (instance.scale, 0);
        while self.ledger.top().is_some() {
            self.improve(FIRST_IMPROVE_WORK + last_work / 2)?;
            let Some(top) = self.ledger.top() else { break };
            let from = top.min((self.ledger.sieved.lower_bound as u64).max(instance.fixed_cost));
            // Equal steps from here to the top, so that the last is not a small one.
            let span = top - from + 1;
            let budget = from + span.div_ceil((span.saturating_add(step / 2) / step).max(1)) - 1;
            // Once the rules bind and the budget does not, each further round would be the same.
            let budget = if budget >= instance.dearest { top } else { budget };

            let start = self.ledger.work;
            let threads = if last_work >= WARM_UP_WORK { self.request.threads } else { 1 };
            self.round(budget, threads)?;
            if self.ledger.top().is_some() {
                self.ledger.tell()?;
            }
            let work = self.ledger.work - start;
            step = match work / last_work.max(1) {
                0 | 1 if 2 * work < 3 * last_work => step.saturating_mul(2),
                0..=2 => step.saturating_add(step / 4),
                3..=6 => step,
                _ => (step - step / 4).max(instance.scale / 4),
            };
            last_work = work;
        }
        Continue(())
    }

    /// Runs the local search until it has done this much work.
    fn improve(&mut self, work: u64) -> ControlFlow<()> {
        let (instance, ledger) = (self.instance, &mut self.ledger);
        let mut end = ledger.work + work;
        while let Some(top) =
            ledger.top().filter(|&top| top >= instance.fixed_cost && ledger.work < end)
        {
            let (spent, found) = self.annealer.step(instance, &mut self.buffers, top);
            ledger.work += spent;
            if let Some(found) = found {
                end += spent;
                self.annealer.restart(instance, &found);
                ledger.offer(instance.selection(&found))?;
            } else if ledger.meter.spend(spent as usize) || ledger.work >= ledger.next_report {
                ledger.poll(Effort::default())?;
            }
        }
        Continue(())
    }

    /// Rules out every selection within `budget`, or within less if it finds some, and raises the bound.
    fn round(&mut self, budget: u64, threads: usize) -> ControlFlow<()> {
        let instance = self.instance;
        let node_limit = self.request.node_limit.unwrap_or(u64::MAX);
        let bytes = self.request.proof_budget;
        let mut proof = bytes.map(|_| instance.preface.clone());
        let mut write = |steps: &[&Steps]| {
            proof
                .iter_mut()
                .for_each(|proof| steps.iter().for_each(|steps| proof.steps.append(steps)));
            proof.take_if(|proof| Some(proof.steps.bytes()) > bytes);
        };

        // The first pass cuts the tree into tasks. A selection ends a pass, and the next goes on from
        // the task that met it: what is ruled out within one budget is within a lower one too.
        let root = Task::new(instance, instance.fixed.clone(), instance.free.clone(), true);
        let (mut tree, mut done, mut budget) = (None::<Walked>, 0, budget);
        loop {
            let ledger = &mut self.ledger;
            let Some(top) = ledger.top() else { return Continue(()) };
            budget = budget.min(top);
            let limits = |ledger: &Ledger<'_>, tasks| Limits {
                budget,
                nodes: node_limit.saturating_sub(ledger.sieved.nodes),
                bytes,
                tasks,
            };
            let mut halt = None;
            match &tree {
                None => {
                    let limits = limits(ledger, TASKS);
                    let mut walked = self
                        .buffers
                        .walk(instance, &root, limits, &mut |ahead| ledger.poll(ahead).is_break());
                    halt = ledger.book(&mut walked, node_limit);
                    tree = halt.is_none().then_some(walked);
                }
                Some(Walked { tasks, steps, .. }) if done == tasks.len() => {
                    write(&[steps]);
                    // With every site affordable, nothing at all is left.
                    let bound = if budget == ledger.all {
                        ledger.best.upper
                    } else {
                        u128::from(budget) + 1
                    };
                    self.request.proof_budget = bytes.filter(|_| proof.is_some());
                    (ledger.sieved.lower_bound, ledger.sieved.proof) = (bound, proof);
                    return Continue(());
                }
                Some(Walked { tasks, .. }) => {
                    let (rest, shared) = (&tasks[done..], limits(ledger, 0));
                    let mut take = |ledger: &mut Ledger<'_>, mut walked: Walked| {
                        halt = ledger.book(&mut walked, node_limit);
                        if halt.is_some() {
                            return Break(());
                        }
                        write(&[&tasks[done].before, &walked.steps]);
                        done += 1;
                        ledger.poll(Effort::default())
                    };
                    let mut started = 0;
                    if threads > 1 {
                        started =
                            threads::walk_all(
                                instance,
                                rest,
                                shared,
                                threads,
                                |walked| match walked {
                                    Some(walked) => take(ledger, walked),
                                    None => ledger.tell(),
                                },
                            );
                        ledger.sieved.threads = ledger.sieved.threads.max(started);
                    }
                    for task in rest.iter().filter(|_| started == 0) {
                        let limits = limits(ledger, 0);
                        let walked = self.buffers.walk(instance, task, limits, &mut |ahead| {
                            ledger.poll(ahead).is_break()
                        });
                        if take(ledger, walked).is_break() {
                            break;
                        }
                    }
                }
            }
            match halt {
                Some(Halt::Found(found)) => {
                    self.annealer.restart(instance, &found);
                    ledger.offer(instance.selection(&found))?;
                }
                Some(Halt::Stopped | Halt::TooDeep) => return Break(()),
                None if ledger.sieved.stop.is_some() => return Break(()),
                None => {}
            }
        }
    }
}
