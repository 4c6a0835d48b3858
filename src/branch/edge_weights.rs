//! Steepest-edge weights for an LP that gave none. It uses the public interface alone.

use nalgebra::DMatrix;

use crate::Subproblem;
use crate::branch::Candidate;

/// Each candidate's column with the squared length of its row of the basis inverse. The basis is
/// taken to be the candidates in the rows with a multiplier; if it is singular there are no weights.
pub(super) fn edge_weights(node: &Subproblem<'_>, candidates: &[Candidate]) -> Vec<(usize, f64)> {
    let rows: Vec<_> = (0..node.rows()).filter(|&row| node.multiplier(row) > 0.0).collect();
    let cuts: Vec<_> = (0..node.cuts()).filter(|&cut| node.limit_multiplier(cut) > 0.0).collect();
    if rows.len() + cuts.len() < candidates.len() {
        return Vec::new();
    }
    let basis = DMatrix::from_fn(rows.len() + cuts.len(), candidates.len(), |at, index| {
        let column = candidates[index].column();
        match rows.get(at) {
            Some(&row) => node.gain(row, column),
            None => node.cut_gain(cuts[at - rows.len()], column),
        }
    });
    // With B the basis, the weights are the diagonal of the inverse of B'B.
    let Some(factors) = basis.tr_mul(&basis).cholesky() else { return Vec::new() };
    let columns = candidates.iter().map(Candidate::column);
    columns.zip(factors.inverse().diagonal().iter().copied()).collect()
}
