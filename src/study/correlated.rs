//! A design under a correlation: solved on the problem's sample, judged on fresh draws, and
//! tightened until it holds there.

use super::evaluate::{Evaluation, evaluate};
use crate::{BranchAndBound, Decimal, Error, Problem, Settings, Status};

/// What an [`Answer`](super::Answer) adds under a [`Correlation`](crate::Correlation).
#[derive(Debug, Clone, PartialEq)]
pub struct Correlated {
    /// As it was last solved.
    pub(crate) problem: Problem,
    pub(crate) evaluation: Option<Evaluation>,
    pub(crate) independent: Option<Evaluation>,
}

impl Correlated {
    /// The share of each allowed outage that the last solve could use. It is below 1 if an earlier
    /// network met the target on the sample, but missed it on fresh draws.
    pub fn allowance(&self) -> &Decimal {
        self.problem.correlation().map_or(&Decimal::ONE, |correlation| &correlation.allowance)
    }

    /// The network's estimates, with their [errors](Evaluation::standard_errors).
    pub fn evaluation(&self) -> Option<&Evaluation> {
        self.evaluation.as_ref()
    }

    /// The optimum for independent sites, as it fares under the correlation. `None` if there is
    /// none, the question was a budget, or a limit left it unproven.
    pub fn independent(&self) -> Option<&Evaluation> {
        self.independent.as_ref()
    }
}

/// The problem to solve next, when its network has missed the target.
///
/// The problem took that network's outage for a certain share of the estimate. The next network's is
/// taken to be as far off, and this one no longer passes.
pub(super) fn tightened(problem: &Problem, evaluation: &Evaluation) -> Result<Problem, Error> {
    let designed = problem.period_results(evaluation.selected());
    let missed = designed.iter().zip(evaluation.periods()).filter(|(_, judged)| !judged.is_met());
    let shares =
        missed.filter_map(|(designed, judged)| Some(designed.outage()? / judged.outage()?));
    let share = shares.fold(1.0, f64::min);
    // Two significant digits, rounded down.
    let exponent = libm::log10(share.max(f64::MIN_POSITIVE)).floor() as i32 - 1;
    let digits = (share / libm::pow(10.0, exponent.into())).floor() as u32;
    let allowance = Decimal::from_parts(digits.into(), exponent);
    if problem.correlation().is_none_or(|last| allowance >= last.allowance) {
        return Err(super::foreign_solution());
    }
    problem.with_allowance(&allowance)
}

/// The network with further sites, if that makes it feasible. A solve that a limit stops at once
/// then has more to offer than all the sites.
pub(super) fn repaired(problem: &Problem, network: &[usize]) -> Option<Vec<usize>> {
    let mut selection = network.to_vec();
    while let Some(row) = problem.first_miss(&selection) {
        let before = problem.assess(&selection, row).0;
        let value = |&site: &usize| {
            let after = problem.assess(&super::with_site(&selection, site), row).0;
            let gain = libm::log(before / after.max(f64::MIN_POSITIVE));
            (gain / (problem.sites().units[site] as f64).max(f64::MIN_POSITIVE), site)
        };
        let mut open = problem.allowed_sites();
        open.retain(|site| {
            selection.binary_search(site).is_err() && problem.may_add(&selection, *site)
        });
        let (_, site) = open.iter().map(value).max_by(|a, b| a.0.total_cmp(&b.0))?;
        selection = super::with_site(&selection, site);
    }
    problem.is_feasible(&selection).ok()?.then_some(selection)
}

/// How the optimum for independent sites fares, if these limits let it be proved.
pub(super) fn independent_optimum(
    problem: &Problem,
    network: Option<&Evaluation>,
    settings: Settings,
) -> Result<Option<Evaluation>, Error> {
    let mut settings = settings.certificate(false);
    settings.gap_limit = 0.0;
    settings.start = network.map(|network| network.selected().to_vec());
    let optimum =
        BranchAndBound::new().with_settings(settings).solve(&problem.without_correlation()?)?;
    match network {
        _ if optimum.status() != Status::Optimal => Ok(None),
        Some(network) if optimum.objective() == Some(network.cost()) => Ok(Some(network.clone())),
        _ => evaluate(problem, optimum.selected()).map(Some),
    }
}
