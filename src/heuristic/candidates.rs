//! The sites that the tabu search has in play where the rules bind.
//!
//! The sites with the best reduced costs may all lie in one sunny corner, of which a distance or a cap
//! allows one. So the sites are sorted into *niches* by what they would have to displace, and each
//! niche gives its best.

use std::collections::BTreeMap;

use crate::Problem;
use crate::model::SideRules;

/// At most so many of the chosen sites are in play at one start.
const MOST_CHOSEN: usize = 48;

/// The sites in play, and the chosen ones that stay as they are.
pub(super) struct Play {
    pub(super) sites: Vec<usize>,
    pub(super) settled: Vec<usize>,
}

/// Up to `count` sites for changing the sorted `selection`. `scores` has the open sites that are worth
/// a try, the lower the better. The `seed` picks the chosen sites, if there are too many.
pub(super) fn around(
    problem: &Problem,
    selection: &[usize],
    scores: impl Iterator<Item = (f64, usize)>,
    count: usize,
    seed: u64,
) -> Play {
    let (mut settled, mut sites) = (problem.required().to_vec(), selection.to_vec());
    sites.retain(|&site| !problem.required.has(site));
    sites.sort_by_key(|&site| scramble(site as u64 ^ scramble(seed)));
    settled.extend(sites.drain(MOST_CHOSEN.min(sites.len())..));

    // A condition says nothing ahead about a site.
    let SideRules { standing: _, lazy, spacing, conditions: _ } = problem.rules.side();
    let mut slacks: Vec<_> = lazy.rows.iter().map(|stated| -stated.row.least()).collect();
    for &(row, coefficient) in selection.iter().flat_map(|&site| lazy.of_site(site)) {
        slacks[row] += coefficient;
    }
    let index = spacing.map(|spacing| spacing.index(selection));
    let niche = |site: usize| {
        let binds = |&&(row, coefficient): &&(usize, i128)| slacks[row] + coefficient.min(0) < 0;
        let rows = lazy.of_site(site).iter().filter(binds).map(|term| !term.0);
        let near = index.iter().flat_map(|index| index.neighbours(site));
        rows.chain(near).fold(0, |key, rival| key ^ scramble(rival as u64))
    };
    let mut niches = BTreeMap::<u64, Vec<_>>::new();
    for (score, site) in scores.filter(|entry| selection.binary_search(&entry.1).is_err()) {
        niches.entry(niche(site)).or_default().push((score, site));
    }

    let mut ranked = Vec::new();
    for niche in niches.values_mut() {
        let kept = count.min(niche.len());
        niche.select_nth_unstable_by(kept - 1, |a, b| a.0.total_cmp(&b.0));
        niche[..kept].sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        ranked.extend(
            niche[..kept].iter().enumerate().map(|(rank, &(score, site))| (rank, score, site)),
        );
    }
    ranked.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let room = count.saturating_sub(sites.len());
    sites.extend(ranked.iter().take(room).map(|entry| entry.2));
    Play { sites, settled }
}

/// A number that looks random, and differs for each given one.
pub(super) fn scramble(number: u64) -> u64 {
    let mixed = number.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let mixed = (mixed ^ mixed >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    mixed ^ mixed >> 32
}
