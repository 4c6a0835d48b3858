//! What the parts are told, under every queue and on every thread.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use approx::assert_relative_eq;
use site_diversity::branch::{BranchRule, Candidate, ClosestToHalf, HighestImpact};
use site_diversity::heuristic::UpperBoundHeuristic;
use site_diversity::lp::{LpRelaxation, LpSolution, LpStatus, RevisedSimplex};
use site_diversity::queue::{BestBound, DepthFirst, Fifo, Node, NodeQueue};
use site_diversity::tree::{Fate, NodeEvent};
use site_diversity::{BranchAndBound, Group, Problem, Rule, Settings, Subproblem, generate};

use super::{endless, priced};

fn queues() -> [Box<dyn NodeQueue>; 3] {
    [Box::new(DepthFirst::new()), Box::new(Fifo::new()), Box::new(BestBound::new())]
}

/// A depth, a site and that site's value.
type Split = (usize, usize, f64);

/// A rule whose forks share a record of each split.
#[derive(Clone, Default)]
struct Genealogist(Arc<Mutex<HashMap<u64, Split>>>);

impl BranchRule for Genealogist {
    fn choose(&mut self, node: &Subproblem<'_>, candidates: &[Candidate]) -> usize {
        let mut splits = self.0.lock().unwrap();
        assert_eq!(node.parent_id().is_none(), node.depth() == 0);
        if let Some(parent) = node.parent_id() {
            let decision = node.decision().unwrap();
            assert_eq!(splits[&parent], (node.depth() - 1, decision.site(), decision.value()));
            assert_eq!(node.chosen().contains(&decision.site()), decision.is_chosen());
        }
        let split = (node.depth(), candidates[0].site(), candidates[0].value());
        assert_eq!(splits.insert(node.id(), split), None);
        split.1
    }

    fn learn(&mut self, event: &NodeEvent) {
        if let Some(parent) = event.parent_id() {
            assert_eq!(self.0.lock().unwrap()[&parent].1, event.decision().unwrap().site());
        }
    }

    fn fork(&self) -> Option<Box<dyn BranchRule + Send>> {
        Some(Box::new(self.clone()))
    }
}

#[test]
fn each_node_knows_its_parent_and_its_decision() {
    for (problem, threads) in [(priced(45, 1), 1), (endless(), 2)] {
        for (queue, reductions) in queues()
            .into_iter()
            .flat_map(|queue| [(queue.fork().unwrap() as Box<dyn NodeQueue>, true), (queue, false)])
        {
            let rule = Genealogist::default();
            let solver = BranchAndBound::new().with_queue(queue).with_branch_rule(rule.clone());
            let settings = Settings::new().threads(threads).node_limit(500);
            solver.with_reductions(reductions).with_settings(settings).solve(&problem).unwrap();
            assert!(rule.0.lock().unwrap().len() > 10);
        }
    }
}

#[test]
fn the_bound_is_that_of_the_multipliers_and_reduced_costs() {
    /// Counts the nodes that have a priced limit.
    struct Auditor(u64);

    impl BranchRule for Auditor {
        fn choose(&mut self, node: &Subproblem<'_>, candidates: &[Candidate]) -> usize {
            let priced = |of_row: &dyn Fn(usize) -> f64, of_limit: &dyn Fn(usize) -> f64| {
                let rows = (0..node.rows()).map(|row| node.multiplier(row) * of_row(row));
                let limits = (0..node.limits()).map(|at| node.limit_multiplier(at) * of_limit(at));
                rows.sum::<f64>() - limits.sum::<f64>()
            };
            let mut dual = priced(&|row| node.demand(row), &|limit| node.capacity(limit));
            let mut primal = 0.0;
            for column in 0..node.columns() {
                let worth = priced(&|row| node.gain(row, column), &|at| node.usage(at, column));
                let reduced = node.reduced_cost(column);
                assert_relative_eq!(reduced, node.cost(column) - worth, epsilon = 1e-6);
                dual += reduced.min(0.0);
                primal += node.cost(column) * node.value(column);
            }
            assert_relative_eq!(node.bound(), node.chosen_cost() + dual, max_relative = 1e-8);
            assert_relative_eq!(node.bound(), node.chosen_cost() + primal, max_relative = 1e-4);
            let cost = |sites| node.problem().cost(sites).unwrap().to_f64();
            assert_eq!(node.incumbent_cost(), node.incumbent().map(cost));
            self.0 += u64::from((0..node.limits()).any(|at| node.limit_multiplier(at) > 0.0));
            candidates[0].site()
        }
    }

    let caps = (0..4).map(|k| Rule::AtMost(3, Group::new("quarter", 10 * k..10 * k + 10)));
    let mut auditor = Auditor(0);
    for problem in [priced(40, 1), priced(40, 2).with_rules(caps).unwrap()] {
        BranchAndBound::new().with_branch_rule(&mut auditor).solve(&problem).unwrap();
    }
    assert!(auditor.0 > 0);
}

/// Probes both children of the site that another rule picks, and holds them against what follows.
struct Seer<R> {
    rule: R,
    /// By parent and side: the parent's bound, and the probe's.
    foreseen: HashMap<(u64, bool), (f64, f64)>,
    /// Whether the search fixes no site by itself, so that a probe sees the very child.
    exact: bool,
    confirmed: u64,
}

impl<R: BranchRule> Seer<R> {
    fn new(rule: R, exact: bool) -> Self {
        Self { rule, foreseen: HashMap::new(), exact, confirmed: 0 }
    }
}

impl<R: BranchRule> BranchRule for Seer<R> {
    fn choose(&mut self, node: &Subproblem<'_>, candidates: &[Candidate]) -> usize {
        let site = self.rule.choose(node, candidates);
        let column = candidates.iter().find(|listed| listed.site() == site).unwrap().column();
        for chosen in [false, true] {
            self.foreseen.insert((node.id(), chosen), (node.bound(), node.probe(column, chosen)));
        }
        site
    }

    fn learn(&mut self, event: &NodeEvent) {
        let Some(decision) = event.decision().filter(|_| self.exact) else { return };
        if event.fate() == Fate::Branched {
            let (before, after) =
                self.foreseen[&(event.parent_id().unwrap(), decision.is_chosen())];
            assert_relative_eq!(event.bound(), after, max_relative = 1e-5);
            assert_relative_eq!(event.gain().unwrap(), after - before, epsilon = 1e-2);
            self.confirmed += 1;
        }
    }
}

#[test]
fn a_probe_foresees_the_childs_bound() {
    let record = generate::Weather::new(14, 2000, 1).record().unwrap().problem(0.98).unwrap();
    for problem in [priced(40, 3), record] {
        let mut seer = Seer::new(ClosestToHalf::new(), true);
        let probed = BranchAndBound::paper().with_branch_rule(&mut seer).solve(&problem).unwrap();
        let plain = BranchAndBound::paper().solve(&problem).unwrap();
        assert!(seer.confirmed > 10, "{}", seer.confirmed);
        assert_eq!(probed.certificate(), plain.certificate());
        assert!(probed.stats().lp_iterations > plain.stats().lp_iterations);
    }
}

#[test]
fn a_probe_leaves_the_warm_starts_as_they_were() {
    let solver = || BranchAndBound::paper().with_lp(RevisedSimplex::new()).with_reductions(true);
    let solver = || solver().with_queue(DepthFirst::new()).with_branch_rule(HighestImpact::new());
    let seer = Seer::new(HighestImpact::new(), false);
    let probed = solver().with_branch_rule(seer).solve(&priced(60, 3)).unwrap();
    assert_eq!(probed.certificate(), solver().solve(&priced(60, 3)).unwrap().certificate());
}

/// Any of the four parts. It fails unless it was told of the problem that it works on.
#[derive(Default)]
struct Told {
    sites: usize,
    solves: u32,
    simplex: RevisedSimplex,
    nodes: Vec<Node>,
}

impl Told {
    fn begin(&mut self, problem: &Problem) {
        (self.sites, self.solves) = (problem.site_names().len(), self.solves + 1);
    }

    fn check(&self, node: &Subproblem<'_>) {
        assert_eq!(self.sites, node.problem().site_names().len());
    }
}

macro_rules! told {
    ($part:ident { $($methods:tt)* }) => {
        impl $part for Told {
            $($methods)*

            fn begin_solve(&mut self, problem: &Problem) {
                self.begin(problem);
            }

            fn fork(&self) -> Option<Box<dyn $part + Send>> {
                Some(Box::new(Self::default()))
            }
        }
    };
}

told!(LpRelaxation {
    fn solve(&mut self, node: &Subproblem<'_>, answer: &mut LpSolution) -> LpStatus {
        self.check(node);
        assert!((0..node.columns()).all(|column| node.probe(column, true) == node.bound()));
        self.simplex.solve(node, answer)
    }
});

told!(UpperBoundHeuristic {
    fn propose(&mut self, node: &Subproblem<'_>, lp: &LpSolution) -> Option<Vec<usize>> {
        self.check(node);
        assert!((0..node.columns()).all(|column| node.value(column) == lp.values()[column]));
        None
    }
});

told!(BranchRule {
    fn choose(&mut self, node: &Subproblem<'_>, candidates: &[Candidate]) -> usize {
        self.check(node);
        candidates[0].site()
    }
});

told!(NodeQueue {
    fn push(&mut self, node: Node) {
        self.nodes.push(node);
    }

    fn push_children(&mut self, pair: [Node; 2], parent: &Subproblem<'_>, listed: &[Candidate]) {
        self.check(parent);
        for (node, chosen) in pair.into_iter().zip([false, true]) {
            let decision = node.decision().unwrap();
            assert_eq!((node.parent_id(), node.bound()), (Some(parent.id()), parent.bound()));
            assert_eq!((decision.site(), decision.is_chosen()), (listed[0].site(), chosen));
            self.push(node);
        }
    }

    fn pop(&mut self) -> Option<Node> {
        self.nodes.pop()
    }

    fn clear(&mut self) {
        self.nodes.clear();
    }
});

#[test]
fn every_part_and_every_fork_is_told_when_a_solve_starts() {
    let mut parts: [Told; 4] = Default::default();
    let [lp, heuristic, rule, queue] = &mut parts;
    let solver = BranchAndBound::new().with_lp(lp).with_heuristic(heuristic);
    let solver = solver.with_branch_rule(rule).with_queue(Box::new(queue));
    let mut solver = solver.with_settings(Settings::new().threads(2).node_limit(2000));
    for problem in [priced(30, 1), endless()] {
        solver.solve(&problem).unwrap();
    }
    assert_eq!(parts.map(|part| part.solves), [2; 4]);
}
