//! Gathers the series of all files by site.

mod doubts;
mod pieces;
mod place;

use std::collections::{BTreeSet, HashMap, HashSet};

use super::cells;
use super::level::Levels;
use super::options::RecordReader;
use super::quantity::Quantity;
use super::series::{Download, Extent, Name, Rows, States, Zoning};
use super::units::scale;
use crate::io::cell::variable::Variable;
use crate::io::error::shown_path;
use crate::io::{Note, Position, ReadError, quoted};
use crate::limits::{MAX_RECORD_CELLS, MAX_SITES};
use crate::model::composed;
use crate::{Decimal, Error};

/// A provider's point for one site may move this far between two downloads.
const SAME_PLACE_KM: f64 = 10.0;

/// The rows of a series, and where they come from.
pub(super) struct Batch {
    pub(super) rows: Rows,
    pub(super) file: usize,
    /// Its sites, in the order in which they went into the digests.
    pub(super) sites: Vec<usize>,
}

/// Where a site's name comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Naming {
    Given,
    /// Its file or its number. A listed site nearby may take its place.
    Makeshift,
    /// Its position in a grid.
    Cell,
}

pub(super) struct Station {
    pub(super) name: String,
    naming: Naming,
    position: Option<Position>,
    /// The thresholds by which its values were judged.
    levels: BTreeSet<Decimal>,
    /// Its states in each batch that has it.
    pub(super) parts: Vec<(usize, States)>,
}

impl Station {
    fn new(name: String, naming: Naming, position: Option<Position>) -> Self {
        Self { name, naming, position, levels: BTreeSet::new(), parts: Vec::new() }
    }

    /// Takes in the values of another, which turned out to be this one.
    fn absorb(&mut self, other: &Self) {
        self.levels.extend(other.levels.iter().cloned());
        self.parts.extend(other.parts.iter().cloned());
    }
}

#[derive(Default)]
pub(super) struct Reports {
    pub(super) files: Vec<String>,
    pub(super) batches: Vec<Batch>,
    pub(super) stations: Vec<Station>,
    index: HashMap<String, usize>,
    /// Each file's, with the number of its values.
    extents: Vec<(Extent, usize)>,
    values: usize,
    /// Each different note, with the first file that gave it and how many did.
    notes: Vec<(Note, usize, usize)>,
    noted: HashMap<String, usize>,
    has_grid: bool,
    /// What each file holds, and where its zone comes from.
    quantities: Vec<Quantity>,
    zonings: Vec<Zoning>,
    /// The first file that is known to hold cloud or rain, and the first with a known unit.
    firsts: [Option<usize>; 2],
}

impl Reports {
    pub(super) fn is_empty(&self) -> bool {
        self.files.is_empty()
    }

    pub(super) fn add(
        &mut self,
        path: &str,
        mut download: Download,
        options: &RecordReader,
    ) -> Result<(), ReadError> {
        self.check_quantity(&download.quantity, options)?;
        let stem = if download.stem.is_empty() { &download.quantity.name } else { &download.stem };
        let sites = || download.series.iter().flat_map(|series| &series.sites);
        let first = sites().next().and_then(|site| site.position);
        let is_one_place = sites().all(|site| site.position == first);
        let before = self.values;
        for series in download.series {
            self.values = self.values.saturating_add(series.rows.len() * series.sites.len());
            Error::check_limit("values in the record", self.values, MAX_RECORD_CELLS)?;
            let mut sites = Vec::new();
            for site in series.sites {
                let (name, naming) = match (site.name, site.position) {
                    (Name::Given(name), _) => (name, Naming::Given),
                    (Name::Cell, Some(position)) if !is_one_place => {
                        (cells::name(position), Naming::Cell)
                    }
                    (Name::Cell | Name::File, position) => {
                        (self.file_name(stem, position), Naming::Makeshift)
                    }
                    (Name::Number(number), position) => {
                        let other =
                            self.index.get(&number).map(|&index| self.stations[index].position);
                        let is_taken = other.is_some_and(|other| other != position);
                        (
                            if is_taken { format!("{stem}_{number}") } else { number },
                            Naming::Makeshift,
                        )
                    }
                };
                download.extent.units.add(&name, site.spread);
                let index = self.station(name, naming, site.position)?;
                self.stations[index].parts.push((self.batches.len(), site.states));
                self.stations[index].levels.insert(site.level.exact);
                sites.push(index);
            }
            self.batches.push(Batch { rows: series.rows, file: self.files.len(), sites });
        }
        let mut own = HashSet::new();
        for note in download.notes.into_iter().filter(|note| own.insert(note.to_string())) {
            let index = *self.noted.entry(note.to_string()).or_insert(self.notes.len());
            if index == self.notes.len() {
                self.notes.push((note, self.files.len(), 0));
            }
            self.notes[index].2 += 1;
        }
        self.has_grid |= download.is_picked;
        self.extents.push((download.extent, self.values - before));
        self.quantities.push(Quantity { prose: Vec::new(), ..download.quantity });
        self.zonings.push(download.zoning);
        self.files.push(path.to_owned());
        Ok(())
    }

    /// Files of one name are one site, such as its years in several folders, unless they lie apart.
    fn file_name(&self, stem: &str, position: Option<Position>) -> String {
        let known =
            self.index.get(&*composed(stem)).and_then(|&index| self.stations[index].position);
        match known.zip(position) {
            Some((known, own)) if known.distance_km(own) > SAME_PLACE_KM => {
                format!("{stem}_{}", cells::name(own))
            }
            _ => stem.to_owned(),
        }
    }

    /// One threshold cannot judge both cloud and rain, or both percent and oktas.
    fn check_quantity(&mut self, own: &Quantity, options: &RecordReader) -> Result<(), ReadError> {
        let is_common = matches!(options.levels, Levels::Common(_));
        let traits = |quantity: &Quantity| {
            let is_rain = quantity.kind == Some(Variable::Fade);
            let subject =
                quantity.is_cloud_amount().then_some("cloud").or(is_rain.then_some("rain"));
            [subject, scale(&quantity.unit).filter(|_| is_common)]
        };
        for (index, found) in traits(own).into_iter().enumerate().filter(|entry| entry.1.is_some())
        {
            let first = *self.firsts[index].get_or_insert(self.files.len());
            if let Some(other) =
                self.quantities.get(first).filter(|other| traits(other)[index] != found)
            {
                let (own, other, file) =
                    (own.shown(), other.shown(), shown_path(&self.files[first]));
                return Err(ReadError::new(format!(
                    "this file holds {own}, and {file} holds {other}"
                ))
                .with_hint("give the files of one variable, in one unit"));
            }
        }
        Ok(())
    }

    fn station(
        &mut self,
        name: String,
        naming: Naming,
        position: Option<Position>,
    ) -> Result<usize, Error> {
        let index = *self.index.entry(composed(&name).into_owned()).or_insert(self.stations.len());
        if index == self.stations.len() {
            self.stations.push(Station::new(name, naming, position));
        }
        self.stations[index].position = self.stations[index].position.or(position);
        Error::check_limit("sites", self.stations.len(), MAX_SITES).map(|()| index)
    }

    /// Refuses a site that has no threshold, or whose values were judged by another site's.
    pub(super) fn check_levels(&self, options: &RecordReader) -> Result<(), ReadError> {
        for Station { name, levels, .. } in &self.stations {
            if options.excludes(name) {
                continue;
            }
            let own = options.levels.of(name)?;
            if let Some(other) = levels.iter().find(|&level| level != own) {
                return Err(ReadError::new(format!(
                    "site {} is blocked from {own}, but shares its values with a site that is \
                     blocked from {other}",
                    quoted(name)
                ))
                .with_hint("give it a column or a file under its own name"));
            }
        }
        Ok(())
    }

    /// One for each site, or none at all.
    pub(super) fn positions(&self) -> Vec<Option<Position>> {
        let positions = self.stations.iter().map(|station| station.position);
        if positions.clone().any(|position| position.is_some()) {
            positions.collect()
        } else {
            Vec::new()
        }
    }
}
