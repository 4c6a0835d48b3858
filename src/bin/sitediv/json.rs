//! What `--json` prints. A field keeps its name and meaning for as long as the version stands.

use serde::ser::Error;
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;
use site_diversity::study::Evaluation;
use site_diversity::{Decimal, PeriodResult, Record, StopReason};

use crate::figures::{self, Figures};
use crate::{Outcome, output};

const FORMAT_VERSION: u32 = 1;

/// Prints one object: the version, the fields of `body`, and the warnings.
pub(crate) fn print(body: impl Serialize, warnings: &[String]) -> Outcome<()> {
    #[derive(Serialize)]
    struct Document<'a, T> {
        format_version: u32,
        #[serde(flatten)]
        body: T,
        warnings: &'a [String],
    }
    let document = Document { format_version: FORMAT_VERSION, body, warnings };
    output::stream(|out| {
        serde_json::to_writer_pretty(&mut *out, &document)?;
        writeln!(out)
    })
}

/// A JSON number with every digit of a decimal, however many an `f64` would keep.
#[derive(Debug)]
pub(crate) struct Exact(Decimal);

impl From<&Decimal> for Exact {
    fn from(value: &Decimal) -> Self {
        Self(value.clone())
    }
}

impl Serialize for Exact {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        RawValue::from_string(self.0.to_string()).map_err(S::Error::custom)?.serialize(serializer)
    }
}

pub(crate) fn stop_reason(reason: Option<StopReason>) -> Option<String> {
    reason.map(|reason| reason.to_string().replace(' ', "_"))
}

/// The fields that `solve` and `evaluate` share.
#[derive(Debug, Serialize)]
pub(crate) struct Answer<'a> {
    pub(crate) status: String,
    pub(crate) objective: Option<Exact>,
    pub(crate) lower_bound: Option<Exact>,
    pub(crate) selected: &'a [String],
    #[serde(flatten)]
    pub(crate) periods: Periods<'a>,
    pub(crate) stats: Stats,
}

#[derive(Debug, Default, Serialize)]
pub(crate) struct Stats {
    pub(crate) nodes: u64,
    pub(crate) seconds: f64,
    pub(crate) nodes_to_best: u64,
    pub(crate) lp_iterations: u64,
    pub(crate) threads: usize,
}

/// [`Figures`] as JSON.
#[derive(Debug, Serialize)]
pub(crate) struct Periods<'a> {
    periods: Vec<Period<'a>>,
    tightest_period: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    record: Option<Samples>,
}

#[derive(Debug, Serialize)]
#[serde(untagged)]
enum Period<'a> {
    Outage {
        name: &'a str,
        availability: f64,
        outage: f64,
        target: Option<Exact>,
        met: Option<bool>,
        #[serde(skip_serializing_if = "Option::is_none")]
        independent_availability: Option<f64>,
        #[serde(skip_serializing_if = "Option::is_none")]
        samples: Option<usize>,
    },
    Row {
        name: &'a str,
        sum: f64,
        demand: Option<Exact>,
        met: bool,
    },
}

#[derive(Debug, Serialize)]
struct Samples {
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
    pub(crate) fn new(figures: &Figures<'a>) -> Self {
        let (record, program) = (figures.problem.record(), figures.problem.program());
        let period = |(index, result): (usize, &'a PeriodResult)| {
            let (name, achieved, met) = (result.name(), figures::achieved(result), result.is_met());
            let Some(outage) = result.outage() else {
                let demand = program.and_then(|program| program.demand(index)).map(Exact);
                return Period::Row { name, sum: achieved, demand, met };
            };
            Period::Outage {
                name,
                availability: achieved,
                outage,
                target: figures.target(index).map(Exact),
                met: figures.targeted.then_some(met),
                independent_availability: figures.independent().map(|all| 1.0 - all[index]),
                samples: record.map(|record| record.sample_counts()[index]),
            }
        };
        Self {
            periods: figures.periods.iter().enumerate().map(period).collect(),
            tightest_period: figures.tightest.map(PeriodResult::name),
            record: record.map(|record| Samples::new(record, figures.evaluation)),
        }
    }
}

impl Samples {
    fn new(record: &Record, evaluation: Option<&Evaluation>) -> Self {
        let longest = evaluation.and_then(Evaluation::longest_outage);
        Self {
            samples: record.sample_counts().iter().sum(),
            missing_values: record.missing_values(),
            dropped_samples: record.dropped_samples(),
            longest_outage: longest.map(|outage| LongestOutage {
                samples: outage.samples(),
                start: figures::start(outage).map(|start| start.to_string()),
                seconds: outage.duration().map(|duration| duration.as_secs()),
            }),
            handovers: evaluation.and_then(Evaluation::handovers),
            gaps: evaluation.and_then(Evaluation::gaps),
        }
    }
}
