//! Sums, needs and a user's conditions, mixed with every other rule.

use site_diversity::{BranchAndBound, Settings, Status, solve};

use super::assert_proved;
use super::case::{Case, Rng, is_true};
use super::search::solve_against_enumeration;
use crate::certificate::parts::solve_with;

/// Compares with enumeration under several sets of parts, and counts the optima.
fn optima(seeds: u64, make: impl Fn(u64) -> (Case, Rng)) -> usize {
    let solved = (0..seeds).map(|seed| solve_against_enumeration(&make(seed).0, seed));
    solved.filter(|solutions| solutions[0].objective().is_some()).count()
}

/// Offers each problem the proofs of its relaxation and of its tightening, which must not make the
/// checker believe anything false.
fn rejected_proofs(
    seeds: u64,
    make: impl Fn(u64) -> (Case, Rng),
    tighten: fn(&mut Case, &mut Rng),
) -> usize {
    let mut rejected = 0;
    for seed in 0..seeds {
        let (loose, mut rng) = make(seed);
        let mut tight = loose.clone();
        tighten(&mut tight, &mut rng);
        for (solved, checked) in [(&loose, &tight), (&tight, &loose)] {
            let solution = solve(&solved.problem()).unwrap();
            match solution.certificate().unwrap().verify(&checked.problem()) {
                Ok(verified) => assert!(is_true(&verified, &checked.feasible()), "seed {seed}"),
                Err(_) => rejected += 1,
            }
        }
    }
    rejected
}

/// For sizes that enumeration does not reach, and at which the strategies start. Counts the runs
/// that could be compared.
fn agreements(seeds: u64, make: impl Fn(u64) -> (Case, Rng)) -> usize {
    let mut compared = 0;
    for seed in 0..seeds {
        let problem = make(seed).0.problem();
        let first = BranchAndBound::new()
            .with_settings(Settings::new().node_limit(20_000))
            .solve(&problem)
            .unwrap();
        assert_proved(&problem, &first, &format!("seed {seed}"));
        for (parts, threads) in [(seed / 2 % 54, 1), (6, 2)] {
            let other =
                solve_with(parts, Settings::new().threads(threads).node_limit(1000), &problem);
            assert_proved(&problem, &other, &format!("seed {seed}, parts {parts}"));
            if first.stop_reason().is_none() && other.stop_reason().is_none() {
                assert_eq!(other.objective(), first.objective(), "seed {seed}, parts {parts}");
                compared += usize::from(first.status() == Status::Optimal);
            }
        }
    }
    compared
}

fn with_conditions(seed: u64, sites: std::ops::RangeInclusive<usize>) -> (Case, Rng) {
    let (mut case, mut rng) = Case::with_sums(seed, sites);
    case.rules.truncate(seed as usize / 2 % 3);
    (0..=seed % 5 / 4).for_each(|_| case.add_condition(&mut rng));
    (case, rng)
}

#[test]
fn sums_and_needs_agree_with_enumeration() {
    let optimal = optima(1500, |seed| Case::with_sums(seed, 3..=9));
    assert!(optimal > 400, "only {optimal} optima");
}

#[test]
fn conditions_agree_with_enumeration() {
    let optimal = optima(1000, |seed| with_conditions(seed, 3..=9));
    assert!(optimal > 300, "only {optimal} optima");
}

#[test]
fn a_proof_for_other_sums_or_conditions_proves_nothing_false() {
    let by_sums = rejected_proofs(600, |seed| Case::with_sums(seed, 4..=8), Case::add_sum);
    let by_conditions =
        rejected_proofs(600, |seed| with_conditions(seed, 4..=8), Case::add_condition);
    assert!(by_sums > 100 && by_conditions > 100, "{by_sums} and {by_conditions} rejected");
}

#[test]
fn larger_mixes_with_sums_or_conditions_give_one_answer() {
    let with_sums = agreements(80, |seed| Case::with_sums(seed, 20..=45));
    let with_conditions = agreements(50, |seed| with_conditions(seed, 16..=30));
    assert!(with_sums > 40 && with_conditions > 25, "{with_sums} and {with_conditions} compared");
}
