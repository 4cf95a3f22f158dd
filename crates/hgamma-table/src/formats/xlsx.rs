//! Workbooks. Each sheet is searched for tables as a text file is.

use std::fmt::Display;
use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, Xlsx};
use zip::ZipArchive;

use crate::builder::Builder;
use crate::cell::{Cell, Row};
use crate::contest::Cut;
use crate::error::{MAX_BYTES, TableError, excerpt};
use crate::table::Table;

/// The XML of a sheet is several times the size of the same table as text.
const MAX_UNPACKED: u64 = 8 * MAX_BYTES as u64;

/// What a library leaves, as it writes formulas and does not work them out.
const UNSOLVED: &str = "a formula with no stored value";

/// A zip file, or the container of the older `.xls`, which is then refused with the cure.
pub(super) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0")
}

pub(super) fn read(bytes: &[u8], builder: &mut Builder) -> Result<Vec<Table>, TableError> {
    check_unpacked_size(bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let mut tables = Vec::new();
    let mut room = MAX_UNPACKED;
    for sheet in workbook.sheets_metadata().to_vec() {
        if sheet.typ != calamine::SheetType::WorkSheet {
            continue;
        }
        // Cell by cell, as a range would be as large as the distance between its corners.
        let mut cells = workbook
            .worksheet_cells_reader(&sheet.name)
            .map_err(unreadable)?;
        let mut rows: Vec<Row> = Vec::new();
        let mut width = 0;
        while let Some(found) = cells
            .next_cell_with_formula_metadata()
            .map_err(unreadable)?
        {
            let unsolved = || found.formula.as_ref().map(|_| Cell::new(UNSOLVED));
            let Some(cell) = cell(&found.value).or_else(unsolved) else {
                continue;
            };
            let (row, column) = found.pos;
            let (line, column) = (row as usize + 1, column as usize);
            let last_line = rows.last().map_or(0, |row| row.line);
            if line > last_line + 1 {
                rows.push(Row::new(line - 1, Vec::new()));
            }
            if line != last_line {
                rows.push(Row::new(line, Vec::new()));
            }
            // A shared string is stored once, and copied here for every cell that shows it.
            room = room
                .checked_sub(cell.text.len() as u64)
                .ok_or(TableError::TooLarge)?;
            width = width.max(column + 1);
            builder.has_room(rows.len(), width)?;
            if let Some(Row { cells, .. }) = rows.last_mut() {
                cells.resize(cells.len().max(column + 1), Cell::default());
                cells[column] = cell;
            }
        }
        for row in &mut rows {
            // With no number, it would pass for a note.
            if row.numbers() == 0 && row.cells.iter().any(|cell| &*cell.text == UNSOLVED) {
                return Err(TableError::Malformed(format!(
                    "row {} of `{}` has {UNSOLVED}; open the workbook in a spreadsheet and save it",
                    row.line,
                    excerpt(&sheet.name)
                )));
            }
            row.is_comment = row
                .cells
                .first()
                .is_some_and(|first| first.is_word() && first.text.starts_with('#'));
        }
        let mut found = Cut::alone(&rows, builder)?;
        if let [only] = &mut found[..] {
            only.name = Some(sheet.name);
        }
        tables.extend(found);
    }
    if let [only] = &mut tables[..] {
        only.name = None;
    }
    Ok(tables)
}

fn cell(data: &DataRef) -> Option<Cell> {
    Some(match data {
        DataRef::Empty => return None,
        DataRef::Int(number) => Cell::number(*number as f64),
        DataRef::Float(number) => Cell::number(*number),
        DataRef::String(text) => Cell::new(text),
        DataRef::SharedString(text) => Cell::new(text),
        DataRef::Bool(flag) => Cell::new(&flag.to_string()),
        DataRef::Error(error) => Cell::new(&error.to_string()),
        // A spreadsheet turns 1/8 into a date, whose serial number is no size.
        DataRef::DateTime(_) | DataRef::DateTimeIso(_) | DataRef::DurationIso(_) => {
            Cell::new("a date")
        }
    })
}

/// Unpacks into nothing, as the sizes that an archive declares may be false.
fn check_unpacked_size(bytes: &[u8]) -> Result<(), TableError> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    let mut room = MAX_UNPACKED;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(unreadable)?;
        if part.size() > room {
            return Err(TableError::TooLarge);
        }
        let size = io::copy(&mut part.take(room + 1), &mut io::sink()).map_err(unreadable)?;
        room = room.checked_sub(size).ok_or(TableError::TooLarge)?;
    }
    Ok(())
}

fn unreadable(cause: impl Display) -> TableError {
    TableError::Malformed(format!(
        "it is no xlsx workbook that can be read ({cause}); save it as xlsx or CSV, with no password"
    ))
}
