//! `sitediv evaluate`.

use std::time::Instant;

use site_diversity::Settings;
use site_diversity::report::Report;

use crate::input::InputArgs;
use crate::problem::{Source, TargetArgs, note_independence};
use crate::report::ReportArgs;
use crate::rules::{self, RuleArgs};
use crate::{Exit, Outcome, output};

const EXAMPLES: &str = "\
Examples:
  sitediv evaluate sites.csv --site Teide --site Nemea
  sitediv evaluate --record clouds.csv --blocked-from 3 --site Teide --site Nemea \\
      --availability 99%

The exit status is 1 if a period misses its target, or the network breaks a rule.";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// A site of the network (repeatable)
    #[arg(long, value_name = "NAME", required = true)]
    site: Vec<String>,

    /// Print one JSON object, in the shape of `solve`
    #[arg(long, help_heading = "Output")]
    json: bool,

    #[command(flatten)]
    files: ReportArgs,
    #[command(flatten)]
    target: TargetArgs,
    #[command(flatten)]
    rules: RuleArgs,
    #[command(flatten)]
    input: InputArgs,
}

impl Args {
    pub(super) fn run(self) -> Outcome<Exit> {
        output::check_distinct(&self.input.paths(), &Vec::from_iter(self.files.paths()))?;
        let mut source = Source::read(&self.input, &self.rules, None, None)?;
        let started = Instant::now();
        let problem = source.problem(&self.target)?;
        self.files.check(&problem)?;
        let selection = rules::indices(&problem, "--site", &self.site)?;
        let report = Report::of_selection(&problem, &selection)?;
        let report = report.targeted(self.target.is_given() || problem.program().is_some());
        let (status, report) = (report.status(), report.elapsed(started.elapsed()));
        source.check_distances(&problem, &selection)?;

        let printed = output::succeeded(output::print(&match self.json {
            true => report.json(&source.input.warnings),
            false => report.to_string(),
        }));
        note_independence(&problem);
        let saved = self.files.save(report, &source.input, &Settings::new());
        Ok(if printed && saved { status.into() } else { Exit::Error })
    }
}
