//! A stop at any moment gives a feasible selection, a true bound and an honest status.

use std::ops::ControlFlow;
use std::sync::mpsc::channel;
use std::time::Duration;

use site_diversity::lp::{LpRelaxation, LpSolution, LpStatus};
use site_diversity::queue::{BestBound, Fifo, NodeQueue};
use site_diversity::{
    BranchAndBound, CancelToken, CoveringProgram, Error, OutageTable, Settings, Status, StopReason,
    Subproblem, solve,
};

use super::{bounds, endless, priced};
use crate::certificate::parts::{COMBINATIONS, solve_with};

#[test]
fn the_bound_is_true_at_every_node_under_every_part() {
    let problem = priced(28, 4);
    let optimum = bounds(&solve(&problem).unwrap()).1;
    for combination in 0..COMBINATIONS {
        let mut last = (0.0, f64::INFINITY);
        for limit in [0, 1, 2, 3, 5, 9, 20, 60] {
            let solution = solve_with(combination, Settings::new().node_limit(limit), &problem);
            let (lower, upper) = bounds(&solution);
            assert!(last.0 <= lower && lower <= optimum && optimum <= upper && upper <= last.1);
            assert!(problem.is_feasible(solution.selected()).unwrap());
            assert!(solution.stats().nodes <= limit);
            assert_eq!(solution.status() == Status::Optimal, lower == upper);
            assert_eq!(solution.stop_reason(), (lower < upper).then_some(StopReason::NodeLimit));
            last = (lower, upper);
        }
    }
}

#[test]
fn a_time_limit_ends_an_endless_search() {
    let problem = endless().require("S7").unwrap();
    for (millis, threads) in [(0, 1), (1, 1), (30, 1), (100, 2)] {
        let settings = Settings::new().time_limit(Duration::from_millis(millis)).threads(threads);
        let solution = BranchAndBound::new().with_settings(settings).solve(&problem).unwrap();
        assert_eq!(
            (solution.status(), solution.stop_reason()),
            (Status::Feasible, Some(StopReason::TimeLimit))
        );
        let verified = solution.certificate().unwrap().verify(&problem).unwrap();
        assert_eq!(verified.lower_bound(), solution.lower_bound());
        assert!(bounds(&solution).0 >= 1.0, "the required site counts");
    }
    let forever = Settings::new().time_limit(Duration::MAX);
    let solution = BranchAndBound::new().with_settings(forever).solve(&priced(30, 1)).unwrap();
    assert_eq!(solution.status(), Status::Optimal);
}

#[test]
fn a_stop_inside_a_long_first_lp_leaves_the_greedy_selection() {
    struct Cancelling(CancelToken);

    impl LpRelaxation for Cancelling {
        fn solve(&mut self, _: &Subproblem<'_>, _: &mut LpSolution) -> LpStatus {
            self.0.cancel();
            LpStatus::Unfinished
        }
    }

    // Only the last site is of much use, and the first 64 are needed without it.
    let outages = |site| vec![if site == 119 { 0.001 } else { 0.9 }; 3000];
    let table = OutageTable::from_rows((0..120).map(|site| (format!("S{site}"), outages(site))));
    let (problem, token) = (table.unwrap().problem(0.99).unwrap(), CancelToken::new());
    let solver = BranchAndBound::new().with_lp(Cancelling(token.clone()));
    let solution = solver.with_settings(Settings::new().cancel_token(token)).solve(&problem);
    assert_eq!(solution.unwrap().selected(), [119]);
}

#[test]
fn another_thread_can_cancel() {
    for threads in [1, 2] {
        let (token, (started, wait)) = (CancelToken::new(), channel());
        let settings = Settings::new().cancel_token(token.clone()).threads(threads);
        let canceller = std::thread::spawn(move || wait.recv().map(|()| token.cancel()));
        let solution =
            BranchAndBound::new().with_settings(settings).solve_observed(&endless(), |progress| {
                if progress.nodes() > 1000 {
                    started.send(()).ok();
                }
                ControlFlow::Continue(())
            });
        canceller.join().unwrap().unwrap();
        assert_eq!(solution.unwrap().stop_reason(), Some(StopReason::Cancelled));
    }
}

#[test]
fn a_kept_solver_takes_a_new_token() {
    let (problem, token) = (priced(30, 1), CancelToken::new());
    token.cancel();
    let mut solver = BranchAndBound::new().with_settings(Settings::new().cancel_token(token));
    assert_eq!(solver.solve(&problem).unwrap().stop_reason(), Some(StopReason::Cancelled));
    solver.set_settings(Settings::new().cancel_token(CancelToken::new()));
    assert_eq!(solver.clone().solve(&problem).unwrap().status(), Status::Optimal);
}

#[test]
fn the_observer_sees_the_bounds_close_and_can_stop() {
    let problem = priced(60, 2);
    let mut solver = BranchAndBound::new().with_settings(Settings::new().progress_interval(1));
    let mut seen = Vec::new();
    let solution = solver.solve_observed(&problem, |progress| {
        assert_eq!(problem.cost(progress.selected()).ok(), progress.objective());
        seen.push((
            progress.nodes(),
            progress.lower_bound(),
            progress.objective().unwrap(),
            progress.open_nodes(),
        ));
        ControlFlow::Continue(())
    });
    let solution = solution.unwrap();
    assert!(seen.iter().map(|entry| entry.0).eq(0..=solution.stats().nodes));
    assert!(seen.is_sorted_by(|a, b| a.1 <= b.1 && a.2 >= b.2));
    let optimum = solution.objective().unwrap().clone();
    assert_eq!(seen.last(), Some(&(solution.stats().nodes, optimum.clone(), optimum, 0)));

    let stop = |nodes| if nodes < 3 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) };
    let stopped = solver.solve_observed(&problem, |progress| stop(progress.nodes())).unwrap();
    assert_eq!((stopped.stop_reason(), stopped.stats().nodes), (Some(StopReason::Observer), 3));
    assert_eq!(
        solver.solve(&problem).unwrap(),
        solution,
        "a stop leaves nothing behind in the parts"
    );
}

#[test]
fn a_stop_at_a_gap_is_not_called_optimal() {
    let solve =
        |gap| BranchAndBound::new().with_settings(Settings::new().gap_limit(gap)).solve(&endless());
    let solution = solve(0.3).unwrap();
    let (lower, upper) = bounds(&solution);
    assert!(lower < upper && upper - lower <= 0.3 * upper);
    assert_eq!(solution.gap(), Some((upper - lower) / upper));
    assert_eq!(
        (solution.status(), solution.stop_reason()),
        (Status::Feasible, Some(StopReason::GapLimit))
    );
    for gap in [-0.1, f64::NAN] {
        assert!(matches!(solve(gap), Err(Error::Invalid { .. })));
    }
}

#[test]
fn a_wide_queue_stops_at_its_budget_and_a_deep_one_stays_within_it() {
    let settings = Settings::new().queue_budget(100_000).node_limit(3000);
    let queues: [Box<dyn NodeQueue>; 2] = [Box::new(Fifo::new()), Box::new(BestBound::new())];
    for queue in queues {
        let mut solver = BranchAndBound::new().with_queue(queue).with_settings(settings.clone());
        let solution = solver.solve(&endless()).unwrap();
        assert_eq!(solution.stop_reason(), Some(StopReason::MemoryLimit));
        assert!(
            bounds(&solution).0 > 10.0
                && solution.certificate().unwrap().verify(&endless()).is_ok()
        );
    }
    let solution = BranchAndBound::new().with_settings(settings).solve(&endless()).unwrap();
    assert_eq!(solution.stop_reason(), Some(StopReason::NodeLimit));
}

#[test]
fn a_starting_selection_is_kept_or_refused_with_the_reason() {
    let table = OutageTable::from_rows([
        ("A", [0.1, 0.5]),
        ("B", [0.5, 0.1]),
        ("C", [0.4, 0.4]),
        ("D", [0.1, 0.1]),
    ]);
    let problem = table.unwrap().problem(0.95).unwrap().require("A").unwrap().exclude("D").unwrap();
    let from = |start: &[usize]| {
        let settings = Settings::new().start(start.to_vec()).node_limit(0);
        BranchAndBound::new()
            .with_settings(settings)
            .solve(&problem)
            .map_err(|error| error.to_string())
    };
    assert_eq!(from(&[1, 0, 1]).unwrap().selected(), [0, 1]);
    assert_eq!(from(&[0, 2]).unwrap_err(), "starting selection: it misses period \"p2\"");
    assert_eq!(from(&[1, 2]).unwrap_err(), "starting selection: it lacks the required site \"A\"");
    assert_eq!(from(&[0, 3]).unwrap_err(), "starting selection: it has the excluded site \"D\"");
    assert_eq!(
        from(&[0, 9]).unwrap_err(),
        "starting selection: index 9 is out of range (there are 4)"
    );
}

#[test]
fn an_infeasible_problem_shows_each_period_that_fails_without_a_search() {
    let table =
        OutageTable::from_rows([("A", [0.5, 0.1, 0.9]), ("B", [0.5, 0.1, 1.0]), ("C", [0.0; 3])]);
    let solution = solve(&table.unwrap().problem(0.99).unwrap().exclude("C").unwrap()).unwrap();
    assert_eq!((solution.status(), solution.stats().nodes), (Status::Infeasible, 0));
    let failed = solution.periods().iter().filter(|period| !period.is_met());
    let failed: Vec<_> = failed.map(|period| (period.name(), period.outage())).collect();
    assert_eq!(failed, [("p1", Some(0.25)), ("p3", Some(0.9))]);
}

#[test]
fn a_program_without_rows_needs_only_its_required_sites() {
    let problem = site_diversity::Problem::from(CoveringProgram::new(["x", "y"]).unwrap())
        .require("y")
        .unwrap();
    for combination in 0..COMBINATIONS {
        let solution = solve_with(combination, Settings::new(), &problem);
        assert_eq!((solution.status(), solution.selected()), (Status::Optimal, &[1][..]));
    }
}
