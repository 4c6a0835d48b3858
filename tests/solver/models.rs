//! Numbers mean what was written, and bad input gets a typed error that says where.

use std::fmt::Debug;

use site_diversity::nalgebra::DMatrix;
use site_diversity::{
    CoveringProgram, Decimal, Error, NumberError, OutageTable, Place, Record, solve,
};

fn table(rows: &[(&str, &[f64])]) -> Result<OutageTable, Error> {
    OutageTable::from_rows(rows.iter().copied())
}

fn two_sites() -> OutageTable {
    table(&[("Calern", &[0.1, 0.2]), ("Teide", &[0.3, 0.4])]).unwrap()
}

#[track_caller]
fn fails(result: Result<impl Debug, Error>, parts: &[&str]) -> Error {
    let error = result.unwrap_err();
    let message = error.to_string();
    assert!(parts.iter().all(|part| message.contains(part)), "{message}");
    error
}

#[test]
fn a_bad_probability_is_placed() {
    for (value, expected) in [
        (f64::NAN, NumberError::NotFinite),
        (f64::INFINITY, NumberError::NotFinite),
        (-0.1, NumberError::Negative),
        (1.0 + f64::EPSILON, NumberError::AboveOne),
    ] {
        let error =
            fails(table(&[("A", &[0.1, 0.2]), ("B", &[0.3, value])]), &["site \"B\", period 2"]);
        assert!(
            matches!(error, Error::Number { place: Place::Cell { period: 1, .. }, cause, .. } if cause == expected)
        );
        fails(two_sites().problem(value), &["availability"]);
        fails(two_sites().problem_per_period([0.9, value]), &["period \"p2\""]);
    }
}

#[test]
fn a_bad_cost_is_placed() {
    for cost in [-1.0, f64::NAN, f64::INFINITY] {
        let error = fails(two_sites().with_costs([1.0, cost]), &["cost of site \"Teide\""]);
        assert!(matches!(error, Error::Number { place: Place::Cost(_), .. }));
    }
    fails(two_sites().with_costs([1e-30, 1e30]), &["Teide", "round them"]);
    fails(two_sites().with_costs([1]), &["costs: expected 2 values, found 1"]);
}

#[test]
fn a_bad_shape_is_named() {
    let ragged = fails(table(&[("A", &[0.1, 0.2]), ("B", &[0.3])]), &["site \"B\""]);
    assert!(matches!(ragged, Error::Length { expected: 2, found: 1, .. }));
    assert_eq!(table(&[]).unwrap_err(), Error::NoSites);
    assert_eq!(table(&[("A", &[])]).unwrap_err(), Error::NoPeriods);
    fails(two_sites().problem_per_period([0.9]), &["expected 2 values, found 1"]);
    fails(two_sites().with_period_names(["jan", "jan"]), &["periods 1 and 2"]);

    let program = || CoveringProgram::new(["x", "y"]).unwrap();
    fails(program().with_row("r", [(2, 1)], 1), &["\"r\"", "index 2"]);
    fails(program().with_row("r", [(1, 1), (1, 2)], 1), &["\"r\"", "\"y\" is listed twice"]);
    fails(program().with_row("r", [(0, -1)], 1), &["site \"x\", period 1"]);

    let mut record = Record::builder(["A", "B"], ["jan", "feb"]).unwrap();
    fails(record.push(0, [true]), &["sample 1"]);
    fails(record.push(2, [true, false]), &["index 2"]);
    record.push(0, [true, false]).unwrap();
    fails(record.build(), &["\"feb\" has no samples"]);
}

#[test]
fn a_bad_name_is_named() {
    let repeated = fails(table(&[("A", &[0.1]), ("B", &[0.1]), ("A", &[0.1])]), &["\"A\""]);
    assert!(matches!(repeated, Error::RepeatedSite { first: 0, second: 2, .. }));
    let problem = two_sites().problem(0.9).unwrap();
    let unknown =
        fails(problem.clone().require("Tiede"), &["\"Tiede\"", "did you mean \"Teide\"?"]);
    assert!(matches!(unknown, Error::UnknownSite { .. }));
    fails(problem.require("Teide").unwrap().exclude("Teide"), &["both required and excluded"]);
}

#[test]
fn ties_are_decided_in_decimal() {
    let sites_needed = |outages: [&str; 4], target: &str| {
        let rows = outages.iter().enumerate().map(|(site, outage)| (site.to_string(), [*outage]));
        solve(&OutageTable::from_rows(rows).unwrap().problem(target).unwrap())
            .unwrap()
            .selected()
            .len()
    };
    assert_eq!(sites_needed(["0.1", "0.1", "0.1", "0.9"], "0.999"), 3);
    assert_eq!(sites_needed(["0.1", "0.1", "0.100000000000000000000001", "0.9"], "0.999"), 4);
    assert_eq!(sites_needed(["0.1", "0.1", "0.1", "0.9"], "0.999000000000000000000001"), 4);
    assert_eq!(sites_needed(["1e-400", "1e-400", "0.5", "1"], &format!("0.{}", "9".repeat(99))), 1);
    assert_eq!(sites_needed(["1e-400", "0.5", "0", "1"], "1"), 1);
    assert_eq!(sites_needed(["1", "0.99999999999999999999", "1", "1"], "1e-20"), 1);
}

#[test]
fn a_matrix_is_sites_by_periods_and_costs_add_exactly() {
    let table =
        OutageTable::from_matrix(&DMatrix::from_row_slice(3, 2, &[0.1, 0.9, 0.9, 0.1, 0.1, 0.1]))
            .unwrap();
    let solution =
        solve(&table.with_costs([0.1, 0.2, 0.31]).unwrap().problem(0.9).unwrap()).unwrap();
    assert_eq!(solution.selected_names(), ["S1", "S2"]);
    assert_eq!(solution.objective().map(Decimal::to_string).as_deref(), Some("0.3"));
}

#[test]
fn a_record_counts_what_is_missing() {
    let build = |drop_incomplete| {
        let mut record =
            Record::builder(["A", "B"], ["all"]).unwrap().drop_incomplete(drop_incomplete);
        for sample in
            [[None, Some(false)], [None, None], [Some(false), Some(true)], [Some(true); 2]]
        {
            record.push(0, sample).unwrap();
        }
        record.build().unwrap()
    };
    let (kept, strict) = (build(false), build(true));
    assert_eq!(
        (kept.sample_counts(), kept.missing_values(), kept.dropped_samples()),
        (&[3][..], 1, 1)
    );
    assert_eq!((strict.sample_counts(), strict.dropped_samples()), (&[2][..], 2));
    // A's missing value is blocked, so it is clear for one sample in three.
    assert!(!kept.problem(0.34).unwrap().is_feasible(&[0]).unwrap());
    assert!(kept.problem(0.33).unwrap().is_feasible(&[0]).unwrap());
    assert_eq!(kept.problem(0.9).unwrap().unresolved_periods(), [0]);
}
