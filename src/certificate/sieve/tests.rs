//! Proofs written by hand.

use super::*;
use crate::{Group, Record, Rule};

/// Each of six sites clears one of six samples, and a seventh is the twin of the first.
fn six_needed() -> Problem {
    let mut builder = Record::builder(["a", "b", "c", "d", "e", "f", "twin"], ["all"]).unwrap();
    (0..6).for_each(|sample| builder.push(0, (0..7).map(|site| site % 6 != sample)).unwrap());
    builder.build().unwrap().problem(1).unwrap()
}

fn proof(steps: &[Step]) -> Proof {
    let mut proof = Proof { weights: vec![0; 7], ..Proof::default() };
    steps.iter().for_each(|&step| proof.steps.push(step));
    proof
}

fn sift(row: u32, count: u32) -> Step {
    Step::Sift(Sift { row, shortfall: 1, count, share: Share::Count, lost: Lost::default() })
}

fn verdict(steps: &[Step], problem: &Problem, budget: u128) -> String {
    match proof(steps).refute(problem, budget) {
        Ok(()) => "holds".into(),
        Err(Rejection::Step { step, reason }) => format!("{step}: {reason}"),
        Err(other) => panic!("{other}"),
    }
}

const TWIN: Step = Step::Dominated { site: 6, better: 0 };

#[test]
fn each_step_is_held_to_its_terms() {
    let (problem, leaf) = (&six_needed(), sift(0, 1));
    let mutual = Step::Dominated { site: 0, better: 6 };
    let cases: [(&[Step], u128, &str); 15] = [
        (&[sift(0, 6)], 5, "holds"),
        (&[leaf], 4, "holds"),
        (&[TWIN, Step::Branch(0), leaf, leaf], 5, "holds"),
        (&[sift(0, 6)], 6, "1: a site passes that leaves room for too many more"),
        (&[Step::Branch(0), leaf, leaf], 5, "3: a site passes that leaves room for too many more"),
        (
            &[Step::Branch(0), Step::Branch(1), leaf],
            6,
            "3: a selection within the bound meets every period",
        ),
        (&[sift(0, 0)], 5, "1: the samples call for no more sites"),
        (&[sift(1, 6)], 5, "1: there is no such row"),
        (&[Step::Branch(7)], 5, "1: there is no such site"),
        (&[Step::Dominated { site: 1, better: 0 }], 6, "1: the site is not dominated"),
        (&[Step::Dominated { site: 1, better: 1 }], 6, "1: the site is not dominated"),
        (&[TWIN, mutual], 6, "2: the site is not dominated"),
        (&[], 5, "1: the tree ends early"),
        (&[leaf, leaf], 4, "2: the tree is already complete"),
        (&[Step::Branch(0); 100_000], 5, "65: the tree is too deep"),
    ];
    for (steps, budget, expected) in cases {
        assert_eq!(verdict(steps, problem, budget), expected);
    }
    assert!(Proof::default().refute(problem, 5).is_err());
}

#[test]
fn a_rule_can_make_a_dominated_site_necessary() {
    let group = |site| Group::new("one", [site]);
    for rule in [Rule::AtMost(1, group(0)), Rule::AtLeast(1, group(6)), Rule::MinClear(2)] {
        let problem = six_needed().with_rule(rule).unwrap();
        assert_eq!(verdict(&[TWIN], &problem, 5), "1: the site is not dominated");
    }
}

#[test]
fn a_table_past_the_limit_is_not_built() {
    let names = |count| (0..count).map(|index: usize| format!("n{index}"));
    let mut builder = Record::builder(names(1025), names(7000)).unwrap();
    (0..7000).for_each(|period| builder.push(period, [false; 1025]).unwrap());
    let (problem, weights) = (builder.build().unwrap().problem(1).unwrap(), vec![0; 1025]);
    let rejection = Proof { weights, ..Proof::default() }.refute(&problem, 0).unwrap_err();
    assert!(rejection.to_string().ends_with("the record is too large for the sieve"));
}
