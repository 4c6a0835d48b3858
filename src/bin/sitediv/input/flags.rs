//! Puts the command's flags in the place of the methods that the library's messages name.

/// The methods of the readers. Each has the flag of its own name.
const METHODS: &str = "blocked_from blocked_from_column clear_from cost_column date_order decimal delimiter \
    drop_incomplete encoding exclude header_line ignore_column min_reporting missing percent period \
    periods round_costs sheet site_column sites sites_in step time_column time_zone validate_from \
    value_column values";

/// `` `date_order(DayFirst)` `` becomes `--date-order dmy`.
pub(super) fn with_flags(message: impl ToString) -> String {
    let message = message.to_string();
    let (mut text, mut rest) = (String::new(), message.as_str());
    while let Some((before, after)) = rest.split_once('`') {
        let call = after.split_once('`').and_then(|(call, after)| Some((flag(call)?, after)));
        let (shown, after) = call.unwrap_or(("`".to_owned(), after));
        text.extend([before, &shown]);
        rest = after;
    }
    text + rest
}

fn flag(call: &str) -> Option<String> {
    let (method, argument) =
        call.strip_suffix(')').map_or(Some((call, "")), |c| c.split_once('('))?;
    let flag = match method {
        "RecordReader" => "--record".to_owned(),
        _ => format!("--{}", METHODS.split(' ').find(|&name| name == method)?.replace('_', "-")),
    };
    Some(match argument {
        "" => flag,
        "DayFirst" => flag + " dmy",
        "MonthFirst" => flag + " mdy",
        "YearFirst" => flag + " ymd",
        text if text.starts_with('"') => format!("{flag} {text}"),
        variant => format!("{flag} {}", variant.to_lowercase()),
    })
}
