//! Every study on random mixes of sums, needs, conditions and a contract's terms.

use std::collections::HashSet;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use approx::assert_abs_diff_eq;
use rand::{RngExt, SeedableRng};
use site_diversity::study::{self, Question};
use site_diversity::{
    BranchAndBound, Condition, Decimal, Demand, Error, Linear, Monotone, NamedCondition,
    OutageTable, Period, Problem, Record, Relation, Rule, Settings, Verdict, generate, solve,
};

use super::oracle::Ratio;
use crate::certificate::random::{Rng, pick};

const SITES: usize = 6;
const PERIODS: usize = 2;

/// A record has a sample every 25 days from 2001 on, and so 15, 15 and 14 in its three years.
const SAMPLES: usize = 44;
const STEP: u64 = 25 * 86_400;

fn year_of(sample: usize) -> usize {
    25 * sample / 365
}

#[derive(Clone)]
struct Mix {
    /// By site: outages in tenths, or for each sample 1 if it is blocked.
    cells: Vec<Vec<usize>>,
    costs: Vec<u32>,
    /// The outage that the model's own periods allow, in hundredths.
    allowed: usize,
    rules: Vec<Rule>,
}

type Sites = Vec<usize>;

fn subsets(sites: &[usize]) -> impl Iterator<Item = Sites> {
    (0..1 << sites.len()).map(|bits: usize| {
        sites.iter().enumerate().filter(|it| bits >> it.0 & 1 == 1).map(|it| *it.1).collect()
    })
}

fn share(hundredths: usize) -> Decimal {
    format!("{hundredths}e-2").parse().unwrap()
}

fn is_lucky(sites: &[usize]) -> bool {
    sites.iter().sum::<usize>() % 4 != 1
}

fn is_heavy(sites: &[usize]) -> bool {
    sites.iter().sum::<usize>() >= 6
}

impl Mix {
    fn new(seed: u64) -> Self {
        let (rng, is_record) = (&mut Rng::seed_from_u64(seed), seed % 2 == 1);
        let mut cell = || match is_record {
            true => usize::from(rng.random_bool(0.3)),
            false => pick(rng, &[0, 1, 1, 2, 3, 5]),
        };
        let width = if is_record { SAMPLES } else { PERIODS };
        let cells = (0..SITES).map(|_| (0..width).map(|_| cell()).collect()).collect();
        let mut values = |from: &[i32]| Vec::from_iter((0..SITES).map(|_| pick(rng, from)));
        let balance = values(&[-2, -1, 0, 1, 2]).into_iter().enumerate();
        let mut rules = vec![
            Rule::Linear(Linear::new("balance", balance, Relation::AtMost, 1).unwrap()),
            Rule::Needs("s0".into(), "s1".into()),
            Rule::Condition(NamedCondition::new("lucky", is_lucky)),
            Rule::Condition(NamedCondition::new("heavy", Monotone(is_heavy))),
            Rule::Demand(Demand::new(3, values(&[1, 2, 3, 4])).unwrap()),
            Rule::Survive(pick(rng, &[1, 1, 2])),
            Rule::Availability(Period::All, share(pick(rng, &[80, 90, 95]))),
        ];
        if is_record {
            rules.push(Rule::Availability(Period::Year, share(pick(rng, &[70, 80]))));
            rules.push(Rule::MaxOutage(Duration::from_secs(STEP * pick(rng, &[1, 2]))));
        }
        rules.retain(|_| rng.random_bool(0.35));
        let costs = (0..SITES).map(|_| pick(rng, &[0, 1, 1, 2, 2, 3])).collect();
        Self { cells, costs, allowed: pick(rng, &[1, 3, 10, 20, 40, 100]), rules }
    }

    fn is_record(&self) -> bool {
        self.cells[0].len() == SAMPLES
    }

    fn problem(&self) -> Problem {
        let (names, target) =
            ((0..SITES).map(|site| format!("s{site}")), share(100 - self.allowed));
        let problem = if self.is_record() {
            let mut builder = Record::builder(names, ["even", "odd"]).unwrap();
            for sample in 0..SAMPLES {
                let blocked = self.cells.iter().map(|cells| cells[sample] == 1);
                builder
                    .push_at(978_307_200 + (STEP * sample as u64) as i64, sample % 2, blocked)
                    .unwrap();
            }
            builder.build().unwrap().problem(target)
        } else {
            let rows = self
                .cells
                .iter()
                .map(|cells| Vec::from_iter(cells.iter().map(|cell| share(10 * cell))));
            OutageTable::from_rows(names.zip(rows)).unwrap().problem(target)
        };
        problem.unwrap().with_costs(&self.costs).unwrap().with_rules(self.rules.clone()).unwrap()
    }

    fn is_up(&self, clear: &[usize]) -> bool {
        let carried =
            |demand: &Demand| clear.iter().map(|&k| demand.capacities()[k].to_f64()).sum::<f64>();
        !clear.is_empty()
            && self.rules.iter().all(|rule| !matches!(rule, Rule::Demand(it) if carried(it) < 3.0))
    }

    fn is_down(&self, sites: &[usize], sample: usize) -> bool {
        !self.is_up(&Vec::from_iter(sites.iter().copied().filter(|&k| self.cells[k][sample] == 0)))
    }

    /// What each loss that must be survived leaves.
    fn survivors(&self, sites: &[usize]) -> Vec<Sites> {
        let losses = self
            .rules
            .iter()
            .map(|rule| if let Rule::Survive(k) = rule { *k } else { 0 })
            .sum::<usize>();
        subsets(sites).filter(|left| left.len() + losses >= sites.len()).collect()
    }

    /// The mean outage over some columns with no site lost, as a numerator and a denominator.
    fn plain_outage(&self, sites: &[usize], columns: &[usize]) -> (usize, usize) {
        if self.is_record() {
            return (
                columns.iter().filter(|&&sample| self.is_down(sites, sample)).count(),
                columns.len(),
            );
        }
        let chance = |clear: Sites| -> usize {
            let tenths = |k: &usize, t: usize| {
                if clear.contains(k) { 10 - self.cells[*k][t] } else { self.cells[*k][t] }
            };
            columns.iter().map(|&t| sites.iter().map(|k| tenths(k, t)).product::<usize>()).sum()
        };
        let down = subsets(sites).filter(|clear| !self.is_up(clear)).map(chance).sum();
        (down, columns.len() * 10usize.pow(sites.len() as u32))
    }

    /// The outage after the worst loss, as a multiple of so many hundredths.
    fn load(&self, sites: &[usize], columns: &[usize], allowed: usize) -> Ratio {
        let outages =
            self.survivors(sites).into_iter().map(|left| self.plain_outage(&left, columns));
        outages.map(|(down, all)| Ratio::new(100 * down, all * allowed)).max().unwrap()
    }

    fn columns(&self, holds: impl Fn(usize) -> bool) -> Vec<usize> {
        (0..self.cells[0].len()).filter(|&column| holds(column)).collect()
    }

    /// The columns of each period of the further targets, with the outage that it allows.
    fn further(&self) -> Vec<(Vec<usize>, usize)> {
        let mut periods = Vec::new();
        for rule in &self.rules {
            let Rule::Availability(kind, target) = rule else { continue };
            let allowed = (100.0 - 100.0 * target.to_f64()).round() as usize;
            match kind {
                Period::All => periods.push((self.columns(|_| true), allowed)),
                _ => periods
                    .extend((0..3).map(|year| (self.columns(|t| year_of(t) == year), allowed))),
            }
        }
        periods
    }

    /// The same for every period that has a result.
    fn periods(&self) -> Vec<(Vec<usize>, usize)> {
        let is_replaced = self.allowed == 100 && self.is_record() && !self.further().is_empty();
        let own =
            (0..PERIODS).map(|period| (self.columns(|t| t % PERIODS == period), self.allowed));
        own.filter(|_| !is_replaced).chain(self.further()).collect()
    }

    fn highest_load(&self, sites: &[usize], periods: &[(Vec<usize>, usize)]) -> Ratio {
        let loads = periods.iter().map(|(columns, allowed)| self.load(sites, columns, *allowed));
        loads.max().unwrap_or(Ratio::new(0, 1))
    }

    fn worst_outage(&self, sites: &[usize]) -> Ratio {
        (0..PERIODS)
            .map(|period| self.load(sites, &self.columns(|t| t % PERIODS == period), 100))
            .max()
            .unwrap()
    }

    fn longest_outage(&self, sites: &[usize]) -> usize {
        let down = Vec::from_iter((0..SAMPLES).map(|sample| self.is_down(sites, sample)));
        down.split(|is_down| !is_down).map(<[bool]>::len).max().unwrap()
    }

    fn keeps_rules(&self, sites: &[usize]) -> bool {
        let keeps = |rule: &Rule| match rule {
            Rule::Linear(sum) => {
                sites.iter().map(|&k| sum.terms()[k].1.to_f64()).sum::<f64>() <= 1.0
            }
            Rule::Needs(..) => !sites.contains(&0) || sites.contains(&1),
            Rule::Condition(named) if named.is_monotone() => is_heavy(sites),
            Rule::Condition(_) => is_lucky(sites),
            Rule::MaxOutage(most) => self
                .survivors(sites)
                .iter()
                .all(|left| STEP * self.longest_outage(left) as u64 <= most.as_secs()),
            _ => true,
        };
        self.rules.iter().all(keeps)
            && self.highest_load(sites, &self.further()) <= Ratio::new(1, 1)
    }

    fn permitted(&self) -> Vec<Sites> {
        subsets(&Vec::from_iter(0..SITES)).filter(|sites| self.keeps_rules(sites)).collect()
    }

    fn feasible(&self) -> Vec<Sites> {
        let meets = |sites: &Sites| self.worst_outage(sites) <= Ratio::new(self.allowed, 100);
        self.permitted().into_iter().filter(meets).collect()
    }

    fn cost(&self, sites: &[usize]) -> u32 {
        sites.iter().map(|&site| self.costs[site]).sum()
    }
}

fn mixes() -> impl Iterator<Item = (u64, Mix, Problem)> {
    (0..240)
        .map(|seed| (seed, Mix::new(seed)))
        .map(|(seed, mix)| (seed, mix.clone(), mix.problem()))
}

#[test]
fn alternatives_margin_importance_and_conflict_agree_with_enumeration() {
    let (settings, mut conflicts) = (Settings::new(), 0);
    for (seed, mix, problem) in mixes() {
        let (feasible, solution) = (mix.feasible(), solve(&problem).unwrap());
        let optimum = feasible.iter().map(|sites| mix.cost(sites)).min();
        let optimal: HashSet<_> =
            feasible.iter().filter(|it| Some(mix.cost(it)) == optimum).cloned().collect();
        let listed = study::alternatives(&problem, &settings).unwrap().map(Result::unwrap);
        assert_eq!(HashSet::from_iter(listed), optimal, "seed {seed}");

        if let Some(conflict) = study::conflict(&problem, &settings).unwrap() {
            let holds = |rules: Vec<Rule>| !Mix { rules, ..mix.clone() }.feasible().is_empty();
            let without =
                |rule| conflict.rules().iter().filter(|it| *it != rule).cloned().collect();
            assert!(feasible.is_empty() && !holds(conflict.rules().to_vec()), "seed {seed}");
            assert!(conflict.rules().iter().all(|rule| holds(without(rule))), "seed {seed}");
            conflicts += 1;
            continue;
        }
        let load = |sites: &[usize]| mix.highest_load(sites, &mix.periods());
        let margin = study::best_margin(&problem, &solution, &settings).unwrap();
        let chosen = margin.solution().selected();
        assert!(margin.is_proven() && optimal.contains(chosen), "seed {seed}");
        assert_eq!(
            Some(load(chosen)),
            optimal.iter().map(|sites| load(sites)).min(),
            "seed {seed}"
        );

        for site in study::site_importance(&problem, chosen, &settings).unwrap().sites() {
            let others = feasible.iter().filter(|sites| !sites.contains(&site.site()));
            let without = others.map(|sites| Decimal::from(u64::from(mix.cost(sites)))).min();
            assert_eq!(
                site.optimum_without().unwrap().objective(),
                without.as_ref(),
                "seed {seed}"
            );
            let rest = Vec::from_iter(chosen.iter().copied().filter(|&other| other != site.site()));
            let (down, all) = mix.plain_outage(&rest, &mix.periods()[0].0);
            if mix.allowed < 100 {
                let outage = site.periods_if_failed()[0].outage().unwrap();
                assert_abs_diff_eq!(outage, down as f64 / all as f64, epsilon = 1e-12);
            }
        }
    }
    assert!((10..160).contains(&conflicts), "{conflicts} conflicts");
}

#[test]
fn the_frontier_and_a_budget_agree_with_enumeration() {
    let (settings, mut points) = (Settings::new(), 0);
    for (seed, mix, problem) in mixes() {
        let mut all: Vec<_> =
            mix.permitted().iter().map(|it| (mix.cost(it), mix.worst_outage(it))).collect();
        all.sort();
        all.dedup_by(|later, earlier| later.1 >= earlier.1);
        let figures = |sites: &[usize]| {
            assert!(mix.keeps_rules(sites), "seed {seed}");
            (mix.cost(sites), mix.worst_outage(sites))
        };

        let best = study::best_availability(&problem, &5.into(), &settings).unwrap();
        let bought = best.solution().map(|solution| figures(solution.selected()));
        assert_eq!(bought.as_ref(), all.iter().rfind(|point| point.0 <= 5), "seed {seed}");
        if let Some((solution, posed)) = best.solution().zip(best.problem()) {
            assert!(
                solution.certificate().unwrap().verify(posed).unwrap().is_optimal(),
                "seed {seed}"
            );
            let reached = bought.unwrap().1.complement().to_f64();
            assert_abs_diff_eq!(best.availability().unwrap(), reached, epsilon = 1e-12);
        }

        all.retain(|point| point.1 < Ratio::new(1, 1));
        let frontier = study::frontier(&problem, None, &settings).unwrap();
        let found = frontier.points().iter().map(|point| figures(point.selected()));
        assert_eq!(Vec::from_iter(found), all, "seed {seed}");
        points += all.len();
    }
    assert!(points > 400, "only {points} points");
}

#[test]
fn a_networks_figures_agree_with_enumeration() {
    for (seed, mix, problem) in mixes() {
        let sites = Vec::from_iter((0..SITES).filter(|site| (seed * 37 / 2) >> site & 1 == 1));
        let evaluation = study::evaluate(&problem, &sites).unwrap();
        assert_eq!(evaluation.is_feasible(), mix.feasible().contains(&sites), "seed {seed}");
        let load = mix.highest_load(&sites, &mix.periods()).to_f64();
        assert_abs_diff_eq!(evaluation.tightest_period().unwrap().load(), load, epsilon = 1e-9);

        let overall = study::overall(&problem, &sites).unwrap().unwrap().outage().unwrap();
        assert_abs_diff_eq!(
            overall,
            mix.load(&sites, &mix.columns(|_| true), 100).to_f64(),
            epsilon = 1e-12
        );

        let mut intact = mix.clone();
        intact.rules.retain(|rule| !matches!(rule, Rule::Survive(_)));
        let loss = study::worst_loss(&problem, &sites).unwrap();
        assert_eq!(loss.is_some(), intact.rules.len() < mix.rules.len());
        if let Some(loss) = loss {
            let left =
                Vec::from_iter(sites.iter().copied().filter(|site| !loss.sites().contains(site)));
            assert!(mix.survivors(&sites).contains(&left), "seed {seed}");
            assert_abs_diff_eq!(
                intact.highest_load(&left, &mix.periods()).to_f64(),
                load,
                epsilon = 1e-9
            );
        }

        if mix.is_record() {
            let longest = evaluation.longest_outage().map_or(0, |outage| outage.samples());
            assert_eq!(longest, mix.longest_outage(&sites), "seed {seed}");
            for (index, year) in evaluation.years().iter().enumerate() {
                let mut periods = mix.periods();
                periods.iter_mut().for_each(|period| period.0.retain(|&t| year_of(t) == index));
                periods.retain(|period| !period.0.is_empty());
                let load = mix.highest_load(&sites, &periods).to_f64();
                assert_abs_diff_eq!(year.tightest_period().unwrap().load(), load, epsilon = 1e-9);
            }
        }
    }
}

#[test]
fn a_partial_year_is_never_a_year_met() {
    // 2003 has every month, but only one day of December.
    let mut builder = Record::builder(["clear"], ["all"]).unwrap();
    (0..3 * 365 - 30)
        .for_each(|day| builder.push_at(978_307_200 + 86_400 * day, 0, [day == 7]).unwrap());
    let evaluation = study::evaluate(&builder.build().unwrap().problem(1).unwrap(), &[0]).unwrap();
    assert_eq!(
        (evaluation.years().len(), evaluation.whole_years(), evaluation.years_met()),
        (3, 2, 1)
    );
}

fn five_years() -> Problem {
    let record = generate::Weather::new(12, 5 * 365, 1).interval(24).record().unwrap();
    record.with_costs(generate::costs(12, 1)).unwrap().problem(0.8).unwrap()
}

fn ask(problem: &Problem, question: Question) -> Result<study::Answer, Error> {
    let solve =
        |problem: &_, settings| BranchAndBound::new().with_settings(settings).solve(problem);
    study::answer(problem, &question, &Settings::new(), solve)
}

#[test]
fn a_design_at_a_confidence_keeps_each_term() {
    let design = |rules: &[Rule]| {
        let problem = five_years().with_rules(rules.to_vec()).unwrap();
        let answer = ask(&problem, Question::Confidence(0.8)).unwrap();
        let (network, study) = (answer.network().unwrap(), answer.held_out().unwrap());
        assert!(problem.is_feasible(network.selected()).unwrap(), "{rules:?}");
        assert!(study.periods().iter().all(|period| period.lower_bound() >= period.target()));

        let widened = ask(&problem, Question::ConfidenceWithMargin(0.8)).unwrap();
        let safest = widened.network().unwrap();
        let load = |it: &site_diversity::Solution| it.tightest_period().unwrap().load();
        assert!(safest.objective() <= network.objective() && load(safest) <= load(network));
        assert_eq!(
            widened.held_out().unwrap().solution(),
            Some(widened.margin().unwrap().solution())
        );
        study.clone()
    };
    let cost = |study: &study::HeldOut| study.solution().unwrap().objective().cloned();
    let plain = design(&[]);
    for rule in [
        Rule::Survive(1),
        Rule::Demand(Demand::new(3, (0..12).map(|site| 1 + site % 2)).unwrap()),
        Rule::max_outage("1d").unwrap(),
        Rule::Availability(Period::All, share(97)),
    ] {
        assert!(cost(&design(std::slice::from_ref(&rule))) > cost(&plain), "{rule}");
    }
    design(&[
        Rule::Needs("S1".into(), "S2".into()),
        Rule::Condition(NamedCondition::new("lucky", is_lucky)),
    ]);

    // One year strays further than the mean of many.
    let yearly = design(&[
        Rule::Availability(Period::EachMonth, share(80)),
        Rule::Availability(Period::Year, share(80)),
    ]);
    let named = |name| yearly.periods().iter().find(|period| period.name() == name).unwrap();
    assert_eq!((yearly.periods().len(), named("any year").samples()), (25, 5 * 365));
    assert_abs_diff_eq!(named("any mar").expected(), named("mar").expected());
    assert!(
        yearly.periods()[13..]
            .iter()
            .zip(yearly.periods())
            .any(|(one, mean)| one.lower_bound() < mean.lower_bound())
    );
}

/// Fails at the first selection that it is asked about twice, or after so many questions.
struct Wary(Arc<Mutex<HashSet<Sites>>>, usize);

impl Condition for Wary {
    fn check(&self, sites: &[usize]) -> Result<Verdict, Box<dyn std::error::Error + Send + Sync>> {
        let mut asked = self.0.lock().unwrap();
        assert!(asked.insert(sites.to_vec()), "{sites:?} is asked about twice");
        if asked.len() > self.1 { Err("tired".into()) } else { Ok(is_lucky(sites).into()) }
    }
}

#[test]
fn a_study_asks_about_no_selection_twice_and_passes_an_error_on() {
    type Study = fn(&Problem) -> Result<(), Error>;
    let studies: [Study; 7] = [
        |problem| study::frontier(problem, Some(&300.into()), &Settings::new()).map(drop),
        |problem| study::alternatives(problem, &Settings::new())?.try_for_each(|it| it.map(drop)),
        |problem| study::site_importance(problem, &[0, 1, 2], &Settings::new()).map(drop),
        |problem| study::conflict(problem, &Settings::new()).map(drop),
        |problem| ask(problem, Question::BestMargin).map(drop),
        |problem| ask(problem, Question::MaxCost(300.into())).map(drop),
        |problem| ask(problem, Question::ConfidenceWithMargin(0.8)).map(drop),
    ];
    for study in studies {
        let asked = Arc::default();
        study(&five_years().with_condition("wary", Wary(Arc::clone(&asked), usize::MAX)).unwrap())
            .unwrap();
        let last = asked.lock().unwrap().len() - 1;
        let tired = five_years().with_condition("wary", Wary(Arc::default(), last)).unwrap();
        assert!(matches!(study(&tired), Err(Error::Condition { .. })));
    }
}
