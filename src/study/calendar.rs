//! The calendar years of a record, in UTC.

use std::ops::Range;
use std::sync::Arc;

use crate::model::{Samples, pieces, year_and_month};
use crate::{Problem, Record};

/// A problem's record, divided into the years that have samples.
pub(super) struct Calendar<'a> {
    pub(super) problem: &'a Problem,
    pub(super) record: &'a Record,
    pub(super) years: Vec<CalendarYear>,
}

pub(super) struct CalendarYear {
    pub(super) number: i32,
    /// One bit for each month that has a sample.
    pub(super) months: u16,
    /// Its place among all the samples.
    pub(super) samples: Range<usize>,
    /// Its place among each period's samples.
    pub(super) periods: Vec<Range<usize>>,
}

/// How many samples had the link down.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Tally {
    pub(super) down: usize,
    pub(super) samples: usize,
}

impl<'a> Calendar<'a> {
    /// `None` unless the problem has a record whose times, as Unix seconds, lie in the years 1 to
    /// 9999. Others cannot be meant as dates.
    pub(super) fn of(problem: &'a Problem) -> Option<Self> {
        let record = problem.record().filter(|record| !record.data.times.is_empty())?;
        let mut years: Vec<CalendarYear> = Vec::new();
        let mut seen = vec![0; record.period_names().len()];
        for (sample, (period, _)) in record.timeline().enumerate() {
            let (number, month) = year_and_month(record.data.times[sample])?;
            if years.last().is_none_or(|year| year.number != number) {
                let periods = seen.iter().map(|&count| count..count).collect();
                years.push(CalendarYear { number, months: 0, samples: sample..sample, periods });
            }
            let year = years.last_mut()?;
            year.months |= 1 << month;
            year.samples.end += 1;
            year.periods[period].end += 1;
            seen[period] += 1;
        }
        Some(Self { problem, record, years })
    }

    /// One bit for each month that has a sample in any year.
    pub(super) fn months(&self) -> u16 {
        self.years.iter().fold(0, |months, year| months | year.months)
    }

    /// How a selection fares, by row and year.
    pub(super) fn tallies(&self, selection: &[usize]) -> Vec<Vec<Tally>> {
        let of_row = |row| {
            let down = self.problem.down_samples(selection, row);
            let tally = |year: &CalendarYear| {
                let range = &year.periods[self.problem.row_period(row)];
                let count = |(word, skip, length)| bits(down[word], skip, length).count_ones();
                let down = pieces(range.clone()).map(count).sum::<u32>() as usize;
                Tally { down, samples: range.len() }
            };
            self.years.iter().map(tally).collect()
        };
        (0..self.problem.rows()).map(of_row).collect()
    }

    /// The record of the years with these indices, which rise, without times. They must leave no
    /// period empty.
    pub(super) fn record_of(&self, years: impl Iterator<Item = usize>) -> Record {
        let (mut record, all, sites) =
            (self.record.clone(), &self.record.data, self.record.sites.len());
        let data = Arc::make_mut(&mut record.data);
        (data.times, data.order) = (Vec::new(), Vec::new());
        data.counts.fill(0);
        let mut samples = vec![Samples::new(sites); data.counts.len()];
        for year in years.map(|index| &self.years[index]) {
            data.order.extend(&all.order[year.samples.clone()]);
            for (period, range) in year.periods.iter().enumerate() {
                data.counts[period] += range.len();
                samples[period].append(&all.samples[period], range.clone());
            }
        }
        data.samples = samples.into_iter().map(Arc::new).collect();
        record
    }
}

fn bits(word: u64, skip: usize, length: usize) -> u64 {
    word >> skip & !0 >> (64 - length)
}

#[cfg(all(test, feature = "generate"))]
mod tests {
    use super::*;
    use crate::generate::Weather;

    #[test]
    fn a_record_of_some_years_has_their_samples() {
        let problem = Weather::new(3, 7000, 1).interval(5).record().unwrap().problem(0).unwrap();
        let calendar = Calendar::of(&problem).unwrap();
        let record = calendar.record;
        let mut builder = Record::builder(record.site_names(), record.period_names()).unwrap();
        for (sample, (period, index)) in record.timeline().enumerate() {
            if !calendar.years[1].samples.contains(&sample) {
                builder
                    .push(period, (0..3).map(|site| record.is_blocked(site, period, index)))
                    .unwrap();
            }
        }
        assert_eq!(calendar.record_of([0, 2, 3].into_iter()), builder.build().unwrap());
    }
}
