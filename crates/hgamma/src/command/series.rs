//! From the numbers that each level printed to judged metrics.

use std::collections::HashMap;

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
    if levels.is_empty() {
        return Ok(());
    }
    results.levels.extend(levels.iter().map(record));
    let named: Vec<&str> = reader.required().filter(|name| *name != "h").collect();
    let (shown, left_out) = unnamed(levels, &named);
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

/// What the levels printed besides the `named` metrics: those to show, and those to leave out.
fn unnamed<'a>(levels: &'a [Level], named: &[&str]) -> (Vec<&'a str>, Vec<&'a str>) {
    let (mut names, mut printed) = (Vec::new(), HashMap::<&str, Vec<f64>>::new());
    for (name, value) in levels.iter().flat_map(|level| &level.values) {
        if !printed.contains_key(name.as_str()) {
            names.push(name.as_str());
        }
        printed.entry(name).or_default().push(*value);
    }
    names.retain(|name| {
        let is_bookkeeping = *name == "h" || COUNTS.contains(name) || TIMES.contains(name);
        let is_parameter = levels[0].record.parameters.contains_key(*name);
        !is_bookkeeping && !is_parameter && !named.contains(name)
    });
    let is_finite = |name: &str| printed[name].iter().all(|value| value.is_finite());
    let is_series = |name: &str| {
        let values = &printed[name];
        let is_setting = values.len() > 1 && values.iter().all(|value| *value == values[0]);
        values.len() == levels.len() && (!is_setting || named.is_empty())
    };
    // A NaN fails the study, gated or not, so it is the last to be left out.
    let (mut shown, mut left_out): (Vec<_>, Vec<_>) = names
        .into_iter()
        .partition(|name| is_series(name) || !is_finite(name));
    shown.sort_by_cached_key(|name| is_finite(name));
    left_out.extend(shown.split_off(shown.len().min(MOST_UNNAMED)));
    (shown, left_out)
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
