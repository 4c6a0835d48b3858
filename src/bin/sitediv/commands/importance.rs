//! `sitediv importance`.

use site_diversity::report::{Report, json, text};
use site_diversity::{BranchAndBound, study};

use crate::problem::{ProblemArgs, note_independence, tightened};
use crate::progress::Spinner;
use crate::stopping::LimitArgs;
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

impl Args {
    pub(super) fn run(self) -> Outcome<Exit> {
        let mut source = self.problem.read(None)?;
        let problem = self.problem.pose(&mut source)?;
        let budget = self.limits.start();
        let (problem, spinner) = (tightened(problem, &budget.left(0))?, Spinner::new("solving"));
        let solve = || {
            let mut solver = BranchAndBound::new().with_settings(budget.left(0));
            solver.solve_observed(&problem, |progress| spinner.show_search(progress))
        };
        let solution = self.site.is_empty().then(solve).transpose()?;
        let (sites, network) = match &solution {
            Some(solution) => (solution.selected().to_vec(), Report::new(&problem, solution)?),
            None => {
                let sites = rules::indices(&problem, "--site", &self.site)?;
                let network = Report::of_selection(&problem, &sites)?;
                (sites, network)
            }
        };
        let left = budget.left(solution.as_ref().map_or(0, |solution| solution.stats().nodes));
        let importance = study::site_importance(&problem, &sites, spinner.control(&left))?;
        drop(spinner);

        output::print(&match self.json {
            true => json::importance(&network, &importance, &source.input.warnings),
            false => text::importance(&network, &importance),
        })?;
        note_independence(&problem);
        Ok(network.status().into())
    }
}
