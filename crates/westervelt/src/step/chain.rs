//! The terms of the residual on a line of cells of degree 1, with no matrix and no index arrays.

use hgamma_fem::lanes::{Lanes, Operand, Simd, starts};
use hgamma_fem::sparse::{Matrix, bandwidth};
use hgamma_fem::vectorised;

use super::gauss::{NEAR, across};
use crate::physics;
use crate::system::{Fields, System};

pub(super) struct Chain {
    k: f64,
    /// For each node, the entry of the stiffness matrix that leads to the next. Its rows sum to zero,
    /// so these are all of it.
    links: Vec<f64>,
    /// For each node, the weight of a Gauss point of the cell after it, times NEAR².
    weights: Vec<f64>,
}

impl Chain {
    /// `None` unless the equation is plain, and the nodes are numbered from one end to the other.
    pub(super) fn new(system: &System, stiffness: &Matrix) -> Option<Self> {
        let k = system.plain_k().filter(|_| bandwidth(stiffness) == 1)?;
        let (points, nodes) = (system.cells.points(), 0..stiffness.rows());
        let link = |node: usize| stiffness.get(node, node + 1).copied();
        let length =
            |node: usize| link(node).map_or(0.0, |_| (points[node + 1][0] - points[node][0]).abs());
        Some(Self {
            k,
            links: nodes
                .clone()
                .map(|node| link(node).unwrap_or(0.0))
                .collect(),
            weights: nodes.map(|node| length(node) / 2.0 * NEAR * NEAR).collect(),
        })
    }

    /// Adds `factor` times the stiffness matrix times `x` to `y`.
    pub(super) fn multiply_add(&self, factor: f64, x: &[f64], y: &mut [f64]) {
        let (links, last) = (&self.links[..], x.len() - 1);
        y[0] += factor * links[0] * (x[1] - x[0]);
        y[last] += factor * links[last - 1] * (x[last - 1] - x[last]);
        vectorised!(|_| {
            for ((y, &[left, right]), &[before, here, after]) in y[1..]
                .iter_mut()
                .zip(links.array_windows())
                .zip(x.array_windows())
            {
                *y += factor * (left * (before - here) + right * (after - here));
            }
        });
    }

    /// Writes `rest` less the inertia's load to `residual`, and gives ‖u‖².
    pub(super) fn subtract_inertia(
        &self,
        [u, ut, utt]: Fields<'_>,
        rest: &[f64],
        residual: &mut [f64],
    ) -> f64 {
        // The values at the Gauss points lack a factor NEAR, which the quadratic terms get from k.
        let (count, k) = (residual.len(), self.k * NEAR);
        vectorised!(|simd| {
            let (u, ut, utt, rest) = (&u[..count], &ut[..count], &utt[..count], &rest[..count]);
            let (mut square, mut left) = (0.0.lanes(simd), 0.0.lanes(simd));
            for i in starts(count) {
                let (u, ut, utt) = (
                    inside(simd, u, i),
                    inside(simd, ut, i),
                    inside(simd, utt, i),
                );
                let (weight, mut inertia) = (Lanes::load(simd, &self.weights[..count], i), u);
                for q in 0..2 {
                    inertia[q] = physics::inertia(k, [u[q], ut[q], utt[q]]) * weight;
                }
                square = u[0].mul_add(u[0], u[1] * u[1]).mul_add(weight, square);
                let [own, next] = across(inertia);
                (Lanes::load(simd, rest, i) - own - next.after(left)).store(residual, i);
                left = next;
            }
            square.sum()
        })
    }
}

/// The values at the Gauss points of the cells from `first` on, divided by NEAR.
#[inline(always)]
fn inside<S: Simd>(simd: S, values: &[f64], first: usize) -> [Lanes<S>; 2] {
    across([
        Lanes::load(simd, values, first),
        Lanes::load(simd, values, first + 1),
    ])
}
