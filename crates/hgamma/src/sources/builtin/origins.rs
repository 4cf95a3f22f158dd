//! Which key of a study is to blame where the solver's data have no value.

use hgamma_formula::Formula;
use westervelt::{Datum, Point};

use super::formulas::{Written, has_value};
use crate::Error;

/// The keys that one of the solver's data is made from.
pub(super) struct Origin {
    /// The datum's own key, or `exact` and whatever else it is derived from.
    keys: Vec<Written>,
    /// The key of an error that is added, and the datum without it.
    error: Option<(Written, Formula)>,
}

impl Origin {
    pub(super) fn of<'a>(keys: impl IntoIterator<Item = &'a Option<Written>>) -> Self {
        let keys = keys.into_iter().flatten().cloned().collect();
        Self { keys, error: None }
    }

    pub(super) fn with_error(self, key: &Option<Written>, without: &Formula) -> Self {
        let error = key.clone().map(|key| (key, without.clone()));
        Self { error, ..self }
    }

    /// The error that points at the key at fault. `event` tells of `place` and `time` in words.
    pub(super) fn blame(
        &self,
        purpose: &str,
        place: Point,
        time: f64,
        event: &str,
    ) -> Option<Error> {
        let is_sound = |formula| has_value(formula, place, time);
        let valueless = match &self.error {
            Some((key, without)) if is_sound(without) => Some(key),
            _ => self.keys.iter().find(|key| !is_sound(&key.formula)),
        };
        let Written { name, place, .. } = valueless.or(self.keys.first())?;
        let error = match valueless {
            Some(_) => Error::input(format!("{name} has no finite value at {event}")).help(
                "look in it and its constants for a division by zero, or a root or logarithm of \
                 a negative number; `if(test, a, b)` gives a part of the domain another formula",
            ),
            None => Error::input(format!(
                "{name} has no finite derivative at {event}, and {purpose} needs one"
            ))
            .help(
                "smooth the kink or the infinite slope there; at the zero of a root, keep to its \
                 even powers",
            ),
        };
        Some(error.at(place.clone()))
    }
}

/// What a datum is called where a message says that it needs a derivative.
pub(super) fn purpose(datum: &Datum) -> &'static str {
    match datum {
        Datum::Source | Datum::Interface => "the source",
        Datum::Boundary(_) => "the boundary condition",
        Datum::InitialU | Datum::InitialUt => "the initial state",
        _ => "the equation",
    }
}
