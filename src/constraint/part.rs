//! The part of a problem that lies on some of its sites.

use crate::model::SideRules;
use crate::{Error, Problem};

impl Problem {
    /// The problem on some open sites alone, as [`projected`](Self::projected) numbers them.
    ///
    /// It is a relaxation: what a feasible selection holds of these sites is feasible there. For it
    /// keeps a row only if no other allowed site adds to it.
    pub(crate) fn part(&self, open: &[usize]) -> Result<Self, Error> {
        let is_inside = |site: usize| {
            open.binary_search(&site).is_ok() || self.required.has(site) || self.excluded.has(site)
        };
        // Each part of a selection keeps a distance, and the projection has no conditions.
        let SideRules { standing, lazy, spacing: _, conditions: _ } = self.rules.side();
        let mut keeps_rule = vec![true; self.rules().len()];
        for stated in standing.rows.iter().chain(&lazy.rows) {
            keeps_rule[stated.rule] &=
                stated.row.terms().all(|term| term.1 < 0 || is_inside(term.0));
        }
        let keeps_row: Vec<_> =
            (0..self.rows()).map(|row| self.sites_in(row).all(is_inside)).collect();
        self.projected(open, &keeps_row, &keeps_rule)
    }
}
