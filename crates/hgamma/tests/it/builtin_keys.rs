//! Mistakes in a study for the built-in solver.

use crate::builtin::{WAVE, run};

/// What is written, what stands in its place, the line at fault, and a part of the message.
#[rustfmt::skip]
const MISTAKES: &[(&str, &str, usize, &str)] = &[
    ("c = 1", "c = 0", 2, "a positive number"),
    ("c = 1", "c = nan", 2, "a positive number"),
    ("c = 1", "c = \"fast\"", 2, "a positive number"),
    ("b = 0", "b = -1e-9", 3, "zero or a positive number"),
    ("k = 0", "k = inf", 4, "a finite number"),
    ("k = 0", "", 1, "no coefficient of nonlinearity"),
    ("k = 0", "k = 0\nbeta_a = 1", 4, "and so is `beta_a`"),
    ("k = 0", "beta_a = 1", 4, "without `rho`"),
    ("k = 0", "k = 0\nalpha = 2", 5, "equation = \"linear\""),
    ("k = 0", "k = 0\nequation = \"linear\"", 4, "has no `k`"),
    ("k = 0", "k = 0\nsorce = 1", 5, "`source`"),
    ("k = 0", "k = 0\nsource = \"h\"", 5, "uses `h`"),
    ("k = 0", "k = 0\nsource = \"x / b\"", 5, "division by zero"),
    ("interval", "line", 7, "`interval`"),
    ("size = [1]", "size = [1, 1]", 8, "one number for each axis"),
    ("size = [1]", "size = [-1]", 8, "a positive number"),
    ("[8]", "[0]", 9, "a whole number"),
    ("[8]", "[8.5]", 9, "a whole number"),
    ("[8]", "[4e9]", 9, "of memory"),
    ("[8]", "[8]\nelement = \"triangle\"", 10, "needs no `element`"),
    ("[8]", "[8]\nfocus = 1", 10, "only a bowl"),
    ("[8]", "[8]\n[boundary.lft]\nkind = \"neumann\"", 10, "`left`"),
    ("[8]", "[8]\n[boundary.top]\nkind = \"neumann\"", 10, "no side `top`"),
    ("[8]", "[8]\n[boundary.left]\nkind = \"robin\"", 11, "`absorbing`"),
    ("[8]", "[8]\n[constants]\np = \"q\"\nq = \"p\"", 12, "p → q → p"),
    ("[8]", "[8]\n[constants]\nc = 2", 11, "has a meaning already"),
    ("[8]", "[8]\n[snapshots]\ntimes = [1]", 11, "after the final time"),
    ("[8]", "[8]\n[solver]\ntolerance = 0", 11, "between 0 and 1"),
    ("end = 0.75", "end = 0", 12, "a positive number"),
    ("steps = 10", "steps = 2e9", 13, "over the limit"),
    ("steps = 10", "steps = 10\ngamma = 0.49", 14, "under ½"),
    ("[1, 2, 3]", "[]", 16, "no `levels`"),
    ("[1, 2, 3]", "[0, 1, 2]", 16, "a whole number"),
    ("[1, 2, 3]", "[1, 2, 2]", 16, "listed twice"),
    ("[1, 2, 3]", "[40]", 16, "of memory"),
    ("[1, 2, 3]", "[40]\nreference = 8", 16, "of memory"),
    ("[1, 2, 3]\nrefine = \"both\"", "[40]", 16, "of memory"),
    ("[1, 2, 3]\nrefine = \"both\"", "[4000000000]", 16, "of memory"),
    ("[1, 2, 3]\nrefine = \"both\"", "[40]\nrefine = \"time\"", 16, "steps"),
    ("refine = \"both\"", "reference = 5", 17, "both a `reference` and `exact`"),
    ("refine = \"both\"", "quantities = [\"Q\"]", 17, "`q`"),
    ("refine = \"both\"", "quantities = [\"energy\"]", 17, "linear equation"),
    ("refine = \"both\"", "errors = [\"u_linf_12\"]", 17, "`u_linf_l2`"),
    ("refine = \"both\"", "errors = []", 17, "measures nothing"),
    ("refine = \"both\"", "regularity = 1", 17, "gradients do not converge"),
    ("exact =", "reference = 3 #", 18, "not finer than level 3"),
    ("exact =", "errors = [\"u_linf_l2\"] #", 18, "nothing to measure errors against"),
    ("exact =", "#", 15, "measures nothing"),
    ("sin(pi * x)", "sin(pi * x", 18, "not closed"),
    ("sin(pi * x)", "sinn(pi * x)", 18, "`sin`"),
    ("sin(pi * x)", "sin(pi * y)", 18, "the mesh is in 1D"),
];

#[test]
fn a_mistake_is_refused_with_its_line() {
    for &(old, new, line, phrase) in MISTAKES {
        let place = format!("study.toml, line {line}:");
        run(WAVE, &[(old, new)], &[])
            .exits(2)
            .says(&[&place, phrase]);
    }
}

#[test]
fn other_ways_of_writing_a_study_give_the_same_results() {
    let metric = |study: &str, edits| run(study, edits, &[]).metric("utt_l2_l2");
    let windows = format!("\u{feff}{}", WAVE.replace('\n', "\r\n"));
    let constants = "wave\"\n[constants]\nwave = \"cos(w * t) * sin(w * x)\"\nw = \"c * pi\"";
    let respelt = [
        ("c = 1", "c = 1.0"),
        ("k = 0", "rho = 1000\nbeta_a = 0"),
        ("steps = 10", "steps = 1e1\ngamma = 0.5\nbeta = 0.25"),
        ("[1, 2, 3]", "[3, 1, 2]"),
        ("cos(pi * t) * sin(pi * x)\"", constants),
    ];
    assert_eq!(metric(&windows, &respelt), metric(WAVE, &[]));
}

#[test]
fn a_conditionally_stable_scheme_runs_with_a_warning() {
    let edits = [("steps = 10", "steps = 40\nbeta = 0")];
    run(WAVE, &edits, &[])
        .exits(0)
        .says(&["line 14", "conditionally stable"]);
}
