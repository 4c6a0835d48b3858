//! The reference data in `../shared`: every case verifies, and VeriPB agrees.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use site_diversity::{BranchAndBound, Problem, Solution, io, solve};

use super::assert_proved;
use super::veripb::assert_agrees;

/// The paper's preset is slow beyond this many sites.
const SMALL: usize = 34;

struct Case {
    label: String,
    problem: Problem,
    optimum: String,
}

/// The rows of a folder's `cases.csv`, which are a file, what `pose` needs, and then the optimum.
fn cases(folder: &str, options: usize, pose: impl Fn(File, &[&str]) -> Problem) -> Vec<Case> {
    let folder: PathBuf = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data").join(folder);
    let list = fs::read_to_string(folder.join("cases.csv")).unwrap();
    let case = |line: &str| {
        let fields: Vec<_> = line.split(',').collect();
        let problem = pose(File::open(folder.join(fields[0])).unwrap(), &fields[1..]);
        Case { label: fields[..=options].join(" "), problem, optimum: fields[options + 1].into() }
    };
    let cases: Vec<_> =
        list.lines().skip(1).filter(|l| !l.ends_with("refused")).map(case).collect();
    assert!(!cases.is_empty());
    cases
}

fn tables(folder: &str) -> Vec<Case> {
    cases(folder, 1, |file, fields| io::read_table(file).unwrap().problem(fields[0]).unwrap())
}

fn records() -> Vec<Case> {
    let pose = |file, fields: &[&str]| io::read_record(file, fields[0]).unwrap().problem(fields[1]);
    cases("records", 2, |file, fields| pose(file, fields).unwrap())
}

fn programs() -> Vec<Case> {
    cases("mps", 0, |file, _| io::read_mps(file).unwrap())
}

impl Case {
    /// The default preset's solution and, on a small table or program, the paper's.
    fn solutions(&self) -> Vec<Solution> {
        let mut solutions = vec![solve(&self.problem).unwrap()];
        if self.problem.site_names().len() <= SMALL && self.problem.record().is_none() {
            solutions.push(BranchAndBound::paper().solve(&self.problem).unwrap());
        }
        for solution in &solutions {
            let bound = solution.lower_bound().map_or("infeasible".into(), |b| b.to_string());
            assert_eq!(bound, self.optimum, "{}", self.label);
            assert_eq!(solution.lower_bound(), solution.objective(), "{}", self.label);
        }
        solutions
    }
}

#[test]
#[ignore = "needs ../shared"]
fn every_reference_case_verifies() {
    for case in [tables("edge"), tables("tables"), records(), programs()].into_iter().flatten() {
        for solution in case.solutions() {
            assert_proved(&case.problem, &solution, &case.label);
        }
    }
}

#[test]
#[ignore = "needs ../shared and veripb"]
fn veripb_accepts_the_reference_cases() {
    let wanted = ["europe-13", "us-34.csv", "uniform-30", "uniform-200", "petersen", "scp41"];
    let mut chosen: Vec<_> =
        [tables("tables"), records(), programs()].into_iter().flatten().collect();
    chosen.retain(|case| wanted.iter().any(|start| case.label.starts_with(start)));
    for start in wanted {
        assert!(chosen.iter().any(|case| case.label.starts_with(start)), "{start} is missing");
    }
    for case in tables("edge").into_iter().chain(chosen) {
        for solution in case.solutions() {
            assert_agrees(&case.problem, solution.certificate().unwrap(), &case.label);
        }
    }
}
