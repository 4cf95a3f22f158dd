//! Fit and judge orders of convergence.

mod document;

pub use document::{
    Axis, Behaviour, Comparison, Curve, DocumentError, Entry, Failure, Field, Figure, Fit, Gate,
    Gci, Kind, Level, Metric, Norm, Provenance, Published, Raster, Reference, Results, TimeError,
    Tolerance, Verdict,
};
