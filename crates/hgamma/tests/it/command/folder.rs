use super::{SECOND_ORDER, with_solver};

#[test]
fn what_somebody_else_wrote_is_never_overwritten() {
    for name in [
        "out/results.json",
        "out/report.html",
        "out/report.md",
        "out/level-2/data",
    ] {
        let sandbox = with_solver(SECOND_ORDER);
        sandbox
            .write(name, "mine")
            .run_study(&["--out", "out"])
            .exits(2)
            .says(&["did not write"]);
        assert_eq!(sandbox.read(name), "mine");
    }
}

#[test]
fn a_second_run_replaces_the_reports_and_keeps_the_users_work() {
    let sandbox = with_solver(&format!("{SECOND_ORDER}; echo other = $1"));
    sandbox.run_study(&["--out", "."]).exits(0);
    assert!(sandbox.path("convergence-other.svg").exists());
    sandbox
        .write("report.md", "my remarks")
        .write("level-9/data", "mine");
    sandbox.write("solver.sh", SECOND_ORDER);
    sandbox
        .run_study(&["--out", "."])
        .exits(0)
        .says(&["report.md.edited-1"]);
    assert!(!sandbox.path("convergence-other.svg").exists());
    assert!(sandbox.read("report.md").contains("Heat"));
    assert_eq!(sandbox.read("report.md.edited-1"), "my remarks");
    assert_eq!(sandbox.read("level-9/data"), "mine");
}

#[test]
fn nothing_of_an_earlier_run_can_pass_for_a_later_ones() {
    let sandbox = with_solver(&format!("{SECOND_ORDER} > errors"));
    sandbox.append(
        "study.toml",
        "[read]\nl2 = { file = 'errors', regex = '= (.+)' }",
    );
    sandbox.run_study(&[]).exits(0);
    sandbox
        .write("solver.sh", "")
        .run_study(&[])
        .exits(3)
        .says(&["wrote no file"]);
    let verdict = |name| {
        let results: serde_json::Value = serde_json::from_str(&sandbox.read(name)).unwrap();
        results["verdict"].clone()
    };
    assert_eq!(verdict("reports/study/results.json"), "fail");
    assert_eq!(
        verdict("reports/study/.hgamma/previous-results.json"),
        "pass"
    );
}
