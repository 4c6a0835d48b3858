//! The options that say how to read a file, and the readers that they set up.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use site_diversity::Decimal;
use site_diversity::io::{
    DateOrder, DecimalMark, Dialect, Period, RecordReader, SiteList, SitesIn, TableReader, Values,
};

pub(super) const RECORDS: &str = "Reading a weather record";
pub(crate) const TABLES: &str = "Reading a table";
const FILES: &str = "Reading either";

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Format {
    Table,
    Mps,
}

#[derive(Debug, clap::Args)]
pub(super) struct RecordOptions {
    /// A site is blocked when its value is VALUE or more
    #[arg(long, value_name = "VALUE", value_parser = threshold, allow_negative_numbers = true)]
    #[arg(help_heading = RECORDS)]
    blocked_from: Option<Decimal>,

    /// For sunshine, or a mask in which high is clear: a site is clear when its value is VALUE or
    /// more
    #[arg(long, value_name = "VALUE", value_parser = threshold, allow_negative_numbers = true)]
    #[arg(conflicts_with_all = ["blocked_from", "blocked_from_column"], help_heading = RECORDS)]
    clear_from: Option<Decimal>,

    /// Each site is blocked from its own value, in this column of --sites
    #[arg(long, value_name = "NAME", conflicts_with = "blocked_from", help_heading = RECORDS)]
    pub(super) blocked_from_column: Option<String>,

    /// What has to meet the target; months and seasons are pooled over the years [default: month]
    #[arg(long, ignore_case = true, help_heading = RECORDS, value_parser = one_of(&[
        ("month", Period::Month),
        ("season", Period::Season),
        ("year", Period::Year),
        ("each-month", Period::EachMonth),
        ("all", Period::All),
    ]))]
    pub(super) period: Option<Period>,

    /// A list of the sites of a record or an MPS model, with the columns cost, or lat and lon, or all three, or
    /// GeoJSON points; of a grid, each takes its nearest cell
    #[arg(long, value_name = "FILE", help_heading = RECORDS)]
    pub(super) sites: Option<PathBuf>,

    /// Leave out each sample in which a smaller share of the sites has a value: 50% or 0.5
    #[arg(long, value_name = "SHARE", allow_negative_numbers = true, help_heading = RECORDS)]
    min_reporting: Option<String>,

    /// Leave out each sample that lacks any site's value; this drops real outages too, so prefer
    /// --min-reporting
    #[arg(long, help_heading = RECORDS)]
    drop_incomplete: bool,

    /// Another word or number that marks a missing value; may be repeated
    #[arg(long, value_name = "TEXT", allow_negative_numbers = true, help_heading = RECORDS)]
    missing: Vec<String>,

    /// The order of day, month and year in dates such as 01/02/2009
    #[arg(long, value_name = "ORDER", ignore_case = true, help_heading = RECORDS)]
    #[arg(value_parser = one_of(&[
        ("dmy", DateOrder::DayFirst),
        ("mdy", DateOrder::MonthFirst),
        ("ymd", DateOrder::YearFirst),
    ]))]
    pub(super) date_order: Option<DateOrder>,

    /// The column of the times
    #[arg(long, value_name = "HEADING", help_heading = RECORDS)]
    time_column: Option<String>,

    /// The zone of times that state none, such as +01:00 or Europe/Berlin [default: UTC]
    #[arg(long, value_name = "ZONE", allow_hyphen_values = true, help_heading = RECORDS)]
    time_zone: Option<String>,

    /// Move each report to the nearest multiple of this in UTC: 30min, 1h, 6h, 1d
    #[arg(long, value_name = "LENGTH", help_heading = RECORDS)]
    step: Option<String>,
}

#[derive(Debug, clap::Args)]
pub(super) struct TableOptions {
    /// The columns that are periods, as jan,feb,mar or jan..mar
    #[arg(long, value_name = "HEADINGS", value_delimiter = ',', help_heading = TABLES)]
    periods: Vec<String>,

    /// The values are percentages: 45 means 45%
    #[arg(long, help_heading = TABLES)]
    percent: bool,

    /// What the values are the probability of [default: outage]
    #[arg(long, value_name = "KIND", ignore_case = true, help_heading = TABLES)]
    #[arg(value_parser = one_of(&[
        ("outage", Values::Outage),
        ("availability", Values::Availability),
    ]))]
    values: Option<Values>,

    /// Which way the table runs, when its headings do not tell
    #[arg(long, value_name = "WAY", ignore_case = true, help_heading = TABLES)]
    #[arg(value_parser = one_of(&[("rows", SitesIn::Rows), ("columns", SitesIn::Columns)]))]
    sites_in: Option<SitesIn>,

    /// What INPUT is, when neither its name nor its first lines tell
    #[arg(long, value_name = "KIND", ignore_case = true, help_heading = TABLES)]
    pub(super) input_format: Option<Format>,
}

#[derive(Debug, clap::Args)]
pub(super) struct FileOptions {
    /// The column of the sites' names; here and elsewhere, '#3' is the third column
    #[arg(long, value_name = "HEADING", help_heading = FILES)]
    site_column: Option<String>,

    /// The variable to read, such as cloud_cover or tcc [default: the one that is plainly total
    /// cloud cover]
    #[arg(long, value_name = "HEADING", help_heading = FILES)]
    value_column: Option<String>,

    /// The column of the costs, in a table or in the list of sites
    #[arg(long, value_name = "HEADING", help_heading = FILES)]
    cost_column: Option<String>,

    /// Round each cost to the nearest multiple of STEP, such as 0.01
    #[arg(long, value_name = "STEP", allow_negative_numbers = true, help_heading = FILES)]
    round_costs: Option<Decimal>,

    /// Leave out a column; may be repeated
    #[arg(long, value_name = "HEADING", help_heading = FILES)]
    ignore_column: Vec<String>,

    /// The line that holds the headings
    #[arg(long, value_name = "N", help_heading = FILES)]
    header_line: Option<usize>,

    /// What separates the cells: a character, tab or space
    #[arg(long, value_name = "CHAR", value_parser = delimiter, help_heading = FILES)]
    delimiter: Option<char>,

    /// The decimal mark, for numbers such as 1,200
    #[arg(long, value_name = "MARK", ignore_case = true, help_heading = FILES)]
    #[arg(value_parser = one_of(&[("point", DecimalMark::Point), ("comma", DecimalMark::Comma)]))]
    decimal: Option<DecimalMark>,

    /// The text's encoding, if it is not UTF-8, UTF-16 or Windows-1252
    #[arg(long, value_name = "NAME", help_heading = FILES)]
    encoding: Option<String>,

    /// The worksheet of an .xlsx workbook
    #[arg(long, value_name = "NAME", help_heading = FILES)]
    sheet: Option<String>,
}

impl RecordOptions {
    pub(super) fn threshold(&self) -> Option<String> {
        let own = |column| format!("its own threshold in the column “{column}”");
        (self.blocked_from.as_ref().map(Decimal::to_string))
            .or(self.blocked_from_column.as_ref().map(own))
    }

    pub(super) fn first_given(&self) -> Option<&'static str> {
        let others =
            [(self.period.is_some(), "--period"), (self.date_order.is_some(), "--date-order")];
        self.of_weather().or(first_given(others))
    }

    /// The first option that clear skies have no use for.
    pub(super) fn of_weather(&self) -> Option<&'static str> {
        first_given([
            (self.blocked_from.is_some(), "--blocked-from"),
            (self.blocked_from_column.is_some(), "--blocked-from-column"),
            (self.min_reporting.is_some(), "--min-reporting"),
            (self.clear_from.is_some(), "--clear-from"),
            (self.time_zone.is_some(), "--time-zone"),
            (self.drop_incomplete, "--drop-incomplete"),
            (!self.missing.is_empty(), "--missing"),
            (self.time_column.is_some(), "--time-column"),
            (self.step.is_some(), "--step"),
        ])
    }

    pub(super) fn reader(
        &self,
        file: &FileOptions,
        list: Option<SiteList>,
    ) -> Result<RecordReader, &'static str> {
        let common = self.blocked_from.as_ref().map(RecordReader::new);
        let common = common.or(self.clear_from.as_ref().map(RecordReader::clear_from));
        let reader = match (common, &self.blocked_from_column, list) {
            (Some(reader), _, list) => list.into_iter().fold(reader, RecordReader::sites),
            (None, Some(heading), Some(list)) => RecordReader::blocked_from_column(list, heading),
            (None, Some(_), None) => return Err("--blocked-from-column needs --sites FILE"),
            (None, None, _) => {
                return Err("--record needs --blocked-from VALUE, the value from which a site is \
                            blocked: 6 for six oktas, say, or 1 for a mask of 0 and 1");
            }
        };
        let reader = reader
            .dialect(file.dialect())
            .period(self.period.unwrap_or_default())
            .drop_incomplete(self.drop_incomplete);
        let reader = self.min_reporting.iter().fold(reader, RecordReader::min_reporting);
        let reader = self.missing.iter().fold(reader, RecordReader::missing);
        let reader = self.date_order.into_iter().fold(reader, RecordReader::date_order);
        let reader = self.time_column.iter().fold(reader, RecordReader::time_column);
        let reader = self.time_zone.iter().fold(reader, RecordReader::time_zone);
        let reader = self.step.iter().fold(reader, RecordReader::step);
        let reader = file.value_column.iter().fold(reader, RecordReader::value_column);
        let reader = file.site_column.iter().fold(reader, RecordReader::site_column);
        Ok(file.ignore_column.iter().fold(reader, RecordReader::ignore_column))
    }
}

impl TableOptions {
    pub(super) fn first_given(&self) -> Option<&'static str> {
        first_given([
            (!self.periods.is_empty(), "--periods"),
            (self.percent, "--percent"),
            (self.values.is_some(), "--values"),
            (self.sites_in.is_some(), "--sites-in"),
        ])
    }

    pub(super) fn reader(&self, file: &FileOptions) -> TableReader {
        let reader =
            TableReader::new().dialect(file.dialect()).periods(&self.periods).percent(self.percent);
        let reader = self.values.into_iter().fold(reader, TableReader::values);
        let reader = self.sites_in.into_iter().fold(reader, TableReader::sites_in);
        let reader = file.site_column.iter().fold(reader, TableReader::site_column);
        let reader = file.value_column.iter().fold(reader, TableReader::value_column);
        let reader = file.with_costs(reader);
        file.ignore_column.iter().fold(reader, TableReader::ignore_column)
    }
}

impl FileOptions {
    pub(super) fn first_given(&self) -> Option<&'static str> {
        self.cost_option().or(first_given([
            (self.site_column.is_some(), "--site-column"),
            (self.value_column.is_some(), "--value-column"),
            (!self.ignore_column.is_empty(), "--ignore-column"),
            (self.header_line.is_some(), "--header-line"),
            (self.delimiter.is_some(), "--delimiter"),
            (self.decimal.is_some(), "--decimal"),
            (self.encoding.is_some(), "--encoding"),
            (self.sheet.is_some(), "--sheet"),
        ]))
    }

    pub(super) fn cost_option(&self) -> Option<&'static str> {
        first_given([
            (self.cost_column.is_some(), "--cost-column"),
            (self.round_costs.is_some(), "--round-costs"),
        ])
    }

    /// A list of sites shares the record's encoding and decimal mark, but not its layout.
    pub(super) fn sites_reader(&self) -> TableReader {
        self.with_costs(TableReader::new().dialect(self.locale()))
    }

    fn with_costs(&self, reader: TableReader) -> TableReader {
        let reader = self.cost_column.iter().fold(reader, TableReader::cost_column);
        self.round_costs.iter().fold(reader, TableReader::round_costs)
    }

    pub(super) fn locale(&self) -> Dialect {
        let dialect = self.encoding.iter().fold(Dialect::new(), Dialect::encoding);
        self.decimal.into_iter().fold(dialect, Dialect::decimal)
    }

    fn dialect(&self) -> Dialect {
        let dialect = self.delimiter.into_iter().fold(self.locale(), Dialect::delimiter);
        let dialect = self.header_line.into_iter().fold(dialect, Dialect::header_line);
        self.sheet.iter().fold(dialect, Dialect::sheet)
    }
}

fn first_given<const N: usize>(options: [(bool, &'static str); N]) -> Option<&'static str> {
    options.into_iter().find_map(|(given, name)| given.then_some(name))
}

/// A choice among the values of one of the library's enums.
fn one_of<T: Copy + Send + Sync>(
    choices: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|choice| choice.0)).try_map(|name| {
        let found = choices.iter().find(|choice| choice.0.eq_ignore_ascii_case(&name));
        found.map(|choice| choice.1).ok_or("not one of the choices")
    })
}

/// `50%` is 50, as it is in a record's cells.
fn threshold(text: &str) -> Result<Decimal, site_diversity::NumberError> {
    text.strip_suffix('%').unwrap_or(text).trim().parse()
}

fn delimiter(text: &str) -> Result<char, &'static str> {
    match text {
        "tab" | "\\t" => Ok('\t'),
        "space" => Ok(' '),
        "comma" => Ok(','),
        "semicolon" => Ok(';'),
        _ => text.parse().map_err(|_| "give one character, tab or space"),
    }
}
