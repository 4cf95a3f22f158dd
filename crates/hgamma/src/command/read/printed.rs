//! What a level prints by default: its last JSON object, and its `name = value` lines.

use std::collections::HashMap;
use std::path::Path;

use memchr::{memchr, memchr2, memrchr2};

use super::blocks::{self, Block};
use super::json::LastObject;
use crate::Result;
use crate::process::{Interrupt, without_escapes};

/// JSON's `null`: how many libraries write NaN, but also how programs say "does not apply".
pub(super) const NULL: &str = "null";

/// Limits on what is kept of a log, besides the names that the study requires.
const MOST_NAMES: usize = 1000;
const LONGEST_TEXT: usize = 100;

/// Each name with the last text that was printed for it, number or not: when the last says
/// `******`, an earlier step's number must not stand in for it.
pub(super) fn read(
    log: &Path,
    required: &[String],
    interrupt: &Interrupt,
) -> Result<Vec<(String, String)>> {
    let mut latest = Latest {
        required,
        entries: HashMap::new(),
    };
    let mut object = LastObject::default();
    blocks::scan(log, interrupt, |block| {
        object.feed(block.offset, block.bytes);
        latest.take_lines(&block);
    })?;
    if let Some((offset, members)) = object.finish() {
        for (name, text) in members {
            let is_nan = text == NULL && required.contains(&name);
            latest.take(offset, &name, if is_nan { "NaN" } else { &text });
        }
    }
    let mut entries = Vec::from_iter(latest.entries);
    entries.sort_by_key(|(_, entry)| entry.rank);
    Ok(entries
        .into_iter()
        .map(|(name, entry)| (name, entry.text))
        .collect())
}

struct Entry {
    /// How many names came before its first mention.
    rank: usize,
    offset: u64,
    text: String,
}

struct Latest<'a> {
    required: &'a [String],
    entries: HashMap<String, Entry>,
}

impl Latest<'_> {
    fn take_lines(&mut self, block: &Block) {
        let (bytes, mut from) = (block.bytes, 0);
        while block.is_whole
            && let Some(sign) = memchr(b'=', &bytes[from..])
        {
            let sign = from + sign;
            let start = memrchr2(b'\n', b'\r', &bytes[..sign]).map_or(0, |at| at + 1);
            from = memchr2(b'\n', b'\r', &bytes[sign..]).map_or(bytes.len(), |at| sign + at);
            let line = String::from_utf8_lossy(&bytes[start..from]);
            for (name, text) in pairs(&without_escapes(&line)) {
                self.take(block.offset + start as u64, name, text);
            }
        }
    }

    fn take(&mut self, offset: u64, name: &str, text: &str) {
        let text = match text.len() > LONGEST_TEXT {
            true => format!("{}…", &text[..text.floor_char_boundary(LONGEST_TEXT)]),
            false => text.to_owned(),
        };
        let rank = self.entries.len();
        let has_room = rank < MOST_NAMES && name.len() <= LONGEST_TEXT;
        match self.entries.get_mut(name) {
            Some(entry) if entry.offset <= offset => (entry.offset, entry.text) = (offset, text),
            None if has_room || self.required.iter().any(|required| required == name) => {
                self.entries
                    .insert(name.into(), Entry { rank, offset, text });
            }
            _ => {}
        }
    }
}

/// The pairs of a line such as `h = 0.1, L2 error = 1e-3 Pa`. A name is all that stands between
/// the last value and its own sign, so `relative l2 = 0.3` says nothing of `l2`.
fn pairs(line: &str) -> impl Iterator<Item = (&str, &str)> {
    let mut rest = line.trim_start_matches('\u{feff}');
    std::iter::from_fn(move || {
        let (name, after) = rest.split_once('=')?;
        // What comes before a comma or a colon is a unit, or a prefix such as `step 3:`.
        let name = name.rsplit([',', ';', ':', ']']).next()?.trim();
        let text;
        (text, rest) = split_value(after.trim_start());
        Some((name, text))
    })
    .filter(|(name, _)| name.starts_with(|c: char| c.is_alphabetic() || "_|‖".contains(c)))
}

/// The value that `text` starts with, and the rest.
fn split_value(text: &str) -> (&str, &str) {
    let word_end = |from: usize| {
        let ends = |&(at, c): &(usize, char)| match c {
            // Between digits it is part of a number, if not of one that can be read.
            ',' => !text[from + at + 1..].starts_with(|c: char| c.is_ascii_digit()),
            _ => c.is_whitespace() || c == ';',
        };
        text[from..]
            .char_indices()
            .find(ends)
            .map_or(text.len(), |(at, _)| from + at)
    };
    let (value, rest) = text.split_at(word_end(0));
    // In `1.2 x 10^-3`, `1.2 e-3` and `1 234`, the first word is not the number.
    let next = rest.trim_start();
    let digits = next.trim_start_matches(['x', '×', '*', '/', 'e', 'E', '-', '+', '^', ' ']);
    let next_word = next.split_whitespace().next().unwrap_or_default();
    let is_next_name = next_word.starts_with(char::is_alphabetic)
        && (next_word.contains('=') || next[next_word.len()..].trim_start().starts_with('='));
    match digits.starts_with(|c: char| c.is_ascii_digit()) && !is_next_name {
        true => (text.trim_end(), ""),
        false => (value, rest),
    }
}
