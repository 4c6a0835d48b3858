//! What only all the files together can show to be doubtful.

use super::{Reports, Station};
use crate::Decimal;
use crate::io::error::shown_path;
use crate::io::note::listed;
use crate::io::record::level::Levels;
use crate::io::record::options::RecordReader;
use crate::io::record::series::{Extent, State, States, Zoning};
use crate::io::record::units::Units;
use crate::io::{Note, ReadError};

/// Files with fewer values do not show their unit.
const TELLING_VALUES: usize = 24;

/// The width of a time zone, in degrees of longitude.
const ZONE_DEGREES: f64 = 15.0;

impl Reports {
    /// The notes on the files, each once, and those on the units of all of them.
    pub(in crate::io::record) fn notes(
        &self,
        options: &RecordReader,
    ) -> Result<Vec<Note>, ReadError> {
        let (levels, option) = (&options.levels, options.threshold_name());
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
            (true, false) | (false, true)
                if any(&|file| file.any_clear) == options.high_is_clear =>
            {
                Some("every value reaches")
            }
            (true, false) | (false, true) => Some("no value reaches"),
            _ if is_fraction && any(&|file| file.is_cloud_amount && file.largest > 2.0) => {
                Some("the cloud cover is in percent or oktas, and any at all reaches")
            }
            _ => None,
        };
        notes.extend(doubt.map(|doubt| {
            Note::warning(match levels {
                Levels::Common(_) => {
                    format!("{doubt} `{option}` {blocked_from}; check its unit")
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
        } else {
            let mut units = Units::default();
            let clouds = self.extents.iter().filter(|file| file.0.may_be_cloud);
            clouds.for_each(|file| units.merge(file.0.units.clone()));
            notes.extend(units.warning());
        }
        Ok(notes)
    }

    /// Refuses local times that would be compared between zones, as shared cloud would then look
    /// independent.
    pub(in crate::io::record) fn check_zones(
        &self,
        options: &RecordReader,
        notes: &mut Vec<Note>,
    ) -> Result<(), ReadError> {
        if options.zone()?.is_some() && !self.zonings.contains(&Zoning::Given) {
            return Err(ReadError::new("`time_zone` does not apply: no time of day lacks a zone"));
        }
        let Some(file) = self.zonings.iter().position(|&zoning| zoning == Zoning::Local) else {
            return Ok(());
        };
        let batches = |site: &Station| site.parts.iter().map(|part| part.0).collect::<Vec<_>>();
        if self.stations.windows(2).all(|pair| batches(&pair[0]) == batches(&pair[1])) {
            return Ok(());
        }
        let listed = |site: &Station| {
            let positions = options.sites.as_ref()?.positions(std::slice::from_ref(&site.name));
            *positions.ok()?.first()?
        };
        let lons = self.stations.iter().map(|site| Some(listed(site).or(site.position)?.lon()));
        let is_one_zone = lons
            .collect::<Option<Vec<_>>>()
            .map(|lons| lons.iter().all(|lon| (lon - lons[0]).abs() <= ZONE_DEGREES / 2.0));
        let is_all_local = self.zonings.iter().all(|&zoning| zoning == Zoning::Local);
        let cause = "the times are local, and nothing gives their time zone";
        let hint = "give `time_zone` if all sites have the same, or else add a column utc_offset";
        match is_one_zone {
            Some(true) if is_all_local => {}
            None if self.files.len() == 1 => {}
            _ => return Err(ReadError::new(cause).with_hint(hint).in_file(&self.files[file])),
        }
        notes.push(Note::warning(format!("{cause}, so all sites are taken to share one; {hint}")));
        Ok(())
    }

    /// What was taken, up to the times' zone.
    pub(in crate::io::record) fn summary(
        &self,
        options: &RecordReader,
    ) -> Result<String, ReadError> {
        let what = self.quantities.first().map_or_else(String::new, |quantity| quantity.shown());
        let sites = match self.stations.len() {
            1 => "1 site".to_owned(),
            count => format!("{count} sites"),
        };
        let state = if options.high_is_clear { "clear" } else { "blocked" };
        let from = match &options.levels {
            Levels::Common(_) => options.levels.highest()?.to_string(),
            Levels::Own(..) => "each site's threshold".to_owned(),
        };
        let times = match self.zonings.iter().max().copied().unwrap_or_default() {
            Zoning::Stated => "are in UTC",
            Zoning::Given => "were taken from the given zone to UTC",
            Zoning::Solar => "were taken from local solar time to UTC",
            Zoning::Assumed => "are taken for UTC",
            Zoning::Local => "are local and are taken for UTC",
        };
        Ok(format!("read {what} at {sites}, {state} from {from} up; the times {times}"))
    }
}
