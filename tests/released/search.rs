//! Settings, solutions and their proofs.

use std::ops::ControlFlow;
use std::time::Duration;

use site_diversity::certificate::{Rejection, Verified};
use site_diversity::{
    BranchAndBound, CancelToken, Decimal, PeriodResult, Progress, Settings, Stats, Status,
    StopReason, solve,
};

use super::{Outcome, cover, decimal, priced, priced_record, table};

#[test]
fn a_solution_and_its_proof() -> Outcome {
    let (problem, optimum) = (priced(), decimal("697"));
    let solution = solve(&problem)?;
    assert_eq!((solution.status(), solution.stop_reason()), (Status::Optimal, None));
    assert_eq!((solution.objective(), solution.lower_bound()), (Some(&optimum), Some(&optimum)));
    assert_eq!((solution.gap(), solution.proof_dropped()), (Some(0.0), false));
    assert_eq!(solution.periods().len(), 6);
    let period: &PeriodResult = solution.tightest_period().unwrap();
    assert!(period.is_met() && period.achieved() >= period.target() && period.load() <= 1.0);
    assert!(period.outage() <= Some(0.001) && period.name().starts_with('p'));
    let Stats { nodes, nodes_to_best, lp_iterations, threads, .. } = solution.stats();
    let _: (u64, usize) = (lp_iterations, threads);
    assert!(u64::le(&nodes_to_best, &nodes));

    let certificate = solution.certificate().unwrap();
    let verified: Verified = certificate.verify(&problem)?;
    assert!(verified.is_optimal() && !verified.is_infeasible());
    assert_eq!(verified.selected(), solution.selected());
    assert_eq!(verified.selected_names(), solution.selected_names());
    assert_eq!((verified.objective(), verified.lower_bound()), (Some(&optimum), Some(&optimum)));
    assert!(matches!(certificate.verify(&cover()), Err(Rejection::Size { .. })));

    let impossible = table("table.csv").problem(1)?;
    let solution = solve(&impossible)?;
    assert_eq!((solution.status(), solution.objective()), (Status::Infeasible, None));
    assert!(solution.certificate().unwrap().verify(&impossible)?.infeasible_period().is_some());
    Ok(())
}

#[test]
fn settings_and_observers() -> Outcome {
    let (problem, token) = (priced(), CancelToken::new());
    let settings = Settings::new()
        .time_limit(Duration::from_secs(600))
        .node_limit(u64::MAX)
        .gap_limit(0.0)
        .cancel_token(token.clone())
        .start(0..24)
        .threads(2)
        .certificate(false)
        .proof_budget(1 << 20)
        .queue_budget(1 << 20)
        .progress_interval(1);
    let mut solver = BranchAndBound::new().with_settings(settings).with_reductions(false);
    let solution = solver.solve(&problem)?;
    assert_eq!((solution.objective(), solution.certificate()), (Some(&decimal("697")), None));

    token.cancel();
    assert!(token.is_cancelled());
    let cancelled = solver.solve(&problem)?;
    assert_eq!(cancelled.status(), Status::Feasible);
    assert_eq!(cancelled.stop_reason(), Some(StopReason::Cancelled));

    let mut solver = BranchAndBound::paper();
    solver.set_settings(Settings::default().progress_interval(1));
    let stopped = solver.solve_observed(&problem, |progress: &Progress<'_>| {
        let (bound, cost): (Decimal, _) = (progress.lower_bound(), progress.objective());
        assert!(cost.is_none() || cost == problem.cost(progress.selected()).ok());
        assert!(bound <= decimal("697") && progress.open_nodes() < 100usize);
        if progress.nodes() < 5u64 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;
    assert_eq!(stopped.stop_reason(), Some(StopReason::Observer));
    Ok(())
}

#[test]
fn the_paper_preset_takes_the_same_nodes() -> Outcome {
    let mut problems = vec![priced(), cover(), priced_record().problem(0.95)?];
    for seed in 0..5 {
        problems.push(site_diversity::generate::table(25, 12, 0.999, seed)?.problem(0.999)?);
    }
    let mut nodes = Vec::new();
    for problem in &problems {
        let stats = BranchAndBound::paper().solve(problem)?.stats();
        nodes.push((stats.nodes, stats.nodes_to_best));
    }
    assert_eq!(nodes, [(225, 116), (107, 39), (111, 1), (27, 1), (1, 1), (13, 7), (9, 1), (15, 1)]);
    Ok(())
}
