//! Meshes: nodes, cells, and the named parts of the boundary and the domain.

mod axis;
mod buckets;
mod cell;
mod curvature;
mod distance;
mod error;
mod facets;
mod geometry;
mod gmsh;
mod grid;
mod interpolation;
mod location;
mod numbering;
mod parts;
mod point_tree;
mod refinement;
mod regions;
#[cfg(test)]
mod tests;
mod unstructured;

pub use error::MeshError;
pub use gmsh::GmshFile;
pub(crate) use grid::Grid;
pub use interpolation::Interpolation;
pub use location::Location;
pub(crate) use location::{Geometry, first_hits};

use crate::element::Shape;
use crate::point::{Point, difference, length};

/// Nodes are numbered in 32 bits, and so are the entries of a mesh's matrices.
pub(crate) const MOST_NODES: usize = 100_000_000;

/// A conforming mesh in one, two or three dimensions.
#[derive(Clone, Debug)]
pub struct Mesh {
    pub(crate) points: Vec<Point>,
    /// At least one block, all of one dimension.
    pub(crate) blocks: Vec<Block>,
    /// Every facet that belongs to one cell only.
    pub(crate) boundary: Vec<Facet>,
    pub(crate) groups: Vec<Group>,
    pub(crate) regions: Vec<Group>,
    pub(crate) is_axisymmetric: bool,
    /// Present when the mesh is the image of a regular grid.
    pub(crate) grid: Option<Grid>,
    /// For each block, the nodes of degree 2 of each cell. Empty if all cells are straight.
    pub(crate) curved: Vec<Vec<Point>>,
}

/// The cells of one shape, in either orientation. Threads share them out best when they are
/// sorted by their smallest node.
#[derive(Clone, Debug)]
pub(crate) struct Block {
    pub(crate) shape: Shape,
    /// How many nodes each cell has. Its vertices come first.
    pub(crate) width: usize,
    pub(crate) nodes: Vec<u32>,
}

/// A facet of the boundary.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Facet {
    /// Its vertices in order round it, filled up with the last.
    pub(crate) nodes: [u32; 4],
    /// A node of the facet's cell that is off the facet, from which the normal points away.
    pub(crate) inner: u32,
}

/// A named part of the boundary, or of the domain. Parts may overlap.
#[derive(Clone, Debug)]
pub(crate) struct Group {
    /// Any of these selects the group.
    pub(crate) names: Vec<String>,
    /// Positions in [`Mesh::boundary`], or in [`Mesh::cells`], in ascending order.
    pub(crate) members: Vec<u32>,
}

impl Group {
    fn names(groups: &[Self]) -> Vec<&str> {
        let names = groups.iter().flat_map(|group| &group.names);
        names.map(String::as_str).collect()
    }

    fn find<'a>(groups: &'a [Self], name: &str) -> Option<&'a [u32]> {
        let is_named = |group: &&Self| group.names.iter().any(|own| own == name);
        Some(&groups.iter().find(is_named)?.members)
    }
}

impl Block {
    fn of_vertices(shape: Shape, nodes: Vec<u32>) -> Self {
        let width = shape.nodes();
        Self {
            shape,
            width,
            nodes,
        }
    }

    pub(crate) fn cells(&self) -> std::slice::ChunksExact<'_, u32> {
        self.nodes.chunks_exact(self.width)
    }
}

impl Facet {
    /// The facet of `cell` that a row of the reference cell's facets describes.
    #[inline]
    fn of(cell: &[u32], local: &[usize]) -> Self {
        let count = local.len() - 1;
        Self {
            nodes: std::array::from_fn(|i| cell[local[i.min(count - 1)]]),
            inner: cell[local[count]],
        }
    }

    /// The same from either side.
    fn key(&self) -> cell::Cell {
        cell::Cell::new(self.vertices().iter().copied()).sorted()
    }

    pub(crate) fn vertices(&self) -> &[u32] {
        let last = self.nodes.iter().position(|&node| node == self.nodes[3]);
        &self.nodes[..=last.unwrap_or(3)]
    }
}

impl Mesh {
    /// The dimension of the cells.
    pub fn dim(&self) -> usize {
        self.blocks[0].shape.dim()
    }

    /// The nodes, in the order of a field's values.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// The shape and the nodes of each cell.
    pub fn cells(&self) -> impl Iterator<Item = (Shape, &[u32])> {
        let blocks = self.blocks.iter();
        blocks.flat_map(|block| block.cells().map(|cell| (block.shape, cell)))
    }

    /// The shapes that the cells have, each once.
    pub fn shapes(&self) -> impl Iterator<Item = Shape> {
        self.blocks.iter().map(|block| block.shape)
    }

    /// The number of cells.
    pub fn cell_count(&self) -> usize {
        self.blocks.iter().map(|block| block.cells().len()).sum()
    }

    /// The length, area or volume of the domain, with curved cells taken by their vertices.
    pub fn measure(&self) -> f64 {
        self.cells()
            .map(|(shape, cell)| shape.signed_measure(|i| self.point(cell[i])).abs())
            .sum()
    }

    /// The largest diameter of a cell.
    pub fn diameter(&self) -> f64 {
        let mut largest = 0.0_f64;
        for (_, cell) in self.cells() {
            for (i, &a) in cell.iter().enumerate() {
                for &b in &cell[..i] {
                    largest = largest.max(length(difference(self.point(a), self.point(b))));
                }
            }
        }
        largest
    }

    /// The lowest and the highest corner of the box round the mesh.
    pub fn bounds(&self) -> [Point; 2] {
        geometry::bounds(self.points.iter().copied())
    }

    /// The names that select a part of the boundary.
    pub fn boundary_names(&self) -> Vec<&str> {
        Group::names(&self.groups)
    }

    /// The number of facets on the boundary.
    pub fn boundary_count(&self) -> usize {
        self.boundary.len()
    }

    /// The positions, among those on the boundary, of the facets that a name selects.
    pub fn side(&self, name: &str) -> Option<&[u32]> {
        Group::find(&self.groups, name)
    }

    /// The cells along each axis, if the mesh is the image of a grid. Its nodes then run along x
    /// first.
    pub fn grid_cells(&self) -> Option<&[usize]> {
        Some(&self.grid.as_ref()?.cells[..self.dim()])
    }

    /// The mesh with every edge halved, and the interpolation to it.
    ///
    /// A mapped grid is mapped anew, so it follows a curved boundary, and is interpolated in the
    /// grid's index space. Any other keeps the polygon of its vertices. Both keep the
    /// names of sides and regions.
    pub fn refined(&self) -> Result<(Self, Interpolation), MeshError> {
        let (mut fine, interpolation) = match &self.grid {
            Some(grid) => grid.refined(),
            None => refinement::refined(self),
        }?;
        fine.regions = self.regions_of_children(&fine, &interpolation);
        fine.is_axisymmetric = self.is_axisymmetric;
        Ok((fine, interpolation))
    }

    pub(crate) fn point(&self, node: u32) -> Point {
        self.points[node as usize]
    }
}
