//! A covering program's rows: the chosen sites' gains add up to each demand.

use super::share::{self, round_up};
use super::{Context, RowScale, Standing};
use crate::CoveringProgram;
use crate::model::Fraction;
use crate::residual::Residual;

pub(super) struct Cover<'a> {
    pub(super) program: &'a CoveringProgram,
}

impl Standing for Cover<'_> {
    fn load(&self, root: &mut Residual, scales: &mut [RowScale], context: &Context<'_>) -> bool {
        (0..scales.len()).all(|row| {
            let (gains, demand) = self.program.row(row);
            scales[row] = share::scale(demand.to_f64(), 0.0);
            if demand.is_zero() {
                return true;
            }
            root.need[row] = 1.0;
            let cells = root.row_mut(row);
            gains.iter().all(|(site, gain)| {
                let (share, work) = if gain.to_f64().is_normal() && demand.to_f64().is_normal() {
                    (gain.to_f64() / demand.to_f64(), 8)
                } else {
                    ((&Fraction::from(gain) / &Fraction::from(demand)).to_f64(), 2000)
                };
                cells[*site] = round_up(share);
                !context.meter.spend(work)
            })
        })
    }
}
