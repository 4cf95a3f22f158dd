//! From a series to a verdict: measure it, find what it does, and say so.

mod band;
mod finding;
mod measure;
mod sentence;

use crate::number::{beside, figure};
use crate::{Gate, Metric, Series, Verdict};
use band::Band;
use finding::Finding;
use measure::Measured;

/// Judges a series that runs from coarse to fine, against a gate that has been checked.
pub(crate) fn judge(series: Series, gate: Gate) -> Metric {
    let band = Band::of(gate);
    let measured = Measured::new(&series, gate.floor);
    let finding = Finding::of(&measured, band);
    let verdict = match (finding, band) {
        (Finding::NotANumber { .. }, _) | (_, Some(_)) => finding.verdict(),
        (_, None) => Verdict::Ungated,
    };
    let (verdict, sentence) = match gate.at_most.map(|bound| hold_size(&series, bound)) {
        Some(size) if size.0 > verdict => size,
        _ => (verdict, sentence::of(finding, &measured, &series)),
    };
    Metric {
        group: None,
        label: None,
        unit: None,
        notes: sentence::notes(&measured, &series),
        values: measured.all.iter().map(|point| point.y).collect(),
        judged: measured.judged().to_vec(),
        local: measured.local_by_level(),
        pairwise: measured.pairwise(),
        fit: measured.fit,
        order: measured.order,
        interval: measured.interval,
        gci: measured.finest_triple().and_then(|triple| triple.gci()),
        gate: Gate {
            min: band.map(|band| band.min),
            max: band.map(|band| band.max),
            ..gate
        },
        behaviour: finding.behaviour(),
        verdict,
        sentence,
        name: series.name,
        kind: series.kind,
        levels: series.levels,
        cells: series.cells,
        h: series.h,
        reference: series.reference,
    }
}

/// Holds every level's size to `bound`.
fn hold_size(series: &Series, bound: f64) -> (Verdict, String) {
    let sizes = series.values.iter().map(|value| value.abs()).enumerate();
    let Some((index, largest)) = sizes.max_by(|a, b| a.1.total_cmp(&b.1)) else {
        let sentence = "There is no level to hold to the bound; run at least one.";
        return (Verdict::Inconclusive, sentence.into());
    };
    let within = largest <= bound;
    let (largest, bound) = (beside(largest, bound), figure(bound));
    if within {
        let sentence = format!("It stays within {bound} on every level, and reaches {largest}.");
        return (Verdict::Pass, sentence);
    }
    let place = sentence::place(series, index);
    let sentence = format!(
        "It reaches {largest} {place}, over the bound {bound}; look for an instability there."
    );
    (Verdict::Fail, sentence)
}
