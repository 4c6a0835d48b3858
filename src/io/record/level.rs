//! The value from which a site is blocked: one for all sites, or each site's own.

use std::collections::HashSet;

use crate::io::{ReadError, SiteList, quoted};
use crate::model::{NameIndex, composed};
use crate::{Decimal, ToDecimal};

/// What the user gave. A value that is no threshold is kept as the message that says so, since it
/// matters only once a site needs it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Levels {
    Common(Result<Decimal, String>),
    Own(NameIndex, Vec<Result<Decimal, String>>),
}

impl Levels {
    pub(super) fn common(option: &str, value: impl ToDecimal) -> Self {
        Self::Common(value.to_decimal().map_err(|cause| format!("`{option}`: {cause}")))
    }

    pub(super) fn named(pairs: impl Iterator<Item = (String, impl ToDecimal)>) -> Self {
        let (mut names, mut values, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
        for (name, value) in pairs {
            let refuse = |cause| format!("`blocked_from`: site {}: {cause}", quoted(&name));
            if !seen.insert(composed(&name).into_owned()) {
                return Self::Common(Err(refuse("it is given twice".to_owned())));
            }
            values.push(value.to_decimal().map_err(|cause| refuse(cause.to_string())));
            names.push(name);
        }
        Self::Own(NameIndex::new(&names), values)
    }

    pub(super) fn listed(list: &SiteList, heading: &str) -> Self {
        let refuse = |error: ReadError| format!("`blocked_from_column`: in `sites`, {error}");
        let numbers = match list.each_number(heading) {
            Ok(numbers) => numbers,
            Err(error) => return Self::Common(Err(refuse(error))),
        };
        let names: Vec<_> = list.sites().map(|(name, _)| name.to_owned()).collect();
        let values = numbers.into_iter().zip(&names).map(|(number, name)| {
            let refuse_sign = |cause| ReadError::new(format!("site {}: {cause}", quoted(name)));
            number.and_then(|n| n.to_string().to_decimal().map_err(refuse_sign)).map_err(refuse)
        });
        Self::Own(NameIndex::new(&names), values.collect())
    }

    /// The threshold of a site of the record.
    pub(super) fn of(&self, site: &str) -> Result<&Decimal, ReadError> {
        let value = match self {
            Self::Common(value) => value,
            Self::Own(index, values) => {
                index.find(site).map(|at| &values[at]).ok_or_else(|| {
                    ReadError::new(format!("site {} has no threshold", quoted(site)))
                        .with_hint("give it one, or leave it out with `ignore_column`")
                })?
            }
        };
        value.as_ref().map_err(ReadError::new)
    }

    /// The highest threshold, which tells what unit the user has in mind.
    pub(super) fn highest(&self) -> Result<&Decimal, ReadError> {
        match self {
            Self::Common(value) => value.as_ref().map_err(ReadError::new),
            Self::Own(_, values) => values.iter().flatten().max().ok_or_else(|| {
                let first = values.first().and_then(|value| value.as_ref().err());
                ReadError::new(first.map_or("`blocked_from` names no site", String::as_str))
            }),
        }
    }
}

/// A threshold, in the forms that make a comparison quick.
#[derive(Debug, Clone, Default)]
pub(super) struct Level {
    pub(super) exact: Decimal,
    pub(super) nearest: f64,
    /// The least whole number that reaches it, or 100 if that is more.
    pub(super) whole: usize,
}

impl Level {
    pub(super) fn new(exact: &Decimal) -> Self {
        let nearest = exact.to_f64();
        let below = nearest.min(100.0) as usize;
        let whole = (below + usize::from(Decimal::from(below as u64) < *exact)).min(100);
        Self { exact: exact.clone(), nearest, whole }
    }
}
