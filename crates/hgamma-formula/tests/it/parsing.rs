use hgamma_formula::{MAX_LENGTH, MAX_NESTING, Scope};
use proptest::prelude::*;

use crate::{T, X, evaluated, folded, formula, scope, seeded};

#[test]
fn formulas_mean_what_they_do_in_mathematics() {
    for (text, value) in [
        ("-x^2", -9.0),
        ("2^3^2", 512.0),
        ("2**-1", 0.5),
        ("-2^-2 * 4", -1.0),
        ("1 - 2 - 3", -4.0),
        ("12 / 2 / 3", 2.0),
        ("1 + 2 * x", 7.0),
        ("1e-300 * x", 3e-300),
        (".5 + 5. + 1E+1", 15.5),
        ("2 × x − 1e−1·10", 5.0),
        ("x – 1e–1", 2.9),
        ("x >= 3", 1.0),
        ("x > 3", 0.0),
        ("1 + 1 == 2", 1.0),
        ("x != 3", 0.0),
        ("0 < x < 2", 0.0),
        ("2 < x <= 3", 1.0),
        ("if(x < 0, sqrt(-x), 2)", 2.0),
        ("mod(-1, x)", 2.0),
        ("hypot(x, 4)", 5.0),
        ("min(x, 1) + max(x, 1)", 4.0),
        ("sign(0) + sign(-x)", -1.0),
        ("log2(8) + log10(1000) + log(exp(1))", 7.0),
        ("\n cos(pi)\t", -1.0),
    ] {
        let got = folded(&formula(text), [3.0, 0.0, 0.0]);
        assert!((got - value).abs() <= 1e-15 * value.abs(), "{text} = {got}");
    }
}

#[test]
fn a_nan_is_not_hidden() {
    for text in ["max(sqrt(x), 1)", "min(1, sqrt(x))", "if(sqrt(x), 1, 2)"] {
        assert!(evaluated(&formula(text), [-1.0; 3]).is_nan(), "{text}");
    }
    for text in ["x + 1 / 0", "x / 0", "x * sqrt(-1)"] {
        assert!(!formula(text).has_finite_numbers(), "{text}");
    }
    assert!(formula("x + if(1 < 2, 3, 1 / 0)").has_finite_numbers());
}

#[test]
fn mistakes_are_pointed_at() {
    for (text, culprit, message) in [
        ("", "", "ends where a value"),
        ("1 +", "", "ends where a value"),
        ("2x", "x", "operator is missing"),
        ("2 * * x", "*", "value is missing"),
        ("sin(x", "(", "not closed"),
        ("x)", ")", "not opened"),
        ("0,5", ",", "comma"),
        ("sin(0,5)", "sin", "takes 1 argument, but has 2"),
        ("if(x, 1)", "if", "takes 3 arguments"),
        ("sine(x)", "sine", "unknown function"),
        ("sin x", "sin", "no argument"),
        ("x(1 - x)", "x", "not a function"),
        ("1 + ω", "ω", "unknown name"),
        ("x²", "²", "no meaning"),
        ("1.2.3", "1.2.3", "not a number"),
        ("1e999", "1e999", "too large"),
    ] {
        let error = scope().parse(text).unwrap_err();
        assert_eq!(&text[error.span.clone()], culprit, "{text}");
        assert!(error.message.contains(message), "{text}: {error}");
    }
}

#[test]
fn nesting_and_length_are_limited() {
    for (open, close) in [("(", ")"), ("sin(", ")"), ("-", ""), ("x^", "")] {
        let nested =
            |depth| scope().parse(&format!("{}x{}", open.repeat(depth), close.repeat(depth)));
        assert!(nested(MAX_NESTING).is_ok());
        for depth in [MAX_NESTING + 1, 15_000] {
            assert!(nested(depth).unwrap_err().message.contains("nests deeper"));
        }
    }
    let message = |text: String| scope().parse(&text).unwrap_err().message;
    assert!(message("x".repeat(MAX_LENGTH + 1)).contains("longer"));
    assert!(message("x+".repeat(20_000) + "x").contains("operations"));
}

fn define(scope: &mut Scope, pairs: &[(String, String)]) -> Result<(), String> {
    let pairs: Vec<_> = pairs
        .iter()
        .map(|(n, t)| (n.as_str(), t.as_str()))
        .collect();
    scope.define(&pairs).map_err(|(_, error)| error.message)
}

#[test]
fn definitions_that_double_one_another_stay_small() {
    let ladder = |steps: usize| {
        let rung = |i| (format!("a{i}"), format!("(a{0} + a{0}) / 2", i + 1));
        let last = (format!("a{steps}"), "x * t".to_owned());
        (0..steps).map(rung).chain([last]).collect::<Vec<_>>()
    };
    let mut long = scope();
    define(&mut long, &ladder(3000)).unwrap();
    let slope = long.get("a0").unwrap().derivative(X);
    assert_eq!(evaluated(&slope, [2.0, 0.0, 5.0]), 5.0);
    let refused = define(&mut scope(), &ladder(50_000)).unwrap_err();
    assert!(refused.contains("operations"));
}

#[test]
fn bad_definitions_are_refused() {
    for (definitions, position, message) in [
        (
            &[("a", "1"), ("b", "c"), ("c", "a + b")][..],
            2,
            "b → c → b",
        ),
        (&[("a", "a")], 0, "a → a"),
        (&[("a", "1"), ("x", "2")], 1, "already"),
        (&[("a", "1"), ("a", "2")], 1, "already"),
        (&[("a-b", "1")], 0, "cannot be a name"),
        (&[("a", "b"), ("b", "1 +")], 1, "ends"),
    ] {
        let (at, error) = scope().define(definitions).unwrap_err();
        assert_eq!(at, position, "{error}");
        assert!(error.message.contains(message), "{error}");
    }
    assert_eq!(scope().define(&[("sign", "sign(x)")]), Ok(()));
}

#[test]
fn an_unknown_name_comes_with_the_known_ones() {
    let (_, error) = scope()
        .define(&[("a", "omga"), ("omega", "1")])
        .unwrap_err();
    assert!(error.candidates.contains(&"omega".to_owned()));
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn random_text_never_panics(
        pieces in prop::collection::vec(
            prop_oneof![
                9 => prop::sample::select(
                    &["x", "t", "1", "0", ".", "e", "−", "+", "*", "/", "^", "(", ")", ",", "<", "if(", "sin(", " "][..]
                ).prop_map(str::to_owned),
                1 => any::<char>().prop_map(String::from),
            ],
            0..12,
        )
    ) {
        let text = pieces.concat();
        match scope().parse(&text) {
            Ok(formula) => drop(evaluated(&formula.derivative(X).derivative(T), [0.5; 3])),
            Err(error) => prop_assert!(text.get(error.span).is_some()),
        }
    }
}
