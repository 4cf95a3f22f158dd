use hgamma_rates::Tolerance::{Absolute, Relative};
use hgamma_rates::Verdict::{Fail, Inconclusive, Pass, Ungated};
use hgamma_rates::{Comparison, Field, Gate};

use crate::{errors, gate, ladder, listed, values};

const NAN: f64 = f64::NAN;

#[test]
fn published_figures_are_held_to_their_tolerance() {
    let ours = errors(listed(&[16.0, 4.0, 1.0]), Gate::default());
    #[rustfmt::skip]
    let rows: [(_, &[f64], _, _, _); 9] = [
        (Field::Pairwise, &[2.0005, 2.0],         Some(Absolute(1e-3)), Pass,         "5e-4, within 0.001"),
        (Field::Pairwise, &[2.0, 1.998],          Some(Absolute(1e-3)), Fail,         "2 where they have 1.998"),
        (Field::Values,   &[16.1, NAN, 1.0],      Some(Relative(0.01)), Pass,         "within 1%"),
        (Field::Values,   &[16.1, NAN, 1.1],      Some(Relative(0.01)), Fail,         "they have 1.1"),
        (Field::Values,   &[16.0, 4.0, 1.0, 0.2], Some(Relative(0.01)), Fail,         "no figure"),
        (Field::FitLimit, &[0.0],                 Some(Absolute(1.0)),  Fail,         "no figure"),
        (Field::Order,    &[2.1],                 Some(Absolute(NAN)),  Fail,         ""),
        (Field::Order,    &[NAN],                 Some(Absolute(1.0)),  Inconclusive, "no figure"),
        (Field::Order,    &[3.0],                 None,                 Ungated,      "up to 1,"),
    ];
    for (field, theirs, tolerance, verdict, says) in rows {
        let comparison = Comparison::published("paper", &ours, field, theirs, tolerance);
        assert_eq!(comparison.verdict, verdict, "{comparison:?}");
        assert!(comparison.sentence.contains(says), "{comparison:?}");
    }
}

#[test]
fn a_baseline_catches_an_error_that_grew_at_the_same_order() {
    let run = |count, size: f64| errors(ladder(count, |h| size * h * h), Gate::order(2.0));
    let compare = |now| Comparison::baseline("main", &run(3, 1.0), Some(&now), 0.1);
    assert_eq!(compare(run(3, 0.5)).verdict, Pass);
    assert_eq!(compare(run(5, 1.09)).verdict, Pass);
    assert_eq!(compare(run(3, NAN)).verdict, Fail);
    let doubled = compare(run(4, 2.0));
    assert_eq!((doubled.verdict, doubled.entries.len()), (Fail, 3));
    assert!(doubled.sentence.contains("by 100% where 10%"));

    let other_levels = errors(vec![(0.3, 1.0), (0.1, 1.0)], Gate::default());
    assert_eq!(compare(other_levels).verdict, Inconclusive);
    let gone = Comparison::baseline("main", &run(3, 1.0), None, 0.1);
    assert_eq!(gone.verdict, Inconclusive);

    let floor = gate(Gate::default(), |gate| gate.floor = Some(1.0));
    assert_eq!(compare(errors(listed(&[0.9; 3]), floor)).verdict, Pass);
}

#[test]
fn a_baseline_only_shows_values() {
    let run = |value| values(listed(&[value; 3]), Gate::default());
    let comparison = Comparison::baseline("main", &run(1.0), Some(&run(2.0)), 0.1);
    assert_eq!((comparison.verdict, comparison.entries.len()), (Ungated, 3));
}
