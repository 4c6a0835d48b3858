//! What the lines above a record's header say: positions, zones and the mark of a missing value.

use std::collections::HashMap;

use crate::io::cell::heading::{Role, is_among, is_unit, role, words};
use crate::io::cell::number::is_number;
use crate::io::cell::position::degrees;
use crate::io::cell::zone::{Zone, ZoneHeading};
use crate::io::{Position, ReadError, quoted};

/// Longer lines are prose.
const LONGEST: usize = 4096;

#[derive(Debug, Clone, Default)]
pub(super) struct Location {
    lat: Option<f64>,
    lon: Option<f64>,
    /// With the kind of heading that it stood under.
    zone: Option<(ZoneHeading, Result<Zone, String>)>,
}

impl Location {
    pub(super) fn position(&self) -> Option<Position> {
        Position::new(self.lat?, self.lon?)
    }

    pub(super) fn zone(&self) -> Result<Option<Zone>, ReadError> {
        let zone = self.zone.clone().map(|zone| zone.1).transpose();
        zone.map_err(|text| unknown_zone(&text))
    }

    fn take(&mut self, heading: &str, value: &str) {
        match (role(heading), ZoneHeading::of(heading)) {
            (Some(Role::Latitude), _) => self.lat = degrees(value, ['N', 'S']).or(self.lat),
            (Some(Role::Longitude), _) => self.lon = degrees(value, ['E', 'W']).or(self.lon),
            (_, Some(kind))
                if !value.is_empty() && self.zone.as_ref().is_none_or(|z| kind < z.0) =>
            {
                // A bare "zone" or "offset" need not be of the time.
                let is_bare = ["zone", "offset"].contains(&&*heading.to_lowercase());
                let zone = if is_bare { Zone::parse(value) } else { kind.read(value) };
                let zone = zone.or_else(|| Zone::parse(value.split(' ').next()?));
                if zone.is_some() || !is_bare {
                    self.zone = Some((kind, zone.ok_or_else(|| value.to_owned())));
                }
            }
            _ => {}
        }
    }
}

pub(super) fn unknown_zone(text: &str) -> ReadError {
    ReadError::new(format!("the time zone {} is unknown, or has several meanings", quoted(text)))
        .with_hint("write it as +01:00 or Europe/Berlin")
}

#[derive(Debug, Default)]
pub(super) struct Metadata {
    /// What holds for the whole file.
    common: Location,
    /// The rows of a table of locations, by their first cell.
    listed: HashMap<String, Location>,
    pub(super) missing: Vec<String>,
    /// Open-Meteo may count time in seconds since 1970, and adds a table of daily values.
    pub(super) is_open_meteo: bool,
    /// A line says that the times are local, or that they are solar.
    pub(super) is_local: bool,
    pub(super) is_solar: bool,
}

impl Metadata {
    pub(super) fn parse(lines: &[String]) -> Self {
        let mut this = Self::default();
        let mut headings = Vec::new();
        let lines = lines.iter().filter(|line| line.len() < LONGEST);
        for line in lines.map(|line| line.trim_start_matches(['#', ' ', '\t']).trim_end()) {
            let cells = cells(line);
            let is_place = |cell: &&str| {
                matches!(role(cell), Some(Role::Latitude | Role::Longitude))
                    || ZoneHeading::of(cell).is_some()
            };
            if cells.iter().copied().filter(is_place).count() > 1
                && !cells.iter().any(|cell| is_number(cell))
            {
                this.is_open_meteo |= cells.contains(&"utc_offset_seconds");
                headings = cells;
            } else if headings.len() > 1
                && cells.len() >= headings.len()
                && cells.iter().any(|cell| is_number(cell))
            {
                let is_keyed =
                    matches!(role(headings[0]), Some(Role::Site | Role::SiteCode | Role::Index));
                let mut location = Location::default();
                headings
                    .iter()
                    .zip(&cells)
                    .for_each(|(heading, value)| location.take(heading, value));
                if is_keyed {
                    this.listed.insert(cells[0].trim_end_matches(':').to_owned(), location);
                } else {
                    this.common = location;
                    headings.clear();
                }
            } else if !cells.iter().all(|cell| cell.is_empty() || is_unit(cell)) {
                headings.clear();
                this.take_statement(line, &cells);
            }
        }
        this
    }

    /// Reads `timezone: CET`, `utc_offset,2` or `Location: Latitude 31.5 Longitude 0.0`.
    fn take_statement(&mut self, line: &str, cells: &[&str]) {
        let parts: Vec<_> =
            line.split([' ', '\t', ',', ';', ':', '=', '"']).filter(|p| !p.is_empty()).collect();
        for pair in parts.windows(2).filter(|pair| role(pair[0]).is_some()) {
            self.common.take(pair[0], pair[1]);
        }
        for cell in cells.iter().chain([&line]) {
            if let Some((heading, value)) = cell.split_once([':', '=', ',', ';', '\t']) {
                self.common.take(heading.trim(), value.trim_matches([' ', '"', ',', ';', '\t']));
            }
        }
        let words = words(line);
        let says = |list| words.iter().any(|word| is_among(word, list));
        if self.common.zone.is_none() && says("time|times|timestamps|timezone|dates") {
            let is_solar = words.windows(2).any(|pair| pair == ["solar", "time"]);
            self.is_solar |= is_solar || line.starts_with("Dates") && says("lst");
            self.is_local |= says("local|lst|ortszeit");
            self.common.zone = zone_in_prose(line).map(|zone| (ZoneHeading::Name, Ok(zone)));
        }
        let says_missing = says("missing|nodata");
        // Elsewhere in such a line, a number may be a count.
        let is_marker =
            |last: &&&str| is_number(last) && (last.starts_with('-') || last.starts_with("999"));
        self.missing.extend(
            parts.last().filter(is_marker).filter(|_| says_missing).map(|&last| last.to_owned()),
        );
    }

    /// What is known of the site with this name, or of the file's only one.
    pub(super) fn location(&self, name: Option<&str>) -> Location {
        let only =
            || self.listed.values().next().filter(|_| name.is_none() && self.listed.len() == 1);
        let own = name.and_then(|name| self.listed.get(name)).or_else(only).unwrap_or(&self.common);
        Location { zone: own.zone.clone().or(self.common.zone.clone()), ..own.clone() }
    }

    pub(super) fn lists(&self, name: &str) -> bool {
        self.listed.contains_key(name)
    }
}

/// The one zone that a line names, as in `All times are UTC+9`. `West` is no zone, and `WEST` is.
fn zone_in_prose(line: &str) -> Option<Zone> {
    let tokens = line.split([' ', '\t', ',', ';', '=', '"', '(', ')', '[', ']']);
    let is_name = |token: &&str| {
        token.starts_with(char::is_uppercase)
            && (token.contains('/') || token.len() > 2 && !token.contains(char::is_lowercase))
    };
    let names = tokens.map(|token| token.trim_end_matches('.')).filter(is_name);
    let mut zones = names.filter_map(Zone::parse);
    zones.next().filter(|first| zones.all(|other| other == *first))
}

fn cells(line: &str) -> Vec<&str> {
    match ['\t', ';', ','].into_iter().find(|&delimiter| line.contains(delimiter)) {
        Some(delimiter) => {
            line.split(delimiter).map(|cell| cell.trim_matches([' ', '"'])).collect()
        }
        None => line.split_whitespace().collect(),
    }
}
