//! The sieve and its checker against enumeration.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::certificate::sieve::{Lost, Proof, Share, Sift, Step};
use crate::{Group, Linear, Position, Record, Relation, Rule, StopReason};

/// A problem with rules, twins and costless sites, and the sites that can matter. Some problems have
/// hundreds more, which are never clear and in no group.
fn draw(seed: u64) -> (Problem, Vec<usize>) {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let count = rng.random_range(5..=11);
    let spread = if rng.random_bool(0.15) { 60 } else { 1 };
    let real: Vec<usize> = (0..count).map(|site| site * spread).collect();
    let sites = count * spread;

    let periods = rng.random_range(1..=6);
    let names = |count| (0..count).map(|index: usize| format!("n{index}"));
    let mut builder = Record::builder(names(sites), names(periods)).unwrap();
    let shares: Vec<f64> = real.iter().map(|_| rng.random_range(0.25..0.65)).collect();
    let (twins, longest) = (rng.random_bool(0.3), [12, 90, 700][rng.random_range(0..3)]);
    for period in 0..periods {
        for _ in 0..rng.random_range(1..=longest) {
            let mut blocked = vec![true; sites];
            real.iter()
                .zip(&shares)
                .for_each(|(&site, &share)| blocked[site] = rng.random_bool(share));
            if twins {
                blocked[real[1]] = blocked[real[0]];
                blocked[real[3]] |= blocked[real[2]];
            }
            builder.push(period, blocked).unwrap();
        }
    }
    let (low, high) = [(1, 1), (1, 3), (0, 4), (50, 150), (1000, 1050), (1 << 50, 1 << 52)]
        [rng.random_range(0..6)];
    let mut cost = |site| rng.random_range::<u64, _>(low..=high).max(u64::from(site % spread > 0));
    let record = builder.build().unwrap().with_costs((0..sites).map(&mut cost)).unwrap();
    let mut target = |_| ["0.7", "0.9", "0.9", "0.95", "0.97", "0.99"][rng.random_range(0..6)];
    let mut problem = record.problem_per_period((0..periods).map(&mut target)).unwrap();

    let mut position =
        |_| Position::new(rng.random_range(-30.0..30.0), rng.random_range(-70.0..70.0));
    problem = problem.with_positions((0..sites).map(&mut position)).unwrap();
    if rng.random_bool(0.2) {
        problem = problem.require_all([real[4]]).unwrap();
    }
    if rng.random_bool(0.2) {
        problem = problem.exclude_all([real[rng.random_range(0..4)]]).unwrap();
    }
    for _ in 0..rng.random_range(0..=3) {
        let group = Group::new("some", real.iter().copied().filter(|_| rng.random_bool(0.3)));
        let rule = match rng.random_range(0..11) {
            0 => Rule::AtMost(rng.random_range(0..=2), group),
            1 | 2 => Rule::AtLeast(rng.random_range(0..=2), group),
            3 => Rule::MaxSites(rng.random_range(3..=8)),
            4 => Rule::MinDistance(rng.random_range(500.0..2500.0)),
            5 => Rule::MinClear(rng.random_range(2..=3)),
            8 | 9 => Rule::Survive(rng.random_range(1..=3usize).div_ceil(2)),
            10 => budget(real.iter().map(|&site| (site, rng.random_range(0..=9))), 20),
            6 => Rule::Satellite("15E".parse().unwrap()),
            _ => Rule::Satellite("15W".parse().unwrap()),
        };
        problem = problem.clone().with_rule(rule).unwrap_or(problem);
    }
    (problem, real)
}

fn budget(shares: impl Iterator<Item = (usize, u32)>, most: u32) -> Rule {
    Rule::Linear(Linear::new("budget", shares, Relation::AtMost, most).unwrap())
}

fn cheapest(problem: &Problem, real: &[usize]) -> Option<u128> {
    let subset =
        |bits: u32| (0..real.len()).filter(|k| bits >> k & 1 == 1).map(|k| real[k]).collect();
    let mut all: Vec<Vec<usize>> = (0..1 << real.len()).map(subset).collect();
    all.sort_by_cached_key(|sites| problem.sites().total(sites));
    all.iter().find(|sites| problem.accepts(sites)).map(|sites| problem.sites().total(sites))
}

const REQUEST: Request =
    Request { lower_bound: 0, threads: 1, proof_budget: Some(1 << 20), nodes: 0, node_limit: None };

fn run(problem: &Problem, ceiling: u128, request: Request) -> Option<(Incumbent, Sieved)> {
    let mut best = Incumbent::new(problem, None, ceiling);
    let sieved = search(problem, &mut best, request, &Meter::new(None, None), &mut |_, _, _| None)?;
    Some((best, sieved))
}

/// One round alone, which no local search helps.
fn one_round(problem: &Problem, threads: usize) -> Option<(Incumbent, Sieved)> {
    let (meter, mut best) = (&Meter::new(None, None), Incumbent::new(problem, None, u128::MAX));
    let (instance, all) = (&Instance::new(problem, meter)?, best.upper as u64 - 1);
    let report = &mut |_: &Incumbent, _, _| None;
    let mut rounds = Rounds::new(
        instance,
        REQUEST,
        Ledger::new(problem, &mut best, REQUEST, all, meter, report),
    );
    assert!(rounds.round(all, threads).is_continue());
    let sieved = rounds.ledger.sieved;
    Some((best, sieved))
}

#[test]
fn it_finds_and_proves_what_enumeration_finds() {
    let (mut solved, mut infeasible, mut branched) = (0, 0, 0);
    for seed in 0..600 {
        let (problem, real) = draw(seed);
        let optimum = cheapest(&problem, &real);
        let outcome =
            if seed % 2 == 0 { run(&problem, u128::MAX, REQUEST) } else { one_round(&problem, 1) };
        let Some((best, sieved)) = outcome else { continue };
        assert_eq!(best.selection.is_some().then_some(best.upper), optimum, "seed {seed}");
        assert_eq!((sieved.lower_bound, sieved.stop), (best.upper, None), "seed {seed}");
        let Some(budget) = best.upper.checked_sub(1) else { continue };
        let proof = sieved.proof.unwrap();
        assert_eq!(proof.refute(&problem, budget), Ok(()), "seed {seed}");
        assert_eq!(proof.refute(&problem, budget / 2), Ok(()), "seed {seed}");
        assert_eq!(proof.refute(&problem, budget + 1).is_ok(), optimum.is_none(), "seed {seed}");
        (solved, infeasible) = (solved + 1, infeasible + usize::from(optimum.is_none()));
        branched += usize::from(proof.steps.iter().any(|step| matches!(step, Step::Branch(_))));
    }
    assert!(solved > 550 && solved - infeasible > 200 && infeasible > 50 && branched > 150);
}

#[test]
fn no_changed_proof_rules_out_a_feasible_selection() {
    let (mut forged, mut still_valid) = (0, 0);
    for seed in 0..300 {
        let (problem, real) = draw(seed);
        let Some((Incumbent { selection: Some(_), upper, .. }, Sieved { proof: Some(proof), .. })) =
            run(&problem, u128::MAX, REQUEST)
        else {
            continue;
        };
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        for _ in 0..20 {
            let (mut steps, mut weights) =
                (proof.steps.iter().collect::<Vec<_>>(), proof.weights.clone());
            for _ in 0..rng.random_range(1..=3) {
                let [site, better] = [(); 2].map(|()| real[rng.random_range(0..real.len())] as u32);
                let sift = Step::Sift(Sift {
                    row: rng.random_range(0..=problem.rows() as u32),
                    shortfall: rng.random_range(0..=3),
                    count: [1, 5, 40, u32::MAX][rng.random_range(0..4)],
                    share: if rng.random() { Share::Cost } else { Share::Count },
                    lost: [site, better].map(|site| rng.random_bool(0.2).then_some(site)),
                });
                let at = rng.random_range(0..steps.len());
                match rng.random_range(0..5) {
                    0 => steps.insert(at, Step::Dominated { site, better }),
                    1 => drop(steps.splice(at..at, [Step::Branch(site), sift])),
                    2 => steps[at] = sift,
                    3 => steps = vec![sift],
                    _ => weights[site as usize] = rng.random(),
                }
            }
            let mut changed = Proof { weights, ..Proof::default() };
            steps.into_iter().for_each(|step| changed.steps.push(step));
            assert!(changed.refute(&problem, upper).is_err(), "seed {seed}");
            still_valid += usize::from(changed.refute(&problem, upper - 1).is_ok());
            forged += 1;
        }
    }
    // The changes are not all rejected for their form alone.
    assert!(forged > 2000 && still_valid > forged / 10);
}

/// The proof of a problem's optimum or infeasibility, and its bound.
fn honest(problem: &Problem) -> Option<(Proof, u128)> {
    let (_, sieved) = run(problem, u128::MAX, REQUEST)?;
    Some((sieved.proof?, sieved.lower_bound))
}

/// Each forgery is a sound proof but for one step, which drops a site that the optimum needs.
#[test]
fn no_step_drops_a_site_that_is_needed() {
    let mut forged = 0;
    for seed in 0..250 {
        let (problem, real) = draw(seed);
        let Some((Incumbent { selection: Some(selection), upper, .. }, _)) =
            run(&problem, u128::MAX, REQUEST)
        else {
            continue;
        };
        for site in selection.into_iter().filter(|site| !problem.required().contains(site)) {
            let without = problem.clone().exclude_all([site]).unwrap();
            let Some((rest, _)) = honest(&without).filter(|it| it.1 > upper) else { continue };
            assert_eq!(rest.refute(&without, upper), Ok(()), "seed {seed}");
            let site = site as u32;
            let mut starts: Vec<_> = (real.iter())
                .map(|&better| vec![Step::Dominated { site, better: better as u32 }])
                .collect();
            for (row, share) in
                (0..problem.rows() as u32).zip([Share::Cost, Share::Count].repeat(9))
            {
                let (none, it) = (Lost::default(), [Some(site), None]);
                for (shortfall, count, lost) in
                    [(1, 3, none), (1, u32::MAX, none), (2, 20, none), (1, 20, it)]
                {
                    let leaf = Step::Sift(Sift { row, shortfall, count, share, lost });
                    starts.push(vec![Step::Branch(site), leaf]);
                }
            }
            for start in starts {
                let mut proof = Proof { weights: rest.weights.clone(), ..Proof::default() };
                start.into_iter().for_each(|step| proof.steps.push(step));
                proof.steps.append(&rest.steps);
                assert!(proof.refute(&problem, upper).is_err(), "seed {seed}");
                forged += 1;
            }
        }
    }
    assert!(forged > 2000, "{forged}");
}

#[test]
fn a_proof_that_rests_on_a_rule_fails_without_it() {
    let mut tried = 0;
    for seed in 0..150 {
        let (problem, real) = draw(seed);
        let Some(optimum) = cheapest(&problem, &real) else { continue };
        let group = || Group::new("some", real.iter().copied().step_by(2));
        for rule in [
            Rule::AtMost(1, group()),
            Rule::AtLeast(3, group()),
            Rule::MaxSites(3),
            Rule::MinDistance(3000.0),
            Rule::MinClear(2),
            Rule::Survive(1),
            budget(real.iter().copied().zip(1..), 12),
        ] {
            let stricter = problem.clone().with_rule(rule).ok();
            if let Some((proof, _)) = stricter.as_ref().and_then(honest).filter(|it| it.1 > optimum)
            {
                assert!(proof.refute(&problem, optimum).is_err(), "seed {seed}");
                tried += 1;
            }
        }
    }
    assert!(tried > 100, "{tried}");
}

#[test]
fn a_large_selection_with_a_strong_lp_is_left_to_the_tree() {
    let diagonal = |sites: usize, periods: usize| {
        let names = |count| (0..count).map(|index: usize| format!("n{index}"));
        let mut builder = Record::builder(names(sites), names(periods)).unwrap();
        for sample in 0..sites {
            builder.push(sample % periods, (0..sites).map(|site| site != sample)).unwrap();
        }
        builder.build().unwrap().problem(1).unwrap()
    };
    for (sites, periods, lower_bound, taken) in
        [(20, 1, 11, true), (20, 1, 12, false), (20, 5, 0, false), (12, 12, 11, true)]
    {
        let (problem, meter) = (&diagonal(sites, periods), &Meter::new(None, None));
        let best = &mut Incumbent::new(problem, Some((0..sites).collect()), u128::MAX);
        let request = Request { lower_bound, ..REQUEST };
        let sieved = search(problem, best, request, meter, &mut |_, _, _| None);
        assert_eq!(sieved.map(|sieved| sieved.lower_bound), taken.then_some(sites as u128));
    }
}

#[test]
fn threads_change_nothing() {
    for seed in 0..60 {
        let problem = draw(seed).0;
        let facts =
            |(best, sieved): (Incumbent, Sieved)| (best.selection, sieved.nodes, sieved.proof);
        assert_eq!(one_round(&problem, 3).map(facts), one_round(&problem, 1).map(facts));
    }
}

#[test]
fn a_limit_on_nodes_leaves_a_proven_bound() {
    let mut stopped = 0;
    for seed in 0..200 {
        let problem = draw(seed).0;
        let Some((_, whole)) = run(&problem, u128::MAX, REQUEST) else { continue };
        let node_limit = Some(whole.nodes / 2);
        let (_, part) = run(&problem, u128::MAX, Request { node_limit, ..REQUEST }).unwrap();
        assert!(part.nodes <= whole.nodes / 2 && part.lower_bound <= whole.lower_bound);
        if let Some(proof) = part.proof.filter(|_| whole.nodes > 0) {
            assert_eq!(part.stop, Some(StopReason::NodeLimit));
            assert_eq!(proof.refute(&problem, part.lower_bound - 1), Ok(()));
            stopped += 1;
        }
    }
    assert!(stopped > 50);
}

#[test]
fn a_ceiling_is_kept_and_a_long_proof_is_dropped() {
    for seed in 0..100 {
        let problem = draw(seed).0;
        let Some((Incumbent { selection: Some(_), upper: upper @ 1.., .. }, _)) =
            run(&problem, u128::MAX, REQUEST)
        else {
            continue;
        };
        let request = Request { proof_budget: Some(2), ..REQUEST };
        let (best, sieved) = run(&problem, upper, request).unwrap();
        assert_eq!((best.upper, sieved.lower_bound, sieved.proof), (upper, upper, None));
        if let Some((best, sieved)) = run(&problem, upper - 1, REQUEST) {
            assert_eq!((best.selection, sieved.lower_bound), (None, upper));
        }
    }
}
