//! A result that hangs on rounding says so, and no other does.

use site_diversity::{
    BranchAndBound, CoveringProgram, OutageTable, Problem, Record, Rule, Status, generate, solve,
};

fn hint(problem: &Problem) -> String {
    solve(problem).unwrap().rounding_hint().unwrap_or_default().to_owned()
}

fn table(outages: &[f64]) -> OutageTable {
    let rows = outages.iter().enumerate().map(|(site, &outage)| (format!("S{site}"), [outage]));
    OutageTable::from_rows(rows).unwrap()
}

#[test]
fn a_target_that_was_divided_by_a_hundred() {
    let problem = table(&[0.1; 3]).problem(99.9 / 100.0).unwrap();
    let solution = BranchAndBound::paper().solve(&problem).unwrap();
    assert_eq!(solution.status(), Status::Infeasible);
    assert!(solution.to_string().ends_with(
        "hint: the target 0.9990000000000001 in period \"p1\" is within rounding of 0.999, with \
         which a selection that costs 3 would meet the target; if that is meant, round it"
    ));

    for target in [99.9 / 100.0, f64::from(0.999f32)] {
        let four = table(&[0.1; 100]).problem(target).unwrap();
        assert_eq!(solve(&four).unwrap().selected().len(), 4);
        assert!(hint(&four).contains("of 0.999, with which a selection that costs 3 "));
        assert!(hint(&four.with_rule(Rule::MaxSites(3)).unwrap()).contains("costs 3 "));
    }
}

#[test]
fn an_outage_that_was_subtracted_from_one() {
    let harsh = table(&[1.0 - 0.7, 0.5]).problem(0.7).unwrap();
    assert!(hint(&harsh).starts_with("the outage 0.30000000000000004 of site \"S0\" in period"));
    let kind = table(&[1.0 - 0.9, 0.5]).problem("0.90000000000000001").unwrap();
    assert_eq!(hint(&kind), "", "the target is shortened too, and the site still meets it");
    let tiny = table(&[1.0 - 0.9999999]).problem(0.9999999).unwrap();
    assert_eq!(hint(&tiny), "");
    let tiny = table(&[1.0 - 0.99999999]).problem(0.99999999).unwrap();
    assert!(hint(&tiny).contains("within rounding of 0.00000001,"), "{}", hint(&tiny));

    // Here only the search's own near miss can raise the question.
    let mut outages = vec![0.5; 200];
    outages[150] = 1.0 - 0.7;
    assert!(hint(&table(&outages).problem(0.7).unwrap()).contains("site \"S150\""));
}

#[test]
fn a_selection_that_passes_only_by_rounding() {
    let program = CoveringProgram::new(["a", "b"]).unwrap();
    let lucky = program.clone().with_row("r", [(0, 0.1 + 0.2)], "0.30000000000000003").unwrap();
    assert_eq!(hint(&lucky.into()), "", "both become 0.3");
    let short = program.with_row("r", [(0, 0.3), (1, 0.1)], 0.1 + 0.2).unwrap();
    assert!(hint(&short.into()).starts_with("the demand 0.30000000000000004 in row \"r\""));

    let problem = table(&[0.1, 0.5]).problem(f64::from(0.9f32)).unwrap();
    assert_eq!(hint(&problem), "");
    let problem = table(&[0.10000001, 0.5]).problem(f64::from(0.9f32)).unwrap();
    assert!(hint(&problem).contains("of 0.9, with which this selection would miss the target"));
}

#[test]
fn a_record_that_loses_the_one_sample_it_may_miss() {
    let mut record = Record::builder(["A", "B"], ["all"]).unwrap();
    (0..1000).for_each(|sample| record.push(0, [sample == 0, sample % 2 == 1]).unwrap());
    let record = record.build().unwrap();
    assert!(hint(&record.problem(99.9 / 100.0).unwrap()).contains("a selection that costs 1 "));
    assert_eq!(hint(&record.problem("99.9%").unwrap()), "");
}

#[test]
fn rounding_that_changes_nothing_gets_no_hint() {
    assert_eq!(hint(&table(&[0.2; 3]).problem(99.9 / 100.0).unwrap()), "");
    assert_eq!(hint(&table(&[0.1; 3]).problem(0.9990000001).unwrap()), "");
    let table = generate::table(40, 12, 0.999, 1).unwrap();
    assert_eq!(hint(&table.problem(99.9 / 100.0).unwrap()), "");
}
