//! faer's sparse Cholesky factorisation.

use faer::linalg::solvers::Solve;
use faer::sparse::linalg::solvers::{Llt, SymbolicLlt};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use faer::{MatMut, Side};

use super::Matrix;

pub(crate) struct Cholesky {
    symbolic: SymbolicLlt<u32>,
    factor: Llt<u32, f64>,
}

impl Cholesky {
    /// `None` if the matrix is not positive definite, or its factor is too large.
    pub(super) fn new(matrix: &Matrix, earlier: Option<Self>) -> Option<Self> {
        let starts = matrix.indptr().into_raw_storage().iter();
        let starts: Vec<u32> = starts.map(|&i| i.try_into().ok()).collect::<Option<_>>()?;
        // The rows of a symmetric matrix are its columns.
        let size = matrix.rows();
        let entries =
            SymbolicSparseColMatRef::new_checked(size, size, &starts, None, matrix.indices());
        let symbolic = match earlier.map(|earlier| earlier.symbolic) {
            Some(symbolic) => symbolic,
            None => SymbolicLlt::try_new(entries, Side::Lower).ok()?,
        };
        let matrix = SparseColMatRef::new(entries, matrix.data());
        let factor = Llt::try_new_with_symbolic(symbolic.clone(), matrix, Side::Lower).ok()?;
        Some(Self { symbolic, factor })
    }

    pub(super) fn solve(&self, vector: &mut [f64]) {
        let size = vector.len();
        self.factor
            .solve_in_place(MatMut::from_column_major_slice_mut(vector, size, 1));
    }
}
