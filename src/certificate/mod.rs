//! The proof that comes with an answer, and its checker.
//!
//! [`Certificate::verify`] trusts nothing that the solver did. It reads the problem's own numbers,
//! computes with integers only, and shares no code with the simplex or the search. The page
//! `docs/certificates.md` works through a proof, and describes the file format.

pub(crate) mod kernel;
mod packed;
pub(crate) mod proof;
mod savings;
pub(crate) mod sieve;
pub(crate) mod step;
#[cfg(any(feature = "io", feature = "serde"))]
pub(crate) mod text;
pub(crate) mod tree;
mod verdict;

use std::ops::ControlFlow;

use crate::{Decimal, Problem};
use kernel::node::Node;
use kernel::requirement;
use kernel::rules::Rules;
use kernel::walk::{Listener, Pacer};
use proof::Proof;
use verdict::{Fact, Trusted};
pub use verdict::{Rejection, Verified};

/// The steps between two calls of a check's observer.
const REPORT_STEPS: u64 = 32;

/// The evidence for a [`Solution`](crate::Solution): its selection, and a tree that rules out
/// every selection cheaper than its lower bound. For an infeasible problem, it is the period that
/// cannot be met, or a tree that rules out every selection.
///
/// It names sites and periods by index, and holds no copy of the problem.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Certificate {
    pub(crate) sites: usize,
    /// The number of requirements: the periods of each target, once for each satellite, and a longest
    /// outage.
    pub(crate) periods: usize,
    /// Under a correlation, the share of each allowed outage that the claim speaks of, if not the problem's.
    pub(crate) allowance: Option<Decimal>,
    pub(crate) claim: Claim,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Claim {
    /// Every allowed site together misses this period.
    Infeasible { period: usize },
    /// `selection` is feasible and costs `objective`, and nothing feasible costs less than
    /// `lower_bound`. It is optimal when the two are equal.
    Bounded { selection: Vec<usize>, objective: Decimal, lower_bound: Decimal, proof: Proof },
    /// Nothing feasible costs less than `lower_bound`; with `None`, nothing is feasible at all.
    NoSelection { lower_bound: Option<Decimal>, proof: Proof },
}

impl Certificate {
    /// Checks the proof against `problem`, and says what it establishes.
    ///
    /// ```
    /// use site_diversity::{OutageTable, solve};
    ///
    /// let table = OutageTable::from_rows([("A", [0.1]), ("B", [0.1]), ("C", [0.5])])?;
    /// let solution = solve(&table.problem(0.99)?)?;
    /// let certificate = solution.certificate().expect("recorded by default");
    ///
    /// let verified = certificate.verify(&table.problem(0.99)?)?;
    /// assert!(verified.is_optimal());
    /// assert_eq!(verified.selected_names(), ["A", "B"]);
    /// // For 90% one site is enough, so the same proof cannot hold.
    /// assert!(certificate.verify(&table.problem(0.9)?).is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the certificate does not prove its claim about this problem. The claim may be true all
    /// the same.
    pub fn verify(&self, problem: &Problem) -> Result<Verified, Rejection> {
        self.verify_with(problem, &mut ())
    }

    /// Like [`verify`](Self::verify), with an observer that can cancel the check. It is called
    /// before the first step and then every few dozen, with the share of the steps that are done.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    /// use site_diversity::certificate::Rejection;
    /// use site_diversity::{CancelToken, OutageTable, solve};
    ///
    /// let problem = OutageTable::from_rows([("A", [0.1]), ("B", [0.1])])?.problem(0.99)?;
    /// let solution = solve(&problem)?;
    /// let token = CancelToken::new();
    /// token.cancel();
    /// let verdict = solution.certificate().unwrap().verify_observed(&problem, |_share| {
    ///     if token.is_cancelled() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    /// });
    /// assert_eq!(verdict, Err(Rejection::Stopped));
    /// # Ok::<(), site_diversity::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`verify`](Self::verify), or [`Rejection::Stopped`].
    pub fn verify_observed(
        &self,
        problem: &Problem,
        mut observer: impl FnMut(f64) -> ControlFlow<()>,
    ) -> Result<Verified, Rejection> {
        let total = self.proof().map_or(0, Proof::steps).max(1);
        let (mut done, mut due, mut stopped) = (0, 0, false);
        let mut goes_on = |steps| {
            done += steps;
            if done >= due {
                due = done + REPORT_STEPS;
                stopped = observer(done as f64 / total as f64).is_break();
            }
            !stopped
        };
        let verdict = goes_on(0).then(|| self.verify_with(problem, &mut Pacer(&mut goes_on)));
        verdict.filter(|_| !stopped).unwrap_or(Err(Rejection::Stopped))
    }

    /// The proof of its lower bound, if it has one.
    pub(crate) fn proof(&self) -> Option<&Proof> {
        match &self.claim {
            Claim::Bounded { proof, .. } | Claim::NoSelection { proof, .. } => Some(proof),
            Claim::Infeasible { .. } => None,
        }
    }

    /// [`verify`](Self::verify), telling `listener` of each inference.
    pub(crate) fn verify_with(
        &self,
        problem: &Problem,
        listener: &mut impl Listener,
    ) -> Result<Verified, Rejection> {
        let (certificate, given) =
            ((self.sites, self.periods), (problem.sites().len(), problem.rows()));
        if certificate != given {
            return Err(Rejection::Size { certificate, problem: given });
        }
        let tightened = self.allowance.as_ref().map(|allowance| problem.with_allowance(allowance));
        let tightened = tightened.transpose().map_err(|_| Rejection::Allowance)?;
        let problem = tightened.as_ref().unwrap_or(problem);
        let mut trusted = Trusted::new();
        let fact = match &self.claim {
            &Claim::Infeasible { period: row } => {
                if row >= problem.rows() {
                    return Err(Rejection::Index);
                }
                let (root, period) = (Node::root(problem), problem.row_name(row));
                if requirement::meets(problem, &root.possible(), row) {
                    return Err(Rejection::PeriodInReach { period });
                }
                listener.missed(&root, row);
                Fact::Infeasible { period: Some(period) }
            }
            Claim::Bounded { selection, objective, lower_bound, proof } => {
                trusted = check_selection(problem, selection, objective)?;
                if lower_bound > objective {
                    return Err(Rejection::BoundAboveCost);
                }
                if let Some(budget) = budget_below(problem, lower_bound) {
                    trusted.extend(proof.refute(problem, budget, listener)?);
                }
                Fact::Bounded {
                    selected: selection.clone(),
                    names: selection
                        .iter()
                        .map(|&site| problem.site_names()[site].clone())
                        .collect(),
                    objective: objective.clone(),
                    lower_bound: lower_bound.clone(),
                }
            }
            Claim::NoSelection { lower_bound: Some(lower_bound), proof } => {
                if let Some(budget) = budget_below(problem, lower_bound) {
                    trusted = proof.refute(problem, budget, listener)?;
                }
                Fact::Unknown { lower_bound: lower_bound.clone() }
            }
            Claim::NoSelection { lower_bound: None, proof } => {
                trusted = proof.refute(problem, problem.sites().units.iter().sum(), listener)?;
                Fact::Infeasible { period: None }
            }
        };
        let sample = problem.correlation().map(|it| (it.to_string(), it.allowance.clone()));
        Ok(Verified { fact, trusted, sample })
    }
}

/// The highest cost below `bound`, in the costs' common unit; `None` if the bound is zero.
pub(crate) fn budget_below(problem: &Problem, bound: &Decimal) -> Option<u128> {
    let (units, whole) = problem.sites().units_in(bound);
    units.checked_sub(u128::from(whole))
}

fn check_selection(
    problem: &Problem,
    selection: &[usize],
    objective: &Decimal,
) -> Result<Trusted, Rejection> {
    let sites = problem.sites();
    if !selection.is_sorted_by(|a, b| a < b) || selection.last() >= Some(&sites.len()) {
        return Err(Rejection::Index);
    }
    let has = |site: &usize| selection.binary_search(site).is_ok();
    if let Some(&site) = problem.required().iter().find(|site| !has(site)) {
        return Err(Rejection::RequiredSite { site: sites.names[site].clone() });
    }
    if let Some(&site) = problem.excluded().iter().find(|site| has(site)) {
        return Err(Rejection::ExcludedSite { site: sites.names[site].clone() });
    }
    let mut rules = Rules::new(problem);
    if let Some(row) = (0..problem.rows()).find(|&row| !requirement::meets(problem, selection, row))
    {
        return Err(Rejection::PeriodMissed { period: problem.row_name(row) });
    }
    rules.check(selection)?;
    let cost = sites.amount(selection.iter().map(|&site| sites.units[site]).sum());
    if cost != *objective {
        return Err(Rejection::Cost { claimed: objective.clone(), actual: cost });
    }
    Ok(rules.trusted)
}
