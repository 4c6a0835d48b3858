//! One row of an MPS file, and the covering row that it amounts to.

use super::fields::Signed;
use crate::Decimal;
use crate::io::{ReadError, quoted};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Objective,
    /// A further `N` row, which by the format's rules constrains nothing.
    Unconstrained,
    AtLeast,
    AtMost,
    Equal,
}

/// The message for a valid model of another kind.
pub(super) fn refusal(reason: impl AsRef<str>) -> String {
    format!("not a 0-1 covering program: {}", reason.as_ref())
}

#[derive(Debug)]
pub(super) struct Row {
    pub(super) name: String,
    pub(super) kind: Kind,
    line: usize,
    /// The sizes of the positive coefficients, and of the negative ones, each with its column.
    terms: [Vec<(usize, Decimal)>; 2],
    /// For either sign, the line of the first such coefficient, and the words for it.
    firsts: [Option<(usize, String)>; 2],
    /// The last column with an entry here, zeros included.
    pub(super) last_column: Option<usize>,
    pub(super) right_side: Option<Signed>,
    /// With its line.
    pub(super) range: Option<(Signed, usize)>,
}

/// Gains by column, and the demand.
pub(super) type Cover = (Vec<(usize, Decimal)>, Decimal);

impl Row {
    pub(super) fn new(name: &str, kind: Kind, line: usize) -> Self {
        let (name, terms, firsts) = (name.to_owned(), Default::default(), Default::default());
        Self { name, kind, line, terms, firsts, last_column: None, right_side: None, range: None }
    }

    pub(super) fn add(&mut self, column: usize, name: &str, value: Signed, line: usize) {
        let Signed { negative, size } = value;
        // A zero fits a row of either direction.
        let negative = negative || size.is_zero() && self.kind == Kind::AtMost;
        if !size.is_zero() {
            self.firsts[usize::from(negative)].get_or_insert_with(|| {
                let (sign, minus) = if negative { ("negative", "-") } else { ("positive", "") };
                (line, format!("the {sign} coefficient {minus}{size} for column {}", quoted(name)))
            });
        }
        self.terms[usize::from(negative)].push((column, size));
    }

    /// The row has a lower side, `sum >= l`, and an upper, `-sum >= -u`. One that every selection
    /// meets is passed over, and what is left has to be a covering row.
    pub(super) fn cover(&mut self) -> Result<Cover, ReadError> {
        let given = self.right_side.clone().unwrap_or_default();
        let range = self.range.as_ref().map(|range| &range.0);
        // With a range, the side of the right-hand side is still the row's own.
        let is_upper = self.kind == Kind::AtMost
            || self.kind == Kind::Equal && range.is_some_and(|r| r.negative);
        let own = usize::from(is_upper);
        let demand = if is_upper { given.negated() } else { given };
        let width = range
            .map(|range| range.size.clone())
            .or((self.kind == Kind::Equal).then_some(Decimal::ZERO));
        let mut demands = [None, None];
        demands[1 - own] = width.map(|width| demand.negated().less(&width));
        demands[own] = Some(demand);

        let binds = |side: usize| {
            demands[side].as_ref().is_some_and(|demand| {
                let adverse: Decimal = self.terms[1 - side].iter().map(|term| &term.1).sum();
                demand.clone().non_negative(true).is_none_or(|slack| slack < adverse)
            })
        };
        let name = quoted(&self.name);
        let refuse = |line: usize, reason: String| {
            Err(ReadError::new(refusal(format!("row {name} {reason}"))).at_line(line))
        };
        let side = match (binds(own), binds(1 - own), &self.range) {
            (_, true, None) | (true, _, None) if self.kind == Kind::Equal => {
                return refuse(self.line, "is an equation".to_owned());
            }
            (true, true, Some((_, line))) => {
                return refuse(*line, "has a range, which limits it on both sides".to_owned());
            }
            (false, true, _) => 1 - own,
            _ => own,
        };
        match &self.firsts[1 - side] {
            Some(_) if !binds(side) => Ok((Vec::new(), Decimal::ZERO)),
            Some((line, term)) if side == 0 => refuse(*line, format!("has {term}")),
            Some((line, term)) => refuse(*line, format!("is an upper limit, with {term}")),
            None => {
                let demand = demands[side].take().and_then(|demand| demand.non_negative(false));
                Ok((std::mem::take(&mut self.terms[side]), demand.unwrap_or_default()))
            }
        }
    }
}
