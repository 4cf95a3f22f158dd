//! ITRUSST benchmark 1: its coarsest level beside NGSolve, and its whole ladder.

use std::fs;

use anyhow::{Context, Result, ensure};
use hgamma_rates::Results;

use super::baselines::{peer, print_versions};
use super::process::{Bench, best, measure, measure_ending};
use super::scoreboard::{Scoreboard, Target};
use crate::workspace::root;

const ONEIL: f64 = 1_077_488.0;

pub(super) fn run(bench: &Bench, scores: &mut Scoreboard) -> Result<()> {
    print_versions(&["ngsolve"])?;
    let study = root().join("studies/ultrasound/itrusst-1.toml");
    let text = fs::read_to_string(&study)?;
    let (head, _) = text.split_once("[gate]").context("the study has no gate")?;
    let meshes = root().join("studies/meshes").display().to_string();
    let level = head
        .replace("../meshes", &meshes.replace('\\', "/"))
        .replace("[study]", "[study]\nlevels = [1]");
    let level = bench.write("level.toml", &level)?;
    // One level shows no order, and so is inconclusive.
    let ours = best(3, || measure_ending(&mut bench.run(&level), &[1]))?;
    let theirs = best(2, || measure(&mut peer("ngsolve_itrusst.py")))?;
    let own = serde_json::from_str::<Results>(&ours.stdout)?.metrics[0].values[0];
    for amplitude in [
        own,
        theirs.stdout.lines().last().unwrap_or_default().parse()?,
    ] {
        ensure!(
            (amplitude / ONEIL - 1.0).abs() < 0.01,
            "{amplitude} Pa is not within 1%"
        );
    }
    let detail = format!("{:.2} s against {:.2} s", ours.seconds, theirs.seconds);
    let ratio = theirs.seconds / ours.seconds;
    scores.record(
        "ITRUSST 1, one level: speed",
        ratio,
        "×",
        Target::AtLeast(1.0),
        &detail,
    );

    let ladder = measure(&mut bench.run(&study))?;
    scores.record(
        "ITRUSST 1, the ladder: time",
        ladder.seconds,
        "s",
        Target::AtMost(300.0),
        "",
    );
    scores.record(
        "ITRUSST 1, the ladder: memory",
        ladder.megabytes,
        "MB",
        Target::AtMost(2000.0),
        "",
    );
    Ok(())
}
