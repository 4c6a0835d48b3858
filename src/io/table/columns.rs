//! A table's columns, one cell a site: as text, by which sites are grouped, or as exact numbers.

use std::fmt;

use super::costs;
use super::fields::{Fields, Site};
use super::options::TableReader;
use super::sheet::Sheet;
use crate::io::cell::cost::{self, Amount};
use crate::io::cell::heading::{is_unit, key};
use crate::io::cell::number::{Marks, Number};
use crate::io::{DecimalMark, Note, ReadError};
use crate::{Decimal, Signed};

const MINUS: [char; 2] = ['-', '−'];

/// For each site, what its cell holds or why it cannot be read.
pub(super) type Cells<T> = Vec<Result<T, ReadError>>;

#[derive(Clone, PartialEq)]
pub(super) struct Columns {
    sheet: Sheet,
    /// Each site's entry in the sheet.
    entries: Vec<usize>,
    /// The decimal mark that the user gave, and those that the outages and positions have shown.
    declared: Option<DecimalMark>,
    marks: Marks,
    /// The field of the costs, and each site's after any rounding.
    costs: Option<(usize, Vec<Decimal>)>,
}

impl Columns {
    pub(super) fn entries(sites: &[Site]) -> Vec<usize> {
        sites.iter().map(|site| site.0).collect()
    }

    /// `marks` are the decimal marks that the outages have shown.
    pub(super) fn new(
        sheet: Sheet,
        entries: Vec<usize>,
        fields: &Fields,
        mut marks: Marks,
        options: &TableReader,
        notes: &mut Vec<Note>,
    ) -> Result<Self, ReadError> {
        for field in fields.position.into_iter().flatten() {
            let numbers = entries.iter().flat_map(|&entry| Number::parse(sheet.cell(entry, field)));
            numbers.for_each(|number| marks.saw(number.mark));
        }
        let declared = options.dialect.decimal;
        let mut this = Self { sheet, entries, declared, marks, costs: None };
        if let Some(field) = fields.cost {
            let hint = "give every site a cost, or leave costs out with `ignore_column`";
            let costs = this.sizes(field, false, hint).into_iter();
            let mut costs = costs.collect::<Result<Vec<_>, _>>()?;
            let place = |site: usize| this.sheet.whereabouts(this.entries[site]);
            costs::round(&mut costs, options, place, notes)?;
            this.costs = Some((field, costs));
        } else if options.cost_step.is_some() {
            return Err(ReadError::new("`round_costs`: the file has no costs"));
        }
        Ok(this)
    }

    pub(super) fn costs(&self) -> Option<&[Decimal]> {
        self.costs.as_ref().map(|(_, costs)| &costs[..])
    }

    /// The unit in the costs' heading, or else the currency in their cells.
    pub(super) fn cost_unit(&self) -> Option<&str> {
        let field = self.costs.as_ref()?.0;
        let heading = self.sheet.heading(field).trim();
        let bracketed =
            heading.strip_suffix([')', ']']).and_then(|rest| rest.split_once(['(', '[']));
        let last_word = || heading.rsplit([' ', '_', '/']).next().filter(|word| is_unit(word));
        let currency = |&entry: &usize| Amount::parse(self.sheet.cell(entry, field)).ok()?.currency;
        (bracketed.map(|(_, unit)| unit.trim()).filter(|unit| !unit.is_empty()))
            .or_else(last_word)
            .or_else(|| self.entries.iter().find_map(currency))
    }

    pub(super) fn values(&self, heading: &str) -> Result<Vec<&str>, ReadError> {
        let field = self.sheet.find(heading, "")?;
        Ok(self.entries.iter().map(|&entry| self.sheet.cell(entry, field)).collect())
    }

    /// The number of each of `sites` under a heading.
    pub(super) fn numbers(&self, heading: &str, sites: &[usize]) -> Result<Vec<Signed>, ReadError> {
        let all = self.each_number(heading)?;
        let number = |&site: &usize| match all.get(site) {
            Some(number) => number.as_ref().cloned().map_err(ReadError::copy),
            None => Err(ReadError::new(format!("there is no site with the index {site}"))),
        };
        sites.iter().map(number).collect()
    }

    /// Each site's number under a heading, or why it has none. `cost` is the costs, whatever their
    /// heading.
    pub(super) fn each_number(&self, heading: &str) -> Result<Cells<Signed>, ReadError> {
        let found = self.sheet.find(heading, "");
        if let Some((field, costs)) = &self.costs
            && found.as_ref().map_or(key(heading) == "cost", |found| found == field)
        {
            return Ok(costs.iter().map(|cost| Ok(cost.clone().into())).collect());
        }
        let field = found?;
        let sizes = self.sizes(field, true, "this site needs a number here");
        let signed = |(size, &entry): (Result<Decimal, _>, &usize)| {
            let is_negative = self.sheet.cell(entry, field).starts_with(MINUS);
            size.map(|size| Signed::new(is_negative, size))
        };
        Ok(sizes.into_iter().zip(&self.entries).map(signed).collect())
    }

    /// The sizes of a field's numbers. The whole field tells the decimal mark.
    fn sizes(&self, field: usize, is_signed: bool, hint_if_empty: &str) -> Cells<Decimal> {
        let sheet = &self.sheet;
        let parse = |text: &str| {
            let size = text.strip_prefix(MINUS).filter(|_| is_signed).unwrap_or(text);
            Amount::parse(size).map_err(|cause| match text {
                "" => ReadError::new("the cell is empty").with_hint(hint_if_empty),
                _ => cost::refusal(text, &cause),
            })
        };
        let mut marks = self.marks;
        let amounts = self.entries.iter().flat_map(|&entry| parse(sheet.cell(entry, field)));
        amounts.for_each(|amount| marks.saw(amount.proves));
        if DecimalMark::ALL.into_iter().all(|mark| !marks.has(mark)) {
            marks.saw(sheet.implied_mark);
        }
        let mut currency = None;
        let mut read = |text: &str| {
            let amount = parse(text)?;
            currency = currency.or(amount.currency);
            if let Some((this, first)) = amount.currency.zip(currency).filter(|(a, b)| a != b) {
                let cause = format!("this cost is in {this}, and an earlier one in {first}");
                return Err(ReadError::new(cause).with_hint("use one currency"));
            }
            amount.value(text, self.declared, marks.only())
        };
        (self.entries.iter())
            .map(|&entry| read(sheet.cell(entry, field)).map_err(|e| sheet.place(e, entry, field)))
            .collect()
    }
}

impl fmt::Debug for Columns {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.sheet.fields().map(|field| self.sheet.heading(field))).finish()
    }
}
