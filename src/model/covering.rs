//! General 0-1 covering programs.

use std::collections::HashMap;
use std::sync::Arc;

use super::{Decimal, Sites, ToDecimal, names};
use crate::error::Quoted;
use crate::limits::{MAX_CELLS, MAX_PERIODS};
use crate::{Error, Place};

/// Minimise `c.z` subject to `A z >= b` over 0-1 vectors `z`, with nothing negative in `A`, `b`
/// or `c`. Set cover and vertex cover are special cases.
///
/// Elsewhere in this crate its variables are called sites, and its rows periods.
///
/// ```
/// use site_diversity::{CoveringProgram, Problem, solve};
///
/// let program = CoveringProgram::new(["a", "b", "c"])?
///     .with_row("ab", [(0, 1), (1, 1)], 1)?
///     .with_row("bc", [(1, 1), (2, 1)], 1)?;
/// assert_eq!(solve(&Problem::from(program))?.selected_names(), ["b"]);
/// # Ok::<(), site_diversity::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct CoveringProgram {
    pub(crate) sites: Arc<Sites>,
    rows: Arc<Rows>,
}

#[derive(Debug, Clone, Default, PartialEq)]
struct Rows {
    names: Vec<String>,
    by_name: HashMap<String, usize>,
    gains: Vec<Vec<(usize, Decimal)>>,
    demands: Vec<Decimal>,
}

impl CoveringProgram {
    /// A program with the named variables, each of cost 1, and no rows yet.
    ///
    /// # Errors
    /// If there are no variables or too many, or a name is repeated.
    pub fn new(variables: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self, Error> {
        Sites::new(names::collect(variables)).map(Self::on)
    }

    pub(super) fn on(sites: Sites) -> Self {
        Self { sites: Arc::new(sites), rows: Arc::default() }
    }

    /// Gives each variable a cost.
    ///
    /// # Errors
    /// Unless there is one cost, zero or more, for each variable.
    pub fn with_costs(
        mut self,
        costs: impl IntoIterator<Item = impl ToDecimal>,
    ) -> Result<Self, Error> {
        Arc::make_mut(&mut self.sites).set_costs(costs)?;
        Ok(self)
    }

    /// Adds a row: the gains of the chosen variables must add up to `demand` or more. `gains`
    /// pairs a variable's index with its coefficient.
    ///
    /// # Errors
    /// If a number is negative or not finite, an index is unknown or listed twice, the name is
    /// taken, or the program grows past the [`limits`](crate::limits).
    pub fn with_row(
        mut self,
        name: impl AsRef<str>,
        gains: impl IntoIterator<Item = (usize, impl ToDecimal)>,
        demand: impl ToDecimal,
    ) -> Result<Self, Error> {
        let name = name.as_ref().to_owned();
        let place = || Place::Period(name.clone());
        let (period, count) = (self.rows.names.len(), self.sites.len());
        Error::check_limit("rows", period + 1, MAX_PERIODS)?;
        Error::check_limit("cells", (period + 1).saturating_mul(count), MAX_CELLS)?;
        if let Some(&first) = self.rows.by_name.get(&name) {
            return Err(Error::RepeatedPeriod { name, first, second: period });
        }
        let demand =
            demand.to_decimal().map_err(|cause| Error::Number { place: place(), cause })?;

        let mut row = Vec::new();
        for (index, gain) in gains {
            let site = self.sites.names.get(index).ok_or_else(|| Error::Index {
                place: place(),
                index,
                count,
            })?;
            let gain = gain.to_decimal().map_err(|cause| Error::Number {
                place: Place::Cell { site: site.clone(), period },
                cause,
            })?;
            row.push((index, gain));
        }
        row.sort_by_key(|entry| entry.0);
        if let Some(pair) = row.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            let reason =
                format!("variable {} is listed twice", Quoted(&self.sites.names[pair[0].0]));
            return Err(Error::Invalid { place: place(), reason });
        }
        row.retain(|(_, gain)| !gain.is_zero());

        let rows = Arc::make_mut(&mut self.rows);
        rows.by_name.insert(name.clone(), period);
        rows.names.push(name);
        rows.gains.push(row);
        rows.demands.push(demand);
        Ok(self)
    }

    /// A row's non-zero coefficients by rising variable index, if the row exists.
    pub fn gains(&self, row: usize) -> Option<impl Iterator<Item = (usize, Decimal)>> {
        Some(self.rows.gains.get(row)?.iter().cloned())
    }

    /// A row's right-hand side, if the row exists.
    pub fn demand(&self, row: usize) -> Option<Decimal> {
        self.rows.demands.get(row).cloned()
    }

    pub(crate) fn row_names(&self) -> &[String] {
        &self.rows.names
    }

    /// A row's non-zero gains by rising site, and its demand.
    pub(crate) fn row(&self, row: usize) -> (&[(usize, Decimal)], &Decimal) {
        (&self.rows.gains[row], &self.rows.demands[row])
    }
}
