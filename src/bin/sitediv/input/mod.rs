//! Opens the input that the arguments name: a table, a weather record or an MPS model.

mod flags;
mod options;
mod program;

use std::collections::HashMap;
use std::error::Error;
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::ops::Range;
use std::panic::{self, AssertUnwindSafe};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use flags::with_flags;
pub(crate) use options::TABLES;
use options::{FileOptions, Format, RecordOptions, TableOptions};
use site_diversity::io::{
    Note, PassReader, Position, ReadError, RecordReader, SiteList, TableFile, TableReader,
    read_mps, unpack,
};
use site_diversity::{OutageTable, Problem, Record, Signed};

use crate::mission::MissionArgs;

const NEEDS_RECORD: &str = "needs a weather record, given as --record FILE";

/// Bytes in which an MPS model without its extension has to show a `ROWS` section.
const MPS_PROBE: u64 = 1 << 14;

#[derive(Debug, clap::Args)]
pub(crate) struct InputArgs {
    /// An outage table (CSV or .xlsx) or an MPS model; - reads standard input
    #[arg(value_name = "INPUT")]
    input: Option<PathBuf>,

    /// Read a weather record instead of a table: a file (CSV, .xlsx, JSON or NetCDF, also in gzip
    /// or ZIP) or a folder; may be repeated; - reads standard input
    #[arg(long, value_name = "FILE", help_heading = options::RECORDS)]
    record: Vec<PathBuf>,

    #[command(flatten)]
    of_record: RecordOptions,

    #[command(flatten)]
    of_table: TableOptions,

    #[command(flatten)]
    of_file: FileOptions,

    #[command(flatten)]
    pub(crate) mission: MissionArgs,
}

#[derive(Debug)]
pub(crate) enum Data {
    Table(OutageTable),
    Record(Record),
    Program(Problem),
}

#[derive(Debug)]
pub(crate) struct Input {
    pub(crate) name: String,
    pub(crate) model: Data,
    /// One for each site, or none at all.
    pub(crate) positions: Vec<Option<Position>>,
    /// Each site's value in the columns that were asked for, by the heading as it was given.
    pub(crate) columns: HashMap<String, Vec<String>>,
    /// The name and content of the file that has those columns, and the columns of numbers.
    sheet: Option<(PathBuf, Sheet)>,
    pub(crate) notes: Vec<String>,
    pub(crate) warnings: Vec<String>,
    /// From which value a record's site is blocked, in words.
    pub(crate) threshold: Option<String>,
    /// The samples from the date of a split on.
    pub(crate) validation: Option<Record>,
}

#[derive(Debug)]
enum Sheet {
    Table(TableFile),
    /// With the sites of the record or the model.
    List(SiteList, Vec<String>),
}

/// The headings of the columns that options name.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Columns<'a> {
    /// Those by which sites are grouped, for [`Input::columns`].
    pub(crate) groups: &'a [&'a str],
    /// Those of numbers, for [`Input::numbers`].
    pub(crate) numbers: &'a [&'a str],
}

impl Columns<'_> {
    fn first(&self) -> Option<&str> {
        self.groups.iter().chain(self.numbers).next().copied()
    }

    fn name_to(self, reader: TableReader) -> TableReader {
        let reader = self.groups.iter().copied().fold(reader, TableReader::group_column);
        self.numbers.iter().copied().fold(reader, TableReader::number_column)
    }
}

impl InputArgs {
    /// Every file that is read.
    pub(crate) fn paths(&self) -> Vec<&Path> {
        let paths = self.input.iter().chain(&self.record).chain(&self.of_record.sites);
        paths.map(PathBuf::as_path).chain(self.mission.paths()).collect()
    }

    pub(crate) fn is_record(&self) -> bool {
        !self.record.is_empty() || self.mission.span.is_some()
    }

    /// Passes share the record's encoding and order of dates.
    pub(crate) fn pass_reader(&self, sites: &[String]) -> PassReader {
        let reader = PassReader::new(sites).dialect(self.of_file.locale());
        self.of_record.date_order.into_iter().fold(reader, PassReader::date_order)
    }

    /// Takes the positional argument, which beside `--record` names some other file.
    pub(crate) fn take_input(&mut self) -> Option<PathBuf> {
        self.input.take()
    }

    /// Loads the input with the `columns` that options name. With a `split`, a record's
    /// samples from that date on are kept for validation. The `excluded` sites add no samples.
    pub(crate) fn read(
        &self,
        split: Option<&str>,
        columns: Columns<'_>,
        excluded: &[String],
    ) -> Result<Input, Box<dyn Error>> {
        if self.paths().into_iter().filter(|path| is_stdin(path)).count() > 1 {
            return Err("only one file can come from standard input".into());
        }
        if let Some(span) = self.mission.span.clone() {
            refuse(self.of_record.of_weather().or(split.map(|_| "--validate-from")), NEEDS_RECORD)?;
            return quietly(|| self.clear_skies(span, columns));
        }
        quietly(|| match (&self.input, self.record.first()) {
            (Some(path), None) => {
                let stray = self.of_record.first_given().or(split.map(|_| "--validate-from"));
                refuse(stray, NEEDS_RECORD)?;
                self.read_table_or_program(path, columns)
            }
            (None, Some(_)) => self.read_record(split, columns, excluded),
            (Some(_), Some(_)) => Err("give either INPUT or --record FILE, not both".into()),
            (None, None) if self.mission.option().is_some() => {
                Err("passes need --record FILE, or for clear skies --sites FILE --span FROM..TO"
                    .into())
            }
            (None, None) => Err("no input: name a table, or a record with --record FILE".into()),
        })
    }

    fn read_table_or_program(
        &self,
        path: &Path,
        columns: Columns<'_>,
    ) -> Result<Input, Box<dyn Error>> {
        let (mut source, mut start) = (unpack(open(path)?).map_err(in_file(path))?, Vec::new());
        let probe = source.by_ref().take(MPS_PROBE).read_to_end(&mut start);
        probe.map_err(|error| in_file(path)(error.into()))?;
        let format = self.of_table.input_format.unwrap_or_else(|| detect(path, &start));
        let source = Cursor::new(start).chain(source);
        if format == Format::Mps {
            let stray = self.of_table.first_given().or(self.of_file.first_given());
            refuse(stray, "does not apply to an MPS model")?;
            return self.with_program(path, read_mps(source).map_err(in_file(path))?, columns);
        }
        let list = self.of_record.sites.as_ref().map(|_| "--sites");
        refuse(list, "is for a weather record or an MPS model; a table has its own columns")?;
        let reader = columns.name_to(self.of_table.reader(&self.of_file));
        let file = reader.read(source).map_err(in_file(path))?;
        let mut input = Input::new(name(path), Data::Table(file.table().clone()));
        input.positions = file.positions().to_vec();
        for heading in columns.groups {
            input.add_column(heading, file.column(heading).map_err(in_file(path))?);
        }
        input.add(Some(&name(path)), file.notes());
        input.sheet = Some((path.to_owned(), Sheet::Table(file)));
        Ok(input)
    }

    fn read_record(
        &self,
        split: Option<&str>,
        columns: Columns<'_>,
        excluded: &[String],
    ) -> Result<Input, Box<dyn Error>> {
        let format = self.of_table.input_format.map(|_| "--input-format");
        refuse(self.of_table.first_given().or(format), "is for tables, not for records")?;
        let list = match &self.of_record.sites {
            Some(path) => {
                let reader = columns.name_to(self.of_file.sites_reader());
                let thresholds = self.of_record.blocked_from_column.iter();
                let list =
                    thresholds.fold(reader, TableReader::number_column).read_sites(open(path)?);
                Some((path, list.map_err(in_file(path))?))
            }
            None => {
                refuse(self.of_file.cost_option(), "needs --sites FILE")?;
                refuse(columns.first(), "has to be a column of --sites FILE")?;
                None
            }
        };
        let reader =
            self.of_record.reader(&self.of_file, list.as_ref().map(|(_, list)| list.clone()))?;
        let reader = split.into_iter().fold(reader, RecordReader::validate_from);
        let reader = excluded.iter().fold(reader, RecordReader::exclude);
        // Of several files, the library's messages name the one that they are about.
        let (title, only) = match &self.record[..] {
            [path] => (name(path), Some(name(path))),
            paths if paths.iter().any(|path| is_stdin(path)) => {
                return Err("standard input cannot be one of several --record".into());
            }
            paths => (format!("{} and {} more", name(&paths[0]), paths.len() - 1), None),
        };
        let file = if is_stdin(&self.record[0]) {
            reader.read(io::stdin())
        } else {
            reader.read_files(&self.record)
        };
        let file = file.map_err(|error| explain(only.as_deref(), &error))?;
        let mut input = Input::new(title, Data::Record(file.record().clone()));
        input.threshold = self.of_record.threshold();
        input.validation = file.validation().cloned();
        input.positions = file.positions().to_vec();
        input.notes.push(file.summary().to_owned());
        input.add(only.as_deref(), file.notes());
        if let Some((path, list)) = list {
            input.add_list(path, list, file.record(), columns)?;
        }
        Ok(input)
    }

    fn clear_skies(&self, span: Range<i64>, columns: Columns<'_>) -> Result<Input, Box<dyn Error>> {
        if self.input.is_some() || !self.record.is_empty() {
            return Err("--span stands for clear skies, in the place of a record or a table".into());
        }
        refuse(self.of_table.first_given(), "is for tables, not for --span")?;
        let path = self.of_record.sites.as_ref().ok_or("--span needs --sites FILE")?;
        let list = columns.name_to(self.of_file.sites_reader()).read_sites(open(path)?);
        let list = list.map_err(in_file(path))?;
        let record =
            Record::clear(list.site_names(), span, self.of_record.period.unwrap_or_default())?;
        let record = list.price(record).map_err(in_file(path))?;
        let mut input =
            Input::new(format!("clear skies at {}", name(path)), Data::Record(record.clone()));
        input.positions = list.positions(record.site_names()).map_err(in_file(path))?;
        input.add_list(path, list, &record, columns)?;
        Ok(input)
    }
}

impl Input {
    fn new(name: String, model: Data) -> Self {
        let (positions, notes, warnings) = (Vec::new(), Vec::new(), Vec::new());
        let columns = HashMap::new();
        Self {
            name,
            model,
            positions,
            columns,
            sheet: None,
            notes,
            warnings,
            threshold: None,
            validation: None,
        }
    }

    pub(crate) fn cost_unit(&self) -> Option<&str> {
        match &self.sheet.as_ref()?.1 {
            Sheet::Table(file) => file.cost_unit(),
            Sheet::List(list, _) => list.cost_unit(),
        }
    }

    /// The exact number of each of `sites` in one of the [`Columns::numbers`].
    pub(crate) fn numbers(&self, heading: &str, sites: &[usize]) -> Result<Vec<Signed>, String> {
        if let Some(costs) = self.objective(heading, sites) {
            return Ok(costs);
        }
        let (path, sheet) = self.sheet.as_ref().ok_or(format!("there is no column {heading:?}"))?;
        let numbers = match sheet {
            Sheet::Table(file) => file.numbers(heading, sites),
            Sheet::List(list, names) => list
                .numbers(heading, &Vec::from_iter(sites.iter().map(|&site| names[site].clone()))),
        };
        numbers.map_err(in_file(path))
    }

    /// Takes the columns and the notes of the list of a record's sites.
    fn add_list(
        &mut self,
        path: &Path,
        list: SiteList,
        record: &Record,
        columns: Columns<'_>,
    ) -> Result<(), String> {
        for heading in columns.groups {
            let values = list.column(heading, record.site_names());
            self.add_column(heading, values.map_err(in_file(path))?);
        }
        self.add(Some(&name(path)), list.notes());
        self.sheet = Some((path.to_owned(), Sheet::List(list, record.site_names().to_vec())));
        Ok(())
    }

    fn add_column(&mut self, heading: &str, values: Vec<&str>) {
        self.columns.insert(heading.to_owned(), values.into_iter().map(str::to_owned).collect());
    }

    pub(crate) fn add(&mut self, file: Option<&str>, notes: &[Note]) {
        for note in notes {
            let list = if note.is_warning() { &mut self.warnings } else { &mut self.notes };
            list.push(about(file, note));
        }
    }
}

/// The readers make an error of a dependency's panic, whose own message would only be noise.
fn quietly(read: impl FnOnce() -> Result<Input, Box<dyn Error>>) -> Result<Input, Box<dyn Error>> {
    static LAST: Mutex<String> = Mutex::new(String::new());
    let last = || LAST.lock().unwrap_or_else(PoisonError::into_inner);
    let usual = panic::take_hook();
    panic::set_hook(Box::new(move |panic| *last() = panic.to_string()));
    let result = panic::catch_unwind(AssertUnwindSafe(read));
    panic::set_hook(usual);
    result.unwrap_or_else(|_| Err(format!("a fault in sitediv itself: {}", last()).into()))
}

/// An option that would be passed over in silence is an error.
fn refuse(option: Option<&str>, why: &str) -> Result<(), String> {
    option.map_or(Ok(()), |option| Err(format!("{option} {why}")))
}

pub(crate) fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

pub(crate) fn name(path: &Path) -> String {
    if is_stdin(path) { "standard input".to_owned() } else { path.display().to_string() }
}

/// A message of the library as the command words it, after the name of its file.
pub(crate) fn about(file: Option<&str>, message: impl ToString) -> String {
    let message = with_flags(message);
    match file.filter(|&file| !message.starts_with(&format!("{}/", file.trim_end_matches('/')))) {
        Some(file) => format!("{file}: {message}"),
        None => message,
    }
}

pub(crate) fn explain(file: Option<&str>, error: &ReadError) -> String {
    match (error.io_error(), error.file().or(file)) {
        (Some(cause), Some(file)) => format!("cannot read {file}: {cause}"),
        _ => about(file.filter(|_| error.file().is_none()), error),
    }
}

pub(crate) fn in_file(path: &Path) -> impl Fn(ReadError) -> String {
    move |error| explain(Some(&name(path)), &error)
}

pub(crate) fn open(path: &Path) -> Result<Box<dyn Read>, String> {
    if is_stdin(path) {
        return Ok(Box::new(io::stdin()));
    }
    Ok(Box::new(File::open(path).map_err(|error| in_file(path)(error.into()))?))
}

fn detect(path: &Path, start: &[u8]) -> Format {
    // Without its zero bytes, UTF-16 shows its keywords too.
    let text: Vec<_> = start.iter().copied().filter(|&byte| byte != 0).collect();
    let mut lines = text.split(|byte| b"\r\n".contains(byte));
    let has_rows = lines.any(|line| line.trim_ascii_end().eq_ignore_ascii_case(b"ROWS"));
    let named = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("mps"));
    if named || has_rows { Format::Mps } else { Format::Table }
}
