//! A drive from a measured table.

use crate::support::Sandbox;

/// A pulse enters a rod, and so travels down it unchanged.
const STUDY: &str = "model = { c = 1000, b = 0, k = 0, source = 0 }
signals.drive = 'scope.csv'
mesh = { shape = 'interval', size = [0.004], cells = [80] }
boundary = { left = { kind = 'dirichlet', value = 'drive(t)' }, right.kind = 'absorbing' }
time = { end = 4e-6, steps = 80 }
[study]
levels = [1, 2, 3]
refine = 'both'
errors = ['u_linf_l2']
exact = 'exp(-((t - x / c - 2e-6) / 4e-7)^2)'
";

/// In microseconds, over these hundredths of one.
fn scope(times: std::ops::RangeInclusive<i32>, height: f64) -> String {
    let row = |i| {
        let t = f64::from(i) / 100.0;
        format!(
            "{t:.2},{:.9e}\n",
            height * (-((t - 2.0) / 0.4).powi(2)).exp()
        )
    };
    "Model,DS1\nTime,Channel A\n(us),(V)\n\n".to_owned() + &String::from_iter(times.map(row))
}

#[test]
fn a_measured_drive_gives_the_closed_form_and_its_change_is_seen() {
    let sandbox = Sandbox::new();
    sandbox
        .write("study.toml", STUDY)
        .write("scope.csv", scope(-50..=400, 1.0));
    let run = || sandbox.run(&["run", "study.toml", "--json", "--resume"]);
    assert!(
        run().exits(0).json()["notes"]
            .to_string()
            .contains("451 samples")
    );
    assert_eq!(run().exits(0).json()["levels"][2]["reused"], true);
    sandbox.write("scope.csv", scope(-50..=400, 1.1));
    assert_eq!(run().exits(1).json()["levels"][2]["reused"], false);
}

#[test]
fn a_table_that_does_not_cover_the_run_is_refused() {
    let whole = scope(0..=400, 1.0);
    let cases = [
        (
            scope(0..=399, 1.0),
            "ends at t = 3.99e-6, before the run does",
        ),
        (scope(150..=400, 1.0), "starts at t = 1.5e-6"),
        (whole.replace("(us)", "(s)"), "another unit"),
        (
            whole.replace("\n1.50,", "\n1.49,"),
            "line 155: the time 1.49 does not rise",
        ),
        (
            scope(0..=180, 1.0) + scope(220..=400, 1.0).split_once("\n\n").unwrap().1,
            "none lies between t = 1.8e-6 and t = 2.2e-6",
        ),
        (scope(0..=2, 1.0), "four or more"),
    ];
    for (table, phrase) in cases {
        let ran = Sandbox::new()
            .write("study.toml", STUDY)
            .write("scope.csv", table)
            .run(&["check", "study.toml"]);
        ran.exits(2).says(&[phrase, "scope.csv", "study.toml:2"]);
    }
}

#[test]
fn a_record_of_eight_bits_drives_a_side_as_its_wave_would() {
    let row = |i| {
        let t = f64::from(i) / 500.0;
        format!("{t:.3},{:.2}\n", (-((t - 2.0) / 0.4).powi(2)).exp())
    };
    let table = "t (us),p\n".to_owned() + &String::from_iter((0..=2000).map(row));
    let sandbox = Sandbox::new();
    sandbox.write("study.toml", STUDY).write("scope.csv", table);
    let errors = sandbox
        .run(&["run", "study.toml", "--json"])
        .metric("u_linf_l2")["values"]
        .clone();
    // The pulse has the norm 0.0224, and is rounded by up to 0.5% of its height.
    assert!(
        errors
            .as_array()
            .unwrap()
            .iter()
            .all(|error| error.as_f64().unwrap() < 0.03 * 0.0224),
        "{errors}"
    );
}
