//! The continuous Lagrange functions of one degree on a mesh, and their unknowns.

mod numbering;
mod prolongation;

use std::collections::HashMap;
use std::ops::Index;
use std::sync::Arc;

use ndarray::Array2;

use self::numbering::Numbering;
use crate::element::{Element, Shape};
use crate::mesh::{Block, Geometry, Interpolation, Mesh, MeshError, first_hits};
use crate::point::{Point, combination, difference, length};

/// The highest degree of a [`Space`]. Beyond it, evenly spaced nodes make poor bases.
pub const MAX_DEGREE: usize = 4;

/// The continuous Lagrange functions of one degree on a mesh. Each unknown is the value at a node,
/// and the mesh's vertices come first.
///
/// From degree 2 on, cells follow the map of a grid, and the further nodes of a Gmsh file.
#[derive(Clone, Debug)]
pub struct Space {
    mesh: Mesh,
    degree: usize,
    pub(crate) points: Arc<[Point]>,
    /// The nodes of each cell. Empty for degree 1, where they are the mesh's.
    blocks: Vec<Block>,
    /// The nodes of each facet of the boundary.
    boundary: Vec<u32>,
    is_curved: bool,
}

/// The value of a function at one point, as [`Space::locate`] prepares it.
#[derive(Clone, Debug)]
pub struct Evaluation(Vec<(u32, f64)>);

impl Evaluation {
    /// The value here of the function with these unknowns.
    ///
    /// # Panics
    /// If they are too few for the space.
    pub fn value(&self, unknowns: &(impl Index<usize, Output = f64> + ?Sized)) -> f64 {
        self.0
            .iter()
            .map(|&(node, weight)| weight * unknowns[node as usize])
            .sum()
    }
}

impl Space {
    /// Fails for a degree that is not from 1 to [`MAX_DEGREE`], or if a curved cell folds over.
    pub fn new(mesh: Mesh, degree: usize) -> Result<Self, MeshError> {
        if !(1..=MAX_DEGREE).contains(&degree) {
            let message = format!("the degree is {degree}, but must be from 1 to {MAX_DEGREE}");
            return Err(MeshError::Invalid(message));
        }
        if degree == 1 {
            return Ok(Self::linear(mesh));
        }
        let Numbering { blocks, boundary } = Numbering::new(&mesh, degree)?;
        let (points, is_curved) = place_nodes(&mesh, &blocks, degree);
        let space = Self {
            mesh,
            degree,
            points: points.into(),
            blocks,
            boundary,
            is_curved,
        };
        space.check_unfolded()?;
        Ok(space)
    }

    /// The space of degree 1, whose nodes are the mesh's.
    pub fn linear(mesh: Mesh) -> Self {
        let boundary = mesh
            .boundary
            .iter()
            .flat_map(|facet| facet.vertices())
            .copied()
            .collect();
        let (points, blocks) = (mesh.points[..].into(), Vec::new());
        Self {
            mesh,
            degree: 1,
            points,
            blocks,
            boundary,
            is_curved: false,
        }
    }

    /// The mesh.
    pub fn mesh(&self) -> &Mesh {
        &self.mesh
    }

    /// As [`Mesh::set_region`].
    pub fn set_region(&mut self, name: &str, test: impl Fn(usize) -> bool) {
        self.mesh.set_region(name, test);
    }

    /// The degree of its polynomials.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// The node of each unknown.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// Whether any cell is curved.
    pub fn is_curved(&self) -> bool {
        self.is_curved
    }

    /// The unknowns on the facet at this position of the mesh's boundary.
    ///
    /// # Panics
    /// If there is no such facet.
    pub fn facet_nodes(&self, facet: u32) -> &[u32] {
        let width = self.boundary.len() / self.mesh.boundary.len();
        &self.boundary[facet as usize * width..][..width]
    }

    /// The shape and the unknowns of each cell, in the mesh's order.
    pub fn cells(&self) -> impl Iterator<Item = (Shape, &[u32])> {
        let blocks = self.blocks().iter();
        blocks.flat_map(|block| block.cells().map(|cell| (block.shape, cell)))
    }

    /// For each facet that these `cells` share with the others: its unknowns, and then a vertex of its
    /// cell that is off it.
    pub(crate) fn interface(&self, cells: &[u32]) -> Vec<u32> {
        let all: Vec<_> = self.cells().collect();
        let (mut nodes, mut tables) = (Vec::new(), HashMap::new());
        for found in self.mesh.interface(cells) {
            let (shape, cell) = all[found.cell as usize];
            let local = tables
                .entry((shape, found.local))
                .or_insert_with(|| nodes_of_facet(shape, self.degree, found.local));
            nodes.extend(local.iter().map(|&node| cell[node]));
            nodes.push(found.facet.inner);
        }
        nodes
    }

    /// Finds each point, as [`Mesh::locate`] does.
    pub fn locate(&self, points: &[Point]) -> Vec<Option<Evaluation>> {
        let elements: Vec<_> = self
            .mesh
            .shapes()
            .map(|shape| shape.element(self.degree))
            .collect();
        let geometry = Geometry {
            points: &self.points,
            blocks: self.blocks(),
            degree: self.map_degree(),
        };
        first_hits(geometry, points, |block, cell, at| {
            Evaluation(
                cell.iter()
                    .copied()
                    .zip(elements[block].values(at))
                    .collect(),
            )
        })
    }

    /// The space on the [refined](Mesh::refined) mesh, and the interpolation to it. Curved cells from a
    /// file keep their shape, so the new vertices may lie off the refined mesh's.
    pub fn refined(&self) -> Result<(Self, Interpolation), MeshError> {
        let (mesh, of_vertices) = self.mesh.refined()?;
        let mut fine = Self::new(mesh, self.degree)?;
        if self.degree == 1 {
            return Ok((fine, of_vertices));
        }
        let matrix = prolongation::matrix(self, &fine, &of_vertices);
        if self.is_curved && self.mesh.grid.is_none() {
            let rows = matrix.outer_iterator();
            let points = rows.map(|row| combination(row.iter().map(|(j, &w)| (w, self.points[j]))));
            (fine.points, fine.is_curved) = (points.collect(), true);
        }
        Ok((fine, Interpolation(matrix)))
    }

    pub(crate) fn blocks(&self) -> &[Block] {
        if self.degree == 1 {
            &self.mesh.blocks
        } else {
            &self.blocks
        }
    }

    /// The degree of the maps from the reference cells: the space's own where cells are curved.
    pub(crate) fn map_degree(&self) -> usize {
        if self.is_curved { self.degree } else { 1 }
    }

    /// A curved cell must keep its orientation at every quadrature point.
    fn check_unfolded(&self) -> Result<(), MeshError> {
        for block in self.blocks.iter().filter(|_| self.is_curved) {
            let (map, rule) = (block.shape.element(self.degree), block.shape.quadrature(5));
            for cell in block.cells() {
                let nodes: Vec<_> = cell
                    .iter()
                    .map(|&node| self.points[node as usize])
                    .collect();
                let straight = block.shape.signed_measure(|i| nodes[i]);
                if rule
                    .points
                    .iter()
                    .any(|&(_, at)| map.determinant(&nodes, at) * straight <= 0.0)
                {
                    return Err(MeshError::Folded { place: nodes[0] });
                }
            }
        }
        Ok(())
    }
}

/// The place of each node, and whether any is off its place in the straight cell.
fn place_nodes(mesh: &Mesh, blocks: &[Block], degree: usize) -> (Vec<Point>, bool) {
    let (mut points, mut is_curved) = (mesh.points.clone(), false);
    for (index, block) in blocks.iter().enumerate() {
        let element = block.shape.element(degree);
        let [linear, quadratic] =
            [1, 2].map(|degree| values_at_nodes(&block.shape.element(degree), &element));
        for (position, cell) in block.cells().enumerate() {
            let size = length(difference(mesh.point(cell[0]), mesh.point(cell[1])));
            for (local, &node) in cell.iter().enumerate() {
                if node as usize != points.len() {
                    continue;
                }
                let vertices = || linear.row(local).into_iter().copied().zip(cell);
                // Measured from a vertex, a coordinate that all vertices share comes out exactly.
                let between = |place: &dyn Fn(u32) -> Point| {
                    let terms = vertices().filter(|&(weight, _)| weight > 0.0);
                    let origin = terms
                        .clone()
                        .next()
                        .map_or([0.0; 3], |(_, &vertex)| place(vertex));
                    let offsets =
                        terms.map(|(weight, &vertex)| (weight, difference(place(vertex), origin)));
                    combination([(1.0, origin), (1.0, combination(offsets))])
                };
                let straight = between(&|vertex| mesh.point(vertex));
                let point = match (&mesh.grid, mesh.curved.get(index)) {
                    (Some(grid), _) => (grid.map)(between(&|vertex| grid.preimage(vertex))),
                    (None, Some(nodes)) => {
                        let nodes = nodes[position * quadratic.ncols()..].iter().copied();
                        combination(quadratic.row(local).into_iter().copied().zip(nodes))
                    }
                    (None, None) => straight,
                };
                is_curved |= length(difference(point, straight)) > 1e-9 * size;
                points.push(point);
            }
        }
    }
    (points, is_curved)
}

/// The nodes of a cell that lie on one of its facets, in the order of the facet's own element.
fn nodes_of_facet(shape: Shape, degree: usize, facet: usize) -> Vec<usize> {
    let (reference, element) = (shape.reference(), shape.element(degree));
    let [linear, own] = [1, degree].map(|degree| Element::new(reference.facet, degree));
    let vertices = || {
        reference.facets[facet]
            .iter()
            .map(|&vertex| element.nodes()[vertex])
    };
    let in_cell = |&node: &Point| {
        let place = combination(linear.values(node).zip(vertices()));
        let is_here = |&other: &Point| length(difference(other, place)) < 1e-9;
        element
            .nodes()
            .iter()
            .position(is_here)
            .expect("the cell has its facet's nodes")
    };
    own.nodes().iter().map(in_cell).collect()
}

/// The shape functions of one element at the nodes of `other`, with a row for each node.
fn values_at_nodes(element: &Element, other: &Element) -> Array2<f64> {
    let values = other
        .nodes()
        .iter()
        .flat_map(|&node| element.values(node))
        .collect();
    Array2::from_shape_vec((other.nodes().len(), element.nodes().len()), values)
        .expect("a value a pair")
}
