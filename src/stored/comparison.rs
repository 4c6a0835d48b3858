//! The stored form of a comparison's results.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::version::Version;
use super::{Figure, through};
use crate::compare::{Results, Run, Runs};
use crate::{Error, Stats, Status};

through!(Results, ResultsForm);

#[derive(Serialize, Deserialize)]
#[serde(rename = "Results", deny_unknown_fields)]
struct ResultsForm {
    version: Version,
    solvers: Vec<RunsForm>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Runs", deny_unknown_fields)]
struct RunsForm {
    name: String,
    runs: Vec<RunForm>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Run", deny_unknown_fields)]
struct RunForm {
    status: Status,
    stats: Stats,
    time: Duration,
    cost: Option<Figure>,
    bound: Option<Figure>,
    gap: Option<Figure>,
}

impl From<&Results> for ResultsForm {
    fn from(results: &Results) -> Self {
        let run = |&Run { status, stats, time, cost, bound, gap }: &Run| {
            let [cost, bound, gap] = [cost, bound, gap].map(|figure| figure.map(Figure));
            RunForm { status, stats, time, cost, bound, gap }
        };
        let solver = |solver: &Runs| RunsForm {
            name: solver.name.clone(),
            runs: solver.runs.iter().map(run).collect(),
        };
        Self { version: Version(1), solvers: results.solvers.iter().map(solver).collect() }
    }
}

impl ResultsForm {
    fn restore(self) -> Result<Results, Error> {
        let problems = self.solvers.first().map_or(0, |first| first.runs.len());
        if problems == 0 || self.solvers.iter().any(|solver| solver.runs.len() != problems) {
            let reason = "there must be at least one, and each needs one run for each problem";
            return Err(Error::invalid("solvers", reason));
        }
        let solver = |RunsForm { name, runs }| {
            Ok(Runs {
                name,
                runs: runs.into_iter().map(RunForm::restore).collect::<Result<_, _>>()?,
            })
        };
        Ok(Results { solvers: self.solvers.into_iter().map(solver).collect::<Result<_, Error>>()? })
    }
}

impl RunForm {
    fn restore(self) -> Result<Run, Error> {
        let Self { status, stats, time, cost, bound, gap } = self;
        let [cost, bound, gap] = [cost, bound, gap].map(|figure| figure.map(|figure| figure.0));
        let has_selection = matches!(status, Status::Optimal | Status::Feasible);
        let expected = [has_selection, status != Status::Infeasible, has_selection];
        if [cost, bound, gap].map(|figure| figure.is_some()) != expected {
            return Err(Error::invalid("status", "it contradicts the run's cost, bound or gap"));
        }
        Ok(Run { status, stats, time, cost, bound, gap })
    }
}
