//! Files of each format version. They must verify in every release, so they are never edited.

use site_diversity::{CoveringProgram, OutageTable, Problem, Record, Rule, io};

pub(crate) const THREE_SITES: &str = include_str!("fixtures/three-sites.cert");

pub(crate) fn three_sites() -> OutageTable {
    OutageTable::from_rows([("A", [0.01, 0.1]), ("B", [0.1, 0.01]), ("C", [0.1, 0.1])])
        .and_then(|table| table.with_period_names(["winter", "summer"]))
        .and_then(|table| table.with_costs([4, 5, 3]))
        .unwrap()
}

fn near_tie() -> Problem {
    let rows = [("a", ["0.1"]), ("b", ["0.1"]), ("c", ["0.10000000000000000001"]), ("d", ["0.5"])];
    OutageTable::from_rows(rows).unwrap().problem(0.999).unwrap()
}

/// Vertex cover of the complete graph on four vertices.
fn clique() -> Problem {
    let mut program = CoveringProgram::new(["a", "b", "c", "d"]).unwrap();
    for (u, v) in [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)] {
        program = program.with_row(format!("{u}-{v}"), [(u, 1), (v, 1)], 1).unwrap();
    }
    program.with_costs([1.5; 4]).unwrap().into()
}

pub(crate) fn record() -> Problem {
    let mut builder = Record::builder(["a", "b", "c", "d", "e"], ["wet", "dry"]).unwrap();
    let wet = ["o###o", "o####", "#o###", "#o###", "##o##", "###o#"].map(|sky| (0, sky));
    let dry = ["##o##", "##o##", "oo#o#", "ooooo"].map(|sky| (1, sky));
    for (period, sky) in wet.into_iter().chain(dry) {
        builder.push(period, sky.chars().map(|site| site == '#')).unwrap();
    }
    builder.build().unwrap().problem(0.75).unwrap()
}

/// Each of six sites clears one of six samples, and a seventh is the twin of the first.
pub(crate) fn six_needed() -> Problem {
    let mut builder = Record::builder(["a", "b", "c", "d", "e", "f", "twin"], ["all"]).unwrap();
    (0..6).for_each(|sample| builder.push(0, (0..7).map(|site| site % 6 != sample)).unwrap());
    builder.build().unwrap().problem(1).unwrap()
}

/// Each file of version 1, its problem, and what it proves.
pub(crate) fn all() -> [(&'static str, Problem, &'static str); 6] {
    [
        (
            THREE_SITES,
            three_sites().problem(0.99).unwrap(),
            "optimal: 2 sites meet every period at a cost of 7, \
             and no selection that does costs less than 7",
        ),
        (
            include_str!("fixtures/near-tie.cert"),
            near_tie(),
            "optimal: 4 sites meet every period at a cost of 4, \
             and no selection that does costs less than 4",
        ),
        (
            include_str!("fixtures/infeasible.cert"),
            three_sites().problem(0.999).unwrap().exclude("B").unwrap(),
            "infeasible: all allowed sites together miss period \"summer\"",
        ),
        (
            include_str!("fixtures/covering.cert"),
            clique(),
            "optimal: 3 sites meet every period at a cost of 4.5, \
             and no selection that does costs less than 4.5",
        ),
        (
            include_str!("fixtures/stopped.cert"),
            clique(),
            "feasible: 3 sites meet every period at a cost of 4.5, \
             and no selection that does costs less than 3",
        ),
        (
            include_str!("fixtures/record.cert"),
            record(),
            "optimal: 3 sites meet every period at a cost of 3, \
             and no selection that does costs less than 3",
        ),
    ]
}

#[test]
fn version_1_files_verify() {
    for (file, problem, proved) in all() {
        let certificate = io::read_certificate(file.as_bytes()).unwrap();
        assert_eq!(certificate.verify(&problem).map(|v| v.to_string()), Ok(proved.to_owned()));
    }
}

#[test]
fn version_2_files_verify() {
    let with = |target, rule| three_sites().problem(target).unwrap().with_rule(rule).unwrap();
    let edges = CoveringProgram::new(["a", "b", "c", "d"])
        .and_then(|program| program.with_row("ab", [(0, 1), (1, 1)], 1))
        .and_then(|program| program.with_row("cd", [(2, 1), (3, 1)], 1));
    for (file, problem, bound) in [
        (include_str!("fixtures/limit.cert"), with(0.99, Rule::MaxSites(1)), None),
        (include_str!("fixtures/room.cert"), with(0.9, Rule::MinClear(2)), Some(12.into())),
        (include_str!("fixtures/parts.cert"), edges.unwrap().into(), Some(2.into())),
        (include_str!("fixtures/sieve.cert"), six_needed(), Some(6.into())),
    ] {
        let verified = io::read_certificate(file.as_bytes()).unwrap().verify(&problem).unwrap();
        assert_eq!(verified.lower_bound(), bound.as_ref(), "{file}");
    }
}

#[test]
fn the_verdict_gives_each_part_of_the_claim() {
    let verdicts = all().map(|(file, problem, _)| {
        io::read_certificate(file.as_bytes()).unwrap().verify(&problem).unwrap()
    });
    let [optimal, _, infeasible, _, stopped, _] = verdicts;
    assert!(optimal.is_optimal() && !stopped.is_optimal() && !infeasible.is_optimal());
    assert_eq!(optimal.selected(), [0, 2]);
    assert_eq!(optimal.selected_names(), ["A", "C"]);
    assert_eq!(optimal.infeasible_period(), None);
    assert_eq!(stopped.objective(), Some(&"4.5".parse().unwrap()));
    assert_eq!(stopped.lower_bound(), Some(&3.into()));
    assert_eq!(infeasible.infeasible_period(), Some("summer"));
    assert_eq!((infeasible.objective(), infeasible.selected()), (None, &[][..]));
}

#[test]
fn the_manual_shows_the_file_that_verifies() {
    assert!(include_str!("../../docs/certificates.md").contains(THREE_SITES));
}
