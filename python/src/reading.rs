//! The readers that the keywords set up.

use pyo3::PyResult;
use serde::{Deserialize, Serialize};
use site_diversity::Decimal;
use site_diversity::io::{
    DateOrder, DecimalMark, Dialect, Note, Period, RecordReader, SiteList, SitesIn, TableReader,
    Values,
};

use crate::error::{input, worded};
use crate::options::Options;

/// What a reader said of an input, for warnings and for the report.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Origin {
    #[serde(with = "stored_source")]
    pub(crate) source: Source,
    pub(crate) remarks: Vec<String>,
    pub(crate) warnings: Vec<String>,
}

/// What the report says of an input.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Source {
    pub(crate) file: Option<String>,
    /// From which value a record's site is blocked, in words.
    pub(crate) threshold: Option<String>,
    pub(crate) cost_unit: Option<String>,
}

/// Release 0.2.0 pickled only the file's name, as an `Option`, which reads as the first two variants.
mod stored_source {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use super::Source;

    #[derive(Serialize, Deserialize)]
    enum Form {
        Unnamed,
        Named(String),
        Whole(Source),
    }

    pub(super) fn serialize<S: Serializer>(source: &Source, to: S) -> Result<S::Ok, S::Error> {
        Form::Whole(source.clone()).serialize(to)
    }

    pub(super) fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Source, D::Error> {
        Ok(match Form::deserialize(from)? {
            Form::Unnamed => Source::default(),
            Form::Named(file) => Source { file: Some(file), ..Source::default() },
            Form::Whole(source) => source,
        })
    }
}

impl Origin {
    pub(crate) fn new(file: Option<String>, notes: &[Note]) -> Self {
        let mut origin = Self::default();
        origin.add(file.as_deref(), notes);
        origin.source.file = file;
        origin
    }

    pub(crate) fn add(&mut self, file: Option<&str>, notes: &[Note]) {
        for note in notes {
            let list = if note.is_warning() { &mut self.warnings } else { &mut self.remarks };
            list.push(worded(file, note));
        }
    }

    pub(crate) fn notes(&self) -> Vec<String> {
        [&self.remarks[..], &self.warnings].concat()
    }
}

fn dialect(options: &mut Options) -> PyResult<Dialect> {
    let marks = [("point", DecimalMark::Point), ("comma", DecimalMark::Comma)];
    let delimiter = options.read("delimiter", |text| match text {
        "tab" => Ok('\t'),
        "space" => Ok(' '),
        _ => text.parse().map_err(|_| "give one character"),
    })?;
    let dialect = delimiter.into_iter().fold(Dialect::new(), Dialect::delimiter);
    let dialect = options.choice("decimal", &marks)?.into_iter().fold(dialect, Dialect::decimal);
    let dialect = options.count("header_line")?.into_iter().fold(dialect, Dialect::header_line);
    let dialect = options.text("encoding")?.into_iter().fold(dialect, Dialect::encoding);
    Ok(options.text("sheet")?.into_iter().fold(dialect, Dialect::sheet))
}

pub(crate) fn table_reader(mut options: Options) -> PyResult<TableReader> {
    type Reader = TableReader;
    let kinds = [("outage", Values::Outage), ("availability", Values::Availability)];
    let ways = [("rows", SitesIn::Rows), ("columns", SitesIn::Columns)];
    let reader = Reader::new()
        .dialect(dialect(&mut options)?)
        .periods(options.all("periods"))
        .percent(options.flag("percent")?.unwrap_or(false));
    let reader = options.choice("values", &kinds)?.into_iter().fold(reader, Reader::values);
    let reader = options.choice("sites_in", &ways)?.into_iter().fold(reader, Reader::sites_in);
    let reader = options.text("site_column")?.into_iter().fold(reader, Reader::site_column);
    let reader = options.text("value_column")?.into_iter().fold(reader, Reader::value_column);
    let reader = options.text("cost_column")?.into_iter().fold(reader, Reader::cost_column);
    let reader = options.all("ignore_column").into_iter().fold(reader, Reader::ignore_column);
    let reader = options.all("group_column").into_iter().fold(reader, Reader::group_column);
    let reader = options.all("number_column").into_iter().fold(reader, Reader::number_column);
    let reader = options.text("round_costs")?.into_iter().fold(reader, Reader::round_costs);
    options.finish().map(|()| reader)
}

/// The reader for whichever keyword gives the threshold.
fn threshold(options: &mut Options, list: Option<&SiteList>) -> PyResult<RecordReader> {
    fn bare(text: &str) -> &str {
        text.strip_suffix('%').unwrap_or(text).trim()
    }
    let number = |text: &str| bare(text).parse::<Decimal>();
    let mut readers = Vec::new();
    readers.extend(options.read("blocked_from", number)?.map(RecordReader::new));
    readers.extend(options.read("clear_from", number)?.map(RecordReader::clear_from));
    if options.has("thresholds") {
        let parts = options.all("thresholds");
        let pairs = parts.as_chunks().0.iter().map(|[site, value]| (site, bare(value)));
        readers.push(RecordReader::per_site(pairs));
    }
    if let Some((heading, list)) = options.text("blocked_from_column")?.zip(list) {
        readers.push(RecordReader::blocked_from_column(list.clone(), &heading));
    }
    match <[_; 1]>::try_from(readers) {
        Ok([reader]) => Ok(list.cloned().into_iter().fold(reader, RecordReader::sites)),
        Err(none) if none.is_empty() => Err(input("blocked_from: give a number")),
        Err(_) => Err(input("give only one of blocked_from, blocked_from_column and clear_from")),
    }
}

pub(crate) fn record_reader(
    mut options: Options,
    list: Option<&SiteList>,
) -> PyResult<RecordReader> {
    type Reader = RecordReader;
    let periods = [
        ("month", Period::Month),
        ("season", Period::Season),
        ("year", Period::Year),
        ("all", Period::All),
        ("each-month", Period::EachMonth),
    ];
    let orders = [
        ("dmy", DateOrder::DayFirst),
        ("mdy", DateOrder::MonthFirst),
        ("ymd", DateOrder::YearFirst),
    ];
    let reader = threshold(&mut options, list)?
        .dialect(dialect(&mut options)?)
        .period(options.choice("period", &periods)?.unwrap_or_default())
        .drop_incomplete(options.flag("drop_incomplete")?.unwrap_or(false));
    let reader =
        options.choice("date_order", &orders)?.into_iter().fold(reader, Reader::date_order);
    let variable = options.all("variable");
    let reader = variable.split_first().into_iter().fold(reader, |reader, (name, parts)| {
        reader.variable(name, parts.as_chunks().0.iter().map(|[key, value]| (key, value)))
    });
    let reader = options.text("min_reporting")?.into_iter().fold(reader, Reader::min_reporting);
    let reader = options.text("time_zone")?.into_iter().fold(reader, Reader::time_zone);
    let reader = options.text("step")?.into_iter().fold(reader, Reader::step);
    let reader = options.text("validate_from")?.into_iter().fold(reader, Reader::validate_from);
    let reader = options.text("time_column")?.into_iter().fold(reader, Reader::time_column);
    let reader = options.text("site_column")?.into_iter().fold(reader, Reader::site_column);
    let reader = options.text("value_column")?.into_iter().fold(reader, Reader::value_column);
    let reader = options.all("ignore_column").into_iter().fold(reader, Reader::ignore_column);
    let reader = options.all("missing").into_iter().fold(reader, Reader::missing);
    let reader = options.all("exclude").into_iter().fold(reader, Reader::exclude);
    options.finish().map(|()| reader)
}
