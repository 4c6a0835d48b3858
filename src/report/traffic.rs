//! What a network does for each moving satellite, as the cells that the text and the page share.

use super::answer::Report;
use super::wording::{duration, short};
use crate::Problem;
use crate::model::mission::Moment;
use crate::study::{self, Traffic};

impl Report<'_> {
    /// That of the selection, or if the target is out of reach, of all the allowed sites together.
    pub(super) fn traffic(&self) -> Vec<Traffic> {
        let sites = match self.cost() {
            Some(_) => self.selected().to_vec(),
            None if self.status() == crate::Status::Infeasible => self.problem.allowed_sites(),
            None => return Vec::new(),
        };
        study::traffic(self.problem, &sites).unwrap_or_default()
    }
}

/// Whether the problem's targets are shares of data, and not of time.
pub(super) fn counts_data(problem: &Problem) -> bool {
    problem.mission().is_some_and(|mission| mission.downlink().is_some())
}

pub(super) fn satellite(traffic: &Traffic) -> String {
    if traffic.satellite.is_empty() {
        "the satellite".to_owned()
    } else {
        short(&traffic.satellite)
    }
}

/// `5 h 20 min from 2025-03-01T06:00:00Z`.
pub(super) fn longest_gap(traffic: &Traffic) -> String {
    traffic.longest_gap.as_ref().map_or_else(
        || "none".to_owned(),
        |gap| format!("{} from {}", duration((gap.end - gap.start) as f64), Moment(gap.start)),
    )
}

/// Rounded down, so that only a whole shows as 100%.
fn percent(share: f64) -> String {
    format!("{:.2}%", (share * 1e4 + 1e-9).floor() / 100.0)
}

/// The month, the share delivered, and the data a day. There are none without a downlink.
pub(super) fn months(traffic: &Traffic) -> impl Iterator<Item = Vec<String>> {
    traffic.months.iter().filter_map(|month| {
        let daily = month.delivered_per_day.as_ref()?;
        Some(vec![month.month.clone(), percent(month.share), format!("{daily:.2}")])
    })
}

/// The site, its passes, its hours in contact, and its share.
pub(super) fn sites(problem: &Problem, traffic: &Traffic) -> impl Iterator<Item = Vec<String>> {
    traffic.sites.iter().map(|site| {
        vec![
            problem.site_names()[site.site].clone(),
            site.passes.to_string(),
            format!("{:.1}", site.contact.as_secs_f64() / 3600.0),
            format!("{:.1}%", 100.0 * site.share),
        ]
    })
}
