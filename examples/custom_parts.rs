//! A branching rule and a queue of one's own, measured against the paper's.
//!
//!     cargo run --release --features generate --example custom_parts

use std::collections::{BTreeMap, HashMap};

use site_diversity::branch::{BranchRule, Candidate};
use site_diversity::compare::Comparison;
use site_diversity::queue::{Node, NodeQueue};
use site_diversity::{BranchAndBound, Problem, Subproblem, generate, testing};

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

/// Best-estimate search: takes the node whose best selection is likely to be cheapest.
#[derive(Default)]
struct BestEstimate {
    /// By estimate and age. The bits of positive floats are in the order of their values.
    nodes: BTreeMap<(u64, u64), Node>,
    /// For each site and direction, the sums of the gains and of the distances moved.
    history: HashMap<(usize, bool), (f64, f64)>,
    /// The bound that the node in hand had from its parent.
    inherited: f64,
}

impl BestEstimate {
    /// What it is likely to cost to move a site's value to 1, or to 0.
    fn penalty(&self, site: usize, value: f64, chosen: bool) -> f64 {
        let (gain, distance) = self.history.get(&(site, chosen)).copied().unwrap_or_default();
        gain / f64::max(distance, 0.1) * if chosen { 1.0 - value } else { value }
    }

    fn insert(&mut self, estimate: f64, node: Node) {
        self.nodes.insert((estimate.to_bits(), node.sequence()), node);
    }
}

impl NodeQueue for BestEstimate {
    fn push(&mut self, node: Node) {
        self.insert(node.bound(), node);
    }

    fn push_children(&mut self, pair: [Node; 2], parent: &Subproblem<'_>, listed: &[Candidate]) {
        if let Some(decision) = parent.decision() {
            let sums = self.history.entry((decision.site(), decision.is_chosen())).or_default();
            sums.0 += (parent.bound() - self.inherited).max(0.0);
            sums.1 += decision.distance();
        }
        for node in pair {
            // The branching site moves as decided, and each other one the cheaper way.
            let penalty = |candidate: &Candidate| {
                let to = |chosen| self.penalty(candidate.site(), candidate.value(), chosen);
                let decision =
                    node.decision().filter(|decision| decision.site() == candidate.site());
                decision.map_or(to(false).min(to(true)), |decision| to(decision.is_chosen()))
            };
            self.insert(node.bound() + listed.iter().map(penalty).sum::<f64>(), node);
        }
    }

    fn pop(&mut self) -> Option<Node> {
        let (_, node) = self.nodes.pop_first()?;
        self.inherited = node.bound();
        Some(node)
    }

    fn clear(&mut self) {
        self.nodes.clear();
    }

    fn begin_solve(&mut self, _: &Problem) {
        self.history.clear();
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let rule = || BranchAndBound::paper().with_branch_rule(NeediestPeriod);
    let both = || rule().with_queue(BestEstimate::default());
    testing::check(both(), 0..100)?;

    let problems = (0..100).map(|seed| generate::table(30, 12, 0.999, seed)?.problem(0.999));
    let results = Comparison::new()
        .with("the paper's parts", BranchAndBound::paper())
        .with("our rule", rule())
        .with("our rule and queue", both())
        .run(&problems.collect::<Result<Vec<_>, _>>()?)?;
    println!("{results}");
    Ok(())
}
