//! M of N on a record: in each period, few enough samples have fewer than M chosen sites clear.
//!
//! At a node, a sample is some number of clear sites *short*. All but the allowed samples must be
//! made up, so the free sites must supply at least the sum of the shortfalls, less the largest
//! ones that the allowance can excuse. A site supplies one to each short sample that it clears.

use std::sync::OnceLock;

use fearless_simd::dispatch;

use super::{Context, RowScale, Standing};
use crate::Problem;
use crate::model::Samples;
use crate::residual::Residual;

pub(super) struct ShortSamples<'a> {
    problem: &'a Problem,
    samples: Vec<&'a Samples>,
    /// M; with capacities, the fewest sites that can carry the demand.
    clear: usize,
    /// The samples of each row that may stay short.
    allowed: OnceLock<Vec<usize>>,
}

impl<'a> ShortSamples<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        let (samples, clear) = (problem.standing_samples(), problem.link().fewest);
        Self { problem, samples, clear, allowed: OnceLock::new() }
    }

    /// Shows `visit` each 64 samples of a row: every site's word, and for each `k` below M, the
    /// samples in which at most `k` of `sites` are clear.
    #[inline(always)]
    fn scan(&self, sites: &[usize], row: usize, mut visit: impl FnMut(&[u64], &[u64])) {
        let serving = self.problem.requirements[row].view.among(sites);
        let (mut at_most, mut left) = (vec![0; self.clear], self.samples(row));
        for words in self.samples[row].words() {
            at_most.fill(u64::MAX >> (64 - left.min(64)));
            left = left.saturating_sub(64);
            for &site in &serving {
                let mut fewer = 0;
                for samples in &mut at_most {
                    (*samples, fewer) = (fewer | *samples & words[site], *samples);
                }
            }
            visit(words, &at_most);
        }
    }

    fn samples(&self, row: usize) -> usize {
        self.samples[row].len()
    }

    /// Writes the node's needs and gains. False if interrupted.
    #[inline(always)]
    fn write_rows(&self, node: &mut Residual, context: &Context<'_>) -> bool {
        let allowed = self.allowed.get_or_init(|| {
            let allowed = |row: usize| self.problem.goals[row].allowed_samples(self.samples(row));
            (0..self.samples.len()).map(|row| allowed(row).max(0) as usize).collect()
        });
        let sites = node.free_sites();
        let (mut gains, mut counts) = (vec![0; sites.len()], vec![0; self.clear]);
        for (row, &allowed) in allowed.iter().enumerate() {
            gains.fill(0);
            counts.fill(0);
            self.scan(
                &node.chosen,
                row,
                #[inline(always)]
                |words, at_most| {
                    for (count, samples) in counts.iter_mut().zip(at_most) {
                        *count += samples.count_ones() as usize;
                    }
                    let short = at_most[self.clear - 1];
                    for (gain, &site) in gains.iter_mut().zip(&sites) {
                        *gain += (short & !words[site]).count_ones() as usize;
                    }
                },
            );
            // A sample is counted once for each site that it is short, and the allowance takes the
            // shortest samples off every count.
            let need: usize = counts.iter().map(|count| count.saturating_sub(allowed)).sum();
            let cap = if context.reductions { need } else { usize::MAX };
            node.need[row] = need as f64;
            let cells = node.row_mut(row);
            cells.fill(0.0);
            for ((cell, &gain), &site) in cells.iter_mut().zip(&gains).zip(&sites) {
                *cell = if self.problem.serves(row, site) { gain.min(cap) as f64 } else { 0.0 };
            }
            let each = sites.len() + self.clear * (node.chosen.len() + 2);
            if context.meter.spend((self.samples(row) / 64 + 2) * each) {
                return false;
            }
        }
        true
    }
}

impl Standing for ShortSamples<'_> {
    fn recounts(&self) -> bool {
        true
    }

    fn recount(
        &self,
        child: &mut Residual,
        _: &Residual,
        ones: &[usize],
        context: &Context<'_>,
    ) -> bool {
        ones.is_empty() || dispatch!(context.level, _ => self.write_rows(child, context))
    }

    fn load(&self, root: &mut Residual, scales: &mut [RowScale], context: &Context<'_>) -> bool {
        for (row, scale) in scales.iter_mut().enumerate() {
            scale.largest = self.samples(row) as f64 * self.clear as f64;
        }
        dispatch!(context.level, _ => self.write_rows(root, context))
    }
}
