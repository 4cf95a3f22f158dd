//! Cells and rows, as every format hands them over.

use std::ops::Range;

use crate::markup::plain;
use crate::number::Reading;

/// What people and programs write for "nothing here".
const BLANKS: [&str; 13] = [
    "", "-", "--", "---", "–", "—", "−", "na", "n/a", "#n/a", "null", "none", "missing",
];

#[derive(Clone, Copy, Debug, Default)]
pub(crate) enum Content {
    #[default]
    Blank,
    Number(Reading),
    Word,
    /// Its row's cells could not be matched to the columns.
    Unplaced,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Cell {
    pub(crate) text: Box<str>,
    pub(crate) content: Content,
    /// Its characters' positions in the line, where columns are set with spaces.
    pub(crate) span: Range<u32>,
    pub(crate) is_quoted: bool,
}

impl Cell {
    pub(crate) fn new(written: &str) -> Self {
        let text = plain(written);
        let content = match BLANKS.iter().any(|blank| blank.eq_ignore_ascii_case(&text)) {
            true => Content::Blank,
            false => Reading::of(&text)
                .or_else(|| before_rate(&text))
                .map_or(Content::Word, Content::Number),
        };
        Self {
            text: text.into(),
            content,
            ..Self::default()
        }
    }

    /// A number from a format that has numbers, and so no decimal mark to doubt.
    pub(crate) fn number(number: f64) -> Self {
        Self {
            text: number.to_string().into(),
            content: Content::Number(Reading::exactly(number)),
            ..Self::default()
        }
    }

    pub(crate) fn unplace(&mut self) {
        self.content = Content::Unplaced;
    }

    pub(crate) fn reading(&self) -> Option<Reading> {
        match self.content {
            Content::Number(reading) => Some(reading),
            _ => None,
        }
    }

    pub(crate) fn is_number(&self) -> bool {
        self.reading().is_some()
    }

    pub(crate) fn is_unplaced(&self) -> bool {
        matches!(self.content, Content::Unplaced)
    }

    pub(crate) fn is_word(&self) -> bool {
        matches!(self.content, Content::Word)
    }
}

/// The number in `3.2e-3 (1.99)`, as papers print an error with its rate.
fn before_rate(text: &str) -> Option<Reading> {
    let (number, rate) = text.strip_suffix(')')?.split_once(" (")?;
    let is_rate = BLANKS.contains(&rate) || Reading::of(rate).is_some();
    Reading::of(number).filter(|_| is_rate)
}

#[derive(Clone, Debug)]
pub(crate) struct Row {
    /// Its line, from 1.
    pub(crate) line: usize,
    pub(crate) cells: Vec<Cell>,
    /// A comment may be a header, and is never data.
    pub(crate) is_comment: bool,
}

impl Row {
    /// Empty cells at the end, which exports add and drop at will, are taken off.
    pub(crate) fn new(line: usize, mut cells: Vec<Cell>) -> Self {
        while cells.pop_if(|cell| cell.text.is_empty()).is_some() {}
        Self {
            line,
            cells,
            is_comment: false,
        }
    }

    pub(crate) fn numbers(&self) -> usize {
        self.cells.iter().filter(|cell| cell.is_number()).count()
    }

    pub(crate) fn words(&self) -> usize {
        self.cells.iter().filter(|cell| cell.is_word()).count()
    }

    /// Whether it has a word of letters, other than `NaN` and its like.
    pub(crate) fn is_prose(&self) -> bool {
        let texts = self.cells.iter().map(|cell| &cell.text);
        let mut words = texts.flat_map(|text| text.split(|c: char| !c.is_alphabetic()));
        words.any(|word| word.len() > 1 && Reading::of(word).is_none())
    }

    pub(crate) fn has_number_at(&self, index: usize) -> bool {
        self.cells.get(index).is_some_and(Cell::is_number)
    }

    /// Whether the cell is written as a count or a list item is: `12`, `3.`
    pub(crate) fn has_whole_number_at(&self, index: usize) -> bool {
        let cell = self.cells.get(index);
        cell.is_some_and(|cell| cell.text.trim_end_matches('.').parse::<u64>().is_ok())
    }

    pub(crate) fn texts(&self) -> Vec<String> {
        self.cells
            .iter()
            .map(|cell| cell.text.to_string())
            .collect()
    }

    /// Its cells as one text.
    pub(crate) fn text(&self) -> String {
        self.texts().join(" ").trim().into()
    }
}
