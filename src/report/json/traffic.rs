//! What a network does for each moving satellite.

use serde::Serialize;

use crate::model::mission::Moment;
use crate::report::answer::Report;
use crate::report::traffic::counts_data;
use crate::study::Traffic;

#[derive(Debug, Serialize)]
pub(super) struct JsonMission<'a> {
    /// What the periods' `availability` is.
    measure: &'static str,
    satellites: Vec<Satellite<'a>>,
}

#[derive(Debug, Serialize)]
struct Satellite<'a> {
    name: String,
    longest_gap: Option<Gap>,
    months: Vec<Month>,
    sites: Vec<Site<'a>>,
}

#[derive(Debug, Serialize)]
struct Gap {
    start: String,
    seconds: i64,
}

#[derive(Debug, Serialize)]
struct Month {
    name: String,
    share: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    delivered_bits_per_day: Option<f64>,
}

#[derive(Debug, Serialize)]
struct Site<'a> {
    name: &'a str,
    passes: usize,
    contact_seconds: u64,
    share: f64,
}

impl<'a> JsonMission<'a> {
    pub(super) fn new(report: &Report<'a>) -> Option<Self> {
        let problem = report.problem;
        let measure = match problem.mission()?.is_in_view_only() {
            _ if counts_data(problem) => "delivered",
            true => "availability_in_view",
            false => "availability",
        };
        let satellite = |Traffic { satellite, months, longest_gap, sites }| Satellite {
            name: satellite,
            longest_gap: longest_gap.map(|gap| Gap {
                start: Moment(gap.start).to_string(),
                seconds: gap.end - gap.start,
            }),
            months: Vec::from_iter(months.into_iter().map(|month| Month {
                name: month.month,
                share: month.share,
                delivered_bits_per_day: month.delivered_per_day.map(|data| data.bits().to_f64()),
            })),
            sites: Vec::from_iter(sites.into_iter().map(|site| Site {
                name: &problem.site_names()[site.site],
                passes: site.passes,
                contact_seconds: site.contact.as_secs(),
                share: site.share,
            })),
        };
        Some(Self { measure, satellites: report.traffic().into_iter().map(satellite).collect() })
    }
}
