//! The fields of a table that describe a site: its name, its cost and its position.

use std::borrow::Cow;
use std::collections::HashMap;

use super::kind::Kind;
use super::options::TableReader;
use super::sheet::Sheet;
use crate::io::cell::heading::{Role, is_among, key, role, words};
use crate::io::cell::name::{is_summary, unguarded};
use crate::io::cell::number::{Number, UNCALCULATED, complaint, is_whole};
use crate::io::cell::position::angle;
use crate::io::note::listed;
use crate::io::{Note, Position, ReadError, quoted};
use crate::model::composed;
use crate::{Error, NumberError, limits};

/// Words that may head the costs. Leaving these out would change what is minimised.
const MONEY: &str = "cost|costs|price|prices|capex|opex|budget|fee|kosten|preis|coût|cout|prix|\
    coste|costo|precio|eur|usd|gbp";

/// A site: its entry in the sheet, and its name.
pub(super) type Site<'a> = (usize, Cow<'a, str>);

pub(super) struct Fields {
    pub(super) name: usize,
    pub(super) cost: Option<usize>,
    /// Latitude and longitude.
    pub(super) position: Option<[usize; 2]>,
    /// The fields that only group the sites.
    pub(super) grouped: Vec<usize>,
    /// The fields that hold some other number of each site's, such as its capacity.
    pub(super) numbers: Vec<usize>,
    /// The fields with no role that are not ignored, rising.
    pub(super) rest: Vec<usize>,
}

impl Fields {
    pub(super) fn assign(
        sheet: &Sheet,
        options: &TableReader,
        notes: &mut Vec<Note>,
    ) -> Result<Self, ReadError> {
        let ignored = options.ignored.iter().map(|name| sheet.find(name, "`ignore_column`"));
        let ignored = ignored.collect::<Result<Vec<_>, _>>()?;
        let is_unused = |field| sheet.heading(field).is_empty() && sheet.is_vacant(field);
        let mut rest: Vec<_> = sheet
            .fields()
            .filter(|&field| !ignored.contains(&field) && !is_unused(field))
            .collect();
        let groups = options.groups.iter().map(|name| sheet.find(name, ""));
        let groups = groups.collect::<Result<Vec<_>, _>>()?;
        let numbers = options.numbers.iter().filter(|name| key(name) != "cost");
        let numbers = numbers.map(|name| sheet.find(name, "")).collect::<Result<Vec<_>, _>>()?;
        let name = match &options.site_column {
            Some(heading) => sheet.find(heading, "`site_column`")?,
            None => name_field(sheet, &rest, &[&groups[..], &numbers].concat(), notes)?,
        };
        let given = options.cost_column.as_ref().map(|name| sheet.find(name, "`cost_column`"));
        let given = given.transpose()?;
        rest.retain(|&field| field != name && Some(field) != given);

        let mut take = |wanted: Role| {
            let has_role = |field: &usize| role(sheet.heading(*field)) == Some(wanted);
            let found: Vec<_> = rest.iter().copied().filter(has_role).collect();
            if let [first, second, ..] = found[..] {
                let (this, that) = (quoted(sheet.heading(second)), quoted(sheet.heading(first)));
                let cause = format!("{this} means the same as {that} before it");
                return Err(sheet.error(0, second, cause).with_hint("see `ignore_column`"));
            }
            rest.retain(|field| !found.contains(field));
            Ok(found.first().copied())
        };
        let cost = if given.is_some() { given } else { take(Role::Cost)? };
        let position = match (take(Role::Latitude)?, take(Role::Longitude)?) {
            (Some(lat), Some(lon)) => Some([lat, lon]),
            (lat, lon) => {
                notes.extend(lat.or(lon).map(|field| {
                    let heading = quoted(sheet.heading(field));
                    Note::remark(format!("{heading} is left out: a position needs lat and lon"))
                }));
                None
            }
        };
        let grouped = rest.extract_if(.., |field| groups.contains(field)).collect();
        let summed = rest.extract_if(.., |field| numbers.contains(field)).collect();
        let is_money = |&field: &usize| {
            words(sheet.heading(field)).iter().any(|word| is_among(word, MONEY))
                && !sheet.is_text(field)
        };
        if let Some(field) = rest.iter().copied().find(is_money).filter(|_| cost.is_none()) {
            let heading = quoted(sheet.heading(field));
            let hint = format!("give `cost_column({heading})` or `ignore_column({heading})`");
            return Err(sheet.error(0, field, format!("{heading} may hold costs")).with_hint(hint));
        }
        Ok(Self { name, cost, position, grouped, numbers: summed, rest })
    }

    /// The entries that are sites. Totals and means are not.
    pub(super) fn sites<'a>(
        &self,
        sheet: &'a Sheet,
        notes: &mut Vec<Note>,
    ) -> Result<Vec<Site<'a>>, ReadError> {
        let (mut sites, mut summaries, mut seen) = (Vec::new(), Vec::new(), HashMap::new());
        for entry in sheet.entries() {
            let text = sheet.cell(entry, self.name);
            let name = unguarded(text);
            // "Max" and "Min" can be places, but not when they follow a mean.
            let is_extreme = || is_among(&key(text), "min|max|sd|count");
            if is_summary(text) || !summaries.is_empty() && is_extreme() {
                summaries.push(text);
            } else if text == UNCALCULATED {
                return Err(sheet.error(entry, self.name, complaint(text, &NumberError::Syntax)));
            } else if text.is_empty() {
                if sheet.fields().any(|field| !sheet.cell(entry, field).is_empty()) {
                    return Err(sheet.error(entry, self.name, "the site has no name"));
                }
            } else if let Some(first) = seen.insert(composed(&name).into_owned(), entry) {
                let (name, first) = (quoted(&name), sheet.whereabouts(first));
                let cause = format!("site {name} is repeated: {first} has the same name");
                let hint = "list each site once, under a name of its own, or see `site_column`";
                return Err(sheet.error(entry, self.name, cause).with_hint(hint));
            } else {
                sites.push((entry, name));
            }
        }
        Error::check_limit("sites", sites.len(), limits::MAX_SITES)?;
        if !summaries.is_empty() {
            notes.push(Note::warning(format!(
                "left out as a summary of the sites: {}; start the name with ' to keep a site",
                listed(summaries)
            )));
        }
        if sites.is_empty() { Err(sheet.error(1, self.name, Error::NoSites)) } else { Ok(sites) }
    }

    pub(super) fn positions(
        &self,
        sheet: &Sheet,
        sites: &[Site],
        notes: &mut Vec<Note>,
    ) -> Result<Vec<Option<Position>>, ReadError> {
        let Some([lat, lon]) = self.position else { return Ok(Vec::new()) };
        let (mut positions, mut unplaced) = (Vec::new(), Vec::new());
        for &(entry, ref name) in sites {
            let texts = [lat, lon].map(|field| sheet.cell(entry, field));
            let refuse = |field, what: &str| {
                let cause = match sheet.cell(entry, field) {
                    "" => "the cell is empty".to_owned(),
                    text => format!("{} is not a {what}", quoted(text)),
                };
                sheet.error(entry, field, cause).with_hint("mend it, or see `ignore_column`")
            };
            if texts == ["", ""] {
                unplaced.push(name);
                positions.push(None);
                continue;
            }
            let north =
                angle(sheet.heading(lat), texts[0], ['N', 'S']).filter(|north| north.abs() <= 90.0);
            let north = north.ok_or_else(|| refuse(lat, "latitude from -90 to 90"))?;
            let found = angle(sheet.heading(lon), texts[1], ['E', 'W'])
                .and_then(|east| Position::new(north, east));
            positions.push(Some(found.ok_or_else(|| refuse(lon, "longitude from -180 to 360"))?));
        }
        if !unplaced.is_empty() {
            notes.push(Note::warning(format!("lat and lon are empty for {}", listed(unplaced))));
        }
        Ok(positions)
    }
}

/// The first field, unless it is plainly something else and another is headed like the names.
fn name_field(
    sheet: &Sheet,
    free: &[usize],
    groups: &[usize],
    notes: &mut Vec<Note>,
) -> Result<usize, ReadError> {
    let Some(&first) = free.first() else { return Err(Error::NoSites.into()) };
    let heading = sheet.heading(first);
    let has_role = |wanted| free.iter().copied().find(|&f| role(sheet.heading(f)) == Some(wanted));
    let is_fraction = |entry| {
        let text = sheet.cell(entry, first);
        !is_whole(text) && Number::parse(text).is_ok()
    };
    let is_data = matches!(role(heading), Some(Role::Cost | Role::Latitude | Role::Longitude))
        || sheet.entries().any(is_fraction)
            && sheet.entries().all(|entry| Number::parse(sheet.cell(entry, first)).is_ok())
            && !matches!(role(heading), Some(Role::Site | Role::SiteCode));
    let is_aside = role(heading) == Some(Role::Index)
        || groups.contains(&first)
        || Kind::of(heading) != Kind::Other
        || is_among(&key(heading), "country|region|state|continent|operator|altitude|elevation");
    let field = match has_role(Role::Site).or_else(|| has_role(Role::SiteCode).filter(|_| is_data))
    {
        Some(field) if is_data || is_aside => field,
        None if is_data => {
            let cause = format!("the first {} holds numbers, not the sites' names", sheet.noun());
            return Err(sheet.error(1, first, cause).with_hint("add names, or see `site_column`"));
        }
        _ => first,
    };
    if field != first {
        let heading = quoted(sheet.heading(field));
        notes.push(Note::remark(format!("the names are under {heading} (see `site_column`)")));
    }
    Ok(field)
}
