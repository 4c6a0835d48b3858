//! One self-contained HTML page about a solve: no script, and nothing to fetch.

mod axis;
mod chart;
mod frontier;
mod heat;
mod history;
mod html;
mod importance;
mod labels;
mod map;
mod periods;
mod proof;
mod studies;
mod summary;
mod wording;

use std::ffi::OsStr;
use std::path::Path;

use site_diversity::io::Position;
use site_diversity::study::Evaluation;
use site_diversity::{Decimal, Problem, Solution};

pub(crate) use history::History;
pub(crate) use studies::Studies;

/// Everything that the page tells.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Report<'a> {
    /// The input's name.
    pub(crate) input: &'a str,
    pub(crate) problem: &'a Problem,
    pub(crate) solution: &'a Solution,
    pub(crate) method: &'a str,
    pub(crate) seconds: f64,
    /// By site index; empty if the input has none.
    pub(crate) positions: &'a [Option<Position>],
    /// What the reader had to say about the input.
    pub(crate) notes: &'a [String],
    /// If the best margin was asked for, whether it is proved.
    pub(crate) margin_proven: Option<bool>,
    /// The date from which samples were held back, and how the selection fares on them.
    pub(crate) validation: Option<(&'a str, &'a Evaluation)>,
    pub(crate) history: &'a History,
    pub(crate) studies: &'a Studies,
}

impl Report<'_> {
    pub(crate) fn render(&self) -> String {
        let mut page = html::Page::new(&format!("Site selection: {}", self.file_name()));
        // A section that has nothing to say about this kind of result leaves itself out.
        for section in [
            summary::write,
            periods::write,
            frontier::write,
            importance::write,
            map::write,
            heat::write,
            history::write,
            proof::write,
        ] {
            section(self, &mut page);
        }
        page.finish(&format!("Made by sitediv {}.", env!("CARGO_PKG_VERSION")))
    }

    /// The input without its folders, which are no business of whoever is handed the page.
    fn file_name(&self) -> &str {
        Path::new(self.input).file_name().and_then(OsStr::to_str).unwrap_or(self.input)
    }

    /// The target, if every period has the same one.
    fn common_target(&self) -> Option<Decimal> {
        let first = self.problem.target(0)?;
        let mut periods = 1..self.problem.period_names().len();
        periods.all(|period| self.problem.target(period).as_ref() == Some(&first)).then_some(first)
    }

    fn is_chosen(&self, site: usize) -> bool {
        self.solution.selected().binary_search(&site).is_ok()
    }

    /// What the model calls a site.
    fn site_noun(&self) -> &'static str {
        crate::figures::noun(self.problem)
    }

    /// What the model calls a period.
    fn period_noun(&self) -> &'static str {
        if self.problem.program().is_some() { "row" } else { "period" }
    }

    /// `9 sites`, or with costs `a cost of 497`.
    fn budget(&self, cost: &Decimal) -> String {
        if self.problem.has_costs() {
            format!("a cost of {}", wording::grouped(cost))
        } else {
            wording::count(cost, self.site_noun())
        }
    }

    /// The heading for a column or an axis of costs.
    fn cost_heading(&self) -> &'static str {
        if self.problem.has_costs() || self.problem.program().is_some() { "Cost" } else { "Sites" }
    }
}
