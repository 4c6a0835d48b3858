//! A covering program's rows: the chosen sites' gains add up to each demand.

use super::{NodeRow, Standing};
use crate::CoveringProgram;
use crate::certificate::kernel::exact::whole_multiple;
use crate::certificate::kernel::node::Node;
use crate::certificate::kernel::shares::{PLACES, Shares, WHOLE};
use crate::model::Fraction;

pub(super) struct Cover<'a> {
    program: &'a CoveringProgram,
    /// The rows that have been asked for.
    rows: Vec<Option<Shares>>,
}

impl<'a> Cover<'a> {
    pub(super) fn new(program: &'a CoveringProgram) -> Self {
        Self { program, rows: program.row_names().iter().map(|_| None).collect() }
    }
}

impl Standing for Cover<'_> {
    fn row(&mut self, row: usize, node: &Node<'_>) -> NodeRow<'_> {
        let shares = self.rows[row].get_or_insert_with(|| shares(self.program, row));
        NodeRow { need: shares.need(node.chosen()), gains: &shares.shares, places: PLACES }
    }
}

/// A share is the coefficient over the right-hand side, rounded up.
pub(super) fn shares(program: &CoveringProgram, row: usize) -> Shares {
    let (gains, demand) = program.row(row);
    let mut shares = vec![0; program.sites.len()];
    if demand.is_zero() {
        return Shares { demand: 0, shares };
    }
    let last_place = &Fraction::from(demand) / &Fraction::new(WHOLE, 1u32);
    let millionths = |value| whole_multiple(value, 1_000_000).map(u128::from);
    for (site, gain) in gains {
        shares[*site] = if gain >= demand {
            WHOLE
        } else if let Some((gain, demand)) = millionths(gain).zip(millionths(demand)) {
            (gain << PLACES).div_ceil(demand) as u64
        } else {
            let (share, whole) = (&Fraction::from(gain) / &last_place).floor();
            share as u64 + u64::from(!whole)
        };
    }
    Shares { demand: WHOLE, shares }
}
