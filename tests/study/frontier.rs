use approx::assert_relative_eq;
use proptest::prelude::*;
use site_diversity::study::frontier;
use site_diversity::{Decimal, OutageTable, Settings};

use super::oracle::{Oracle, Ratio, Selection, with_outages};
use super::{config, limited, node_limits};

/// One selection for each pair of cost and worst outage that no other pair dominates.
fn non_dominated<'a>(oracle: &'a Oracle, max_cost: Option<&Decimal>) -> Vec<&'a Selection> {
    let mut all: Vec<_> = oracle.permitted().collect();
    all.retain(|selection| max_cost.is_none_or(|most| selection.cost <= *most));
    all.sort_by_cached_key(|one| (&one.cost, one.worst(), one.sites.len()));
    all.dedup_by(|next, kept| next.worst() >= kept.worst());
    let is_built = !oracle.problem.required().is_empty();
    all.retain(|selection| is_built || *selection.worst() < Ratio::new(1, 1));
    all
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn agrees_with_enumeration(
        seed in with_outages(),
        cap in any::<Option<usize>>(),
        start in any::<Option<usize>>(),
        nodes in node_limits(),
    ) {
        let oracle = Oracle::new(seed);
        let max_cost = cap.map(|index| &oracle.all[index % oracle.all.len()].cost);
        let permitted: Vec<_> = oracle.permitted().collect();
        let mut settings = limited(nodes);
        if let Some(index) = start.filter(|_| !permitted.is_empty()) {
            settings = settings.start(permitted[index % permitted.len()].sites.clone());
        }
        let found = frontier(&oracle.problem, max_cost, &settings).unwrap();
        let (points, expected) = (found.points(), non_dominated(&oracle, max_cost));

        prop_assert!(found.is_complete() || nodes.is_some());
        let proven = points.iter().take_while(|point| point.is_proven()).count();
        prop_assert!(points[proven..].iter().all(|point| !point.is_proven()));
        if found.is_complete() {
            prop_assert_eq!((points.len(), proven), (expected.len(), expected.len()));
        }
        let mut last: Option<&Selection> = None;
        for (index, point) in points.iter().enumerate() {
            let own = oracle.of(point.selected());
            prop_assert!(own.obeys(oracle.problem.required(), oracle.problem.excluded()));
            prop_assert!(*point.cost() == own.cost && max_cost.is_none_or(|most| own.cost <= *most));
            assert_relative_eq!(point.outage(), own.worst().to_f64(), epsilon = 1e-300);
            prop_assert_eq!(point.availability(), own.worst().complement().to_f64());
            prop_assert!(last.is_none_or(|last| last.cost < own.cost && last.worst() > own.worst()));
            if point.is_proven() {
                prop_assert_eq!((&own.cost, own.worst()), (&expected[index].cost, expected[index].worst()));
            }
            last = Some(own);
        }
    }
}

#[test]
fn a_budget_between_two_costs_buys_the_lower() {
    let table = OutageTable::from_rows([("A", [0.5]), ("B", [0.1])]).unwrap();
    let problem = table.with_costs([2, 4]).unwrap().problem(0).unwrap();
    for (budget, points) in [("0", 0), ("1.999", 0), ("2", 1), ("5.999", 2), ("1e300", 3)] {
        let found = frontier(&problem, Some(&budget.parse().unwrap()), &Settings::new()).unwrap();
        assert_eq!(found.points().len(), points, "{budget}");
    }
}

#[test]
fn a_gain_too_small_for_a_float_is_still_a_point() {
    let rows = [("A", ["0.1"]), ("B", ["0.99999999999999999999999"]), ("C", ["1"])];
    let problem = OutageTable::from_rows(rows).unwrap().problem(0).unwrap();
    let found = frontier(&problem, None, &Settings::new()).unwrap();
    let selections: Vec<_> = found.points().iter().map(|point| point.selected_names()).collect();
    assert_eq!(selections, [&["A"][..], &["A", "B"]]);
}
