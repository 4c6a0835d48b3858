//! Branching by trial. It uses the public interface alone.

use crate::Subproblem;
use crate::branch::{BranchRule, Candidate};

/// A gain counts as at least this, so that one side can decide where the other gains nothing.
const LEAST_GAIN: f64 = 1e-6;

/// Strong branching: it [probes](Subproblem::probe) both children of each candidate, and picks the
/// greatest product of their gains. A site with a child that closes comes before any without.
///
/// It needs the fewest nodes of the shipped rules, and up to two more LPs a candidate at each.
///
/// ```
/// use site_diversity::branch::StrongBranching;
/// use site_diversity::{BranchAndBound, OutageTable};
///
/// let table = OutageTable::from_rows([("A", [0.1, 0.5]), ("B", [0.5, 0.1]), ("C", [0.4, 0.4])])?;
/// let mut solver = BranchAndBound::paper().with_branch_rule(StrongBranching::new());
/// assert_eq!(solver.solve(&table.problem(0.95)?)?.selected_names(), ["A", "B"]);
/// # Ok::<(), site_diversity::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct StrongBranching {
    limit: usize,
}

impl Default for StrongBranching {
    fn default() -> Self {
        Self { limit: 16 }
    }
}

impl StrongBranching {
    /// The rule, which tries up to 16 candidates at a node.
    pub fn new() -> Self {
        Self::default()
    }

    /// Tries only so many candidates at a node, and at least one: those closest to one half.
    #[must_use]
    pub fn with_candidates(self, limit: usize) -> Self {
        Self { limit: limit.max(1) }
    }
}

impl BranchRule for StrongBranching {
    fn choose(&mut self, node: &Subproblem<'_>, candidates: &[Candidate]) -> usize {
        let distance = |candidate: &Candidate| (candidate.value() - 0.5).abs();
        let mut trials = candidates.to_vec();
        trials.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
        trials.truncate(self.limit);
        if let [only] = trials[..] {
            return only.site();
        }

        let mut best = ((0, 0.0), usize::MAX);
        for trial in trials {
            let (mut closed, mut product) = (0, 1.0);
            for chosen in [false, true] {
                match node.probe(trial.column(), chosen) {
                    f64::INFINITY => closed += 1,
                    bound => product *= (bound - node.bound()).max(LEAST_GAIN),
                }
            }
            if (closed, product) > best.0 {
                best = ((closed, product), trial.site());
            }
            if closed == 2 {
                break;
            }
        }
        best.1
    }

    fn fork(&self) -> Option<Box<dyn BranchRule + Send>> {
        Some(Box::new(*self))
    }
}
