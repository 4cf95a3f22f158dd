//! What was run, at what cost, and how it ended.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::nullable;

/// The size and cost of one level. A source fills in what it knows.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Level {
    /// Its number.
    pub level: u32,
    /// Whether it is the reference that the others are measured against.
    pub reference: bool,
    /// Its size.
    pub h: Option<f64>,
    /// The number of nodes.
    pub nodes: Option<u64>,
    /// The number of cells.
    pub cells: Option<u64>,
    /// The number of time steps.
    pub steps: Option<u64>,
    /// The fewest nodes along a wavelength, if the study has a frequency.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub points_per_wavelength: Option<f64>,
    /// The time steps in a period, if the study has a frequency.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub steps_per_period: Option<f64>,
    /// The parameters that an outside command was given.
    pub parameters: BTreeMap<String, String>,
    /// Counters of work, such as `iterations` and `factorisations`.
    pub work: BTreeMap<String, u64>,
    /// The smallest 1 − 2ku met.
    pub smallest_margin: Option<f64>,
    /// The time that it took.
    pub seconds: Option<f64>,
    /// Whether it was taken from an earlier run.
    pub reused: bool,
    /// The combination of a sweep that it belongs to.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub group: Option<String>,
}

impl Level {
    /// A record with only the level's number.
    pub fn new(level: u32) -> Self {
        Self {
            level,
            ..Self::default()
        }
    }
}

/// A metric's error in time beside its error in space, found by halving one level's step.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TimeError {
    /// The metric's name.
    pub metric: String,
    /// The level that was repeated.
    pub level: u32,
    /// The estimated error in time.
    #[serde(deserialize_with = "nullable::number")]
    pub in_time: f64,
    /// The error in space; NaN if it is not known.
    #[serde(deserialize_with = "nullable::number")]
    pub in_space: f64,
    /// The group of the metric.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub group: Option<String>,
}

impl TimeError {
    /// The two errors of `metric` on `level`.
    pub fn new(metric: impl Into<String>, level: u32, in_time: f64, in_space: f64) -> Self {
        Self {
            metric: metric.into(),
            level,
            in_time,
            in_space,
            group: None,
        }
    }
}

/// Something that is allowed, but casts doubt on the verdict.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Warning {
    /// The short name of its kind, by which it can be allowed.
    pub name: String,
    /// What was seen, and what settles it.
    pub message: String,
}

impl Warning {
    /// A warning of the kind `name`.
    pub fn new(name: impl Into<String>, message: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            message: message.into(),
        }
    }
}

/// Why a study did not finish.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Failure {
    /// The level that failed, if one is to blame.
    pub level: Option<u32>,
    /// What happened, where, and the cure. It names the level itself.
    pub message: String,
    /// The end of the level's log.
    pub log: Option<String>,
}

impl Failure {
    /// A failure with no log.
    pub fn new(level: Option<u32>, message: impl Into<String>) -> Self {
        Self {
            level,
            message: message.into(),
            log: None,
        }
    }
}

/// Where a results document came from.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Provenance {
    /// The version of hgamma.
    pub version: String,
    /// The name of the study file or table.
    pub source: Option<String>,
    /// The study file's text.
    pub study: Option<String>,
    /// Anything else that is worth keeping, such as the platform or the options.
    pub details: BTreeMap<String, String>,
}

impl Provenance {
    pub(super) fn new() -> Self {
        Self {
            version: env!("CARGO_PKG_VERSION").into(),
            ..Self::default()
        }
    }
}
