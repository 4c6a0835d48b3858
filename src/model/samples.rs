//! Simultaneous samples of every site's sky, at one bit a value.

use std::ops::Range;

/// The samples of one period, in blocks of 64. Each has a whole weight, which is 1 on a record.
/// Sample `64 b + i` is bit `i` of block `b`.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Samples {
    sites: usize,
    /// One past the last sample's index.
    len: usize,
    /// The word of site `k` in block `b` is at `b * sites + k`. A set bit is a blocked sample, and
    /// the bits that hold no sample are zero.
    words: Vec<u64>,
    /// For each block, the bits that hold samples and the weight of each. Empty if all weigh 1, and
    /// then only the last block has bits to spare.
    weights: Vec<(u64, u64)>,
    total: u64,
}

/// Up to 64 samples of one weight.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Block<'a> {
    /// One word a site.
    pub(crate) blocked: &'a [u64],
    /// The bits that hold samples.
    pub(crate) used: u64,
    pub(crate) weight: u64,
}

impl Block<'_> {
    /// The weight of the samples in a mask.
    #[inline(always)]
    pub(crate) fn weigh(&self, mask: u64) -> u64 {
        self.weight * u64::from(mask.count_ones())
    }
}

impl Samples {
    pub(crate) fn new(sites: usize) -> Self {
        Self { sites, len: 0, words: Vec::new(), weights: Vec::new(), total: 0 }
    }

    /// Adds a sample of weight 1, given whether each site is blocked.
    pub(crate) fn push(&mut self, blocked: impl IntoIterator<Item = bool>) {
        let (block, bit) = (self.len / 64, self.len % 64);
        self.words.resize((block + 1) * self.sites, 0);
        for (word, blocked) in self.words[block * self.sites..].iter_mut().zip(blocked) {
            *word |= u64::from(blocked) << bit;
        }
        (self.len, self.total) = (self.len + 1, self.total + 1);
    }

    /// Samples with weights, whose total must be below `2^60`. Equal weights should come in a row,
    /// since each change starts a new block.
    pub(crate) fn weighted(
        sites: usize,
        samples: impl IntoIterator<Item = (u64, impl IntoIterator<Item = bool>)>,
    ) -> Self {
        let mut all = Self::new(sites);
        for (weight, blocked) in samples {
            if all.weights.last().is_none_or(|last| last.1 != weight || last.0 == u64::MAX) {
                all.len = 64 * all.weights.len();
                all.weights.push((0, weight));
            }
            all.weights[all.len / 64].0 |= 1 << (all.len % 64);
            all.push(blocked);
            all.total = all.total - 1 + weight;
        }
        all
    }

    /// The samples of several periods, which have weights, each times that of its period.
    pub(super) fn mixture<'a>(periods: impl IntoIterator<Item = (&'a Self, u32)>) -> Self {
        let mut all = Self::new(0);
        for (samples, factor) in periods {
            let factor = u64::from(factor);
            (all.sites, all.len) = (samples.sites, 64 * all.weights.len() + samples.len);
            all.words.extend(&samples.words);
            all.weights
                .extend(samples.weights.iter().map(|&(used, weight)| (used, weight * factor)));
            all.total += samples.total * factor;
        }
        all
    }

    /// Takes each site as clear in the samples whose bits are set in its word of `words`.
    pub(super) fn clear(&mut self, words: &[u64]) {
        self.words.iter_mut().zip(words).for_each(|(word, clear)| *word &= !clear);
    }

    /// Adds a range of another's samples. Neither has weights.
    pub(crate) fn append(&mut self, other: &Self, range: Range<usize>) {
        for (block, skip, length) in pieces(range) {
            let (first, used) = (self.len / 64 * self.sites, self.len % 64);
            (self.len, self.total) = (self.len + length, self.total + length as u64);
            self.words.resize(self.len.div_ceil(64) * self.sites, 0);
            for (site, &word) in other.block(block).blocked.iter().enumerate() {
                let piece = word >> skip & !0 >> (64 - length);
                self.words[first + site] |= piece << used;
                if used + length > 64 {
                    self.words[first + self.sites + site] = piece >> (64 - used);
                }
            }
        }
    }

    /// The same samples of some of the sites.
    pub(super) fn subset(&self, kept: &[usize]) -> Self {
        let words = self.words().flat_map(|words| kept.iter().map(|&site| words[site])).collect();
        Self { sites: kept.len(), words, weights: self.weights.clone(), ..*self }
    }

    /// One past the last sample's index: without weights, how many there are.
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// The weight of all samples.
    pub(crate) fn total(&self) -> u64 {
        self.total
    }

    pub(crate) fn has_weights(&self) -> bool {
        !self.weights.is_empty()
    }

    #[inline(always)]
    pub(crate) fn block(&self, index: usize) -> Block<'_> {
        let plain = || (!0 >> (64 * (index + 1)).saturating_sub(self.len), 1);
        let (used, weight) = self.weights.get(index).copied().unwrap_or_else(plain);
        Block { blocked: &self.words[index * self.sites..][..self.sites], used, weight }
    }

    #[inline(always)]
    pub(crate) fn blocks(&self) -> impl ExactSizeIterator<Item = Block<'_>> {
        (0..self.len.div_ceil(64)).map(|index| self.block(index))
    }

    /// Each block's words.
    pub(crate) fn words(&self) -> std::slice::ChunksExact<'_, u64> {
        self.words.chunks_exact(self.sites)
    }

    /// Those, one after another.
    pub(crate) fn all_words(&self) -> &[u64] {
        &self.words
    }

    #[inline]
    pub(crate) fn is_blocked(&self, site: usize, sample: usize) -> bool {
        self.words[sample / 64 * self.sites + site] >> (sample % 64) & 1 == 1
    }
}

/// A range of samples, block by block: the block's index, the bits to skip, and the bits to take.
pub(crate) fn pieces(range: Range<usize>) -> impl Iterator<Item = (usize, usize, usize)> {
    (range.start / 64..range.end.div_ceil(64)).filter_map(move |block| {
        let (start, end) = (range.start.max(64 * block), range.end.min(64 * block + 64));
        (start < end).then(|| (block, start % 64, end - start))
    })
}
