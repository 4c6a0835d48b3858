//! What `--json` prints. A field keeps its name and meaning for as long as the version stands.

use jiff::Timestamp;
use serde::ser::Error;
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;
use serde_json::{Map, Value};
use site_diversity::report::text::escaped_json;
use site_diversity::study::{Evaluation, Year};
use site_diversity::{Decimal, PeriodResult, Problem, Record, Solution, StopReason};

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
    output::print(&(escaped_json(&serde_json::to_string_pretty(&document)?) + "\n"))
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
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) sites: Option<Vec<Site<'a>>>,
    #[serde(flatten)]
    pub(crate) periods: Periods<'a>,
    pub(crate) stats: Stats,
}

#[derive(Debug, Serialize)]
pub(crate) struct Site<'a> {
    name: &'a str,
    elevations: Map<String, Value>,
    serves: Vec<String>,
}

/// What each chosen site sees, if there are satellites.
pub(crate) fn sites<'a>(problem: &'a Problem, selection: &[usize]) -> Option<Vec<Site<'a>>> {
    let satellites = problem.satellites();
    let site = |&site: &usize| {
        let at = problem.positions()[site];
        let views = || satellites.iter().filter_map(move |satellite| Some((satellite, at?)));
        Site {
            name: &problem.site_names()[site],
            elevations: views().map(|(s, at)| (s.to_string(), s.elevation(at).into())).collect(),
            serves: views()
                .filter(|(s, at)| s.is_seen_from(*at))
                .map(|(s, _)| s.to_string())
                .collect(),
        }
    };
    (!satellites.is_empty()).then(|| selection.iter().map(site).collect())
}

#[derive(Debug, Default, Serialize)]
pub(crate) struct Stats {
    pub(crate) nodes: u64,
    pub(crate) seconds: f64,
    pub(crate) nodes_to_best: u64,
    pub(crate) lp_iterations: u64,
    pub(crate) threads: usize,
}

/// How a selection fares in each period.
#[derive(Debug, Default, Serialize)]
pub(crate) struct Periods<'a> {
    periods: Vec<Row<'a>>,
    tightest_period: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    tightest_satellite: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    record: Option<RecordFigures>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    years: Vec<YearFigures<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    years_met: Option<usize>,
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
enum Row<'a> {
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
    /// `targeted` says whether the user gave a target.
    pub(crate) fn of(problem: &Problem, evaluation: &'a Evaluation, targeted: bool) -> Self {
        let (results, tightest) = (evaluation.periods(), evaluation.tightest_period());
        Self::new(problem, results, tightest, Some(evaluation), targeted)
    }

    /// For a solve that has no selection.
    pub(crate) fn of_all_sites(problem: &Problem, solution: &'a Solution) -> Self {
        Self::new(problem, solution.periods(), solution.tightest_period(), None, true)
    }

    fn new(
        problem: &Problem,
        results: &'a [PeriodResult],
        tightest: Option<&'a PeriodResult>,
        evaluation: Option<&'a Evaluation>,
        targeted: bool,
    ) -> Self {
        let (record, program) = (problem.record(), problem.program());
        let independent = evaluation.and_then(Evaluation::independent_outages);
        let row = |(row, result): (usize, &'a PeriodResult)| {
            let (name, achieved, met) = (result.name(), achieved(result), result.is_met());
            let period = row % problem.period_names().len();
            let Some(outage) = result.outage() else {
                let demand = program.and_then(|program| program.demand(row)).map(Exact);
                return Row::Covering { name, sum: achieved, demand, met };
            };
            Row::Period {
                name,
                satellite: satellite(result),
                availability: achieved,
                outage,
                target: problem.target(period).filter(|_| targeted).map(Exact),
                met: targeted.then_some(met),
                independent_availability: independent.map(|all| 1.0 - all[row]),
                samples: record.map(|record| record.sample_counts()[period]),
            }
        };
        let years = evaluation.map_or(&[][..], Evaluation::years);
        let years_met = years.iter().filter(|year| year.is_met()).count();
        Self {
            years: years.iter().map(|year| YearFigures::new(year, targeted)).collect(),
            years_met: (targeted && !years.is_empty()).then_some(years_met),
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
pub(crate) fn achieved(period: &PeriodResult) -> f64 {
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
