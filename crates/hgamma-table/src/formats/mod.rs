//! Telling the formats apart. Each turns its file into rows of cells.

mod html;
mod json;
mod latex;
mod lines;
mod list_table;
mod prefix;
mod records;
mod tecplot;
mod xlsx;

use crate::builder::Builder;
use crate::cell::Row;
use crate::contest::{self, Cut};
use crate::decode::decode;
use crate::error::TableError;
use crate::grid::{self, Layout};
use crate::markup::without_control_codes;
use crate::options::Options;
use crate::table::Table;

/// A way to cut text into rows: a sign that it may be worth trying, the rows, and their layout.
type Split = (fn(&str) -> bool, fn(&str) -> Vec<Row>, Layout);

#[rustfmt::skip]
const SPLITS: [Split; 9] = [
    (html::has_cells, html::rows, Layout::Separated),
    (|text| text.contains("* -"), list_table::rows, Layout::Separated),
    (|text| text.contains('&') || text.contains("quad"), latex::rows, Layout::Separated),
    (|text| text.contains(lines::BARS), lines::between_bars, Layout::Separated),
    (|text| text.contains(';'), |text| lines::separated(text, ';'), Layout::Separated),
    (|text| text.contains('\t'), |text| lines::separated(text, '\t'), Layout::Separated),
    (|text| text.contains(','), |text| lines::separated(text, ','), Layout::Commas),
    // At two or more spaces, so that a cell may hold single ones.
    (|text| text.contains("  "), |text| lines::spaced(text, 2), Layout::Spaced),
    (|_| true, |text| lines::spaced(text, 1), Layout::Spaced),
];

/// `number` gives each line of the bytes its number in the file that they were taken from.
pub(crate) fn read(
    bytes: &[u8],
    number: &dyn Fn(usize) -> usize,
    options: &Options,
) -> Result<Vec<Table>, TableError> {
    let builder = &mut Builder::new(options);
    if xlsx::is_workbook(bytes) {
        return xlsx::read(bytes, builder);
    }
    let text = without_control_codes(&decode(bytes)?);
    if let Some(tables) =
        json::read(&text, builder).or_else(|| tecplot::read(&text, number, builder))
    {
        return tables;
    }
    let tables = |prefixed: Option<String>| {
        let mut all = Vec::new();
        for text in [Some(&text), prefixed.as_ref()].into_iter().flatten() {
            all.extend(cuts(text, number, options)?);
        }
        Ok(contest::winners(all, options))
    };
    let found = tables(prefix::blanked(&text, false))?;
    // Rows behind a comment mark are no data, unless there is no other table: knitr prints so.
    match found.iter().any(|table| table.is_headed) {
        true => Ok(found),
        false => prefix::blanked(&text, true).map_or(Ok(found), |bare| tables(Some(bare))),
    }
}

fn cuts(
    text: &str,
    number: &dyn Fn(usize) -> usize,
    options: &Options,
) -> Result<Vec<Cut>, TableError> {
    let (mut cuts, mut rows) = (Vec::new(), Vec::new());
    for (_, split, layout) in SPLITS
        .into_iter()
        .filter(|(is_worth_trying, ..)| is_worth_trying(text))
    {
        rows = split(text);
        for row in &mut rows {
            (row.line, row.last_line) = (number(row.line), number(row.last_line));
        }
        cuts.push(Cut::new(
            grid::tables(&rows, layout, &mut Builder::new(options))?,
            &rows,
            Some(layout),
        ));
    }
    let lines: Vec<_> = text.lines().zip((1..).map(number)).collect();
    let builder = &mut Builder::new(options);
    let mut gathered = json::read_lines(&lines, builder)?;
    gathered.extend(records::gather(&lines, builder)?);
    cuts.push(Cut::new(gathered, &rows, None));
    Ok(cuts)
}
