//! `[matrix]` and `--set`.

use serde_json::Value;

use crate::support::Sandbox;

/// The error is `scale` h^(degree + 1). The scheme `broken` breaks down, and `slow` loses an order.
const SWEEP: &str = r#"
[matrix]
degree = [1, 2]
scheme = ["upwind", "central"]
exclude = [{ degree = 2, scheme = "upwind" }]

[command]
run = ["awk", 'BEGIN { s = "{scheme}"; if (s == "broken") exit 1; printf "l2 = %.15e\n", {scale} * {h} ^ ({degree} + (s != "slow")) }']

[parameters]
h = "0.5^level"
scale = "1"

[study]
levels = [1, 2, 3]

[gate]
l2 = { expected = "degree + 1", label = "<u> & v", unit = "m/s" }
"#;

const BUILT_IN: &str = r#"
matrix = { p = [1, 2], cell = ["triangle", "quadrilateral"] }
model = { c = 1, b = "0.1 * p", k = 0.5 }
mesh = { shape = "rectangle", size = [1, 1], cells = [4, 4], element = "{cell}", degree = "p" }
time = { end = 0.25, steps = 4 }
solver.tolerance = 1e-12
study = { levels = [1, 2, 3], errors = ["u_linf_l2"], exact = "0.1 * p * (1 + t^2) * cos(x + y)" }
"#;

fn sandbox(study: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("s.toml", study);
    sandbox
}

fn each(results: &Value, list: &str, field: &str) -> Vec<Value> {
    let items = results[list].as_array().unwrap().iter();
    items.map(|item| item[field].clone()).collect()
}

fn orders(results: &Value) -> Vec<f64> {
    let orders = each(results, "metrics", "order").into_iter();
    orders
        .map(|order| (5.0 * order.as_f64().unwrap()).round() / 5.0)
        .collect()
}

#[test]
fn each_combination_is_judged_by_its_own_order() {
    let sandbox = sandbox(SWEEP);
    let ran = sandbox.run(&["run", "s.toml", "--json", "--junit", "j.xml"]);
    let results = ran.exits(0).warns(&[]).json();
    let groups = [
        "degree = 1, scheme = upwind",
        "degree = 1, scheme = central",
        "degree = 2, scheme = central",
    ];
    assert_eq!(each(&results, "metrics", "group"), groups);
    assert_eq!(orders(&results), [2.0, 2.0, 3.0]);
    assert_eq!(each(&results, "metrics", "label"), ["<u> & v"; 3]);
    assert_eq!(sandbox.read("j.xml").matches("<testcase ").count(), 3);
    assert_eq!(
        sandbox
            .read("reports/s/summary.csv")
            .lines()
            .nth(3)
            .unwrap()
            .split(',')
            .take(3)
            .collect::<Vec<_>>(),
        ["2", "central", "pass"]
    );
    let slow = sandbox
        .run(&["run", "s.toml", "--set", "scheme=central,slow"])
        .exits(1);
    assert!(slow.stdout.contains("FAIL: l2 (degree = 1, scheme = slow)"));
}

#[test]
fn a_breakdown_stops_no_other_combination() {
    let sandbox = sandbox(SWEEP);
    let ran = sandbox.run(&[
        "run",
        "s.toml",
        "--set=scheme=broken,central",
        "--json",
        "--junit=j.xml",
    ]);
    let results = ran
        .exits(3)
        .says(&["degree = 1, scheme = broken", "2 combinations"])
        .json();
    assert_eq!(results["verdict"], "fail");
    assert_eq!(each(&results, "metrics", "verdict"), ["pass"; 2]);
    assert_eq!(sandbox.read("j.xml").matches("<error ").count(), 2);
    sandbox
        .run(&["report", "reports/s/results.json", "--out", "again"])
        .exits(3);
}

#[test]
fn a_wider_sweep_reuses_levels_until_they_are_stale() {
    let sandbox = sandbox(SWEEP);
    let reused = |more: &[&str]| {
        let results = sandbox
            .run(&[&["run", "s.toml", "--resume", "--json"], more].concat())
            .exits(0)
            .json();
        each(&results, "levels", "reused")
            .iter()
            .filter(|is| **is == true)
            .count()
    };
    assert_eq!(reused(&["--set", "degree=2"]), 0);
    assert_eq!(reused(&[]), 3);
    assert_eq!(reused(&[]), 9);
    assert_eq!(reused(&["--set", "scale=2"]), 0);
}

#[test]
fn a_baseline_is_matched_by_combination() {
    let sandbox = sandbox(SWEEP);
    sandbox.run(&["run", "s.toml", "--out", "old"]).exits(0);
    let against =
        |more: &[&str]| sandbox.run(&[&["run", "s.toml", "--baseline", "old"], more].concat());
    against(&["--set", "degree=2"]).exits(0);
    let grown = against(&["--set", "scale=degree"]).exits(1);
    assert!(
        grown
            .stdout
            .contains("FAIL: l2 (degree = 2, scheme = central)")
    );
    sandbox.write("s.toml", SWEEP.replace("degree = 2, scheme", "scheme"));
    for lost in [&[][..], &["--set", "scale=1"], &["--set", "degree=1"]] {
        against(lost).exits(1);
    }
    against(&["--set", "degree=2"]).exits(0);
}

#[test]
fn the_built_in_solver_sweeps_here_and_through_a_launcher() {
    let sandbox = sandbox(BUILT_IN);
    let here = sandbox.run(&["run", "s.toml", "--json"]).exits(0).json();
    assert_eq!(orders(&here), [2.0, 2.0, 3.0, 3.0]);
    assert_eq!(
        each(&here, "levels", "cells")[..6],
        [32, 128, 512, 16, 64, 256]
    );
    let sent = sandbox
        .run(&["run", "s.toml", "--json", "--launcher", "env"])
        .exits(0)
        .json();
    assert_eq!(
        each(&sent, "metrics", "values"),
        each(&here, "metrics", "values")
    );
    sandbox
        .run(&["solve", "s.toml"])
        .exits(2)
        .says(&["--set=p=1"]);
}

#[test]
fn a_name_that_reaches_no_solver_is_warned_of() {
    let sandbox = sandbox(&BUILT_IN.replace("\"{cell}\"", "\"triangle\""));
    sandbox
        .run(&["check", "s.toml", "--strict"])
        .exits(1)
        .says(&["`cell` reaches no solver"]);
}

#[test]
fn mistakes_are_refused_before_anything_runs() {
    let many = format!("degree = {:?}", Vec::from_iter(1..=2000));
    for (study, old, new, said) in [
        (SWEEP, "degree = [1, 2]", &*many, "more than 10000 levels"),
        (SWEEP, "degree = [1, 2]", "degree = []", "has no values"),
        (SWEEP, "degree = [1, 2]", "degree = [2, 2]", "twice"),
        (
            SWEEP,
            "degree = 2, s",
            "degre = 2, s",
            "[matrix] has no `degre`",
        ),
        (
            SWEEP,
            "degree = 2, s",
            "degree = 5, s",
            "never has this value",
        ),
        (
            SWEEP,
            "degree = 2, scheme = \"upwind\"",
            "",
            "no combination",
        ),
        (SWEEP, "scale = \"1\"", "degree = \"1\"", "another table"),
        (SWEEP, "degree + 1", "degre + 1", "`degre`"),
        (BUILT_IN, "p = [1, 2]", "p = [1, 5]", "p = 5"),
        (
            BUILT_IN,
            "p = [1, 2]",
            "p = [1], k = [2]",
            "another meaning",
        ),
    ] {
        let sandbox = sandbox(&study.replace(old, new));
        sandbox.run(&["run", "s.toml"]).exits(2).says(&[said]);
        assert!(!sandbox.path("reports").exists());
    }
    sandbox(SWEEP)
        .run(&["run", "s.toml", "--set", "shceme=a"])
        .exits(2)
        .says(&["`scheme`"]);
}
