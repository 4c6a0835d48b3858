//! A record with its sites in order of cost and the hardest samples of each row first.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::u64x4;

use super::bits::{self, BATCH, Bits, WIDTH};
use crate::certificate::sieve::Lost;
use crate::work::Meter;

/// The most clear sites that a sample may call for.
pub(super) const MAX_DEMAND: usize = 32;

/// All but `allowed` of a row's samples must have `demand` chosen sites clear.
#[derive(Debug)]
pub(super) struct RankedRow {
    /// Blocks of [`WIDTH`] samples.
    blocks: Range<usize>,
    pub(super) samples: usize,
    pub(super) allowed: usize,
    pub(super) demand: usize,
}

/// The samples of a row that are short of at least `shortfall` clear sites, without those lost.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Tier {
    pub(super) row: u32,
    pub(super) shortfall: u32,
    pub(super) lost: Lost,
}

/// A site is known here by its place in `costs`. A set bit means clear.
#[derive(Debug)]
pub(super) struct Matrix {
    /// Rising.
    pub(super) costs: Vec<u64>,
    pub(super) rows: Vec<RankedRow>,
    /// For each block, the bits that hold samples, and then the samples of each site.
    by_site: Vec<Bits>,
    /// For each chunk of [`WIDTH`] sites, the sites of each sample. The first block is empty.
    pub(super) by_sample: Vec<Vec<Bits>>,
}

/// The hardest samples of a tier.
#[derive(Debug, Clone, Default)]
pub(super) struct Hardest {
    /// Filled up to whole batches with the empty sample.
    samples: Vec<u32>,
    pub(super) count: usize,
    /// What the gains on them must add up to: their shortfalls, but for the largest that the row
    /// allows.
    pub(super) need: u32,
    /// The chosen sites without those lost.
    kept: Vec<u32>,
}

impl Hardest {
    #[inline(always)]
    pub(super) fn samples(&self) -> &[u32] {
        &self.samples[..self.count]
    }

    #[inline(always)]
    pub(super) fn batches(&self) -> &[[u32; BATCH]] {
        &self.samples.as_chunks().0[..self.count.div_ceil(BATCH)]
    }
}

impl Matrix {
    pub(super) fn new(costs: Vec<u64>) -> Self {
        let by_sample = vec![vec![Bits::default(); WIDTH]; costs.len().div_ceil(WIDTH)];
        let by_site = vec![Bits::default(); costs.len() + 1];
        Self { costs, rows: Vec::new(), by_site, by_sample }
    }

    /// Adds a row of `samples`, ranked by the sum of the `weights` of their clear sites and then by
    /// index. `clear(word, site)` gives 64 of them. `None` if the meter says to stop.
    #[inline(always)]
    pub(super) fn push_row<S: Simd>(
        &mut self,
        simd: S,
        (samples, allowed, demand): (usize, usize, usize),
        weights: &[u8],
        clear: &dyn Fn(usize, usize) -> u64,
        meter: &Meter,
    ) -> Option<()> {
        let (sites, blocks) = (self.costs.len(), samples.div_ceil(WIDTH));
        let mut square = [Bits::default(); WIDTH];
        let mut ranked: Vec<u64> = (0..samples as u64).collect();
        let mut unranked = Vec::new();
        for (chunk, weights) in weights.chunks(WIDTH).enumerate() {
            let mut digits = [Bits::default(); 8];
            for (site, weight) in weights.iter().enumerate() {
                let set = (0..8).filter(|place| weight >> place & 1 == 1);
                set.for_each(|place| bits::insert(&mut digits[place..], site));
            }
            let used = weights.iter().fold(1, |all, weight| all | weight).ilog2() as usize + 1;
            for (block, keys) in ranked.chunks_mut(WIDTH).enumerate() {
                square.fill(Bits::default());
                for word in 0..keys.len().div_ceil(64) {
                    for (site, samples) in square[..weights.len()].iter_mut().enumerate() {
                        samples.0[word] = clear(4 * block + word, chunk * WIDTH + site);
                    }
                }
                bits::transpose(simd, &mut square);
                for (key, sample) in keys.iter_mut().zip(&square) {
                    for (place, digit) in digits[..used].iter().enumerate() {
                        *key += u64::from(digit.common(sample)) << (32 + place);
                    }
                }
                unranked.extend(square);
                (!meter.spend(16 * WIDTH)).then_some(())?;
            }
        }
        ranked.sort_unstable();

        let start = self.by_site.len() / (sites + 1);
        for keys in ranked.chunks(WIDTH) {
            self.by_site.push(Bits::below(keys.len()));
            for (chunk, unranked) in unranked.chunks(blocks * WIDTH).enumerate() {
                square.fill(Bits::default());
                for (sample, &key) in square.iter_mut().zip(keys) {
                    *sample = unranked[key as u32 as usize];
                }
                self.by_sample[chunk].extend(square);
                bits::transpose(simd, &mut square);
                self.by_site.extend(&square[..WIDTH.min(sites - chunk * WIDTH)]);
                (!meter.spend(24 * WIDTH)).then_some(())?;
            }
        }
        self.rows.push(RankedRow { blocks: start..start + blocks, samples, allowed, demand });
        Some(())
    }

    /// Whether `better` is clear whenever `worse` is.
    #[inline(always)]
    pub(super) fn outdoes(&self, better: usize, worse: usize) -> bool {
        let mut blocks = self.by_site.chunks_exact(self.costs.len() + 1).skip(1);
        blocks.all(|sites| {
            sites[1 + worse].0.iter().zip(sites[1 + better].0).all(|(w, b)| w & !b == 0)
        })
    }

    /// How many sites cost at most `room`.
    #[inline(always)]
    pub(super) fn affordable(&self, room: u64) -> usize {
        match self.costs.last() {
            Some(&dearest) if dearest > room => self.costs.partition_point(|&cost| cost <= room),
            _ => self.costs.len(),
        }
    }

    /// Lists the first `size(allowed)` samples of a tier, or all if it has fewer. Returns the work done.
    #[inline(always)]
    pub(super) fn list<S: Simd>(
        &self,
        simd: S,
        chosen: &[u32],
        tier: Tier,
        size: impl Fn(usize) -> usize,
        hardest: &mut Hardest,
    ) -> usize {
        let row = &self.rows[tier.row as usize];
        let most = size(row.allowed).clamp(1, row.samples);
        if hardest.samples.len() < most + BATCH {
            hardest.samples.resize(most + BATCH, 0);
        }
        let mut kept = Vec::new();
        let chosen = if tier.lost == Lost::default() {
            chosen
        } else {
            kept = std::mem::take(&mut hardest.kept);
            kept.clear();
            kept.extend(chosen.iter().filter(|&&place| !tier.lost.contains(&Some(place))));
            &kept
        };
        let work = if row.demand == 1 {
            self.list_blocked(simd, chosen, row, most, hardest)
        } else {
            self.list_short(simd, chosen, (row, tier.shortfall as usize), most, hardest)
        };
        hardest.samples[hardest.count..][..BATCH].fill(0);
        if kept.capacity() > 0 {
            hardest.kept = kept;
        }
        work + hardest.count
    }

    /// The bits of a block that hold samples, and those of each site.
    #[inline(always)]
    fn block(&self, block: usize) -> (&Bits, &[Bits]) {
        let stride = self.costs.len() + 1;
        (&self.by_site[block * stride], &self.by_site[block * stride + 1..][..stride - 1])
    }

    /// [`list`](Self::list) where one clear site is enough.
    fn list_blocked<S: Simd>(
        &self,
        simd: S,
        chosen: &[u32],
        row: &RankedRow,
        most: usize,
        hardest: &mut Hardest,
    ) -> usize {
        simd.vectorize(
            #[inline(always)]
            || {
                let (list, mut count, mut work) = (&mut hardest.samples[..], 0, 0);
                for block in row.blocks.clone() {
                    let (used, sites) = self.block(block);
                    let mut blocked = used.load(simd);
                    for &site in chosen {
                        blocked &= !sites[site as usize].load(simd);
                    }
                    count = append(blocked.to_array(), block, list, count, most);
                    work += 8;
                    if count == most {
                        break;
                    }
                }
                (hardest.count, hardest.need) = (count, count.saturating_sub(row.allowed) as u32);
                work
            },
        )
    }

    /// [`list`](Self::list) for any demand. The shortfalls add up to the sum, over each `e`, of the number of
    /// samples that are short by `e` or more, and the allowance comes off each of those numbers.
    fn list_short<S: Simd>(
        &self,
        simd: S,
        chosen: &[u32],
        (row, shortfall): (&RankedRow, usize),
        most: usize,
        hardest: &mut Hardest,
    ) -> usize {
        simd.vectorize(
            #[inline(always)]
            || {
                // Entry `k` is about the samples that have at most `k` chosen sites clear.
                let (mut sets, mut sizes) = ([u64x4::splat(simd, 0); MAX_DEMAND], [0; MAX_DEMAND]);
                let (list, mut count, mut work) = (&mut hardest.samples[..], 0, 0);
                let levels = row.demand + 1 - shortfall;
                for block in row.blocks.clone() {
                    let (used, sites) = self.block(block);
                    sets[..levels].fill(used.load(simd));
                    for &site in chosen {
                        let blocked = !sites[site as usize].load(simd);
                        for k in (1..levels).rev() {
                            sets[k] = (sets[k] & blocked) | sets[k - 1];
                        }
                        sets[0] &= blocked;
                    }
                    count = append(sets[levels - 1].to_array(), block, list, count, most);
                    let end =
                        if count < most { WIDTH } else { list[most - 1] as usize % WIDTH + 1 };
                    for level in 0..levels {
                        sizes[level] += Bits::below(end).common(&Bits::store(sets[level])) as usize;
                    }
                    work += 8 + levels * chosen.len();
                    if count == most {
                        break;
                    }
                }
                let beyond = |size: &usize| size.saturating_sub(row.allowed);
                let need = (shortfall - 1) * beyond(&count)
                    + sizes[..levels].iter().map(beyond).sum::<usize>();
                (hardest.count, hardest.need) = (count, need as u32);
                work
            },
        )
    }
}

/// Writes a block's members into `list` from place `count` up to `most`, and returns the new count. It
/// writes four at a time, which spares most branches, and so may write a few more.
#[inline(always)]
fn append(
    members: [u64; 4],
    block: usize,
    list: &mut [u32],
    mut count: usize,
    most: usize,
) -> usize {
    for (word, mut bits) in members.into_iter().enumerate() {
        let end = most.min(count + bits.count_ones() as usize);
        loop {
            for entry in &mut list[count..count + 4] {
                *entry = (block * WIDTH + word * 64) as u32 + bits.trailing_zeros();
                bits &= bits.wrapping_sub(1);
            }
            count += 4;
            if count >= end {
                break;
            }
        }
        count = end;
    }
    count
}
