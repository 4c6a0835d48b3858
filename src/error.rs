//! What can go wrong, and where.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use crate::model::NumberError;

/// Bad input, or a part that broke its contract.
///
/// An infeasible problem and a search stopped by a limit are not errors: see
/// [`Status`](crate::Status).
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A number is not valid where it stands.
    #[error("{place}: {cause}")]
    #[non_exhaustive]
    Number {
        /// Where the number stands.
        place: Place,
        /// What is wrong with it.
        cause: NumberError,
    },
    /// A list has the wrong length, as a row of a ragged table does.
    #[error("{place}: expected {expected} values, found {found}")]
    #[non_exhaustive]
    Length {
        /// Which list.
        place: Place,
        /// The length that fits the model.
        expected: usize,
        /// The length given.
        found: usize,
    },
    /// The model has no sites.
    #[error("there are no sites")]
    NoSites,
    /// The table or record has no periods.
    #[error("there are no periods")]
    NoPeriods,
    /// A period of a record has no samples, so its availability is undefined.
    #[error("period {} has no samples", Quoted(name))]
    #[non_exhaustive]
    EmptyPeriod {
        /// The period's name.
        name: String,
    },
    /// Two sites have one name.
    #[error("sites {} and {} are both named {}", first + 1, second + 1, Quoted(name))]
    #[non_exhaustive]
    RepeatedSite {
        /// The name.
        name: String,
        /// The index of its first use.
        first: usize,
        /// The index of its second use.
        second: usize,
    },
    /// Two periods have one name.
    #[error("periods {} and {} are both named {}", first + 1, second + 1, Quoted(name))]
    #[non_exhaustive]
    RepeatedPeriod {
        /// The name.
        name: String,
        /// The index of its first use.
        first: usize,
        /// The index of its second use.
        second: usize,
    },
    /// No site has this name.
    #[error("no site is named {}{}", Quoted(name), hint(nearest))]
    #[non_exhaustive]
    UnknownSite {
        /// The name asked for.
        name: String,
        /// The most similar name that exists, if any is close.
        nearest: Option<String>,
    },
    /// An index is past the last site or period.
    #[error("{place}: index {index} is out of range (there are {count})")]
    #[non_exhaustive]
    Index {
        /// Where the index stands.
        place: Place,
        /// The index given.
        index: usize,
        /// How many there are.
        count: usize,
    },
    /// A site is both required and excluded.
    #[error("site {} is both required and excluded", Quoted(name))]
    #[non_exhaustive]
    Conflict {
        /// The site's name.
        name: String,
    },
    /// The input passes one of the [`limits`](crate::limits).
    #[error("too many {what}: the limit is {limit}")]
    #[non_exhaustive]
    TooLarge {
        /// What was counted.
        what: &'static str,
        /// The most that is accepted.
        limit: usize,
    },
    /// An argument makes no sense, or the call does not apply to this kind of problem.
    #[error("{place}: {reason}")]
    #[non_exhaustive]
    Invalid {
        /// Which argument.
        place: Place,
        /// What is wrong with it.
        reason: String,
    },
    /// A part broke its contract in a way that the search cannot work around.
    #[error("faulty {part}: {reason}")]
    #[non_exhaustive]
    FaultyPart {
        /// The name of the part's trait.
        part: &'static str,
        /// What it did.
        reason: String,
    },
    /// A [`Condition`](crate::Condition) returned an error.
    #[error("condition {}: {cause}", Quoted(name))]
    #[non_exhaustive]
    Condition {
        /// The condition's name.
        name: String,
        /// What it returned.
        cause: ConditionError,
    },
}

/// The error that a [`Condition`](crate::Condition) returned. Two are equal if they read the same.
#[derive(Debug, Clone)]
pub struct ConditionError(Arc<AssertUnwindSafe<Box<dyn std::error::Error + Send + Sync>>>);

impl ConditionError {
    pub(crate) fn new(cause: Box<dyn std::error::Error + Send + Sync>) -> Self {
        Self(Arc::new(AssertUnwindSafe(cause)))
    }

    /// The error itself, to downcast.
    pub fn get_ref(&self) -> &(dyn std::error::Error + Send + Sync + 'static) {
        &*self.0.0
    }
}

impl fmt::Display for ConditionError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self.get_ref(), f)
    }
}

impl PartialEq for ConditionError {
    fn eq(&self, other: &Self) -> bool {
        self.to_string() == other.to_string()
    }
}

impl Eq for ConditionError {}

impl Error {
    pub(crate) fn invalid(argument: &'static str, reason: impl Into<String>) -> Self {
        Self::Invalid { place: Place::Argument(argument), reason: reason.into() }
    }

    pub(crate) fn faulty(part: &'static str, reason: impl Into<String>) -> Self {
        Self::FaultyPart { part, reason: reason.into() }
    }

    pub(crate) fn check_length(
        expected: usize,
        found: usize,
        place: impl FnOnce() -> Place,
    ) -> Result<(), Self> {
        if expected == found {
            Ok(())
        } else {
            Err(Self::Length { place: place(), expected, found })
        }
    }

    pub(crate) fn check_limit(what: &'static str, count: usize, limit: usize) -> Result<(), Self> {
        if count <= limit { Ok(()) } else { Err(Self::TooLarge { what, limit }) }
    }
}

fn hint(nearest: &Option<String>) -> String {
    nearest.as_ref().map_or_else(String::new, |name| format!("; did you mean {}?", Quoted(name)))
}

/// Where in the input an [`Error`] lies. Indices count from 0; messages count from 1.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// One value of a table or a covering program.
    #[non_exhaustive]
    Cell {
        /// The site's name.
        site: String,
        /// The index of the period or row.
        period: usize,
    },
    /// The row of the named site.
    Site(String),
    /// The cost of the named site.
    Cost(String),
    /// The named period or covering row: its target, its demand or its list of gains.
    Period(String),
    /// A sample of a record, by index.
    Sample(usize),
    /// An argument or a setting as a whole.
    Argument(&'static str),
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Cell { site, period } => {
                write!(f, "site {}, period {}", Quoted(site), period + 1)
            }
            Self::Site(name) => write!(f, "site {}", Quoted(name)),
            Self::Cost(name) => write!(f, "cost of site {}", Quoted(name)),
            Self::Period(name) => write!(f, "period {}", Quoted(name)),
            Self::Sample(index) => write!(f, "sample {}", index + 1),
            Self::Argument(name) => f.write_str(name),
        }
    }
}

/// Characters of a name that a message shows.
const SHOWN: usize = 60;

/// A name in a message: in quotes, escaped and cut short.
pub(crate) struct Quoted<'a>(pub(crate) &'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.char_indices().nth(SHOWN) {
            Some((end, _)) => write!(f, "{:?}...", &self.0[..end]),
            None => write!(f, "{:?}", self.0),
        }
    }
}

/// [`Quoted`], but without the quotes if nothing had to be escaped or cut.
pub(crate) fn shortened(name: &str) -> String {
    let quoted = Quoted(name).to_string();
    if quoted.len() == name.len() + 2 && quoted.ends_with('"') { name.to_owned() } else { quoted }
}
