//! Which facets two cells share, and which form the boundary.

use super::buckets::Buckets;
use super::cell::Cell;
use super::geometry::cone;
use super::{Facet, MeshError};
use crate::point::Point;

/// Where a facet lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Lies {
    /// At this position in the mesh's boundary.
    OnBoundary(u32),
    Inside,
    /// No cell has it.
    Apart,
}

/// The facets of all cells.
pub(super) struct Facets {
    /// By a facet's smallest node: its other nodes, and a further node of a cell that has it.
    sides: Buckets<([u32; 2], u32)>,
    /// The sorted nodes of each boundary facet and the further node, in ascending order.
    boundary: Vec<([u32; 3], u32)>,
}

impl Facets {
    /// Fails unless the cells that share a facet are two, and lie on opposite sides of it.
    pub(super) fn new(points: &[Point], cells: &[Cell]) -> Result<Self, MeshError> {
        let dim = cells[0].shape.dim();
        let all = || {
            let facets = cells.iter().flat_map(|cell| cell.facets(points));
            facets.map(|([smallest, rest @ ..], inner)| (smallest, (rest, inner)))
        };
        let sides = Buckets::new(points.len(), all).sorted();
        let point = |node: u32| points[node as usize];
        let mut boundary = Vec::new();
        for smallest in 0..points.len() as u32 {
            for shared in sides.get(smallest).chunk_by(|a, b| a.0 == b.0) {
                let nodes = [smallest, shared[0].0[0], shared[0].0[1]];
                let above = |inner| cone(dim, |i| point(nodes[i]), point(inner)) > 0.0;
                match *shared {
                    [(_, inner)] => boundary.push((nodes, inner)),
                    [(_, one), (_, other)] if above(one) != above(other) => {}
                    _ => {
                        let place = point(smallest);
                        return Err(MeshError::Overlap { place });
                    }
                }
            }
        }
        Ok(Self { sides, boundary })
    }

    /// Looks a facet up by its sorted nodes.
    pub(super) fn find(&self, nodes: [u32; 3]) -> Lies {
        let [smallest, rest @ ..] = nodes;
        if let Ok(position) = self.boundary.binary_search_by_key(&nodes, |facet| facet.0) {
            return Lies::OnBoundary(position as u32);
        }
        let shared = |sides: &[([u32; 2], u32)]| sides.binary_search_by_key(&rest, |s| s.0).is_ok();
        if shared(self.sides.get(smallest)) {
            Lies::Inside
        } else {
            Lies::Apart
        }
    }

    pub(super) fn into_boundary(self, dim: usize) -> Vec<Facet> {
        let facet = |(nodes, inner): ([u32; 3], u32)| Facet {
            nodes: std::array::from_fn(|i| nodes[i.min(dim - 1)]),
            inner,
        };
        self.boundary.into_iter().map(facet).collect()
    }
}
