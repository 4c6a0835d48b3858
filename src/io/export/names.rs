//! Names that every MPS and LP reader takes.

use std::collections::{HashMap, HashSet};
use std::io::{self, Write};

/// Well within what the common solvers allow, with room for a suffix.
const MAX_LENGTH: usize = 64;

/// Bytes of text in one line of a comment. SCIP reads the rest of a long line as a line of its own.
const COMMENT_BYTES: usize = 200;

/// The sections of an MPS file, and the writer's own names. The format tells a section by its
/// place at the start of a line, but some readers do not look at that.
const MPS_WORDS: &str = "bnd bounds columns cost csection delayedrows endata gencons indicators \
    lazycons marker max maximize min minimize modelcuts name objname objsens objsense pwlcon \
    pwlnam pwlobj qcmatrix qmatrix qsection quadobj ranges rhs rows scenarios sets sos usercuts";

#[derive(Debug, Clone, Copy)]
pub(super) enum Format {
    Mps,
    Lp,
}

impl Format {
    /// Whether a reader might take this name, in lower case, for a keyword. Every solver adds
    /// keywords of its own to the LP format, but none has an underscore or only one letter.
    fn may_be_keyword(self, name: &str) -> bool {
        match self {
            Self::Mps => MPS_WORDS.split(' ').any(|word| word == name),
            Self::Lp => {
                !name.contains('_') && name.trim_end_matches(|c: char| c.is_ascii_digit()).len() > 1
            }
        }
    }
}

/// A distinct, valid name for each of `originals`. A name that is valid already is kept, unless
/// an earlier one is the same.
pub(super) fn distinct<'a>(
    originals: impl Iterator<Item = &'a String>,
    format: Format,
) -> Vec<String> {
    let mut taken = HashSet::new();
    let clean = |original: &String| {
        let name = valid(original, format);
        let settled = name == *original && taken.insert(name.clone());
        (name, settled)
    };
    let cleaned: Vec<_> = originals.map(clean).collect();

    // Each stem goes on from its last suffix, so that many equal stems stay linear.
    let mut suffixes = HashMap::new();
    let settle = |(stem, settled): (String, bool)| {
        let mut name = stem.clone();
        while !settled && !taken.insert(name.clone()) {
            let suffix = suffixes.entry(stem.clone()).or_insert(1usize);
            *suffix += 1;
            name = format!("{stem}_{suffix}");
        }
        name
    };
    cleaned.into_iter().map(settle).collect()
}

fn valid(original: &str, format: Format) -> String {
    let plain = |letter: char| if letter.is_ascii_alphanumeric() { letter } else { '_' };
    let name: String = original.chars().take(MAX_LENGTH).map(plain).collect();
    let lower = name.to_ascii_lowercase();
    // LP readers see a number at the start of `7up`, `e1`, `Infanta` and `Nantes`.
    let numeric = matches!(
        lower.as_bytes(),
        [] | [b'0'..=b'9', ..]
            | [b'e']
            | [b'e', b'0'..=b'9' | b'e', ..]
            | [b'i', b'n', b'f', ..]
            | [b'n', b'a', b'n', ..]
    );
    if numeric || format.may_be_keyword(&lower) { format!("x_{name}") } else { name }
}

/// Writes a comment that may hold names of any length, in short lines that start with `mark`.
pub(super) fn write_comment(mark: char, mut text: &str, out: &mut impl Write) -> io::Result<()> {
    while !text.is_empty() {
        let mut ends = (1..=text.len().min(COMMENT_BYTES)).rev();
        let (line, rest) = ends.find_map(|end| text.split_at_checked(end)).unwrap_or((text, ""));
        writeln!(out, "{mark} {line}")?;
        text = rest;
    }
    Ok(())
}
