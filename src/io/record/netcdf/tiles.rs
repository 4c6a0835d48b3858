//! Walks a variable in boxes that fit in memory and follow its chunks.

use std::ops::Range;

/// Values in one box: 32 MB, once they are 64-bit floats.
const TILE: usize = 1 << 22;

/// Boxes that cover `shape`. Each is made of whole chunks, or is a part of one that is too large.
pub(super) fn tiles(
    shape: &[usize],
    chunk: Option<Vec<usize>>,
) -> impl Iterator<Item = Vec<Range<usize>>> {
    let mut tile = chunk.unwrap_or_else(|| vec![1; shape.len()]);
    tile.iter_mut().zip(shape).for_each(|(side, &size)| *side = (*side).min(size).max(1));
    let volume = |tile: &[usize]| tile.iter().copied().fold(1, usize::saturating_mul);
    for axis in 0..tile.len() {
        tile[axis] = tile[axis].min(TILE / volume(&tile[axis + 1..])).max(1);
    }
    for axis in (0..tile.len()).rev() {
        tile[axis] = (tile[axis] * (TILE / volume(&tile)).max(1)).min(shape[axis]).max(1);
    }
    let counts: Vec<_> = shape.iter().zip(&tile).map(|(size, side)| size.div_ceil(*side)).collect();
    (0..volume(&counts)).map(move |index| {
        let corner = coordinates(index, &counts);
        (0..shape.len())
            .map(|axis| corner[axis] * tile[axis]..shape[axis].min((corner[axis] + 1) * tile[axis]))
            .collect()
    })
}

/// Where an index stands in an array of this shape, last dimension fastest.
pub(super) fn coordinates(mut index: usize, shape: &[usize]) -> Vec<usize> {
    let mut found = vec![0; shape.len()];
    for axis in (0..shape.len()).rev() {
        (found[axis], index) = (index % shape[axis], index / shape[axis]);
    }
    found
}

/// How far apart neighbours along each dimension of a box lie.
pub(super) fn strides(ranges: &[Range<usize>]) -> Vec<usize> {
    (1..=ranges.len()).map(|axis| ranges[axis..].iter().map(Range::len).product()).collect()
}
