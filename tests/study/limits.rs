//! Limits and observers hold for a study as a whole.

use std::ops::ControlFlow;
use std::time::Duration;

use site_diversity::study::{self, Control, Progress};
use site_diversity::{CancelToken, Problem, Settings, Solution, StopReason, generate, solve};

type Study = fn(&Problem, &Solution, Control<'_>) -> Option<StopReason>;

const STUDIES: [Study; 4] = [
    |problem, _, control| study::frontier(problem, None, control).unwrap().stop_reason(),
    |problem, solution, control| {
        study::best_margin(problem, solution, control).unwrap().stop_reason()
    },
    |problem, solution, control| {
        study::site_importance(problem, solution.selected(), control).unwrap().stop_reason()
    },
    |problem, _, control| {
        let mut all = study::alternatives(problem, control).unwrap();
        all.by_ref().for_each(drop);
        all.stop_reason()
    },
];

fn solved() -> (Problem, Solution) {
    let problem = generate::table(30, 12, 0.999, 1).unwrap().problem(0.999).unwrap();
    let solution = solve(&problem).unwrap();
    (problem, solution)
}

#[test]
fn each_study_names_the_limit_that_stopped_it() {
    let (problem, solution) = solved();
    for study in STUDIES {
        let token = CancelToken::new();
        let cancelling = Control::new(&Settings::new().cancel_token(token.clone()));
        let cancelling = cancelling.with_observer(|_| {
            token.cancel();
            ControlFlow::Continue(())
        });
        let refusing = Control::new(&Settings::new()).with_observer(|_| ControlFlow::Break(()));
        for (control, reason) in [
            (Control::new(&Settings::new().gap_limit(0.9)), None),
            (
                Control::new(&Settings::new().time_limit(Duration::ZERO)),
                Some(StopReason::TimeLimit),
            ),
            (Control::new(&Settings::new().node_limit(0)), Some(StopReason::NodeLimit)),
            (cancelling, Some(StopReason::Cancelled)),
            (refusing, Some(StopReason::Observer)),
        ] {
            assert_eq!(study(&problem, &solution, control), reason);
        }
    }
}

#[test]
fn a_node_limit_is_shared_by_all_the_solves() {
    let (problem, solution) = solved();
    let run = |settings: Settings| {
        let mut last = Progress::default();
        let control = Control::new(&settings).with_observer(|now| {
            assert!(now.nodes() >= last.nodes() && now.results() >= last.results());
            last = *now;
            ControlFlow::Continue(())
        });
        (STUDIES[0](&problem, &solution, control), last)
    };
    let (stop, whole) = run(Settings::new());
    assert!(stop.is_none() && whole.solves() >= 29 && whole.results() >= 28, "{whole:?}");
    let (stop, half) = run(Settings::new().node_limit(whole.nodes() / 2));
    assert_eq!(stop, Some(StopReason::NodeLimit));
    assert!(half.nodes() <= whole.nodes() / 2 && (1..whole.results()).contains(&half.results()));
}
