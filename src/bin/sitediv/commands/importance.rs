//! `sitediv importance`.

use serde::Serialize;
use site_diversity::study::{self, Importance, SiteImportance};
use site_diversity::{PeriodResult, Problem, Solution, Status, StopReason};

use super::solve::Method;
use crate::json::{self, Exact};
use crate::limits::{LimitArgs, stopped};
use crate::problem::{ProblemArgs, note_independence};
use crate::progress::Spinner;
use crate::text::{self, Align};
use crate::{Exit, Outcome, figures, output, percent};

const EXAMPLES: &str = "\
Examples:
  sitediv importance sites.csv --availability 99.9%
  sitediv importance sites.csv --availability 99.9% --site Teide --site Nemea --json";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// A site of the network to study (repeatable) [default: the sites that `solve` picks]
    #[arg(long, value_name = "NAME")]
    site: Vec<String>,

    /// Print one JSON object
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    problem: ProblemArgs,
    #[command(flatten)]
    limits: LimitArgs,
}

#[derive(Serialize)]
struct Json<'a> {
    status: String,
    objective: Option<Exact>,
    sites: Vec<JsonSite<'a>>,
    complete: bool,
    stop_reason: Option<String>,
}

#[derive(Serialize)]
struct JsonSite<'a> {
    name: &'a str,
    availability_if_failed: Option<f64>,
    periods_missed_if_failed: Vec<&'a str>,
    optimum_without: Option<JsonOptimum<'a>>,
}

#[derive(Serialize)]
struct JsonOptimum<'a> {
    status: String,
    objective: Option<Exact>,
    lower_bound: Option<Exact>,
    selected: &'a [String],
}

/// The network under study.
struct Network {
    sites: Vec<usize>,
    status: Status,
    stop_reason: Option<StopReason>,
}

impl Args {
    pub(super) fn run(self) -> Outcome<Exit> {
        let mut source = self.problem.read(None)?;
        let problem = self.problem.pose(&mut source)?;
        let (network, importance) = self.study(&problem)?;
        let stop_reason = network.stop_reason.or(importance.stop_reason());
        if self.json {
            let cost = problem.cost(&network.sites)?;
            let exists = network.status != Status::Infeasible || !self.site.is_empty();
            let body = Json {
                status: network.status.to_string(),
                objective: exists.then(|| Exact::from(&cost)),
                sites: importance.sites().iter().map(site_json).collect(),
                complete: stop_reason.is_none(),
                stop_reason: json::stop_reason(stop_reason),
            };
            json::print(body, &source.input.warnings)?;
        } else {
            let size = figures::size(&problem, &network.sites)?;
            let mut text = match network.status {
                Status::Infeasible if self.site.is_empty() => {
                    "Infeasible: `sitediv solve` shows the periods that fail\n".to_owned()
                }
                Status::Infeasible => format!("Target missed with {size}\n"),
                Status::Optimal => format!("Optimal: {size}\n"),
                _ => format!("Target met with {size}\n"),
            };
            if !importance.sites().is_empty() {
                text += &format!("\n{}", table(&problem, &importance));
            }
            if let Some(reason) = stop_reason {
                text += &format!("\nNot all proven: {}\n", stopped(reason));
            }
            output::print(&text)?;
        }
        note_independence(&problem);
        Ok(Exit::verdict(network.status != Status::Infeasible))
    }

    fn study(&self, problem: &Problem) -> Outcome<(Network, Importance)> {
        let (spinner, budget) = (Spinner::new("solving"), self.limits.start());
        let (network, nodes) = if self.site.is_empty() {
            let watch = |progress: &site_diversity::Progress<'_>| spinner.show_search(progress);
            let solution = Method::Default.solve(problem, budget.left(0), watch)?;
            let (status, stop_reason) = (solution.status(), solution.stop_reason());
            let sites = solution.selected().to_vec();
            (Network { sites, status, stop_reason }, solution.stats().nodes)
        } else {
            let given =
                study::evaluate(problem, &super::evaluate::selection(problem, &self.site)?)?;
            let status = if given.is_met() { Status::Feasible } else { Status::Infeasible };
            (Network { sites: given.selected().to_vec(), status, stop_reason: None }, 0)
        };
        let control = spinner.watch("sites studied", &budget.left(nodes));
        let importance = study::site_importance(problem, &network.sites, control)?;
        Ok((network, importance))
    }
}

fn missed(site: &SiteImportance) -> impl Iterator<Item = &PeriodResult> {
    site.periods_if_failed().iter().filter(|period| !period.is_met())
}

fn site_json(site: &SiteImportance) -> JsonSite<'_> {
    let worst = site.periods_if_failed().iter().map(figures::achieved).reduce(f64::min);
    JsonSite {
        name: site.name(),
        availability_if_failed: site.availability_if_failed().and(worst),
        periods_missed_if_failed: missed(site).map(PeriodResult::name).collect(),
        optimum_without: site.optimum_without().map(|solution| JsonOptimum {
            status: solution.status().to_string(),
            objective: solution.objective().map(Exact::from),
            lower_bound: solution.lower_bound().map(Exact::from),
            selected: solution.selected_names(),
        }),
    }
}

fn table(problem: &Problem, importance: &Importance) -> String {
    let has_outages = problem.program().is_none();
    let mut headings = vec![(figures::noun(problem), Align::Left)];
    headings.extend(has_outages.then_some(("worst period if it fails", Align::Right)));
    headings.push((if has_outages { "periods missed" } else { "rows missed" }, Align::Right));
    headings.push(("optimum if it cannot be built", Align::Left));
    let row = |site: &SiteImportance| {
        let mut row = vec![site.name().to_owned()];
        row.extend(percent::worst(problem, site.periods_if_failed()).map(|worst| worst.1));
        row.push(format!("{} of {}", missed(site).count(), site.periods_if_failed().len()));
        row.push(site.optimum_without().map_or("unknown".into(), |other| optimum(problem, other)));
        row
    };
    text::columns(&headings, importance.sites().iter().map(row))
}

fn optimum(problem: &Problem, solution: &Solution) -> String {
    match solution.objective().zip(solution.lower_bound()) {
        None => "infeasible".to_owned(),
        Some((cost, bound)) if cost == bound => figures::amount(problem, cost),
        Some((cost, bound)) => {
            format!("{} or less; at least {bound}", figures::amount(problem, cost))
        }
    }
}
