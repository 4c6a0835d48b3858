use std::ops::ControlFlow;

use proptest::prelude::*;
use site_diversity::study::{Control, conflict};
use site_diversity::{Group, OutageTable, Position, Problem, Rule, Settings};

use super::oracle::{Oracle, any_model};
use super::{config, limited, node_limits};

/// Whether the seed's data has a selection under these demands alone.
fn is_feasible(
    seed: u64,
    problem: &Problem,
    rules: &[Rule],
    required: &[usize],
    excluded: &[usize],
) -> bool {
    let targets = (0..problem.period_names().len()).filter_map(|period| problem.target(period));
    let bare = match (problem.table(), problem.record()) {
        (Some(table), _) => table.problem_per_period(targets).unwrap(),
        (_, Some(record)) => record.problem_per_period(targets).unwrap(),
        _ => problem.program().unwrap().clone().into(),
    };
    let placed = bare.with_positions(problem.positions().to_vec()).unwrap();
    let oracle = Oracle::changed(seed, placed.with_rules(rules.to_vec()).unwrap());
    oracle.all.iter().any(|one| one.meets && one.obeys(required, excluded))
}

fn each_less_one<T: Clone>(list: &[T]) -> impl Iterator<Item = Vec<T>> {
    (0..list.len()).map(|index| [&list[..index], &list[index + 1..]].concat())
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn agrees_with_enumeration(seed in any_model(), nodes in node_limits()) {
        let oracle = Oracle::new(seed);
        let Some(found) = conflict(&oracle.problem, &limited(nodes)).unwrap() else {
            prop_assert!(!oracle.optimal().is_empty());
            return Ok(());
        };
        let (rules, required, excluded) = (found.rules(), found.required(), found.excluded());
        let holds = |rules: &[Rule], required: &[usize], excluded: &[usize]| {
            is_feasible(seed, &oracle.problem, rules, required, excluded)
        };
        prop_assert_eq!(found.descriptions().len(), rules.len() + required.len() + excluded.len());
        prop_assert!(found.is_minimal() || nodes.is_some());
        if found.is_minimal() || oracle.optimal().is_empty() {
            prop_assert!(!holds(rules, required, excluded));
        }
        if found.is_minimal() {
            prop_assert!(each_less_one(rules).all(|rules| holds(&rules, required, excluded)));
            prop_assert!(each_less_one(required).all(|required| holds(rules, &required, excluded)));
            prop_assert!(each_less_one(excluded).all(|excluded| holds(rules, required, &excluded)));
        }
    }
}

fn halves(sites: usize, target: f64) -> Problem {
    let table = OutageTable::from_rows((0..sites).map(|site| (format!("s{site}"), [0.5])));
    table.unwrap().problem(target).unwrap()
}

#[test]
fn two_sites_and_a_cap_are_found_among_hundreds_in_few_solves() {
    let cap =
        |pair: usize| Rule::AtMost(1, Group::new(format!("pair={pair}"), [2 * pair, 2 * pair + 1]));
    let problem = halves(1000, 0.99).with_rules((0..500).map(cap)).unwrap();
    let problem = problem.require_all([4, 600, 601]).unwrap().exclude_all(700..900).unwrap();
    let mut solves = 0;
    let control = Control::new(&Settings::new()).with_observer(|_| {
        solves += 1;
        ControlFlow::Continue(())
    });
    assert_eq!(
        conflict(&problem, control).unwrap().unwrap().to_string(),
        "The target conflicts with these rules together: site s600 required; \
         site s601 required; at most 1 site with pair=300."
    );
    // 2k log2(n / k), for 3 among 504.
    assert!(solves <= 45, "{solves}");
}

#[test]
fn no_rule_is_blamed_for_a_target_that_is_out_of_reach() {
    let problem = halves(3, 0.9).with_rule(Rule::MaxSites(1)).unwrap();
    let found = conflict(&problem, &Settings::new()).unwrap().unwrap();
    assert!(found.descriptions().is_empty() && found.to_string().contains("out of reach"));
}

#[test]
fn an_excluded_site_needs_no_position() {
    let places = [Position::new(0.0, 0.0), Position::new(0.0, 1.0), None];
    let problem = halves(3, 0.75).exclude("s2").unwrap().with_positions(places).unwrap();
    let problem = problem.with_rule(Rule::MinDistance(200.0)).unwrap();
    let found = conflict(&problem, &Settings::new()).unwrap().unwrap();
    assert_eq!((found.rules(), found.excluded()), (problem.rules(), &[][..]));
}

#[test]
fn many_excluded_sites_count_as_one() {
    let problem = halves(200, 0.9).exclude_all(3..200).unwrap();
    let found = conflict(&problem, &Settings::new()).unwrap().unwrap();
    assert_eq!(
        (found.descriptions(), found.excluded()),
        (&["197 sites excluded".to_owned()][..], problem.excluded())
    );
}
