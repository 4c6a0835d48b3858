//! Decides which fields of a table are periods. None becomes one, or is left out, in silence.

use std::collections::HashMap;

use super::fields::Fields;
use super::kind::Kind;
use super::options::TableReader;
use super::sheet::Sheet;
use crate::io::cell::heading::{self, is_among, key, month, role, words};
use crate::io::cell::number::{Number, is_whole};
use crate::io::note::listed;
use crate::io::{Note, ReadError, quoted};

/// Words that mark a property of a site.
const PROPERTIES: &str = "id|code|index|no|nr|rank|country|region|state|continent|zone|alt|\
    altitude|elev|elevation|height|asl|note|notes|comment|comments|remarks|description|operator|\
    owner|type|status|source|weight|priority|score|required|excluded|existing|built|active|\
    enabled|selected|flag|capacity|distance|population|samples|count|coverage|lat|latitude|lon|\
    longitude|x|y|z|std|sd|stdev|variance|error|range";

/// Words that mark a figure over the periods, which is a period only when there is no other.
const SUMMARIES: &str = "annual|year|yearly|yr|ann|mean|average|avg|median|total|sum|min|max|\
    minimum|maximum|worst|best|overall|all";

/// A heading that is one of these numbers is a year, and not a month beside 1 to 12.
const YEARS: std::ops::Range<u32> = 1900..2200;

/// The heading with its month, season or number blanked out, if it has one: `cloud_jan` and
/// `cloud_feb` share a pattern.
fn pattern(heading: &str) -> Option<String> {
    let key = key(heading);
    if key.parse().is_ok_and(|year| YEARS.contains(&year)) {
        return Some("<year>".to_owned());
    }
    let blank = |word| match word {
        _ if is_whole(word) => "<number>",
        _ if month(word).is_some() => "<month>",
        _ if heading::is_season(word) => "<season>",
        _ => word,
    };
    Some(key.split(' ').map(blank).collect::<Vec<_>>().join(" ")).filter(|blanked| *blanked != key)
}

/// The month that a heading names, alone or by its number.
fn month_of(heading: &str) -> Option<usize> {
    let number = || heading.parse::<usize>().ok()?.checked_sub(1).filter(|&month| month < 12);
    words(heading).iter().find_map(|word| month(word)).or_else(number)
}

/// A period that served a rule would be taken out of the problem.
fn check_groups(sheet: &Sheet, fields: &Fields, periods: &[usize]) -> Result<(), ReadError> {
    let series: Vec<_> =
        periods.iter().filter_map(|&field| pattern(sheet.heading(field))).collect();
    let is_fraction = |entry, field| {
        Number::parse(sheet.cell(entry, field))
            .is_ok_and(|number| number.percent || number.to_f64() > 0.0 && number.to_f64() < 1.0)
    };
    let is_period = |&&field: &&usize| {
        let is_outage = || sheet.entries().any(|entry| is_fraction(entry, field));
        !sheet.is_text(field)
            && (pattern(sheet.heading(field)).is_some_and(|own| series.contains(&own))
                || series.is_empty() && fields.grouped.contains(&field) && is_outage())
    };
    match fields.grouped.iter().chain(&fields.numbers).find(is_period) {
        Some(&field) => Err(sheet
            .error(0, field, "this looks like a period, which cannot serve a rule as well")
            .with_hint("use another column, or name the others with `periods`")),
        None => Ok(()),
    }
}

/// The fields that are periods, in the order that the table is to have.
pub(super) fn choose(
    sheet: &Sheet,
    fields: &Fields,
    options: &TableReader,
    notes: &mut Vec<Note>,
) -> Result<Vec<usize>, ReadError> {
    let periods = match (&options.periods[..], sheet.first_period, &options.value_column) {
        ([], Some(first), _) => {
            fields.rest.iter().copied().filter(|&field| field >= first).collect()
        }
        ([], None, Some(variable)) => of_variable(sheet, fields, variable)?,
        ([], None, None) => infer(sheet, fields, notes)?,
        (wanted, ..) => named(sheet, fields, wanted)?,
    };
    if options.periods.is_empty() {
        check_groups(sheet, fields, &periods)?;
    }
    let mut seen = HashMap::new();
    for &field in &periods {
        let heading = sheet.heading(field);
        let identity = month(&heading.to_lowercase()).ok_or_else(|| heading.to_lowercase());
        if let Some(first) = seen.insert(identity, field) {
            let cause =
                format!("period {} repeats {}", quoted(heading), quoted(sheet.heading(first)));
            let hint = "rename one of them, or choose with `periods`";
            return Err(sheet.error(0, field, cause).with_hint(hint));
        }
    }
    Ok(periods)
}

/// The fields headed by a variable's name, alone or with a period: `cloud_jan`.
fn of_variable(sheet: &Sheet, fields: &Fields, variable: &str) -> Result<Vec<usize>, ReadError> {
    let wanted = words(variable);
    let is_it = |&field: &usize| {
        let words = words(sheet.heading(field));
        let rest = words.strip_prefix(&wanted[..]).or_else(|| words.strip_suffix(&wanted[..]));
        rest.is_some_and(|rest| !rest.is_empty() && Kind::of(&rest.join(" ")) != Kind::Other)
    };
    match fields.rest.iter().copied().filter(is_it).collect::<Vec<_>>() {
        periods if periods.is_empty() => Ok(vec![sheet.find(variable, "`value_column`")?]),
        periods => Ok(periods),
    }
}

fn named(sheet: &Sheet, fields: &Fields, wanted: &[String]) -> Result<Vec<usize>, ReadError> {
    let find = |name: &str| {
        // A month may be asked for by name and headed by number, or the other way round.
        sheet.find(name, "`periods`").or_else(|error| {
            let is_it = |&field: &usize| month_of(sheet.heading(field)) == month_of(name);
            let mut found = fields.rest.iter().copied().filter(is_it);
            let plain = month_of(name).is_some() && words(name).len() == 1;
            found.next().filter(|_| plain && found.next().is_none()).ok_or(error)
        })
    };
    let is_free = |field: &usize| fields.rest.binary_search(field).is_ok();
    let mut periods = Vec::new();
    for name in wanted {
        let refuse = |why: &str| Err(ReadError::new(format!("`periods`: {} {why}", quoted(name))));
        let is_heading = sheet.fields().any(|field| sheet.heading(field) == name);
        match name.split_once("..").filter(|_| !is_heading) {
            Some((first, last)) => {
                let before = periods.len();
                periods.extend((find(first)?..=find(last)?).filter(is_free));
                if periods.len() == before {
                    return refuse("is empty; a range runs in the order of the file");
                }
            }
            None => match find(name)? {
                field if is_free(&field) => periods.push(field),
                _ => return refuse("is ignored, or holds the names, costs or positions"),
            },
        }
    }
    Ok(periods)
}

fn infer(sheet: &Sheet, fields: &Fields, notes: &mut Vec<Note>) -> Result<Vec<usize>, ReadError> {
    let (noun, labels) =
        (sheet.noun(), |set: &[usize]| listed(set.iter().map(|&f| sheet.label(f))));
    let mut series: HashMap<String, Vec<usize>> = HashMap::new();
    for &field in &fields.rest {
        series.entry(pattern(sheet.heading(field)).unwrap_or_default()).or_default().push(field);
    }
    let mut single = series.remove("").unwrap_or_default();
    let (mut series, alone): (Vec<_>, Vec<_>) = series.into_values().partition(|set| {
        set.len() > 1 || set.iter().all(|&field| Kind::of(sheet.heading(field)) != Kind::Other)
    });
    series.sort();
    single.extend(alone.into_iter().flatten());
    single.sort_unstable();

    let says = |field: usize, list| words(sheet.heading(field)).iter().any(|w| is_among(w, list));
    let (mut left_out, unknown): (Vec<_>, Vec<_>) = single.into_iter().partition(|&field| {
        let heading = sheet.heading(field);
        // Without a heading, only a column before the names is plainly an index.
        let has_role = role(heading).is_some() && (!heading.is_empty() || field < fields.name);
        has_role || says(field, PROPERTIES)
    });
    let (summaries, unknown): (Vec<_>, Vec<_>) =
        unknown.into_iter().partition(|&field| says(field, SUMMARIES));
    let (texts, unknown): (Vec<_>, Vec<_>) =
        unknown.into_iter().partition(|&field| sheet.is_text(field) || sheet.is_vacant(field));

    let is_year = |set: &[usize]| {
        let mut months: Vec<_> = set.iter().map(|&field| month_of(sheet.heading(field))).collect();
        months.sort_unstable();
        months.into_iter().eq((0..12).map(Some))
    };
    let years: Vec<_> = series.iter().filter(|set| is_year(set)).collect();
    let mut doubtful = Vec::new();
    let periods = match (&series[..], &years[..]) {
        (_, [year]) if series.iter().all(|set| set == *year || set.len() <= 4) => {
            doubtful.extend(series.iter().filter(|set| set != year).flatten().chain(&unknown));
            (*year).clone()
        }
        ([only], _) if unknown.is_empty() => only.clone(),
        ([], _) if !unknown.is_empty() => {
            // Among free names, a column of text may as well be a period with faulty values.
            let (vacant, others): (Vec<_>, Vec<_>) =
                texts.iter().partition(|&&f| sheet.is_vacant(f));
            doubtful = others;
            let mut periods = [unknown, vacant].concat();
            periods.sort_unstable();
            periods
        }
        ([], _) if summaries.len() == 1 => summaries.clone(),
        ([], _) if summaries.is_empty() => {
            let error = match texts.first() {
                Some(&field) => sheet.error(1, field, format!("no {noun} holds numbers")),
                None => sheet.error(0, fields.name, format!("no {noun} is plainly a period")),
            };
            return Err(error.with_hint("a table needs outages for at least one; see `periods`"));
        }
        _ => {
            series.sort_by_key(|set| std::cmp::Reverse(set.len()));
            let (likely, others) = series.split_first().unwrap_or((&summaries, &[]));
            let mut odd: Vec<_> = others.iter().flatten().chain(&unknown).copied().collect();
            if odd.is_empty() {
                odd.clone_from(&summaries);
            }
            let ends = [likely[0], likely[likely.len() - 1]].map(|field| sheet.label(field));
            let hint = format!("name the periods, as in `periods({})`", quoted(&ends.join("..")));
            let cause = format!("cannot tell whether {} should count as periods", labels(&odd));
            return Err(sheet.error(0, odd[0], cause).with_hint(hint));
        }
    };
    if let Some(&field) = periods.iter().find(|&&field| sheet.heading(field).is_empty()) {
        let hint = format!(
            "give it one, or leave it out with `ignore_column(\"{}\")`",
            sheet.label(field)
        );
        return Err(sheet.error(0, field, format!("this {noun} has no heading")).with_hint(hint));
    }

    left_out.extend(summaries.into_iter().chain(texts));
    left_out.retain(|field| !periods.contains(field) && !doubtful.contains(field));
    left_out.sort_unstable();
    if !left_out.is_empty() {
        let names = labels(&left_out);
        notes.push(Note::remark(format!("not periods, so left out: {names} (see `periods`)")));
    }
    if !doubtful.is_empty() {
        let names = labels(&doubtful);
        notes.push(Note::warning(format!("not taken for periods: {names} (see `periods`)")));
    }
    notes.extend(remark_on(sheet, &periods));
    Ok(periods)
}

/// Says which periods were taken if they are not plainly periods, or not in the calendar's order.
fn remark_on(sheet: &Sheet, periods: &[usize]) -> Option<Note> {
    let headings = || periods.iter().map(|&field| sheet.heading(field));
    let months: Option<Vec<_>> = headings().map(|heading| month(&key(heading))).collect();
    let plain = match months {
        Some(months) => months.is_sorted(),
        // Climate tables often put the whole year in a column 13.
        None if periods.len() == 13 && headings().all(is_whole) => false,
        None => headings().all(|heading| Kind::of(heading) != Kind::Other),
    };
    let (count, names) = (periods.len(), listed(headings()));
    (!plain).then(|| {
        Note::remark(format!("the periods are, in order, {names} ({count} in all; see `periods`)"))
    })
}
