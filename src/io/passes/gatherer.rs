//! Turns rows into passes over known sites.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use super::columns::{Columns, Naming};
use crate::io::cell::name::unguarded;
use crate::io::cell::time::{self, ORDER_HINT, Reading};
use crate::io::note::listed;
use crate::io::{DateOrder, Note, ReadError, quoted};
use crate::model::mission::{Moment, PassCollector};
use crate::model::{NameIndex, folded, nearest};
use crate::{Error, Passes};

/// STK's classes of objects, which it writes before their names.
const CLASSES: [&str; 5] = ["Facility", "Place", "Target", "Satellite", "Planet"];

/// What is known of a row's site and satellite from outside it: from a title or the file's name.
#[derive(Debug, Clone, Default)]
pub(super) struct Context {
    pub(super) site: Option<usize>,
    pub(super) satellite: String,
}

pub(super) struct Gatherer<'a> {
    sites: &'a [String],
    index: NameIndex,
    /// The same, with each name [`spaced`].
    spaced: NameIndex,
    date_order: Option<DateOrder>,
    collector: PassCollector,
    /// Each satellite's number, by its name without case or Unicode form.
    satellites: HashMap<String, usize>,
    /// The rows that hold a second or more.
    rows: usize,
    /// The first line whose times have no zone, and the first with a zone other than UTC.
    unzoned: Option<usize>,
    shifted: Option<usize>,
}

/// STK and GMAT allow no spaces in a name.
fn spaced(name: &str) -> String {
    name.replace(['_', '-'], " ")
}

/// `Teide` of `Facility/Teide/Sensor/Dish` or `Facility-Teide`.
fn without_class(object: &str) -> &str {
    let name = |class: &&str| {
        let rest = object.trim_start_matches('/').strip_prefix(class)?;
        rest.strip_prefix('-').or_else(|| rest.strip_prefix('/')?.split('/').next())
    };
    CLASSES.iter().find_map(name).unwrap_or(object)
}

impl<'a> Gatherer<'a> {
    pub(super) fn new(sites: &'a [String], date_order: Option<DateOrder>) -> Self {
        Self {
            sites,
            index: NameIndex::new(sites),
            spaced: NameIndex::new(&Vec::from_iter(sites.iter().map(|name| spaced(name)))),
            date_order,
            collector: PassCollector::default(),
            satellites: HashMap::new(),
            rows: 0,
            unzoned: None,
            shifted: None,
        }
    }

    fn find(&self, name: &str) -> Option<usize> {
        let loose = |name| self.spaced.find(&spaced(name));
        self.index.find(name).or_else(|| loose(name)).or_else(|| loose(without_class(name)))
    }

    pub(super) fn site(&self, name: &str) -> Result<usize, ReadError> {
        self.find(name).ok_or_else(|| {
            let nearest = nearest(self.sites, name).cloned();
            let cause = Error::UnknownSite { name: name.to_owned(), nearest };
            ReadError::new(format!("a pass over an unknown site: {cause}"))
        })
    }

    /// The site and the satellite among the two objects of an access.
    fn pair(&self, first: &str, second: &str) -> Result<Context, ReadError> {
        let (site, satellite) = match (self.find(first), self.find(second)) {
            (Some(site), None) => (site, second),
            (None, Some(site)) => (site, first),
            (found, _) => {
                let (first, second) = (quoted(first), quoted(second));
                return Err(ReadError::new(match found {
                    Some(_) => format!("both {first} and {second} are sites"),
                    None => {
                        format!("a pass over an unknown site: neither {first} nor {second} is one")
                    }
                }));
            }
        };
        Ok(Context { site: Some(site), satellite: without_class(satellite).to_owned() })
    }

    /// Reads a title such as `Teide-To-Polar`, or a site's name alone.
    pub(super) fn context_of(&self, title: &str) -> Result<Context, ReadError> {
        match ["-To-", " To ", " to "].iter().find_map(|link| title.split_once(link)) {
            Some((first, second)) if self.index.find(title).is_none() => self.pair(first, second),
            _ => Ok(Context { site: Some(self.site(title)?), satellite: String::new() }),
        }
    }

    pub(super) fn add<'r>(
        &mut self,
        columns: &Columns,
        context: &Context,
        line: usize,
        cell: impl Fn(usize) -> &'r str,
    ) -> Result<(), ReadError> {
        let place = |column: usize| {
            move |error: ReadError| {
                error.at_line(line).at_column(column + 1).under(&columns.headings[column])
            }
        };
        let name = |column| unguarded(cell(column));
        let Context { site, satellite } = match columns.naming {
            Naming::Apart { site, satellite } => Context {
                site: match site {
                    Some(column) => Some(self.site(&name(column)).map_err(place(column))?),
                    None => context.site,
                },
                satellite: satellite.map_or(context.satellite.clone(), |at| name(at).into_owned()),
            },
            Naming::Objects([from, to]) => {
                self.pair(&name(from), &name(to)).map_err(place(from))?
            }
            Naming::Strand(column) => self.context_of(&name(column)).map_err(place(column))?,
        };
        let site =
            site.ok_or_else(|| ReadError::new("nothing names this pass's site").at_line(line))?;
        let start = self.time(cell(columns.start), line).map_err(place(columns.start))?;
        let end = self.time(cell(columns.end), line).map_err(place(columns.end))?;
        self.rows += usize::from(start < end);
        let mut add = || {
            let satellite = match self.satellites.entry(folded(&satellite)) {
                Entry::Occupied(known) => *known.get(),
                Entry::Vacant(new) => *new.insert(self.collector.satellite(&satellite, None)?),
            };
            let site = self.collector.site(&self.sites[site])?;
            self.collector.add(satellite, site, start..end)
        };
        add().map_err(|error| match error {
            Error::Invalid { reason, .. } => ReadError::new(reason).at_line(line),
            error => ReadError::from(error).at_line(line),
        })
    }

    fn time(&mut self, text: &str, line: usize) -> Result<i64, ReadError> {
        let stamp = time::parse(text, self.date_order).map_err(|fault| match fault {
            time::Fault::Form => fault.explain(text).with_hint("write it as 2025-03-01 06:00:00"),
            _ => fault.explain(text),
        })?;
        match stamp.offset {
            None => self.unzoned = self.unzoned.or(Some(line)),
            Some(0) => {}
            Some(_) => self.shifted = self.shifted.or(Some(line)),
        }
        if let Some((unzoned, shifted)) = self.unzoned.zip(self.shifted) {
            let cause =
                format!("a time on line {shifted} has a zone, and one on line {unzoned} none");
            return Err(ReadError::new(cause).with_hint("give every time a zone, or none"));
        }
        match stamp.reading {
            Reading::Certain(time) => Ok(time),
            Reading::Open { .. } => {
                let cause = format!("{} does not say whether the day comes first", quoted(text));
                Err(ReadError::new(cause).with_hint(ORDER_HINT))
            }
        }
    }

    pub(super) fn finish(self, notes: &mut Vec<Note>) -> Result<Passes, ReadError> {
        if self.rows == 0 {
            return Err(ReadError::new("the file holds no passes"));
        }
        let passes = self.collector.finish()?;
        let satellites = passes.satellite_names();
        if satellites.len() > 1 && satellites.contains(&String::new()) {
            let cause = "some passes name their satellite, and others do not";
            return Err(ReadError::new(cause).with_hint("name it in every row"));
        }
        let of = match satellites {
            [name] if name.is_empty() => String::new(),
            names => format!(" of {}", listed(names)),
        };
        let first = Moment(passes.iter().map(|pass| pass.start).min().unwrap_or(0));
        let last = Moment(passes.iter().map(|pass| pass.end).max().unwrap_or(0));
        let (count, seen) = (passes.len(), passes.site_names().len());
        let mut note = format!(
            "{count} pass{}{of} over {seen} of {} sites, from {first} to {last}",
            if count == 1 { "" } else { "es" },
            self.sites.len()
        );
        if self.unzoned.is_some() {
            note += "; times without a zone are UTC";
        }
        if self.rows > count {
            note += &format!("; merged from {} that overlap or touch", self.rows);
        }
        notes.push(Note::remark(note));
        Ok(passes)
    }
}
