//! The stages from points and cells in any order to a mesh.

use std::collections::HashSet;

use rayon::prelude::*;

use super::cell::Cell;
use super::facets::{self, Lies};
use super::geometry::bounds;
use super::numbering::Order;
use super::{Block, Group, Mesh, MeshError, Shape};
use crate::point::{Point, difference};

/// How far a mesh may stray from its line or plane, as a share of its width.
const FLATNESS: f64 = 1e-7;

/// What a mesh is made of, before its connections are known.
pub(super) struct Parts<const N: usize> {
    pub(super) dim: usize,
    pub(super) points: Vec<Point>,
    /// At least one, with nodes that are positions in `points`.
    pub(super) cells: Vec<Cell<N>>,
    /// Facets to look for in the mesh.
    pub(super) facets: Vec<Cell>,
}

/// A mesh that was made of parts from outside. It has no groups yet.
pub(super) struct Imported {
    pub(super) mesh: Mesh,
    /// For each of the parts' facets.
    pub(super) facets: Vec<Lies>,
    /// A place where cells touch without sharing their nodes.
    pub(super) slit: Option<Point>,
    /// The position among the parts' points of each node.
    pub(super) origins: Vec<u32>,
}

impl<const N: usize> Parts<N> {
    /// All the stages, for parts that nothing is known of.
    pub(super) fn import(mut self) -> Result<Imported, MeshError> {
        let Order {
            pieces,
            nodes: origins,
            ..
        } = self.renumber();
        self.flatten()?;
        let check = |cell: &mut Cell<N>| {
            let checked = cell.checked(self.dim, &self.points);
            checked.map(|checked| *cell = checked).err()
        };
        if let Some(fault) = self.cells.par_iter_mut().find_map_first(check) {
            return Err(fault);
        }
        // A cell that is listed twice overlaps itself, so only then need copies be looked for.
        let (mesh, facets) = self.join().or_else(|_| {
            let mut seen = HashSet::with_capacity(self.cells.len());
            self.cells.retain(|cell| seen.insert(cell.sorted()));
            self.join()
        })?;
        let slit = mesh.find_slit(pieces)?;
        Ok(Imported {
            mesh,
            facets,
            slit,
            origins,
        })
    }

    /// Orders the nodes and the cells for locality, and leaves out the points that no cell uses.
    pub(super) fn renumber(&mut self) -> Order {
        let order = Order::impose(self.dim, &self.points, &mut self.cells);
        self.points = order
            .nodes
            .iter()
            .map(|&n| self.points[n as usize])
            .collect();
        for facet in &mut self.facets {
            // One that has lost a node matches no cell's facet.
            *facet = facet.renumbered(&order.numbers).sorted();
        }
        order
    }

    /// Makes the coordinates past the dimension constant, if they are so up to round-off.
    fn flatten(&mut self) -> Result<(), MeshError> {
        let is_finite = |point: &Point| point.iter().all(|x| x.is_finite());
        if let Some(point) = self.points.iter().find(|point| !is_finite(point)) {
            let message = format!("a node is at {point:?}; coordinates must be finite");
            return Err(MeshError::Invalid(message));
        }
        let (dim, [low, high]) = (self.dim, bounds(self.points.iter().copied()));
        let widths = difference(high, low);
        let width = widths.into_iter().fold(0.0, f64::max);
        if widths[dim..].iter().any(|&w| w > FLATNESS * width) {
            return Err(MeshError::NotFlat { dim });
        }
        for point in &mut self.points {
            point[dim..].copy_from_slice(&low[dim..]);
        }
        Ok(())
    }

    /// The mesh, without groups, and where each facet lies. The cells must have one orientation.
    pub(super) fn join(&self) -> Result<(Mesh, Vec<Lies>), MeshError> {
        let (found, blocks) = rayon::join(
            || facets::boundary(self.dim, &self.points, &self.cells, &self.facets),
            || {
                Shape::ALL
                    .iter()
                    .filter_map(|&shape| self.block(shape))
                    .collect()
            },
        );
        let (boundary, facets) = found?;
        let mesh = Mesh {
            points: self.points.clone(),
            blocks,
            boundary,
            groups: Vec::new(),
            regions: Vec::new(),
            is_axisymmetric: false,
            grid: None,
            curved: Vec::new(),
        };
        Ok((mesh, facets))
    }

    fn block(&self, shape: Shape) -> Option<Block> {
        if shape.dim() != self.dim {
            return None;
        }
        let cells = self
            .cells
            .iter()
            .filter(|cell| cell.shape(self.dim) == shape);
        let mut nodes = Vec::with_capacity(cells.clone().count() * shape.nodes());
        cells.for_each(|cell| nodes.extend_from_slice(cell.nodes()));
        (!nodes.is_empty()).then_some(Block::of_vertices(shape, nodes))
    }
}

impl Group {
    /// The group of those of `facets` that lie on the boundary, each once.
    pub(super) fn new(names: Vec<String>, facets: impl IntoIterator<Item = Lies>) -> Self {
        let position = |lies| match lies {
            Lies::OnBoundary(position) => Some(position),
            Lies::Inside | Lies::Apart => None,
        };
        Self::of(names, facets.into_iter().filter_map(position).collect())
    }

    /// The group of these members, each once.
    pub(super) fn of(names: Vec<String>, mut members: Vec<u32>) -> Self {
        members.sort_unstable();
        members.dedup();
        Self { names, members }
    }
}
