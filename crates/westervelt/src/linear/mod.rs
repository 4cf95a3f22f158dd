//! Symmetric positive definite systems, and the choice among the methods for them.

mod cholesky;
mod conjugate_gradients;
mod halves;
mod tridiagonal;

use hgamma_fem::sparse::Matrix;

pub(crate) use tridiagonal::{Chain, Tridiagonal};

use cholesky::Cholesky;
use conjugate_gradients::ConjugateGradients;

/// In 2D, conjugate gradients beat a factorisation while the diagonal is under this multiple of
/// the mass matrix's, as they then need only a few iterations.
const MASS_LIKE: f64 = 1.5;

pub(crate) enum Solver {
    Tridiagonal(Tridiagonal),
    Cholesky(Box<Cholesky>),
    ConjugateGradients(ConjugateGradients),
}

/// What is known of a matrix and wanted of its solver.
#[derive(Clone, Copy)]
pub(crate) struct Needs {
    pub(crate) dim: usize,
    /// The largest ratio of a diagonal entry to that of the mass term in it.
    pub(crate) stiffness: f64,
    /// The factor by which an iterative method must reduce the residual.
    pub(crate) reduction: f64,
}

impl Solver {
    /// A solver for `matrix`. One that served a matrix with the same entries saves work.
    pub(crate) fn new(matrix: Matrix, needs: Needs, earlier: Option<Self>) -> Self {
        if let Some(solver) = Tridiagonal::new(&matrix) {
            return Self::Tridiagonal(solver);
        }
        // In 3D the factors outgrow the matrix too fast, however large the step.
        if needs.dim < 3 && needs.stiffness > MASS_LIKE {
            let earlier = match earlier {
                Some(Self::Cholesky(earlier)) => Some(*earlier),
                _ => None,
            };
            if let Some(solver) = Cholesky::new(&matrix, earlier) {
                return Self::Cholesky(Box::new(solver));
            }
        }
        Self::ConjugateGradients(ConjugateGradients::new(matrix, needs.reduction))
    }

    /// Replaces the right side by the solution. Gives the iterations that it took, of which a
    /// direct method has none, or `None` if they did not converge.
    pub(crate) fn solve(&mut self, vector: &mut [f64]) -> Option<usize> {
        match self {
            Self::Tridiagonal(solver) => solver.solve(vector),
            Self::Cholesky(solver) => solver.solve(vector),
            Self::ConjugateGradients(solver) => return solver.solve(vector),
        }
        Some(0)
    }

    /// Whether it solves to round-off.
    pub(crate) fn is_direct(&self) -> bool {
        !matches!(self, Self::ConjugateGradients(_))
    }

    /// Roughly how many of a step's iterations take as long as assembling and making this anew.
    pub(crate) fn cost(&self) -> usize {
        match self {
            Self::Tridiagonal(_) => 10,
            Self::Cholesky(_) => 12,
            Self::ConjugateGradients(_) => 3,
        }
    }
}
