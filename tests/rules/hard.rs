//! Problems that one tree does not settle, held to counts of nodes.

use std::ops::ControlFlow;

use site_diversity::{
    BranchAndBound, CoveringProgram, Group, Position, Problem, Rule, Settings, Solution, Status,
    StopReason, generate, io,
};

use super::assert_proved;

fn solve_within(problem: &Problem, settings: Settings, nodes: u64) -> Solution {
    let solution = BranchAndBound::new().with_settings(settings.node_limit(nodes)).solve(problem);
    let solution = solution.unwrap();
    assert_proved(problem, &solution, "a hard problem");
    solution
}

fn priced(sites: usize, periods: usize, seed: u64, cost: impl Fn(u32) -> u32) -> Problem {
    let table = generate::table(sites, periods, "99.9%", seed).unwrap();
    table.with_costs(generate::costs(sites, seed).map(cost)).unwrap().problem("99.9%").unwrap()
}

#[test]
fn nearly_equal_costs_take_few_nodes() {
    for (seed, threads) in [(1, 1), (2, 1), (3, 2)] {
        let problem = priced(200, 12, seed, |cost| 975 + cost / 2);
        let solution = solve_within(&problem, Settings::new().threads(threads), 100_000);
        assert_eq!(solution.status(), Status::Optimal, "seed {seed}");
    }
    let one_dearer = priced(500, 12, 1, |cost| 100 + u32::from(cost == 150));
    assert_eq!(solve_within(&one_dearer, Settings::new(), 5000).status(), Status::Optimal);
}

#[test]
fn separate_triangles_are_solved_one_by_one_and_joined_by_a_rule() {
    let mut program = CoveringProgram::new((0..90).map(|vertex| format!("v{vertex}"))).unwrap();
    for vertex in 0..90 {
        let edge = [(vertex, 1), (vertex / 3 * 3 + (vertex + 1) % 3, 1)];
        program = program.with_row(format!("e{vertex}"), edge, 1).unwrap();
    }
    let problem = Problem::from(program);
    let cost = |problem: &Problem| {
        let solution = solve_within(problem, Settings::new(), 500);
        assert_eq!(solution.stop_reason(), None);
        solution.objective().map(|cost| cost.to_f64())
    };
    assert_eq!(cost(&problem), Some(60.0));
    let with = |rule| problem.clone().with_rule(rule).unwrap();
    assert_eq!(cost(&with(Rule::AtLeast(5, Group::new("two triangles", 0..6)))), Some(61.0));
    assert_eq!(cost(&with(Rule::AtMost(3, Group::new("two triangles", 0..6)))), None);
}

#[test]
fn the_bound_climbs_during_a_long_search() {
    let problem = priced(300, 40, 1, |cost| cost);
    let mut bounds = Vec::new();
    let mut solver = BranchAndBound::new().with_settings(Settings::new().node_limit(30_000));
    let solution = solver.solve_observed(&problem, |progress| {
        bounds.extend((progress.nodes() > 0).then(|| progress.lower_bound().to_f64()));
        ControlFlow::Continue(())
    });
    let solution = solution.unwrap();
    assert_proved(&problem, &solution, "stopped");
    bounds.dedup();
    let (root, last) = (bounds[0], solution.lower_bound().unwrap().to_f64());
    assert!(bounds.is_sorted() && bounds.len() > 4 && bounds.last() == Some(&last), "{bounds:?}");
    assert!(last - root > 0.2 * (solution.objective().unwrap().to_f64() - root), "{bounds:?}");

    let gap = solution.gap().unwrap() + 0.01;
    let early = solve_within(&problem, Settings::new().gap_limit(gap), 60_000);
    assert_eq!(early.stop_reason(), Some(StopReason::GapLimit));
}

#[test]
fn a_long_search_finds_a_selection_that_is_one_of_very_few() {
    let problem = generate::table(100, 365, "99.9%", 5).unwrap().problem("99.9%").unwrap();
    let solution = solve_within(&problem, Settings::new().gap_limit(0.1), 20_000);
    assert_eq!(
        (solution.selected().len(), solution.stop_reason()),
        (13, Some(StopReason::GapLimit))
    );
}

/// The best selection comes late here, so the checker's nodes are narrower than the solver's were.
#[test]
fn m_of_n_with_a_distance_is_proved_whenever_the_best_is_found() {
    let text = include_str!("../../examples/data/us-34-states.csv");
    let place = |line: &str| {
        let fields: Vec<_> = line.rsplit(',').skip(13).take(2).collect();
        Position::new(fields[1].parse().unwrap(), fields[0].parse().unwrap())
    };
    let problem = io::read_table(text.as_bytes()).unwrap().problem("99%").unwrap();
    let problem = problem.with_positions(text.lines().skip(1).map(place)).unwrap();
    for km in [600.0, 650.0, 700.0, 750.0] {
        let problem =
            problem.clone().with_rules([Rule::MinClear(2), Rule::MinDistance(km)]).unwrap();
        for parts in 0..12 {
            let solution = crate::certificate::parts::solve_with(
                parts,
                Settings::new().node_limit(4000),
                &problem,
            );
            assert_proved(&problem, &solution, &format!("{km} km, parts {parts}"));
        }
    }
}
