//! From the numbers that each level printed to judged metrics.

use hgamma_rates::{Results, Series};

use super::read::Reader;
use crate::source::{Level, Session};
use crate::{Error, Result, suggest};

/// The most metrics that are shown although the study does not name them.
const MOST_UNNAMED: usize = 12;

/// Names that tell a level's size or cost. Unless they are gated, they are no metrics.
const COUNTS: [&str; 9] = [
    "cells",
    "nodes",
    "steps",
    "elements",
    "dofs",
    "ndofs",
    "iterations",
    "level",
    "n",
];
const TIMES: [&str; 5] = ["seconds", "time", "elapsed", "runtime", "walltime"];

/// Adds the levels' records and metrics to `results`.
pub(super) fn judge(
    session: &Session,
    reader: &Reader,
    levels: &[Level],
    results: &mut Results,
) -> Result<()> {
    results.levels.extend(levels.iter().map(record));
    let Some(first) = levels.first() else {
        return Ok(());
    };
    let named: Vec<&str> = reader.required().filter(|name| *name != "h").collect();
    let unnamed = first
        .values
        .iter()
        .map(|(name, _)| name.as_str())
        .filter(|name| {
            let is_bookkeeping = *name == "h" || COUNTS.contains(name) || TIMES.contains(name);
            !is_bookkeeping && !named.contains(name) && !first.record.parameters.contains_key(*name)
        });
    let (mut shown, mut left_out): (Vec<_>, Vec<_>) =
        unnamed.partition(|name| levels.iter().all(|level| level.value(name).is_some()));
    // A NaN fails the study, gated or not, so it must not be among those that are left out.
    shown.sort_by_key(|name| {
        levels
            .iter()
            .filter_map(|l| l.value(name))
            .all(f64::is_finite)
    });
    left_out.extend(shown.split_off(shown.len().min(MOST_UNNAMED)));
    if !left_out.is_empty() {
        let names = suggest::list(left_out);
        results
            .notes
            .push(format!("Printed, but neither gated nor shown: {names}."));
    }
    if !sizes_agree(levels) {
        let note = "The h that the program prints is not in proportion to the parameter h, \
                    which is the one that is used.";
        results.notes.push(note.into());
    }
    if named.is_empty() && shown.is_empty() {
        let cure = "print `name = value` lines or a JSON object, or add a [read] table";
        return Err(Error::solver("no metric was printed on every level").help(cure));
    }
    for name in named.into_iter().chain(shown) {
        let expectation = session.study.expectation(name);
        let point = |level: &Level| {
            let [h, value] = [level.record.h, level.value(name)].map(|x| x.unwrap_or(f64::NAN));
            (h, value)
        };
        let series = Series::new(name, expectation.kind, levels.iter().map(point))
            .levels(levels.iter().map(|level| level.record.level).collect());
        // The gates and a parameter h were checked, so only a printed h can be at fault.
        let metric = series.judge(session.study.gate(&expectation)?);
        let metric = metric.map_err(|cause| Error::solver(cause).context("the printed h"))?;
        results.metrics.push(metric);
    }
    Ok(())
}

/// The level's record, with the counts that it printed.
fn record(level: &Level) -> hgamma_rates::Level {
    let mut record = level.record.clone();
    for name in COUNTS {
        let count = level
            .value(name)
            .filter(|count| *count >= 0.0 && count.fract() == 0.0);
        let count = count.map(|count| count as u64);
        match name {
            "cells" => record.cells = count,
            "nodes" => record.nodes = count,
            "steps" => record.steps = count,
            "level" | "n" => {}
            _ => record.work.extend(count.map(|count| (name.into(), count))),
        }
    }
    record
}

/// Whether a printed h, if there is one beside the parameter, would give the same orders.
fn sizes_agree(levels: &[Level]) -> bool {
    let ratios = levels
        .iter()
        .filter_map(|level| Some(level.value("h")? / level.record.h?));
    let ratios: Vec<f64> = ratios.collect();
    ratios
        .iter()
        .all(|ratio| (ratio / ratios[0] - 1.0).abs() < 0.02)
}
