//! The tools for a part's author pass sound parts, and catch broken ones.

use approx::assert_relative_eq;
use site_diversity::branch::{BranchRule, Candidate, PseudoCost, StrongBranching};
use site_diversity::heuristic::{CfGreedy, UpperBoundHeuristic};
use site_diversity::lp::{DenseSimplex, LpRelaxation, LpSolution, LpStatus};
use site_diversity::queue::BestBound;
use site_diversity::testing::{TestNode, check};
use site_diversity::{BranchAndBound, CoveringProgram, Group, Problem, Rule, Subproblem};

#[test]
fn the_shipped_parts_pass() {
    let checked = check(BranchAndBound::new(), 0..300).unwrap();
    println!("{checked:?}");
    assert!(checked.problems == 300 && (10..100).contains(&checked.infeasible));
    assert!(checked.nodes > 3000 && checked.feasible_proposals > 300);
    check(BranchAndBound::paper().with_branch_rule(StrongBranching::new()), 300..500).unwrap();
    check(BranchAndBound::new().with_branch_rule(StrongBranching::new()), 500..700).unwrap();
    let solver = BranchAndBound::paper().with_lp(DenseSimplex::<f32>::default());
    check(solver.with_branch_rule(PseudoCost::new()).with_queue(BestBound::new()), 700..900)
        .unwrap();
}

struct Rogue<F>(F);

impl<F: FnMut(&[Candidate]) -> usize> BranchRule for Rogue<F> {
    fn choose(&mut self, _: &Subproblem<'_>, candidates: &[Candidate]) -> usize {
        self.0(candidates)
    }
}

/// Spoils each optimal answer of a sound simplex.
impl<F: FnMut(&mut LpSolution) -> LpStatus> LpRelaxation for Rogue<F> {
    fn solve(&mut self, node: &Subproblem<'_>, answer: &mut LpSolution) -> LpStatus {
        match DenseSimplex::new().solve(node, answer) {
            LpStatus::Optimal => self.0(answer),
            other => other,
        }
    }
}

#[test]
fn a_broken_rule_is_caught_with_its_problem() {
    let by_column = || Rogue(|candidates: &[Candidate]| candidates[0].column());
    let failure = check(BranchAndBound::new().with_branch_rule(by_column()), 0..50).unwrap_err();
    assert!(failure.to_string().contains("faulty BranchRule: it chose site index"), "{failure}");
    let mut again = BranchAndBound::new().with_branch_rule(by_column()).with_reductions(false);
    assert!(again.solve(failure.problem()).is_err());

    let second = Rogue(|candidates: &[Candidate]| candidates[1].site());
    let failure = check(BranchAndBound::new().with_branch_rule(second), 0..50).unwrap_err();
    assert!(failure.to_string().contains("a part panicked: index out of bounds"), "{failure}");
}

#[test]
fn a_false_claim_of_an_lp_is_caught() {
    let caught = |spoil: fn(&mut LpSolution), status, words: &str| {
        let lp = Rogue(|answer: &mut LpSolution| {
            spoil(answer);
            status
        });
        let failure = check(BranchAndBound::new().with_lp(lp), 0..5).unwrap_err();
        assert!(failure.to_string().contains(words), "{failure}");
    };
    caught(|answer| answer.values_mut().fill(0.0), LpStatus::Optimal, "misses row");
    caught(|answer| answer.values_mut().fill(f64::NAN), LpStatus::Optimal, "the value NaN");
    caught(|answer| answer.multipliers_mut().fill(0.0), LpStatus::Optimal, "multipliers prove 0");
    caught(|_| (), LpStatus::CutOff, "below the cutoff");
    caught(|_| (), LpStatus::Infeasible, "a point meets every row");
}

/// Cover 10 with gains of 6, 6, 6 and 1, at costs of 1, 2, 3 and 5.
fn knapsack() -> Problem {
    let program = CoveringProgram::new(["a", "b", "c", "d"]).unwrap().with_costs([1, 2, 3, 5]);
    program.unwrap().with_row("row", [6, 6, 6, 1].into_iter().enumerate(), 10).unwrap().into()
}

#[test]
fn a_test_node_is_the_program_that_is_left() {
    let problem = knapsack();
    let node = TestNode::new(&problem, &[0], &[1]).unwrap();
    let view = node.subproblem();
    assert_eq!((view.chosen(), view.columns(), view.site(0)), (&[0][..], 2, 2));
    assert_relative_eq!(view.bound(), 1.0 + 3.0 * 4.0 / 6.0, max_relative = 1e-5);
    assert_relative_eq!(view.reduced_cost(1), 5.0 - 0.5, max_relative = 1e-5);
    assert_relative_eq!(view.probe(0, true), 4.0);
    assert_eq!((view.probe(0, false), view.incumbent_cost()), (f64::INFINITY, None));
    assert_eq!(node.candidates().iter().map(Candidate::site).collect::<Vec<_>>(), [2]);
    assert_eq!(CfGreedy::new().propose(&view, node.lp()), Some(vec![0, 2]));

    let node = node.with_incumbent(&[0, 2]).unwrap();
    assert_eq!(
        (node.subproblem().cutoff(), node.subproblem().probe(0, true)),
        (2.0, f64::INFINITY)
    );
    assert_ne!(TestNode::new(&problem, &[], &[0, 1]).unwrap().lp_status(), LpStatus::Optimal);
    assert!(TestNode::new(&problem, &[0, 1], &[2, 3]).unwrap().candidates().is_empty());
}

#[test]
fn a_test_node_keeps_the_rules_and_refuses_what_cannot_be() {
    let problem = knapsack().with_rule(Rule::AtMost(1, Group::new("cheap", [0, 1]))).unwrap();
    let root = TestNode::new(&problem, &[], &[]).unwrap();
    assert_eq!(root.subproblem().limits(), 1);
    assert_relative_eq!(root.subproblem().bound(), 3.0, max_relative = 1e-5);
    assert_eq!(TestNode::new(&problem, &[0], &[]).unwrap().subproblem().columns(), 2);

    for (chosen, left_out) in [(&[0, 1][..], &[][..]), (&[2], &[2]), (&[4], &[])] {
        assert!(TestNode::new(&problem, chosen, left_out).is_err());
    }
    assert!(root.with_incumbent(&[0]).is_err());
    assert!(TestNode::new(&problem, &[3], &[]).unwrap().with_incumbent(&[0, 2]).is_err());
}
