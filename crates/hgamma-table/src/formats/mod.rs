//! Telling the formats apart. Each turns its file into rows of cells.

mod json;
mod latex;
mod lines;
mod records;
mod tecplot;
mod xlsx;

use crate::grid::{self, Layout};
use crate::markup::without_control_codes;
use crate::table::Builder;
use crate::{Column, Options, Table, TableError, decode};

/// The ways in which text may be split. Of two that explain a file equally well, the earlier is
/// taken.
const SPLITS: [Split; 7] = [
    Split::Latex,
    Split::Bars,
    Split::At(';'),
    Split::At('\t'),
    Split::At(','),
    Split::Gaps,
    Split::Spaces,
];

enum Split {
    Latex,
    Bars,
    At(char),
    /// At two or more spaces, so that a cell may hold single ones.
    Gaps,
    Spaces,
}

pub(crate) fn read(bytes: &[u8], options: &Options) -> Result<Vec<Table>, TableError> {
    let builder = &mut Builder::new(options);
    if xlsx::is_workbook(bytes) {
        return xlsx::read(bytes, builder);
    }
    let text = without_control_codes(&decode(bytes)?);
    if let Some(tables) = json::read(&text, builder).or_else(|| tecplot::read(&text, builder)) {
        return tables;
    }
    let tables = best_split(&text, options)?;
    if tables.iter().any(is_plainly_a_table) {
        return Ok(tables);
    }
    let logged = match json::read_lines(&text, builder)? {
        none if none.is_empty() => records::from_assignments(&text, builder)?,
        some => some,
    };
    let rows = |tables: &[Table]| tables.iter().map(|table| table.lines().len()).max();
    Ok(match rows(&logged) >= rows(&tables) {
        true => logged,
        false => tables,
    })
}

fn best_split(text: &str, options: &Options) -> Result<Vec<Table>, TableError> {
    let mut best = ([isize::MIN; 4], Vec::new());
    for split in SPLITS {
        let (rows, layout) = match split {
            Split::Latex if text.contains('&') => (latex::rows(text), Layout::Separated),
            Split::Bars if text.contains(lines::BARS) => {
                (lines::between_bars(text), Layout::Separated)
            }
            Split::At(',') if text.contains(',') => (lines::separated(text, ','), Layout::Commas),
            Split::At(mark) if text.contains(mark) => {
                (lines::separated(text, mark), Layout::Separated)
            }
            Split::Gaps if text.contains("  ") => (lines::spaced(text, 2), Layout::Spaced),
            Split::Spaces => (lines::spaced(text, 1), Layout::Spaced),
            _ => continue,
        };
        let tables = grid::tables(rows, layout, &mut Builder::new(options))?;
        let mut merit = [0; 4];
        for table in &tables {
            let [named, read, holes] = table.merit();
            // The lines of a long log must not outweigh a short table.
            let is_table = layout != Layout::Spaced || is_plainly_a_table(table);
            let plain = isize::from(is_table && table.columns().len() > 1) * named;
            for (sum, part) in merit.iter_mut().zip([plain, named, read, holes]) {
                *sum += part;
            }
        }
        if !tables.is_empty() && merit > best.0 {
            best = (merit, tables);
        }
    }
    Ok(best.1)
}

/// Whether it has a header and is mostly numbers, unlike lines of a log that happen to match.
fn is_plainly_a_table(table: &Table) -> bool {
    let columns = table.columns();
    let numeric = columns.iter().filter(|column| column.has_numbers());
    2 * numeric.count() > columns.len().max(2) && columns.iter().any(Column::is_named)
}
