//! A record, read sample by sample.

use std::fmt;

use super::Record;

/// The sky at every site at one moment, from [`Record::samples`].
#[derive(Clone, Copy)]
pub struct Sample<'a> {
    record: &'a Record,
    time: Option<i64>,
    period: usize,
    /// Its place among its period's samples.
    index: usize,
}

impl Record {
    /// The samples, in the order of time.
    ///
    /// ```
    /// let mut builder = site_diversity::Record::builder(["north", "south"], ["all"])?;
    /// builder.push_at(3600, 0, [true, false])?;
    /// let record = builder.build()?;
    /// let first = record.samples().next().unwrap();
    /// assert_eq!((first.time(), Vec::from_iter(first.blocked())), (Some(3600), vec![true, false]));
    /// # Ok::<(), site_diversity::Error>(())
    /// ```
    pub fn samples(&self) -> impl Iterator<Item = Sample<'_>> {
        self.timeline().enumerate().map(|(place, (period, index))| Sample {
            record: self,
            time: self.data.times.get(place).copied(),
            period,
            index,
        })
    }
}

impl Sample<'_> {
    /// Its time in seconds, if the record has times.
    pub fn time(&self) -> Option<i64> {
        self.time
    }

    /// The index of its period.
    pub fn period(&self) -> usize {
        self.period
    }

    /// Whether a site is blocked, if it exists. A missing value counts as blocked.
    pub fn is_blocked(&self, site: usize) -> Option<bool> {
        (site < self.record.sites.len())
            .then(|| self.record.is_blocked(site, self.period, self.index))
    }

    /// The same for each site in turn.
    pub fn blocked(&self) -> impl Iterator<Item = bool> {
        (0..).map_while(|site| self.is_blocked(site))
    }
}

impl fmt::Debug for Sample<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Sample");
        fields.field("time", &self.time).field("period", &self.period);
        fields.field("blocked", &Vec::from_iter(self.blocked())).finish()
    }
}
