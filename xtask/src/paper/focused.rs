//! The second experiment: Figures 2 and 3, and Table 3.

use anyhow::{Context, Result};
use hgamma_rates::{Field, Metric, Results};
use hgamma_report::{Cell, Document, Plot, Table};

use super::{FOCUSED, tables};

/// The points of Figure 3, with the fits that our judge makes of them.
pub(super) fn published_q(focused: &Results) -> Result<&Metric> {
    let found = focused
        .published
        .iter()
        .find(|published| published.source == tables::PAPER);
    Ok(&found
        .context("the paper's Figure 3 is not among the results")?
        .metric)
}

pub(super) fn describe(report: &mut Document, focused: &Results) -> Result<()> {
    let ladder = tables::ladder(focused).context("the focused levels are not described")?;
    let field = focused
        .figures
        .first()
        .context("the focused study has no snapshots")?;
    let (ours, theirs) = (tables::metric(focused, "q")?, published_q(focused)?);
    let limit = tables::against_paper(focused, "q", Field::Extrapolated)?.entries[0];
    let points = Table::new("The points of Figure 3")
        .column(
            "level",
            ours.levels
                .iter()
                .map(|&level| Cell::fixed(level.into(), 0)),
        )
        .column(
            "paper's h (m)",
            theirs.h.iter().map(|&h| Cell::scientific(h, 3)),
        )
        .column("our h (m)", ours.h.iter().map(|&h| Cell::scientific(h, 3)))
        .column(
            "paper's q",
            theirs.values.iter().map(|&q| Cell::fixed(q, 3)),
        )
        .column("our q", ours.values.iter().map(|&q| Cell::fixed(q, 3)));
    let caption = "Table 3: orders of the distance of q from its finest value";
    report
        .heading("Focused ultrasound")
        .text(format!(
            "A curved transducer focuses a wave in two dimensions ({FOCUSED}), on {ladder}. The \
             source is ramped in over its first period, which is not how the paper prints it."
        ))
        .plots([Plot::figure(field).named("figure-2", "Figure 2: the pressure as the wave focuses")])
        .text(format!(
            "The quantity q is the largest L² norm of the pressure over time. Extrapolated from the \
             finest three levels, its limit is {:.4}; the paper's finest three points give {:.4}. \
             Our h is the largest diameter of a cell, and the paper measures its own otherwise.",
            limit.ours, limit.theirs
        ))
        .plots(Plot::convergence(focused, ours).map(|plot| plot.named("figure-3", "Figure 3: q against h")))
        .named_table("figure-3-points", points)
        .named_table("table-3", tables::orders(caption, focused, &["q"], 3)?);
    Ok(())
}
