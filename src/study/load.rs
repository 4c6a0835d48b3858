//! The search for the lowest load that a cost buys, which several studies share.
//!
//! A row's *load* is its outage as a multiple of an allowance, and a selection's is that of its
//! worst row. Local search proposes a selection, and the solver is asked for the cheapest one with
//! a lower load. Its answer either improves the selection, or proves it.

use super::control::Budget;
use super::hints::Hints;
use crate::error::Quoted;
use crate::model::{Fraction, Goal};
use crate::{Error, Problem};

/// A selection that keeps the rules, with its exact cost and load.
#[derive(Debug, Clone)]
pub(super) struct Candidate {
    pub(super) selection: Vec<usize>,
    pub(super) cost: u128,
    pub(super) load: Fraction,
}

/// What [`LoadSearch::improve`] established.
pub(super) struct Step {
    pub(super) best: Candidate,
    /// Whether nothing within the cost has a lower load.
    pub(super) proven: bool,
    /// The cheapest selection that is known to have a lower one.
    pub(super) next: Option<Candidate>,
}

/// What it learns at one cost serves at the next.
pub(super) struct LoadSearch<'a> {
    problem: &'a Problem,
    /// One for each row, above zero. A row with none has no load: its goal is kept as a rule is.
    allowances: Vec<Option<Fraction>>,
    max_cost: u128,
    pub(super) hints: Hints<'a>,
}

impl<'a> LoadSearch<'a> {
    /// The load is the outage itself in the model's own periods, whatever their targets.
    pub(super) fn of_outage(problem: &'a Problem, max_cost: u128) -> Self {
        let whole = |row| super::is_own_period(problem, row).then(|| Fraction::new(1u32, 1u32));
        Self::new(problem, (0..problem.rows()).map(whole).collect(), max_cost)
    }

    /// The allowances are those of all targets.
    pub(super) fn of_load(problem: &'a Problem, max_cost: u128) -> Self {
        let allowed = |goal: &Goal| Some(goal.allowed.clone()).filter(|allowed| !allowed.is_zero());
        Self::new(problem, problem.goals.iter().map(allowed).collect(), max_cost)
    }

    fn new(problem: &'a Problem, allowances: Vec<Option<Fraction>>, max_cost: u128) -> Self {
        let weight = |allowed: &Fraction| allowed.to_f64().recip().min(f64::MAX);
        let weights = allowances.iter().map(|allowed| allowed.as_ref().map(weight));
        let hints = Hints::new(problem, weights.collect(), max_cost);
        Self { problem, allowances, max_cost, hints }
    }

    pub(super) fn candidate(&self, selection: Vec<usize>) -> Candidate {
        let rows = self.allowances.iter().enumerate();
        let loads = rows.filter_map(|(row, allowed)| {
            let allowed = allowed.as_ref()?;
            Some(&self.problem.exact_outage(&selection, row)? / allowed)
        });
        let load = loads.max().unwrap_or_else(|| Fraction::new(0u32, 1u32));
        Candidate { cost: self.problem.sites().total(&selection), load, selection }
    }

    /// The user's starting selection with the required sites added, if there is one.
    pub(super) fn take_start(
        &mut self,
        budget: &mut Budget<'_>,
    ) -> Result<Option<Candidate>, Error> {
        let (Some(start), problem) = (budget.start.take(), self.problem) else { return Ok(None) };
        let start = problem.sites().checked(&[&start[..], &problem.required].concat(), "start")?;
        if let Some(&site) = start.iter().find(|site| problem.excluded.binary_search(site).is_ok())
        {
            let name = Quoted(&problem.site_names()[site]);
            return Err(Error::invalid("start", format!("site {name} is excluded")));
        }
        if let Some(violation) = problem.violations(&start).first() {
            return Err(Error::invalid("start", format!("it breaks a rule: {violation}")));
        }
        if let Some(row) = self.hints.missed_rule(&start) {
            let name = problem.row_name(row);
            return Err(Error::invalid(
                "start",
                format!("it breaks the rule on {}", Quoted(&name)),
            ));
        }
        self.hints.offer(&start);
        Ok(Some(self.candidate(start)))
    }

    /// The cheapest selection that keeps the rules, whatever its load. `None` if it costs too
    /// much or there is none, or the budget stops the search.
    pub(super) fn cheapest(&mut self, budget: &mut Budget<'_>) -> Result<Option<Candidate>, Error> {
        let problem = self.problem;
        let selection = if self.hints.keeps_rules(&problem.required) {
            Some(problem.required.to_vec())
        } else {
            let any_load = self.with_allowed(|_| (Fraction::new(1u32, 1u32), false));
            let found = budget.find(&any_load, self.max_cost, 0)?;
            found.selection.iter().for_each(|selection| self.hints.offer(selection));
            found.selection.filter(|_| found.stop.is_none())
        };
        selection.iter().for_each(|selection| self.hints.offer(selection));
        Ok(selection
            .map(|selection| self.candidate(selection))
            .filter(|first| first.cost <= self.max_cost))
    }

    /// Lowers the load of `best` as far as `cost` allows, and looks for the cheapest selection up
    /// to `ceiling` that does better still.
    pub(super) fn improve(
        &mut self,
        mut best: Candidate,
        cost: u128,
        ceiling: u128,
        budget: &mut Budget<'_>,
    ) -> Result<Step, Error> {
        while !best.load.is_zero() {
            let tighter = self.below(&best.load);
            let is_better = |hint: &&[usize]| **hint != best.selection && tighter.accepts(hint);
            let better = match self.hints.descend(cost, budget).filter(is_better) {
                Some(hint) => hint.to_vec(),
                None => {
                    let sites = self.problem.sites();
                    let hinted = (self.hints.upwards_of(cost + 1))
                        .take_while(|hint| sites.total(hint) <= ceiling)
                        .find(is_better)
                        .map(<[usize]>::to_vec);
                    let ceiling = hinted.as_ref().map_or(ceiling, |next| sites.total(next) - 1);
                    let found = budget.find(&tighter, ceiling, cost)?;
                    found.selection.iter().for_each(|selection| self.hints.offer(selection));
                    match found.selection.or(hinted) {
                        Some(selection) if sites.total(&selection) <= cost => selection,
                        next => {
                            let proven = found.stop.is_none() || found.lower_bound > cost;
                            let next = next.map(|selection| self.candidate(selection));
                            return Ok(Step { best, proven, next });
                        }
                    }
                }
            };
            best = self.candidate(better);
            if budget.counts_improvements {
                budget.count_result();
            }
        }
        Ok(Step { best, proven: true, next: None })
    }

    /// The problem of a lower load than this.
    fn below(&self, load: &Fraction) -> Problem {
        self.with_allowed(|allowance| {
            // No outage is above 1, so a row that would be allowed more is simply allowed that.
            let (outage, one) = (allowance * load, Fraction::new(1u32, 1u32));
            if outage <= one { (outage, true) } else { (one, false) }
        })
    }

    /// The problem in which each allowance gives the outage allowed, and whether to stay below it.
    fn with_allowed(&self, allowed: impl Fn(&Fraction) -> (Fraction, bool)) -> Problem {
        let goal = |(goal, allowance): (&Goal, &Option<Fraction>)| match allowance
            .as_ref()
            .map(&allowed)
        {
            Some((outage, strict)) => Goal::new(goal.availability.clone(), outage, strict),
            None => goal.clone(),
        };
        self.problem.with_goals(self.problem.goals.iter().zip(&self.allowances).map(goal))
    }
}
