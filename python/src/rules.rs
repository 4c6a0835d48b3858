//! The keywords that state rules.

use pyo3::prelude::*;
use site_diversity::{
    Demand, Error, Group, Linear, Position, Problem, Relation, Rule, Satellite, Signed,
};

use crate::error::{input, of};
use crate::options::{self, Options, refusal};

/// The further columns of a table, or of a record's list of sites. An error says what to do.
pub(crate) trait Columns {
    /// Each site's text under a heading.
    fn texts(&self, heading: &str) -> Result<Vec<&str>, String>;

    /// The number under a heading for each of some sites.
    fn numbers(&self, heading: &str, sites: &[usize]) -> Result<Vec<Signed>, String>;
}

/// A problem has only its costs.
impl Columns for Problem {
    fn texts(&self, _: &str) -> Result<Vec<&str>, String> {
        Err("a Problem has no columns; start from the Table or Record".to_owned())
    }

    fn numbers(&self, heading: &str, sites: &[usize]) -> Result<Vec<Signed>, String> {
        if !heading.eq_ignore_ascii_case("cost") {
            self.texts(heading)?;
        }
        let cost = |&site| self.cost(&[site]).map(Signed::from).map_err(|error| error.to_string());
        sites.iter().map(cost).collect()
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

/// Takes the geostationary satellites, each with the least elevation.
pub(crate) fn satellites(options: &mut Options) -> PyResult<Vec<Satellite>> {
    let elevation = options.number("min_elevation")?;
    let satellite = |text: &String| {
        let satellite = text.parse::<Satellite>().map_err(input)?;
        let raised = elevation.into_iter().try_fold(satellite, Satellite::with_min_elevation);
        raised.map_err(of("min_elevation"))
    };
    options.all("satellite").iter().map(satellite).collect()
}

/// Takes the rules, which must be the last of the keywords.
pub(crate) fn apply(
    problem: Problem,
    mut options: Options,
    columns: &dyn Columns,
) -> PyResult<Problem> {
    let required = indices(&problem, "require", &options.all("require"))?;
    let excluded = indices(&problem, "exclude", &options.all("exclude"))?;
    let problem = problem.require_all(required).and_then(|it| it.exclude_all(excluded));
    let problem = counts(problem.map_err(input)?, &mut options, columns)?;
    let problem = sums(problem, &mut options, columns)?;

    let mut rules = Vec::new();
    let mut rows = &options.all("linear")[..];
    while !rows.is_empty() {
        rules.push(("linear", Rule::Linear(linear(&problem, "linear", &mut rows)?)));
    }
    for [site, needed] in options.all("needs").as_chunks().0 {
        rules.push(("needs", Rule::Needs(site.clone(), needed.clone())));
    }
    rules.extend(options.count("max_sites")?.map(|sites| ("max_sites", Rule::MaxSites(sites))));
    rules.extend(options.number("min_distance")?.map(|km| ("min_distance", Rule::MinDistance(km))));
    if options.has("min_elevation") && !options.has("satellite") {
        return Err(input("min_elevation needs a satellite or an orbit"));
    }
    let satellites = satellites(&mut options)?.into_iter();
    rules.extend(satellites.map(|satellite| ("satellite", Rule::Satellite(satellite))));
    rules.extend(options.count("min_clear")?.map(|sites| ("min_clear", Rule::MinClear(sites))));
    rules.extend(demand(&problem, &mut options, columns)?.map(|it| ("demand", Rule::Demand(it))));
    rules.extend(options.count("survive")?.map(|sites| ("survive", Rule::Survive(sites))));
    if let Some(longest) = options.text("max_outage")? {
        rules.push(("max_outage", Rule::max_outage(&longest).map_err(of("max_outage"))?));
    }
    options.finish()?;
    rules.into_iter().try_fold(problem, |it, (key, rule)| it.with_rule(rule).map_err(of(key)))
}

fn counts(mut problem: Problem, options: &mut Options, columns: &dyn Columns) -> PyResult<Problem> {
    for (key, rule) in [("at_most", Rule::AtMost as fn(_, _) -> _), ("at_least", Rule::AtLeast)] {
        for [sites, group] in options.all(key).as_chunks().0 {
            let sites = options::count(sites).map_err(|cause| refusal(key, sites, cause))?;
            let groups = groups(&problem, group, columns).map_err(of(key))?;
            let rules = groups.into_iter().map(|group| rule(sites, group));
            problem = problem.with_rules(rules).map_err(of(key))?;
        }
    }
    Ok(problem)
}

/// Each is of `cost`, `cost:region` or `cost:region=north`.
fn sums(mut problem: Problem, options: &mut Options, columns: &dyn Columns) -> PyResult<Problem> {
    for (key, relation) in [("sum_at_most", Relation::AtMost), ("sum_at_least", Relation::AtLeast)]
    {
        for [bound, text] in options.all(key).as_chunks().0 {
            let bound: Signed = bound.parse().map_err(|cause| refusal(key, bound, cause))?;
            // A value may hold a colon of its own.
            let colon = text.split('=').next().and_then(|headings| headings.rfind(':'));
            let column = text[..colon.unwrap_or(text.len())].trim();
            let groups = colon.map(|colon| groups(&problem, &text[colon + 1..], columns));
            let groups = groups.transpose().map_err(of(key))?;
            let values = |sites: &[usize]| Ok(columns.numbers(column, sites)?);
            problem = problem
                .with_sums::<_, Box<dyn std::error::Error>>(
                    column,
                    groups.as_deref(),
                    values,
                    relation,
                    bound,
                )
                .map_err(of(key))?;
        }
    }
    Ok(problem)
}

/// The groups of `country`, or the one of `country=Chile`.
fn groups(problem: &Problem, group: &str, columns: &dyn Columns) -> Result<Vec<Group>, String> {
    let (heading, value) = group.split_once('=').unzip();
    let heading = heading.unwrap_or(group).trim();
    let groups = match (columns.texts(heading)?, value) {
        (values, Some(value)) => problem.group(heading, values, value).map(|group| vec![group]),
        (values, None) => problem.groups(heading, values),
    };
    groups.map_err(|error| error.to_string())
}

/// Takes one row from the front of `words`: its name, relation, bound and number of terms, and then
/// each term's site and value.
pub(crate) fn linear(problem: &Problem, key: &str, words: &mut &[String]) -> PyResult<Linear> {
    let cut_short = || of(key)("give a Linear, or a list of them");
    let ([name, relation, bound, count], rest) = words.split_first_chunk().ok_or_else(cut_short)?;
    let count = count.parse().map_err(|_| cut_short())?;
    let terms = rest.as_chunks().0.get(..count).ok_or_else(cut_short)?;
    *words = &rest[2 * count..];
    let relation = match relation.as_str() {
        "<=" => Relation::AtMost,
        ">=" => Relation::AtLeast,
        "==" => Relation::Equal,
        other => return Err(refusal(key, other, "give one of <=, >=, ==")),
    };
    let terms = terms.iter().map(|[site, value]| Ok((problem.site_index(site)?, value)));
    let terms = terms.collect::<Result<Vec<_>, Error>>().map_err(of(key))?;
    Linear::new(name, terms, relation, bound).map_err(of(key))
}

fn demand(
    problem: &Problem,
    options: &mut Options,
    columns: &dyn Columns,
) -> PyResult<Option<Demand>> {
    let (amount, heading) = match (options.text("demand")?, options.text("capacity_column")?) {
        (Some(amount), Some(heading)) => (amount, heading),
        (None, None) => return Ok(None),
        _ => return Err(input("demand and capacity_column go together")),
    };
    // An excluded site needs no capacity.
    let mut capacities = vec![Signed::default(); problem.site_names().len()];
    let sites = Vec::from_iter((0..capacities.len()).filter(|k| !problem.excluded().contains(k)));
    let numbers = columns.numbers(&heading, &sites).map_err(of("capacity_column"))?;
    sites.into_iter().zip(numbers).for_each(|(site, number)| capacities[site] = number);
    Demand::new(amount, capacities).map(Some).map_err(of("demand"))
}
