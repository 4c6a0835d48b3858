//! What the vector kernels share.
//!
//! A kernel is generic over [`Simd`] and always inlined, so that `dispatch!` compiles it once for
//! each instruction set and picks one at run time. All work on blocks of [`LANES`] values.

use std::f64::consts::{LN_2, SQRT_2};
use std::ops::{Deref, DerefMut};

use fearless_simd::prelude::*;
use fearless_simd::{f64x8, mask64x8, u64x8};

pub(crate) const LANES: usize = 8;

pub(crate) type Block = [f64; LANES];

/// A buffer this much larger than its contents is given back.
const SPARE_VALUES: usize = 1 << 20;

/// A reusable buffer whose blocks lie on cache lines.
#[derive(Debug, Default)]
pub(crate) struct Aligned<T = f64> {
    values: Vec<T>,
    start: usize,
    len: usize,
}

impl<T: Copy + Default> Aligned<T> {
    /// Sets the length in blocks. The contents are then arbitrary.
    #[inline(always)]
    pub(crate) fn reset(&mut self, blocks: usize) {
        self.len = blocks * LANES;
        if self.values.len().wrapping_sub(self.start + self.len) > SPARE_VALUES {
            self.fit(0);
        }
    }

    /// Sets the length in blocks, keeping the contents.
    #[inline(always)]
    pub(crate) fn resize(&mut self, blocks: usize) {
        let kept = std::mem::replace(&mut self.len, blocks * LANES);
        if self.values.len() < self.start + self.len {
            self.fit(kept);
        }
    }

    /// Makes `values` end with the contents, of which the first `kept` stay. Room to grow is not
    /// written to, since the first touch of a page takes as long as several nodes.
    #[cold]
    #[inline(never)]
    fn fit(&mut self, kept: usize) {
        if self.values.capacity().wrapping_sub(self.start + self.len) > SPARE_VALUES {
            let size = self.len + (self.len / 2).clamp(8 * LANES, SPARE_VALUES / 2);
            let (mut old, start) = (std::mem::take(&mut self.values), self.start);
            if kept == 0 {
                old = Vec::new();
            }
            // The system hands out a large block already zeroed, and so without touching it.
            self.values = match size > SPARE_VALUES / 16 {
                true => vec![T::default(); size],
                false => Vec::with_capacity(size),
            };
            self.start = self.values.as_ptr().align_offset(size_of::<[T; LANES]>()) % LANES;
            self.values.resize(self.values.len().max(self.start + self.len), T::default());
            self[..kept].copy_from_slice(old.get(start..start + kept).unwrap_or_default());
        } else {
            self.values.resize(self.start + self.len, T::default());
        }
    }

    #[inline(always)]
    pub(crate) fn blocks(&self) -> &[[T; LANES]] {
        self.as_chunks().0
    }

    #[inline(always)]
    pub(crate) fn blocks_mut(&mut self) -> &mut [[T; LANES]] {
        self.as_chunks_mut().0
    }

    /// [`reset`](Self::reset), and the blocks.
    #[inline(always)]
    pub(crate) fn fresh(&mut self, blocks: usize) -> &mut [[T; LANES]] {
        self.reset(blocks);
        self.blocks_mut()
    }
}

impl<T> Deref for Aligned<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.values[self.start..self.start + self.len]
    }
}

impl<T> DerefMut for Aligned<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.values[self.start..self.start + self.len]
    }
}

#[inline(always)]
pub(crate) fn load<S: Simd>(simd: S, block: &Block) -> f64x8<S> {
    f64x8::load_array_ref(simd, block)
}

#[inline(always)]
pub(crate) fn splat<S: Simd>(simd: S, value: f64) -> f64x8<S> {
    f64x8::splat(simd, value)
}

#[inline(always)]
pub(crate) fn mask<S: Simd>(simd: S, bits: u8) -> mask64x8<S> {
    mask64x8::from_bitmask(simd, bits.into())
}

/// The index of each lane of a block.
#[inline(always)]
pub(crate) fn indices<S: Simd>(simd: S, block: usize) -> u64x8<S> {
    u64x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]) + (block * LANES) as u64
}

/// Adds a weighted sum of rows to `sums`. A term is a row's first block in `cells`, and a weight.
#[inline(always)]
pub(crate) fn add_rows<S: Simd>(
    simd: S,
    sums: &mut [Block],
    cells: &[Block],
    terms: &[(usize, f64)],
) {
    let (fours, rest) = sums.as_chunks_mut::<4>();
    for (index, sums) in fours.iter_mut().enumerate() {
        add_blocks(simd, sums, &cells[4 * index..], terms);
    }
    let cells = &cells[4 * fours.len()..];
    if let Some(sums) = rest.first_chunk_mut::<3>() {
        add_blocks(simd, sums, cells, terms);
    } else if let Some(sums) = rest.first_chunk_mut::<2>() {
        add_blocks(simd, sums, cells, terms);
    } else if let Some(sums) = rest.first_chunk_mut::<1>() {
        add_blocks(simd, sums, cells, terms);
    }
}

/// Keeps `N` sums in registers, so that their additions overlap.
#[inline(always)]
fn add_blocks<S: Simd, const N: usize>(
    simd: S,
    sums: &mut [Block; N],
    cells: &[Block],
    terms: &[(usize, f64)],
) {
    let mut held = [splat(simd, 0.0); N];
    for &(row, weight) in terms {
        for (held, block) in held.iter_mut().zip(&cells[row..row + N]) {
            *held = load(simd, block).mul_add(weight, *held);
        }
    }
    for (sum, held) in sums.iter_mut().zip(held) {
        *sum = (load(simd, sum) + held).to_array();
    }
}

/// Minus the logarithm of normal values of at most 1, within a relative 2^-50.
#[inline(always)]
pub(crate) fn negative_ln<S: Simd>(simd: S, values: f64x8<S>) -> f64x8<S> {
    // With value = m / 2^e and m within a factor of sqrt 2 of 1, ln m = 2 atanh((m - 1) / (m + 1)).
    let bits = values.to_bits();
    let halvings = (u64x8::splat(simd, SQRT_2.to_bits()) - bits) >> 52u32;
    let mantissa = f64x8::from_bits(bits + (halvings << 52u32));
    let ratio = (mantissa - 1.0) / (mantissa + 1.0);
    let square = ratio * ratio;
    let mut series = splat(simd, 0.0);
    for term in (0..11).rev() {
        series = series.mul_add(square, -2.0 / f64::from(2 * term + 1));
    }
    halvings.to_float::<f64x8<S>>().mul_add(LN_2, ratio * series)
}

/// Writes an index into the last bits of a positive value, so that the least or greatest of many
/// values also says where it stands. Ties go by index.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Tags(u64);

impl Tags {
    #[inline(always)]
    pub(crate) fn new(blocks: usize) -> Self {
        Self((blocks * LANES).next_power_of_two() as u64 - 1)
    }

    #[inline(always)]
    pub(crate) fn attach<S: Simd>(self, simd: S, values: f64x8<S>, block: usize) -> f64x8<S> {
        f64x8::from_bits((values.to_bits() & !self.0) | indices(simd, block))
    }

    #[inline(always)]
    pub(crate) fn index(self, tagged: f64) -> usize {
        (tagged.to_bits() & self.0) as usize
    }
}

/// The indices of the set bits of one block's mask.
#[inline(always)]
pub(crate) fn lanes(block: usize, mut bits: u8) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (bits != 0).then(|| block * LANES + bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lane
    })
}

/// The indices of the set bits of a list of masks.
pub(crate) fn members(masks: &[u8]) -> impl Iterator<Item = usize> {
    masks.iter().enumerate().flat_map(|(block, &bits)| lanes(block, bits))
}

/// The mask of the lanes of a block that lie below `len`.
#[inline(always)]
pub(crate) fn within(len: usize, block: usize) -> u8 {
    ((1u32 << (len - block * LANES).min(LANES)) - 1) as u8
}
