//! A table that is written in any mixture of habits reads back as it was.

use proptest::prelude::*;
use proptest::sample::select;

use crate::read;

/// What starts a row, stands between its cells and ends it, and whether a cell may be empty.
const LAYOUTS: [(&str, &str, &str, bool); 8] = [
    ("", ",", "", true),
    ("", ";", ";", true),
    ("", "\t", "", true),
    ("", " ", "", false),
    ("  ", "   ", " ", false),
    ("| ", " | ", " |", true),
    ("", " & ", r" \\", true),
    ("\"", "\",\"", "\"", true),
];

/// One of several notations of `digits` · 10⁻⁴.
fn written(digits: u32, notation: usize) -> String {
    match notation {
        0 => format!("{}.{:04}", digits / 10_000, digits % 10_000),
        1 => format!("{digits}E-04"),
        2 => format!("{digits}.0D-4"),
        _ => format!(r"${digits} \times 10^{{-4}}$"),
    }
}

proptest! {
    #![proptest_config(crate::seeded(600))]

    #[test]
    fn no_habit_changes_a_number(
        rows in (1..4usize).prop_flat_map(|width| {
            let cells = prop::collection::vec(prop::option::weighted(0.85, 1..99_999u32), width);
            prop::collection::vec(cells, 2..6)
        }),
        (start, between, end, may_be_empty) in select(&LAYOUTS[..]),
        notation in 0..4usize,
        has_decimal_commas: bool,
        label in select(&["", "cg", "p2"][..]),
        counts in select(&[[8, 16, 32, 64, 128], [640, 320, 160, 80, 40]][..]),
        title in select(&["", "Results\n", "Run 7, second try\n\n"][..]),
    ) {
        let line = |label: &str, cells: Vec<String>| {
            let label = (!label.is_empty()).then(|| label.to_owned());
            format!("{start}{}{end}\n", label.into_iter().chain(cells).collect::<Vec<_>>().join(between))
        };
        let cell = |digits: &Option<u32>| match digits {
            Some(digits) if has_decimal_commas && between != "," => written(*digits, notation).replace('.', ","),
            Some(digits) => written(*digits, notation),
            None => if may_be_empty { "" } else { "-" }.into(),
        };
        let names = &["n", "a", "b", "c"][..=rows[0].len()];
        let heading = if label.is_empty() { "" } else { "solver" };
        let mut file = title.to_owned() + &line(heading, names.iter().map(|&name| name.into()).collect());
        for (row, count) in rows.iter().zip(counts) {
            file += &line(label, [count.to_string()].into_iter().chain(row.iter().map(cell)).collect());
        }

        let tables = read(&file).unwrap();
        for (at, name) in names[1..].iter().enumerate() {
            let got = tables.last().unwrap().column(name).and_then(|column| column.numbers());
            let expected = rows.iter().map(|row| row[at].map(|digits| f64::from(digits) / 1e4));
            prop_assert_eq!(got, Ok(expected.collect()), "\n{}", file);
        }
    }
}
