//! Chooses the variable to read among those that a file has.

use crate::io::cell::heading::{is_among, key, words};
use crate::io::cell::variable::Variable;
use crate::io::note::listed;
use crate::io::{Note, ReadError, quoted};

pub(super) fn says_value(heading: &str) -> bool {
    is_among(&key(heading), "value|values|val|wert|valeur|blocked|mask")
}

pub(super) fn is_same(name: &str, wanted: &str) -> bool {
    key(name) == key(wanted) || words(name).concat() == words(wanted).concat()
}

/// The index of the variable that is `wanted`, or else is plainly total cloud cover, or else is the
/// only one and may block a link. `kinds` has what each name is known to be.
pub(super) fn choose(
    names: &[&str],
    kinds: &[Option<Variable>],
    wanted: Option<&str>,
    notes: &mut Vec<Note>,
) -> Result<usize, ReadError> {
    let all =
        |test: &dyn Fn(usize) -> bool| (0..names.len()).filter(|&i| test(i)).collect::<Vec<_>>();
    let refuse =
        |cause: String| Err(ReadError::new(cause).with_hint("name one with `value_column`"));
    if let Some(wanted) = wanted {
        let exact = names.iter().position(|&name| name == wanted);
        let found = exact.or_else(|| names.iter().position(|name| is_same(name, wanted)));
        let index = found.ok_or_else(|| {
            ReadError::new(format!("`value_column`: there is no variable {}", quoted(wanted)))
                .with_hint(format!("the variables are {}", listed(names)))
        })?;
        return check_sense(names[index], kinds[index]).map(|()| index);
    } else if let [index] = all(&|i| says_value(names[i]))[..] {
        return Ok(index);
    }
    let totals = all(&|i| kinds[i] == Some(Variable::TotalCloud));
    // `N` is total cloud cover only for want of a plainer name.
    let plainest = all(&|i| kinds[i] == Some(Variable::TotalCloud) && names[i].len() > 2);
    match (if plainest.is_empty() { &totals[..] } else { &plainest }, kinds) {
        (&[index], _) => {
            if names.len() > 1 {
                let name = quoted(names[index]);
                notes.push(Note::remark(format!(
                    "took {name} for the cloud cover (see `value_column`)"
                )));
            }
            Ok(index)
        }
        ([], [None | Some(Variable::Fade)]) => Ok(0),
        ([], []) => {
            Err(ReadError::new("nothing holds the values").with_hint("see `ignore_column`"))
        }
        ([], [kind @ Some(Variable::Clear)]) => check_sense(names[0], *kind).map(|()| 0),
        ([], _) => {
            refuse(format!("none of the variables {} is plainly total cloud cover", listed(names)))
        }
        (several, _) => refuse(format!(
            "any of {} may be the cloud cover",
            listed(several.iter().map(|&i| names[i]))
        )),
    }
}

/// A site is blocked from a value upwards, which would turn a measure of clear sky on its head.
pub(super) fn check_sense(name: &str, kind: Option<Variable>) -> Result<(), ReadError> {
    if kind != Some(Variable::Clear) {
        return Ok(());
    }
    let cause =
        format!("{} speaks of clear sky, and `blocked_from` blocks high values", quoted(name));
    Err(ReadError::new(cause).with_hint("give the cloud cover instead, or rename it if it is that"))
}
