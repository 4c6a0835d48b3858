//! Every selection of a small problem, with its cost and outages in exact arithmetic.

use std::cmp::Ordering;

use num_bigint::BigUint;
use proptest::prelude::*;
use site_diversity::{Decimal, Problem, generate};

use super::rules;
use crate::certificate::random::Case;

/// A numerator and a denominator.
#[derive(Debug, Clone)]
pub(crate) struct Ratio(BigUint, BigUint);

impl Ratio {
    pub(crate) fn new(numerator: usize, denominator: usize) -> Self {
        Self(numerator.into(), denominator.into())
    }

    pub(crate) fn of(value: &Decimal) -> Self {
        let text = value.to_string();
        let (body, exponent) = text.split_once('e').unwrap_or((&text, "0"));
        let (whole, fraction) = body.split_once('.').unwrap_or((body, ""));
        let power = exponent.parse::<i32>().unwrap() - fraction.len() as i32;
        let ten_to = |power: i32| BigUint::from(10u32).pow(power.max(0) as u32);
        Self([whole, fraction].concat().parse::<BigUint>().unwrap() * ten_to(power), ten_to(-power))
    }

    pub(crate) fn to_f64(&self) -> f64 {
        format!("{}e-350", &self.0 * BigUint::from(10u32).pow(350) / &self.1).parse().unwrap()
    }

    pub(crate) fn complement(&self) -> Self {
        Self(&self.1 - &self.0, self.1.clone())
    }
}

impl Ord for Ratio {
    fn cmp(&self, other: &Self) -> Ordering {
        (&self.0 * &other.1).cmp(&(&other.0 * &self.1))
    }
}

impl PartialOrd for Ratio {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Ratio {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Ratio {}

#[derive(Debug)]
pub(crate) struct Selection {
    pub(crate) sites: Vec<usize>,
    pub(crate) cost: Decimal,
    /// By satellite and period; empty for a covering program.
    pub(crate) outages: Vec<Ratio>,
    /// Whether it meets every period, whatever is required, excluded or ruled.
    pub(crate) meets: bool,
    /// How many rules on counts and distances it breaks.
    pub(crate) broken: usize,
}

impl Selection {
    pub(crate) fn worst(&self) -> &Ratio {
        self.outages.iter().max().unwrap()
    }

    /// Whether it keeps the rules, with these sites required and excluded.
    pub(crate) fn obeys(&self, required: &[usize], excluded: &[usize]) -> bool {
        let has = |site| self.sites.contains(site);
        self.broken == 0 && required.iter().all(has) && !excluded.iter().any(has)
    }
}

#[derive(Debug)]
pub(crate) struct Oracle {
    pub(crate) problem: Problem,
    /// The outage that each period allows; empty for a covering program.
    pub(crate) allowed: Vec<Ratio>,
    /// By the bit mask of their sites.
    pub(crate) all: Vec<Selection>,
}

/// Seeds for [`Oracle::new`].
pub(crate) fn any_model() -> impl Strategy<Value = u64> {
    0..1u64 << 40
}

/// Seeds of tables and records, which [`Case`] tells by their remainder.
pub(crate) fn with_outages() -> impl Strategy<Value = u64> {
    any_model().prop_map(|seed| if seed % 3 == 1 { seed - 1 } else { seed })
}

impl Oracle {
    /// Mostly problems full of ties and extremes. Those have short frontiers, so half of the tables
    /// come from the paper's distribution. Two in three have rules.
    pub(crate) fn new(seed: u64) -> Self {
        let (case, mut rng) = Case::new(seed, 8);
        let problem = if seed % 6 == 3 { smooth_table(seed) } else { case.problem() };
        Self::of_problem(&case, rules::add_some(problem, &mut rng))
    }

    /// The same data under other rules, or with other sites required and excluded.
    pub(crate) fn changed(seed: u64, problem: Problem) -> Self {
        Self::of_problem(&Case::new(seed, 8).0, problem)
    }

    fn of_problem(case: &Case, problem: Problem) -> Self {
        let (count, periods) = (problem.site_names().len(), problem.period_names().len());
        let (views, needed) = (rules::views(&problem), problem.min_clear());
        let targets = (0..periods * views.len()).filter_map(|row| problem.target(row % periods));
        let allowed: Vec<_> = targets.map(|target| Ratio::of(&target).complement()).collect();

        let outage = |sites: &[usize], period: usize| match problem.table() {
            Some(table) => {
                let outage = |&site: &usize| Ratio::of(&table.outage(site, period).unwrap());
                fewer_clear(&sites.iter().map(outage).collect::<Vec<_>>(), needed)
            }
            None => {
                let samples = (period..case.cells[0].len()).step_by(periods);
                let is_out = |&sample: &usize| {
                    sites.iter().filter(|&&k| case.cells[k][sample] == "0").count() < needed
                };
                Ratio::new(samples.clone().filter(is_out).count(), samples.count())
            }
        };
        let selection = |mask: usize| {
            let sites: Vec<_> = (0..count).filter(|site| mask >> site & 1 == 1).collect();
            let of_row = |row: usize| {
                let serving = sites.iter().copied().filter(|&site| views[row / periods][site]);
                outage(&serving.collect::<Vec<_>>(), row % periods)
            };
            let outages: Vec<_> = (0..allowed.len()).map(of_row).collect();
            let broken =
                problem.rules().iter().filter(|rule| rules::breaks(&problem, rule, &sites)).count();
            let meets = match problem.program() {
                Some(program) => Problem::from(program.clone()).is_feasible(&sites).unwrap(),
                None => outages.iter().zip(&allowed).all(|(outage, allowed)| outage <= allowed),
            };
            Selection { cost: problem.cost(&sites).unwrap(), sites, outages, meets, broken }
        };
        Self { all: (0..1 << count).map(selection).collect(), problem, allowed }
    }

    pub(crate) fn of(&self, sites: &[usize]) -> &Selection {
        let selection = &self.all[sites.iter().map(|site| 1 << site).sum::<usize>()];
        assert_eq!(selection.sites, sites, "sorted, and each site once");
        selection
    }

    /// The selections that keep the rules, with every required site and no excluded one.
    pub(crate) fn permitted(&self) -> impl Iterator<Item = &Selection> {
        self.all.iter().filter(|one| one.obeys(self.problem.required(), self.problem.excluded()))
    }

    pub(crate) fn optimal(&self) -> Vec<&Selection> {
        let feasible = || self.permitted().filter(|selection| selection.meets);
        let optimum = feasible().map(|selection| &selection.cost).min();
        feasible().filter(|selection| Some(&selection.cost) == optimum).collect()
    }

    /// The highest ratio of outage to allowance, over the periods that allow any.
    pub(crate) fn load(&self, selection: &Selection) -> Ratio {
        let pairs = selection.outages.iter().zip(&self.allowed);
        let loads = (pairs.filter(|(_, allowed)| allowed.0 != BigUint::ZERO))
            .map(|(outage, allowed)| Ratio(&outage.0 * &allowed.1, &outage.1 * &allowed.0));
        loads.max().unwrap_or(Ratio::new(0, 1))
    }
}

/// The chance that fewer than `needed` of these independent sites are clear.
fn fewer_clear(outages: &[Ratio], needed: usize) -> Ratio {
    let (mut exactly, mut whole) = (vec![BigUint::ZERO; needed], BigUint::from(1u32));
    exactly[0] = whole.clone();
    for Ratio(blocked, all) in outages {
        for clear in (0..needed).rev() {
            let one_more =
                if clear > 0 { &exactly[clear - 1] * (all - blocked) } else { BigUint::ZERO };
            exactly[clear] = &exactly[clear] * blocked + one_more;
        }
        whole *= all;
    }
    Ratio(exactly.into_iter().sum(), whole)
}

fn smooth_table(seed: u64) -> Problem {
    let mut table = generate::table(9, 4, 0.95, seed).unwrap();
    if seed % 4 == 1 {
        table = table.with_costs(generate::costs(9, seed).map(|cost| cost / 30)).unwrap();
    }
    table.problem_per_period([0.9, 0.95, 0.8, 0.9]).unwrap()
}
