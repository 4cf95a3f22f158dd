//! From rows of cells to a table.

use crate::cell::{Cell, Content, Row};
use crate::error::{MAX_CELLS, TableError};
use crate::evidence::{self};
use crate::number::{Decimal, Reading};
use crate::options::{Options, Role};
use crate::table::{Column, Table};

/// Makes the tables of one file, and holds them to the limit on cells.
pub(crate) struct Builder<'a> {
    pub(crate) options: &'a Options,
    cells: usize,
}

impl<'a> Builder<'a> {
    pub(crate) fn new(options: &'a Options) -> Self {
        Self { options, cells: 0 }
    }

    /// To be asked before cells are made, as a small file can describe a vast, empty table.
    pub(crate) fn has_room(&self, rows: usize, width: usize) -> Result<(), TableError> {
        match rows.saturating_mul(width) > MAX_CELLS - self.cells {
            true => Err(TableError::TooLarge),
            false => Ok(()),
        }
    }

    /// Short rows are filled with blanks, and columns with neither name nor content are dropped.
    pub(crate) fn table(&mut self, names: &[String], rows: Vec<Row>) -> Result<Table, TableError> {
        let widths = rows.iter().map(|row| row.cells.len());
        let width = widths.fold(names.len(), usize::max);
        self.has_room(rows.len(), width)?;
        self.cells += rows.len() * width;
        let lines: Vec<_> = rows.iter().map(|row| row.line).collect();
        let spans = rows.iter().map(|row| row.line..=row.last_line).collect();
        let table_mark = decimal_mark(rows.iter().flat_map(|row| &row.cells));
        let mut all_cells = rows.iter().flat_map(|row| &row.cells);
        let has_commas = all_cells.any(|cell| cell.is_number() && cell.text.contains(','));
        let table_mark = table_mark.or((!has_commas).then_some(Decimal::Point));

        let mut by_column = vec![Vec::new(); width];
        for row in rows {
            // A row that is unplaced is so in every column.
            let content = row
                .cells
                .iter()
                .find(|cell| cell.is_unplaced())
                .map_or(Content::Blank, |cell| cell.content);
            let mut cells = row.cells.into_iter();
            for column in &mut by_column {
                column.push((
                    row.line,
                    cells.next().unwrap_or_else(|| Cell {
                        content,
                        ..Cell::default()
                    }),
                ));
            }
        }
        let mut columns = Vec::new();
        for (index, cells) in by_column.into_iter().enumerate() {
            let name = names.get(index).filter(|name| !name.is_empty());
            if name.is_none() && cells.iter().all(|(_, cell)| cell.text.is_empty()) {
                continue;
            }
            let position = columns.len() + 1;
            let own_mark = decimal_mark(cells.iter().map(|(_, cell)| cell));
            columns.push(Column {
                name: name.map_or_else(|| format!("column {position}"), |name| one_line(name)),
                is_in_header: name.is_some(),
                position,
                rates_of: None,
                fault: None,
                decimal: self.options.decimal.or(own_mark).or(table_mark),
                cells,
            });
        }
        self.find_rates(&mut columns);
        Ok(Table {
            first_line: lines.first().copied().unwrap_or(0),
            spans,
            columns,
            lines,
            ..Table::default()
        })
    }

    /// Marks the columns that hold the rates of others, and names those that have no name.
    fn find_rates(&self, columns: &mut [Column]) {
        let samples: Vec<_> = columns.iter().map(Column::sample).collect();
        let role = |at: usize| self.options.role(&columns[at].name);
        let mut rated = evidence::rated_columns(&samples, |at| role(at) == Some(Role::Rate));
        // A figure whose last level is missing may match by chance, and must still be judged.
        for (at, of) in rated.iter_mut().enumerate() {
            let starts_filled = samples[at].first().is_some_and(Option::is_some);
            of.take_if(|_| starts_filled && role(at) == Some(Role::Figure));
        }
        for (at, of) in rated.into_iter().enumerate() {
            columns[at].rates_of = of.map(|of| of + 1);
            if let Some(of) = of.filter(|&of| columns[of].is_in_header && !columns[at].is_in_header)
            {
                columns[at].name = format!("rate of {}", columns[of].name);
            }
        }
    }
}

/// The mark that some of these cells must have, if none must have the other.
fn decimal_mark<'a>(cells: impl Iterator<Item = &'a Cell>) -> Option<Decimal> {
    let mut evidence = cells.filter_map(|cell| cell.reading().and_then(Reading::evidence));
    let first = evidence.next()?;
    evidence.all(|mark| mark == first).then_some(first)
}

fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}
