//! The rounds, each of which rules out every selection within a budget.

use std::ops::ControlFlow::{self, Break, Continue};

use super::improve::Annealer;
use super::instance::Instance;
use super::ledger::{Ledger, Request};
use super::task::{Effort, Halt, Limits, Task, Walked};
use super::threads;
use super::walk::Buffers;
use crate::certificate::sieve::Steps;

/// Threads are started once a round has taken this much.
const WARM_UP_WORK: u64 = 200_000;

/// The local search gets this much before each round, and half the work of the round before.
const FIRST_IMPROVE_WORK: u64 = 20_000;

/// About how many tasks a round is cut into, at least.
const TASKS: usize = 128;

pub(super) struct Rounds<'a> {
    instance: &'a Instance,
    request: Request,
    pub(super) ledger: Ledger<'a>,
    buffers: Buffers,
    annealer: Annealer,
}

impl<'a> Rounds<'a> {
    pub(super) fn new(instance: &'a Instance, request: Request, ledger: Ledger<'a>) -> Self {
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
    pub(super) fn climb(&mut self) -> ControlFlow<()> {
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
    pub(super) fn round(&mut self, budget: u64, threads: usize) -> ControlFlow<()> {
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
