//! A designer's question, answered by a solve and the studies that follow it.

use std::fmt;

use super::availability::{BestAvailability, best_availability};
use super::conflict::{Conflict, conflict};
use super::control::Control;
use super::correlated::{self, Correlated};
use super::evaluate::evaluate;
use super::held_out::{HeldOut, check_confidence, estimate, held_out_years};
use super::margin::{Margin, best_margin};
use super::missing;
use crate::work::Meter;
use crate::{BranchAndBound, Decimal, Error, Problem, Settings, Solution, Status, StopReason};

/// Which network is wanted.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub enum Question {
    /// The cheapest that meets the target.
    #[default]
    Cheapest,
    /// Of all the cheapest, the one with the [best margin](best_margin).
    BestMargin,
    /// The cheapest that [holds in other years](super::held_out()) at this confidence.
    Confidence(f64),
    /// The one with the [best availability](best_availability) for this budget.
    MaxCost(Decimal),
    /// The [best margin](best_margin) for the cost of the network that holds at this confidence.
    /// The estimates for other years are those of that budget.
    ConfidenceWithMargin(f64),
}

impl Question {
    /// Checks, with no solve, that the question can be put to this problem.
    ///
    /// # Errors
    /// If it needs outages and the problem is a covering program, or as for
    /// [`held_out`](super::held_out()).
    pub fn check(&self, problem: &Problem) -> Result<(), Error> {
        match self {
            Self::Cheapest => Ok(()),
            Self::BestMargin => super::needs_outages(problem, "the best margin"),
            Self::MaxCost(_) => super::needs_outages(problem, "the best availability"),
            Self::Confidence(level) | Self::ConfidenceWithMargin(level) => {
                check_confidence(*level).and(held_out_years(problem).map(drop))
            }
        }
    }
}

/// Answers a question as `sitediv solve` does. If the problem is infeasible, it also looks for the
/// [`conflict`]. The limits hold for all the steps together.
///
/// `solve` finds the cheapest selection under the settings that it is given, by any method.
/// [`Question::MaxCost`] does not call it. Any further solve is by the default method: under a
/// [correlation](Answer::correlated) until the network holds, and on a record [with its missing
/// values clear](Answer::cost_if_clear).
///
/// ```
/// use site_diversity::study::{self, Question};
/// use site_diversity::{BranchAndBound, OutageTable, Rule, Settings, Status};
///
/// let table = OutageTable::from_rows([("A", [0.1]), ("B", [0.1])])?;
/// let problem = table.problem("99%")?.with_rule(Rule::MaxSites(1))?;
/// let solve = |problem: &_, settings| BranchAndBound::new().with_settings(settings).solve(problem);
/// let answer = study::answer(&problem, &Question::Cheapest, &Settings::new(), solve)?;
/// assert_eq!(answer.status(), Status::Infeasible);
/// assert_eq!(answer.conflict().unwrap().rules(), problem.rules());
/// # Ok::<(), site_diversity::Error>(())
/// ```
///
/// # Errors
/// As for [`Question::check`], or if a step fails.
pub fn answer<'a>(
    problem: &Problem,
    question: &Question,
    control: impl Into<Control<'a>>,
    solve: impl FnOnce(&Problem, Settings) -> Result<Solution, Error>,
) -> Result<Answer, Error> {
    question.check(problem)?;
    let mut control = control.into();
    let clock = Meter::new(control.settings.time_limit, None);
    problem.asking(|problem| {
        let answer = pursue(problem, question, control.rest(&clock, 0), solve)?;
        control.settings.start = None;
        let mut sequel = Sequel { question, control, clock, nodes: answer.nodes() };
        match problem.correlation() {
            Some(_) => sequel.tighten_until_it_holds(problem, answer),
            None => Ok(Answer { if_clear: sequel.cost_if_clear(problem, &answer)?, ..answer }),
        }
    })
}

/// The further solves of an answer, by the default method and within what is left of the limits.
struct Sequel<'q, 'a> {
    question: &'q Question,
    control: Control<'a>,
    clock: Meter,
    nodes: u64,
}

impl Sequel<'_, '_> {
    fn ask(
        &mut self,
        problem: &Problem,
        question: &Question,
        start: Option<Vec<usize>>,
    ) -> Result<Answer, Error> {
        let solve = |problem: &Problem, mut settings: Settings| {
            settings.start = start;
            BranchAndBound::new().with_settings(settings).solve(problem)
        };
        let answer = pursue(problem, question, self.control.rest(&self.clock, self.nodes), solve)?;
        self.nodes += answer.nodes();
        Ok(answer)
    }

    fn tighten_until_it_holds(
        &mut self,
        asked: &Problem,
        mut answer: Answer,
    ) -> Result<Answer, Error> {
        let (mut problem, is_budget) =
            (asked.clone(), matches!(self.question, Question::MaxCost(_)));
        let evaluation = loop {
            let Some(network) = answer.network().map(Solution::selected) else { break None };
            let evaluation = evaluate(&problem, network)?;
            if is_budget || evaluation.is_met() {
                break Some(evaluation);
            }
            problem = correlated::tightened(&problem, &evaluation)?;
            answer = self.ask(&problem, self.question, correlated::repaired(&problem, network))?;
            if let Finding::Cheapest(solution) | Finding::Margin(Margin { solution, .. }) =
                &mut answer.finding
                && let Some(certificate) = &mut solution.certificate
            {
                certificate.allowance = problem.correlation().map(|it| it.allowance.clone());
            }
        };
        let left = self.control.rest(&self.clock, self.nodes).settings;
        let independent = match is_budget {
            true => None,
            false => correlated::independent_optimum(asked, evaluation.as_ref(), left)?,
        };
        let problem = Problem { memory: None, ..problem };
        Ok(Answer {
            correlated: Some(Correlated { problem, evaluation, independent }.into()),
            ..answer
        })
    }

    /// What the answer costs with missing values taken as clear, if they decide any of its outages.
    /// A heuristic's answer gets none, as an exact solve would beat it for other reasons.
    fn cost_if_clear(
        &mut self,
        problem: &Problem,
        answer: &Answer,
    ) -> Result<Option<Decimal>, Error> {
        let is_exact = matches!(answer.status(), Status::Optimal | Status::Infeasible)
            || answer.stop_reason() == Some(StopReason::GapLimit);
        let question = match *self.question {
            Question::Cheapest | Question::BestMargin if is_exact => Question::Cheapest,
            Question::Confidence(level) | Question::ConfidenceWithMargin(level) => {
                Question::Confidence(level)
            }
            _ => return Ok(None),
        };
        let Some(clear) = missing::as_clear(problem)? else { return Ok(None) };
        let network = answer.network().map(|network| network.selected().to_vec());
        let sites = network.clone().unwrap_or_else(|| problem.allowed_sites());
        if missing::down_samples(problem, &sites) == missing::down_samples(&clear, &sites) {
            return Ok(None);
        }
        self.control.settings.certificate = false;
        let if_clear = self.ask(&clear, &question, network)?;
        let cost = if_clear.network().and_then(Solution::objective).cloned();
        // A search that was stopped has shown something only if it got below the first one's bound.
        let bound = answer.solution().and_then(Solution::lower_bound);
        let is_telling = |cost: &Decimal| {
            bound.is_none_or(|bound| cost < bound)
                || (if_clear.stop_reason().is_none() && answer.stop_reason().is_none())
        };
        Ok(cost.filter(is_telling))
    }
}

fn pursue(
    problem: &Problem,
    question: &Question,
    mut control: Control<'_>,
    solve: impl FnOnce(&Problem, Settings) -> Result<Solution, Error>,
) -> Result<Answer, Error> {
    let clock = Meter::new(control.settings.time_limit, None);
    if let Question::MaxCost(max_cost) = question {
        let best = best_availability(problem, max_cost, control.rest(&clock, 0))?;
        let is_infeasible = best.solution().is_none() && best.is_proven();
        let rules = || conflict(&problem.clone().with_target(0)?, control.rest(&clock, 0));
        let conflict = is_infeasible.then(rules).transpose()?.flatten();
        // A search that was stopped has not shown that the rules are at fault, and not the budget.
        let conflict = conflict.filter(Conflict::is_minimal);
        return Ok(Answer::new(Finding::Budget(max_cost.clone(), best.into()), conflict));
    }
    let cheapest = solve(problem, control.settings.clone())?;
    control.settings.start = None;
    let (nodes, is_infeasible) = (cheapest.stats.nodes, cheapest.status() == Status::Infeasible);
    let rest = control.rest(&clock, nodes);
    let finding = match question {
        Question::BestMargin => Finding::Margin(best_margin(problem, &cheapest, rest)?),
        Question::Confidence(level) => {
            let (study, _) = estimate(problem, &cheapest, *level, rest)?;
            Finding::HeldOut(cheapest, study.into())
        }
        Question::ConfidenceWithMargin(level) => {
            let (mut study, spent) = estimate(problem, &cheapest, *level, rest)?;
            match study.solution.take() {
                Some(network) => {
                    let margin =
                        best_margin(problem, &network, control.rest(&clock, nodes + spent))?;
                    study.set_network(problem, &cheapest, Some(margin.solution().clone()));
                    Finding::HeldOutMargin(cheapest, study.into(), margin.into())
                }
                None => Finding::HeldOut(cheapest, study.into()),
            }
        }
        _ => {
            drop(rest);
            Finding::Cheapest(cheapest)
        }
    };
    let conflict = is_infeasible.then(|| conflict(problem, control.rest(&clock, nodes)));
    Ok(Answer::new(finding, conflict.transpose()?.flatten()))
}

/// The result of [`answer`].
#[derive(Debug, Clone, PartialEq)]
pub struct Answer {
    pub(crate) finding: Finding,
    pub(crate) conflict: Option<Conflict>,
    pub(crate) correlated: Option<Box<Correlated>>,
    /// The cost with missing values taken as clear, whether or not it is lower.
    pub(crate) if_clear: Option<Decimal>,
}

#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
pub(crate) enum Finding {
    Cheapest(Solution),
    Margin(Margin),
    /// With the plain optimum.
    HeldOut(Solution, Box<HeldOut>),
    /// With the budget.
    Budget(Decimal, Box<BestAvailability>),
    /// The study's network is the margin's.
    HeldOutMargin(Solution, Box<HeldOut>, Box<Margin>),
}

impl Answer {
    fn new(finding: Finding, conflict: Option<Conflict>) -> Self {
        Self { finding, conflict, correlated: None, if_clear: None }
    }

    fn nodes(&self) -> u64 {
        self.solution().map_or(0, |solution| solution.stats.nodes)
    }

    /// What was established about the network that the question asks for. It is
    /// [`Infeasible`](Status::Infeasible) if there is none: with a confidence, that includes a
    /// record that supports none.
    pub fn status(&self) -> Status {
        let own = self.solution().map(Solution::status);
        match self.network() {
            None if own != Some(Status::Infeasible) && self.stop_reason().is_some() => {
                Status::Unknown
            }
            None if own == Some(Status::Unknown) => Status::Unknown,
            None => Status::Infeasible,
            Some(_) if self.best_availability().is_some_and(|best| !best.is_proven()) => {
                Status::Feasible
            }
            Some(network) => network.status(),
        }
    }

    /// The solution whose selection is the answer, if there is one.
    pub fn network(&self) -> Option<&Solution> {
        let is_refused = self.held_out().is_some_and(|study| !study.is_supported());
        self.solution().filter(|solution| solution.objective().is_some() && !is_refused)
    }

    /// The solution that holds the bound, the counts and the certificate, with a network or without.
    /// `None` only if a budget bought nothing.
    pub fn solution(&self) -> Option<&Solution> {
        match &self.finding {
            Finding::Cheapest(solution) => Some(solution),
            Finding::Margin(margin) => Some(margin.solution()),
            Finding::HeldOut(plain, study) => study.solution().or(Some(plain)),
            Finding::HeldOutMargin(.., margin) => Some(margin.solution()),
            Finding::Budget(_, best) => best.solution(),
        }
    }

    /// The problem to verify that certificate against: the one that was `asked`, but for a budget
    /// with the target that it reached, and under a correlation as it was tightened.
    pub fn posed<'a>(&'a self, asked: &'a Problem) -> &'a Problem {
        let tightened = self.correlated().map(|correlated| &correlated.problem);
        self.best_availability().and_then(BestAvailability::problem).or(tightened).unwrap_or(asked)
    }

    /// The estimates, if the problem has a [`Correlation`](crate::Correlation).
    pub fn correlated(&self) -> Option<&Correlated> {
        self.correlated.as_deref()
    }

    /// What the answer would cost if a record's missing values were clear, if they decide some of
    /// its outages and that is less. The truth then lies between the two.
    pub fn cost_if_clear(&self) -> Option<&Decimal> {
        let cost = self.network().and_then(Solution::objective);
        self.if_clear.as_ref().filter(|if_clear| cost.is_none_or(|cost| *if_clear < cost))
    }

    /// The limit that left the network or its cost unproven, if one did.
    pub fn stop_reason(&self) -> Option<StopReason> {
        let own = self.solution().and_then(Solution::stop_reason);
        match &self.finding {
            Finding::HeldOut(_, study) | Finding::HeldOutMargin(_, study, _) => {
                study.stop_reason().or(own)
            }
            Finding::Budget(_, best) => best.stop_reason(),
            _ => own,
        }
    }

    /// Why the problem is infeasible, if it is. For a budget: the rules that conflict with each
    /// other, if any do.
    pub fn conflict(&self) -> Option<&Conflict> {
        self.conflict.as_ref()
    }

    /// The study for [`Question::BestMargin`], or for [`Question::ConfidenceWithMargin`] if a
    /// network is supported.
    pub fn margin(&self) -> Option<&Margin> {
        match &self.finding {
            Finding::Margin(margin) => Some(margin),
            Finding::HeldOutMargin(.., margin) => Some(margin),
            _ => None,
        }
    }

    /// The study for either question with a confidence.
    pub fn held_out(&self) -> Option<&HeldOut> {
        match &self.finding {
            Finding::HeldOut(_, study) | Finding::HeldOutMargin(_, study, _) => Some(study),
            _ => None,
        }
    }

    /// The study for [`Question::MaxCost`].
    pub fn best_availability(&self) -> Option<&BestAvailability> {
        if let Finding::Budget(_, best) = &self.finding { Some(best) } else { None }
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.finding {
            Finding::Cheapest(solution) => solution.fmt(f),
            Finding::Margin(margin) => margin.fmt(f),
            Finding::HeldOut(_, study) | Finding::HeldOutMargin(_, study, _) => study.fmt(f),
            Finding::Budget(_, best) => best.fmt(f),
        }?;
        self.conflict.iter().try_for_each(|conflict| write!(f, "\n{conflict}"))
    }
}
