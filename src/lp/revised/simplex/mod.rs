//! The iterations of the revised dual simplex.
//!
//! Every tolerance here affects speed only: the search checks what comes out.

mod ratio;
mod update;

use std::hint::select_unpredictable;

use fearless_simd::prelude::*;

use super::{Basis, FIXED};
use crate::Subproblem;
use crate::lp::{LpSolution, LpStatus, most_pivots, patience, stopping_point};
use crate::residual::Residual;
use crate::vector::{Aligned, Block, LANES, add_rows, lanes, load, splat};
use ratio::Entering;

/// A basic variable this far outside its bounds is taken to be within them.
const PRIMAL_TOLERANCE: f64 = 1e-9;

/// The relative reduced cost of a basic column past which an inherited basis has drifted too far.
const DRIFT: f64 = 1e-7;

/// Buffers that last from one node to the next.
#[derive(Debug, Default)]
pub(super) struct Work {
    by_row: Aligned,
    by_column: Aligned,
    terms: Vec<(usize, f64)>,
    sorted: Vec<f64>,
    factors: Vec<Factors>,
}

/// What a pass over the inverse needs for one of its columns.
#[derive(Debug, Clone, Copy, Default)]
struct Factors {
    factor: f64,
    moved: f64,
    left: f64,
}

struct Simplex<'a, S> {
    simd: S,
    residual: &'a Residual,
    cells: &'a [Block],
    basis: &'a mut Basis,
    /// The needs, less the gains of the columns at their upper bound.
    left: &'a mut [Block],
    /// The upper bound of the variable in each row's place: infinite for a slack.
    upper: &'a mut [Block],
    /// The values of the basic variables.
    values: &'a mut [Block],
    /// Their steepest-edge weights.
    weights: &'a mut [Block],
    /// The entering column, in terms of the basis.
    entering: &'a mut [Block],
    reduced: &'a mut [Block],
    /// 1 for a column at its lower bound, -1 at its upper, and 0 if it is basic.
    side: &'a mut [Block],
    /// How fast each reduced cost falls as the multipliers move.
    rates: &'a mut [Block],
    ratios: &'a mut [Block],
    /// The tight rows with weights: their multipliers, or the direction in which those move.
    terms: &'a mut Vec<(usize, f64)>,
    sorted: &'a mut Vec<f64>,
    factors: &'a mut [Factors],
    objective: f64,
    bland: bool,
}

#[inline(always)]
pub(super) fn solve<S: Simd>(
    simd: S,
    node: &Subproblem<'_>,
    basis: &mut Basis,
    work: &mut Work,
    answer: &mut LpSolution,
) -> LpStatus {
    let residual = node.residual;
    let [left, upper, values, weights, entering] =
        divide(&mut work.by_row, residual.need.blocks().len());
    let [reduced, side, rates, ratios] = divide(&mut work.by_column, residual.blocks);
    let (cells, terms, sorted) = (residual.cells(), &mut work.terms, &mut work.sorted);
    work.factors.resize(residual.rows, Factors::default());
    #[rustfmt::skip]
    let mut simplex = Simplex {
        simd, residual, cells, basis, left, upper, values, weights, entering, reduced, side, rates,
        ratios, terms, sorted, factors: &mut work.factors, objective: 0.0, bland: false,
    };
    node.meter.spend((simplex.basis.tight.len() + 4) * residual.blocks + 1);
    while !simplex.start() {
        simplex.basis.tight.clear();
    }
    let status = simplex.iterate(node, answer);
    simplex.report(status, answer);
    status
}

#[inline(always)]
fn divide<const N: usize>(buffer: &mut Aligned, blocks: usize) -> [&mut [Block]; N] {
    let mut rest = buffer.fresh(N * blocks);
    std::array::from_fn(|_| rest.split_off_mut(..blocks).unwrap_or_default())
}

impl<S: Simd> Simplex<'_, S> {
    /// Fits the inherited basis to this node. Returns false if it is no use.
    #[inline(always)]
    fn start(&mut self) -> bool {
        let (simd, residual) = (self.simd, self.residual);
        if !residual.renewed.is_empty() {
            self.basis.grow(self.left.len());
        }
        self.basis.inverse.resize(self.basis.tight.len() * self.left.len());
        for (block, need) in residual.need.blocks().iter().enumerate() {
            (self.left[block], self.upper[block]) = (*need, [f64::INFINITY; LANES]);
        }
        self.terms.clear();
        self.objective = 0.0;
        for tight in &mut self.basis.tight {
            tight.column = residual.inherited(tight.column).unwrap_or(FIXED);
            self.upper.as_flattened_mut()[tight.row] = f64::from(u8::from(tight.column != FIXED));
            self.terms.push((tight.row * residual.stride(), -tight.multiplier));
            self.objective += tight.multiplier * residual.need[tight.row];
        }
        if residual.recounted && !self.terms.is_empty()
            || !residual.renewed.is_empty() && !self.basis.renew(residual)
        {
            return false;
        }
        for (reduced, costs) in self.reduced.iter_mut().zip(residual.costs()) {
            *reduced = *costs;
        }
        add_rows(simd, self.reduced, self.cells, self.terms);
        for (block, costs) in residual.costs().iter().enumerate() {
            let reduced = load(simd, &self.reduced[block]);
            // A basic column's reduced cost is zero but for rounding, and must not count as negative.
            let raised = reduced.simd_lt((load(simd, costs) + 1.0) * -DRIFT);
            let side = raised.select(splat(simd, -1.0), splat(simd, 1.0));
            (self.side[block], self.rates[block]) = (side.to_array(), [0.0; LANES]);
            for column in lanes(block, raised.to_bitmask() as u8) {
                self.objective += self.reduced[block][column % LANES];
                residual.add_column(column, -1.0, self.left.as_flattened_mut());
            }
        }
        let mut sound = true;
        for tight in self.basis.tight.iter().filter(|tight| tight.column != FIXED) {
            let reduced = self.reduced.as_flattened()[tight.column];
            sound &= reduced.abs() < DRIFT * (residual.cost_of(tight.column) + 1.0);
            self.side.as_flattened_mut()[tight.column] = 0.0;
        }
        sound
    }

    #[inline(always)]
    fn iterate(&mut self, node: &Subproblem<'_>, answer: &mut LpSolution) -> LpStatus {
        let (cutoff, mut stalled) = (stopping_point(node), 0);
        if self.objective > cutoff {
            return LpStatus::CutOff;
        }
        let mut leaving = self.survey::<false>(0, 0);
        for _ in 0..most_pivots(node) {
            let Some(row) = leaving else { return LpStatus::Optimal };
            let value = self.values.as_flattened()[row];
            let to_upper = value > 0.0;
            let slope =
                select_unpredictable(to_upper, value - self.upper.as_flattened()[row], -value);
            let place = self.aim(row, to_upper);

            let before = self.objective;
            let (entering, step) = self.ratio_test(slope, cutoff);
            for (tight, term) in self.basis.tight.iter_mut().zip(&*self.terms) {
                tight.multiplier = (tight.multiplier + step * term.1).max(0.0);
            }
            answer.add_iterations(1);
            let work = (self.terms.len() + 6) * (self.residual.blocks + 2 * self.left.len()) + 30;
            let interrupted = node.meter.spend(work);
            let home = match entering {
                Entering::None => return LpStatus::CutOff,
                _ if interrupted => break,
                Entering::Column(column) => self.enter_column(column, place, to_upper),
                Entering::Slack(slack) => self.enter_slack(slack, place, to_upper),
            };
            for (reduced, rates) in self.reduced.iter_mut().zip(&mut *self.rates) {
                *reduced = load(self.simd, rates).mul_add(-step, *reduced).to_array();
                *rates = [0.0; LANES];
            }
            stalled = if self.objective > before * (1.0 + f64::EPSILON) { 0 } else { stalled + 1 };
            self.bland = stalled > patience(node);
            leaving = self.survey::<true>(row, home);
        }
        LpStatus::Unfinished
    }

    #[inline(always)]
    fn report(&self, status: LpStatus, answer: &mut LpSolution) {
        let multipliers = &mut *answer.multipliers;
        for tight in &self.basis.tight {
            multipliers[tight.row] = tight.multiplier;
        }
        if status == LpStatus::Optimal {
            for (values, side) in answer.values.blocks_mut().iter_mut().zip(&*self.side) {
                *values = (-load(self.simd, side)).max(0.0).to_array();
            }
            for tight in self.basis.tight.iter().filter(|tight| tight.column != FIXED) {
                answer.values[tight.column] = self.values.as_flattened()[tight.row].clamp(0.0, 1.0);
                answer.add_edge_weight(tight.column, self.weights.as_flattened()[tight.row]);
            }
        }
    }
}
