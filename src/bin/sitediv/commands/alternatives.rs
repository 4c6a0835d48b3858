//! `sitediv alternatives`.

use site_diversity::report::{json, text};
use site_diversity::study;

use crate::problem::{ProblemArgs, note_independence, tightened};
use crate::progress::Spinner;
use crate::stopping::LimitArgs;
use crate::{Exit, Outcome, output};

const EXAMPLES: &str = "\
Examples:
  sitediv alternatives sites.csv --availability 99.9%
  sitediv alternatives sites.csv --availability 99.9% --limit 20 --json";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// List at most this many selections
    #[arg(long, value_name = "N", default_value_t = 10_000, allow_negative_numbers = true)]
    limit: usize,

    /// Print one JSON object
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    problem: ProblemArgs,
    #[command(flatten)]
    limits: LimitArgs,
}

impl Args {
    pub(super) fn run(self) -> Outcome<Exit> {
        let mut source = self.problem.read(None)?;
        let problem = self.problem.pose(&mut source)?;
        let budget = self.limits.start();
        let problem = tightened(problem, &budget.left(0))?;
        let (spinner, settings) = (Spinner::new("alternatives"), budget.left(0));
        let mut all = study::alternatives(&problem, spinner.control(&settings))?;
        let listed: Vec<_> = all.by_ref().take(self.limit).collect::<Result<_, _>>()?;
        let (complete, cost, stop) = (all.is_complete(), all.cost(), all.stop_reason());
        drop(all);
        drop(spinner);

        let warnings = &source.input.warnings;
        output::print(&match self.json {
            true => json::alternatives(&problem, &listed, cost.as_ref(), complete, stop, warnings)?,
            false => text::alternatives(&problem, &listed, complete, stop)?,
        })?;
        note_independence(&problem);
        Ok(Exit::verdict(cost.is_some() || stop.is_some()))
    }
}
