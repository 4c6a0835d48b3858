//! Random missions, against a buffer that is run second by second and an enumeration.

use std::ops::Range;
use std::time::Duration;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use site_diversity::{
    BranchAndBound, DataRate, DataVolume, Downlink, Group, Mission, Passes, Period, Problem,
    Record, Rule, Settings, Status, study,
};

/// Seconds from one sample to the next.
const STEP: i64 = 10;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Measure {
    Time,
    TimeInView,
    /// What arises and what can leave in a second, and the buffer.
    Data(i64, i64, i64),
}

#[derive(Debug)]
pub(super) struct Case {
    costs: Vec<u32>,
    periods: usize,
    /// The time, the period, and whether each site is blocked.
    samples: Vec<(i64, usize, Vec<bool>)>,
    /// By satellite and site.
    passes: Vec<Vec<Vec<Range<i64>>>>,
    measure: Measure,
    /// The targets of the periods and of the whole record, in thousandths.
    target: i64,
    overall: Option<i64>,
    longest_outage: Option<i64>,
    losses: usize,
    side_rules: Vec<Rule>,
}

/// How some sites serve one satellite: by period the data lost and counted, and the longest outage.
struct Run {
    lost: Vec<i64>,
    counted: Vec<i64>,
    longest: i64,
}

impl Case {
    pub(super) fn random(seed: u64, sites: usize) -> Self {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let (periods, run) = (random.random_range(1..=3), random.random_range(4..12));
        let (mut samples, mut time) = (Vec::new(), 0);
        for sample in 0..36 {
            samples.push((
                time,
                sample / run % periods,
                (0..sites).map(|_| random.random_bool(0.3)).collect(),
            ));
            time += if sample > 0 && random.random_bool(0.04) { 3 * STEP } else { STEP };
        }
        let (length, count) = (random.random_range(3..25), random.random_range(3..9));
        let mut passes = vec![Vec::new(); random.random_range(1..=2)];
        for of_satellite in &mut passes {
            for _ in 0..sites {
                let starts: Vec<i64> = (0..count).map(|_| random.random_range(-5..time)).collect();
                let windows =
                    starts.into_iter().map(|start| start..start + random.random_range(1..=length));
                of_satellite.push(windows.collect::<Vec<_>>());
            }
        }
        let arising = random.random_range(1..4);
        let data = Measure::Data(
            arising,
            arising + random.random_range(0..30),
            random.random_range(0..150),
        );
        let mut case = Self {
            costs: (0..sites)
                .map(|_| if seed.is_multiple_of(4) { 1 } else { random.random_range(0..12) })
                .collect(),
            periods,
            samples,
            passes,
            measure: [Measure::Time, Measure::TimeInView, data, data, data]
                [random.random_range(0..5)],
            target: 0,
            overall: None,
            longest_outage: None,
            losses: usize::from(random.random_bool(0.25)) + usize::from(random.random_bool(0.05)),
            side_rules: Vec::new(),
        };
        // Twins, so that one site can replace another.
        if random.random_bool(0.3) {
            case.passes.iter_mut().for_each(|passes| passes[1] = passes[0].clone());
            case.samples.iter_mut().for_each(|sample| sample.2[1] |= sample.2[0]);
        }
        let some: Vec<_> = (0..sites).filter(|_| random.random_bool(0.55)).collect();
        let runs: Vec<_> =
            (0..case.passes.len()).map(|satellite| case.run(satellite, &some)).collect();
        let reached = |lost: i64, counted: i64| 1000 - (1000 * lost + counted - 1) / counted.max(1);
        let each = runs
            .iter()
            .flat_map(|run| run.lost.iter().zip(&run.counted).map(|(&a, &b)| reached(a, b)));
        case.target = each.min().unwrap().min(1000);
        let whole = reached(runs[0].lost.iter().sum(), runs[0].counted.iter().sum()).min(1000);
        case.overall = random.random_bool(0.25).then_some(whole);
        case.longest_outage = random.random_bool(0.35).then_some(runs[0].longest.max(1));
        let group = |random: &mut ChaCha8Rng| {
            Group::new("some", (0..sites).filter(|_| random.random_bool(0.4)))
        };
        let rules = [
            Rule::AtMost(2, group(random)),
            Rule::AtLeast(1, group(random)),
            Rule::Needs("S0".into(), "S2".into()),
        ];
        case.side_rules = rules.into_iter().filter(|_| random.random_bool(0.2)).collect();
        case
    }

    fn run(&self, satellite: usize, sites: &[usize]) -> Run {
        let (arising, leaving, buffer) =
            if let Measure::Data(a, b, c) = self.measure { (a, b, c) } else { (1, 1, 0) };
        let mut run =
            Run { lost: vec![0; self.periods], counted: vec![0; self.periods], longest: 0 };
        let (mut level, mut outage, mut expected) = (0, 0, 0);
        for (time, period, blocked) in &self.samples {
            if *time != expected {
                (level, outage) = (0, 0);
            }
            expected = time + STEP;
            for second in *time..expected {
                let in_pass = |site: usize| {
                    self.passes[satellite][site].iter().any(|pass| pass.contains(&second))
                };
                let has_link = sites.iter().any(|&site| !blocked[site] && in_pass(site));
                outage = if has_link { 0 } else { outage + 1 };
                run.longest = run.longest.max(outage);
                if self.measure != Measure::TimeInView || (0..self.costs.len()).any(in_pass) {
                    level = (level + arising - if has_link { leaving } else { 0 }).max(0);
                    run.counted[*period] += arising;
                    run.lost[*period] += (level - buffer).max(0);
                    level = level.min(buffer);
                }
            }
        }
        run
    }

    fn suffice(&self, sites: &[usize]) -> bool {
        (0..self.passes.len()).all(|satellite| {
            let Run { lost, counted, longest } = self.run(satellite, sites);
            let meets =
                |target: i64, lost: i64, counted: i64| 1000 * (counted - lost) >= target * counted;
            lost.iter().zip(&counted).all(|(&lost, &counted)| meets(self.target, lost, counted))
                && self
                    .overall
                    .is_none_or(|target| meets(target, lost.iter().sum(), counted.iter().sum()))
                && self.longest_outage.is_none_or(|limit| longest <= limit)
        })
    }

    /// For each set of sites, by its bits, whether it is feasible.
    fn feasible_sets(&self) -> Vec<bool> {
        let sites = self.costs.len();
        let without = |set: usize| (0..sites).map(move |site| set & !(1 << site));
        // More sites never hurt, so a set is run only if none within it suffices.
        let mut feasible = Vec::new();
        for set in 0..1 << sites {
            let is_known = without(set).any(|less| less < set && feasible[less]);
            feasible.push(is_known || self.suffice(&members(set)));
        }
        for _ in 0..self.losses {
            feasible = (0..1 << sites).map(|set| without(set).all(|less| feasible[less])).collect();
        }
        let count = |group: &Group, set: usize| {
            group.sites().iter().filter(|&&site| set >> site & 1 == 1).count()
        };
        let keeps = |set: usize, rule: &Rule| match rule {
            Rule::AtMost(most, group) => count(group, set) <= *most,
            Rule::AtLeast(least, group) => count(group, set) >= *least,
            _ => set & 0b101 != 0b001,
        };
        (0..1 << sites)
            .map(|set| feasible[set] && self.side_rules.iter().all(|rule| keeps(set, rule)))
            .collect()
    }

    pub(super) fn problem(&self) -> Problem {
        let names = |prefix: &str, count| {
            Vec::from_iter((0..count).map(|number| format!("{prefix}{number}")))
        };
        let sites = names("S", self.costs.len());
        let mut builder = Record::builder(&sites, names("p", self.periods)).unwrap();
        for (time, period, blocked) in &self.samples {
            builder.push_at(*time, *period, blocked.iter().copied()).unwrap();
        }
        let mut passes = Vec::new();
        for (satellite, of_sites) in self.passes.iter().enumerate() {
            for (site, windows) in sites.iter().zip(of_sites) {
                passes.extend(
                    windows.iter().map(|window| (format!("X{satellite}"), site, window.clone())),
                );
            }
        }
        let mission = Mission::new(Passes::new(passes).unwrap());
        let mission = match self.measure {
            Measure::Time => mission,
            Measure::TimeInView => mission.in_view_only(),
            Measure::Data(arising, leaving, buffer) => {
                let [daily, buffer] =
                    [86_400 * arising, buffer].map(|bits| DataVolume::from_bits(bits).unwrap());
                let rate = DataRate::from_bits_per_second(leaving).unwrap();
                mission.with_downlink(Downlink::new(daily, rate, buffer).unwrap())
            }
        };
        let share = |thousandths: i64| format!("{thousandths}e-3");
        let mut rules = vec![Rule::Mission(mission), Rule::Survive(self.losses)];
        rules.extend(
            self.overall
                .map(|target| Rule::Availability(Period::All, share(target).parse().unwrap())),
        );
        rules.extend(
            self.longest_outage.map(|limit| Rule::MaxOutage(Duration::from_secs(limit as u64))),
        );
        rules.extend(self.side_rules.iter().cloned());
        let record = builder.build().unwrap().with_costs(&self.costs).unwrap();
        record.problem(share(self.target)).unwrap().with_rules(rules).unwrap()
    }
}

fn members(set: usize) -> Vec<usize> {
    (0..usize::BITS as usize).filter(|site| set >> site & 1 == 1).collect()
}

#[test]
fn random_missions_agree_with_enumeration() {
    let mut feasible_cases = 0;
    for seed in 0..150 {
        let case = Case::random(seed, 4 + seed as usize % 6);
        let (problem, feasible) = (case.problem(), case.feasible_sets());
        for set in (0..feasible.len()).step_by(7) {
            assert_eq!(
                problem.is_feasible(&members(set)),
                Ok(feasible[set]),
                "seed {seed}, set {set:b}"
            );
        }
        let cost = |set| members(set).iter().map(|&site| u64::from(case.costs[site])).sum::<u64>();
        let optimum = (0..feasible.len()).filter(|&set| feasible[set]).map(cost).min();
        feasible_cases += usize::from(optimum.is_some());
        let threaded =
            BranchAndBound::new().with_settings(Settings::new().threads(2)).solve(&problem);
        for solution in
            [site_diversity::solve(&problem), BranchAndBound::paper().solve(&problem), threaded]
        {
            let solution = solution.unwrap();
            assert_eq!(solution.objective(), optimum.map(Into::into).as_ref(), "seed {seed}");
            let verified = solution.certificate().unwrap().verify(&problem);
            let verified = verified.unwrap_or_else(|rejection| panic!("seed {seed}: {rejection}"));
            assert_eq!(verified.is_optimal(), optimum.is_some(), "seed {seed}");
        }
    }
    assert!((75..145).contains(&feasible_cases), "{feasible_cases}");
}

#[test]
fn a_proof_does_not_hold_for_an_easier_mission() {
    let mut cheaper = 0;
    for seed in 1000..1060 {
        let mut case = Case::random(seed, 14);
        let solution = site_diversity::solve(&case.problem()).unwrap();
        case.target = case.target * 9 / 10;
        let easier = case.problem();
        let (best, proof) =
            (site_diversity::solve(&easier).unwrap(), solution.certificate().unwrap());
        assert!(best.certificate().unwrap().verify(&easier).is_ok(), "seed {seed}");
        if solution.status() == Status::Optimal && best.objective() < solution.objective() {
            cheaper += 1;
            assert!(proof.verify(&easier).is_err(), "seed {seed}");
        }
    }
    assert!(cheaper > 8, "{cheaper}");
}

#[test]
fn an_evaluation_shows_what_the_buffer_does() {
    for seed in 0..60 {
        let case = Case { losses: 0, overall: None, ..Case::random(seed, 5) };
        let (problem, sites) = (case.problem(), members(seed as usize % 32));
        let (evaluation, traffic) =
            (study::evaluate(&problem, &sites).unwrap(), study::traffic(&problem, &sites).unwrap());
        let runs: Vec<_> =
            (0..case.passes.len()).map(|satellite| case.run(satellite, &sites)).collect();
        let share = |lost: i64, counted: i64| lost as f64 / counted.max(1) as f64;
        let outages = runs
            .iter()
            .flat_map(|run| run.lost.iter().zip(&run.counted).map(|(&a, &b)| Some(share(a, b))));
        assert!(
            evaluation.periods().iter().map(|period| period.outage()).eq(outages),
            "seed {seed}"
        );
        let longest = evaluation.longest_outage().and_then(|outage| outage.duration());
        assert_eq!(longest.map(|it| it.as_secs() as i64), runs.iter().map(|run| run.longest).max());
        for (traffic, run) in traffic.iter().zip(&runs) {
            assert_eq!(
                traffic.longest_gap.as_ref().map(|gap| gap.end - gap.start),
                Some(run.longest)
            );
            let lost = share(run.lost.iter().sum(), run.counted.iter().sum());
            assert!((traffic.months[0].share + lost - 1.0).abs() < 1e-12, "seed {seed}");
            let shares: f64 = traffic.sites.iter().map(|site| site.share).sum();
            assert!(shares == 0.0 || (shares - 1.0).abs() < 1e-12, "seed {seed}");
        }
    }
}
