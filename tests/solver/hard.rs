//! The kinds of problem that one tree does not settle. Each has a limit on nodes that only its
//! strategy keeps.

use std::ops::ControlFlow;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use site_diversity::certificate::Rejection;
use site_diversity::{
    BranchAndBound, Group, Position, Problem, Rule, Settings, Solution, Status, generate, io,
};

use super::priced;

/// Also asserts that the certificate, written and read back, proves the result.
fn within(problem: &Problem, nodes: u64) -> (Solution, String) {
    let settings = Settings::new().node_limit(nodes);
    let solution = BranchAndBound::new().with_settings(settings).solve(problem).unwrap();
    let mut text = Vec::new();
    io::write_certificate(solution.certificate().unwrap(), &mut text).unwrap();
    let read = io::read_certificate(&text[..]).unwrap();
    assert_eq!(Some(&read), solution.certificate());
    assert_eq!(read.verify(problem).unwrap().lower_bound(), solution.lower_bound());
    (solution, String::from_utf8(text).unwrap())
}

/// 120 sites under three satellites, of which the first few see two.
fn regions(bridges: usize) -> Problem {
    let longitude =
        |site: usize| [-120.0, 0.0, 120.0][site % 3] + if site < bridges { 60.0 } else { 0.0 };
    let positions = (0..120).map(|site| Position::new(0.0, longitude(site)));
    let satellites = ["120W", "0E", "120E"].map(|name| Rule::Satellite(name.parse().unwrap()));
    priced(120, 5).with_positions(positions).unwrap().with_rules(satellites).unwrap()
}

#[test]
fn regions_with_bridging_sites_are_solved_case_by_case() {
    let problem = regions(2);
    let (solution, text) = within(&problem, 30_000);
    assert!(solution.status() == Status::Optimal && text.contains("\none-of 0 1\n"));
    let fixed = |bits: usize| {
        let (with, without): (Vec<_>, Vec<_>) = (0..2).partition(|site| bits >> site & 1 == 1);
        let case = problem.clone().require_all(with).unwrap().exclude_all(without).unwrap();
        within(&case, 30_000).0.objective().cloned()
    };
    assert_eq!(solution.objective(), (0..4).filter_map(fixed).min().as_ref());
}

#[test]
fn caps_across_regions_are_priced() {
    let cap = |group| Rule::AtMost(5, Group::new("g", (0..120).filter(|site| site % 7 == group)));
    let apart = within(&regions(0), 30_000).0;
    let (capped, text) = within(&regions(0).with_rules((0..7).map(cap)).unwrap(), 60_000);
    assert!(capped.lower_bound() > apart.objective() && text.contains("\npriced "));
    assert!(capped.gap().unwrap() < 0.02);
}

#[test]
fn costs_with_a_floats_noise_are_proved() {
    let table = generate::table(300, 12, 0.999, 1).unwrap();
    let solve = |cost: &dyn Fn(usize) -> f64| {
        let table = table.clone().with_costs((0..300).map(cost)).unwrap();
        within(&table.problem(0.999).unwrap(), 30_000).0
    };
    let equal = solve(&|_| 0.3);
    let chosen = equal.selected()[0];
    for noisy in [0.1 + 0.2, 0.7 - 0.4] {
        for every in [300, 2] {
            let solution = solve(&|site| if site % every == chosen % every { noisy } else { 0.3 });
            assert_eq!(solution.status(), Status::Optimal, "{noisy} at one site in {every}");
            assert_eq!(solution.selected().len(), equal.selected().len());
            assert!(noisy > 0.3 || solution.objective() < equal.objective());
        }
    }
}

#[test]
fn hundreds_of_minimums_need_no_node() {
    let members = |group| (0..900).filter(move |site| site % 300 == group);
    let rules = (0..300).map(|group| Rule::AtLeast(1 + group % 2, Group::new("g", members(group))));
    let (solution, _) = within(&priced(900, 1).with_rules(rules).unwrap(), 0);
    let costs: Vec<_> = generate::costs(900, 1).collect();
    let least = |group| {
        let mut costs: Vec<_> = members(group).map(|site| u64::from(costs[site])).collect();
        costs.sort_unstable();
        costs[..1 + group % 2].iter().sum::<u64>()
    };
    assert_eq!(solution.status(), Status::Optimal);
    assert_eq!(solution.objective(), Some(&(0..300).map(least).sum::<u64>().into()));
}

#[test]
fn the_local_search_finds_a_selection_that_a_distance_and_caps_hide() {
    // Sites get clearer towards one corner, where the LP and the greedy method would take them all.
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    let places: Vec<[f64; 2]> = (0..600).map(|_| [rng.random(), rng.random()]).collect();
    let mut outages =
        |[x, y]: [f64; 2]| [(); 6].map(|()| 0.3 + 0.2 * (x + y + rng.random::<f64>()));
    let rows: Vec<_> =
        places.iter().enumerate().map(|(site, &at)| (format!("s{site}"), outages(at))).collect();
    let table = site_diversity::OutageTable::from_rows(rows).unwrap();
    let positions = places.iter().map(|[x, y]| Position::new(30.0 * x, 30.0 * y));
    let problem = table.problem(0.9999).unwrap().with_positions(positions).unwrap();
    let cap = |group| Rule::AtMost(2, Group::new("g", (0..600).filter(|site| site % 10 == group)));
    let problem = problem.with_rules((0..10).map(cap).chain([Rule::MinDistance(800.0)])).unwrap();
    assert!(within(&problem, 20).0.objective().is_some());
}

#[test]
fn a_check_shows_its_progress_and_can_be_stopped() {
    let problem = regions(2);
    let (solution, _) = within(&problem, 30_000);
    let (certificate, mut shares) = (solution.certificate().unwrap(), Vec::new());
    let verdict = certificate.verify_observed(&problem, |share| {
        shares.push(share);
        ControlFlow::Continue(())
    });
    assert_eq!(verdict, certificate.verify(&problem));
    assert!(shares.is_sorted() && shares[0] == 0.0 && (0.8..=1.0).contains(shares.last().unwrap()));
    let halfway =
        |share| if share < 0.5 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) };
    assert_eq!(certificate.verify_observed(&problem, halfway), Err(Rejection::Stopped));
}
