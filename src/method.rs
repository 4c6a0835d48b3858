//! A method and its parts, chosen by name.

use std::fmt;
use std::ops::ControlFlow;
use std::str::FromStr;

use crate::branch::{BranchRule, ClosestToHalf, HighestImpact, PseudoCost, StrongBranching};
use crate::error::Quoted;
use crate::heuristic::{CfGreedy, LocalSearch, NoHeuristic, UpperBoundHeuristic};
use crate::lp::{DenseSimplex, LpRelaxation, RevisedSimplex};
use crate::queue::{BestBound, DepthFirst, Fifo, NodeQueue};
use crate::study::baseline;
use crate::{BranchAndBound, Error, Problem, Progress, Settings, Solution};

/// Names, what each stands for in a few words, and the thing itself. A list of parts starts with
/// that of the default preset, and then the paper's.
type Menu<T> = &'static [(&'static str, &'static str, T)];

#[derive(Debug, Clone, Copy, PartialEq)]
enum Kind {
    Default,
    Paper,
    Exhaustive,
    Greedy,
    Gha,
    Cha,
}

const KINDS: Menu<Kind> = &[
    ("default", "The fast branch and bound", Kind::Default),
    ("paper", "The paper's branch and bound, line by line", Kind::Paper),
    ("exhaustive", "Try every subset", Kind::Exhaustive),
    ("greedy", "Heuristic: the paper's greedy method", Kind::Greedy),
    ("gha", "Heuristic: add the site that most lowers the worst period's outage", Kind::Gha),
    ("cha", "Heuristic: add the site that most lowers the squared shortfalls", Kind::Cha),
];

const RULES: Menu<fn() -> Box<dyn BranchRule>> = &[
    ("highest-impact", "The site that moves the LP most", || Box::new(HighestImpact::new())),
    ("closest-to-half", "The most fractional site", || Box::new(ClosestToHalf::new())),
    ("pseudo-cost", "By the gains of earlier branchings", || Box::new(PseudoCost::new())),
    ("strong", "By solving each candidate's children", || Box::new(StrongBranching::new())),
];

const QUEUES: Menu<fn() -> Box<dyn NodeQueue>> = &[
    ("depth-first", "The newest node", || Box::new(DepthFirst::new())),
    ("fifo", "The oldest node", || Box::new(Fifo::new())),
    ("best-bound", "The node with the lowest bound", || Box::new(BestBound::new())),
];

const HEURISTICS: Menu<fn() -> Box<dyn UpperBoundHeuristic>> = &[
    ("local-search", "Rounding, then swaps", || Box::new(LocalSearch::new())),
    ("greedy", "The paper's greedy method", || Box::new(CfGreedy::new())),
    ("none", "Only the search's own selections", || Box::new(NoHeuristic::new())),
];

const LPS: Menu<fn() -> Box<dyn LpRelaxation>> = &[
    ("revised", "A revised simplex with warm starts", || Box::new(RevisedSimplex::new())),
    ("dense", "A textbook simplex", || Box::new(DenseSimplex::new())),
    ("dense-f32", "The same in single precision", || Box::new(DenseSimplex::<f32>::default())),
];

/// A way to solve, by the names that `sitediv solve` takes: a preset of [`BranchAndBound`] with any
/// shipped parts, or a [`baseline`]. It parses from the method's name, and displays as that.
///
/// ```
/// use std::ops::ControlFlow;
/// use site_diversity::{Method, OutageTable, Settings};
///
/// let problem = OutageTable::from_rows([("A", [0.1]), ("B", [0.2])])?.problem(0.9)?;
/// let method = "paper".parse::<Method>()?.with_branch_rule("strong")?.with_queue("best-bound")?;
/// let solution = method.solve(&problem, Settings::new(), |_| ControlFlow::Continue(()))?;
/// assert_eq!(solution.selected_names(), ["A"]);
/// # Ok::<(), site_diversity::Error>(())
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Method {
    /// Each is a place in its menu.
    kind: usize,
    rule: Option<usize>,
    queue: Option<usize>,
    heuristic: Option<usize>,
    lp: Option<usize>,
    strategies: Option<bool>,
}

impl Method {
    /// The names of the methods, each with a few words on it.
    pub fn names() -> impl Iterator<Item = (&'static str, &'static str)> {
        listed(KINDS)
    }

    /// The same for the branching rules.
    pub fn branch_rules() -> impl Iterator<Item = (&'static str, &'static str)> {
        listed(RULES)
    }

    /// The same for the queues.
    pub fn queues() -> impl Iterator<Item = (&'static str, &'static str)> {
        listed(QUEUES)
    }

    /// The same for the heuristics.
    pub fn heuristics() -> impl Iterator<Item = (&'static str, &'static str)> {
        listed(HEURISTICS)
    }

    /// The same for the LP solvers.
    pub fn lps() -> impl Iterator<Item = (&'static str, &'static str)> {
        listed(LPS)
    }

    /// Swaps the branching rule.
    ///
    /// # Errors
    /// If none has this name, or the method is no branch and bound.
    pub fn with_branch_rule(self, name: &str) -> Result<Self, Error> {
        Ok(Self { rule: Some(self.part(RULES, "branching rule", name)?), ..self })
    }

    /// Swaps the queue.
    ///
    /// # Errors
    /// If none has this name, or the method is no branch and bound.
    pub fn with_queue(self, name: &str) -> Result<Self, Error> {
        Ok(Self { queue: Some(self.part(QUEUES, "queue", name)?), ..self })
    }

    /// Swaps the heuristic.
    ///
    /// # Errors
    /// If none has this name, or the method is no branch and bound.
    pub fn with_heuristic(self, name: &str) -> Result<Self, Error> {
        Ok(Self { heuristic: Some(self.part(HEURISTICS, "heuristic", name)?), ..self })
    }

    /// Swaps the LP solver.
    ///
    /// # Errors
    /// If none has this name, or the method is no branch and bound.
    pub fn with_lp(self, name: &str) -> Result<Self, Error> {
        Ok(Self { lp: Some(self.part(LPS, "LP solver", name)?), ..self })
    }

    /// Turns the [strategies](BranchAndBound::with_strategies) on or off.
    ///
    /// # Errors
    /// If the method is no branch and bound.
    pub fn with_strategies(self, on: bool) -> Result<Self, Error> {
        self.check_branches("strategies")?;
        Ok(Self { strategies: Some(on), ..self })
    }

    /// Whether it is a branch and bound, and so has parts, threads, a tree and a certificate.
    pub fn branches(self) -> bool {
        matches!(self.kind(), Kind::Default | Kind::Paper)
    }

    /// Whether it finds the optimum, given the time.
    pub fn is_exact(self) -> bool {
        self.branches() || self.kind() == Kind::Exhaustive
    }

    /// Solves a problem. An exact method calls the observer, as
    /// [`BranchAndBound::solve_observed`] does.
    ///
    /// # Errors
    /// If a setting is not valid for this problem, or a baseline does not take the problem.
    pub fn solve(
        self,
        problem: &Problem,
        settings: Settings,
        observer: impl FnMut(&Progress<'_>) -> ControlFlow<()>,
    ) -> Result<Solution, Error> {
        match self.kind() {
            Kind::Default if self == Self::default() => {
                BranchAndBound::new().with_settings(settings).solve_observed(problem, observer)
            }
            kind @ (Kind::Default | Kind::Paper) => {
                let preset = usize::from(kind == Kind::Paper);
                BranchAndBound::new()
                    .with_branch_rule(RULES[self.rule.unwrap_or(preset)].2())
                    .with_queue(QUEUES[self.queue.unwrap_or(preset)].2())
                    .with_heuristic(HEURISTICS[self.heuristic.unwrap_or(preset)].2())
                    .with_lp(LPS[self.lp.unwrap_or(preset)].2())
                    .with_reductions(kind == Kind::Default)
                    .with_strategies(self.strategies.unwrap_or(false))
                    .with_settings(settings)
                    .solve_observed(problem, observer)
            }
            Kind::Exhaustive => baseline::exhaustive_observed(problem, &settings, observer),
            Kind::Greedy => baseline::greedy(problem, &settings),
            Kind::Gha => baseline::gha(problem, &settings),
            Kind::Cha => baseline::cha(problem, &settings),
        }
    }

    fn kind(self) -> Kind {
        KINDS[self.kind].2
    }

    fn part<T>(self, menu: Menu<T>, what: &'static str, name: &str) -> Result<usize, Error> {
        self.check_branches(what)?;
        place(menu, what, name)
    }

    fn check_branches(self, what: &'static str) -> Result<(), Error> {
        if self.branches() {
            return Ok(());
        }
        Err(Error::invalid(what, format!("the method {self} has none")))
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Ok(Self { kind: place(KINDS, "method", name)?, ..Self::default() })
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(KINDS[self.kind].0)
    }
}

fn listed<T>(menu: Menu<T>) -> impl Iterator<Item = (&'static str, &'static str)> {
    menu.iter().map(|entry| (entry.0, entry.1))
}

fn place<T>(menu: Menu<T>, what: &'static str, name: &str) -> Result<usize, Error> {
    menu.iter().position(|entry| entry.0 == name).ok_or_else(|| {
        let names: Vec<_> = menu.iter().map(|entry| entry.0).collect();
        Error::invalid(what, format!("{} is not one of {}", Quoted(name), names.join(", ")))
    })
}
