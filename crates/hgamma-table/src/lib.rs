#![doc = include_str!("../README.md")]

mod across;
mod builder;
mod cell;
mod contest;
mod decode;
mod error;
mod evidence;
mod formats;
mod grid;
mod markup;
mod number;
mod options;
mod sieve;
mod surroundings;
mod table;
mod waveform;

use std::collections::HashSet;
use std::io::{self, Read};

pub use decode::decode;
pub use error::{MAX_BYTES, TableError};
pub use number::{Decimal, last_digit, parse_number};
pub use options::{Options, Role};
pub use table::{Column, Table};
pub use waveform::Waveform;

/// Finds the tables in a file of any known format. There is at least one; where there are several,
/// each has a name of its own.
pub fn read(bytes: &[u8], options: &Options) -> Result<Vec<Table>, TableError> {
    if bytes.len() > MAX_BYTES {
        return Err(TableError::TooLarge);
    }
    named(formats::read(bytes, &|line| line, options)?)
}

/// As [`read`], but [`MAX_BYTES`] limits the tables and not the log around them, which is never
/// held in memory. The outer error is that of the `file`.
pub fn read_from(
    mut file: impl Read,
    options: &Options,
) -> io::Result<Result<Vec<Table>, TableError>> {
    let mut start = Vec::new();
    file.by_ref()
        .take(MAX_BYTES as u64 + 1)
        .read_to_end(&mut start)?;
    if start.len() <= MAX_BYTES {
        return Ok(read(&start, options));
    }
    let Some(kept) = sieve::sift(start, file)? else {
        return Ok(Err(TableError::TooLarge));
    };
    let tables = formats::read(&kept.text, &|line| kept.line(line), options).and_then(named);
    // What is left of a document is no document.
    Ok(tables.map_err(|_| TableError::TooLarge).map(|mut tables| {
        for table in &mut tables {
            if table.claims().any(|line| kept.is_cut_after(line)) {
                table.spoil(&TableError::TooLarge);
            }
        }
        tables
    }))
}

fn named(mut tables: Vec<Table>) -> Result<Vec<Table>, TableError> {
    if tables.is_empty() {
        return Err(TableError::NoTable);
    }
    if tables.len() > 1 {
        let mut taken = HashSet::new();
        for (table, number) in tables.iter_mut().zip(1..) {
            let title = table.titles(0).first().cloned();
            let name = table
                .name
                .get_or_insert_with(|| title.unwrap_or(format!("table {number}")));
            while !taken.insert(name.clone()) {
                *name = format!("{name} ({number})");
            }
        }
    }
    Ok(tables)
}
