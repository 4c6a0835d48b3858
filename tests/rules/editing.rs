//! An edited problem is the one that would have been stated.

use std::time::Duration;

use site_diversity::{
    CoveringProgram, Error, OutageTable, Period, Position, Problem, Relation, Rule,
};

fn table(costs: [u32; 3]) -> OutageTable {
    let rows = [("A", [0.1, 0.2]), ("B", [0.3, 0.1]), ("C", [0.2, 0.2])];
    OutageTable::from_rows(rows).unwrap().with_costs(costs).unwrap()
}

/// With a budget by region, and a sum of other numbers that were once the costs.
fn budgeted(costs: [u32; 3]) -> Problem {
    let problem = table(costs).problem(0.9).unwrap();
    let regions = problem.groups("region", ["n", "n", "s"]).unwrap();
    let column = |all: [u32; 3]| {
        move |sites: &[usize]| Ok::<_, Error>(sites.iter().map(|&k| all[k]).collect())
    };
    let problem = problem.with_sums("cost", Some(&regions), column(costs), Relation::AtMost, 4);
    problem.unwrap().with_sums("power", None, column([1, 2, 3]), Relation::AtMost, 9).unwrap()
}

#[test]
fn a_cost_changes_with_the_sums_of_the_costs() {
    let edited = budgeted([1, 2, 3]).with_cost("B", 7).unwrap();
    assert_eq!(edited, budgeted([1, 7, 3]));
    assert_eq!(edited.costs(), [1.into(), 7.into(), 3.into()]);
    assert!(
        budgeted([1, 2, 3]).is_feasible(&[0, 1]).unwrap() && !edited.is_feasible(&[0, 1]).unwrap()
    );
    assert!(edited.clone().with_cost("B", -1).unwrap_err().to_string().contains("\"B\""));
    assert!(edited.with_costs([1, 2]).is_err());
}

#[test]
fn a_target_changes_for_every_satellite() {
    let ruled = |problem: Result<Problem, Error>| {
        let placed =
            problem.unwrap().with_positions([0.0, 5.0, 9.0].map(|at| Position::new(at, at)));
        let satellites = ["5E", "5W"].map(|text| Rule::Satellite(text.parse().unwrap()));
        placed.unwrap().with_rules(satellites).unwrap()
    };
    let (table, problem) = (table([1, 2, 3]), ruled(table([1, 2, 3]).problem(0.9)));
    assert_eq!(problem.clone().with_target("99%").unwrap(), ruled(table.problem(0.99)));
    let edited = problem.clone().with_period_target("p2", 0.5).unwrap();
    assert_eq!(edited, ruled(table.problem_per_period([0.9, 0.5])));
    assert!(
        problem.clone().with_target(2).is_err() && problem.with_period_target("p3", 0.5).is_err()
    );

    let program = |demand| {
        let program =
            CoveringProgram::new(["a", "b"]).unwrap().with_row("one", [(0, 2)], 1).unwrap();
        Problem::from(program.with_row("two", [(0, 2), (1, 3)], demand).unwrap())
    };
    assert_eq!(program(2).with_period_target("two", 5).unwrap(), program(5));
    assert!(program(2).with_target(0.5).is_err());
}

#[test]
fn a_rule_or_a_fixed_site_is_dropped() {
    let plain = table([1, 2, 3]).problem(0.9).unwrap();
    let rules = [
        Rule::Survive(1),
        Rule::Availability(Period::All, "0.99".parse().unwrap()),
        Rule::MaxSites(2),
    ];
    let mut problem = plain
        .clone()
        .with_rules(rules.clone())
        .unwrap()
        .require("A")
        .unwrap()
        .exclude("C")
        .unwrap();
    problem = problem.release("A").unwrap().release("C").unwrap();
    for (index, rule) in rules.iter().enumerate() {
        problem = problem.without_rule(rule).unwrap();
        assert_eq!(problem, plain.clone().with_rules(rules[index + 1..].to_vec()).unwrap());
    }
    assert!(problem.without_rule(&rules[0]).is_err());

    let places = [Position::new(0.0, 0.0), Position::new(1.0, 0.0), None];
    let placed = plain.exclude("C").unwrap().with_positions(places).unwrap();
    let error = placed.with_rule(Rule::MinDistance(1.0)).unwrap().release("C").unwrap_err();
    assert!(error.to_string().contains("no position"), "{error}");
}

#[test]
fn a_length_of_time_needs_its_unit() {
    for (text, seconds) in [("6h", 21_600), (" 1.5 Days ", 129_600), ("90min", 5400), ("1e2s", 100)]
    {
        assert_eq!(Rule::max_outage(text).unwrap(), Rule::MaxOutage(Duration::from_secs(seconds)));
    }
    for text in ["", "6", "h", "6m", "-6h", "0.5s", "1e30d", "1h30min", "1,5h"] {
        assert!(Rule::max_outage(text).is_err(), "{text}");
    }
}
