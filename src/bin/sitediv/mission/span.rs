//! The value of `--span`.

use std::ops::Range;

use jiff::Timestamp;

/// `2025-03-01..2025-04-01` as seconds, with the end left out. Either may have a time of day.
pub(crate) fn parse(text: &str) -> Result<Range<i64>, String> {
    const FORM: &str = "write it as 2025-03-01..2025-04-01, or with times such as 2025-03-01T06:00";
    let second = |text: &str| {
        let text = text.trim();
        let mut times = ["", "Z", "T00Z"].iter().map(|end| format!("{text}{end}").parse());
        let time: Option<Timestamp> = times.find_map(Result::ok);
        time.map(Timestamp::as_second).ok_or_else(|| format!("{text:?} is not a date; {FORM}"))
    };
    let (start, end) = text.split_once("..").ok_or(FORM)?;
    let span = second(start)?..second(end)?;
    if span.is_empty() { Err("the span must end after it starts".to_owned()) } else { Ok(span) }
}
