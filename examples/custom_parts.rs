//! A branching rule and a queue of one's own, measured against the paper's.
//!
//!     cargo run --release --features generate --example custom_parts

use std::collections::BTreeMap;

use site_diversity::branch::{BranchRule, Candidate};
use site_diversity::queue::{Node, NodeQueue};
use site_diversity::{BranchAndBound, Error, Subproblem, generate};

/// Branches on the candidate that does most for the period furthest from its target.
struct NeediestPeriod;

impl BranchRule for NeediestPeriod {
    fn choose(&mut self, node: &Subproblem<'_>, candidates: &[Candidate]) -> usize {
        let by_demand = |a: &usize, b: &usize| node.demand(*a).total_cmp(&node.demand(*b));
        let row = (0..node.rows()).max_by(by_demand).unwrap_or(0);
        let help = |candidate: &Candidate| candidate.value() * node.gain(row, candidate.column());
        let best = candidates.iter().max_by(|a, b| help(a).total_cmp(&help(b)));
        best.unwrap_or(&candidates[0]).site()
    }
}

/// Takes the lowest bound in whole sites first, and among equals the newest node.
#[derive(Default)]
struct DiveByBound(BTreeMap<u64, Vec<Node>>);

impl NodeQueue for DiveByBound {
    fn push(&mut self, node: Node) {
        self.0.entry(node.bound().ceil() as u64).or_default().push(node);
    }

    fn pop(&mut self) -> Option<Node> {
        self.0.values_mut().find_map(Vec::pop)
    }

    fn clear(&mut self) {
        self.0.clear();
    }
}

fn main() -> Result<(), Error> {
    let mut paper = BranchAndBound::paper();
    let mut ours =
        BranchAndBound::paper().with_branch_rule(NeediestPeriod).with_queue(DiveByBound::default());

    let (mut paper_nodes, mut our_nodes) = (0, 0);
    for seed in 0..100 {
        let problem = generate::table(30, 12, 0.999, seed)?.problem(0.999)?;
        let (reference, result) = (paper.solve(&problem)?, ours.solve(&problem)?);
        assert_eq!(result.objective(), reference.objective());
        paper_nodes += reference.stats().nodes;
        our_nodes += result.stats().nodes;
    }
    println!(
        "Nodes on 100 tables of 30 sites: {paper_nodes} by the paper's parts, {our_nodes} by ours"
    );
    Ok(())
}
