//! The head of the report: the verdict, and all that it rests on.

use anyhow::{Context, Result};
use hgamma_rates::number::figure;
use hgamma_rates::{Comparison, Field, Results, Verdict};
use hgamma_report::{Cell, Document};

use super::tables;

pub(super) fn verdict(channel: &Results, focused: &Results) -> (Verdict, String) {
    match [channel, focused]
        .into_iter()
        .filter(|study| study.verdict() != Verdict::Pass)
        .max_by_key(|study| study.verdict())
    {
        Some(study) => (
            study.verdict(),
            format!("{}: {}", study.title, study.sentence()),
        ),
        None => {
            let reason = "Both experiments converge at the orders of the theory, and meet the \
                          published figures that are gated.";
            (Verdict::Pass, reason.into())
        }
    }
}

pub(super) fn begin(channel: &Results, focused: &Results) -> Result<Document> {
    let citation = tables::against_paper(focused, "q", Field::Values)?
        .citation
        .as_deref();
    let (_, source) = citation
        .and_then(|text| text.split_once(". "))
        .context("the paper is not cited")?;
    let (verdict, reason) = verdict(channel, focused);
    let rows = [("channel", channel), ("focused", focused)]
        .into_iter()
        .flat_map(|(name, study)| {
            gates(study)
                .into_iter()
                .map(move |(check, verdict)| [Cell::from(name), check.into(), verdict.into()])
        });
    let mut report = Document::new("The paper's experiments, reproduced");
    report
        .verdict(verdict, reason)
        .text(format!(
            "The paper is {source}. Tables and figures are numbered as there. Three things do \
             not reproduce as it prints them; each has a section below. This report is written by:"
        ))
        .listing("cargo xtask reproduce-paper")
        .named_table(
            "gates",
            tables::from_rows(
                "What is gated",
                ["study", "check", "verdict"],
                rows.collect(),
            ),
        );
    Ok(report)
}

fn gates(study: &Results) -> Vec<(String, Verdict)> {
    let orders = study.metrics.iter().filter_map(|metric| {
        let (name, least) = (
            metric.label.as_ref().unwrap_or(&metric.name),
            figure(metric.gate.min?),
        );
        Some((
            format!("{name} converges at order {least} or more"),
            metric.verdict,
        ))
    });
    let alike = |a: &Comparison, b: &Comparison| {
        (&a.source, a.field, a.tolerance) == (&b.source, b.field, b.tolerance)
    };
    let comparisons = study.comparisons.chunk_by(alike).filter_map(|set| {
        let count: usize = set.iter().map(|comparison| comparison.entries.len()).sum();
        let what = match set[0].field {
            Field::Pairwise => format!("{count} pairwise orders"),
            Field::Values => format!("{count} values"),
            Field::Extrapolated => format!("the limit of {}", set[0].metric),
            other => other.to_string(),
        };
        let check = format!(
            "{what} against {}, {}",
            set[0].source,
            tables::tolerance(set[0].tolerance?)
        );
        Some((
            check,
            set.iter().map(|comparison| comparison.verdict).max()?,
        ))
    });
    orders.chain(comparisons).collect()
}
