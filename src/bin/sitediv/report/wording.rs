//! Numbers and names as the page words them.

use std::fmt::Display;

use site_diversity::{Decimal, PeriodResult, Problem};

pub(super) use crate::percent::{one, worst};
pub(super) use crate::text::{grouped, some_names};
use crate::{percent, text};

/// `1 site`, `22,396 sites`.
pub(super) fn count(number: impl Display, noun: &str) -> String {
    text::count(grouped(number), noun)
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
    let decimals = percent::common_decimals(problem, periods);
    let show = |(period, result): (usize, &PeriodResult)| match (result.outage(), target(period)) {
        (Some(outage), Some(target)) => {
            percent::reached(outage, Some((&target, result.is_met())), decimals)
        }
        _ => result.achieved().to_string(),
    };
    periods.iter().enumerate().map(show).collect()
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
