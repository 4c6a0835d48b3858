//! What a user's condition is promised, and the check of what it promises.

use std::collections::HashSet;
use std::error::Error as StdError;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;
use std::{fmt, thread};

use site_diversity::testing::check_conditions;
use site_diversity::{
    BranchAndBound, CancelToken, Condition, Error, Linear, Monotone, OutageTable, Problem,
    Relation, Settings, Solution, Status, StopReason, Verdict, solve,
};

use super::assert_proved;

type Answer = Result<Verdict, Box<dyn StdError + Send + Sync>>;

/// A condition that may answer with a row or an error.
struct Full<F>(F);

impl<F: Fn(&[usize]) -> Answer + Send + Sync> Condition for Full<F> {
    fn check(&self, selection: &[usize]) -> Answer {
        self.0(selection)
    }
}

/// Any two sites meet the target.
fn plain(sites: usize) -> Problem {
    let table = OutageTable::from_rows((0..sites).map(|site| (format!("s{site}"), [0.1])));
    let costs = (0..sites).map(|site| 50 + site * 37 % 41);
    table.unwrap().with_costs(costs).unwrap().problem("99%").unwrap()
}

fn weight(site: usize) -> usize {
    3 + site * 7 % 11
}

fn is_heavy(sites: &[usize]) -> bool {
    sites.iter().copied().map(weight).sum::<usize>() >= 40
}

fn with_row(sites: usize, least: usize) -> impl Condition {
    Full(move |selection: &[usize]| match is_heavy(selection) {
        true => Ok(Verdict::Passes),
        false => {
            let terms = (0..sites).map(|site| (site, weight(site)));
            Ok(Verdict::Breaks(Linear::new("weight", terms, Relation::AtLeast, least)?))
        }
    })
}

/// The problem with a test of that kind, with or without the promise.
fn with_test(sites: usize, promise: bool, test: impl Condition + 'static) -> Problem {
    match promise {
        true => plain(sites).with_condition("test", Monotone(test)).unwrap(),
        false => plain(sites).with_condition("test", test).unwrap(),
    }
}

fn solve_on(problem: &Problem, settings: Settings) -> Result<Solution, Error> {
    BranchAndBound::new().with_settings(settings).solve(problem)
}

#[test]
fn no_selection_is_asked_about_twice() {
    let optimum = solve(&with_test(13, false, with_row(13, 40))).unwrap();
    for (promise, threads, paper) in [
        (false, 1, false),
        (true, 1, false),
        (false, 3, false),
        (true, 3, false),
        (false, 1, true),
        (true, 1, true),
    ] {
        let asked = Arc::new(Mutex::new(Vec::new()));
        let log = asked.clone();
        let problem = with_test(13, promise, move |sites: &[usize]| {
            log.lock().unwrap().push(sites.to_vec());
            is_heavy(sites)
        });
        let solution = match paper {
            true => BranchAndBound::paper().solve(&problem),
            false => solve_on(&problem, Settings::new().threads(threads)),
        };
        assert_eq!(solution.unwrap().objective(), optimum.objective());
        let asked = asked.lock().unwrap();
        assert!(asked.len() > 20, "only {} questions", asked.len());
        assert_eq!(HashSet::<&Vec<_>>::from_iter(&*asked).len(), asked.len());
    }
}

#[derive(Debug, PartialEq)]
struct Licence;

impl fmt::Display for Licence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the licence has expired")
    }
}

impl StdError for Licence {}

/// A problem whose condition calls `fault` at one of its questions.
fn faulty_at(
    question: usize,
    promise: bool,
    fault: impl Fn() -> Answer + Send + Sync + 'static,
) -> Problem {
    let asked = AtomicUsize::new(0);
    let test = move |sites: &[usize]| match asked.fetch_add(1, Ordering::Relaxed) == question {
        true => fault(),
        false => Ok(is_heavy(sites).into()),
    };
    with_test(18, promise, Full(test))
}

#[test]
fn an_error_or_a_panic_reaches_the_caller() {
    for (question, promise, threads) in [
        (0, false, 1),
        (0, true, 3),
        (40, true, 1),
        (300, false, 1),
        (300, false, 3),
        (200, true, 3),
    ] {
        let settings = || Settings::new().threads(threads);
        let problem = faulty_at(question, promise, || Err(Licence.into()));
        let error = solve_on(&problem, settings()).unwrap_err();
        assert!(error.to_string().contains("the licence has expired"), "{error}");
        let Error::Condition { name, cause, .. } = error else { panic!("{error}") };
        assert_eq!((&*name, cause.get_ref().downcast_ref()), ("test", Some(&Licence)));

        let problem = faulty_at(question, promise, || panic!("the simulator crashed"));
        let panic = catch_unwind(AssertUnwindSafe(|| solve_on(&problem, settings()))).unwrap_err();
        assert_eq!(panic.downcast_ref(), Some(&"the simulator crashed"));
    }
}

#[test]
fn limits_and_cancellation_stop_the_questions() {
    for (promise, threads) in [(false, 1), (true, 1), (false, 3), (true, 3)] {
        let settings = || Settings::new().threads(threads);
        let stops = |problem: &Problem, settings, reason| {
            let solution = solve_on(problem, settings).unwrap();
            assert_eq!(solution.stop_reason(), Some(reason));
            solution
        };
        let problem = with_test(60, promise, is_heavy);
        let solution = stops(&problem, settings().node_limit(3), StopReason::NodeLimit);
        assert_proved(&problem, &solution, "at the node limit");

        let slow = with_test(60, promise, |sites: &[usize]| {
            thread::sleep(Duration::from_millis(1));
            is_heavy(sites)
        });
        stops(&slow, settings().time_limit(Duration::from_millis(10)), StopReason::TimeLimit);

        let (token, asked) = (CancelToken::new(), Arc::new(AtomicUsize::new(0)));
        let (cancel, count) = (token.clone(), asked.clone());
        let problem = with_test(60, promise, move |sites: &[usize]| {
            if count.fetch_add(1, Ordering::Relaxed) == 100 {
                cancel.cancel();
            }
            is_heavy(sites)
        });
        stops(&problem, settings().cancel_token(token), StopReason::Cancelled);
        let asked = asked.load(Ordering::Relaxed);
        assert!(asked < 130, "{asked} questions, with the promise {promise}, on {threads} threads");
    }
}

#[test]
fn the_verdict_says_what_was_taken_on_trust() {
    for (problem, trusted) in [
        (with_test(9, false, is_heavy), &["the answers of condition \"test\""][..]),
        (with_test(9, true, is_heavy), &["the answers", "adding a site never hurts"]),
        (with_test(9, false, with_row(9, 40)), &["the answers", "keeps its rows"]),
    ] {
        let solution = solve(&problem).unwrap();
        assert_eq!(solution.status(), Status::Optimal);
        let certificate = solution.certificate().unwrap();
        let verified = certificate.verify(&problem).unwrap();
        assert_eq!(verified.taken_on_trust().len(), trusted.len(), "{verified}");
        assert!(trusted.iter().all(|words| verified.to_string().contains(words)), "{verified}");
        assert!(certificate.verify(&plain(9)).is_err());
        assert!(certificate.verify(&with_test(9, true, |_: &[usize]| true)).is_err());
    }
    let verified = solve(&plain(9)).unwrap().certificate().unwrap().verify(&plain(9)).unwrap();
    assert!(verified.taken_on_trust().is_empty() && !verified.to_string().contains("trust"));
}

#[test]
fn a_sound_condition_passes_the_check() {
    let all = check_conditions(&with_test(10, true, with_row(10, 40)), 0..5).unwrap();
    let subset = |bits: usize| Vec::from_iter((0..10).filter(|site| bits >> site & 1 == 1));
    let heavy = (0..1024).filter(|&bits| is_heavy(&subset(bits))).count();
    assert_eq!((all.selections, all.passed, all.rows), (1024, heavy, 1));

    let some = check_conditions(&with_test(40, true, is_heavy), 0..5).unwrap();
    assert!(some.selections == 5 * 1024 && (1000..4500).contains(&some.passed), "{some:?}");
}

#[test]
fn an_unsound_condition_fails_the_check() {
    let caught = |problem: Problem, words: &str| {
        let failure = check_conditions(&problem, 0..20).unwrap_err().to_string();
        assert!(failure.contains(words), "{failure}");
    };
    for sites in [10, 40] {
        let interferes = |all: &[usize]| is_heavy(all) && !(all.contains(&3) && all.contains(&7));
        check_conditions(&with_test(sites, false, interferes), 0..2).unwrap();
        caught(with_test(sites, true, interferes), "never hurts, but it passes {s");
        caught(with_test(sites, false, with_row(sites, 41)), "breaks the row with which");
        caught(with_test(sites, false, with_row(sites, 39)), "does not break");
    }
    caught(faulty_at(500, false, || Ok(Verdict::Fails)), "both passes and fails");
    caught(faulty_at(5, false, || Err(Licence.into())), "the licence has expired");
    caught(faulty_at(5, false, || panic!("crash")), "a panic: crash");
    caught(plain(3), "no condition");
}
