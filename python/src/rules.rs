//! The keywords that state a problem.

use pyo3::PyResult;
use site_diversity::{Decimal, Group, Position, Problem, Rule, Satellite};

use crate::error::{input, of};
use crate::options::{self, Options, refusal};

/// One for each period. With no `availability`, every period asks for nothing.
pub(crate) fn targets(options: &mut Options, periods: usize) -> PyResult<Vec<Decimal>> {
    const KEY: &str = "availability";
    if !options.has(KEY) {
        return Ok(vec![Decimal::ZERO; periods]);
    }
    let level = |text: &String| options::level(text).map_err(|cause| refusal(KEY, text, cause));
    match options.all(KEY).iter().map(level).collect::<PyResult<Vec<_>>>()? {
        one if one.len() == 1 => Ok(vec![one[0].clone(); periods]),
        each if each.len() == periods => Ok(each),
        other => Err(of(KEY)(format!(
            "there are {} values; give one, or one for each of the {periods} periods",
            other.len()
        ))),
    }
}

pub(crate) fn place(problem: Problem, positions: Vec<Option<Position>>) -> PyResult<Problem> {
    if positions.is_empty() {
        Ok(problem)
    } else {
        problem.with_positions(positions).map_err(input)
    }
}

/// The sites that a keyword names.
pub(crate) fn indices(problem: &Problem, key: &str, names: &[String]) -> PyResult<Vec<usize>> {
    names.iter().map(|name| problem.site_index(name).map_err(of(key))).collect()
}

/// `column` gives each site's value under a heading.
pub(crate) fn apply<'a>(
    problem: Problem,
    mut options: Options,
    column: impl Fn(&str) -> Result<Vec<&'a str>, String>,
) -> PyResult<Problem> {
    let required = indices(&problem, "require", &options.all("require"))?;
    let excluded = indices(&problem, "exclude", &options.all("exclude"))?;
    let problem = problem.require_all(required).and_then(|it| it.exclude_all(excluded));
    let problem = problem.map_err(input)?;

    let mut rules = Vec::new();
    for (key, rule) in [("at_most", Rule::AtMost as fn(_, _) -> _), ("at_least", Rule::AtLeast)] {
        for [sites, group] in options.all(key).as_chunks().0 {
            let sites = options::count(sites).map_err(|cause| refusal(key, sites, cause))?;
            let groups = groups(&problem, group, &column).map_err(of(key))?;
            rules.extend(groups.into_iter().map(|group| (key, rule(sites, group))));
        }
    }
    rules.extend(options.count("max_sites")?.map(|sites| ("max_sites", Rule::MaxSites(sites))));
    rules.extend(options.number("min_distance")?.map(|km| ("min_distance", Rule::MinDistance(km))));
    let (satellites, elevation) = (options.all("satellite"), options.number("min_elevation")?);
    if elevation.is_some() && satellites.is_empty() {
        return Err(input("min_elevation needs a satellite"));
    }
    for satellite in satellites {
        let satellite = satellite.parse::<Satellite>().map_err(input)?;
        let raised = elevation.into_iter().try_fold(satellite, Satellite::with_min_elevation);
        rules.push(("satellite", Rule::Satellite(raised.map_err(of("min_elevation"))?)));
    }
    rules.extend(options.count("min_clear")?.map(|sites| ("min_clear", Rule::MinClear(sites))));
    options.finish()?;
    rules.into_iter().try_fold(problem, |it, (key, rule)| it.with_rule(rule).map_err(of(key)))
}

/// The groups of `country`, or the one of `country=Chile`.
fn groups<'a>(
    problem: &Problem,
    group: &str,
    column: impl Fn(&str) -> Result<Vec<&'a str>, String>,
) -> Result<Vec<Group>, String> {
    let (heading, value) = group.split_once('=').unzip();
    let heading = heading.unwrap_or(group).trim();
    let groups = match (column(heading)?, value) {
        (values, Some(value)) => problem.group(heading, values, value).map(|group| vec![group]),
        (values, None) => problem.groups(heading, values),
    };
    groups.map_err(|error| error.to_string())
}
