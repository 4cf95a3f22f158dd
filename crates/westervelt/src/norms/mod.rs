//! Norms in space and time of a solution and of its error.

mod energy;
mod exact;
mod ladder;
mod reference;
mod separable;

pub use energy::EnergyBound;
pub use exact::ExactErrors;
pub use reference::errors_against_reference;

/// The five norms of an error e that the theory bounds.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ErrorNorms {
    /// The largest ‖e‖ in L² over all time points.
    pub u_linf_l2: f64,
    /// The largest ‖∇e‖.
    pub grad_u_linf_l2: f64,
    /// The largest ‖e_t‖.
    pub ut_linf_l2: f64,
    /// The largest ‖∇e_t‖.
    pub grad_ut_linf_l2: f64,
    /// The L² norm in time of ‖e_tt‖, by the trapezoid rule.
    pub utt_l2_l2: f64,
    /// For each of the four maxima, whether it is reached at the first time point.
    pub largest_at_start: [bool; 4],
}

/// The maximum and the integral over time of a squared norm in space. Neither forgets a NaN.
#[derive(Clone, Copy, Debug, Default)]
struct OverTime {
    largest: f64,
    has_grown: bool,
    integral: f64,
    last: Option<(f64, f64)>,
}

impl OverTime {
    fn record(&mut self, time: f64, square: f64) {
        if square > self.largest || square.is_nan() {
            self.largest = square;
            self.has_grown = self.last.is_some();
        }
        if let Some((earlier, before)) = self.last.replace((time, square)) {
            self.integral += (time - earlier) * (before + square) / 2.0;
        }
    }
}

/// The squares of ‖e‖, ‖∇e‖, ‖e_t‖, ‖∇e_t‖ and ‖e_tt‖ over time.
#[derive(Clone, Copy, Debug, Default)]
struct ErrorHistory([OverTime; 5]);

impl ErrorHistory {
    fn record(&mut self, time: f64, squares: [f64; 5]) {
        for (norm, square) in self.0.iter_mut().zip(squares) {
            norm.record(time, square);
        }
    }

    fn norms(&self) -> ErrorNorms {
        let [u, grad_u, ut, grad_ut, utt] = self.0;
        ErrorNorms {
            u_linf_l2: u.largest.sqrt(),
            grad_u_linf_l2: grad_u.largest.sqrt(),
            ut_linf_l2: ut.largest.sqrt(),
            grad_ut_linf_l2: grad_ut.largest.sqrt(),
            // Round-off can leave the square of a vanishing error just under zero.
            utt_l2_l2: utt.integral.abs().sqrt(),
            largest_at_start: [u, grad_u, ut, grad_ut].map(|norm| !norm.has_grown),
        }
    }
}
