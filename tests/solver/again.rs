//! Solving again from the previous solution.

use site_diversity::{
    BranchAndBound, Group, Problem, Rule, Settings, Status, generate, solve, solve_again,
};

use super::priced;

fn with_cost(site: usize, change: impl Fn(u32) -> u32) -> Problem {
    let mut costs: Vec<_> = generate::costs(40, 3).collect();
    costs[site] = change(costs[site]);
    generate::table(40, 12, 0.999, 3).unwrap().with_costs(costs).unwrap().problem(0.999).unwrap()
}

#[test]
fn any_edit_gives_the_answer_of_a_fresh_solve_with_a_certificate() {
    let problem = priced(40, 3);
    let first = solve(&problem).unwrap();
    let (chosen, all) = (first.selected()[0], first.selected().to_vec());
    let other = (0..40).find(|site| !all.contains(site)).unwrap();
    let ruled = |rule| problem.clone().with_rule(rule).unwrap();
    // Each edit, and whether the old proof is sure to hold.
    let edits = [
        (problem.clone(), true),
        (problem.clone().exclude_all([other]).unwrap(), true),
        (with_cost(other, |cost| cost + 1), false),
        (with_cost(other, |_| 1), false),
        (with_cost(chosen, |cost| cost + 60), false),
        (problem.clone().exclude_all([chosen]).unwrap(), false),
        (problem.clone().require_all([other]).unwrap(), false),
        (ruled(Rule::AtMost(2, Group::new("old", all))), false),
        (ruled(Rule::MaxSites(2)), false),
        (problem.table().unwrap().problem(0.9995).unwrap(), false),
        (problem.table().unwrap().problem(0.99).unwrap(), false),
        (priced(30, 4), false),
    ];
    for (index, (edited, holds)) in edits.iter().enumerate() {
        let (again, fresh) = (solve_again(edited, &first).unwrap(), solve(edited).unwrap());
        assert_eq!(
            (again.status(), again.objective()),
            (fresh.status(), fresh.objective()),
            "{index}"
        );
        let verified = again.certificate().unwrap().verify(edited).unwrap();
        assert_eq!(verified.lower_bound(), again.lower_bound(), "{index}");
        assert!(!holds || again.stats().nodes == 0, "{index}");
        // And back, from a solution that may have no selection.
        assert_eq!(
            solve_again(&problem, &again).unwrap().objective(),
            first.objective(),
            "{index}"
        );
    }
}

#[test]
fn a_start_that_no_longer_holds_is_repaired_before_any_node() {
    let problem = priced(40, 3);
    let first = solve(&problem).unwrap();
    let old = Group::new("old", first.selected().to_vec());
    let edited = problem.with_rule(Rule::AtMost(first.selected().len() - 2, old)).unwrap();
    let settings = Settings::new().previous(&first).node_limit(0);
    let repaired = BranchAndBound::new().with_settings(settings).solve(&edited).unwrap();
    assert_eq!(repaired.status(), Status::Feasible);
    let kept = repaired.selected().iter().filter(|site| first.selected().contains(site));
    assert!(kept.count() >= first.selected().len() / 2);
}
