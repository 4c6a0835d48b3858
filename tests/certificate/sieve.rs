//! Proofs by the sieve, as the body of each kind of claim.

use std::ops::ControlFlow;

use rand::{RngExt, SeedableRng};
use site_diversity::queue::DepthFirst;
use site_diversity::{
    BranchAndBound, CancelToken, Certificate, Group, Position, Problem, Record, Rule, Settings,
    Solution, StopReason, io, solve,
};

use super::fixtures::six_needed;
use super::random::Rng;
use super::{assert_proved, body, sealed};

const HEAD: &str = "site-diversity-certificate 2\nsites 7\nperiods 1\n";
const OPTIMAL: &str = "selection 0 1 2 3 4 5\ncost 6\nlower-bound 6\n";
const PROOF: &str =
    "sieve 1 1 1 1 1 1 1\ndominated 6 0\nbranch 0\nsift 0 1 1 count\nsift 0 1 6 cost\n";

fn verdict(text: &str, problem: &Problem) -> String {
    let text = format!("{HEAD}{text}");
    let certificate = match sealed(&text) {
        Ok(certificate) => certificate,
        Err(error) => return error.to_string(),
    };
    assert_eq!(body(&certificate), text);
    #[cfg(feature = "serde")]
    assert_eq!(certificate, serde_json::from_value(serde_json::json!(certificate)).unwrap());
    certificate.verify(problem).map_or_else(|reason| reason.to_string(), |fact| fact.to_string())
}

#[test]
fn it_ends_a_proof_of_each_claim() {
    let (problem, limited) = (&six_needed(), &six_needed().with_rule(Rule::MaxSites(5)).unwrap());
    let lemma = format!("{OPTIMAL}fewest 6\n{PROOF}qed\nsieve 0 0 0 0 0 0 0\nsift 1 1 1 count\n");
    let part = format!("{OPTIMAL}part 6 0 1 2 3 4 5 6\n{PROOF}qed\n");
    for (text, problem, expected) in [
        (format!("{OPTIMAL}{PROOF}"), problem, "optimal"),
        (format!("lower-bound 6\n{PROOF}"), problem, "unknown"),
        (format!("lower-bound 7\n{PROOF}"), problem, "the lower bound is not proved: at step 3"),
        (format!("infeasible\n{}", PROOF.replace("cost", "count")), limited, "infeasible"),
        (format!("infeasible\n{PROOF}"), problem, "the lower bound is not proved: at step 3"),
        (lemma.replace("fewest 6", "fewest 7"), problem, "in lemma 1"),
        (lemma, problem, "optimal"),
        (part, problem, "optimal"),
    ] {
        let found = verdict(&text, problem);
        assert!(found.starts_with(expected), "{found}\n{text}");
    }
}

#[test]
fn errors_name_the_line_and_the_cause() {
    for (from, to, expected) in [
        ("sieve 1", "sieve 256", "line 7: expected a weight below 256, found \"256\""),
        ("sieve 1", "sieve", "at step 1, the weights are not one for each site"),
        ("sieve 1", "bound\nsieve 1", "line 8: expected a step or `end`, found \"sieve\""),
        ("branch 0", "branch 7", "line 9: expected a site below 7, found 7"),
        ("branch 0", "branch 0 1", "line 9: expected the end of the line"),
        ("branch 0", "bound", "line 9: expected a step of the sieve or `end`"),
        ("branch 0", "fewest 1", "line 9: a lemma must come before the steps"),
        ("6 cost", "6", "line 11: the line ends before `cost` or `count`"),
    ] {
        let found = verdict(&format!("{OPTIMAL}{}", PROOF.replace(from, to)), &six_needed());
        assert!(found.contains(expected), "{found}");
    }
    let old = format!("{}{OPTIMAL}{PROOF}", HEAD.replace(" 2\n", " 1\n"));
    assert_eq!(sealed(&old).unwrap_err().to_string(), "line 7: `sieve` needs format version 2");
}

#[test]
fn the_manual_shows_the_proof_that_verifies() {
    assert!(include_str!("../../docs/sieve.md").contains(PROOF));
}

/// A record that the tree search does not finish at once.
fn cloudy(sites: usize, seed: u64) -> Problem {
    let (rng, names) = (&mut Rng::seed_from_u64(seed), (0..sites).map(|site| site.to_string()));
    let mut builder = Record::builder(names, ["wet", "dry"]).unwrap();
    for sample in 0..1200 {
        let cover = rng.random_range(0.2..0.75);
        builder.push(sample % 2, (0..sites).map(|_| rng.random_bool(cover))).unwrap();
    }
    let costs = (0..sites).map(|_| rng.random_range(50..=150));
    let problem = builder.build().unwrap().with_costs(costs).unwrap().problem(0.995).unwrap();
    let place = |_| Position::new(rng.random_range(-9.0..9.0), rng.random_range(-9.0..9.0));
    problem.with_positions((0..sites).map(place)).unwrap()
}

fn is_sieved(solution: &Solution) -> bool {
    body(solution.certificate().unwrap()).contains("\nsieve ")
}

#[test]
fn it_agrees_with_the_tree_search_on_any_number_of_threads() {
    let rules = [
        Rule::MaxSites(30),
        Rule::MaxSites(6),
        Rule::AtMost(2, Group::new("half", 0..12)),
        Rule::AtLeast(3, Group::new("some", 0..6)),
        Rule::MinDistance(200.0),
        Rule::Satellite("66E".parse().unwrap()),
    ];
    let mut sieved = 0;
    for (seed, rule) in (0..).zip(rules) {
        let problem = cloudy(24, seed).with_rule(rule).unwrap();
        let solution = solve(&problem).unwrap();
        assert_proved(&problem, &solution, &format!("seed {seed}"));
        // A solver with a part of the caller's choice is a plain tree search.
        let tree = BranchAndBound::new().with_queue(DepthFirst::new()).solve(&problem).unwrap();
        assert!(!is_sieved(&tree) && tree.objective() == solution.objective(), "seed {seed}");
        let mut threaded = BranchAndBound::new().with_settings(Settings::new().threads(3));
        if is_sieved(&solution) {
            assert!(threaded.solve(&problem).unwrap().certificate() == solution.certificate());
            sieved += 1;
        }
    }
    assert!(sieved >= 4, "only {sieved} records reached the sieve");
}

#[test]
fn a_cancelled_search_proves_the_bound_that_it_reported() {
    for threads in [1, 2] {
        let (problem, token, mut seen) = (cloudy(150, 1), CancelToken::new(), None);
        let settings = Settings::new().cancel_token(token.clone()).threads(threads);
        let solution = BranchAndBound::new()
            .with_settings(settings)
            .solve_observed(&problem, |progress| {
                if progress.nodes() > 200_000 && seen.is_none() {
                    seen = Some(progress.lower_bound());
                    token.cancel();
                }
                ControlFlow::Continue(())
            })
            .unwrap();
        assert_eq!(solution.stop_reason(), Some(StopReason::Cancelled));
        assert!(is_sieved(&solution) && solution.lower_bound() >= seen.as_ref());
        assert_proved(&problem, &solution, "cancelled");
    }
}

fn by_hand() -> [(Problem, Certificate); 4] {
    let limited = six_needed().with_rule(Rule::MaxSites(5)).unwrap();
    [
        (six_needed(), format!("{OPTIMAL}{PROOF}")),
        (six_needed(), format!("lower-bound 4\n{PROOF}")),
        (six_needed(), format!("{OPTIMAL}fewest 6\n{PROOF}qed\ny 1:1p0\nbound")),
        (limited, format!("infeasible\n{}", PROOF.replace("cost", "count"))),
    ]
    .map(|(problem, text)| (problem, sealed(&format!("{HEAD}{text}")).unwrap()))
}

#[test]
fn its_claims_are_written_for_veripb() {
    for ((problem, certificate), bound) in by_hand().iter().zip(["6", "4", "6", "INF"]) {
        let mut proof = Vec::new();
        io::write_veripb(problem, certificate, std::io::sink(), &mut proof).unwrap();
        assert!(String::from_utf8(proof).unwrap().contains(&format!("conclusion BOUNDS {bound} ")));
    }
}

#[test]
#[ignore = "needs veripb"]
fn veripb_accepts_its_claims() {
    for (problem, certificate) in by_hand() {
        super::veripb::assert_agrees(&problem, &certificate, &body(&certificate));
    }
    let problem = cloudy(17, 1);
    let solution = solve(&problem).unwrap();
    assert!(is_sieved(&solution));
    super::veripb::assert_agrees(&problem, solution.certificate().unwrap(), "solved");
}
