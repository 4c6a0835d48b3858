//! A linear rule on the sites, as it is stated.

use std::fmt;
use std::sync::Arc;

use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_traits::{Signed as _, ToPrimitive};

use super::decimal::pow10;
use super::{Decimal, Row, Signed, ToDecimal};
use crate::Error;
use crate::error::{Quoted, shortened};
use crate::limits::MAX_COST_DIGITS;

/// How a sum must compare with its bound.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
pub enum Relation {
    /// The sum is no more than the bound.
    AtMost,
    /// The sum is no less.
    AtLeast,
    /// The two are equal.
    Equal,
}

impl fmt::Display for Relation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::AtMost => "at most",
            Self::AtLeast => "at least",
            Self::Equal => "exactly",
        })
    }
}

/// A named linear constraint: each site has a value, and the chosen sites' values add up to at
/// most, at least or exactly a bound. The numbers may be negative, and the sum is exact. State it
/// as a [`Rule::Linear`](crate::Rule::Linear).
///
/// ```
/// use site_diversity::{Linear, OutageTable, Relation, Rule, solve};
///
/// let table = OutageTable::from_rows([("A", [0.1]), ("B", [0.1]), ("C", [0.1])])?;
/// let problem = table.with_costs([1, 2, 3])?.problem("99%")?;
/// let power = Linear::new("power", [(0, 1.5), (1, 2.0), (2, -0.5)], Relation::AtMost, 1)?;
/// assert_eq!(power.to_string(), "power at most 1");
/// assert_eq!(solve(&problem.with_rule(Rule::Linear(power))?)?.selected_names(), ["A", "C"]);
/// # Ok::<(), site_diversity::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Linear {
    name: Arc<str>,
    terms: Arc<[(usize, Signed)]>,
    relation: Relation,
    bound: Signed,
    /// One row, or two for an equation.
    rows: Vec<Arc<Row>>,
}

impl Linear {
    /// `terms` pairs a site's index with its value; the other sites have the value 0. The name says
    /// what is summed, and is for messages.
    ///
    /// # Errors
    /// If a number is not finite, a site is listed twice, or the values, counted in their largest
    /// common unit, add up to more than [`MAX_COST_DIGITS`] digits.
    pub fn new(
        name: impl AsRef<str>,
        terms: impl IntoIterator<Item = (usize, impl ToDecimal)>,
        relation: Relation,
        bound: impl ToDecimal,
    ) -> Result<Self, Error> {
        let name = name.as_ref();
        let refuse = |reason: String| Error::invalid("rule", format!("{}: {reason}", Quoted(name)));
        let bound = bound.to_signed().map_err(|cause| refuse(format!("its bound: {cause}")))?;
        let term = |(site, value): (usize, _)| match ToDecimal::to_signed(&value) {
            Ok(value) => Ok((site, value)),
            Err(cause) => Err(refuse(format!("the value of site index {site}: {cause}"))),
        };
        let mut terms = terms.into_iter().map(term).collect::<Result<Vec<_>, _>>()?;
        terms.sort_by_key(|term| term.0);
        if let Some(pair) = terms.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(refuse(format!("site index {} is listed twice", pair[0].0)));
        }
        let rows = lower(&terms, relation, &bound).ok_or_else(|| {
            refuse(format!(
                "counted in their common unit, its values add up to more than {MAX_COST_DIGITS} \
                 digits; round them"
            ))
        })?;
        Ok(Self { name: name.into(), terms: terms.into(), relation, bound, rows })
    }

    /// What is summed.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The sites that were given a value, by rising index, each with that value.
    pub fn terms(&self) -> &[(usize, Signed)] {
        &self.terms
    }

    /// How the sum must compare with the bound.
    pub fn relation(&self) -> Relation {
        self.relation
    }

    /// The right-hand side.
    pub fn bound(&self) -> &Signed {
        &self.bound
    }

    /// The exact sum over a selection. A site listed twice counts once.
    pub fn sum(&self, selection: &[usize]) -> Signed {
        let chosen = self.terms.iter().filter(|term| selection.contains(&term.0));
        let (values, exponent) = whole_numbers(chosen.map(|term| &term.1));
        let (sign, digits) = values.into_iter().sum::<BigInt>().into_parts();
        Signed::new(sign == Sign::Minus, Decimal::from_parts(digits, exponent))
    }

    pub(crate) fn rows(&self) -> &[Arc<Row>] {
        &self.rows
    }
}

impl fmt::Display for Linear {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {} {}", shortened(&self.name), self.relation, self.bound)
    }
}

/// The values as whole multiples of one power of ten, and its exponent.
pub(super) fn whole_numbers<'a>(values: impl Iterator<Item = &'a Signed>) -> (Vec<BigInt>, i32) {
    let parts: Vec<_> =
        values.map(|value| (value.is_negative(), value.magnitude().parts())).collect();
    let exponent = parts.iter().map(|(_, part)| part.1).min().unwrap_or(0);
    let whole = |(negative, (digits, own)): (bool, (_, i32))| {
        let size = BigInt::from(digits * pow10(own.abs_diff(exponent)));
        if negative { -size } else { size }
    };
    (parts.into_iter().map(whole).collect(), exponent)
}

/// The rows in the values' largest common unit. Every sum is a multiple of that, so the bound can
/// be rounded to one. `None` if the numbers are too long.
fn lower(terms: &[(usize, Signed)], relation: Relation, bound: &Signed) -> Option<Vec<Arc<Row>>> {
    let (mut values, _) = whole_numbers(terms.iter().map(|term| &term.1).chain([bound]));
    let bound = values.pop()?;
    let unit = values.iter().fold(BigInt::ZERO, |unit, value| unit.gcd(value)).max(1.into());
    let limit = BigInt::from(pow10(MAX_COST_DIGITS));
    if values.iter().map(BigInt::abs).sum::<BigInt>() / &unit >= limit {
        return None;
    }
    let values: Vec<_> =
        values.iter().map(|value| (value / &unit).to_i128()).collect::<Option<_>>()?;
    let row = |sign: i128| {
        let least = (&bound * sign).div_ceil(&unit).clamp(-&limit, limit.clone()).to_i128()?;
        let terms = terms.iter().zip(&values).map(|(term, value)| (term.0, sign * value));
        Some(Arc::new(Row::new(terms, least)))
    };
    match relation {
        Relation::AtMost => Some(vec![row(-1)?]),
        Relation::AtLeast => Some(vec![row(1)?]),
        Relation::Equal => Some(vec![row(1)?, row(-1)?]),
    }
}
