//! A record of clear skies, for a mission that the weather does not touch.

use std::collections::BTreeSet;
use std::ops::Range;

use num_integer::Integer;

use super::{DAY, check_span};
use crate::limits::MAX_SAMPLES;
use crate::model::Cadence;
use crate::{Error, Period, Record};

impl Record {
    /// A record in which every site is always clear, over a span of seconds since 1970 began in UTC.
    /// With a [`Mission`](crate::Mission), only the passes then decide.
    ///
    /// # Errors
    /// If there are no sites, two have one name, the span is shorter than two seconds, or the record
    /// would pass the [`limits`](crate::limits).
    pub fn clear(
        sites: impl IntoIterator<Item = impl AsRef<str>>,
        span: Range<i64>,
        period: Period,
    ) -> Result<Self, Error> {
        check_span(&span)?;
        // No sample may run past midnight, and it takes two to show the step.
        let longest = DAY.gcd(&span.start).gcd(&span.end);
        let step =
            (1..=longest.min((span.end - span.start) / 2)).rev().find(|step| longest % step == 0);
        let step =
            step.ok_or_else(|| Error::invalid("span", "it must last two seconds or more"))?;
        let samples = usize::try_from((span.end - span.start) / step).unwrap_or(usize::MAX);
        Error::check_limit("samples", samples, MAX_SAMPLES)?;
        let times = span.step_by(step as usize).filter_map(|time| Some((time, period.key(time)?)));
        let keys = Vec::from_iter(times.clone().map(|(_, key)| key).collect::<BTreeSet<_>>());
        let sites: Vec<_> = sites.into_iter().collect();
        let mut builder = Self::builder(&sites, keys.iter().map(|&key| period.name(key)))?;
        for (time, key) in times {
            builder.push_at(
                time,
                keys.partition_point(|&other| other < key),
                sites.iter().map(|_| false),
            )?;
        }
        builder.build()
    }

    /// The seconds from the first sample to one step after the last, if there are two or more times.
    /// The step is the median time between samples.
    pub fn span(&self) -> Option<Range<i64>> {
        let (times, step) = (&self.data.times, Cadence::of(&self.data.times)?.step);
        Some(*times.first()?..times.last()?.saturating_add_unsigned(step))
    }
}
