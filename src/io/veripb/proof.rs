//! A certificate's claim and its lemmas as a VeriPB proof.
//!
//! The claim and each lemma bound the cost of some problem from below. A new variable, `cheap`, is
//! true exactly when that cost is under the bound, and the proof denies it.

use std::borrow::Cow;
use std::io::{self, Write};

use num_bigint::{BigInt, Sign};

use super::near_ties::NearTies;
use super::opb::{Constraint, Opb};
use super::output::{Output, rejected, untranslatable};
use super::scope::{Minimum, Scope};
use super::tree;
use crate::certificate::kernel::part::part;
use crate::certificate::proof::{Body, Lemma, Proof};
use crate::certificate::{Claim, budget_below};
use crate::model::Row;
use crate::{Certificate, Problem};

/// The certificate must be one that verifies.
pub(super) fn write(
    model: &Opb<'_>,
    certificate: &Certificate,
    near_ties: Option<&mut NearTies<'_>>,
    text: &mut impl Write,
) -> io::Result<()> {
    let (problem, last) = (model.problem, model.constraint_count());
    writeln!(text, "pseudo-Boolean proof version 3.0\nf {last};")?;
    let mut out = Output { model, near_ties, text, last };
    let units = |bound| budget_below(problem, bound).map_or(0, |budget| budget + 1);
    let (proof, bound, selection) = match &certificate.claim {
        Claim::Bounded { selection, lower_bound, proof, .. } => {
            (Some(proof), Some(units(lower_bound)), Some(selection))
        }
        Claim::NoSelection { lower_bound, proof } => {
            (Some(proof), lower_bound.as_ref().map(units), None)
        }
        Claim::Infeasible { period } => {
            let allowed =
                (0..certificate.sites).filter(|k| problem.excluded().binary_search(k).is_err());
            let allowed: Vec<_> = allowed.collect();
            out.near_ties.iter_mut().for_each(|ties| ties.missed(&allowed, *period));
            (None, None, None)
        }
    };
    if let Some(proof) = proof {
        let everything = problem.sites().units.iter().sum::<u128>();
        let shown =
            out.bound(&Scope::whole(problem), problem, proof, bound.unwrap_or(everything + 1))?;
        write!(out.text, "pol {shown} {} *", model.unit)?;
    } else {
        write!(out.text, "rup >= 1")?;
    }
    let last = out.end()?;

    let lower = bound.map_or("INF".into(), |bound| (&model.unit * bound).to_string());
    write!(text, "output NONE;\nconclusion BOUNDS {lower} : {last} ")?;
    if let Some(selection) = selection {
        write!(text, "{} :", &model.unit * problem.sites().total(selection))?;
        for (number, value) in (1..).zip(model.values(selection)) {
            write!(text, " {}x{number}", if value { "" } else { "~" })?;
        }
    } else {
        write!(text, "INF")?;
    }
    writeln!(text, ";\nend pseudo-Boolean proof;")
}

impl<W: Write> Output<'_, '_, W> {
    /// Derives that the problem's cost is at least `bound` units, and gives that constraint.
    fn bound(
        &mut self,
        scope: &Scope,
        problem: &Problem,
        proof: &Proof,
        bound: u128,
    ) -> io::Result<usize> {
        let Some(budget) = bound.checked_sub(1) else { return self.triviality() };
        let first = self.last + 1;
        let lemmas = self.lemmas(scope, problem, proof)?;
        let cap = self.define_cheap(scope, problem, budget)?;
        self.deny_cheap(lemmas, problem, proof, budget, cap)?;
        self.conclude(first, cap, problem, budget)
    }

    /// Derives that at least `count` of the problem's sites are chosen.
    ///
    /// The proof may swap a site for a dearer one, which VeriPB allows only if the objective does
    /// not notice. So it speaks of a copy of the model, which is tied to it by `cheap` alone.
    fn fewest(
        &mut self,
        scope: &Scope,
        problem: &Problem,
        proof: &Proof,
        count: usize,
    ) -> io::Result<usize> {
        let Some(budget) = (count as u128).checked_sub(1) else { return self.triviality() };
        let (problem, first) = (problem.unpriced(), self.last + 1);
        let scope = scope.inner(0..problem.sites().len());
        let cap = self.define_cheap(&scope, &problem, budget)?;

        let mut copy = Scope { prefix: format!("y{}", scope.prefix), ..scope.clone() };
        let ties = self.last + 1;
        for index in 0..self.model.variable_count() {
            let (old, new) = (scope.variable(index), copy.variable(index));
            write!(self.text, "red 1 {new} 1 ~{old} >= 1 : {new} -> 1")
                .and_then(|()| self.end())?;
            write!(self.text, "red 1 ~{new} 1 {old} >= 1 : {new} -> 0")
                .and_then(|()| self.end())?;
        }
        copy.offset = self.last;
        for (number, Constraint { terms, .. }) in (scope.offset + 1..).zip(self.model.constraints())
        {
            self.copy(number, terms, ties)?;
        }
        for minimum in &mut copy.minimums {
            let terms = minimum.row.terms().map(|(site, value)| (site, value.into()));
            minimum.constraint = self.copy(minimum.constraint, terms, ties)?;
        }
        let copied_cap =
            self.copy(cap, scope.sites.iter().map(|&site| (site, (-1).into())), ties)?;
        writeln!(self.text, "del range {ties} {};", copy.offset + 1)?;

        let lemmas = self.lemmas(&copy, &problem, proof)?;
        self.deny_cheap(lemmas, &problem, proof, budget, copied_cap)?;
        self.conclude(first, cap, &problem, budget)
    }

    /// Restates a constraint for the copies of its variables. From `ties` on, each variable has
    /// two constraints: that its copy is no less, and that it is no more.
    fn copy(
        &mut self,
        constraint: usize,
        terms: impl IntoIterator<Item = (usize, BigInt)>,
        ties: usize,
    ) -> io::Result<usize> {
        write!(self.text, "pol {constraint}")?;
        for (index, value) in terms {
            let tie = ties + 2 * index + usize::from(value.sign() == Sign::Minus);
            write!(self.text, " {tie} {} * +", value.magnitude())?;
        }
        self.end()
    }

    fn lemmas<'p>(
        &mut self,
        scope: &Scope,
        problem: &'p Problem,
        proof: &Proof,
    ) -> io::Result<Lemmas<'p>> {
        let Body::Tree(tree) = &proof.body else { return Err(untranslatable()) };
        let mut known =
            Lemmas { scope: scope.clone(), problem: Cow::Borrowed(problem), parts: Vec::new() };
        for (lemma, proof) in &proof.lemmas {
            let Lemmas { scope, problem, parts } = &mut known;
            match lemma {
                &Lemma::Fewest(count) => {
                    let constraint = self.fewest(scope, problem, proof, count)?;
                    let mut sites = scope.sites.clone();
                    sites.sort_unstable();
                    scope.minimums.push(Minimum { constraint, row: Row::at_least(count, sites) });
                    *problem = Cow::Owned(problem.with_fewest(count).map_err(io::Error::other)?);
                }
                Lemma::Part { sites, bound } if tree.is_empty() => {
                    let scope = scope.inner(sites.iter().chain(problem.required()).copied());
                    let part = part(problem, sites).map_err(io::Error::other)?;
                    parts.push(self.bound(&scope, &part, proof, *bound)?);
                }
                // A tree makes no use of the parts' bounds.
                Lemma::Part { .. } => {}
                Lemma::Weighted { .. } | Lemma::Priced { .. } | Lemma::OneOf(_) => {
                    return Err(untranslatable());
                }
            }
        }
        Ok(known)
    }

    /// Adds two constraints, and gives the first: `cheap` caps the cost at `budget`. The second
    /// says that such a cost forces `cheap`.
    fn define_cheap(
        &mut self,
        scope: &Scope,
        problem: &Problem,
        budget: u128,
    ) -> io::Result<usize> {
        let (costs, cheap, (budget, spared)) =
            (&problem.sites().units, &scope.cheap, split(problem, budget));
        for (sign, degree, value) in [("~", spared, 0), ("", budget + 1, 1)] {
            write!(self.text, "red {degree} {sign}{cheap}")?;
            for (site, cost) in costs.iter().enumerate().filter(|(_, cost)| **cost > 0) {
                write!(self.text, " {cost} {sign}{}", scope.site(site))?;
            }
            write!(self.text, " >= {degree} : {cheap} -> {value}")?;
            self.end()?;
        }
        Ok(self.last - 1)
    }

    fn deny_cheap(
        &mut self,
        lemmas: Lemmas<'_>,
        problem: &Problem,
        proof: &Proof,
        budget: u128,
        cap: usize,
    ) -> io::Result<usize> {
        if !lemmas.parts.is_empty() {
            write!(self.text, "pol {cap}")?;
            lemmas.parts.iter().try_for_each(|part| write!(self.text, " {part} +"))?;
            self.end()?;
        }
        let mut tree = tree::Translation::new(self, &lemmas.scope, &lemmas.problem, cap)
            .ok_or_else(untranslatable)?;
        proof.refute(problem, budget, &mut tree).map_err(rejected)?;
        tree.finish()
    }

    /// Turns the latest constraint, which denies `cheap`, into the bound on the cost, and deletes
    /// all others from `first` on.
    fn conclude(
        &mut self,
        first: usize,
        cap: usize,
        problem: &Problem,
        budget: u128,
    ) -> io::Result<usize> {
        write!(self.text, "pol {} {} * {} +", self.last, split(problem, budget).0 + 1, cap + 1)?;
        self.end()?;
        self.delete_from(first).map(|()| self.last)
    }

    fn triviality(&mut self) -> io::Result<usize> {
        write!(self.text, "rup >= 0").and_then(|()| self.end())
    }
}

/// What a proof's lemmas have added to its problem.
struct Lemmas<'p> {
    scope: Scope,
    problem: Cow<'p, Problem>,
    /// The constraints that bound the costs of its parts.
    parts: Vec<usize>,
}

/// The cost of all sites, as what a budget pays for and the rest.
fn split(problem: &Problem, budget: u128) -> (u128, u128) {
    let everything = problem.sites().units.iter().sum::<u128>();
    (budget.min(everything), everything.saturating_sub(budget))
}
