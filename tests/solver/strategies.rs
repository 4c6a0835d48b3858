//! The strategies with any parts, and the observer with slow ones.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use site_diversity::branch::{BranchRule, Candidate, HighestImpact};
use site_diversity::heuristic::LocalSearch;
use site_diversity::lp::{LpRelaxation, LpSolution, LpStatus, RevisedSimplex};
use site_diversity::queue::{BestBound, DepthFirst, Node, NodeQueue};
use site_diversity::{
    BranchAndBound, Problem, Settings, Status, StopReason, Subproblem, generate, solve,
};

use super::{endless, priced};

/// A table whose nearly equal costs call for the strategy of the fewest sites.
fn nearly_equal() -> Problem {
    let costs = generate::costs(90, 1).map(|cost| 5000 + cost);
    generate::table(90, 12, 0.999, 1).unwrap().with_costs(costs).unwrap().problem(0.999).unwrap()
}

/// The shipped LP, which counts its calls in all its forks, and can be slow.
#[derive(Clone, Default)]
struct Counted {
    lp: RevisedSimplex,
    calls: Arc<AtomicU64>,
    forks: bool,
    /// From this call on, each takes 5 ms.
    slow_from: Option<u64>,
}

impl LpRelaxation for Counted {
    fn solve(&mut self, node: &Subproblem<'_>, answer: &mut LpSolution) -> LpStatus {
        if self.calls.fetch_add(1, Relaxed) >= self.slow_from.unwrap_or(u64::MAX) {
            std::thread::sleep(Duration::from_millis(5));
        }
        self.lp.solve(node, answer)
    }

    fn fork(&self) -> Option<Box<dyn LpRelaxation + Send>> {
        self.forks.then(|| Box::new(self.clone()) as _)
    }
}

/// A queue that cannot fork.
struct Unforked<Q>(Q);

impl<Q: NodeQueue> NodeQueue for Unforked<Q> {
    fn push(&mut self, node: Node) {
        self.0.push(node);
    }

    fn pop(&mut self) -> Option<Node> {
        self.0.pop()
    }

    fn clear(&mut self) {
        self.0.clear();
    }
}

#[test]
fn the_strategies_run_on_the_parts_given_whether_or_not_they_fork() {
    let problem = nearly_equal();
    let expected = solve(&problem).unwrap();
    let nodes = expected.stats().nodes;
    let limit = Settings::new().node_limit(2 * nodes);
    let mut plain = BranchAndBound::new().with_strategies(false).with_settings(limit);
    assert_eq!(plain.solve(&problem).unwrap().status(), Status::Feasible);

    for forks in [true, false] {
        let lp = Counted { forks, ..Counted::default() };
        let solver = BranchAndBound::new().with_lp(lp.clone()).with_strategies(true);
        let solution = solver.with_queue(Unforked(DepthFirst::new())).solve(&problem).unwrap();
        assert_eq!(solution, expected);
        assert!(2 * lp.calls.load(Relaxed) > solution.stats().nodes);
    }
}

#[test]
fn a_lent_queue_gets_its_nodes_back() {
    // A gap is asked for, so that passes and the tree take turns.
    let (problem, settings) = (priced(200, 1), Settings::new().gap_limit(0.002).node_limit(30_000));
    let solver = || BranchAndBound::new().with_strategies(true).with_settings(settings.clone());
    let forked = solver().with_queue(BestBound::new()).solve(&problem).unwrap();
    let lent = solver().with_queue(Unforked(BestBound::new())).solve(&problem).unwrap();
    assert_eq!(lent, forked);
}

#[test]
fn an_observer_is_called_between_slow_nodes_and_can_stop() {
    // The LP turns slow in the tree, or once side searches or threads have taken over.
    for (threads, strategies, slow_from) in [(1, false, 5), (1, true, 400), (2, false, 400)] {
        let lp = Counted { forks: true, slow_from: Some(slow_from), ..Counted::default() };
        let settings = Settings::new().threads(threads);
        let solver = BranchAndBound::new().with_lp(lp.clone()).with_strategies(strategies);
        let problem = endless();
        let observer =
            |_: &site_diversity::Progress<'_>| match lp.calls.load(Relaxed) > slow_from + 20 {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            };
        let solution = solver.with_settings(settings).solve_observed(&problem, observer).unwrap();
        assert_eq!(solution.stop_reason(), Some(StopReason::Observer));
        assert!(lp.calls.load(Relaxed) < slow_from + 150, "{threads} threads");
        assert!(solution.certificate().unwrap().verify(&problem).is_ok());
    }
}

#[test]
fn swapping_each_part_for_itself_changes_nothing() {
    let passes = Settings::new().gap_limit(0.002).node_limit(30_000);
    for (problem, settings) in [(nearly_equal(), Settings::new()), (priced(200, 1), passes)] {
        let preset = || BranchAndBound::new().with_settings(settings.clone());
        let same = preset().with_lp(RevisedSimplex::new()).with_heuristic(LocalSearch::new());
        let same = same.with_branch_rule(HighestImpact::new()).with_queue(DepthFirst::new());
        assert_eq!(same.with_strategies(true).solve(&problem), preset().solve(&problem));
    }
}

/// Passes on the shipped LP's answer, with this status in place of `Optimal`.
struct Relay {
    lp: RevisedSimplex,
    weights: bool,
    status: LpStatus,
}

impl LpRelaxation for Relay {
    fn solve(&mut self, node: &Subproblem<'_>, answer: &mut LpSolution) -> LpStatus {
        let mut own = LpSolution::new(node);
        let status = self.lp.solve(node, &mut own);
        answer.values_mut().copy_from_slice(own.values());
        answer.multipliers_mut().copy_from_slice(own.multipliers());
        answer.add_iterations(own.iterations());
        for &(column, weight) in own.edge_weights().iter().filter(|_| self.weights) {
            answer.add_edge_weight(column, weight);
        }
        if status == LpStatus::Optimal { self.status } else { status }
    }
}

#[test]
fn an_lp_that_copies_the_shipped_one_needs_as_many_nodes() {
    let stats = |weights, seed| {
        let lp = Relay { lp: RevisedSimplex::new(), weights, status: LpStatus::Optimal };
        BranchAndBound::new().with_lp(lp).solve(&priced(50, seed)).unwrap().stats()
    };
    let (mut shipped, mut without_weights) = (0, 0);
    for seed in 0..10 {
        let own = BranchAndBound::new().with_strategies(false).solve(&priced(50, seed)).unwrap();
        assert_eq!(stats(true, seed), own.stats());
        shipped += own.stats().nodes;
        without_weights += stats(false, seed).nodes;
    }
    assert!(shipped.abs_diff(without_weights) < shipped / 50, "{shipped}, {without_weights}");
}

#[test]
fn a_rule_sees_an_approximate_point() {
    struct Fractional(u64);

    impl BranchRule for Fractional {
        fn choose(&mut self, node: &Subproblem<'_>, candidates: &[Candidate]) -> usize {
            let value = node.value(candidates[0].column());
            self.0 += u64::from(0.0 < value && value < 1.0);
            candidates[0].site()
        }
    }

    let problem = priced(25, 1);
    for status in [LpStatus::Approximate, LpStatus::Unfinished, LpStatus::Infeasible] {
        let (lp, mut rule) =
            (Relay { lp: RevisedSimplex::new(), weights: false, status }, Fractional(0));
        let solution =
            BranchAndBound::new().with_lp(lp).with_branch_rule(&mut rule).solve(&problem);
        assert_eq!(solution.unwrap().objective(), solve(&problem).unwrap().objective());
        assert_eq!(rule.0 > 0, status != LpStatus::Infeasible);
    }
}
