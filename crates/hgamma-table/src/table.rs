//! Named columns, and their numbers.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use crate::cell::{self, Cell, Content, Printed};
use crate::error::{TableError, excerpt};
use crate::evidence::{self, SAMPLE};
use crate::number::{Decimal, last_digit_of};
use crate::options::{Options, Role};

/// Columns of equal length.
#[derive(Clone, Debug, Default)]
pub struct Table {
    pub(crate) name: Option<String>,
    pub(crate) notes: Vec<String>,
    pub(crate) unread_line: Option<usize>,
    /// The lines above some of its rows, the nearest first.
    pub(crate) titles: BTreeMap<usize, Vec<String>>,
    /// The line that it starts on, and the text of its header.
    pub(crate) first_line: usize,
    pub(crate) header: Option<String>,
    /// Whether it has a header and is mostly numbers, unlike lines of a log that happen to match.
    pub(crate) is_headed: bool,
    pub(crate) has_tied_names: bool,
    /// Whether its lines hold other numbers under another reading that is just as good.
    pub(crate) is_tied: bool,
    /// The lines that its rows take up.
    pub(crate) spans: Vec<RangeInclusive<usize>>,
    pub(crate) columns: Vec<Column>,
    pub(crate) lines: Vec<usize>,
}

/// One column of a table.
#[derive(Clone, Debug)]
pub struct Column {
    pub(crate) name: String,
    pub(crate) is_in_header: bool,
    pub(crate) position: usize,
    pub(crate) rates_of: Option<usize>,
    pub(crate) decimal: Option<Decimal>,
    /// Why none of its numbers can be had.
    pub(crate) fault: Option<TableError>,
    pub(crate) cells: Vec<(usize, Cell)>,
}

impl Table {
    /// The name of its zone or sheet, or its title, if the file has several tables or names this.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// Remarks on lines amid or below it that were passed over.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The lines of text above a row, counted from 0, the nearest first: for the first row, those
    /// above the header.
    pub fn titles(&self, row: usize) -> &[String] {
        self.titles.get(&row).map_or(&[], Vec::as_slice)
    }

    /// Whether the words of its header can be shared out among the columns in two ways. The columns
    /// in dispute have no names.
    pub fn has_tied_names(&self) -> bool {
        self.has_tied_names
    }

    /// Reads its numbers with this decimal mark, where they do not show their own.
    pub fn set_decimal(&mut self, mark: Decimal) {
        self.columns
            .iter_mut()
            .for_each(|column| column.decimal = Some(mark));
    }

    /// A line in or below it that was passed over, and may be one more row.
    pub fn unread_line(&self) -> Option<usize> {
        self.unread_line
    }

    /// The line that each row stands on, from 1.
    pub fn lines(&self) -> &[usize] {
        &self.lines
    }

    /// Its columns, from the left.
    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// The column with this name, or at this position from 1.
    ///
    /// Letter case, spaces and punctuation count only where they tell two names apart.
    pub fn column(&self, wanted: &str) -> Result<&Column, TableError> {
        let wanted = wanted.trim();
        let position = wanted.parse().ok();
        let squeezed = |name: &str| {
            name.to_lowercase()
                .replace(|c: char| !c.is_alphanumeric(), "")
        };
        let (lower, bare) = (wanted.to_lowercase(), squeezed(wanted));
        let tests: [&dyn Fn(&&Column) -> bool; 4] = [
            &|column| Some(column.position) == position,
            &|column| column.name == wanted,
            &|column| column.name.to_lowercase() == lower,
            &|column| !bare.is_empty() && squeezed(&column.name) == bare,
        ];
        let matching = |test| self.columns.iter().filter(test).collect::<Vec<_>>();
        let found = tests.map(matching).into_iter().find(|all| !all.is_empty());
        let wanted = wanted.into();
        match found.as_deref() {
            Some([only]) => Ok(only),
            Some(several) => Err(TableError::SeveralColumns {
                wanted,
                columns: list(several.iter().copied()),
            }),
            None => Err(TableError::NoColumn {
                wanted,
                columns: self.list_columns(),
            }),
        }
    }

    /// The positions and names of its columns, for a message.
    pub fn list_columns(&self) -> String {
        list(self.columns.iter())
    }

    /// The lines of its header and its rows.
    pub(crate) fn claims(&self) -> impl Iterator<Item = usize> {
        let rows = self.spans.iter().cloned().flatten();
        self.header.iter().map(|_| self.first_line).chain(rows)
    }

    /// The roles that the names of its columns of numbers have.
    pub(crate) fn roles(&self, options: &Options) -> impl Iterator<Item = Role> {
        let named = self
            .columns
            .iter()
            .take(SAMPLE)
            .filter(|column| column.is_in_header && column.has_numbers());
        named.filter_map(|column| options.role(&column.name))
    }

    /// Whether it is made of a log's sentences or pairs, and not of bare rows.
    pub(crate) fn is_wordy(&self) -> bool {
        let words = self
            .columns
            .iter()
            .filter(|column| !column.has_numbers())
            .count();
        !self.is_headed
            && (2 * words >= self.columns.len()
                || self.header.is_none() && self.columns.iter().any(|c| c.is_in_header))
    }

    pub(crate) fn add_unplaced_row(&mut self, line: usize) {
        let at = self.lines.partition_point(|&own| own < line);
        self.lines.insert(at, line);
        for column in &mut self.columns {
            let content = Content::Unplaced;
            column.cells.insert(
                at,
                (
                    line,
                    Cell {
                        content,
                        ..Cell::default()
                    },
                ),
            );
        }
    }

    /// Makes it an error to ask for any of its numbers.
    pub(crate) fn spoil(&mut self, fault: &TableError) {
        self.columns
            .iter_mut()
            .for_each(|column| column.fault = Some(fault.clone()));
    }
}

fn list<'a>(mut columns: impl ExactSizeIterator<Item = &'a Column>) -> String {
    const MOST: usize = 30;
    let entry = |column: &Column| match column.is_named() {
        true => format!("{} `{}`", column.position, excerpt(&column.name)),
        false => format!("{} (no name)", column.position),
    };
    let listed: Vec<_> = columns.by_ref().take(MOST).map(entry).collect();
    match columns.len() {
        0 => listed.join(", "),
        more => format!("{} and {more} more", listed.join(", ")),
    }
}

impl Column {
    /// Its name, without markup; `column 3` if it has none.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether the file names it, or the column whose rates it holds.
    pub fn is_named(&self) -> bool {
        self.is_in_header || self.name.starts_with("rate of ")
    }

    pub(crate) fn is_in_header(&self) -> bool {
        self.is_in_header
    }

    /// The position of the column whose rates of convergence it holds, as their numbers show.
    pub fn rates_of(&self) -> Option<usize> {
        self.rates_of
    }

    /// Whether it holds the rates of `errors`, as far as the digits show, on these `levels`: each a
    /// row and its size, in the order of the rows. `None` if it has no rate for them.
    ///
    /// # Panics
    /// If there is no such row.
    pub fn agrees_with(&self, errors: &Self, levels: &[(usize, f64)]) -> Option<bool> {
        let on_levels =
            |column: &Self| Vec::from_iter(levels.iter().map(|&(row, _)| column.printed(row)));
        let sizes: Vec<_> = levels.iter().map(|&(_, size)| size).collect();
        // A count of unknowns gives the sizes of coarse levels only roughly.
        evidence::misfit(&on_levels(self), &on_levels(errors), &sizes, 1)
            .map(|misfit| misfit <= 3.0)
    }

    /// The cells along each side, if the number in a row, counted from 0, is written as `16x16`.
    ///
    /// # Panics
    /// If there is no such row.
    pub fn sides(&self, row: usize) -> Option<Vec<u32>> {
        cell::sides(self.text(row))
    }

    pub(crate) fn cells(&self) -> impl Iterator<Item = &Cell> {
        self.cells.iter().map(|(_, cell)| cell)
    }

    pub(crate) fn cell(&self, row: usize) -> &(usize, Cell) {
        &self.cells[row]
    }

    fn printed(&self, row: usize) -> Printed {
        Some([self.number(row).ok()??, self.last_digit(row)])
    }

    pub(crate) fn sample(&self) -> Vec<Printed> {
        (0..self.cells.len().min(SAMPLE))
            .map(|row| self.printed(row))
            .collect()
    }

    /// Its position, from 1.
    pub fn position(&self) -> usize {
        self.position
    }

    /// Whether any of its cells is a number.
    pub fn has_numbers(&self) -> bool {
        self.cells.iter().any(|(_, cell)| cell.is_number())
    }

    /// The text in a row, counted from 0, without markup.
    ///
    /// # Panics
    /// If there is no such row.
    pub fn text(&self, row: usize) -> &str {
        &self.cells[row].1.text
    }

    /// The number in a row, counted from 0; `None` if the cell is blank, `-` or `n/a`.
    ///
    /// # Panics
    /// If there is no such row.
    pub fn number(&self, row: usize) -> Result<Option<f64>, TableError> {
        let (line, ref cell) = self.cells[row];
        let quoted = || (excerpt(&self.name), excerpt(&cell.text));
        match cell.content {
            _ if let Some(fault) = &self.fault => Err(fault.clone()),
            Content::Blank => Ok(None),
            Content::Unplaced => Err(TableError::Ragged { line }),
            Content::Word => {
                let (column, text) = quoted();
                Err(TableError::NotANumber { line, column, text })
            }
            Content::Number(reading) => reading.value(self.decimal).map(Some).ok_or_else(|| {
                let (column, text) = quoted();
                TableError::Ambiguous { line, column, text }
            }),
        }
    }

    /// The [place value of the last digit](crate::last_digit) in a row, counted from 0.
    ///
    /// # Panics
    /// If there is no such row.
    pub fn last_digit(&self, row: usize) -> f64 {
        let number = self.number(row).ok().flatten();
        number.map_or(0.0, |number| last_digit_of(self.text(row), number))
    }

    /// The [number](Self::number) in each row.
    pub fn numbers(&self) -> Result<Vec<Option<f64>>, TableError> {
        (0..self.cells.len()).map(|row| self.number(row)).collect()
    }
}
