//! Follows the sections of an MPS file, line by line.

use super::bounds::Bounds;
use super::fields::{Fields, Form, is_number};
use super::program::Draft;
use super::row::refusal;
use crate::Problem;
use crate::io::{ReadError, quoted};

/// Four times what the common solvers take for a name.
const MAX_WORD_BYTES: usize = 1024;

/// More than a data line has in either form, even with spaces in its names.
const MAX_WORDS: usize = 64;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
enum Section {
    #[default]
    Start,
    Name,
    Sense,
    ObjectiveName,
    Rows,
    Columns,
    RightSides,
    Ranges,
    Bounds,
    End,
}

const SECTIONS: [(&str, Section); 10] = [
    ("NAME", Section::Name),
    ("OBJSENSE", Section::Sense),
    ("OBJSENS", Section::Sense),
    ("OBJNAME", Section::ObjectiveName),
    ("ROWS", Section::Rows),
    ("COLUMNS", Section::Columns),
    ("RHS", Section::RightSides),
    ("RANGES", Section::Ranges),
    ("BOUNDS", Section::Bounds),
    ("ENDATA", Section::End),
];

/// Sections of other solvers' dialects, and what they add to a model.
const EXTENSIONS: [(&[&str], &str); 4] = [
    (&["QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX"], "quadratic terms"),
    (&["SOS", "SETS"], "special ordered sets"),
    (&["LAZYCONS", "USERCUTS", "DELAYEDROWS", "MODELCUTS"], "lazy rows or cuts"),
    (&["INDICATORS", "CSECTION", "GENCONS", "PWLOBJ"], "terms that are not linear"),
];

#[derive(Debug, Default)]
pub(super) struct Parser {
    section: Section,
    seen: Vec<Section>,
    form: Form,
    draft: Draft,
    /// Whether an `INTORG` marker is open.
    integer: bool,
    after_marker: bool,
    /// The name of the current section's set of right-hand sides or bounds.
    set: Option<String>,
}

impl Parser {
    pub(super) fn has_started(&self) -> bool {
        self.section != Section::Start
    }

    pub(super) fn read(&mut self, number: usize, line: &str) -> Result<(), String> {
        if let Some(comment) = line.strip_prefix('*') {
            // PuLP records the direction of the objective nowhere else.
            return comment
                .strip_prefix("SENSE:")
                .map_or(Ok(()), |sense| check_sense(sense.trim()));
        }
        let mut words: Vec<&str> = line.split_whitespace().take(MAX_WORDS).collect();
        if words.is_empty() {
            return Ok(());
        }
        if let Some(word) = words.iter().find(|word| word.len() > MAX_WORD_BYTES) {
            let word = quoted(word);
            return Err(format!("{word} is too long for MPS: the limit is {MAX_WORD_BYTES} bytes"));
        }
        if self.section == Section::End {
            return Err("the file goes on after ENDATA".to_owned());
        }
        if self.read_heading(line, &words)? {
            return Ok(());
        }
        // A dollar sign in place of a second row's name starts a comment.
        if words.get(3).is_some_and(|word| word.starts_with('$') && self.draft.row(word).is_err())
            && matches!(self.section, Section::Columns | Section::RightSides)
        {
            words.truncate(3);
        }
        match self.section {
            Section::Sense => check_sense(line.trim()),
            Section::ObjectiveName => self.name_objective(line.trim()),
            Section::Rows => self.read_row(number, line, &words),
            Section::Columns => self.read_column(number, line, &words),
            Section::RightSides | Section::Ranges => self.read_right_side(number, line, &words),
            Section::Bounds => self.read_bound(number, line, &words),
            _ => Err(format!("expected an MPS section such as ROWS, found {}", quoted(words[0]))),
        }
    }

    /// Starts the section that the line names, if it names one.
    fn read_heading(&mut self, line: &str, words: &[&str]) -> Result<bool, String> {
        let (first, alone) = (words[0], words.len() == 1);
        let at_margin = !line.starts_with(char::is_whitespace);
        let is = |keyword: &str| first.eq_ignore_ascii_case(keyword);
        let Some(&(keyword, section)) = SECTIONS.iter().find(|(keyword, _)| is(keyword)) else {
            let extension = EXTENSIONS.iter().find(|(keywords, _)| keywords.iter().any(|k| is(k)));
            let in_data = !matches!(self.section, Section::Sense | Section::ObjectiveName);
            return match extension {
                Some((_, what)) if at_margin => {
                    Err(refusal(format!("section {first} adds {what}")))
                }
                _ if at_margin && alone && in_data => {
                    Err(format!("{} is not a section of an MPS file", quoted(first)))
                }
                _ => Ok(false),
            };
        };
        // In free form, a column or a set may be named like a section.
        let is_heading = match section {
            Section::Name => {
                self.section == Section::Start || at_margin && self.section == Section::Sense
            }
            Section::Sense | Section::ObjectiveName => alone || (at_margin && words.len() == 2),
            _ => alone,
        };
        if !is_heading {
            return Ok(false);
        }
        if self.seen.contains(&section) {
            return Err(format!("there are two {keyword} sections"));
        }
        self.seen.push(section);
        (self.section, self.set) = (section, None);
        match (section, words.get(1)) {
            (Section::Sense, Some(sense)) => check_sense(sense)?,
            (Section::ObjectiveName, Some(name)) => self.name_objective(name)?,
            _ => {}
        }
        Ok(true)
    }

    fn name_objective(&mut self, name: &str) -> Result<(), String> {
        if self.seen.contains(&Section::Rows) || self.draft.objective_name.is_some() {
            return Err("OBJNAME must name one row, before ROWS".to_owned());
        }
        self.draft.objective_name = Some(name.to_owned());
        Ok(())
    }

    fn read_row(&mut self, number: usize, line: &str, words: &[&str]) -> Result<(), String> {
        let fields = self.form.choose(line, Fields::free(words, 0), |fields| {
            fields
                .filter(|f| !f.code.is_empty() && !f.name.is_empty() && f.pairs().count() == 0)
                .map(drop)
                .ok_or_else(|| "expected a row's type and its name".to_owned())
        })?;
        self.draft.add_row(fields.code, fields.name, number)
    }

    fn read_column(&mut self, number: usize, line: &str, words: &[&str]) -> Result<(), String> {
        if let [.., marker, kind] = words
            && marker.eq_ignore_ascii_case("'MARKER'")
        {
            self.integer = match kind.to_ascii_uppercase().as_str() {
                "'INTORG'" => true,
                "'INTEND'" => false,
                _ => {
                    return Err(refusal(format!(
                        "the marker {} is not INTORG or INTEND",
                        quoted(kind)
                    )));
                }
            };
            self.after_marker = true;
            return Ok(());
        }
        let fields = self.form.choose(line, Fields::free(words, 1), |fields| {
            check_pairs(&self.draft, fields.filter(|f| !f.name.is_empty()), "a column's name")
        })?;
        let after_marker = std::mem::take(&mut self.after_marker);
        self.draft.enter_column(fields.name, self.integer, after_marker, number)?;
        fields.pairs().try_for_each(|(row, value)| self.draft.add_entry(row, value, number))
    }

    fn read_right_side(&mut self, number: usize, line: &str, words: &[&str]) -> Result<(), String> {
        let free = Fields::free(words, if words.len() % 2 == 1 { 1 } else { 2 });
        let check = |fields: Option<&Fields<'_>>| check_pairs(&self.draft, fields, "a set's name");
        let fields = self.form.choose(line, free, check)?;
        if self.section == Section::Ranges {
            return fields
                .pairs()
                .try_for_each(|(row, value)| self.draft.set_range(row, value, number));
        }
        self.check_set(fields.name, "right-hand sides")?;
        fields.pairs().try_for_each(|(row, value)| self.draft.set_right_side(row, value))
    }

    fn read_bound(&mut self, number: usize, line: &str, words: &[&str]) -> Result<(), String> {
        let code = words[0].to_ascii_uppercase();
        let takes_value = Bounds::takes_value(&code);
        // The set's name may be left out, and some writers add a value where none is needed.
        let free = match *words {
            [code, column] => Fields::free(&[code, "", column], 0),
            [code, column, value]
                if is_number(value) && (takes_value || self.draft.column(value).is_err()) =>
            {
                Fields::free(&[code, "", column, value], 0)
            }
            _ => Fields::free(words, 0),
        };
        let fields = self.form.choose(line, free, |fields| {
            let pairs: Vec<_> = fields.iter().flat_map(|fields| fields.pairs()).collect();
            match (fields, pairs.as_slice()) {
                (Some(fields), &[(column, value)]) if fields.code == words[0] => {
                    self.draft.column(column)?;
                    if is_number(value) || (value.is_empty() && !takes_value) {
                        return Ok(());
                    }
                    Err(format!(
                        "the bound {} of column {} needs a number",
                        quoted(&code),
                        quoted(column)
                    ))
                }
                _ => Err("expected a bound's type, a set's name, a column and a value".to_owned()),
            }
        })?;
        self.check_set(fields.name, "bounds")?;
        (fields.pairs())
            .try_for_each(|(column, value)| self.draft.set_bound(&code, column, value, number))
    }

    /// Some solvers take only the first set and others merge them all, so two are ambiguous.
    fn check_set(&mut self, name: &str, what: &str) -> Result<(), String> {
        match self.set.get_or_insert_with(|| name.to_owned()) {
            first if first == name => Ok(()),
            first => Err(format!(
                "there are two sets of {what}, {} and {}; keep one",
                quoted(first),
                quoted(name)
            )),
        }
    }

    pub(super) fn finish(self) -> Result<Problem, ReadError> {
        match self.section {
            Section::End => self.draft.finish(),
            Section::Start => Err(ReadError::new("the file holds no MPS model")),
            _ => Err(ReadError::new("the file ends without ENDATA, so it may be cut short")),
        }
    }
}

fn check_sense(sense: &str) -> Result<(), String> {
    match sense.to_ascii_uppercase().as_str() {
        "MIN" | "MINIMIZE" | "MINIMISE" => Ok(()),
        "MAX" | "MAXIMIZE" | "MAXIMISE" => {
            Err(refusal("the objective row is maximised, where a cost is minimised"))
        }
        _ => Err(format!("expected the direction MIN or MAX, found {}", quoted(sense))),
    }
}

/// Checks for one or two pairs of a known row and a number.
fn check_pairs(draft: &Draft, fields: Option<&Fields<'_>>, first: &str) -> Result<(), String> {
    let fields = fields
        .filter(|fields| fields.code.is_empty() && fields.pairs().count() > 0)
        .ok_or_else(|| format!("expected {first}, then one or two pairs of a row and a number"))?;
    fields.pairs().try_for_each(|(row, value)| {
        draft.row(row)?;
        if is_number(value) {
            return Ok(());
        }
        Err(format!("expected a number for row {}, found {}", quoted(row), quoted(value)))
    })
}
