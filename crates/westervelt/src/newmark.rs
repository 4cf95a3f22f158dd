//! The parameters of the time stepping.

use crate::error::{SolveError, require};

/// Newmark's method on equal steps from t = 0, with an iteration on u_tt in each.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Newmark {
    end: f64,
    pub(crate) steps: usize,
    gamma: f64,
    beta: Option<f64>,
    tolerance: f64,
}

impl Newmark {
    /// The trapezoidal rule, γ = ½ and β = ¼, with a tolerance of 10⁻⁸.
    pub fn new(end: f64, steps: usize) -> Self {
        Self {
            end,
            steps,
            gamma: 0.5,
            beta: None,
            tolerance: 1e-8,
        }
    }

    /// Sets γ. Above ½ the method damps the shortest waves, and is only of first order.
    #[must_use]
    pub fn gamma(self, gamma: f64) -> Self {
        Self { gamma, ..self }
    }

    /// Sets β, which otherwise is (γ + ½)²/4. With 2β < γ only small steps are stable.
    #[must_use]
    pub fn beta(self, beta: f64) -> Self {
        let beta = Some(beta);
        Self { beta, ..self }
    }

    /// Sets where the iteration stops: when ‖change of u_tt‖ ≤ `tolerance`·‖u_tt‖.
    #[must_use]
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    pub(crate) fn time(&self, step: usize) -> f64 {
        self.end * (step as f64 / self.steps as f64)
    }

    pub(crate) fn scheme(&self) -> Result<Scheme, SolveError> {
        let Self {
            end,
            gamma,
            tolerance,
            ..
        } = *self;
        let beta = self.beta.unwrap_or((gamma + 0.5).powi(2) / 4.0);
        require("the end time", end, end > 0.0, "positive")?;
        require("steps", self.steps as f64, self.steps > 0, "positive")?;
        require("gamma", gamma, gamma >= 0.5, "at least 0.5")?;
        require("beta", beta, beta >= 0.0, "at least 0")?;
        require("the tolerance", tolerance, tolerance > 0.0, "positive")?;
        let dt = end / self.steps as f64;
        Ok(Scheme {
            dt,
            drift: dt,
            may_be_unstable: 2.0 * beta < gamma,
            old: Weights {
                u: (0.5 - beta) * dt * dt,
                ut: (1.0 - gamma) * dt,
            },
            new: Weights {
                u: beta * dt * dt,
                ut: gamma * dt,
            },
            tolerance,
        })
    }
}

/// One step adds to u and u_t these multiples of the old and the new u_tt, and `drift`·u_t to u.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scheme {
    pub(crate) dt: f64,
    pub(crate) drift: f64,
    pub(crate) may_be_unstable: bool,
    pub(crate) old: Weights,
    pub(crate) new: Weights,
    pub(crate) tolerance: f64,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Weights {
    pub(crate) u: f64,
    pub(crate) ut: f64,
}
