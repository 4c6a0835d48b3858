//! M of N on a table: a limit on the sum of the outages of the sites beside an anchor.
//!
//! A site's *rate* is `-ln(1 - p)`, which lies between `p` and `p / (1 - p)`. Moving rate from one site
//! to another with more keeps the chance that either is out, and lowers the chance that both are. So
//! take `n` sites whose outages, each cut down to `q`, add up to some limit or more. They are out no
//! less than `n` sites with that much rate packed into as few as can hold it: some with the outage `q`,
//! one with the rest, and the others never out. If those miss the row, so do the real ones.

use super::cuts::{Claim, Cuts};
use super::table::{ONE, Table, add_site};
use crate::certificate::kernel::exact::allowed_outage;
use crate::certificate::kernel::node::Node;
use crate::certificate::kernel::sparse::{SparseRow, rising};
use crate::certificate::step::{RATE_BITS, Reason};

const UNIT: u64 = 1 << RATE_BITS;

/// The row: `n` sites beside the anchor have a sum of at most `first + (n - fewest) * slope`. It holds
/// for the selections whose free sites cost at most `room`.
pub(in crate::certificate::kernel) fn derive(
    cuts: &mut Cuts<'_>,
    reason: &Reason,
    node: &Node<'_>,
    room: u128,
) -> Result<SparseRow, String> {
    let (problem, row, anchor) =
        (cuts.problem, reason.of as usize, rising(&reason.sites, node.costs.len())?);
    let table = (row < problem.rows()).then(|| Table::of(problem, row)).flatten();
    let table = table.filter(|table| table.periods.len() == 1 && table.link.capacities.is_none());
    let numbers: Vec<_> = reason.numbers.iter().map(|&number| u64::from(number)).collect();
    let (Some(table), &[fewest, q @ 1..UNIT, first, slope]) = (table, &numbers[..]) else {
        return Err("this period has no such cut".into());
    };
    let claim = Claim { row, reason, sites: node.possible() };
    if fewest > 0 {
        cuts.confirm_count(&table, &claim, &anchor, fewest as usize)?;
    }
    let is_other = |site: &usize| table.view.has(*site) && anchor.binary_search(site).is_err();
    let mut costs: Vec<_> =
        node.free().iter().copied().filter(is_other).map(|site| node.costs[site]).collect();
    costs.sort_unstable();
    let affordable = costs
        .into_iter()
        .scan(room, |left, cost| left.checked_sub(cost).map(|rest| *left = rest))
        .count();
    let in_all = problem.rules.max_sites.unwrap_or(usize::MAX).saturating_sub(node.chosen().len());
    let most = node.chosen().iter().filter(|site| is_other(site)).count() + affordable.min(in_all);

    let (link, allowed, mut cell) =
        (table.link, allowed_outage(problem, row), cuts.cell(&table, row, table.periods[0].0));
    let mut anchored = vec![ONE; link.levels.len()];
    anchor.iter().for_each(|&site| add_site(link, &mut anchored, cell(site).0, 1));
    let rate_of_q = (q * UNIT).div_ceil(UNIT - q);
    for count in fewest..=most as u64 {
        let limit = first + (count - fewest) * slope;
        if limit < count * q {
            let (mut at_most, mut left) = (anchored.clone(), limit);
            for _ in 0..count {
                let outage = if left >= rate_of_q { q } else { left * UNIT / (UNIT + left) };
                add_site(link, &mut at_most, outage << (63 - RATE_BITS), 1);
                left = left.saturating_sub(rate_of_q);
            }
            if !table.is_too_high(at_most.last().copied().into_iter(), &allowed) {
                return Err(format!(
                    "{count} more sites may meet the period beyond the cut's limit"
                ));
            }
        }
    }
    let gain = |site| {
        (site, slope as i64 - (cell(site).0.saturating_sub(1) >> (63 - RATE_BITS)).min(q) as i64)
    };
    let terms = claim.sites.iter().copied().filter(is_other).map(gain).collect();
    // A lower need only asks for less, and keeps within a row's range.
    let need = (i128::from(fewest) * i128::from(slope) - i128::from(first)).min(1 << 60);
    Ok(SparseRow { need, terms, places: q.max(slope).ilog2() })
}
