//! `sitediv frontier`.

use site_diversity::Decimal;
use site_diversity::report::{json, text};
use site_diversity::study;

use crate::input::InputArgs;
use crate::problem::{Source, TargetArgs, note_independence};
use crate::progress::Spinner;
use crate::rules::{FixedSites, RuleArgs};
use crate::stopping::LimitArgs;
use crate::{Exit, Outcome, output};

const EXAMPLES: &str = "\
Examples:
  sitediv frontier sites.csv
  sitediv frontier sites.csv --max-cost 6 --require Teide --json
  sitediv frontier --record clouds.csv --blocked-from 3 --time-limit 60";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The highest budget: a cost, or a number of sites if they have no costs
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    max_cost: Option<Decimal>,

    /// Print one JSON object
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    target: TargetArgs,
    #[command(flatten)]
    fixed: FixedSites,
    #[command(flatten)]
    rules: RuleArgs,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    limits: LimitArgs,
}

impl Args {
    pub(super) fn run(self) -> Outcome<Exit> {
        self.target.refuse_bare("frontier")?;
        let mut source = Source::read(&self.input, &self.rules, Some(&self.fixed), None)?;
        let problem = source.problem(&self.target)?;
        let frontier = {
            let (spinner, settings) = (Spinner::new("frontier"), self.limits.start().left(0));
            let control = spinner.control(&settings);
            study::frontier(&problem, self.max_cost.as_ref(), control)?
        };
        if self.json {
            output::print(&json::frontier(&frontier, &source.input.warnings))?;
        } else {
            output::print(&text::frontier(&problem, &frontier))?;
        }
        note_independence(&problem);
        Ok(Exit::Success)
    }
}
