//! `[[published]]`: figures from elsewhere, read from a file that names their source.

use std::path::PathBuf;

use hgamma_rates::{Comparison, Field, Gate, Kind, Metric, Published, Results, Series, Tolerance};
use schemars::JsonSchema;
use serde::Deserialize;

use super::gates::Expectation;
use crate::host::doubt::{Doubt, Warning};
use crate::host::suggest;
use crate::study::text::{Located, Table, Text};
use crate::{Error, Result};

/// A file of figures. They are gated if a tolerance is given, and else only shown.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct PublishedKeys {
    /// The file, relative to the study's.
    file: Located<PathBuf>,
    /// How far our figures may be from these.
    absolute: Option<Located<f64>>,
    /// How far our figures may be from these, as a fraction of these.
    relative: Option<Located<f64>>,
}

impl PublishedKeys {
    fn tolerance(&self, study: &Text) -> Result<Option<Tolerance>> {
        let (size, tolerance) = match (&self.absolute, &self.relative) {
            (None, None) => return Ok(None),
            (Some(size), None) => (size, Tolerance::Absolute(**size)),
            (None, Some(size)) => (size, Tolerance::Relative(**size)),
            (Some(_), Some(second)) => {
                return Err(study.error(second.span(), "give `absolute` or `relative`, not both"));
            }
        };
        match size.is_finite() && **size >= 0.0 {
            true => Ok(Some(tolerance)),
            false => Err(study.error(size.span(), "a tolerance is finite and not negative")),
        }
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct DataKeys {
    /// The table or figure of the source that these come from.
    title: Option<String>,
    /// The source in full.
    source: String,
    /// The source in a word, for a column's heading.
    label: Option<String>,
    note: Option<String>,
    metrics: Located<Table<Figures>>,
}

/// The published figures of one metric. `nan` in a list stands for one that was not published.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Figures {
    h: Option<Located<Vec<f64>>>,
    values: Option<Located<Vec<f64>>>,
    pairwise: Option<Located<Vec<f64>>>,
    order: Option<f64>,
    fit_order: Option<f64>,
    fit_limit: Option<f64>,
    extrapolated: Option<f64>,
}

impl Figures {
    fn fields(&self) -> impl Iterator<Item = (Field, &[f64])> {
        let lists = [
            (Field::Values, &self.values),
            (Field::Pairwise, &self.pairwise),
        ];
        let scalars = [
            (Field::Order, &self.order),
            (Field::FitOrder, &self.fit_order),
            (Field::FitLimit, &self.fit_limit),
            (Field::Extrapolated, &self.extrapolated),
        ];
        let lists = lists.map(|(field, list)| (field, list.as_ref().map_or(&[][..], |l| l)));
        let scalars = scalars.map(|(field, scalar)| (field, scalar.as_slice()));
        let all = lists.into_iter().chain(scalars);
        all.filter(|(_, figures)| figures.iter().any(|figure| !figure.is_nan()))
    }
}

/// One `[[published]]` table, with its file read.
pub(super) struct Publication {
    text: Text,
    data: DataKeys,
    tolerance: Option<Tolerance>,
}

impl Publication {
    pub(super) fn read(keys: &PublishedKeys, study: &Text) -> Result<Self> {
        let tolerance = keys.tolerance(study)?;
        let text = Text::read(&study.resolve(&*keys.file))
            .map_err(|error| error.at(study.place(keys.file.span())))?;
        let data: DataKeys = text.parse()?;
        if data.metrics.is_empty() {
            return Err(text.error(data.metrics.span(), "the file holds no figures"));
        }
        for (name, figures) in data.metrics.iter() {
            if figures.fields().next().is_none() {
                return Err(text.error(name.span(), format!("`{}` has no figures", **name)));
            }
        }
        Ok(Self {
            text,
            data,
            tolerance,
        })
    }

    pub(super) fn is_gated(&self) -> bool {
        self.tolerance.is_some()
    }

    pub(super) fn metrics(&self) -> impl Iterator<Item = &str> {
        self.data.metrics.keys()
    }

    /// Checks the file against a study of this many `levels`, and its `metrics` if they are known.
    pub(super) fn check(&self, levels: usize, metrics: Option<&[Expectation]>) -> Result<()> {
        for (name, figures) in self.data.metrics.iter() {
            // Figures that give their own h need not be of our levels.
            let (levels, whose) = match &figures.h {
                Some(h) => (h.len(), "their"),
                None => (levels, "the study's"),
            };
            let mut pairs = levels.saturating_sub(1);
            if let Some(metrics) = metrics {
                let names = metrics.iter().map(|metric| metric.name.as_str());
                let ours = metrics.iter().find(|metric| metric.name == **name);
                if ours.ok_or_else(|| self.unknown(name, names))?.kind == Kind::Value {
                    // Values are measured from the finest, which has no distance of its own.
                    pairs = levels.saturating_sub(2);
                }
            }
            let pairwise = figures.pairwise.as_ref().filter(|_| metrics.is_some());
            for (list, wanted) in [(figures.values.as_ref(), levels), (pairwise, pairs)] {
                if let Some(list) = list.filter(|list| list.len() != wanted) {
                    let found = list.len();
                    let message =
                        format!("{found} figures, where {whose} {levels} levels give {wanted}");
                    let cure = "run the levels that were published, or write nan for the others";
                    return Err(self.text.error(list.span(), message).help(cure));
                }
            }
        }
        Ok(())
    }

    pub(super) fn compare(&self, results: &mut Results) -> Result<Vec<Warning>> {
        let mut warnings = Vec::new();
        let citation = match &self.data.title {
            Some(title) => format!("{title}. {}", self.data.source),
            None => self.data.source.clone(),
        };
        for (name, figures) in self.data.metrics.iter() {
            let names = results.metrics.iter().map(|metric| metric.name.as_str());
            let ours = results.metrics.iter().find(|metric| metric.name == **name);
            let ours = ours.ok_or_else(|| self.unknown(name, names))?;
            let shared = figures.h.as_ref().map(|h| shared_levels(h, &ours.h));
            let shares_none = shared
                .as_ref()
                .is_some_and(|s| s.iter().all(Option::is_none));
            if let (Some(h), Some(shared)) = (&figures.h, &shared) {
                let finest = (0..h.len()).min_by(|&a, &b| h[a].total_cmp(&h[b]));
                let misses_both = shared.last() == Some(&None) && !shared.contains(&finest);
                if misses_both && !shares_none && self.is_gated() {
                    let message = format!(
                        "`{}` is compared on coarse levels alone, as the finer sizes are not ours",
                        **name
                    );
                    let remark = self.text.error(h.span(), message);
                    warnings.push(
                        Doubt::WeakComparison
                            .warning(remark.help("run their levels, or mend their `h`")),
                    );
                }
            }
            let note = match &shared {
                Some(_) if shares_none && !self.is_gated() => {
                    Some("none, so they are matched by position".into())
                }
                Some(shared) if !shares_none => {
                    let (count, all) = (
                        shared.iter().flatten().count(),
                        figures.h.iter().flat_map(|h| h.iter()).count(),
                    );
                    (count < all)
                        .then(|| format!("{count} of their {all}, and the others are not compared"))
                }
                _ => None,
            };
            results.notes.extend(note.map(|note| {
                format!(
                    "Of the sizes of `{}` in {}, we have {note}.",
                    **name,
                    self.label()
                )
            }));
            for (field, theirs) in figures.fields() {
                let theirs = match &shared {
                    Some(_) if shares_none && self.is_gated() => Vec::new(),
                    Some(shared) if !shares_none => {
                        on_our_levels(field, theirs, shared, figures, ours.kind)
                    }
                    _ => theirs.to_vec(),
                };
                let mut comparison =
                    Comparison::published(self.label(), ours, field, &theirs, self.tolerance);
                if shares_none && self.is_gated() {
                    comparison.sentence =
                        "None of their sizes is one of ours; run their levels, or leave \
                        out their `h` if it measures the same meshes in another way."
                            .into();
                }
                comparison.citation = Some(citation.clone());
                results.comparisons.push(comparison);
            }
            results.published.extend(self.series(figures, ours)?);
        }
        results.notes.extend(self.data.note.clone());
        Ok(warnings)
    }

    /// Their series, if they give their own h, to be drawn beside `ours`.
    fn series(&self, figures: &Figures, ours: &Metric) -> Result<Option<Published>> {
        let (Some(h), Some(values)) = (&figures.h, &figures.values) else {
            return Ok(None);
        };
        let points = h.iter().copied().zip(values.iter().copied());
        let points = points.filter(|(_, value)| !value.is_nan());
        let theirs = Series::new(&ours.name, ours.kind, points).judge(Gate::default());
        let theirs = theirs.map_err(|cause| self.text.error(h.span(), cause))?;
        Ok(Some(Published::new(self.label(), theirs)))
    }

    fn label(&self) -> &str {
        self.data.label.as_deref().unwrap_or("published")
    }

    fn unknown<'a>(&self, name: &Located<String>, ours: impl Iterator<Item = &'a str>) -> Error {
        let message = format!("the study does not measure `{}`", **name);
        self.text
            .error(name.span(), message)
            .help(suggest::choices(name, ours))
    }
}

/// For each of our sizes, the position of the same one among theirs.
fn shared_levels(theirs: &[f64], ours: &[f64]) -> Vec<Option<usize>> {
    // Papers print sizes to two or three digits.
    const SAME_SIZE: f64 = 0.025;
    let gap = |a: f64, b: f64| (a / b - 1.0).abs();
    let nearest = |h: f64, among: &[f64]| {
        let near = (0..among.len()).filter(|&at| gap(among[at], h) < SAME_SIZE);
        near.min_by(|&a, &b| gap(among[a], h).total_cmp(&gap(among[b], h)))
    };
    let mutual =
        |(own, &h)| nearest(h, theirs).filter(|&at| nearest(theirs[at], ours) == Some(own));
    ours.iter().enumerate().map(mutual).collect()
}

/// A list of theirs with an entry for each of ours, and NaN where they give none.
fn on_our_levels(
    field: Field,
    theirs: &[f64],
    shared: &[Option<usize>],
    figures: &Figures,
    kind: Kind,
) -> Vec<f64> {
    let figure = |at: Option<usize>| {
        at.and_then(|at| theirs.get(at).copied())
            .unwrap_or(f64::NAN)
    };
    let pair = |&[a, b]: &[Option<usize>; 2]| (a?.abs_diff(b?) == 1).then_some(a?.min(b?));
    // The orders of values are those of their distances from the finest, which must be the same.
    let their_finest = figures.h.as_ref().and_then(|h| h.len().checked_sub(1));
    match (field, kind, shared.split_last()) {
        (Field::Values, ..) => shared.iter().copied().map(figure).collect(),
        (Field::Pairwise, Kind::Error, _) => shared.array_windows().map(pair).map(figure).collect(),
        (Field::Pairwise, _, Some((&finest, coarser))) if finest == their_finest => {
            coarser.array_windows().map(pair).map(figure).collect()
        }
        (Field::Pairwise, ..) => Vec::new(),
        _ => theirs.to_vec(),
    }
}
