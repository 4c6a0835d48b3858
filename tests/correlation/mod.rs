//! Shared rain: the estimates against quadrature, and the search against enumeration on the sample.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use site_diversity::study::{self, Answer, Question};
use site_diversity::{
    BranchAndBound, Correlation, Decimal, Demand, Group, OutageTable, Period, Position, Problem,
    Rule, Satellite, Settings, Status, io, solve,
};
use statrs::distribution::{Continuous, ContinuousCDF, Normal};

fn answer(problem: &Problem, question: &Question) -> Answer {
    let solve =
        |problem: &_, settings| BranchAndBound::new().with_settings(settings).solve(problem);
    study::answer(problem, question, &Settings::new(), solve).unwrap()
}

fn table(outages: &[f64]) -> OutageTable {
    OutageTable::from_rows(outages.iter().enumerate().map(|(k, &p)| (format!("S{k}"), [p])))
        .unwrap()
}

/// The sites stand a degree apart.
fn placed(problem: Problem) -> Problem {
    let sites = 0..problem.site_names().len();
    problem.with_positions(sites.map(|site| Position::new(0.0, site as f64 % 360.0))).unwrap()
}

fn constant(correlation: f64) -> Rule {
    Rule::Correlation(Correlation::of_distance("constant", |_| correlation).unwrap())
}

/// With one correlation for all pairs, the sites are independent given a common normal value.
fn by_quadrature(outages: &[f64], correlation: f64, capacities: &[u32], demand: u32) -> f64 {
    let normal = Normal::standard();
    let levels: Vec<_> = outages.iter().map(|&outage| normal.inverse_cdf(outage)).collect();
    let given = |common: f64| -> f64 {
        let out = |site: usize| {
            normal.cdf((levels[site] - correlation.sqrt() * common) / (1.0 - correlation).sqrt())
        };
        let chance = |clear: u32| {
            let is_clear = |site: &usize| clear >> site & 1 == 1;
            let carried: u32 =
                (0..outages.len()).filter(is_clear).map(|site| capacities[site]).sum();
            let each = (0..outages.len())
                .map(|site| if is_clear(&site) { 1.0 - out(site) } else { out(site) });
            if carried < demand { each.product() } else { 0.0 }
        };
        (0..1 << outages.len()).map(chance).sum()
    };
    (-90..=90).map(|step| f64::from(step) / 10.0).map(|x| given(x) * normal.pdf(x) / 10.0).sum()
}

#[test]
fn the_estimate_and_the_sample_agree_with_quadrature() {
    let outages = [0.002, 0.01, 0.005, 0.03, 0.008];
    let capacities = [3, 1, 2, 2, 1];
    let weather = placed(table(&outages).problem(0).unwrap()).with_rule(constant(0.4)).unwrap();
    let problem = weather.require_all(0..5).unwrap();
    let truth = |capacities: &[u32], demand| by_quadrature(&outages, 0.4, capacities, demand);
    let without = |lost: usize| (0..5).map(|site| u32::from(site != lost)).collect::<Vec<_>>();
    for (rule, truth) in [
        (Rule::MinClear(1), truth(&[1; 5], 1)),
        (Rule::MinClear(3), truth(&[1; 5], 3)),
        (Rule::Demand(Demand::new(4, capacities).unwrap()), truth(&capacities, 4)),
        (Rule::Survive(1), (0..5).map(|lost| truth(&without(lost), 1)).fold(0.0, f64::max)),
    ] {
        let problem = problem.clone().with_rule(rule.clone()).unwrap();
        let evaluation = study::evaluate(&problem, &[0, 1, 2, 3, 4]).unwrap();
        let (estimate, error) =
            (evaluation.periods()[0].outage().unwrap(), evaluation.standard_errors().unwrap()[0]);
        assert!(
            (estimate - truth).abs() < 5.0 * error && error < 0.02 * truth,
            "{rule}: {estimate} ± {error} for {truth}"
        );
        assert!(evaluation.independent_outages().unwrap()[0] < 0.5 * truth, "{rule}");
        let sampled = solve(&problem).unwrap().periods()[0].outage().unwrap();
        assert!((sampled / truth - 1.0).abs() < 0.06, "{rule}: {sampled} for {truth}");
    }
}

#[test]
fn certain_sites_and_sites_at_one_place_are_exact() {
    let problem = table(&[0.01, 0.02, 1.0, 0.0]).problem("99%").unwrap();
    let problem = problem.with_positions([Position::new(5.0, 5.0); 4]).unwrap();
    let problem = problem.with_rule(Rule::Correlation(Correlation::rain())).unwrap();
    for (sites, outage) in [
        (&[0][..], 0.01),
        (&[0, 1], 0.01),
        (&[1, 2], 0.02),
        (&[2], 1.0),
        (&[1, 3], 0.0),
        (&[], 1.0),
    ] {
        let evaluation = study::evaluate(&problem, sites).unwrap();
        assert!((evaluation.periods()[0].outage().unwrap() - outage).abs() < 1e-9, "{sites:?}");
        assert_eq!(evaluation.is_met(), outage <= 0.01, "{sites:?}");
    }
}

/// Clusters of gateways, in two periods.
fn gateways(random: &mut ChaCha8Rng, sites: usize) -> Problem {
    let mut outages = || [(); 2].map(|()| f64::from(random.random_range(2..60)) / 1000.0);
    let table = OutageTable::from_rows((0..sites).map(|k| (format!("G{k}"), outages()))).unwrap();
    let table = table.with_costs((0..sites).map(|_| random.random_range(0..9u32))).unwrap();
    let place = |site: usize| {
        let centre = (site % 3) as f64;
        Position::new(40.0 + 5.0 * centre + random.random_range(0.0..0.4), 20.0 * centre)
    };
    let problem = table.problem(0).unwrap().with_positions((0..sites).map(place)).unwrap();
    problem.with_rule(Rule::Correlation(Correlation::rain())).unwrap()
}

#[test]
fn the_optimum_on_the_sample_is_that_of_enumeration() {
    let (mut random, sites) = (ChaCha8Rng::seed_from_u64(21), 7);
    let (mut optimal, mut dearer) = (0, 0);
    for weather in 0..3 {
        let mut weather_of = gateways(&mut random, sites);
        if weather == 2 {
            // The first cluster does not see it.
            let satellite = Satellite::new(75.0).unwrap();
            weather_of = weather_of.with_rule(Rule::Satellite(satellite)).unwrap();
        }
        for case in 0..12 {
            let target = ["99%", "99.9%", "99.99%"][random.random_range(0..3)];
            let capacities: Vec<u32> = (0..sites).map(|_| random.random_range(1..4)).collect();
            let link = [
                Rule::MinClear(1),
                Rule::MinClear(2),
                Rule::Demand(Demand::new(3, capacities).unwrap()),
            ];
            let mut rules = vec![link[case % 3].clone()];
            let others = [
                Rule::Survive(1),
                Rule::Availability(Period::All, "0.9995".parse().unwrap()),
                Rule::AtMost(1, Group::new("pair", [1, 4])),
                Rule::Needs("G1".into(), "G2".into()),
                Rule::MinDistance(10.0),
            ];
            rules.extend(others.into_iter().filter(|_| random.random_bool(0.25)));
            let problem =
                weather_of.clone().with_target(target).unwrap().with_rules(rules).unwrap();

            let subsets =
                (0..1 << sites).map(|set| Vec::from_iter((0..sites).filter(|k| set >> k & 1 == 1)));
            let feasible = subsets.filter(|sites| problem.is_feasible(sites).unwrap());
            let optimum = feasible.map(|sites| problem.cost(&sites).unwrap()).min();
            let solution = solve(&problem).unwrap();
            assert_eq!(solution.objective(), optimum.as_ref(), "{weather} {case}");
            let verified = solution.certificate().unwrap().verify(&problem).unwrap();
            assert!(verified.is_optimal() || verified.is_infeasible());

            let independent =
                problem.without_rule(&Rule::Correlation(Correlation::rain())).unwrap();
            optimal += usize::from(optimum.is_some());
            dearer += usize::from(solve(&independent).unwrap().objective() != optimum.as_ref());
        }
    }
    assert!(optimal >= 12 && dearer >= 6, "{optimal} {dearer}");
}

#[test]
fn a_network_that_is_lucky_in_the_sample_is_replaced() {
    // Of many equal sites, the solver finds a set whose outage the sample has too low.
    let (outages, network) = ([0.01; 12], [0, 1, 2]);
    let problem = placed(table(&outages).problem(0).unwrap()).with_rule(constant(0.3)).unwrap();
    let truth = study::evaluate(&problem, &network).unwrap().periods()[0].outage().unwrap();
    let problem = problem.with_target(format!("{:.9}", 1.0 - 0.98 * truth)).unwrap();
    assert_eq!(solve(&problem).unwrap().selected().len(), 3);

    let answer = answer(&problem, &Question::Cheapest);
    let (network, correlated) = (answer.network().unwrap(), answer.correlated().unwrap());
    assert_eq!((answer.status(), network.selected().len()), (Status::Optimal, 4));
    assert!(*correlated.allowance() < Decimal::ONE && correlated.evaluation().unwrap().is_met());
    assert!(!correlated.independent().unwrap().is_met());

    // The certificate carries the share, also through its file.
    let mut file = Vec::new();
    io::write_certificate(network.certificate().unwrap(), &mut file).unwrap();
    let certificate = io::read_certificate(&file[..]).unwrap();
    for problem in [&problem, answer.posed(&problem)] {
        let verified = certificate.verify(problem).unwrap();
        assert!(verified.is_optimal() && verified.to_string().contains("on the sample"));
        assert_eq!(verified.allowance(), Some(correlated.allowance()));
    }
    let text = String::from_utf8(file).unwrap();
    let forged =
        text.lines().filter(|line| !line.starts_with("allowance") && !line.starts_with("end"));
    let forged = forged.chain(["end unchecked\n"]).collect::<Vec<_>>().join("\n");
    assert!(io::read_certificate(forged.as_bytes()).unwrap().verify(&problem).is_err());

    let json = serde_json::to_string(&answer).unwrap();
    assert_eq!(serde_json::from_str::<Answer>(&json).unwrap(), answer);
    assert_eq!(
        postcard::from_bytes::<Answer>(&postcard::to_allocvec(&answer).unwrap()).unwrap(),
        answer
    );
}

#[test]
fn the_studies_speak_of_shared_rain() {
    let problem = gateways(&mut ChaCha8Rng::seed_from_u64(2), 6).with_target("99.9%").unwrap();
    let sampled = |sites: &[usize]| {
        let others = (0..6).filter(|site| !sites.contains(site));
        let only = problem.clone().with_target(0).unwrap().exclude_all(others).unwrap();
        let solution = solve(&only.require_all(sites.iter().copied()).unwrap()).unwrap();
        solution.periods().iter().filter_map(|period| period.outage()).fold(0.0, f64::max)
    };
    let subsets = (0..64).map(|set| Vec::from_iter((0..6).filter(|k| set >> k & 1 == 1)));
    let all: Vec<_> =
        subsets.map(|sites| (problem.cost(&sites).unwrap(), sampled(&sites))).collect();
    let frontier = study::frontier(&problem, None, &Settings::new()).unwrap();
    assert!(frontier.points().len() > 3);
    for point in frontier.points() {
        let best = all.iter().filter(|it| it.0 <= *point.cost()).map(|it| it.1).fold(1.0, f64::min);
        assert!((point.outage() / best - 1.0).abs() < 1e-9, "{point:?} against {best}");
    }
    for question in [Question::BestMargin, Question::MaxCost(9.into())] {
        let answer = answer(&problem, &question);
        let evaluation = answer.correlated().unwrap().evaluation().unwrap();
        assert_eq!(evaluation.selected(), answer.network().unwrap().selected());
        assert!(
            answer
                .solution()
                .unwrap()
                .certificate()
                .unwrap()
                .verify(answer.posed(&problem))
                .is_ok()
        );
    }
}

/// Certificates speak of the sample, so a change here would break those that users have stored.
#[test]
fn the_sample_is_the_same_on_every_machine() {
    let problem = placed(table(&[0.01, 0.02, 0.03, 0.004]).problem(0).unwrap());
    let problem = problem.with_rule(Rule::Correlation(Correlation::rain())).unwrap();
    let solution = solve(&problem.require_all([0, 1, 3]).unwrap()).unwrap();
    assert_eq!(solution.periods()[0].outage(), Some(6.495500328540475e-5));
}

#[test]
fn what_cannot_be_correlated_is_refused() {
    let rain = || Rule::Correlation(Correlation::rain());
    let problem = |sites| table(&vec![0.01; sites]).problem(0.9).unwrap();
    let partly = problem(2).with_positions([Position::new(0.0, 0.0), None]).unwrap();
    for (result, message) in [
        (problem(2).with_rule(rain()), "no site has one"),
        (partly.clone().with_rule(rain()), "S1"),
        (placed(problem(257)).with_rule(rain()), "256"),
        (placed(problem(3)).with_rule(constant(-0.9)), "positive definite"),
        (placed(problem(1)).with_rules([rain(), rain()]), "twice"),
    ] {
        let error = result.unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
    assert!(
        Correlation::of_distance("odd", |km| 1.0 / km)
            .unwrap_err()
            .to_string()
            .contains("0.000 km")
    );
    let excluded = partly.exclude("S1").unwrap().with_rule(rain()).unwrap();
    assert_eq!(solve(&excluded).unwrap().selected(), [0]);
    assert!(study::evaluate(&excluded, &[1]).is_err());
}

#[test]
fn a_function_of_distance_is_kept_closely() {
    let rain = Correlation::rain();
    let copy = Correlation::of_distance("copy", |km| rain.at(km)).unwrap();
    for km in [0.0, 0.3, 20.0, 301.7, 5000.0, 20_015.1] {
        assert!((copy.at(km) - rain.at(km)).abs() < 1e-5, "{km}");
    }
    assert!((rain.at(31.0) - 0.611_465).abs() < 1e-6);
}
