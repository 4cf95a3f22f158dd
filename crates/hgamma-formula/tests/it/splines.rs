//! Functions that are given by tables.

use hgamma_formula::{Formula, Scope, Spline, Variable};

const T: Variable = Variable::new(0);

fn through(knots: &[f64], f: impl Fn(f64) -> f64, text: &str) -> Formula {
    let mut scope = Scope::new();
    scope.set("t", T.into());
    let points = Vec::from_iter(knots.iter().map(|&t| (t, f(t))));
    scope
        .set_spline("s", Spline::new(&points).unwrap())
        .unwrap();
    scope.parse(text).unwrap()
}

#[test]
fn a_cubic_is_reproduced_with_its_derivatives_on_uneven_knots() {
    for knots in [
        &[0.0, 0.3, 1.1, 2.0][..],
        &[0.0, 0.1, 0.5, 0.6, 1.3, 1.9, 2.0],
    ] {
        let s = through(knots, |t| 2.0 - t + t.powi(3), "s(2 * t)");
        let (rate, second) = (s.derivative(T), s.derivative(T).derivative(T));
        for t in [0.0, 0.02, 0.3, 0.77, 1.0] {
            let expected = [
                2.0 - 2.0 * t + 8.0 * t * t * t,
                24.0 * t * t - 2.0,
                48.0 * t,
            ];
            for (formula, expected) in [&s, &rate, &second].into_iter().zip(expected) {
                assert!((formula.at(&[t]) - expected).abs() < 1e-11, "{t}");
            }
        }
    }
}

#[test]
fn a_sine_is_met_to_fourth_order_and_only_a_table_from_rest_reaches_back() {
    let sampled = |count: usize, f: fn(f64) -> f64| {
        through(
            &Vec::from_iter((0..=count).map(|i| 6.0 * i as f64 / count as f64)),
            f,
            "s(t)",
        )
    };
    let error = |count| {
        let s = sampled(count, f64::cos);
        (0..=600)
            .map(|i| f64::from(i) / 100.0)
            .map(|t| (s.at(&[t]) - t.cos()).abs())
            .fold(0.0, f64::max)
    };
    assert!(((error(20) / error(40)).log2() - 4.0).abs() < 0.2);
    assert_eq!(sampled(20, f64::sin).at(&[-1.0]), 0.0);
    assert!(
        sampled(20, f64::cos).at(&[-1.0]).is_nan() && sampled(20, f64::sin).at(&[6.1]).is_nan()
    );
}

#[test]
fn a_spline_needs_rising_knots_and_a_new_name() {
    let points = |knots: &[f64]| Vec::from_iter(knots.iter().map(|&t| (t, t)));
    for knots in [
        &[0.0, 1.0, 2.0][..],
        &[0.0, 1.0, 1.0, 2.0],
        &[0.0, 1.0, 2.0, f64::INFINITY],
    ] {
        assert!(Spline::new(&points(knots)).is_none());
    }
    let (spline, mut scope) = (
        Spline::new(&points(&[0.0, 1.0, 2.0, 3.0])).unwrap(),
        Scope::new(),
    );
    assert!(
        ["sin", "pi", "2a"]
            .iter()
            .all(|name| scope.set_spline(name, spline).is_err())
    );
    scope.set_spline("drive", spline).unwrap();
    assert!(scope.define(&[("drive", "1")]).is_err());
}
