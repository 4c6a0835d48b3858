//! At least so many sites of a group: a covering row in which each of them counts 1.

use super::kind::{Condition, Context, RowScale, SideRule};
use crate::residual::Residual;
use crate::{Group, Problem, Rule, Violation};

struct Minimums<'a>(&'a [(usize, Group)]);

pub(super) fn of(problem: &Problem) -> Option<Box<dyn SideRule + '_>> {
    let rules = &problem.rules.minimums;
    (!rules.is_empty()).then(|| Box::new(Minimums(rules)) as _)
}

impl SideRule for Minimums<'_> {
    fn violations(&self, selection: &[usize], found: &mut Vec<Violation>) {
        for (count, group) in self.0 {
            let members = || selection.iter().copied().filter(|&site| group.contains(site));
            if members().count() < *count {
                let rule = Rule::AtLeast(*count, group.clone());
                found.push(Violation::of_count(rule, members().collect()));
            }
        }
    }

    fn is_monotone(&self) -> bool {
        true
    }
}

impl Condition for Minimums<'_> {
    fn may_replace(&self, better: usize, worse: usize) -> bool {
        self.0.iter().all(|(_, group)| group.contains(better) || !group.contains(worse))
    }

    fn rows(&self) -> usize {
        self.0.len()
    }

    fn load(
        &self,
        root: &mut Residual,
        first: usize,
        scales: &mut [RowScale],
        context: &Context<'_>,
    ) -> bool {
        (first..).zip(self.0).zip(scales).all(|((row, (count, group)), scale)| {
            // One more than the group has is as far out of reach as any greater count.
            let need = (*count).min(group.sites().len() + 1) as f64;
            (root.need[row], scale.largest) = (need, need.max(1.0));
            let cells = root.row_mut(row);
            group.sites().iter().for_each(|&site| cells[site] = 1.0);
            !context.meter.spend(group.sites().len())
        })
    }
}
