//! The solver's own certificates: they verify, and no tampering makes one prove a false claim.

use rand::RngExt;
use site_diversity::{BranchAndBound, Settings, Status, solve};

use super::parts::{COMBINATIONS, solve_with};
use super::random::{Case, Rng, feasible, is_true, pick, wide};
use super::{assert_proved, body, sealed};

#[test]
fn every_combination_of_parts_proves_its_answer() {
    for seed in 0..60 {
        let problem = if seed % 5 == 0 { wide(seed, 14) } else { Case::new(seed, 10).0.problem() };
        for combination in 0..COMBINATIONS {
            let solution = solve_with(combination, Settings::new(), &problem);
            assert_ne!(solution.status(), Status::Feasible);
            assert_proved(&problem, &solution, &format!("seed {seed}, parts {combination}"));
        }
    }
}

#[test]
fn a_stop_at_any_node_proves_its_bound() {
    let mut gaps = 0;
    for seed in 0..COMBINATIONS * 2 {
        let problem = wide(seed / 2, 20);
        for nodes in [0, 1, 2, 3, 5, 8, 13, 30, 70] {
            let solution = solve_with(seed * 7, Settings::new().node_limit(nodes), &problem);
            assert_proved(&problem, &solution, &format!("seed {seed}, {nodes} nodes"));
            gaps += usize::from(solution.status() == Status::Feasible);
        }
    }
    assert!(gaps > 300, "only {gaps} searches were stopped");
}

#[test]
fn threads_and_gap_limits_prove_their_answers() {
    for seed in 0..6 {
        let problem = wide(seed, 60);
        let threads = Settings::new().threads(3);
        for settings in [threads.clone(), threads.clone().node_limit(5000), threads.gap_limit(0.1)]
        {
            let solution = BranchAndBound::new().with_settings(settings).solve(&problem).unwrap();
            assert_proved(&problem, &solution, &format!("seed {seed}"));
        }
    }
}

#[test]
fn recording_can_be_switched_off_or_run_out_of_memory() {
    let problem = wide(0, 30);
    let with = |settings| BranchAndBound::paper().with_settings(settings).solve(&problem).unwrap();
    let (off, dropped) =
        (with(Settings::new().certificate(false)), with(Settings::new().proof_budget(16)));
    assert!(off.certificate().is_none() && !off.proof_dropped());
    assert!(dropped.certificate().is_none() && dropped.proof_dropped());
    for solution in [off, dropped] {
        assert_eq!(solution.status(), Status::Optimal);
        assert_eq!(solution.objective(), solve(&problem).unwrap().objective());
    }
}

/// Drops a subtree, changes a multiplier, or closes a node for a made-up reason.
fn tamper(lines: &mut Vec<String>, periods: usize, rng: &mut Rng) {
    const HEADER: usize = 6;
    if lines.len() == HEADER {
        lines.push("bound".into());
    }
    let place = rng.random_range(HEADER..lines.len());
    let row = rng.random_range(0..periods);
    let price = format!("y {row}:{}p{}", rng.random_range(1..64), rng.random_range(-8..4));
    let (mut end, mut pending) = (place, 1);
    while pending > 0 && end < lines.len() {
        pending += i32::from(lines[end].starts_with("branch"));
        pending -= i32::from(!lines[end].starts_with("branch") && !lines[end].starts_with('y'));
        end += 1;
    }
    match rng.random_range(0..4) {
        0 => drop(lines.drain(place..end)),
        1 if lines[place].starts_with('y') => lines[place] = price,
        1 | 2 => lines.insert(place, price),
        _ => {
            let leaf = pick(rng, &["bound", "open", "enumerated", "reach 0", "exact 0"]);
            lines.splice(place..end, [leaf.replace('0', &row.to_string())]);
        }
    }
}

#[test]
fn tampering_never_proves_a_false_claim() {
    let (mut accepted, mut rejected) = (0, 0);
    for seed in 0..600 {
        let (case, mut rng) = Case::new(seed, 8);
        let (problem, all) = (case.problem(), feasible(&case.problem()));
        let Some((optimum, best)) = all.first() else { continue };
        let second = all.iter().find(|other| other.0 > *optimum).unwrap_or(&all[0]);
        let text = body(solve_with(seed / 3, Settings::new(), &problem).certificate().unwrap());
        let any: Vec<_> = (0..problem.site_names().len()).filter(|_| rng.random()).collect();
        let claims = [
            (best, optimum, optimum),
            (&second.1, &second.0, &second.0),
            (&any, optimum, optimum),
            (&any, &problem.cost(&any).unwrap(), &problem.cost(&any).unwrap()),
        ];
        for (round, (selection, cost, bound)) in claims.iter().cycle().take(24).enumerate() {
            let mut lines: Vec<_> = text.lines().map(str::to_owned).collect();
            lines[3] = selection.iter().fold("selection".into(), |line, k| format!("{line} {k}"));
            (lines[4], lines[5]) = (format!("cost {cost}"), format!("lower-bound {bound}"));
            (0..round / 4).for_each(|_| tamper(&mut lines, problem.period_names().len(), &mut rng));
            match sealed(&lines.join("\n")).unwrap().verify(&problem) {
                Ok(verified) => {
                    assert!(is_true(&verified, &all), "seed {seed}: {lines:?}");
                    accepted += 1;
                }
                Err(_) => rejected += 1,
            }
        }
    }
    assert!(accepted > 1000 && rejected > 3000, "{accepted} accepted, {rejected} rejected");
}

#[test]
fn a_changed_problem_never_inherits_a_false_claim() {
    let (mut accepted, mut rejected) = (0, 0);
    for seed in 0..450 {
        let (case, mut rng) = Case::new(seed, 7);
        let solution = solve_with(seed / 3, Settings::new(), &case.problem());
        for _ in 0..8 {
            let other = case.changed(&mut rng).problem();
            match solution.certificate().unwrap().verify(&other) {
                Ok(verified) => {
                    assert!(is_true(&verified, &feasible(&other)), "seed {seed}");
                    accepted += 1;
                }
                Err(_) => rejected += 1,
            }
        }
    }
    assert!(accepted > 500 && rejected > 500, "{accepted} accepted, {rejected} rejected");
}
