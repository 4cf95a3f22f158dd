//! A cell by itself, as meshes are put together from.

use std::array::from_fn;

use super::geometry::cone;
use super::{MeshError, Shape};
use crate::point::{Point, difference, length};

/// Stands where a cell or a facet has no further node. It sorts last.
pub(super) const NO_NODE: u32 = u32::MAX;

/// The relative error of a coordinate that was computed, and written with sixteen digits.
const ROUND_OFF: f64 = 4e-15;

#[derive(Clone, Copy, Debug)]
pub(super) struct Cell {
    pub(super) shape: Shape,
    nodes: [u32; 4],
}

/// The first `N` of `nodes`, filled up with [`NO_NODE`].
pub(super) fn padded<const N: usize>(nodes: impl IntoIterator<Item = u32>) -> [u32; N] {
    let mut nodes = nodes.into_iter();
    from_fn(|_| nodes.next().unwrap_or(NO_NODE))
}

/// The same for every order of the same nodes.
pub(super) fn sorted<const N: usize>(mut nodes: [u32; N]) -> [u32; N] {
    // Unrolled and free of branches, which a library sort is not.
    for end in (1..N).rev() {
        for i in 0..end {
            (nodes[i], nodes[i + 1]) = (nodes[i].min(nodes[i + 1]), nodes[i].max(nodes[i + 1]));
        }
    }
    nodes
}

impl Cell {
    pub(super) fn new(shape: Shape, nodes: impl IntoIterator<Item = u32>) -> Self {
        let nodes = padded(nodes);
        Self { shape, nodes }
    }

    pub(super) fn nodes(&self) -> &[u32] {
        &self.nodes[..self.shape.nodes()]
    }

    /// The cell with the new number of each node.
    pub(super) fn renumbered(&self, numbers: &[u32]) -> Self {
        Self::new(
            self.shape,
            self.nodes().iter().map(|&n| numbers[n as usize]),
        )
    }

    /// The same for two cells with the same nodes.
    pub(super) fn key(&self) -> [u32; 4] {
        sorted(self.nodes)
    }

    /// The sorted nodes of each facet, with a node of the cell that is off the facet.
    pub(super) fn facets(self, points: &[Point]) -> impl Iterator<Item = ([u32; 3], u32)> {
        let dim = self.shape.dim();
        self.shape.facets().iter().map(move |local| {
            let nodes = sorted(padded(local[..dim].iter().map(|&i| self.nodes[i])));
            let mut inner = self.nodes[local[dim]];
            if self.shape == Shape::Quadrilateral {
                // Past a corner of 180°, the next node is in line with the facet.
                let point = |node: u32| points[node as usize];
                let height = |node| cone(dim, |i| point(nodes[i]), point(node)).abs();
                let other = self.nodes[(local[dim] + 1) % 4];
                if height(other) > height(inner) {
                    inner = other;
                }
            }
            (nodes, inner)
        })
    }

    /// Refuses a cell whose size is lost in round-off, and a quadrilateral that is not convex.
    /// A corner of 180° is let through: the Jacobian vanishes there, but nowhere inside.
    pub(super) fn check(&self, points: &[Point]) -> Result<(), MeshError> {
        let (count, dim) = (self.shape.nodes(), self.shape.dim());
        let corners: [Point; 4] = from_fn(|i| points[self.nodes[i % count] as usize]);
        let place = corners[0];
        let coordinates = corners.iter().flat_map(|corner| &corner[..dim]);
        let noise = ROUND_OFF * coordinates.fold(0.0, |most, x| x.abs().max(most));
        let edge = |i: usize| length(difference(corners[i], corners[(i + 1) % count]));
        let edges: [f64; 4] = from_fn(edge);
        let least = noise * edges.into_iter().fold(0.0, f64::max).powi(dim as i32 - 1);
        let measure = self.shape.signed_measure(|i| corners[i]);
        let turns_back = |at: usize| {
            measure.signum() * Shape::Triangle.signed_measure(|i| corners[(at + i) % 4]) < -least
        };
        if self.shape == Shape::Quadrilateral && (0..4).any(turns_back) {
            return Err(MeshError::Folded { place });
        }
        if !measure.is_normal() || measure.abs() <= least || edges.iter().any(|&e| e <= noise) {
            return Err(MeshError::Degenerate { place });
        }
        Ok(())
    }

    /// Orders the nodes of a tetrahedron so that refinement, which joins the midpoints of the
    /// edges 0–2 and 1–3, takes the shortest of the three ways across it.
    pub(super) fn face_shortest_diagonal(&mut self, points: &[Point]) {
        if self.shape != Shape::Tetrahedron {
            return;
        }
        let diagonal = |nodes: [u32; 4]| {
            let [a, b, c, d] = nodes.map(|node| points[node as usize]);
            length(difference(difference(a, b), difference(d, c)))
        };
        let [a, b, c, d] = self.nodes;
        for order in [[a, c, b, d], [a, b, d, c]] {
            // Round-off must not settle a tie, or a text file and a binary one would differ.
            if diagonal(order) < (1.0 - 1e-9) * diagonal(self.nodes) {
                self.nodes = order;
            }
        }
    }
}
