//! Why a level cannot be solved, and what to do about it.

use std::fmt::Display;

use hgamma_rates::number::figure;
use westervelt::{Breakdown, Point, SolveError};

use super::setup::Setup;
use crate::{Error, Result, memory};

/// Refuses `what` if it needs more bytes than this machine has.
pub(super) fn require_memory(what: impl Display, bytes: f64) -> Result<()> {
    let Some(available) = memory::available().filter(|&available| bytes > available) else {
        return Ok(());
    };
    let (needed, available) = (memory::show(bytes), memory::show(available));
    let message = format!("{what} needs an estimated {needed} of memory, and there is {available}");
    Err(Error::input(message).help("use a lower level, or fewer cells on level 1"))
}

impl Setup {
    /// The solver's error with its time and place in the study's units, and a cure.
    pub(super) fn explain(&self, error: SolveError) -> Error {
        let SolveError::Breakdown {
            cause, time, place, ..
        } = error
        else {
            return Error::input(error);
        };
        let (what, cure) = self.diagnosis(cause);
        Error::solver(format!("{what} at {}", self.show_event(time, place))).help(cure)
    }

    /// A time and a place, in the study's units and dimension.
    pub(super) fn show_event(&self, time: f64, place: Point) -> String {
        let coordinates = ["x", "y", "z"]
            .into_iter()
            .zip(place)
            .take(self.geometry.dim());
        let coordinates = coordinates.map(|(axis, at)| format!("{axis} = {}", figure(at)));
        let place = coordinates.collect::<Vec<_>>().join(", ");
        format!("{}, near {place}", self.units.show_time(time))
    }

    fn diagnosis(&self, cause: Breakdown) -> (String, String) {
        let coefficient = if self.model.k().is_some() {
            "1 − 2ku"
        } else {
            "alpha"
        };
        let (what, cure) = match cause {
            Breakdown::Degenerate(value) => (
                format!(
                    "the equation degenerates: {coefficient} falls to {}",
                    figure(value)
                ),
                match self.model.k() {
                    Some(k) => format!(
                        "u must not reach 1/(2k) = {}: lower the amplitude of the data, or k",
                        figure(0.5 / k)
                    ),
                    None => "keep `alpha`, with any `alpha_error`, above zero".into(),
                },
            ),
            Breakdown::NotConverged(value) => (
                format!(
                    "the iteration does not converge ({coefficient} is {})",
                    figure(value)
                ),
                "take more `steps`, lower the amplitude, or loosen [solver] `tolerance`".into(),
            ),
            Breakdown::NotFinite(_) => (
                cause.to_string(),
                "look in its formula for a division by zero, or a root or logarithm there".into(),
            ),
            _ => (
                cause.to_string(),
                "take more `steps`, and check the size and the sign of the data".into(),
            ),
        };
        // Instability shows first as any of these, and then their own cures mislead.
        match &self.clock.warning {
            Some(_) if !matches!(cause, Breakdown::NotFinite(_)) => {
                let stable = "the step may be unstable: take more `steps`, or make 2 beta ≥ gamma";
                (what, format!("{stable}; else {cure}"))
            }
            _ => (what, cure),
        }
    }
}
