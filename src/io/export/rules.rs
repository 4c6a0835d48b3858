//! The side rules as rows, and the refusal of what no row can say.

use std::io::{self, ErrorKind};

use crate::model::{Measure, Row, SideRules, Spacing, Stated};
use crate::{Problem, Rule};

/// The most coefficients that are written for a least distance, or for the loss of sites.
pub(super) const MAX_ENTRIES: usize = 50_000_000;

/// Refuses a problem with a rule that linear rows cannot express.
pub(in crate::io) fn check_linear(problem: &Problem) -> io::Result<()> {
    let on_table = problem.table().is_some();
    let is_mean = |kind| {
        let mut rows = problem.requirements.iter().filter(|row| row.kind == Some(kind));
        rows.any(|row| matches!(&row.measure, Measure::Chance(periods) if periods.len() > 1))
    };
    for rule in problem.rules() {
        let is_linear = match *rule {
            Rule::AtMost(..) | Rule::AtLeast(..) | Rule::MaxSites(_) | Rule::MinDistance(_) => true,
            Rule::Linear(_) | Rule::Needs(..) | Rule::Satellite(_) | Rule::Mission(_) => true,
            Rule::Survive(_) | Rule::MaxOutage(_) | Rule::MinClear(..2) => true,
            Rule::MinClear(_) | Rule::Demand(_) => !on_table,
            Rule::Availability(kind, _) => !is_mean(kind),
            _ => return Err(unsupported(rule, "is not linear, so this format cannot express it")),
        };
        if !is_linear {
            let reason = "is not linear on a table, so this format cannot express it; on a weather record it is";
            return Err(unsupported(rule, reason));
        }
    }
    Ok(())
}

pub(in crate::io) fn unsupported(rule: &Rule, reason: &str) -> io::Error {
    io::Error::new(ErrorKind::Unsupported, format!("the rule \"{rule}\" {reason}"))
}

/// The rows of the side rules, in the order of the rules. The problem has passed [`check_linear`].
///
/// # Errors
/// If a least distance needs too many.
pub(in crate::io) fn rows(problem: &Problem) -> io::Result<Vec<Stated>> {
    let SideRules { standing, lazy, spacing, conditions: _ } = problem.rules.side();
    let mut rows = [&standing.rows[..], &lazy.rows].concat();
    if let Some(spacing) = spacing {
        // The greatest distance implies the others.
        let greatest = Rule::MinDistance(spacing.km);
        let rule = problem.rules().iter().take_while(|&rule| *rule != greatest).count();
        let row = |clique| Stated { row: Row::at_most(1, clique).into(), rule };
        rows.extend(cliques(problem, spacing)?.into_iter().map(row));
    }
    rows.sort_by_key(|stated| stated.rule);
    Ok(rows)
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
        if entries > MAX_ENTRIES {
            let reason = format!(
                "the least distance needs over {MAX_ENTRIES} coefficients; exclude some sites"
            );
            return Err(io::Error::new(ErrorKind::FileTooLarge, reason));
        }
    }
    Ok(cliques)
}
