//! The four parts, as a user of 0.1.0 wrote them.

use site_diversity::branch::{BranchRule, Candidate, ClosestToHalf, HighestImpact};
use site_diversity::heuristic::{CfGreedy, LocalSearch, NoHeuristic, UpperBoundHeuristic};
use site_diversity::lp::{DenseSimplex, LpRelaxation, LpSolution, LpStatus, RevisedSimplex};
use site_diversity::queue::{BestBound, DepthFirst, Fifo, Node, NodeQueue};
use site_diversity::{BranchAndBound, Settings, Subproblem};

use super::{Outcome, cover, decimal, priced, priced_record};

/// Passes on another simplex's answer.
struct Relay(DenseSimplex);

impl LpRelaxation for Relay {
    fn solve(&mut self, node: &Subproblem<'_>, answer: &mut LpSolution) -> LpStatus {
        if node.should_stop() {
            return LpStatus::Unfinished;
        }
        let mut own = LpSolution::new(node);
        let status = self.0.solve(node, &mut own);
        assert_eq!((own.values().len(), own.multipliers().len()), (node.columns(), node.rows()));
        answer.values_mut().copy_from_slice(own.values());
        answer.multipliers_mut().copy_from_slice(own.multipliers());
        answer.add_iterations(1);
        status
    }

    fn fork(&self) -> Option<Box<dyn LpRelaxation + Send>> {
        Some(Box::new(Self(DenseSimplex::new())))
    }
}

struct RoundUp;

impl UpperBoundHeuristic for RoundUp {
    fn propose(&mut self, node: &Subproblem<'_>, lp: &LpSolution) -> Option<Vec<usize>> {
        let columns = || (0..node.columns()).filter(|&column| lp.values()[column] > 0.0);
        let cost: f64 = columns().map(|column| node.cost(column)).sum();
        let sites = columns().map(|column| node.site(column));
        (node.incumbent().is_none() || cost < node.cutoff()).then(|| sites.collect())
    }

    fn fork(&self) -> Option<Box<dyn UpperBoundHeuristic + Send>> {
        Some(Box::new(Self))
    }
}

struct MostHelp;

impl BranchRule for MostHelp {
    fn choose(&mut self, node: &Subproblem<'_>, candidates: &[Candidate]) -> usize {
        assert!(node.chosen().len().max(node.depth()) <= node.problem().site_names().len());
        assert_ne!(node.parent_id(), Some::<u64>(node.id()));
        let help = |candidate: &&Candidate| -> f64 {
            let help = |row| node.demand(row) * node.gain(row, candidate.column());
            candidate.value() * (0..node.rows()).map(help).sum::<f64>()
        };
        candidates.iter().max_by(|a, b| help(a).total_cmp(&help(b))).unwrap().site()
    }

    fn fork(&self) -> Option<Box<dyn BranchRule + Send>> {
        Some(Box::new(Self))
    }
}

#[derive(Default)]
struct Deepest(Vec<Node>);

impl NodeQueue for Deepest {
    fn push(&mut self, node: Node) {
        let key =
            |node: &Node| -> (usize, f64, u64) { (node.depth(), -node.bound(), node.sequence()) };
        self.0.insert(self.0.partition_point(|other| key(other) < key(&node)), node);
    }

    fn pop(&mut self) -> Option<Node> {
        self.0.pop()
    }

    fn clear(&mut self) {
        self.0.clear();
    }

    fn fork(&self) -> Option<Box<dyn NodeQueue + Send>> {
        Some(Box::new(Self::default()))
    }
}

/// Has only the required methods, and is neither `Send` nor `'static`.
struct Counter<'a>(&'a std::cell::Cell<u64>);

impl BranchRule for Counter<'_> {
    fn choose(&mut self, _: &Subproblem<'_>, candidates: &[Candidate]) -> usize {
        self.0.set(self.0.get() + 1);
        candidates[0].site()
    }
}

fn assert_solves<L, H, B, Q>(solver: &mut BranchAndBound<L, H, B, Q>) -> Outcome
where
    L: LpRelaxation,
    H: UpperBoundHeuristic,
    B: BranchRule,
    Q: NodeQueue,
{
    for (problem, cost) in
        [(priced(), "697"), (cover(), "21.7"), (priced_record().problem(0.95)?, "248")]
    {
        let solution = solver.solve(&problem)?;
        assert_eq!(solution.objective(), Some(&decimal(cost)));
        assert!(solution.certificate().unwrap().verify(&problem)?.is_optimal());
    }
    Ok(())
}

#[test]
fn own_parts_solve() -> Outcome {
    for (threads, reductions) in [(1, true), (1, false), (2, true)] {
        let mut solver = BranchAndBound::new()
            .with_lp(Relay(DenseSimplex::new()))
            .with_heuristic(RoundUp)
            .with_branch_rule(MostHelp)
            .with_queue(Deepest::default())
            .with_reductions(reductions)
            .with_settings(Settings::new().threads(threads));
        assert_solves(&mut solver)?;
    }
    let count = std::cell::Cell::new(0);
    assert_solves(&mut BranchAndBound::paper().with_branch_rule(&mut Counter(&count)))?;
    assert!(count.get() > 0);
    Ok(())
}

#[test]
fn shipped_parts_mix() -> Outcome {
    let queues: [Box<dyn NodeQueue>; 3] =
        [Box::new(Fifo::new()), Box::new(DepthFirst::new()), Box::new(BestBound::new())];
    let heuristics: [Box<dyn UpperBoundHeuristic>; 3] =
        [Box::new(CfGreedy::new()), Box::new(LocalSearch::new()), Box::new(NoHeuristic::new())];
    for (queue, heuristic) in queues.into_iter().zip(heuristics) {
        assert_solves(&mut BranchAndBound::default().with_queue(queue).with_heuristic(heuristic))?;
    }
    let paper = BranchAndBound::paper().with_lp(RevisedSimplex::new());
    assert_solves(&mut paper.with_branch_rule(HighestImpact::new()))?;
    let single = BranchAndBound::new().with_lp(DenseSimplex::<f32>::default());
    assert_solves(&mut single.with_branch_rule(ClosestToHalf::new()))
}
