//! `sitediv alternatives`.

use serde::Serialize;
use site_diversity::report::text;
use site_diversity::{Decimal, Problem, StopReason, study};

use crate::json::{self, Exact};
use crate::limits::LimitArgs;
use crate::problem::{ProblemArgs, note_independence};
use crate::progress::Spinner;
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

struct Listing {
    selections: Vec<Vec<usize>>,
    complete: bool,
    cost: Option<Decimal>,
    stop_reason: Option<StopReason>,
}

#[derive(Serialize)]
struct Json<'a> {
    selections: Vec<Vec<&'a str>>,
    complete: bool,
    objective: Option<Exact>,
    stop_reason: Option<String>,
}

impl Args {
    pub(super) fn run(self) -> Outcome<Exit> {
        let mut source = self.problem.read(None)?;
        let problem = self.problem.pose(&mut source)?;
        let listing = self.search(&problem)?;
        if self.json {
            let name = |&site: &usize| problem.site_names()[site].as_str();
            let names = listing.selections.iter().map(|sites| sites.iter().map(name).collect());
            let body = Json {
                selections: names.collect(),
                complete: listing.complete,
                objective: listing.cost.as_ref().map(Exact::from),
                stop_reason: json::stop_reason(listing.stop_reason),
            };
            json::print(body, &source.input.warnings)?;
        } else {
            let Listing { selections, complete, stop_reason, .. } = &listing;
            output::print(&text::alternatives(&problem, selections, *complete, *stop_reason)?)?;
        }
        note_independence(&problem);
        Ok(Exit::verdict(listing.cost.is_some() || listing.stop_reason.is_some()))
    }

    fn search(&self, problem: &Problem) -> Outcome<Listing> {
        let (spinner, settings) = (Spinner::new("alternatives"), self.limits.start().left(0));
        let mut all = study::alternatives(problem, spinner.control("alternatives", &settings))?;
        Ok(Listing {
            selections: all.by_ref().take(self.limit).collect::<Result<_, _>>()?,
            complete: all.is_complete(),
            cost: all.cost(),
            stop_reason: all.stop_reason(),
        })
    }
}
