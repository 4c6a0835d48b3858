//! `sitediv alternatives`.

use serde::Serialize;
use site_diversity::{Decimal, Problem, StopReason, study};

use crate::json::{self, Exact};
use crate::limits::{LimitArgs, stopped};
use crate::problem::{ProblemArgs, note_independence};
use crate::progress::Spinner;
use crate::text::{self, Align};
use crate::{Exit, Outcome, figures, output};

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
            let names = listing.selections.iter().map(|sites| figures::names(&problem, sites));
            let body = Json {
                selections: names.collect(),
                complete: listing.complete,
                objective: listing.cost.as_ref().map(Exact::from),
                stop_reason: json::stop_reason(listing.stop_reason),
            };
            json::print(body, &source.input.warnings)?;
        } else {
            output::print(&listing.text(&problem))?;
        }
        note_independence(&problem);
        Ok(Exit::verdict(listing.cost.is_some() || listing.stop_reason.is_some()))
    }

    fn search(&self, problem: &Problem) -> Outcome<Listing> {
        let (spinner, settings) = (Spinner::new("alternatives"), self.limits.start().left(0));
        let mut all = study::alternatives(problem, spinner.watch("alternatives", &settings))?;
        Ok(Listing {
            selections: all.by_ref().take(self.limit).collect::<Result<_, _>>()?,
            complete: all.is_complete(),
            cost: all.cost(),
            stop_reason: all.stop_reason(),
        })
    }
}

impl Listing {
    fn text(&self, problem: &Problem) -> String {
        let Some(cost) = &self.cost else {
            return match self.stop_reason.map(stopped) {
                Some(stopped) => {
                    format!("No selections: {stopped} before the optimum was proven\n")
                }
                None => "Infeasible: `sitediv solve` shows the periods that fail\n".to_owned(),
            };
        };
        let extent = match self.stop_reason.map(stopped) {
            _ if self.complete => "there are no others".to_owned(),
            Some(stopped) => format!("{stopped}, so there may be more"),
            None => "there are more, past --limit".to_owned(),
        };
        let count = text::count(self.selections.len(), "optimal selection");
        let mut text = format!("{count} ({}); {extent}\n", figures::amount(problem, cost));

        let Some((first, others)) = self.selections.split_first() else { return text };
        let mut shared = first.clone();
        shared.retain(|site| others.iter().all(|other| other.binary_search(site).is_ok()));
        if others.is_empty() {
            shared.clear();
        }
        if !shared.is_empty() {
            let names = text::wrapped(figures::names(problem, &shared));
            text += &format!("\nIn every one listed:\n{names}");
        }
        let rows = (1u64..).zip(&self.selections).map(|(number, selection)| {
            let mut own = selection.clone();
            own.retain(|site| shared.binary_search(site).is_err());
            vec![number.to_string(), text::list(figures::names(problem, &own))]
        });
        let heading = if shared.is_empty() { "selection" } else { "and with those" };
        text + "\n" + &text::columns(&[("#", Align::Right), (heading, Align::Left)], rows)
    }
}
