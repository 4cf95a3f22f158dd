//! Where the paper does not reproduce as it is printed, with the evidence.

use std::fs;

use anyhow::{Context, Result, ensure};
use hgamma::{Options, Study};
use hgamma_rates::{Field, Metric, Results};
use hgamma_report::{Cell, Document, Table};

use super::{CHANNEL, channel, focused, tables};

const AS_PRINTED: &str = "studies/focused-as-printed.toml";
/// Its coarsest pairwise order is the entry of the tables that feels the nonlinearity most.
const SENSITIVE: &str = "grad_ut_linf_l2";
const MEGA: f64 = 1e6;

pub(super) fn describe(report: &mut Document, channel: &Results, focused: &Results) -> Result<()> {
    describe_bound(report, channel)?;
    describe_source(report, focused)?;
    describe_mesh(report, focused)
}

fn read(path: &str) -> Result<toml::Value> {
    let text = fs::read_to_string(path).with_context(|| format!("cannot read {path}"))?;
    Ok(toml::from_str(&text)?)
}

/// The channel with another k, which tells whether its tables can see the difference.
fn channel_with(k: f64) -> Result<Results> {
    let mut study = read(CHANNEL)?;
    let model = study["model"]
        .as_table_mut()
        .context("[model] is no table")?;
    model.retain(|key, _| !["rho", "beta_a"].contains(&key));
    model.insert("k".into(), k.into());
    for published in study["published"].as_array_mut().into_iter().flatten() {
        let file = published["file"].as_str().context("`file` is no text")?;
        let file = std::path::absolute(CHANNEL)?.with_file_name(file);
        published["file"] = file.to_string_lossy().into_owned().into();
    }
    let scratch = tempfile::tempdir()?;
    let file = scratch.path().join("channel-with-another-k.toml");
    fs::write(&file, toml::to_string(&study)?)?;
    let results = Study::open(&file)?.run(&Options::new(scratch.path().join("out")))?;
    ensure!(
        results.failure().is_none(),
        "with k = {k}: {}",
        results.sentence()
    );
    Ok(results)
}

fn describe_bound(report: &mut Document, channel: &Results) -> Result<()> {
    let printed = read("reference-data/paper-degeneracy-bound.toml")?["printed"]
        .clone()
        .try_into::<f64>()?;
    let k: f64 = channel
        .provenance
        .details
        .get("k")
        .context("the results lack k")?
        .parse()?;
    let entry = |results| {
        anyhow::Ok(tables::against_paper(results, SENSITIVE, Field::Pairwise)?.entries[0])
    };
    let runs = [
        ("the parameters", k, channel),
        (
            "the printed bound",
            0.5 / printed,
            &channel_with(0.5 / printed)?,
        ),
        ("no nonlinearity", 0.0, &channel_with(0.0)?),
    ];
    let mut rows = Vec::new();
    for (name, k, results) in runs {
        let difference = tables::largest_difference(channel::published_orders(results)?);
        rows.push([
            name.into(),
            Cell::scientific(k, 3),
            Cell::fixed(entry(results)?.ours, 4),
            Cell::fixed(difference, 4),
        ]);
    }
    let headings = [
        "k from",
        "k (1/Pa)",
        "our entry",
        "largest distance from Tables 1 and 2",
    ];
    report
        .heading("Not as printed: the degeneracy bound")
        .text(format!(
            "The paper gives the channel's bound 1/(2k) as {:.0} MPa, but its parameters give {:.1} \
             MPa. The tables tell which k was used: the entry {:.4} of Table 2 depends on it. So we \
             ran the channel with each k, and we use that of the parameters.",
            printed / MEGA,
            0.5 / k / MEGA,
            entry(channel)?.theirs,
        ))
        .named_table("bound", tables::from_rows("The channel with three values of k", headings, rows));
    Ok(())
}

fn describe_source(report: &mut Document, focused: &Results) -> Result<()> {
    let printed = read("reference-data/scikit-fem/focused-as-printed.toml")?;
    let printed: Vec<f64> = printed["metrics"]["q"]["values"].clone().try_into()?;
    let (ours, theirs) = (
        tables::metric(focused, "q")?,
        focused::published_q(focused)?,
    );
    let finest = |values: &[f64]| values.last().copied().unwrap_or(f64::NAN);
    let cells = |values: &[f64]| {
        values
            .iter()
            .map(|&q| Cell::fixed(q, 2))
            .collect::<Vec<_>>()
    };
    let table = Table::new("q with each source")
        .column(
            "level",
            ours.levels
                .iter()
                .map(|&level| Cell::fixed(level.into(), 0)),
        )
        .column("as printed (scikit-fem)", cells(&printed))
        .column("ramped (ours)", cells(&ours.values))
        .column("Figure 3", cells(&theirs.values));
    report
        .heading("Not as printed: the focused source")
        .text(format!(
            "As printed, the source is a plain sine in its first period, and is multiplied by \
             1 + sin(ωt/4) after it. That gives q ≈ {:.0}, where Figure 3 shows {:.0}. A sine that is \
             multiplied by sin(ωt/4) in its first period, and plain after it, has the figure's limit. \
             We infer that the figure was made with this ramp.",
            finest(&printed),
            finest(&theirs.values),
        ))
        .named_table("source", table)
        .text(
            "The source as printed is a study of its own, outside this run. The table has the \
             values of our independent scikit-fem program, to which that study is gated:",
        )
        .listing(&format!("hgamma run {AS_PRINTED}"));
    Ok(())
}

fn describe_mesh(report: &mut Document, focused: &Results) -> Result<()> {
    let (ours, theirs) = (
        tables::metric(focused, "q")?,
        focused::published_q(focused)?,
    );
    let points = tables::against_paper(focused, "q", Field::Values)?
        .entries
        .iter();
    let gap = points
        .map(|entry| (entry.ours / entry.theirs - 1.0).abs())
        .fold(0.0, f64::max);
    let printed = tables::against_paper(focused, "q", Field::FitOrder)?.entries[0].theirs;
    let fits = |name: &str, q: &Metric| {
        let [all, finest] = [q.fit.map(|fit| fit.order), q.order]
            .map(|order| Cell::fixed(order.unwrap_or(f64::NAN), 3));
        [name.into(), all, finest]
    };
    let rows = vec![
        [
            "the paper's, as printed".into(),
            Cell::fixed(printed, 2),
            Cell::default(),
        ],
        fits("ours, of the paper's points", theirs),
        fits("ours, of our points", ours),
    ];
    report
        .heading("Not as printed: Figure 3's single points, its γ, and Table 3")
        .text(format!(
            "These depend on the mesh, which the paper does not fully describe. Our values of q differ \
             from its own by up to {:.2}%, and the difference falls with h. Given the paper's points, \
             our fit finds the paper's γ, so the fit is not the cause. We have tuned nothing to close \
             the difference, and these figures are shown but not gated.",
            100.0 * gap
        ))
        .named_table("gamma", tables::from_rows("γ in a + C·h^γ", ["fit", "all levels", "finest three"], rows));
    Ok(())
}
