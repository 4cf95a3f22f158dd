//! Studies that the built-in solver runs.
//!
//! The [`Keys`] of a study file are checked into a [`Setup`](setup::Setup), which can pose any
//! level, and a [`Plan`], which says what to measure on which levels. Levels are solved each by
//! itself (`alone`), or side by side with a reference (`ladder`).

mod alone;
mod clock;
mod faults;
mod formulas;
mod geometry;
mod harmonics;
mod keys;
mod ladder;
mod measure;
mod media;
mod mesh_file;
mod mesh_keys;
mod metrics;
mod model;
mod monitor;
mod numbers;
mod origins;
mod picture;
mod plan;
mod probes;
mod regions;
mod resolution;
mod setup;
mod sides;
mod signals;
mod snapshots;
mod solve;
mod sponges;
mod stage;
mod step_check;
mod units;

pub(crate) use keys::Keys;
pub(crate) use plan::Plan;
pub(crate) use solve::{INDEX, SingleLevel};
