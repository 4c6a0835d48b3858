//! Tries every way to add a few sites to a node of a record.
//!
//! One period, the one with the greatest need, sifts the ways. The few that meet it are then
//! tested in every period.

use std::cmp::Reverse;

use fearless_simd::dispatch;

use super::remaining::Remaining;
use crate::certificate::kernel::exact::first_bits;
use crate::certificate::kernel::node::Node;
use crate::certificate::step::MAX_ENUMERATED;

/// Candidates counted together: one vector register on the widest processors.
const LANES: usize = 8;

struct Enumeration<'a, 'r> {
    samples: &'a mut Remaining<'r>,
    node: &'a Node<'a>,
    /// The free sites that the room can pay for, from the least gain to the greatest.
    candidates: Vec<usize>,
    /// For each `LANES` candidates, their words over the sifting period's blocked samples.
    groups: Vec<[u64; LANES]>,
    allowed: u64,
    added: Vec<usize>,
}

/// Confirms that no free sites of cost `room` or less make the node's chosen sites feasible.
pub(super) fn refute(
    samples: &mut Remaining<'_>,
    node: &Node<'_>,
    room: u128,
) -> Result<(), String> {
    let (chosen, mut candidates) = (node.chosen(), node.free().to_vec());
    candidates.retain(|&site| node.costs[site] <= room);
    candidates.sort_unstable_by_key(|&site| node.costs[site]);
    let pay =
        |left: &mut u128, &site: &usize| left.checked_sub(node.costs[site]).map(|l| *left = l);
    let most = candidates.iter().scan(room, pay).count();
    if most > MAX_ENUMERATED {
        return Err(format!("there is room for {most} more sites, too many to enumerate"));
    }

    let period = (0..samples.periods()).max_by_key(|&t| samples.blocked(t, chosen).need());
    let period = period.unwrap_or(0);
    let gains = samples.gains(period, chosen);
    candidates.sort_unstable_by_key(|&site| (gains[site], Reverse(site)));
    let (level, blocked) = (samples.level, samples.blocked(period, chosen));
    let packed = dispatch!(level, _ => blocked.packed());
    let mut groups = Vec::new();
    for group in candidates.chunks(LANES) {
        let lanes = |words: &[u64]| std::array::from_fn(|i| group.get(i).map_or(!0, |&k| words[k]));
        groups.extend(packed.chunks_exact(node.costs.len()).map(lanes));
    }

    let (count, allowed, all) = (blocked.count, blocked.allowed, candidates.len());
    let mask: Vec<_> = first_bits(count).collect();
    let mut enumeration =
        Enumeration { samples, node, candidates, groups, allowed, added: Vec::new() };
    if count <= allowed || (most > 0 && enumeration.completes(&mask, all, most, room)) {
        return Err("a selection below the claimed bound meets every period".into());
    }
    Ok(())
}

impl Enumeration<'_, '_> {
    /// Whether adding 1 to `most` of the first `among` candidates, at a cost of `room` or less,
    /// meets every period. `mask` marks the samples that are still blocked.
    ///
    /// It calls itself at most `MAX_ENUMERATED` deep.
    fn completes(&mut self, mask: &[u64], among: usize, most: usize, room: u128) -> bool {
        dispatch!(self.samples.level, _ => self.try_each(mask, among, most, room))
    }

    #[inline(always)]
    fn try_each(&mut self, mask: &[u64], among: usize, most: usize, room: u128) -> bool {
        let count: u64 = mask.iter().map(|word| u64::from(word.count_ones())).sum();
        let mut narrowed = mask.to_vec();
        // The greatest gain among the candidates so far. No later choice can raise a site's gain.
        let mut best = 0;
        for group in 0..among.div_ceil(LANES) {
            let remaining = self.remaining(group, mask);
            for (lane, &left) in remaining.iter().enumerate().take(among - group * LANES) {
                let (place, reach) = (group * LANES + lane, best * (most as u64 - 1));
                best = best.max(count - left);
                let site = self.candidates[place];
                let Some(room) = room.checked_sub(self.node.costs[site]) else { continue };
                if left > self.allowed + reach {
                    continue;
                }
                self.added.push(site);
                if left <= self.allowed && self.meets_all() {
                    return true;
                }
                if most > 1 {
                    let words = &self.groups[group * mask.len()..];
                    for ((narrowed, mask), words) in narrowed.iter_mut().zip(mask).zip(words) {
                        *narrowed = mask & words[lane];
                    }
                    let hopeless = most == 2 && !self.any_meets(&narrowed, place);
                    if !hopeless && self.completes(&narrowed, place, most - 1, room) {
                        return true;
                    }
                }
                self.added.pop();
            }
        }
        false
    }

    /// How many of the samples in `mask` each candidate of a group leaves blocked.
    #[inline(always)]
    fn remaining(&self, group: usize, mask: &[u64]) -> [u64; LANES] {
        let mut counts = [0; LANES];
        for (mask, words) in mask.iter().zip(&self.groups[group * mask.len()..]) {
            for (count, word) in counts.iter_mut().zip(words) {
                *count += u64::from((mask & word).count_ones());
            }
        }
        counts
    }

    /// False only if none of the first `among` candidates alone meets the sifting period.
    #[inline(always)]
    fn any_meets(&self, mask: &[u64], among: usize) -> bool {
        let mut least = [u64::MAX; LANES];
        for group in 0..among.div_ceil(LANES) {
            for (least, left) in least.iter_mut().zip(self.remaining(group, mask)) {
                *least = left.min(*least);
            }
        }
        least.iter().any(|&left| left <= self.allowed)
    }

    #[inline(always)]
    fn meets_all(&mut self) -> bool {
        let chosen = self.node.chosen();
        (0..self.samples.periods())
            .all(|t| self.samples.blocked(t, chosen).is_met_with(&self.added))
    }
}
