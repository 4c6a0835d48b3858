//! Adds rules to a problem.

use std::collections::HashMap;
use std::path::PathBuf;

use serde::Deserialize;
use site_diversity::{Position, Problem, Rule, Satellite};

use crate::Outcome;
use crate::instance::Positions;

/// The command's options of the same names.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Rules {
    /// A CSV file with the column `site`, and those that the rules need.
    sites: Option<PathBuf>,
    at_most: Vec<(usize, String)>,
    at_least: Vec<(usize, String)>,
    max_sites: Option<usize>,
    min_distance: Option<f64>,
    satellite: Vec<String>,
    min_elevation: Option<f64>,
    min_clear: Option<usize>,
}

pub(crate) fn apply(
    mut problem: Problem,
    mut positions: Positions,
    rules: &str,
) -> Outcome<Problem> {
    let rules: Rules = serde_json::from_str(rules)?;
    let mut list = Vec::new();
    list.extend(rules.max_sites.map(Rule::MaxSites));
    list.extend(rules.min_distance.map(Rule::MinDistance));
    list.extend(rules.min_clear.map(Rule::MinClear));
    for longitude in &rules.satellite {
        let (satellite, elevation) = (longitude.parse()?, rules.min_elevation.iter());
        list.push(Rule::Satellite(
            elevation.copied().try_fold(satellite, Satellite::with_min_elevation)?,
        ));
    }
    let caps = rules.at_most.iter().map(|rule| (rule, true));
    for ((count, column), is_cap) in caps.chain(rules.at_least.iter().map(|rule| (rule, false))) {
        let groups = match column.split_once('=') {
            Some((name, value)) => {
                vec![problem.group(name, rules.column(&problem, name)?, value)?]
            }
            None => problem.groups(column, rules.column(&problem, column)?)?,
        };
        let rule = if is_cap { Rule::AtMost } else { Rule::AtLeast };
        list.extend(groups.into_iter().map(|group| rule(*count, group)));
    }
    if rules.min_distance.is_some() || !rules.satellite.is_empty() {
        if positions.is_empty() {
            for (lat, lon) in
                rules.column(&problem, "lat")?.iter().zip(rules.column(&problem, "lon")?)
            {
                positions.push((lat.parse()?, lon.parse()?));
            }
        }
        problem =
            problem.with_positions(positions.iter().map(|&(lat, lon)| Position::new(lat, lon)))?;
    }
    Ok(problem.with_rules(list)?)
}

/// Excludes the sites that serve no satellite, as anyone would before asking a general solver.
pub(crate) fn trim(problem: Problem) -> Outcome<Problem> {
    let (mut satellites, mut wanted) = (Vec::new(), problem.required().to_vec());
    for rule in problem.rules() {
        match rule {
            Rule::Satellite(satellite) => satellites.push(*satellite),
            Rule::AtLeast(_, group) => wanted.extend(group.sites()),
            _ => {}
        }
    }
    let serves =
        |at: Position| satellites.is_empty() || satellites.iter().any(|s| s.is_seen_from(at));
    let idle = problem.positions().iter().enumerate();
    let idle = idle.filter(|(site, at)| !at.is_none_or(serves) && !wanted.contains(site));
    let idle: Vec<_> = idle.map(|(site, _)| site).collect();
    Ok(problem.exclude_all(idle)?)
}

impl Rules {
    /// One value for each site. Without a file, the sites fall into twenty groups in turn.
    fn column(&self, problem: &Problem, name: &str) -> Outcome<Vec<String>> {
        let sites = problem.site_names();
        let Some(path) = &self.sites else {
            return Ok((0..sites.len()).map(|site| (site % 20).to_string()).collect());
        };
        let mut values = vec![String::new(); sites.len()];
        for row in csv::Reader::from_path(path)?.deserialize() {
            let mut row: HashMap<String, String> = row?;
            let mut take = |key| row.remove(key).ok_or_else(|| format!("no column {key:?}"));
            let site = problem.site_index(take("site")?)?;
            values[site] = take(name)?;
        }
        Ok(values)
    }
}
