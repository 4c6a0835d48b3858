//! Chosen sites that a table takes for independent, though they stand close together.

use super::wording::{grouped, short};
use crate::{Position, Problem};

/// Nearer than this, two sites share much of their rain.
const NEIGHBOUR_KM: f64 = 300.0;

/// The most pairs that a sentence names.
const MAX_PAIRS: usize = 6;

/// No degree of latitude is shorter.
const KM_PER_DEGREE: f64 = 111.0;

/// A warning that names the closest pairs, if the problem takes any such pair for independent.
pub(super) fn warning(problem: &Problem, selection: &[usize]) -> Option<String> {
    problem.table().filter(|_| problem.correlation().is_none())?;
    let place = |&site: &usize| Some((site, (*problem.positions().get(site)?)?));
    let mut sites: Vec<(usize, Position)> = selection.iter().filter_map(place).collect();
    sites.sort_by(|a, b| a.1.lat().total_cmp(&b.1.lat()));
    let (mut closest, mut pairs) = (Vec::new(), 0usize);
    for (index, &(site, at)) in sites.iter().enumerate() {
        let is_in_reach =
            |other: &&(usize, Position)| (other.1.lat() - at.lat()) * KM_PER_DEGREE < NEIGHBOUR_KM;
        for &(other, there) in sites[index + 1..].iter().take_while(is_in_reach) {
            let km = at.distance_km(there);
            if km < NEIGHBOUR_KM {
                pairs += 1;
                closest.push((km, site.min(other), site.max(other)));
                closest.sort_by(|a, b| a.0.total_cmp(&b.0));
                closest.truncate(MAX_PAIRS);
            }
        }
    }
    let name = |site: usize| short(&problem.site_names()[site]);
    let pair = |&(km, a, b): &(f64, _, _)| format!("{} and {} ({km:.0} km)", name(a), name(b));
    let mut named: Vec<_> = closest.iter().map(pair).collect();
    named.extend((pairs > MAX_PAIRS).then(|| format!("and {} more", grouped(pairs - MAX_PAIRS))));
    (pairs > 0).then(|| {
        format!(
            "chosen sites within {NEIGHBOUR_KM} km of each other are taken for independent, and \
             will deliver less: {}",
            named.join(", ")
        )
    })
}
