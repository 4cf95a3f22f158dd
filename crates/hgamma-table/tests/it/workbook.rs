use hgamma_table::TableError;

use crate::{check, column, read};

/// Written by openpyxl. `Study` has a title, and its table starts at C3. `Damaged` has a size that
/// became a date and a `#DIV/0!`.
const STUDY: &[u8] = include_bytes!("study.xlsx");
/// Written by openpyxl: 300 rows, and one cell in the last column of a sheet.
const SPARSE: &[u8] = include_bytes!("sparse.xlsx");

#[test]
fn each_sheet_is_a_table() {
    check(STUDY, ["1", "error"]);
    let tables = read(STUDY).unwrap();
    assert_eq!(tables[0].lines(), [4, 5, 6]);
    assert_eq!(tables[1].name(), Some("Damaged"));
    let [h, error] = tables[1].columns() else {
        panic!("{tables:?}");
    };
    assert!(h.numbers().unwrap_err().to_string().contains("a date"));
    assert!(error.number(1).unwrap().unwrap().is_nan());
}

#[test]
fn a_vast_empty_sheet_is_refused() {
    assert_eq!(column(SPARSE, "1"), Err(TableError::TooLarge));
}

#[test]
fn a_row_of_formulas_with_no_values_is_refused() {
    // Written by openpyxl, which does not work out the formulas of row 4.
    let why = read(include_bytes!("formulas.xlsx"))
        .unwrap_err()
        .to_string();
    assert!(
        why.starts_with("row 4") && why.contains("no stored value"),
        "{why}"
    );
}
