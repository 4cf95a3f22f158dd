//! Why a level cannot be solved, and what to do about it.

use hgamma_rates::number::figure;
use westervelt::{Breakdown, ExactErrors, Point, SolveError};

use super::metrics::Measure;
use super::origins::{Origin, purpose};
use super::setup::Setup;
use crate::{Error, Result};

impl Setup {
    /// The solver's error with its time and place in the study's units, and a cure.
    pub(super) fn explain(&self, error: SolveError) -> Error {
        let SolveError::Breakdown {
            cause,
            time,
            place,
            datum,
            medium,
            ..
        } = error
        else {
            return Error::input(error);
        };
        if let Some(datum) = datum {
            let origin = self.model.origin(&datum);
            return self.not_finite(origin, purpose(&datum), time, place);
        }
        let (what, event) = (self.describe(cause), self.show_event(time, place));
        let within = medium
            .as_ref()
            .map(|name| format!(", in the medium `{name}`"));
        let error = Error::solver(format!("{what} at {event}{}", within.unwrap_or_default()));
        error.help(self.cure(cause, medium.as_deref()))
    }

    /// Fails if a measured error is not finite because the exact solution is not, at this `time`.
    pub(super) fn require_exact(
        &self,
        errors: &ExactErrors,
        measures: &[Measure],
        time: f64,
    ) -> Result<()> {
        let norms = errors.norms();
        let is_lost = |measure: &Measure| matches!(measure, Measure::Error(norm) if !norm.of(&norms).is_finite());
        let place = measures
            .iter()
            .any(is_lost)
            .then(|| errors.first_not_finite(time));
        place
            .flatten()
            .map_or(Ok(()), |place| Err(self.exact_not_finite(time, place)))
    }

    pub(super) fn exact_not_finite(&self, time: f64, place: Point) -> Error {
        let origin = self.model.origin_of_exact();
        self.not_finite(Some(&origin), "the error's measure", time, place)
    }

    fn not_finite(&self, origin: Option<&Origin>, purpose: &str, time: f64, place: Point) -> Error {
        let event = format!(
            "{}, {}",
            self.units.show_time(time),
            self.geometry.show_place(place)
        );
        let blamed = origin.and_then(|origin| origin.blame(purpose, place, time, &event));
        blamed.unwrap_or_else(|| Error::input(format!("{purpose} is not finite at {event}")))
    }

    /// A time and a place, in the study's units and dimension.
    pub(super) fn show_event(&self, time: f64, place: Point) -> String {
        format!(
            "{}, near {}",
            self.units.show_time(time),
            self.geometry.show_place(place)
        )
    }

    fn describe(&self, cause: Breakdown) -> String {
        let coefficient = self.model.leading_coefficient();
        match cause {
            Breakdown::Degenerate(value) => {
                let value = figure(value);
                format!("the equation degenerates: {coefficient} falls to {value}")
            }
            Breakdown::NotConverged(value) => {
                let value = figure(value);
                format!("the iteration does not converge ({coefficient} is {value})")
            }
            _ => cause.to_string(),
        }
    }

    fn cure(&self, cause: Breakdown, medium: Option<&str>) -> String {
        // Instability may show first as degeneracy or as an iteration that fails.
        let may_be_unstable = self.clock.warning.is_some();
        let stabilise = "the step may be unstable: make 2 beta ≥ gamma, or take more `steps`";
        match (cause, self.model.media.named(medium).k) {
            (Breakdown::Degenerate(_), None) => "keep `alpha`, with its error, above zero".into(),
            (Breakdown::Degenerate(_), Some(k)) => {
                let bound = figure(0.5 / k);
                let cure = format!("u must not reach 1/(2k) = {bound}: lower the amplitude, or k");
                match may_be_unstable {
                    true => format!("{cure}. Or {stabilise}"),
                    false => cure,
                }
            }
            _ if may_be_unstable => stabilise.into(),
            (Breakdown::NotConverged(_), _) => {
                "take more `steps`, lower the amplitude, or loosen [solver] `tolerance`".into()
            }
            _ => "take more `steps`, and check the size and the sign of the data".into(),
        }
    }
}
