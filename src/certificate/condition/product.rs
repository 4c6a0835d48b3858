//! A table's target: the product of the chosen sites' outages is allowed.

use std::collections::HashMap;

use super::kind::{Covering, NodeRow};
use crate::certificate::exact::allowed_outage;
use crate::certificate::logarithm::{WIDTH, negative_log};
use crate::certificate::node::Node;
use crate::certificate::shares::{PLACES, Row, WHOLE};
use crate::model::Fraction;
use crate::{Decimal, OutageTable, Problem};

/// Logarithms kept for reuse. Measured tables have few digits, and so few distinct values.
const REMEMBERED: usize = 1 << 17;

pub(super) struct Product<'a> {
    problem: &'a Problem,
    table: &'a OutageTable,
    /// The rows that have been asked for.
    rows: Vec<Option<Row>>,
    logarithms: HashMap<Decimal, u128>,
}

impl<'a> Product<'a> {
    pub(super) fn new(problem: &'a Problem, table: &'a OutageTable) -> Self {
        let rows = problem.goals.iter().map(|_| None).collect();
        Self { problem, table, rows, logarithms: HashMap::new() }
    }

    fn outage(&self, site: usize, row: usize) -> Decimal {
        self.problem.outage_in_row(self.table, site, row)
    }

    /// A share is `log p / log allowed`, with the first rounded up and the second down.
    fn shares(&mut self, row: usize) -> Row {
        let (sites, allowed) = (self.table.site_names().len(), allowed_outage(self.problem, row));
        if allowed == Decimal::ONE {
            return Row { demand: 0, shares: vec![0; sites] };
        }
        let demand = (!allowed.is_zero()).then(|| negative_log(&allowed));
        let share = |site| match (self.outage(site, row), demand) {
            (p, _) if p.is_zero() => WHOLE,
            (p, Some(demand)) if p != Decimal::ONE => ratio_above(self.log_above(p), demand),
            _ => 0,
        };
        Row { demand: WHOLE, shares: (0..sites).map(share).collect() }
    }

    fn log_above(&mut self, p: Decimal) -> u128 {
        if self.logarithms.len() == REMEMBERED {
            self.logarithms.clear();
        }
        *self.logarithms.entry(p).or_insert_with_key(negative_log) + WIDTH
    }
}

impl Covering for Product<'_> {
    fn rows(&self) -> usize {
        self.rows.len()
    }

    fn meets(&self, sites: &[usize], row: usize) -> bool {
        let allowed = allowed_outage(self.problem, row);
        let outages = || sites.iter().map(|&site| self.outage(site, row));
        if allowed.is_zero() {
            return outages().any(|outage| outage.is_zero());
        }
        // Long products are slow, and the first few sites may well be enough.
        let meet = |count| Fraction::product(outages().take(count)) <= Fraction::from(&allowed);
        [64, 4096].into_iter().any(|few| few < sites.len() && meet(few)) || meet(sites.len())
    }

    fn may_replace(&self, better: usize, worse: usize) -> bool {
        (0..self.rows()).all(|row| self.outage(better, row) <= self.outage(worse, row))
    }

    fn row(&mut self, row: usize, node: &Node<'_>) -> NodeRow<'_> {
        let shares = self.rows[row].take().unwrap_or_else(|| self.shares(row));
        let shares = self.rows[row].insert(shares);
        NodeRow { need: shares.need(node.chosen()), gains: &shares.shares, places: PLACES }
    }
}

fn ratio_above(gain: u128, demand: u128) -> u64 {
    match gain.checked_mul(WHOLE.into()) {
        Some(scaled) if gain < demand => scaled.div_ceil(demand) as u64,
        _ => WHOLE,
    }
}
