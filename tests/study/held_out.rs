//! Designs at a confidence. `benches/held_out.rs` measures how often they hold.

use std::time::Duration;

use approx::assert_abs_diff_eq;
use proptest::prelude::*;
use rand::SeedableRng;
use site_diversity::generate::{self, Weather};
use site_diversity::study::{HeldOut, held_out, held_out_years};
use site_diversity::{Problem, Record, Rule, Settings, Status, StopReason, solve};

use crate::certificate::random::Rng;

const NEW_YEAR_2001: i64 = 978_307_200;

/// One sample a day from 2001, in one period. Up to 2004, a year starts at a multiple of 365.
fn daily<const N: usize>(
    days: impl IntoIterator<Item = i64>,
    blocked: impl Fn(i64) -> [bool; N],
) -> Record {
    let mut builder = Record::builder((0..N).map(|site| format!("s{site}")), ["all"]).unwrap();
    for day in days {
        builder.push_at(NEW_YEAR_2001 + day * 86_400, 0, blocked(day)).unwrap();
    }
    builder.build().unwrap()
}

fn design(problem: &Problem, confidence: f64) -> HeldOut {
    held_out(problem, &solve(problem).unwrap(), confidence, &Settings::new()).unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, ..super::config() })]

    #[test]
    fn more_confidence_never_costs_less_and_every_design_keeps_the_rules(
        seed in 0..1u64 << 40,
        days in 1100..1700usize,
        target in prop::sample::select(vec![0.5, 0.7, 0.85]),
    ) {
        let record = Weather::new(9, days, seed).interval(24).variability(0.04).record().unwrap();
        let costs = generate::costs(9, seed).map(|cost| [1, cost, cost / 60][seed as usize % 3]);
        let problem = record.with_costs(costs).unwrap().problem(target).unwrap();
        let problem = super::rules::add_some(problem, &mut Rng::seed_from_u64(seed));
        let plain = solve(&problem).unwrap();
        let mut last = plain.objective().cloned();
        for confidence in [0.5, 0.7, 0.8, 0.9, 0.99] {
            let result = held_out(&problem, &plain, confidence, &Settings::new()).unwrap();
            prop_assert_eq!(result.shortfall().is_none(), result.is_supported());
            let Some(solution) = result.solution() else {
                last = None;
                continue;
            };
            prop_assert!(last.is_some() && last.as_ref() <= solution.objective());
            last = solution.objective().cloned();
            prop_assert_eq!(solution.status() == Status::Optimal, last.as_ref() == plain.objective());
            prop_assert_eq!(Some([result.plain_cost(), result.extra_cost()].into_iter().flatten().sum()), last.clone());
            let verified = solution.certificate().unwrap().verify(&problem).unwrap();
            prop_assert_eq!(verified.selected(), solution.selected());
            prop_assert_eq!(result.periods().len(), solution.periods().len());
            prop_assert!(result.periods().iter().all(|period| period.lower_bound() >= target));
        }
    }
}

/// Each site is blocked on a fifth of the days of one year, so any one meets 90% on the record.
/// Without its bad year a site looks flawless, so it is chosen, and fails there.
#[test]
fn a_year_has_no_say_in_the_network_that_it_judges() {
    let record = daily(0..3 * 365, |day| [0, 1, 2].map(|site| day / 365 == site && day % 5 == 0));
    let result = design(&record.problem(0.9).unwrap(), 0.5);
    assert_eq!((result.plain_cost(), result.extra_cost()), (Some(&1.into()), Some(&1.into())));
    assert_eq!(result.periods()[0].expected(), 1.0);
    assert_abs_diff_eq!(design(&record.problem(0.75).unwrap(), 0.5).periods()[0].expected(), 0.8);
}

#[test]
fn the_bound_is_students_t_with_the_poisson_bound_as_its_floor() {
    // With 2 degrees of freedom, t at 80% is 1.06066.
    let uneven = daily(0..3 * 365, |day| [day % 365 < [10, 40, 70][day as usize / 365]]);
    let period = design(&uneven.problem(0.5).unwrap(), 0.8).periods()[0].clone();
    assert_abs_diff_eq!(period.expected(), 1.0 - 40.0 / 365.0, epsilon = 1e-12);
    assert_abs_diff_eq!(
        period.lower_bound(),
        1.0 - (40.0 + 1.06066 * 300f64.sqrt()) / 365.0,
        epsilon = 1e-6
    );

    let period =
        design(&daily(0..3 * 365, |_| [false]).problem(0.5).unwrap(), 0.8).periods()[0].clone();
    // A Poisson count with the mean ln 5 is zero one time in five.
    assert_abs_diff_eq!(period.lower_bound(), 1.0 - 5f64.ln() / 1095.0, epsilon = 2e-5);
}

#[test]
fn a_shortfall_names_its_cause_and_a_target_that_would_do() {
    let clear = daily(0..3 * 365, |day| [day % 2 == 0, day % 2 == 1]);
    let cloudy = daily(0..3 * 365, |day| [day % 2 == 0, day % 5 == 0]);
    for (record, target, too_short, words) in [
        (
            &clear,
            0.9999,
            true,
            "The record is too short for this target: its length would do for 99.85%.",
        ),
        (&clear, 1.0, true, "too short"),
        (&cloudy, 0.95, false, "The sites are too few: they miss"),
        (&cloudy, 0.899, false, "more years might"),
    ] {
        let result = design(&record.problem(target).unwrap(), 0.8);
        let shortfall = result.shortfall().unwrap();
        assert_eq!(
            (shortfall.is_record_too_short(), shortfall.has_too_few_sites()),
            (too_short, !too_short)
        );
        assert!(result.to_string().contains(words), "{result}");
        assert!(
            design(&record.problem(shortfall.supported_target().unwrap()).unwrap(), 0.8)
                .is_supported()
        );
    }
    let capped = clear.problem(0.9).unwrap().with_rule(Rule::MaxSites(1)).unwrap();
    assert!(design(&capped, 0.8).to_string().contains("no network that keeps the rules"));
}

#[test]
fn partial_years_and_gaps_count_for_what_they_hold() {
    let years = |days: Vec<i64>| held_out_years(&daily(days, |_| [false]).problem(0.9).unwrap());
    assert_eq!(years((180..180 + 3 * 365).collect()).unwrap(), [2001, 2002, 2003, 2004]);
    assert_eq!(
        years((0..3 * 365).filter(|day| !(400..470).contains(day)).collect()).unwrap().len(),
        3
    );
    assert_eq!(years((0..3 * 365).filter(|day| day % 365 < 59).collect()).unwrap().len(), 3);
    for days in [(0..730).collect(), (-1..731).collect(), (0..365).chain(3000..3365).collect()] {
        assert!(years(days).unwrap_err().to_string().contains("at least three years"));
    }
    let long =
        daily((0..25 * 365).filter(|day| day / 365 != 7), |day| [day % 4 == 0, day % 3 == 0]);
    let result = design(&long.problem(0.9).unwrap(), 0.8);
    assert_eq!(result.periods()[0].samples(), 24 * 365);
    assert_abs_diff_eq!(result.periods()[0].expected(), 11.0 / 12.0, epsilon = 1e-3);
}

#[test]
fn what_has_no_years_to_leave_out_is_refused() {
    let builder = Record::builder(["A"], ["2001", "2002", "2003"]).unwrap();
    let (mut by_year, mut undated) = (builder.clone(), builder);
    for day in 0..3 * 365 {
        by_year.push_at(NEW_YEAR_2001 + day * 86_400, day as usize / 365, [false]).unwrap();
        undated.push(day as usize / 365, [false]).unwrap();
    }
    let record = daily(0..3 * 365, |_| [false]);
    for (problem, confidence, words) in [
        (by_year.build().unwrap().problem(0.9), 0.8, "lies in one year"),
        (undated.build().unwrap().problem(0.9), 0.8, "only with dates"),
        (record.to_table().unwrap().problem(0.9), 0.8, "only with a record"),
        (record.problem(0.9), 1.0, "below 100%"),
        (record.problem(0.9), 0.4, "at least 50%"),
        (record.problem(0.9), f64::NAN, "at least 50%"),
    ] {
        let problem = problem.unwrap();
        let error = held_out(&problem, &solve(&problem).unwrap(), confidence, &Settings::new());
        assert!(error.unwrap_err().to_string().contains(words), "{words}");
    }
}

#[test]
fn a_stop_leaves_every_site_or_none() {
    let problem =
        Weather::new(14, 4 * 1460, 2).interval(6).record().unwrap().problem(0.95).unwrap();
    let capped = problem.clone().with_rule(Rule::MaxSites(10)).unwrap();
    for (settings, reason) in [
        (Settings::new().node_limit(3), StopReason::NodeLimit),
        (Settings::new().time_limit(Duration::ZERO), StopReason::TimeLimit),
    ] {
        for (problem, sites) in [(&problem, Some(14)), (&capped, None)] {
            let result = held_out(problem, &solve(problem).unwrap(), 0.8, &settings).unwrap();
            assert_eq!((result.stop_reason(), result.shortfall()), (Some(reason), None));
            assert_eq!(result.solution().map(|solution| solution.selected().len()), sites);
        }
    }
}
