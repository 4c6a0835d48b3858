//! The library's errors as the package's exceptions.

use std::any::Any;
use std::fmt::Display;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};

use pyo3::exceptions::PyOSError;
use pyo3::import_exception;
use pyo3::prelude::*;
use site_diversity::Error;
use site_diversity::io::ReadError;

import_exception!(site_diversity._errors, CertificateError);
import_exception!(site_diversity._errors, InputError);
import_exception!(site_diversity._errors, InternalError);

/// The exception that a user's `check` raised stays what it was.
pub(crate) fn input(cause: impl Display + 'static) -> PyErr {
    if let Some(Error::Condition { cause, .. }) = (&cause as &dyn Any).downcast_ref()
        && let Some(raised) = cause.get_ref().downcast_ref::<PyErr>()
    {
        return Python::attach(|py| raised.clone_ref(py));
    }
    InputError::new_err(cause.to_string())
}

/// Puts the keyword before the library's message, in place of its own word for the argument.
pub(crate) fn of<E: Display>(keyword: &str) -> impl Fn(E) -> PyErr {
    move |cause| {
        let cause = cause.to_string();
        let is_place = |(place, _): &(&str, &str)| [keyword, "rule", "group"].contains(place);
        let bare = cause.split_once(": ").filter(is_place).map_or(&*cause, |parts| parts.1);
        input(format!("{keyword}: {bare}"))
    }
}

pub(crate) fn unproven(cause: impl Display) -> PyErr {
    CertificateError::new_err(cause.to_string())
}

/// With its number, an `OSError` becomes the right subclass.
pub(crate) fn os(error: &io::Error, path: &str) -> PyErr {
    match error.raw_os_error().filter(|_| cfg!(unix)) {
        Some(number) => PyOSError::new_err((number, error.kind().to_string(), path.to_owned())),
        None => io::Error::new(error.kind(), format!("{path}: {error}")).into(),
    }
}

/// `file` names the input, unless the error does.
pub(crate) fn reading(file: Option<&str>) -> impl Fn(ReadError) -> PyErr {
    move |error| match (error.io_error(), error.file()) {
        (Some(cause), Some(path)) if cause.raw_os_error().is_some() => os(cause, path),
        (_, own) => {
            let message = worded(file.filter(|_| own.is_none()), &error);
            InputError::new_err((message, error.line(), error.column()))
        }
    }
}

/// A reader's message after the name of its file, with keywords for the methods that it names:
/// `` `date_order(DayFirst)` `` becomes `date_order="dmy"`.
pub(crate) fn worded(file: Option<&str>, message: impl Display) -> String {
    let message = message.to_string();
    let mut text = file.map_or_else(String::new, |file| format!("{file}: "));
    let mut rest = message.as_str();
    while let Some((before, after)) = rest.split_once('`') {
        let call = after.split_once('`').and_then(|(call, after)| Some((keyword(call)?, after)));
        let (shown, after) = call.unwrap_or(("`".to_owned(), after));
        text.extend([before, &shown]);
        rest = after;
    }
    text + rest
}

fn keyword(call: &str) -> Option<String> {
    let (method, argument) =
        call.strip_suffix(')').map_or(Some((call, "")), |call| call.split_once('('))?;
    let is_method = method.bytes().all(|byte| byte.is_ascii_lowercase() || byte == b'_');
    let value = match argument {
        _ if method == "RecordReader" => return Some("Record or read_record".to_owned()),
        _ if !is_method || method.is_empty() => return None,
        "" => return Some(method.to_owned()),
        text if text.starts_with('"') => return Some(format!("{method}={text}")),
        "DayFirst" => "dmy",
        "MonthFirst" => "mdy",
        "YearFirst" => "ymd",
        variant => &variant.to_lowercase(),
    };
    Some(format!("{method}=\"{value}\""))
}

/// PyO3's own exception for a panic would pass every `except Exception`.
pub(crate) fn contained<T>(work: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let cause = panic.downcast_ref::<String>().map(String::as_str);
        let cause = cause.or(panic.downcast_ref().copied()).unwrap_or("no reason was given");
        Err(InternalError::new_err(format!("a fault in site-diversity: {cause}")))
    })
}

/// Works without the GIL.
pub(crate) fn detached<T: Send>(
    py: Python<'_>,
    work: impl FnOnce() -> PyResult<T> + Send,
) -> PyResult<T> {
    py.detach(|| contained(work))
}
