//! Outage probabilities by site and period.

use std::sync::Arc;

use nalgebra::DMatrix;

use super::decimal::probability;
use super::{Decimal, Goal, Model, Problem, Sites, ToDecimal, names};
use crate::limits::MAX_CELLS;
use crate::{Error, Place};

/// The outage probability of each site in each period, with the sites taken to be independent:
/// a selection's outage is the product of its sites'.
///
/// Clones share their data.
///
/// ```
/// use site_diversity::OutageTable;
///
/// let table = OutageTable::from_rows([("Teide", [0.2, 0.1]), ("Nemea", [0.5, 0.1])])?
///     .with_period_names(["winter", "summer"])?
///     .with_costs([3.5, 2.0])?;
/// let problem = table.problem(0.9)?;
/// assert!(problem.is_feasible(&[0, 1])?);
/// assert!(!problem.is_feasible(&[0])?);
/// # Ok::<(), site_diversity::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct OutageTable {
    pub(crate) sites: Arc<Sites>,
    periods: Arc<[String]>,
    cells: Arc<Cells>,
}

/// Site by site, then period by period.
#[derive(Debug, Default, PartialEq)]
struct Cells {
    nearest: Vec<f64>,
    /// The few cells that their `f64` does not stand for, by rising position.
    long: Vec<(usize, Decimal)>,
}

impl OutageTable {
    /// A table from each site's name and its outage in each period. The periods are named `p1`,
    /// `p2` and so on, and every site costs 1. Values are taken exactly, as [`Decimal`] describes.
    ///
    /// # Errors
    /// If a value is not a probability, the table is ragged, empty or past the
    /// [`limits`](crate::limits), or a name is repeated.
    pub fn from_rows(
        rows: impl IntoIterator<Item = (impl AsRef<str>, impl IntoIterator<Item = impl ToDecimal>)>,
    ) -> Result<Self, Error> {
        let mut sites = Vec::new();
        let mut cells = Cells::default();
        let mut width = None;
        for (name, row) in rows {
            let name = name.as_ref().to_owned();
            let start = cells.nearest.len();
            for (period, value) in row.into_iter().enumerate() {
                let value = probability(value).map_err(|cause| Error::Number {
                    place: Place::Cell { site: name.clone(), period },
                    cause,
                })?;
                cells.nearest.push(value.to_f64());
                Error::check_limit("cells", cells.nearest.len(), MAX_CELLS)?;
                if value.short().is_none() {
                    cells.long.push((start + period, value));
                }
            }
            let found = cells.nearest.len() - start;
            Error::check_length(*width.get_or_insert(found), found, || Place::Site(name.clone()))?;
            sites.push(name);
        }
        let sites = Arc::new(Sites::new(sites)?);
        let periods = names::numbered("p", width.unwrap_or(0));
        names::check_periods(&periods)?;
        Ok(Self { sites, periods: periods.into(), cells: Arc::new(cells) })
    }

    /// A table from a matrix with one row a site and one column a period. The sites are named
    /// `S1`, `S2` and so on.
    ///
    /// ```
    /// use site_diversity::nalgebra::DMatrix;
    /// use site_diversity::{OutageTable, solve};
    ///
    /// let table = OutageTable::from_matrix(&DMatrix::from_row_slice(2, 2, &[0.1, 0.6, 0.1, 0.2]))?;
    /// let problem = table.problem_per_period([0.9, 0.8])?;
    /// assert_eq!(solve(&problem)?.selected_names(), ["S2"]);
    /// # Ok::<(), site_diversity::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`from_rows`](Self::from_rows).
    pub fn from_matrix(outages: &DMatrix<f64>) -> Result<Self, Error> {
        let row = |site| (0..outages.ncols()).map(move |period| outages[(site, period)]);
        Self::from_rows((0..outages.nrows()).map(|site| (format!("S{}", site + 1), row(site))))
    }

    /// Renames the sites.
    ///
    /// # Errors
    /// Unless there is one distinct name for each site.
    pub fn with_site_names(
        mut self,
        names: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Self, Error> {
        Arc::make_mut(&mut self.sites).rename(names::collect(names))?;
        Ok(self)
    }

    /// Renames the periods.
    ///
    /// # Errors
    /// Unless there is one distinct name for each period.
    pub fn with_period_names(
        mut self,
        names: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Self, Error> {
        let names = names::collect(names);
        Error::check_length(self.periods.len(), names.len(), || Place::Argument("period names"))?;
        names::check_periods(&names)?;
        self.periods = names.into();
        Ok(self)
    }

    /// Gives each site a cost, in any one currency.
    ///
    /// # Errors
    /// Unless there is one cost, zero or more, for each site.
    pub fn with_costs(
        mut self,
        costs: impl IntoIterator<Item = impl ToDecimal>,
    ) -> Result<Self, Error> {
        Arc::make_mut(&mut self.sites).set_costs(costs)?;
        Ok(self)
    }

    /// The problem of reaching `availability`, such as 0.999 or `"99.9%"`, in every period.
    ///
    /// # Errors
    /// Unless `availability` lies between 0 and 1.
    pub fn problem(&self, availability: impl ToDecimal) -> Result<Problem, Error> {
        Ok(Problem::new(Model::Table(self.clone()), Goal::uniform(&self.periods, availability)?))
    }

    /// The problem with a target of its own for each period.
    ///
    /// # Errors
    /// Unless there is one value between 0 and 1 for each period.
    pub fn problem_per_period(
        &self,
        availabilities: impl IntoIterator<Item = impl ToDecimal>,
    ) -> Result<Problem, Error> {
        Ok(Problem::new(Model::Table(self.clone()), Goal::each(&self.periods, availabilities)?))
    }

    /// The sites' names. A site's index is its position here.
    pub fn site_names(&self) -> &[String] {
        &self.sites.names
    }

    /// The periods' names.
    pub fn period_names(&self) -> &[String] {
        &self.periods
    }

    /// A site's outage probability in a period (the paper's p), if both exist.
    pub fn outage(&self, site: usize, period: usize) -> Option<Decimal> {
        (site < self.sites.len() && period < self.periods.len()).then(|| self.cell(site, period))
    }

    pub(crate) fn cell(&self, site: usize, period: usize) -> Decimal {
        let position = site * self.periods.len() + period;
        match self.cells.long.binary_search_by_key(&position, |cell| cell.0) {
            Ok(found) => self.cells.long[found].1.clone(),
            Err(_) => Decimal::from_short(self.cells.nearest[position]),
        }
    }

    /// The rows of the sites `kept`, which `sites` describes.
    pub(super) fn subset(&self, sites: Sites, kept: &[usize]) -> Self {
        let mut cells = Cells::default();
        for &site in kept {
            for period in 0..self.periods.len() {
                let value = self.cell(site, period);
                cells.nearest.push(value.to_f64());
                if value.short().is_none() {
                    cells.long.push((cells.nearest.len() - 1, value));
                }
            }
        }
        Self { sites: Arc::new(sites), periods: self.periods.clone(), cells: Arc::new(cells) }
    }

    /// The `f64` nearest to each of a site's outages.
    pub(crate) fn row(&self, site: usize) -> &[f64] {
        &self.cells.nearest[site * self.periods.len()..][..self.periods.len()]
    }

    /// Site, period and value of the cells that [`row`](Self::row) does not give exactly.
    pub(crate) fn long_cells(&self) -> impl Iterator<Item = (usize, usize, &Decimal)> {
        let width = self.periods.len();
        self.cells
            .long
            .iter()
            .map(move |(position, value)| (position / width, position % width, value))
    }
}
