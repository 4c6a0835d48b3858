//! A panic here is a trap, which `run.mjs` reports.

use std::time::Duration;

use site_diversity::{BranchAndBound, OutageTable, Settings, StopReason};

fn main() {
    let table = |sites: usize, periods: usize| {
        let outage =
            |k: usize, t: usize| 0.1 + ((k * k * 31 + t * t * 17 + k * t * 7) % 89) as f64 / 100.0;
        let row = |k: usize| (format!("S{k}"), (0..periods).map(move |t| outage(k, t)));
        OutageTable::from_rows((0..sites).map(row)).unwrap().problem(0.999).unwrap()
    };

    // No thread can start here, and that is no error.
    let settings = Settings::new().time_limit(Duration::from_secs(60)).threads(2);
    let small = table(20, 4);
    let solution = BranchAndBound::new().with_settings(settings.clone()).solve(&small).unwrap();
    assert!(solution.certificate().unwrap().verify(&small).unwrap().is_optimal());

    let settings = settings.time_limit(Duration::from_millis(200));
    let solution = BranchAndBound::new().with_settings(settings).solve(&table(89, 89)).unwrap();
    assert_eq!(solution.stop_reason(), Some(StopReason::TimeLimit));
}
