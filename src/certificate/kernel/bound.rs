//! What row multipliers prove at a node.
//!
//! Take any weights `w >= 0`, and a selection in the node that meets every row. Its free sites have
//! gains of at least the needs. So, with `worth = w . gains` for each site,
//! those free sites cost at least `w . needs + sum of (cost - worth)`. The least value of that sum
//! takes exactly the sites that are worth more than they cost, and each site that is decided the
//! other way adds `|cost - worth|` to it.
//!
//! This holds for gains and needs of either sign, and for any weights, so rounding the multipliers needs no error analysis.

use super::node::Node;
use super::slots::Rows;
use crate::certificate::step::{MAX_SLOTS, dyadic};

/// The room, and each weight times the largest number of its row, are scaled to below `2^TOP`. There are fewer than
/// `2^14` rows, so a sum over the rows fits an `i128`.
const TOP: i32 = 110;
const _: () = assert!(crate::limits::MAX_PERIODS + MAX_SLOTS < 1 << 14);

/// A row that takes part in a bound.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Term {
    #[cfg_attr(not(feature = "io"), allow(dead_code))]
    pub(crate) row: usize,
    need: i64,
    pub(crate) weight: u128,
    /// The multiplier of one unit of gain is `mantissa * 2^exponent`.
    mantissa: u64,
    exponent: i32,
}

/// The latest bound. One value serves every step, so that none allocates.
#[derive(Debug, Default)]
pub(crate) struct Bound {
    pub(crate) terms: Vec<Term>,
    /// Costs count `2^scale` times against the weights.
    pub(crate) scale: i32,
    /// For each term, the gain of each free site in the node's order.
    gains: Vec<i64>,
    /// Worth minus cost, for each free site in the node's order.
    surplus: Vec<i128>,
}

impl Bound {
    /// Narrows `node` to the selections whose free sites may cost `room` or less, and returns
    /// whether the bound leaves any. Rows must be distinct and in range.
    pub(super) fn narrow(
        &mut self,
        node: &mut Node<'_>,
        rows: &mut Rows<'_>,
        multipliers: &[(u32, u64)],
        room: u128,
    ) -> bool {
        // Fixing a site moves the last free one, so these loops run from the end.
        for place in (0..node.free().len()).rev() {
            let site = node.free()[place];
            if node.costs[site] > room {
                node.leave_out(site);
            }
        }
        self.set_weights(node, rows, multipliers, room);
        let slack = self.slack(node, room);
        if slack < 0 {
            return false;
        }
        for (place, &surplus) in self.surplus.iter().enumerate().rev() {
            if surplus > slack {
                node.infer(node.free()[place]);
            } else if -surplus > slack {
                node.leave_out(node.free()[place]);
            }
        }
        true
    }

    fn set_weights(
        &mut self,
        node: &Node<'_>,
        rows: &mut Rows<'_>,
        multipliers: &[(u32, u64)],
        room: u128,
    ) {
        let mut highest = room.checked_ilog2().map(|bit| bit as i32 + 1);
        self.terms.clear();
        self.gains.clear();
        for &(row, bits) in multipliers {
            let (row, (mantissa, exponent)) = (row as usize, dyadic(bits));
            let start = self.gains.len();
            let (need, places) = rows.write(row, node, &mut self.gains);
            let (exponent, sizes) = (exponent - places as i32, self.gains[start..].iter());
            let largest =
                sizes.fold(need.unsigned_abs(), |most, gain| most.max(gain.unsigned_abs()));
            match (u128::from(mantissa) * u128::from(largest)).checked_ilog2() {
                Some(bit) => {
                    highest = highest.max(Some(bit as i32 + 1 + exponent));
                    self.terms.push(Term { row, need, weight: 0, mantissa, exponent });
                }
                None => self.gains.truncate(start),
            }
        }
        self.scale = highest.map_or(0, |highest| TOP - highest);
        for term in &mut self.terms {
            term.weight = scaled(term.mantissa.into(), term.exponent + self.scale);
        }
    }

    /// The room minus the bound. Costs are rounded down, which only weakens the bound. So is the
    /// room, which changes nothing: an integer that passes it also passes the unrounded room.
    fn slack(&mut self, node: &Node<'_>, room: u128) -> i128 {
        let cost = |&site: &usize| -(scaled(node.costs[site], self.scale) as i128);
        self.surplus.clear();
        self.surplus.extend(node.free().iter().map(cost));
        let mut slack = scaled(room, self.scale) as i128;
        for (index, &Term { need, weight, .. }) in self.terms.iter().enumerate() {
            let weight = weight as i128;
            slack -= weight * i128::from(need);
            let gains = &self.gains[index * node.free().len()..];
            for (surplus, &gain) in self.surplus.iter_mut().zip(gains) {
                *surplus += weight * i128::from(gain);
            }
        }
        // A slack that saturates is above every surplus, and so proves nothing.
        self.surplus.iter().fold(slack, |slack, &surplus| slack.saturating_add(surplus.max(0)))
    }
}

/// `value * 2^exponent`, rounded down. It must fit.
fn scaled(value: u128, exponent: i32) -> u128 {
    let shift = exponent.unsigned_abs();
    if exponent < 0 { value.unbounded_shr(shift) } else { value.unbounded_shl(shift) }
}
