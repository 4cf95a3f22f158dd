use serde_json::json;

use super::{SECOND_ORDER, second_order_errors, with_solver};

/// Sets `e` to 3/n².
const E: &str = r#"e=$(awk "BEGIN { printf \"%.17g\", 3 / $1 ^ 2 }")"#;

#[test]
fn a_metric_is_read_from_wherever_the_study_says() {
    for (script, rule) in [
        (r#"echo "{\"l2\": 1}"; echo "{\"l2\": $e}""#, ""),
        (
            "echo l2 = 1; echo 'L2 error: 1'; echo L2 error: $e",
            r"l2 = 'L2 error: (\S+)'",
        ),
        (
            r#"printf 'norm\r\n%s\r\n' $e >&2"#,
            r"l2 = { file = 'stderr.log', regex = '^norm\s+(.+)$' }",
        ),
        (
            r#"printf 't,err\n0,1\n1,%s\n' $e > e.csv"#,
            "l2 = { file = 'e.csv', column = 'err' }",
        ),
        (
            r#"printf '0 %s\n1 1\n' $e > e$1"#,
            "l2 = { file = 'e{n}', column = 2, row = 'first' }",
        ),
        (
            r#"printf 't;e\n0;0\n1;-%s\n2;0\n' $e"#,
            "l2 = { column = 'e', row = 'largest' }",
        ),
    ] {
        let sandbox = with_solver(&format!("{E}; {script}"));
        let ran = sandbox
            .append("study.toml", &format!("[read]\n{rule}"))
            .run_study(&[]);
        assert_eq!(
            ran.exits(0).metric("l2")["values"],
            second_order_errors(),
            "{script}"
        );
    }
}

#[test]
fn what_cannot_be_read_for_sure_is_a_fault() {
    for (script, rule, said) in [
        (
            "echo error 1.5e-3",
            "l2 = 'error ([0-9.]+)'",
            "takes only `1.5`",
        ),
        ("echo other", r"l2 = 'error (\S+)'", "nothing matches"),
        (
            "echo l2 = 1",
            "l2 = { file = 'e.csv', column = 2 }",
            "wrote no file e.csv",
        ),
        (
            r"printf 't,e\n0,1\n1,\n' > e.csv",
            "l2 = { file = 'e.csv', column = 'e' }",
            "empty",
        ),
        (
            r"printf 't,e\n0,1\n' > e.csv",
            "l2 = { file = 'e.csv', column = 'l2' }",
            "e.csv",
        ),
        (
            "echo l2 = 1; echo l2 = diverged",
            "",
            "`diverged` is not a number",
        ),
    ] {
        let sandbox = with_solver(script);
        let ran = sandbox
            .append("study.toml", &format!("[read]\n{rule}"))
            .run_study(&[]);
        ran.exits(3).says(&["level 1", "cannot read `l2`", said]);
    }
}

#[test]
fn h_may_be_printed_and_must_then_make_sense() {
    let sandbox = with_solver(&format!(
        "{SECOND_ORDER}; awk \"BEGIN {{ print \\\"h =\\\", 2 / $1 }}\""
    ));
    sandbox.edit("study.toml", "h = \"1 / n\"", "");
    assert_eq!(
        sandbox.run_study(&[]).exits(0).metric("l2")["h"],
        json!([0.5, 0.25, 0.125])
    );
    for (h, said) in [
        ("", "has no `h`"),
        ("echo h = 0.1", "two levels"),
        ("echo h = nan", "positive"),
    ] {
        sandbox.write("solver.sh", format!("{SECOND_ORDER}; {h}"));
        sandbox.run_study(&[]).exits(3).says(&[said]);
    }
}

#[test]
fn values_and_ungated_metrics_are_judged_too() {
    let script = r#"awk "BEGIN { printf \"drag = %.17g\nh1 = %.17g\n\", 5 + 1 / $1 ^ 2, 1 / $1 }""#;
    let sandbox = with_solver(&format!(
        "{SECOND_ORDER}; {script}; echo cells = $1; echo nu = 2"
    ));
    sandbox.edit(
        "study.toml",
        "[gate]",
        "[gate]\ndrag = { expected = 2, kind = 'value' }",
    );
    let ran = sandbox.run_study(&[]).exits(0);
    assert!((ran.metric("drag")["gci"]["extrapolated"].as_f64().unwrap() - 5.0).abs() < 1e-9);
    assert_eq!(ran.metric("h1")["verdict"], "ungated");
    assert_eq!(ran.json()["metrics"].as_array().unwrap().len(), 3);
    assert_eq!(ran.json()["levels"][2]["cells"], 16);
}

#[test]
fn a_nan_on_any_level_fails_whether_it_is_gated_or_not() {
    for (name, on_level_1) in [
        ("l2", "nan"),
        ("l2", "-inf"),
        ("other", "NaN"),
        ("rare", "nan"),
    ] {
        let script =
            format!("echo other = 1; {SECOND_ORDER}; [ $1 != 4 ] || echo {name} = {on_level_1}");
        let sandbox = with_solver(&script);
        for flags in [&[][..], &["--resume"]] {
            assert_eq!(
                sandbox.run_study(flags).exits(1).metric(name)["behaviour"],
                "invalid"
            );
        }
    }
}

#[test]
fn published_figures_are_gated_only_with_a_tolerance() {
    let sandbox = with_solver(SECOND_ORDER);
    sandbox.write(
        "theirs.toml",
        "source = 'A book'\n[metrics.l2]\nvalues = [nan, 0.047, 0.0117]",
    );
    sandbox.append(
        "study.toml",
        "[[published]]\nfile = 'theirs.toml'\n# tolerance",
    );
    let verdict =
        |code| sandbox.run_study(&[]).exits(code).json()["comparisons"][0]["verdict"].clone();
    assert_eq!(verdict(0), "ungated");
    sandbox.edit("study.toml", "# tolerance", "relative = 0.003");
    assert_eq!(verdict(0), "pass");
    sandbox.edit("study.toml", "relative = 0.003", "absolute = 1e-4");
    assert_eq!(verdict(1), "fail");
    sandbox
        .edit("theirs.toml", "nan, ", "")
        .run_study(&[])
        .exits(2)
        .says(&["theirs.toml, line 3"]);
}

#[test]
fn an_earlier_number_never_stands_in_for_a_last_one_that_blew_up() {
    let (column, digits) = ("{ column = 'l2' }", "'^2 ([0-9.]+)'");
    for (rule, ending, status) in [
        (column, "took 4 s", 0),
        (column, r"solver stalled\n\nnot converged\n3 nan", 1),
        (column, "3******", 3),
        (column, "900******", 3),
        (digits, "no nan was found", 0),
        (digits, "2 -NaN", 1),
    ] {
        let table = r#"awk "BEGIN { print \"t l2\n1 0.5\n2\", 4 / $1 ^ 2 }""#;
        let sandbox = with_solver(&format!(r"{table}; printf '{ending}\n'"));
        sandbox.append("study.toml", &format!("[read]\nl2 = {rule}"));
        sandbox.run_study(&[]).exits(status);
    }
}
