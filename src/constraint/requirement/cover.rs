//! A covering program's rows: the chosen sites' gains add up to each demand.

use super::kind::{Condition, Context, RowScale, Target};
use super::share::{self, round_up};
use crate::model::Fraction;
use crate::residual::Residual;
use crate::{CoveringProgram, Decimal};

pub(super) struct Cover<'a> {
    pub(super) program: &'a CoveringProgram,
}

impl Cover<'_> {
    fn gain(&self, row: usize, site: usize) -> Option<&Decimal> {
        let gains = self.program.row(row).0;
        gains.binary_search_by_key(&site, |entry| entry.0).ok().map(|found| &gains[found].1)
    }
}

impl Target for Cover<'_> {
    fn assess(&self, selection: &[usize], row: usize) -> (f64, bool) {
        let (gains, demand) = self.program.row(row);
        let terms = || {
            gains
                .iter()
                .filter(|entry| selection.binary_search(&entry.0).is_ok())
                .map(|entry| &entry.1)
        };
        let is_whole = |value: &Decimal| value.short().is_some_and(|v| v == f64::from(v as u32));
        let (sum, whole) = terms().fold((0.0, is_whole(demand)), |(sum, whole), gain| {
            (sum + gain.to_f64(), whole && is_whole(gain))
        });
        // Small whole numbers add exactly. Otherwise each term and each sum is rounded once.
        let error =
            (gains.len() + 2) as f64 * 2.0 * (f64::EPSILON * demand.to_f64() + f64::MIN_POSITIVE);
        if whole || (sum - demand.to_f64()).abs() > error {
            return (sum, sum >= demand.to_f64());
        }
        let exact: Decimal = terms().sum();
        (exact.to_f64(), exact >= *demand)
    }

    fn exact_outage(&self, _: &[usize], _: usize) -> Option<Fraction> {
        None
    }
}

impl Condition for Cover<'_> {
    fn may_replace(&self, better: usize, worse: usize) -> bool {
        (0..self.rows()).all(|row| self.gain(row, better) >= self.gain(row, worse))
    }

    fn rows(&self) -> usize {
        self.program.row_names().len()
    }

    fn load(
        &self,
        root: &mut Residual,
        _: usize,
        scales: &mut [RowScale],
        context: &Context<'_>,
    ) -> bool {
        (0..self.rows()).all(|row| {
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
