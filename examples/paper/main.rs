//! Reproduces Tables I and II and Figure 1 of Efrem and Panagopoulos (2020),
//! doi:10.1109/LWC.2020.2982139.
//!
//! ```text
//! cargo run --release --features generate --example paper [FIGURE.svg]
//! ```

mod experiment;
mod figure;

use std::error::Error;
use std::path::PathBuf;

use site_diversity::{Settings, study::baseline};

use experiment::{PUBLISHED, Published, SCENARIOS, Trial, percent_optimal, spread};

/// The paper's figure shows a scenario of so many sites, iterations, and iterations until found.
const FIGURE: (usize, u64, u64) = (20, 85, 77);

fn main() -> Result<(), Box<dyn Error>> {
    let path = PathBuf::from(std::env::args_os().nth(1).unwrap_or("figure-1.svg".into()));
    let mut rows = Vec::new();
    for paper in &PUBLISHED {
        rows.push((paper, experiment::trials(paper.sites)?));
    }

    println!(
        "Table I: mean sites selected (share solved optimally), {SCENARIOS} scenarios a row\n"
    );
    let methods = ["ESA", "GHA", "CHA", "Algorithm 2"];
    print_header(&methods.map(|method| [method, "paper"]).concat());
    for (paper, trials) in &rows {
        print_row(paper.sites, &table_one(paper, trials)?);
    }

    println!("\nTable II: iterations of Algorithm 2, mean (standard deviation)\n");
    print_header(&["All", "paper", "Until found", "paper", "At most"]);
    for (paper, trials) in &rows {
        print_row(paper.sites, &table_two(paper, trials));
    }

    let deviations = rows.iter().flat_map(|(paper, trials)| {
        experiment::deviations(trials, paper).map(|(name, apart)| (apart.abs(), name, paper.sites))
    });
    if let Some((apart, name, sites)) = deviations.max_by(|a, b| a.0.total_cmp(&b.0)) {
        println!(
            "\nFurthest from the paper: {name} at K = {sites}, by {apart:.1} standard errors."
        );
    }

    let (sites, iterations, until_found) = FIGURE;
    let candidates = rows.iter().filter(|row| row.0.sites == sites).flat_map(|row| &row.1);
    let trial = candidates
        .min_by_key(|t| t.iterations.abs_diff(iterations) + t.until_found.abs_diff(until_found))
        .ok_or("no scenario has the figure's size")?;
    figure::draw(&trial.problem, &path)?;
    println!(
        "Figure 1 is in {}: the optimum, {}, is found in iteration {} of {}.",
        path.display(),
        trial.optimum,
        trial.until_found,
        trial.iterations
    );
    Ok(())
}

fn table_one(paper: &Published, trials: &[Trial]) -> Result<Vec<String>, Box<dyn Error>> {
    let mut enumerated = 0;
    for trial in trials {
        let sites = baseline::exhaustive(&trial.problem, &Settings::new())?.selected().len();
        if sites != trial.optimum {
            return Err(format!("ESA selects {sites} sites, Algorithm 2 {}", trial.optimum).into());
        }
        enumerated += sites;
    }
    let cell = |(mean, share): (f64, f64)| format!("{mean:.2} ({share:.0}%)");
    let ours = |sites: fn(&Trial) -> usize| {
        let mean = spread(trials, |trial| sites(trial) as f64).0;
        cell((mean, spread(trials, |trial| percent_optimal(trial, sites(trial))).0))
    };
    Ok(vec![
        format!("{:.2}", enumerated as f64 / trials.len() as f64),
        format!("{:.2}", paper.optimum),
        ours(|trial| trial.gha),
        cell(paper.gha),
        ours(|trial| trial.cha),
        cell(paper.cha),
        ours(|trial| trial.optimum),
        cell((paper.optimum, 100.0)),
    ])
}

fn table_two(paper: &Published, trials: &[Trial]) -> Vec<String> {
    let cell = |(mean, deviation): (f64, f64)| format!("{mean:.2} ({deviation:.2})");
    vec![
        cell(spread(trials, |trial| trial.iterations as f64)),
        cell(paper.iterations),
        cell(spread(trials, |trial| trial.until_found as f64)),
        cell(paper.until_found),
        ((2u64 << paper.sites) - 1).to_string(),
    ]
}

fn print_header(headings: &[&str]) {
    print_row("K", headings);
    print_row("-:", &vec!["--:"; headings.len()]);
}

/// A row of a Markdown table, wide enough to line up on a terminal.
fn print_row(first: impl std::fmt::Display, cells: &[impl AsRef<str>]) {
    let width = if cells.len() > 5 { 12 } else { 15 };
    let cells: String = cells.iter().map(|cell| format!(" {:>width$} |", cell.as_ref())).collect();
    println!("| {first:>2} |{cells}");
}
