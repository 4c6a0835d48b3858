//! The options that restrict which selections count.

use site_diversity::{Error, Group, Place, Problem, Rule, Satellite};

use crate::Outcome;
use crate::input::Input;

const RULES: &str = "Rules";

#[derive(Debug, Default, clap::Args)]
pub(crate) struct FixedSites {
    /// A site that every selection must have (repeatable)
    #[arg(long, value_name = "NAME", help_heading = RULES)]
    require: Vec<String>,

    /// A site that no selection may have (repeatable)
    #[arg(long, value_name = "NAME", help_heading = RULES)]
    pub(crate) exclude: Vec<String>,
}

impl FixedSites {
    pub(crate) fn apply(&self, problem: Problem) -> Outcome<Problem> {
        let required = indices(&problem, "--require", &self.require)?;
        let excluded = indices(&problem, "--exclude", &self.exclude)?;
        Ok(problem.require_all(required)?.exclude_all(excluded)?)
    }
}

/// The sites that an option names.
pub(crate) fn indices(problem: &Problem, option: &str, names: &[String]) -> Outcome<Vec<usize>> {
    Ok(names
        .iter()
        .map(|name| problem.site_index(name).map_err(of(option)))
        .collect::<Result<_, _>>()?)
}

#[derive(Debug, Default, clap::Args)]
pub(crate) struct RuleArgs {
    /// At most N sites for each value in a column of the table or of --sites; COLUMN=VALUE means
    /// that value only (repeatable)
    #[arg(long, num_args = 2, value_names = ["N", "COLUMN"], help_heading = RULES)]
    #[arg(allow_negative_numbers = true)]
    at_most: Vec<String>,

    /// At least N sites, likewise (repeatable)
    #[arg(long, num_args = 2, value_names = ["N", "COLUMN"], help_heading = RULES)]
    #[arg(allow_negative_numbers = true)]
    at_least: Vec<String>,

    /// At most N sites in all
    #[arg(long, value_name = "N", allow_negative_numbers = true, help_heading = RULES)]
    max_sites: Option<usize>,

    /// No two chosen sites are closer than this
    #[arg(long, value_name = "KM", allow_negative_numbers = true, help_heading = RULES)]
    min_distance: Option<f64>,

    /// A geostationary satellite, as 19.2E or 101W, which only the sites that see it serve
    /// (repeatable: each must meet the target)
    #[arg(long, value_name = "LONGITUDE", allow_negative_numbers = true, help_heading = RULES)]
    satellite: Vec<Satellite>,

    /// The least elevation at which a site sees a satellite [default: 10]
    #[arg(long, value_name = "DEG", allow_negative_numbers = true, help_heading = RULES)]
    #[arg(requires = "satellite")]
    min_elevation: Option<f64>,

    /// The link is up when at least M chosen sites are clear [default: 1]
    #[arg(long, value_name = "M", allow_negative_numbers = true, help_heading = RULES)]
    min_clear: Option<usize>,
}

/// One `--at-most` or `--at-least`.
struct Count<'a> {
    option: &'static str,
    rule: fn(usize, Group) -> Rule,
    sites: usize,
    column: &'a str,
    value: Option<&'a str>,
}

impl RuleArgs {
    fn counts(&self) -> Outcome<Vec<Count<'_>>> {
        let mut counts = Vec::new();
        for (option, rule, words) in [
            ("--at-most", Rule::AtMost as fn(_, _) -> _, &self.at_most),
            ("--at-least", Rule::AtLeast, &self.at_least),
        ] {
            for [sites, group] in words.as_chunks().0 {
                let sites = sites.parse().map_err(|_| {
                    format!("{option}: {sites:?} is no number of sites; write {option} 1 country")
                })?;
                let (column, value) = match group.split_once('=') {
                    Some((column, value)) => (column.trim(), Some(value.trim())),
                    None => (group.trim(), None),
                };
                counts.push(Count { option, rule, sites, column, value });
            }
        }
        Ok(counts)
    }

    /// The headings of the columns that the rules group by.
    pub(crate) fn columns(&self) -> Outcome<Vec<&str>> {
        Ok(self.counts()?.iter().map(|count| count.column).collect())
    }

    /// `input` was read with those [`columns`](Self::columns).
    pub(crate) fn apply(&self, mut problem: Problem, input: &Input) -> Outcome<Problem> {
        for Count { option, rule, sites, column, value } in self.counts()? {
            let values = input.columns[column].iter().map(String::as_str);
            let groups = match value {
                Some(value) => problem.group(column, values, value).map(|group| vec![group]),
                None => problem.groups(column, values),
            };
            let rules = groups.map_err(of(option))?.into_iter().map(|group| rule(sites, group));
            problem = problem.with_rules(rules).map_err(of(option))?;
        }

        let mut rules = Vec::new();
        rules.extend(self.max_sites.map(|sites| ("--max-sites", Rule::MaxSites(sites))));
        rules.extend(self.min_distance.map(|km| ("--min-distance", Rule::MinDistance(km))));
        for &satellite in &self.satellite {
            let raised = self.min_elevation.map(|degrees| satellite.with_min_elevation(degrees));
            let satellite = raised.unwrap_or(Ok(satellite)).map_err(of("--min-elevation"))?;
            rules.push(("--satellite", Rule::Satellite(satellite)));
        }
        rules.extend(self.min_clear.map(|sites| ("--min-clear", Rule::MinClear(sites))));
        for (option, rule) in rules {
            if matches!(rule, Rule::MinDistance(_) | Rule::Satellite(_)) {
                needs_positions(&problem, option)?;
            }
            problem = problem.with_rule(rule).map_err(of(option))?;
        }
        Ok(problem)
    }
}

pub(crate) fn needs_positions(problem: &Problem, option: &str) -> Outcome<()> {
    let place = match (problem.table(), problem.record()) {
        _ if problem.positions().iter().any(Option::is_some) => return Ok(()),
        (Some(_), _) => "give the table the columns lat and lon",
        (_, Some(_)) => "give --sites FILE, with the columns lat and lon",
        _ => "an MPS model has none",
    };
    Err(format!("{option} needs the sites' positions, and no site has a position; {place}").into())
}

/// Puts the option before the library's message, in place of the name of its argument.
pub(crate) fn of(option: &str) -> impl Fn(Error) -> String {
    move |error| match error {
        Error::Invalid { place: Place::Argument(_), reason, .. } => format!("{option}: {reason}"),
        error => format!("{option}: {error}"),
    }
}
