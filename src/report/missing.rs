//! What a record's missing values do to an answer, in words.

use super::answer::Report;
use super::wording::{count, grouped};
use crate::study::{Answer, MissingOutages};

impl Report<'_> {
    /// A warning with both costs, if the answer is [cheaper](Answer::cost_if_clear) with the missing
    /// values taken as clear.
    pub fn missing_warning(&self) -> Option<String> {
        let if_clear = self.budget(self.answer?.cost_if_clear()?);
        let blocked = self.cost().map_or("no network".to_owned(), |cost| self.budget(cost));
        Some(format!(
            "the answer rests on missing values: counted as blocked they give {blocked}, and taken \
             as clear {if_clear}"
        ))
    }

    pub(super) fn missing_outages(&self) -> Option<MissingOutages> {
        self.evaluation.as_ref()?.missing_outages()
    }

    /// How many outages missing values decide, unless a second solve has shown that they cost nothing.
    pub(super) fn missing_remark(&self) -> Option<String> {
        let is_cleared =
            |answer: &Answer| answer.if_clear.is_some() && answer.cost_if_clear().is_none();
        let missing = self.missing_outages().filter(|_| !self.answer.is_some_and(is_cleared))?;
        let longest = if missing.in_longest_outage() { "involves" } else { "does not involve" };
        Some(format!(
            "missing values decide {} of the {} with the link down; the longest outage {longest} them",
            grouped(missing.from_missing_values()),
            count(missing.outage_samples(), "sample"),
        ))
    }
}
