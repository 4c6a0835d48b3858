//! Seeded problems with random rules, and their answers by arithmetic of the tests' own.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use site_diversity::certificate::Verified;
use site_diversity::{Group, OutageTable, Position, Problem, Record, Rule, Satellite};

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
}

impl Case {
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
        let (cells, costs, positions, fixed, rules) = Default::default();
        let mut case = Self { is_record, periods, cells, allowed, costs, positions, fixed, rules };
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
