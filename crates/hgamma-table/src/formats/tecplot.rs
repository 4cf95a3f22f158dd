//! Tecplot's text files with point packing. Each zone is a table.

use std::mem;

use super::lines::quoted;
use crate::builder::Builder;
use crate::cell::{Cell, Row};
use crate::error::TableError;
use crate::table::Table;

/// `None` if the text declares no `VARIABLES` above its first numbers.
pub(super) fn read(
    text: &str,
    number: &dyn Fn(usize) -> usize,
    builder: &mut Builder,
) -> Option<Result<Vec<Table>, TableError>> {
    // A backslash continues a line, which any record may do without one.
    let lines = text
        .lines()
        .map(|line| line.trim_end().trim_end_matches('\\').trim())
        .zip((1..).map(number));
    let mut lines = lines
        .filter(|(line, _)| !line.is_empty() && !line.starts_with('#'))
        .peekable();
    let mut head = lines.by_ref().take_while(|(line, _)| !is_data(line));
    let declared = head.find_map(|(line, _)| keyword(line, "variables")?.strip_prefix('='))?;
    let mut names = fields(declared);
    while let Some((more, _)) = lines.next_if(|(line, _)| line.starts_with('"') || names.is_empty())
    {
        names.extend(fields(more));
    }
    // A log may mention its variables too.
    let (next, _) = lines.peek()?;
    let goes_on = is_data(next) || is_setting(next);
    (goes_on && names.len() > 1).then(|| zones(&names, lines, builder))
}

#[derive(Default)]
struct Zone {
    /// The line of its `ZONE`; 0 if it has none.
    line: usize,
    title: Option<String>,
    /// Its `I`, `J` and `K`.
    extents: Vec<usize>,
    /// The variables that it takes from an earlier zone, each with that zone's number, from 1.
    shared: Vec<(usize, usize)>,
    rows: Vec<Row>,
}

fn zones<'a>(
    names: &[String],
    lines: impl Iterator<Item = (&'a str, usize)>,
    builder: &mut Builder,
) -> Result<Vec<Table>, TableError> {
    let (mut zones, mut zone) = (Vec::new(), Zone::default());
    for (line, number) in lines {
        if keyword(line, "zone").is_some() {
            zones.extend(Some(mem::take(&mut zone)).filter(|z| z.line > 0 || !z.rows.is_empty()));
            zone.line = number;
        }
        if is_setting(line) && !is_data(line) {
            zone.take_settings(line, number, zones.len(), names.len())?;
            continue;
        }
        let data = line.split(['#', '!']).next().unwrap_or_default();
        let cells = fields(data).into_iter().map(|field| Cell::new(&field));
        match zone.rows.last_mut() {
            // A point with many variables runs over several lines.
            Some(row) if row.cells.len() + zone.shared.len() < names.len() => {
                row.cells.extend(cells)
            }
            _ => zone.rows.push(Row::new(number, cells.collect())),
        }
    }
    zones.push(zone);
    let mut tables = Vec::new();
    for zone in zones {
        tables.push(zone.table(names, &tables, builder)?);
    }
    Ok(tables)
}

impl Zone {
    fn take_settings(
        &mut self,
        line: &str,
        number: usize,
        earlier: usize,
        width: usize,
    ) -> Result<(), TableError> {
        let setting = |key| setting(line, key);
        let packing = setting("f").or(setting("datapacking"));
        if packing.is_some_and(|packing| !packing.eq_ignore_ascii_case("point")) {
            let cure = "only point packing is read; save the zone with DATAPACKING=POINT";
            return Err(TableError::Malformed(format!("line {number}: {cure}")));
        }
        if self.rows.is_empty() {
            self.title = self.title.take().or(setting("t"));
            let extents = ["i", "j", "k"]
                .into_iter()
                .filter_map(|key| setting(key)?.parse::<usize>().ok());
            self.extents.extend(extents);
            self.shared.extend(shared_variables(line, earlier, width));
            self.shared.sort_unstable();
        }
        Ok(())
    }

    fn table(
        mut self,
        names: &[String],
        earlier: &[Table],
        builder: &mut Builder,
    ) -> Result<Table, TableError> {
        let (declared, found) = (
            self.extents.iter().copied().fold(1, usize::saturating_mul),
            self.rows.len(),
        );
        let refuse = |cause: String| TableError::Malformed(format!("line {}: {cause}", self.line));
        if found < declared {
            return Err(refuse(format!(
                "the zone declares {declared} points and has {found}, so the file is cut; write it \
                 again, or mend its I="
            )));
        }
        builder.has_room(found, names.len())?;
        for &(variable, zone) in &self.shared {
            let source = earlier
                .get(zone.wrapping_sub(1))
                .filter(|table| table.lines().len() == found);
            let source = source.and_then(|table| table.columns().get(variable - 1));
            let source = source.ok_or_else(|| {
                refuse(format!(
                    "no earlier zone {zone} of the same size has variable {variable} to share"
                ))
            })?;
            for (at, row) in self.rows.iter_mut().enumerate() {
                row.cells.insert(
                    (variable - 1).min(row.cells.len()),
                    source.cell(at).1.clone(),
                );
            }
        }
        if let Some(row) = self.rows.iter().find(|row| row.cells.len() != names.len()) {
            let (line, count) = (row.line, names.len());
            let cause =
                format!("line {line}: a point needs a number for each of {count} variables");
            return Err(TableError::Malformed(cause));
        }
        let mut table = builder.table(names, self.rows)?;
        table.titles.insert(0, Vec::from_iter(self.title.clone()));
        table.name = self.title;
        Ok(table)
    }
}

/// The variables of `VARSHARELIST=([1-2,4]=1, [5])`, each with its zone: by default the `previous`.
fn shared_variables(line: &str, previous: usize, width: usize) -> Vec<(usize, usize)> {
    let line = line.to_lowercase().replace(' ', "");
    let list = line
        .split_once("varsharelist=(")
        .and_then(|(_, list)| list.split(')').next());
    let mut shared = Vec::new();
    for (variables, after) in list
        .unwrap_or_default()
        .split('[')
        .filter_map(|part| part.split_once(']'))
    {
        let zone = after.trim_matches(['=', ',']).parse().unwrap_or(previous);
        for range in variables.split(',') {
            let (from, to) = range.split_once('-').unwrap_or((range, range));
            let (from, to) = (from.parse().unwrap_or(1), to.parse().unwrap_or(0));
            shared.extend((from.max(1)..=to.min(width)).map(|variable| (variable, zone)));
        }
        shared.truncate(width);
    }
    shared
}

fn is_setting(line: &str) -> bool {
    line.contains('=') || line.starts_with('"') || keyword(line, "zone").is_some()
}

fn is_data(line: &str) -> bool {
    line.starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c))
}

/// What follows the `word` that a line starts with, in any letter case.
fn keyword<'a>(line: &'a str, word: &str) -> Option<&'a str> {
    let (start, rest) = line.split_at_checked(word.len())?;
    (start.eq_ignore_ascii_case(word) && !rest.starts_with(char::is_alphanumeric))
        .then(|| rest.trim_start())
}

/// The value after `key=` in a line of settings.
fn setting(line: &str, key: &str) -> Option<String> {
    let fields = fields(line);
    let mut pairs = fields.array_windows();
    let [.., value] = pairs.find(|[name, is, _]| name.eq_ignore_ascii_case(key) && is == "=")?;
    Some(value.trim().into())
}

/// Words, quoted texts and `=` signs, between commas or spaces.
fn fields(mut rest: &str) -> Vec<String> {
    let separates = |c: char| c == ',' || c.is_whitespace();
    let mut fields = Vec::new();
    loop {
        rest = rest.trim_start_matches(separates);
        let end = rest.find(|c| separates(c) || c == '=');
        let (field, after) = match (quoted(rest), end.unwrap_or(rest.len())) {
            _ if rest.is_empty() => return fields,
            (Some(quoted), _) => quoted,
            (None, end) => (rest[..end.max(1)].into(), &rest[end.max(1)..]),
        };
        fields.push(field);
        rest = after;
    }
}
