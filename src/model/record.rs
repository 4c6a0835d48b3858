//! Simultaneous samples of clear or blocked sky.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Goal, Model, OutageTable, Period, Problem, RecordBuilder, Samples, Sites, ToDecimal};
use crate::Error;

/// Simultaneous observations at every site, grouped into periods. Nothing is assumed about how
/// the sites are correlated: a selection's outage in a period is the share of that period's
/// samples in which every chosen site is blocked.
///
/// Clones share their data.
///
/// ```
/// use site_diversity::{Record, solve};
///
/// let mut builder = Record::builder(["north", "south", "east"], ["all year"])?;
/// builder.push(0, [true, false, true])?; // true: blocked
/// builder.push(0, [false, true, true])?;
/// builder.push(0, [Some(false), None, Some(false)])?; // None: missing
/// let problem = builder.build()?.problem(1)?;
/// assert_eq!(solve(&problem)?.selected_names(), ["north", "south"]);
/// # Ok::<(), site_diversity::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Record {
    pub(crate) sites: Arc<Sites>,
    pub(crate) data: Arc<Observations>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Observations {
    pub(crate) period_names: Vec<String>,
    /// For each period, how many samples it has.
    pub(crate) counts: Vec<usize>,
    pub(crate) samples: Vec<Arc<Samples>>,
    pub(crate) unreported: Unreported,
    /// The period of each sample, in the order of time.
    pub(crate) order: Vec<u16>,
    /// The time of each sample in seconds, rising; empty if the samples have no times.
    pub(crate) times: Vec<i64>,
    pub(crate) missing: u64,
    pub(crate) dropped: u64,
}

/// For each period, those bits of its samples' words that stand for missing values. A list ends with
/// its last block that has any, so a complete record pays nothing.
#[derive(Debug, Clone, Default)]
pub(crate) struct Unreported(pub(super) Vec<Vec<u64>>);

/// Release 0.2.0 stored only the number of missing values. Such a record still equals its source.
impl PartialEq for Unreported {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Record {
    /// Starts a record with the named sites and periods.
    ///
    /// # Errors
    /// If either list is empty, too long or repeats a name.
    pub fn builder(
        sites: impl IntoIterator<Item = impl AsRef<str>>,
        periods: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<RecordBuilder, Error> {
        RecordBuilder::new(super::names::collect(sites), super::names::collect(periods))
    }

    /// Gives each site a cost, in any one currency. Without costs, each site costs 1.
    ///
    /// # Errors
    /// Unless there is one cost, zero or more, for each site.
    pub fn with_costs(
        mut self,
        costs: impl IntoIterator<Item = impl ToDecimal>,
    ) -> Result<Self, Error> {
        Arc::make_mut(&mut self.sites).set_costs(costs)?;
        Ok(self)
    }

    /// The problem of reaching `availability`, such as 0.999 or `"99.9%"`, in every period.
    ///
    /// # Errors
    /// Unless `availability` lies between 0 and 1.
    pub fn problem(&self, availability: impl ToDecimal) -> Result<Problem, Error> {
        Ok(Problem::new(
            Model::Record(self.clone()),
            Goal::uniform(self.period_names(), availability)?,
        ))
    }

    /// The problem with a target of its own for each period.
    ///
    /// # Errors
    /// Unless there is one value between 0 and 1 for each period.
    pub fn problem_per_period(
        &self,
        availabilities: impl IntoIterator<Item = impl ToDecimal>,
    ) -> Result<Problem, Error> {
        Ok(Problem::new(
            Model::Record(self.clone()),
            Goal::each(self.period_names(), availabilities)?,
        ))
    }

    /// The sites' names. A site's index is its position here.
    pub fn site_names(&self) -> &[String] {
        &self.sites.names
    }

    /// The periods' names.
    pub fn period_names(&self) -> &[String] {
        &self.data.period_names
    }

    /// How many samples each period has.
    pub fn sample_counts(&self) -> &[usize] {
        &self.data.counts
    }

    /// How many missing values were counted as blocked.
    pub fn missing_values(&self) -> u64 {
        self.data.missing
    }

    /// How many samples were dropped: those that no site reported, and with
    /// [`RecordBuilder::drop_incomplete`] those that any site missed.
    pub fn dropped_samples(&self) -> u64 {
        self.data.dropped
    }

    /// The share of each period's samples in which each site is blocked, to the precision of an
    /// `f64`. The table keeps the names and costs, and forgets the correlation.
    ///
    /// # Errors
    /// If the table would pass the [`limits`](crate::limits).
    pub fn to_table(&self) -> Result<OutageTable, Error> {
        let shares = |site: usize| {
            let share =
                move |(period, &count)| self.blocked_count(&[site], period) as f64 / count as f64;
            self.data.counts.iter().enumerate().map(share)
        };
        let rows = self.site_names().iter().enumerate().map(|(site, name)| (name, shares(site)));
        let mut table = OutageTable::from_rows(rows)?.with_period_names(self.period_names())?;
        table.sites = self.sites.clone();
        Ok(table)
    }

    /// The samples of the sites `kept`, which `sites` describes.
    pub(super) fn subset(&self, sites: Sites, kept: &[usize]) -> Self {
        let samples =
            self.data.samples.iter().map(|samples| Arc::new(samples.subset(kept))).collect();
        Self {
            sites: Arc::new(sites),
            data: Arc::new(Observations {
                samples,
                unreported: Unreported::default(),
                ..(*self.data).clone()
            }),
        }
    }

    /// The samples in periods of another kind, by rising date, each with its name. `None` if that
    /// needs dates, and the record has none.
    pub(super) fn grouped(&self, kind: Period) -> Option<Vec<(String, Samples)>> {
        let groups = match kind {
            Period::All => vec![(0, self.in_time_order())],
            _ => {
                let keys: Vec<_> =
                    self.data.times.iter().map(|&time| kind.key(time)).collect::<Option<_>>()?;
                (!keys.is_empty())
                    .then(|| self.sorted_by(|sample| keys[sample]))?
                    .into_iter()
                    .collect()
            }
        };
        Some(groups.into_iter().map(|(key, samples)| (kind.name(key), samples)).collect())
    }

    pub(crate) fn in_time_order(&self) -> Samples {
        self.sorted_by(|_| 0).remove(&0).unwrap_or_else(|| Samples::new(self.sites.len()))
    }

    /// The samples with each key, in the order of time.
    fn sorted_by(&self, key: impl Fn(usize) -> i32) -> BTreeMap<i32, Samples> {
        let (order, mut groups) = (&self.data.order, BTreeMap::new());
        let (mut seen, mut start) = (vec![0; self.data.counts.len()], 0);
        while start < order.len() {
            let is_alike =
                |&sample: &usize| order[sample] == order[start] && key(sample) == key(start);
            let (period, length) =
                (usize::from(order[start]), (start..order.len()).take_while(is_alike).count());
            let group = groups.entry(key(start)).or_insert_with(|| Samples::new(self.sites.len()));
            group.append(&self.data.samples[period], seen[period]..seen[period] + length);
            (seen[period], start) = (seen[period] + length, start + length);
        }
        groups
    }

    /// For each 64 samples of a period, every site's word. A set bit is a blocked sample.
    pub(crate) fn words(&self, period: usize) -> std::slice::ChunksExact<'_, u64> {
        self.data.samples[period].words()
    }

    /// Whether a site is blocked in the `index`th sample of a period.
    pub(crate) fn is_blocked(&self, site: usize, period: usize, index: usize) -> bool {
        self.data.samples[period].is_blocked(site, index)
    }

    /// Whether it is so because its value is missing.
    #[cfg(feature = "serde")]
    pub(crate) fn is_missing(&self, site: usize, period: usize, index: usize) -> bool {
        let words = self.data.unreported.0.get(period);
        let word = words.and_then(|words| words.get(index / 64 * self.sites.len() + site));
        word.is_some_and(|word| word >> (index % 64) & 1 == 1)
    }

    /// Whether the record can point to a missing value.
    pub(crate) fn has_unreported(&self) -> bool {
        self.data.unreported.0.iter().any(|words| !words.is_empty())
    }

    /// The same record with its missing values taken as clear.
    pub(crate) fn with_missing_as_clear(&self) -> Self {
        let mut data = Observations::clone(&self.data);
        let Unreported(periods) = std::mem::take(&mut data.unreported);
        for (samples, words) in data.samples.iter_mut().zip(periods) {
            Arc::make_mut(samples).clear(&words);
        }
        data.missing = 0;
        Self { sites: self.sites.clone(), data: Arc::new(data) }
    }

    /// Each sample's period and its index within that period, in the order of time.
    pub(crate) fn timeline(&self) -> impl Iterator<Item = (usize, usize)> {
        let mut seen = vec![0; self.data.counts.len()];
        self.data.order.iter().map(move |&period| {
            let period = usize::from(period);
            seen[period] += 1;
            (period, seen[period] - 1)
        })
    }

    /// The samples of a period in which every one of `selection` is blocked.
    pub(crate) fn blocked_count(&self, selection: &[usize], period: usize) -> usize {
        if selection.is_empty() {
            return self.data.counts[period];
        }
        let all_blocked = |words: &[u64]| selection.iter().fold(!0, |all, &site| all & words[site]);
        self.words(period).map(|words| all_blocked(words).count_ones() as usize).sum()
    }
}
