//! A point of a node's LP, and the rows that cut it off.

use crate::certificate::step::Reason;
use crate::model::{EXACT_BITS, Row};

/// A point of a node's LP. A free site's *place* is its position in `free`.
pub(crate) struct Point<'a> {
    pub(crate) chosen: &'a [usize],
    pub(crate) free: &'a [usize],
    /// The value of each free site.
    pub(crate) values: &'a [f64],
    /// The reduced cost of each: the lower, the sooner the LP would turn to it.
    pub(crate) reduced: &'a [f64],
    /// What each standing row still needs.
    pub(crate) needs: &'a [f64],
    /// Free sites that cost more than this in all cannot improve on the incumbent.
    pub(crate) room: u128,
}

/// A lazy row that every feasible selection of a node meets: the gains of its free sites add up to
/// the need or more.
#[derive(Debug)]
pub(crate) struct Cut {
    /// From this the checker derives the same row, or a stronger one.
    pub(crate) reason: Reason,
    pub(crate) need: f64,
    /// One for each place, none above 2 in size. They lie on a grid, so that their sums are exact.
    pub(crate) gains: Vec<f64>,
}

impl Cut {
    /// How far a point falls short of it.
    pub(crate) fn lack(&self, point: &Point<'_>) -> f64 {
        self.need - self.gains.iter().zip(point.values).map(|(gain, x)| gain * x).sum::<f64>()
    }
}

impl Point<'_> {
    /// A count that is passed by less than this is not worth a row.
    pub(super) const SLIGHT: f64 = 0.01;

    /// The places with a value above zero.
    pub(super) fn support(&self) -> impl Iterator<Item = usize> {
        (0..self.free.len()).filter(|&place| self.values[place] > 1e-6)
    }

    /// The chosen sites and those with a value above zero, each with its value.
    pub(super) fn used(&self) -> Vec<(usize, f64)> {
        let chosen = self.chosen.iter().map(|&site| (site, 1.0));
        chosen.chain(self.support().map(|place| (self.free[place], self.values[place]))).collect()
    }

    pub(crate) fn is_integral(&self) -> bool {
        self.support().all(|place| self.values[place] > 1.0 - 1e-6)
    }

    /// An exact row as a cut at this node.
    pub(super) fn cut(&self, row: &Row, reason: Reason) -> Cut {
        let scaled = Scaled::new(row);
        let need = scaled.need() - self.chosen.iter().map(|&site| scaled.gain(site)).sum::<f64>();
        Cut { reason, need, gains: self.free.iter().map(|&site| scaled.gain(site)).collect() }
    }
}

/// An exact row as an LP holds it. Long numbers lose their last bits, in the direction that relaxes
/// the row, and all are divided by a power of two that brings the largest gain near 1.
pub(super) struct Scaled<'a> {
    row: &'a Row,
    dropped_bits: u32,
    factor: f64,
}

impl<'a> Scaled<'a> {
    pub(super) fn new(row: &'a Row) -> Self {
        let dropped_bits = (u128::BITS - row.size().leading_zeros()).saturating_sub(EXACT_BITS);
        let factor = 0.5f64.powi((row.largest().ilog2() - dropped_bits) as i32);
        Self { row, dropped_bits, factor }
    }

    pub(super) fn need(&self) -> f64 {
        (self.row.least() >> self.dropped_bits) as i64 as f64 * self.factor
    }

    pub(super) fn gain(&self, site: usize) -> f64 {
        let rounded_up = -(-self.row.coefficient(site) >> self.dropped_bits);
        rounded_up as i64 as f64 * self.factor
    }
}
