//! Splits a node in two.

use super::{Explorer, Parts};
use crate::Error;
use crate::branch::Candidate;
use crate::certificate::step::Step;
use crate::search::open::Rank;

/// A site found dominated pays for this many searches that find none.
pub(super) const DOMINANCE_CREDIT: usize = 8;

/// Without credit, one branching in this many still looks for dominated sites.
const DOMINANCE_PROBE: u64 = 64;

impl Explorer<'_> {
    /// Lines 13 and 14 of the paper's Algorithm 2.
    #[inline(always)]
    pub(super) fn branch(&mut self, parts: &mut Parts<'_>, rank: &Rank) -> Result<(), Error> {
        let (program, level) = (self.program, self.open.top());
        let solved = solved!(self, parts);
        let site =
            parts.rule.choose(&subproblem!(self, level, rank, Some(&solved)), &self.candidates);
        let listed = self.candidates.iter().find(|candidate| candidate.site == site);
        let Some(column) = listed.map(Candidate::column).or_else(|| level.residual.column_of(site))
        else {
            let reason = format!("it chose site index {site}, which is not free at this node");
            return Err(Error::faulty("BranchRule", reason));
        };
        // The rule cannot see what the bound has just fixed, so such a site is set free again.
        if listed.is_none() {
            level.fixing.ones.retain(|&other| other != column);
        }
        level.fixing.drop(column);
        level.column = column;

        level.dominated.clear();
        self.dominated.clear();
        if program.reductions
            && (self.dominance_credit > 0 || self.nodes.is_multiple_of(DOMINANCE_PROBE))
        {
            level.residual.dominated(
                column,
                &level.fixing,
                program,
                &self.meter,
                &mut level.dominated,
            );
            self.dominated
                .extend(level.dominated.iter().map(|&worse| level.residual.site(worse) as u32));
            self.dominance_credit =
                (self.dominance_credit + DOMINANCE_CREDIT * self.dominated.len()).saturating_sub(1);
        }
        self.proof.push(Step::Branch { site: site as u32, dominated: &self.dominated });

        let (id, bound) = (level.lineage.id, self.relaxation.estimate);
        let value = self.relaxation.answer.values()[column];
        let child = |chosen| Rank {
            bound: rank.bound,
            ancestry: rank.ancestry.child(id, bound, site, value, chosen),
        };
        let children = self.open.branch([child(false), child(true)]);
        let level = self.open.top();
        let node = subproblem!(self, level, rank, Some(&solved));
        parts.queue.push_children(children, &node, &self.candidates);
        self.open.limit_path(program, &mut self.proof);
        Ok(())
    }
}
