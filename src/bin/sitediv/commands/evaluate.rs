//! `sitediv evaluate`.

use std::time::Instant;

use site_diversity::{Problem, Status, study};

use crate::figures::{self, Figures};
use crate::input::InputArgs;
use crate::problem::{Source, TargetArgs, note_independence};
use crate::{Exit, Outcome, json, output};

const EXAMPLES: &str = "\
Examples:
  sitediv evaluate sites.csv --site Teide --site Nemea
  sitediv evaluate --record clouds.csv --blocked-from 3 --site Teide --site Nemea \\
      --availability 99%

With --availability, the exit status is 1 if a period misses its target.";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// A site of the network (repeatable)
    #[arg(long, value_name = "NAME", required = true)]
    site: Vec<String>,

    /// Print one JSON object, in the shape of `solve`
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    target: TargetArgs,
    #[command(flatten)]
    input: InputArgs,
}

impl Args {
    pub(super) fn run(self) -> Outcome<Exit> {
        let mut source = Source::new(self.input.load()?);
        let started = Instant::now();
        let problem = source.problem(self.target.availability.as_ref())?;
        let evaluation = study::evaluate(&problem, &selection(&problem, &self.site)?)?;
        let seconds = started.elapsed().as_secs_f64();

        let targeted = self.target.availability.is_some() || problem.program().is_some();
        let figures = Figures { targeted, ..Figures::of(&problem, &evaluation) };
        if self.json {
            let status = if evaluation.is_met() { Status::Feasible } else { Status::Infeasible };
            let answer = json::Answer {
                status: status.to_string(),
                objective: Some(evaluation.cost().into()),
                lower_bound: None,
                selected: evaluation.selected_names(),
                periods: json::Periods::new(&figures),
                stats: json::Stats { seconds, threads: 1, ..json::Stats::default() },
            };
            json::print(answer, &source.input.warnings)?;
        } else {
            let size = figures::size(&problem, evaluation.selected())?;
            let headline = match figures.misses() {
                Some(misses) => format!("Target missed with {size}, in {misses}"),
                None if targeted => format!("Target met with {size}"),
                None => format!("Network: {size}"),
            };
            let sites = figures::sites(&problem, evaluation.selected())?;
            output::print(&format!("{headline}\n{sites}{}", figures.text()))?;
        }
        note_independence(&problem);
        Ok(Exit::verdict(evaluation.is_met()))
    }
}

/// The sites that `--site` names.
pub(super) fn selection(problem: &Problem, names: &[String]) -> Outcome<Vec<usize>> {
    let index = |name| problem.site_index(name).map_err(|error| format!("--site: {error}").into());
    names.iter().map(index).collect()
}
