//! Says when a result hangs on a number that is within rounding of a shorter one.
//!
//! The result stands: a number means the decimal that was written. A hint is given only with a
//! selection in hand that meets the target one way and misses it the other.

use super::find::find;
use crate::work::Meter;
use crate::{Problem, Settings, Solution, Status};

/// An outage within this share of what is allowed is a near tie.
const NEAR: f64 = 1e-5;

/// A model of up to this many values is always looked through.
const SMALL: usize = 64;

/// The nodes that the second search has in any case.
const LEAST_NODES: u64 = 200;

/// The hint for a solution. `clock` started with its solve, whose limits hold for this too.
pub(super) fn hint(
    problem: &Problem,
    solution: &Solution,
    settings: &Settings,
    clock: &Meter,
) -> Option<String> {
    let is_infeasible = solution.status == Status::Infeasible;
    let is_tied = solution.periods.iter().any(|period| (period.load - 1.0).abs() < NEAR);
    let is_suspect = is_infeasible || is_tied || solution.stats.near_misses > 0;
    // The targets are few. To read every value could take as long as an easy solve.
    let targets = problem.with_tidy_targets();
    let read =
        (is_suspect || problem.rows() * problem.sites().len() <= SMALL) && clock.poll().is_none();
    let values = read.then(|| targets.as_ref().unwrap_or(problem).with_tidy_values()).flatten();
    let has_values = values.is_some();
    let tidy = values.or(targets)?;

    let say = |selection: &[usize], row, outcome: String| {
        let number = problem.untidy_number(&tidy, selection, row)?;
        Some(format!("{number}, with which {outcome}; if that is meant, round it"))
    };
    if solution.objective.is_some()
        && let Some(row) = tidy.first_miss(&solution.selected)
    {
        return say(&solution.selected, row, "this selection would miss the target".into());
    }

    let is_eased = |row: usize| {
        let (given, short) = (&problem.goals[row], &tidy.goals[row]);
        match problem.record().map(|record| record.sample_counts()[problem.row_period(row)]) {
            Some(samples) => short.allowed_samples(samples) > given.allowed_samples(samples),
            None => short.allowed > given.allowed,
        }
    };
    let is_settled = is_infeasible || solution.status == Status::Optimal;
    if !is_settled || !(has_values || (0..problem.goals.len()).any(is_eased)) {
        return None;
    }
    // One more sample to spare is likely to matter. A table's eased target seldom does, unless the
    // search came close to it.
    let spent = solution.stats.nodes;
    let nodes =
        LEAST_NODES + if is_suspect || problem.record().is_some() { spent } else { spent / 16 };
    let settings = Settings {
        time_limit: clock.time_left(),
        node_limit: Some(
            settings.node_limit.map_or(nodes, |all| nodes.min(all.saturating_sub(spent))),
        ),
        cancel: settings.cancel.clone(),
        threads: settings.threads,
        ..Settings::new()
    };
    let sites = problem.sites();
    let ceiling =
        if is_infeasible { u128::MAX } else { sites.total(&solution.selected).checked_sub(1)? };
    let cheaper = find(&tidy, &settings, ceiling, ceiling).ok()?.selection?;
    let cost = sites.amount(sites.total(&cheaper));
    let outcome = format!("a selection that costs {cost} would meet the target");
    say(&cheaper, problem.first_miss(&cheaper)?, outcome)
}
