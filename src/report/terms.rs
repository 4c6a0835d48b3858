//! The terms of a contract beside the periods: the targets, the yearly availability, the worst loss,
//! and what the network comes to under each rule.

use super::answer::Report;
use super::percent;
use super::traffic::counts_data;
use super::wording::{MAX_NAMED, duration, short, some_names};
use crate::study::{self, Evaluation, Loss};
use crate::{Decimal, Period, PeriodResult, Problem, Rule};

/// `every calendar month`.
pub(super) fn periods_of(kind: Period) -> &'static str {
    match kind {
        Period::Month => "every calendar month",
        Period::Season => "every season",
        Period::Year => "every year",
        Period::All => "all periods together",
        Period::EachMonth => "every month of every year",
    }
}

/// A site's capacity, if the link has a demand.
pub(super) fn capacity(problem: &Problem, site: usize) -> Option<&Decimal> {
    problem.rules().iter().find_map(|rule| match rule {
        Rule::Demand(demand) => Some(demand.capacities().get(site)?.magnitude()),
        _ => None,
    })
}

impl Report<'_> {
    /// `99% availability in every period, after the loss of any 1 site`.
    pub(super) fn goal(&self) -> String {
        let problem = self.problem;
        if problem.program().is_some() {
            return "every row".to_owned();
        }
        let further: Vec<_> = (problem.rules().iter())
            .filter_map(|rule| match rule {
                Rule::Availability(kind, target) => Some((target, periods_of(*kind))),
                _ => None,
            })
            .collect();
        let own = &problem.targets[0].availability;
        let measure = if counts_data(problem) { " of the data" } else { " availability" };
        let mut targets = match problem.targets.iter().all(|goal| goal.availability == *own) {
            true if own.is_zero() && !further.is_empty() => Vec::new(),
            true => vec![format!("{}{measure} in every period", percent::exact(own))],
            false => vec!["the target of every period".to_owned()],
        };
        for (target, periods) in further {
            let noun = if targets.is_empty() { measure } else { "" };
            targets.push(format!("{}{noun} in {periods}", percent::exact(target)));
        }
        let loss = match problem.link().losses {
            0 => String::new(),
            1 => " after the loss of any one site".to_owned(),
            sites => format!(" after the loss of any {sites} sites"),
        };
        let weather = problem.correlation().map(|correlation| format!(" under {correlation}"));
        targets.join(" and ") + &weather.unwrap_or_default() + &loss
    }

    /// The availability over all periods together, if there are several.
    pub(super) fn overall(&self) -> Option<PeriodResult> {
        let problem = self.problem;
        self.evaluation.as_ref().filter(|_| problem.period_names().len() > 1)?;
        study::overall(problem, self.selected()).ok()?
    }

    /// The same, with what to call it.
    pub(super) fn yearly(&self) -> Option<(&'static str, String)> {
        let has_years = self.evaluation.as_ref().is_some_and(|it| !it.years().is_empty());
        let is_yearly =
            has_years || crate::model::days_of_months(self.problem.period_names()).is_some();
        let label = if is_yearly { "Yearly availability" } else { "Overall availability" };
        Some((label, percent::reached(self.overall()?.outage()?, None, self.figures().decimals())))
    }

    pub(super) fn loss(&self) -> Option<Loss> {
        self.evaluation.as_ref()?;
        study::worst_loss(self.problem, self.selected()).ok()?
    }

    /// The sites of the worst loss, and what it leaves.
    pub(super) fn worst_loss(&self) -> Option<(String, String)> {
        let (loss, figures) = (self.loss()?, self.figures());
        let (row, decimals) = (figures.tightest()?, figures.decimals());
        let intact = percent::reached(loss.intact().get(row)?.outage()?, None, decimals);
        let (left, period) = (figures.reached(row, decimals), short(&figures.label(row)));
        let outcome = format!("leaves {left} in {period}, of {intact} with no loss");
        Some((some_names(loss.names(), MAX_NAMED), outcome))
    }

    /// Each rule that the periods' table does not show, with what the network comes to under it.
    pub(super) fn terms(&self) -> Vec<(&Rule, String)> {
        let Some(evaluation) = &self.evaluation else { return Vec::new() };
        let rules = self.problem.rules().iter();
        rules.filter_map(|rule| Some((rule, standing(self.problem, evaluation, rule)?))).collect()
    }
}

fn standing(problem: &Problem, evaluation: &Evaluation, rule: &Rule) -> Option<String> {
    let has = |name: &String| evaluation.selected_names().contains(name);
    Some(match rule {
        Rule::Linear(linear) => linear.sum(evaluation.selected()).to_string(),
        Rule::Needs(site, needed) => match (has(site), has(needed)) {
            (false, _) => format!("{} is not chosen", short(site)),
            (true, true) => "both are chosen".to_owned(),
            (true, false) => format!("{} is not chosen", short(needed)),
        },
        Rule::Demand(_) => {
            let capacities =
                evaluation.selected().iter().filter_map(|&site| capacity(problem, site));
            format!("{} with every site clear", capacities.sum::<Decimal>())
        }
        Rule::MaxOutage(_) => {
            let longest = evaluation.longest_outage().and_then(|outage| outage.duration());
            let longest = longest.map_or("no outage".to_owned(), |it| duration(it.as_secs_f64()));
            longest + if problem.link().losses > 0 { " with no site lost" } else { "" }
        }
        Rule::Condition(_) => {
            let is_broken = evaluation.broken_rules().iter().any(|broken| broken.rule() == rule);
            if is_broken { "fails" } else { "passes" }.to_owned()
        }
        _ => return None,
    })
}
