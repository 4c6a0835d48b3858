//! The calendar years of a record, in UTC.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use crate::constraint::lost_data;
use crate::model::mission::Backlog;
use crate::model::{Measure, Requirement, Samples, pieces, year_and_month};
use crate::{Period, Problem, Record};

/// A problem's record, divided into the years that have samples.
pub(super) struct Calendar<'a> {
    pub(super) problem: &'a Problem,
    pub(super) record: &'a Record,
    pub(super) years: Vec<CalendarYear>,
    /// By row and year: the place of the year among the row's samples.
    pub(super) spans: Vec<Vec<Range<usize>>>,
}

pub(super) struct CalendarYear {
    pub(super) number: i32,
    /// How many samples each month has.
    pub(super) months: [usize; 12],
    /// Its place among all the samples.
    pub(super) samples: Range<usize>,
    /// Its place among the samples of each of the record's own periods.
    pub(super) periods: Vec<Range<usize>>,
}

/// How many samples had the link down. For a moving satellite, it is the outage's share of them.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Tally {
    pub(super) down: f64,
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
                years.push(CalendarYear {
                    number,
                    months: [0; 12],
                    samples: sample..sample,
                    periods,
                });
            }
            let year = years.last_mut()?;
            year.months[month as usize] += 1;
            year.samples.end += 1;
            year.periods[period].end += 1;
            seen[period] += 1;
        }

        let mut by_kind = HashMap::new();
        let spans = |row: &Requirement| match row.kind {
            None => Some(years.iter().map(|year| year.periods[row.period].clone()).collect()),
            Some(kind) => {
                let all = by_kind.entry(kind).or_insert_with(|| spans_of(kind, &years, record));
                all.get(row.name_parts().0).cloned()
            }
        };
        let spans =
            problem.requirements[..problem.period_rows].iter().map(spans).collect::<Option<_>>()?;
        Some(Self { problem, record, years, spans })
    }

    /// For each year, one bit for each month with at least so many samples.
    pub(super) fn months(&self, least: usize) -> impl Iterator<Item = u16> + Clone {
        self.years.iter().map(move |year| {
            year.months.iter().rfold(0, |bits, &samples| bits << 1 | u16::from(samples >= least))
        })
    }

    /// For each year, whether it lacks a month that another has. A month with under a tenth of the
    /// samples of the fullest does not count.
    pub(super) fn partial_years(&self) -> impl Iterator<Item = bool> {
        let fullest = self.years.iter().flat_map(|year| year.months).max().unwrap_or(0);
        let months = self.months(fullest.div_ceil(10));
        let all = months.clone().fold(0, |all, own| all | own);
        months.map(move |own| own != all)
    }

    /// For figures only: the problem with the rows that have samples in one year, cut down to those.
    pub(super) fn problem_in(&self, year: usize) -> Problem {
        let (mut requirements, mut goals) = (Vec::new(), Vec::new());
        for (row, spans) in self.spans.iter().enumerate().filter(|it| !it.1[year].is_empty()) {
            let requirement = &self.problem.requirements[row];
            let measure = match (&requirement.measure, self.backlog_in(row, year)) {
                (_, Some(backlog)) => Measure::Backlog(backlog.into()),
                (Measure::Samples(all), None) => {
                    let mut samples = Samples::new(self.record.sites.len());
                    samples.append(all, spans[year].clone());
                    Measure::Samples(samples.into())
                }
                _ => continue,
            };
            requirements.push(Requirement { measure, ..requirement.clone() });
            goals.push(self.problem.goals[row].clone());
        }
        let (period_rows, requirements, goals) = (goals.len(), requirements.into(), goals.into());
        Problem { requirements, goals, period_rows, ..self.problem.clone() }
    }

    /// A moving satellite's row, cut down to one year.
    fn backlog_in(&self, row: usize, year: usize) -> Option<Backlog> {
        let Measure::Backlog(all) = &self.problem.requirements[row].measure else { return None };
        Some(self.problem.flight()?.during(all, self.years[year].samples.clone()))
    }

    /// How a selection fares in a row, year by year, after the row's worst loss.
    pub(super) fn tallies(&self, selection: &[usize], row: usize) -> impl Iterator<Item = Tally> {
        let left = super::after_worst_loss(self.problem, selection, row);
        let down = self.problem.down_samples(&left, row);
        self.spans[row].iter().enumerate().map(move |(year, range)| {
            let count = |(word, skip, length)| bits(down[word], skip, length).count_ones();
            let down = match self.backlog_in(row, year) {
                Some(backlog) => {
                    backlog.outage(lost_data(&backlog, &left)).to_f64() * range.len() as f64
                }
                None => pieces(range.clone()).map(count).sum::<u32>().into(),
            };
            Tally { down, samples: range.len() }
        })
    }

    /// The record of the years with these indices, which rise. They must leave no period empty.
    pub(super) fn record_of(&self, years: impl Iterator<Item = usize>) -> Record {
        let (mut record, all, sites) =
            (self.record.clone(), &self.record.data, self.record.sites.len());
        let data = Arc::make_mut(&mut record.data);
        (data.times, data.order) = (Vec::new(), Vec::new());
        data.counts.fill(0);
        let mut samples = vec![Samples::new(sites); data.counts.len()];
        for year in years.map(|index| &self.years[index]) {
            data.order.extend(&all.order[year.samples.clone()]);
            data.times.extend(&all.times[year.samples.clone()]);
            for (period, range) in year.periods.iter().enumerate() {
                data.counts[period] += range.len();
                samples[period].append(&all.samples[period], range.clone());
            }
        }
        data.samples = samples.into_iter().map(Arc::new).collect();
        record
    }
}

/// For each period of a kind, by its name: the place of each year among its samples.
fn spans_of(
    kind: Period,
    years: &[CalendarYear],
    record: &Record,
) -> HashMap<String, Vec<Range<usize>>> {
    let mut counts = HashMap::new();
    for (index, year) in years.iter().enumerate() {
        // The samples of a month share their period.
        let mut first = year.samples.start;
        for samples in year.months.into_iter().filter(|&samples| samples > 0) {
            let key = kind.key(record.data.times[first]).unwrap_or_default();
            counts.entry(key).or_insert_with(|| vec![0; years.len()])[index] += samples;
            first += samples;
        }
    }
    let span = |end: &mut usize, count: usize| {
        *end += count;
        Some(*end - count..*end)
    };
    counts
        .into_iter()
        .map(|(key, own)| (kind.name(key), own.into_iter().scan(0, span).collect()))
        .collect()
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
        for (place, sample) in record.samples().enumerate() {
            if !calendar.years[1].samples.contains(&place) {
                builder.push_at(sample.time().unwrap(), sample.period(), sample.blocked()).unwrap();
            }
        }
        assert_eq!(calendar.record_of([0, 2, 3].into_iter()), builder.build().unwrap());
    }
}
