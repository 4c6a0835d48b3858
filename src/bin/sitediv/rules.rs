//! The options that restrict which selections count.

use site_diversity::{
    Decimal, Demand, Error, Group, Place, Problem, Relation, Rule, Satellite, Signed,
};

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

    /// The chosen sites' values in a column, which may be cost, add up to N or less; COLUMN:GROUP
    /// means for each value in the column GROUP, and COLUMN:GROUP=VALUE for that only (repeatable)
    #[arg(long, num_args = 2, value_names = ["N", "COLUMN"], help_heading = RULES)]
    #[arg(allow_hyphen_values = true)]
    sum_at_most: Vec<String>,

    /// They add up to N or more, likewise (repeatable)
    #[arg(long, num_args = 2, value_names = ["N", "COLUMN"], help_heading = RULES)]
    #[arg(allow_hyphen_values = true)]
    sum_at_least: Vec<String>,

    /// Site A is chosen only if site B is (repeatable)
    #[arg(long, num_args = 2, value_names = ["A", "B"], help_heading = RULES)]
    needs: Vec<String>,

    /// On a table with positions: neighbouring sites share their outages, as in ITU-R P.1853
    #[arg(long, value_name = "MODEL", value_parser = ["rain"], ignore_case = true, help_heading = RULES)]
    pub(crate) correlation: Option<String>,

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
    pub(crate) min_elevation: Option<f64>,

    /// The link is up when at least M chosen sites are clear [default: 1]
    #[arg(long, value_name = "M", allow_negative_numbers = true, help_heading = RULES)]
    min_clear: Option<usize>,

    /// The link is up while the capacities of the clear, serving sites add up to D or more
    #[arg(long, value_name = "D", allow_negative_numbers = true, help_heading = RULES)]
    #[arg(requires = "capacity_column", conflicts_with = "min_clear")]
    demand: Option<Decimal>,

    /// The column of those capacities, in the table or in --sites
    #[arg(long, value_name = "NAME", requires = "demand", help_heading = RULES)]
    capacity_column: Option<String>,

    /// On a record: no outage lasts longer than this, such as 90min, 6h or 3d
    #[arg(long, value_name = "LENGTH", allow_hyphen_values = true, help_heading = RULES)]
    max_outage: Option<String>,

    /// Every target, and the longest outage, still holds after any K chosen sites are lost
    #[arg(long, value_name = "K", allow_negative_numbers = true, help_heading = RULES)]
    survive: Option<usize>,
}

/// `COLUMN` or `COLUMN=VALUE`: the sites with each value in a column, or with that one.
#[derive(Clone, Copy)]
struct Grouping<'a> {
    column: &'a str,
    value: Option<&'a str>,
}

impl<'a> Grouping<'a> {
    fn new(text: &'a str) -> Self {
        match text.split_once('=') {
            Some((column, value)) => Self { column: column.trim(), value: Some(value.trim()) },
            None => Self { column: text.trim(), value: None },
        }
    }

    fn groups(self, problem: &Problem, input: &Input) -> Result<Vec<Group>, Error> {
        let values = input.columns[self.column].iter().map(String::as_str);
        match self.value {
            Some(value) => problem.group(self.column, values, value).map(|group| vec![group]),
            None => problem.groups(self.column, values),
        }
    }
}

/// One `--at-most` or `--at-least`.
struct Count<'a> {
    option: &'static str,
    rule: fn(usize, Group) -> Rule,
    sites: usize,
    grouping: Grouping<'a>,
}

/// One `--sum-at-most` or `--sum-at-least`.
struct Sum<'a> {
    option: &'static str,
    relation: Relation,
    bound: Signed,
    column: &'a str,
    grouping: Option<Grouping<'a>>,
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
                counts.push(Count { option, rule, sites, grouping: Grouping::new(group) });
            }
        }
        Ok(counts)
    }

    fn sums(&self) -> Outcome<Vec<Sum<'_>>> {
        let mut sums = Vec::new();
        for (option, relation, words) in [
            ("--sum-at-most", Relation::AtMost, &self.sum_at_most),
            ("--sum-at-least", Relation::AtLeast, &self.sum_at_least),
        ] {
            for [bound, text] in words.as_chunks().0 {
                let form = format!("write {option} 200 cost, cost:region or cost:region=north");
                let bound = (bound.trim().parse())
                    .map_err(|cause| format!("{option}: {bound:?}: {cause}; {form}"))?;
                // A value may hold a colon of its own.
                let before_value = text.split('=').next().unwrap_or(text);
                let (column, grouping) = match before_value.rfind(':') {
                    Some(colon) => (text[..colon].trim(), Some(Grouping::new(&text[colon + 1..]))),
                    None => (text.trim(), None),
                };
                let lacks_group = grouping.map_or(text.contains('='), |by| by.column.is_empty());
                if column.is_empty() || column.starts_with("--") || lacks_group {
                    return Err(format!("{option}: {text:?} names no column; {form}").into());
                }
                sums.push(Sum { option, relation, bound, column, grouping });
            }
        }
        Ok(sums)
    }

    /// The headings of the columns that the rules group by.
    pub(crate) fn group_columns(&self) -> Outcome<Vec<&str>> {
        let counted = self.counts()?.into_iter().map(|count| count.grouping);
        let summed = self.sums()?.into_iter().filter_map(|sum| sum.grouping);
        Ok(counted.chain(summed).map(|grouping| grouping.column).collect())
    }

    /// The headings of the columns that the rules take numbers from.
    pub(crate) fn number_columns(&self) -> Outcome<Vec<&str>> {
        let summed = self.sums()?.into_iter().map(|sum| sum.column);
        Ok(summed.chain(self.capacity_column.as_deref()).collect())
    }

    /// The geostationary satellites, with their least elevation.
    pub(crate) fn satellites(&self) -> Outcome<Vec<Satellite>> {
        let raised = |&satellite: &Satellite| match self.min_elevation {
            Some(degrees) => satellite.with_min_elevation(degrees).map_err(of("--min-elevation")),
            None => Ok(satellite),
        };
        Ok(self.satellite.iter().map(raised).collect::<Result<_, _>>()?)
    }

    pub(crate) fn limits_outage(&self) -> bool {
        self.max_outage.is_some()
    }

    /// `input` was read with both kinds of column.
    pub(crate) fn apply(&self, mut problem: Problem, input: &Input) -> Outcome<Problem> {
        for Count { option, rule, sites, grouping } in self.counts()? {
            let groups = grouping.groups(&problem, input).map_err(of(option))?;
            let rules = groups.into_iter().map(|group| rule(sites, group));
            problem = problem.with_rules(rules).map_err(of(option))?;
        }
        for Sum { option, relation, bound, column, grouping } in self.sums()? {
            let groups = grouping.map(|grouping| grouping.groups(&problem, input));
            let groups = groups.transpose().map_err(of(option))?;
            let values = |sites: &[usize]| Outcome::Ok(input.numbers(column, sites)?);
            let summed = problem.with_sums(column, groups.as_deref(), values, relation, bound);
            problem = summed.map_err(|error| match error.downcast() {
                Ok(error) => of(option)(*error),
                Err(error) => format!("{option}: {error}"),
            })?;
        }

        let mut rules = Vec::new();
        for [site, needed] in self.needs.as_chunks().0 {
            rules.push(("--needs", Rule::Needs(site.clone(), needed.clone())));
        }
        rules.extend(self.max_sites.map(|sites| ("--max-sites", Rule::MaxSites(sites))));
        rules.extend(self.min_distance.map(|km| ("--min-distance", Rule::MinDistance(km))));
        // Beside a mission, they are among its satellites.
        for satellite in self.satellites()?.into_iter().filter(|_| problem.mission().is_none()) {
            rules.push(("--satellite", Rule::Satellite(satellite)));
        }
        rules.extend(self.min_clear.map(|sites| ("--min-clear", Rule::MinClear(sites))));
        if let Some((amount, column)) = self.demand.as_ref().zip(self.capacity_column.as_ref()) {
            let capacities = capacities(&problem, input, column);
            let capacities = capacities.map_err(|error| format!("--capacity-column: {error}"))?;
            rules.push((
                "--demand",
                Rule::Demand(Demand::new(amount, capacities).map_err(of("--demand"))?),
            ));
        }
        if let Some(length) = &self.max_outage {
            rules.push(("--max-outage", Rule::max_outage(length).map_err(of("--max-outage"))?));
        }
        rules.extend(self.survive.map(|sites| ("--survive", Rule::Survive(sites))));
        for (option, rule) in rules {
            if matches!(rule, Rule::MinDistance(_) | Rule::Satellite(_)) {
                needs_positions(&problem, option)?;
            }
            problem = problem.with_rule(rule).map_err(of(option))?;
        }
        Ok(problem)
    }
}

/// Each site's number in a column. The excluded sites need none, and then carry nothing.
fn capacities(problem: &Problem, input: &Input, column: &str) -> Result<Vec<Signed>, String> {
    let mut sites = Vec::from_iter(0..problem.site_names().len());
    input.numbers(column, &sites).or_else(|_| {
        let mut all = vec![Signed::default(); sites.len()];
        sites.retain(|site| problem.excluded().binary_search(site).is_err());
        sites.iter().zip(input.numbers(column, &sites)?).for_each(|(&site, own)| all[site] = own);
        Ok(all)
    })
}

pub(crate) fn needs_positions(problem: &Problem, option: &str) -> Outcome<()> {
    let place = match problem.table() {
        _ if problem.positions().iter().any(Option::is_some) => return Ok(()),
        Some(_) => "give the table the columns lat and lon",
        None => "give --sites FILE, with the columns lat and lon",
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
