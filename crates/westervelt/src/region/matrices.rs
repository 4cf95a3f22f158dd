//! The mass and stiffness matrices of a region.

use super::{Cells, Nodal, Region};
use crate::element::NODES;
use crate::lanes::LANES;
use crate::linear::{self, Matrix};
use crate::point::dot;

impl Region {
    /// The matrix of zeros with an entry for every two nodes that share a cell.
    pub(crate) fn zero_matrix(&self) -> Matrix {
        linear::zero_matrix(self.points.len(), || self.nodes_of_cells())
    }

    pub(crate) fn mass(&self) -> Matrix {
        let mut mass = self.zero_matrix();
        self.weighted_mass(&vec![1.0; self.points.len()], linear::adder(&mut mass));
        mass
    }

    /// Hands `add` each cell's terms of (w φⱼ, φᵢ), where w interpolates `weight`.
    pub(crate) fn weighted_mass(&self, weight: &[f64], add: impl FnMut(u32, u32, f64)) {
        self.entries(
            add,
            #[inline(always)]
            |cells, local| {
                let weight = cells.gather(weight);
                for at in cells.points() {
                    let weight = at.value(&weight);
                    for (j, column) in local[..cells.nodes()].iter_mut().enumerate() {
                        at.test(weight * at.shape(j), column);
                    }
                }
            },
        );
    }

    /// (∇φⱼ, ∇φᵢ)
    pub(crate) fn stiffness(&self) -> Matrix {
        let mut stiffness = self.zero_matrix();
        self.entries(
            linear::adder(&mut stiffness),
            #[inline(always)]
            |cells, local| {
                cells.with_gradients(
                    #[inline(always)]
                    |at, gradients| {
                        let gradients = &gradients.of_node[..cells.nodes()];
                        for (column, trial) in local.iter_mut().zip(gradients) {
                            for (entry, test) in column.iter_mut().zip(gradients) {
                                *entry += dot(*trial, *test) * at.dx;
                            }
                        }
                    },
                );
            },
        );
        stiffness
    }

    /// Hands `add` the row, the column and the value of each entry of each cell's matrix.
    fn entries(
        &self,
        mut add: impl FnMut(u32, u32, f64),
        kernel: impl Fn(&Cells<'_>, &mut [Nodal; NODES]),
    ) {
        for part in &self.parts {
            part.visit(
                part.all(),
                &self.points,
                &[],
                #[inline(always)]
                |cells| {
                    let mut local = [Nodal::default(); NODES];
                    kernel(cells, &mut local);
                    let nodes = &cells.batch[..cells.nodes];
                    for (columns, local) in nodes.iter().zip(&local) {
                        for (rows, values) in nodes.iter().zip(local) {
                            for lane in 0..LANES {
                                add(rows[lane], columns[lane], values.0[lane]);
                            }
                        }
                    }
                },
            );
        }
    }
}
