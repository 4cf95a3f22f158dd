//! What the kernel of an integral sees: eight cells side by side, one in each lane.

use crate::element::{Element, NODES, QuadraturePoint};
use crate::field::Site;
use crate::lanes::{Block, LANES, Lanes, Operand, Simd};
use crate::point::{Point, cross, difference, dot, scaled};

/// A number for each node of the cells.
pub(crate) type Nodal<S> = [Lanes<S>; NODES];
type Vector<S> = [Lanes<S>; 3];
type Corners<S> = [Vector<S>; NODES];
/// The nodes of eight cells. A facet's are followed by the node that its normal points away from.
pub(super) type Batch = [[u32; LANES]; NODES];

#[derive(Clone, Copy)]
pub(crate) struct Cells<'a, S> {
    pub(super) simd: S,
    /// The element's count of nodes, as a constant that loops unroll by.
    pub(super) nodes: usize,
    pub(super) element: &'a Element,
    pub(super) batch: &'a Batch,
    /// Whether the nodes go up by one from lane to lane, as they do along a grid's line.
    pub(super) consecutive: bool,
    /// The Jacobian determinants: one for an affine element, or else one for each point.
    pub(super) determinants: &'a [Block],
    pub(super) coordinates: &'a [Point],
    /// A field's values at the points, with `data_stride` from one component to the next.
    pub(super) data: &'a [f64],
    pub(super) data_stride: usize,
}

/// One quadrature point in each of eight cells.
#[derive(Clone, Copy)]
pub(crate) struct At<'a, S> {
    cells: Cells<'a, S>,
    index: usize,
    point: &'a QuadraturePoint,
    /// The quadrature weight in space.
    pub(crate) dx: Lanes<S>,
}

/// The gradients of the shape functions in space.
pub(crate) struct Gradients<S> {
    nodes: usize,
    pub(crate) of_node: [Vector<S>; NODES],
}

impl<'a, S: Simd> Cells<'a, S> {
    #[inline(always)]
    pub(crate) fn nodes(&self) -> usize {
        self.nodes
    }

    #[inline(always)]
    pub(crate) fn zero(&self) -> Lanes<S> {
        0.0.lanes(self.simd)
    }

    #[inline(always)]
    pub(crate) fn gather(&self, field: &[f64]) -> Nodal<S> {
        let mut nodal = [self.zero(); NODES];
        for (values, nodes) in nodal.iter_mut().zip(&self.batch[..self.nodes]) {
            *values = match self.consecutive {
                true => Lanes::whole(self.simd, field, nodes[0] as usize),
                false => Lanes::from_fn(
                    self.simd,
                    #[inline(always)]
                    |lane| field[nodes[lane] as usize],
                ),
            };
        }
        nodal
    }

    /// Adds `local` to `load`, which begins at the node `first`.
    #[inline(always)]
    pub(super) fn scatter(&self, local: &Nodal<S>, load: &mut [f64], first: usize) {
        for (nodes, values) in self.batch[..self.nodes].iter().zip(local) {
            if self.consecutive {
                let start = nodes[0] as usize - first;
                (Lanes::whole(self.simd, load, start) + *values).store(load, start);
            } else {
                for (&node, value) in nodes.iter().zip(values.values) {
                    load[node as usize - first] += value;
                }
            }
        }
    }

    #[inline(always)]
    pub(crate) fn points(&self) -> impl Iterator<Item = At<'a, S>> {
        Points {
            cells: *self,
            index: 0,
        }
    }

    /// Visits each point with the gradients there, which are cheaper to compute than to load.
    #[inline(always)]
    pub(crate) fn with_gradients(&self, mut visit: impl FnMut(At<'a, S>, &Gradients<S>)) {
        let corners = self.corners();
        if self.element.affine {
            let gradients = self.gradients(&corners, &self.element.points[0]);
            for at in self.points() {
                visit(at, &gradients);
            }
        } else {
            for at in self.points() {
                visit(at, &self.gradients(&corners, at.point));
            }
        }
    }

    #[inline(always)]
    fn corner(&self, node: usize) -> Vector<S> {
        let mut corner = [self.zero(); 3];
        for (axis, values) in corner.iter_mut().enumerate() {
            let nodes = &self.batch[node];
            *values = Lanes::from_fn(
                self.simd,
                #[inline(always)]
                |lane| self.coordinates[nodes[lane] as usize][axis],
            );
        }
        corner
    }

    #[inline(always)]
    pub(super) fn corners(&self) -> Corners<S> {
        let mut corners = [[self.zero(); 3]; NODES];
        for (node, corner) in corners[..self.nodes].iter_mut().enumerate() {
            *corner = self.corner(node);
        }
        corners
    }

    /// The images of the reference axes, completed by the unit vectors past the element's own.
    #[inline(always)]
    fn tangents(&self, corners: &Corners<S>, point: &QuadraturePoint) -> [Vector<S>; 3] {
        let mut tangents = [[self.zero(); 3]; 3];
        for (axis, tangent) in tangents.iter_mut().enumerate() {
            tangent[axis] = f64::from(axis >= self.element.dim).lanes(self.simd);
            for node in 1..self.nodes {
                let edge = difference(corners[node], corners[0]);
                *tangent = add_multiple(*tangent, edge, point.gradients[node][axis]);
            }
        }
        tangents
    }

    /// The factor by which the cells' maps stretch length, area or volume at a point.
    pub(super) fn determinant(&self, corners: &Corners<S>, point: &QuadraturePoint) -> Lanes<S> {
        let [a, b, c] = self.tangents(corners, point);
        match self.element.dim {
            0 => 1.0.lanes(self.simd),
            1 => dot(a, a).sqrt(),
            2 => dot(cross(a, b), cross(a, b)).sqrt(),
            _ => Block(dot(cross(a, b), c).values.map(f64::abs)).lanes(self.simd),
        }
    }

    #[inline(always)]
    fn gradients(&self, corners: &Corners<S>, point: &QuadraturePoint) -> Gradients<S> {
        let [a, b, c] = self.tangents(corners, point);
        let inverse = dot(cross(a, b), c).recip();
        let duals = [
            scaled(cross(b, c), inverse),
            scaled(cross(c, a), inverse),
            scaled(cross(a, b), inverse),
        ];
        let mut of_node = [[self.zero(); 3]; NODES];
        for (gradient, reference) in of_node[..self.nodes].iter_mut().zip(&point.gradients) {
            for (dual, slope) in duals.iter().zip(reference) {
                *gradient = add_multiple(*gradient, *dual, *slope);
            }
        }
        let nodes = self.nodes;
        Gradients { nodes, of_node }
    }

    /// The outward unit normals of facets.
    fn normal(&self, corners: &Corners<S>) -> Vector<S> {
        let [a, b, _] = self.tangents(corners, &self.element.points[0]);
        let outward = difference(corners[0], self.corner(self.nodes));
        let normal = match self.element.dim {
            0 => outward,
            1 => cross(a, cross(outward, a)),
            _ => scaled(cross(a, b), dot(cross(a, b), outward)),
        };
        scaled(normal, dot(normal, normal).sqrt().recip())
    }

    /// Appends the quadrature points, in the order in which [`At::data`] reads a field at them.
    pub(super) fn push_sites(&self, on_boundary: bool, sites: &mut Vec<Site>) {
        let corners = self.corners();
        let normal = if on_boundary {
            self.normal(&corners)
        } else {
            [self.zero(); 3]
        };
        for point in &self.element.points {
            // Measured from a corner, a coordinate that the corners share comes out exactly.
            let mut place = corners[0];
            for node in 1..self.nodes {
                place = add_multiple(
                    place,
                    difference(corners[node], corners[0]),
                    point.values[node],
                );
            }
            let in_lane = |[x, y, z]: &Vector<S>, lane: usize| {
                [x.values[lane], y.values[lane], z.values[lane]]
            };
            sites.extend(
                (0..LANES).map(|lane| Site::new(in_lane(&place, lane), in_lane(&normal, lane))),
            );
        }
    }
}

/// An iterator of its own, as the compiler may leave the adapters of the standard ones uninlined.
struct Points<'a, S> {
    cells: Cells<'a, S>,
    index: usize,
}

impl<'a, S: Simd> Iterator for Points<'a, S> {
    type Item = At<'a, S>;

    #[inline(always)]
    fn next(&mut self) -> Option<At<'a, S>> {
        let (cells, index) = (self.cells, self.index);
        let point = cells.element.points.get(index)?;
        self.index += 1;
        let determinant = cells.determinants[if cells.element.affine { 0 } else { index }];
        let dx = determinant.lanes(cells.simd) * point.weight;
        Some(At {
            cells,
            index,
            point,
            dx,
        })
    }
}

impl<S: Simd> At<'_, S> {
    /// The value of a shape function.
    #[inline(always)]
    pub(crate) fn shape(&self, node: usize) -> f64 {
        self.point.values[node]
    }

    /// The value of a finite element function.
    #[inline(always)]
    pub(crate) fn value(&self, nodal: &Nodal<S>) -> Lanes<S> {
        let mut value = nodal[0] * self.shape(0);
        for (nodal, shape) in nodal[1..self.cells.nodes]
            .iter()
            .zip(&self.point.values[1..])
        {
            value = nodal.mul_add(*shape, value);
        }
        value
    }

    /// A component of the field that the integral was given.
    #[inline(always)]
    pub(crate) fn data(&self, component: usize) -> Lanes<S> {
        let start = component * self.cells.data_stride + self.index * LANES;
        Lanes::whole(self.cells.simd, self.cells.data, start)
    }

    /// Three components from `first` on.
    #[inline(always)]
    pub(crate) fn data_vector(&self, first: usize) -> Vector<S> {
        [self.data(first), self.data(first + 1), self.data(first + 2)]
    }

    /// Adds this point's share of (`integrand`, φ) to the load of each shape function φ.
    #[inline(always)]
    pub(crate) fn test(&self, integrand: impl Operand, load: &mut Nodal<S>) {
        let weighted = self.dx * integrand;
        for (load, shape) in load[..self.cells.nodes].iter_mut().zip(&self.point.values) {
            *load = weighted.mul_add(*shape, *load);
        }
    }
}

impl<S: Simd> Gradients<S> {
    /// The gradient of a finite element function.
    #[inline(always)]
    pub(crate) fn of(&self, nodal: &Nodal<S>) -> Vector<S> {
        let mut sum = scaled(self.of_node[0], nodal[0]);
        for (gradient, value) in self.of_node[1..self.nodes].iter().zip(&nodal[1..]) {
            sum = add_multiple(sum, *gradient, *value);
        }
        sum
    }
}

#[inline(always)]
fn add_multiple<S: Simd>(sum: Vector<S>, term: Vector<S>, factor: impl Operand) -> Vector<S> {
    [
        term[0].mul_add(factor, sum[0]),
        term[1].mul_add(factor, sum[1]),
        term[2].mul_add(factor, sum[2]),
    ]
}
