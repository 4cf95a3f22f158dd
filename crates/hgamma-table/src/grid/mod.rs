//! From rows of cells, titles and notes among them, to tables.

mod blocks;
mod naming;
mod spaced;

use crate::builder::Builder;
use crate::cell::{Cell, Row};
use crate::error::TableError;
use crate::table::Table;
use naming::Columns;

/// How many lines above a table may hold its header and units.
const ABOVE: usize = 6;
/// How many lines of a log may stand among those.
const CHATTER: usize = 1000;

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

/// A table for each block of rows that belong together.
pub(crate) fn tables(
    rows: &[Row],
    layout: Layout,
    builder: &mut Builder,
) -> Result<Vec<Table>, TableError> {
    let blocks = blocks::find(rows, layout, builder.options);
    let mut owners = vec![None; rows.len()];
    for block in blocks.iter().filter(|block| block.rows.len() > 1) {
        block.rows.iter().for_each(|&at| owners[at] = Some(block));
    }
    let mut tables = Vec::new();
    let mut are_headers = vec![false; rows.len()];
    // From the last, as a header with numbers in it has been taken for a block of one row.
    for block in blocks.iter().rev() {
        let first = block.rows[0];
        if are_headers[first] {
            continue;
        }
        let above = (first.saturating_sub(CHATTER)..first).rev();
        let above = above.take_while(|&at| owners[at].is_none_or(blocks::Block::is_wordy));
        let above = above.filter(|&at| owners[at].is_none() && !rows[at].cells.is_empty());
        let is_bare =
            |at: usize| !rows[at].is_comment && rows[at].words() == 0 && rows[at].numbers() > 1;
        let mut above: Vec<_> = above.take_while(|&at| !is_bare(at)).take(ABOVE).collect();
        above.reverse();
        let mut own: Vec<_> = block.rows.iter().map(|&at| rows[at].clone()).collect();
        let widest = own.iter().map(|row| row.cells.len()).max();
        builder.has_room(own.len(), widest.unwrap_or(0))?;
        if layout == Layout::Spaced {
            spaced::join_labels(&mut own);
        }
        let columns = Columns::of(&own, layout, builder.options);
        let is_sentence =
            block.is_wordy() && layout == Layout::Spaced && own.len() == 1 && own[0].words() > 1;
        let lines = Vec::from_iter(above.iter().filter(|_| !is_sentence).map(|&at| &rows[at]));
        let naming = columns.naming(&lines, block.is_wordy());
        let is_tied = naming.as_ref().is_some_and(|naming| naming.is_tied);
        let header = naming
            .as_ref()
            .map_or(&[][..], |naming| &above[naming.lines.clone()]);
        header.iter().for_each(|&at| are_headers[at] = true);
        let start = header.first().map_or(own[0].line, |&at| rows[at].line);
        let names = naming.map_or_else(|| naming::own_names(&mut own), |naming| naming.names);
        match layout {
            Layout::Spaced => spaced::place(&mut own, |at| {
                columns.is_optional(at, names.get(at).map_or("", String::as_str))
            }),
            Layout::Commas if let Some(&line) = header.last() => {
                let named = names
                    .iter()
                    .rposition(|name| !name.is_empty())
                    .map_or(0, |at| at + 1);
                reject_cut_numbers(&mut own, rows[line].cells.len().max(named));
            }
            _ => {}
        }
        let mut table = builder.table(&names, own)?;
        table.first_line = start;
        table.header = header.last().map(|&at| rows[at].text());
        table.has_tied_names = is_tied;
        table.is_headed = !header.is_empty() && (layout != Layout::Spaced || !block.is_wordy());
        tables.push(table);
    }
    tables.reverse();
    Ok(tables)
}

/// A row with more cells than the header has names may be `1,024,0.5` or `0,125,0,5`.
fn reject_cut_numbers(rows: &mut [Row], names: usize) {
    let is_cut = |[front, back]: &[Cell; 2]| {
        let whole = front.text.trim_start_matches('-');
        let could_go_on = back.text.find('.').is_none_or(|point| point == 3);
        front.is_number() && back.is_number() && !whole.contains(['.', 'e', 'E']) && could_go_on
    };
    for row in rows.iter_mut().filter(|row| row.cells.len() > names) {
        if row.cells.array_windows().any(is_cut) {
            row.unplace();
        }
    }
}
