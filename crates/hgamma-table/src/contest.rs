//! Each way to cut a file gives tables, and those that want the same lines compete for them.

use std::cmp::Reverse;
use std::collections::HashMap;

use crate::builder::Builder;
use crate::cell::Row;
use crate::error::TableError;
use crate::evidence;
use crate::grid::{self, Layout};
use crate::options::{Options, Role};
use crate::surroundings::{self, Line};
use crate::table::{Column, Table};

/// The tables that one way of cutting finds.
pub(crate) struct Cut {
    tables: Vec<Table>,
    /// Every line that is not blank, as this cut sees it.
    lines: Vec<Line>,
    /// What parts its cells; `None` for tables that are gathered from a log's `name = value` pairs.
    layout: Option<Layout>,
}

impl Cut {
    pub(crate) fn new(tables: Vec<Table>, rows: &[Row], layout: Option<Layout>) -> Self {
        let rows = rows
            .iter()
            .filter(|row| !row.cells.is_empty() && !tables.is_empty());
        Self {
            lines: rows.map(Line::of).collect(),
            tables,
            layout,
        }
    }

    /// The tables of rows that can be cut in this one way only, as a sheet's.
    pub(crate) fn alone(rows: &[Row], builder: &mut Builder) -> Result<Vec<Table>, TableError> {
        let tables = grid::tables(rows, Layout::Separated, builder)?;
        Ok(winners(
            vec![Self::new(tables, rows, Some(Layout::Separated))],
            builder.options,
        ))
    }
}

/// The tables that win their lines, from the top. Of two that read the same numbers equally well,
/// that of the earlier cut wins. Two that read other numbers equally well are a tie, and an error,
/// unless the first has separators that no number holds.
pub(crate) fn winners(mut cuts: Vec<Cut>, options: &Options) -> Vec<Table> {
    let mut entrants = Vec::new();
    for (index, cut) in cuts.iter_mut().enumerate() {
        let tables = cut.tables.drain(..);
        entrants.extend(tables.map(|table| (score(&table, options), index, table)));
    }
    entrants.sort_by_key(|(score, _, table)| Reverse((*score, table.lines().len())));
    let mut owners = HashMap::<usize, usize>::new();
    let mut won: Vec<(Score, usize, Table)> = Vec::new();
    for (score, cut, table) in entrants {
        // Two tables of one cut share a line only where rows need no line of their own.
        let is_rival = |&at: &usize| won[at].1 != cut || cuts[cut].layout.is_none();
        let rival = table
            .claims()
            .filter_map(|line| owners.get(&line).copied())
            .find(is_rival);
        match rival {
            Some(at) => {
                let (best, own, winner) = &mut won[at];
                let is_even = *best == score && winner.lines() == table.lines();
                let is_sure =
                    cuts[*own].layout == Some(Layout::Separated) || cuts[cut].layout.is_none();
                winner.is_tied |= is_even && !is_sure && !numbers(winner).eq(numbers(&table));
            }
            // One number a line is a title or a remark, unless it has a header or there is no more.
            None if numbered(&table) < 2 && !table.is_headed && !won.is_empty() => {}
            None => {
                owners.extend(table.claims().map(|line| (line, won.len())));
                won.push((score, cut, table));
            }
        }
    }
    // A log that prints its figures as a table has no need of others gathered from its lines.
    let knows_names = won
        .iter()
        .any(|(.., table)| table.roles(options).next().is_some());
    let has_figures =
        |table: &Table| !knows_names || table.roles(options).any(|role| role == Role::Figure);
    let is_printed = won
        .iter()
        .any(|((is_plain, _), _, table)| *is_plain && has_figures(table));
    won.sort_by_key(|(.., table)| table.lines()[0]);
    let is_kept: Vec<_> = won
        .iter()
        .map(|(_, cut, _)| !(is_printed && cuts[*cut].layout.is_none()))
        .collect();
    let (seen, mut tables): (Vec<_>, Vec<_>) = won
        .into_iter()
        .map(|(_, cut, table)| (&cuts[cut].lines[..], table))
        .unzip();
    for table in tables.iter_mut().filter(|table| table.is_tied) {
        table.spoil(&TableError::Tie {
            line: table.lines()[0],
        });
    }
    surroundings::describe(&mut tables, &seen, options);
    let kept = tables
        .into_iter()
        .zip(is_kept)
        .filter(|(_, is_kept)| *is_kept);
    kept.map(|(table, _)| table).collect()
}

/// Whether it is plainly a table, which the lines of a long log must not outweigh; then its points.
type Score = (bool, i64);

/// Points for each digit that is read as part of a number, and more under a name. Then, for each
/// row: a name that is known, a ladder, and rates that another column explains. Holes cost.
fn score(table: &Table, options: &Options) -> Score {
    let mut points = 0;
    for column in table.columns() {
        for cell in column.cells() {
            let digits = cell.text.chars().filter(|c| c.is_numeric()).count().max(1) as i64;
            points +=
                i64::from(cell.is_number()) * digits * if column.is_in_header() { 3 } else { 1 };
            points -= i64::from(!column.is_named() && cell.text.is_empty());
        }
    }
    let rates = table.columns().iter().filter_map(Column::rates_of).count();
    let has_ladder = table
        .columns()
        .iter()
        .any(|column| evidence::is_ladder(&column.sample()));
    let per_row = 4 * (table.roles(options).count() + rates) + 2 * usize::from(has_ladder);
    points += (per_row * table.lines().len()) as i64;
    match table.columns().len() {
        // Any log has numbers that stand once.
        _ if table.lines().len() == 1 && table.spans.len() > 1 => (false, 0),
        1 => (false, points / 2),
        _ => (table.is_headed, points),
    }
}

fn numbered(table: &Table) -> usize {
    table
        .columns()
        .iter()
        .filter(|column| column.has_numbers())
        .count()
}

fn numbers(table: &Table) -> impl Iterator<Item = u64> {
    let cells = table.columns().iter().flat_map(Column::cells);
    cells.filter_map(|cell| cell.value().map(f64::to_bits))
}
