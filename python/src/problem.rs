//! A problem, with its edits, its exports and its studies.

use pyo3::prelude::*;
use serde::{Deserialize, Serialize};
use site_diversity::io::{self, read_certificate, write_lp, write_mps};
use site_diversity::report::{Report, json, text};
use site_diversity::study::Question;
use site_diversity::{BranchAndBound, Correlation, Decimal, Record, Rule, study};

use crate::condition::Check;
use crate::error::{detached, input, of, reading};
use crate::options::{self, Options, refusal};
use crate::output::written;
use crate::reading::Origin;
use crate::rules::Columns;
use crate::targets::Targets;
use crate::watch::{self, Outcome, Watch, watched};
use crate::{mission, pickle, rules};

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
    Ok(Problem { has_target: true, ..Problem::new(problem, Origin::new(Some(name), &[])) })
}

/// The time of each sample, its period, and a byte for each of its sites, 1 if blocked.
type Samples = (Vec<Option<i64>>, Vec<usize>, Vec<u8>);

impl Problem {
    pub(crate) fn new(problem: site_diversity::Problem, origin: Origin) -> Self {
        Self { problem, has_target: false, held_back: None, origin }
    }

    /// Adds the further targets, and all that the keywords state.
    pub(crate) fn stating(
        mut self,
        targets: Targets,
        mut options: Options,
        columns: &dyn Columns,
    ) -> PyResult<Self> {
        self.has_target |= targets.key.is_some() || options.has("max_outage");
        let held_back = self.held_back.as_ref().map(|rest| &rest.1);
        if let Some(mission) =
            mission::take(&self.problem, held_back, &mut self.origin, &mut options)?
        {
            self.problem = self.problem.with_rule(Rule::Mission(mission)).map_err(of("passes"))?;
        }
        if let Some(key) = targets.key {
            self.problem = self.problem.with_rules(targets.further).map_err(of(key))?;
            if let short @ [_, ..] = &self.problem.short_periods()[..] {
                let reason =
                    "left out, for having under a tenth of the samples of the fullest period";
                self.origin.remarks.push(format!("{reason}: {}", short.join(", ")));
            }
        }
        self.problem = rules::apply(self.problem, options, columns)?;
        Ok(self)
    }

    /// Under a correlation, the problem as `solve` ends up with it, whose optimum holds on fresh draws.
    fn tightened(&self, watch: &Watch) -> PyResult<site_diversity::Problem> {
        if self.problem.correlation().is_none() {
            return Ok(self.problem.clone());
        }
        let solve = |it: &_, settings| BranchAndBound::new().with_settings(settings).solve(it);
        let answer = study::answer(&self.problem, &Question::Cheapest, &watch.left(0), solve);
        Ok(answer.map_err(input)?.posed(&self.problem).clone())
    }

    fn edited(
        &self,
        py: Python<'_>,
        edit: impl FnOnce(site_diversity::Problem) -> PyResult<site_diversity::Problem> + Send,
    ) -> PyResult<Self> {
        Ok(Self { problem: detached(py, || edit(self.problem.clone()))?, ..self.clone() })
    }

    /// A condition is code, which the stored forms cannot hold.
    pub(crate) fn check_storable(&self) -> PyResult<()> {
        match self.problem.rules().iter().find(|rule| matches!(rule, Rule::Condition(_))) {
            Some(rule) => Err(input(format!("{rule} is code, and cannot be pickled"))),
            None => Ok(()),
        }
    }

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
    fn restore(py: Python<'_>, stored: &[u8]) -> PyResult<Self> {
        pickle::restore(py, stored)
    }

    fn __getnewargs__(&self, py: Python<'_>) -> PyResult<(Vec<u8>,)> {
        self.check_storable()?;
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
    fn costs(&self) -> Vec<f64> {
        self.problem.costs().into_iter().map(|cost| cost.to_f64()).collect()
    }

    #[getter(warnings)]
    fn all_warnings(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        detached(py, || Ok(self.warnings()))
    }

    fn samples(&self, py: Python<'_>) -> PyResult<Samples> {
        let record = self.problem.record().ok_or_else(|| input("only a record has samples"))?;
        detached(py, || {
            let (mut times, mut periods, mut blocked) = Samples::default();
            for sample in record.samples() {
                times.push(sample.time());
                periods.push(sample.period());
                blocked.extend(
                    (0..self.sites().len()).flat_map(|k| sample.is_blocked(k)).map(u8::from),
                );
            }
            Ok((times, periods, blocked))
        })
    }

    fn restricted(&self, py: Python<'_>, options: Options) -> PyResult<Self> {
        if let Some(key) = ["availability", "delivered"].into_iter().find(|key| options.has(key)) {
            return Err(of(key)("a Problem keeps its target; with_target gives one with another"));
        } else if self.has_target && options.has("data_per_day") {
            return Err(input("data_per_day would change what a Problem's target means"));
        }
        detached(py, || self.clone().stating(Targets::default(), options, &self.problem))
    }

    fn with_check(
        &self,
        py: Python<'_>,
        name: &str,
        function: Py<PyAny>,
        is_monotone: bool,
    ) -> PyResult<Self> {
        let check = Check { function, is_monotone, problem: self.problem.clone() };
        self.edited(py, |problem| problem.with_condition(name, check).map_err(of("check")))
    }

    /// Without a function of the distance, `name` is that of a model that we ship.
    fn with_correlation(
        &self,
        py: Python<'_>,
        name: &str,
        function: Option<Bound<'_, PyAny>>,
    ) -> PyResult<Self> {
        let correlation = match function {
            None if name.eq_ignore_ascii_case("rain") => Correlation::rain(),
            None => return Err(refusal("correlation", name, "give rain, or a function of km")),
            Some(function) => {
                let mut raised = None;
                let correlation = Correlation::of_distance(name, |km| {
                    if raised.is_some() {
                        return 0.0;
                    }
                    let value = function.call1((km,)).and_then(|value| value.extract());
                    value.map_err(|error| raised = Some(error)).unwrap_or_default()
                });
                raised.map_or_else(|| correlation.map_err(of("correlation")), Err)?
            }
        };
        let rule = Rule::Correlation(correlation);
        self.edited(py, |problem| problem.with_rule(rule).map_err(of("correlation")))
    }

    fn with_costs(&self, py: Python<'_>, costs: Vec<(String, String)>) -> PyResult<Self> {
        self.edited(py, |problem| {
            let mut all = Vec::from_iter(problem.costs().into_iter().map(|cost| cost.to_string()));
            for (site, cost) in costs {
                all[problem.site_index(site).map_err(input)?] = cost;
            }
            problem.with_costs(all).map_err(input)
        })
    }

    /// Each target is for one period, or for a kind of period, or with no name for all periods.
    fn with_targets(
        &self,
        py: Python<'_>,
        targets: Vec<(Option<String>, String)>,
    ) -> PyResult<Self> {
        const KEY: &str = "availability";
        let retarget = |problem: site_diversity::Problem,
                        (name, text): (Option<String>, String)| {
            let target = options::level(&text).map_err(|cause| refusal(KEY, &text, cause))?;
            let Some(name) = name else { return problem.with_target(target).map_err(of(KEY)) };
            let Some(kind) = name.parse().ok().filter(|_| !self.periods().contains(&name)) else {
                return problem.with_period_target(name, target).map_err(of(KEY));
            };
            let is_old = |rule: &&Rule| matches!(rule, Rule::Availability(own, _) if *own == kind);
            let old = problem.rules().iter().find(is_old).cloned();
            let rest = old.iter().try_fold(problem, |problem, rule| problem.without_rule(rule));
            rest.and_then(|rest| rest.with_rule(Rule::Availability(kind, target))).map_err(of(KEY))
        };
        let edited = self.edited(py, |problem| targets.into_iter().try_fold(problem, retarget))?;
        Ok(Self { has_target: true, ..edited })
    }

    fn without_rules(&self, py: Python<'_>, phrases: Vec<String>) -> PyResult<Self> {
        let drop = |problem: site_diversity::Problem, phrase: &String| {
            let rule = problem.rules().iter().find(|rule| rule.to_string() == *phrase).cloned();
            let rule = rule.ok_or_else(|| refusal("rule", phrase, "it is none of the `rules`"))?;
            problem.without_rule(&rule).map_err(input)
        };
        self.edited(py, |problem| phrases.iter().try_fold(problem, drop))
    }

    fn release(&self, py: Python<'_>, sites: Vec<String>) -> PyResult<Self> {
        self.edited(py, |problem| {
            sites.iter().try_fold(problem, site_diversity::Problem::release).map_err(input)
        })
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
        let read = || read_certificate(certificate).map_err(reading(Some("certificate")));
        let verified = watch::verify(py, &detached(py, read)?, &self.problem)?;
        detached(py, || Ok(json::verdict(&Ok(verified), &self.warnings())))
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
        let limit = options.count("limit")?.unwrap_or(usize::MAX);
        watched(py, options, show, |watch| {
            let problem = &self.tightened(watch)?;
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
        let names = options.has("site").then(|| options.all("site"));
        watched(py, options, show, |watch| {
            let problem = &self.tightened(watch)?;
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
