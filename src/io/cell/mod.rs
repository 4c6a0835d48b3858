//! What the text of one cell means: a number, a cost, a time, a position, a heading or a name.

pub(super) mod cost;
pub(super) mod heading;
pub(super) mod name;
pub(super) mod number;
pub(super) mod position;
pub(super) mod sky;
pub(super) mod time;
pub(super) mod variable;
pub(super) mod zone;

/// Whether a cell holds data of any kind, as opposed to a heading or a name.
pub(super) fn is_value(text: &str) -> bool {
    number::is_number(text)
        || number::truth(text).is_some()
        || text.bytes().any(|byte| byte.is_ascii_digit())
            && (time::is_time(text) || cost::is_amount(text))
}
