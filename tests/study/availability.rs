use proptest::prelude::*;
use site_diversity::study::best_availability;
use site_diversity::{OutageTable, Settings, Status};

use super::oracle::{Oracle, Ratio, with_outages};
use super::{config, limited, node_limits};

proptest! {
    #![proptest_config(config())]

    #[test]
    fn agrees_with_enumeration(seed in with_outages(), cap: usize, nodes in node_limits()) {
        let oracle = Oracle::new(seed);
        let max_cost = &oracle.all[cap % oracle.all.len()].cost;
        let within = || oracle.permitted().filter(|one| one.cost <= *max_cost);
        let expected = within().map(|one| (one.worst(), &one.cost)).min();
        let best = best_availability(&oracle.problem, max_cost, &limited(nodes)).unwrap();
        prop_assert!(best.is_proven() || nodes.is_some());
        let Some(solution) = best.solution() else {
            prop_assert!(expected.is_none() || !best.is_proven());
            return Ok(());
        };

        let own = within().find(|one| one.sites == solution.selected()).unwrap();
        let allowed = Ratio::of(best.target().unwrap()).complement();
        prop_assert!(*own.worst() <= allowed);
        if best.is_proven() {
            prop_assert_eq!(Some((own.worst(), &own.cost)), expected);
        }
        let cheapest = within().filter(|one| *one.worst() <= allowed).map(|one| &one.cost).min();
        let verified = solution.certificate().unwrap().verify(best.problem().unwrap()).unwrap();
        prop_assert_eq!(verified.selected(), solution.selected());
        prop_assert!(verified.lower_bound() == cheapest || !best.is_proven());
    }
}

#[test]
fn the_target_has_the_digits_that_set_the_selection_apart() {
    for (rival, target) in [("0.5", "0.8765"), ("0.12346", "0.876543211")] {
        let table = OutageTable::from_rows([("A", ["0.123456789"]), ("B", [rival])]).unwrap();
        let problem = table.with_costs([3, 2]).unwrap().problem(0).unwrap();
        let best = best_availability(&problem, &4.into(), &Settings::new()).unwrap();
        assert_eq!(best.target().unwrap().to_string(), target);
        assert_eq!(best.solution().unwrap().status(), Status::Optimal);
        assert_eq!(best.to_string(), "best availability: 87.6% at cost 3 with A");
    }
}
