//! `hgamma fit`: at once on a usual table, and linear on a long one.

use anyhow::Result;

use super::process::{Bench, best, measure};
use super::scoreboard::{Scoreboard, Target};

pub(super) fn run(bench: &Bench, scores: &mut Scoreboard) -> Result<()> {
    let cost = |rows: u32, runs: usize| {
        let row = |level: u32| {
            let h = 1.0 / f64::from(level);
            format!("{h:.8e},{:.8e},{:.8e}\n", h * h, 2.0 * h)
        };
        let rows: String = (1..=rows).map(row).collect();
        let table = bench.write("errors.csv", &format!("h,L2,H1\n{rows}"))?;
        best(runs, || measure(bench.hgamma().arg("fit").arg(&table)))
    };
    let usual = 1e3 * cost(8, 21)?.seconds;
    scores.record(
        "fit: a table of 8 rows",
        usual,
        "ms",
        Target::AtMost(20.0),
        "",
    );

    let (short, long) = (cost(16_000, 3)?, cost(160_000, 3)?);
    for (what, short, long, unit) in [
        ("time", short.seconds, long.seconds, "s"),
        ("memory", short.megabytes, long.megabytes, "MB"),
    ] {
        scores.record(
            &format!("fit: {what}, 10 × the rows"),
            long / short,
            "×",
            Target::AtMost(12.0),
            &format!("{short:.2} {unit} for 16,000 rows, then {long:.2} {unit}"),
        );
    }

    let log = bench.write("solver.log", &long_log())?;
    let cost = best(3, || {
        measure(
            bench
                .hgamma()
                .arg("fit")
                .arg(&log)
                .args(["--expected", "2"]),
        )
    })?;
    for (what, figure, unit, most) in [
        ("time", cost.seconds, "s", 2.0),
        ("memory", cost.megabytes, "MB", 300.0),
    ] {
        let what = format!("fit: {what}, a table in a log of 100 MB");
        scores.record(&what, figure, unit, Target::AtMost(most), "");
    }
    Ok(())
}

/// A solver's steps, with one table half-way.
fn long_log() -> String {
    let step = |step: u32| {
        let (time, residual) = (f64::from(step) * 1e-4, 1.0 / f64::from(step));
        format!(
            "Time step {step}, t = {time:.4}\n  GMRES: {} iterations, residual {residual:.6e}\n",
            step % 17,
        )
    };
    let half: String = (1..=700_000).map(step).collect();
    format!("{half}\nh      error\n0.1    1.0e-2\n0.05   2.5e-3\n0.025  6.25e-4\n\n{half}")
}
