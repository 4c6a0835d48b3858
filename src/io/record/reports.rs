//! Gathers the series of all files by site.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::cells::{self, Cells};
use super::level::Levels;
use super::options::RecordReader;
use super::series::{Download, Extent, Name, Rows, State, States};
use crate::io::cell::variable::Variable;
use crate::io::error::shown_path;
use crate::io::note::listed;
use crate::io::{Note, Position, ReadError, SiteList, quoted};
use crate::limits::{MAX_RECORD_CELLS, MAX_SITES};
use crate::model::composed;
use crate::{Decimal, Error};

/// Files with fewer values do not show their unit.
const TELLING_VALUES: usize = 24;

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
    /// The first variable that is known to be cloud or rain: whether it is cloud, its name and file.
    variable: Option<(bool, String, String)>,
}

impl Reports {
    pub(super) fn is_empty(&self) -> bool {
        self.files.is_empty()
    }

    pub(super) fn add(&mut self, path: &str, download: Download) -> Result<(), ReadError> {
        self.check_variable(path, &download)?;
        let stem = if download.stem.is_empty() { &download.variable } else { &download.stem };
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

    /// One threshold cannot judge both cloud and rain.
    fn check_variable(&mut self, path: &str, download: &Download) -> Result<(), ReadError> {
        let is_cloud = match Variable::of(&download.variable) {
            _ if download.extent.is_cloud_amount => true,
            Some(Variable::Fade) => false,
            _ => return Ok(()),
        };
        let own = || (is_cloud, download.variable.clone(), path.to_owned());
        match self.variable.get_or_insert_with(own) {
            (first_is_cloud, first, file) if *first_is_cloud != is_cloud => {
                let (own, first, file) =
                    (quoted(&download.variable), quoted(first), shown_path(file));
                Err(ReadError::new(format!("this file holds {own}, and {file} holds {first}"))
                    .with_hint("give the files of one variable"))
            }
            _ => Ok(()),
        }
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

    /// The notes on the files, each once, and those on the units of all of them.
    pub(super) fn notes(&self, levels: &Levels) -> Result<Vec<Note>, ReadError> {
        let blocked_from = levels.highest()?;
        let in_file = |(note, file, count): &(Note, usize, usize)| match count {
            _ if self.files.len() == 1 => note.clone(),
            1 => note.about(&shown_path(&self.files[*file])),
            _ => note.about(&format!("{} and {} more", shown_path(&self.files[*file]), count - 1)),
        };
        let mut notes: Vec<_> = self.notes.iter().map(in_file).collect();
        let any = |test: &dyn Fn(&Extent) -> bool| self.extents.iter().any(|file| test(&file.0));
        let is_fraction = !blocked_from.is_zero() && *blocked_from < Decimal::ONE;
        let doubt = match (any(&|file| file.any_clear), any(&|file| file.any_blocked)) {
            (true, false) => Some("no value reaches"),
            (false, true) => Some("every value reaches"),
            _ if is_fraction && any(&|file| file.is_cloud_amount && file.largest > 2.0) => {
                Some("the cloud cover is in percent or oktas, and any at all reaches")
            }
            _ => None,
        };
        notes.extend(doubt.map(|doubt| {
            Note::warning(match levels {
                Levels::Common(_) => {
                    format!("{doubt} `blocked_from` {blocked_from}; check its unit")
                }
                Levels::Own(..) => format!("{doubt} its site's threshold; check their unit"),
            })
        }));

        // Such a column would be the whole answer, and is more often a leftover than a site.
        let is_spotless = |station: &&Station| {
            let count = |state| {
                let of_part = |(batch, states): &(usize, States)| {
                    let rows = 0..self.batches[*batch].rows.len();
                    rows.filter(|&row| states.get(row) == state).take(TELLING_VALUES).count()
                };
                station.parts.iter().map(of_part).sum::<usize>()
            };
            count(State::Blocked) == 0 && count(State::Clear) >= TELLING_VALUES
        };
        let spotless = listed(self.stations.iter().filter(is_spotless).map(|site| &site.name));
        if doubt.is_none() && !spotless.is_empty() {
            notes.push(Note::warning(format!(
                "never blocked: {spotless}; check that each is a site, in the unit of the others"
            )));
        }

        // Fractions, oktas or tenths, and percent.
        let scale =
            |extent: &Extent| [1.01, 10.0].iter().filter(|&&top| extent.largest > top).count();
        let files = self.extents.iter().zip(&self.files);
        let telling = files.filter(|((extent, count), _)| {
            extent.is_cloud_amount && extent.largest > 0.0 && *count >= TELLING_VALUES
        });
        let telling: Vec<_> =
            telling.map(|((extent, _), path)| (scale(extent), extent.largest, path)).collect();
        if let Some(first) = telling.first()
            && let Some(other) = telling.iter().find(|other| other.0 != first.0)
        {
            let (this, that) = (shown_path(first.2), shown_path(other.2));
            notes.push(Note::warning(format!(
                "the values reach {:.2} in {this} and {:.2} in {that}; check that they have one unit",
                first.1, other.1
            )));
        }
        Ok(notes)
    }

    /// Gives each listed site that no file names the series nearest to it, among those that have no
    /// name of their own. The cells of a grid that no site takes are dropped.
    pub(super) fn place(
        &mut self,
        list: &SiteList,
        options: &RecordReader,
        notes: &mut Vec<Note>,
    ) -> Result<(), ReadError> {
        if !list.has_positions() {
            return Ok(());
        }
        let is_open = |station: &Station| {
            station.naming != Naming::Given
                && station.position.is_some()
                && !list.has(&station.name)
        };
        let (open, named): (Vec<_>, Vec<_>) = self.stations.drain(..).partition(is_open);
        self.has_grid |= open.iter().any(|station| station.naming == Naming::Cell);
        self.stations = named;
        let known: HashSet<_> =
            self.stations.iter().filter_map(|station| list.row(&station.name)).collect();
        let mut waiting: Vec<_> = list
            .sites()
            .enumerate()
            .filter(|site| !known.contains(&site.0))
            .map(|site| site.1)
            .collect();

        let mut at: HashMap<String, Vec<&Station>> = HashMap::new();
        let mut positions = Vec::new();
        for (station, position) in
            open.iter().filter_map(|station| Some((station, station.position?)))
        {
            let here = at.entry(cells::name(position)).or_default();
            positions.extend(here.is_empty().then_some(position));
            here.push(station);
        }
        let cells = match open.iter().all(|station| station.naming == Naming::Cell) {
            true => Cells::of(&positions),
            false => Cells::Points(positions.into_iter().map(Some).collect()),
        };
        let picked = cells.pick(waiting.iter().filter_map(|site| Some((site.0, site.1?))), notes);
        let mut taken = HashSet::new();
        for &(name, cell) in &picked {
            let position = cells.position(cell);
            let found =
                position.and_then(|position| at.get(&cells::name(position))).into_iter().flatten();
            taken.extend(found.clone().map(|station| station.name.clone()));
            let mut station = Station::new(name.to_owned(), Naming::Given, position);
            found.for_each(|other| station.absorb(other));
            self.stations.push(station);
        }
        let is_left =
            |station: &Station| station.naming != Naming::Cell && !taken.contains(&station.name);
        self.stations.extend(open.into_iter().filter(is_left));
        if !self.has_grid && picked.is_empty() {
            return Ok(());
        }

        let picked: HashSet<_> = picked.into_iter().map(|site| site.0).collect();
        waiting.retain(|site| !picked.contains(site.0));
        let outside: Vec<_> = waiting.iter().filter(|site| !options.excludes(site.0)).collect();
        if let Some((name, _)) = outside.iter().find(|site| site.1.is_none()) {
            let cause = format!("`sites`: site {} has no position, and so no cell", quoted(name));
            return Err(ReadError::new(cause).with_hint("give it lat and lon"));
        } else if !outside.is_empty() {
            let place = if self.has_grid { "outside the grid" } else { "outside the places read" };
            let cause = format!("`sites`: {place}: {}", listed(outside.iter().map(|site| site.0)));
            return Err(ReadError::new(cause)
                .with_hint("check lat and lon, download a wider area, or see `exclude`"));
        }
        self.stations.extend(
            waiting
                .into_iter()
                .map(|(name, position)| Station::new(name.to_owned(), Naming::Given, position)),
        );
        self.stations.sort_by_cached_key(|station| list.row(&station.name));
        Ok(())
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
