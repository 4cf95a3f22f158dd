//! Which rows belong together.
//!
//! A level that is left out can turn a failure into a pass. So a row that may be a damaged level
//! joins its table, where it is an error once it is read, and any other line with digits that is
//! passed over is recorded.

use super::Layout;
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

impl Shape {
    fn of(row: &Row) -> Self {
        let width = row.cells.len();
        Self {
            numbers: (0..width).filter(|&at| row.has_number_at(at)).collect(),
            words: row.words(),
            width,
        }
    }
}

/// The lines since the last row of a table.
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
        let has_numbers = !row.is_comment && row.numbers() > 0;
        let current = blocks.last_mut();
        match current {
            Some(block) if has_numbers && block.goes_on_with(&row, &between, layout) => {
                block.pass_over(between.lines);
                block.push(row);
            }
            _ if has_numbers && starts_block(&row, &between, current.as_deref(), layout) => {
                let above = between
                    .lines
                    .split_off(between.lines.len().saturating_sub(ABOVE));
                if let Some(block) = current {
                    let lost = above.iter().filter(|line| line.numbers() > 1).cloned();
                    block.pass_over(between.lines.into_iter().chain(lost));
                }
                blocks.push(Block {
                    above,
                    model: Shape::of(&row),
                    rows: vec![row],
                    passed_over: Vec::new(),
                });
            }
            _ => {
                between.lines.push(row);
                continue;
            }
        }
        between = Between::default();
    }
    if let Some(block) = blocks.last_mut() {
        block.pass_over(between.lines);
    }
    blocks
}

fn starts_block(row: &Row, between: &Between, current: Option<&Block>, layout: Layout) -> bool {
    let first = row.cells.iter().find(|cell| !cell.text.is_empty());
    let leads_with_number = first.is_some_and(Cell::is_number);
    let is_headed = between
        .header()
        .is_some_and(|header| header.cells.len() == row.cells.len());
    let mostly_numbers = row.numbers() > row.words();
    match current.filter(|block| block.is_established()) {
        // Lines of a log may stand between a table's rows, and must not end it.
        Some(block) if layout == Layout::Spaced => {
            block.is_headed_again(between) || mostly_numbers && (leads_with_number || is_headed)
        }
        Some(_) => {
            is_headed || row.numbers() > 1 && (leads_with_number || between.header().is_some())
        }
        None => is_headed || row.numbers() > 1 || leads_with_number,
    }
}

impl Between {
    /// The last line, if it may be a header.
    fn header(&self) -> Option<&Row> {
        self.lines
            .last()
            .filter(|line| line.words() > 1 && line.numbers() == 0)
    }
}

impl Block {
    fn push(&mut self, row: Row) {
        if row.numbers() > self.model.numbers.len() {
            self.model = Shape::of(&row);
        }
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

    fn header(&self) -> Option<&Row> {
        self.above.last()
    }

    /// Whether it is more than a stray line, such as `Reynolds number, 100`.
    fn is_established(&self) -> bool {
        let is_headed = self
            .header()
            .is_some_and(|header| header.cells.len() >= self.model.width);
        let numbers = self.model.numbers.len();
        numbers > 1 && (self.rows.len() > 1 || is_headed && numbers > self.model.words)
    }

    /// Whether the line above names the first column of numbers as this table's header does.
    fn is_headed_again(&self, between: &Between) -> bool {
        let at = self.model.numbers[0];
        let name = |header: Option<&'_ Row>| Some(header?.cells.get(at)?.text.clone());
        name(between.header()).is_some_and(|again| Some(again) == name(self.header()))
    }

    fn goes_on_with(&self, row: &Row, between: &Between, layout: Layout) -> bool {
        self.resembles(row, between, layout) && !self.is_ended_by_header(row, between, layout)
    }

    fn resembles(&self, row: &Row, between: &Between, layout: Layout) -> bool {
        let (model, own) = (&self.model, Shape::of(row));
        let same_width = own.width == model.width;
        let is_stray = !self.is_established() && model.words >= model.numbers.len();
        if is_stray && !same_width {
            return false;
        }
        if own.words == 0 || row.has_number_at(model.numbers[0]) {
            // A note such as `4 levels were run` must stand apart, or it is taken for a level.
            let is_prose = own.words > model.words + 1 && !same_width;
            return !(is_prose && (between.has_blank || !between.lines.is_empty()));
        }
        let is_shared = |at: &&usize| model.numbers.binary_search(at).is_ok();
        let shared = own.numbers.iter().filter(is_shared).count();
        2 * shared >= model.numbers.len() && (same_width || layout != Layout::Spaced)
    }

    fn is_ended_by_header(&self, row: &Row, between: &Between, layout: Layout) -> bool {
        let Some(header) = between.header() else {
            return false;
        };
        if !self.is_established() || self.is_headed_again(between) {
            return true;
        }
        // Any words are a header to a table that is set with spaces, so more is asked there.
        let fits = header.cells.len() == row.cells.len();
        let is_other_width = row.cells.len() != self.model.width;
        let signs = [
            fits,
            between.has_blank && !header.is_comment,
            is_other_width,
        ];
        let needed = if layout == Layout::Spaced || header.is_comment {
            2
        } else {
            1
        };
        signs.into_iter().filter(|&sign| sign).count() >= needed
    }
}
