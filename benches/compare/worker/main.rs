//! The Rust side of the benchmark. `benches/compare/run.py` starts it once for each measurement,
//! with an instance, its rules and a task in JSON, and it prints the result in JSON.
//!
//! It is also built against the last release, so it uses only that release's API.

mod instance;
mod measure;
mod microlp;
mod rules;
mod solve;

use std::fs::File;
use std::path::PathBuf;
use std::time::Duration;

use serde::Deserialize;
use serde_json::{Value, json};
use site_diversity::{Problem, Settings, io, study};

use instance::Instance;

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

#[derive(Deserialize)]
#[serde(tag = "task", rename_all = "snake_case", deny_unknown_fields)]
enum Task {
    /// Writes the instance for the other solvers.
    Export {
        path: PathBuf,
    },
    Solve(solve::Options),
    Compare {
        this: solve::Options,
        other: solve::Options,
    },
    Microlp {
        limit: f64,
    },
    Frontier {
        limit: f64,
    },
}

fn frontier(problem: &Problem, limit: f64) -> Outcome<Value> {
    let settings = Settings::new().time_limit(Duration::try_from_secs_f64(limit)?);
    let run = measure::median(0.0, || study::frontier(problem, None, &settings))?;
    Ok(json!({
        "status": if run.value.is_complete() { "optimal" } else { "stopped" },
        "seconds": run.first_seconds,
        "points": run.value.points().iter().filter(|point| point.is_proven()).count(),
    }))
}

fn main() -> Outcome<()> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [instance, rules, task] = &arguments[..] else {
        return Err("this is started by benches/compare/run.py".into());
    };
    let (problem, positions) = serde_json::from_str::<Instance>(instance)?.problem()?;
    let problem = rules::apply(problem, positions, rules)?;
    let result = match serde_json::from_str(task)? {
        Task::Export { path } => {
            io::write_mps(&rules::trim(problem)?, File::create(path)?)?;
            json!({ "status": "written" })
        }
        Task::Solve(options) => options.run(&problem)?,
        Task::Compare { this, other } => this.compare(&other, &problem)?,
        Task::Microlp { limit } => microlp::run(&problem, limit)?,
        Task::Frontier { limit } => frontier(&problem, limit)?,
    };
    println!("{result}");
    Ok(())
}
