//! Files from other people, and our files in another solver.

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;

use site_diversity::{Decimal, OutageTable, Problem, generate, io, solve};

use super::rules;
use super::write::AWKWARD;
use super::{lp_text, mps_text};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn shared(path: &str) -> File {
    let path = Path::new(ROOT).join("../shared/data").join(path);
    File::open(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

#[test]
#[ignore = "needs ../shared"]
fn every_benchmark_file_has_its_published_optimum_or_is_refused() {
    let cases = std::io::read_to_string(shared("mps/cases.csv")).unwrap();
    assert!(cases.lines().count() > 1);
    for (file, optimum) in cases.lines().skip(1).map(|line| line.split_once(',').unwrap()) {
        let problem = io::read_mps(shared(&format!("mps/{file}")));
        if optimum == "refused" {
            let error = problem.unwrap_err();
            let named = ["row", "column"].map(|kind| format!("covering program: {kind} \""));
            assert!(named.iter().any(|words| error.cause().contains(words)), "{file}: {error}");
            continue;
        }
        let (problem, optimum) = (problem.unwrap(), optimum.parse::<Decimal>().unwrap());
        let solution = solve(&problem).unwrap();
        assert_eq!(solution.objective(), Some(&optimum), "{file}");
        assert!(solution.certificate().unwrap().verify(&problem).unwrap().is_optimal(), "{file}");
    }
}

/// What HiGHS or SCIP takes for the optimum of a file; `None` for infeasible.
pub(crate) fn peer_optimum(peer: &str, path: &Path) -> Option<f64> {
    let python = std::env::var_os("SITEDIV_PYTHON").expect("SITEDIV_PYTHON is not set");
    let script = Path::new(ROOT).join("benches/compare/peer.py");
    let output = Command::new(python).arg(script).arg(peer).arg(path).arg("600").output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let run: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert!(run["status"] == "optimal" || run["status"] == "infeasible", "{run}");
    run["objective"].as_f64()
}

fn problems() -> Vec<Problem> {
    let outages = generate::table(AWKWARD.len(), 12, 0.999, 1).unwrap();
    let awkward = outages.with_site_names(AWKWARD).unwrap();
    let priced = awkward.clone().with_costs((1..=14).map(|n| format!("{n}.25"))).unwrap();
    let certain = [("A", [0.0, 1.0, 1.0]), ("B", [1.0, 0.0, 0.1]), ("C", [0.001, 0.001, 0.1])];
    let europe = io::read_table(shared("tables/europe-13.csv")).unwrap();
    let record = generate::Weather::new(10, 800, 1).record().unwrap();
    vec![
        awkward.problem(0.99).unwrap(),
        priced.problem(0.9).unwrap().require("jan").unwrap().exclude("La Palma").unwrap(),
        OutageTable::from_rows(certain).unwrap().problem_per_period([1.0, 1.0, 0.99]).unwrap(),
        europe.problem(0.99).unwrap(),
        europe.problem(0.999).unwrap(),
        record.problem(0.95).unwrap().require("S3").unwrap(),
        io::read_mps(shared("mps/petersen2.mps")).unwrap(),
        rules::table(),
        rules::record(1),
        rules::record(2),
    ]
}

#[test]
#[ignore = "needs ../shared, and highspy and pyscipopt in $SITEDIV_PYTHON"]
fn other_solvers_read_our_files_and_find_the_same_optimum() {
    let folder = tempfile::tempdir().unwrap();
    for (index, problem) in problems().iter().chain(&rules::contracts()).enumerate() {
        let ours = solve(problem).unwrap().objective().map(Decimal::to_f64);
        for (name, text) in [("model.mps", mps_text(problem)), ("model.lp", lp_text(problem))] {
            let path = folder.path().join(name);
            fs::write(&path, text).unwrap();
            for peer in ["highs", "scip"] {
                let cents = |optimum: Option<f64>| optimum.map(|value| (value * 100.0).round());
                assert_eq!(cents(peer_optimum(peer, &path)), cents(ours), "{index} {name} {peer}");
            }
        }
    }
}
