//! Small seeded problems of every kind.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{
    CoveringProgram, Decimal, Demand, Error, Group, Linear, Monotone, NamedCondition, OutageTable,
    Period, Position, Problem, Record, Relation, Rule, Satellite,
};

/// A table, a record or a covering program in turn, on 8 to 13 sites. Every other one has rules.
pub(super) fn seeded(seed: u64) -> Result<Problem, Error> {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let (sites, periods) = (rng.random_range(8..=13), rng.random_range(2..=6));
    let names: Vec<_> = (1..=sites).map(|site| format!("S{site}")).collect();
    let (least, most) = [(1, 1), (50, 150), (0, 9)][rng.random_range(0..3)];
    let costs: Vec<u32> = (0..sites).map(|_| rng.random_range(least..=most)).collect();
    let problem = match seed % 3 {
        0 => table(&names, periods, rng)?.with_costs(costs)?.problem(0.97)?,
        1 => record(&names, periods, rng)?.with_costs(costs)?.problem(0.9)?,
        _ => program(&names, periods, rng)?.with_costs(costs)?.into(),
    };
    if seed.is_multiple_of(2) { Ok(problem) } else { with_rules(problem, rng) }
}

fn table(names: &[String], periods: usize, rng: &mut ChaCha8Rng) -> Result<OutageTable, Error> {
    let mut outage = || f64::from(rng.random_range(1..=18u8)) / 20.0;
    let mut row = || (0..periods).map(|_| outage()).collect::<Vec<_>>();
    OutageTable::from_rows(names.iter().map(|name| (name, row())))
}

fn record(names: &[String], periods: usize, rng: &mut ChaCha8Rng) -> Result<Record, Error> {
    let mut record = Record::builder(names, (1..=periods).map(|period| format!("p{period}")))?;
    for sample in 0..50 * periods {
        let cover = rng.random_range(0.3..0.7);
        let blocked = names.iter().map(|_| rng.random_bool(cover));
        record.push_at(3600 * sample as i64, sample % periods, blocked)?;
    }
    record.build()
}

fn program(names: &[String], rows: usize, rng: &mut ChaCha8Rng) -> Result<CoveringProgram, Error> {
    (1..=rows).try_fold(CoveringProgram::new(names)?, |program, row| {
        let gains: Vec<u32> = names.iter().map(|_| rng.random_range(0..10)).collect();
        let demand = gains.iter().sum::<u32>() * 2 / 5;
        program.with_row(format!("r{row}"), gains.into_iter().enumerate(), demand)
    })
}

/// Each kind of rule, and a required and an excluded site, by chance.
fn with_rules(problem: Problem, rng: &mut ChaCha8Rng) -> Result<Problem, Error> {
    let sites = problem.site_names().len();
    let mut place = || Position::new(rng.random_range(30.0..60.0), rng.random_range(-10.0..40.0));
    let problem = problem.with_positions((0..sites).map(|_| place()))?;
    let mut group = |name| Group::new(name, (0..sites).filter(|_| rng.random_bool(0.4)));
    let mut rules = vec![
        Rule::AtMost(2, group("the first group")),
        Rule::AtLeast(2, group("the second group")),
        Rule::MaxSites(sites / 2),
        Rule::MinDistance(700.0),
    ];
    let mut values = |range: std::ops::Range<i32>| -> Vec<_> {
        (0..sites).map(|_| rng.random_range(range.clone())).collect()
    };
    let sum = |name, values: Vec<i32>, relation, bound| {
        Linear::new(name, values.into_iter().enumerate(), relation, bound).map(Rule::Linear)
    };
    let weights = values(0..10);
    let is_heavy = move |sites: &[usize]| sites.iter().map(|&k| weights[k]).sum::<i32>() >= 15;
    let demand = Demand::new(3, values(1..5))?;
    rules.extend([
        Rule::Survive(1),
        sum("balance", values(-5..6), Relation::AtMost, 1)?,
        sum("volume", values(0..10), Relation::AtLeast, 18)?,
        Rule::Needs("S3".to_owned(), "S4".to_owned()),
        Rule::Condition(NamedCondition::new("weight", Monotone(is_heavy))),
    ]);
    if problem.program().is_none() {
        let [west, east] = [-30.0, 60.0].map(Satellite::new);
        let link = if rng.random() { Rule::MinClear(2) } else { Rule::Demand(demand) };
        rules.push(Rule::Availability(Period::All, Decimal::from_short(0.98)));
        rules.extend([link, Rule::Satellite(west?), Rule::Satellite(east?)]);
    }
    if problem.record().is_some() {
        rules.push(Rule::max_outage("1h")?);
    }
    rules.retain(|_| rng.random_bool(0.22));
    let (required, excluded) = (rng.random_bool(0.3), rng.random_bool(0.3));
    problem
        .with_rules(rules)?
        .require_all(required.then_some(0))?
        .exclude_all(excluded.then_some(1))
}
