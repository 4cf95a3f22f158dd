//! JSON and JSON Lines.

use serde_json::{Deserializer, Map, Value};

use super::records::{self, Record};
use crate::builder::Builder;
use crate::cell::{Cell, Row};
use crate::contest::Cut;
use crate::error::{TableError, excerpt};
use crate::table::Table;

type Object = Map<String, Value>;

/// `None` if the text does not start as JSON does.
pub(super) fn read(text: &str, builder: &mut Builder) -> Option<Result<Vec<Table>, TableError>> {
    // Code fences and comments are emptied, not removed, so that the lines keep their numbers.
    let is_remark = |line: &str| {
        ["```", "//", "#"]
            .iter()
            .any(|mark| line.trim_start().starts_with(mark))
    };
    let lines = text
        .lines()
        .map(|line| if is_remark(line) { "" } else { line });
    let mut start = lines
        .clone()
        .flat_map(str::chars)
        .filter(|c| !c.is_whitespace());
    let opening = (start.next()?, start.next()?);
    let first_line = lines.clone().find(|line| !line.trim().is_empty())?;
    let is_one_line = matches!(
        parse(first_line).as_deref(),
        Ok([Value::Object(_) | Value::Array(_)])
    );
    if !(is_one_line || matches!(opening, ('{', '"') | ('[', '{' | '['))) {
        return None;
    }
    let values = parse(&lines.collect::<Vec<_>>().join("\n"));
    Some(match values {
        Ok(mut values) if values.len() == 1 => document(&values.remove(0), builder),
        _ if is_one_line && opening.0 == '{' => return None,
        Ok(values) => document(&Value::Array(values), builder),
        // A log's first line may be `[0]`.
        Err(_) if is_one_line && opening.1.is_numeric() => return None,
        // NumPy prints its arrays with no commas.
        Err(_) if opening == ('[', '[') && !text.contains(',') => return None,
        Err(cause) => Err(TableError::Malformed(format!(
            "its JSON is broken: {cause}"
        ))),
    })
}

/// The lines that are JSON objects, or end in one, whatever stands between them.
pub(super) fn read_lines(
    lines: &[(&str, usize)],
    builder: &mut Builder,
) -> Result<Vec<Table>, TableError> {
    let mut records = Vec::new();
    for &(line, number) in lines {
        let (before, object) = line.split_at(line.find('{').unwrap_or(line.len()));
        let has_key = object
            .get(1..)
            .is_some_and(|inside| inside.trim_start().starts_with('"'));
        if !has_key || before.trim_start().starts_with(['#', '/']) {
            continue;
        }
        match parse(object.trim_end().trim_end_matches(',')) {
            Ok(values) => records.extend(values.iter().map(|value| record(number, value))),
            Err(_) if !before.trim().is_empty() => {}
            Err(cause) => {
                let column = cause.column();
                return Err(TableError::Malformed(format!(
                    "line {number}: its JSON breaks at column {column}"
                )));
            }
        }
    }
    match records.is_empty() {
        true => Ok(Vec::new()),
        false => Ok(vec![records::table(records, builder)?]),
    }
}

/// The values of a text, one after another.
///
/// Python writes `NaN` and `Infinity`, which JSON lacks. They are read as if they had quotes.
fn parse(text: &str) -> serde_json::Result<Vec<Value>> {
    let mut strict = String::with_capacity(text.len());
    let (mut rest, mut in_string) = (text, false);
    while let Some(c) = rest.chars().next() {
        let words = ["NaN", "Infinity", "-Infinity"];
        let word = words
            .iter()
            .find(|word| !in_string && rest.starts_with(**word));
        let length = match word {
            Some(word) => word.len(),
            None if rest.starts_with("\\\"") || rest.starts_with("\\\\") => 2,
            None => c.len_utf8(),
        };
        let quote = word.map_or("", |_| "\"");
        strict.extend([quote, &rest[..length], quote]);
        in_string ^= c == '"';
        rest = &rest[length..];
    }
    Deserializer::from_str(&strict).into_iter().collect()
}

fn document(value: &Value, builder: &mut Builder) -> Result<Vec<Table>, TableError> {
    let mut found = tables(value, builder)?;
    match (&mut found[..], value) {
        ([only], _) => only.name = None,
        // Records under their names, or one record.
        ([], Value::Object(object)) if !object.is_empty() => {
            found.push(match object.values().all(Value::is_object) {
                true => from_records(object.values(), builder)?,
                false => from_records([value], builder)?,
            });
        }
        _ => {}
    }
    Ok(found)
}

/// The tables in a value, named by their keys. serde_json limits the depth.
fn tables(value: &Value, builder: &mut Builder) -> Result<Vec<Table>, TableError> {
    let object = match value {
        Value::Array(items) if items.iter().any(Value::is_object) => {
            return Ok(vec![from_records(items, builder)?]);
        }
        Value::Array(items) => return from_lists(items, builder),
        Value::Object(object) => object,
        _ => return Ok(Vec::new()),
    };
    // What pandas calls `split`.
    if let (Some(names), Some(Value::Array(rows))) = (object.get("columns"), object.get("data")) {
        return from_lists([names].into_iter().chain(rows), builder);
    }
    let mut found = Vec::new();
    for (key, value) in object {
        let inner = tables(value, builder)?.into_iter();
        found.extend(inner.map(|mut table| {
            table.name.get_or_insert_with(|| excerpt(key));
            table
        }));
    }
    // Columns of this object's own take in those below it: `h` beside `errors: {L2, H1}`.
    let own = object
        .values()
        .filter(|value| column(value).is_some())
        .count();
    let columns = leaves(object, "", &column);
    if own > 0 && columns.len() > 1 {
        return Ok(vec![from_columns(&columns, builder)?]);
    }
    Ok(found)
}

/// A list of scalars, or an object with row numbers for keys, as pandas writes a column.
fn column(value: &Value) -> Option<Vec<Cell>> {
    let is_indexed = |object: &Object| object.keys().all(|key| key.parse::<usize>().is_ok());
    let cells: Vec<_> = match value {
        Value::Array(items) => items.iter().map(cell).collect::<Option<_>>()?,
        Value::Object(items) if is_indexed(items) => {
            items.values().map(cell).collect::<Option<_>>()?
        }
        _ => return None,
    };
    (!cells.is_empty()).then_some(cells)
}

fn cell(value: &Value) -> Option<Cell> {
    match value {
        Value::Null => Some(Cell::new("null")),
        Value::Bool(flag) => Some(Cell::new(&flag.to_string())),
        Value::Number(number) => number.as_f64().map(Cell::number),
        Value::String(text) => Some(Cell::new(text)),
        _ => None,
    }
}

/// What `leaf` makes of an object's values, at any depth, under names such as `errors.L2`.
fn leaves<T>(object: &Object, path: &str, leaf: &impl Fn(&Value) -> Option<T>) -> Vec<(String, T)> {
    let named = |(key, value): (&String, &Value)| match (leaf(value), value) {
        (Some(leaf), _) => vec![(format!("{path}{key}"), leaf)],
        (None, Value::Object(inner)) => {
            leaves(inner, &(excerpt(&format!("{path}{key}")) + "."), leaf)
        }
        _ => Vec::new(),
    };
    object.iter().flat_map(named).collect()
}

fn record(line: usize, value: &Value) -> Record {
    let named = value.as_object().map(|object| leaves(object, "", &cell));
    (line, named.unwrap_or_default())
}

fn from_records<'a>(
    items: impl IntoIterator<Item = &'a Value>,
    builder: &mut Builder,
) -> Result<Table, TableError> {
    let records = items
        .into_iter()
        .zip(1..)
        .map(|(item, line)| record(line, item));
    records::table(records.collect(), builder)
}

fn from_lists<'a>(
    lists: impl IntoIterator<Item = &'a Value>,
    builder: &mut Builder,
) -> Result<Vec<Table>, TableError> {
    let row = |(list, line)| Some(Row::new(line, column(list)?));
    let rows: Vec<_> = lists.into_iter().zip(1..).filter_map(row).collect();
    Cut::alone(&rows, builder)
}

/// Lists that are shorter than the longest cannot be matched to its rows, which is an error
/// only if they are asked for: a list of rates is one short.
fn from_columns(
    columns: &[(String, Vec<Cell>)],
    builder: &mut Builder,
) -> Result<Table, TableError> {
    let length = columns
        .iter()
        .map(|(_, cells)| cells.len())
        .max()
        .unwrap_or(0);
    builder.has_room(length, columns.len())?;
    let row = |index: usize| {
        let cell = |(_, cells): &(String, Vec<Cell>)| match cells.len() {
            own if own == length => cells[index].clone(),
            own => Cell::new(&format!("a list of {own} beside lists of {length}")),
        };
        Row::new(index + 1, columns.iter().map(cell).collect())
    };
    let names: Vec<_> = columns.iter().map(|(name, _)| name.clone()).collect();
    builder.table(&names, (0..length).map(row).collect())
}
