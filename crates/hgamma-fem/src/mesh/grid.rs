//! Meshes that are the image of a regular grid on the unit interval, square or cube.

use std::array::from_fn;
use std::fmt;
use std::sync::Arc;

use super::{Block, Facet, Group, Interpolation, MOST_NODES, Mesh, MeshError, Shape};
use crate::point::Point;

const SIDES: [&str; 6] = ["left", "right", "bottom", "top", "front", "back"];

/// A regular grid and its map. Nodes are numbered along x first, then y, then z.
#[derive(Clone)]
pub(crate) struct Grid {
    /// Cells along each axis, and 0 past the dimension.
    pub(crate) cells: [usize; 3],
    pub(crate) shape: Shape,
    pub(crate) map: Arc<dyn Fn(Point) -> Point + Send + Sync>,
}

impl Mesh {
    /// The interval from 0 to `length`, with the sides `left` and `right`.
    pub fn interval(length: f64, cells: usize) -> Result<Self, MeshError> {
        stretched(&[length], &[cells], Shape::Interval)
    }

    /// A rectangle with a corner at the origin, and the sides `left`, `right`, `bottom` and `top`.
    pub fn rectangle(size: [f64; 2], cells: [usize; 2], shape: Shape) -> Result<Self, MeshError> {
        stretched(&size, &cells, shape)
    }

    /// A box of tetrahedra with a corner at the origin. Its sides in z are `front` and `back`.
    pub fn cuboid(size: [f64; 3], cells: [usize; 3]) -> Result<Self, MeshError> {
        stretched(&size, &cells, Shape::Tetrahedron)
    }

    /// A box of hexahedra, with the sides of a [`cuboid`](Self::cuboid).
    pub fn brick(size: [f64; 3], cells: [usize; 3]) -> Result<Self, MeshError> {
        stretched(&size, &cells, Shape::Hexahedron)
    }

    /// A rectangle whose bottom is the arc through its two bottom corners, centred at the height
    /// `focus` above their midpoint. Nodes are evenly spaced on the arc and on the top.
    pub fn bowl(
        size: [f64; 2],
        focus: f64,
        cells: [usize; 2],
        shape: Shape,
    ) -> Result<Self, MeshError> {
        let [width, height] = size;
        require_positive(&[width, height, focus])?;
        let half = width / 2.0;
        let (radius, opening) = (half.hypot(focus), half.atan2(focus));
        Self::mapped(&cells, shape, move |[s, t, _]| {
            let (sin, cos) = (opening * (2.0 * s - 1.0)).sin_cos();
            let (x, y) = (half + radius * sin, focus - radius * cos);
            [
                (1.0 - t) * x + t * width * s,
                (1.0 - t) * y + t * height,
                0.0,
            ]
        })
    }

    /// The image under `map` of a grid on the unit interval, square or cube, with `cells` cells
    /// along each axis. Squares and cubes split into simplices Kuhn's way, along the diagonal
    /// from the lowest corner to the highest.
    pub fn mapped(
        cells: &[usize],
        shape: Shape,
        map: impl Fn(Point) -> Point + Send + Sync + 'static,
    ) -> Result<Self, MeshError> {
        if cells.len() != shape.dim() || cells.contains(&0) {
            let (dim, shape) = (shape.dim(), format!("{shape:?}").to_lowercase());
            return Err(MeshError::Invalid(format!(
                "a {shape} mesh needs {dim} counts of cells, each at least 1, but has {cells:?}"
            )));
        }
        let cells = from_fn(|axis| cells.get(axis).copied().unwrap_or(0));
        let map = Arc::new(map);
        Grid { cells, shape, map }.mesh()
    }
}

fn stretched(size: &[f64], cells: &[usize], shape: Shape) -> Result<Mesh, MeshError> {
    require_positive(size)?;
    let size: Point = from_fn(|axis| size.get(axis).copied().unwrap_or(0.0));
    Mesh::mapped(cells, shape, move |unit| from_fn(|i| unit[i] * size[i]))
}

fn require_positive(lengths: &[f64]) -> Result<(), MeshError> {
    match lengths.iter().find(|l| !(l.is_finite() && **l > 0.0)) {
        Some(bad) => Err(MeshError::Invalid(format!(
            "a length must be positive and finite, but one is {bad}"
        ))),
        None => Ok(()),
    }
}

/// The cells in one box of the grid, positively oriented. Bit i of a corner is its offset on axis i.
fn split(shape: Shape) -> &'static [&'static [usize]] {
    match shape {
        Shape::Interval => &[&[0, 1]],
        Shape::Triangle => &[&[0, 1, 3], &[0, 3, 2]],
        Shape::Quadrilateral => &[&[0, 1, 3, 2]],
        Shape::Hexahedron => &[&[0, 1, 3, 2, 4, 5, 7, 6]],
        Shape::Tetrahedron => &[
            &[0, 1, 3, 7],
            &[0, 5, 1, 7],
            &[0, 3, 2, 7],
            &[0, 2, 6, 7],
            &[0, 4, 5, 7],
            &[0, 6, 4, 7],
        ],
    }
}

/// Every index below `counts`, the first axis running fastest.
fn indices([nx, ny, nz]: [usize; 3]) -> impl Iterator<Item = [usize; 3]> {
    (0..nz).flat_map(move |k| (0..ny).flat_map(move |j| (0..nx).map(move |i| [i, j, k])))
}

impl Grid {
    fn nodes(&self) -> [usize; 3] {
        self.cells.map(|n| n.saturating_add(1))
    }

    fn node(&self, [i, j, k]: [usize; 3]) -> u32 {
        let [nx, ny, _] = self.nodes();
        (i + nx * (j + ny * k)) as u32
    }

    /// The point of the unit cube that the map takes to a node.
    pub(crate) fn preimage(&self, node: u32) -> Point {
        let (node, [nx, ny, _]) = (node as usize, self.nodes());
        let index = [node % nx, node / nx % ny, node / nx / ny];
        from_fn(|axis| index[axis] as f64 / self.cells[axis].max(1) as f64)
    }

    /// Bit s is set when the node lies on `SIDES[s]`.
    fn sides_at(&self, index: [usize; 3]) -> u8 {
        let on = |axis: usize| {
            u8::from(index[axis] == 0) | u8::from(index[axis] == self.cells[axis]) << 1
        };
        (0..self.shape.dim())
            .map(|axis| on(axis) << (2 * axis))
            .sum()
    }

    fn mesh(self) -> Result<Mesh, MeshError> {
        if self.nodes().into_iter().fold(1, usize::saturating_mul) > MOST_NODES {
            return Err(MeshError::TooLarge);
        }
        let (shape, boxes) = (self.shape, self.cells.map(|n| n.max(1)));
        let points: Vec<Point> = indices(self.nodes())
            .map(|index| (self.map)(from_fn(|i| index[i] as f64 / boxes[i] as f64)))
            .collect();
        let corners = split(shape).concat();
        let mut nodes = Vec::with_capacity(boxes.iter().product::<usize>() * corners.len());
        for lowest in indices(boxes) {
            let node = |corner: &usize| self.node(from_fn(|i| lowest[i] + (corner >> i & 1)));
            nodes.extend(corners.iter().map(node));
        }
        let block = Block::of_vertices(shape, nodes);
        check_unfolded(&points, &block)?;
        let (boundary, groups) = self.boundary(&block);
        Ok(Mesh {
            points,
            blocks: vec![block],
            boundary,
            groups,
            regions: Vec::new(),
            is_axisymmetric: false,
            grid: Some(self),
            curved: Vec::new(),
        })
    }

    fn boundary(&self, block: &Block) -> (Vec<Facet>, Vec<Group>) {
        let sides: Vec<u8> = indices(self.nodes()).map(|i| self.sides_at(i)).collect();
        let group = |name: &&str| Group {
            names: vec![(*name).to_owned()],
            members: Vec::new(),
        };
        let mut groups: Vec<Group> = SIDES[..2 * self.shape.dim()].iter().map(group).collect();
        let mut boundary = Vec::new();
        for cell in block.cells() {
            for local in self.shape.reference().facets {
                let facet = Facet::of(cell, local);
                let shared = facet
                    .nodes
                    .iter()
                    .fold(!0, |all, &n| all & sides[n as usize]);
                if shared != 0 {
                    let side = shared.trailing_zeros() as usize;
                    groups[side].members.push(boundary.len() as u32);
                    boundary.push(facet);
                }
            }
        }
        (boundary, groups)
    }

    pub(super) fn refined(&self) -> Result<(Mesh, Interpolation), MeshError> {
        let mut fine = self.clone();
        fine.cells = self.cells.map(|n| 2 * n);
        let fine_nodes = fine.nodes();
        let mesh = fine.mesh()?;
        let parents = indices(fine_nodes).map(|index| {
            let (low, high) = (index.map(|i| i / 2), index.map(|i| i.div_ceil(2)));
            // In simplices a new node halves an edge. In boxes it may be amid a face or a cell.
            let corner = |bits: usize| self.node(from_fn(|i| [low, high][bits >> i & 1][i]));
            let mut parents = match self.shape.reference().is_simplex() {
                true => vec![self.node(low), self.node(high)],
                false => (0..self.shape.nodes()).map(corner).collect(),
            };
            parents.sort_unstable();
            parents.dedup();
            parents
        });
        let coarse_nodes = self.nodes().iter().product();
        Ok((mesh, Interpolation::from_parents(coarse_nodes, parents)))
    }
}

/// The map may mirror the grid, but only as a whole.
fn check_unfolded(points: &[Point], block: &Block) -> Result<(), MeshError> {
    let mut first = None;
    for cell in block.cells() {
        let corner = |i: usize| points[cell[i] as usize];
        let orientation = block.shape.orientation(corner);
        if orientation.is_none() || orientation != *first.get_or_insert(orientation) {
            return Err(MeshError::Folded { place: corner(0) });
        }
    }
    Ok(())
}

impl fmt::Debug for Grid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Grid({:?}, {:?})", self.cells, self.shape)
    }
}
