//! The first experiment: Figure 1, Tables 1 and 2, and the error in time.

use anyhow::{Context, Result};
use hgamma_rates::number::significant;
use hgamma_rates::{Comparison, Field, Results};
use hgamma_report::{Cell, Document, Plot};

use super::{CHANNEL, tables};

const TABLE_1: [&str; 2] = ["u_linf_l2", "grad_u_linf_l2"];
const TABLE_2: [&str; 3] = ["ut_linf_l2", "grad_ut_linf_l2", "utt_l2_l2"];

/// The comparisons with Tables 1 and 2.
pub(super) fn published_orders(channel: &Results) -> Result<Vec<&Comparison>> {
    let names = TABLE_1.iter().chain(&TABLE_2);
    names
        .map(|name| tables::against_paper(channel, name, Field::Pairwise))
        .collect()
}

pub(super) fn describe(report: &mut Document, channel: &Results) -> Result<()> {
    let ladder = tables::ladder(channel).context("the channel's levels are not described")?;
    let reference = channel
        .levels
        .iter()
        .find(|level| level.reference)
        .context("no reference")?
        .level;
    let wave = channel
        .figures
        .first()
        .context("the channel has no snapshots")?;
    let difference = tables::largest_difference(published_orders(channel)?);
    report
        .heading("Propagation in a channel")
        .text(format!(
            "A pulse of pressure splits and travels through water in one dimension ({CHANNEL}). \
             The errors of {ladder}, are measured against level {reference}."
        ))
        .plots([Plot::figure(wave).named("figure-1", "Figure 1: the reference wave")])
        .text(format!(
            "Our pairwise orders differ from the paper's by at most {difference:.4}. They rise on \
             the last levels, as the paper's do, because the reference is near and shares a part \
             of their error. The fit over the finest three levels corrects for this, and it is the \
             one that is held to the theory."
        ));
    for (file, caption, names) in [
        (
            "table-1",
            "Table 1: orders of the errors in u",
            &TABLE_1[..],
        ),
        (
            "table-2",
            "Table 2: orders of the errors in its time derivatives",
            &TABLE_2,
        ),
    ] {
        let metrics = channel
            .metrics
            .iter()
            .filter(|metric| names.contains(&metric.name.as_str()));
        report
            .named_table(file, tables::orders(caption, channel, names, 4)?)
            .plots(metrics.filter_map(|metric| Plot::convergence(channel, metric)));
    }
    describe_time_step(report, channel)
}

fn describe_time_step(report: &mut Document, channel: &Results) -> Result<()> {
    let first = channel
        .time_errors
        .first()
        .context("the error in time was not estimated")?;
    let mut rows = Vec::new();
    for error in &channel.time_errors {
        let metric = tables::metric(channel, &error.metric)?;
        rows.push([
            metric.label.as_deref().unwrap_or(&metric.name).into(),
            metric.unit.as_deref().unwrap_or("").into(),
            Cell::scientific(error.in_time, 1),
            Cell::scientific(error.in_space, 1),
        ]);
    }
    let (level, ratio) = (first.level, significant(first.in_time / first.in_space, 2));
    let caption = format!("Estimated errors on level {level}");
    report
        .heading("The channel's time step")
        .text(format!(
            "All levels and the reference take the same time steps, so the error in time cancels, \
             and Tables 1 and 2 see the error in space alone. The paper's Newmark parameters are of \
             first order. Repeating level {level} with half the step shows that the error of u in \
             time is about {ratio} times its error in space."
        ))
        .named_table("time-step", tables::from_rows(&caption, ["quantity", "unit", "in time", "in space"], rows));
    Ok(())
}
