//! What every layout makes of a file: sites with times in UTC, at two bits a value.

use super::level::Level;
use super::options::RecordReader;
use super::quantity::Quantity;
use super::units::{Spread, Units};
use crate::Error;
use crate::io::cell::name::undated;
use crate::io::{Note, Position, ReadError};
use crate::limits::{MAX_RECORD_CELLS, MAX_SAMPLES};

/// In order of cloudiness, for those that are values.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum State {
    /// There is no row for it.
    Absent,
    Missing,
    Clear,
    Blocked,
}

impl State {
    pub(super) fn is_value(self) -> bool {
        self >= Self::Clear
    }
}

/// Four states a byte. Those never set are absent.
#[derive(Debug, Clone, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct States(Vec<u8>);

impl States {
    #[inline]
    pub(super) fn set(&mut self, index: usize, state: State) {
        if self.0.len() <= index / 4 {
            self.0.resize(index / 4 + 1, 0);
        }
        let (byte, shift) = (&mut self.0[index / 4], index % 4 * 2);
        *byte = *byte & !(3 << shift) | (state as u8) << shift;
    }

    #[inline]
    pub(super) fn get(&self, index: usize) -> State {
        let byte = self.0.get(index / 4).copied().unwrap_or(0);
        [State::Absent, State::Missing, State::Clear, State::Blocked]
            [usize::from(byte >> (index % 4 * 2) & 3)]
    }

    /// How many of the states are values, which are those with their upper bit set.
    pub(super) fn values(&self) -> usize {
        self.0.iter().map(|byte| (byte & 0xaa).count_ones() as usize).sum()
    }
}

/// Numbers held as runs with a constant step, which is what most times and line numbers are.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(super) struct Runs(Vec<Run>);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Run {
    last: i64,
    step: i32,
    length: u32,
}

impl Runs {
    #[inline]
    fn push(&mut self, number: i64) {
        if let Some(run) = self.0.last_mut()
            && let Ok(step) = i32::try_from(number - run.last)
            && (run.length == 1 || run.step == step)
        {
            *run = Run { last: number, step, length: run.length + 1 };
        } else {
            self.0.push(Run { last: number, step: 0, length: 1 });
        }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = i64> {
        self.0.iter().flat_map(|run| {
            (0..run.length).rev().map(|before| run.last - i64::from(before) * i64::from(run.step))
        })
    }
}

/// A row's time in seconds.
#[derive(Debug, Clone, Copy)]
pub(super) enum Time {
    Known(i64),
    /// The clocks were put back, and showed this time at two moments.
    Twice(i64, i64),
    /// The order of day and month is still open.
    Either {
        day_first: i64,
        month_first: i64,
    },
    /// This row shows that the open times before it have the month first.
    MonthFirst(i64),
}

/// The times at which one or more sites have their values, in the order of the file.
#[derive(Debug, Clone, Default)]
pub(super) struct Rows {
    pub(super) times: Runs,
    /// Empty for a file that has no lines.
    pub(super) lines: Runs,
    /// A hash of each row's numbers, which tells a repeated row from a conflicting one. It is 0
    /// where a value is missing, and the list is empty where the numbers are inexact.
    pub(super) digests: Vec<u16>,
    /// Whether two rows of one time may differ, of which the cloudier then counts.
    pub(super) may_repeat: bool,
    /// While the order of day and month is open, each time with the month first.
    swapped: Runs,
    count: usize,
}

impl Rows {
    pub(super) fn len(&self) -> usize {
        self.count
    }

    /// Adds a row, and returns its index.
    #[inline]
    pub(super) fn push(&mut self, time: Time, line: Option<usize>) -> usize {
        let time = match time {
            Time::Known(time) | Time::MonthFirst(time) => time,
            Time::Twice(first, second) => {
                if self.times.0.last().is_some_and(|run| run.last >= first) {
                    second
                } else {
                    first
                }
            }
            Time::Either { day_first, month_first } => {
                self.swapped.push(month_first);
                day_first
            }
        };
        self.times.push(time);
        line.into_iter().for_each(|line| self.lines.push(line as i64));
        self.count += 1;
        self.count - 1
    }

    /// Takes times that are this many seconds ahead of UTC to UTC.
    pub(super) fn shift_back(&mut self, offset: i64) {
        self.times.0.iter_mut().for_each(|run| run.last -= offset);
    }

    pub(super) fn put_month_first(&mut self) {
        self.times = std::mem::take(&mut self.swapped);
    }
}

/// A judged value.
#[derive(Debug, Clone, Copy)]
pub(super) struct Value {
    pub(super) state: State,
    pub(super) number: f64,
}

impl Value {
    pub(super) const MISSING: Self = Self { state: State::Missing, number: f64::NEG_INFINITY };
}

/// What a file calls a site.
#[derive(Debug, Clone)]
pub(super) enum Name {
    Given(String),
    /// A provider's running number, which starts again in each file.
    Number(String),
    /// It is a cell of a grid, known by its position.
    Cell,
    /// It is the file's only site.
    File,
}

#[derive(Debug, Clone)]
pub(super) struct Site {
    pub(super) name: Name,
    pub(super) position: Option<Position>,
    /// The threshold by which its values are judged.
    pub(super) level: Level,
    /// One for each row.
    pub(super) states: States,
    pub(super) spread: Spread,
}

impl Site {
    /// A site of the file called `stem`. One without a name of its own is judged as the nearest
    /// listed site, which is checked once the sites are known.
    pub(super) fn new(
        name: Name,
        position: Option<Position>,
        stem: &str,
        options: &RecordReader,
    ) -> Result<Self, ReadError> {
        let levels = &options.levels;
        let nearest = |error| {
            let away = |site: Option<Position>| Some(site?.distance_km(position?));
            let listed = options.sites.iter().flat_map(|list| list.sites());
            let placed = listed.filter_map(|(name, site)| Some((name, away(site)?)));
            placed.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(Err(error), |site| levels.of(site.0))
        };
        let own = match &name {
            Name::Given(name) => levels.of(name),
            Name::Number(number) => levels.of(number).or_else(nearest),
            Name::Cell | Name::File => {
                levels.of(stem).or_else(|_| levels.of(&undated(stem))).or_else(nearest)
            }
        };
        let level = Level::new(own.or_else(|_| levels.highest())?);
        Ok(Self { name, position, level, states: States::default(), spread: Spread::default() })
    }

    #[inline]
    pub(super) fn set(&mut self, row: usize, value: Value) {
        self.states.set(row, value.state);
        self.spread.add(row, value.number);
    }
}

/// Sites that share their rows.
#[derive(Debug, Clone, Default)]
pub(super) struct Series {
    pub(super) rows: Rows,
    pub(super) sites: Vec<Site>,
}

impl Series {
    pub(super) fn of(sites: Vec<Site>) -> Self {
        Self { rows: Rows::default(), sites }
    }

    /// Adds a row of text. `value` judges that of the site with an index and a threshold.
    #[inline]
    pub(super) fn push(
        &mut self,
        time: Time,
        line: Option<usize>,
        mut value: impl FnMut(usize, &Level) -> Result<Value, ReadError>,
    ) -> Result<(), ReadError> {
        let row = self.rows.push(time, line);
        let (mut hash, mut complete) = (0_u64, true);
        for (index, site) in self.sites.iter_mut().enumerate() {
            let Value { state, number } = value(index, &site.level)?;
            site.set(row, Value { state, number });
            hash = (hash.rotate_left(29) ^ number.to_bits() ^ number.to_bits() >> 32)
                .wrapping_mul(0x9e37_79b9_7f4a_7c15);
            complete &= state.is_value();
        }
        self.rows.digests.push(if complete && !self.rows.may_repeat {
            ((hash >> 48) as u16).max(1)
        } else {
            0
        });
        Ok(check_size(self.sites.len(), self.rows.len())?)
    }
}

#[inline]
pub(super) fn check_size(sites: usize, samples: usize) -> Result<(), Error> {
    Error::check_limit("samples", samples, MAX_SAMPLES)?;
    Error::check_limit("values in the record", sites.saturating_mul(samples), MAX_RECORD_CELLS)
}

/// What a file's values were like, which shows a wrong unit.
#[derive(Debug, Clone, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Extent {
    pub(super) any_clear: bool,
    pub(super) any_blocked: bool,
    pub(super) largest: f64,
    pub(super) is_cloud_amount: bool,
    /// Nothing speaks against their being cloud cover.
    pub(super) may_be_cloud: bool,
    pub(super) units: Units,
}

/// Where the zone of a file's times comes from, from the surest to the least sure.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Zoning {
    /// The file states it, or has only dates.
    #[default]
    Stated,
    /// The user gave it.
    Given,
    /// The times are solar, and the position gives it.
    Solar,
    /// Nothing speaks against UTC.
    Assumed,
    /// The times are local, in an unknown zone.
    Local,
}

/// One file, read.
#[derive(Debug, Default)]
pub(super) struct Download {
    pub(super) series: Vec<Series>,
    pub(super) quantity: Quantity,
    pub(super) zoning: Zoning,
    pub(super) extent: Extent,
    /// It is a grid, of which the listed sites have taken their cells.
    pub(super) is_picked: bool,
    /// What a site without a name of its own is called: as a rule, the file's name.
    pub(super) stem: String,
    pub(super) notes: Vec<Note>,
}
