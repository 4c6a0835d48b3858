//! What the user says about a record.

use std::collections::BTreeSet;

use super::cf::Attributes;
use super::level::Levels;
use super::metadata::unknown_zone;
use crate::io::cell::zone::Zone;
use crate::io::{DateOrder, Dialect, ReadError, SiteList};
use crate::model::composed;
use crate::{Decimal, NumberError, Period, ToDecimal};

/// Reads weather records from CSV, aligned text, `.xlsx`, JSON or NetCDF, as providers deliver them.
///
/// The wide form has a time column and one column a site. The long form has a time, a site and a
/// value in each row. A file of one site has a time and one or more variables. Rows may come in
/// any order, and files [join](Self::read_files) by site and time. Times are taken to UTC.
///
/// ```
/// use site_diversity::io::{Period, RecordReader};
///
/// let text = "time,station,oktas\n\
///             31.12.2019 18:00,Teide,2\n\
///             31.12.2019 18:00,Nemea,-999\n\
///             01.01.2020 00:00,Nemea,7\n";
/// let reader = RecordReader::new(6).period(Period::All).validate_from("2020-01-01");
/// let file = reader.read(text.as_bytes())?;
/// assert_eq!(file.record().site_names(), ["Teide", "Nemea"]);
/// assert_eq!(file.record().missing_values(), 1);
/// assert_eq!(file.validation().map(|rest| rest.sample_counts()), Some(&[1][..]));
/// # Ok::<(), site_diversity::io::ReadError>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
#[must_use]
pub struct RecordReader {
    pub(super) levels: Levels,
    pub(super) high_is_clear: bool,
    pub(super) attributes: Attributes,
    time_zone: Option<String>,
    pub(super) dialect: Dialect,
    pub(super) period: Period,
    pub(super) drop_incomplete: bool,
    pub(super) min_reporting: Option<Result<Decimal, NumberError>>,
    pub(super) validate_from: Option<String>,
    pub(super) date_order: Option<DateOrder>,
    pub(super) time_column: Option<String>,
    pub(super) site_column: Option<String>,
    pub(super) value_column: Option<String>,
    pub(super) ignored: Vec<String>,
    pub(super) missing: Vec<String>,
    pub(super) step: Option<String>,
    pub(super) excluded: BTreeSet<String>,
    pub(super) sites: Option<SiteList>,
}

impl RecordReader {
    /// A reader for which a site is blocked when its value is `blocked_from` or more, compared in
    /// decimal. A cell written `45%` is 45, and `true` is 1.
    pub fn new(blocked_from: impl ToDecimal) -> Self {
        Self::with_levels(Levels::common("blocked_from", blocked_from))
    }

    /// A reader for values that are high under a clear sky, such as sunshine or MODIS's cloud mask:
    /// a site is clear when its value is `clear_from` or more.
    pub fn clear_from(clear_from: impl ToDecimal) -> Self {
        Self { high_is_clear: true, ..Self::with_levels(Levels::common("clear_from", clear_from)) }
    }

    /// A reader for which each named site is blocked from a value of its own.
    ///
    /// ```
    /// let reader = site_diversity::io::RecordReader::per_site([("Teide", 8), ("Nemea", 4)]);
    /// let file = reader.read("date,Teide,Nemea\n2020-01-01,6,6\n".as_bytes())?;
    /// let problem = file.record().problem(1)?;
    /// assert!(problem.is_feasible(&[0])? && !problem.is_feasible(&[1])?);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn per_site(
        blocked_from: impl IntoIterator<Item = (impl Into<String>, impl ToDecimal)>,
    ) -> Self {
        let pairs = blocked_from.into_iter().map(|(site, value)| (site.into(), value));
        Self::with_levels(Levels::named(pairs))
    }

    /// A reader with these [`sites`](Self::sites), each of which is blocked from its own value
    /// under a heading of the list.
    pub fn blocked_from_column(list: SiteList, heading: &str) -> Self {
        Self::with_levels(Levels::listed(&list, heading)).sites(list)
    }

    fn with_levels(levels: Levels) -> Self {
        Self {
            levels,
            high_is_clear: false,
            attributes: Attributes::default(),
            time_zone: None,
            dialect: Dialect::new(),
            period: Period::default(),
            drop_incomplete: false,
            min_reporting: None,
            validate_from: None,
            date_order: None,
            time_column: None,
            site_column: None,
            value_column: None,
            ignored: Vec::new(),
            missing: Vec::new(),
            step: None,
            excluded: BTreeSet::new(),
            sites: None,
        }
    }

    /// How the file is written.
    pub fn dialect(mut self, dialect: Dialect) -> Self {
        self.dialect = dialect;
        self
    }

    /// How the samples are grouped. Periods without samples are left out.
    pub fn period(mut self, period: Period) -> Self {
        self.period = period;
        self
    }

    /// Whether to drop each sample that lacks any site's value, instead of counting it blocked.
    /// That drops real outages too, and so flatters; see [`min_reporting`](Self::min_reporting).
    pub fn drop_incomplete(mut self, drop: bool) -> Self {
        self.drop_incomplete = drop;
        self
    }

    /// Drops each sample in which a smaller share of the sites has a value, such as 0.5 or `"50%"`.
    /// Excluded sites do not count.
    pub fn min_reporting(mut self, share: impl ToDecimal) -> Self {
        self.min_reporting = Some(share.to_probability());
        self
    }

    /// Sets the samples from this date on apart, as [`validation`](super::RecordFile::validation). A
    /// year or a month such as `2019-07` means its first day.
    pub fn validate_from(mut self, date: impl Into<String>) -> Self {
        self.validate_from = Some(date.into());
        self
    }

    /// Settles dates such as `01/02/2009`, when no other date in the file does.
    pub fn date_order(mut self, order: DateOrder) -> Self {
        self.date_order = Some(order);
        self
    }

    /// The zone of times that state none, such as `UTC`, `+01:00` or `Europe/Berlin`.
    pub fn time_zone(mut self, zone: impl Into<String>) -> Self {
        self.time_zone = Some(zone.into());
        self
    }

    /// The method that gave the threshold, for a message.
    pub(super) fn threshold_name(&self) -> &'static str {
        if self.high_is_clear { "clear_from" } else { "blocked_from" }
    }

    pub(super) fn zone(&self) -> Result<Option<Zone>, ReadError> {
        let parse = |text: &str| Zone::parse(text.trim()).ok_or_else(|| unknown_zone(text));
        self.time_zone.as_deref().map(parse).transpose()
    }

    /// The name and the CF attributes of the variable whose values [`judge`](Self::judge) is given,
    /// which then mean what they do in a NetCDF file. Numbers in a list have spaces between them.
    ///
    /// ```
    /// use site_diversity::io::RecordReader;
    ///
    /// let mask = [("flag_values", "0 1"), ("flag_meanings", "cloudy clear")];
    /// let judge = |reader: RecordReader| reader.variable("mask", mask).judge(&["A"], [(0, [1.0])]);
    /// assert!(judge(RecordReader::new(1)).is_err() && judge(RecordReader::clear_from(1)).is_ok());
    /// ```
    pub fn variable(
        mut self,
        name: impl Into<String>,
        attributes: impl IntoIterator<Item = (impl Into<String>, impl Into<String>)>,
    ) -> Self {
        let pairs = attributes.into_iter().map(|(name, value)| (name.into(), value.into()));
        self.attributes = Attributes { name: name.into(), pairs: pairs.collect() };
        self
    }

    /// The heading of the times. Here and below, `#3` is the third column.
    pub fn time_column(mut self, heading: impl Into<String>) -> Self {
        self.time_column = Some(heading.into());
        self
    }

    /// The heading of the sites' names in the long form.
    pub fn site_column(mut self, heading: impl Into<String>) -> Self {
        self.site_column = Some(heading.into());
        self
    }

    /// The variable to read: a heading, the `cloud` of `Teide_cloud`, or a variable in JSON or
    /// NetCDF. By default it is the one that is plainly total cloud cover.
    pub fn value_column(mut self, heading: impl Into<String>) -> Self {
        self.value_column = Some(heading.into());
        self
    }

    /// Leaves out a column. Each call adds one.
    pub fn ignore_column(mut self, heading: impl Into<String>) -> Self {
        self.ignored.push(heading.into());
        self
    }

    /// Adds a word or number that marks a missing value, as an empty cell, `NA`, `NaN`, `-999`
    /// and `-9999` always do.
    pub fn missing(mut self, marker: impl Into<String>) -> Self {
        self.missing.push(marker.into());
        self
    }

    /// Moves each report to the nearest multiple of a step in UTC, such as `30min`, `1h`, `6h` or
    /// `1d`. Of a site's several reports there, the nearest counts, and of equally near ones the
    /// cloudiest. Without a step, sites whose times do not line up are refused.
    pub fn step(mut self, step: impl Into<String>) -> Self {
        self.step = Some(step.into());
        self
    }

    /// Names a site that the problem will exclude. It stays in the record, but adds no samples and
    /// causes none to be dropped. Each call adds one.
    pub fn exclude(mut self, site: impl Into<String>) -> Self {
        self.excluded.insert(composed(&site.into()).into_owned());
        self
    }

    pub(super) fn excludes(&self, site: &str) -> bool {
        self.excluded.contains(&*composed(site))
    }

    /// The sites' costs and positions. Of a grid, each listed site takes its nearest cell, and the
    /// other cells are left out.
    pub fn sites(mut self, list: SiteList) -> Self {
        self.sites = Some(list);
        self
    }
}
