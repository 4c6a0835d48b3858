use proptest::prelude::*;
use site_diversity::study::best_margin;
use site_diversity::{BranchAndBound, Error, OutageTable, Settings, Status, solve};

use super::oracle::{Oracle, with_outages};
use super::{config, limited, node_limits};

proptest! {
    #![proptest_config(config())]

    #[test]
    fn agrees_with_enumeration(seed in with_outages(), paper: bool, nodes in node_limits()) {
        let oracle = Oracle::new(seed);
        let problem = &oracle.problem;
        let first = if paper { BranchAndBound::paper().solve(problem) } else { solve(problem) }.unwrap();
        let margin = best_margin(problem, &first, &limited(nodes)).unwrap();
        let (solution, optimal) = (margin.solution(), oracle.optimal());
        let Some(least) = optimal.iter().map(|selection| oracle.load(selection)).min() else {
            prop_assert_eq!(solution, &first);
            return Ok(());
        };

        prop_assert!(optimal.iter().any(|selection| selection.sites == solution.selected()));
        let load = oracle.load(oracle.of(solution.selected()));
        prop_assert!(load <= oracle.load(oracle.of(first.selected())));
        prop_assert_eq!(margin.is_proven(), margin.stop_reason().is_none());
        let is_right = if margin.is_proven() { load == least } else { nodes.is_some() };
        prop_assert!(is_right);

        let verified = solution.certificate().unwrap().verify(problem).unwrap();
        prop_assert!(verified.is_optimal() && solution.status() == Status::Optimal);
        prop_assert_eq!(verified.selected(), solution.selected());
    }

    #[test]
    fn keeps_the_claim_of_a_stopped_solve(seed in with_outages(), nodes in 0..3u64) {
        let oracle = Oracle::new(seed);
        let mut solver = BranchAndBound::paper().with_settings(limited(Some(nodes)));
        let first = solver.solve(&oracle.problem).unwrap();
        let margin = best_margin(&oracle.problem, &first, &Settings::new()).unwrap();
        let solution = margin.solution();

        prop_assert!(solution.objective() <= first.objective());
        prop_assert_eq!(solution.lower_bound(), first.lower_bound());
        prop_assert_eq!(margin.is_proven(), solution.status() == Status::Optimal);
        let verified = solution.certificate().unwrap().verify(&oracle.problem).unwrap();
        prop_assert_eq!(verified.selected(), solution.selected());
        prop_assert_eq!(verified.lower_bound(), first.lower_bound());
    }
}

#[test]
fn the_solution_of_another_problem_is_refused() {
    let table = OutageTable::from_rows([("A", [0.1]), ("B", [0.1])]).unwrap();
    for (solved, asked) in [(0.9, 0.99), (0.999, 0.9), (0.99, 0.9)] {
        let solution = solve(&table.problem(solved).unwrap()).unwrap();
        let result = best_margin(&table.problem(asked).unwrap(), &solution, &Settings::new());
        assert!(matches!(result, Err(Error::Invalid { .. })), "{solved} for {asked}");
    }
}
