use super::{SECOND_ORDER, with_solver};

#[test]
fn a_level_that_fails_is_never_a_pass_on_the_others() {
    for (fault, said) in [
        (
            "echo singular matrix >&2; exit 7",
            &["status 7", "singular matrix"][..],
        ),
        ("echo l2 = 0.1875; kill -9 $$", &["signal", "l2 = 0.1875"]),
        (
            "echo L2 = 0.1875; exit",
            &["has no `l2`", "did you mean `L2`"],
        ),
        ("exit", &["has no `l2`"]),
    ] {
        let sandbox = with_solver(&format!("if [ $1 = 4 ]; then {fault}; fi; {SECOND_ORDER}"));
        sandbox.edit("study.toml", "[1, 2, 3]", "[1, 2, 3, 4]");
        let ran = sandbox
            .run_study(&[])
            .exits(3)
            .says(&["level 1"])
            .says(said);
        assert_eq!(ran.json()["verdict"], "fail");
        assert_eq!(ran.json()["failure"]["level"], 1);
        assert_eq!(ran.metric("l2")["levels"], serde_json::json!([2, 3, 4]));
        assert_eq!(ran.metric("l2")["verdict"], "inconclusive");
    }
}

#[test]
fn only_the_end_of_a_long_log_is_shown() {
    let script = "awk 'BEGIN { for (i = 1; i <= 50000; i++) print \"step\", i }'; exit 1";
    let ran = with_solver(script).run_study(&[]).exits(3);
    assert!(ran.stderr.len() < 2000, "{}", ran.stderr);
    ran.says(&["step 50000", "levels 2, 3 failed too", "level-1/stdout.log"]);
}

#[test]
fn a_script_given_without_its_folder_gets_the_cure() {
    let sandbox = with_solver(SECOND_ORDER);
    let ran = sandbox
        .edit("study.toml", "{here}/solver", "solver")
        .run_study(&[]);
    ran.exits(3).says(&["write {here}/solver.sh"]);
}

#[test]
fn a_mistake_is_refused_at_its_line_before_anything_runs() {
    let run = r#"["sh", "{here}/solver.sh", "{n}", "{here}"]"#;
    let many_gates: String = (0..200).map(|i| format!("e{i}.expected = 2\n")).collect();
    for (from, to, said) in [
        ("[gate]", "[gates]", &["line 10", "did you mean `gate`"][..]),
        (
            "expected",
            "expect",
            &["line 11", "did you mean `expected`"],
        ),
        ("{ expected = 2 }", "2", &["line 11", "{ expected = 2 }"]),
        ("{ expected = 2 }", "{}", &["line 11", "could never fail"]),
        (
            "{ expected = 2 }",
            "{ floor = 1e-9 }",
            &["line 11", "could never fail"],
        ),
        ("expected = 2", "expected = nan", &["line 11", "`expected`"]),
        ("expected = 2", "min = 3, max = 2", &["line 11"]),
        (
            "expected = 2",
            "kind = 'valeu'",
            &["line 11", "did you mean `value`"],
        ),
        ("l2 =", "h =", &["line 11", "cannot be gated"]),
        (
            "(level - 1)",
            "(levle - 1)",
            &["line 4", "did you mean `level`"],
        ),
        (
            "\"4 * 2^(level - 1)\"",
            "[4, 8]",
            &["line 4", "2 values for 3 levels"],
        ),
        ("\"4 * 2^(level - 1)\"", "\"1 / h\"", &["defined by itself"]),
        ("\"4 * 2^(level - 1)\"", "4 * level", &["line 4", "quotes"]),
        (
            "\"1 / n\"",
            "\"1 / (level - 2)\"",
            &["line 5", "on level 2"],
        ),
        ("\"1 / n\"", "0.1", &["line 5", "two levels"]),
        (
            "h =",
            "level =",
            &["line 5", "cannot be a parameter's name"],
        ),
        ("[1, 2, 3]", "[1, 2, 2]", &["line 8", "twice"]),
        ("[1, 2, 3]", "[]", &["line 8"]),
        ("[1, 2, 3]", "4", &["line 8", "a list"]),
        ("\"{n}\"", "\"{N}\"", &["line 14", "did you mean `n`"]),
        (
            "\"sh\"",
            "\"no-such-solver\"",
            &["line 14", "no-such-solver"],
        ),
        (run, "[]", &["line 14", "empty"]),
        (run, "\"sh 'solver.sh\"", &["line 14", "quote"]),
        (run, "'sh solver.sh > log'", &["line 14", "no shell"]),
        ("run =", "timeout = 0\nrun =", &["line 14", "positive"]),
        (
            "run =",
            "inputs = ['gone.py']\nrun =",
            &["line 14", "gone.py"],
        ),
        (
            "run =",
            "launcher = 'env {rank}'\nrun =",
            &["line 14", "did you mean `ranks`"],
        ),
        (
            "[command]",
            "[read]\nl2 = '(a'\n[command]",
            &["line 14", "unclosed group"],
        ),
        (
            "[command]",
            "[read]\nl2 = { file = '../e', column = 1 }\n[command]",
            &["own folder"],
        ),
        (
            "[command]",
            "[read]\nl2 = { regx = '(a)' }\n[command]",
            &["did you mean `regex`"],
        ),
        (
            "[command]",
            &format!("{many_gates}[command]"),
            &["at most 200 metrics"],
        ),
        ("title", "format = 2\ntitle", &["line 1", "update hgamma"]),
    ] {
        let sandbox = with_solver(SECOND_ORDER);
        let ran = sandbox
            .edit("study.toml", from, to)
            .run_study(&[])
            .exits(2)
            .says(said);
        assert_eq!(ran.stdout, "");
        assert!(!sandbox.path("reports").exists(), "{to}");
    }
}
