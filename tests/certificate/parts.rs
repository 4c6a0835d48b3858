//! Every combination of the shipped parts, by number. Zero is the default preset.

use site_diversity::branch::{BranchRule, ClosestToHalf, HighestImpact};
use site_diversity::heuristic::{CfGreedy, LocalSearch, NoHeuristic, UpperBoundHeuristic};
use site_diversity::lp::{DenseSimplex, LpRelaxation, RevisedSimplex};
use site_diversity::queue::{BestBound, DepthFirst, Fifo, NodeQueue};
use site_diversity::{BranchAndBound, Problem, Settings, Solution};

/// How many combinations of parts [`solve_with`] knows.
pub(crate) const COMBINATIONS: u64 = 3 * 3 * 2 * 3 * 2;

pub(crate) fn solve_with(combination: u64, settings: Settings, problem: &Problem) -> Solution {
    let lp: Box<dyn LpRelaxation> = match combination % 3 {
        0 => Box::new(RevisedSimplex::new()),
        1 => Box::new(DenseSimplex::<f64>::new()),
        _ => Box::new(DenseSimplex::<f32>::default()),
    };
    let heuristic: Box<dyn UpperBoundHeuristic> = match combination / 3 % 3 {
        0 => Box::new(LocalSearch::new()),
        1 => Box::new(CfGreedy::new()),
        _ => Box::new(NoHeuristic::new()),
    };
    let rule: Box<dyn BranchRule> = match combination / 9 % 2 {
        0 => Box::new(HighestImpact::new()),
        _ => Box::new(ClosestToHalf::new()),
    };
    let queue: Box<dyn NodeQueue> = match combination / 18 % 3 {
        0 => Box::new(DepthFirst::new()),
        1 => Box::new(Fifo::new()),
        _ => Box::new(BestBound::new()),
    };
    (BranchAndBound::new().with_lp(lp).with_heuristic(heuristic))
        .with_branch_rule(rule)
        .with_queue(queue)
        .with_reductions(combination % COMBINATIONS < 54)
        .with_settings(settings)
        .solve(problem)
        .unwrap()
}
