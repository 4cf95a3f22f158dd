//! `hgamma norms` on two million tetrahedra, beside meshio with NumPy.

use std::path::{Path, PathBuf};

use anyhow::Result;

use super::baselines::{check_same_job, peer, print_versions};
use super::process::{Bench, best, measure};
use super::scoreboard::{Scoreboard, Target};

const EXACT: [&str; 2] = ["--exact", "sin(pi * x) * sin(pi * y) * sin(pi * z)"];

pub(super) fn run(bench: &Bench, scores: &mut Scoreboard) -> Result<()> {
    print_versions(&["meshio", "numpy"])?;
    // A file, and the megabytes of its arrays.
    let make = |cubes: u32| -> Result<(PathBuf, f64)> {
        let file = bench.fresh("u.vtu");
        let made = measure(
            peer("meshio_norms.py")
                .arg("make")
                .arg(&file)
                .arg(cubes.to_string()),
        )?;
        Ok((file, made.stdout.trim().parse::<f64>()? / 1e6))
    };
    let norms = |files: &[&Path], flags: &[&str]| {
        best(3, || {
            measure(
                bench
                    .hgamma()
                    .args(["norms", "--json", "--field", "u"])
                    .args(files)
                    .args(flags),
            )
        })
    };
    // Each has about ten times the cells of the one before.
    let ((small, _), (middle, _), (large, megabytes)) = (make(15)?, make(33)?, make(70)?);
    let (ours, theirs) = (
        norms(&[&large], &EXACT)?,
        measure(peer("meshio_norms.py").arg("measure").arg(&large))?,
    );
    check_same_job(&ours.stdout, &theirs.stdout)?;
    let detail = format!("{:.2} s against {:.1} s", ours.seconds, theirs.seconds);
    scores.record(
        "norms of 2,058,000 tetrahedra: speed",
        theirs.seconds / ours.seconds,
        "×",
        Target::AtLeast(5.0),
        &detail,
    );
    let detail = format!("{:.0} MB for {megabytes:.0} MB", ours.megabytes);
    scores.record(
        "the same: memory over that of its arrays",
        ours.megabytes / megabytes,
        "×",
        Target::AtMost(3.0),
        &detail,
    );
    for (what, before, after) in [
        ("against a formula", norms(&[&middle], &EXACT)?, ours),
        (
            "against a finer level",
            norms(&[&small, &middle], &[])?,
            norms(&[&middle, &large], &[])?,
        ),
    ] {
        let (what, detail) = (
            format!("norms {what}: 9.5 × the cells"),
            format!("{:.2} s, then {:.2} s", before.seconds, after.seconds),
        );
        scores.record(
            &what,
            after.seconds / before.seconds,
            "×",
            Target::AtMost(11.4),
            &detail,
        );
    }
    Ok(())
}
