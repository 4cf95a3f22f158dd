//! How time and memory grow with threads, steps and nodes.

use std::fs;
use std::path::{Path, PathBuf};
use std::thread;

use anyhow::{Context, Result};
use hgamma_rates::Results;
use toml::{Table, Value};

use super::process::{Bench, Cost, best, measure_ending};
use super::scoreboard::{Scoreboard, Target};
use crate::workspace::root;

pub(super) fn run(bench: &Bench, scores: &mut Scoreboard) -> Result<()> {
    let cost = |study: &Path, threads: &str| best(3, || once(bench, study, threads));

    let finest = focused(bench, 5, 3500)?;
    let (alone, shared) = (cost(&finest, "1")?, cost(&finest, "2")?);
    let pair = best(3, || {
        thread::scope(|scope| {
            let other = scope.spawn(|| once(bench, &finest, "1"));
            let (a, b) = (
                once(bench, &finest, "1")?,
                other.join().expect("measuring does not panic")?,
            );
            Ok(if a.seconds > b.seconds { a } else { b })
        })
    })?;
    let (by_thread, by_process) = (
        alone.seconds / shared.seconds,
        2.0 * alone.seconds / pair.seconds,
    );
    scores.record(
        "focused, level 5: a thread's gain over a process's",
        100.0 * (by_thread - 1.0) / (by_process - 1.0),
        "%",
        Target::AtLeast(80.0),
        &format!(
            "{:.2} s on one thread, {:.2} s on two, {:.2} s for two runs",
            alone.seconds, shared.seconds, pair.seconds
        ),
    );

    let coarser = cost(&focused(bench, 4, 3500)?, "1")?;
    let coarsest = cost(&focused(bench, 3, 3500)?, "1")?;
    record_growth(
        scores,
        "focused: time a step, level 3 to 4",
        &coarsest,
        &coarser,
        5.0,
    );
    record_growth(
        scores,
        "focused: time a step, level 4 to 5",
        &coarser,
        &alone,
        5.0,
    );
    let longer = cost(&focused(bench, 4, 35000)?, "1")?;
    record_growth(
        scores,
        "focused, level 4: time, 10 × the steps",
        &coarser,
        &longer,
        10.0,
    );
    // Peak memory varies by a few pages from run to run.
    let detail = format!(
        "{:.1} MB, then {:.1} MB",
        coarser.megabytes, longer.megabytes
    );
    let growth = longer.megabytes / coarser.megabytes;
    scores.record(
        "focused, level 4: memory, 10 × the steps",
        growth,
        "×",
        Target::AtMost(1.02),
        &detail,
    );

    for (level, threads) in [(3, "1"), (5, "1"), (5, "2")] {
        record_sweep(bench, scores, level, threads)?;
    }

    let cube = variant(
        bench,
        "theory/tetrahedra",
        &[
            ("mesh", "cells", vec![64; 3].into()),
            ("study", "levels", vec![1].into()),
        ],
    )?;
    let cube = once(bench, &cube, "2")?;
    let detail = format!("{:.1} s", cube.seconds);
    scores.record(
        "tetrahedra, 64³ cubes: memory",
        cube.megabytes,
        "MB",
        Target::AtMost(2000.0),
        &detail,
    );
    Ok(())
}

/// Quadratic triangles, up to 251,001 unknowns.
pub(super) fn degree_two(bench: &Bench, scores: &mut Scoreboard) -> Result<()> {
    let cost = |cells: i64, steps: i64| {
        let changes = [
            ("mesh", "cells", vec![cells; 2].into()),
            ("time", "steps", steps.into()),
            ("time", "end", (0.005 * steps as f64).into()),
            ("study", "levels", vec![1].into()),
        ];
        once(
            bench,
            &variant(bench, "theory/degree-2-triangles", &changes)?,
            "2",
        )
    };
    // The difference of two runs leaves out what is done once.
    let of_steps = |cells: i64| {
        let (short, long) = (cost(cells, 10)?, cost(cells, 40)?);
        anyhow::Ok(Cost {
            seconds: long.seconds - short.seconds,
            ..long
        })
    };
    let (coarse, fine) = (of_steps(125)?, of_steps(250)?);
    record_growth(
        scores,
        "degree 2: time of 30 steps, 4 × the unknowns",
        &coarse,
        &fine,
        5.0,
    );
    scores.record(
        "degree 2, 251,001 unknowns: memory",
        fine.megabytes,
        "MB",
        Target::AtMost(1000.0),
        "",
    );
    Ok(())
}

/// The pace of the grid's sweep. A whisper from the left side keeps any row from being skipped.
fn record_sweep(bench: &Bench, scores: &mut Scoreboard, level: i64, threads: &str) -> Result<()> {
    let whisper = toml::toml! {
        kind = "neumann"
        value = 1e-30
    };
    let changes = [
        ("study", "levels", vec![level].into()),
        ("boundary", "left", whisper.into()),
    ];
    let cost = once(bench, &variant(bench, "focused", &changes)?, threads)?;
    let results = Results::from_json(&cost.stdout)?;
    let record = results.levels.first().context("no level was solved")?;
    let sweeps = record
        .nodes
        .zip(record.work.get("iterations"))
        .map(|(nodes, iterations)| nodes * iterations);
    let (seconds, sweeps) = record
        .seconds
        .zip(sweeps)
        .context("the level's cost is missing")?;
    let what = format!("sweep of level {level}, --threads {threads}: time a node");
    scores.record(&what, 1e9 * seconds / sweeps as f64, "ns", Target::None, "");
    Ok(())
}

/// A single level shows no order, so its verdict is not a pass.
fn once(bench: &Bench, study: &Path, threads: &str) -> Result<Cost> {
    measure_ending(bench.run(study).args(["--threads", threads]), &[0, 1])
}

fn record_growth(scores: &mut Scoreboard, what: &str, before: &Cost, after: &Cost, most: f64) {
    let detail = format!("{:.2} s, then {:.2} s", before.seconds, after.seconds);
    scores.record(
        what,
        after.seconds / before.seconds,
        "×",
        Target::AtMost(most),
        &detail,
    );
}

fn focused(bench: &Bench, level: i64, steps: i64) -> Result<PathBuf> {
    variant(
        bench,
        "focused",
        &[
            ("study", "levels", vec![level].into()),
            ("time", "steps", steps.into()),
        ],
    )
}

/// A copy of a study with some keys changed, and with no pictures or published figures.
fn variant(bench: &Bench, name: &str, changes: &[(&str, &str, Value)]) -> Result<PathBuf> {
    let mut study: Table =
        fs::read_to_string(root().join(format!("studies/{name}.toml")))?.parse()?;
    study.retain(|key, _| !["published", "snapshots"].contains(&key));
    for (table, key, value) in changes {
        let table = study
            .get_mut(*table)
            .and_then(Value::as_table_mut)
            .context("the study lacks a table")?;
        table.insert((*key).to_owned(), value.clone());
    }
    bench.write("study.toml", &study.to_string())
}
