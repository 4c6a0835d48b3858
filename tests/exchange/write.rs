use std::collections::HashSet;

use site_diversity::{CoveringProgram, OutageTable, Problem, Record, io};

use super::{lp_text, mps_text};

/// Names that collide once cleaned, or that a reader could take for a number or a keyword.
pub(crate) const AWKWARD: [&str; 14] = [
    "La Palma",
    "La_Palma",
    "La-Palma",
    "La_Palma_2",
    "München",
    "Mönchen",
    "7up",
    "e1",
    "Nantes",
    "free",
    "cost",
    "RHS",
    "a\nb",
    "jan",
];

fn reread(problem: &Problem) -> Problem {
    io::read_mps(mps_text(problem).as_bytes()).unwrap()
}

#[test]
fn a_covering_program_comes_back_with_every_digit() {
    let gains = [(0, "0.1000000000000000000000001"), (2, "1e-400")];
    let program = CoveringProgram::new(["a", "b", "unused", "a_name_past_eight_letters"]).unwrap();
    let program = program.with_costs(["1000000000.01", "0", "3", "1"]).unwrap();
    let program = program.with_row("fine", gains, "0.1").unwrap();
    let problem = Problem::from(program.with_row("empty", [(1, 0)], 0).unwrap());
    let problem = problem.require("b").unwrap().exclude("unused").unwrap();
    assert_eq!(reread(&problem), problem);
}

#[test]
fn a_table_keeps_its_logarithms_in_full() {
    let table = OutageTable::from_rows([("A", [0.1234]), ("B", [0.9999999999])]).unwrap();
    let problem = reread(&table.problem(0.999).unwrap());
    let program = problem.program().unwrap();
    let gains: Vec<_> = program.gains(0).unwrap().map(|(_, gain)| gain.to_f64()).collect();
    assert_eq!(gains[0], -0.1234f64.ln());
    approx::assert_relative_eq!(gains[1], 1.00000000005e-10, epsilon = 0.0, max_relative = 1e-15);
    let demand = program.demand(0).unwrap().to_f64();
    approx::assert_relative_eq!(demand, 1000f64.ln(), max_relative = 3e-15);
}

#[test]
fn a_table_and_its_file_accept_the_same_selections() {
    let rows = [[0.1, 0.0], [0.1, 1.0], [0.1, 0.3], [0.3, 0.1], [0.0, 0.01], [1.0, 0.1]];
    let table = OutageTable::from_rows(AWKWARD.iter().zip(rows)).unwrap();
    for target in [0.0, 0.9, 0.97, 0.997, 0.999, 1.0] {
        let problem = table.problem(target).unwrap();
        let file = reread(&problem);
        for subset in 0..1 << rows.len() {
            let sites: Vec<_> = (0..rows.len()).filter(|site| subset >> site & 1 == 1).collect();
            assert_eq!(file.is_feasible(&sites), problem.is_feasible(&sites), "{target} {sites:?}");
        }
    }
}

#[test]
fn names_stay_distinct_and_valid_ones_are_kept() {
    let table = OutageTable::from_rows(AWKWARD.map(|name| (name, [0.5]))).unwrap();
    let problem = table.with_period_names(["jan"]).unwrap().problem(0.9).unwrap();
    let file = reread(&problem);
    let names: HashSet<_> = file.site_names().iter().chain(file.period_names()).collect();
    assert_eq!(names.len(), AWKWARD.len() + 1);
    assert_eq!(file.site_names()[..4], ["La_Palma_3", "La_Palma", "La_Palma_4", "La_Palma_2"]);
    assert!(mps_text(&problem).contains("* Column La_Palma_3 is \"La Palma\"\n"));
    assert!(lp_text(&problem).lines().all(|line| line.len() < 255));
}

#[test]
fn no_name_is_a_bare_word_in_lp_format_and_no_line_is_long() {
    let long = "ü".repeat(2000);
    let names = ["Bins", "Ints", "PWL", "Scenario", "sos2", &long];
    let table = OutageTable::from_rows(names.map(|name| (name, [0.5]))).unwrap();
    let problem = table.with_period_names(["Semis"]).unwrap().problem(0.9).unwrap();
    let (lp, mps) = (lp_text(&problem), mps_text(&problem));
    let model = lp.lines().filter(|line| !line.starts_with('\\'));
    let words: HashSet<_> = model.flat_map(|line| line.split([' ', ':'])).collect();
    for name in names[..5].iter().chain(&["Semis"]) {
        assert!(!words.contains(name) && words.contains(&*format!("x_{name}")), "{name}");
    }
    assert!(lp.lines().chain(mps.lines()).all(|line| line.len() < 255));
    assert!(mps.replace("\n* ", "").contains(&long));
}

#[test]
fn equal_samples_of_a_record_share_one_slack() {
    let mut builder = Record::builder(["A", "B"], ["year"]).unwrap();
    for sample in [[true, false], [false, false], [true, true], [true, false]] {
        builder.push(0, sample).unwrap();
    }
    let problem = builder.build().unwrap().problem(0.6).unwrap().require("B").unwrap();
    let expected = "\
\\ Row x_year is \"year\"
Minimize
 cost: 1 A + 1 B
Subject To
 x_year: 2 out.1 + 1 out.2 + 1 out.3 <= 1
 sample.1: 1 B + 1 out.1 >= 1
 sample.2: 1 A + 1 B + 1 out.2 >= 1
 sample.3: 1 out.3 >= 1
Bounds
 B = 1
 0 <= out.1 <= 1
 0 <= out.2 <= 1
 0 <= out.3 <= 1
Binaries
 A
Generals
 B
End
";
    assert_eq!(lp_text(&problem).split_once('\n').unwrap().1, expected);
}

#[test]
fn a_full_disk_is_an_error() {
    let problem = OutageTable::from_rows([("A", [0.1])]).unwrap().problem(0.9).unwrap();
    assert!(io::write_mps(&problem, &mut [0u8; 20][..]).is_err());
    assert!(io::write_lp(&problem, &mut [0u8; 20][..]).is_err());
}
