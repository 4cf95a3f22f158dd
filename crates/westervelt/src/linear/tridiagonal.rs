//! The factorisation L·D·Lᵀ of a tridiagonal matrix.

use hgamma_fem::sparse::{Matrix, rows};
use hgamma_fem::vectorised;

/// What a recurrence carries on is dropped below this, or it would linger among the subnormal
/// numbers, which are slow.
const NEGLIGIBLE: f64 = 1e-280;

/// How many unknowns a recurrence takes at once.
const GROUP: usize = 4;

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
        let (coupling, pivots) = (&self.coupling[..=size], &self.inverse_pivots[..size]);
        let (groups, rest) = x.as_chunks_mut::<GROUP>();
        let whole = size - rest.len();
        vectorised!(|_| {
            let mut carried = 0.0;
            let factors = coupling
                .as_chunks()
                .0
                .iter()
                .zip(pivots.as_chunks::<GROUP>().0);
            for (x, (factors, pivots)) in groups.iter_mut().zip(factors) {
                let y = recur(*x, *factors, &mut carried);
                *x = std::array::from_fn(|i| y[i] * pivots[i]);
            }
            for (i, x) in (whole..).zip(rest.iter_mut()) {
                carried = coupling[i] * carried + *x;
                *x = carried * pivots[i];
            }
            carried = 0.0;
            for (i, x) in rest.iter_mut().enumerate().rev() {
                carried = coupling[whole + i + 1] * carried + *x;
                *x = carried;
            }
            let reversed = |[a, b, c, d]: [f64; GROUP]| [d, c, b, a];
            for (x, factors) in groups.iter_mut().zip(coupling[1..].as_chunks().0).rev() {
                *x = reversed(recur(reversed(*x), reversed(*factors), &mut carried));
            }
        });
    }
}

/// Adds to each x its factor times the result before, which for the first is `carried`.
///
/// The last is reached in one operation from that, so the groups hardly wait for one another.
#[inline(always)]
fn recur(
    [a, b, c, d]: [f64; GROUP],
    [p, q, r, s]: [f64; GROUP],
    carried: &mut f64,
) -> [f64; GROUP] {
    let (b, d) = (q.mul_add(a, b), s.mul_add(c, d));
    let (first, second) = (p * q, r * s);
    let (before, middle) = (*carried, first.mul_add(*carried, b));
    let last = (first * second).mul_add(before, second.mul_add(b, d));
    *carried = last;
    if last.abs() < NEGLIGIBLE {
        std::hint::cold_path();
        *carried = std::hint::black_box(0.0);
    }
    [p.mul_add(before, a), middle, r.mul_add(middle, c), last]
}
