//! The rounds, each of which rules out every selection within a budget.

use std::ops::ControlFlow::{self, Break, Continue};
use std::ops::RangeInclusive;

use super::improve::Annealer;
use super::instance::Instance;
use super::ledger::{Ledger, Request};
use super::task::{Effort, Halt, Limits, Task, Walked};
use super::threads;
use super::walk::Buffers;
use crate::certificate::sieve::Steps;
use crate::search::rising::{Forecast, Pass, Prover, raise_bound};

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

/// The sieve has reached a limit, or cannot go on with this problem. Its ledger says which.
pub(super) struct Ended;

fn go_on(flow: ControlFlow<()>) -> Result<(), Ended> {
    flow.continue_value().ok_or(Ended)
}

/// Its efforts are counts of work.
impl Prover for Rounds<'_> {
    type Halt = Ended;
    /// So all the other rounds together add a quarter to the last.
    const GROWTH: f64 = 5.0;
    /// The effort jumps where the budget admits one more site, which says little of the next step.
    const MOST_SHORTENING: f64 = 4.0 / 3.0;

    fn open_budgets(&self) -> Option<RangeInclusive<u128>> {
        let top = self.ledger.top()?.into();
        Some(self.ledger.sieved.lower_bound.max(self.instance.fixed_cost.into()).min(top)..=top)
    }

    fn refute(&mut self, budget: u128, forecast: &Forecast) -> Result<Pass, Ended> {
        // Once the rules bind and the budget does not, each further round would be the same.
        let is_last = budget >= self.instance.dearest.into();
        let budget = self.ledger.top().filter(|_| is_last).unwrap_or(budget as u64);
        let is_long = forecast.effort >= WARM_UP_WORK as f64;
        let start = self.ledger.work;
        go_on(self.round(budget, if is_long { self.request.threads } else { 1 }))?;
        if self.ledger.top().is_some() {
            go_on(self.ledger.tell())?;
        }
        Ok(Pass::Complete { budget: budget.into(), effort: (self.ledger.work - start) as f64 })
    }

    fn improve(&mut self, forecast: &Forecast) -> Result<(), Ended> {
        go_on(self.anneal(FIRST_IMPROVE_WORK + forecast.effort as u64 / 2))
    }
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

    /// Makes rounds with a rising budget, until one leaves nothing to look for.
    pub(super) fn climb(&mut self) -> Result<(), Ended> {
        let instance = self.instance;
        if let Some(selection) = &self.ledger.best.selection {
            let held =
                |&place: &u32| selection.binary_search(&instance.sites[place as usize]).is_ok();
            self.annealer.restart(
                instance,
                &(0..instance.sites.len() as u32).filter(held).collect::<Vec<_>>(),
            );
        }
        go_on(self.anneal(FIRST_IMPROVE_WORK))?;
        raise_bound(self, instance.scale as f64, 1.0)
    }

    /// Runs the local search until it has done this much work.
    fn anneal(&mut self, work: u64) -> ControlFlow<()> {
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
