//! Symmetric positive definite systems, and the choice among the methods for them.

mod cholesky;
mod conjugate_gradients;
mod dense;
mod dissection;
#[cfg(test)]
mod tests;
mod tridiagonal;

use std::sync::{Arc, OnceLock};

use hgamma_fem::Integrator;
use hgamma_fem::sparse::Matrix;

pub(crate) use tridiagonal::Tridiagonal;

use cholesky::Cholesky;
use conjugate_gradients::ConjugateGradients;
use dissection::Dissection;

/// In 2D, conjugate gradients beat a factorisation while the diagonal is under this multiple of
/// the mass matrix's, as they then need only a few iterations.
const MASS_LIKE: f64 = 1.5;

pub(crate) enum Solver {
    Tridiagonal(Tridiagonal),
    Cholesky(Cholesky<f64>),
    /// The substitutions wait on memory, and this halves what they read.
    RoundedCholesky(Cholesky<f32>),
    ConjugateGradients(ConjugateGradients),
}

/// The cells whose unknowns the matrices of one problem couple.
pub(crate) struct Pattern {
    cells: Arc<Integrator>,
    dim: usize,
    /// Found when a matrix is first factorised.
    dissection: OnceLock<Arc<Dissection>>,
}

impl Pattern {
    pub(crate) fn new(cells: &Arc<Integrator>, dim: usize) -> Self {
        let (cells, dissection) = (Arc::clone(cells), OnceLock::new());
        Self {
            cells,
            dim,
            dissection,
        }
    }

    fn dissection(&self) -> &Arc<Dissection> {
        self.dissection
            .get_or_init(|| Arc::new(Dissection::new(&self.cells, self.dim)))
    }
}

/// What is known of a matrix and wanted of its solver.
#[derive(Clone, Copy)]
pub(crate) struct Needs<'a> {
    pub(crate) pattern: &'a Pattern,
    /// The largest ratio of a diagonal entry to that of the mass term in it.
    pub(crate) stiffness: f64,
    /// The factor by which an iterative method must reduce the residual.
    pub(crate) reduction: f64,
    /// Whether an outer iteration follows even an exact solution.
    pub(crate) is_refined: bool,
}

impl Solver {
    /// A solver for `matrix`. One that served a matrix with the same entries saves work.
    pub(crate) fn new(matrix: Matrix, needs: Needs<'_>, earlier: Option<Self>) -> Self {
        if let Some(solver) = Tridiagonal::new(&matrix) {
            return Self::Tridiagonal(solver);
        }
        // In 3D the factors outgrow the matrix too fast, however large the step.
        if needs.pattern.dim < 3 && needs.stiffness > MASS_LIKE {
            let (tree, round_off) = (needs.pattern.dissection(), f64::from(f32::EPSILON));
            let (exact, rounded) = match earlier {
                Some(Self::Cholesky(earlier)) => (Some(earlier), None),
                Some(Self::RoundedCholesky(earlier)) => (None, Some(earlier)),
                _ => (None, None),
            };
            if needs.is_refined
                && round_off * needs.stiffness < needs.reduction
                && let Some(solver) = Cholesky::new(&matrix, tree, rounded)
            {
                return Self::RoundedCholesky(solver);
            }
            if let Some(solver) = Cholesky::new(&matrix, tree, exact) {
                return Self::Cholesky(solver);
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
            Self::RoundedCholesky(solver) => solver.solve(vector),
            Self::ConjugateGradients(solver) => return solver.solve(vector),
        }
        Some(0)
    }

    /// Whether it solves to round-off.
    pub(crate) fn is_direct(&self) -> bool {
        matches!(self, Self::Tridiagonal(_) | Self::Cholesky(_))
    }

    /// Roughly how many of a step's iterations take as long as assembling and making this anew.
    pub(crate) fn cost(&self) -> usize {
        match self {
            Self::Tridiagonal(_) => 10,
            Self::Cholesky(_) | Self::RoundedCholesky(_) => 12,
            Self::ConjugateGradients(_) => 3,
        }
    }
}
