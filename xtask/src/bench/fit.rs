//! `hgamma fit`: at once on a usual table, and linear on a long one.

use anyhow::Result;

use super::process::{Bench, measure, median};
use super::scoreboard::{Scoreboard, Target};

pub(super) fn run(bench: &Bench, scores: &mut Scoreboard) -> Result<()> {
    let cost = |rows: u32, runs: usize| {
        let row = |level: u32| {
            let h = 1.0 / f64::from(level);
            format!("{h:.8e},{:.8e},{:.8e}\n", h * h, 2.0 * h)
        };
        let rows: String = (1..=rows).map(row).collect();
        let table = bench.write("errors.csv", &format!("h,L2,H1\n{rows}"))?;
        median(runs, || measure(bench.hgamma().arg("fit").arg(&table)))
    };
    let usual = 1e3 * cost(8, 21)?.seconds;
    scores.record(
        "fit: a table of 8 rows",
        usual,
        "ms",
        Target::AtMost(20.0),
        "",
    );

    let (short, long) = (cost(40_000, 3)?, cost(160_000, 3)?);
    for (what, short, long, unit) in [
        ("time", short.seconds, long.seconds, "s"),
        ("memory", short.megabytes, long.megabytes, "MB"),
    ] {
        scores.record(
            &format!("fit: {what}, 4 × the rows"),
            long / short,
            "×",
            Target::AtMost(5.0),
            &format!("{short:.2} {unit} for 40,000 rows, then {long:.2} {unit}"),
        );
    }
    Ok(())
}
