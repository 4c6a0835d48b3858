//! Writes the characters that could steer a terminal as `\u{1b}`, and reads them back.

use std::borrow::Cow;

const START: &str = "\\u{";

/// Control characters, and those that set the direction of text or break its lines.
fn steers(symbol: char) -> bool {
    symbol.is_control()
        || matches!(symbol, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// The character that an escape at the start of `text` stands for, and the text after it.
fn leading(text: &str) -> Option<(char, &str)> {
    let rest = text.strip_prefix(START)?;
    let length = rest.bytes().take(5).position(|byte| byte == b'}')?;
    let symbol = char::from_u32(u32::from_str_radix(&rest[..length], 16).ok()?)?;
    (steers(symbol) || symbol == '\\').then(|| (symbol, &rest[length + 1..]))
}

pub(super) fn escaped(text: &str) -> Cow<'_, str> {
    if !text.contains(steers) && !text.contains(START) {
        return text.into();
    }
    let mut out = String::new();
    for (index, symbol) in text.char_indices() {
        if steers(symbol) || leading(&text[index..]).is_some() {
            out.extend(symbol.escape_unicode());
        } else {
            out.push(symbol);
        }
    }
    out.into()
}

pub(super) fn unescaped(text: &str) -> Cow<'_, str> {
    if !text.contains('\\') {
        return text.into();
    }
    let (mut out, mut rest) = (String::new(), text);
    while let Some(first) = rest.chars().next() {
        let (symbol, after) = leading(rest).unwrap_or((first, &rest[first.len_utf8()..]));
        out.push(symbol);
        rest = after;
    }
    out.into()
}
