//! An approximate inverse of a small step's matrix on a grid.
//!
//! On a rectangle the matrix is nearly the product of the step's matrices on its two edges. A factor
//! for each node makes the row sums right on a mapped grid too. The inverses of those tridiagonal
//! matrices decay by about 0.27 a node, so a few of their diagonals stand in for them.

use std::array::from_fn;

use hgamma_fem::lanes::{Block, LANES, Lanes, Operand, Simd};
use hgamma_fem::point::{difference, length};
use hgamma_fem::sparse::{self, Matrix};

use super::ring::Ring;
use super::size::Size;
use crate::linear::Tridiagonal;
use crate::step::Step;

/// How many nodes the inverse reaches along each axis.
pub(super) const REACH: usize = 3;
pub(super) const TAPS: usize = 2 * REACH + 1;

/// The product overstates the matrix by a term in the square of the stiffness. That slows the
/// iteration down once the stiffness adds more than this share to the mass on the diagonal.
const STIFFEST: f64 = 0.5;

pub(super) struct Preconditioner {
    along_rows: Vec<[Block; TAPS]>,
    across_rows: Vec<[f64; TAPS]>,
}

impl Preconditioner {
    /// With the factor for each node, by which a residual is scaled first. `None` if the step is
    /// too large.
    pub(super) fn new(size: Size, stiffness: &Matrix, step: &Step<'_>) -> Option<(Self, Vec<f64>)> {
        let (system, new) = (step.system, step.scheme.new);
        let mut row_sums = system.cells.lumped_mass();
        // The mass matrix has 4/9 of its row sums on the diagonal.
        let is_small = |(k, sum): (f64, &f64)| {
            system.acoustics.stress(new.u, new.ut) * k <= STIFFEST * 4.0 / 9.0 * sum
        };
        if !sparse::diagonal(stiffness).zip(&row_sums).all(is_small) {
            return None;
        }
        for &(node, _, value, _) in &system.sides.absorbing {
            row_sums[node] += value * system.acoustics.outflow(new.ut, 1.0);
        }

        let x = Axis::new(step, (size.columns, 1), (size.rows, size.columns))?;
        let y = Axis::new(step, (size.rows, size.columns), (size.columns, 1))?;
        let factor =
            |(node, sum)| x.row_sums[node % size.columns] * y.row_sums[node / size.columns] / sum;
        let mut scale: Vec<f64> = row_sums.into_iter().enumerate().map(factor).collect();
        system
            .sides
            .fixed_nodes()
            .for_each(|node| scale[node] = 0.0);

        let side_by_side = |rows: &[[f64; TAPS]]| {
            from_fn(|tap| Block(from_fn(|lane| rows.get(lane).map_or(0.0, |row| row[tap]))))
        };
        let along_rows = x.inverse.chunks(LANES).map(side_by_side).collect();
        Some((
            Self {
                along_rows,
                across_rows: y.inverse,
            },
            scale,
        ))
    }

    #[inline(always)]
    pub(super) fn apply_along<S: Simd>(&self, simd: S, residual: &Ring<1>, out: &mut [f64]) {
        let residual = residual.padded(0, REACH);
        for (i, taps) in self.along_rows.iter().enumerate() {
            let window = &residual[i * LANES..(i + 1) * LANES + 2 * REACH];
            let mut sum = 0.0.lanes(simd);
            for (tap, weight) in taps.iter().enumerate() {
                sum = Lanes::whole(simd, window, tap).mul_add(*weight, sum);
            }
            sum.store(out, i * LANES);
        }
    }

    /// The weighted sum that is the change on `row`. `rows` has what
    /// [`apply_along`](Self::apply_along) made of the rows within reach, with `columns` in each.
    #[inline(always)]
    pub(super) fn across<'a>(
        &self,
        row: usize,
        rows: &'a Ring<TAPS>,
        columns: usize,
    ) -> [(f64, &'a [f64]); TAPS] {
        let mut terms = [(0.0, &[][..]); TAPS];
        for (tap, term) in terms.iter_mut().enumerate() {
            // A tap past the grid has no weight.
            let source = (row + tap)
                .saturating_sub(REACH)
                .min(self.across_rows.len() - 1);
            *term = (self.across_rows[row][tap], &rows.row(source)[..columns]);
        }
        terms
    }
}

/// The step's matrix on a line with the mean spacing of a grid's lines along one axis.
struct Axis {
    row_sums: Vec<f64>,
    /// The middle diagonals of the inverse, row by row.
    inverse: Vec<[f64; TAPS]>,
}

impl Axis {
    /// The pairs are the count of nodes and their stride, along the axis and across it.
    fn new(
        step: &Step<'_>,
        (count, stride): (usize, usize),
        (lines, spacing): (usize, usize),
    ) -> Option<Self> {
        let (system, new) = (step.system, step.scheme.new);
        let node = |i: usize, line: usize| i * stride + line * spacing;
        let mut matrix = sparse::zero_matrix(count, || (1..count as u32).map(|i| i - 1..i + 1));
        for i in 1..count {
            let edge = |line| {
                difference(
                    system.cells.points()[node(i, line)],
                    system.cells.points()[node(i - 1, line)],
                )
            };
            let h = (0..lines).map(edge).map(length).sum::<f64>() / lines as f64;
            let stiffness = system.acoustics.stress(new.u, new.ut) / h;
            for (a, b) in [(i - 1, i), (i, i - 1)] {
                matrix[[a, a]] += h / 3.0 + stiffness;
                matrix[[a, b]] += h / 6.0 - stiffness;
            }
        }
        let (ends, sides) = ([0, count - 1], &system.sides);
        for end in ends {
            if sides
                .absorbing
                .iter()
                .any(|&(a, b, ..)| (a, b) == (node(end, 0), node(end, 1)))
            {
                matrix[[end, end]] += system.acoustics.outflow(new.ut, 1.0);
            }
        }
        let row_sums = (0..count)
            .map(sparse::rows(&matrix))
            .map(|(_, values)| values.iter().sum())
            .collect();
        let is_fixed = |node: usize| {
            sides
                .fixed
                .binary_search_by_key(&node, |fixed| fixed.0)
                .is_ok()
        };
        let fixed_ends = ends
            .into_iter()
            .filter(|&end| (0..lines).all(|line| is_fixed(node(end, line))));
        sparse::fix(&mut matrix, fixed_ends);
        let inverse = middle_diagonals(&Tridiagonal::new(&matrix)?, count);
        Some(Self { row_sums, inverse })
    }
}

fn middle_diagonals(matrix: &Tridiagonal, count: usize) -> Vec<[f64; TAPS]> {
    // Columns of the inverse that are this far apart do not overlap, so one solve finds them all.
    const APART: usize = 32;
    let mut diagonals = vec![[0.0; TAPS]; count];
    for first in 0..APART {
        let mut columns: Vec<f64> = (0..count).map(|i| f64::from(i % APART == first)).collect();
        matrix.solve(&mut columns);
        for i in (first..count).step_by(APART) {
            let entry = |tap: usize| columns.get((i + tap).checked_sub(REACH)?).copied();
            diagonals[i] = from_fn(|tap| entry(tap).unwrap_or(0.0));
        }
    }
    diagonals
}
