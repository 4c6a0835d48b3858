//! A record's values in the order of its file, at two bits each.

use std::collections::HashMap;

use super::clock::Time;
use super::columns::{Columns, Form};
use crate::Error;
use crate::io::cell::name::unguarded;
use crate::io::cell::time::calendar;
use crate::io::grid::Grid;
use crate::io::{ReadError, quoted};
use crate::limits::{MAX_RECORD_CELLS, MAX_SAMPLES, MAX_SITES};

/// Past [`SPARSE_FROM`] cells, a long record has to fill one in this many, or else the work would
/// grow with the square of its length.
const MAX_CELLS_A_ROW: usize = 1000;
const SPARSE_FROM: usize = 100_000_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum State {
    /// The long form has no row for it.
    Absent,
    Missing,
    Clear,
    Blocked,
}

#[derive(Default)]
pub(super) struct Samples {
    pub(super) sites: Vec<String>,
    pub(super) times: Vec<i64>,
    /// The line on which each sample first appears.
    lines: Vec<usize>,
    /// While the order of day and month is open, each time with the month first.
    swapped: Vec<i64>,
    /// For each site, four samples a byte.
    states: Vec<Vec<u8>>,
    long: Option<Index>,
}

/// Where the long form's names and times have been seen.
#[derive(Default)]
struct Index {
    sites: HashMap<String, usize>,
    times: HashMap<i64, u32>,
    /// The site and sample of the row before. The next row most often has the same or the next.
    last: (usize, usize),
    rows: usize,
}

impl Samples {
    pub(super) fn new(grid: &Grid, columns: &Columns) -> Result<Self, ReadError> {
        let Form::Wide(sites) = &columns.form else {
            return Ok(Self { long: Some(Index::default()), ..Self::default() });
        };
        let (mut samples, mut seen) = (Self::default(), HashMap::new());
        for &column in sites {
            let name = unguarded(grid.header.cell(column));
            let refuse = |cause: String| {
                let hint =
                    format!("name it, or leave it out with --ignore-column '#{}'", column + 1);
                Err(grid.header.error(column, cause).with_hint(hint))
            };
            if name.is_empty() {
                return refuse("the column has no heading".to_owned());
            } else if let Some(first) = seen.insert(name, column + 1) {
                return refuse(format!("site {} is repeated: column {first} has it", quoted(name)));
            }
            samples.add_site(name).map_err(|error| error.at_line(grid.header.line))?;
        }
        Ok(samples)
    }

    fn add_site(&mut self, name: &str) -> Result<usize, ReadError> {
        self.sites.push(name.to_owned());
        self.states.push(Vec::new());
        self.check_size().map(|()| self.sites.len() - 1)
    }

    fn check_size(&self) -> Result<(), ReadError> {
        let cells = self.sites.len().saturating_mul(self.times.len());
        Error::check_limit("sites", self.sites.len(), MAX_SITES)?;
        Error::check_limit("samples", self.times.len(), MAX_SAMPLES)?;
        Error::check_limit("values in the record", cells, MAX_RECORD_CELLS)?;
        match &self.long {
            Some(index) if cells > SPARSE_FROM && cells / MAX_CELLS_A_ROW > index.rows => {
                Err(ReadError::new(format!(
                    "the sites do not share their times: the limit is {MAX_CELLS_A_ROW} missing \
                     values for each that is given"
                ))
                .with_hint("round the times to a common step"))
            }
            _ => Ok(()),
        }
    }

    /// The sample that a row with this time belongs to.
    pub(super) fn at(&mut self, time: Time, line: usize) -> Result<usize, ReadError> {
        let (Time::Known(key) | Time::MonthFirst(key) | Time::Either { day_first: key, .. }) = time;
        if matches!(time, Time::MonthFirst(_)) && !self.swapped.is_empty() {
            self.times = std::mem::take(&mut self.swapped);
            if let Some(index) = &mut self.long {
                index.times = self.times.iter().copied().zip(0..).collect();
            }
        }
        let next = self.times.len();
        if let Some(index) = &mut self.long {
            let last = index.last.1;
            let near = (last..last + 2).find(|&sample| self.times.get(sample) == Some(&key));
            let sample =
                near.unwrap_or_else(|| *index.times.entry(key).or_insert(next as u32) as _);
            index.last.1 = sample;
            if sample < next {
                return Ok(sample);
            }
        } else if self.times.last() == Some(&key) {
            return Err(repeated(self.lines[next - 1]));
        }
        if let Time::Either { month_first, .. } = time {
            self.swapped.push(month_first);
        }
        self.times.push(key);
        self.lines.push(line);
        self.check_size().map(|()| next)
    }

    #[inline]
    pub(super) fn set(&mut self, site: usize, sample: usize, state: State) {
        let states = &mut self.states[site];
        if states.len() <= sample / 4 {
            states.resize(sample / 4 + 1, 0);
        }
        states[sample / 4] |= (state as u8) << (sample % 4 * 2);
    }

    #[inline]
    pub(super) fn get(&self, site: usize, sample: usize) -> State {
        let byte = self.states[site].get(sample / 4).copied().unwrap_or(0);
        [State::Absent, State::Missing, State::Clear, State::Blocked]
            [usize::from(byte >> (sample % 4 * 2) & 3)]
    }

    /// Stores a row of the long form.
    pub(super) fn report(
        &mut self,
        name: &str,
        sample: usize,
        state: State,
    ) -> Result<(), ReadError> {
        if name.is_empty() {
            return Err(ReadError::new("the site has no name"));
        }
        let index = self.long.get_or_insert_default();
        let (last, count) = (index.last.0, self.sites.len());
        let near = (last..last + 2).find(|&site| self.sites.get(site).is_some_and(|n| n == name));
        let site = near.or_else(|| index.sites.get(name).copied()).unwrap_or(count);
        (index.last.0, index.rows) = (site, index.rows + 1);
        if site == count {
            index.sites.insert(name.to_owned(), site);
            self.add_site(name)?;
        }
        if self.get(site, sample) != State::Absent {
            let (name, first) = (quoted(name), self.lines[sample]);
            let cause =
                format!("the time is repeated for site {name} (it is that of line {first})");
            return Err(ReadError::new(cause).with_hint("keep one value for each site and time"));
        }
        self.set(site, sample, state);
        Ok(())
    }

    /// The samples by rising time.
    pub(super) fn in_order(&self, grid: &Grid, time_column: usize) -> Result<Vec<u32>, ReadError> {
        if self.times.is_empty() {
            return Err(grid.no_rows());
        }
        let mut order: Vec<u32> = (0..self.times.len() as u32).collect();
        order.sort_unstable_by_key(|&sample| (self.times[sample as usize], sample));
        let pairs = order.windows(2).map(|pair| (pair[0] as usize, pair[1] as usize));
        match pairs.filter(|&(a, b)| self.times[a] == self.times[b]).min_by_key(|pair| pair.1) {
            Some((first, second)) => {
                Err(grid.place(repeated(self.lines[first]), self.lines[second], time_column))
            }
            None => Ok(order),
        }
    }

    /// A sample's time, for a message.
    pub(super) fn when(&self, sample: u32) -> String {
        calendar(self.times[sample as usize]).map_or_else(String::new, |time| time.to_string())
    }
}

fn repeated(first_line: usize) -> ReadError {
    ReadError::new(format!("the time is repeated: line {first_line} has it too")).with_hint(
        "keep one of the rows, add zones if the clocks were put back, or give --site-column if \
         each row is for one site",
    )
}
