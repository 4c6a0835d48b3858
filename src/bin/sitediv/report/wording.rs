//! Numbers and names as the page words them.

use std::fmt::Display;

use site_diversity::{Decimal, PeriodResult, Problem};

use crate::{percent, text};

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
    text::count(grouped(number), noun)
}

/// The first few names, and how many more there are.
pub(super) fn some_names<'a>(names: impl IntoIterator<Item = &'a str>, most: usize) -> String {
    let names: Vec<_> = names.into_iter().collect();
    match names.len().checked_sub(most) {
        None | Some(0) => text::list(names),
        Some(rest) => format!("{} and {} more", text::list(&names[..most]), grouped(rest)),
    }
}

/// A name cut to fit a chart, where a run of spaces shows as one.
pub(super) fn shortened(name: &str, most: usize) -> String {
    let name = text::safe(name).split_whitespace().collect::<Vec<_>>().join(" ");
    if name.chars().count() <= most {
        return name;
    }
    name.chars().take(most - 1).collect::<String>().trim_end().to_owned() + "…"
}

/// The outage that a target allows.
pub(super) fn allowance(target: &Decimal) -> f64 {
    target.complement().map_or(0.0, |outage| outage.to_f64())
}

/// What each period reaches, all to the same decimals, and each on the right side of its target.
pub(super) fn reached(problem: &Problem, periods: &[PeriodResult]) -> Vec<String> {
    let target = |period: usize| problem.target(period);
    let worst = periods.iter().filter_map(PeriodResult::outage).fold(0.0, f64::max);
    let decimals = (0..periods.len()).map(|t| percent::decimals(worst, target(t).as_ref())).max();
    let show = |(period, result): (usize, &PeriodResult)| match (result.outage(), target(period)) {
        (Some(outage), Some(target)) => {
            percent::reached(outage, Some((&target, result.is_met())), decimals.unwrap_or(0))
        }
        _ => result.achieved().to_string(),
    };
    periods.iter().enumerate().map(show).collect()
}

/// The same for a period that stands alone, which may be one of held-back samples that the problem
/// does not have; `None` for a row of a covering program.
pub(super) fn one(problem: &Problem, period: &PeriodResult) -> Option<String> {
    let outage = period.outage()?;
    let target = match problem.period_names().iter().position(|name| name == period.name()) {
        Some(index) => problem.target(index)?,
        None => Decimal::try_from(period.target()).ok()?,
    };
    let decimals = percent::decimals(outage, Some(&target));
    Some(percent::reached(outage, Some((&target, period.is_met())), decimals))
}

/// The first period with the highest outage, and what it reaches.
pub(super) fn worst<'a>(
    problem: &Problem,
    periods: &'a [PeriodResult],
) -> Option<(&'a PeriodResult, String)> {
    // The bits of floats that are not negative order as the floats do.
    let key = |period: &&PeriodResult| (period.outage().map(f64::to_bits), !period.is_met());
    let worst = periods.iter().rev().max_by_key(key)?;
    Some((worst, one(problem, worst)?))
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
