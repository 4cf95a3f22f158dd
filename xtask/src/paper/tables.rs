//! Finds the paper's figures among the results, and sets them beside ours.

use anyhow::{Context, Result};
use hgamma_rates::number::figure;
use hgamma_rates::{Comparison, Field, Metric, Results, Tolerance, Verdict};
use hgamma_report::{Cell, Table};

/// The `label` of the paper's files in `reference-data`.
pub(super) const PAPER: &str = "paper";

pub(super) fn metric<'a>(results: &'a Results, name: &str) -> Result<&'a Metric> {
    let found = results.metrics.iter().find(|metric| metric.name == name);
    found.with_context(|| format!("\"{}\" does not measure {name}", results.title))
}

pub(super) fn against_paper<'a>(
    results: &'a Results,
    name: &str,
    field: Field,
) -> Result<&'a Comparison> {
    let mut comparisons = results.comparisons.iter();
    let found = comparisons.find(|c| c.source == PAPER && c.metric == name && c.field == field);
    found.with_context(|| {
        format!(
            "\"{}\" does not compare {name} {field} with the paper",
            results.title
        )
    })
}

/// The largest distance between the paper's orders and ours.
pub(super) fn largest_difference<'a>(comparisons: impl IntoIterator<Item = &'a Comparison>) -> f64 {
    let entries = comparisons
        .into_iter()
        .flat_map(|comparison| &comparison.entries);
    entries
        .map(|entry| (entry.ours - entry.theirs).abs())
        .max_by(f64::total_cmp)
        .unwrap_or(f64::NAN)
}

pub(super) fn tolerance(tolerance: Tolerance) -> String {
    match tolerance {
        Tolerance::Absolute(size) => format!("within {}", figure(size)),
        Tolerance::Relative(size) => format!("within a relative {}", figure(size)),
        _ => "within its tolerance".into(),
    }
}

/// For each metric, the pairwise orders of theory, paper and ours, then our fitted orders.
pub(super) fn orders(
    caption: &str,
    results: &Results,
    names: &[&str],
    decimals: usize,
) -> Result<Table> {
    let mut rows: Vec<[Cell; 6]> = Vec::new();
    for name in names {
        let metric = metric(results, name)?;
        let mut row = |level: String, theirs: f64, ours: Option<f64>, verdict: Option<Verdict>| {
            rows.push([
                metric.label.as_deref().unwrap_or(name).into(),
                level.into(),
                Cell::fixed(metric.gate.expected.unwrap_or(f64::NAN), 0),
                Cell::fixed(theirs, 4),
                Cell::fixed(ours.unwrap_or(f64::NAN), decimals),
                verdict.map(Cell::from).unwrap_or_default(),
            ]);
        };
        for entry in &against_paper(results, name, Field::Pairwise)?.entries {
            let level = entry.index.and_then(|index| metric.levels.get(index + 1));
            let verdict = entry
                .holds
                .map(|holds| if holds { Verdict::Pass } else { Verdict::Fail });
            row(
                level.context("an order has no level")?.to_string(),
                entry.theirs,
                Some(entry.ours),
                verdict,
            );
        }
        row(
            "fit, all".into(),
            f64::NAN,
            metric.fit.map(|fit| fit.order),
            None,
        );
        row(
            "fit, finest three".into(),
            f64::NAN,
            metric.order,
            Some(metric.verdict),
        );
    }
    Ok(from_rows(
        caption,
        ["quantity", "level", "theory", "paper", "ours", "verdict"],
        rows,
    ))
}

pub(super) fn from_rows<const N: usize>(
    caption: &str,
    headings: [&str; N],
    rows: Vec<[Cell; N]>,
) -> Table {
    let columns = headings.into_iter().enumerate();
    columns.fold(Table::new(caption), |table, (index, heading)| {
        table.column(heading, rows.iter().map(|row| row[index].clone()))
    })
}

/// Such as "6 levels of 100 to 3200 cells, each with 2000 time steps".
pub(super) fn ladder(results: &Results) -> Option<String> {
    let levels: Vec<_> = results
        .levels
        .iter()
        .filter(|level| !level.reference)
        .collect();
    let (count, first, last) = (levels.len(), levels.first()?, levels.last()?);
    let (least, most, steps) = (first.cells?, last.cells?, last.steps?);
    Some(format!(
        "{count} levels of {least} to {most} cells, each with {steps} time steps"
    ))
}
