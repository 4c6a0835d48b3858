//! Seeded problems with the terms of a contract, and their answers by arithmetic of the tests' own.

use std::time::Duration;

use rand::{RngExt, SeedableRng};
use site_diversity::{
    Demand, Group, Linear, OutageTable, Period, Position, Problem, Record, Relation, Rule,
    Satellite,
};

use super::case::{Rng, pick};

const MONTHS: [&str; 12] =
    ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
const DAYS: [u128; 12] = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

/// 1 January 2021, which starts three years with no leap day.
const START: i64 = 1_609_459_200;
const DAY: i64 = 86_400;

#[derive(Debug, Clone)]
pub(crate) struct Contract {
    /// On a record, each sample's day from [`START`]; empty on a table.
    days: Vec<i64>,
    /// By site: outages in twentieths, or for each sample 1 if it is blocked.
    cells: Vec<Vec<u32>>,
    /// The outage allowed in the model's own periods, in hundredths. A record's own period is all of it.
    allowed: u128,
    costs: Vec<u32>,
    positions: Vec<Position>,
    pub(crate) rules: Vec<Rule>,
}

fn month_of(day: i64) -> usize {
    let ends = DAYS.iter().scan(0, |end, days| {
        *end += days;
        Some(*end)
    });
    ends.take_while(|&end| end <= (day % 365) as u128).count()
}

fn period_of(kind: Period, year: i64, month: usize) -> i64 {
    match kind {
        Period::Month => month as i64,
        Period::Season => (month as i64 + 1) % 12 / 3,
        Period::Year => year,
        Period::EachMonth => 12 * year + month as i64,
        _ => 0,
    }
}

impl Contract {
    pub(crate) fn new(seed: u64, sites: std::ops::RangeInclusive<usize>) -> (Self, Rng) {
        let mut rng = Rng::seed_from_u64(seed);
        let (count, is_record) = (rng.random_range(sites), seed % 2 == 1);
        let (mut days, mut day) = (Vec::new(), rng.random_range(0..365));
        for _ in 0..if is_record { pick(&mut rng, &[30, 70, 140]) } else { 0 } {
            days.push(day);
            day += pick(&mut rng, &[4, 4, 4, 4, 4, 4, 4, 4, 4, 5, 6, 9]);
        }
        days.retain(|&day| day < 3 * 365);
        let width = if is_record { days.len() } else { pick(&mut rng, &[1, 3, 12]) };
        let outages: &[u32] =
            if count > 12 { &[1, 2, 3, 4, 5, 7, 9, 11] } else { &[0, 1, 1, 2, 2, 2, 4, 5, 10, 20] };
        let (prices, cloud): (&[u32], _) = (
            pick(&mut rng, &[&[1][..], &[0, 1, 2, 3], &[50, 70, 75, 90, 110]]),
            pick(&mut rng, &[0.1, 0.25, 0.4]),
        );
        let allowed = pick(&mut rng, &[0, 1, 5, 10, 20, 50, 100]);
        let (cells, costs, positions, rules) = Default::default();
        let mut case = Self { days, cells, allowed, costs, positions, rules };
        for site in 0..count {
            let mut cell =
                || if is_record { rng.random_bool(cloud).into() } else { pick(&mut rng, outages) };
            case.cells.push((0..width).map(|_| cell()).collect());
            case.costs.push(pick(&mut rng, prices));
            case.positions.push(
                Position::new(rng.random_range(-9.0..9.0), rng.random_range(160.0..200.0)).unwrap(),
            );
            if site > 0 && rng.random_bool(0.25) {
                let twin = rng.random_range(0..site);
                (case.cells[site], case.costs[site]) = (case.cells[twin].clone(), case.costs[twin]);
            }
        }
        (0..rng.random_range(1..=4)).for_each(|_| case.add_term(&mut rng));
        (case, rng)
    }

    /// Adds a term or a rule that the problem takes.
    pub(crate) fn add_term(&mut self, rng: &mut Rng) {
        let sites = self.costs.len();
        let rule = match rng.random_range(0..14) {
            0..=2 => {
                let kinds = [
                    Period::All,
                    Period::All,
                    Period::Month,
                    Period::Season,
                    Period::Year,
                    Period::EachMonth,
                ];
                Rule::Availability(
                    pick(rng, &kinds),
                    pick(rng, &["1", "0.99", "0.98", "0.9", "0.75"]).parse().unwrap(),
                )
            }
            3..=5 => Rule::Survive(pick(rng, &[1, 1, 2, 3])),
            6 | 7 => {
                let capacities: Vec<_> =
                    (0..sites).map(|_| pick(rng, &[0.0, 0.5, 1.0, 1.5, 2.5, 2.5, 4.0])).collect();
                Rule::Demand(Demand::new(pick(rng, &[0.5, 2.5, 3.7, 5.0]), capacities).unwrap())
            }
            8 | 9 => Rule::MaxOutage(Duration::from_secs(DAY as u64 * pick(rng, &[4, 8, 9, 13]))),
            10 => Rule::MinClear(pick(rng, &[2, 2, 3])),
            11 => Rule::AtMost(
                pick(rng, &[1, 2]),
                Group::new("g", (0..sites).filter(|_| rng.random_bool(0.4))),
            ),
            12 => {
                let terms: Vec<_> =
                    (0..sites).map(|site| (site, rng.random_range(-2..3))).collect();
                Rule::Linear(
                    Linear::new("sum", terms, Relation::AtMost, rng.random_range(-1..3)).unwrap(),
                )
            }
            _ => {
                let satellite = Satellite::new(130.0 + 100.0 * rng.random::<f64>()).unwrap();
                Rule::Satellite(satellite.with_min_elevation(35.0).unwrap())
            }
        };
        match self.problem().with_rule(rule.clone()) {
            Ok(_) => self.rules.push(rule),
            Err(_) => self.add_term(rng),
        }
    }

    pub(crate) fn problem(&self) -> Problem {
        let names: Vec<_> = (0..self.costs.len()).map(|site| format!("s{site}")).collect();
        let target = format!("{}%", 100 - self.allowed);
        let problem = if self.days.is_empty() {
            let row = |cells: &Vec<u32>| {
                cells.iter().map(|cell| format!("{}%", 5 * cell)).collect::<Vec<_>>()
            };
            let table =
                OutageTable::from_rows(names.iter().zip(self.cells.iter().map(row))).unwrap();
            let table = table.with_period_names(&MONTHS[..self.cells[0].len()]).unwrap();
            table.with_costs(&self.costs).unwrap().problem(target)
        } else {
            let mut builder = Record::builder(&names, ["whole"]).unwrap();
            for (sample, day) in self.days.iter().enumerate() {
                builder
                    .push_at(
                        START + DAY * day,
                        0,
                        self.cells.iter().map(|cells| cells[sample] == 1),
                    )
                    .unwrap();
            }
            builder.build().unwrap().with_costs(&self.costs).unwrap().problem(target)
        };
        let problem =
            problem.and_then(|problem| problem.with_positions(self.positions.iter().copied()));
        problem.and_then(|problem| problem.with_rules(self.rules.iter().cloned())).unwrap()
    }

    /// Whether the link is up while these sites are clear.
    fn is_up(&self, clear: impl Iterator<Item = usize> + Clone) -> bool {
        clear.clone().count() > 0
            && self.rules.iter().all(|rule| match rule {
                Rule::MinClear(least) => clear.clone().count() >= *least,
                Rule::Demand(demand) => {
                    clear.clone().map(|site| demand.capacities()[site].to_f64()).sum::<f64>()
                        >= demand.amount().to_f64()
                }
                _ => true,
            })
    }

    /// The chance that one link is down in each period or sample, in units of `20^-sites`.
    fn outages(&self, sites: &[usize]) -> Vec<u128> {
        let certain = 20u128.pow(sites.len() as u32);
        let in_sample = |sample: usize| {
            if self.is_up(sites.iter().copied().filter(|&site| self.cells[site][sample] == 0)) {
                0
            } else {
                certain
            }
        };
        let is_down = |&clear: &u32| {
            !self.is_up((0..sites.len()).filter(|at| clear >> at & 1 == 1).map(|at| sites[at]))
        };
        let ways: Vec<_> =
            (0..u32::from(self.days.is_empty()) << sites.len()).filter(is_down).collect();
        let in_period = |period: usize| {
            let factor = |clear: u32, at: usize| match self.cells[sites[at]][period] {
                outage if clear >> at & 1 == 1 => u128::from(20 - outage),
                outage => u128::from(outage),
            };
            ways.iter()
                .map(|&clear| (0..sites.len()).map(|at| factor(clear, at)).product::<u128>())
                .sum()
        };
        (0..self.cells[0].len())
            .map(|at| if self.days.is_empty() { in_period(at) } else { in_sample(at) })
            .collect()
    }

    /// Whether the mean outage is allowed in each period of a kind.
    fn holds(&self, outages: &[u128], certain: u128, kind: Period, allowed: u128) -> bool {
        let mut periods = std::collections::BTreeMap::<i64, (u128, u128)>::new();
        for (at, outage) in outages.iter().enumerate() {
            let (key, weight) = match self.days.get(at) {
                Some(&day) => (period_of(kind, day / 365, month_of(day)), 1),
                None => (period_of(kind, 0, at), if outages.len() == 12 { DAYS[at] } else { 1 }),
            };
            let sums = periods.entry(key).or_default();
            *sums = (sums.0 + weight * outage, sums.1 + weight);
        }
        let fullest = periods.values().map(|sums| sums.1).max().unwrap();
        let is_short =
            |weight| matches!(kind, Period::Year | Period::EachMonth) && 10 * weight < fullest;
        periods
            .values()
            .all(|&(down, weight)| is_short(weight) || 100 * down <= allowed * weight * certain)
    }

    /// The longest run of samples that are down, in days. Samples come every 4 days, and up to 6 is no gap.
    fn longest_outage(&self, down: &[bool]) -> i64 {
        let (mut longest, mut start) = (0, 0);
        for (sample, &day) in self.days.iter().enumerate() {
            if sample == 0 || !down[sample - 1] || day - self.days[sample - 1] > 6 {
                start = day;
            }
            longest = longest.max(if down[sample] { day - start + 4 } else { 0 });
        }
        longest
    }

    /// Whether sites meet the targets and the longest outage, with none lost.
    fn suffice(&self, sites: &[usize]) -> bool {
        let serving = |rule: &Rule| {
            let Rule::Satellite(satellite) = rule else { return None };
            Some(
                sites
                    .iter()
                    .copied()
                    .filter(|&site| satellite.is_seen_from(self.positions[site]))
                    .collect(),
            )
        };
        let mut links: Vec<Vec<_>> = self.rules.iter().filter_map(serving).collect();
        links.extend(links.is_empty().then(|| sites.to_vec()));
        let mut down = vec![false; self.days.len()];
        links.iter().all(|link| {
            let (outages, certain) = (self.outages(link), 20u128.pow(link.len() as u32));
            down.iter_mut().zip(&outages).for_each(|(down, &outage)| *down |= outage > 0);
            let own = if self.days.is_empty() { Period::Month } else { Period::All };
            self.holds(&outages, certain, own, self.allowed)
                && self.rules.iter().all(|rule| match rule {
                    Rule::Availability(kind, target) => self.holds(
                        &outages,
                        certain,
                        *kind,
                        100 - (100.0 * target.to_f64()).round() as u128,
                    ),
                    _ => true,
                })
        }) && self.rules.iter().all(|rule| match rule {
            Rule::MaxOutage(longest) => {
                DAY * self.longest_outage(&down) <= longest.as_secs() as i64
            }
            _ => true,
        })
    }

    /// Every feasible selection with its cost, cheapest first.
    pub(crate) fn feasible(&self) -> Vec<(u32, Vec<usize>)> {
        let count = self.costs.len();
        let subset =
            |bits: usize| (0..count).filter(|site| bits >> site & 1 == 1).collect::<Vec<_>>();
        let mut good: Vec<_> = (0..1 << count).map(|bits| self.suffice(&subset(bits))).collect();
        let losses = self
            .rules
            .iter()
            .map(|rule| if let Rule::Survive(losses) = rule { *losses } else { 0 });
        for _ in 0..losses.max().unwrap_or(0) {
            good = (0..good.len())
                .map(|bits| (0..count).all(|site| good[bits & !(1 << site)]))
                .collect();
        }
        let keeps = |sites: &Vec<usize>| {
            self.rules.iter().all(|rule| match rule {
                Rule::AtMost(most, group) => {
                    sites.iter().filter(|site| group.sites().contains(site)).count() <= *most
                }
                Rule::Linear(sum) => {
                    sites.iter().map(|&site| sum.terms()[site].1.to_f64()).sum::<f64>()
                        <= sum.bound().to_f64()
                }
                _ => true,
            })
        };
        let priced = |sites: Vec<usize>| (sites.iter().map(|&site| self.costs[site]).sum(), sites);
        let mut all: Vec<_> = (0..good.len())
            .filter(|&bits| good[bits])
            .map(subset)
            .filter(keeps)
            .map(priced)
            .collect();
        all.sort();
        all
    }
}
