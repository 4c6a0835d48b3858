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
        return Ok(index);
    }
    let totals = all(&|i| kinds[i] == Some(Variable::TotalCloud));
    // `N` is total cloud cover only for want of a plainer name.
    let plainest = all(&|i| kinds[i] == Some(Variable::TotalCloud) && names[i].len() > 2);
    let took = |index: usize, what: &str, notes: &mut Vec<Note>| {
        let text = format!("took {} for the {what} (see `value_column`)", quoted(names[index]));
        notes.extend((names.len() > 1).then(|| Note::remark(text)));
        Ok(index)
    };
    // Beside cloud cover, a `mask` is most often of land or of gaps, and a `value` may be anything.
    if let [index] = all(&|i| says_value(names[i]) && kinds[i].is_none())[..] {
        match (plainest.first(), key(names[index]).as_str()) {
            (None, _) | (_, "blocked") => return took(index, "values", notes),
            (_, "mask") => {}
            (Some(&total), _) => {
                return refuse(format!(
                    "any of {} may be the values",
                    listed([names[index], names[total]])
                ));
            }
        }
    }
    match (if plainest.is_empty() { &totals[..] } else { &plainest }, kinds) {
        (&[index], _) => took(index, "cloud cover", notes),
        ([], [None | Some(Variable::Fade | Variable::Clear)]) => Ok(0),
        ([], []) => {
            Err(ReadError::new("nothing holds the values").with_hint("see `ignore_column`"))
        }
        ([], _) => {
            refuse(format!("none of the variables {} is plainly total cloud cover", listed(names)))
        }
        (several, _) => refuse(format!(
            "any of {} may be the cloud cover",
            listed(several.iter().map(|&i| names[i]))
        )),
    }
}
