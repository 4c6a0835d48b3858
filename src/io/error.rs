//! Why a file could not be read, and where.

use std::{fmt, io};

use super::escape::escaped;

/// Characters of a file's text that a message repeats.
const QUOTED_LENGTH: usize = 60;

/// Why a file could not be read: the place, the cause and, where there is one, the remedy.
///
/// Messages name the methods of the reader or its [`Dialect`](super::Dialect) between backticks, as
/// `` `value_column` `` or `` `date_order(DayFirst)` ``, so that a program can put the names of its
/// own options in their place. So does a [`Note`](super::Note).
#[derive(Debug)]
pub struct ReadError(Box<Details>);

#[derive(Debug)]
struct Details {
    file: Option<String>,
    line: Option<usize>,
    column: Option<usize>,
    heading: Option<String>,
    cause: String,
    hint: Option<String>,
    io: Option<io::Error>,
}

impl ReadError {
    /// The file at fault, if the reader was given paths. A member of an archive is
    /// `archive.zip/member.csv`.
    pub fn file(&self) -> Option<&str> {
        self.0.file.as_deref()
    }

    /// The line or worksheet row at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.line
    }

    /// The column at fault, counted in fields from 1.
    pub fn column(&self) -> Option<usize> {
        self.0.column
    }

    /// What is wrong, without the place and the hint.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }

    /// What would settle it.
    pub fn hint(&self) -> Option<&str> {
        self.0.hint.as_deref()
    }

    /// The failure of the underlying reader, when the content is not to blame.
    pub fn io_error(&self) -> Option<&io::Error> {
        self.0.io.as_ref()
    }

    pub(crate) fn new(cause: impl fmt::Display) -> Self {
        let cause = cause.to_string();
        let details = Details {
            file: None,
            line: None,
            column: None,
            heading: None,
            cause,
            hint: None,
            io: None,
        };
        Self(Box::new(details))
    }

    /// The same place, cause and hint.
    pub(super) fn copy(&self) -> Self {
        let Details { file, line, column, heading, cause, hint, .. } = &*self.0;
        let [file, heading, hint] = [file, heading, hint].map(Clone::clone);
        let (line, column, cause) = (*line, *column, cause.clone());
        Self(Box::new(Details { file, line, column, heading, cause, hint, io: None }))
    }

    /// Names the file, unless one inside it is named already.
    pub(crate) fn in_file(mut self, path: &str) -> Self {
        self.0.file = self.0.file.or((!path.is_empty()).then(|| path.to_owned()));
        self
    }

    pub(crate) fn at_line(mut self, line: usize) -> Self {
        self.0.line = Some(line);
        self
    }

    /// `column` counts from 1.
    pub(crate) fn at_column(mut self, column: usize) -> Self {
        self.0.column = Some(column);
        self
    }

    /// Names the column by its heading as well.
    pub(crate) fn under(mut self, heading: &str) -> Self {
        self.0.heading = (!heading.is_empty()).then(|| quoted(heading));
        self
    }

    pub(crate) fn with_hint(mut self, hint: impl fmt::Display) -> Self {
        self.0.hint = Some(hint.to_string());
        self
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { file, line, column, heading, cause, hint, .. } = &*self.0;
        file.iter().try_for_each(|path| write!(f, "{}: ", shown_path(path)))?;
        let heading = heading.as_ref().map_or_else(String::new, |name| format!(" ({name})"));
        match (line, column) {
            (Some(line), Some(column)) => write!(f, "line {line}, column {column}{heading}: ")?,
            (Some(line), None) => write!(f, "line {line}: ")?,
            (None, Some(column)) => write!(f, "column {column}{heading}: ")?,
            (None, None) => {}
        }
        f.write_str(cause)?;
        hint.iter().try_for_each(|hint| write!(f, "; {hint}"))
    }
}

impl std::error::Error for ReadError {}

impl From<io::Error> for ReadError {
    fn from(error: io::Error) -> Self {
        // A decoder can only pass on a refusal as an `io::Error`.
        let error = match error.downcast() {
            Ok(refusal) => return refusal,
            Err(error) => error,
        };
        let mut this = Self::new(&error);
        this.0.io = Some(error);
        this
    }
}

impl From<crate::Error> for ReadError {
    fn from(error: crate::Error) -> Self {
        Self::new(error)
    }
}

/// A path fit for a message: escaped, and with no more than its end if it is long.
pub(super) fn shown_path(path: &str) -> String {
    match path.char_indices().nth_back(3 * QUOTED_LENGTH) {
        Some((start, _)) => format!("...{}", escaped(&path[start..])),
        None => escaped(path).into_owned(),
    }
}

/// Text from a file, fit for a message: in quotes, escaped and cut short.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(QUOTED_LENGTH) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}
