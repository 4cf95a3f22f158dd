use hgamma_rates::{Comparison, Gate, Series};
use hgamma_report::Terminal;

use crate::sample::{SIZES, errors, results};

#[test]
fn a_study_is_one_aligned_table() {
    let study = results("Heat", [errors("l2", 2.0), errors("h1", 1.0)]);
    let expected = "\
Heat

level           h         l2   order         h1   order
───────────────────────────────────────────────────────
    1     0.40000  1.600e-01          4.000e-01
    2     0.20000  4.000e-02  2.0000  2.000e-01  1.0000
    3     0.10000  1.000e-02  2.0000  1.000e-01  1.0000
    4     0.05000  2.500e-03  2.0000  5.000e-02  1.0000
───────────────────────────────────────────────────────
       all levels             2.0000             1.0000
          ± (95%)             0.0000             0.0000
           judged             2.0000             1.0000
         expected                  2                  2
          verdict               pass               fail

pass  l2: ";
    let text = Terminal::new(false, 80).study(&study);
    assert!(text.starts_with(expected), "{text}");
    assert!(text.contains("\nfail  h1: "), "{text}");
}

#[test]
fn a_narrow_terminal_splits_the_table_and_loses_nothing() {
    let study = results("Heat", ["a", "b", "c"].map(|name| errors(name, 1.0)));
    let text = Terminal::new(false, 45).study(&study);
    assert!(
        text.lines().all(|line| line.chars().count() <= 45),
        "{text}"
    );
    assert_eq!(
        text.matches("0.05000  5.000e-02  1.0000").count(),
        3,
        "{text}"
    );
}

#[test]
fn colour_changes_nothing_else() {
    let study = results("Heat", [errors("l2", 2.0), errors("h1", 1.0)]);
    let coloured = Terminal::new(true, 60).study(&study);
    assert!(coloured.contains("\x1b[1;31mfail"));
    let pieces = coloured
        .split('\x1b')
        .map(|piece| piece.split_once('m').map_or("", |(_, rest)| rest));
    assert_eq!(
        pieces.collect::<String>(),
        Terminal::new(false, 60).study(&study)
    );
}

#[test]
fn a_comparison_that_fails_shows_both_figures() {
    let mut study = results("Heat", [errors("l2", 2.0)]);
    let earlier = errors("l2", 3.0);
    study.comparisons.push(Comparison::baseline(
        "baseline",
        &earlier,
        study.metrics.first(),
        0.1,
    ));
    let text = Terminal::new(false, 80).study(&study);
    assert!(
        text.contains("4  1.2500e-04  2.5000e-03     2.4e-03  no"),
        "{text}"
    );
}

#[test]
fn values_come_with_the_limit_of_their_fit() {
    let series = Series::values("drag", SIZES.map(|h| (h, 3.0 + h * h)));
    let text = Terminal::new(false, 100).study(&results("Wing", series.judge(Gate::default())));
    assert!(
        text.contains("drag: The fit over all levels tends to 3.00000 (95%: 3.00000 to 3.00000)."),
        "{text}"
    );
}
