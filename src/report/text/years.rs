//! A record's years, as tables.

use super::layout::{Align, columns};
use crate::Problem;
use crate::report::figures::Figures;
use crate::report::wording::{count, sentence};
use crate::report::years;
use crate::study::HeldOut;

pub(super) fn each(figures: &Figures<'_>) -> String {
    let all = years::each(figures);
    if all.is_empty() {
        return String::new();
    }
    let mut headings = vec![
        ("year", Align::Left),
        ("worst period", Align::Left),
        ("availability", Align::Right),
        ("samples", Align::Right),
    ];
    headings.extend(figures.targeted.then_some(("target", Align::Left)));
    let table = columns(&headings, all.iter().map(|(year, own)| years::cells(year, own)));
    let held = years::held(figures).map(|held| format!("\n{held}\n"));
    format!("\n{table}{}", held.unwrap_or_default())
}

pub(super) fn held_out(problem: &Problem, held_out: &HeldOut) -> String {
    let (mut text, rows) = (String::new(), years::estimates(problem, held_out));
    if !rows.is_empty() {
        let whose = if held_out.is_supported() { "" } else { " for the best attempt" };
        let headings = [
            ("period", Align::Left),
            ("to expect", Align::Right),
            ("lower bound", Align::Right),
            ("target", Align::Right),
            ("", Align::Left),
        ];
        text += &format!(
            "\nEstimated{whose} at {}, with each of {} left out in turn:\n\n{}\n",
            years::confidence(held_out),
            count(held_out.years().len(), "year"),
            columns(&headings, rows),
        );
    }
    let remarks = [years::price(problem, held_out), held_out.shortfall().map(sentence)];
    remarks.into_iter().flatten().fold(text, |text, remark| text + &remark + "\n")
}
