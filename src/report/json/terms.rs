//! The fields that an answer has beside its periods, each only where it applies.

use serde::Serialize;

use super::Exact;
use super::periods::achieved;
use crate::report::answer::Report;
use crate::study::{Answer, Correlated, Evaluation};
use crate::{Decimal, Rule};

#[derive(Serialize)]
pub(super) struct Terms<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    yearly_availability: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    worst_loss: Option<WorstLoss<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    terms: Vec<Term>,
    #[serde(skip_serializing_if = "Option::is_none")]
    missing: Option<Missing>,
    #[serde(skip_serializing_if = "Option::is_none")]
    correlation: Option<JsonCorrelation<'a>>,
}

#[derive(Serialize)]
struct WorstLoss<'a> {
    sites: Vec<String>,
    period: &'a str,
    availability: f64,
    availability_with_no_loss: f64,
}

#[derive(Serialize)]
struct Term {
    rule: String,
    met: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    sum: Option<f64>,
}

#[derive(Serialize)]
struct Missing {
    outage_samples: Option<u64>,
    from_missing_values: Option<u64>,
    in_longest_outage: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    objective_if_clear: Option<Exact>,
}

#[derive(Serialize)]
struct JsonCorrelation<'a> {
    name: &'a str,
    allowance: Exact,
    independent: Option<Independent<'a>>,
}

#[derive(Serialize)]
struct Independent<'a> {
    objective: Exact,
    selected: &'a [String],
    tightest_period: &'a str,
    availability: f64,
    met: bool,
}

impl<'a> Terms<'a> {
    pub(super) fn new(report: &'a Report<'_>) -> Self {
        let broken = report.evaluation.as_ref().map_or(&[][..], Evaluation::broken_rules);
        let term = |(rule, _): (&Rule, String)| Term {
            rule: rule.to_string(),
            met: match rule {
                Rule::Demand(_) => report.figures().missed().is_empty(),
                _ => broken.iter().all(|broken| broken.rule() != rule),
            },
            sum: match rule {
                Rule::Linear(linear) => Some(linear.sum(report.selected()).to_f64()),
                _ => None,
            },
        };
        Self {
            yearly_availability: report.overall().map(|all| all.achieved()),
            worst_loss: worst_loss(report),
            terms: report.terms().into_iter().map(term).collect(),
            missing: missing(report),
            correlation: report.problem.correlation().map(|correlation| JsonCorrelation {
                name: correlation.name(),
                allowance: Exact::from(&correlation.allowance),
                independent: report.answer.and_then(Answer::correlated).and_then(independent),
            }),
        }
    }
}

fn worst_loss<'a>(report: &'a Report<'_>) -> Option<WorstLoss<'a>> {
    let (loss, figures) = (report.loss()?, report.figures());
    let row = figures.tightest()?;
    Some(WorstLoss {
        sites: loss.names().to_vec(),
        period: figures.periods[row].name(),
        availability: achieved(&figures.periods[row]),
        availability_with_no_loss: loss.intact().get(row)?.achieved(),
    })
}

fn missing(report: &Report<'_>) -> Option<Missing> {
    let if_clear: Option<&Decimal> = report.answer.and_then(Answer::cost_if_clear);
    let outages = report.missing_outages();
    (report.missing_remark().is_some() || if_clear.is_some()).then(|| Missing {
        outage_samples: outages.map(|it| it.outage_samples()),
        from_missing_values: outages.map(|it| it.from_missing_values()),
        in_longest_outage: outages.map(|it| it.in_longest_outage()),
        objective_if_clear: if_clear.map(Exact::from),
    })
}

fn independent(correlated: &Correlated) -> Option<Independent<'_>> {
    let optimum = correlated.independent()?;
    let tightest = optimum.tightest_period()?;
    Some(Independent {
        objective: optimum.cost().into(),
        selected: optimum.selected_names(),
        tightest_period: tightest.name(),
        availability: achieved(tightest),
        met: optimum.is_met(),
    })
}
