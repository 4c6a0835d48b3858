//! The problem of which a lemma on some of the sites speaks.

use crate::model::SideRules;
use crate::{Error, Problem};

/// The problem on some open sites and the required ones, with only what they must meet by
/// themselves. So what a feasible selection holds of those sites is feasible there.
pub(crate) fn part(problem: &Problem, open: &[usize]) -> Result<Problem, Error> {
    let mut is_outside = vec![true; problem.sites().len()];
    for &site in open.iter().chain(problem.required()).chain(problem.excluded()) {
        is_outside[site] = false;
    }
    // Leaving out the sites outside can only break a row to which one of them adds. It never breaks
    // a distance, and the projection drops every condition.
    let SideRules { standing, lazy, spacing: _, conditions: _ } = problem.rules.side();
    let mut keeps_rule = vec![true; problem.rules().len()];
    for stated in standing.rows.iter().chain(&lazy.rows) {
        if stated.row.terms().any(|(site, coefficient)| coefficient > 0 && is_outside[site]) {
            keeps_rule[stated.rule] = false;
        }
    }
    let stands_alone = |row| !problem.sites_in(row).any(|site| is_outside[site]);
    let keeps_row: Vec<_> = (0..problem.rows()).map(stands_alone).collect();
    problem.projected(open, &keeps_row, &keeps_rule)
}
