//! `sitediv frontier`.

use serde::Serialize;
use site_diversity::Decimal;
use site_diversity::report::text;
use site_diversity::study::{self, Frontier};

use crate::input::InputArgs;
use crate::json::{self, Exact};
use crate::limits::LimitArgs;
use crate::problem::{Source, note_independence};
use crate::progress::Spinner;
use crate::rules::{FixedSites, RuleArgs};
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
    fixed: FixedSites,
    #[command(flatten)]
    rules: RuleArgs,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    limits: LimitArgs,
}

#[derive(Serialize)]
struct Json<'a> {
    points: Vec<JsonPoint<'a>>,
    complete: bool,
    stop_reason: Option<String>,
}

#[derive(Serialize)]
struct JsonPoint<'a> {
    cost: Exact,
    availability: f64,
    outage: f64,
    selected: &'a [String],
    proven: bool,
}

impl Args {
    pub(super) fn run(self) -> Outcome<Exit> {
        let mut source = Source::read(&self.input, &self.rules, Some(&self.fixed), None)?;
        let problem = source.problem(None)?;
        let frontier = {
            let (spinner, settings) = (Spinner::new("frontier"), self.limits.start().left(0));
            let control = spinner.control("frontier points", &settings);
            study::frontier(&problem, self.max_cost.as_ref(), control)?
        };
        if self.json {
            json::print(to_json(&frontier), &source.input.warnings)?;
        } else {
            output::print(&text::frontier(&problem, &frontier))?;
        }
        note_independence(&problem);
        Ok(Exit::Success)
    }
}

fn to_json(frontier: &Frontier) -> Json<'_> {
    let points = frontier.points().iter().map(|point| JsonPoint {
        cost: point.cost().into(),
        availability: point.availability(),
        outage: point.outage(),
        selected: point.selected_names(),
        proven: point.is_proven(),
    });
    Json {
        points: points.collect(),
        complete: frontier.is_complete(),
        stop_reason: json::stop_reason(frontier.stop_reason()),
    }
}
