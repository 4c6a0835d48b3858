//! `sitediv importance`.

use serde::Serialize;
use site_diversity::report::{Report, text};
use site_diversity::study::{self, SiteImportance};
use site_diversity::{BranchAndBound, PeriodResult, Solution, Status};

use crate::json::{self, Exact};
use crate::limits::LimitArgs;
use crate::problem::{ProblemArgs, note_independence};
use crate::progress::Spinner;
use crate::{Exit, Outcome, output, rules};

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

impl Args {
    pub(super) fn run(self) -> Outcome<Exit> {
        let mut source = self.problem.read(None)?;
        let problem = self.problem.pose(&mut source)?;
        let (spinner, budget) = (Spinner::new("solving"), self.limits.start());
        let solve = || {
            let mut solver = BranchAndBound::new().with_settings(budget.left(0));
            solver.solve_observed(&problem, |progress| spinner.show_search(progress))
        };
        let solution = self.site.is_empty().then(solve).transpose()?;
        let (sites, status) = match &solution {
            Some(solution) => (solution.selected().to_vec(), solution.status()),
            None => {
                let sites = rules::indices(&problem, "--site", &self.site)?;
                let holds = study::evaluate(&problem, &sites)?.is_feasible();
                (sites, if holds { Status::Feasible } else { Status::Infeasible })
            }
        };
        let left = budget.left(solution.as_ref().map_or(0, |solution| solution.stats().nodes));
        let importance =
            study::site_importance(&problem, &sites, spinner.control("sites studied", &left))?;
        drop(spinner);

        if self.json {
            let stop_reason = solution.as_ref().and_then(Solution::stop_reason);
            let stop_reason = stop_reason.or(importance.stop_reason());
            let exists = solution.as_ref().is_none_or(|solution| solution.objective().is_some());
            let cost = problem.cost(&sites)?;
            let body = Json {
                status: status.to_string(),
                objective: exists.then(|| Exact::from(&cost)),
                sites: importance.sites().iter().map(site_json).collect(),
                complete: stop_reason.is_none(),
                stop_reason: json::stop_reason(stop_reason),
            };
            json::print(body, &source.input.warnings)?;
        } else {
            let network = match &solution {
                Some(solution) => Report::new(&problem, solution)?,
                None => Report::of_selection(&problem, &sites)?,
            };
            output::print(&text::importance(&network, &importance))?;
        }
        note_independence(&problem);
        Ok(status.into())
    }
}

fn missed(site: &SiteImportance) -> impl Iterator<Item = &PeriodResult> {
    site.periods_if_failed().iter().filter(|period| !period.is_met())
}

fn site_json(site: &SiteImportance) -> JsonSite<'_> {
    let worst = site.periods_if_failed().iter().map(json::achieved).reduce(f64::min);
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
