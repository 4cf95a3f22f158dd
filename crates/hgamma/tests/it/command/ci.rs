use std::fs::File;

use super::{SECOND_ORDER, STUDY, with_solver};
use crate::support::{Ran, Sandbox};

/// `study.toml` passes, `slow.toml` fails, `typo.toml` is refused and `crash.toml` breaks.
fn four_studies() -> Sandbox {
    let sandbox = with_solver(SECOND_ORDER);
    sandbox.write("slow.toml", STUDY.replace("expected = 2", "expected = 3"));
    sandbox.write("typo.toml", STUDY.replace("levels", "lveels"));
    sandbox.write("crash.toml", STUDY.replace("\"sh\"", "\"false\""));
    sandbox
}

#[test]
fn several_studies_get_an_index_that_links_to_their_reports() {
    let sandbox = four_studies();
    sandbox
        .write("index.html.toml", STUDY)
        .write("a #b.toml", STUDY);
    sandbox.run(&["run", "study.toml"]).exits(0);
    assert!(!sandbox.path("reports/index.html").exists());

    sandbox
        .run(&[
            "run",
            "index.html.toml",
            "a #b.toml",
            "slow.toml",
            "typo.toml",
        ])
        .exits(2);
    let index = sandbox.read("reports/index.html");
    assert!(index.contains("<strong>fail</strong> <span>2 of the 4 studies did not pass."));
    for (link, folder) in [
        ("index.html-2", "index.html-2"),
        ("a%20%23b", "a #b"),
        ("slow", "slow"),
    ] {
        assert!(index.contains(&format!("<a href=\"{link}/report.html\">{folder}</a>")));
        assert!(
            sandbox
                .path(format!("reports/{folder}/report.html"))
                .is_file()
        );
    }
    assert_eq!(index.matches("<a ").count(), 3);

    // The page of the run before must not stand for one that made no report.
    sandbox.run(&["run", "typo.toml", "gone.toml"]).exits(2);
    assert!(!sandbox.path("reports/index.html").exists());
}

#[test]
fn an_index_of_somebody_else_is_kept() {
    let sandbox = four_studies();
    sandbox
        .write("site/index.html", "mine")
        .write("other.toml", STUDY);
    let ran = sandbox.run(&["run", "study.toml", "other.toml", "--out", "site"]);
    ran.exits(0)
        .says(&["index.html exists, and hgamma did not write it"]);
    assert_eq!(sandbox.read("site/index.html"), "mine");
}

#[test]
fn several_studies_all_run_and_give_the_worst_status() {
    let sandbox = four_studies();
    for (first, code) in [
        ("slow.toml", 1),
        ("typo.toml", 2),
        ("gone.toml", 2),
        ("crash.toml", 3),
    ] {
        let ran = sandbox.run(&[
            "run",
            first,
            "study.toml",
            "--json",
            "--junit",
            "ci/junit.xml",
        ]);
        let list = ran.exits(code).json();
        assert_eq!([&list[0]["verdict"], &list[1]["verdict"]], ["fail", "pass"]);
        let junit = sandbox.read("ci/junit.xml");
        assert!(
            junit.contains(if code == 1 { "<failure" } else { "<error" }),
            "{junit}"
        );
    }
}

#[test]
fn studies_of_one_name_keep_their_reports_apart() {
    let sandbox = Sandbox::new();
    for folder in ["a", "b"] {
        sandbox.write(
            &format!("{folder}/study.toml"),
            STUDY.replace("Heat", &folder.repeat(5)),
        );
        sandbox.write(&format!("{folder}/solver.sh"), SECOND_ORDER);
    }
    let ran = sandbox
        .run(&["run", "a/study.toml", "b/study.toml", "--out", "out"])
        .exits(0);
    assert!(ran.stdout.ends_with("Reports: out\n"), "{}", ran.stdout);
    assert!(sandbox.read("out/a-study/results.json").contains("aaaaa"));
    assert!(sandbox.read("out/b-study/results.json").contains("bbbbb"));
}

#[test]
fn junit_tells_files_of_one_name_and_title_apart_in_separate_runs() {
    let sandbox = Sandbox::new();
    sandbox.write(".git", "");
    let table = "h,error\n0.4,0.16\n0.2,0.04\n0.1,0.01\n";
    for folder in ["a", "b"] {
        sandbox
            .write(&format!("{folder}/study.toml"), STUDY)
            .write(&format!("{folder}/solver.sh"), SECOND_ORDER)
            .write(&format!("{folder}/errors.csv"), table);
    }
    for (folder, args, classname) in [
        ("a", ["run", "study.toml"], "Heat (a/study.toml)"),
        ("b", ["run", "study.toml"], "Heat (b/study.toml)"),
        ("a", ["run", "../b/./study.toml"], "Heat (b/study.toml)"),
        ("a", ["run", "gone.toml"], "gone (a/gone.toml)"),
        ("a", ["fit", "errors.csv"], "a/errors.csv"),
        ("b", ["fit", "errors.csv"], "b/errors.csv"),
        ("b", ["fit", "-"], "standard input (b/junit.xml)"),
    ] {
        let mut command = sandbox.command(&args);
        command
            .args(["--junit", "junit.xml"])
            .current_dir(sandbox.path(folder))
            .stdin(File::open(sandbox.path("a/errors.csv")).unwrap());
        command.output().unwrap();
        let junit = sandbox.read(&format!("{folder}/junit.xml"));
        let expected = format!("classname=\"{classname}\"");
        assert!(junit.contains(&expected), "{junit}");
    }
}

#[test]
fn junit_takes_the_place_of_no_other_file() {
    let sandbox = four_studies();
    sandbox
        .run(&["run", "--junit", "slow.toml", "study.toml"])
        .exits(2)
        .says(&["not a JUnit"]);
    assert!(sandbox.read("slow.toml").contains("[gate]"));
}

#[test]
fn github_actions_gets_a_summary_and_annotations() {
    let sandbox = four_studies();
    sandbox.write("summary.md", "Earlier\n");
    let run = |args: &[&str]| -> Ran {
        let mut command = sandbox.command(args);
        command
            .env("GITHUB_ACTIONS", "true")
            .env("GITHUB_STEP_SUMMARY", "summary.md");
        command
            .env("GITHUB_WORKSPACE", sandbox.path(""))
            .output()
            .unwrap()
            .into()
    };
    let ran = run(&[
        "run",
        "study.toml",
        sandbox.path("slow.toml").to_str().unwrap(),
    ])
    .exits(1);
    let annotations: Vec<_> = ran
        .stdout
        .lines()
        .filter(|line| line.starts_with("::"))
        .collect();
    assert!(matches!(annotations[..], [only] if only.starts_with("::error file=slow.toml")));
    let summary = sandbox.read("summary.md");
    assert!(
        summary.starts_with("Earlier\n") && summary.contains("Heat"),
        "{summary}"
    );
    let ran = run(&["run", "slow.toml", "--json"]).says(&["::error"]);
    assert_eq!(ran.json()["verdict"], "fail");
}

#[test]
fn a_baseline_catches_an_error_that_grew_while_its_order_held() {
    let sandbox = with_solver(&format!("{SECOND_ORDER}; echo cost = $1"));
    sandbox.run_study(&["--out", "old"]).exits(0);
    let baseline = ["--baseline", "old/results.json"];
    sandbox
        .edit("solver.sh", "cost = $1", "cost = ${1}0")
        .run_study(&baseline)
        .exits(0);
    sandbox
        .edit("solver.sh", "3 /", "1 /")
        .run_study(&["--baseline", "old"])
        .exits(0);

    let ran = sandbox
        .edit("solver.sh", "1 /", "4 /")
        .run_study(&baseline)
        .exits(1);
    assert_eq!(ran.metric("l2")["verdict"], "pass");
    let entry = &ran.json()["comparisons"][0]["entries"][0];
    assert_eq!([&entry["theirs"], &entry["ours"]], [3.0 / 16.0, 4.0 / 16.0]);
    sandbox
        .run_study(&[
            "--baseline",
            "old",
            "--baseline-tolerance",
            "0.34",
            "--strict",
        ])
        .exits(0);
    sandbox
        .run_study(&["--baseline", "old", "--baseline-tolerance", "5", "--strict"])
        .exits(1)
        .says(&["500%", "weak-comparison"]);
}

#[test]
fn published_figures_that_share_only_coarse_levels_are_warned_of() {
    let sandbox = four_studies();
    let study =
        sandbox.read("study.toml") + "\n[[published]]\nfile = 'theirs.toml'\nrelative = 0.01\n";
    sandbox.write("study.toml", study);
    let publish = |h: &str, values: &str| {
        let text = format!("source = 'a paper'\n[metrics.l2]\nh = [{h}]\nvalues = [{values}]\n");
        sandbox.write("theirs.toml", text);
        sandbox.run_study(&["--strict"])
    };
    publish("0.25, 0.125", "0.1875, 0.046875").exits(0);
    publish("0.25, 0.125, 0.05, 0.02", "0.1875, 0.046875, 0.02, 0.01")
        .exits(1)
        .says(&["coarse levels alone"]);
}

#[test]
fn a_baseline_that_cannot_be_compared_does_not_pass() {
    let sandbox = four_studies();
    sandbox
        .run(&["run", "study.toml", "crash.toml", "--out", "old"])
        .exits(3);
    sandbox.run_study(&["--baseline", "old"]).exits(0);
    sandbox
        .run_study(&["--baseline", "old/crash"])
        .exits(2)
        .says(&["did not finish"]);
    sandbox
        .run_study(&["--baseline", "gone.json"])
        .exits(2)
        .says(&["gone.json"]);
    sandbox
        .run_study(&["--baseline", "old", "--baseline-tolerance", "nan"])
        .exits(2);
    sandbox
        .edit("study.toml", "4 * 2", "5 * 2")
        .run_study(&["--baseline", "old"])
        .exits(1);
    sandbox
        .edit("study.toml", "l2", "h1")
        .edit("solver.sh", "l2", "h1");
    sandbox
        .run_study(&["--baseline", "old"])
        .exits(2)
        .says(&["none of the errors `h1`"]);
}
