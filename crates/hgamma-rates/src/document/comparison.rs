//! Our figures beside somebody else's.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Metric, Verdict, metric, nullable};

/// One field of a metric beside published figures, or beside an earlier run's.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Comparison {
    /// A short name for where their figures come from, fit for a column's heading.
    pub source: String,
    /// The source in full.
    pub citation: Option<String>,
    /// The name of our metric.
    pub metric: String,
    /// The group of our metric.
    pub group: Option<String>,
    /// Which of its figures are compared.
    pub field: Field,
    /// The pairs of figures.
    pub entries: Vec<Entry>,
    /// How far apart they may be. With none, they are only shown.
    pub tolerance: Option<Tolerance>,
    /// Whether they are that close.
    pub verdict: Verdict,
    /// What was seen.
    pub sentence: String,
}

impl Comparison {
    /// What is compared with what.
    pub fn title(&self) -> String {
        let metric = metric::title(&self.metric, self.group.as_deref());
        format!("{metric} {} against {}", self.field, self.source)
    }
}

/// One of their figures, and ours.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Entry {
    /// For a field that is a list, the position in our metric's list.
    pub index: Option<usize>,
    /// Their figure.
    #[serde(deserialize_with = "nullable::number")]
    pub theirs: f64,
    /// Our figure; NaN if we have none.
    #[serde(deserialize_with = "nullable::number")]
    pub ours: f64,
    /// Whether the two are within the tolerance, if there is one.
    pub holds: Option<bool>,
}

/// A field of a [`Metric`], named by its path in the JSON.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Field {
    /// Each level's error or value.
    #[serde(rename = "values")]
    Values,
    /// The orders between neighbouring levels.
    #[serde(rename = "pairwise")]
    Pairwise,
    /// The order that is judged.
    #[serde(rename = "order")]
    Order,
    /// The order of the fit over all levels.
    #[serde(rename = "fit.order")]
    FitOrder,
    /// The limit of the fit over all levels.
    #[serde(rename = "fit.limit")]
    FitLimit,
    /// The limit extrapolated from the finest three levels.
    #[serde(rename = "gci.extrapolated")]
    Extrapolated,
}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

/// How far our figure may be from theirs.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Tolerance {
    /// By this much, either way.
    Absolute(f64),
    /// By this fraction of theirs, either way.
    Relative(f64),
    /// By this fraction of theirs upwards, and by any amount downwards.
    Growth(f64),
}

/// Somebody else's series, with the fits that our judge makes of it.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Published {
    /// A short name for where it comes from, fit for a legend.
    pub source: String,
    /// The series. It is drawn beside our metric of the same name, and gates nothing.
    pub metric: Metric,
}

impl Published {
    /// The series `metric`, credited to `source`.
    pub fn new(source: impl Into<String>, metric: Metric) -> Self {
        Self {
            source: source.into(),
            metric,
        }
    }
}
