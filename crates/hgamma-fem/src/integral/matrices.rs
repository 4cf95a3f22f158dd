//! The matrices of bilinear forms.

use super::Integrator;
use super::map::{self, Nodes, Vector};
use super::values::{CellValues, Pass};
use crate::lanes::{LANES, Lanes, Operand, Simd};
use crate::point::dot;
use crate::sparse::{self, Matrix};
use crate::vectorised;

/// A shape function at one quadrature point in each of eight cells.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct ShapeFunction<S> {
    /// Its value.
    pub value: Lanes<S>,
    /// Its gradient, which has no meaning on the boundary.
    pub gradient: Vector<S>,
}

impl Integrator {
    /// The matrix of zeros with an entry for every two unknowns that share a cell.
    pub fn zero_matrix(&self) -> Matrix {
        sparse::zero_matrix(self.points.len(), || self.nodes_of_cells())
    }

    /// The matrix of the integral of `form`, which takes the trial and then the test function.
    pub fn matrix<S: Simd>(
        &self,
        simd: S,
        form: impl Fn(&ShapeFunction<S>, &ShapeFunction<S>) -> Lanes<S>,
    ) -> Matrix {
        let mut matrix = self.zero_matrix();
        self.add_entries(
            simd,
            [],
            &mut matrix,
            #[inline(always)]
            |[], u, v| form(u, v),
        );
        matrix
    }

    /// (φⱼ, φᵢ)
    pub fn mass(&self) -> Matrix {
        let mut mass = self.zero_matrix();
        self.add_mass(&vec![1.0; self.points.len()], &mut mass);
        mass
    }

    /// Adds (w φⱼ, φᵢ) to a matrix that has the entries of the [zero one](Self::zero_matrix). w has
    /// the unknowns `weight`.
    pub fn add_mass(&self, weight: &[f64], matrix: &mut Matrix) {
        vectorised!(|simd| self.add_entries(
            simd,
            [weight],
            matrix,
            #[inline(always)]
            |[weight], u, v| weight * u.value * v.value
        ));
    }

    /// (∇φⱼ, ∇φᵢ)
    pub fn stiffness(&self) -> Matrix {
        let mut stiffness = self.zero_matrix();
        self.add_stiffness(1.0, &mut stiffness);
        stiffness
    }

    /// As [`add_mass`](Self::add_mass), for `factor`·(∇φⱼ, ∇φᵢ).
    pub fn add_stiffness(&self, factor: f64, matrix: &mut Matrix) {
        vectorised!(|simd| self.add_entries(
            simd,
            [],
            matrix,
            #[inline(always)]
            |[], u, v| dot(u.gradient, v.gradient) * factor
        ));
    }

    fn add_entries<S: Simd, const F: usize>(
        &self,
        simd: S,
        functions: [&[f64]; F],
        matrix: &mut Matrix,
        form: impl Fn([Lanes<S>; F], &ShapeFunction<S>, &ShapeFunction<S>) -> Lanes<S>,
    ) {
        let zero = 0.0.lanes(simd);
        for partition in &self.partitions {
            let (count, of_map) = (
                partition.tables.functions.nodes(),
                partition.tables.map.nodes(),
            );
            let mut scratch = (
                vec![[zero; F]; count],
                vec![zero; count],
                vec![[zero; 3]; of_map],
            );
            let basis = vec![
                ShapeFunction {
                    value: zero,
                    gradient: [zero; 3]
                };
                count
            ];
            let pass = Pass {
                partition,
                batches: partition.batches(),
                functions,
                rows: &[],
            };
            vectorised!(simd, |simd| pass.run(
                simd,
                (&mut scratch.0, &mut scratch.1, &mut scratch.2),
                &mut (basis, vec![zero; count * count]),
                #[inline(always)]
                |at: &mut CellValues<'_, S, F, 0>, (basis, local)| {
                    let (inverse, values) = (at.inverse_jacobian(), at.values());
                    for (node, function) in basis.iter_mut().enumerate() {
                        function.value = at.shape_values[node].lanes(simd);
                        function.gradient = map::push_forward(&inverse, at.shape_gradients[node]);
                    }
                    for (row, test) in local.chunks_exact_mut(count).zip(&*basis) {
                        for (entry, trial) in row.iter_mut().zip(&*basis) {
                            *entry = form(values, trial, test).mul_add(at.dx, *entry);
                        }
                    }
                },
                #[inline(always)]
                |batch, _, (_, local)| {
                    scatter(&partition.batch(batch)[..count], local, matrix);
                    local.fill(zero);
                },
            ));
        }
    }
}

#[inline(never)]
fn scatter<S>(nodes: &[Nodes], local: &[Lanes<S>], matrix: &mut Matrix) {
    let mut cell = Vec::with_capacity(nodes.len());
    for lane in 0..LANES {
        cell.clear();
        cell.extend(nodes.iter().map(|lanes| lanes[lane]));
        for (&row, local) in cell.iter().zip(local.chunks(nodes.len())) {
            sparse::add_to_row(matrix, row, &cell, |column| local[column].values[lane]);
        }
    }
}
