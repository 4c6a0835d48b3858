//! The default rule.

use super::edge_weights::edge_weights;
use super::{BranchRule, Candidate};
use crate::Subproblem;

/// The default rule: the site whose fixing is likely to move the LP most.
///
/// A site moves the LP by what sets its gains apart: how far they are from its cost's share of the
/// demands, above all in the rows with high multipliers. The rule scores that distance, squared, times
/// `x^1.5 (1 - x)` for the site's value `x`. So both children differ much from their parent, and the
/// child that is searched first, with the site chosen, is the likelier one to hold the optimum. It
/// also prefers a site that the other fractional ones can hardly stand in for, by its
/// [edge weight](Subproblem::edge_weights).
///
/// The score is multiplied by the site's two [pseudo-costs](Subproblem::pseudo_cost). The one knows
/// the node and the other the history, and together they take fewer nodes than either.
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct HighestImpact;

/// How much of a site's share is taken off its gains. The rest lets a large site win a tie.
const CENTRING: f64 = 0.9;

/// The part of a row's weight that goes by its multiplier.
const PRICED: f64 = 0.4;

/// A pseudo-cost counts as at least this, so that the impact decides where nothing has been gained.
const LEAST_RATE: f64 = 1e-6;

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
        highest(node, candidates)
    }

    fn fork(&self) -> Option<Box<dyn BranchRule + Send>> {
        Some(Box::new(Self))
    }
}

/// It reads the gains in place for speed. They are those of [`Subproblem::gain`].
#[inline(always)]
fn highest(node: &Subproblem<'_>, candidates: &[Candidate]) -> usize {
    let residual = node.residual;
    let multipliers = node.solved.map_or(&[][..], |solved| solved.given_multipliers());
    let edges = match node.edge_weights() {
        [] => &edge_weights(node, candidates),
        given => given,
    };
    let rate = |site, chosen| node.pseudo_cost(site, chosen).max(LEAST_RATE);
    let needs = &residual.need[..residual.covering_rows];
    let priced: f64 = multipliers.iter().sum();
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
            let score = rate(site, false) * rate(site, true) * square * split.max(f64::EPSILON);
            if score > best.0 {
                best = (score, site);
            }
        }
    }
    best.1
}
