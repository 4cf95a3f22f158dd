//! Which rows belong together.
//!
//! A level that is left out can turn a failure into a pass. So a row that may be a damaged level
//! joins its table, where it is an error once it is read, and any other line with digits that is
//! passed over is recorded.

use std::mem;

use super::Layout;
use super::ladder::Ladder;
use crate::cell::{Cell, Row};

/// How many lines above a table may hold its title, header and units.
const ABOVE: usize = 6;

/// The rows of one table, and the lines around them.
pub(super) struct Block {
    /// The lines before the first row, without the blank ones.
    pub(super) above: Vec<Row>,
    pub(super) rows: Vec<Row>,
    pub(super) passed_over: Vec<Row>,
    /// The row with the most numbers so far, which the others should resemble.
    model: Shape,
}

/// Where a row has numbers.
struct Shape {
    numbers: Vec<usize>,
    words: usize,
    width: usize,
}

/// A row with a number, and the lines between it and the block before.
struct Next<'a> {
    row: &'a Row,
    shape: Shape,
    between: &'a Between,
    /// In a table that is set with spaces, any sentence has cells, so more proof is asked for.
    is_spaced: bool,
}

#[derive(Default)]
struct Between {
    lines: Vec<Row>,
    has_blank: bool,
}

pub(super) fn find(rows: Vec<Row>, layout: Layout) -> Vec<Block> {
    let mut blocks: Vec<Block> = Vec::new();
    let mut between = Between::default();
    for row in rows {
        if row.cells.is_empty() {
            between.has_blank = true;
            continue;
        }
        if let Some(block) = blocks.last_mut().filter(|block| block.has_lost(&row)) {
            block.push_unplaced(row);
            continue;
        }
        if row.is_comment || row.numbers() == 0 {
            between.lines.push(row);
            continue;
        }
        let next = Next {
            shape: Shape::of(&row),
            row: &row,
            between: &between,
            is_spaced: layout == Layout::Spaced,
        };
        match blocks.last_mut() {
            Some(block) if block.resembles(&next) && !block.is_ended_by_header(&next) => {
                block.pass_over(mem::take(&mut between).lines);
                block.push(row);
            }
            current if next.starts_block(current.as_deref()) => {
                let takes_over = next.is_spaced && next.header().is_none();
                let log = blocks.pop_if(|block| takes_over && block.model.is_wordy());
                let block = Block::new(row, mem::take(&mut between).lines, &mut blocks);
                blocks.push(block.after_log(log));
            }
            _ => between.lines.push(row),
        }
    }
    if let Some(block) = blocks.last_mut() {
        block.pass_over(between.lines);
    }
    blocks
}

/// Whether a line is numbers with another separator, as when a level was added by hand.
fn is_separated_otherwise(row: &Row) -> bool {
    let text = row.text();
    let pieces = text.split([' ', '\t', ',', ';', '|']);
    let mut pieces = pieces.filter(|piece| !piece.is_empty());
    pieces.clone().count() > 1 && pieces.all(|piece| Cell::new(piece).is_number())
}

impl Shape {
    fn of(row: &Row) -> Self {
        let width = row.cells.len();
        Self {
            numbers: (0..width).filter(|&at| row.has_number_at(at)).collect(),
            words: row.words(),
            width,
        }
    }

    /// The first column of numbers, which tells the levels apart.
    fn key(&self) -> usize {
        self.numbers[0]
    }

    fn is_wordy(&self) -> bool {
        self.words >= self.numbers.len()
    }
}

impl Next<'_> {
    /// The line above, if it may be a header.
    fn header(&self) -> Option<&Row> {
        let above = self.between.lines.last();
        above.filter(|line| line.words() > 1 && line.numbers() == 0)
    }

    fn is_headed(&self) -> bool {
        // Empty cells at a row's end are not counted, so it may be the shorter.
        let fits =
            |names: usize| names == self.shape.width || !self.is_spaced && names > self.shape.width;
        self.header().is_some_and(|header| fits(header.cells.len()))
    }

    fn leads_with_number(&self) -> bool {
        self.row.cells[..self.shape.key()]
            .iter()
            .all(|cell| cell.text.is_empty())
    }

    fn starts_block(&self, current: Option<&Block>) -> bool {
        let has_numbers = self.shape.numbers.len() > 1;
        match current.filter(|block| block.is_established()) {
            // Lines of a log may stand between a table's rows, and must not end it.
            Some(block) if self.is_spaced => {
                block.is_headed_again(self)
                    || !self.shape.is_wordy() && (self.leads_with_number() || self.is_headed())
            }
            Some(_) => {
                self.is_headed()
                    || has_numbers && (self.leads_with_number() || self.header().is_some())
            }
            None => self.is_headed() || has_numbers || self.leads_with_number(),
        }
    }
}

impl Block {
    /// Takes the last of the `lines` before the row, and leaves the rest to the block before.
    fn new(row: Row, mut lines: Vec<Row>, before: &mut [Self]) -> Self {
        let above = lines.split_off(lines.len().saturating_sub(ABOVE));
        if let Some(block) = before.last_mut() {
            let may_be_levels = above.iter().filter(|line| line.numbers() > 1).cloned();
            block.pass_over(lines.into_iter().chain(may_be_levels));
        }
        Self {
            above,
            model: Shape::of(&row),
            rows: vec![row],
            passed_over: Vec::new(),
        }
    }

    /// A solver's chatter may stand between a header and its first row.
    fn after_log(mut self, log: Option<Self>) -> Self {
        if let Some(log) = log {
            self.above.splice(..0, log.above);
            self.above.drain(..self.above.len().saturating_sub(ABOVE));
            self.passed_over = log.passed_over;
            self.passed_over.extend(log.rows);
        }
        self
    }

    fn push(&mut self, row: Row) {
        if row.numbers() > self.model.numbers.len() {
            self.model = Shape::of(&row);
        }
        self.rows.push(row);
    }

    fn push_unplaced(&mut self, mut row: Row) {
        row.cells.iter_mut().for_each(Cell::unplace);
        self.rows.push(row);
    }

    fn pass_over(&mut self, lines: impl IntoIterator<Item = Row>) {
        let has_digits = |line: &Row| {
            line.cells
                .iter()
                .any(|cell| cell.text.contains(char::is_numeric))
        };
        self.passed_over
            .extend(lines.into_iter().filter(has_digits));
    }

    /// Whether it is more than a stray line, such as `Reynolds number, 100`.
    fn is_established(&self) -> bool {
        let is_headed = self.has_names_for(&self.model) && !self.model.is_wordy();
        self.model.numbers.len() > 1 && (self.rows.len() > 1 || is_headed)
    }

    /// Whether a line is one of its levels, though it cannot be split as the others are.
    fn has_lost(&self, row: &Row) -> bool {
        let is_garbled = || Ladder::of(&self.rows).is_some_and(|ladder| ladder.is_garbled_in(row));
        !row.is_comment
            && self.is_established()
            && (row.numbers() == 0 && is_separated_otherwise(row)
                || !self.model.is_wordy() && is_garbled())
    }

    /// Whether the line above the row is only a remark, such as a solver's warning: it shares no
    /// name with the header, and the row takes the table's next step.
    fn goes_on_under(&self, line: &Row, next: &Next) -> bool {
        let names = self.above.last().map_or(&[][..], |header| &header.cells);
        let mut pairs = names.iter().zip(&line.cells);
        !pairs.any(|(name, word)| name.is_word() && name.text == word.text)
            && next.shape.width <= self.model.width
            && Ladder::of(&self.rows).is_some_and(|ladder| ladder.is_continued_by(next.row))
    }

    fn has_names_for(&self, row: &Shape) -> bool {
        self.above
            .last()
            .is_some_and(|line| line.cells.len() >= row.width)
    }

    /// Whether the last row has a whole number in this column.
    fn counts_in(&self, column: usize) -> bool {
        self.rows
            .last()
            .is_some_and(|last| last.has_whole_number_at(column))
    }

    fn resembles(&self, next: &Next) -> bool {
        let (model, own) = (&self.model, &next.shape);
        let same_width = own.width == model.width;
        // What follows `Level 1`, or a solver's residuals, is no more of the same.
        let loses_words = next.is_spaced && own.words == 0 && model.key() > 0;
        let is_log =
            model.is_wordy() && (own.words == 0 && next.is_spaced || !self.is_established());
        let fits_header = !next.is_spaced && own.key() == model.key() && self.has_names_for(own);
        if is_log && !fits_header && (!same_width || loses_words) {
            return false;
        }
        if own.words <= model.words && (own.words == 0 || own.key() == model.key()) {
            return true;
        }
        // A word where a number belongs: a damaged level, or a sentence with a number in it. A
        // whole number under decimals is a sentence's.
        let agrees = |&at: &usize| {
            model.numbers.binary_search(&at).is_ok()
                && (!next.row.has_whole_number_at(at) || self.counts_in(at))
        };
        if own.key() == model.key() && agrees(&own.key()) {
            let is_apart = next.between.has_blank || !next.between.lines.is_empty();
            return !(is_apart && self.counts_in(own.key()) && own.words > model.words + 1);
        }
        let agreeing = own.numbers.iter().filter(|at| agrees(at)).count();
        let has_longer_label = model.key() > 0 && own.key() + model.numbers.len() == own.width;
        2 * agreeing >= model.numbers.len() && (same_width || !next.is_spaced)
            || has_longer_label && own.numbers.len() == model.numbers.len()
    }

    /// Whether the line above names the first column of numbers as this table's header does.
    fn is_headed_again(&self, next: &Next) -> bool {
        let [again, own] = [next.header(), self.above.last()]
            .map(|header| Some(&header?.cells.get(self.model.key())?.text));
        again.is_some() && again == own
    }

    fn is_ended_by_header(&self, next: &Next) -> bool {
        let Some(header) = next.header() else {
            return false;
        };
        if !self.is_established() || self.is_headed_again(next) {
            return true;
        }
        if self.goes_on_under(header, next) {
            return false;
        }
        let is_other_width = next.shape.width != self.model.width;
        if header.is_comment {
            return is_other_width && next.is_headed();
        }
        let key = self.model.key();
        let signs = [
            next.is_headed(),
            next.between.has_blank,
            is_other_width,
            next.row.has_whole_number_at(key) != self.counts_in(key),
        ];
        signs.into_iter().filter(|&sign| sign).count() > usize::from(next.is_spaced)
    }
}
