//! The problem as rows of samples, ranked as a proof's weights say.

use fearless_simd::prelude::*;
use fearless_simd::u64x4;

use crate::Problem;
use crate::certificate::kernel::exact::allowed_weight;
use crate::model::{Link, Measure, Requirement, Samples};

/// 256 sites or samples.
pub(super) type Set = [u64; 4];

/// The highest shortfall that is told apart. Counting a higher one as this only asks for less.
const MAX_DEMAND: usize = 32;

/// The most bits of the table: 256 MiB by sample, and as much again by site.
const MAX_BITS: u128 = 1 << 31;

/// The samples of each requirement, if all are of the kind that the sieve knows: M of N sites clear,
/// on samples without weights, with few sites lost.
pub(crate) fn samples(problem: &Problem) -> Option<Vec<&Samples>> {
    let Link { demand: _, capacities, fewest: _, levels: _, losses } = problem.link();
    fn plain(requirement: &Requirement) -> Option<&Samples> {
        match &requirement.measure {
            Measure::Samples(samples) => (!samples.has_weights()).then_some(&**samples),
            Measure::Sum(_) | Measure::Chance(_) | Measure::Runs(..) | Measure::Backlog(_) => None,
        }
    }
    (capacities.is_none() && *losses <= super::MAX_LOSSES && problem.rows() > 0)
        .then(|| problem.requirements.iter().map(plain).collect())?
}

/// Whether the table of a problem with those samples stays within its limit.
pub(crate) fn fits(problem: &Problem, samples: &[&Samples]) -> bool {
    let padded = |count: usize| count.next_multiple_of(256) as u128;
    let rows = samples.iter().map(|samples| samples.len());
    let samples: u128 =
        rows.chain(problem.rules.side().standing.rows.iter().map(|_| 1)).map(padded).sum();
    samples * padded(problem.sites().len()) <= MAX_BITS
}

pub(super) fn has(sets: &[Set], member: usize) -> bool {
    sets.as_flattened()[member / 64] >> (member % 64) & 1 == 1
}

pub(super) fn put(sets: &mut [Set], member: usize, value: bool) {
    let word = &mut sets.as_flattened_mut()[member / 64];
    *word = *word & !(1 << (member % 64)) | u64::from(value) << (member % 64);
}

/// The members, rising.
#[inline(always)]
pub(super) fn members(sets: &[Set]) -> impl Iterator<Item = usize> {
    let (words, mut next, mut bits) = (sets.as_flattened(), 0, 0u64);
    std::iter::from_fn(move || {
        while bits == 0 {
            (bits, next) = (*words.get(next)?, next + 1);
        }
        let member = (next - 1) * 64 + bits.trailing_zeros() as usize;
        bits &= bits - 1;
        Some(member)
    })
}

/// The set of the members below `end`, of which 256 are shown.
#[inline(always)]
pub(super) fn below(end: usize) -> Set {
    [0, 64, 128, 192]
        .map(|start| !u64::MAX.unbounded_shl(end.min(256).saturating_sub(start) as u32))
}

/// In a feasible selection, all but `allowed` of the samples have `demand` sites clear.
/// A site is known by its place in the order of cost.
#[derive(Debug)]
pub(super) struct RankedRow {
    pub(super) allowed: usize,
    pub(super) demand: usize,
    samples: usize,
    /// For each 256 samples and each site, those in which it is clear.
    pub(super) by_site: Vec<Vec<Set>>,
    /// For each 256 sites and each sample, those that are clear in it.
    pub(super) by_sample: Vec<Vec<Set>>,
}

/// The record's rows, and then a row of one sample for each at-least rule: the sample calls for that
/// many sites, and the group's are the clear ones. `order` lists the sites by place.
#[inline(always)]
pub(super) fn rows(
    problem: &Problem,
    record: &[&Samples],
    minimums: &[(usize, &[usize])],
    order: &[usize],
    weights: &[u8],
) -> Vec<RankedRow> {
    let weights: Vec<u32> = order.iter().map(|&site| weights[site].into()).collect();
    let mut rows = Vec::new();
    for (row, all) in record.iter().enumerate() {
        let (samples, allowed) = (all.len(), allowed_weight(problem, row, all.total()) as usize);
        let serves: Vec<bool> = order.iter().map(|&site| problem.serves(row, site)).collect();
        let blocked: Vec<&[u64]> = all.words().collect();
        let clear = |word: usize, place: usize| {
            if serves[place] { !blocked[word][order[place]] } else { 0 }
        };
        rows.push(RankedRow::new(samples, allowed, problem.min_clear(), &weights, clear));
    }
    for (count, group) in minimums {
        let clear = |_, place: usize| group.binary_search(&order[place]).is_ok().into();
        rows.push(RankedRow::new(1, 0, *count, &weights, clear));
    }
    rows
}

impl RankedRow {
    /// Ranks the samples by the sum of the weights of their clear sites, and then by index.
    /// `clear(word, place)` gives 64 samples of a site.
    #[inline(always)]
    fn new(
        samples: usize,
        allowed: usize,
        demand: usize,
        weights: &[u32],
        clear: impl Fn(usize, usize) -> u64,
    ) -> Self {
        let (sites, blocks) = (weights.len(), samples.div_ceil(256));
        let mut unranked = vec![vec![[0; 4]; sites]; blocks];
        let mut ranked: Vec<(u32, u32)> = Vec::with_capacity(samples);
        for word in 0..samples.div_ceil(64) {
            let mut sums = [[0; 32]; 2];
            for (place, weight) in weights.iter().enumerate() {
                let bits = clear(word, place);
                unranked[word / 4][place][word % 4] = bits;
                for (sums, half) in sums.iter_mut().zip([bits as u32, (bits >> 32) as u32]) {
                    (0..32).for_each(|bit| sums[bit] += (half >> bit & 1) * weight);
                }
            }
            ranked.extend(sums.into_iter().flatten().zip(64 * word as u32..samples as u32));
        }
        ranked.sort_unstable();
        let pick = |all: Vec<Set>| ranked.iter().map(|&(_, index)| all[index as usize]).collect();
        let by_sample: Vec<Vec<Set>> =
            transposed(&unranked, samples).into_iter().map(pick).collect();
        let by_site = transposed(&by_sample, sites);
        Self { allowed, demand: demand.min(MAX_DEMAND), samples, by_site, by_sample }
    }

    /// Lists the first `count` samples that are short of at least `shortfall` clear sites, and
    /// returns their *need*: the sum of their shortfalls, less the `allowed` largest.
    ///
    /// If `n(e)` of them are short by `e` or more, the shortfalls add up to the sum of all `n(e)`,
    /// and leaving out the largest takes `allowed` from each `n(e)`, as far as it goes.
    pub(super) fn hardest<S: Simd>(
        &self,
        simd: S,
        chosen: &[usize],
        (shortfall, count): (usize, usize),
        list: &mut Vec<u32>,
    ) -> u64 {
        simd.vectorize(
            #[inline(always)]
            || {
                list.clear();
                let mut need = 0;
                // The listed samples with at most `clear` sites clear are those short by `demand - clear`.
                for clear in (0..(self.demand + 1).saturating_sub(shortfall.max(1))).rev() {
                    if shortfall + clear >= self.demand {
                        for block in 0..self.by_site.len() {
                            let short = [self.at_most(simd, clear, chosen, block)];
                            let room = count - list.len();
                            list.extend(
                                members(&short).take(room).map(|bit| (256 * block + bit) as u32),
                            );
                            if list.len() == count {
                                break;
                            }
                        }
                        need += list.len().saturating_sub(self.allowed) * (self.demand - clear);
                    } else {
                        let (end, mut size) = (list.last().map_or(0, |&last| last as usize + 1), 0);
                        for block in 0..end.div_ceil(256) {
                            size += shared(
                                &self.at_most(simd, clear, chosen, block),
                                &below(end - 256 * block),
                            );
                        }
                        need += (size as usize).saturating_sub(self.allowed);
                    }
                }
                need as u64
            },
        )
    }

    /// The samples of a block in which at most `clear` chosen sites are clear.
    #[inline(always)]
    fn at_most<S: Simd>(&self, simd: S, clear: usize, chosen: &[usize], block: usize) -> Set {
        let mut all = u64x4::load_array(simd, below(self.samples - 256 * block));
        let sites = &self.by_site[block];
        if clear == 0 {
            for &place in chosen {
                all &= !u64x4::load_array_ref(simd, &sites[place]);
            }
            return all.to_array();
        }
        // Entry `k` holds those with at most `k` of the sites so far clear.
        let mut sets = [all; MAX_DEMAND];
        for &place in chosen {
            let blocked = !u64x4::load_array_ref(simd, &sites[place]);
            for k in (1..=clear).rev() {
                sets[k] = (sets[k] & blocked) | sets[k - 1];
            }
            sets[0] &= blocked;
        }
        sets[clear].to_array()
    }
}

#[inline(always)]
pub(super) fn shared(a: &Set, b: &Set) -> u64 {
    a.iter().zip(b).map(|(a, b)| u64::from((a & b).count_ones())).sum()
}

/// Swaps the roles in a matrix whose entry `[i / 256][j]` has bit `i % 256`, for `i` below `len`.
fn transposed(matrix: &[Vec<Set>], len: usize) -> Vec<Vec<Set>> {
    let mut result = vec![vec![[0; 4]; len]; matrix[0].len().div_ceil(256)];
    for i in 0..len.div_ceil(64) {
        for (j, sets) in matrix[i / 4].chunks(64).enumerate() {
            let mut square = [0u64; 64];
            square.iter_mut().zip(sets).for_each(|(word, set)| *word = set[i % 4]);
            // Each pass swaps one bit of the row's number with the same bit of the column's.
            for bit in [1, 2, 4, 8, 16, 32] {
                let columns = u64::MAX / ((1 << bit) + 1);
                for row in (0..64).filter(|row| row & bit == 0) {
                    let differs = (square[row] >> bit ^ square[row | bit]) & columns;
                    square[row] ^= differs << bit;
                    square[row | bit] ^= differs;
                }
            }
            result[j / 4][64 * i..]
                .iter_mut()
                .zip(square)
                .for_each(|(set, word)| set[j % 4] = word);
        }
    }
    result
}

/// For each of 256 sites, in how many listed samples it is clear. Entry `d` holds the sites whose
/// number has binary digit `d`.
#[derive(Debug, Default)]
pub(super) struct Gains(Vec<Set>);

impl Gains {
    #[inline(always)]
    pub(super) fn count<S: Simd>(&mut self, simd: S, samples: &[Set], list: &[u32]) {
        let zero = u64x4::splat(simd, 0);
        self.0.clear();
        self.0.resize(list.len().max(1).ilog2() as usize + 1, [0; 4]);
        for part in list.chunks(31) {
            let mut digits = [zero; 5];
            for &sample in part {
                let mut carry = u64x4::load_array_ref(simd, &samples[sample as usize]);
                for digit in &mut digits {
                    (*digit, carry) = (*digit ^ carry, *digit & carry);
                }
            }
            let mut carry = zero;
            for (place, sum) in self.0.iter_mut().enumerate() {
                let (a, b) =
                    (u64x4::load_array_ref(simd, sum), *digits.get(place).unwrap_or(&zero));
                (*sum, carry) = ((a ^ b ^ carry).to_array(), (a & b) | (carry & (a | b)));
            }
        }
    }

    #[inline(always)]
    pub(super) fn of(&self, site: usize) -> u64 {
        self.0.iter().rfold(0, |sum, set| 2 * sum + (set[site / 64 % 4] >> (site % 64) & 1))
    }

    /// Keeps the sites of `set` whose gain is above `limit`.
    #[inline(always)]
    pub(super) fn keep_above<S: Simd>(&self, simd: S, limit: u64, set: &mut Set) {
        let mut above = u64x4::splat(simd, 0);
        if limit >> self.0.len() == 0 {
            for (place, digit) in self.0.iter().enumerate() {
                let digit = u64x4::load_array_ref(simd, digit);
                above = if limit >> place & 1 == 1 { above & digit } else { above | digit };
            }
        }
        *set = (above & u64x4::load_array_ref(simd, set)).to_array();
    }
}
