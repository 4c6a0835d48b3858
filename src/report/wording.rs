//! Names, counts and lists in words.

use std::fmt::Display;

use crate::{Problem, Rule, Satellite};

/// Names in one sentence.
pub(super) const MAX_NAMED: usize = 12;

/// The characters of a name that a sentence shows.
const MAX_NAME_LENGTH: usize = 60;

/// Whether a terminal would obey this character, or reorder the line for it, and not show it.
fn is_unprintable(character: char) -> bool {
    let directs = matches!(
        character,
        '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{206f}'
    );
    directs || character.is_control()
}

fn with_escapes(text: &str, escape: impl Fn(char) -> String) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        if is_unprintable(character) {
            shown += &escape(character);
        } else {
            shown.push(character);
        }
    }
    shown
}

/// The text with its control and direction characters spelt out, so that a terminal shows them and
/// does not obey them.
///
/// ```
/// assert_eq!(site_diversity::report::text::escaped("A\u{202e}B\n"), r"A\u{202e}B\n");
/// ```
pub fn escaped(text: &str) -> String {
    with_escapes(text, |character| character.escape_default().to_string())
}

/// The same JSON, with an escape for each control or direction character in its strings.
///
/// ```
/// assert_eq!(site_diversity::report::text::escaped_json("[\"A\u{202e}B\"]"), r#"["A\u202eB"]"#);
/// ```
pub fn escaped_json(json: &str) -> String {
    with_escapes(json, |character| match character {
        // In valid JSON these can only be the space between values.
        ..' ' => character.to_string(),
        _ => format!("\\u{:04x}", u32::from(character)),
    })
}

/// A name cut to fit, where a run of spaces shows as one.
pub(super) fn shortened(name: &str, most: usize) -> String {
    let name = escaped(name).split_whitespace().collect::<Vec<_>>().join(" ");
    if name.chars().count() <= most {
        return name;
    }
    name.chars().take(most - 1).collect::<String>().trim_end().to_owned() + "…"
}

/// A name as a sentence shows it.
pub(super) fn short(name: &str) -> String {
    shortened(name, MAX_NAME_LENGTH)
}

/// A library's message, with a capital and a full stop.
pub(super) fn sentence(message: impl Display) -> String {
    let message = escaped(&message.to_string());
    let mut characters = message.trim_end_matches('.').chars();
    let first = characters.next().into_iter().flat_map(char::to_uppercase);
    first.chain(characters).chain(['.']).collect()
}

/// A number with a comma between thousands.
pub(super) fn grouped(number: impl Display) -> String {
    let mut text = number.to_string();
    let mut point = text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len());
    while point > 3 {
        point -= 3;
        text.insert(point, ',');
    }
    text
}

/// `1 site`, `22,396 sites`.
pub(super) fn count(number: impl Display, noun: &str) -> String {
    let number = grouped(number);
    format!("{number} {noun}{}", if number == "1" { "" } else { "s" })
}

/// Names on one line, each in full.
pub(super) fn list(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let names: Vec<_> = names.into_iter().map(|name| escaped(name.as_ref())).collect();
    if names.is_empty() { "(none)".to_owned() } else { names.join(", ") }
}

/// The first few names, cut short, and how many more there are.
pub(super) fn some_names(names: impl IntoIterator<Item = impl AsRef<str>>, most: usize) -> String {
    let mut names = names.into_iter();
    let first = list(names.by_ref().take(most).map(|name| short(name.as_ref())));
    match names.count() {
        0 => first,
        more => format!("{first} and {} more", grouped(more)),
    }
}

/// A duration in the unit that suits it.
pub(super) fn duration(seconds: f64) -> String {
    let trimmed = |value: f64| (value * 10.0).round() / 10.0;
    match seconds {
        ..1.0 => format!("{:.2} ms", seconds * 1e3),
        ..120.0 => format!("{} s", trimmed(seconds)),
        ..7200.0 => format!("{} min", trimmed(seconds / 60.0)),
        _ => format!("{} h", trimmed(seconds / 3600.0)),
    }
}

/// `site`, or `variable` in a covering program.
pub(super) fn site_noun(problem: &Problem) -> &'static str {
    if problem.program().is_some() { "variable" } else { "site" }
}

/// `period`, or `row` in a covering program.
pub(super) fn period_noun(problem: &Problem) -> &'static str {
    if problem.program().is_some() { "row" } else { "period" }
}

pub(super) fn names<'a>(problem: &'a Problem, selection: &[usize]) -> Vec<&'a str> {
    selection.iter().map(|&site| problem.site_names()[site].as_str()).collect()
}

/// The first few rules. One count for the values of a column, as `state=TX` and `state=CA`, is
/// named once.
pub(super) fn rule_list(rules: &[Rule], most: usize) -> String {
    fn family(rule: &Rule) -> Option<(&'static str, usize, &str)> {
        let (kind, sites, group) = match rule {
            Rule::AtMost(sites, group) => ("at most", *sites, group),
            Rule::AtLeast(sites, group) => ("at least", *sites, group),
            _ => return None,
        };
        Some((kind, sites, group.name().split_once('=')?.0))
    }
    let describe = |run: &[Rule]| match family(&run[0]) {
        Some((kind, sites, column)) if run.len() > 2 => {
            let (sites, values) = (count(sites, "site"), grouped(run.len()));
            format!("{kind} {sites} for each of {values} values of {}", short(column))
        }
        _ => run.iter().map(Rule::to_string).collect::<Vec<_>>().join("; "),
    };
    let mut runs = rules.chunk_by(|a, b| family(a).is_some() && family(a) == family(b));
    let first = runs.by_ref().take(most).map(describe).collect::<Vec<_>>().join("; ");
    match runs.map(<[Rule]>::len).sum::<usize>() {
        0 => first,
        more => format!("{first}; and {} more", grouped(more)),
    }
}

/// A site's elevation to each satellite, in brackets where that is too low to serve it.
pub(super) fn elevations(problem: &Problem, site: usize) -> Vec<String> {
    let position = problem.positions().get(site).copied().flatten();
    let show = |satellite: &Satellite| match position {
        Some(at) if satellite.is_seen_from(at) => format!("{:.1}°", satellite.elevation(at)),
        Some(at) => format!("({:.1}°)", satellite.elevation(at)),
        None => String::new(),
    };
    problem.satellites().iter().map(show).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_whole_part_is_grouped() {
        for (plain, shown) in [
            ("999", "999"),
            ("22396", "22,396"),
            ("1200000.12345", "1,200,000.12345"),
            ("1.2345e25", "1.2345e25"),
        ] {
            assert_eq!(grouped(plain), shown);
        }
    }

    #[test]
    fn long_names_and_lists_say_that_they_are_cut() {
        assert_eq!(shortened("Düsseldorf", 10), "Düsseldorf");
        assert_eq!(shortened("Düsseldorf", 4), "Düs…");
        assert_eq!(shortened("De      Bilt", 8), "De Bilt");
        assert_eq!(some_names(["a", "b"], 2), "a, b");
        assert_eq!(some_names(["a", "b", "c", "d"], 2), "a, b and 2 more");
    }
}
