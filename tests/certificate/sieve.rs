//! Proofs by the sieve, as the body of each kind of claim.

use site_diversity::{Problem, Record, Rule};

use crate::{body, sealed};

/// Each of six sites clears one of six samples, and a seventh is the twin of the first.
fn six_needed() -> Problem {
    let mut builder = Record::builder(["a", "b", "c", "d", "e", "f", "twin"], ["all"]).unwrap();
    (0..6).for_each(|sample| builder.push(0, (0..7).map(|site| site % 6 != sample)).unwrap());
    builder.build().unwrap().problem(1).unwrap()
}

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
