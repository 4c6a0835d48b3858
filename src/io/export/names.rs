//! Names that every MPS and LP reader takes.

use std::collections::{HashMap, HashSet};

/// Well within what the common solvers allow, with room for a suffix.
const MAX_LENGTH: usize = 64;

/// Words that a reader may take for syntax in any letter case, and the writers' own names.
const RESERVED: &str = "bin binaries binary bnd bound bounds columns cost csection delayedrows \
    end endata free gen gencons general generals indicators int integer integers lazy lazycons \
    marker max maximise maximize maximum min minimise minimize minimum modelcuts name objname \
    objsens objsense pwlcon pwlnam pwlobj qcmatrix qmatrix qsection quadobj ranges rhs rows semi \
    semis sets sos st subject such that to user usercuts";

/// A distinct, valid name for each of `originals`. A name that is valid already is kept, unless
/// an earlier one is the same.
pub(super) fn distinct<'a>(originals: impl Iterator<Item = &'a String>) -> Vec<String> {
    let reserved: HashSet<&str> = RESERVED.split(' ').collect();
    let mut taken = HashSet::new();
    let clean = |original: &String| {
        let name = valid(original, &reserved);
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

fn valid(original: &str, reserved: &HashSet<&str>) -> String {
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
    if numeric || reserved.contains(lower.as_str()) { format!("x_{name}") } else { name }
}
