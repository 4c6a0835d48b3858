//! M of N on a record: in each period, few enough samples have fewer than M chosen sites clear.
//!
//! At a node, a sample is some number of clear sites *short*. All but the allowed samples must be
//! made up, so the free sites must supply at least the sum of the shortfalls, less the largest
//! ones that the allowance can excuse. A site supplies one to each short sample that it clears.

use std::sync::OnceLock;

use fearless_simd::dispatch;

use super::blocked_samples::is_clear_whenever;
use super::kind::{Condition, Context, RowScale, Target};
use crate::model::Fraction;
use crate::residual::Residual;
use crate::{Problem, Record};

pub(super) struct ShortSamples<'a> {
    problem: &'a Problem,
    record: &'a Record,
    /// M, or one more than there are sites if that is less.
    clear: usize,
    /// The samples of each row that may stay short.
    allowed: OnceLock<Vec<usize>>,
}

impl<'a> ShortSamples<'a> {
    pub(super) fn new(problem: &'a Problem, record: &'a Record) -> Self {
        let clear = problem.min_clear().min(record.site_names().len() + 1);
        Self { problem, record, clear, allowed: OnceLock::new() }
    }

    /// Shows `visit` each 64 samples of a row: every site's word, and for each `k` below M, the
    /// samples in which at most `k` of `sites` are clear.
    #[inline(always)]
    fn scan(&self, sites: &[usize], row: usize, mut visit: impl FnMut(&[u64], &[u64])) {
        let period = self.problem.row_period(row);
        let mut serving = sites.to_vec();
        serving.retain(|&site| self.problem.serves(row, site));
        let (mut at_most, mut left) = (vec![0; self.clear], self.record.sample_counts()[period]);
        for words in self.record.words(period) {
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

    /// The samples of a row that are short, and all its samples.
    fn count(&self, selection: &[usize], row: usize) -> (usize, usize) {
        let mut short = 0;
        self.scan(selection, row, |_, at_most| {
            short += at_most[self.clear - 1].count_ones() as usize
        });
        (short, self.samples(row))
    }

    fn samples(&self, row: usize) -> usize {
        self.record.sample_counts()[self.problem.row_period(row)]
    }

    /// Writes the node's needs and gains. False if interrupted.
    #[inline(always)]
    fn write_rows(&self, node: &mut Residual, context: &Context<'_>) -> bool {
        let allowed = self.allowed.get_or_init(|| {
            let allowed = |row: usize| self.problem.goals[row].allowed_samples(self.samples(row));
            (0..self.rows()).map(|row| allowed(row).max(0) as usize).collect()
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

impl Target for ShortSamples<'_> {
    fn assess(&self, selection: &[usize], row: usize) -> (f64, bool) {
        let (short, samples) = self.count(selection, row);
        let met = short as i64 <= self.problem.goals[row].allowed_samples(samples);
        (short as f64 / samples as f64, met)
    }

    fn exact_outage(&self, selection: &[usize], row: usize) -> Option<Fraction> {
        let (short, samples) = self.count(selection, row);
        Some(Fraction::new(short, samples))
    }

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
}

impl Condition for ShortSamples<'_> {
    fn may_replace(&self, better: usize, worse: usize) -> bool {
        is_clear_whenever(self.problem, self.record, better, worse)
    }

    fn rows(&self) -> usize {
        self.problem.rows()
    }

    fn load(
        &self,
        root: &mut Residual,
        _: usize,
        scales: &mut [RowScale],
        context: &Context<'_>,
    ) -> bool {
        for (row, scale) in scales.iter_mut().enumerate() {
            scale.largest = self.samples(row) as f64 * self.clear as f64;
        }
        dispatch!(context.level, _ => self.write_rows(root, context))
    }
}
