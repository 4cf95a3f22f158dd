//! hgamma beside our own programs for NGSolve and scikit-fem, on the same studies.

use std::collections::BTreeMap;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use hgamma_fem::Instructions;
use hgamma_rates::Results;

use super::process::{Bench, best, measure};
use super::scoreboard::{Scoreboard, Target};
use crate::workspace::{output, python, root};

/// Each study, the least speed-up that it must show, and the most megabytes that it may take.
const SCIKIT_FEM: [(&str, f64, Target); 10] = [
    ("channel", 80.0, Target::AtMost(50.0)),
    ("theory/triangles", 60.0, Target::None),
    ("theory/tetrahedra", 60.0, Target::None),
    ("duct", 25.0, Target::None),
    ("theory/front", 5.0, Target::None),
    ("theory/variable-coefficients", 5.0, Target::None),
    ("theory/alpha-error-h", 5.0, Target::None),
    ("theory/rough", 5.0, Target::None),
    ("theory/time-trapezoidal", 5.0, Target::None),
    ("theory/time-dissipative", 5.0, Target::None),
];

pub(super) fn ngsolve(bench: &Bench, scores: &mut Scoreboard) -> Result<()> {
    print_versions(&["ngsolve"])?;
    let mut baseline = peer("ngsolve_focused.py");
    baseline.args(["1", "2", "3", "4", "5"]);
    let is_widest = Instructions::chosen().is_ok_and(|set| set.name == "avx512");
    let speed = if is_widest { 110.0 } else { 80.0 };
    compare(
        bench,
        scores,
        ("focused", speed, Target::AtMost(150.0)),
        &mut baseline,
    )
}

pub(super) fn degrees(bench: &Bench, scores: &mut Scoreboard) -> Result<()> {
    print_versions(&["ngsolve"])?;
    [
        "1-hexahedra",
        "2-triangles",
        "2-tetrahedra",
        "3-intervals",
        "4-quadrilaterals",
    ]
    .into_iter()
    .try_for_each(|case| {
        let (name, mut baseline) = (format!("theory/degree-{case}"), peer("ngsolve_study.py"));
        baseline.arg(root().join(format!("studies/{name}.toml")));
        compare(bench, scores, (&name, 10.0, Target::None), &mut baseline)
    })
}

pub(super) fn scikit_fem(bench: &Bench, scores: &mut Scoreboard) -> Result<()> {
    print_versions(&["scikit-fem", "scipy", "numpy"])?;
    SCIKIT_FEM.into_iter().try_for_each(|case| {
        let mut baseline = peer("skfem_study.py");
        baseline.arg(root().join(format!("studies/{}.toml", case.0)));
        compare(bench, scores, case, &mut baseline)
    })
}

pub(super) fn peer(script: &str) -> Command {
    let mut command = python();
    command.arg(root().join("xtask/peers").join(script));
    command
}

pub(super) fn print_versions(packages: &[&str]) -> Result<()> {
    let script = "import sys, importlib.metadata as m; print(*(f'{p} {m.version(p)}' for p in sys.argv[1:]), sep=', ')";
    let versions = output(python().args(["-c", script]).args(packages))
        .context("the baselines need `pip install -r xtask/peers/requirements.txt`")?;
    print!("against {versions}");
    Ok(())
}

fn compare(
    bench: &Bench,
    scores: &mut Scoreboard,
    (name, speed, memory): (&str, f64, Target),
    baseline: &mut Command,
) -> Result<()> {
    let mut theirs = measure(baseline)?;
    if theirs.seconds < 60.0 {
        theirs.seconds = theirs.seconds.min(measure(baseline)?.seconds);
    }
    let study = root().join(format!("studies/{name}.toml"));
    let ours = best(3, || measure(&mut bench.run(&study)))?;
    check_same_job(&ours.stdout, &theirs.stdout).with_context(|| format!("on {name}"))?;
    let detail = format!("{:.3} s against {:.1} s", ours.seconds, theirs.seconds);
    let ratio = theirs.seconds / ours.seconds;
    scores.record(
        &format!("{name}: speed"),
        ratio,
        "×",
        Target::AtLeast(speed),
        &detail,
    );
    if !matches!(memory, Target::None) {
        let detail = format!("against {:.0} MB", theirs.megabytes);
        scores.record(
            &format!("{name}: memory"),
            ours.megabytes,
            "MB",
            memory,
            &detail,
        );
    }
    Ok(())
}

/// A speed-up counts only if both sides find the same numbers. They integrate sources by different
/// rules, which shows on coarse levels, so the finest is compared.
pub(super) fn check_same_job(ours: &str, theirs: &str) -> Result<()> {
    let ours: Results = serde_json::from_str(ours)?;
    let theirs: BTreeMap<String, Vec<f64>> =
        serde_json::from_str(theirs.lines().last().unwrap_or_default())?;
    ensure!(!ours.metrics.is_empty(), "hgamma measured nothing");
    for metric in &ours.metrics {
        let finest = theirs.get(&metric.name).and_then(|values| values.last());
        let (a, b) = metric
            .values
            .last()
            .zip(finest)
            .context("the baseline lacks a metric")?;
        ensure!(
            (a / b - 1.0).abs() < 0.01,
            "{} is {a}, but {b} in the baseline",
            metric.name
        );
    }
    Ok(())
}
