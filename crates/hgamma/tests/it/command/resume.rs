use super::{SECOND_ORDER, STUDY, with_solver};
use crate::first_minutes::SMALL_BUILTIN;
use crate::support::Sandbox;

/// The numbers of the levels that a run with these flags reuses.
fn reused(sandbox: &Sandbox, flags: &[&str]) -> Vec<u64> {
    let results = sandbox.run_study(flags).json();
    let levels = results["levels"].as_array().unwrap().iter();
    let reused = levels.filter(|level| level["reused"] == true);
    reused
        .map(|level| level["level"].as_u64().unwrap())
        .collect()
}

#[test]
fn nothing_is_reused_unless_it_is_asked_for() {
    let sandbox = with_solver(&format!("echo $1 >> \"$2/calls\"; {SECOND_ORDER}"));
    let first = sandbox.run_study(&[]).json();
    assert_eq!(reused(&sandbox, &[]), [0; 0]);
    let resumed = sandbox
        .run_study(&["--resume"])
        .exits(0)
        .says(&["reused levels 1, 2, 3"]);
    assert_eq!(resumed.json()["metrics"], first["metrics"]);
    assert_eq!(sandbox.read("calls").lines().count(), 6);
}

#[test]
fn a_change_makes_stale_just_the_levels_that_it_bears_on() {
    let record = "reports/study/level-2/.hgamma-level.json";
    let sandbox = with_solver(SECOND_ORDER);
    for name in [
        "src/deep/a.f90",
        "b.h",
        "deck",
        "mesh1",
        "mesh2",
        "mesh3",
        "mesh4",
        "notes",
    ] {
        sandbox.write(name, "old");
    }
    sandbox.write(
        "study.toml",
        STUDY.replace("[parameters]", "[parameters]\nnu = [1, 1, 1]"),
    );
    sandbox.append(
        "study.toml",
        "inputs = ['src', '*.h', 'mesh{level}']\ntemplates = ['deck']",
    );
    sandbox.run_study(&[]).exits(0);
    for (file, from, to, kept) in [
        ("notes", "old", "new", &[1, 2, 3][..]),
        ("study.toml", "expected = 2", "expected = 1.9", &[1, 2, 3]),
        ("study.toml", "nu = [1, 1, 1]", "nu = [1, 1, 2]", &[1, 2]),
        ("mesh1", "old", "new", &[2, 3]),
        (record, "\"figures\":[]}", "", &[1, 3]),
        ("src/deep/a.f90", "old", "new", &[]),
        ("b.h", "old", "new", &[]),
        ("deck", "old", "new", &[]),
        ("solver.sh", "3 /", "4 /", &[]),
        ("study.toml", "\"{here}\"]", "\"{here}\", \"-v\"]", &[]),
        ("study.toml", "[gate]", "[read]\nl2 = '= (.*)'\n[gate]", &[]),
    ] {
        sandbox.edit(file, from, to);
        assert_eq!(reused(&sandbox, &["--resume"]), kept, "{file}: {to}");
    }
    sandbox
        .edit("study.toml", "[1, 2, 3]", "[1, 2, 3, 4]")
        .edit("study.toml", "1, 2]", "1, 2, 2]");
    assert_eq!(reused(&sandbox, &["--resume"]), [1, 2, 3]);
}

#[test]
fn a_rebuilt_program_is_run_again() {
    let sandbox = with_solver("");
    sandbox.edit("study.toml", r#""sh", "{here}/solver.sh""#, r#""./solver""#);
    sandbox
        .write_program("solver", SECOND_ORDER)
        .run_study(&[])
        .exits(0);
    sandbox.write_program("solver", &SECOND_ORDER.replace("^ 2", "^ 1"));
    sandbox
        .run_study(&["--resume"])
        .exits(1)
        .says(&["no stored level"]);
}

#[test]
fn levels_from_before_a_fresh_run_are_gone_for_good() {
    let sandbox = with_solver(SECOND_ORDER);
    sandbox.run_study(&[]).exits(0);
    sandbox
        .edit("study.toml", "[1, 2, 3]", "[1, 2]")
        .run_study(&[])
        .exits(1);
    sandbox.edit("study.toml", "[1, 2]", "[1, 2, 3]");
    assert_eq!(reused(&sandbox, &["--resume"]), [1, 2]);
}

#[test]
fn a_stored_level_does_not_pass_a_gate_on_what_it_never_printed() {
    let sandbox = with_solver(SECOND_ORDER);
    sandbox.run_study(&[]).exits(0);
    sandbox.edit("study.toml", "[gate]", "[gate]\nh1 = { expected = 1 }");
    sandbox
        .run_study(&["--resume"])
        .exits(3)
        .says(&["has no `h1`"]);
}

#[test]
fn built_in_levels_are_reused_until_the_problem_changes() {
    let sandbox = Sandbox::new();
    let first = sandbox
        .write("study.toml", SMALL_BUILTIN)
        .run_study(&[])
        .exits(0)
        .json();
    sandbox.append(
        "study.toml",
        "# A remark\n[gate]\nu_linf_l2 = { expected = 2 }",
    );
    let resumed = sandbox
        .run_study(&["--resume"])
        .exits(0)
        .says(&["reused levels 1, 2, 3"]);
    assert_eq!(resumed.json()["metrics"], first["metrics"]);
    sandbox.edit("study.toml", "[1, 2, 3]", "[1, 2, 3, 4]");
    assert_eq!(reused(&sandbox, &["--resume"]), [1, 2, 3]);
    sandbox.edit("study.toml", "k = 0.1", "k = 0.2");
    assert_eq!(reused(&sandbox, &["--resume"]), [0; 0]);
}

#[test]
fn a_script_inside_a_shell_command_is_watched() {
    for line in ["sh '{here}/solver.sh' {n}", "cd '{here}'&&sh solver.sh {n}"] {
        let sandbox = with_solver(SECOND_ORDER);
        sandbox.edit(
            "study.toml",
            r#""{here}/solver.sh""#,
            &format!(r#""-c", "{line}""#),
        );
        sandbox.run_study(&[]).exits(0);
        assert_eq!(reused(&sandbox, &["--resume"]), [1, 2, 3]);
        sandbox.edit("solver.sh", "^ 2", "^ 1");
        sandbox.run_study(&["--resume"]).exits(1);
    }
}
