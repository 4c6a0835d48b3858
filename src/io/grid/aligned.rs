//! Columns set apart by spaces, where a name may itself hold spaces and a cell may be blank.

use std::ops::Range;

use super::row::{Row, too_many_columns, unquote};
use crate::io::ReadError;
use crate::io::cell::number::is_number;
use crate::io::cell::time::is_time;
use crate::limits::MAX_COLUMNS;

/// Text between spaces, or several such runs joined.
#[derive(Clone)]
struct Word {
    text: String,
    /// The characters of the line that it covers.
    span: Range<usize>,
    /// It stands one space after the word before, and neither is in quotes.
    close: bool,
}

/// Where the headings stand, by which the other lines are split.
#[derive(Debug, Clone, Default)]
pub(super) struct Aligned {
    /// Whether it takes two spaces to part one heading from the next.
    pub(super) wide_gaps: bool,
    /// Empty until the header is known.
    headings: Vec<Range<usize>>,
    header_is_padded: bool,
}

impl Aligned {
    pub(super) fn new(wide_gaps: bool) -> Self {
        Self { wide_gaps, ..Self::default() }
    }

    pub(super) fn set_header(&mut self, line: &str) {
        let words = self.plain_split(with_times(words(line).unwrap_or_default()));
        self.headings = words.into_iter().map(|word| word.span).collect();
        self.header_is_padded = line.contains("  ");
    }

    /// Makes room for a first column that has no heading.
    pub(super) fn add_corner(&mut self) {
        let end = self.headings.first().map_or(0, |first| first.start.saturating_sub(1));
        self.headings.insert(0, 0..end.min(1));
    }

    pub(super) fn split(&self, number: usize, line: &str) -> Result<Row, ReadError> {
        let apart = words(line).ok_or_else(|| too_many_columns(number))?;
        let words = with_times(apart.clone());
        let row = |words: Vec<Word>| Row::from_cells(number, words.into_iter().map(|w| w.text));
        let width = self.headings.len();
        if width == 0 {
            return row(self.plain_split(words));
        }
        let phrases = join(words.clone(), |_, _, word| word.close);
        // Beside tabs, a single space never parts two cells.
        if phrases.len() == width || line.contains('\t') {
            return row(phrases);
        }
        let padded = self.header_is_padded || line.contains("  ");
        if let Some(cells) = padded.then(|| self.by_position(words.clone())).flatten() {
            return Row::from_cells(number, cells);
        } else if apart.len() == width {
            return row(apart);
        }
        // Words to spare belong to the name, unless the last of them could as well be a value.
        let spare = words.len().saturating_sub(width);
        let in_name = spare > 0 && !is_number(&words[spare].text);
        row(join(words, |index, _, word| in_name && index <= spare && word.close))
    }

    fn plain_split(&self, words: Vec<Word>) -> Vec<Word> {
        join(words, |_, _, word| self.wide_gaps && word.close)
    }

    /// The cells, if each stands under exactly one heading.
    fn by_position(&self, words: Vec<Word>) -> Option<Vec<String>> {
        let under = |span: &Range<usize>| {
            self.headings.partition_point(|heading| heading.end <= span.start)
                ..self.headings.partition_point(|heading| heading.start < span.end)
        };
        let phrases = join(words, |_, phrase, word| {
            let (left, right) = (under(&phrase.span), under(&word.span));
            word.close && (left.is_empty() || right.is_empty() || left == right)
        });
        let mut cells = vec![String::new(); self.headings.len()];
        for phrase in phrases {
            let columns = under(&phrase.span);
            if columns.len() != 1 || !cells[columns.start].is_empty() {
                return None;
            }
            cells[columns.start] = phrase.text;
        }
        Some(cells)
    }
}

/// Joins each word to the phrase before it when `joins(its index, that phrase, the word)`.
fn join(words: Vec<Word>, joins: impl Fn(usize, &Word, &Word) -> bool) -> Vec<Word> {
    let mut phrases: Vec<Word> = Vec::new();
    for (index, word) in words.into_iter().enumerate() {
        match phrases.last_mut() {
            Some(phrase) if joins(index, phrase, &word) => {
                phrase.text.push(' ');
                phrase.text.push_str(&word.text);
                phrase.span.end = word.span.end;
            }
            _ => phrases.push(word),
        }
    }
    phrases
}

/// The words of a line; `None` if there are too many.
fn words(line: &str) -> Option<Vec<Word>> {
    let mut words = Vec::new();
    let (mut rest, mut position, mut after_plain) = (line, 0, false);
    loop {
        let start = rest.trim_start_matches([' ', '\t']);
        let gap = &rest[..rest.len() - start.len()];
        if start.is_empty() {
            break;
        } else if words.len() == MAX_COLUMNS {
            return None;
        }
        let mut text = String::new();
        let in_quotes = start.strip_prefix('"').and_then(|inside| unquote(inside, &mut text));
        rest = in_quotes.unwrap_or_else(|| {
            let (word, after) = start.split_at(start.find([' ', '\t']).unwrap_or(start.len()));
            word.clone_into(&mut text);
            after
        });
        let first = position + gap.len();
        position = first + start[..start.len() - rest.len()].chars().count();
        let close = gap == " " && after_plain && in_quotes.is_none();
        after_plain = in_quotes.is_none();
        words.push(Word { text, span: first..position, close });
    }
    Some(words)
}

/// Joins a time of day to its date, and a percent sign to its number.
fn with_times(words: Vec<Word>) -> Vec<Word> {
    join(words, |_, phrase, word| {
        let of_time = word.text.contains(':') || matches!(&*word.text, "AM" | "PM" | "UTC");
        let short = phrase.text.len() < 32;
        word.close && short && (word.text == "%" || of_time && is_time(&phrase.text))
    })
}
