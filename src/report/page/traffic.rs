//! What the network does for each moving satellite.

use super::html::{Column, Page, Tone};
use crate::Mission;
use crate::report::answer::Report;
use crate::report::traffic::{counts_data, longest_gap, months, satellite, sites};
use crate::report::wording::sentence;

/// The most satellites that get tables of their own.
const MAX_SATELLITES: usize = 12;

pub(super) fn write(report: &Report<'_>, page: &mut Page) {
    let (problem, all) = (report.problem, report.traffic());
    if all.is_empty() {
        return;
    }
    page.section("passes", if counts_data(problem) { "Passes and data" } else { "Passes" });
    let plain = |cells| (Tone::Plain, cells);
    let whose = if report.cost().is_some() { "" } else { "With every allowed site: " };
    for (number, traffic) in all.iter().enumerate() {
        let (name, gap) = (satellite(traffic), longest_gap(traffic));
        page.paragraph(&sentence(format!(
            "{whose}the longest gap in the link with {name} is {gap}"
        )));
        if number >= MAX_SATELLITES || report.cost().is_none() {
            continue;
        }
        let share = if counts_data(problem) { "Share of the data" } else { "Share of the link" };
        let mut columns = vec![Column::Words("Site")];
        columns.extend(["Passes", "Clear hours in passes", share].map(Column::Figures));
        page.table(None, &columns, sites(problem, traffic).map(plain));
        if counts_data(problem) {
            let columns = [
                Column::Words("Month"),
                Column::Figures("Delivered"),
                Column::Figures("Data a day"),
            ];
            page.table(None, &columns, months(traffic).map(plain));
        }
    }
    page.caption(
        "These figures are with no site lost. Sites that have the link at once take equal shares.",
    );
}

/// What the page assumes of the link.
pub(super) fn assumption(mission: &Mission) -> String {
    let measure = match mission.downlink() {
        Some(link) => format!(
            "Each satellite gathers {} a day, sends at {} and holds up to {}. Availability on this \
             page is the share of its data that arrives.",
            link.data_per_day(),
            link.link_rate(),
            link.buffer()
        ),
        None if mission.is_in_view_only() => {
            "Time in which no candidate is in a pass does not count.".to_owned()
        }
        None => "All the time counts, in view or not.".to_owned(),
    };
    format!(
        "It is up whenever a chosen site is in a pass and is clear. {measure} Slewing takes no time, \
         and a site serves at once every satellite that it sees."
    )
}
