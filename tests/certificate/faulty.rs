//! Parts with the faults that a user's might have. Each run gives the right optimum, with its
//! proof, or a typed error.

use rand::{RngExt, SeedableRng};
use site_diversity::branch::{BranchRule, Candidate};
use site_diversity::heuristic::UpperBoundHeuristic;
use site_diversity::lp::{LpRelaxation, LpSolution, LpStatus};
use site_diversity::queue::{Node, NodeQueue};
use site_diversity::{BranchAndBound, Error, Problem, Solution, Status, Subproblem};

use super::assert_proved;
use super::random::{Case, Rng, feasible, pick, wide};

/// Runs `solve` on many problems, and returns how many runs blamed `part`.
fn errors(part: &str, solve: impl Fn(&Problem, u64) -> Result<Solution, Error>) -> usize {
    let mut errors = 0;
    for seed in 0..240 {
        let problem = if seed % 2 == 0 { wide(seed, 10) } else { Case::new(seed, 8).0.problem() };
        match solve(&problem, seed) {
            Ok(solution) => {
                let optimum = feasible(&problem).into_iter().next().map(|best| best.0);
                assert_eq!(solution.objective(), optimum.as_ref(), "seed {seed}");
                assert_ne!(solution.status(), Status::Feasible, "seed {seed}");
                assert_proved(&problem, &solution, &format!("seed {seed}"));
            }
            Err(Error::FaultyPart { part: blamed, .. }) if blamed == part => errors += 1,
            Err(other) => panic!("seed {seed}: {other}"),
        }
    }
    errors
}

/// Fills its answer from a list of values, and reports any status.
struct Garbage(Rng, &'static [f64]);

impl LpRelaxation for Garbage {
    fn solve(&mut self, _: &Subproblem<'_>, answer: &mut LpSolution) -> LpStatus {
        answer.values_mut().fill_with(|| pick(&mut self.0, self.1));
        answer.multipliers_mut().fill_with(|| pick(&mut self.0, self.1));
        pick(&mut self.0, &[LpStatus::Optimal, LpStatus::CutOff, LpStatus::Infeasible])
    }
}

#[test]
fn an_lp_that_returns_garbage_costs_only_time() {
    for values in [
        &[0.0][..],
        &[f64::NAN],
        &[0.0, 1.0],
        &[0.0, 0.01, 0.3, 0.5, 1.0, 2.0, 7.0, 40.0],
        &[f64::NAN, f64::INFINITY, -1.0, 5e-324, 1e-200, 1e15, 1e34, 1e38, f64::MAX, 0.0, 1.0],
    ] {
        let run = |problem: &Problem, seed| {
            let lp = Garbage(Rng::seed_from_u64(seed), values);
            BranchAndBound::new().with_lp(lp).with_reductions(seed % 5 > 0).solve(problem)
        };
        assert_eq!(errors("LpRelaxation", run), 0);
    }
}

/// Proposes any sites below a limit, with repeats.
struct Reckless(Rng, usize);

impl UpperBoundHeuristic for Reckless {
    fn propose(&mut self, _: &Subproblem<'_>, _: &LpSolution) -> Option<Vec<usize>> {
        Some((0..self.0.random_range(0..6)).map(|_| self.0.random_range(0..self.1)).collect())
    }
}

#[test]
fn a_heuristics_infeasible_selections_are_ignored() {
    let run = |past_the_end: usize| {
        errors("UpperBoundHeuristic", |problem, seed| {
            let limit = problem.site_names().len() + past_the_end;
            let heuristic = Reckless(Rng::seed_from_u64(seed), limit);
            BranchAndBound::paper().with_heuristic(heuristic).solve(problem)
        })
    };
    assert_eq!(run(0), 0);
    assert!(run(3) > 0);
}

/// Always picks the same site, which is fixed from the second time on.
struct Stubborn(usize);

impl BranchRule for Stubborn {
    fn choose(&mut self, _: &Subproblem<'_>, _: &[Candidate]) -> usize {
        self.0
    }
}

#[test]
fn a_rule_that_picks_a_fixed_or_unknown_site_is_named() {
    for site in [0, usize::MAX] {
        let run = |problem: &Problem, _| {
            BranchAndBound::paper().with_branch_rule(Stubborn(site)).solve(problem)
        };
        assert!(errors("BranchRule", run) > 0);
    }
}

/// A stack that holds its `nth` node `copies` times.
struct Careless {
    nodes: Vec<Node>,
    nth: u64,
    copies: usize,
}

impl NodeQueue for Careless {
    fn push(&mut self, node: Node) {
        let copies = if self.nth == 0 { self.copies } else { 1 };
        self.nth = self.nth.wrapping_sub(1);
        self.nodes.extend(std::iter::repeat_n(node, copies));
    }

    fn pop(&mut self) -> Option<Node> {
        self.nodes.pop()
    }

    fn clear(&mut self) {
        self.nodes.clear();
    }
}

#[test]
fn a_queue_that_loses_or_repeats_a_node_is_named() {
    for copies in [0, 2] {
        let run = |problem: &Problem, seed| {
            let queue = Careless { nodes: Vec::new(), nth: seed % 7, copies };
            BranchAndBound::paper().with_queue(queue).with_reductions(seed % 5 < 2).solve(problem)
        };
        assert!(errors("NodeQueue", run) > 0);
    }
}
