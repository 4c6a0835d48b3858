//! The paper's results, and the methods that it compares.

mod baselines;
#[path = "../../examples/paper/experiment.rs"]
mod experiment;

use site_diversity::{Settings, study::baseline};

/// There are 35 comparisons, so a faithful method fails one of them by chance for about one set
/// of seeds in sixty.
const STANDARD_ERRORS: f64 = 3.5;

#[test]
fn the_means_are_the_papers_within_sampling_error() {
    for paper in &experiment::PUBLISHED {
        let trials = experiment::trials(paper.sites).unwrap();
        for (figure, apart) in experiment::deviations(&trials, paper) {
            assert!(apart.abs() < STANDARD_ERRORS, "K = {}, {figure}: {apart:.2}", paper.sites);
        }
        // Enumeration takes about six times longer for every five sites more.
        for trial in trials.iter().take(1 << ((30 - paper.sites) / 2)) {
            let enumerated = baseline::exhaustive(&trial.problem, &Settings::new()).unwrap();
            assert_eq!(enumerated.selected().len(), trial.optimum);
        }
    }
}
