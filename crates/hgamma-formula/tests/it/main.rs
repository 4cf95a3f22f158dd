//! Tests of the public interface.

mod calculus;
mod code;
mod derivatives;
mod evaluation;
mod overflow;
mod parsing;
mod singularities;
mod splines;

use hgamma_formula::{Formula, Program, Scope, Variable};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

const X: Variable = Variable::new(0);
const Y: Variable = Variable::new(1);
const T: Variable = Variable::new(2);

fn scope() -> Scope {
    let mut scope = Scope::new();
    for (name, variable) in [("x", X), ("y", Y), ("t", T)] {
        scope.set(name, variable.into());
    }
    scope
}

fn formula(text: &str) -> Formula {
    scope().parse(text).expect(text)
}

/// The value in the order in which it is written, with no regrouping.
fn folded(formula: &Formula, [x, y, t]: [f64; 3]) -> f64 {
    let folded = formula.substitute(X, x).substitute(Y, y).substitute(T, t);
    folded.constant().unwrap()
}

fn evaluated(formula: &Formula, at: [f64; 3]) -> f64 {
    let program = Program::new(std::slice::from_ref(formula), T);
    let mut out = [0.0];
    program.evaluate(&program.prepare(1, |v, _| at[v.index()]), at[2], &mut out);
    out[0]
}

fn seeded() -> ProptestConfig {
    ProptestConfig {
        cases: 500,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// Random formulas that are smooth and of moderate size everywhere.
fn smooth_text() -> impl Strategy<Value = String> {
    let leaves = select(&["x", "y", "t", "x", "t", "0", "1", "0.7", "2"][..]);
    let forms = &[
        "(A + B)",
        "(A - B)",
        "(A * B)",
        "(A * B)",
        "(-A)",
        "sin(A)",
        "cos(A - B)",
        "(A / (2 + sin(B)))",
        "(sin(A) * B)^2",
        "cos(A)^3",
        "exp(cos(A))",
        "tanh(A)",
        "atan2(A, 2 + cos(B))",
        "(2 + sin(A))^cos(B)",
        "sqrt(1 + A^2)",
    ][..];
    leaves
        .prop_map(str::to_owned)
        .prop_recursive(4, 24, 2, move |inner| {
            let filled =
                |(form, a, b): (&str, String, String)| form.replace('A', &a).replace('B', &b);
            (select(forms), inner.clone(), inner).prop_map(filled)
        })
}

fn point() -> impl Strategy<Value = [f64; 3]> {
    [-1.0..1.0, -1.0..1.0, -1.0..1.0]
}
