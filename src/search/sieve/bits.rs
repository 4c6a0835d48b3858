//! Sets of 256 sites or samples, and counters that work on a whole set at once.

use fearless_simd::prelude::*;
use fearless_simd::u64x4;

/// The members of one [`Bits`].
pub(super) const WIDTH: usize = 256;

/// [`Gains::count`] adds this many samples at a time.
pub(super) const BATCH: usize = 8;

#[derive(Debug, Clone, Copy, Default)]
#[repr(align(32))]
pub(super) struct Bits(pub(super) [u64; 4]);

impl Bits {
    /// The members below `end`.
    #[inline(always)]
    pub(super) fn below(end: usize) -> Self {
        const SETS: [Bits; WIDTH + 1] = {
            let (mut sets, mut end) = ([Bits([0; 4]); WIDTH + 1], 0);
            while end < WIDTH {
                sets[end + 1] = sets[end];
                sets[end + 1].0[end / 64] |= 1 << (end % 64);
                end += 1;
            }
            sets
        };
        (&SETS)[end.min(WIDTH)]
    }

    #[inline(always)]
    pub(super) fn load<S: Simd>(&self, simd: S) -> u64x4<S> {
        u64x4::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    pub(super) fn store<S: Simd>(vector: u64x4<S>) -> Self {
        Self(vector.to_array())
    }

    /// How many members the two sets share.
    #[inline(always)]
    pub(super) fn common(&self, other: &Self) -> u32 {
        self.0.iter().zip(other.0).map(|(a, b)| (a & b).count_ones()).sum()
    }
}

/// The least member.
#[inline(always)]
pub(super) fn first<S: Simd>(simd: S, set: u64x4<S>) -> Option<usize> {
    let filled = !set.simd_eq(u64x4::splat(simd, 0)).to_bitmask() & 15;
    let word = (filled != 0).then(|| filled.trailing_zeros() as usize & 3)?;
    Some(word * 64 + set.to_array()[word].trailing_zeros() as usize)
}

/// The members of a longer set, rising.
pub(super) fn members(set: &[Bits]) -> impl Iterator<Item = usize> {
    set.iter().flat_map(|bits| bits.0).enumerate().flat_map(|(word, bits)| {
        let rest = |bits: u64| (bits != 0).then_some(bits);
        let rests = std::iter::successors(rest(bits), move |bits| rest(bits & (bits - 1)));
        rests.map(move |bits| word * 64 + bits.trailing_zeros() as usize)
    })
}

pub(super) fn insert(set: &mut [Bits], member: usize) {
    set[member / WIDTH].0[member / 64 % 4] |= 1 << (member % 64);
}

#[inline(always)]
pub(super) fn remove(set: &mut [Bits], member: usize) {
    set[member / WIDTH].0[member / 64 % 4] &= !(1 << (member % 64));
}

#[inline(always)]
pub(super) fn contains(set: &[Bits], member: usize) -> bool {
    set[member / WIDTH].0[member / 64 % 4] >> (member % 64) & 1 == 1
}

/// Swaps the rows and columns of a square of bits, by swapping ever smaller quarters.
#[inline(always)]
pub(super) fn transpose<S: Simd>(simd: S, square: &mut [Bits; WIDTH]) {
    for (row, word) in (0..WIDTH).flat_map(|row| (0..row / 64).map(move |word| (row, word))) {
        let other = word * 64 + row % 64;
        (square[row].0[word], square[other].0[row / 64]) =
            (square[other].0[row / 64], square[row].0[word]);
    }
    for step in [32u32, 16, 8, 4, 2, 1] {
        let mask = u64::MAX / ((1 << step) + 1);
        for rows in square.chunks_exact_mut(2 * step as usize) {
            let (upper, lower) = rows.split_at_mut(step as usize);
            for (upper, lower) in upper.iter_mut().zip(lower) {
                let (a, b) = (upper.load(simd), lower.load(simd));
                let change = ((a >> step) ^ b) & mask;
                (*upper, *lower) = (Bits::store(a ^ (change << step)), Bits::store(b ^ change));
            }
        }
    }
}

/// A number for each of 256 sites, in binary: digit `d` is the set of sites that have bit `d`.
#[derive(Debug, Clone, Default)]
pub(super) struct Gains {
    digits: [Bits; 32],
    used: usize,
}

impl Gains {
    /// Counts, for each site, the listed `samples` that hold it.
    #[inline(always)]
    pub(super) fn count<S: Simd>(&mut self, simd: S, samples: &[Bits], listed: &[[u32; BATCH]]) {
        self.used = 4 + listed.len().max(1).ilog2() as usize;
        let [mut ones, mut twos, mut fours, mut eights, mut sixteens] = [u64x4::splat(simd, 0); 5];
        for (done, batch) in listed.iter().enumerate() {
            let mut carries = [ones; 4];
            for (carry, pair) in carries.iter_mut().zip(batch.as_chunks::<2>().0) {
                let (a, b) = (&samples[pair[0] as usize], &samples[pair[1] as usize]);
                *carry = add(&mut ones, a.load(simd), b.load(simd));
            }
            let low = add(&mut twos, carries[0], carries[1]);
            let high = add(&mut twos, carries[2], carries[3]);
            let mut carry = add(&mut fours, low, high);
            (eights, carry) = (eights ^ carry, eights & carry);
            (sixteens, carry) = (sixteens ^ carry, sixteens & carry);
            for digit in &mut self.digits[5..self.used.max(5)] {
                let old = if done == 0 { u64x4::splat(simd, 0) } else { digit.load(simd) };
                (*digit, carry) = (Bits::store(old ^ carry), old & carry);
            }
        }
        for (digit, value) in self.digits.iter_mut().zip([ones, twos, fours, eights, sixteens]) {
            *digit = Bits::store(value);
        }
    }

    /// The sites whose number is above `limit`.
    #[inline(always)]
    pub(super) fn above<S: Simd>(&self, simd: S, limit: u32) -> u64x4<S> {
        // The carry out of the sum with the complement of `limit`.
        let mut carry = u64x4::splat(simd, 0);
        if limit >> self.used == 0 {
            for (place, digit) in self.digits[..self.used].iter().enumerate() {
                let bit = u64x4::splat(simd, u64::from(limit >> place & 1).wrapping_sub(1));
                carry = (digit.load(simd) & bit) | (carry & (digit.load(simd) | bit));
            }
        }
        carry
    }

    #[inline(always)]
    pub(super) fn of(&self, site: usize) -> u32 {
        let bit = |digit: &Bits| (digit.0[site / 64 % 4] >> (site % 64) & 1) as u32;
        self.digits[..self.used].iter().rev().fold(0, |number, digit| 2 * number + bit(digit))
    }
}

/// Adds `a` and `b` to `digit`, and returns the carry.
#[inline(always)]
fn add<S: Simd>(digit: &mut u64x4<S>, a: u64x4<S>, b: u64x4<S>) -> u64x4<S> {
    let odd = a ^ b;
    let carry = (a & b) | (odd & *digit);
    *digit ^= odd;
    carry
}
