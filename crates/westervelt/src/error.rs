//! Why a simulation cannot start or go on.

use hgamma_fem::Point;

/// Why a simulation cannot start or go on.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The arguments describe no problem. The text has the cause and the cure.
    #[error("{0}")]
    Invalid(String),
    /// The solution could not be carried to `time`.
    #[error("{cause} at t = {time:.6e}, near {place:?}")]
    #[non_exhaustive]
    Breakdown {
        /// What went wrong.
        cause: Breakdown,
        /// The time point that was not reached.
        time: f64,
        /// The node where it is worst, or the very point where data are not finite.
        place: Point,
        /// Which data those are, if the cause is [`Breakdown::NotFinite`].
        datum: Option<Datum>,
        /// The medium in which the coefficient of u_tt is least, if that is the cause, and the medium
        /// is not the problem's own.
        medium: Option<String>,
    },
}

/// What stopped a simulation.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Breakdown {
    /// The coefficient of u_tt, which is 1 − 2ku or α, has this value and is no longer positive.
    #[error("the equation degenerates: the coefficient of u_tt is {0:.4}")]
    Degenerate(f64),
    /// The iteration on u_tt did not converge. The coefficient of u_tt had fallen to this value.
    #[error("the iteration does not converge, with the coefficient of u_tt down to {0:.4}")]
    NotConverged(f64),
    /// The solution grows without bound.
    #[error("the solution blows up")]
    BlowUp,
    /// The data of this name are NaN or infinite.
    #[error("{0} is not a finite number")]
    NotFinite(&'static str),
}

/// One of the fields that a problem is given.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Datum {
    /// The source f.
    Source,
    /// The linear model's α.
    Alpha,
    /// The linear model's β.
    Beta,
    /// The value on the side of this name, or on the default one.
    Boundary(Option<String>),
    /// The initial u.
    InitialU,
    /// The initial u_t.
    InitialUt,
    /// The slope at the interfaces of media.
    Interface,
}

impl Datum {
    /// The error for a value that is not finite. `name` is what the message calls it.
    pub(crate) fn not_finite(self, name: &'static str, time: f64, place: Point) -> SolveError {
        SolveError::Breakdown {
            cause: Breakdown::NotFinite(name),
            time,
            place,
            datum: Some(self),
            medium: None,
        }
    }
}

/// Refuses a parameter that is not finite, or for which `holds` is false.
pub(crate) fn require(name: &str, value: f64, holds: bool, wanted: &str) -> Result<(), SolveError> {
    if holds && value.is_finite() {
        return Ok(());
    }
    let text = format!("{name} is {value}, but must be {wanted} and finite");
    Err(SolveError::Invalid(text))
}
