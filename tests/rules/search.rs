//! The search under rules, against enumeration and against itself.

use std::ops::ControlFlow;

use site_diversity::lp::{LpRelaxation, LpSolution, LpStatus, RevisedSimplex};
use site_diversity::{
    BranchAndBound, Group, OutageTable, Rule, Settings, Solution, Status, StopReason, Subproblem,
    generate, solve,
};

use super::case::{Case, is_true};
use super::{assert_proved, text};
use crate::certificate::parts::{COMBINATIONS, solve_with};

/// Solves a case under several sets of parts, and holds each answer and its proof to enumeration.
pub(super) fn solve_against_enumeration(case: &Case, seed: u64) -> [Solution; 3] {
    let (problem, feasible) = (case.problem(), case.feasible());
    let start = feasible.last().map(|dearest| Settings::new().start(dearest.1.clone()));
    let runs = [(0, None), (seed / 2 % COMBINATIONS, None), (seed * 7 % COMBINATIONS, start)];
    runs.map(|(parts, settings)| {
        let solution = solve_with(parts, settings.unwrap_or_default(), &problem);
        let label = format!("seed {seed}, parts {parts}");
        let cost = solution.objective().map(|cost| cost.to_f64() as u32);
        assert_eq!(cost, feasible.first().map(|best| best.0), "{label}");
        assert!(cost.is_none() || case.is_feasible(solution.selected()), "{label}");
        assert_eq!(solution.stop_reason(), None, "{label}");
        assert_proved(&problem, &solution, &label);
        solution
    })
}

#[test]
fn random_mixes_of_rules_agree_with_enumeration() {
    let (mut optimal, mut by_tree) = (0, 0);
    for seed in 0..1500 {
        for solution in solve_against_enumeration(&Case::new(seed, 3..=9).0, seed) {
            optimal += usize::from(solution.status() == Status::Optimal);
            by_tree +=
                usize::from(text(solution.certificate().unwrap()).contains("\ninfeasible\n"));
        }
    }
    assert!(optimal > 1500 && by_tree > 300, "{optimal} optimal, {by_tree} infeasible by a tree");
}

#[test]
fn the_exact_test_agrees_with_the_tests_own() {
    for seed in 0..200 {
        let (case, _) = Case::new(seed, 3..=6);
        let (problem, sites) = (case.problem(), case.problem().site_names().len());
        for bits in 0..1 << sites {
            let selection: Vec<_> = (0..sites).filter(|site| bits >> site & 1 == 1).collect();
            assert_eq!(
                problem.is_feasible(&selection),
                Ok(case.is_feasible(&selection)),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn larger_mixes_give_one_answer_with_any_parts_and_threads() {
    let mut compared = 0;
    for seed in 0..160 {
        let problem = Case::new(seed, 20..=45).0.problem();
        let first = solve(&problem).unwrap();
        assert_proved(&problem, &first, &format!("seed {seed}"));
        for (parts, threads) in [(seed / 2 % 54, 1), (6, 2), (54 + seed / 2 % 54, 1)] {
            let other =
                solve_with(parts, Settings::new().threads(threads).node_limit(1500), &problem);
            assert_proved(&problem, &other, &format!("seed {seed}, parts {parts}"));
            if other.stop_reason().is_none() {
                assert_eq!(other.objective(), first.objective(), "seed {seed}, parts {parts}");
                compared += 1;
            }
        }
    }
    assert!(compared > 350, "only {compared} solves finished");
}

#[test]
fn a_stop_before_any_selection_is_unknown_with_a_true_bound() {
    let mut unknown = 0;
    for seed in 0..600 {
        let (case, _) = Case::new(seed, 6..=9);
        let (problem, feasible) = (case.problem(), case.feasible());
        let solution =
            solve_with(seed / 2 % COMBINATIONS, Settings::new().node_limit(seed % 3), &problem);
        assert_proved(&problem, &solution, &format!("seed {seed}"));
        assert!(is_true(&solution.certificate().unwrap().verify(&problem).unwrap(), &feasible));
        if solution.status() == Status::Unknown {
            assert_eq!((solution.objective(), solution.gap()), (None, None));
            assert_eq!(solution.stop_reason(), Some(StopReason::NodeLimit));
            assert!(solution.lower_bound().is_some() && solution.selected().is_empty());
            unknown += 1;
        }
    }
    assert!(unknown > 50, "only {unknown} stops had no selection");
}

#[test]
fn an_observer_hears_of_a_search_that_has_no_selection_yet() {
    let table = generate::table(30, 12, 0.999, 1).unwrap();
    let problem = table.problem(0.999).unwrap().with_rule(Rule::MaxSites(3)).unwrap();
    let solution = BranchAndBound::new().solve_observed(&problem, |progress| {
        assert!(progress.objective().is_none() && progress.selected().is_empty());
        ControlFlow::Break(())
    });
    let solution = solution.unwrap();
    assert_eq!(
        solution.to_string(),
        "unknown; no selection costs less than 0 (stopped by the observer)"
    );
}

#[test]
fn a_certificate_holds_for_other_rules_only_if_its_claim_does() {
    let mut rejected = 0;
    for seed in 0..1200 {
        let (mut case, mut rng) = Case::new(seed, 4..=8);
        let solution = solve(&case.problem()).unwrap();
        case.rules.remove(0);
        if seed % 4 < 2 {
            case.add_rule(&mut rng);
        }
        match solution.certificate().unwrap().verify(&case.problem()) {
            Ok(verified) => assert!(is_true(&verified, &case.feasible()), "seed {seed}"),
            Err(_) => rejected += 1,
        }
    }
    assert!(rejected > 300, "only {rejected} were rejected");
}

#[test]
fn a_cap_makes_a_dominated_site_necessary() {
    let table = OutageTable::from_rows([("Summit", [0.01]), ("Ridge", [0.05]), ("Valley", [0.1])]);
    let problem = table.unwrap().with_costs([1, 1, 2]).unwrap().problem(0.999).unwrap();
    let capped = problem.clone().with_rule(Rule::AtMost(1, Group::new("hills", [0, 1]))).unwrap();
    assert_eq!(solve(&capped).unwrap().selected_names(), ["Summit", "Valley"]);

    let free = solve(&problem).unwrap();
    assert!(text(free.certificate().unwrap()).starts_with("site-diversity-certificate 1\n"));
    let rejection = free.certificate().unwrap().verify(&capped).unwrap_err();
    assert_eq!(rejection.to_string(), "the selection breaks the rule \"at most 1 site in hills\"");
    let start = Settings::new().start([0, 1]);
    let error = BranchAndBound::new().with_settings(start).solve(&capped).unwrap_err();
    assert!(error.to_string().ends_with("at most 1 site in hills, but 2 are chosen"), "{error}");
}

/// An LP that knows of no limits, as one written for 0.1.0.
struct RowsOnly(RevisedSimplex, usize);

impl LpRelaxation for RowsOnly {
    fn solve(&mut self, node: &Subproblem<'_>, answer: &mut LpSolution) -> LpStatus {
        let status = self.0.solve(node, answer);
        for row in 0..node.rows() {
            assert!((0..node.columns()).all(|column| node.gain(row, column) >= 0.0));
        }
        for limit in 0..node.limits() {
            let used = (0..node.columns()).map(|j| node.usage(limit, j) * answer.values()[j]);
            assert!(used.sum::<f64>() <= node.capacity(limit) + 1e-6);
        }
        answer.limit_multipliers_mut().fill(0.0);
        self.1 += node.limits();
        status
    }
}

#[test]
fn an_lp_that_prices_no_limit_still_gives_the_answer() {
    let mut lp = RowsOnly(RevisedSimplex::new(), 0);
    for seed in 0..300 {
        let problem = Case::new(seed, 9..=14).0.problem();
        let solution = BranchAndBound::new().with_lp(&mut lp).solve(&problem).unwrap();
        assert_eq!(solution.objective(), solve(&problem).unwrap().objective(), "seed {seed}");
        assert_proved(&problem, &solution, &format!("seed {seed}"));
    }
    assert!(lp.1 > 50, "it saw only {} limits", lp.1);
}
