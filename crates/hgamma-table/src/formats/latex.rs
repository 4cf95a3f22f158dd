//! The rows of LaTeX's `tabular`.

use std::iter;

use crate::cell::{Cell, Row};
use crate::markup::argument;

/// Commands that stand between rows.
#[rustfmt::skip]
const BETWEEN_ROWS: [&str; 11] = [
    "\\hline", "\\toprule", "\\midrule", "\\bottomrule", "\\cline", "\\cmidrule", "\\addlinespace",
    "\\rowcolor", "\\noalign", "\\begin", "\\end",
];

/// A row ends at `\\`, and may take several lines. With no `\\` at all, each line is a row.
pub(super) fn rows(text: &str) -> Vec<Row> {
    let text = text.replace("\\tabularnewline", "\\\\");
    let has_row_ends = text.contains("\\\\");
    let mut rows = Vec::new();
    let mut open: Option<(usize, String)> = None;
    let mut close = |open: &mut Option<(usize, String)>| {
        rows.extend(open.take().map(|(line, text)| Row::new(line, cells(&text))));
    };
    for (line, number) in text.lines().zip(1..) {
        let line = line.replace("\\%", "％").replace("\\&", "＆");
        let line = line.split('%').next().unwrap_or_default();
        if !has_row_ends || line.contains("\\begin") {
            close(&mut open);
        }
        for (index, piece) in line.split("\\\\").enumerate() {
            if index > 0 {
                close(&mut open);
            }
            let piece = without_rules(piece, index > 0);
            let (piece, end) = piece.split_at(piece.find("\\end{").unwrap_or(piece.len()));
            if !piece.is_empty() {
                let (_, text) = open.get_or_insert((number, String::new()));
                text.extend([" ", piece]);
            }
            if !end.is_empty() {
                close(&mut open);
            }
        }
        if line.contains("\\end{") {
            close(&mut open);
        }
    }
    close(&mut open);
    rows
}

/// A piece of a line without the rules that it starts with, and their arguments.
fn without_rules(piece: &str, follows_row_end: bool) -> &str {
    let mut rest = match follows_row_end {
        true => without_arguments(piece),
        false => piece.trim(),
    };
    while let Some(after) = BETWEEN_ROWS.iter().find_map(|rule| rest.strip_prefix(rule)) {
        rest = without_arguments(after.trim_start_matches(char::is_alphabetic));
    }
    rest
}

fn without_arguments(mut rest: &str) -> &str {
    loop {
        rest = match rest.chars().next() {
            Some('{') => argument(rest).1,
            Some('[' | '(') => rest.split_once([']', ')']).map_or("", |(_, after)| after),
            _ if rest.starts_with(" [") => &rest[1..],
            _ => return rest.trim(),
        };
    }
}

fn cells(row: &str) -> Vec<Cell> {
    const WIDEST_SPAN: usize = 20;
    let spanned = |cell: &str| {
        let cell = cell.trim().replace('％', "%").replace('＆', "&");
        let mut width = 1;
        let mut text = cell.as_str();
        if let Some(arguments) = text.strip_prefix("\\multicolumn") {
            let (count, after) = argument(arguments);
            width = count.parse().unwrap_or(1).clamp(1, WIDEST_SPAN);
            text = argument(argument(after).1).0;
        }
        if let Some(arguments) = text.strip_prefix("\\multirow") {
            text = argument(argument(argument(arguments).1).1).0;
        }
        let blanks = iter::repeat_n(Cell::default(), width - 1);
        iter::once(Cell::new(text)).chain(blanks)
    };
    row.split('&').flat_map(spanned).collect()
}
