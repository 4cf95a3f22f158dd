//! Rows that name their own cells.

use std::collections::{HashMap, HashSet};

use crate::builder::Builder;
use crate::cell::{Cell, Row};
use crate::error::TableError;
use crate::number::{end_with_power, starts_as_power};
use crate::table::Table;

/// What starts the key of a number that has no name of its own.
const UNNAMED: char = '\0';
/// The most names that are tried as the first of a level.
const MOST_KEYS: usize = 40;
/// How far ahead a sign is looked for, in bytes.
const LONGEST_NAME: usize = 100;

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
    let shown = |name: String| {
        if name.starts_with(UNNAMED) {
            String::new()
        } else {
            name
        }
    };
    builder.table(&Vec::from_iter(names.into_iter().map(shown)), rows)
}

/// Tables from a log's `name = value` pairs, which stand on one line a level or on several.
///
/// Each name that starts lines may be the first of a level, and so gives a table to compete.
pub(super) fn gather(
    lines: &[(&str, usize)],
    builder: &mut Builder,
) -> Result<Vec<Table>, TableError> {
    let may_have_pairs =
        |line: &str| line.contains(|c: char| c.is_alphabetic() && !"eEdD".contains(c) || c == '=');
    let lines = lines
        .iter()
        .filter(|(line, _)| may_have_pairs(line) && !line.trim_start().starts_with(['#', '{']));
    let lines = lines.map(|&(line, number)| (number, pairs(line)));
    let lines: Vec<Record> = lines.filter(|(_, pairs)| !pairs.is_empty()).collect();
    let mut keys: HashMap<&str, Vec<usize>> = HashMap::new();
    for (at, (_, pairs)) in lines.iter().enumerate() {
        keys.entry(&pairs[0].0).or_default().push(at);
    }
    let mut keys = Vec::from_iter(keys.into_values());
    // Levels are few beside the steps of a solver. A name that stands once starts the only level.
    keys.sort_by_key(|starts| {
        (
            starts.len() == 1 && starts[0] > 0,
            starts.len().max(4),
            starts[0],
        )
    });
    let mut tables = Vec::from_iter(lists(&lines, builder)?);
    for starts in keys.iter().take(MOST_KEYS) {
        let (records, spans) = levels(&lines, starts);
        if records
            .iter()
            .any(|(_, pairs)| pairs.iter().filter(|(_, cell)| cell.is_number()).count() > 1)
        {
            let mut table = table(records, &mut Builder::new(builder.options))?;
            table.spans = spans.into_iter().map(|line| line..=line).collect();
            tables.push(table);
        }
    }
    Ok(tables)
}

/// The table whose columns are lines such as `h = [0.1, 0.05, 0.025]`, if each name stands once.
fn lists(lines: &[Record], builder: &mut Builder) -> Result<Option<Table>, TableError> {
    let list = |(line, pairs): &'_ Record| {
        let name = pairs[0].0.strip_suffix(" [1]")?.to_owned();
        let is_one_list = pairs[pairs.len() - 1].0 == format!("{name} [{}]", pairs.len());
        (is_one_list && pairs.len() > 2).then(|| (*line, name, pairs.clone()))
    };
    let lists: Vec<_> = lines.iter().filter_map(list).take(MOST_KEYS).collect();
    let names: HashSet<_> = lists.iter().map(|(_, name, _)| name).collect();
    if lists.len() < 2 || names.len() < lists.len() {
        return Ok(None);
    }
    let record = |row: usize| {
        let cells = lists
            .iter()
            .filter_map(|(_, name, pairs)| Some((name.clone(), pairs.get(row)?.1.clone())));
        (lists[0].0, cells.collect())
    };
    let rows = lists
        .iter()
        .map(|(.., pairs)| pairs.len())
        .max()
        .unwrap_or(0);
    let mut table = table((0..rows).map(record).collect(), builder)?;
    table.spans = lists.iter().map(|&(line, ..)| line..=line).collect();
    Ok(Some(table))
}

/// A record for each stretch of `lines` from one of the `starts` to the next, and the lines used.
fn levels(lines: &[Record], starts: &[usize]) -> (Vec<Record>, Vec<usize>) {
    let ends = starts[1..].iter().copied().chain([lines.len()]);
    let stretches: Vec<_> = starts
        .iter()
        .zip(ends)
        .map(|(&start, end)| &lines[start..end])
        .collect();
    // For each name that starts a line: the levels that have it, the last of them, and its lines.
    let mut seen = HashMap::<&str, (usize, usize, usize)>::new();
    for (level, stretch) in (1..).zip(&stretches) {
        for (_, pairs) in *stretch {
            let (levels, last, count) = seen.entry(&pairs[0].0).or_default();
            (*levels, *last, *count) = (*levels + usize::from(*last != level), level, *count + 1);
        }
    }
    // A name that comes before the first level and not in the last is printed ahead of the key.
    for (_, pairs) in &lines[..starts[0]] {
        let name = &*pairs[0].0;
        if seen
            .get(name)
            .is_some_and(|&(_, last, _)| last < starts.len().max(2))
        {
            seen.remove(name);
        }
    }
    let belongs = |name: &str| {
        seen.get(name).is_some_and(|&(levels, _, count)| {
            2 * levels >= starts.len() && levels >= starts.len().min(2) && 2 * count < 3 * levels
        })
    };
    let mut used = Vec::new();
    let record = |stretch: &&[Record]| {
        let (mut named, mut positions) =
            (Vec::<(String, Cell)>::new(), HashMap::<&str, usize>::new());
        for (line, pairs) in stretch
            .iter()
            .filter(|(line, pairs)| *line == stretch[0].0 || belongs(&pairs[0].0))
        {
            used.push(*line);
            for (name, cell) in pairs {
                match positions.get(name.as_str()).map(|&at| &mut named[at].1) {
                    Some(earlier) if earlier.value() != cell.value() => {
                        *earlier = Cell::new(&format!("{} and then {}", earlier.text, cell.text))
                    }
                    Some(_) => {}
                    None => {
                        positions.insert(name, named.len());
                        named.push((name.clone(), cell.clone()));
                    }
                }
            }
        }
        (stretch[0].0, named)
    };
    (stretches.iter().map(record).collect(), used)
}

/// The numbers of a line, each under the words before it: `h = 0.1, L2 error: 2e-3`, `Cycle 3`.
/// After a sign, a word is a value too. Those with a sign come first.
fn pairs(line: &str) -> Vec<(String, Cell)> {
    let separates = |c: char| c.is_whitespace() || ",;|[]=:".contains(c);
    let (mut signed, mut others) = (Vec::new(), Vec::new());
    let mut rest = line.rsplit("::").next().unwrap_or(line);
    let (mut words, mut has_sign, mut list) = (Vec::<&str>::new(), false, None);
    let (mut last, mut uses) = (String::new(), HashMap::<String, usize>::new());
    while let Some(start) = rest.find(|c| !separates(c)) {
        for mark in rest[..start].chars() {
            match mark {
                '=' | ':' => has_sign = !words.is_empty(),
                '[' if has_sign => list = Some(0),
                ']' => (list, words, has_sign) = (None, Vec::new(), false),
                ',' | ';' | '|' => (words, has_sign) = (Vec::new(), false),
                _ => {}
            }
        }
        rest = &rest[start..];
        let end = end_with_power(rest, word_end(rest, separates));
        let (word, after) = rest.split_at(end);
        let cell = Cell::new(if starts_as_power(after) || goes_on(after) {
            rest.split([',', ';']).next().unwrap_or(rest)
        } else {
            word.trim_end_matches('.')
        });
        rest = after;
        // In `P1: h = 0.1` the word after the first sign is the next name, and so is a lone `inf`.
        let next_sign = after[..after.floor_char_boundary(LONGEST_NAME)]
            .find(|c: char| ",;|=:".contains(c) || c.is_numeric());
        let is_name = !cell.is_number()
            && next_sign.is_some_and(|at| {
                after[at..].starts_with(['=', ':']) && after[..at].trim().is_empty()
            });
        let is_finite = cell.value().is_some_and(f64::is_finite);
        let is_before_sign = next_sign.is_some_and(|at| after[at..].starts_with(['=', ':']));
        let is_word = !is_finite && (!cell.is_number() || is_before_sign);
        if is_name || is_word && !has_sign && list.is_none() {
            if std::mem::take(&mut has_sign) {
                words.clear();
            }
            words.push(word);
            continue;
        }
        let named = std::mem::take(&mut words).join(" ");
        let is_named = named.contains(char::is_alphabetic);
        last = if is_named { named } else { last };
        let mut key = match (&mut list, is_named) {
            (Some(index), _) if *index > 0 || !after.trim_start().starts_with(']') => {
                *index += 1;
                format!("{last} [{index}]")
            }
            (_, true) => last.clone(),
            _ => format!("{UNNAMED}{last}"),
        };
        let count = uses
            .entry(key.clone())
            .and_modify(|count| *count += 1)
            .or_insert(1);
        if *count > 1 {
            key = format!("{key} ({count})");
        }
        let is_signed = std::mem::take(&mut has_sign) || list.is_some();
        if is_signed { &mut signed } else { &mut others }.push((key, cell));
    }
    // A row of a table is no record, and nor is a line of bare numbers.
    if signed.is_empty()
        && (others.len() > 1 || others.iter().any(|(key, _)| key.starts_with(UNNAMED)))
    {
        return Vec::new();
    }
    signed.extend(others);
    signed
}

/// Whether this text makes the number before it the start of a sum, as in `0.98 - 1 = -2%`.
fn goes_on(after: &str) -> bool {
    let operand = [" - ", " + ", " * ", " / "]
        .iter()
        .find_map(|sign| after.strip_prefix(sign));
    operand.is_some_and(|operand| operand.starts_with(|c: char| c.is_ascii_digit()))
}

/// A comma between digits stays in its number, and so do brackets in a name: `L2(u)`, `u[0]`.
fn word_end(text: &str, separates: impl Fn(char) -> bool) -> usize {
    let mut depth = 0;
    let ends = |&(at, c): &(usize, char)| {
        let is_inside = depth > 0 && c != '=' && c != ':' && !c.is_whitespace();
        depth += i32::from(c == '[' && at > 0) - i32::from(c == ']' && depth > 0);
        let joins_digits = c == ','
            && text[at + 1..].starts_with(|c: char| c.is_ascii_digit())
            && at < 32
            && !text[..at].contains('.');
        separates(c) && !joins_digits && !is_inside && c != '['
    };
    text.char_indices()
        .find(ends)
        .map_or(text.len(), |(at, _)| at)
}
