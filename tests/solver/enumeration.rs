//! Every combination of parts agrees with enumeration in whole numbers, which shares nothing with
//! the library's arithmetic.

use proptest::collection::vec;
use proptest::prelude::*;
use site_diversity::{CoveringProgram, OutageTable, Problem, Record, Settings, Status};

use super::seeded;
use crate::certificate::parts::{COMBINATIONS, solve_with};

#[derive(Debug, Clone)]
struct Site {
    cells: Vec<u32>,
    cents: u32,
    /// Required, excluded or neither.
    fixed: Option<bool>,
}

/// Up to ten sites with `width` cells each. Some are copies of others, and half the draws have
/// equal costs.
fn sites(cell: impl Strategy<Value = u32>, width: usize) -> impl Strategy<Value = Vec<Site>> {
    let cents = prop_oneof![Just(0), Just(100), 1..1000u32];
    let site = (vec(cell, width), cents, prop::option::weighted(0.1, any::<bool>()), 0..40usize);
    (vec(site, 1..=10), any::<bool>()).prop_map(|(drawn, priced)| {
        let site = |(cells, cents, fixed, copy): &(Vec<u32>, u32, Option<bool>, usize)| Site {
            cells: drawn.get(*copy).map_or(cells, |other| &other.0).clone(),
            cents: if priced { *cents } else { 100 },
            fixed: *fixed,
        };
        drawn.iter().map(site).collect()
    })
}

fn hundredths(count: u32) -> String {
    format!("{count}e-2")
}

fn names(sites: &[Site]) -> Vec<String> {
    (0..sites.len()).map(|site| format!("s{site}")).collect()
}

fn costs(sites: &[Site]) -> impl Iterator<Item = String> {
    sites.iter().map(|site| hundredths(site.cents))
}

fn check(
    mut problem: Problem,
    sites: &[Site],
    meets: impl Fn(&[&Site]) -> bool,
) -> Result<(), TestCaseError> {
    for (name, site) in names(sites).iter().zip(sites) {
        problem = match site.fixed {
            Some(true) => problem.require(name)?,
            Some(false) => problem.exclude(name)?,
            None => problem,
        };
    }
    let cost = |bits: u32| {
        let has = |index: usize| bits >> index & 1 == 1;
        let obeys = (0..sites.len()).all(|index| sites[index].fixed != Some(!has(index)));
        let chosen: Vec<_> =
            (0..sites.len()).filter(|&index| has(index)).map(|at| &sites[at]).collect();
        (obeys && meets(&chosen)).then(|| chosen.iter().map(|site| site.cents).sum::<u32>())
    };
    let optimum = (0..1 << sites.len()).filter_map(cost).min();
    for combination in 0..COMBINATIONS {
        let solution = solve_with(combination, Settings::new(), &problem);
        let Some(optimum) = optimum else {
            prop_assert_eq!(solution.status(), Status::Infeasible);
            prop_assert!(solution.periods().iter().any(|period| !period.is_met()));
            continue;
        };
        prop_assert_eq!(solution.status(), Status::Optimal);
        prop_assert_eq!(
            cost(solution.selected().iter().map(|site| 1 << site).sum()),
            Some(optimum)
        );
        prop_assert_eq!(solution.objective(), Some(&hundredths(optimum).parse()?));
        prop_assert_eq!(solution.lower_bound(), solution.objective());
    }
    Ok(())
}

/// Outages in hundredths. Products of the round ones tie with the allowances.
fn outage() -> impl Strategy<Value = u32> {
    prop_oneof![4 => prop::sample::select(&[10, 10, 20, 25, 40, 50, 100][..]), 4 => 1..100u32, 1 => Just(0)]
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn tables(
        sites in sites(outage(), 4),
        allowed in vec(prop::sample::select(&[0u32, 10, 10, 40, 100, 100, 250, 1000, 10_000][..]), 4),
    ) {
        let rows = names(&sites).into_iter().zip(&sites);
        let rows = rows.map(|(name, site)| (name, site.cells.iter().copied().map(hundredths)));
        let targets = allowed.iter().map(|allowed| format!("{}e-4", 10_000 - allowed));
        let problem = OutageTable::from_rows(rows)?.with_costs(costs(&sites))?.problem_per_period(targets)?;
        check(problem, &sites, |chosen| (0..4).all(|period| {
            let product: u128 = chosen.iter().map(|site| u128::from(site.cells[period])).product();
            product * 10_000 <= u128::from(allowed[period]) * 100u128.pow(chosen.len() as u32)
        }))?;
    }

    #[test]
    fn covering_programs(
        sites in sites(prop_oneof![Just(0), Just(10), Just(20), 0..100u32], 5),
        demands in vec(prop_oneof![Just(30), 0..120u32], 5),
    ) {
        let mut program = CoveringProgram::new(names(&sites))?.with_costs(costs(&sites))?;
        for (row, &demand) in demands.iter().enumerate() {
            let gains = sites.iter().map(|site| hundredths(site.cells[row])).enumerate();
            program = program.with_row(row.to_string(), gains, hundredths(demand))?;
        }
        check(program.into(), &sites, |chosen| {
            (0..5).all(|row| chosen.iter().map(|site| site.cells[row]).sum::<u32>() >= demands[row])
        })?;
    }

    #[test]
    fn records(sites in sites(0..2u32, 200), allowed in 0..30u32) {
        // Two periods of 100 samples, so `allowed` is both a count and a percentage.
        let mut record = Record::builder(names(&sites), ["even", "odd"])?;
        for sample in 0..200 {
            record.push(sample % 2, sites.iter().map(|site| site.cells[sample] == 1))?;
        }
        let problem = record.build()?.with_costs(costs(&sites))?.problem(hundredths(100 - allowed))?;
        check(problem, &sites, |chosen| (0..2).all(|period| {
            let blocked = |sample: &usize| chosen.iter().all(|site| site.cells[*sample] == 1);
            (period..200).step_by(2).filter(blocked).count() <= allowed as usize
        }))?;
    }
}
