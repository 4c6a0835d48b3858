//! The studies and the baselines.

use std::ops::ControlFlow;
use std::time::Duration;

use site_diversity::study::{self, Control, baseline};
use site_diversity::{OutageTable, Problem, Record, Settings, Solution, Status, solve};

use super::{Outcome, decimal};

/// Any two sites reach 90%. A with B has the most room, at 95%.
fn small() -> Problem {
    let rows = [("A", [0.1, 0.5]), ("B", [0.5, 0.1]), ("C", [0.2, 0.2])];
    OutageTable::from_rows(rows).unwrap().problem(0.9).unwrap()
}

#[test]
fn evaluation() -> Outcome {
    let mut builder = Record::builder(["A", "B"], ["all"])?;
    for (hour, blocked) in (0..).zip([[false, true], [true, true], [true, true], [true, false]]) {
        builder.push_at(3600 * hour, 0, blocked)?;
    }
    let result = study::evaluate(&builder.build()?.problem(0.5)?, &[0, 1])?;
    assert_eq!((result.selected(), result.cost()), (&[0usize, 1][..], &decimal("2")));
    assert_eq!(result.selected_names(), ["A", "B"]);
    assert!(result.is_met() && result.tightest_period() == result.periods().first());
    assert_eq!(result.independent_outages(), Some(&[0.5625][..]));
    assert_eq!((result.handovers(), result.gaps()), (Some(1usize), Some(0usize)));
    let outage = result.longest_outage().unwrap();
    assert_eq!((outage.samples(), outage.start()), (2usize, Some(3600i64)));
    assert_eq!(outage.duration(), Some(Duration::from_secs(7200)));
    Ok(())
}

#[test]
fn frontier() -> Outcome {
    let mut seen: (usize, u64, u64) = (0, 0, 0);
    let control = Control::new(&Settings::new()).with_observer(|progress: &study::Progress| {
        seen = (progress.results(), progress.solves(), progress.nodes());
        ControlFlow::Continue(())
    });
    let frontier = study::frontier(&small(), Some(&decimal("2")), control)?;
    assert!(frontier.is_complete() && frontier.stop_reason().is_none() && seen.1 > 0);
    let point = frontier.points().last().unwrap();
    assert_eq!((point.cost(), point.selected()), (&decimal("2"), &[0usize, 1][..]));
    assert_eq!(point.selected_names(), ["A", "B"]);
    assert!((point.availability() - 0.95).abs() + (point.outage() - 0.05).abs() < 1e-12);
    assert!(point.is_proven());
    Ok(())
}

#[test]
fn alternatives_margin_and_importance() -> Outcome {
    let (problem, settings) = (small(), Settings::new());
    let mut alternatives = study::alternatives(&problem, &settings)?;
    let mut all = alternatives.by_ref().collect::<Result<Vec<_>, _>>()?;
    all.sort();
    assert_eq!(all, [[0, 1], [0, 2], [1, 2]]);
    assert!(alternatives.is_complete() && alternatives.stop_reason().is_none());
    assert_eq!(alternatives.cost(), Some(decimal("2")));

    let margin = study::best_margin(&problem, &solve(&problem)?, &settings)?;
    assert!(margin.is_proven() && margin.stop_reason().is_none());
    assert_eq!(margin.solution().selected(), [0, 1]);

    let importance =
        study::site_importance(&problem, margin.into_solution().selected(), &settings)?;
    assert!(importance.is_complete() && importance.stop_reason().is_none());
    let site = &importance.sites()[0];
    assert_eq!((site.site(), site.name(), site.periods_if_failed().len()), (0, "A", 2));
    assert_eq!(site.availability_if_failed(), Some(0.5));
    assert_eq!(site.optimum_without().map(Solution::selected), Some(&[1, 2][..]));
    Ok(())
}

#[test]
fn baselines() -> Outcome {
    let (problem, settings) = (small(), Settings::new());
    for method in [baseline::exhaustive, baseline::greedy, baseline::gha, baseline::cha] {
        assert_eq!(method(&problem, &settings)?.objective(), Some(&decimal("2")));
    }
    let observed =
        baseline::exhaustive_observed(&problem, &settings, |_| ControlFlow::Continue(()));
    assert_eq!(observed?.status(), Status::Optimal);
    Ok(())
}
