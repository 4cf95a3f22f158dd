//! What hgamma adds to the time and the memory of an outside command.

use std::process::Command;

use anyhow::Result;

use super::process::{Bench, Cost, best, measure};
use super::scoreboard::{Scoreboard, Target};

const RUNS: usize = 5;

/// With `{level}` filled in, this prints an error of order 2 in h = 1/level.
const SOLVER: &str = "echo l2 = 1/$(({level} * {level}))";

pub(super) fn run(bench: &Bench, scores: &mut Scoreboard) -> Result<()> {
    // The reports are drawn once a study, so their share of a level is largest on a short ladder.
    for levels in [4, 100] {
        let harness = best(RUNS, || harnessed(bench, SOLVER, levels))?.seconds;
        let alone = best(RUNS, || in_a_loop(SOLVER, levels))?.seconds;
        scores.record(
            &format!("time added to each of {levels} levels"),
            1e3 * (harness - alone) / f64::from(levels),
            "ms",
            Target::AtMost(20.0),
            &format!("{harness:.3} s with all reports, {alone:.3} s in a shell's loop"),
        );
    }
    let flood = "[ {level} != 1 ] || yes 'step 12 of many, residual 1e-3' | head -c 2000000000";
    let quiet = harnessed(bench, SOLVER, 4)?;
    let loud = harnessed(bench, &format!("{flood}; echo; {SOLVER}"), 4)?;
    scores.record(
        "memory with a log of 2 GB, over that with none",
        loud.megabytes / quiet.megabytes,
        "×",
        Target::AtMost(1.5),
        &format!(
            "{:.0} MB in {:.1} s, {:.0} MB",
            loud.megabytes, loud.seconds, quiet.megabytes
        ),
    );
    Ok(())
}

fn harnessed(bench: &Bench, script: &str, levels: u32) -> Result<Cost> {
    let levels = Vec::from_iter(1..=levels);
    let study = format!(
        "command.run = ['sh', '-c', {script:?}]
         parameters.h = '1 / level'
         study.levels = {levels:?}
         gate.l2.expected = 2"
    );
    measure(
        bench
            .run(&bench.write("study.toml", &study)?)
            .args(["--jobs", "1"]),
    )
}

/// The same processes, one after another, with no harness.
fn in_a_loop(script: &str, levels: u32) -> Result<Cost> {
    let script = script.replace("{level}", "$0");
    let each = format!("for level in $(seq {levels}); do sh -c '{script}' $level; done");
    measure(Command::new("sh").args(["-c", &each]))
}
