//! `sitediv frontier`.

use serde::Serialize;
use site_diversity::study::{self, Frontier, Point};
use site_diversity::{Decimal, Problem};

use crate::input::InputArgs;
use crate::json::{self, Exact};
use crate::limits::{LimitArgs, stopped};
use crate::problem::{RuleArgs, Source, note_independence};
use crate::progress::Spinner;
use crate::text::{self, Align};
use crate::{Exit, Outcome, output, percent};

/// Up to this many sites are always named in full.
const SHORT_SELECTION: usize = 6;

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
        let mut source = Source::new(self.input.load()?);
        let problem = self.rules.apply(source.problem(None)?)?;
        let frontier = {
            let (spinner, settings) = (Spinner::new("frontier"), self.limits.start().left(0));
            let control = spinner.watch("frontier points", &settings);
            study::frontier(&problem, self.max_cost.as_ref(), control)?
        };
        if self.json {
            json::print(to_json(&frontier), &source.input.warnings)?;
        } else {
            output::print(&to_text(&problem, &frontier))?;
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

fn to_text(problem: &Problem, frontier: &Frontier) -> String {
    let points = frontier.points();
    let proven = points.iter().filter(|point| point.is_proven()).count();
    let count = text::count(points.len(), "point");
    let headline = match frontier.stop_reason() {
        None if points.is_empty() => {
            return "Frontier: no points, since no selection within the budget is better than none\n"
                .to_owned();
        }
        Some(reason) if points.is_empty() => {
            return format!("Frontier, {}: no points yet\n", stopped(reason));
        }
        None => format!("Frontier: {count}, all proven"),
        Some(reason) => format!("Frontier, {}: {count}, {proven} proven", stopped(reason)),
    };
    let headings = [
        (if problem.has_costs() { "cost" } else { "sites" }, Align::Right),
        ("worst period", Align::Left),
        ("outage", Align::Right),
        ("", Align::Left),
        ("selection", Align::Left),
    ];
    let before = std::iter::once(&[][..]).chain(points.iter().map(Point::selected_names));
    let rows = points.iter().zip(before).map(|(point, before)| {
        vec![
            point.cost().to_string(),
            percent::of_outage(point.outage()),
            format!("{:.2e}", point.outage()),
            if point.is_proven() { "" } else { "unproven" }.to_owned(),
            selection(before, point.selected_names()),
        ]
    });
    format!("{headline}\n\n{}", text::columns(&headings, rows))
}

/// A long selection that differs little from the one before it is given by the difference.
fn selection(before: &[String], after: &[String]) -> String {
    let added: Vec<_> = after.iter().filter(|name| !before.contains(name)).collect();
    let gone: Vec<_> = before.iter().filter(|name| !after.contains(name)).collect();
    if after.len() <= SHORT_SELECTION || added.is_empty() || added.len() + gone.len() >= after.len()
    {
        text::list(after)
    } else if gone.is_empty() {
        format!("as above, with {}", text::list(added))
    } else {
        format!("as above, with {}; without {}", text::list(added), text::list(gone))
    }
}
