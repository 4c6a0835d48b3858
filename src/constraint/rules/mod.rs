//! The side rules: which sites go together, whatever the weather.

mod distance;
mod refusals;
mod rows;

pub(crate) use refusals::Refusals;

use super::cut::{Cut, Point};
use super::requirement::inspection::Context;
use super::requirement::standing::RowScale;
use crate::model::{NamedCondition, Reply, Row, RowList, SideRules, Spacing};
use crate::residual::Residual;
use crate::{Problem, Rule, Violation};

/// A problem's side rules. Every selection here is sorted and has each site once.
#[derive(Clone, Copy)]
pub(crate) struct Rules<'a> {
    problem: &'a Problem,
    standing: &'a RowList,
    lazy: &'a RowList,
    spacing: Option<&'a Spacing>,
    conditions: &'a [NamedCondition],
}

impl<'a> Rules<'a> {
    #[inline]
    pub(crate) fn of(problem: &'a Problem) -> Self {
        let SideRules { standing, lazy, spacing, conditions } = problem.rules.side();
        Self { problem, standing, lazy, spacing: spacing.map(|spacing| &**spacing), conditions }
    }

    /// Whether adding a site can never break one.
    pub(crate) fn are_monotone(self) -> bool {
        let Self { problem: _, standing: _, lazy, spacing, conditions } = self;
        lazy.rows.iter().all(|stated| stated.row.terms().all(|term| term.1 > 0))
            && spacing.is_none()
            && conditions.iter().all(NamedCondition::is_monotone)
    }

    /// Whether a selection that keeps them, and holds `worse` but not `better`, still does when the
    /// two are swapped.
    pub(crate) fn allow_swap(self, better: usize, worse: usize) -> bool {
        let Self { problem: _, standing, lazy, spacing, conditions } = self;
        conditions.is_empty()
            && spacing.is_none_or(|spacing| spacing.coincide(better, worse))
            && rows::allow_swap(standing, better, worse)
            && rows::allow_swap(lazy, better, worse)
    }

    /// The rows and the distance that a selection breaks.
    pub(super) fn violations(self, selection: &[usize]) -> Vec<Violation> {
        let mut broken: Vec<_> = rows::broken(self.standing, selection).collect();
        broken.extend(rows::broken(self.lazy, selection));
        broken.sort_by_key(|stated| stated.rule);
        let violation = |stated| rows::violation(self.problem, stated, selection);
        let pair = self.spacing.and_then(|it| distance::violation(self.problem, it, selection));
        broken.into_iter().map(violation).chain(pair).collect()
    }

    /// Whether it breaks none of those.
    pub(crate) fn are_kept(self, selection: &[usize]) -> bool {
        rows::broken(self.standing, selection)
            .chain(rows::broken(self.lazy, selection))
            .next()
            .is_none()
            && self.spacing.is_none_or(|spacing| distance::close_pair(spacing, selection).is_none())
    }

    /// The numbers of the conditions that refuse a selection. Each is asked only when it is reached.
    pub(crate) fn refusing(self, selection: &[usize]) -> impl Iterator<Item = usize> {
        (0..self.conditions.len()).filter(move |&number| {
            !matches!(self.problem.ask(&self.conditions[number], selection), Reply::Passes)
        })
    }

    pub(super) fn refusal(self, number: usize, selection: &[usize]) -> Violation {
        let (rule, detail) = (Rule::Condition(self.conditions[number].clone()), "it is not met");
        Violation { rule, sites: selection.to_vec(), detail: detail.to_owned() }
    }

    /// Whether `site` can join a selection, which need not be sorted, without a distance or a row
    /// that counts against it being broken.
    pub(crate) fn admit(self, selection: &[usize], site: usize) -> bool {
        let holds = |&(number, coefficient): &(usize, i128)| {
            let row = &self.lazy.rows[number].row;
            let sum = || selection.iter().map(|&other| row.coefficient(other)).sum::<i128>();
            coefficient > 0 || sum() + coefficient >= row.least()
        };
        let is_far =
            |spacing: &Spacing| !selection.iter().any(|&other| spacing.too_close(site, other));
        self.lazy.of_site(site).iter().all(holds) && self.spacing.is_none_or(is_far)
    }

    /// For heuristics: how far a selection, with perhaps one more site, is from keeping the rows. Each
    /// row that it breaks counts in units of its mean coefficient.
    pub(crate) fn lack(self, selection: &[usize]) -> impl Fn(Option<usize>) -> f64 + use<'a> {
        let lists = [self.standing, self.lazy].into_iter().filter(|list| list.has_gains);
        let lacking = |list: &'a RowList| {
            let slacks = rows::slacks(list, selection, std::iter::empty());
            list.rows.iter().zip(slacks).filter(|entry| entry.1 < 0).map(|(stated, slack)| {
                (
                    &*stated.row,
                    -slack as f64,
                    stated.row.size() as f64 / stated.row.sites().len().max(1) as f64,
                )
            })
        };
        let lacking: Vec<_> = lists.flat_map(lacking).collect();
        move |site| {
            let gain = |row: &Row| site.map_or(0.0, |site| row.coefficient(site) as f64);
            lacking
                .iter()
                .map(|(row, lack, unit)| (lack - gain(row)).max(0.0) / unit.max(1.0))
                .sum()
        }
    }

    /// How many standing rows there are.
    pub(crate) fn standing_rows(self) -> usize {
        self.standing.rows.len()
    }

    /// Writes those into the root from row `first` on. False if interrupted.
    pub(crate) fn load(
        self,
        root: &mut Residual,
        first: usize,
        scales: &mut [RowScale],
        context: &Context<'_>,
    ) -> bool {
        (first..).zip(&self.standing.rows).zip(scales).all(|((number, stated), scale)| {
            *scale = rows::load(&stated.row, root, number);
            !context.meter.spend(stated.row.sites().len())
        })
    }

    /// Whether choosing a site can fix others.
    #[inline]
    pub(crate) fn follow_choices(self) -> bool {
        !self.lazy.rows.is_empty() || self.spacing.is_some()
    }

    /// Whether leaving a site out can.
    #[inline]
    pub(crate) fn follow_omissions(self) -> bool {
        self.lazy.has_gains
    }

    /// Fixes the free sites that the rules leave no choice about, until there are no more. `fix`
    /// hears of each with its place in `free` and whether it is chosen. Returns false if the rules
    /// cannot be kept. The chosen sites before `new` have been through this already.
    pub(crate) fn propagate(
        self,
        mut chosen: Vec<usize>,
        mut new: usize,
        free: &[usize],
        mut fix: impl FnMut(usize, bool),
    ) -> bool {
        let mut open: Vec<_> = (0..free.len()).collect();
        loop {
            if let Some(spacing) = self.spacing.filter(|_| new < chosen.len()) {
                let index = spacing.index(&chosen[new..]);
                if chosen.iter().any(|&site| index.neighbour(site).is_some()) {
                    return false;
                }
                let is_near = |place: &mut usize| index.neighbour(free[*place]).is_some();
                open.extract_if(.., is_near).for_each(|place| fix(place, false));
            }
            new = chosen.len();
            if self.lazy.rows.is_empty() {
                return true;
            }
            let slacks = rows::slacks(self.lazy, &chosen, open.iter().map(|&place| free[place]));
            if slacks.iter().any(|&slack| slack < 0) {
                return false;
            }
            let before = open.len();
            open.retain(|&place| {
                let mut terms = self.lazy.of_site(free[place]).iter();
                let Some(forcing) = terms.find(|term| term.1.abs() > slacks[term.0]) else {
                    return true;
                };
                fix(place, forcing.1 > 0);
                chosen.extend((forcing.1 > 0).then_some(free[place]));
                false
            });
            if open.len() == before || !self.follow_omissions() {
                return true;
            }
        }
    }

    /// Whether any of them gives cuts.
    #[inline]
    pub(crate) fn have_cuts(self) -> bool {
        self.follow_choices() || !self.conditions.is_empty()
    }

    /// Adds the lazy rows and the cliques that a point breaks.
    pub(crate) fn separate(self, point: &Point<'_>, cuts: &mut Vec<Cut>) {
        rows::separate(self.lazy, point, cuts);
        self.spacing.into_iter().for_each(|spacing| distance::separate(spacing, point, cuts));
    }
}
