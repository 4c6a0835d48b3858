//! Caps, minimums and distances as rows that count chosen sites.

use std::io::{self, ErrorKind};

use crate::model::Spacing;
use crate::{Problem, Rule};

/// The most coefficients that are written for a least distance.
const MAX_CLIQUE_ENTRIES: usize = 50_000_000;

/// At most, or at least, `number` of `sites` are chosen.
#[derive(Debug)]
pub(in crate::io) struct Count {
    /// The rule's place in [`Problem::rules`].
    pub(in crate::io) rule: usize,
    /// The row's place among those of its rule.
    pub(in crate::io) part: usize,
    pub(in crate::io) is_limit: bool,
    pub(in crate::io) number: usize,
    /// Rising.
    pub(in crate::io) sites: Vec<usize>,
}

/// The rows of all rules. Satellites and M of N have none: they change the targets' rows.
///
/// # Errors
/// If a rule is not linear, or needs too many rows.
pub(in crate::io) fn counts(problem: &Problem) -> io::Result<Vec<Count>> {
    let (mut counts, mut spacing) = (Vec::new(), problem.rules.side().spacing);
    for (index, rule) in problem.rules().iter().enumerate() {
        let (is_limit, number, sets) = match rule {
            Rule::AtMost(number, group) => (true, *number, vec![group.sites().to_vec()]),
            Rule::AtLeast(number, group) => (false, *number, vec![group.sites().to_vec()]),
            Rule::MaxSites(number) => (true, *number, vec![(0..problem.sites().len()).collect()]),
            // The greatest distance implies the others.
            Rule::MinDistance(km) => match spacing.take_if(|spacing| spacing.km == *km) {
                Some(spacing) => (true, 1, cliques(problem, spacing)?),
                None => continue,
            },
            Rule::MinClear(2..) if problem.record().is_none() => {
                let reason = format!(
                    "the rule \"{rule}\" is not linear on a table, so this format cannot express \
                     it; on a weather record it can"
                );
                return Err(io::Error::new(ErrorKind::Unsupported, reason));
            }
            Rule::Linear(_)
            | Rule::Needs(..)
            | Rule::Condition(_)
            | Rule::Availability(..)
            | Rule::Survive(_)
            | Rule::Mission(_)
            | Rule::Demand(_)
            | Rule::MaxOutage(_) => {
                let reason = format!("this format cannot express the rule \"{rule}\"");
                return Err(io::Error::new(ErrorKind::Unsupported, reason));
            }
            Rule::MinClear(_) | Rule::Satellite(_) => continue,
        };
        // A number beyond the sites means the same as one just beyond, which any solver can hold.
        let number = number.min(problem.sites().len() + 1);
        let count = |(part, sites)| Count { rule: index, part, is_limit, number, sites };
        counts.extend(sets.into_iter().enumerate().map(count));
    }
    Ok(counts)
}

/// Sets of sites that are all too close to each other, such that each such pair of sites that are
/// not excluded is in some set. They are far fewer than the pairs, and give a tighter LP.
fn cliques(problem: &Problem, spacing: &Spacing) -> io::Result<Vec<Vec<usize>>> {
    let count = problem.sites().len();
    let allowed = (0..count).filter(|site| problem.excluded().binary_search(site).is_err());
    let allowed: Vec<_> = allowed.collect();
    let (index, mut entries) = (spacing.index(&allowed), 0);
    let (mut cliques, mut cliques_of) =
        (Vec::<Vec<usize>>::new(), vec![Vec::<usize>::new(); count]);
    // Each site holds the latest site with which it was seen to share a clique.
    let mut shares_with = vec![usize::MAX; count];
    for &site in &allowed {
        for &clique in &cliques_of[site] {
            cliques[clique].iter().for_each(|&other| shares_with[other] = site);
        }
        let first = cliques.len();
        for other in index.neighbours(site).filter(|&other| shares_with[other] != site) {
            let fits =
                |clique: &&mut Vec<usize>| clique.iter().all(|&k| spacing.too_close(k, other));
            match cliques[first..].iter_mut().find(fits) {
                Some(clique) => clique.push(other),
                None => cliques.push(vec![site, other]),
            }
        }
        for (place, clique) in cliques.iter_mut().enumerate().skip(first) {
            clique.sort_unstable();
            clique.iter().for_each(|&member| cliques_of[member].push(place));
            entries += clique.len();
        }
        if entries > MAX_CLIQUE_ENTRIES {
            let reason = format!(
                "the least distance needs over {MAX_CLIQUE_ENTRIES} coefficients; exclude some sites"
            );
            return Err(io::Error::new(ErrorKind::FileTooLarge, reason));
        }
    }
    Ok(cliques)
}
