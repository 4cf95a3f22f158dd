//! Whether a line goes on where a table's rows leave off.

use crate::cell::Row;
use crate::{Decimal, parse_number};

/// How many columns are searched for the levels, so that a line costs no more under a wide table.
const LEADING_COLUMNS: usize = 8;

/// The step between a table's last two rows, in the first column of numbers that tells them apart.
pub(super) struct Ladder {
    column: usize,
    last: f64,
    ratio: f64,
}

impl Ladder {
    pub(super) fn of(rows: &[Row]) -> Option<Self> {
        let [before, last] = rows.last_chunk()?;
        (0..LEADING_COLUMNS).find_map(|column| {
            let (before, last) = (value(before, column)?, value(last, column)?);
            let ratio = last / before;
            (last != before).then_some(Self {
                column,
                last,
                ratio,
            })
        })
    }

    pub(super) fn is_continued_by(&self, row: &Row) -> bool {
        value(row, self.column).is_some_and(|next| self.leads_to(next))
    }

    /// Whether the row has the next step inside a word, as where Fortran's fields run together.
    pub(super) fn is_garbled_in(&self, row: &Row) -> bool {
        let Some(cell) = row.cells.get(self.column).filter(|cell| cell.is_word()) else {
            return false;
        };
        let is_mark = |c: char| !c.is_ascii_digit() && !" =:".contains(c);
        let bare = cell.text.trim_start_matches(is_mark);
        // A whole number may as well belong to a name or a sentence: `L2`, `4 tests passed`.
        let stands_alone = || bare.len() == cell.text.len() && !row.is_prose();
        leading_number(bare)
            .is_some_and(|next| self.leads_to(next) && (next.fract() != 0.0 || stands_alone()))
    }

    /// Ladders may be uneven, so any step in the same direction and of a like length will do.
    fn leads_to(&self, next: f64) -> bool {
        (0.25..=4.0).contains(&(next / self.last).log(self.ratio))
    }
}

fn value(row: &Row, column: usize) -> Option<f64> {
    row.cells
        .get(column)?
        .reading()?
        .value(Some(Decimal::Point))
}

fn leading_number(text: &str) -> Option<f64> {
    const LONGEST: usize = 32;
    let may_belong = |byte: &u8| byte.is_ascii_digit() || b".,+-/eEdD".contains(byte);
    let length = text.bytes().take(LONGEST).take_while(may_belong).count();
    (1..=length)
        .rev()
        .find_map(|end| parse_number(&text[..end]))
}
