//! How a selection fares in each period and year.

use jiff::Timestamp;
use serde::Serialize;

use super::Exact;
use crate::model::tightest;
use crate::report::figures::Figures;
use crate::report::years::pooled;
use crate::study::{Evaluation, Year};
use crate::{PeriodResult, Record};

/// How a selection fares in each period.
#[derive(Debug, Default, Serialize)]
pub(super) struct Periods<'a> {
    periods: Vec<Entry<'a>>,
    tightest_period: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    tightest_satellite: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    record: Option<RecordFigures>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    years: Vec<YearFigures<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    years_met: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    whole_years: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pooled: Option<bool>,
}

#[derive(Debug, Serialize)]
struct YearFigures<'a> {
    year: i32,
    samples: usize,
    partial: bool,
    worst_period: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    satellite: Option<String>,
    availability: Option<f64>,
    met: Option<bool>,
}

#[derive(Debug, Serialize)]
#[serde(untagged)]
enum Entry<'a> {
    Period {
        name: &'a str,
        #[serde(skip_serializing_if = "Option::is_none")]
        satellite: Option<String>,
        availability: f64,
        outage: f64,
        target: Option<Exact>,
        met: Option<bool>,
        #[serde(skip_serializing_if = "Option::is_none")]
        independent_availability: Option<f64>,
        #[serde(skip_serializing_if = "Option::is_none")]
        samples: Option<usize>,
        #[serde(skip_serializing_if = "Option::is_none")]
        standard_error: Option<f64>,
        /// That of the further target that the period belongs to.
        #[serde(skip_serializing_if = "Option::is_none")]
        kind: Option<String>,
    },
    Covering {
        name: &'a str,
        sum: f64,
        demand: Option<Exact>,
        met: bool,
    },
}

#[derive(Debug, Serialize)]
struct RecordFigures {
    samples: usize,
    missing_values: u64,
    dropped_samples: u64,
    longest_outage: Option<LongestOutage>,
    handovers: Option<usize>,
    gaps: Option<usize>,
}

#[derive(Debug, Serialize)]
struct LongestOutage {
    samples: usize,
    start: Option<String>,
    seconds: Option<u64>,
}

impl<'a> Periods<'a> {
    pub(super) fn new(figures: &Figures<'a>) -> Self {
        let Figures { problem, periods: results, evaluation, targeted } = *figures;
        let tightest = tightest(results);
        let (record, program) = (problem.record(), problem.program());
        let independent = figures.independent();
        let row = |(row, result): (usize, &'a PeriodResult)| {
            let (name, achieved, met) = (result.name(), achieved(result), result.is_met());
            let Some(outage) = result.outage() else {
                let demand = program.and_then(|program| program.demand(row)).map(Exact);
                return Entry::Covering { name, sum: achieved, demand, met };
            };
            Entry::Period {
                name,
                satellite: satellite(result),
                availability: achieved,
                outage,
                target: figures.target(row).map(Exact),
                met: targeted.then_some(met),
                independent_availability: independent.map(|all| 1.0 - all[row]),
                samples: figures.samples(row),
                standard_error: figures.errors().map(|errors| errors[row]),
                kind: problem.requirements[row].kind.map(|kind| kind.to_string()),
            }
        };
        let years = evaluation.map_or(&[][..], Evaluation::years);
        let dated = evaluation.filter(|_| !years.is_empty());
        Self {
            years: years.iter().map(|year| YearFigures::new(year, targeted)).collect(),
            years_met: dated.filter(|_| targeted).map(Evaluation::years_met),
            whole_years: dated.map(Evaluation::whole_years),
            pooled: dated.map(|_| pooled(figures).is_some()),
            periods: results.iter().enumerate().map(row).collect(),
            tightest_period: tightest.map(PeriodResult::name),
            tightest_satellite: tightest.and_then(satellite),
            record: record.map(|record| RecordFigures::new(record, evaluation)),
        }
    }
}

impl<'a> YearFigures<'a> {
    fn new(year: &'a Year, targeted: bool) -> Self {
        let worst = year.periods().iter().min_by(|a, b| achieved(a).total_cmp(&achieved(b)));
        Self {
            year: year.year(),
            samples: year.samples(),
            partial: year.is_partial(),
            worst_period: worst.map(PeriodResult::name),
            satellite: worst.and_then(satellite),
            availability: worst.map(achieved),
            met: targeted.then_some(year.is_met()),
        }
    }
}

fn satellite(period: &PeriodResult) -> Option<String> {
    period.satellite().map(|satellite| satellite.to_string())
}

/// The figure reached. A miss too narrow for an `f64` still comes out below its target.
pub(super) fn achieved(period: &PeriodResult) -> f64 {
    if period.is_met() {
        period.achieved().max(period.target())
    } else {
        period.achieved().min(period.target().next_down()).max(0.0)
    }
}

impl RecordFigures {
    fn new(record: &Record, evaluation: Option<&Evaluation>) -> Self {
        let longest = evaluation.and_then(Evaluation::longest_outage);
        Self {
            samples: record.sample_counts().iter().sum(),
            missing_values: record.missing_values(),
            dropped_samples: record.dropped_samples(),
            longest_outage: longest.map(|outage| LongestOutage {
                samples: outage.samples(),
                start: outage
                    .start()
                    .and_then(|start| Some(Timestamp::from_second(start).ok()?.to_string())),
                seconds: outage.duration().map(|duration| duration.as_secs()),
            }),
            handovers: evaluation.and_then(Evaluation::handovers),
            gaps: evaluation.and_then(Evaluation::gaps),
        }
    }
}
