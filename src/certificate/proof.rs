//! A proof that no feasible selection is within a budget: lemmas, and then a body.

use std::borrow::Cow;
use std::num::NonZeroU64;

use super::kernel::part::part;
use super::kernel::prices::priced;
use super::kernel::walk::{self, Listener, Pacer};
use super::tree::Tree;
use super::verdict::{Rejection, Trusted};
use super::{packed, sieve};
use crate::Problem;

/// How deep lemmas may lie within lemmas.
pub(crate) const MAX_DEPTH: usize = 48;

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Proof {
    pub(crate) lemmas: Vec<(Lemma, Proof)>,
    pub(crate) body: Body,
}

/// A lower bound on a simpler problem, which has a proof of its own.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Lemma {
    /// Every feasible selection has at least this many sites. What follows may take that as a rule.
    Fewest(usize),
    /// What a feasible selection holds of these open sites costs at least `bound` units. The bounds
    /// of parts that share no site add up.
    Part { sites: Vec<usize>, bound: u128 },
    /// The weights of every feasible selection, one for each site, add up to `bound` or more. What
    /// follows may take that as a rule.
    Weighted { weights: Vec<u64>, bound: u64 },
    /// With [prices](super::kernel::prices) on the rules' rows, no feasible selection costs less than
    /// `bound`. That bounds its own cost.
    Priced { scale: NonZeroU64, prices: Vec<(usize, u128)>, bound: u128 },
    /// Every feasible selection within the budget has one of these sites. What follows may take that
    /// as a rule, or a single site as required.
    OneOf(Vec<usize>),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Body {
    Tree(Tree),
    /// For a record only.
    Sieve(sieve::Proof),
}

impl Default for Body {
    fn default() -> Self {
        Self::Tree(Tree::default())
    }
}

impl From<Tree> for Proof {
    fn from(tree: Tree) -> Self {
        Self { lemmas: Vec::new(), body: Body::Tree(tree) }
    }
}

impl From<sieve::Proof> for Proof {
    fn from(proof: sieve::Proof) -> Self {
        Self { lemmas: Vec::new(), body: Body::Sieve(proof) }
    }
}

impl Proof {
    /// One whose lemmas leave nothing for a body to show.
    pub(crate) fn of_lemmas(lemmas: Vec<(Lemma, Self)>) -> Self {
        Self { lemmas, body: Body::default() }
    }

    /// The memory that its steps take.
    pub(crate) fn bytes(&self) -> usize {
        let own = match &self.body {
            Body::Tree(tree) => tree.bytes(),
            Body::Sieve(proof) => proof.steps.bytes(),
        };
        self.lemmas.iter().map(|lemma| lemma.1.bytes()).sum::<usize>() + own
    }

    /// Whether it is made of trees and the lemmas `Fewest` and `Part` alone.
    #[cfg(feature = "io")]
    pub(crate) fn is_plain(&self) -> bool {
        let is_plain = |(lemma, proof): &(Lemma, Self)| {
            matches!(lemma, Lemma::Fewest(_) | Lemma::Part { .. }) && proof.is_plain()
        };
        matches!(self.body, Body::Tree(_)) && self.lemmas.iter().all(is_plain)
    }

    /// How many steps it has, with those of its lemmas.
    pub(crate) fn steps(&self) -> u64 {
        let own = match &self.body {
            Body::Tree(tree) => {
                let mut steps = tree.steps();
                std::iter::from_fn(|| steps.next().map(drop)).count()
            }
            Body::Sieve(proof) => proof.steps.iter().count(),
        };
        self.lemmas.iter().map(|lemma| lemma.1.steps()).sum::<u64>() + own as u64
    }

    /// Confirms that no feasible selection costs `budget` units or less, and says what that takes on
    /// trust. `listener` hears only of the steps of a body that is a tree.
    pub(crate) fn refute(
        &self,
        problem: &Problem,
        budget: u128,
        listener: &mut impl Listener,
    ) -> Result<Trusted, Rejection> {
        let (mut problem, mut trusted) = (Cow::Borrowed(problem), Trusted::new());
        let (mut parts, mut by_prices) = (Parts::new(&problem), 0);
        for (index, (lemma, proof)) in self.lemmas.iter().enumerate() {
            let failed = |reason: &dyn ToString| Rejection::Lemma {
                lemma: index + 1,
                reason: reason.to_string(),
            };
            // Confirms that nothing in a simpler problem costs less than a bound.
            let mut confirm = |simpler: &Problem, bound: u128| {
                let Some(budget) = bound.checked_sub(1) else { return Ok(()) };
                let pacer = &mut Pacer(&mut |steps| listener.goes_on(steps));
                trusted.extend(proof.refute(simpler, budget, pacer).map_err(|e| failed(&e))?);
                Ok::<_, Rejection>(())
            };
            match lemma {
                &Lemma::Fewest(count) => {
                    confirm(&problem.unpriced(), count as u128)?;
                    problem = Cow::Owned(problem.with_fewest(count).map_err(|e| failed(&e))?);
                }
                Lemma::Part { sites, bound } => {
                    if !parts.add(sites, *bound) {
                        return Err(failed(
                            &"its sites must rise, be open, and be in no other part",
                        ));
                    }
                    confirm(&part(&problem, sites).map_err(|e| failed(&e))?, *bound)?;
                }
                &Lemma::Weighted { ref weights, bound } => {
                    let weighted = problem.with_units(weights.iter().map(|&w| w.into()).collect());
                    confirm(
                        &weighted.ok_or_else(|| failed(&"each site needs a weight"))?,
                        bound.into(),
                    )?;
                    let ruled = problem.with_least_weight(weights, bound);
                    problem = Cow::Owned(ruled.map_err(|e| failed(&e))?);
                }
                &Lemma::Priced { scale, ref prices, bound } => {
                    let (priced, least) = priced(&problem, scale, prices, bound)
                        .ok_or_else(|| failed(&"a price is on no row, or is too large"))?;
                    confirm(&priced, bound)?;
                    by_prices = least.max(by_prices);
                }
                Lemma::OneOf(sites) => {
                    let without = problem.as_ref().clone().exclude_all(sites.iter().copied());
                    confirm(&without.map_err(|e| failed(&e))?, budget.saturating_add(1))?;
                    problem = Cow::Owned(problem.with_one_of(sites).map_err(|e| failed(&e))?);
                    parts = Parts::new(&problem);
                }
            }
        }
        match &self.body {
            Body::Tree(tree) if tree.is_empty() && parts.least.max(by_prices) > budget => {}
            Body::Tree(tree) => {
                trusted.extend(walk::refute(
                    &problem,
                    packed::standing(&problem),
                    tree,
                    budget,
                    listener,
                )?);
            }
            Body::Sieve(proof) => {
                proof.refute_while(&problem, budget, &mut |steps| listener.goes_on(steps))?;
            }
        }
        Ok(trusted)
    }
}

/// The required sites and the parts so far, which share no site, so that their costs add up.
struct Parts {
    least: u128,
    /// Whether each site is among them, or is excluded.
    counted: Vec<bool>,
}

impl Parts {
    fn new(problem: &Problem) -> Self {
        let mut counted = vec![false; problem.sites().len()];
        problem.required().iter().chain(problem.excluded()).for_each(|&site| counted[site] = true);
        Self { least: problem.sites().total(problem.required()), counted }
    }

    /// False unless the sites rise, and none is counted yet.
    fn add(&mut self, sites: &[usize], bound: u128) -> bool {
        self.least = self.least.saturating_add(bound);
        let is_new = |&site: &usize| {
            self.counted.get_mut(site).is_some_and(|counted| !std::mem::replace(counted, true))
        };
        !sites.is_empty() && sites.is_sorted() && sites.iter().all(is_new)
    }
}
