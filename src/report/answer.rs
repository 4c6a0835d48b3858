//! Everything that a report tells.

use std::time::Duration;

use super::figures::Figures;
use super::history::History;
use super::wording::{MAX_NAMED, count, grouped, sentence, short, site_noun, some_names};
use crate::study::{self, Answer, BestAvailability, Evaluation, Finding, HeldOut, Margin};
use crate::{Decimal, Error, Problem, Solution, Status};

/// An answer to a problem, with what is known around it.
///
/// It prints as the text of `sitediv solve`, or of `sitediv evaluate`. It also makes a
/// [page](Self::html), a [part of one](Self::html_fragment), [JSON](Self::json) and
/// [GeoJSON](Self::geojson).
#[derive(Debug, Clone)]
#[must_use]
pub struct Report<'a> {
    pub(super) problem: &'a Problem,
    /// `None` for a network that was given, and not searched for.
    pub(super) solution: Option<&'a Solution>,
    /// `None` if the search ended with no selection.
    pub(super) evaluation: Option<Evaluation>,
    pub(super) title: Option<String>,
    pub(super) name: Option<String>,
    pub(super) blocked_from: Option<String>,
    pub(super) cost_unit: Option<String>,
    pub(super) method: Option<String>,
    pub(super) elapsed: Option<Duration>,
    pub(super) notes: Vec<String>,
    pub(super) answer: Option<&'a Answer>,
    targeted: bool,
    pub(super) validation: Option<Validation<'a>>,
    pub(super) history: Option<&'a History>,
}

/// The selection on the samples that its design never saw.
#[derive(Debug, Clone)]
pub(super) struct Validation<'a> {
    pub(super) from: String,
    problem: &'a Problem,
    evaluation: Evaluation,
}

impl Validation<'_> {
    pub(super) fn figures(&self) -> Figures<'_> {
        Figures::of(self.problem, &self.evaluation)
    }
}

impl<'a> Report<'a> {
    /// The report on a solve.
    ///
    /// # Errors
    /// If the solution has other sites or periods than the problem.
    pub fn new(problem: &'a Problem, solution: &'a Solution) -> Result<Self, Error> {
        let evaluation =
            solution.objective().map(|_| study::evaluate(problem, solution.selected()));
        Self::evaluated(problem, solution, evaluation.transpose()?)
    }

    fn evaluated(
        problem: &'a Problem,
        solution: &'a Solution,
        evaluation: Option<Evaluation>,
    ) -> Result<Self, Error> {
        let periods = problem.requirements[..problem.period_rows].iter().map(|it| &*it.name);
        let fits = evaluation.iter().all(|own| own.selected_names() == solution.selected_names())
            && periods.eq(solution.periods().iter().map(|period| period.name()));
        if !fits {
            return Err(misfit());
        }
        Ok(Self::plain(problem, Some(solution), evaluation))
    }

    /// The report on the [answer](study::answer()) to a question about `problem`.
    ///
    /// # Errors
    /// If the answer has other sites or periods than the problem.
    pub fn of_answer(problem: &'a Problem, answer: &'a Answer) -> Result<Self, Error> {
        let posed = answer.posed(problem);
        let mut report = match answer.solution() {
            _ if posed.site_names() != problem.site_names() => return Err(misfit()),
            Some(solution) => match answer.correlated() {
                Some(judged) => Self::evaluated(posed, solution, judged.evaluation().cloned())?,
                None => Self::new(posed, solution)?,
            },
            None => Self::plain(problem, None, None),
        };
        report.evaluation.take_if(|_| answer.network().is_none());
        report.answer = Some(answer);
        let targeted = report.max_cost().is_none();
        Ok(report.targeted(targeted))
    }

    /// The report on a given network. If every target is zero, it speaks of no target.
    ///
    /// # Errors
    /// If an index is out of range.
    pub fn of_selection(problem: &'a Problem, selection: &[usize]) -> Result<Self, Error> {
        let report = Self::plain(problem, None, Some(study::evaluate(problem, selection)?));
        let asks = problem.goals.iter().take(problem.period_rows).any(|goal| goal.asks_anything());
        Ok(report.targeted(asks || problem.program().is_some()))
    }

    fn plain(
        problem: &'a Problem,
        solution: Option<&'a Solution>,
        evaluation: Option<Evaluation>,
    ) -> Self {
        Self {
            problem,
            solution,
            evaluation,
            title: None,
            name: None,
            blocked_from: None,
            cost_unit: None,
            method: None,
            elapsed: None,
            notes: Vec::new(),
            answer: None,
            targeted: true,
            validation: None,
            history: None,
        }
    }

    /// Heads the page with a title of its own.
    pub fn title(mut self, title: impl Into<String>) -> Self {
        self.title = Some(title.into());
        self
    }

    /// Says on the page from which value a site of the record was taken as blocked, as `6 oktas`.
    pub fn blocked_from(mut self, threshold: impl ToString) -> Self {
        self.blocked_from = Some(threshold.to_string());
        self
    }

    /// Gives the page's costs a unit, as `k€`.
    pub fn cost_unit(mut self, unit: impl Into<String>) -> Self {
        self.cost_unit = Some(unit.into());
        self
    }

    /// Names the input, as the page's source.
    pub fn name(mut self, name: impl Into<String>) -> Self {
        self.name = Some(name.into());
        self
    }

    /// Names the method of the solve, as in "the *paper* method took".
    pub fn method(mut self, method: impl Into<String>) -> Self {
        self.method = Some(method.into());
        self
    }

    /// Says how long the solve took.
    pub fn elapsed(mut self, elapsed: Duration) -> Self {
        self.elapsed = Some(elapsed);
        self
    }

    /// Adds remarks on the input to the page, such as a reader's notes.
    pub fn notes(mut self, notes: impl IntoIterator<Item = impl ToString>) -> Self {
        self.notes.extend(notes.into_iter().map(|note| note.to_string()));
        self
    }

    /// Plots the course of the search.
    pub fn history(mut self, history: &'a History) -> Self {
        self.history = Some(history);
        self
    }

    /// Whether to speak of the problem's targets at all.
    pub fn targeted(mut self, targeted: bool) -> Self {
        self.targeted = targeted;
        self
    }

    /// Shows how the selection fares on samples that were held back `from` a date on. `problem` has
    /// those samples, as [`study::validation`] gives it.
    ///
    /// # Errors
    /// If `problem` is not a record of the same sites.
    pub fn validation(
        mut self,
        from: impl Into<String>,
        problem: &'a Problem,
    ) -> Result<Self, Error> {
        if problem.record().is_none() || problem.site_names() != self.problem.site_names() {
            return Err(Error::invalid("validation", "it is not a record of the same sites"));
        }
        if self.evaluation.is_some() {
            let evaluation = study::evaluate(problem, self.selected())?;
            self.validation = Some(Validation { from: from.into(), problem, evaluation });
        }
        Ok(self)
    }

    /// A caveat, if the network was fitted on a record of several years and judged on no others.
    pub fn fitted(&self) -> Option<String> {
        let years = self.evaluation.as_ref()?.years().len();
        (years > 1 && self.solution.is_some() && self.held_out().is_none()).then(|| {
            format!(
                "these availabilities are those of the {years} years that the network was fitted on"
            )
        })
    }

    pub(super) fn margin(&self) -> Option<&'a Margin> {
        self.answer?.margin()
    }

    pub(super) fn held_out(&self) -> Option<&'a HeldOut> {
        self.answer?.held_out()
    }

    /// The budget, if the question was what it buys.
    pub(super) fn max_cost(&self) -> Option<(&'a Decimal, &'a BestAvailability)> {
        match &self.answer?.finding {
            Finding::Budget(max_cost, best) => Some((max_cost, best)),
            _ => None,
        }
    }

    /// The status of the answer. A given network is feasible if it meets the target and keeps the
    /// rules, and else infeasible.
    pub fn status(&self) -> Status {
        let holds = self.evaluation.as_ref().is_some_and(Evaluation::is_feasible);
        let own = self.answer.map(Answer::status).or(self.solution.map(Solution::status));
        own.unwrap_or(if holds { Status::Feasible } else { Status::Infeasible })
    }

    pub(super) fn selected(&self) -> &[usize] {
        self.evaluation.as_ref().map_or(&[], Evaluation::selected)
    }

    pub(super) fn is_chosen(&self, site: usize) -> bool {
        self.selected().binary_search(&site).is_ok()
    }

    pub(super) fn cost(&self) -> Option<&Decimal> {
        self.evaluation.as_ref().map(Evaluation::cost)
    }

    /// A cost with its unit, if that is known.
    pub(super) fn money(&self, cost: &Decimal) -> String {
        match self.cost_unit.as_deref().filter(|_| self.problem.has_costs()) {
            Some(unit) => format!("{} {}", grouped(cost), short(unit)),
            None => grouped(cost),
        }
    }

    /// `9 sites`, or with costs `a cost of 497 k€`.
    pub(super) fn budget(&self, cost: &Decimal) -> String {
        match self.problem.has_costs() {
            true => format!("a cost of {}", self.money(cost)),
            false => count(cost, site_noun(self.problem)),
        }
    }

    /// The heading for a column or an axis of costs.
    pub(super) fn cost_heading(&self) -> String {
        match self.cost_unit.as_deref() {
            _ if !self.problem.has_costs() && self.problem.program().is_none() => {
                "Sites".to_owned()
            }
            Some(unit) => format!("Cost ({})", short(unit)),
            None => "Cost".to_owned(),
        }
    }

    /// How the selection fares, or with none, what all the allowed sites reach together.
    pub(super) fn figures(&self) -> Figures<'_> {
        let (problem, evaluation) = (self.problem, self.evaluation.as_ref());
        let periods = evaluation.map(Evaluation::periods).or(self.solution.map(Solution::periods));
        Figures {
            problem,
            periods: periods.unwrap_or_default(),
            targeted: self.targeted,
            evaluation,
        }
    }

    /// A sentence for each rule that the selection breaks.
    pub(super) fn broken_rules(&self) -> Vec<String> {
        let broken = self.evaluation.iter().flat_map(Evaluation::broken_rules);
        broken.map(ToString::to_string).collect()
    }

    /// The study of held-out years, if the record has a network and only that study refused it.
    pub(super) fn unsupported(&self) -> Option<&'a HeldOut> {
        let has_network = self.solution?.objective().is_some();
        self.held_out().filter(|study| has_network && !study.is_supported())
    }

    /// The conflict as a sentence, if any rule has a part in it.
    pub(super) fn conflict_sentence(&self) -> Option<String> {
        let conflict =
            self.answer?.conflict().filter(|conflict| !conflict.descriptions().is_empty())?;
        Some(match self.max_cost() {
            Some(_) => {
                let rules = some_names(conflict.descriptions(), MAX_NAMED);
                sentence(format!("No budget would do, as no selection keeps all of these: {rules}"))
            }
            None => sentence(conflict),
        })
    }
}

fn misfit() -> Error {
    Error::invalid("solution", "it is the solution of another problem")
}
