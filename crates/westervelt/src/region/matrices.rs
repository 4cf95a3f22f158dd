//! The mass and stiffness matrices of a region.

use super::{Cells, Nodal, Region};
use crate::element::NODES;
use crate::lanes::{LANES, Simd, vectorised};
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
    pub(crate) fn weighted_mass(&self, weight: &[f64], mut add: impl FnMut(u32, u32, f64)) {
        vectorised!(|simd| self.entries(
            simd,
            &mut add,
            #[inline(always)]
            |cells, local| {
                let weight = cells.gather(weight);
                for at in cells.points() {
                    let weight = at.value(&weight);
                    for (j, column) in local[..cells.nodes()].iter_mut().enumerate() {
                        at.test(weight * at.shape(j), column);
                    }
                }
            }
        ));
    }

    /// (∇φⱼ, ∇φᵢ)
    pub(crate) fn stiffness(&self) -> Matrix {
        let mut stiffness = self.zero_matrix();
        vectorised!(|simd| self.entries(
            simd,
            &mut linear::adder(&mut stiffness),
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
            }
        ));
        stiffness
    }

    /// Hands `add` the row, the column and the value of each entry of each cell's matrix.
    fn entries<S: Simd>(
        &self,
        simd: S,
        add: &mut impl FnMut(u32, u32, f64),
        kernel: impl Fn(&Cells<'_, S>, &mut [Nodal<S>; NODES]),
    ) {
        for part in &self.parts {
            part.visit(
                simd,
                part.all(),
                &self.points,
                &[],
                #[inline(always)]
                |cells| {
                    let mut local = [[cells.zero(); NODES]; NODES];
                    kernel(cells, &mut local);
                    scatter(&cells.batch[..cells.nodes], &local, add);
                },
            );
        }
    }
}

#[inline(never)]
fn scatter<S>(
    nodes: &[[u32; LANES]],
    local: &[Nodal<S>; NODES],
    add: &mut impl FnMut(u32, u32, f64),
) {
    for (columns, local) in nodes.iter().zip(local) {
        for (rows, entries) in nodes.iter().zip(local) {
            for lane in 0..LANES {
                add(rows[lane], columns[lane], entries.values[lane]);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::element::Degree;
    use crate::mesh::{Mesh, Shape};

    /// The pivots of Gaussian elimination, which have the signs of the eigenvalues.
    fn pivots(matrix: &Matrix) -> Vec<f64> {
        let mut dense = matrix.to_dense();
        for k in 0..matrix.rows() - 1 {
            let pivot_row = dense.row(k).to_owned();
            for mut row in dense.rows_mut().into_iter().skip(k + 1) {
                let factor = -row[k] / pivot_row[k];
                row.scaled_add(factor, &pivot_row);
            }
        }
        dense.diag().to_vec()
    }

    #[test]
    fn the_matrices_are_symmetric_definite_and_exact_on_linear_functions() {
        use Shape::*;
        for shape in [Interval, Triangle, Quadrilateral, Tetrahedron] {
            // A mirrored box of measure 2, with its inner nodes displaced.
            let map = |[x, y, z]: [f64; 3]| [-2.0 * x - x * (1.0 - x) * (y + 0.3) / 2.0, y, z];
            let mesh = Mesh::mapped(&vec![3; shape.dim()], shape, map).unwrap();
            let cells = Region::cells(&mesh, Degree::Three);
            let (mass, stiffness) = (cells.mass(), cells.stiffness());
            for matrix in [&mass, &stiffness] {
                assert!(
                    matrix
                        .iter()
                        .all(|(a, (i, j))| (a - matrix[[j as usize, i as usize]]).abs() < 1e-14)
                );
            }
            assert!(pivots(&mass).iter().all(|&pivot| pivot > 1e-4));
            // Constants, and only they, have no gradient.
            let mut pivots = pivots(&stiffness);
            assert!(
                pivots.pop().unwrap().abs() < 1e-12 && pivots.iter().all(|&pivot| pivot > 1e-3)
            );

            let x: Vec<f64> = mesh.points().iter().map(|point| point[0]).collect();
            assert!(
                (linear::square(&mass, &x) - 8.0 / 3.0).abs() < 1e-13,
                "{shape:?}"
            );
            assert!(
                (linear::square(&stiffness, &x) - 2.0).abs() < 1e-13,
                "{shape:?}"
            );
        }
    }
}
