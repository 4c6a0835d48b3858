//! The figures of a comparison.

use std::ops::ControlFlow;

use approx::assert_relative_eq;
use site_diversity::compare::{Comparison, Measure, Results};
use site_diversity::{BranchAndBound, Method, Rule, Settings};

use super::priced;

#[test]
fn means_and_profiles_follow_from_the_runs() {
    let problems = [priced(16, 1), priced(25, 2), priced(30, 3)];
    let nodes = problems
        .each_ref()
        .map(|problem| BranchAndBound::paper().solve(problem).unwrap().stats().nodes as f64);
    assert!(nodes[0] < nodes[1] && nodes[0] < nodes[2], "{nodes:?}");
    let results = Comparison::new()
        .with("paper", BranchAndBound::paper())
        .with(
            "cut",
            BranchAndBound::paper().with_settings(Settings::new().node_limit(nodes[0] as u64)),
        )
        .with_fn("default", site_diversity::solve)
        .run(&problems)
        .unwrap();
    let [paper, cut, default] = results.solvers() else { panic!() };
    assert_eq!([paper.solved(), cut.solved(), default.solved()], [3, 1, 3]);
    let mean = nodes.iter().map(|nodes| nodes + 10.0).product::<f64>().cbrt() - 10.0;
    assert_relative_eq!(paper.mean(Measure::Nodes), mean, max_relative = 1e-12);
    assert_relative_eq!(cut.shifted_mean(Measure::Nodes, 0.0), nodes[0], max_relative = 1e-12);

    let profiles = results.profiles(Measure::Nodes);
    let ratio = |at: usize| nodes[at] / default.runs()[at].stats.nodes as f64;
    assert_eq!(profiles[2].steps().collect::<Vec<_>>(), [(1.0, 1.0)]);
    assert_eq!(profiles[1].steps().collect::<Vec<_>>(), [(ratio(0), 1.0 / 3.0)]);
    assert_eq!(profiles[0].steps().last(), Some((ratio(0).max(ratio(1)).max(ratio(2)), 1.0)));
    assert_eq!(profiles[0].share_within(1.0), 0.0);

    let table = results.to_string();
    let lines: Vec<_> = table.lines().collect();
    assert!(lines.len() == 5 && lines.iter().all(|line| line.len() == lines[0].len()), "{table}");
    assert!(lines[2].contains(&format!(" {mean:.1} (1.00) |")) && lines[3].contains("1 of 3"));
}

#[test]
fn heuristics_and_stopped_runs_are_ranked_by_cost_and_can_be_stored() {
    let capped = priced(30, 3).with_rule(Rule::MaxSites(12)).unwrap();
    let problems = [priced(25, 2), capped, priced(30, 3).with_rule(Rule::MaxSites(1)).unwrap()];
    let stopped = || BranchAndBound::paper().with_settings(Settings::new().node_limit(0));
    let results = Comparison::new()
        .with("exact", BranchAndBound::new())
        .with("stopped", stopped())
        .run(&problems)
        .unwrap();
    let [exact, cut] = results.solvers() else { panic!() };
    let (run, solution) = (cut.runs()[0], stopped().solve(&problems[0]).unwrap());
    assert_eq!(run.cost, Some(solution.objective().unwrap().to_f64()));
    assert_eq!((run.bound, run.gap), (Some(0.0), Some(1.0)));
    assert_eq!((cut.runs()[1].cost, exact.runs()[2].bound), (None, None));
    assert_eq!(cut.mean(Measure::Cost), f64::INFINITY);
    assert!(exact.mean(Measure::Gap) < 1e-12);

    let profiles = results.profiles(Measure::Cost);
    let ratio = run.cost.unwrap() / exact.runs()[0].cost.unwrap();
    assert_eq!(profiles[0].steps().collect::<Vec<_>>(), [(1.0, 1.0)]);
    assert_eq!(profiles[1].steps().collect::<Vec<_>>(), [(ratio, 1.0 / 3.0)]);
    assert!(results.to_string().lines().next().unwrap().ends_with("Gap, % |"), "{results}");

    let mut stored = serde_json::to_value(&results).unwrap();
    assert_eq!(serde_json::from_value::<Results>(stored.clone()).unwrap(), results);
    let bytes = postcard::to_allocvec(&results).unwrap();
    assert_eq!(postcard::from_bytes::<Results>(&bytes).unwrap(), results);
    stored["solvers"][1]["runs"].as_array_mut().unwrap().pop();
    let error = serde_json::from_value::<Results>(stored).unwrap_err().to_string();
    assert!(error.contains("one run for each problem"), "{error}");
}

#[test]
fn an_empty_comparison_is_refused() {
    assert!(Comparison::new().run(&[priced(16, 1)]).is_err());
    assert!(Comparison::new().with("paper", BranchAndBound::paper()).run(&[]).is_err());
}

#[test]
fn a_method_by_name_is_its_preset() {
    let problem = priced(25, 1);
    let solve = |method: Method| {
        method.solve(&problem, Settings::new(), |_| ControlFlow::Continue(())).unwrap()
    };
    assert_eq!(solve("paper".parse().unwrap()), BranchAndBound::paper().solve(&problem).unwrap());
    let own = Method::default().with_lp("revised").unwrap();
    let lp = site_diversity::lp::RevisedSimplex::new();
    assert_eq!(solve(own), BranchAndBound::new().with_lp(lp).solve(&problem).unwrap());

    let message = own.with_queue("lifo").unwrap_err().to_string();
    assert_eq!(message, "queue: \"lifo\" is not one of depth-first, fifo, best-bound");
    let message = "gha".parse::<Method>().unwrap().with_queue("fifo").unwrap_err().to_string();
    assert_eq!(message, "queue: the method gha has none");
}
