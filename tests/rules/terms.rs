//! Several targets, lost sites, capacities and the longest outage, in any mix.

use std::collections::BTreeSet;
use std::time::Duration;

use rand::{RngExt, SeedableRng};
use site_diversity::{
    BranchAndBound, CoveringProgram, Demand, OutageTable, Period, Problem, Record, Rule, Settings,
    Status, io, solve,
};

use super::case::{Rng, is_true};
use super::contract::Contract;
use super::{assert_proved, text};
use crate::certificate::parts::{COMBINATIONS, solve_with};

/// The kinds of cut in a certificate's text.
fn kinds(text: &str) -> impl Iterator<Item = String> {
    text.lines().filter_map(|line| Some(line.strip_prefix("cut ")?.split(' ').nth(1)?.to_owned()))
}

#[test]
fn random_contracts_agree_with_enumeration() {
    let (mut optimal, mut seen) = (0, BTreeSet::new());
    for seed in 0..1200 {
        let (case, _) = Contract::new(seed, 3..=8);
        let (problem, feasible) = (case.problem(), case.feasible());
        let start = feasible.last().map(|dearest| Settings::new().start(dearest.1.clone()));
        for (parts, settings) in
            [(0, None), (seed / 2 % COMBINATIONS, None), (seed * 7 % COMBINATIONS, start)]
        {
            let solution = solve_with(parts, settings.unwrap_or_default(), &problem);
            let label = format!("seed {seed}, parts {parts}");
            let cost = solution.objective().map(|cost| cost.to_f64() as u32);
            assert_eq!(cost, feasible.first().map(|best| best.0), "{label}");
            assert!(
                cost.is_none_or(|cost| feasible.contains(&(cost, solution.selected().to_vec()))),
                "{label}"
            );
            assert!(
                cost.is_none() || solution.periods().iter().all(|period| period.is_met()),
                "{label}"
            );
            assert_proved(&problem, &solution, &label);
            seen.extend(kinds(&text(solution.certificate().unwrap())));
        }
        optimal += usize::from(!feasible.is_empty());
    }
    assert!(optimal > 300, "only {optimal} optima");
    assert_eq!(
        Vec::from_iter(seen),
        ["count", "logarithms", "outs", "outside", "rule", "samples", "window"]
    );
}

#[test]
fn the_exact_test_agrees_with_the_tests_own() {
    for seed in 0..400 {
        let (case, _) = Contract::new(seed, 3..=6);
        let (problem, feasible) = (case.problem(), case.feasible());
        for bits in 0..1 << problem.site_names().len() {
            let selection: Vec<_> = (0..6).filter(|site| bits >> site & 1 == 1).collect();
            let expected = feasible.iter().any(|entry| entry.1 == selection);
            assert_eq!(problem.is_feasible(&selection), Ok(expected), "seed {seed}: {selection:?}");
        }
    }
}

#[test]
fn larger_contracts_give_one_answer_with_any_parts_and_threads() {
    let mut compared = 0;
    for seed in 0..120 {
        let problem = Contract::new(seed, 16..=36).0.problem();
        let first = BranchAndBound::new()
            .with_settings(Settings::new().node_limit(3000))
            .solve(&problem)
            .unwrap();
        assert_proved(&problem, &first, &format!("seed {seed}"));
        for (parts, threads) in [(seed / 2 % 54, 1), (6, 2)] {
            let other =
                solve_with(parts, Settings::new().threads(threads).node_limit(400), &problem);
            assert_proved(&problem, &other, &format!("seed {seed}, parts {parts}"));
            if first.stop_reason().is_none() && other.stop_reason().is_none() {
                assert_eq!(other.objective(), first.objective(), "seed {seed}, parts {parts}");
                compared += usize::from(first.status() == Status::Optimal);
            }
        }
    }
    assert!(compared > 80, "only {compared} solves were compared");
}

/// A proof for a stricter contract, with its claim raised or a number of a cut changed, must not
/// make the checker believe anything false.
#[test]
fn forged_cuts_prove_nothing_false() {
    let (mut rejected, mut accepted) = (0, 0);
    for seed in 0..700 {
        let (loose, mut rng) = Contract::new(seed, 5..=8);
        let mut tight = loose.clone();
        tight.add_term(&mut rng);
        let honest = text(solve(&tight.problem()).unwrap().certificate().unwrap());
        let (problem, feasible) = (loose.problem(), loose.feasible());
        for changes in 0..12 {
            let mut lines: Vec<Vec<_>> =
                honest.lines().map(|line| line.split(' ').map(str::to_owned).collect()).collect();
            let cuts: Vec<_> = (0..lines.len()).filter(|&at| lines[at][0] == "cut").collect();
            for _ in (0..changes % 4).filter(|_| !cuts.is_empty()) {
                let line = &mut lines[cuts[rng.random_range(0..cuts.len())]];
                let place = rng.random_range(3.min(line.len() - 1)..line.len());
                match line[place].parse::<u64>() {
                    Ok(_) if rng.random_bool(0.3) => drop(line.remove(place)),
                    Ok(number) => line[place] = rng.random_range(0..=2 * number + 3).to_string(),
                    Err(_) => line.truncate(place),
                }
            }
            lines.last_mut().unwrap()[1] = "unchecked".to_owned();
            let forged: Vec<_> = lines.iter().map(|line| line.join(" ")).collect();
            match io::read_certificate(forged.join("\n").as_bytes()).map(|it| it.verify(&problem)) {
                Ok(Ok(verified)) => {
                    assert!(is_true(&verified, &feasible), "seed {seed}");
                    accepted += 1;
                }
                _ => rejected += 1,
            }
        }
    }
    assert!(rejected > 1000 && accepted > 1000, "{rejected} rejected, {accepted} accepted");
}

#[test]
fn a_covering_program_survives_losses() {
    for seed in 0..200 {
        let rng = &mut Rng::seed_from_u64(seed);
        let rows: Vec<Vec<u32>> =
            (0..3).map(|_| (0..8).map(|_| rng.random_range(0..9)).collect()).collect();
        let (costs, losses): (Vec<u32>, _) =
            ((0..8).map(|_| rng.random_range(1..9)).collect(), rng.random_range(1..3));
        let mut program = CoveringProgram::new((0..8).map(|site| site.to_string()))
            .unwrap()
            .with_costs(&costs)
            .unwrap();
        for (name, row) in rows.iter().enumerate() {
            program =
                program.with_row(name.to_string(), row.iter().copied().enumerate(), 9).unwrap();
        }
        let chosen = |bits: u32, values: &[u32]| {
            (0..8).filter(|site| bits >> site & 1 == 1).map(|site| values[site]).collect::<Vec<_>>()
        };
        let survives = |&bits: &u32| {
            rows.iter().all(|row| {
                let mut gains = chosen(bits, row);
                gains.sort_unstable();
                gains.iter().rev().skip(losses).sum::<u32>() >= 9
            })
        };
        let optimum =
            (0..256).filter(survives).map(|bits| chosen(bits, &costs).iter().sum::<u32>()).min();
        let problem = Problem::from(program).with_rule(Rule::Survive(losses)).unwrap();
        let solution = solve(&problem).unwrap();
        assert_eq!(solution.objective().map(|cost| cost.to_f64() as u32), optimum, "seed {seed}");
        assert_proved(&problem, &solution, &format!("seed {seed}"));
    }
}

#[test]
fn a_term_that_makes_no_sense_names_its_cause() {
    let table = OutageTable::from_rows((0..16).map(|site| (format!("s{site}"), [0.1, 0.2])))
        .unwrap()
        .problem(0.9)
        .unwrap();
    let record = |times: bool| {
        let mut builder = Record::builder(["a"], ["all"]).unwrap();
        for hour in 0..5 {
            if times { builder.push_at(3600 * hour, 0, [false]) } else { builder.push(0, [false]) }
                .unwrap();
        }
        builder.build().unwrap().problem(0.9).unwrap()
    };
    let demand = |capacities: fn(i32) -> i32| {
        Rule::Demand(Demand::new(60_000, (0..16).map(capacities)).unwrap())
    };
    let target = |kind| Rule::Availability(kind, "0.9".parse().unwrap());
    let outage = |seconds| Rule::MaxOutage(Duration::from_secs(seconds));
    for (problem, rules, cause) in [
        (&table, vec![target(Period::All), target(Period::All)], "the kind `all` is given twice"),
        (&table, vec![target(Period::Season)], "needs a table whose periods are the twelve months"),
        (&table, vec![target(Period::EachMonth)], "a table has no years"),
        (&table, vec![demand(|site| 3 - site)], "site \"s4\": its capacity, -1, is negative"),
        (&table, vec![demand(|site| 1 << site)], "more than 20000 distinct sums"),
        (&table, vec![Rule::MinClear(2), demand(|_| 1)], "does not go with"),
        (&table, vec![demand(|_| 1), Rule::MinClear(2)], "does not go with"),
        (&table, vec![outage(3600)], "needs a record whose samples have times"),
        (&record(false), vec![outage(3600)], "needs a record whose samples have times"),
        (&record(false), vec![target(Period::Year)], "needs a record whose samples have times"),
        (&record(true), vec![outage(1800)], "30 min is shorter than the record's step of 1 h"),
    ] {
        let message = problem.clone().with_rules(rules).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}
