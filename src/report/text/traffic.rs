//! What a network does for each moving satellite.

use super::layout::{Align, columns};
use crate::report::answer::Report;
use crate::report::traffic::{counts_data, longest_gap, months, satellite, sites};
use crate::report::wording::escaped;

pub(super) fn text(report: &Report<'_>) -> String {
    let (problem, mut text) = (report.problem, String::new());
    let all = report.traffic();
    for traffic in &all {
        let (name, gap) = (escaped(&satellite(traffic)), longest_gap(traffic));
        if report.cost().is_none() {
            text += &format!("Longest gap of {name} with every allowed site: {gap}\n");
            continue;
        }
        // With one satellite, that is the longest outage, which has been shown.
        text += &if all.len() > 1 {
            format!("\nLongest gap of {name}: {gap}\n")
        } else {
            "\n".to_owned()
        };
        let share = if counts_data(problem) { "share of data" } else { "share of link" };
        let figures = ["passes", "clear hours", share].map(|heading| (heading, Align::Right));
        text +=
            &columns(&[&[("site", Align::Left)], &figures[..]].concat(), sites(problem, traffic));
        // After a solve, the table of periods says enough.
        if counts_data(problem) && report.solution.is_none() {
            let headings =
                [("month", Align::Left), ("delivered", Align::Right), ("a day", Align::Right)];
            text += &format!("\n{}", columns(&headings, months(traffic)));
        }
    }
    text
}
