//! The cell that holds a point, and the value of a field there.

use std::array::from_fn;
use std::ops::Index;

use rayon::prelude::*;

use super::geometry::{bounds, cone};
use super::point_tree::PointTree;
use super::{Mesh, Shape};
use crate::point::{Point, cross, difference, dot};

/// How far outside a cell a point still counts as on it, as a share of the cell's size.
const SLACK: f64 = 1e-9;

/// A point in a mesh, as [`Mesh::locate`] finds it.
#[derive(Clone, Copy, Debug)]
pub struct Location {
    nodes: [u32; 4],
    weights: [f64; 4],
}

impl Location {
    /// The value here of the finite element function with these nodal values.
    ///
    /// # Panics
    /// If the values are too few for the mesh.
    pub fn value(&self, nodal: &(impl Index<usize, Output = f64> + ?Sized)) -> f64 {
        let term = |i: usize| self.weights[i] * nodal[self.nodes[i] as usize];
        (0..4).map(term).sum()
    }
}

/// A cell that holds one of the points sought.
pub(super) struct Hit<'a> {
    pub(super) point: usize,
    /// Positive inside the cell, and 0 on its boundary.
    pub(super) depth: f64,
    shape: Shape,
    cell: &'a [u32],
}

impl Mesh {
    /// Finds each point, or gives `None` for one outside the mesh. Coordinates past the mesh's
    /// dimension are ignored. A call goes through all cells, so ask for all points at once.
    ///
    /// ```
    /// let mesh = westervelt::Mesh::interval(2.0, 2)?;
    /// let found = mesh.locate(&[[0.25, 0.0, 0.0], [3.0, 0.0, 0.0]]);
    /// assert_eq!(found[0].map(|at| at.value(&[0.0, 8.0, 0.0])), Some(2.0));
    /// assert!(found[1].is_none());
    /// # Ok::<(), westervelt::MeshError>(())
    /// ```
    pub fn locate(&self, points: &[Point]) -> Vec<Option<Location>> {
        if points.is_empty() {
            return Vec::new();
        }
        let mut found = vec![None; points.len()];
        for hit in self.hits(points, |_| true).collect::<Vec<_>>() {
            found[hit.point].get_or_insert_with(|| {
                let nodes = from_fn(|i| hit.cell[i % hit.cell.len()]);
                let corners = nodes.map(|node| self.point(node));
                let weights = weights(hit.shape, corners, points[hit.point]);
                Location { nodes, weights }
            });
        }
        found
    }

    /// Every pair of a point and a cell `among` some that holds it, in the order of the cells.
    pub(super) fn hits(
        &self,
        points: &[Point],
        among: impl Fn(&[u32]) -> bool + Send + Sync,
    ) -> impl ParallelIterator<Item = Hit<'_>> {
        let dim = self.dim();
        let project = move |point: Point| from_fn(|i| if i < dim { point[i] } else { 0.0 });
        let tree = PointTree::new(points.iter().copied().map(project));
        let cells = self.blocks.par_iter().flat_map(|block| {
            let cells = block.nodes.par_chunks_exact(block.shape.nodes());
            cells.map(|cell| (block.shape, cell))
        });
        let cells = cells.filter(move |(_, cell)| among(cell));
        cells.flat_map_iter(move |(shape, cell)| {
            let corners = from_fn(|i| project(self.point(cell[i.min(cell.len() - 1)])));
            let mut hits = Vec::new();
            tree.within(&surroundings(corners), &mut |point| {
                let depth = depth(shape, corners, points[point]);
                if depth >= -SLACK {
                    hits.push(Hit {
                        point,
                        depth,
                        shape,
                        cell,
                    });
                }
            });
            hits
        })
    }
}

/// A box a little larger than a cell.
fn surroundings(corners: [Point; 4]) -> [Point; 2] {
    let [low, high] = bounds(corners.into_iter());
    let margin = difference(high, low).map(|width| SLACK * width);
    [difference(low, margin), from_fn(|i| high[i] + margin[i])]
}

/// The least height of `point` over a facet, as a share of the cell's height over that facet.
fn depth(shape: Shape, corners: [Point; 4], point: Point) -> f64 {
    let dim = shape.dim();
    let over = |local: &&[usize]| {
        let height = |apex| cone(dim, |i| corners[local[i]], apex);
        let mut full = height(corners[local[dim]]);
        if shape == Shape::Quadrilateral {
            full += height(corners[(local[dim] + 1) % 4]);
        }
        height(point) / full
    };
    shape.facets().iter().map(over).fold(1.0, f64::min)
}

/// The values of a cell's shape functions at a point in it.
fn weights(shape: Shape, corners: [Point; 4], point: Point) -> [f64; 4] {
    if shape == Shape::Quadrilateral {
        return bilinear_weights(corners.map(|corner| difference(corner, point)));
    }
    let whole = shape.signed_measure(|i| corners[i]);
    let opposite = |node| shape.signed_measure(|i| if i == node { point } else { corners[i] });
    from_fn(|node| {
        if node < shape.nodes() {
            opposite(node) / whole
        } else {
            0.0
        }
    })
}

/// Inverts a quadrilateral's map at the origin by Newton's method, which converges from the
/// centre of a convex cell, if only linearly towards a corner of 180°.
fn bilinear_weights(corners: [Point; 4]) -> [f64; 4] {
    let combine = |weights: [f64; 4]| -> Point {
        from_fn(|axis| (0..4).map(|i| weights[i] * corners[i][axis]).sum())
    };
    let values = |s: f64, t: f64| [(1.0 - s) * (1.0 - t), s * (1.0 - t), s * t, (1.0 - s) * t];
    let (mut s, mut t) = (0.5, 0.5);
    for _ in 0..40 {
        let miss = combine(values(s, t));
        let along_s = combine([t - 1.0, 1.0 - t, t, -t]);
        let along_t = combine([s - 1.0, -s, s, 1.0 - s]);
        let jacobian = cross(along_s, along_t)[2];
        let step = [cross(miss, along_t)[2], cross(along_s, miss)[2], 0.0].map(|x| x / jacobian);
        if !(1e-28..f64::INFINITY).contains(&dot(step, step)) {
            break;
        }
        (s, t) = ((s - step[0]).clamp(0.0, 1.0), (t - step[1]).clamp(0.0, 1.0));
    }
    values(s, t)
}
