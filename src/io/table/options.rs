//! What the user says about a table.

use crate::io::Dialect;
use crate::{Decimal, NumberError, ToDecimal};

/// What the cells of a table are.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Values {
    /// The probability that the site is blocked.
    Outage,
    /// The probability that it is clear. One minus the value is taken in decimal.
    Availability,
}

/// Which way a table runs.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SitesIn {
    /// One row a site.
    Rows,
    /// One column a site.
    Columns,
}

/// Reads outage tables from CSV, aligned text or `.xlsx`.
///
/// The first column holds the names. `cost`, `lat` and `lon` are optional, and the other columns
/// are periods, except those that are plainly something else. A [`Note`](crate::io::Note) names each of these.
/// A table may also have one row for each site and period.
///
/// ```
/// use site_diversity::io::{TableReader, Values};
///
/// let text = "Clear sky in 2020\n\
///             Station;Country;Jan;Feb\n\
///             Teide;ES;80,5;90\n\
///             Nemea;GR;45;52\n";
/// let file = TableReader::new().percent(true).values(Values::Availability).read(text.as_bytes())?;
/// assert_eq!(file.table().period_names(), ["Jan", "Feb"]);
/// assert_eq!(file.table().outage(0, 0), Some("0.195".parse()?));
/// assert!(file.notes().iter().any(|note| note.to_string().contains("Country")));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[must_use]
pub struct TableReader {
    pub(super) dialect: Dialect,
    pub(super) periods: Vec<String>,
    pub(super) percent: bool,
    pub(super) values: Option<Values>,
    pub(super) sites_in: Option<SitesIn>,
    pub(super) site_column: Option<String>,
    pub(super) cost_column: Option<String>,
    pub(super) value_column: Option<String>,
    pub(super) ignored: Vec<String>,
    pub(super) groups: Vec<String>,
    pub(super) numbers: Vec<String>,
    pub(super) cost_step: Option<Result<Decimal, NumberError>>,
}

impl TableReader {
    /// A reader that tells what it can from the file.
    pub fn new() -> Self {
        Self::default()
    }

    /// How the file is written.
    pub fn dialect(mut self, dialect: Dialect) -> Self {
        self.dialect = dialect;
        self
    }

    /// The periods, in this order: headings, or ranges of them such as `jan..jun`.
    pub fn periods(mut self, headings: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.periods = headings.into_iter().map(Into::into).collect();
        self
    }

    /// Whether `45` means 45%. A cell written `45%` always does.
    pub fn percent(mut self, percent: bool) -> Self {
        self.percent = percent;
        self
    }

    /// What the cells are; outages by default.
    pub fn values(mut self, values: Values) -> Self {
        self.values = Some(values);
        self
    }

    /// Which way the table runs. With sites in columns, the other options name rows.
    pub fn sites_in(mut self, sites_in: SitesIn) -> Self {
        self.sites_in = Some(sites_in);
        self
    }

    /// The heading of the sites' names. Here and below, `#3` is the third column.
    pub fn site_column(mut self, heading: impl Into<String>) -> Self {
        self.site_column = Some(heading.into());
        self
    }

    /// The heading of the costs, if it is not `cost`.
    pub fn cost_column(mut self, heading: impl Into<String>) -> Self {
        self.cost_column = Some(heading.into());
        self
    }

    /// The heading of the values, where each row is for one site and one period. Otherwise it is
    /// the word that the periods' headings share, as `cloud` in `cloud_jan` beside `rain_jan`.
    pub fn value_column(mut self, heading: impl Into<String>) -> Self {
        self.value_column = Some(heading.into());
        self
    }

    /// Leaves out a column. Each call adds one.
    pub fn ignore_column(mut self, heading: impl Into<String>) -> Self {
        self.ignored.push(heading.into());
        self
    }

    /// A column by which sites are grouped, so that it is no period even if it holds numbers. Each
    /// call adds one. [`TableFile::column`](super::TableFile::column) gives its values.
    pub fn group_column(mut self, heading: impl Into<String>) -> Self {
        self.groups.push(heading.into());
        self
    }

    /// A column with a number for each site, such as its capacity, so that it is no period. Each
    /// call adds one. [`TableFile::numbers`](super::TableFile::numbers) gives its values.
    pub fn number_column(mut self, heading: impl Into<String>) -> Self {
        self.numbers.push(heading.into());
        self
    }

    /// Rounds each cost to the nearest multiple of `step`, and from halfway upwards. Otherwise
    /// every digit counts, even the last of 0.30000000000000004.
    pub fn round_costs(mut self, step: impl ToDecimal) -> Self {
        self.cost_step = Some(step.to_decimal());
        self
    }
}
