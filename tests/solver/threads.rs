//! Several threads give the answer of one, and the same result in every run.

use std::cell::Cell;
use std::ops::ControlFlow;
use std::panic::catch_unwind;
use std::rc::Rc;
use std::sync::{Arc, Mutex};
use std::thread::{self, ThreadId};

use site_diversity::branch::{BranchRule, Candidate};
use site_diversity::queue::{DepthFirst, Node, NodeQueue};
use site_diversity::{
    BranchAndBound, Error, Problem, Settings, Status, StopReason, Subproblem, generate, solve,
    study,
};

use super::{bounds, endless, priced};
use crate::certificate::parts::solve_with;

/// Long enough for the threads to start.
fn long_problems() -> [Problem; 2] {
    let table = generate::table(70, 36, 0.999, 3).unwrap().with_costs(generate::costs(70, 3));
    let record = generate::Weather::new(42, 8760, 2).record().unwrap();
    [table.unwrap().problem(0.999).unwrap(), record.problem(0.998).unwrap()]
}

fn cores() -> usize {
    thread::available_parallelism().unwrap().get()
}

#[test]
fn an_absurd_count_is_capped_by_the_cores() {
    let solution = solve_with(0, Settings::new().threads(usize::MAX).node_limit(2500), &endless());
    assert_eq!((solution.stats().threads, solution.stats().nodes), (cores().min(256), 2500));
}

#[test]
fn results_repeat_and_verify() {
    for problem in long_problems() {
        let optimum = solve(&problem).unwrap().objective().cloned();
        // The default parts, then those with the other two queues.
        for (combination, threads) in [(0, 2), (0, 5), (18, 2), (36, 3)] {
            let run = || solve_with(combination, Settings::new().threads(threads), &problem);
            let solution = run();
            assert_eq!(solution.stats().threads, threads.min(cores()), "{:?}", solution.stats());
            assert_eq!(
                (solution.status(), solution.objective()),
                (Status::Optimal, optimum.as_ref())
            );
            assert!(solution.certificate().unwrap().verify(&problem).unwrap().is_optimal());
            assert!(solution == run(), "the selection, the counts and the proof all repeat");
        }
    }
}

#[test]
fn the_threads_share_a_tree_that_is_a_chain() {
    /// Counts the nodes that it hands out, and each fork counts its own.
    struct Tally(DepthFirst, usize, Arc<Mutex<Vec<u64>>>);

    impl NodeQueue for Tally {
        fn push(&mut self, node: Node) {
            self.0.push(node);
        }

        fn pop(&mut self) -> Option<Node> {
            self.2.lock().unwrap()[self.1] += 1;
            self.0.pop()
        }

        fn clear(&mut self) {
            self.0.clear();
        }

        fn fork(&self) -> Option<Box<dyn NodeQueue + Send>> {
            let mut counts = self.2.lock().unwrap();
            counts.push(0);
            Some(Box::new(Self(DepthFirst::new(), counts.len() - 1, self.2.clone())))
        }
    }

    // With few sites to choose, each child that takes a site is settled at once.
    let problem = generate::Weather::new(100, 20_000, 1).record().unwrap().problem(0.999).unwrap();
    let counts = Arc::new(Mutex::new(vec![0]));
    let solver = BranchAndBound::new().with_queue(Tally(DepthFirst::new(), 0, counts.clone()));
    solver.with_settings(Settings::new().threads(2)).solve(&problem).unwrap();
    let forks = &counts.lock().unwrap()[1..];
    assert!(2 * forks.iter().max().unwrap() < forks.iter().sum(), "{forks:?}");
}

#[test]
fn limits_hold_across_the_threads() {
    let (problem, settings) = (endless(), Settings::new().threads(3));
    let solution = solve_with(0, settings.clone().node_limit(2500), &problem);
    assert_eq!((solution.stats().threads, solution.stats().nodes), (cores().min(3), 2500));
    assert_eq!(solution.stop_reason(), Some(StopReason::NodeLimit));
    let verified = solution.certificate().unwrap().verify(&problem).unwrap();
    assert_eq!(verified.lower_bound(), solution.lower_bound());

    let solution = solve_with(0, settings.clone().node_limit(2500).proof_budget(150_000), &problem);
    assert!(solution.proof_dropped() && solution.certificate().is_none());
    let solution = solve_with(18, settings.clone().queue_budget(200_000), &problem);
    assert_eq!(
        (solution.stats().threads, solution.stop_reason()),
        (cores().min(3), Some(StopReason::MemoryLimit))
    );

    let stop =
        |nodes| if nodes < 2000 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) };
    let mut solver = BranchAndBound::new().with_settings(settings);
    let solution = solver.solve_observed(&problem, |progress| stop(progress.nodes())).unwrap();
    assert_eq!(
        (solution.stats().threads, solution.stop_reason()),
        (cores().min(3), Some(StopReason::Observer))
    );
    assert!(bounds(&solution).0 < bounds(&solution).1);
}

#[test]
fn solvers_problems_and_results_can_move_between_threads() {
    fn shareable<T: Send + Sync>(_: &T) {}
    let (problem, solver) = (priced(20, 1), BranchAndBound::new());
    shareable(&(&problem, &solver, BranchAndBound::paper(), solve(&problem)));
    let mut alternatives = study::alternatives(&problem, &Settings::new()).unwrap();
    let first = thread::scope(|scope| scope.spawn(move || alternatives.next()).join());
    assert!(problem.is_feasible(&first.unwrap().unwrap().unwrap()).unwrap());
}

#[test]
fn a_short_solve_starts_no_thread() {
    assert_eq!(solve_with(0, Settings::new().threads(8), &priced(30, 1)).stats().threads, 1);
}

#[test]
fn a_part_that_is_not_send_keeps_the_search_on_one_thread() {
    struct Counting(Rc<Cell<u64>>);

    impl BranchRule for Counting {
        fn choose(&mut self, _: &Subproblem<'_>, candidates: &[Candidate]) -> usize {
            self.0.set(self.0.get() + 1);
            candidates[0].site()
        }
    }

    let (calls, settings) = (Rc::new(Cell::new(0)), Settings::new().threads(2).node_limit(2500));
    let mut solver =
        BranchAndBound::new().with_branch_rule(Counting(calls.clone())).with_settings(settings);
    assert_eq!(solver.solve(&endless()).unwrap().stats().threads, 1);
    assert!(calls.get() >= 1250);
}

#[test]
fn a_panic_in_a_part_or_the_observer_reaches_the_caller() {
    /// Its forks panic, on the thread that made it or else on the others.
    struct Brittle(ThreadId, bool, bool);

    impl BranchRule for Brittle {
        fn choose(&mut self, _: &Subproblem<'_>, candidates: &[Candidate]) -> usize {
            let Self(home, at_home, forked) = *self;
            assert!(!forked || at_home != (thread::current().id() == home), "brittle");
            candidates[0].site()
        }

        fn fork(&self) -> Option<Box<dyn BranchRule + Send>> {
            Some(Box::new(Self(self.0, self.1, true)))
        }
    }

    let solver = || BranchAndBound::new().with_settings(Settings::new().threads(3));
    for at_home in [true, false].into_iter().take(cores()) {
        let rule = Brittle(thread::current().id(), at_home, false);
        let panic = catch_unwind(|| solver().with_branch_rule(rule).solve(&endless()));
        assert_eq!(panic.unwrap_err().downcast_ref(), Some(&"brittle"));
    }
    let panic = catch_unwind(|| {
        solver().solve_observed(&endless(), |progress| {
            assert!(progress.nodes() < 2000, "bored");
            ControlFlow::Continue(())
        })
    });
    assert_eq!(panic.unwrap_err().downcast_ref(), Some(&"bored"));
}

#[test]
fn a_fault_on_another_thread_is_reported() {
    /// Sound at first, but its forks lose every node.
    struct Leaky(DepthFirst, bool);

    impl NodeQueue for Leaky {
        fn push(&mut self, node: Node) {
            if !self.1 {
                self.0.push(node);
            }
        }

        fn pop(&mut self) -> Option<Node> {
            self.0.pop()
        }

        fn clear(&mut self) {
            self.0.clear();
        }

        fn fork(&self) -> Option<Box<dyn NodeQueue + Send>> {
            Some(Box::new(Self(DepthFirst::new(), true)))
        }
    }

    let solver = BranchAndBound::new().with_queue(Leaky(DepthFirst::new(), false));
    let result = solver.with_settings(Settings::new().threads(2)).solve(&endless());
    assert!(matches!(result, Err(Error::FaultyPart { part: "NodeQueue", .. })));
}
