//! Tables and lists of sites. Each keeps the text that it was read from, which is its pickle.

use pyo3::prelude::*;
use site_diversity::Signed;
use site_diversity::io::{self, TableFile};

use crate::error::{detached, input, reading, worded};
use crate::options::Options;
use crate::problem::Problem;
use crate::reading::{Origin, table_reader};
use crate::rules::{self, Columns};
use crate::targets::Targets;

type Arguments = (Vec<u8>, Options, Option<String>);

#[pyclass(frozen, module = "site_diversity._native")]
pub(crate) struct Table {
    arguments: Arguments,
    file: TableFile,
    origin: Origin,
}

#[pymethods]
impl Table {
    #[new]
    #[pyo3(signature = (content, options, name = None))]
    pub(crate) fn new(
        py: Python<'_>,
        content: &[u8],
        options: Options,
        name: Option<String>,
    ) -> PyResult<Self> {
        detached(py, || {
            let file = table_reader(options.clone())?.read(content);
            let file = file.map_err(reading(name.as_deref()))?;
            let mut origin = Origin::new(name.clone(), file.notes());
            origin.source.cost_unit = file.cost_unit().map(str::to_owned);
            Ok(Self { arguments: (content.to_vec(), options, name), file, origin })
        })
    }

    fn __getnewargs__(&self) -> Arguments {
        self.arguments.clone()
    }

    #[getter]
    fn sites(&self) -> &[String] {
        self.file.table().site_names()
    }

    #[getter]
    fn periods(&self) -> &[String] {
        self.file.table().period_names()
    }

    #[getter]
    fn notes(&self) -> Vec<String> {
        self.origin.notes()
    }

    #[getter]
    fn warnings(&self) -> &[String] {
        &self.origin.warnings
    }

    /// The positions, costs and outages under their headings.
    fn columns(&self, py: Python<'_>) -> PyResult<Vec<(&str, Vec<f64>)>> {
        detached(py, || {
            let (table, positions) = (self.file.table(), self.file.positions());
            let (problem, sites) = (table.problem(0).map_err(input)?, 0..self.sites().len());
            let mut columns = Vec::new();
            if !positions.is_empty() {
                let degrees = positions.iter().map(|at| at.map(|at| (at.lat(), at.lon())));
                let (lat, lon) = degrees.map(|at| at.unwrap_or((f64::NAN, f64::NAN))).unzip();
                columns.extend([("lat", lat), ("lon", lon)]);
            }
            if problem.has_costs() {
                let costs = sites.clone().flat_map(|site| problem.cost(&[site]));
                columns.push(("cost", costs.map(|cost| cost.to_f64()).collect()));
            }
            for (period, name) in self.periods().iter().enumerate() {
                let outages = sites.clone().filter_map(|site| table.outage(site, period));
                columns.push((name, outages.map(|outage| outage.to_f64()).collect()));
            }
            Ok(columns)
        })
    }

    fn problem(&self, py: Python<'_>, mut options: Options) -> PyResult<Problem> {
        detached(py, || {
            let targets = Targets::take(&mut options, self.periods().len())?;
            let problem = self.file.table().problem_per_period(&targets.own).map_err(input)?;
            let problem = rules::place(problem, self.file.positions().to_vec())?;
            Problem::new(problem, self.origin.clone()).stating(targets, options, self)
        })
    }
}

impl Table {
    /// `keyword` would have kept the column out of the periods.
    fn refuse_period(&self, heading: &str, keyword: &str) -> Result<(), String> {
        if self.periods().iter().any(|period| period.eq_ignore_ascii_case(heading)) {
            let hint = format!("make the table with {keyword}={heading:?}");
            return Err(format!("{heading:?} was taken for a period; {hint}"));
        }
        Ok(())
    }
}

impl Columns for Table {
    fn texts(&self, heading: &str) -> Result<Vec<&str>, String> {
        self.refuse_period(heading, "group_column")?;
        self.file.column(heading).map_err(|error| worded(None, error))
    }

    fn numbers(&self, heading: &str, sites: &[usize]) -> Result<Vec<Signed>, String> {
        self.refuse_period(heading, "number_column")?;
        self.file.numbers(heading, sites).map_err(|error| worded(None, error))
    }
}

#[pyclass(frozen, module = "site_diversity._native")]
pub(crate) struct SiteList {
    arguments: Arguments,
    pub(crate) list: io::SiteList,
    pub(crate) origin: Origin,
}

#[pymethods]
impl SiteList {
    #[new]
    #[pyo3(signature = (content, options, name = None))]
    fn new(
        py: Python<'_>,
        content: &[u8],
        options: Options,
        name: Option<String>,
    ) -> PyResult<Self> {
        detached(py, || {
            let list = table_reader(options.clone())?.read_sites(content);
            let list = list.map_err(reading(name.as_deref()))?;
            let origin = Origin::new(name.clone(), list.notes());
            Ok(Self { arguments: (content.to_vec(), options, name), list, origin })
        })
    }

    fn __getnewargs__(&self) -> Arguments {
        self.arguments.clone()
    }
}
