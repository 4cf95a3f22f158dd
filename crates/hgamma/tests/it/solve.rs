//! `hgamma solve`, and probes.

use std::f64::consts::PI;
use std::fs;

use crate::support::Sandbox;

/// A standing wave, u = sin(πx) sin(πt).
const STRING: &str = r#"model = { c = 1, b = 0, k = 0 }
mesh = { shape = "interval", size = [1], cells = [16] }
initial = { ut = "pi * sin(pi * x)" }
time = { end = 1, steps = 25 }
probes = { middle = [0.5], "off node" = [0.3] }
"#;

const EXACT: &str = "study.exact = \"sin(pi * x) * sin(pi * t)\"\n";

fn sandbox(study: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("s.toml", study);
    sandbox
}

/// An array of doubles in a VTU file.
fn array(sandbox: &Sandbox, file: &str, name: &str) -> Vec<f64> {
    let bytes = fs::read(sandbox.path(format!("reports/s/fields/{file}.vtu"))).unwrap();
    let text = String::from_utf8_lossy(&bytes);
    let header = text.split_once("\n_").unwrap().0;
    let entry = header
        .lines()
        .find(|line| line.contains(&format!("Name=\"{name}\"")));
    let offset: usize = entry.unwrap().rsplit('"').nth(1).unwrap().parse().unwrap();
    let (words, _) = bytes[header.len() + 2 + offset..].as_chunks();
    let count = u64::from_le_bytes(words[0]) as usize / 8;
    words[1..=count]
        .iter()
        .copied()
        .map(f64::from_le_bytes)
        .collect()
}

fn rows(sandbox: &Sandbox) -> Vec<Vec<f64>> {
    let table = sandbox.read("reports/s/probes.csv");
    let row = |line: &str| line.split(',').map(|cell| cell.parse().unwrap()).collect();
    table.lines().skip(1).map(row).collect()
}

#[test]
fn a_file_without_a_study_table_gives_fields_probes_and_pictures() {
    let sandbox = sandbox(&format!(
        "{STRING}snapshots = {{ times = [0.21], count = 2 }}"
    ));
    let ran = sandbox.run(&["solve", "s.toml", "--level", "3"]).exits(0);
    assert!(
        ran.stdout.contains("65 nodes") && ran.stdout.contains("1 − 2ku is 1"),
        "{ran:?}"
    );

    let index = sandbox.read("reports/s/solution.pvd");
    assert_eq!(index.matches("<DataSet").count(), 3);
    assert!(index.contains(r#"timestep="0.2" part="0" file="fields/step-05.vtu""#));
    let [points, u, ut] = ["points", "u", "ut"].map(|name| array(&sandbox, "step-05", name));
    for (node, point) in points.chunks(3).enumerate() {
        let shape = (PI * point[0]).sin();
        assert!((u[node] - shape * (0.2 * PI).sin()).abs() < 2e-3);
        assert!((ut[node] - PI * shape * (0.2 * PI).cos()).abs() < 5e-3);
    }

    assert!(
        sandbox
            .read("reports/s/probes.csv")
            .starts_with("t,middle,off node\n")
    );
    assert_eq!(rows(&sandbox).len(), 26);
    for row in rows(&sandbox) {
        assert!((row[2] - (0.3 * PI).sin() * (PI * row[0]).sin()).abs() < 5e-3);
    }
    for file in [
        "figure-probes.svg",
        "figure-snapshots.png",
        "results.json",
        "report.html",
    ] {
        assert!(sandbox.path("reports/s").join(file).is_file(), "{file}");
    }
}

#[test]
fn the_error_field_is_the_same_against_a_formula_and_a_far_finer_level() {
    let error = |truth: &str| {
        let sandbox = sandbox(&format!("{STRING}{truth}study.refine = \"both\""));
        sandbox.run(&["solve", "s.toml", "--error"]).exits(0);
        ["points", "u", "u_error"].map(|name| array(&sandbox, "step-25", name))
    };
    // The string is straight again at t = 1, so all of u is error.
    let ([_, u, exact], [_, _, against_finer]) = (error(EXACT), error("study.reference = 6\n"));
    assert!(u[8].abs() > 1e-4);
    for node in 0..17 {
        assert!((exact[node] - u[node]).abs() < 1e-14);
        assert!((against_finer[node] - u[node]).abs() < 0.01 * u[8].abs());
    }
}

#[test]
fn the_peak_at_a_probe_converges_to_the_amplitude() {
    let study =
        "study = { levels = [1, 2, 3, 4], refine = \"both\", quantities = [\"peak_middle\"] }";
    let sandbox = sandbox(&format!("{STRING}{study}").replace("steps = 25", "steps = 51"));
    let peak = sandbox
        .run(&["run", "s.toml", "--json"])
        .exits(0)
        .metric("peak_middle");
    assert!(
        (peak["gci"]["extrapolated"].as_f64().unwrap() - 1.0).abs() < 1e-6,
        "{peak}"
    );
}

#[test]
fn a_peak_between_nodes_draws_a_warning() {
    for (probe, warns) in [("middle", false), ("off node", true)] {
        let study = format!("study = {{ levels = [1, 2, 3], quantities = [\"peak_{probe}\"] }}");
        let ran = sandbox(&format!("{STRING}{study}"))
            .run(&["check", "s.toml"])
            .exits(0);
        assert_eq!(ran.stderr.contains("not on a node"), warns, "{ran:?}");
    }
}

#[test]
fn a_fault_keeps_what_came_before_it() {
    let sandbox = sandbox(&STRING.replace("k = 0", "k = 0.9"));
    sandbox
        .run(&["solve", "s.toml"])
        .exits(3)
        .says(&["level 1", "1 − 2ku"]);
    let last = rows(&sandbox).len() - 1;
    assert!((1..25).contains(&last));
    assert!(
        sandbox
            .read("reports/s/solution.pvd")
            .contains(&format!("step-{last:02}.vtu"))
    );
}

#[test]
fn the_report_of_a_run_stays_and_the_frames_of_an_earlier_solve_go() {
    let sandbox = sandbox(&format!(
        "{STRING}{EXACT}study.levels = [1, 2, 3]\nstudy.refine = \"both\""
    ));
    sandbox.run(&["run", "s.toml"]);
    let verdict = sandbox.read("reports/s/results.json");
    for level in ["3", "1"] {
        sandbox.run(&["solve", "s.toml", "--level", level]).exits(0);
    }
    assert_eq!(sandbox.read("reports/s/results.json"), verdict);
    assert!(sandbox.path("reports/s/solve/report.html").is_file());
    assert_eq!(
        fs::read_dir(sandbox.path("reports/s/fields"))
            .unwrap()
            .count(),
        11
    );
}

#[test]
fn mistakes_are_refused_before_anything_is_written() {
    for (from, to, flag, phrases) in [
        (
            "[0.3]",
            "[1.3]",
            "-q",
            ["`off node` is outside", "x = 0.0 to 1.0"],
        ),
        ("[0.3]", "[0.3, 2]", "-q", ["outside the mesh", "s.toml:5"]),
        ("[0.3]", "[]", "-q", ["this list has 0", "s.toml:5"]),
        (
            "off node",
            "=a,b",
            "-q",
            ["cannot head a column", "s.toml:5"],
        ),
        ("", "", "--error", ["nothing to measure", "`exact`"]),
        ("", "", "--level=60", ["level 60", "memory"]),
    ] {
        let sandbox = sandbox(&STRING.replace(from, to));
        sandbox
            .run(&["solve", "s.toml", flag])
            .exits(2)
            .says(&phrases);
        assert!(!sandbox.path("reports").exists());
    }
}
