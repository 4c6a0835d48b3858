//! The default rule.

use super::{BranchRule, Candidate};
use crate::Subproblem;

/// The default rule: the site whose fixing is likely to move the LP most.
///
/// A site moves the LP by what sets its gains apart: how far they are from its cost's share of the
/// demands, above all in the rows with high multipliers. The rule scores that distance, squared, times
/// `x^1.5 (1 - x)` for the site's value `x`. So both children differ much from their parent, and the
/// child that is searched first, with the site chosen, is the likelier one to hold the optimum. With
/// the default LP it also prefers a site that the other fractional ones can hardly stand in for.
///
/// While no part is swapped, the default preset multiplies this score by each site's
/// [pseudo-costs](super::PseudoCost).
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct HighestImpact;

/// How much of a site's share is taken off its gains. The rest lets a large site win a tie.
const CENTRING: f64 = 0.9;

/// The part of a row's weight that goes by its multiplier.
const PRICED: f64 = 0.4;

/// Candidates that are scored together.
const BATCH: usize = 8;

impl HighestImpact {
    /// The rule.
    pub fn new() -> Self {
        Self
    }
}

impl BranchRule for HighestImpact {
    fn choose(&mut self, node: &Subproblem<'_>, candidates: &[Candidate]) -> usize {
        highest(node, candidates, |_| 1.0)
    }

    fn fork(&self) -> Option<Box<dyn BranchRule + Send>> {
        Some(Box::new(Self))
    }
}

/// The site with the highest product of its impact and its `factor`.
#[inline(always)]
pub(super) fn highest(
    node: &Subproblem<'_>,
    candidates: &[Candidate],
    factor: impl Fn(usize) -> f64,
) -> usize {
    let residual = node.residual;
    let (multipliers, edges) = node.solved.map_or((&[][..], &[][..]), |lp| lp.curvature());
    let needs = &residual.need[..residual.covering_rows];
    let priced: f64 = multipliers.iter().take(needs.len()).sum();
    let per_price = if priced > 0.0 { PRICED * needs.len() as f64 / priced } else { 0.0 };
    let bought = node.bound() - node.chosen_cost();
    let per_cost = if bought > 0.0 { CENTRING / bought } else { 0.0 };

    let mut best = (-1.0, candidates.first().map_or(usize::MAX, Candidate::site));
    for batch in candidates.chunks(BATCH) {
        let columns: [_; BATCH] = std::array::from_fn(|at| batch[at.min(batch.len() - 1)].column);
        let shares = columns.map(|column| residual.cost_of(column) * per_cost);
        let mut squares = [0.0; BATCH];
        for (row, &need) in needs.iter().enumerate().filter(|entry| *entry.1 > 0.0) {
            let weight = 1.0 - PRICED + multipliers.get(row).map_or(0.0, |y| y * per_price);
            let gains = residual.row(row).as_flattened();
            for at in 0..BATCH {
                let apart = gains[columns[at]] - shares[at] * need;
                squares[at] += weight * apart * apart;
            }
        }
        for (&Candidate { site, column, value }, square) in batch.iter().zip(squares) {
            let edge = edges.iter().find(|edge| edge.0 == column).map_or(1.0, |edge| edge.1);
            let split = (1.0 - value) * value * (value / edge.sqrt()).sqrt();
            // Where the LP left nothing fractional, the gains alone decide.
            let score = factor(site) * square * split.max(f64::EPSILON);
            if score > best.0 {
                best = (score, site);
            }
        }
    }
    best.1
}
