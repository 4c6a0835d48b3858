//! Which columns of a table of passes hold what.

use crate::io::cell::heading::{self, Role, is_among};
use crate::io::cell::zone::ZoneHeading;
use crate::io::note::listed;
use crate::io::{ReadError, quoted};

const START: &str = "start|begin|aos|rise|acquisition|t start|tstart|starttime|access start|\
    pass start|contact start|window start";
const END: &str = "end|stop|los|set|loss|t end|tend|endtime|stoptime|access stop|access end|\
    pass end|contact end|window end";
const SATELLITE: &str = "satellite|sat|spacecraft|target|satellite name|sat name|spacecraft name|\
    object name|vehicle|satellite id|sat id|spacecraft id|norad id|norad cat id";
const SITE: &str = "observer|facility|facility name|gs|groundstation|ground site|antenna";

/// STK names both objects of an access, and either may be the site.
const OBJECTS: [&str; 2] = ["from object|from", "to object|to"];
const STRAND: &str = "strand name|strand";

/// Words of a time's heading that change nothing, and those that say that it is not in UTC.
const PLAIN: &str = "time|date|datetime|utc|utcg|gmt|z|iso";
const OTHER_CLOCKS: &str = "lclg|lcl|local|lt|tai|taig|tdt|tdtg|tdb|tdbg|tt|gps|gpsg|epsec|epmin|\
    ephr|epday|jdate|jd|mjd|modjdate|modjulian|utcmjd|utcmodjulian|utcj";

/// How a row names its site and its satellite.
#[derive(Debug, Clone, Copy)]
pub(super) enum Naming {
    Apart {
        site: Option<usize>,
        satellite: Option<usize>,
    },
    /// Two columns, of which either is the site.
    Objects([usize; 2]),
    /// One column, as in `Facility/Teide to Satellite/Polar`.
    Strand(usize),
}

#[derive(Debug)]
pub(super) struct Columns {
    pub(super) start: usize,
    pub(super) end: usize,
    pub(super) naming: Naming,
    pub(super) headings: Vec<String>,
}

/// A heading without the words that only say that it is a time, and on which clock.
fn time_key(heading: &str) -> String {
    let key = heading::key(heading);
    let telling = |word: &&str| !is_among(word, PLAIN) && !is_among(word, OTHER_CLOCKS);
    key.split(' ').filter(telling).collect::<Vec<_>>().join(" ")
}

impl Columns {
    /// Whether these cells head a table of passes.
    pub(super) fn is_header(cells: &[&str]) -> bool {
        [START, END].iter().all(|list| cells.iter().any(|cell| is_among(&time_key(cell), list)))
    }

    pub(super) fn find(headings: &[&str], line: usize) -> Result<Self, ReadError> {
        let refuse = |cause: String| ReadError::new(cause).at_line(line);
        let only = |what: &str, fits: &dyn Fn(&str) -> bool| {
            let mut found = (0..headings.len()).filter(|&column| fits(headings[column]));
            match (found.next(), found.next()) {
                (Some(first), Some(second)) => {
                    let (first, second) = (quoted(headings[first]), quoted(headings[second]));
                    Err(refuse(format!("both {first} and {second} may be the {what}"))
                        .with_hint("remove or rename one"))
                }
                (first, _) => Ok(first),
            }
        };
        let listed_in = |what, list| only(what, &|heading| is_among(&heading::key(heading), list));
        let time = |what: &str, list: &str| {
            let column = only(what, &|heading| is_among(&time_key(heading), list))?;
            let column = column.ok_or_else(|| {
                refuse(format!("none of the headings {} is a pass's {what}", listed(headings)))
                    .with_hint("head the columns satellite, site, start and end")
            })?;
            match is_in_utc(headings[column]) {
                true => Ok(column),
                false => Err(refuse(format!("{} is not a date in UTC", quoted(headings[column])))
                    .with_hint("export the times as UTCG or UTCGregorian")),
            }
        };
        let (start, end) = (time("start", START)?, time("end", END)?);
        if let Some(zone) = headings.iter().find(|heading| ZoneHeading::of(heading).is_some()) {
            return Err(refuse(format!("the zones under {} are not read", quoted(zone)))
                .with_hint("write each time in UTC or with its offset, and remove that column"));
        }

        // A bare "name" is the site only if no heading says so more plainly.
        let is_name = |heading: &str| heading::key(heading) == "name";
        let is_site = |heading: &str| {
            (heading::role(heading) == Some(Role::Site) && !is_name(heading))
                || is_among(&heading::key(heading), SITE)
        };
        let is_code = |heading: &str| heading::role(heading) == Some(Role::SiteCode);
        let (site, name) = (only("site", &is_site)?, only("name", &is_name)?);
        let site = if site.is_some() { site } else { only("site", &is_code)? };
        // A satellite's name and its number may stand side by side, and either tells it apart.
        let satellite = headings.iter().position(|text| is_among(&heading::key(text), SATELLITE));
        let objects =
            listed_in("first object", OBJECTS[0])?.zip(listed_in("second object", OBJECTS[1])?);
        let naming = match (site, objects, listed_in("strand", STRAND)?) {
            (Some(_), ..) => Naming::Apart { site, satellite: satellite.or(name) },
            (None, Some(objects), _) => Naming::Objects(objects.into()),
            (None, None, Some(strand)) => Naming::Strand(strand),
            (None, None, None) => Naming::Apart { site: name, satellite },
        };
        let headings = headings.iter().map(|&heading| heading.to_owned()).collect();
        Ok(Self { start, end, naming, headings })
    }

    pub(super) fn names_the_site(&self) -> bool {
        !matches!(self.naming, Naming::Apart { site: None, .. })
    }
}

/// Whether nothing in a time's heading, such as `(LCLG)` or `(CET)`, speaks of another clock.
fn is_in_utc(heading: &str) -> bool {
    let bracketed = heading.split_once(['(', '[']).map_or("", |parts| parts.1);
    !heading::words(heading).iter().any(|word| is_among(word, OTHER_CLOCKS))
        && heading::words(bracketed)
            .iter()
            .all(|word| is_among(word, PLAIN) || is_among(word, "ymd|8601|gregorian|utcgregorian"))
}
