//! Records, from files and from blocks of numbers.

use std::str::FromStr;

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyIterator};
use serde::{Deserialize, Serialize};
use site_diversity::io::{self, ReadError, RecordFile, RecordReader};
use site_diversity::report::text;
use site_diversity::{Position, Signed, ToDecimal};

use crate::error::{detached, input, of, reading, worded};
use crate::options::Options;
use crate::pickle;
use crate::problem::Problem;
use crate::reading::{Origin, record_reader};
use crate::rules::{self, Columns};
use crate::table::{SiteList, Table};
use crate::targets::Targets;

#[pyclass(frozen, module = "site_diversity._native")]
#[derive(Serialize, Deserialize)]
pub(crate) struct Block(io::Block);

#[pymethods]
impl Block {
    #[new]
    fn new(py: Python<'_>, stored: &[u8]) -> PyResult<Self> {
        pickle::restore(py, stored)
    }

    fn __getnewargs__(&self, py: Python<'_>) -> PyResult<(Vec<u8>,)> {
        pickle::store(py, self)
    }
}

/// `slices` yields whole rows as bytes, of `float32` if `is_narrow` and else of `float64`.
#[pyfunction]
pub(crate) fn judge(
    py: Python<'_>,
    sites: Vec<String>,
    seconds: &[u8],
    slices: Py<PyIterator>,
    is_narrow: bool,
    options: Options,
    list: Option<&SiteList>,
) -> PyResult<Block> {
    detached(py, || {
        let reader = record_reader(options, list.map(|list| &list.list))?;
        match is_narrow {
            true => judge_rows(&reader, &sites, seconds, &slices, f32::from_ne_bytes),
            false => judge_rows(&reader, &sites, seconds, &slices, f64::from_ne_bytes),
        }
    })
}

fn judge_rows<T: Copy + Into<f64> + FromStr + ToString + ToDecimal, const WIDTH: usize>(
    reader: &RecordReader,
    sites: &[String],
    seconds: &[u8],
    slices: &Py<PyIterator>,
    float: impl Fn([u8; WIDTH]) -> T,
) -> PyResult<Block> {
    let next = |py: Python<'_>| -> PyResult<Option<Vec<Vec<T>>>> {
        let Some(slice) = slices.bind(py).clone().next().transpose()? else { return Ok(None) };
        let rows = slice.cast::<PyBytes>()?.as_bytes().as_chunks().0.chunks(sites.len().max(1));
        Ok(Some(rows.map(|row| row.iter().map(|&bytes| float(bytes)).collect()).collect()))
    };
    let mut failure = None;
    let rows = std::iter::from_fn(|| {
        Python::attach(next).map_err(|error| failure = Some(error)).ok().flatten()
    });
    let times = seconds.as_chunks().0.iter().map(|&bytes| i64::from_ne_bytes(bytes));
    let block = reader.judge(sites, times.zip(rows.flatten()));
    failure.map_or_else(|| block.map(Block).map_err(reading(None)), Err)
}

#[pyfunction]
pub(crate) fn join(
    py: Python<'_>,
    blocks: Vec<Py<Block>>,
    options: Options,
    list: Option<&SiteList>,
) -> PyResult<Record> {
    let blocks = blocks.iter().map(|block| block.get().0.clone());
    detached(py, || Record::read(None, options, list, |reader| reader.read_blocks(blocks)))
}

#[pyfunction]
pub(crate) fn read_record(
    py: Python<'_>,
    paths: Vec<String>,
    options: Options,
    list: Option<&SiteList>,
) -> PyResult<Record> {
    // Of several files, the library's messages name the one that they are about.
    let only = paths.first().filter(|_| paths.len() == 1).cloned();
    detached(py, || Record::read(only, options, list, |reader| reader.read_files(&paths)))
}

#[pyfunction]
pub(crate) fn read_text(
    py: Python<'_>,
    content: &[u8],
    options: Options,
    list: Option<&SiteList>,
) -> PyResult<Record> {
    detached(py, || Record::read(None, options, list, |reader| reader.read(content)))
}

/// A record in which every listed site is clear all through the span.
#[pyfunction]
pub(crate) fn clear_record(
    py: Python<'_>,
    list: &SiteList,
    span: (i64, i64),
    period: &str,
) -> PyResult<Record> {
    detached(py, || {
        let (names, period) = (list.list.site_names(), period.parse().map_err(of("period"))?);
        let record = site_diversity::Record::clear(names, span.0..span.1, period).map_err(input)?;
        let mut origin = list.origin.clone();
        origin.source.cost_unit = list.list.cost_unit().map(str::to_owned);
        origin.remarks.push("the skies are taken to be clear".to_owned());
        Ok(Record {
            record: list.list.price(record).map_err(reading(None))?,
            held_back: None,
            positions: list.list.positions(names).map_err(reading(None))?,
            excluded: Vec::new(),
            origin,
        })
    })
}

#[pyclass(frozen, module = "site_diversity._native")]
#[derive(Serialize, Deserialize)]
pub(crate) struct Record {
    record: site_diversity::Record,
    held_back: Option<(String, site_diversity::Record)>,
    positions: Vec<Option<Position>>,
    excluded: Vec<String>,
    origin: Origin,
}

impl Record {
    fn read(
        name: Option<String>,
        options: Options,
        list: Option<&SiteList>,
        read: impl FnOnce(RecordReader) -> Result<RecordFile, ReadError>,
    ) -> PyResult<Self> {
        let (from, excluded) =
            (options.clone().text("validate_from")?, options.clone().all("exclude"));
        let threshold = match options.clone().text("blocked_from")? {
            None if !options.has("clear_from") => Some("its own threshold".to_owned()),
            one => one,
        };
        let file = read(record_reader(options, list.map(|list| &list.list))?);
        let file = file.map_err(reading(name.as_deref()))?;
        let mut origin = Origin::new(name, file.notes());
        origin.source.threshold = threshold;
        origin.source.cost_unit = list.and_then(|list| list.list.cost_unit()).map(str::to_owned);
        origin.remarks.insert(0, file.summary().to_owned());
        origin.remarks.extend(list.iter().flat_map(|list| list.origin.remarks.clone()));
        origin.warnings.extend(list.iter().flat_map(|list| list.origin.warnings.clone()));
        Ok(Self {
            record: file.record().clone(),
            held_back: from.zip(file.validation().cloned()),
            positions: file.positions().to_vec(),
            excluded,
            origin,
        })
    }
}

#[pymethods]
impl Record {
    #[new]
    fn new(py: Python<'_>, stored: &[u8]) -> PyResult<Self> {
        pickle::restore(py, stored)
    }

    fn __getnewargs__(&self, py: Python<'_>) -> PyResult<(Vec<u8>,)> {
        pickle::store(py, self)
    }

    #[getter]
    fn sites(&self) -> &[String] {
        self.record.site_names()
    }

    #[getter]
    fn periods(&self) -> &[String] {
        self.record.period_names()
    }

    #[getter]
    fn sample_counts(&self) -> &[usize] {
        self.record.sample_counts()
    }

    #[getter]
    fn missing_values(&self) -> u64 {
        self.record.missing_values()
    }

    #[getter]
    fn dropped_samples(&self) -> u64 {
        self.record.dropped_samples()
    }

    #[getter]
    fn census(&self) -> String {
        text::census(&self.record)
    }

    #[getter]
    fn notes(&self) -> Vec<String> {
        self.origin.notes()
    }

    #[getter]
    fn warnings(&self) -> &[String] {
        &self.origin.warnings
    }

    fn table(&self, py: Python<'_>) -> PyResult<Table> {
        let mut content = Vec::new();
        detached(py, || {
            let table = self.record.to_table().map_err(input)?;
            io::write_table(&table, &self.positions, &mut content).map_err(input)
        })?;
        Table::new(py, &content, Options::default(), None)
    }

    fn problem(
        &self,
        py: Python<'_>,
        mut options: Options,
        list: Option<&SiteList>,
    ) -> PyResult<Problem> {
        detached(py, || {
            let targets = Targets::take(&mut options, self.periods().len())?;
            let problem = self.record.problem_per_period(&targets.own).map_err(input)?;
            let excluded = rules::indices(&problem, "exclude", &self.excluded)?;
            let problem = problem.exclude_all(excluded).map_err(input)?;
            let problem = rules::place(problem, self.positions.clone())?;
            let mut asked = Problem::new(problem, self.origin.clone());
            asked.held_back = self.held_back.clone();
            asked.stating(targets, options, &ListedSites { list, names: self.sites() })
        })
    }
}

/// A record's sites, in its list of sites if it has one.
struct ListedSites<'a> {
    list: Option<&'a SiteList>,
    names: &'a [String],
}

impl ListedSites<'_> {
    fn list(&self, heading: &str) -> Result<&io::SiteList, String> {
        let lacking = || format!("{heading:?} has to be a column of the record's sites");
        self.list.map(|list| &list.list).ok_or_else(lacking)
    }
}

impl Columns for ListedSites<'_> {
    fn texts(&self, heading: &str) -> Result<Vec<&str>, String> {
        self.list(heading)?.column(heading, self.names).map_err(|error| worded(None, error))
    }

    fn numbers(&self, heading: &str, sites: &[usize]) -> Result<Vec<Signed>, String> {
        let names = Vec::from_iter(sites.iter().map(|&site| self.names[site].clone()));
        self.list(heading)?.numbers(heading, &names).map_err(|error| worded(None, error))
    }
}
