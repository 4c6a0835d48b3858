//! The periods of which other years are estimated.

use crate::Period;
use crate::study::calendar::{Calendar, Tally};

/// A period that comes again each year, for one satellite.
pub(super) struct Series {
    pub(super) name: String,
    /// The one row that pools its years, or a row for each of them.
    pub(super) rows: Vec<usize>,
    /// Whether the target is for each year by itself.
    pub(super) is_yearly: bool,
}

impl Series {
    pub(super) fn all(calendar: &Calendar<'_>) -> Vec<Self> {
        let (problem, mut all) = (calendar.problem, Vec::<Self>::new());
        for (row, requirement) in problem.requirements[..problem.period_rows].iter().enumerate() {
            let (period, satellite) = requirement.name_parts();
            let yearly = match requirement.kind {
                Some(Period::Year) => Some(format!("any year{satellite}")),
                Some(Period::EachMonth) => {
                    let is_named = |month: &i32| period.ends_with(&format!("-{:02}", month + 1));
                    Period::Month
                        .of_a_year()
                        .find(is_named)
                        .map(|month| format!("any {}{satellite}", Period::Month.name(month)))
                }
                _ => None,
            };
            let is_same = |other: &&mut Self| {
                other.is_yearly
                    && yearly.as_ref() == Some(&other.name)
                    && problem.row_satellite(other.rows[0]) == problem.row_satellite(row)
            };
            match all.iter_mut().find(is_same) {
                Some(series) => series.rows.push(row),
                None => all.push(Self {
                    is_yearly: yearly.is_some(),
                    name: yearly.unwrap_or_else(|| requirement.name.to_string()),
                    rows: vec![row],
                }),
            }
        }
        all
    }

    /// Its samples in each year.
    pub(super) fn samples(&self, calendar: &Calendar<'_>) -> impl Iterator<Item = usize> {
        let of_year =
            |year: usize| self.rows.iter().map(|&row| calendar.spans[row][year].len()).sum();
        Vec::from_iter((0..calendar.years.len()).map(of_year)).into_iter()
    }

    /// How a selection fares in each year.
    pub(super) fn tallies(&self, calendar: &Calendar<'_>, selection: &[usize]) -> Vec<Tally> {
        let mut years = vec![Tally::default(); calendar.years.len()];
        for &row in &self.rows {
            for (year, own) in years.iter_mut().zip(calendar.tallies(selection, row)) {
                *year = if own.samples > 0 { own } else { *year };
            }
        }
        years
    }
}
