//! Seeded problems with random rules, and their answers by arithmetic of the tests' own.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use site_diversity::certificate::Verified;
use site_diversity::{
    Condition, Group, Linear, NamedCondition, OutageTable, Position, Problem, Record, Relation,
    Rule, Satellite, Signed, Verdict,
};

pub(crate) type Rng = ChaCha8Rng;

pub(crate) fn pick<T: Copy>(rng: &mut Rng, values: &[T]) -> T {
    *values.choose(rng).unwrap()
}

#[derive(Debug, Clone)]
pub(crate) struct Case {
    is_record: bool,
    periods: usize,
    /// By site: outages in twentieths, or for each sample 1 if it is blocked.
    cells: Vec<Vec<u32>>,
    /// The outage allowed, in thousandths.
    allowed: u32,
    costs: Vec<u32>,
    positions: Vec<Position>,
    /// By site: required, excluded or neither.
    fixed: Vec<Option<bool>>,
    pub(crate) rules: Vec<Rule>,
    /// What stands behind the conditions among the rules, by their names as numbers.
    tests: Vec<OwnTest>,
}

/// A condition on the sum of the chosen sites' weights.
#[derive(Debug, Clone)]
struct OwnTest {
    weights: Vec<i64>,
    least: i64,
    manner: Manner,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Manner {
    /// The sum must also be no multiple of 3.
    Erratic,
    Monotone,
    WithRow,
}

impl OwnTest {
    fn passes(&self, sites: &[usize]) -> bool {
        let sum: i64 = sites.iter().map(|&site| self.weights[site]).sum();
        sum >= self.least && (self.manner != Manner::Erratic || sum % 3 != 0)
    }
}

impl Condition for OwnTest {
    fn check(&self, sites: &[usize]) -> Result<Verdict, Box<dyn std::error::Error + Send + Sync>> {
        if self.manner != Manner::WithRow || self.passes(sites) {
            return Ok(self.passes(sites).into());
        }
        let terms = self.weights.iter().copied().enumerate();
        Ok(Verdict::Breaks(Linear::new("weight", terms, Relation::AtLeast, self.least)?))
    }

    fn is_monotone(&self) -> bool {
        self.manner == Manner::Monotone
    }
}

/// A number of the linear rules below, in units of 10^-20.
fn exact(number: &Signed) -> i128 {
    let text = number.magnitude().to_string();
    let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
    let size: i128 = format!("{whole}{fraction:0<20}").parse().unwrap();
    if number.is_negative() { -size } else { size }
}

impl Case {
    /// With rules of any kind but a user's conditions, which no file can hold.
    pub(crate) fn with_sums(seed: u64, sites: std::ops::RangeInclusive<usize>) -> (Self, Rng) {
        let (mut case, mut rng) = Self::new(seed, sites);
        case.rules.truncate(rng.random_range(0..3));
        (0..rng.random_range(1..=3)).for_each(|_| case.add_sum(&mut rng));
        (case, rng)
    }

    pub(crate) fn add_sum(&mut self, rng: &mut Rng) {
        let sites = self.costs.len();
        let (one, other) = (rng.random_range(0..sites), rng.random_range(1..sites));
        if rng.random_bool(0.3) {
            let [one, other] = [one, (one + other) % sites].map(|site| format!("s{site}"));
            return self.rules.push(Rule::Needs(one, other));
        }
        // The last list has ties that floating point cannot see.
        let lists: [&[&str]; 5] = [
            &["0", "1", "1", "2.5", "0.1", "0.2", "3"],
            &["-2", "-0.1", "0", "0.1", "0.2", "1", "1.5"],
            &["-1", "0", "1"],
            &["-1", "-0.5", "0", "-3"],
            &["1", "1.00000000000000000001", "0.99999999999999999999", "0", "-1"],
        ];
        let values = pick(rng, &lists);
        let mut terms: Vec<_> = (0..sites).map(|site| (site, pick(rng, values))).collect();
        // Twins often stay twins, so that dominance has work.
        for site in (0..sites).filter(|_| rng.random_bool(0.8)) {
            let twin = (0..site).find(|&twin| self.cells[twin] == self.cells[site]);
            terms[site].1 = terms[twin.unwrap_or(site)].1;
        }
        let relations = [
            Relation::AtMost,
            Relation::AtLeast,
            Relation::AtMost,
            Relation::AtLeast,
            Relation::Equal,
        ];
        let (relation, bound) =
            (pick(rng, &relations), pick(rng, &["-1", "0", "0.3", "1", "2", "3", "4.55"]));
        self.rules.push(Rule::Linear(Linear::new("sum", terms, relation, bound).unwrap()));
    }

    pub(crate) fn add_condition(&mut self, rng: &mut Rng) {
        let manner = pick(rng, &[Manner::Erratic, Manner::Monotone, Manner::WithRow]);
        let lowest = if manner == Manner::Monotone { 0 } else { -3 };
        let weights = self.costs.iter().map(|_| rng.random_range(lowest..7)).collect();
        let test = OwnTest { weights, least: rng.random_range(0..14), manner };
        let named = NamedCondition::new(self.tests.len().to_string(), test.clone());
        self.rules.push(Rule::Condition(named));
        self.tests.push(test);
    }

    pub(crate) fn new(seed: u64, sites: std::ops::RangeInclusive<usize>) -> (Self, Rng) {
        let mut rng = Rng::seed_from_u64(seed);
        let (count, is_record) = (rng.random_range(sites), seed % 2 == 1);
        let periods = rng.random_range(1..=if count > 15 { 8 } else { 3 });
        let width = periods * if is_record { pick(&mut rng, &[10, 64, 150]) } else { 1 };
        let prices: [&[u32]; 4] =
            [&[1], &[0, 1, 2, 3], &[50, 70, 75, 90, 110, 150], &[100, 101, 103]];
        let (prices, cloud) = (pick(&mut rng, &prices), pick(&mut rng, &[0.1, 0.3, 0.4]));
        let outages: &[u32] =
            if count > 15 { &[2, 3, 4, 5, 7, 9, 11, 14] } else { &[0, 1, 2, 2, 2, 4, 5, 10, 20] };
        let allowed = if count > 15 {
            pick(&mut rng, &[1, 10])
        } else {
            pick(&mut rng, &[0, 1, 10, 50, 100, 200])
        };
        let (cells, costs, positions, fixed, rules, tests) = Default::default();
        let mut case =
            Self { is_record, periods, cells, allowed, costs, positions, fixed, rules, tests };
        for site in 0..count {
            let mut cell =
                || if is_record { rng.random_bool(cloud).into() } else { pick(&mut rng, outages) };
            case.cells.push((0..width).map(|_| cell()).collect());
            case.costs.push(pick(&mut rng, prices));
            let (lat, lon) = (rng.random_range(-9.0..9.0), rng.random_range(160.0..200.0));
            case.positions.push(Position::new(lat, lon).unwrap());
            case.fixed.push(rng.random_bool(0.6 / count as f64).then(|| rng.random()));
            // A twin of an earlier site, at its place or elsewhere.
            if site > 0 && rng.random_bool(0.25) {
                let twin = rng.random_range(0..site);
                (case.cells[site], case.costs[site]) = (case.cells[twin].clone(), case.costs[twin]);
                case.positions[site] = case.positions[pick(&mut rng, &[twin, site])];
            }
        }
        (0..rng.random_range(1..=4)).for_each(|_| case.add_rule(&mut rng));
        (case, rng)
    }

    pub(crate) fn add_rule(&mut self, rng: &mut Rng) {
        let sites = self.costs.len();
        let group = Group::new("g", (0..sites).filter(|_| rng.random_bool(0.4)));
        let rule = match rng.random_range(0..7) {
            0 | 1 => Rule::AtMost(pick(rng, &[0, 1, 1, 1, 2]), group),
            2 => Rule::AtLeast(pick(rng, &[0, 1, 1, 2, 3]), group),
            3 => Rule::MaxSites(rng.random_range(1..8)),
            4 => Rule::MinDistance(pick(rng, &[0.0, 1.0, 500.0, 900.0, 1500.0])),
            5 => Rule::MinClear(pick(rng, &[1, 2, 2, 3])),
            _ => {
                let longitude = 130.0 + 100.0 * rng.random::<f64>();
                Rule::Satellite(
                    Satellite::new(longitude).unwrap().with_min_elevation(35.0).unwrap(),
                )
            }
        };
        self.rules.push(rule);
    }

    pub(crate) fn problem(&self) -> Problem {
        let names: Vec<_> = (0..self.costs.len()).map(|site| format!("s{site}")).collect();
        let target = format!("{}e-3", 1000 - self.allowed);
        let problem = if self.is_record {
            let periods = (0..self.periods).map(|period| period.to_string());
            let mut builder = Record::builder(&names, periods).unwrap();
            for sample in 0..self.cells[0].len() {
                let blocked = self.cells.iter().map(|cells| cells[sample] == 1);
                builder.push(sample % self.periods, blocked).unwrap();
            }
            builder.build().unwrap().with_costs(&self.costs).unwrap().problem(target)
        } else {
            let row = |cells: &Vec<u32>| {
                cells.iter().map(|cell| format!("{}%", 5 * cell)).collect::<Vec<_>>()
            };
            let table = OutageTable::from_rows(names.iter().zip(self.cells.iter().map(row)));
            table.unwrap().with_costs(&self.costs).unwrap().problem(target)
        };
        let fixed = |value| (0..names.len()).filter(move |&site| self.fixed[site] == Some(value));
        (problem.and_then(|problem| problem.require_all(fixed(true))?.exclude_all(fixed(false))))
            .and_then(|problem| problem.with_positions(self.positions.iter().copied()))
            .and_then(|problem| problem.with_rules(self.rules.iter().cloned()))
            .unwrap()
    }

    fn meets(&self, sites: &[usize], period: usize, clear: usize) -> bool {
        if self.is_record {
            let samples = (period..self.cells[0].len()).step_by(self.periods);
            let is_out = |&sample: &usize| {
                sites.iter().filter(|&&site| self.cells[site][sample] == 0).count() < clear
            };
            return 1000 * samples.clone().filter(is_out).count()
                <= self.allowed as usize * samples.len();
        }
        // Every way in which too few of the sites can be clear.
        let ways = (0..1u32 << sites.len())
            .filter(|clear_ones| (clear_ones.count_ones() as usize) < clear);
        let chance = |clear_ones: u32| -> u128 {
            let factor = |(place, &site): (usize, &usize)| match self.cells[site][period] {
                outage if clear_ones >> place & 1 == 1 => u128::from(20 - outage),
                outage => u128::from(outage),
            };
            sites.iter().enumerate().map(factor).product()
        };
        1000 * ways.map(chance).sum::<u128>()
            <= u128::from(self.allowed) * 20u128.pow(sites.len() as u32)
    }

    pub(crate) fn is_feasible(&self, sites: &[usize]) -> bool {
        let count =
            |group: &Group| sites.iter().filter(|site| group.sites().contains(site)).count();
        let (mut clear, mut links) = (1, Vec::new());
        let kept = self.rules.iter().all(|rule| match rule {
            Rule::AtMost(most, group) => count(group) <= *most,
            Rule::AtLeast(least, group) => count(group) >= *least,
            Rule::MaxSites(most) => sites.len() <= *most,
            Rule::MinDistance(km) => sites.iter().all(|&a| {
                sites
                    .iter()
                    .all(|&b| a == b || self.positions[a].distance_km(self.positions[b]) >= *km)
            }),
            Rule::MinClear(count) => {
                clear = clear.max(*count);
                true
            }
            Rule::Satellite(satellite) => {
                let sees = |&site: &usize| satellite.elevation(self.positions[site]) >= 35.0;
                links.push(sites.iter().copied().filter(sees).collect());
                true
            }
            Rule::Linear(linear) => {
                let chosen = linear.terms().iter().filter(|term| sites.contains(&term.0));
                let (sum, bound): (i128, _) =
                    (chosen.map(|term| exact(&term.1)).sum(), exact(linear.bound()));
                match linear.relation() {
                    Relation::AtMost => sum <= bound,
                    Relation::AtLeast => sum >= bound,
                    Relation::Equal => sum == bound,
                }
            }
            Rule::Needs(site, needed) => {
                let has = |name: &str| sites.contains(&name[1..].parse().unwrap());
                !has(site) || has(needed)
            }
            Rule::Condition(named) => {
                self.tests[named.name().parse::<usize>().unwrap()].passes(sites)
            }
            _ => unreachable!(),
        });
        if links.is_empty() {
            links.push(sites.to_vec());
        }
        let mut fixed = self.fixed.iter().enumerate();
        kept && fixed.all(|(site, fixed)| fixed.is_none_or(|fixed| fixed == sites.contains(&site)))
            && links
                .iter()
                .all(|link| (0..self.periods).all(|period| self.meets(link, period, clear)))
    }

    /// Every feasible selection with its cost, cheapest first.
    pub(crate) fn feasible(&self) -> Vec<(u32, Vec<usize>)> {
        let sites = self.costs.len();
        let subset =
            |bits: u32| (0..sites).filter(|site| bits >> site & 1 == 1).collect::<Vec<_>>();
        let priced = |sites: Vec<usize>| (sites.iter().map(|&site| self.costs[site]).sum(), sites);
        let mut all: Vec<_> = (0..1 << sites)
            .map(subset)
            .filter(|sites| self.is_feasible(sites))
            .map(priced)
            .collect();
        all.sort();
        all
    }
}

/// Whether what was verified is so, given the result of [`Case::feasible`].
pub(crate) fn is_true(verified: &Verified, feasible: &[(u32, Vec<usize>)]) -> bool {
    let Some(bound) = verified.lower_bound() else { return feasible.is_empty() };
    let chosen = |cost: f64| (cost as u32, verified.selected().to_vec());
    feasible.first().is_none_or(|best| bound.to_f64() <= best.0.into())
        && verified.objective().is_none_or(|cost| feasible.contains(&chosen(cost.to_f64())))
}
