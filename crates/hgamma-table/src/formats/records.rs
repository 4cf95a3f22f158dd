//! Rows that name their own cells.

use std::collections::HashMap;

use crate::cell::{Cell, Row};
use crate::number::{end_with_power, starts_as_power};
use crate::table::Builder;
use crate::{Table, TableError};

/// A row's line and its named cells.
pub(super) type Record = (usize, Vec<(String, Cell)>);

/// A table with a column for every name that turns up.
pub(super) fn table(records: Vec<Record>, builder: &mut Builder) -> Result<Table, TableError> {
    let mut names = Vec::new();
    let mut positions = HashMap::new();
    let mut rows = Vec::new();
    for (line, named) in records {
        let mut cells = Vec::new();
        for (name, cell) in named {
            let position = *positions.entry(name).or_insert_with_key(|name| {
                names.push(name.clone());
                names.len() - 1
            });
            if position >= cells.len() {
                builder.has_room(rows.len() + 1, position + 1)?;
                cells.resize(position + 1, Cell::default());
            }
            cells[position] = cell;
        }
        rows.push(Row::new(line, cells));
    }
    builder.table(&names, rows)
}

/// Lines of a log such as `h = 0.1, error = 2e-3`. Those that start with the same name are a table.
pub(super) fn from_assignments(
    text: &str,
    builder: &mut Builder,
) -> Result<Vec<Table>, TableError> {
    let mut kinds: HashMap<String, Vec<Record>> = HashMap::new();
    for (line, number) in text.lines().zip(1..) {
        let named = assignments(line);
        if let Some((first, _)) = named.first() {
            let kind = kinds.entry(first.clone()).or_default();
            kind.push((number, named));
        }
    }
    let has_numbers = |(_, named): &Record| named.iter().filter(|x| x.1.is_number()).count() > 1;
    let mut kinds: Vec<_> = kinds.into_values().collect();
    kinds.retain(|records| records.iter().any(has_numbers));
    kinds.sort_by_key(|records| records[0].0);
    let tables = kinds.into_iter().map(|records| table(records, builder));
    tables.collect()
}

fn assignments(line: &str) -> Vec<(String, Cell)> {
    let separates = |c: char| c.is_whitespace() || ",;|".contains(c);
    let mut named = Vec::new();
    let mut pieces = line.split(['=', ':']).peekable();
    let mut before = pieces.next().unwrap_or_default();
    while let Some(piece) = pieces.next() {
        let piece = piece.trim_start();
        // A comma between digits stays in its number.
        let ends = |&(at, c): &(usize, char)| {
            separates(c) && !(c == ',' && piece[at + 1..].starts_with(|c: char| c.is_ascii_digit()))
        };
        let end = piece.char_indices().find(ends);
        let end = end_with_power(piece, end.map_or(piece.len(), |(at, _)| at));
        let (value, after) = piece.split_at(end);
        let name = before
            .rsplit([',', ';', '|', ']'])
            .next()
            .unwrap_or_default()
            .trim();
        let cell = Cell::new(if starts_as_power(after) { piece } else { value });
        // In `Level 1: h = 0.1` the first value is really the next name.
        let is_label = pieces.peek().is_some() && after.trim().is_empty() && cell.is_word();
        before = if is_label { value } else { after };
        if !is_label && name.contains(char::is_alphabetic) {
            named.push((name.into(), cell));
        }
    }
    named
}
