//! Why a problem is infeasible.

use std::fmt;
use std::ops::Range;

use super::control::{Budget, Control};
use super::wording::{Count, Names, Stopped};
use crate::{Error, Problem, Rule, StopReason};

/// More required sites than this count as one term, and likewise excluded ones: to clear each by
/// itself would take a solve a site, for a list that nobody could read.
const MOST_SINGLE_SITES: usize = 100;

/// The sentence lists at most so many terms.
const MOST_LISTED: usize = 8;

/// Rules, required sites and excluded sites that together put the target out of reach, and of
/// which none can be spared: without any one, the others and the target can be met. There may be
/// other such sets, and smaller ones.
///
/// It is empty if the target is out of reach without any of them, and `None` if the problem is
/// feasible. More than 100 required sites, or excluded ones, are kept or cleared as one.
///
/// ```
/// use site_diversity::{Group, OutageTable, Rule, Settings, study};
///
/// let table = OutageTable::from_rows([("A", [0.1]), ("B", [0.1]), ("C", [0.5])])?;
/// let rules = [Rule::MaxSites(2), Rule::AtMost(1, Group::new("coast", [0, 1]))];
/// let problem = table.problem(0.99)?.with_rules(rules)?;
/// let conflict = study::conflict(&problem, &Settings::new())?.unwrap();
/// assert_eq!(conflict.rules(), &problem.rules()[1..]);
/// # Ok::<(), site_diversity::Error>(())
/// ```
///
/// # Errors
/// If a search fails.
pub fn conflict<'a>(
    problem: &Problem,
    control: impl Into<Control<'a>>,
) -> Result<Option<Conflict>, Error> {
    let budget = Budget::new(control.into(), "rules ruled out");
    problem.asking(|problem| narrow(problem, budget))
}

fn narrow(problem: &Problem, budget: Budget<'_>) -> Result<Option<Conflict>, Error> {
    let lists = |sites: &[usize]| -> Vec<Vec<usize>> {
        let size = if sites.len() > MOST_SINGLE_SITES { sites.len() } else { 1 };
        sites.chunks(size).map(<[usize]>::to_vec).collect()
    };
    // A mission says what the target means, and so is never dropped.
    let (mission, rules): (Vec<_>, Vec<_>) =
        problem.rules().iter().cloned().partition(|rule| matches!(rule, Rule::Mission(_)));
    // The first are cleared first, so the answer is in rules where it can be.
    let terms: Vec<_> = (lists(&problem.excluded).into_iter().map(Term::Excluded))
        .chain(lists(&problem.required).into_iter().map(Term::Required))
        .chain(rules.into_iter().map(Term::Rule))
        .collect();
    let mut bare = problem.without_rules().with_rules(mission)?;
    (bare.required, bare.excluded) = Default::default();
    let kept = vec![true; terms.len()];
    let mut filter = Filter { bare, terms, kept, budget };
    if filter.has_selection(problem)? {
        return Ok(None);
    }
    filter.clear(0..filter.terms.len())?;

    let (rules, required, excluded) = filter.lists();
    Ok(Some(Conflict {
        descriptions: filter.kept().map(|term| term.describe(problem)).collect(),
        rules,
        required,
        excluded,
        stop_reason: filter.budget.stop_reason(),
    }))
}

/// Something that is asked beside the target. To drop one never takes a feasible selection away.
enum Term {
    Rule(Rule),
    Required(Vec<usize>),
    Excluded(Vec<usize>),
}

impl Term {
    fn describe(&self, problem: &Problem) -> String {
        let (sites, verb) = match self {
            Self::Rule(rule) => return rule.to_string(),
            Self::Required(sites) => (sites, "required"),
            Self::Excluded(sites) => (sites, "excluded"),
        };
        match sites.len() {
            1 => format!("site {} {verb}", Names(&super::names(problem, sites))),
            count => format!("{} {verb}", Count(count, "site")),
        }
    }
}

/// The terms that are kept are infeasible together at every step, so a stop loses only brevity.
struct Filter<'a> {
    bare: Problem,
    terms: Vec<Term>,
    kept: Vec<bool>,
    budget: Budget<'a>,
}

impl Filter<'_> {
    /// Drops all these terms if the rest still conflict, and else tries each half. A conflict of
    /// k among n terms so takes about 2k log(n / k) solves. A term that stays was needed when
    /// more were kept, so it is needed in the end.
    fn clear(&mut self, range: Range<usize>) -> Result<(), Error> {
        if range.is_empty() || self.budget.stop_reason().is_some() {
            return Ok(());
        }
        self.kept[range.clone()].fill(false);
        if !self.has_selection(&self.problem()?)? && self.budget.stop_reason().is_none() {
            range.for_each(|_| self.budget.count_result());
            return Ok(());
        }
        self.kept[range.clone()].fill(true);
        if range.len() > 1 {
            let middle = range.start.midpoint(range.end);
            self.clear(range.start..middle)?;
            self.clear(middle..range.end)?;
        }
        Ok(())
    }

    fn has_selection(&mut self, problem: &Problem) -> Result<bool, Error> {
        let any_cost = problem.sites().units.iter().sum();
        Ok(self.budget.find(problem, any_cost, any_cost)?.selection.is_some())
    }

    fn kept(&self) -> impl Iterator<Item = &Term> {
        self.terms.iter().zip(&self.kept).filter(|pair| *pair.1).map(|pair| pair.0)
    }

    /// The rules, required sites and excluded sites that are kept.
    fn lists(&self) -> (Vec<Rule>, Vec<usize>, Vec<usize>) {
        let (mut rules, mut required, mut excluded) = (Vec::new(), Vec::new(), Vec::new());
        for term in self.kept() {
            match term {
                Term::Rule(rule) => rules.push(rule.clone()),
                Term::Required(sites) => required.extend(sites),
                Term::Excluded(sites) => excluded.extend(sites),
            }
        }
        (rules, required, excluded)
    }

    fn problem(&self) -> Result<Problem, Error> {
        let (rules, required, excluded) = self.lists();
        let mut problem = self.bare.clone().require_all(required)?.exclude_all(excluded)?;
        // Only an excluded site may lack a position, and a rule on positions cannot admit it.
        if rules.iter().any(|rule| {
            matches!(rule, Rule::MinDistance(_) | Rule::Satellite(_) | Rule::Correlation(_))
        }) {
            let unplaced = |&site: &usize| self.bare.positions()[site].is_none();
            problem = problem.exclude_all((0..self.bare.positions().len()).filter(unplaced))?;
        }
        problem.with_rules(rules)
    }
}

/// The result of [`conflict`]. It displays as a sentence.
#[derive(Debug, Clone, PartialEq)]
pub struct Conflict {
    pub(crate) rules: Vec<Rule>,
    pub(crate) required: Vec<usize>,
    pub(crate) excluded: Vec<usize>,
    pub(crate) descriptions: Vec<String>,
    pub(crate) stop_reason: Option<StopReason>,
}

impl Conflict {
    /// The rules that take part, in the problem's order.
    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }

    /// The required sites that take part, by rising index.
    pub fn required(&self) -> &[usize] {
        &self.required
    }

    /// The excluded sites that take part, by rising index.
    pub fn excluded(&self) -> &[usize] {
        &self.excluded
    }

    /// All that takes part, in words: the excluded sites, the required ones, then the rules.
    pub fn descriptions(&self) -> &[String] {
        &self.descriptions
    }

    /// Whether it is proved that no part can be spared.
    pub fn is_minimal(&self) -> bool {
        self.stop_reason.is_none()
    }

    /// The limit that stopped the study, if one did. What was not yet cleared is then listed too.
    /// If that is everything, the study may not even have shown that the problem is infeasible.
    pub fn stop_reason(&self) -> Option<StopReason> {
        self.stop_reason
    }
}

impl fmt::Display for Conflict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (listed, rest) = self.descriptions.split_at(self.descriptions.len().min(MOST_LISTED));
        match listed {
            [] => write!(f, "The target is out of reach even with every site and no rule")?,
            [one] => write!(f, "The target conflicts with this rule: {one}")?,
            _ => {
                write!(f, "The target conflicts with these rules together: {}", listed.join("; "))?
            }
        }
        if !rest.is_empty() {
            write!(f, "; and {} more", rest.len())?;
        }
        write!(f, "{}.", Stopped(self.stop_reason))
    }
}
