//! The tables that a results document gives.

use std::collections::{BTreeSet, HashMap};

use hgamma_rates::{Comparison, Entry, Field, Gci, Kind, Level, Metric, Results, Verdict};

use crate::number::{self, Format};
use crate::table::{Cell, Table};

pub(crate) fn order(value: Option<f64>) -> Cell {
    Cell::optional(value, Format::ORDER)
}

pub(crate) fn with_unit(name: &str, unit: Option<&str>) -> String {
    unit.map_or_else(|| name.into(), |unit| format!("{name} ({unit})"))
}

/// What a reader calls a metric.
pub(crate) fn label(metric: &Metric) -> &str {
    metric.label.as_deref().unwrap_or(&metric.name)
}

pub(crate) fn label_in_group(metric: &Metric) -> String {
    with_unit(label(metric), metric.group.as_deref())
}

/// The heading of a metric's figures, if it has a label.
fn labelled_heading(metric: &Metric) -> Option<String> {
    Some(with_unit(metric.label.as_ref()?, metric.unit.as_deref()))
}

pub(crate) fn value_format(metric: &Metric) -> Format {
    match metric.kind {
        Kind::Error => Format::ERROR,
        Kind::Value => Format::resolving(&metric.values),
    }
}

/// A row a combination of a sweep, with the orders of its gated metrics, or of all if none is.
pub(crate) fn sweep(results: &Results) -> Table {
    let all = &results.combinations;
    let mut table = Table::new("Observed and expected orders of each combination");
    for (position, (name, _)) in all
        .iter()
        .take(1)
        .flat_map(|first| &first.values)
        .enumerate()
    {
        let values = all
            .iter()
            .map(|own| own.values.get(position).map(|(_, value)| value));
        table = table.column(name, values.map(parameter));
    }
    table = table.column("verdict", all.iter().map(|own| results.verdict_of(own)));
    let is_gated = |metric: &&Metric| metric.verdict != Verdict::Ungated;
    let shows_all = !results.metrics.iter().any(|metric| is_gated(&metric));
    let (mut names, mut found) = (Vec::new(), HashMap::new());
    for metric in results
        .metrics
        .iter()
        .filter(|metric| shows_all || is_gated(metric))
    {
        found.insert((metric.group.as_ref(), &metric.name), metric);
        if !names.contains(&&metric.name) {
            names.push(&metric.name);
        }
    }
    for name in names {
        let each = || all.iter().map(|own| found.get(&(Some(&own.group), name)));
        table = table
            .column(
                format!("{name} order"),
                each().map(|own| order(own.and_then(|metric| metric.order))),
            )
            .column(
                format!("{name} expected"),
                each().map(|own| Cell::brief(own.and_then(|metric| metric.gate.expected))),
            );
    }
    let notes = all
        .iter()
        .map(|own| own.failure.as_ref().map_or("", |_| "did not finish"));
    table.column("note", notes)
}

/// A row a metric, or for a sweep a row a combination.
pub(crate) fn summary(results: &Results) -> Table {
    if !results.combinations.is_empty() {
        return sweep(results);
    }
    let each = |cell: fn(&Metric) -> Cell| results.metrics.iter().map(cell);
    Table::new("Observed and expected orders")
        .column("metric", each(|metric| metric.title().into()))
        .column("verdict", each(|metric| metric.verdict.into()))
        .column("order", each(|metric| order(metric.order)))
        .column("expected", each(|metric| Cell::brief(metric.gate.expected)))
        .column("min", each(|metric| Cell::brief(metric.gate.min)))
        .column("max", each(|metric| Cell::brief(metric.gate.max)))
        .column(
            "95% low",
            each(|metric| order(metric.interval.map(|[low, _]| low))),
        )
        .column(
            "95% high",
            each(|metric| order(metric.interval.map(|[_, high]| high))),
        )
        .column(
            "all levels",
            each(|metric| order(metric.fit.map(|fit| fit.order))),
        )
        .column(
            "limit",
            each(|metric| {
                Cell::optional(metric.fit.and_then(|fit| fit.limit), value_format(metric))
            }),
        )
        .column(
            "behaviour",
            each(|metric| metric.behaviour.to_string().into()),
        )
}

/// The metrics, gathered into those that share their group and their levels.
pub(crate) fn ladders(results: &Results) -> Vec<Vec<&Metric>> {
    let (mut ladders, mut places) = (Vec::<Vec<&Metric>>::new(), HashMap::new());
    for metric in &results.metrics {
        let sizes: Vec<u64> = metric.h.iter().map(|h| h.to_bits()).collect();
        match *places
            .entry((&metric.group, sizes))
            .or_insert(ladders.len())
        {
            place if place < ladders.len() => ladders[place].push(metric),
            _ => ladders.push(vec![metric]),
        }
    }
    ladders
}

/// The columns that say which level a row is.
pub(crate) fn level_columns(caption: String, results: &Results, metric: &Metric) -> Table {
    let format = Format::resolving(&metric.h);
    let size = with_unit(&results.size.label, results.size.unit.as_deref());
    Table::new(caption)
        .column(
            "level",
            metric
                .levels
                .iter()
                .map(|&level| Cell::count(Some(level.into()))),
        )
        .column(
            "cells",
            metric.cells.iter().map(|&cells| Cell::fixed(cells, 0)),
        )
        .column(size, metric.h.iter().map(|&h| Cell::number(h, format)))
        .keyed()
}

pub(crate) fn values(metric: &Metric) -> Vec<Cell> {
    let format = value_format(metric);
    metric
        .values
        .iter()
        .map(|&value| Cell::number(value, format))
        .collect()
}

/// The order that ends on each level: of a pair of errors, or of a triple of values.
pub(crate) fn orders(metric: &Metric) -> Vec<Cell> {
    let at = |level: usize| match metric.kind {
        Kind::Error => metric.pairwise.get(level.checked_sub(1)?),
        Kind::Value => metric.local.get(level),
    };
    (0..metric.h.len())
        .map(|level| order(at(level).copied()))
        .collect()
}

/// The metrics of one ladder side by side, as papers print them.
pub(crate) fn convergence(results: &Results, ladder: &[&Metric]) -> Table {
    let caption = with_unit(&results.title, ladder[0].group.as_deref());
    ladder.iter().fold(
        level_columns(caption, results, ladder[0]),
        |table, metric| {
            let heading = if ladder.len() > 1 {
                format!("{} order", metric.name)
            } else {
                "order".into()
            };
            table
                .column(
                    with_unit(&metric.name, metric.unit.as_deref()),
                    values(metric),
                )
                .labelled(labelled_heading(metric))
                .orders(heading, orders(metric))
        },
    )
}

/// Whether the local orders of its errors span stretches of levels, in place of pairs.
pub(crate) fn has_close_levels(metric: &Metric) -> bool {
    metric.kind == Kind::Error && metric.judged.len() > 3 && metric.gate.over.is_none()
}

/// One metric in full.
pub(crate) fn series(results: &Results, metric: &Metric) -> Table {
    let name = match metric.kind {
        Kind::Error => "error",
        Kind::Value => "value",
    };
    let are_close = has_close_levels(metric);
    let heading = if are_close {
        "over a stretch"
    } else {
        "corrected"
    };
    let corrected = metric
        .local
        .iter()
        .filter(|_| metric.reference.is_some() || are_close);
    let judged = (0..metric.h.len()).map(|level| metric.judged.contains(&level));
    level_columns(format!("{} on each level", metric.title()), results, metric)
        .column(with_unit(name, metric.unit.as_deref()), values(metric))
        .labelled(labelled_heading(metric))
        .column("order", orders(metric))
        .column(heading, corrected.map(|&local| order(Some(local))))
        .column(
            "judged",
            judged.map(|judged| if judged { "yes" } else { "" }),
        )
}

/// What Celik et al. (2008) ask authors to report, and the least-squares band, with a column a
/// metric. 1 is the finest level.
pub(crate) fn gci<'a>(metrics: impl IntoIterator<Item = &'a Metric>) -> Table {
    let columns: Vec<_> = metrics
        .into_iter()
        .filter(|metric| metric.gci.is_some() || metric.uncertainty.is_some())
        .map(|metric| (metric, gci_rows(metric)))
        .collect();
    let is_filled = |row: &usize| columns.iter().any(|(_, rows)| rows[*row].1.is_some());
    let first = columns.first().map_or(&[][..], |(_, rows)| rows);
    let shown: Vec<_> = (0..first.len()).filter(is_filled).collect();
    let caption = match columns.iter().any(|(metric, _)| metric.gci.is_some()) {
        true => "Grid convergence index, after Celik et al. (2008)",
        false => "Least-squares uncertainty, after Eça and Hoekstra (2014)",
    };
    let table = Table::new(caption).column("quantity", shown.iter().map(|&row| first[row].0));
    columns.iter().fold(table, |table, (metric, rows)| {
        let heading = with_unit(&metric.title(), metric.unit.as_deref());
        let label = with_unit(&label_in_group(metric), metric.unit.as_deref());
        let cell = |&row: &usize| rows[row].1.clone().unwrap_or("".into());
        table
            .column(heading, shown.iter().map(cell))
            .labelled(Some(label))
    })
}

fn gci_rows(metric: &Metric) -> Vec<(&'static str, Option<Cell>)> {
    let finest =
        |list: &[f64], rank: usize| list.get(*metric.judged.iter().rev().nth(rank)?).copied();
    let format = value_format(metric);
    let number = |value: Option<f64>, format| value.map(|_| Cell::optional(value, format));
    let brief = |value: Option<f64>| value.map(|_| Cell::brief(value));
    let cells = |rank| number(finest(&metric.cells, rank), Format::Fixed(0));
    let value = |rank| number(finest(&metric.values, rank), format);
    let gci = |figure: fn(Gci) -> f64| metric.gci.map(figure);
    let percent = |figure| brief(gci(figure).map(|fraction| 100.0 * fraction));
    // Results of 0.1 lack some figures.
    let known = |figure| gci(figure).filter(|value| value.is_finite());
    let fit = metric.uncertainty.as_ref();
    vec![
        ("cells N₁ (finest)", cells(0)),
        ("cells N₂", cells(1)),
        ("cells N₃", cells(2)),
        ("ratio r₂₁", brief(gci(|gci| gci.ratios[0]))),
        ("ratio r₃₂", brief(gci(|gci| gci.ratios[1]))),
        ("value φ₁ (finest)", value(0)),
        ("value φ₂", value(1)),
        ("value φ₃", value(2)),
        (
            "apparent order p",
            number(gci(|gci| gci.order), Format::ORDER),
        ),
        (
            "extrapolated value",
            number(gci(|gci| gci.extrapolated), format),
        ),
        (
            "approximate error (%)",
            percent(|gci| gci.approximate_error),
        ),
        (
            "extrapolated error (%)",
            percent(|gci| gci.extrapolated_error),
        ),
        ("GCI, fine grid (%)", percent(|gci| gci.fine)),
        ("band around φ₁ (±)", brief(gci(|gci| gci.band))),
        (
            "GCI, coarse grid (%)",
            brief(known(|gci| 100.0 * gci.coarse)),
        ),
        ("asymptotic ratio", brief(known(|gci| gci.asymptotic_ratio))),
        (
            "h for the wanted band",
            brief(metric.gci.and_then(|gci| gci.h_needed)),
        ),
        (
            "least-squares limit",
            number(fit.map(|fit| fit.limit), format),
        ),
        ("least-squares band (±)", brief(fit.map(|fit| fit.band))),
    ]
}

/// A row a comparison.
pub(crate) fn comparison_summary(results: &Results) -> Table {
    let each = |cell: fn(&Comparison) -> Cell| results.comparisons.iter().map(cell);
    Table::new("Comparisons")
        .column("comparison", each(|comparison| comparison.title().into()))
        .column("verdict", each(|comparison| comparison.verdict.into()))
        .column(
            "what was seen",
            each(|comparison| comparison.sentence.as_str().into()),
        )
}

pub(crate) fn is_about(comparison: &Comparison, metric: &Metric) -> bool {
    comparison.metric == metric.name && comparison.group == metric.group
}

/// Their figures beside ours.
pub(crate) fn comparison(results: &Results, comparison: &Comparison) -> Table {
    let entries = &comparison.entries;
    let metric = results
        .metrics
        .iter()
        .find(|metric| is_about(comparison, metric));
    // A pairwise order belongs to the finer of its two levels.
    let offset = usize::from(comparison.field == Field::Pairwise);
    let level = |entry: &Entry| {
        let index = entry.index?.saturating_add(offset);
        let number = metric.and_then(|metric| metric.levels.get(index));
        Some(number.map_or((index as u64).saturating_add(1), |&number| number.into()))
    };
    let is_order = matches!(
        comparison.field,
        Field::Pairwise | Field::Order | Field::FitOrder
    );
    let format = match metric {
        _ if is_order => Format::ORDER,
        Some(metric) if metric.kind == Kind::Value => value_format(metric),
        _ => Format::Scientific(4),
    };
    let difference = |entry: &Entry| match is_order {
        true => order(Some(entry.ours - entry.theirs)),
        false => Cell::scientific(entry.ours - entry.theirs, 1),
    };
    let holds = |entry: &Entry| {
        entry
            .holds
            .map_or("", |holds| if holds { "yes" } else { "no" })
    };
    Table::new(comparison.title())
        .column(
            "level",
            entries.iter().map(|entry| Cell::count(level(entry))),
        )
        .column(
            &comparison.source,
            entries
                .iter()
                .map(|entry| Cell::number(entry.theirs, format)),
        )
        .column(
            "this run",
            entries.iter().map(|entry| Cell::number(entry.ours, format)),
        )
        .column("difference", entries.iter().map(difference))
        .column("within tolerance", entries.iter().map(holds))
}

pub(crate) fn time_errors(results: &Results) -> Table {
    let errors = || results.time_errors.iter();
    Table::new("Estimated errors in time and in space")
        .column(
            "combination",
            errors().map(|error| error.group.as_deref().unwrap_or("")),
        )
        .column("metric", errors().map(|error| error.metric.as_str()))
        .column(
            "level",
            errors().map(|error| Cell::count(Some(error.level.into()))),
        )
        .column(
            "in time",
            errors().map(|error| Cell::scientific(error.in_time, 2)),
        )
        .column(
            "in space",
            errors().map(|error| Cell::scientific(error.in_space, 2)),
        )
        .column(
            "time / space",
            errors().map(|error| Cell::brief(Some(error.in_time / error.in_space))),
        )
}

pub(crate) fn cost(results: &Results) -> Table {
    let levels = || results.levels.iter();
    let sizes = Format::resolving(&levels().filter_map(|level| level.h).collect::<Vec<_>>());
    let size = with_unit(&results.size.label, results.size.unit.as_deref());
    let mut table = Table::new("Size and cost of each level")
        .column(
            "combination",
            levels().map(|level| level.group.as_deref().unwrap_or("")),
        )
        .column(
            "level",
            levels().map(|level| Cell::count(Some(level.level.into()))),
        )
        .keyed()
        .column(&size, levels().map(|level| Cell::optional(level.h, sizes)))
        .column("nodes", levels().map(|level| Cell::count(level.nodes)))
        .column("cells", levels().map(|level| Cell::count(level.cells)))
        .column("steps", levels().map(|level| Cell::count(level.steps)))
        .column(
            "points a wavelength",
            levels().map(|level| Cell::optional(level.points_per_wavelength, Format::Fixed(1))),
        )
        .column(
            "steps a period",
            levels().map(|level| Cell::optional(level.steps_per_period, Format::Fixed(1))),
        );
    let parameters: BTreeSet<_> = levels().flat_map(|level| level.parameters.keys()).collect();
    for name in parameters.into_iter().filter(|&name| *name != size) {
        table = table.column(
            name,
            levels().map(|level| parameter(level.parameters.get(name))),
        );
    }
    for name in levels()
        .flat_map(|level| level.work.keys())
        .collect::<BTreeSet<_>>()
    {
        table = table.column(
            name,
            levels().map(|level| Cell::count(level.work.get(name).copied())),
        );
    }
    let remark = |level: &Level| match (level.reference, level.reused) {
        (true, _) => "reference",
        (_, true) => "reused",
        _ => "",
    };
    table
        .column(
            "least 1 − 2ku",
            levels().map(|level| Cell::optional(level.smallest_margin, Format::Fixed(4))),
        )
        .column(
            "seconds",
            levels().map(|level| Cell::optional(level.seconds, Format::Fixed(3))),
        )
        .column("note", levels().map(remark))
}

fn parameter(text: Option<&String>) -> Cell {
    let text = text.map_or("", String::as_str);
    match text.parse::<f64>() {
        Ok(value) if number::exact(value) == text => Cell {
            number: Some(value),
            ..text.into()
        },
        _ => text.into(),
    }
}

/// The orders that pass, in words.
pub(crate) fn band(gate: &hgamma_rates::Gate) -> Option<String> {
    match (gate.min.map(number::brief), gate.max.map(number::brief)) {
        (Some(min), Some(max)) => Some(format!("from {min} to {max}")),
        (Some(min), None) => Some(format!("from {min}")),
        (None, max) => max.map(|max| format!("up to {max}")),
    }
}
