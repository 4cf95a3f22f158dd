//! The two sides of the linear model's energy bound.

use hgamma_fem::Scalar;
use hgamma_fem::sparse::{Matrix, square};

use super::OverTime;
use crate::simulation::Simulation;

/// The linear model's energy bound, for zero boundary values, with its constant left out:
///
/// ‖u_tt‖²(L²L²) + ‖∇u‖²(L∞L²) + ‖∇u_t‖²(L∞L²) + ‖∇u_t‖²(L²L²) ≲ ‖∇u(0)‖² + ‖∇u_t(0)‖² + ‖f‖²(L²L²)
pub struct EnergyBound {
    mass: Matrix,
    stiffness: Matrix,
    initial: f64,
    /// The squares of ‖u_tt‖, ‖∇u‖, ‖∇u_t‖ and ‖f‖.
    squares: [OverTime; 4],
}

impl EnergyBound {
    /// Starts from a simulation at t = 0.
    pub fn new(simulation: &Simulation) -> Self {
        let (cells, [u, ut, _]) = (&simulation.system.cells, simulation.fields());
        let stiffness = cells.stiffness();
        Self {
            mass: cells.mass(),
            initial: square(&stiffness, u) + square(&stiffness, ut),
            stiffness,
            squares: Default::default(),
        }
    }

    /// Takes in the state of the same simulation. Call it at t = 0 and after every step.
    pub fn record(&mut self, simulation: &Simulation) {
        let (system, time, [u, ut, utt]) =
            (&simulation.system, simulation.time(), simulation.fields());
        let [source] = system.bodies[0].source.as_ref().map_or([0.0], |f| {
            system
                .cells
                .integrate(Scalar, [], &f.at(time), |at| at.data().map(|f| f * f))
        });
        let squares = [
            square(&self.mass, utt),
            square(&self.stiffness, u),
            square(&self.stiffness, ut),
            source,
        ];
        for (norm, square) in self.squares.iter_mut().zip(squares) {
            norm.record(time, square);
        }
    }

    /// The left side over the right side, so far. The theory bounds it whatever h is.
    pub fn ratio(&self) -> f64 {
        let [utt, grad_u, grad_ut, source] = self.squares;
        let left = utt.integral + grad_u.largest + grad_ut.largest + grad_ut.integral;
        left / (self.initial + source.integral)
    }
}
