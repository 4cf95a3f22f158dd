use hgamma_formula::{Formula, Program};
use proptest::prelude::*;

use crate::{T, X, Y, evaluated, folded, formula, point, seeded, smooth_text};

fn arrays_kept(outputs: &[Formula]) -> usize {
    Program::new(outputs, T).prepare(1, |_, _| 0.5).len()
}

#[test]
fn separable_formulas_keep_few_arrays() {
    let u = formula("0.3 * cos(2 * t + 0.4) * sin(pi * x) * sin(pi * y) * exp(x * y / 2)");
    let (ut, utt) = (u.derivative(T), u.derivative(T).derivative(T));
    let laplacian = |f: &Formula| f.derivative(X).derivative(X) + f.derivative(Y).derivative(Y);
    let source = &utt - &u * &utt - &ut * &ut - laplacian(&u) - laplacian(&ut) * 0.1;
    assert_eq!(arrays_kept(&[source]), 3);
    let gradients = [&u, &ut]
        .map(|f| [f.derivative(X), f.derivative(Y)])
        .concat();
    assert_eq!(arrays_kept(&[&[u, ut, utt][..], &gradients].concat()), 3);
    assert_eq!(arrays_kept(&[formula("sin(x + 2 * y - t)")]), 2);
    assert_eq!(arrays_kept(&[formula("sin(t)"), formula("1")]), 0);
}

#[test]
fn regrouping_neither_cancels_nor_overflows() {
    for (text, value) in [
        ("(x - t)^2", 0.25),
        ("(x - t) * (t - x)", -0.25),
        ("exp(2 * (x - t) - 1)", 1.0),
    ] {
        assert_eq!(
            evaluated(&formula(text), [1e9 + 0.5, 0.0, 1e9]),
            value,
            "{text}"
        );
    }
}

#[test]
fn a_long_series_is_summed() {
    let modes = (1..=50).map(|n| format!("sin({n} * x) * cos({n} * t) / {n}"));
    let series = formula(&modes.collect::<Vec<_>>().join(" + "));
    let term = |n: f64| (n * 0.3).sin() * (n * 0.7).cos() / n;
    let expected: f64 = (1..=50).map(|n| term(n.into())).sum();
    assert!((evaluated(&series, [0.3, 0.0, 0.7]) - expected).abs() < 1e-14);
}

#[test]
fn a_point_has_the_same_bits_alone_and_among_others() {
    let texts = [
        "x * t + sin(y - t) / (1 + x^2)",
        "x",
        "t",
        "2",
        "if(x < t, y, t)",
        "x",
        "x * t",
    ];
    let outputs = texts.map(formula);
    let program = Program::new(&outputs, T);
    let at = |i: usize| [i as f64 / 700.0, (i as f64).sqrt(), 0.9];
    for points in [0, 7, 1301] {
        let prepared = program.prepare(points, |variable, i| at(i)[variable.index()]);
        let mut rows = vec![f64::NAN; outputs.len() * points];
        program.evaluate(&prepared, 0.9, &mut rows);
        for (i, value) in rows.into_iter().enumerate() {
            assert_eq!(value, evaluated(&outputs[i / points], at(i % points)));
        }
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn regrouped_formulas_keep_their_values(text in smooth_text(), at in point()) {
        let u = formula(&text);
        let outputs = [u.derivative(X), &u * u.derivative(T), u.derivative(T), u];
        let program = Program::new(&outputs, T);
        let mut values = [0.0; 4];
        program.evaluate(&program.prepare(1, |v, _| at[v.index()]), at[2], &mut values);
        for (formula, got) in outputs.iter().zip(values) {
            let expected = folded(formula, at);
            prop_assert!((got - expected).abs() < 1e-12 * (1.0 + expected.abs()));
        }
    }
}

#[test]
fn a_formula_has_terms_only_if_all_of_them_separate() {
    let count = |text| formula(text).terms(T).map(|terms| terms.len());
    assert_eq!(count("3 * cos(2 * t) * exp(x * y) / (1 + t)"), Some(1));
    assert_eq!(count("sin(x - t) + y * t^2"), Some(3));
    assert_eq!(count("t * x + exp(-(x - t)^2)"), None);
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn the_terms_add_up_to_the_formula(text in smooth_text(), at in point()) {
        let whole = formula(&text);
        if let Some(terms) = whole.terms(T) {
            let mut sum = 0.0;
            for [time, place] in terms {
                prop_assert!(!time.depends_on(X) && !time.depends_on(Y) && !place.depends_on(T));
                sum += folded(&time, at) * folded(&place, at);
            }
            prop_assert!((sum - folded(&whole, at)).abs() <= 1e-10 * (1.0 + sum.abs()));
        }
    }
}
