//! Rules out ways to add a few sites by their [`Savings`] alone.
//!
//! It is a depth-first search. A site's *worth* is its gain for each unit of cost, and a *lead* is a
//! site that can be the worthiest of a completion. Each lead is tried, and then left out. Everything
//! is rounded towards a completion, so none is missed.

use std::mem::take;

use fearless_simd::{Level, dispatch};

use super::savings::{BLOCK, Block, Savings, Shortfall};
use crate::certificate::step::MAX_ENUMERATED_PASSES as MOST_SITES;
use crate::work::Meter;

/// Costs are shares of the first room, which is taken as this much. That covers the rounding of
/// every cost, and of the few operations in a bound.
const ROOM: f32 = 1.0 + 1e-5;

/// No share is taken as less, so that gains can be divided by it.
const LEAST_COST: f32 = 1e-9;

/// A free site's *place* is its position in the list that the screen was given.
#[derive(Debug, Default)]
pub(super) struct Screen {
    shared: Shared,
    frames: [Frame; MOST_SITES + 1],
}

#[derive(Debug, Default)]
struct Shared {
    savings: Vec<Savings>,
    costs: Vec<Block<f32>>,
    /// One over each cost.
    cheapness: Vec<Block<f32>>,
    /// The gains and the ranking for the need that was looked at last.
    gains: Vec<Block>,
    ranked: Vec<Ranked>,
    work: usize,
}

/// The state after some sites have been added.
#[derive(Debug, Default)]
struct Frame {
    room: f32,
    /// One for each of the savings.
    shortfalls: Vec<Shortfall>,
    /// All ones for each site that may still be added, and otherwise zero.
    open: Vec<Block>,
    /// The number of the savings with the fewest leads, and how many; `None` if nothing is needed.
    tightest: Option<(usize, usize)>,
    /// Their ranking, with the worthiest site last.
    ranked: Vec<Ranked>,
}

/// A site that gains at least its cost's share of the need, as the worthiest of a completion does.
#[derive(Debug, Clone, Copy)]
struct Ranked {
    worth: f32,
    place: u32,
    is_lead: bool,
}

/// The best that the open sites offer.
struct Best {
    gain: f32,
    worth: f32,
    /// One over the least cost of a site that gains anything.
    cheapness: f32,
}

impl Best {
    /// The most that sites can gain within a room.
    #[inline(always)]
    fn within(&self, room: f32) -> f32 {
        ((room * self.cheapness).floor() * self.gain).min(room * self.worth)
    }
}

impl Screen {
    /// Starts anew, with the costs of the free sites. The room pays for each, and for at most
    /// [`MOST_SITES`] together.
    pub(super) fn reset(&mut self, costs: impl ExactSizeIterator<Item = f64>, room: f64) {
        let (shared, frame) = (&mut self.shared, &mut self.frames[0]);
        let (count, blocks) = (costs.len(), costs.len().div_ceil(BLOCK));
        shared.savings.clear();
        shared.costs.resize(blocks, [1.0; BLOCK]);
        for (share, cost) in shared.costs.as_flattened_mut().iter_mut().zip(costs) {
            *share = ((cost / room.max(1.0)) as f32).max(LEAST_COST);
        }
        shared.cheapness.clear();
        shared.cheapness.extend(shared.costs.iter().map(|costs| costs.map(f32::recip)));
        shared.gains.resize(blocks, [0; BLOCK]);
        frame.open.clear();
        frame.open.resize(blocks, [0; BLOCK]);
        frame.open.as_flattened_mut()[..count].fill(u16::MAX);
        (frame.room, frame.tightest) = (ROOM, None);
    }

    /// How many savings it has.
    pub(super) fn len(&self) -> usize {
        self.shared.savings.len()
    }

    /// Takes one more need into account. False if that leaves no completion.
    pub(super) fn add(&mut self, level: Level, savings: Savings) -> bool {
        let number = self.len();
        for frame in &mut self.frames {
            frame.shortfalls.resize_with(frame.shortfalls.len().max(number + 1), Default::default);
        }
        self.frames[0].shortfalls[number].clone_from(&savings.at_first);
        self.shared.savings.push(savings);
        dispatch!(level, _ => self.frames[0].narrow(&mut self.shared, number))
    }

    /// The place of the next site with which a completion may exist. It is then left out, as are
    /// those before it with which none does. `None` also if interrupted.
    pub(super) fn next_lead(&mut self, level: Level, meter: &Meter) -> Option<usize> {
        self.completable_lead(0, level, meter)
    }

    /// The places of the sites that are not left out.
    pub(super) fn open(&self) -> impl Iterator<Item = usize> {
        let open = self.frames[0].open.as_flattened();
        (0..open.len()).filter(|&place| open[place] != 0)
    }

    fn completable_lead(&mut self, depth: usize, level: Level, meter: &Meter) -> Option<usize> {
        while let Some(Ranked { place, is_lead, .. }) = self.frames[depth].ranked.pop() {
            let place = place as usize;
            let Ok([frame, next]) = self.frames.get_disjoint_mut([depth, depth + 1]) else {
                return Some(place);
            };
            if take(&mut frame.open.as_flattened_mut()[place]) == 0 || !is_lead {
                continue;
            } else if meter.spend(take(&mut self.shared.work)) {
                return None;
            }
            if dispatch!(level, _ => next.follow(frame, place, &mut self.shared))
                && (next.tightest.is_none()
                    || self.completable_lead(depth + 1, level, meter).is_some())
            {
                return Some(place);
            }
        }
        None
    }
}

impl Frame {
    /// Becomes the state after one more site. False if that has no completion.
    #[inline(always)]
    fn follow(&mut self, before: &Self, place: usize, shared: &mut Shared) -> bool {
        let room = before.room - shared.costs.as_flattened()[place];
        (self.room, self.tightest) = (room, None);
        self.open.resize(before.open.len(), [0; BLOCK]);
        for ((open, before), costs) in self.open.iter_mut().zip(&before.open).zip(&shared.costs) {
            for lane in 0..BLOCK {
                open[lane] = if costs[lane] <= room { before[lane] } else { 0 };
            }
        }
        let first = before.tightest.map_or(0, |(number, _)| number);
        for number in (first..shared.savings.len()).chain(0..first) {
            let after = &mut self.shortfalls[number];
            shared.savings[number].subtract(place, &before.shortfalls[number], after);
            // A single lead is tried as quickly as another need is looked at.
            let is_worth_it = after.need > 0 && self.tightest.is_none_or(|(_, leads)| leads > 1);
            if is_worth_it && !self.narrow(shared, number) {
                return false;
            }
        }
        true
    }

    /// Leaves out the sites that miss one need even with the best others, and takes its ranking if
    /// that has the fewest leads. False if it has none.
    #[inline(always)]
    fn narrow(&mut self, shared: &mut Shared, number: usize) -> bool {
        let need = f32::from(self.shortfalls[number].need);
        let best = self.write_gains(shared, number);
        if best.within(self.room) < need {
            return false;
        }
        let unranked_gain = self.rank(shared, need, &best);
        let leads = mark_leads(shared, self.room, need, best.cheapness, unranked_gain);
        if self.tightest.is_none_or(|(_, fewest)| leads < fewest) {
            self.tightest = Some((number, leads));
            std::mem::swap(&mut self.ranked, &mut shared.ranked);
        }
        leads > 0
    }

    #[inline(always)]
    fn write_gains(&self, shared: &mut Shared, number: usize) -> Best {
        let shortfall = &self.shortfalls[number];
        shared.work += 100 + 8 * shortfall.len() * self.open.len();
        // Floats that are not negative are in the order of their bits, which vector code compares.
        let (mut gain, mut worth, mut most_cheapness) = (0, 0, 0);
        for (block, gains) in shared.gains.iter_mut().enumerate() {
            *gains = shared.savings[number].gains(block, shortfall);
            let (open, cheapness) = (&self.open[block], &shared.cheapness[block]);
            for lane in 0..BLOCK {
                gains[lane] = gains[lane].min(shortfall.need) & open[lane];
                gain = gains[lane].max(gain);
                worth = (f32::from(gains[lane]) * cheapness[lane]).to_bits().max(worth);
                let own = if gains[lane] > 0 { cheapness[lane].to_bits() } else { 0 };
                most_cheapness = own.max(most_cheapness);
            }
        }
        let (worth, cheapness) = (f32::from_bits(worth), f32::from_bits(most_cheapness));
        Best { gain: gain.into(), worth, cheapness }
    }

    /// Leaves sites out, and writes the ranking. Returns the highest gain of the open sites that are
    /// not in it.
    #[inline(always)]
    fn rank(&mut self, shared: &mut Shared, need: f32, best: &Best) -> f32 {
        let (room, least_worth, mut unranked_gain) = (self.room, need / self.room, 0);
        shared.ranked.clear();
        for (block, (gains, open)) in shared.gains.iter().zip(&mut self.open).enumerate() {
            let (costs, cheapness) = (&shared.costs[block], &shared.cheapness[block]);
            let mut ranked = 0u64;
            for lane in 0..BLOCK {
                let gain = f32::from(gains[lane]);
                let stays = gain + best.within(room - costs[lane]) >= need;
                let is_worthy = gain * cheapness[lane] >= least_worth;
                open[lane] = if stays { open[lane] } else { 0 };
                ranked |= u64::from(stays & is_worthy) << lane;
                unranked_gain = unranked_gain.max(if stays & !is_worthy { gains[lane] } else { 0 });
            }
            while ranked != 0 {
                let lane = ranked.trailing_zeros() as usize;
                let (worth, place) =
                    (f32::from(gains[lane]) * cheapness[lane], block * BLOCK + lane);
                shared.ranked.push(Ranked { worth, place: place as u32, is_lead: false });
                ranked &= ranked - 1;
            }
        }
        shared.ranked.sort_unstable_by_key(|site| site.worth.to_bits());
        unranked_gain.into()
    }
}

/// A lead meets the need with less worthy sites: both with as many of the highest gains as fit in
/// the room, and with the room spent on the worthiest. Returns how many there are.
#[inline(always)]
fn mark_leads(
    shared: &mut Shared,
    room: f32,
    need: f32,
    cheapness: f32,
    unranked_gain: f32,
) -> usize {
    let (costs, gains) = (shared.costs.as_flattened(), shared.gains.as_flattened());
    let fills_the_need = |ranked: &[Ranked]| {
        let (mut left, mut sum) = (room, 0.0);
        for site in ranked.iter().rev() {
            let spent = costs[site.place as usize].min(left);
            (left, sum) = (left - spent, sum + site.worth * spent);
            if left <= 0.0 {
                break;
            }
        }
        sum + left * (need / room) >= need
    };
    let (mut highest, mut leads, mut fills) = ([unranked_gain; MOST_SITES], 0, false);
    for index in 0..shared.ranked.len() {
        let place = shared.ranked[index].place as usize;
        let (mut gain, others) = (f32::from(gains[place]), (room - costs[place]) * cheapness);
        if gain + highest.iter().take(others as usize).sum::<f32>() >= need {
            fills = fills || fills_the_need(&shared.ranked[..=index]);
            shared.ranked[index].is_lead = fills;
            leads += usize::from(fills);
        }
        for higher in &mut highest {
            (*higher, gain) = if gain > *higher { (gain, *higher) } else { (*higher, gain) };
        }
    }
    leads
}
