//! The files that show an answer: `--report` and `--geojson`.

use std::path::{Path, PathBuf};

use site_diversity::report::Report;
use site_diversity::{Problem, Settings};

use crate::input::Input;
use crate::progress::Spinner;
use crate::{Outcome, output, rules};

#[derive(Debug, clap::Args)]
pub(crate) struct ReportArgs {
    /// Write a self-contained HTML page on the answer
    #[arg(long, value_name = "FILE", value_parser = output::file, help_heading = "Output")]
    report: Option<PathBuf>,

    /// The title of that page
    #[arg(long, value_name = "TEXT", requires = "report", help_heading = "Output")]
    title: Option<String>,

    /// Write the sites and the selection as GeoJSON, for GIS tools
    #[arg(long, value_name = "FILE", value_parser = output::file, help_heading = "Output")]
    geojson: Option<PathBuf>,
}

impl ReportArgs {
    pub(crate) fn has_page(&self) -> bool {
        self.report.is_some()
    }

    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        self.report.iter().chain(&self.geojson).map(PathBuf::as_path)
    }

    /// Refuses, before any search, what could not be written after it.
    pub(crate) fn check(&self, problem: &Problem) -> Outcome<()> {
        self.geojson.as_ref().map_or(Ok(()), |_| rules::needs_positions(problem, "--geojson"))
    }

    /// Writes each file that it can, and says whether that was all. `settings` limit the studies.
    pub(crate) fn save(&self, report: Report<'_>, input: &Input, settings: &Settings) -> bool {
        // The input's folders are no business of whoever is handed the page.
        let name = Path::new(&input.name).file_name().and_then(|name| name.to_str());
        let name = name.unwrap_or(&input.name);
        let notes = input.notes.iter().chain(&input.warnings);
        let report = report.name(name).notes(notes.map(|note| note.replace(&input.name, name)));
        let report = self.title.iter().fold(report, Report::title);
        let report = input.threshold.iter().fold(report, Report::blocked_from);
        let report = input.cost_unit().into_iter().fold(report, Report::cost_unit);
        let save = |path, text: Result<String, _>| {
            let save = |text: String| output::save(path, |out| out.write_all(text.as_bytes()));
            output::succeeded(text.map_err(Into::into).and_then(save))
        };
        let geojson = self.geojson.as_deref().is_none_or(|path| save(path, report.geojson()));
        let page = || {
            let _spinner = Spinner::new("preparing the report");
            report.html(settings)
        };
        self.report.as_deref().is_none_or(|path| save(path, page())) && geojson
    }
}
