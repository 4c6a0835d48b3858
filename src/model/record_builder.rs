//! Collects a record's samples one by one.

use std::sync::Arc;

use super::record::{Observations, Unreported};
use super::{Record, Samples, Sites, names};
use crate::limits::{MAX_CELLS, MAX_RECORD_CELLS, MAX_SAMPLES};
use crate::{Error, Place};

/// Builds a [`Record`] from samples in the order of time, at one bit a value.
///
/// A missing value counts as blocked, and a sample that no site reports is dropped.
#[derive(Debug, Clone)]
pub struct RecordBuilder {
    sites: Sites,
    data: Observations,
    /// They go into `data` at the end.
    samples: Vec<Samples>,
    drop_incomplete: bool,
    /// The time of the last sample offered, kept or not.
    latest: Option<i64>,
    sample: Vec<Option<bool>>,
}

impl RecordBuilder {
    pub(super) fn new(sites: Vec<String>, period_names: Vec<String>) -> Result<Self, Error> {
        let sites = Sites::new(sites)?;
        names::check_periods(&period_names)?;
        Error::check_limit("cells", sites.len().saturating_mul(period_names.len()), MAX_CELLS)?;
        let samples = vec![Samples::new(sites.len()); period_names.len()];
        let data = Observations {
            counts: vec![0; period_names.len()],
            samples: Vec::new(),
            unreported: Unreported(vec![Vec::new(); period_names.len()]),
            period_names,
            order: Vec::new(),
            times: Vec::new(),
            missing: 0,
            dropped: 0,
        };
        Ok(Self { sites, data, samples, drop_incomplete: false, latest: None, sample: Vec::new() })
    }

    /// Whether to drop each later sample that lacks any site's value.
    #[must_use]
    pub fn drop_incomplete(mut self, drop: bool) -> Self {
        self.drop_incomplete = drop;
        self
    }

    /// Adds a sample to the period with this index. `blocked` has one value for each site: `true`
    /// for blocked, `false` for clear, or `None` for missing.
    ///
    /// # Errors
    /// If the period is unknown, the sample has the wrong length, earlier samples had times, or
    /// the record grows past the [`limits`](crate::limits). The sample is then not added.
    pub fn push(
        &mut self,
        period: usize,
        blocked: impl IntoIterator<Item = impl Into<Option<bool>>>,
    ) -> Result<(), Error> {
        self.add(None, period, blocked)
    }

    /// Adds a sample taken at `time`, in seconds since any fixed moment. With times, an evaluation
    /// can give the longest outage as a duration and see the gaps in the record.
    ///
    /// # Errors
    /// As for [`push`](Self::push), and if `time` is not after the last sample's or earlier
    /// samples had no times.
    pub fn push_at(
        &mut self,
        time: i64,
        period: usize,
        blocked: impl IntoIterator<Item = impl Into<Option<bool>>>,
    ) -> Result<(), Error> {
        self.add(Some(time), period, blocked)
    }

    fn add(
        &mut self,
        time: Option<i64>,
        period: usize,
        blocked: impl IntoIterator<Item = impl Into<Option<bool>>>,
    ) -> Result<(), Error> {
        self.sample.clear();
        self.sample.extend(blocked.into_iter().map(Into::into));
        self.check(time, period)?;
        self.latest = time;

        let (data, sites) = (&mut self.data, self.sites.len());
        let missing = self.sample.iter().filter(|value| value.is_none()).count();
        if missing == sites || (missing > 0 && self.drop_incomplete) {
            data.dropped += 1;
            return Ok(());
        }
        self.samples[period].push(self.sample.iter().map(|&value| value != Some(false)));
        if missing > 0 {
            let (words, index) = (&mut data.unreported.0[period], data.counts[period]);
            words.resize((index / 64 + 1) * sites, 0);
            for (word, value) in words[index / 64 * sites..].iter_mut().zip(&self.sample) {
                *word |= u64::from(value.is_none()) << (index % 64);
            }
        }
        data.counts[period] += 1;
        data.missing += missing as u64;
        data.order.push(period as u16);
        data.times.extend(time);
        Ok(())
    }

    fn check(&self, time: Option<i64>, period: usize) -> Result<(), Error> {
        let kept = self.data.order.len();
        let offered = kept + self.data.dropped as usize;
        let place = || Place::Sample(offered);
        let invalid =
            |reason: &str| Err(Error::Invalid { place: place(), reason: reason.to_owned() });
        Error::check_length(self.sites.len(), self.sample.len(), place)?;
        Error::check_limit("samples", kept + 1, MAX_SAMPLES)?;
        Error::check_limit(
            "values in the record",
            (kept + 1).saturating_mul(self.sites.len()),
            MAX_RECORD_CELLS,
        )?;
        let count = self.data.counts.len();
        if period >= count {
            Err(Error::Index { place: place(), index: period, count })
        } else if offered > 0 && time.is_some() != self.latest.is_some() {
            invalid("either every sample has a time or none has")
        } else if time.is_some() && time <= self.latest {
            invalid("its time is not after that of the sample before")
        } else {
            Ok(())
        }
    }

    /// The finished record.
    ///
    /// # Errors
    /// If a period has no samples.
    pub fn build(mut self) -> Result<Record, Error> {
        if let Some(period) = self.data.counts.iter().position(|&count| count == 0) {
            return Err(Error::EmptyPeriod { name: self.data.period_names[period].clone() });
        }
        self.data.samples = self.samples.into_iter().map(Arc::new).collect();
        Ok(Record { sites: Arc::new(self.sites), data: Arc::new(self.data) })
    }
}
