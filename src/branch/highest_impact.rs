//! The default rule.

use super::{BranchRule, Candidate, best};
use crate::Subproblem;

/// The default rule: the site whose fixing is likely to move the LP most.
///
/// It scores a site of value `x` by `x * x * (1 - x)`, which peaks at two thirds, times the squared
/// length of its gains on the rows not yet met. So both children differ much from their parent, and
/// the child that is searched first, with the site chosen, is the likelier one to hold the optimum.
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct HighestImpact;

impl HighestImpact {
    /// The rule.
    pub fn new() -> Self {
        Self
    }
}

impl BranchRule for HighestImpact {
    fn choose(&mut self, node: &Subproblem<'_>, candidates: &[Candidate]) -> usize {
        let residual = node.residual;
        best(candidates, |&Candidate { column, value, .. }| {
            let square = |(row, &need): (usize, &f64)| {
                let gain = residual.gain(row, column);
                f64::from(u8::from(need > 0.0)) * gain * gain
            };
            let length: f64 = residual.need[..residual.rows].iter().enumerate().map(square).sum();
            // Where the LP left nothing fractional, the gains alone decide.
            length * (value * value * (1.0 - value)).max(f64::EPSILON)
        })
    }

    fn fork(&self) -> Option<Box<dyn BranchRule + Send>> {
        Some(Box::new(Self))
    }
}
