//! Files in, columns out.

mod damage;
mod formats;
mod numbers;
mod round_trip;
mod waveform;
mod workbook;

use hgamma_table::{Options, Table, TableError};
use proptest::test_runner::{Config, RngSeed};

const H: [f64; 3] = [0.125, 0.0625, 0.03125];
const ERRORS: [f64; 3] = [0.0128, 0.003232, 0.00081];
const CLEAN: &str = "h,error\n0.125,0.0128\n0.0625,0.003232\n0.03125,0.00081\n";

fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

fn read(file: impl AsRef<[u8]>) -> Result<Vec<Table>, TableError> {
    let mut options = Options::default();
    options.may_be_blank = |name| name.contains("rate");
    hgamma_table::read(file.as_ref(), &options)
}

/// The numbers of a column, from the first table that has it.
fn column(file: impl AsRef<[u8]>, name: &str) -> Result<Vec<Option<f64>>, TableError> {
    let tables = read(file)?;
    let having = tables.iter().find(|table| table.column(name).is_ok());
    having.unwrap_or(&tables[0]).column(name)?.numbers()
}

/// Asserts that the file holds `H` and `ERRORS`, bit for bit, under these names.
#[track_caller]
fn check(file: impl AsRef<[u8]>, names: [&str; 2]) {
    for (name, expected) in names.into_iter().zip([H, ERRORS]) {
        let text = String::from_utf8_lossy(file.as_ref());
        let expected = Ok(expected.map(Some).to_vec());
        assert_eq!(column(&file, name), expected, "`{name}` in\n{text}");
    }
}
