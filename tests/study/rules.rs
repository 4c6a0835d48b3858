//! Random mixes of rules, and what each means, written apart from the library.

use rand::RngExt;
use site_diversity::{Group, Position, Problem, Rule, Satellite};

use crate::certificate::random::{Rng, pick};

/// Up to three rules. Sites often share a position, and each satellite sees only some of them.
pub(crate) fn add_some(problem: Problem, rng: &mut Rng) -> Problem {
    let sites = problem.site_names().len();
    let mut position =
        |_| Position::new(pick(rng, &[0.0, 5.0, 10.0]), pick(rng, &[-40.0, 0.0, 5.0, 40.0]));
    let mut problem = problem.with_positions((0..sites).map(&mut position)).unwrap();
    for index in 0..pick(rng, &[0, 0, 1, 1, 2, 3]) {
        let mut members: Vec<_> = (0..sites).filter(|_| rng.random()).collect();
        members.push(rng.random_range(0..sites));
        let group = Group::new(format!("g{index}"), members);
        let rule = match rng.random_range(0..if problem.program().is_some() { 4 } else { 7 }) {
            0 => Rule::AtMost(rng.random_range(0..3), group),
            1 => Rule::AtLeast(rng.random_range(1..3), group),
            2 => Rule::MaxSites(rng.random_range(1..5)),
            3 => Rule::MinDistance(pick(rng, &[100.0, 600.0, 1200.0])),
            4 => Rule::MinClear(rng.random_range(2..4)),
            _ => Rule::Satellite(Satellite::new([-45.0, 45.0, 0.0][index]).unwrap()),
        };
        problem = problem.with_rule(rule).unwrap();
    }
    problem
}

/// For each satellite, which sites see it. With none, all the sites serve one link.
pub(crate) fn views(problem: &Problem) -> Vec<Vec<bool>> {
    let view = |satellite: &Satellite| {
        problem
            .positions()
            .iter()
            .map(|position| satellite.is_seen_from(position.unwrap()))
            .collect()
    };
    match problem.satellites() {
        [] => vec![vec![true; problem.site_names().len()]],
        satellites => satellites.iter().map(view).collect(),
    }
}

pub(crate) fn breaks(problem: &Problem, rule: &Rule, sites: &[usize]) -> bool {
    let count = |group: &Group| sites.iter().filter(|site| group.sites().contains(site)).count();
    let place = |site: usize| problem.positions()[site].unwrap();
    match rule {
        Rule::AtMost(most, group) => count(group) > *most,
        Rule::AtLeast(least, group) => count(group) < *least,
        Rule::MaxSites(most) => sites.len() > *most,
        Rule::MinDistance(km) => sites
            .iter()
            .any(|&a| sites.iter().any(|&b| a < b && place(a).distance_km(place(b)) < *km)),
        _ => false,
    }
}
