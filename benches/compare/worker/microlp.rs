//! Solves a covering program with the branch and bound of `microlp`.

use std::time::Duration;

use microlp::{ComparisonOp, OptimizationDirection};
use serde_json::{Value, json};
use site_diversity::Problem;

use crate::{Outcome, measure};

pub(crate) fn run(problem: &Problem, limit: f64) -> Outcome<Value> {
    let mut model = model(problem)?;
    model.set_time_limit(Duration::try_from_secs_f64(limit)?);
    let run = measure::median(0.0, || match model.solve() {
        Err(microlp::Error::Infeasible) => Ok(None),
        other => other.map(Some),
    })?;
    let Some(outcome) = run.value else {
        return Ok(json!({ "status": "infeasible", "seconds": run.first_seconds }));
    };
    Ok(json!({
        "status": if outcome.is_optimal() { "optimal" } else { "stopped" },
        "seconds": run.first_seconds,
        "objective": outcome.solution().map(microlp::Solution::objective),
        "bound": outcome.stats().best_bound,
        "nodes": outcome.stats().nodes_solved,
    }))
}

fn model(problem: &Problem) -> Outcome<microlp::Problem> {
    let program = problem.program().ok_or("microlp takes the exported MPS file")?;
    let mut model = microlp::Problem::new(OptimizationDirection::Minimize);
    let mut variables = Vec::new();
    for site in 0..problem.site_names().len() {
        let range = (problem.required().contains(&site), !problem.excluded().contains(&site));
        let cost = problem.cost(&[site])?.to_f64();
        variables.push(model.add_integer_var(cost, (range.0.into(), range.1.into())));
    }
    for (gains, demand) in (0..).map_while(|row| program.gains(row).zip(program.demand(row))) {
        let terms = gains.map(|(site, gain)| (variables[site], gain.to_f64()));
        model.add_constraint(terms, ComparisonOp::Ge, demand.to_f64());
    }
    Ok(model)
}
