//! What row multipliers prove at a node.
//!
//! Take any weights `w >= 0`, and a selection in the node that meets every row. Its free sites have
//! gains, clipped to the needs, of at least the needs. So, with `worth = w . gains` for each site,
//! those free sites cost at least `w . needs + sum of (cost - worth)`. The least value of that sum
//! takes exactly the sites that are worth more than they cost, and each site that is decided the
//! other way adds `|cost - worth|` to it.
//!
//! A limit is such a row with its signs turned: its need and its gains count against the rest.
//!
//! This holds for any weights, so rounding the multipliers needs no error analysis.

use super::condition::NodeRow;
use super::node::Node;
use super::rows::Rows;
use super::step::{MAX_SLOTS, dyadic};

/// The room, and each weight times its need, are scaled to below `2^TOP`. There are fewer than
/// `2^14` rows, so a sum over the rows fits an `i128`.
const TOP: i32 = 110;
const _: () = assert!(crate::limits::MAX_PERIODS + MAX_SLOTS < 1 << 14);

/// A row that takes part in a bound.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Term {
    #[cfg_attr(not(feature = "io"), allow(dead_code))]
    pub(crate) row: usize,
    /// For a limit, how many more of its sites may be chosen.
    pub(crate) need: u64,
    pub(crate) is_limit: bool,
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
    /// For each term, the clipped gain of each free site in the node's order.
    gains: Vec<u64>,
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
                node.choose(node.free()[place]);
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
            let (need, places, is_limit) = if let Some(limit) = rows.limit(row) {
                let is_member = |site: &usize| u64::from(limit.sites.binary_search(site).is_ok());
                self.gains.extend(node.free().iter().map(is_member));
                let chosen: u64 = node.chosen().iter().map(is_member).sum();
                ((limit.most as u64).saturating_sub(chosen), 0, true)
            } else {
                let (condition, row) = rows.conditions.owner(row);
                let NodeRow { need, gains, places } = condition.row(row, node);
                self.gains.extend(node.free().iter().map(|&site| gains[site].min(need)));
                (need, places, false)
            };
            let exponent = exponent - places as i32;
            // Leaving a row out is always sound. One that stays has no gain above its need.
            match (u128::from(mantissa) * u128::from(need)).checked_ilog2() {
                Some(bit) => {
                    highest = highest.max(Some(bit as i32 + 1 + exponent));
                    self.terms.push(Term { row, need, is_limit, weight: 0, mantissa, exponent });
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
        for (index, &Term { need, weight, is_limit, .. }) in self.terms.iter().enumerate() {
            let weight = if is_limit { -(weight as i128) } else { weight as i128 };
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
