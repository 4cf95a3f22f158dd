//! From rows of cells, titles and notes among them, to tables.

mod blocks;
mod header;
mod ladder;
mod spaced;

use std::collections::HashSet;

use crate::cell::{Cell, Row};
use crate::error::excerpt;
use crate::table::Builder;
use crate::{Table, TableError};
use blocks::Block;

/// What stands between the cells of a row.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Layout {
    /// Something that no number holds, so that a cell's place is certain.
    Separated,
    /// Commas, which may also have cut a number in two.
    Commas,
    /// Spaces, so that an empty cell leaves no trace.
    Spaced,
}

pub(crate) fn tables(
    rows: Vec<Row>,
    layout: Layout,
    builder: &mut Builder,
) -> Result<Vec<Table>, TableError> {
    let blocks = rejoined(blocks::find(rows, layout));
    let has_several = blocks.len() > 1;
    let table = |mut block: Block| {
        let widest = block.rows.iter().map(|row| row.cells.len()).max();
        builder.has_room(block.rows.len(), widest.unwrap_or(0))?;
        if layout == Layout::Spaced {
            spaced::join_labels(&mut block.rows);
        }
        let header = header::find(&mut block, layout);
        match layout {
            Layout::Spaced => spaced::place(&mut block.rows, &header.names, builder.options),
            Layout::Commas => reject_cut_numbers(&mut block.rows, header.names.len()),
            Layout::Separated => {}
        }
        let mut table = builder.table(&header.names, block.rows)?;
        table.name = header.title.filter(|_| has_several);
        table.notes.extend(passed_over(&block.passed_over));
        let strays = block.passed_over.iter().filter(|row| is_numeric(row));
        let last = strays.map(|row| row.line).max();
        table.unread_line = last.filter(|line| Some(line) > table.lines().last());
        Ok(table)
    };
    blocks.into_iter().map(table).collect()
}

/// Joins the blocks of a table whose header is printed again, as after a restart. A block that
/// goes back to a level of the one before is a new study.
fn rejoined(blocks: Vec<Block>) -> Vec<Block> {
    let level = |row: &Row| Some(row.cells.iter().find(|cell| cell.is_number())?.text.clone());
    let header = |block: &Block| block.above.last().map(Row::texts);
    let mut joined: Vec<Block> = Vec::new();
    let mut seen = HashSet::new();
    for block in blocks {
        let levels: Vec<_> = block.rows.iter().filter_map(level).collect();
        let is_new = levels.iter().all(|level| !seen.contains(level));
        match joined.last_mut() {
            Some(last) if is_new && header(&block).is_some() && header(last) == header(&block) => {
                last.rows.extend(block.rows);
                last.passed_over.extend(block.passed_over);
            }
            _ => {
                seen = HashSet::new();
                joined.push(block);
            }
        }
        seen.extend(levels);
    }
    joined
}

/// A row with more cells than the header has names may be `1,024,0.5` or `0,125,0,5`.
fn reject_cut_numbers(rows: &mut [Row], names: usize) {
    let is_cut = |[front, back]: &[Cell; 2]| {
        let whole = front.text.trim_start_matches('-');
        let could_go_on = back.text.find('.').is_none_or(|point| point == 3);
        front.is_number() && back.is_number() && !whole.contains(['.', 'e', 'E']) && could_go_on
    };
    for row in rows
        .iter_mut()
        .filter(|row| names > 0 && row.cells.len() > names)
    {
        if row.cells.array_windows().any(is_cut) {
            row.cells.iter_mut().for_each(Cell::unplace);
        }
    }
}

/// Whether a line starts with a number, and is neither a comment nor a sentence.
fn is_numeric(row: &Row) -> bool {
    let text = row.text();
    let digits = text.trim_start_matches(['+', '-', '.', '*', ' ']);
    !row.is_comment && digits.starts_with(|c: char| c.is_ascii_digit()) && !row.is_prose()
}

fn passed_over(rows: &[Row]) -> Option<String> {
    let first = rows.iter().min_by_key(|row| row.line)?;
    let last = rows.iter().map(|row| row.line).max()?;
    let (line, text) = (first.line, excerpt(&first.text()));
    Some(match rows.len() - 1 {
        0 => format!("Line {line} (`{text}`) is not a row of the table."),
        more => format!(
            "Line {line} (`{text}`) and {more} more, up to line {last}, are not rows of the table."
        ),
    })
}
