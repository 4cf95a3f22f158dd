//! How far points are from a part of the boundary.

use super::Mesh;
use super::geometry::bounds;
use super::point_tree::PointTree;
use crate::point::{Point, cross, difference, dot, length, scaled};

impl Mesh {
    /// The distance of each point from the nearest of these facets of the boundary, which are taken
    /// to be flat; or `reach`, if that is less.
    ///
    /// # Panics
    /// If there is no such facet.
    pub fn distances(&self, facets: &[u32], points: &[Point], reach: f64) -> Vec<f64> {
        let tree = PointTree::new(points.iter().copied());
        let mut distances = vec![reach; points.len()];
        for &facet in facets {
            let corners @ [a, b, c, d] = self.boundary[facet as usize].nodes.map(|n| self.point(n));
            let [low, high] = bounds(corners.into_iter());
            let around = [low.map(|x| x - reach), high.map(|x| x + reach)];
            tree.within(&around, &mut |index| {
                let (point, least) = (points[index], &mut distances[index]);
                let in_box = std::array::from_fn(|i| point[i].clamp(low[i], high[i]));
                if length(difference(point, in_box)) < *least {
                    let halves = [[a, b, c], [a, c, d]].map(|half| from_triangle(point, half));
                    *least = least.min(halves[0]).min(halves[1]);
                }
            });
        }
        distances
    }
}

/// The corners may coincide.
fn from_triangle(point: Point, [a, b, c]: [Point; 3]) -> f64 {
    let (edges, normal) = (
        [[a, b], [b, c], [c, a]],
        cross(difference(b, a), difference(c, a)),
    );
    let is_inward = |[from, to]: [Point; 2]| {
        dot(cross(difference(to, from), difference(point, from)), normal) > 0.0
    };
    if edges.into_iter().all(is_inward) {
        return dot(difference(point, a), normal).abs() / length(normal);
    }
    let from_edge = |[from, to]: [Point; 2]| {
        let (way, offset) = (difference(to, from), difference(point, from));
        let along = dot(offset, way) / dot(way, way).max(f64::MIN_POSITIVE);
        length(difference(offset, scaled(way, along.clamp(0.0, 1.0))))
    };
    edges
        .into_iter()
        .map(from_edge)
        .fold(f64::INFINITY, f64::min)
}
