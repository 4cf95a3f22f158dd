//! The residual of one row of a grid, with no matrix and no index arrays.

use hgamma_fem::lanes::{Block, LANES, Lanes, Operand, Simd, prefetch};
use hgamma_fem::point::{Point, cross, difference};
use hgamma_fem::sparse::Matrix;

use super::size::Size;
use crate::physics;
use crate::step::gauss::{FAR, NEAR, across, ends, fills_a_register};
use crate::step::guess::AHEAD;
use crate::system::System;

pub(super) struct Operator {
    pub(super) size: Size,
    pub(super) k: f64,
    /// Row by row.
    cells: Vec<Coefficients>,
}

/// The coefficients of eight neighbouring cells in a row, one cell a lane. Each cell is stored with
/// its lower left node. Lanes past the grid are zero.
#[derive(Clone, Default)]
struct Coefficients {
    /// The quadrature weights, times NEAR⁴, at the lower left, lower right and upper left Gauss
    /// points. The Jacobian is linear, which gives the fourth.
    weights: [Block; 3],
    /// The stiffness matrix's entries for the bottom edge, the left edge and the two diagonals. Its
    /// rows sum to zero, so these are all of it.
    stiffness: [Block; 4],
    /// The preconditioner's factor for the node.
    scale: Block,
}

/// Values at the lower left, lower right, upper left and upper right.
type Corners<S, const N: usize> = [Lanes<S, N>; 4];
/// The corners that [`Coefficients::stiffness`] couples.
const LINKS: [(usize, usize); 4] = [(0, 1), (0, 2), (0, 3), (1, 2)];

impl Operator {
    pub(super) fn new(
        size: Size,
        k: f64,
        points: &[Point],
        stiffness: &Matrix,
        scale: &[f64],
    ) -> Self {
        let width = size.columns.div_ceil(LANES);
        let mut cells = vec![Coefficients::default(); width * size.rows];
        for (node, &scale) in scale.iter().enumerate() {
            let (column, row) = (node % size.columns, node / size.columns);
            let (cell, lane) = (&mut cells[row * width + column / LANES], column % LANES);
            let corners = [(0, 0), (1, 0), (0, 1), (1, 1)].map(|(right, up)| {
                let inside = column + right < size.columns && row + up < size.rows;
                inside.then_some(node + right + up * size.columns)
            });
            cell.scale.0[lane] = scale;
            for (entry, (a, b)) in cell.stiffness.iter_mut().zip(LINKS) {
                entry.0[lane] = corners[a]
                    .zip(corners[b])
                    .map_or(0.0, |(a, b)| stiffness[[a, b]]);
            }
            if let [Some(a), Some(b), Some(c), Some(d)] = corners {
                let places = [(FAR, FAR), (NEAR, FAR), (FAR, NEAR)];
                for (weight, (x, y)) in cell.weights.iter_mut().zip(places) {
                    weight.0[lane] =
                        jacobian([a, b, c, d].map(|i| points[i]), x, y) / 4.0 * NEAR.powi(4);
                }
            }
        }
        Self { size, k, cells }
    }

    /// Goes along the cells above `row`, with u, u_t and u_tt on it in `lower` and on the next row
    /// in `upper`, and gives ‖u‖² over them.
    ///
    /// On entry `carry` holds what the cells below add to this row's residual, and on return what
    /// these cells add to the next row's. The row's whole residual, scaled for the preconditioner, goes to `residual`.
    #[inline(always)]
    pub(super) fn apply<S: Simd>(
        &self,
        simd: S,
        system: &System,
        row: usize,
        fields: [[&[f64]; 3]; 2],
        out: [&mut [f64]; 2],
    ) -> f64 {
        match fills_a_register(simd) {
            true => self.apply_by::<S, LANES>(simd, system, row, fields, out),
            false => self.apply_by::<S, { LANES / 2 }>(simd, system, row, fields, out),
        }
    }

    /// Takes `N` cells at a time.
    #[inline(always)]
    fn apply_by<S: Simd, const N: usize>(
        &self,
        simd: S,
        system: &System,
        row: usize,
        [lower, upper]: [[&[f64]; 3]; 2],
        [carry, residual]: [&mut [f64]; 2],
    ) -> f64 {
        let width = self.size.columns.div_ceil(LANES);
        // The values at the Gauss points lack a factor NEAR², which the quadratic terms get from k.
        let (acoustics, k) = (system.acoustics, self.k * NEAR * NEAR);
        let zero: Lanes<S, N> = 0.0.first_lanes(simd);
        let (mut squares, mut left) = (Block::default(), [zero; 2]);
        let (cells, count) = (&self.cells[row * width..][..width], width * LANES);
        let (lower, upper) = (first(lower, count + 1), first(upper, count + 1));
        let (carry, residual) = (&mut carry[..count], &mut residual[..count]);
        for part in 0..count / N {
            let column = part * N;
            let (cell, lane) = (&cells[column / LANES], column % LANES);
            if lane == 0 {
                prefetch(cell, AHEAD / LANES);
            }
            let u = corners(zero, lower[0], upper[0], column);
            let ut = corners(zero, lower[1], upper[1], column);

            let (mut stress, mut fluxes) = (u, u);
            for corner in 0..4 {
                stress[corner] = acoustics.stress(u[corner], ut[corner]);
            }
            for ((flux, entry), (a, b)) in fluxes.iter_mut().zip(&cell.stiffness).zip(LINKS) {
                *flux = (stress[b] - stress[a]) * &entry.0[lane..];
            }
            let ([bottom, side, rising, falling], carry) = (fluxes, &mut carry[column..column + N]);
            let linear = [
                zero.like(&*carry) - bottom - side - rising,
                bottom - falling,
                side + falling,
                rising,
            ];

            let [a, b, c] = &cell.weights;
            let (a, b, c) = (&a.0[lane..], &b.0[lane..], &c.0[lane..]);
            let weights = [
                zero.like(a),
                zero.like(b),
                zero.like(c),
                zero.like(b) + c - a,
            ];
            let (u_there, ut_there) = (to_gauss_points(u), to_gauss_points(ut));
            let mut inertia = to_gauss_points(corners(zero, lower[2], upper[2], column));
            let mut square = zero.like(&squares.0[lane..]);
            for q in 0..4 {
                inertia[q] =
                    physics::inertia(k, [u_there[q], ut_there[q], inertia[q]]) * weights[q];
                square = (u_there[q] * weights[q]).mul_add(u_there[q], square);
            }
            square.store(&mut squares.0, lane);

            let mut terms = to_gauss_points(inertia);
            for (term, linear) in terms.iter_mut().zip(linear) {
                *term = linear - *term;
            }
            let total = (terms[0] + terms[1].after(left[0])) * &cell.scale.0[lane..];
            total.store(&mut residual[column..column + N], 0);
            (terms[2] + terms[3].after(left[1])).store(carry, 0);
            left = [terms[1], terms[3]];
        }
        squares.lanes(simd).sum()
    }
}

/// Rows of one length need one check of their bounds.
#[inline(always)]
fn first([a, b, c]: [&[f64]; 3], count: usize) -> [&[f64]; 3] {
    [&a[..count], &b[..count], &c[..count]]
}

#[inline(always)]
fn corners<S: Simd, const N: usize>(
    kind: Lanes<S, N>,
    lower: &[f64],
    upper: &[f64],
    column: usize,
) -> Corners<S, N> {
    let ([a, b], [c, d]) = (ends(kind, lower, column), ends(kind, upper, column));
    [a, b, c, d]
}

/// From the corners to the Gauss points, divided by NEAR², and from those to the loads of the corners.
#[inline(always)]
fn to_gauss_points<S: Simd, const N: usize>([a, b, c, d]: Corners<S, N>) -> Corners<S, N> {
    let ([a, b], [c, d]) = (across([a, b]), across([c, d]));
    let ([a, c], [b, d]) = (across([a, c]), across([b, d]));
    [a, b, c, d]
}

/// The size of the determinant of a cell's map at (`x`, `y`) in the unit square.
fn jacobian([a, b, c, d]: [Point; 4], x: f64, y: f64) -> f64 {
    let between =
        |from: Point, to: Point, s: f64| std::array::from_fn(|i| from[i] + s * (to[i] - from[i]));
    let along_x = between(difference(b, a), difference(d, c), y);
    let along_y = between(difference(c, a), difference(d, b), x);
    cross(along_x, along_y)[2].abs()
}
