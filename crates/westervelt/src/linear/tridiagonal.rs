//! The factorisation L·D·Lᵀ of a tridiagonal matrix.

use super::{Matrix, rows};
use crate::lanes::vectorised;

/// What a recurrence carries on is dropped below this, or it would linger among the subnormal
/// numbers, which are slow.
const NEGLIGIBLE: f64 = 1e-280;

pub(crate) struct Tridiagonal {
    /// −L below the diagonal, between two zeros: entry i couples the unknowns i − 1 and i.
    coupling: Vec<f64>,
    inverse_pivots: Vec<f64>,
}

impl Tridiagonal {
    /// `None` if the matrix has other entries.
    pub(crate) fn new(matrix: &Matrix) -> Option<Self> {
        let (mut coupling, mut inverse_pivots) = (Vec::new(), Vec::new());
        let mut inverse_pivot = 0.0;
        for (i, (columns, values)) in (0..matrix.rows()).map(rows(matrix)).enumerate() {
            let (below, diagonal) = match i.checked_sub(columns[0] as usize)? {
                0 => (0.0, values[0]),
                1 => (values[0], values[1]),
                _ => return None,
            };
            coupling.push(-below * inverse_pivot);
            inverse_pivot = (diagonal - below * below * inverse_pivot).recip();
            inverse_pivots.push(inverse_pivot);
        }
        coupling.push(0.0);
        Some(Self {
            coupling,
            inverse_pivots,
        })
    }

    pub(crate) fn solve(&self, x: &mut [f64]) {
        let size = x.len();
        vectorised!(|_| {
            recur(x, &self.coupling[..size], |i| i);
            x.iter_mut()
                .zip(&self.inverse_pivots)
                .for_each(|(x, inverse)| *x *= inverse);
            recur(x, &self.coupling[1..=size], |i| size - 1 - i);
        });
    }
}

/// Adds to each x, in the given order, its factor times the x before.
///
/// Each pair is reached in one operation from the pair before, which halves the chain of
/// operations that must wait for one another.
#[inline(always)]
fn recur(x: &mut [f64], factors: &[f64], order: impl Fn(usize) -> usize) {
    let mut carried = 0.0;
    for pair in 0..x.len() / 2 {
        let (i, j) = (order(2 * pair), order(2 * pair + 1));
        let (first, second) = (x[i], factors[j].mul_add(x[i], x[j]));
        x[i] = factors[i].mul_add(carried, first);
        carried = (factors[i] * factors[j]).mul_add(carried, second);
        x[j] = carried;
        if pair % 32 == 0 && carried.abs() < NEGLIGIBLE {
            std::hint::cold_path();
            carried = 0.0;
        }
    }
    if x.len() % 2 == 1 {
        let last = order(x.len() - 1);
        x[last] += factors[last] * carried;
    }
}
