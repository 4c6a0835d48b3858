//! A local search for a selection within a budget.
//!
//! It anneals over selections that fit the budget and miss the targets. A move takes out a few sites
//! and refills the room greedily. The last sites are also tried in every way, by the tree search.

use std::ops::ControlFlow::{self, Break, Continue};

use fearless_simd::dispatch;
use fearless_simd::prelude::*;

use super::bits::{self, Bits, Gains, WIDTH};
use super::instance::Instance;
use super::matrix::Hardest;
use super::task::{Halt, Limits, Task};
use super::walk::Buffers;

/// The most sites that a move takes out, unless the budget calls for more.
const MAX_REMOVALS: f32 = 4.0;

/// A move that misses by this share more is taken about one time in three.
const TEMPERATURE: f32 = 0.3;

/// A site's gain for its cost is raised by up to this share, at random.
const NOISE: f32 = 0.5;

#[derive(Debug)]
pub(super) struct Annealer {
    /// The fixed sites come first.
    current: Vec<u32>,
    /// How badly they miss.
    miss: f32,
    random: u64,
    work: usize,
    hardest: Hardest,
    /// The hardest samples of all rows that are not met.
    pool: Vec<[u32; bits::BATCH]>,
    gains: Gains,
}

impl Annealer {
    pub(super) fn new(instance: &Instance) -> Self {
        let (hardest, pool, gains) = Default::default();
        Self {
            current: instance.fixed.clone(),
            miss: f32::INFINITY,
            random: 0,
            work: 0,
            hardest,
            pool,
            gains,
        }
    }

    /// Goes on from this selection.
    pub(super) fn restart(&mut self, instance: &Instance, places: &[u32]) {
        self.current.clone_from(&instance.fixed);
        self.current
            .extend(places.iter().filter(|&&place| bits::contains(&instance.free, place as usize)));
        self.miss = f32::INFINITY;
    }

    /// Makes one move. Returns its work, and a feasible selection within the budget if it met one.
    pub(super) fn step(
        &mut self,
        instance: &Instance,
        buffers: &mut Buffers,
        budget: u64,
    ) -> (u64, Option<Vec<u32>>) {
        self.work = 0;
        let found =
            dispatch!(instance.level, simd => self.try_move(simd, instance, buffers, budget));
        (self.work as u64, found.break_value())
    }

    /// A number from 0 up to 1, by a linear congruential generator with Knuth's constants.
    fn uniform(&mut self) -> f32 {
        self.random = self
            .random
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        (self.random >> 40) as f32 / (1 << 24) as f32
    }

    #[inline(always)]
    fn try_move<S: Simd>(
        &mut self,
        simd: S,
        instance: &Instance,
        buffers: &mut Buffers,
        budget: u64,
    ) -> ControlFlow<Vec<u32>> {
        let Instance { matrix, rules, fixed, .. } = instance;
        let (mut chosen, mut free) = (self.current.clone(), instance.free.clone());
        let mut removals = 1 + (self.uniform() * MAX_REMOVALS) as usize;
        while chosen.len() > fixed.len() && (removals > 0 || instance.cost(&chosen) > budget) {
            let index = (self.uniform() * (chosen.len() - fixed.len()) as f32) as usize;
            let removed = chosen.swap_remove((fixed.len() + index).min(chosen.len() - 1));
            // Otherwise the move would often be undone.
            if removals == 1 {
                bits::remove(&mut free, removed as usize);
            }
            removals = removals.saturating_sub(1);
        }
        for end in fixed.len()..chosen.len() {
            bits::remove(&mut free, chosen[end] as usize);
            rules.restrict(&chosen[..=end], &mut free);
        }

        let mut tried_all = false;
        let miss = loop {
            let miss = self.measure(simd, instance, &chosen);
            if miss == 0.0 {
                return Break(chosen);
            }
            let (room, slots) = (budget - instance.cost(&chosen), rules.slots(chosen.len()));
            let least = bits::members(&free).next().map(|place| matrix.costs[place]);
            let Some(least) = least.filter(|&least| least <= room && slots > 0) else { break miss };
            let most = room.checked_div(least).unwrap_or(u64::MAX).min(slots);
            if most <= 2 && !std::mem::replace(&mut tried_all, true) {
                let task = Task::new(instance, chosen.clone(), free.clone(), false);
                let limits = Limits { budget, nodes: u64::MAX, bytes: None, tasks: 0 };
                let walked = buffers.walk(instance, &task, limits, &mut |_| true);
                self.work += walked.effort.work as usize;
                if let Some(Halt::Found(found)) = walked.halt {
                    return Break(found);
                }
            }
            let Some(place) = self.best_site(simd, instance, &free, room, least, most) else {
                break miss;
            };
            bits::remove(&mut free, place);
            chosen.push(place as u32);
            rules.restrict(&chosen, &mut free);
        };
        if miss * (1.0 + TEMPERATURE * libm::logf(self.uniform())) <= self.miss {
            (self.current, self.miss) = (chosen, miss);
        }
        Continue(())
    }

    /// Fills the pool, and says how badly the sites miss: by how many allowances, over all rows.
    #[inline(always)]
    fn measure<S: Simd>(&mut self, simd: S, instance: &Instance, chosen: &[u32]) -> f32 {
        self.pool.clear();
        let mut miss = 0.0;
        let tiers = instance.tiers.iter().copied().chain(instance.tiers_with_losses(chosen));
        for tier in tiers.filter(|tier| tier.shortfall == 1) {
            let matrix = &instance.matrix;
            self.work +=
                20 + matrix.list(simd, chosen, tier, |allowed| 8 * allowed + 16, &mut self.hardest);
            let allowed = (matrix.rows[tier.row as usize].allowed + 1) as f32;
            miss += self.hardest.need as f32 / allowed;
            if self.hardest.need > 0 {
                self.pool.extend(self.hardest.batches());
            }
        }
        miss
    }

    /// The free site that clears the most of the pool for its cost, give or take some noise.
    #[inline(always)]
    fn best_site<S: Simd>(
        &mut self,
        simd: S,
        instance: &Instance,
        free: &[Bits],
        room: u64,
        least: u64,
        most: u64,
    ) -> Option<usize> {
        let matrix = &instance.matrix;
        let end = matrix.affordable(room);
        let (mut best, mut floor) = (None, 0);
        for (chunk, free) in free.iter().enumerate().take(end.div_ceil(WIDTH)) {
            self.gains.count(simd, &matrix.by_sample[chunk], &self.pool);
            self.work += 200 + self.pool.len() * bits::BATCH;
            let mut set = free.load(simd)
                & Bits::below(end - chunk * WIDTH).load(simd)
                & self.gains.above(simd, floor);
            // Only a site that gains more than every cheaper one can be best.
            while let Some(site) = bits::first(simd, set) {
                floor = self.gains.of(site);
                set &= self.gains.above(simd, floor);
                let cost = matrix.costs[chunk * WIDTH + site];
                let spent = if most == 1 || room - cost < least { room } else { cost };
                let noise = if most > 1 { NOISE * self.uniform() } else { 0.0 };
                let score = floor as f32 * (1.0 + noise) / (spent as f32 + 1e-3);
                if best.is_none_or(|(other, _)| score > other) {
                    best = Some((score, chunk * WIDTH + site));
                }
            }
        }
        best.map(|(_, place)| place)
    }
}
