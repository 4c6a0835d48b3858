//! A selection's outage in one row, ready to be tried with one more site, in floating point.
//!
//! The link needs M clear sites. Where the selection is two or more short of that, it stays down
//! whatever site is added. Where it is one short, it stays down if that site is blocked.

use crate::{OutageTable, Problem, Record};

pub(super) struct Partial<'a> {
    problem: &'a Problem,
    row: usize,
    period: usize,
    /// A probability on a table, and a count of samples on a record.
    far_short: f64,
    /// Likewise.
    one_short: f64,
    /// On a record, each word that has a sample that is one site short, with its index.
    words: Vec<(usize, u64)>,
    /// The samples of a record's period; 1 on a table.
    whole: f64,
}

impl<'a> Partial<'a> {
    /// For a table or a record.
    pub(super) fn new(problem: &'a Problem, row: usize, selection: &[usize]) -> Self {
        let period = problem.row_period(row);
        let (mut far_short, mut one_short, mut words, mut whole) = (0.0, 0.0, Vec::new(), 1.0);
        if let Some(table) = problem.table() {
            let outage = |site| table.row(site)[period];
            let outages = serving(problem, row, selection).into_iter().map(outage);
            (far_short, one_short) = chances_short(outages, problem.min_clear());
        } else if let Some(record) = problem.record() {
            whole = record.sample_counts()[period] as f64;
            for (index, (far, one)) in samples_short(problem, record, row, selection).enumerate() {
                far_short += f64::from(far.count_ones());
                one_short += f64::from(one.count_ones());
                words.extend((one != 0).then_some((index, one)));
            }
        }
        Self { problem, row, period, far_short, one_short, words, whole }
    }

    pub(super) fn outage(&self) -> f64 {
        (self.far_short + self.one_short) / self.whole
    }

    /// The outage with a site that is not in the selection.
    #[inline]
    pub(super) fn outage_with(&self, site: usize) -> f64 {
        if !self.problem.serves(self.row, site) {
            return self.outage();
        }
        let on_table = |table: &OutageTable| self.one_short * table.row(site)[self.period];
        let on_record = |record: &Record| {
            let (all, stride) = (&record.data.blocked[self.period], record.sites.len());
            let still =
                |&(word, bits): &(usize, u64)| (bits & all[word * stride + site]).count_ones();
            f64::from(self.words.iter().map(still).sum::<u32>())
        };
        let left =
            self.problem.table().map(on_table).or_else(|| self.problem.record().map(on_record));
        (self.far_short + left.unwrap_or(self.one_short)) / self.whole
    }
}

/// The sites of a selection that serve a row.
pub(super) fn serving(problem: &Problem, row: usize, selection: &[usize]) -> Vec<usize> {
    selection.iter().copied().filter(|&site| problem.serves(row, site)).collect()
}

/// The chance that independent sites with these outages are two or more short of `needed` clear
/// ones, and the chance that they are one short.
pub(super) fn chances_short(
    outages: impl ExactSizeIterator<Item = f64>,
    needed: usize,
) -> (f64, f64) {
    if needed == 1 {
        return (0.0, outages.product());
    }
    // The chance of exactly so many clear sites. To need even more would change nothing.
    let mut exactly = vec![0.0; needed.min(outages.len() + 2)];
    exactly[0] = 1.0;
    for outage in outages {
        for clear in (1..exactly.len()).rev() {
            exactly[clear] = exactly[clear] * outage + exactly[clear - 1] * (1.0 - outage);
        }
        exactly[0] *= outage;
    }
    let one_short = exactly.pop().unwrap_or(0.0);
    (exactly.iter().sum(), one_short)
}

/// For each 64 samples of a row, those in which the selection is two or more clear sites short,
/// and those in which it is one short.
pub(super) fn samples_short<'a>(
    problem: &Problem,
    record: &'a Record,
    row: usize,
    selection: &[usize],
) -> impl Iterator<Item = (u64, u64)> + use<'a> {
    let (period, sites) = (problem.row_period(row), serving(problem, row, selection));
    let (samples, needed) =
        (record.sample_counts()[period], problem.min_clear().min(sites.len() + 2));
    // The samples with fewer than 0, 1, 2 and so on clear sites.
    let mut fewer = vec![0; needed + 1];
    record.words(period).enumerate().map(move |(index, blocked)| {
        fewer[1..].fill(!0 >> (64 * (index + 1)).saturating_sub(samples));
        for &site in &sites {
            for clear in (1..=needed).rev() {
                fewer[clear] = fewer[clear] & blocked[site] | fewer[clear - 1];
            }
        }
        (fewer[needed - 1], fewer[needed] & !fewer[needed - 1])
    })
}
