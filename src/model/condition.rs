//! A condition of the user's own, and the memory of its answers.

use std::collections::HashMap;
use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::{Linear, Problem, Row, Rule};
use crate::Error;
use crate::error::{ConditionError, Quoted, shortened};

/// A test of your own that a selection must pass, such as a link simulator: a lazy constraint.
/// Give it to [`Problem::with_condition`]. A closure that returns a `bool` is one.
///
/// A solve asks about no selection twice. The answer must depend on the selection alone, because
/// [`Certificate::verify`](crate::Certificate::verify) asks again.
///
/// ```
/// use site_diversity::{Monotone, OutageTable, solve};
///
/// let table = OutageTable::from_rows([("A", [0.1]), ("B", [0.1]), ("C", [0.1])])?;
/// let problem = table.with_costs([1, 2, 3])?.problem("99%")?;
/// let rates = [4.0, 3.0, 7.0];
/// let is_fast = move |sites: &[usize]| sites.iter().map(|&k| rates[k]).sum::<f64>() >= 10.0;
/// let problem = problem.with_condition("throughput", Monotone(is_fast))?;
/// assert_eq!(solve(&problem)?.selected_names(), ["A", "C"]);
/// # Ok::<(), site_diversity::Error>(())
/// ```
pub trait Condition: Send + Sync {
    /// Tests a selection, given by rising site index.
    ///
    /// # Errors
    /// An error ends the solve, and reaches its caller as [`Error::Condition`].
    fn check(
        &self,
        selection: &[usize],
    ) -> Result<Verdict, Box<dyn std::error::Error + Send + Sync>>;

    /// Whether it promises that adding a site to a selection that passes never makes it fail. One
    /// refusal then rules out many selections. The proof takes the promise on trust.
    fn is_monotone(&self) -> bool {
        false
    }
}

/// What a [`Condition`] says of a selection.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// It passes.
    Passes,
    /// It fails.
    Fails,
    /// It fails, and breaks this row, which every selection that passes keeps. The proof takes the
    /// row on trust.
    Breaks(Linear),
}

impl From<bool> for Verdict {
    fn from(passes: bool) -> Self {
        if passes { Self::Passes } else { Self::Fails }
    }
}

impl<F: Fn(&[usize]) -> bool + Send + Sync> Condition for F {
    fn check(
        &self,
        selection: &[usize],
    ) -> Result<Verdict, Box<dyn std::error::Error + Send + Sync>> {
        Ok(self(selection).into())
    }
}

/// A [`Condition`] with the promise that adding a site never hurts.
#[derive(Debug, Clone, Copy)]
pub struct Monotone<C>(pub C);

impl<C: Condition> Condition for Monotone<C> {
    fn check(
        &self,
        selection: &[usize],
    ) -> Result<Verdict, Box<dyn std::error::Error + Send + Sync>> {
        self.0.check(selection)
    }

    fn is_monotone(&self) -> bool {
        true
    }
}

/// A [`Condition`] as a problem holds it among its rules. Two are equal if one is a clone of the
/// other.
#[derive(Clone)]
pub struct NamedCondition {
    name: Arc<str>,
    /// A panic in it leaves nothing of ours half changed.
    test: Arc<AssertUnwindSafe<Box<dyn Condition>>>,
    monotone: bool,
}

/// A [`Verdict`] with its row lowered and checked.
#[derive(Debug, Clone)]
pub(crate) enum Reply {
    Passes,
    Fails,
    Breaks(Arc<Row>),
}

impl NamedCondition {
    /// Names a condition, for messages.
    pub fn new(name: impl AsRef<str>, condition: impl Condition + 'static) -> Self {
        let monotone = condition.is_monotone();
        Self {
            name: name.as_ref().into(),
            test: Arc::new(AssertUnwindSafe(Box::new(condition))),
            monotone,
        }
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether it promises that adding a site never hurts.
    pub fn is_monotone(&self) -> bool {
        self.monotone
    }

    /// Asks it about a sorted selection among so many sites.
    pub(crate) fn ask(&self, selection: &[usize], sites: usize) -> Result<Reply, Error> {
        let failed = |cause| Error::Condition {
            name: self.name.to_string(),
            cause: ConditionError::new(cause),
        };
        let linear = match self.test.check(selection).map_err(failed)? {
            Verdict::Passes => return Ok(Reply::Passes),
            Verdict::Fails => return Ok(Reply::Fails),
            Verdict::Breaks(linear) => linear,
        };
        let faulty = |fault: String| {
            let name = Quoted(&self.name);
            Error::faulty(
                "Condition",
                format!("{name} answered with the row \"{linear}\", {fault}"),
            )
        };
        if let Some((site, _)) = linear.terms().last().filter(|term| term.0 >= sites) {
            return Err(faulty(format!("which has the index {site}, but there are {sites} sites")));
        }
        let sum = |row: &Row| selection.iter().map(|&site| row.coefficient(site)).sum::<i128>();
        match linear.rows().iter().find(|row| sum(row) < row.least()) {
            Some(row) => Ok(Reply::Breaks(row.clone())),
            None => Err(faulty(format!("which the selection {selection:?} does not break"))),
        }
    }
}

impl PartialEq for NamedCondition {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.test, &other.test)
    }
}

impl fmt::Debug for NamedCondition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("NamedCondition");
        fields.field("name", &self.name).field("monotone", &self.monotone).finish_non_exhaustive()
    }
}

impl fmt::Display for NamedCondition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the condition {}", shortened(&self.name))
    }
}

/// What the conditions have answered during one solve or study, on any thread.
#[derive(Debug, Default)]
pub(crate) struct Memory {
    /// The lock is not held while a condition runs.
    replies: Mutex<HashMap<Question, Arc<OnceLock<Reply>>>>,
    failure: OnceLock<Error>,
}

/// The address of a condition, and a selection.
type Question = (usize, Vec<usize>);

/// It takes no part in what a problem is.
impl PartialEq for Memory {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Problem {
    /// Adds a condition of your own, as a [`Rule::Condition`].
    ///
    /// # Errors
    /// If the problem has a condition of this name already.
    pub fn with_condition(
        self,
        name: impl AsRef<str>,
        condition: impl Condition + 'static,
    ) -> Result<Self, Error> {
        self.with_rule(Rule::Condition(NamedCondition::new(name, condition)))
    }

    /// Runs `work` on a copy that remembers its conditions' answers, and returns the first error
    /// of a condition in place of the result. Every public call that may ask one goes through this.
    pub(crate) fn asking<T>(
        &self,
        work: impl FnOnce(&Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        if self.rules.conditions.is_empty() {
            return work(self);
        }
        let problem =
            Self { memory: Some(self.memory.clone().unwrap_or_default()), ..self.clone() };
        let result = work(&problem);
        problem.check_conditions().and(result)
    }

    /// The first error of a condition within [`asking`](Self::asking).
    #[inline]
    pub(crate) fn check_conditions(&self) -> Result<(), Error> {
        match self.memory.as_ref().and_then(|memory| memory.failure.get()) {
            Some(error) => Err(error.clone()),
            None => Ok(()),
        }
    }

    /// What a condition says of a sorted selection. After an error, every selection fails.
    pub(crate) fn ask(&self, condition: &NamedCondition, selection: &[usize]) -> Reply {
        let ask = || condition.ask(selection, self.sites().len());
        let Some(Memory { replies, failure }) = self.memory.as_deref() else {
            return ask().unwrap_or(Reply::Fails);
        };
        if failure.get().is_some() {
            return Reply::Fails;
        }
        let question = (Arc::as_ptr(&condition.test).addr(), selection.to_vec());
        let mut replies = replies.lock().unwrap_or_else(PoisonError::into_inner);
        let reply = replies.entry(question).or_default().clone();
        drop(replies);
        let noted = |error| {
            failure.get_or_init(|| error);
            Reply::Fails
        };
        reply.get_or_init(|| ask().unwrap_or_else(noted)).clone()
    }
}
