//! What a correlation makes of a problem on a table.
//!
//! Each period keeps its row for independent sites, which gives the search its bounds and keeps it
//! from a network that is only lucky in the sample. After those rows, each has a *twin* on the sample.

use std::sync::Arc;

use super::Correlation;
use crate::limits::{MAX_CORRELATED_PERIODS, MAX_CORRELATED_SITES};
use crate::model::{Fraction, Goal, Measure, Model, Position, Problem, Requirement, Samples, View};
use crate::{Decimal, Error, Rule};

/// A correlation, with its sample of each period for each view.
#[derive(Debug, Clone, PartialEq)]
pub(in crate::model) struct Sampled {
    pub(in crate::model) correlation: Correlation,
    views: Vec<(View, Vec<Arc<Samples>>)>,
}

impl Sampled {
    /// With no `views`, every site counts.
    pub(in crate::model) fn new(
        correlation: &Correlation,
        model: &Model,
        positions: &[Option<Position>],
        views: &[View],
    ) -> Result<Self, Error> {
        let Model::Table(table) = model else {
            return Err(Error::invalid("correlation", "it needs a table"));
        };
        let placed: Vec<_> = positions.iter().flatten().copied().collect();
        Error::check_limit("sites under a correlation", placed.len(), MAX_CORRELATED_SITES)?;
        let periods = table.period_names().len() * views.len().max(1);
        Error::check_limit("periods under a correlation", periods, MAX_CORRELATED_PERIODS)?;
        correlation.field(&placed)?;
        let views = views.iter().cloned().chain(views.is_empty().then(View::default));
        let sample = |view| correlation.samples(table, positions, &view).map(|own| (view, own));
        Ok(Self {
            correlation: correlation.clone(),
            views: views.map(sample).collect::<Result<_, _>>()?,
        })
    }

    /// Adds the twin of each requirement, and tightens the goals of both.
    pub(in crate::model) fn add_twins(
        &self,
        requirements: &mut Vec<Requirement>,
        goals: &mut Vec<Goal>,
    ) {
        let twin = |requirement: &Requirement| {
            let Measure::Chance(periods) = &requirement.measure else { return None };
            let own = &self.views.iter().find(|(view, _)| *view == requirement.view)?.1;
            let samples = match periods[..] {
                [(period, _)] => own[period].clone(),
                _ => Arc::new(Samples::mixture(periods.iter().map(|it| (&*own[it.0], it.1)))),
            };
            Some(Requirement { measure: Measure::Samples(samples), ..requirement.clone() })
        };
        let twins: Vec<_> = requirements.iter().filter_map(twin).collect();
        requirements.extend(twins);

        // A goal that a study has set is left alone.
        let is_stated = |goal: &Goal| {
            !goal.strict && goal.allowed == Fraction::from(&goal.availability).complement()
        };
        let allowance = Fraction::from(&self.correlation.allowance);
        for goal in goals.iter_mut().filter(|goal| goal.asks_anything() && is_stated(goal)) {
            *goal = Goal::new(goal.availability.clone(), &goal.allowed * &allowance, false);
        }
        goals.extend_from_within(..);
    }
}

impl Problem {
    /// The correlation among the rules, if there is one.
    pub fn correlation(&self) -> Option<&Correlation> {
        self.rules.sampled.as_ref().map(|sampled| &sampled.correlation)
    }

    /// The row that measures a period's row again, on the sample.
    pub(crate) fn twin(&self, row: usize) -> Option<usize> {
        self.correlation().map(|_| self.period_rows + row)
    }

    /// The same problem, in which a design may use this share of each allowed outage.
    pub(crate) fn with_allowance(&self, allowance: &Decimal) -> Result<Self, Error> {
        let mut problem = self.clone();
        let rules = Arc::make_mut(&mut problem.rules);
        let Some(Sampled { correlation, .. }) = &mut rules.sampled else {
            return Err(Error::invalid("correlation", "the problem has none"));
        };
        *correlation = correlation.tightened(allowance.clone())?;
        for rule in rules.list.iter_mut().filter(|rule| matches!(rule, Rule::Correlation(_))) {
            *rule = Rule::Correlation(correlation.clone());
        }
        problem.list_requirements();
        Ok(problem)
    }

    /// The same problem with independent sites.
    pub(crate) fn without_correlation(&self) -> Result<Self, Error> {
        let others = self.rules().iter().filter(|rule| !matches!(rule, Rule::Correlation(_)));
        self.without_rules().with_rules(others.cloned())
    }
}
