//! Holding a metric to published figures, or to an earlier run.

use crate::number::{beside, figure};
use crate::{Comparison, Entry, Field, Kind, Metric, Tolerance, Verdict};

/// Sizes from two runs that differ by less than this fraction belong to the same level.
const SAME_LEVEL: f64 = 1e-6;

impl Comparison {
    /// Sets `theirs` beside a field of `ours`, entry by entry from the coarsest. A NaN among theirs
    /// is a figure that they do not give. A figure that they give and we lack does not hold.
    pub fn published(
        source: impl Into<String>,
        ours: &Metric,
        field: Field,
        theirs: &[f64],
        tolerance: Option<Tolerance>,
    ) -> Self {
        let is_list = matches!(field, Field::Values | Field::Pairwise);
        let figures = field.of(ours);
        let given = theirs.iter().enumerate().filter(|(_, x)| !x.is_nan());
        let entries = given.map(|(index, &theirs)| {
            let ours = figures.get(index).copied().unwrap_or(f64::NAN);
            Entry {
                index: (is_list && index < figures.len()).then_some(index),
                theirs,
                ours,
                holds: tolerance.map(|tolerance| tolerance.admits(theirs, ours)),
            }
        });
        Self::new(source.into(), ours, field, entries.collect(), tolerance)
    }

    /// Sets a metric of an earlier run beside ours, on the levels whose sizes they share.
    ///
    /// An error may grow by the fraction `growth`, or up to our floor. Values are only shown. An
    /// error that we no longer have, or have on no such level, is inconclusive.
    pub fn baseline(
        source: impl Into<String>,
        theirs: &Metric,
        ours: Option<&Metric>,
        growth: f64,
    ) -> Self {
        let tolerance = (theirs.kind == Kind::Error).then_some(Tolerance::Growth(growth));
        let entry = |(&h, &before): (&f64, &f64)| {
            let ours = ours.filter(|ours| ours.kind == theirs.kind && before.is_finite())?;
            let index = ours.h.partition_point(|&own| own > h * (1.0 + SAME_LEVEL));
            let now = *ours.values.get(index)?;
            let is_noise = ours.gate.floor.is_some_and(|floor| now <= floor);
            (*ours.h.get(index)? >= h * (1.0 - SAME_LEVEL)).then(|| Entry {
                index: Some(index),
                theirs: before,
                ours: now,
                holds: tolerance.map(|tolerance| is_noise || tolerance.admits(before, now)),
            })
        };
        let entries = theirs.h.iter().zip(&theirs.values).filter_map(entry);
        Self::new(
            source.into(),
            theirs,
            Field::Values,
            entries.collect(),
            tolerance,
        )
    }

    fn new(
        source: String,
        metric: &Metric,
        field: Field,
        entries: Vec<Entry>,
        tolerance: Option<Tolerance>,
    ) -> Self {
        let verdict = match tolerance {
            None => Verdict::Ungated,
            Some(_) if entries.is_empty() => Verdict::Inconclusive,
            Some(_) if entries.iter().all(|entry| entry.holds == Some(true)) => Verdict::Pass,
            Some(_) => Verdict::Fail,
        };
        Self {
            source,
            citation: None,
            metric: metric.name.clone(),
            group: metric.group.clone(),
            field,
            sentence: sentence(&entries, tolerance),
            entries,
            tolerance,
            verdict,
        }
    }
}

impl Field {
    /// The figures of this field; none if the metric lacks it.
    fn of(self, metric: &Metric) -> Vec<f64> {
        let single = match self {
            Self::Values => return metric.values.clone(),
            Self::Pairwise => return metric.pairwise.clone(),
            Self::Order => metric.order,
            Self::FitOrder => metric.fit.map(|fit| fit.order),
            Self::FitLimit => metric.fit.and_then(|fit| fit.limit),
            Self::Extrapolated => metric.gci.map(|gci| gci.extrapolated),
        };
        single.into_iter().collect()
    }
}

impl Tolerance {
    /// How far `ours` is from `theirs`, in this tolerance's own terms.
    fn gap(self, theirs: f64, ours: f64) -> f64 {
        match self {
            _ if ours == theirs => 0.0,
            Self::Absolute(_) => (ours - theirs).abs(),
            Self::Relative(_) => ((ours - theirs) / theirs).abs(),
            Self::Growth(_) => (ours - theirs) / theirs.abs(),
        }
    }

    fn allowance(self) -> f64 {
        let (Self::Absolute(most) | Self::Relative(most) | Self::Growth(most)) = self;
        most
    }

    fn admits(self, theirs: f64, ours: f64) -> bool {
        ours.is_finite() && self.gap(theirs, ours) <= self.allowance()
    }

    fn write(self, gap: f64) -> String {
        match self {
            Self::Absolute(_) => figure(gap),
            _ => format!("{}%", figure(100.0 * gap)),
        }
    }
}

fn sentence(entries: &[Entry], tolerance: Option<Tolerance>) -> String {
    if let Some(lacking) = entries.iter().find(|entry| !entry.ours.is_finite()) {
        let theirs = figure(lacking.theirs);
        return format!("We have no figure to set beside their {theirs}; run the same levels.");
    }
    let measure = tolerance.unwrap_or(Tolerance::Absolute(0.0));
    let gap = |entry: &Entry| measure.gap(entry.theirs, entry.ours);
    let fails = |entry: &Entry| entry.holds == Some(false);
    let worst = entries
        .iter()
        .max_by(|a, b| fails(a).cmp(&fails(b)).then(gap(a).total_cmp(&gap(b))));
    let Some(worst) = worst else {
        return "There is no figure that both have; check that the metrics and levels match."
            .into();
    };
    let (gap, allowance) = (
        measure.write(gap(worst)),
        measure.write(measure.allowance()),
    );
    let ours = beside(worst.ours, worst.theirs);
    let theirs = beside(worst.theirs, worst.ours);
    match (tolerance, fails(worst)) {
        (None, _) => format!("They differ by up to {gap}, which is shown and not gated."),
        (Some(Tolerance::Growth(_)), false) => {
            format!("No error has grown by more than {allowance}.")
        }
        (Some(Tolerance::Growth(_)), true) => format!(
            "An error has grown from {theirs} to {ours}, by {gap} where {allowance} is allowed; \
             find the change that cost accuracy, or renew the baseline."
        ),
        (Some(_), false) => format!("They differ by up to {gap}, within {allowance}."),
        (Some(_), true) => format!(
            "We have {ours} where they have {theirs}, {gap} apart where {allowance} is allowed; \
             check the model, its parameters and the scheme against theirs."
        ),
    }
}
