//! A side rule's row as the checker uses it, derived from the model.

use std::io::{self, Write};

use super::opb::Opb;
use super::scope::Scope;
use crate::model::{EXACT_BITS, Row};

/// A constraint of the model, or of a lemma, from which a row of a scope's problem follows.
#[derive(Clone)]
pub(super) struct Source {
    constraint: usize,
    /// The sites outside the scope that can only harm the row, and are taken to be left out.
    dropped: Vec<usize>,
    /// What its coefficients are multiples of: a part's row is in its own largest unit.
    unit: i128,
}

impl Source {
    pub(super) fn find(model: &Opb<'_>, scope: &Scope, row: &Row) -> Option<Self> {
        let mut terms: Vec<_> =
            row.terms().map(|(site, value)| (scope.sites[site], value)).collect();
        terms.sort_unstable();
        let source = |(constraint, known): (usize, &Row)| {
            let unit = terms.first().map_or(1, |&(site, value)| known.coefficient(site) / value);
            let is_multiple = |&(site, value): &(usize, i128)| {
                Some(known.coefficient(site)) == value.checked_mul(unit)
            };
            if unit < 1
                || !terms.iter().all(is_multiple)
                || -(-known.least()).div_euclid(unit) < row.least()
            {
                return None;
            }
            let others = known
                .terms()
                .filter(|other| terms.binary_search_by_key(&other.0, |it| it.0).is_err());
            let others =
                others.filter(|&(site, value)| value < 0 || !model.problem.excluded.has(site));
            let dropped =
                others.map(|(site, value)| (value < 0).then_some(site)).collect::<Option<_>>()?;
            Some(Self { constraint, dropped, unit })
        };
        let given = model.rules().map(|(number, row)| (scope.offset + number, row));
        given.chain(scope.minimums.iter().map(|it| (it.constraint, &it.row))).find_map(source)
    }

    /// Pushes the row at a node, where `value` says which sites are fixed and how. Long numbers are
    /// rounded as the checker rounds them. Weakening away what is settled in the row's favour, and
    /// saturating, is then at least its clipping.
    pub(super) fn push(
        &self,
        scope: &Scope,
        row: &Row,
        value: impl Fn(usize) -> Option<bool>,
        text: &mut impl Write,
    ) -> io::Result<()> {
        write!(text, " {}", self.constraint)?;
        self.dropped.iter().try_for_each(|&site| write!(text, " {} w", scope.variable(site)))?;
        if self.unit > 1 {
            write!(text, " {} d", self.unit)?;
        }
        let divisor = divisor(row);
        if divisor > 1 {
            for (site, coefficient) in row.terms().filter(|term| term.1 % divisor != 0) {
                write!(text, " {} {} * +", scope.site(site), (-coefficient).rem_euclid(divisor))?;
            }
            write!(text, " {divisor} d")?;
        }
        for (site, _) in
            row.terms().filter(|&(site, coefficient)| value(site) == Some(coefficient > 0))
        {
            write!(text, " {} w", scope.site(site))?;
        }
        write!(text, " s")
    }
}

/// The power of two by which the checker divides a row of long numbers.
fn divisor(row: &Row) -> i128 {
    let bits = row.size().checked_ilog2().map_or(0, |log| log + 1);
    1 << bits.saturating_sub(EXACT_BITS)
}

/// Whether every selection in a node keeps the row, as the checker rounds it. It then adds nothing
/// to a sum, and VeriPB 3.0.2 fails to multiply what is left of it.
pub(super) fn is_settled(row: &Row, value: impl Fn(usize) -> Option<bool>) -> bool {
    let divisor = divisor(row);
    let at_worst =
        row.terms().filter(|&(site, coefficient)| value(site).unwrap_or(coefficient < 0));
    at_worst.map(|term| -(-term.1).div_euclid(divisor)).sum::<i128>()
        >= row.least().div_euclid(divisor)
}
