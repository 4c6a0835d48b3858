//! A problem, with its exports and its studies.

use pyo3::prelude::*;
use serde::{Deserialize, Serialize};
use site_diversity::io::{self, read_certificate, write_lp, write_mps};
use site_diversity::report::{Report, json, text};
use site_diversity::{BranchAndBound, Decimal, Record, study};

use crate::error::{detached, input, of, reading, unproven};
use crate::options::{Options, refusal};
use crate::output::written;
use crate::reading::Origin;
use crate::watch::{Outcome, watched};
use crate::{pickle, rules};

#[pyclass(frozen, module = "site_diversity._native")]
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Problem {
    pub(crate) problem: site_diversity::Problem,
    #[pyo3(get)]
    pub(crate) has_target: bool,
    /// The date of `validate_from`, and the samples from then on.
    pub(crate) held_back: Option<(String, Record)>,
    pub(crate) origin: Origin,
}

#[pyfunction]
pub(crate) fn read_mps(py: Python<'_>, content: &[u8], name: String) -> PyResult<Problem> {
    let problem = detached(py, || io::read_mps(content).map_err(reading(Some(&name))))?;
    Ok(Problem { problem, has_target: true, held_back: None, origin: Origin::new(Some(name), &[]) })
}

impl Problem {
    /// The same targets and rules on the samples that were held back.
    pub(crate) fn validation(&self) -> PyResult<Option<(String, site_diversity::Problem)>> {
        let Some((from, record)) = &self.held_back else { return Ok(None) };
        let problem = study::validation(&self.problem, record).map_err(of("validate_from"))?;
        Ok(Some((from.clone(), problem)))
    }

    /// What the reader and the targets gave cause to doubt.
    pub(crate) fn warnings(&self) -> Vec<String> {
        self.origin.warnings.iter().cloned().chain(text::unresolved(&self.problem)).collect()
    }
}

#[pymethods]
impl Problem {
    #[new]
    fn new(py: Python<'_>, stored: &[u8]) -> PyResult<Self> {
        pickle::restore(py, stored)
    }

    fn __getnewargs__(&self, py: Python<'_>) -> PyResult<(Vec<u8>,)> {
        pickle::store(py, self)
    }

    #[getter]
    fn sites(&self) -> &[String] {
        self.problem.site_names()
    }

    #[getter]
    fn periods(&self) -> &[String] {
        self.problem.period_names()
    }

    #[getter]
    fn rules(&self) -> Vec<String> {
        self.problem.rules().iter().map(ToString::to_string).collect()
    }

    #[getter]
    fn doubts(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        detached(py, || Ok(Vec::from_iter(text::unresolved(&self.problem))))
    }

    fn restricted(&self, py: Python<'_>, options: Options) -> PyResult<Self> {
        if options.has("availability") {
            return Err(input("availability: a Problem keeps the target that it was made with"));
        }
        let column =
            |_: &str| Err("a Problem has no columns; start from the Table or Record".into());
        let problem = detached(py, || rules::apply(self.problem.clone(), options, column))?;
        Ok(Self { problem, ..self.clone() })
    }

    fn export(&self, py: Python<'_>, to: &str) -> PyResult<String> {
        detached(py, || match to {
            "mps" => written(|out| write_mps(&self.problem, out)),
            "lp" => written(|out| write_lp(&self.problem, out)),
            _ => Err(refusal("to", to, "give one of mps, lp")),
        })
    }

    fn verify(&self, py: Python<'_>, certificate: &[u8], options: Options) -> PyResult<String> {
        options.finish()?;
        detached(py, || {
            let certificate =
                read_certificate(certificate).map_err(reading(Some("certificate")))?;
            let verified = certificate.verify(&self.problem).map_err(unproven)?;
            Ok(json::verdict(&Ok(verified), &self.warnings()))
        })
    }

    fn frontier(
        &self,
        py: Python<'_>,
        mut options: Options,
        show: Option<Py<PyAny>>,
    ) -> Outcome<String> {
        let max_cost: Option<Decimal> = options.read("max_cost", str::parse)?;
        watched(py, options, show, |watch| {
            let control = watch.control(&watch.left(0));
            let frontier = study::frontier(&self.problem, max_cost.as_ref(), control);
            Ok(json::frontier(&frontier.map_err(input)?, &self.warnings()))
        })
    }

    fn alternatives(
        &self,
        py: Python<'_>,
        mut options: Options,
        show: Option<Py<PyAny>>,
    ) -> Outcome<String> {
        let (problem, limit) = (&self.problem, options.count("limit")?.unwrap_or(usize::MAX));
        watched(py, options, show, |watch| {
            let all = study::alternatives(problem, watch.control(&watch.left(0)));
            let mut all = all.map_err(input)?;
            let listed = all.by_ref().take(limit).collect::<Result<Vec<_>, _>>().map_err(input)?;
            let (cost, complete, stop) = (all.cost(), all.is_complete(), all.stop_reason());
            json::alternatives(problem, &listed, cost.as_ref(), complete, stop, &self.warnings())
                .map_err(input)
        })
    }

    fn importance(
        &self,
        py: Python<'_>,
        mut options: Options,
        show: Option<Py<PyAny>>,
    ) -> Outcome<String> {
        let (problem, names) = (&self.problem, options.has("site").then(|| options.all("site")));
        watched(py, options, show, |watch| {
            let solution;
            let (sites, network, nodes) = match names {
                Some(names) => {
                    let sites = rules::indices(problem, "site", &names)?;
                    (sites.clone(), Report::of_selection(problem, &sites), 0)
                }
                None => {
                    let mut solver = BranchAndBound::new().with_settings(watch.left(0));
                    let solved = solver.solve_observed(problem, |progress| watch.observe(progress));
                    solution = solved.map_err(input)?;
                    let sites = solution.selected().to_vec();
                    (sites, Report::new(problem, &solution), solution.stats().nodes)
                }
            };
            let study = study::site_importance(problem, &sites, watch.control(&watch.left(nodes)));
            Ok(json::importance(&network.map_err(input)?, &study.map_err(input)?, &self.warnings()))
        })
    }
}
