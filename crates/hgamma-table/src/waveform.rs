//! One channel over time, as an oscilloscope saves it.

use crate::decode::decode;
use crate::error::{TableError, excerpt};
use crate::number::parse_number;
use crate::options::Options;
use crate::table::{Column, Table};

/// Instruments write 9.9E+37 for what they could not measure.
const OUT_OF_RANGE: f64 = 9e37;

/// The samples of one channel.
///
/// ```
/// let file = "Model,DS1\nTime (us),CH1\n0,0.0\n0.5,0.8\n1.0,0.3\n";
/// let waveform = hgamma_table::Waveform::read(file.as_bytes(), None, None)?;
/// assert_eq!(waveform.samples[1], (0.5, 0.8));
/// assert_eq!(waveform.unit, Some(1e-6));
/// # Ok::<(), hgamma_table::TableError>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Waveform {
    /// Pairs of a time and a value. Both are finite, and the times rise.
    pub samples: Vec<(f64, f64)>,
    /// The seconds in the unit of the times, if the file names that.
    pub unit: Option<f64>,
    /// The name of the column of values.
    pub value: String,
}

impl Waveform {
    /// Reads the longest table of a file. Columns go by their names, or else by their positions. Unless
    /// they are given, the values are the only channel, and the times are the nearest column before it
    /// that is headed like times, or else the first.
    pub fn read(bytes: &[u8], time: Option<&str>, value: Option<&str>) -> Result<Self, TableError> {
        let mut text = decode(bytes).unwrap_or_default();
        let tables = match without_settings(&text) {
            Some(bare) => {
                text = bare;
                crate::read(text.as_bytes(), &Options::default())?
            }
            None => crate::read(bytes, &Options::default())?,
        };
        let table = tables.iter().max_by_key(|table| table.lines().len());
        let table = table
            .filter(|table| !table.lines().is_empty())
            .ok_or(TableError::NoTable)?;
        let heading = Heading::above(table, &text);
        let [time, value] = heading.choose(table, time, value)?;
        let mut samples = samples(table, [time, value])?;
        require_whole(table, &text)?;
        if let Some([start, increment]) = heading.clock().filter(|_| counts_rows(time)) {
            samples
                .iter_mut()
                .for_each(|(time, _)| *time = start + *time * increment);
        }
        Ok(Self {
            samples,
            unit: heading.words(time).find_map(Self::seconds_in),
            value: value.name().into(),
        })
    }

    /// The seconds in a unit of time, such as `µs`.
    pub fn seconds_in(unit: &str) -> Option<f64> {
        let unit = unit.trim().to_lowercase();
        let prefix = ["seconds", "second", "secs", "sec", "s"]
            .into_iter()
            .find_map(|end| unit.strip_suffix(end))?;
        match prefix {
            "" => Some(1.0),
            "m" | "milli" => Some(1e-3),
            "u" | "µ" | "μ" | "micro" => Some(1e-6),
            "n" | "nano" => Some(1e-9),
            "p" | "pico" => Some(1e-12),
            _ => None,
        }
    }
}

fn malformed(message: impl Into<String>) -> TableError {
    TableError::Malformed(message.into())
}

fn counts_rows(column: &Column) -> bool {
    let numbers = column.numbers().unwrap_or_default();
    let mut known = numbers.into_iter().flatten();
    let first = known.next().filter(|first| first.fract() == 0.0);
    first.is_some_and(|first| {
        known
            .zip(1..)
            .all(|(number, i)| number == first + f64::from(i))
    })
}

fn samples(table: &Table, [time, value]: [&Column; 2]) -> Result<Vec<(f64, f64)>, TableError> {
    let mut samples: Vec<(f64, f64)> = Vec::new();
    for (row, line) in table.lines().iter().enumerate() {
        // The instrument's settings may look like rows, with a name in the place of the time.
        let is_name = time
            .text(row)
            .starts_with(|c: char| c.is_alphabetic() || c == '#')
            && time.cell(row).1.is_word();
        // A channel may also start late.
        if samples.is_empty() && (is_name || value.text(row).is_empty()) {
            continue;
        }
        let finite = |column: &Column| {
            let number = column
                .number(row)?
                .filter(|number| number.abs() < OUT_OF_RANGE);
            let (name, text) = (excerpt(column.name()), excerpt(column.text(row)));
            number.ok_or_else(|| {
                malformed(format!(
                    "line {line}: `{text}` in `{name}` is missing or out of range; mend the line"
                ))
            })
        };
        let sample = (finite(time)?, finite(value)?);
        if let Some((before, _)) = samples.last().filter(|(before, _)| sample.0 <= *before) {
            return Err(malformed(format!(
                "line {line}: the time {:?} does not rise from {before:?}; save one sweep, with a column of \
                 times that has enough digits",
                sample.0
            )));
        }
        samples.push(sample);
    }
    Ok(samples)
}

/// Refuses a table with a line amid it that is not read, or with more rows of numbers beside it.
fn require_whole(table: &Table, text: &str) -> Result<(), TableError> {
    let (rows, is_number) = (table.lines(), |cell: &str| parse_number(cell).is_some());
    let amid = rows[0]..rows[rows.len() - 1];
    let is_lost = |&(line, number): &(&str, usize)| {
        let cells = || {
            line.split([',', ';', '\t', ' '])
                .filter(|cell| !cell.is_empty())
        };
        let is_row = || cells().count() > 1 && cells().all(is_number);
        let is_text = cells().next().is_some_and(|first| !first.starts_with('#'));
        // A header may be all numbers.
        let is_header = number < amid.start && number + 2 >= amid.start;
        rows.binary_search(&number).is_err()
            && is_text
            && !is_header
            && (amid.contains(&number) || is_row())
    };
    let lost = text
        .lines()
        .zip(1..)
        .find(is_lost)
        .map(|(_, number)| number);
    match lost.or(table.unread_line()) {
        Some(line) => Err(malformed(format!(
            "line {line} is not read as a sample, but may be meant as one; keep one sweep, or put # before the line"
        ))),
        None => Ok(()),
    }
}

/// The text without its first columns, if they hold settings beside the first samples and are then empty.
fn without_settings(text: &str) -> Option<String> {
    let last = text.lines().rfind(|line| !line.trim().is_empty())?;
    let mark = last
        .chars()
        .next()
        .filter(|mark| [',', ';', '\t'].contains(mark))?;
    let count = last.chars().take_while(|&c| c == mark).count();
    let rest = |line: &str| {
        line.splitn(count + 1, mark)
            .nth(count)
            .unwrap_or("")
            .to_owned()
            + "\n"
    };
    (count > 1).then(|| text.lines().map(rest).collect())
}

/// The cells of the two lines of text above the first sample, the nearer first.
struct Heading<'a>(Vec<Vec<&'a str>>);

impl<'a> Heading<'a> {
    fn above(table: &Table, text: &'a str) -> Self {
        let is_sample = |&row: &usize| {
            table
                .columns()
                .iter()
                .find(|c| c.has_numbers())
                .is_some_and(|c| c.cell(row).1.is_number())
        };
        let first = (0..table.lines().len())
            .find(is_sample)
            .map_or(0, |row| table.lines()[row]);
        let lines = Vec::from_iter(text.lines().take(first.saturating_sub(1)));
        let filled = lines
            .into_iter()
            .rev()
            .filter(|line| !line.trim().is_empty());
        let cells = |line: &'a str| {
            line.split([',', ';', '\t'])
                .map(|cell| cell.trim_matches([' ', '"']))
                .collect()
        };
        Self(filled.take(2).map(cells).collect())
    }

    /// The time of row 0 and that from row to row, where the file has these in place of times.
    fn clock(&self) -> Option<[f64; 2]> {
        let [values, names] = &self.0[..] else {
            return None;
        };
        let under = |name| {
            parse_number(
                values.get(
                    names
                        .iter()
                        .position(|own| own.eq_ignore_ascii_case(name))?,
                )?,
            )
        };
        Some([
            under("start")?,
            under("increment").filter(|&step| step > 0.0)?,
        ])
    }

    /// The words of a column's name, and of a line of units under that.
    fn words(&self, column: &'a Column) -> impl Iterator<Item = &str> {
        let is_words = |cells: &&Vec<&str>| cells.iter().all(|cell| parse_number(cell).is_none());
        let units = self
            .0
            .first()
            .filter(is_words)
            .and_then(|cells| cells.get(column.position() - 1));
        let texts = [column.name()]
            .into_iter()
            .chain(units.copied().filter(|cell| !cell.contains(' ')));
        texts.flat_map(|text| text.split(|c: char| !c.is_alphabetic()))
    }

    /// Whether it is headed as in `Time (us)`, or by a unit of time alone.
    fn is_time(&self, column: &Column) -> bool {
        let mut words = self
            .words(column)
            .filter(|word| !["", "in", "x", "axis"].contains(word));
        let is_unit = |word: &str| Waveform::seconds_in(word).is_some();
        words.next().is_some_and(|first| {
            ["t", "time"].contains(&&*first.to_lowercase()) || is_unit(first) && words.all(is_unit)
        })
    }

    /// The columns of the times and of the values.
    fn choose<'t>(
        &self,
        table: &'t Table,
        time: Option<&str>,
        value: Option<&str>,
    ) -> Result<[&'t Column; 2], TableError> {
        // A channel may be named `2`, and may have its unit after its name.
        let named = |name: &str| {
            let starts_so = |column: &&Column| {
                column.is_named() && column.name().split([' ', '(', '[']).next() == Some(name)
            };
            match Vec::from_iter(table.columns().iter().filter(starts_so))[..] {
                [only] => Ok(only),
                _ => table.column(name),
            }
        };
        let is_full = |column: &&Column| {
            2 * column.cells().filter(|cell| cell.is_number()).count() > table.lines().len()
        };
        let full = Vec::from_iter(table.columns().iter().filter(is_full));
        let mut times = match time {
            Some(name) => vec![named(name)?],
            None => Vec::from_iter(full.iter().copied().filter(|column| self.is_time(column))),
        };
        // In `t,s` the second is no unit.
        if times.is_empty() || time.is_none() && times.len() == full.len() {
            times = vec![full.first().ok_or(TableError::NoTable)?];
        }
        let is_channel = |column: &&Column| {
            times
                .iter()
                .all(|time| time.position() != column.position())
        };
        let mut channels = Vec::from_iter(full.iter().copied().filter(is_channel));
        // A program may save the number of each row before its time.
        if channels.len() > 1 && channels[0].position() == 1 && counts_rows(channels[0]) {
            channels.remove(0);
        }
        let fault = match (value.map(named).transpose()?, &channels[..]) {
            (Some(value), _) if !is_channel(&value) => "`value` names the column of times",
            (Some(value), _) | (None, &[value]) => {
                let before = times
                    .iter()
                    .rfind(|time| time.position() < value.position());
                return Ok([before.unwrap_or(&times[0]), value]);
            }
            (None, []) => "it needs a column of times and one of values",
            (None, _) => "it has several channels, so choose one by `value`",
        };
        Err(malformed(format!(
            "{fault}; the columns are {}",
            table.list_columns()
        )))
    }
}
