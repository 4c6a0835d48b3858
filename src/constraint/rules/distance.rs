//! No two chosen sites are closer than a least distance.
//!
//! Of sites that are all too close to each other, a clique, at most one is chosen; such a row is
//! added when the LP breaks it. No list of pairs is ever made.

use crate::certificate::step::{CutKind, Reason};
use crate::constraint::cut::{Cut, Point};
use crate::error::Quoted;
use crate::model::Spacing;
use crate::{Problem, Rule, Violation};

/// Growing a clique, and checking it, takes time in the square of its size. But one that is cut short
/// only sends the LP to the next sites, and the rounds of cuts then hardly end.
const LARGEST_CLIQUE: usize = 2048;

/// One round adds no more cliques once those that it has hold this many pairs.
const MOST_PAIRS: usize = 16_000_000;

pub(super) fn close_pair(spacing: &Spacing, selection: &[usize]) -> Option<[usize; 2]> {
    let index = spacing.index(selection);
    selection.iter().find_map(|&site| Some([site, index.neighbour(site)?]))
}

pub(super) fn violation(
    problem: &Problem,
    spacing: &Spacing,
    selection: &[usize],
) -> Option<Violation> {
    let pair = close_pair(spacing, selection)?;
    let [one, other] = pair.map(|site| Quoted(&problem.site_names()[site]));
    let detail =
        format!("{one} and {other} are {} km apart", spacing.distance_km(pair[0], pair[1]));
    Some(Violation { rule: Rule::MinDistance(spacing.km), sites: pair.into(), detail })
}

/// Adds to a clique each of `places` that keeps it one.
fn grow(spacing: &Spacing, clique: &mut Vec<usize>, places: &[usize], free: &[usize]) {
    for &place in places {
        if clique.len() == LARGEST_CLIQUE {
            return;
        }
        let bars = |&other: &usize| other == place || !spacing.too_close(free[place], free[other]);
        match clique.iter().position(bars) {
            // A member that bars one site lies far out, and is likely to bar the next.
            Some(at) => clique.swap(at, at / 4),
            None => clique.push(place),
        }
    }
}

pub(super) fn separate(spacing: &Spacing, point: &Point<'_>, cuts: &mut Vec<Cut>) {
    let Point { free, values, reduced, .. } = *point;
    let mut support: Vec<_> = point.support().collect();
    support.sort_by(|&a, &b| values[b].total_cmp(&values[a]));
    let (mut seeds, mut pairs) = (support.clone(), 0);
    while let Some(seed) = seeds.pop().filter(|_| pairs < MOST_PAIRS) {
        let mut members = vec![seed];
        grow(spacing, &mut members, &support, free);
        if members.iter().map(|&place| values[place]).sum::<f64>() <= 1.0 + Point::SLIGHT {
            continue;
        }
        seeds.retain(|seed| !members.contains(seed));
        // The sites that the LP would turn to next come first.
        let is_near = |&place: &usize| spacing.too_close(free[place], free[seed]);
        let mut near: Vec<_> = (0..free.len()).filter(is_near).collect();
        near.sort_by(|&a, &b| reduced[a].total_cmp(&reduced[b]));
        grow(spacing, &mut members, &near, free);
        // A site at a member's position joins in any case, so that the row treats a site and one
        // that it dominates alike.
        if members.len() == LARGEST_CLIQUE {
            let is_twin =
                |&place: &usize| members.iter().any(|&at| spacing.coincide(free[at], free[place]));
            near.retain(is_twin);
            members = near;
        }
        pairs += members.len() * members.len() / 2;
        let mut gains = vec![0.0; free.len()];
        members.iter().for_each(|&place| gains[place] = -1.0);
        members.sort_unstable_by_key(|&place| free[place]);
        let reason = Reason::new(CutKind::Limit, 1, members.iter().map(|&place| free[place]));
        cuts.push(Cut { reason, need: -1.0, gains });
    }
}
