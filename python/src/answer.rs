//! An answer, with all that its report and its proof need.

use std::path::Path;
use std::time::Duration;

use pyo3::prelude::*;
use serde::{Deserialize, Serialize};
use site_diversity::io::{write_certificate, write_veripb};
use site_diversity::report::{History, Report, text};
use site_diversity::{Certificate, Error, Solution, study};

use crate::error::{detached, input, unproven};
use crate::options::Options;
use crate::output::written;
use crate::pickle;
use crate::problem::Problem;
use crate::watch::{self, Outcome, watched};

const NEIGHBOURS_ADVICE: &str =
    "; design for shared rain with correlation=\"rain\", or keep sites apart with min_distance";
const MISSING_ADVICE: &str = "; min_reporting leaves out the samples that few sites report";

#[derive(Serialize, Deserialize)]
pub(crate) enum Found {
    Solved {
        answer: Box<study::Answer>,
        method: String,
        history: History,
        /// As Graphviz DOT.
        tree: Option<String>,
        validation: Option<Box<(String, site_diversity::Problem)>>,
    },
    Given(Vec<usize>),
}

#[pyclass(frozen, module = "site_diversity._native")]
#[derive(Serialize, Deserialize)]
pub(crate) struct Answer {
    asked: Problem,
    found: Found,
    elapsed: Duration,
    /// What the answer itself gives cause to doubt.
    #[pyo3(get)]
    doubts: Vec<String>,
}

impl Answer {
    pub(crate) fn of(asked: &Problem, found: Found, elapsed: Duration) -> PyResult<Self> {
        let (selected, doubts) = match &found {
            Found::Solved { answer, validation, .. } => {
                let hint = answer.solution().and_then(Solution::rounding_hint).map(str::to_owned);
                let short = validation.as_ref().and_then(|rest| text::unresolved(&rest.1));
                let short = short.map(|warning| format!("validation: {warning}"));
                (answer.network().map_or(&[][..], Solution::selected), [hint, short])
            }
            Found::Given(sites) => (&sites[..], [None, None]),
        };
        let coincident = text::coincident(&asked.problem, selected).map_err(input)?;
        let neighbours = text::neighbours(&asked.problem, selected).map_err(input)?;
        let neighbours = neighbours.map(|warning| warning + NEIGHBOURS_ADVICE);
        let doubts = doubts.into_iter().chain([coincident, neighbours]).flatten().collect();
        // The validation has the samples that were held back, so a pickle needs them only once.
        let asked = Problem { held_back: None, ..asked.clone() };
        let mut answer = Self { asked, found, elapsed, doubts };
        if matches!(&answer.found, Found::Solved { answer, .. } if answer.cost_if_clear().is_some())
        {
            let missing = answer.report().map_err(input)?.missing_warning();
            answer.doubts.extend(missing.map(|warning| warning + MISSING_ADVICE));
        }
        Ok(answer)
    }

    /// What a search can start from.
    pub(crate) fn solution(&self) -> Option<&Solution> {
        match &self.found {
            Found::Solved { answer, .. } => answer.solution(),
            Found::Given(_) => None,
        }
    }

    fn warnings(&self) -> Vec<String> {
        [self.asked.warnings(), self.doubts.clone()].concat()
    }

    fn report(&self) -> Result<Report<'_>, Error> {
        let Problem { problem, has_target, origin, .. } = &self.asked;
        let report = match &self.found {
            Found::Given(sites) => Report::of_selection(problem, sites)?.targeted(*has_target),
            Found::Solved { answer, method, history, validation, .. } => {
                let report = Report::of_answer(problem, answer)?.method(method).history(history);
                validation.iter().try_fold(report, |it, rest| it.validation(&rest.0, &rest.1))?
            }
        };
        // The input's folders are no business of whoever is handed the page.
        let name =
            origin.source.file.iter().filter_map(|file| Path::new(file).file_name()?.to_str());
        let report = name.fold(report, Report::name).elapsed(self.elapsed);
        let report = origin.source.threshold.iter().fold(report, Report::blocked_from);
        let report = origin.source.cost_unit.iter().fold(report, Report::cost_unit);
        Ok(report.notes(&origin.remarks).notes(self.warnings()))
    }

    fn show(
        &self,
        py: Python<'_>,
        show: impl FnOnce(Report<'_>) -> Result<String, Error> + Send,
    ) -> PyResult<String> {
        detached(py, || self.report().and_then(show).map_err(input))
    }

    fn posed(&self) -> &site_diversity::Problem {
        match &self.found {
            Found::Solved { answer, .. } => answer.posed(&self.asked.problem),
            Found::Given(_) => &self.asked.problem,
        }
    }

    fn proof(&self) -> PyResult<&Certificate> {
        let solution = self.solution();
        solution.and_then(Solution::certificate).ok_or_else(|| {
            unproven(match solution.is_some_and(Solution::proof_dropped) {
                true => "there is no certificate: the proof outgrew its memory and was dropped",
                false => "this result has no certificate",
            })
        })
    }
}

#[pymethods]
impl Answer {
    #[new]
    fn new(py: Python<'_>, stored: &[u8]) -> PyResult<Self> {
        pickle::restore(py, stored)
    }

    fn __getnewargs__(&self, py: Python<'_>) -> PyResult<(Vec<u8>,)> {
        self.asked.check_storable()?;
        pickle::store(py, self)
    }

    fn problem(&self) -> Problem {
        let has_target = self.asked.has_target || matches!(self.found, Found::Solved { .. });
        Problem { problem: self.posed().clone(), has_target, ..self.asked.clone() }
    }

    fn json(&self, py: Python<'_>) -> PyResult<String> {
        self.show(py, |report| Ok(report.json(&self.warnings())))
    }

    fn text(&self, py: Python<'_>) -> PyResult<String> {
        self.show(py, |report| Ok(report.to_string()))
    }

    fn fragment(&self, py: Python<'_>) -> PyResult<String> {
        self.show(py, |report| Ok(report.html_fragment()))
    }

    fn geojson(&self, py: Python<'_>) -> PyResult<String> {
        self.show(py, |report| report.geojson())
    }

    fn page(&self, py: Python<'_>, mut options: Options) -> Outcome<String> {
        let title = options.text("title")?;
        watched(py, options, None, |watch| {
            let report = title.iter().fold(self.report().map_err(input)?, Report::title);
            report.html(&watch.left(0)).map_err(input)
        })
    }

    fn tree(&self) -> PyResult<&str> {
        match &self.found {
            Found::Solved { tree: Some(tree), .. } => Ok(tree),
            _ => Err(input("no tree was recorded; solve with tree=True")),
        }
    }

    /// Gives what the proof takes on trust.
    fn verify(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        Ok(watch::verify(py, self.proof()?, self.posed())?.taken_on_trust())
    }

    fn certificate(&self, py: Python<'_>) -> PyResult<String> {
        detached(py, || self.proof().and_then(|it| written(|out| write_certificate(it, out))))
    }

    fn veripb(&self, py: Python<'_>) -> PyResult<(String, String)> {
        detached(py, || {
            let (certificate, mut proof) = (self.proof()?, Vec::new());
            let model = written(|out| write_veripb(self.posed(), certificate, out, &mut proof))?;
            Ok((model, String::from_utf8(proof).map_err(input)?))
        })
    }
}
