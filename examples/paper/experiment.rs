//! The paper's experiment, and how far its results lie from the published ones.

use site_diversity::study::baseline;
use site_diversity::{BranchAndBound, Error, Problem, Settings, generate};

const PERIODS: usize = 12;
const AVAILABILITY: f64 = 0.999;

/// Scenarios for each number of sites, in the paper and here.
pub(crate) const SCENARIOS: u64 = 200;

/// A row of the paper's Tables I and II.
pub(crate) struct Published {
    pub(crate) sites: usize,
    /// The mean number of sites that ESA and Algorithm 2 select.
    pub(crate) optimum: f64,
    /// The mean number of sites, and the percentage of scenarios solved optimally.
    pub(crate) gha: (f64, f64),
    pub(crate) cha: (f64, f64),
    /// Mean and standard deviation.
    pub(crate) iterations: (f64, f64),
    pub(crate) until_found: (f64, f64),
}

#[rustfmt::skip]
pub(crate) const PUBLISHED: [Published; 5] = [
    Published { sites: 10, optimum: 9.84, gha: (9.89, 96.0), cha: (9.87, 97.0),
        iterations: (1.93, 2.37), until_found: (0.22, 0.71) },
    Published { sites: 15, optimum: 11.36, gha: (11.89, 55.0), cha: (11.70, 68.0),
        iterations: (14.23, 15.61), until_found: (6.04, 10.30) },
    Published { sites: 20, optimum: 10.33, gha: (11.15, 33.0), cha: (10.74, 60.0),
        iterations: (41.37, 57.01), until_found: (15.86, 38.91) },
    Published { sites: 25, optimum: 9.62, gha: (10.62, 17.0), cha: (10.00, 63.0),
        iterations: (87.74, 117.14), until_found: (27.52, 75.55) },
    Published { sites: 30, optimum: 9.23, gha: (10.14, 24.0), cha: (9.65, 58.0),
        iterations: (117.90, 204.85), until_found: (28.42, 121.32) },
];

/// What each method did on one scenario.
pub(crate) struct Trial {
    pub(crate) problem: Problem,
    /// The number of sites that Algorithm 2 selects.
    pub(crate) optimum: usize,
    pub(crate) gha: usize,
    pub(crate) cha: usize,
    pub(crate) iterations: u64,
    pub(crate) until_found: u64,
}

/// Runs every method but ESA on the scenarios of so many sites.
pub(crate) fn trials(sites: usize) -> Result<Vec<Trial>, Error> {
    let trial = |scenario| {
        // Each size has seeds of its own, so that the rows are independent.
        let seed = sites as u64 * SCENARIOS + scenario;
        let problem = generate::table(sites, PERIODS, AVAILABILITY, seed)?.problem(AVAILABILITY)?;
        let solution = BranchAndBound::paper().solve(&problem)?;
        Ok(Trial {
            optimum: solution.selected().len(),
            gha: baseline::gha(&problem, &Settings::new())?.selected().len(),
            cha: baseline::cha(&problem, &Settings::new())?.selected().len(),
            iterations: solution.stats().nodes,
            until_found: solution.stats().nodes_to_best,
            problem,
        })
    };
    (0..SCENARIOS).map(trial).collect()
}

/// The mean and standard deviation of a figure over the scenarios.
pub(crate) fn spread(trials: &[Trial], figure: impl Fn(&Trial) -> f64) -> (f64, f64) {
    let count = trials.len() as f64;
    let mean = trials.iter().map(&figure).sum::<f64>() / count;
    let squares: f64 = trials.iter().map(|trial| (figure(trial) - mean).powi(2)).sum();
    (mean, (squares / (count - 1.0)).sqrt())
}

/// 100 if so many sites are optimal, else 0, so that the mean is a percentage.
pub(crate) fn percent_optimal(trial: &Trial, sites: usize) -> f64 {
    if sites == trial.optimum { 100.0 } else { 0.0 }
}

/// Each of our means less the published one, in standard errors of that difference. Both are
/// means of a sample. Where the paper gives no standard deviation, ours stands in.
pub(crate) fn deviations(trials: &[Trial], paper: &Published) -> [(&'static str, f64); 7] {
    let apart = |figure: fn(&Trial) -> f64, published: f64, deviation: Option<f64>| {
        let (mean, ours) = spread(trials, figure);
        (mean - published) / ours.hypot(deviation.unwrap_or(ours)) * (SCENARIOS as f64).sqrt()
    };
    let (all, until) = (paper.iterations, paper.until_found);
    [
        ("optimum", apart(|t| t.optimum as f64, paper.optimum, None)),
        ("GHA's sites", apart(|t| t.gha as f64, paper.gha.0, None)),
        ("CHA's sites", apart(|t| t.cha as f64, paper.cha.0, None)),
        ("GHA's share", apart(|t| percent_optimal(t, t.gha), paper.gha.1, None)),
        ("CHA's share", apart(|t| percent_optimal(t, t.cha), paper.cha.1, None)),
        ("iterations", apart(|t| t.iterations as f64, all.0, Some(all.1))),
        ("iterations until found", apart(|t| t.until_found as f64, until.0, Some(until.1))),
    ]
}
