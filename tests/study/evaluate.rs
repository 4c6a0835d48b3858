use approx::{assert_abs_diff_eq, assert_relative_eq};
use proptest::prelude::*;
use site_diversity::study::{best_margin, evaluate, frontier, site_importance};
use site_diversity::{CoveringProgram, Error, Problem, Record, Settings, solve};

use super::config;
use super::oracle::{Oracle, any_model};

proptest! {
    #![proptest_config(config())]

    #[test]
    fn agrees_with_exact_arithmetic(seed in any_model(), index: usize) {
        let oracle = Oracle::new(seed);
        let own = &oracle.all[index % oracle.all.len()];
        let shuffled: Vec<_> = own.sites.iter().rev().chain(&own.sites).copied().collect();
        let evaluation = evaluate(&oracle.problem, &shuffled).unwrap();
        prop_assert_eq!(evaluation.selected(), &own.sites);
        prop_assert_eq!((evaluation.cost(), evaluation.is_met()), (&own.cost, own.meets));
        prop_assert_eq!(evaluation.broken_rules().is_empty(), own.broken == 0);
        prop_assert_eq!(evaluation.is_feasible(), own.meets && own.broken == 0);
        prop_assert_eq!(evaluation.handovers().is_some(), oracle.problem.record().is_some());
        for (period, outage) in own.outages.iter().enumerate() {
            let result = &evaluation.periods()[period];
            prop_assert_eq!(result.is_met(), *outage <= oracle.allowed[period]);
            assert_relative_eq!(result.outage().unwrap(), outage.to_f64(), epsilon = 1e-300, max_relative = 1e-14);
            assert_abs_diff_eq!(result.achieved(), outage.complement().to_f64(), epsilon = 1e-15);
        }
    }
}

#[test]
fn each_year_is_judged_by_itself() {
    const NEW_YEAR_2001: i64 = 978_307_200;
    let mut builder = Record::builder(["A"], ["winter", "summer"]).unwrap();
    let days = [
        (-2, 0, false),
        (-1, 0, false),
        (0, 0, true),
        (1, 0, true),
        (180, 1, false),
        (364, 0, false),
    ];
    for (day, period, blocked) in days {
        builder.push_at(NEW_YEAR_2001 + day * 86_400, period, [blocked]).unwrap();
    }
    let evaluation = evaluate(&builder.build().unwrap().problem(0.6).unwrap(), &[0]).unwrap();
    assert_eq!(
        evaluation.to_string(),
        "cost 1 with A: target met; the tightest is winter, with 60%
  2000 (partial): target met; the tightest is winter, with 100%
  2001: target missed in 1 period; the tightest is winter, with 33.3%"
    );
    let sizes = evaluation.years().iter().map(|year| (year.samples(), year.periods().len()));
    assert_eq!(sizes.collect::<Vec<_>>(), [(2, 1), (4, 2)]);
}

#[test]
fn a_question_that_makes_no_sense_is_an_error() {
    let program = CoveringProgram::new(["a"]).unwrap().with_row("r", [(0, 1)], 1).unwrap();
    let (problem, settings) = (Problem::from(program), Settings::new());
    assert!(matches!(evaluate(&problem, &[1]), Err(Error::Index { index: 1, .. })));
    assert!(matches!(
        site_importance(&problem, &[7], &settings),
        Err(Error::Index { index: 7, .. })
    ));
    let margin = best_margin(&problem, &solve(&problem).unwrap(), &settings);
    for error in [frontier(&problem, None, &settings).unwrap_err(), margin.unwrap_err()] {
        assert!(error.to_string().contains("needs a table or a record"), "{error}");
    }
}
