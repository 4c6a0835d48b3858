//! What a reader decided or doubted.

use std::collections::HashMap;
use std::fmt;

use super::quoted;
use crate::model::folded;

/// Names that a message lists before it counts the rest.
const LISTED: usize = 8;

/// Something that a reader decided or doubted, such as a column that it left out. Show it to the
/// user: it is what keeps a guess from being silent.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Note {
    text: String,
    warning: bool,
}

impl Note {
    pub(super) fn remark(text: String) -> Self {
        Self { text, warning: false }
    }

    pub(super) fn warning(text: String) -> Self {
        Self { text, warning: true }
    }

    /// The same note, with the files that it is about before it.
    pub(super) fn about(&self, files: &str) -> Self {
        Self { text: format!("{files}: {}", self.text), ..*self }
    }

    /// Whether the file may well not mean what was read.
    pub fn is_warning(&self) -> bool {
        self.warning
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// The first few names in quotes, and how many more there are.
pub(super) fn listed(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let mut names = names.into_iter();
    let shown: Vec<_> = names.by_ref().take(LISTED).map(|name| quoted(name.as_ref())).collect();
    match names.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// One site under two spellings would count as two, with the same weather.
pub(super) fn twins(sites: &[impl AsRef<str>]) -> Option<Note> {
    let mut seen = HashMap::with_capacity(sites.len());
    let fold = |name: &str| folded(name).replace(' ', "");
    let mut names = sites.iter().map(AsRef::as_ref);
    let twins = names.find_map(|name| Some([seen.insert(fold(name), name)?, name]))?;
    Some(Note::warning(format!("two sites differ only in case or spaces: {}", listed(twins))))
}
