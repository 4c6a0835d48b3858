//! `sitediv evaluate`.

use std::time::Instant;

use serde::Serialize;
use site_diversity::report::{Report, text};
use site_diversity::{Settings, Status, study};

use crate::input::InputArgs;
use crate::problem::{Source, TargetArgs, note_independence};
use crate::report::ReportArgs;
use crate::rules::{self, RuleArgs};
use crate::{Exit, Outcome, json, output};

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

#[derive(Serialize)]
struct Json<'a> {
    #[serde(flatten)]
    answer: json::Answer<'a>,
    broken_rules: Vec<String>,
}

impl Args {
    pub(super) fn run(self) -> Outcome<Exit> {
        output::check_distinct(&self.input.paths(), &Vec::from_iter(self.files.paths()))?;
        let mut source = Source::read(&self.input, &self.rules, None, None)?;
        let started = Instant::now();
        let problem = source.problem(self.target.availability.as_ref())?;
        self.files.check(&problem)?;
        let selection = rules::indices(&problem, "--site", &self.site)?;
        let evaluation = study::evaluate(&problem, &selection)?;
        let seconds = started.elapsed().as_secs_f64();
        source.warn(text::coincident(&problem, &selection)?);

        let status = if evaluation.is_feasible() { Status::Feasible } else { Status::Infeasible };
        let report = Report::of_selection(&problem, &selection)?;
        let printed = output::succeeded(if self.json {
            let answer = json::Answer {
                status: status.to_string(),
                objective: Some(evaluation.cost().into()),
                lower_bound: None,
                selected: evaluation.selected_names(),
                sites: json::sites(&problem, evaluation.selected()),
                periods: json::Periods::of(
                    &problem,
                    &evaluation,
                    self.target.availability.is_some(),
                ),
                stats: json::Stats { seconds, threads: 1, ..json::Stats::default() },
            };
            let broken_rules = evaluation.broken_rules().iter().map(ToString::to_string).collect();
            json::print(Json { answer, broken_rules }, &source.input.warnings)
        } else {
            output::print(&report.to_string())
        });
        note_independence(&problem);
        let saved = self.files.save(report, &source.input, &Settings::new());
        Ok(if printed && saved { status.into() } else { Exit::Error })
    }
}
