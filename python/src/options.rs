//! Keywords with their values as text. Each is taken once, and one that is left over is an error.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::str::FromStr;

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use site_diversity::{Decimal, ToDecimal};

use crate::error::{input, of};

#[derive(Debug, Clone, Default, FromPyObject, IntoPyObject)]
pub(crate) struct Options(BTreeMap<String, Vec<String>>);

impl Options {
    pub(crate) fn has(&self, key: &str) -> bool {
        self.0.contains_key(key)
    }

    pub(crate) fn all(&mut self, key: &str) -> Vec<String> {
        self.0.remove(key).unwrap_or_default()
    }

    pub(crate) fn text(&mut self, key: &str) -> PyResult<Option<String>> {
        match self.0.remove(key).map(<[String; 1]>::try_from) {
            None => Ok(None),
            Some(Ok([text])) => Ok(Some(text)),
            Some(Err(all)) => Err(of(key)(format!("give one value, not {}", all.len()))),
        }
    }

    pub(crate) fn read<T, E: Display>(
        &mut self,
        key: &str,
        read: impl FnOnce(&str) -> Result<T, E>,
    ) -> PyResult<Option<T>> {
        let read = |text: String| read(&text).map_err(|cause| refusal(key, &text, cause));
        self.text(key)?.map(read).transpose()
    }

    pub(crate) fn count<T: FromStr>(&mut self, key: &str) -> PyResult<Option<T>> {
        self.read(key, count)
    }

    pub(crate) fn number(&mut self, key: &str) -> PyResult<Option<f64>> {
        self.read(key, |text| text.parse().map_err(|_| "give a number"))
    }

    pub(crate) fn choice<T: Copy>(
        &mut self,
        key: &str,
        choices: &[(&str, T)],
    ) -> PyResult<Option<T>> {
        self.read(key, |text| {
            let found = choices.iter().find(|choice| choice.0.eq_ignore_ascii_case(text));
            let names = || choices.iter().map(|choice| choice.0).collect::<Vec<_>>().join(", ");
            found.map(|choice| choice.1).ok_or_else(|| format!("give one of {}", names()))
        })
    }

    pub(crate) fn flag(&mut self, key: &str) -> PyResult<Option<bool>> {
        self.choice(key, &[("True", true), ("False", false)])
    }

    pub(crate) fn finish(self) -> PyResult<()> {
        self.0.into_keys().next().map_or(Ok(()), |key| {
            Err(PyTypeError::new_err(format!("unexpected keyword argument '{key}'")))
        })
    }
}

pub(crate) fn refusal(key: &str, text: &str, cause: impl Display) -> PyErr {
    input(format!("{key}: {text:?}: {cause}"))
}

pub(crate) fn count<T: FromStr>(text: &str) -> Result<T, &'static str> {
    text.parse().map_err(|_| "give a whole number, zero or more")
}

/// A target or a confidence. Above 1, a bare number is a percentage.
pub(crate) fn level(text: &str) -> Result<Decimal, String> {
    let text = text.trim();
    let level = text.to_probability().and_then(|level| match level > Decimal::ONE {
        true if !text.ends_with('%') => format!("{text}%").to_probability(),
        _ => Ok(level),
    });
    match level {
        Ok(level) if level <= Decimal::ONE => Ok(level),
        Ok(_) => Err("it is above 100%".to_owned()),
        Err(cause) => Err(format!("{cause}; write it as 0.999, \"99.9%\" or 99.9")),
    }
}
