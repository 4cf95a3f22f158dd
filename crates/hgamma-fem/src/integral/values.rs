//! What an integrand sees: one quadrature point in each of eight cells.

use std::ops::Range;

use super::map::{self, Nodes, Vector};
use super::partition::Partition;
use crate::lanes::{LANES, Lanes, Operand, Simd};
use crate::point::Point;

/// One quadrature point in each of eight cells, with `F` functions of the space and `N` components
/// of data. What an integrand does not ask for is not computed.
pub struct CellValues<'a, S, const F: usize, const N: usize> {
    simd: S,
    partition: &'a Partition,
    pub(super) nodes: &'a [Nodes],
    /// The shape functions here, and the gradients of those of the map.
    pub(super) shape_values: &'a [f64],
    pub(super) shape_gradients: &'a [Point],
    map_gradients: &'a [Point],
    /// The data here, with `stride` from one component to the next.
    data: &'a [f64],
    stride: usize,
    /// The quadrature weight in space.
    pub(super) dx: Lanes<S>,
    /// Node by node: the unknowns of the functions, what has been tested, and the map's coordinates.
    unknowns: &'a mut [[Lanes<S>; F]],
    load: &'a mut [Lanes<S>],
    corners: &'a mut [Vector<S>],
    /// These are kept from point to point where they are constant in the cell.
    inverse: [Vector<S>; 3],
    gradients: [Vector<S>; F],
    has_corners: bool,
    has_inverse: bool,
    has_gradients: bool,
}

impl<S: Simd, const F: usize, const N: usize> CellValues<'_, S, F, N> {
    /// The value of each function.
    #[inline(always)]
    pub fn values(&self) -> [Lanes<S>; F] {
        let mut values = self.unknowns[0];
        for value in &mut values {
            *value = *value * self.shape_values[0];
        }
        for node in 1..self.unknowns.len() {
            for (value, unknown) in values.iter_mut().zip(&self.unknowns[node]) {
                *value = unknown.mul_add(self.shape_values[node], *value);
            }
        }
        values
    }

    /// The gradient of each function. It has no meaning on the boundary.
    #[inline(always)]
    pub fn gradients(&mut self) -> [Vector<S>; F] {
        if !self.has_gradients {
            let inverse = self.inverse_jacobian();
            for (function, gradient) in self.gradients.iter_mut().enumerate() {
                let mut reference = [0.0.lanes(self.simd); 3];
                for (unknowns, slopes) in self.unknowns.iter().zip(self.shape_gradients) {
                    for (sum, slope) in reference.iter_mut().zip(slopes) {
                        *sum = unknowns[function].mul_add(*slope, *sum);
                    }
                }
                *gradient = map::push_forward(&inverse, reference);
            }
            self.has_gradients = self.partition.tables.functions.is_affine;
        }
        self.gradients
    }

    /// Each component of the data.
    #[inline(always)]
    pub fn data(&self) -> [Lanes<S>; N] {
        let mut data = [0.0.lanes(self.simd); N];
        for (component, values) in data.iter_mut().enumerate() {
            *values = Lanes::whole(self.simd, self.data, component * self.stride);
        }
        data
    }

    /// Adds (f, φ) to the load of each shape function φ, where f has this value here.
    #[inline(always)]
    pub fn test(&mut self, f: impl Operand) {
        let weighted = self.dx * f;
        for (load, shape) in self.load.iter_mut().zip(self.shape_values) {
            *load = weighted.mul_add(*shape, *load);
        }
    }

    /// Adds (g, ∇φ) to the load of each shape function φ, where g has this value here.
    #[inline(always)]
    pub fn test_gradient(&mut self, g: Vector<S>) {
        let ([a, b, c], dot) = (self.inverse_jacobian(), crate::point::dot);
        let [a, b, c] = [
            dot(a, g) * self.dx,
            dot(b, g) * self.dx,
            dot(c, g) * self.dx,
        ];
        for (load, &[x, y, z]) in self.load.iter_mut().zip(self.shape_gradients) {
            *load = a.mul_add(x, b.mul_add(y, c.mul_add(z, *load)));
        }
    }

    #[inline(always)]
    pub(super) fn inverse_jacobian(&mut self) -> [Vector<S>; 3] {
        let tables = &self.partition.tables;
        if !self.has_corners {
            for (corner, nodes) in self.corners.iter_mut().zip(self.nodes) {
                *corner = map::coordinates(self.simd, &self.partition.points, nodes);
            }
            self.has_corners = true;
        }
        if !self.has_inverse {
            self.inverse = map::inverse(map::tangents(
                tables.cell.dim,
                self.corners,
                self.map_gradients,
            ));
            self.has_inverse = tables.map.is_affine;
        }
        self.inverse
    }
}

/// Some batches of a partition, with the functions and the data that an integrand is given on them.
pub(super) struct Pass<'a, const F: usize> {
    pub(super) partition: &'a Partition,
    pub(super) batches: Range<usize>,
    pub(super) functions: [&'a [f64]; F],
    /// A row for each component of the data, with a value for each site of the batches.
    pub(super) rows: &'a [f64],
}

/// Room for the [`CellValues`] of each node.
pub(super) type Scratch<'a, S, const F: usize> = (
    &'a mut [[Lanes<S>; F]],
    &'a mut [Lanes<S>],
    &'a mut [Vector<S>],
);

impl<const F: usize> Pass<'_, F> {
    /// Calls `at_point` at each quadrature point of a batch, and then `after` with the batch's position
    /// and what was tested. The lengths of the `scratch` are those that the loops unroll by.
    #[inline(always)]
    pub(super) fn run<S: Simd, const N: usize, T>(
        &self,
        simd: S,
        (unknowns, load, corners): Scratch<'_, S, F>,
        state: &mut T,
        at_point: impl Fn(&mut CellValues<'_, S, F, N>, &mut T),
        mut after: impl FnMut(usize, &[Lanes<S>], &mut T),
    ) {
        let (partition, zero) = (self.partition, 0.0.lanes(simd));
        let (tables, sites) = (&*partition.tables, partition.sites_in_batch());
        let (count, of_map) = (load.len(), corners.len());
        let ((values, gradients), (_, map_gradients)) =
            (tables.functions.flat(), tables.map.flat());
        let (distinct, determinants) = partition.determinants();
        let mut at = CellValues {
            simd,
            partition,
            nodes: &[],
            shape_values: &[],
            shape_gradients: &[],
            map_gradients: &[],
            data: &[],
            stride: self.batches.len() * sites,
            dx: zero,
            unknowns,
            load,
            corners,
            inverse: [[zero; 3]; 3],
            gradients: [[zero; 3]; F],
            has_corners: false,
            has_inverse: false,
            has_gradients: false,
        };
        let points = tables.weights.iter().zip(values.chunks_exact(count));
        let points = points
            .zip(gradients.chunks_exact(count))
            .zip(map_gradients.chunks_exact(of_map));
        // With one length, the functions share the checks of their bounds.
        let mut functions = self.functions;
        for function in &mut functions {
            *function = &function[..partition.points.len()];
        }
        for batch in self.batches.clone() {
            at.nodes = &partition.batch(batch)[..count];
            let is_consecutive = partition.consecutive[batch];
            for node in 0..count {
                let nodes = &at.nodes[node];
                let unknowns = at.unknowns[node].iter_mut().zip(&functions);
                if is_consecutive {
                    for (values, function) in unknowns {
                        *values = Lanes::whole(simd, function, nodes[0] as usize);
                    }
                } else {
                    for (values, function) in unknowns {
                        *values = Lanes::from_fn(
                            simd,
                            #[inline(always)]
                            |lane| function[nodes[lane] as usize],
                        );
                    }
                }
                at.load[node] = zero;
            }
            (at.has_corners, at.has_inverse, at.has_gradients) = (false, false, false);
            let determinants = &determinants[batch * distinct..][..distinct];
            for (point, (((weight, values), gradients), map_gradients)) in
                points.clone().enumerate()
            {
                at.dx = determinants[point.min(distinct - 1)].lanes(simd) * *weight;
                (at.shape_values, at.shape_gradients) = (&values[..count], &gradients[..count]);
                at.map_gradients = &map_gradients[..of_map];
                if N > 0 {
                    at.data = &self.rows[(batch - self.batches.start) * sites + point * LANES..];
                }
                at_point(&mut at, state);
            }
            after(batch, at.load, state);
        }
    }
}
