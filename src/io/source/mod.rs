//! From paths and streams to plain files: through folders, gzip and ZIP.

mod archive;
mod content;
mod meter;
mod span;

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use archive::Archive;
pub(super) use content::Content;
use meter::Meter;
#[cfg(feature = "netcdf")]
pub(super) use span::Span;

use super::ReadError;
use super::guard::guarded;
use super::note::listed;
use crate::Error;
use crate::limits::{MAX_FILES, MAX_NESTING};

/// What comes along with data in a folder or an archive: by how the name starts, and how it ends.
const COMPANIONS: (&str, &str) = (
    "readme|license|licence|citation|metadaten_|metadata|provenance|thumbs.db|desktop.ini",
    ".md|.pdf|.htm|.html|.xml|.png|.jpg|.idx|.log|.py|.sh|.ipynb",
);

/// A plain file. A stream has no path and no stem.
pub(super) struct Plain<'a> {
    /// For messages.
    pub(super) path: String,
    /// Its name without folders and extensions.
    pub(super) stem: String,
    pub(super) in_archive: bool,
    pub(super) content: Content<'a>,
}

/// Hands each plain file that it comes upon to a function.
pub(super) struct Walk<'a> {
    visit: &'a mut dyn FnMut(Plain<'_>) -> Result<(), ReadError>,
    files: usize,
    /// The names that were passed over as no data.
    pub(super) skipped: Vec<String>,
}

impl<'a> Walk<'a> {
    pub(super) fn new(visit: &'a mut dyn FnMut(Plain<'_>) -> Result<(), ReadError>) -> Self {
        Self { visit, files: 0, skipped: Vec::new() }
    }

    pub(super) fn stream(&mut self, source: impl Read) -> Result<(), ReadError> {
        let (meter, path, stem) = (Meter::default(), String::new(), String::new());
        let content = Content::stream(meter.packed(source));
        self.file(Plain { path, stem, in_archive: false, content }, &meter, 0)
    }

    /// `depth` counts the folders and archives around it.
    pub(super) fn path(&mut self, path: &Path, depth: usize) -> Result<(), ReadError> {
        self.open(path, depth).map_err(|error| error.in_file(&path.display().to_string()))
    }

    fn open(&mut self, path: &Path, depth: usize) -> Result<(), ReadError> {
        let metadata = fs::metadata(path)?;
        if metadata.is_dir() {
            return self.folder(path, depth);
        }
        let file = File::open(path)?;
        let meter = Meter::of_length(metadata.len());
        let content = if metadata.is_file() {
            Content::Span(span::Span::of_file(file, metadata.len()))
        } else {
            Content::stream(meter.packed(file))
        };
        let stem = stem(&path.file_name().unwrap_or_default().to_string_lossy()).to_owned();
        let path = path.display().to_string();
        self.file(Plain { path, stem, in_archive: false, content }, &meter, depth)
    }

    fn folder(&mut self, folder: &Path, depth: usize) -> Result<(), ReadError> {
        Error::check_limit("folders and archives within each other", depth + 1, MAX_NESTING)?;
        let entries = fs::read_dir(folder)?.map(|entry| entry.map(|entry| entry.file_name()));
        let mut names = entries.collect::<Result<Vec<_>, _>>()?;
        names.sort();
        names.retain(|name| self.is_data(&name.to_string_lossy()));
        names.iter().try_for_each(|name| self.path(&folder.join(name), depth + 1))
    }

    fn file(&mut self, file: Plain<'_>, meter: &Meter, depth: usize) -> Result<(), ReadError> {
        self.files += 1;
        Error::check_limit("files", self.files, MAX_FILES)?;
        let mut archive = match open(file.content, meter)? {
            Opened::Plain(content) => return (self.visit)(Plain { content, ..file }),
            Opened::Archive(archive) => archive,
        };
        Error::check_limit("folders and archives within each other", depth + 1, MAX_NESTING)?;
        for (name, index) in archive.members()? {
            if !self.is_data(&name) {
                continue;
            }
            let path =
                if file.path.is_empty() { name.clone() } else { format!("{}/{name}", file.path) };
            // Copernicus calls the member `data_0` or `data_stream-oper`, whatever the download is.
            let is_nameless = stem(&name) == "data"
                || name.starts_with("data_0")
                || name.starts_with("data_stream");
            let stem = if is_nameless { file.stem.clone() } else { stem(&name).to_owned() };
            let read = archive.content(index, meter).and_then(|content| {
                let member = Plain { path: path.clone(), stem, in_archive: true, content };
                self.file(member, meter, depth + 1)
            });
            read.map_err(|error| error.in_file(&path))?;
        }
        Ok(())
    }

    fn is_data(&mut self, path: &str) -> bool {
        if is_companion(path) && !is_hidden(path) {
            self.skipped.push(path.to_owned());
        }
        !is_companion(path) && !is_hidden(path)
    }
}

enum Opened<'a> {
    Plain(Content<'a>),
    Archive(Archive),
}

fn open<'a>(content: Content<'a>, meter: &Meter) -> Result<Opened<'a>, ReadError> {
    let (start, content) = content.gunzip(meter)?;
    if !start.starts_with(archive::SIGNATURE) {
        return Ok(Opened::Plain(content));
    }
    let span = content.into_span()?;
    let archive = guarded(|| Archive::open(&span, meter), meter::damaged)?;
    Ok(archive.map_or(Opened::Plain(Content::Span(span)), Opened::Archive))
}

/// The one file inside gzip or ZIP, or else `source` as it is. The readers of tables, records and
/// models do this themselves; it serves a program that looks at a file to choose the reader.
///
/// ```
/// let text = site_diversity::io::unpack("site,p1\nTeide,0.2\n".as_bytes())?;
/// assert!(std::io::read_to_string(text)?.starts_with("site"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If an archive is damaged, passes the [`limits`](crate::limits), or has several files or none.
pub fn unpack<'a>(source: impl Read + 'a) -> Result<Box<dyn Read + 'a>, ReadError> {
    let meter = Meter::default();
    let mut archive = match open(Content::stream(meter.packed(source)), &meter)? {
        Opened::Plain(content) => return Ok(content.into_stream()),
        Opened::Archive(archive) => archive,
    };
    let mut members = archive.members()?;
    members.retain(|(name, _)| !is_companion(name) && !is_hidden(name));
    match members[..] {
        [(_, index)] => {
            Ok(Box::new(archive.content(index, &meter)?.gunzip(&meter)?.1.into_span()?))
        }
        [] => Err(ReadError::new("the archive holds no data")),
        _ => {
            let names = listed(members.iter().map(|member| &member.0));
            let error = ReadError::new(format!("the archive holds several files: {names}"));
            Err(error
                .with_hint("unpack the one to read, or see `RecordReader` for weather records"))
        }
    }
}

fn base_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

/// What a system leaves behind, such as `.DS_Store` and Excel's `~$book.xlsx`.
fn is_hidden(path: &str) -> bool {
    base_name(path).starts_with(['.', '~']) || path.starts_with("__MACOSX")
}

fn is_companion(path: &str) -> bool {
    let name = base_name(path).to_lowercase();
    COMPANIONS.0.split('|').any(|start| name.starts_with(start))
        || COMPANIONS.1.split('|').any(|end| name.ends_with(end))
}

/// `St. John` keeps its dot, and `52.5N13.4E` both of its.
fn stem(path: &str) -> &str {
    const EXTENSIONS: &str = "gz|gzip|zip|csv|tsv|txt|dat|asc|tab|json|xlsx|nc|nc3|nc4|cdf|netcdf";
    let mut name = base_name(path);
    while let Some((stem, extension)) = name.rsplit_once('.')
        && EXTENSIONS.split('|').any(|known| known.eq_ignore_ascii_case(extension))
    {
        name = stem;
    }
    name
}
