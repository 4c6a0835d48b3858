//! A proof that no feasible selection is within a budget: lemmas, and then a body.

use std::borrow::Cow;

use super::kernel::part::part;
use super::kernel::walk::{self, Listener};
use super::tree::Tree;
use super::verdict::{Rejection, Trusted};
use super::{packed, sieve};
use crate::Problem;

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
    /// Whether it or one of its lemmas rests on the sieve.
    #[cfg(feature = "io")]
    pub(crate) fn has_sieve(&self) -> bool {
        matches!(self.body, Body::Sieve(_)) || self.lemmas.iter().any(|lemma| lemma.1.has_sieve())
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
        let mut least = problem.sites().total(problem.required());
        let mut counted = vec![false; problem.sites().len()];
        problem.required().iter().chain(problem.excluded()).for_each(|&site| counted[site] = true);
        for (index, (lemma, proof)) in self.lemmas.iter().enumerate() {
            let failed = |reason: String| Rejection::Lemma { lemma: index + 1, reason };
            let confirm = |simpler: &Problem, bound: u128| match bound.checked_sub(1) {
                Some(budget) => {
                    proof.refute(simpler, budget, &mut ()).map_err(|e| failed(e.to_string()))
                }
                None => Ok(Trusted::new()),
            };
            match lemma {
                &Lemma::Fewest(count) => {
                    trusted.extend(confirm(&problem.unpriced(), count as u128)?);
                    problem =
                        Cow::Owned(problem.with_fewest(count).map_err(|e| failed(e.to_string()))?);
                }
                Lemma::Part { sites, bound } => {
                    let mut is_new = |site: usize| {
                        counted.get_mut(site).is_some_and(|at| !std::mem::replace(at, true))
                    };
                    if sites.is_empty()
                        || !sites.is_sorted()
                        || !sites.iter().all(|&site| is_new(site))
                    {
                        return Err(failed(
                            "its sites must rise, be open, and be in no other part".into(),
                        ));
                    }
                    let part = part(&problem, sites).map_err(|e| failed(e.to_string()))?;
                    trusted.extend(confirm(&part, *bound)?);
                    least = least.saturating_add(*bound);
                }
            }
        }
        match &self.body {
            Body::Tree(tree) if tree.is_empty() && least > budget => {}
            Body::Tree(tree) => {
                trusted.extend(walk::refute(
                    &problem,
                    packed::standing(&problem),
                    tree,
                    budget,
                    listener,
                )?);
            }
            Body::Sieve(proof) => proof.refute(&problem, budget)?,
        }
        Ok(trusted)
    }
}
