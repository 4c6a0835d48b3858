//! A table's target: the product of the chosen sites' outages is allowed.

use super::{NodeRow, Standing};
use crate::certificate::kernel::exact::allowed_outage;
use crate::certificate::kernel::logarithm::{WIDTH, negative_logs};
use crate::certificate::kernel::node::Node;
use crate::certificate::kernel::shares::{PLACES, Shares, WHOLE};
use crate::{Decimal, OutageTable, Problem};

/// How many logarithms are taken at a time.
const BATCH: usize = 4;

pub(super) struct Product<'a> {
    problem: &'a Problem,
    table: &'a OutageTable,
    /// The rows that have been asked for.
    rows: Vec<Option<Shares>>,
}

impl<'a> Product<'a> {
    pub(super) fn new(problem: &'a Problem, table: &'a OutageTable) -> Self {
        let rows = problem.goals.iter().map(|_| None).collect();
        Self { problem, table, rows }
    }

    fn outage(&self, site: usize, row: usize) -> Decimal {
        self.problem.outage_in_row(self.table, site, row)
    }

    /// A share is `log p / log allowed`, with the first rounded up and the second down.
    fn shares(&self, row: usize) -> Shares {
        let (sites, allowed) = (self.table.site_names().len(), allowed_outage(self.problem, row));
        if allowed == Decimal::ONE {
            return Shares { demand: 0, shares: vec![0; sites] };
        }
        let mut shares = vec![0; sites];
        let demand = (!allowed.is_zero()).then(|| negative_logs([&allowed])[0]);
        let mut partial = Vec::with_capacity(sites);
        for (site, share) in shares.iter_mut().enumerate() {
            match self.outage(site, row) {
                p if p.is_zero() => *share = WHOLE,
                p if p != Decimal::ONE => partial.push((site, p)),
                _ => {}
            }
        }
        if let Some(demand) = demand {
            for batch in partial.chunks(BATCH) {
                let outages = std::array::from_fn(|at| &batch[at.min(batch.len() - 1)].1);
                for ((site, _), log) in batch.iter().zip(negative_logs::<BATCH>(outages)) {
                    shares[*site] = ratio_above(log + WIDTH, demand);
                }
            }
        }
        Shares { demand: WHOLE, shares }
    }
}

impl Standing for Product<'_> {
    fn row(&mut self, row: usize, node: &Node<'_>) -> NodeRow<'_> {
        let shares = self.rows[row].take().unwrap_or_else(|| self.shares(row));
        let shares = self.rows[row].insert(shares);
        NodeRow { need: shares.need(node.chosen()), gains: &shares.shares, places: PLACES }
    }
}

/// `gain / demand` as a share, rounded up.
pub(super) fn ratio_above(gain: u128, demand: u128) -> u64 {
    match gain.checked_mul(WHOLE.into()) {
        Some(scaled) if gain < demand => scaled.div_ceil(demand) as u64,
        _ => WHOLE,
    }
}
