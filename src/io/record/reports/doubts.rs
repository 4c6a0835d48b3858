//! What only all the files together can show to be doubtful.

use super::{Reports, Station};
use crate::Decimal;
use crate::io::error::shown_path;
use crate::io::note::listed;
use crate::io::record::level::Levels;
use crate::io::record::series::{Extent, State, States};
use crate::io::{Note, ReadError};

/// Files with fewer values do not show their unit.
const TELLING_VALUES: usize = 24;

impl Reports {
    /// The notes on the files, each once, and those on the units of all of them.
    pub(in crate::io::record) fn notes(&self, levels: &Levels) -> Result<Vec<Note>, ReadError> {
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
}
