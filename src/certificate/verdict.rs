//! What the checker answers.

use std::collections::BTreeSet;
use std::fmt;

use crate::error::Quoted;
use crate::{Decimal, Rule};

/// What a [`Certificate`](super::Certificate) was found to prove. It displays as a sentence.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Verified {
    pub(super) fact: Fact,
    pub(super) trusted: Trusted,
    /// The problem's correlation, and the share of each allowed outage that the fact speaks of.
    pub(super) sample: Option<(String, Decimal)>,
}

/// What a proof takes from a user's condition without being able to check it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Trust {
    Answers,
    Promise,
    Rows,
}

/// Each condition's name, with what is taken from it.
pub(crate) type Trusted = BTreeSet<(String, Trust)>;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Fact {
    /// With the period that all sites together miss, if that is the reason.
    Infeasible {
        period: Option<String>,
    },
    Unknown {
        lower_bound: Decimal,
    },
    Bounded {
        selected: Vec<usize>,
        names: Vec<String>,
        objective: Decimal,
        lower_bound: Decimal,
    },
}

impl Verified {
    /// Whether the selection is proved to be a cheapest one. It is not after a search that
    /// stopped early, nor for an infeasible problem.
    pub fn is_optimal(&self) -> bool {
        self.objective().is_some() && self.objective() == self.lower_bound()
    }

    /// Whether it is proved that no selection meets every period and keeps the rules.
    pub fn is_infeasible(&self) -> bool {
        matches!(self.fact, Fact::Infeasible { .. })
    }

    /// Sites that meet every period, by rising index. Empty if there is no selection.
    pub fn selected(&self) -> &[usize] {
        if let Fact::Bounded { selected, .. } = &self.fact { selected } else { &[] }
    }

    /// Their names, in the same order.
    pub fn selected_names(&self) -> &[String] {
        if let Fact::Bounded { names, .. } = &self.fact { names } else { &[] }
    }

    /// Their cost; `None` if there is no selection.
    pub fn objective(&self) -> Option<&Decimal> {
        if let Fact::Bounded { objective, .. } = &self.fact { Some(objective) } else { None }
    }

    /// No selection that meets every period costs less; `None` if the problem is infeasible.
    pub fn lower_bound(&self) -> Option<&Decimal> {
        match &self.fact {
            Fact::Bounded { lower_bound, .. } | Fact::Unknown { lower_bound } => Some(lower_bound),
            Fact::Infeasible { .. } => None,
        }
    }

    /// What the proof takes from the problem's [conditions](crate::Condition) without being able to
    /// check it, one phrase each. It is empty if the proof rests on the problem's numbers alone.
    pub fn taken_on_trust(&self) -> Vec<String> {
        let phrase = |(name, trust): &(String, Trust)| match (Quoted(name), trust) {
            (name, Trust::Answers) => {
                format!("the answers of condition {name}, which was asked again")
            }
            (name, Trust::Promise) => {
                format!("the promise of {name} that adding a site never hurts")
            }
            (name, Trust::Rows) => {
                format!("that every selection that passes {name} keeps its rows")
            }
        };
        self.trusted.iter().map(phrase).collect()
    }

    /// Under a [`Correlation`](crate::Correlation), the share of each allowed outage that the proof
    /// speaks of. It then speaks of the problem's sample, and not of the model that it was drawn from.
    pub fn allowance(&self) -> Option<&Decimal> {
        self.sample.as_ref().map(|sample| &sample.1)
    }

    /// The name of a period that no selection meets, if that is why the problem is infeasible.
    /// With satellites it reads as `jan at 19.2E`.
    pub fn infeasible_period(&self) -> Option<&str> {
        if let Fact::Infeasible { period } = &self.fact { period.as_deref() } else { None }
    }
}

impl fmt::Display for Verified {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.fact)?;
        if let Some((correlation, allowance)) = &self.sample {
            write!(f, ", on the sample of {correlation} and with independent sites")?;
            if *allowance != Decimal::ONE {
                write!(f, ", with each allowed outage cut to {allowance} of itself")?;
            }
        }
        match self.taken_on_trust().join("; ") {
            trusted if trusted.is_empty() => Ok(()),
            trusted => write!(f, ", taking on trust: {trusted}"),
        }
    }
}

impl fmt::Display for Fact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Fact::Infeasible { period: Some(period) } => {
                write!(f, "infeasible: all allowed sites together miss period {}", Quoted(period))
            }
            Fact::Infeasible { period: None } => {
                f.write_str("infeasible: no selection meets every period and keeps the rules")
            }
            Fact::Unknown { lower_bound } => {
                write!(
                    f,
                    "unknown: there is no selection yet, and none costs less than {lower_bound}"
                )
            }
            Fact::Bounded { selected, objective, lower_bound, .. } => {
                let status = if objective == lower_bound { "optimal" } else { "feasible" };
                let count = selected.len();
                let sites = if count == 1 { "site meets" } else { "sites meet" };
                write!(
                    f,
                    "{status}: {count} {sites} every period at a cost of {objective}, \
                     and no selection that does costs less than {lower_bound}"
                )
            }
        }
    }
}

/// Why a [`Certificate`](super::Certificate) does not prove its claim about a problem.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Rejection {
    /// It was made for a problem of another size.
    #[error(
        "the certificate is for {} sites and {} periods, but the problem has {} and {}",
        certificate.0, certificate.1, problem.0, problem.1
    )]
    #[non_exhaustive]
    Size {
        /// The sites and periods that the certificate states.
        certificate: (usize, usize),
        /// The sites and periods that the problem has.
        problem: (usize, usize),
    },
    /// The claim names a site or period that does not exist, or lists its sites out of order.
    #[error("the claim holds an index that is out of range or out of order")]
    Index,
    /// It tightens the targets, but the problem has no correlation, or the share makes no sense.
    #[error(
        "the certificate tightens the targets, which needs a correlation and a share from 0 to 1"
    )]
    Allowance,
    /// The selection lacks a required site.
    #[error("the selection lacks the required site {}", Quoted(site))]
    #[non_exhaustive]
    RequiredSite {
        /// The site's name.
        site: String,
    },
    /// The selection holds an excluded site.
    #[error("the selection holds the excluded site {}", Quoted(site))]
    #[non_exhaustive]
    ExcludedSite {
        /// The site's name.
        site: String,
    },
    /// The selection is not feasible.
    #[error("the selection misses period {}", Quoted(period))]
    #[non_exhaustive]
    PeriodMissed {
        /// The period's name.
        period: String,
    },
    /// The selection breaks a rule.
    #[error("the selection breaks the rule \"{rule}\"")]
    #[non_exhaustive]
    RuleBroken {
        /// The rule, as it displays.
        rule: String,
    },
    /// The selection does not cost what is claimed.
    #[error("the selection costs {actual}, not the claimed {claimed}")]
    #[non_exhaustive]
    Cost {
        /// The cost in the certificate.
        claimed: Decimal,
        /// The cost in the problem.
        actual: Decimal,
    },
    /// The claimed lower bound is above the cost of the certificate's own selection.
    #[error("the claimed lower bound is above the selection's cost")]
    BoundAboveCost,
    /// The period that is said to be out of reach can be met.
    #[error(
        "period {} is claimed to be out of reach, but the allowed sites meet it",
        Quoted(period)
    )]
    #[non_exhaustive]
    PeriodInReach {
        /// The period's name.
        period: String,
    },
    /// A step of the tree does not hold, or the tree has too few steps or too many.
    #[error("the lower bound is not proved: at step {step}, {reason}")]
    #[non_exhaustive]
    Step {
        /// Which step, counted from 1.
        step: u64,
        /// What is wrong with it.
        reason: String,
    },
    /// A lemma on which the proof rests does not hold.
    #[error("in lemma {lemma}, {reason}")]
    #[non_exhaustive]
    Lemma {
        /// Which lemma, counted from 1.
        lemma: usize,
        /// What is wrong with it.
        reason: String,
    },
    /// A [`Condition`](crate::Condition) failed when it was asked about the selection.
    #[error("{reason}")]
    #[non_exhaustive]
    Condition {
        /// Its error.
        reason: String,
    },
    /// The observer of [`verify_observed`](super::Certificate::verify_observed) stopped the check. The
    /// certificate may be sound.
    #[error("the check was stopped before its end")]
    Stopped,
}

impl Rejection {
    pub(super) fn broken(rule: &Rule) -> Self {
        Self::RuleBroken { rule: rule.to_string() }
    }
}
