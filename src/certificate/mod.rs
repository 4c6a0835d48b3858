//! The proof that comes with an answer, and its checker.

pub(crate) mod tree;

use crate::Decimal;
use tree::Tree;

/// The evidence for a [`Solution`](crate::Solution).
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Certificate {
    pub(crate) sites: usize,
    pub(crate) periods: usize,
    pub(crate) claim: Claim,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Claim {
    /// Every allowed site together misses this period.
    Infeasible { period: usize },
    /// `selection` is feasible and costs `objective`, and nothing feasible costs less than
    /// `lower_bound`. It is optimal when the two are equal.
    Bounded { selection: Vec<usize>, objective: Decimal, lower_bound: Decimal, tree: Tree },
}
