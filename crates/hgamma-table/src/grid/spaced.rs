//! Tables that are set with spaces: a name may be several words, and an empty cell is not seen.

use std::mem;
use std::ops::Range;

use super::header::is_counted;
use crate::Options;
use crate::cell::{Cell, Content, Row};
use crate::number::starts_as_power;

/// Words that end a name of two words, such as `L2 error`.
const SECOND_WORDS: [&str; 4] = ["error", "err", "norm", "size"];
/// Words that may do so, or be a name by themselves.
const RATHER_SECOND_WORDS: [&str; 3] = ["rate", "order", "eoc"];

fn usual_width(rows: &[Row]) -> usize {
    let mut widths: Vec<_> = rows.iter().map(|row| row.cells.len()).collect();
    widths.sort_unstable();
    widths[(widths.len() - 1) / 2]
}

/// The number of columns up to the last that has a number.
fn numbered_width(rows: &[Row]) -> usize {
    let last = rows
        .iter()
        .filter_map(|row| row.cells.iter().rposition(Cell::is_number));
    last.max().map_or(0, |at| at + 1)
}

/// The number of columns. Words after a row's last number are a remark, unless most rows have them.
fn width(rows: &[Row]) -> usize {
    numbered_width(rows).max(usual_width(rows))
}

/// Makes one cell of a label such as `very fine`, where most rows have a single word.
pub(super) fn join_labels(rows: &mut [Row]) {
    let width = usual_width(rows);
    for row in rows {
        let label = row.cells.iter().take_while(|cell| cell.is_word()).count();
        if label > 1 && row.cells.len() - label + 1 == width {
            let words = Row::new(row.line, row.cells.drain(..label).collect());
            let span = words.cells[0].span.start..words.cells[label - 1].span.end;
            row.cells.insert(
                0,
                Cell {
                    span,
                    ..Cell::new(&words.text())
                },
            );
        }
    }
}

/// The stretch of the line that each column takes up, if no two of them overlap.
fn stretches(rows: &[Row], width: usize) -> Option<Vec<Range<u32>>> {
    let mut full = rows.iter().filter(|row| row.cells.len() >= width);
    let first = full.next()?.cells[..width].iter();
    let mut stretches: Vec<_> = first.map(|cell| cell.span.clone()).collect();
    for row in full {
        for (stretch, cell) in stretches.iter_mut().zip(&row.cells) {
            *stretch = stretch.start.min(cell.span.start)..stretch.end.max(cell.span.end);
        }
    }
    let apart = stretches
        .array_windows()
        .all(|[left, right]| left.end <= right.start);
    apart.then_some(stretches)
}

/// The columns that a span of the line reaches into.
fn under(stretches: &[Range<u32>], span: &Range<u32>) -> Range<usize> {
    let first = stretches.partition_point(|stretch| stretch.end <= span.start);
    first..stretches.partition_point(|stretch| stretch.start < span.end)
}

/// The names that a line gives these rows, if it can be their header.
pub(super) fn names(line: &Row, rows: &[Row]) -> Option<Vec<String>> {
    let width = width(rows);
    let is_one_of =
        |words: &[&str], cell: &Cell| words.contains(&cell.text.to_lowercase().as_str());
    let is_second =
        |cell: &Cell| cell.text.starts_with(['(', '[']) || is_one_of(&SECOND_WORDS, cell);
    let phrasings = [
        phrases(line, |_, _| false),
        phrases(line, |left, right| right.span.start == left.span.end + 1),
        phrases(line, |_, right| is_second(right)),
        phrases(line, |_, right| {
            is_second(right) || is_one_of(&RATHER_SECOND_WORDS, right)
        }),
    ];
    let with = |count: usize| phrasings.iter().find(|names| names.len() == count).cloned();

    // deal.II leaves its columns of rates unnamed, and starts each with a dash.
    let first = &rows[0].cells;
    let is_dash = |cell: &&Cell| matches!(cell.content, Content::Blank);
    let dashes = first.iter().filter(is_dash).count();
    let beside_dashes = || {
        let mut names = with(first.len() - dashes)
            .filter(|_| first.len() == width)?
            .into_iter();
        let name = |cell| if is_dash(&cell) { None } else { names.next() };
        Some(
            first
                .iter()
                .map(name)
                .map(Option::unwrap_or_default)
                .collect(),
        )
    };
    let after_index = || {
        let names = with(width - 1).filter(|names| names.len() > 1 && is_counted(rows))?;
        Some([String::new()].into_iter().chain(names).collect())
    };
    // Phrases that stand apart are names, even where their words would fill the columns too.
    let apart =
        Some(&phrasings[1]).filter(|names| names.len() > 1 && names.len() < line.cells.len());
    let indexed = apart
        .filter(|names| names.len() + 1 == width)
        .and_then(|_| after_index());
    listed_names(line)
        .filter(|names| names.len() == width)
        .or(indexed)
        .or_else(|| with(width))
        .or_else(after_index)
        .or_else(beside_dashes)
        .or_else(|| with(numbered_width(rows)))
        .or_else(|| aligned_names(line, &stretches(rows, width)?))
}

/// `# h, L2 error`: NumPy writes the header as it is given, whatever separates the numbers.
fn listed_names(line: &Row) -> Option<Vec<String>> {
    let text = line.text();
    let names: Vec<_> = text
        .split([',', ';'])
        .map(|name| name.trim().to_owned())
        .collect();
    let is_whole = |name: &String| name.contains(['(', '[']) == name.contains([')', ']']);
    (line.is_comment && names.len() > 1 && names.iter().all(is_whole)).then_some(names)
}

/// The line's words, with those joined that `belong` together.
fn phrases(line: &Row, belong: impl Fn(&Cell, &Cell) -> bool) -> Vec<String> {
    let phrase = |words: &[Cell]| {
        words
            .iter()
            .map(|word| &*word.text)
            .collect::<Vec<_>>()
            .join(" ")
    };
    line.cells.chunk_by(belong).map(phrase).collect()
}

/// Each word names the column that it stands over.
fn aligned_names(line: &Row, stretches: &[Range<u32>]) -> Option<Vec<String>> {
    let mut names = vec![String::new(); stretches.len()];
    for word in &line.cells {
        let name = &mut names[under(stretches, &word.span).next()?];
        name.extend([if name.is_empty() { "" } else { " " }, &word.text]);
    }
    let named = names.iter().filter(|name| !name.is_empty()).count();
    (named > 1 && 2 * named >= names.len()).then_some(names)
}

/// Puts the cells of short rows in their columns, or marks them as unplaced.
pub(super) fn place(rows: &mut [Row], names: &[String], options: &Options) {
    let width = width(rows);
    let stretches = stretches(rows, width);
    let is_needed = |at: &usize| !(options.may_be_blank)(&names[*at]);
    let needed: Vec<_> = (0..names.len().min(width)).filter(is_needed).collect();
    for row in rows {
        let remark = row.cells.split_off(width.min(row.cells.len()));
        let cuts_number = starts_as_power(&Row::new(row.line, remark).text());
        if cuts_number || row.cells.iter().any(Cell::is_unplaced) {
            row.cells.iter_mut().for_each(Cell::unplace);
            continue;
        }
        if row.cells.len() == width {
            continue;
        }
        let columns = match row.cells.len() == needed.len() {
            true => Some(needed.clone()),
            false => stretches
                .as_ref()
                .and_then(|stretches| aligned_columns(row, stretches)),
        };
        let cells = mem::replace(&mut row.cells, vec![Cell::default(); width]);
        match columns {
            Some(columns) => columns
                .into_iter()
                .zip(cells)
                .for_each(|(at, cell)| row.cells[at] = cell),
            None => row.cells.iter_mut().for_each(Cell::unplace),
        }
    }
}

/// The column of each cell, if each stands in just one, and no two in the same.
fn aligned_columns(row: &Row, stretches: &[Range<u32>]) -> Option<Vec<usize>> {
    let column = |cell: &Cell| {
        Some(under(stretches, &cell.span))
            .filter(|all| all.len() == 1)?
            .next()
    };
    let columns: Vec<_> = row.cells.iter().map(column).collect::<Option<_>>()?;
    columns
        .is_sorted_by(|left, right| left < right)
        .then_some(columns)
}
