//! Finds the sites and the values among a record's columns.

mod finder;
mod form;

use std::cell::OnceCell;

use finder::Finder;
pub(super) use form::{Form, SiteKey};

use super::options::RecordReader;
use super::provider::{Provider, Times};
use super::quantity::Quantity;
use super::time_columns::TimeColumns;
use crate::io::cell::heading::{Role, find, is_among, key, role};
use crate::io::cell::variable::Variable;
use crate::io::grid::Grid;
use crate::io::note::listed;
use crate::io::{Note, ReadError};

/// A column that names the variable of each row.
const VARIABLE: &str = "variable|parameter|param|element|varname|variable name";

pub(super) struct Columns {
    pub(super) time: TimeColumns,
    pub(super) form: Form,
    pub(super) quantity: Quantity,
    /// Whether the values are in the provider's own codes for cloud.
    pub(super) is_coded: bool,
    /// The column of the METAR reports that give away the zone of local times, even if it is ignored.
    pub(super) utc_reports: Option<usize>,
    /// The column that names the unit, if each row has its own.
    pub(super) unit_column: Option<usize>,
    /// The column that names the variable, if each row has its own.
    pub(super) variable_column: Option<usize>,
    /// Latitude and longitude.
    pub(super) position: Option<[usize; 2]>,
    /// Columns without a heading, which have to stay empty.
    pub(super) unused: Vec<usize>,
}

impl Columns {
    /// With `is_one_place`, metadata have shown that the columns are not of different sites.
    pub(super) fn assign(
        grid: &Grid,
        options: &RecordReader,
        provider: &Provider,
        is_one_place: bool,
        notes: &mut Vec<Note>,
    ) -> Result<Self, ReadError> {
        let headings = grid.headings();
        let given = |name: &Option<String>, option| {
            name.as_ref().map(|name| find(&headings, name, option)).transpose()
        };
        let time = given(&options.time_column, "`time_column`")?;
        let site = given(&options.site_column, "`site_column`")?;
        // The variable may also be a part of headings, or a name in the rows.
        let value = given(&options.value_column, "`value_column`");
        let ignored = options.ignored.iter().map(|name| find(&headings, name, "`ignore_column`"));
        let mut taken = ignored.collect::<Result<Vec<_>, _>>()?;
        let named_value = value.as_ref().ok().copied().flatten();
        for column in [time, site, named_value].into_iter().flatten() {
            if taken.contains(&column) {
                return Err(grid.error(&grid.header, column, "two options name this column"));
            }
            taken.push(column);
        }
        if grid.sample.is_empty() {
            return Err(grid.no_rows());
        }
        let (unused, mut free): (Vec<_>, Vec<_>) = (0..grid.width)
            .filter(|column| !taken.contains(column))
            .partition(|&column| grid.is_unused(column));
        let time = TimeColumns::find(grid, &free, time, options)?;
        free.retain(|&column| !time.contains(column));
        let joined: Vec<_> = (0..grid.width).filter(|&column| time.contains(column)).collect();
        if joined.len() > 1 && !grid.is_isd_lite {
            let names = listed(joined.into_iter().map(|column| headings[column]));
            notes.push(Note::remark(format!("each time is joined from {names}")));
        }

        let finder = Finder { grid, options, provider, time: &time, keys: OnceCell::new() };
        let headed = |wanted| free.iter().copied().find(|&c| role(headings[c]) == Some(wanted));
        let position = headed(Role::Latitude).zip(headed(Role::Longitude)).map(<[_; 2]>::from);
        let names_variable = |&column: &usize| is_among(&key(headings[column]), VARIABLE);
        let variable_column =
            free.iter().copied().find(names_variable).filter(|&c| finder.is_text(c));
        free.retain(|&column| Some(column) != variable_column);
        let unit_column = free.iter().copied().find(|&c| is_among(&key(headings[c]), "unit|units"));
        let site = site.or_else(|| finder.site_column(&free));
        free.retain(|&column| Some(column) != site);
        let (asides, free): (Vec<_>, Vec<_>) = free.into_iter().partition(|&c| finder.is_aside(c));

        let site = site.map(SiteKey::Column).or(position.map(|_| SiteKey::Position));
        let may_be_wide = site.is_none()
            && named_value.is_none()
            && variable_column.is_none()
            && !provider.has_variables;
        // Below one position, several columns are sites only if they are named like sites.
        let is_site = |&column: &usize| form::is_name(headings[column]) || finder.is_listed(column);
        let are_variables = || {
            finder.are_variables(&free)
                || is_one_place && free.len() > 1 && !free.iter().any(is_site)
        };
        let is_cloud = |column: &usize| provider.rank(headings[*column]).is_some();
        let coded: Vec<_> = match named_value {
            Some(column) if !is_cloud(&column) => Vec::new(),
            None if options.value_column.is_some() => Vec::new(),
            _ => named_value.iter().chain(&free).copied().filter(is_cloud).collect(),
        };
        let is_coded = !coded.is_empty();
        let at_header = |error: ReadError| match error.line() {
            None if !grid.is_isd_lite => error.at_line(grid.header.line),
            _ => error,
        };
        let paired =
            (may_be_wide && !is_one_place && !is_coded).then(|| finder.paired(&free, notes));
        let (form, mut quantity) = if is_coded {
            let total = coded.iter().min_by_key(|&&column| provider.rank(headings[column]));
            let (name, unit) = (headings[*total.unwrap_or(&0)].to_owned(), "oktas".to_owned());
            let report = free.iter().copied().find(|&column| finder.is_report(column));
            (
                Form::Long { site: site.unwrap_or(SiteKey::File), layers: coded, report },
                Quantity { name, unit, kind: Some(Variable::TotalCloud), ..Quantity::default() },
            )
        } else if let Some(found) = paired.transpose().map_err(at_header)?.flatten() {
            found
        } else if may_be_wide && value.is_ok() && !are_variables() {
            (finder.wide(&free, &asides, notes).map_err(at_header)?, finder.of_sites(&free))
        } else {
            if may_be_wide && value.is_ok() && !is_one_place {
                finder.check_company(&free)?;
            }
            let names_layers = options.value_column.as_deref().and_then(Variable::of);
            let is_elsewhere = variable_column.is_some()
                || names_layers.is_some_and(Variable::is_cloud_amount)
                    && free.iter().any(|&c| finder.is_layer(c));
            let value = if is_elsewhere { named_value } else { value? };
            let site = site.unwrap_or(SiteKey::File);
            finder.long(site, &free, value, notes).map_err(at_header)?
        };
        if let Form::Long { layers, .. } = &form
            && quantity.unit.is_empty()
        {
            let unit = unit_column
                .filter(|_| variable_column.is_none())
                .map_or(grid.units.cell(layers[0]), |c| grid.sample[0].cell(c));
            unit.trim_matches(['(', ')', '[', ']']).clone_into(&mut quantity.unit);
        }
        let is_local = provider.times == Times::Standard;
        let utc_reports = (0..grid.width).find(|&column| is_local && finder.is_report(column));
        Ok(Self {
            time,
            form,
            quantity,
            utc_reports,
            is_coded,
            unit_column,
            variable_column,
            position,
            unused,
        })
    }
}
