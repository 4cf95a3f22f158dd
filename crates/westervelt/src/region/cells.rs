//! What the kernel of an integral sees: eight cells side by side, one in each lane.

use crate::element::{Element, NODES, QuadraturePoint};
use crate::field::Site;
use crate::lanes::{LANES, Lanes};
use crate::point::{Point, cross, difference, dot, scaled};

/// A number for each node of the cells.
pub(crate) type Nodal = [Lanes; NODES];
pub(crate) type Vector = [Lanes; 3];
/// The nodes of eight cells. A facet's are followed by the node that its normal points away from.
pub(super) type Batch = [[u32; LANES]; NODES];

#[derive(Clone, Copy)]
pub(crate) struct Cells<'a> {
    /// The element's count of nodes, as a constant that loops unroll by.
    pub(super) nodes: usize,
    pub(super) element: &'a Element,
    pub(super) batch: &'a Batch,
    /// The Jacobian determinants: one for an affine element, or else one for each point.
    pub(super) determinants: &'a [Lanes],
    pub(super) coordinates: &'a [Point],
    /// A field's values at the points, with `data_stride` from one component to the next.
    pub(super) data: &'a [f64],
    pub(super) data_stride: usize,
}

/// One quadrature point in each of eight cells.
#[derive(Clone, Copy)]
pub(crate) struct At<'a> {
    cells: Cells<'a>,
    index: usize,
    point: &'a QuadraturePoint,
    /// The quadrature weight in space.
    pub(crate) dx: Lanes,
}

/// The gradients of the shape functions in space.
pub(crate) struct Gradients {
    nodes: usize,
    pub(crate) of_node: [Vector; NODES],
}

impl<'a> Cells<'a> {
    #[inline(always)]
    pub(crate) fn nodes(&self) -> usize {
        self.nodes
    }

    #[inline(always)]
    pub(crate) fn gather(&self, field: &[f64]) -> Nodal {
        let mut nodal = Nodal::default();
        for (values, nodes) in nodal.iter_mut().zip(&self.batch[..self.nodes]) {
            for (value, &node) in values.0.iter_mut().zip(nodes) {
                *value = field[node as usize];
            }
        }
        nodal
    }

    #[inline(always)]
    pub(crate) fn points(&self) -> impl Iterator<Item = At<'a>> {
        let (cells, stride) = (*self, usize::from(!self.element.affine));
        self.element.points.iter().enumerate().map(
            #[inline(always)]
            move |(index, point)| At {
                cells,
                index,
                point,
                dx: cells.determinants[index * stride] * point.weight,
            },
        )
    }

    /// Visits each point with the gradients there, which are cheaper to compute than to load.
    #[inline(always)]
    pub(crate) fn with_gradients(&self, mut visit: impl FnMut(At<'a>, &Gradients)) {
        let corners = self.corners();
        let mut gradients = self.gradients(&corners, &self.element.points[0]);
        for at in self.points() {
            if at.index > 0 && !self.element.affine {
                gradients = self.gradients(&corners, at.point);
            }
            visit(at, &gradients);
        }
    }

    #[inline(always)]
    fn corner(&self, node: usize) -> Vector {
        let mut corner = Vector::default();
        for (lane, &node) in self.batch[node].iter().enumerate() {
            [corner[0].0[lane], corner[1].0[lane], corner[2].0[lane]] =
                self.coordinates[node as usize];
        }
        corner
    }

    #[inline(always)]
    pub(super) fn corners(&self) -> [Vector; NODES] {
        let mut corners = [Vector::default(); NODES];
        for (node, corner) in corners[..self.nodes].iter_mut().enumerate() {
            *corner = self.corner(node);
        }
        corners
    }

    /// The images of the reference axes, completed by the unit vectors past the element's own.
    #[inline(always)]
    fn tangents(&self, corners: &[Vector; NODES], point: &QuadraturePoint) -> [Vector; 3] {
        let mut tangents = [Vector::default(); 3];
        for (axis, tangent) in tangents.iter_mut().enumerate() {
            for (corner, gradient) in corners[..self.nodes].iter().zip(&point.gradients).skip(1) {
                let edge = difference(*corner, corners[0]);
                *tangent = add_multiple(*tangent, edge, gradient[axis].into());
            }
            tangent[axis] += f64::from(axis >= self.element.dim).into();
        }
        tangents
    }

    /// The factor by which the cells' maps stretch length, area or volume at a point.
    pub(super) fn determinant(&self, corners: &[Vector; NODES], point: &QuadraturePoint) -> Lanes {
        let [a, b, c] = self.tangents(corners, point);
        match self.element.dim {
            0 => 1.0.into(),
            1 => dot(a, a).sqrt(),
            2 => dot(cross(a, b), cross(a, b)).sqrt(),
            _ => Lanes(dot(cross(a, b), c).0.map(f64::abs)),
        }
    }

    #[inline(always)]
    fn gradients(&self, corners: &[Vector; NODES], point: &QuadraturePoint) -> Gradients {
        let [a, b, c] = self.tangents(corners, point);
        let inverse = Lanes::splat(1.0) / dot(cross(a, b), c);
        let duals = [cross(b, c), cross(c, a), cross(a, b)];
        let mut of_node = [Vector::default(); NODES];
        for (gradient, reference) in of_node[..self.nodes].iter_mut().zip(&point.gradients) {
            for (dual, slope) in duals.iter().zip(reference) {
                *gradient = add_multiple(*gradient, *dual, inverse * *slope);
            }
        }
        let nodes = self.nodes;
        Gradients { nodes, of_node }
    }

    /// The outward unit normals of facets.
    fn normal(&self, corners: &[Vector; NODES]) -> Vector {
        let [a, b, _] = self.tangents(corners, &self.element.points[0]);
        let outward = difference(corners[0], self.corner(self.nodes));
        let normal = match self.element.dim {
            0 => outward,
            1 => cross(a, cross(outward, a)),
            _ => scaled(cross(a, b), dot(cross(a, b), outward)),
        };
        scaled(normal, Lanes::splat(1.0) / dot(normal, normal).sqrt())
    }

    /// Appends the quadrature points, in the order in which [`At::data`] reads a field at them.
    pub(super) fn push_sites(&self, on_boundary: bool, sites: &mut Vec<Site>) {
        let corners = self.corners();
        let normal = if on_boundary {
            self.normal(&corners)
        } else {
            Vector::default()
        };
        for point in &self.element.points {
            let mut place = Vector::default();
            for (corner, &value) in corners.iter().zip(&point.values) {
                place = add_multiple(place, *corner, value.into());
            }
            let site = |lane| Site::new(place.map(|x| x.0[lane]), normal.map(|n| n.0[lane]));
            sites.extend((0..LANES).map(site));
        }
    }
}

impl At<'_> {
    /// The value of a shape function.
    #[inline(always)]
    pub(crate) fn shape(&self, node: usize) -> f64 {
        self.point.values[node]
    }

    /// The value of a finite element function.
    #[inline(always)]
    pub(crate) fn value(&self, nodal: &Nodal) -> Lanes {
        let mut value = nodal[0] * self.shape(0);
        for (node, nodal) in nodal[..self.cells.nodes].iter().enumerate().skip(1) {
            value = nodal.mul_add(self.shape(node), value);
        }
        value
    }

    /// A component of the field that the integral was given.
    #[inline(always)]
    pub(crate) fn data(&self, component: usize) -> Lanes {
        let start = component * self.cells.data_stride + self.index * LANES;
        Lanes::load(self.cells.data, start)
    }

    /// Three components from `first` on.
    #[inline(always)]
    pub(crate) fn data_vector(&self, first: usize) -> Vector {
        [self.data(first), self.data(first + 1), self.data(first + 2)]
    }

    /// Adds this point's share of (`integrand`, φ) to the load of each shape function φ.
    #[inline(always)]
    pub(crate) fn test(&self, integrand: Lanes, load: &mut Nodal) {
        let weighted = integrand * self.dx;
        for (node, load) in load[..self.cells.nodes].iter_mut().enumerate() {
            *load = weighted.mul_add(self.shape(node), *load);
        }
    }
}

impl Gradients {
    /// The gradient of a finite element function.
    #[inline(always)]
    pub(crate) fn of(&self, nodal: &Nodal) -> Vector {
        let mut sum = Vector::default();
        for (gradient, value) in self.of_node[..self.nodes].iter().zip(nodal) {
            sum = add_multiple(sum, *gradient, *value);
        }
        sum
    }
}

#[inline(always)]
fn add_multiple(sum: Vector, term: Vector, factor: Lanes) -> Vector {
    [
        term[0].mul_add(factor, sum[0]),
        term[1].mul_add(factor, sum[1]),
        term[2].mul_add(factor, sum[2]),
    ]
}
