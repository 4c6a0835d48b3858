use approx::assert_abs_diff_eq;
use proptest::prelude::*;
use site_diversity::Status;
use site_diversity::study::site_importance;

use super::oracle::{Oracle, any_model};
use super::{config, limited, node_limits};

fn without(list: &[usize], site: usize) -> Vec<usize> {
    list.iter().copied().filter(|&other| other != site).collect()
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn agrees_with_enumeration(seed in any_model(), index: usize, any: bool, nodes in node_limits()) {
        let oracle = Oracle::new(seed);
        let (problem, optimal) = (&oracle.problem, oracle.optimal());
        let chosen = match optimal.len() {
            count if count > 0 && !any => &optimal[index % count].sites,
            _ => &oracle.all[index % oracle.all.len()].sites,
        };
        let study = site_importance(problem, chosen, &limited(nodes)).unwrap();
        prop_assert_eq!(&study.sites().iter().map(|entry| entry.site()).collect::<Vec<_>>(), chosen);
        prop_assert!(study.is_complete() || nodes.is_some());

        let mut settled = true;
        for entry in study.sites() {
            let rest = oracle.of(&without(chosen, entry.site()));
            prop_assert_eq!(entry.periods_if_failed().iter().all(|period| period.is_met()), rest.meets);
            prop_assert_eq!(entry.availability_if_failed().is_none(), rest.outages.is_empty());
            if let Some(availability) = entry.availability_if_failed() {
                assert_abs_diff_eq!(availability, rest.worst().complement().to_f64(), epsilon = 1e-15);
            }

            let required = without(problem.required(), entry.site());
            let excluded = [problem.excluded(), &[entry.site()]].concat();
            let rivals = oracle.all.iter().filter(|one| one.meets && one.obeys(&required, &excluded));
            let optimum = rivals.map(|selection| &selection.cost).min();
            let solution = entry.optimum_without();
            settled &= solution.is_some_and(|solution| solution.status() != Status::Feasible);
            let Some(solution) = solution else { continue };
            prop_assert_eq!(solution.status() == Status::Infeasible, optimum.is_none());
            if optimum.is_some() {
                let own = oracle.of(solution.selected());
                prop_assert!(own.meets && own.obeys(&required, &excluded));
                prop_assert!(solution.lower_bound() <= optimum && solution.objective() == Some(&own.cost));
                prop_assert!(solution.status() == Status::Feasible || solution.objective() == optimum);
            }
        }
        prop_assert_eq!(study.is_complete(), settled);
    }
}
