//! Which line above a table names its columns.

use std::collections::HashMap;

use super::blocks::Block;
use super::{Layout, spaced};
use crate::cell::Row;
use crate::error::excerpt;

/// Units that stand bare in a row of units. `h` is no hour here.
const UNITS: [&str; 19] = [
    "", "-", "1", "%", "m", "cm", "mm", "µm", "km", "s", "ms", "sec", "kg", "pa", "kpa", "mpa",
    "k", "unit", "units",
];

#[derive(Default)]
pub(super) struct Header {
    /// Empty for a column with no name; none at all for a table with no header.
    pub(super) names: Vec<String>,
    pub(super) title: Option<String>,
}

pub(super) fn find(block: &mut Block, layout: Layout) -> Header {
    let names_in = |line: &Row, rows: &[Row]| match layout {
        _ if line.words() <= line.numbers() => None,
        Layout::Spaced => spaced::names(line, rows),
        _ => separated_names(line, rows),
    };
    let fitting = |at: usize| Some((at, names_in(&block.above[at], &block.rows)?));
    let mut candidates = (0..block.above.len()).rev().filter_map(fitting);
    let Some((mut at, mut names)) = candidates.next() else {
        return Header {
            names: numeric_header(&mut block.rows),
            title: block.above.last().map(title),
        };
    };
    let upper = candidates.next().filter(|(upper, _)| upper + 1 == at);
    if let Some(upper) = upper.filter(|_| names.iter().all(|name| is_unit(name))) {
        (at, names) = upper;
    } else if layout != Layout::Spaced
        && at > 0
        && block.above[at - 1].line + 2 >= block.above[at].line
    {
        names = with_upper_row(names, &block.above[at - 1]);
    }
    let title = block.above[..at].last().map(title);
    Header { names, title }
}

fn title(line: &Row) -> String {
    excerpt(line.text().trim_end_matches(':'))
}

fn is_unit(name: &str) -> bool {
    let is_bracketed = name.starts_with(['[', '(']) && name.ends_with([']', ')']);
    is_bracketed || UNITS.contains(&name.to_lowercase().as_str())
}

fn separated_names(line: &Row, rows: &[Row]) -> Option<Vec<String>> {
    let mut names = line.texts();
    let width = rows.iter().map(|row| row.cells.len()).max()?;
    if line.words() == 1 && width > 1 {
        // NumPy writes the header as it is given, whatever separates the numbers.
        let text = line.text();
        let words = text.split([' ', ',']).filter(|word| !word.is_empty());
        names = words.map(String::from).collect();
        return (line.is_comment && names.len() == width).then_some(names);
    }
    if line.is_comment && names.len() < width {
        return None;
    }
    if names.len() + 1 == width && is_counted(rows) {
        names.insert(0, String::new());
    }
    Some(names)
}

/// Whether the first column counts the rows, as R and pandas do without naming it.
pub(super) fn is_counted(rows: &[Row]) -> bool {
    let count = |row: &Row| row.cells[0].text.parse::<usize>().ok();
    let counts_from = |start| {
        rows.iter()
            .map(count)
            .eq((start..).take(rows.len()).map(Some))
    };
    // R quotes its index, and no other number.
    let is_quoted = |row: &Row| {
        row.cells[0].is_quoted
            && row
                .cells
                .iter()
                .any(|cell| cell.is_number() && !cell.is_quoted)
    };
    let is_even = rows
        .iter()
        .all(|row| row.cells.len() == rows[0].cells.len());
    let is_reordered = || {
        // A dash starts a column of rates, which is then the one without a name.
        let has_dash = rows[0].cells.iter().any(|cell| &*cell.text == "-");
        !has_dash
            && rows
                .iter()
                .map(count)
                .collect::<Option<_>>()
                .is_some_and(are_row_numbers)
    };
    counts_from(0) || counts_from(1) || is_even && (rows.iter().all(is_quoted) || is_reordered())
}

/// What is left of an index after sorting and filtering: close together, unlike counts of cells.
fn are_row_numbers(mut numbers: Vec<usize>) -> bool {
    numbers.sort_unstable();
    let steps = || {
        numbers
            .array_windows()
            .map(|&[low, high]| (low, high - low))
    };
    steps().all(|(_, step)| (1..=2).contains(&step)) && steps().any(|(low, step)| step != low)
}

/// A header such as `h, 1, 2, 3`, or pandas' `, 0, 1`, has been taken for the first row.
fn numeric_header(rows: &mut Vec<Row>) -> Vec<String> {
    let Some((first, rest @ [_, ..])) = rows.split_first() else {
        return Vec::new();
    };
    let width = first.cells.len();
    let counts_columns = (1..width).all(|at| first.cells[at].text.parse() == Ok(at - 1));
    let stands_out = first.cells[0].is_word() || !first.has_number_at(0) && counts_columns;
    match stands_out
        && rest
            .iter()
            .all(|row| row.has_number_at(0) && row.cells.len() == width)
    {
        true => rows.remove(0).texts(),
        false => Vec::new(),
    }
}

/// Completes names from a row of headings above them, each of which spans the columns up to the
/// next. Only names that are missing or repeated need it: `L2 error`, `H1 error`.
fn with_upper_row(mut names: Vec<String>, upper: &Row) -> Vec<String> {
    if upper.words() < 2 || upper.numbers() > 0 {
        return names;
    }
    let mut counts = HashMap::new();
    for name in &names {
        *counts.entry(name.clone()).or_insert(0) += 1;
    }
    let mut heading = "";
    for (at, name) in names.iter_mut().enumerate() {
        let own = upper.cells.get(at).map_or("", |cell| &cell.text);
        heading = if own.is_empty() { heading } else { own };
        if name.is_empty() {
            *name = own.into();
        } else if counts[name] > 1 {
            *name = format!("{} {name}", excerpt(heading));
        }
    }
    names
}
