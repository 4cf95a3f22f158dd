//! Plane meshes that stand for bodies of revolution.

use super::error::shown;
use super::{Mesh, MeshError};
use crate::point::Point;

/// A point this near the axis, as a share of the mesh's width, is on it but for round-off.
const ON_AXIS: f64 = 1e-9;

/// A mesh that ends nearer than this is meant to reach it.
const NEAR_AXIS: f64 = 1e-5;

impl Mesh {
    /// The body that this plane mesh sweeps out round the y axis: x is the radius, and all integrals
    /// carry 2πx. Fails unless the mesh is in 2D, and has no point with x < 0.
    pub fn axisymmetric(mut self) -> Result<Self, MeshError> {
        if self.dim() != 2 {
            return Err(MeshError::Invalid(format!(
                "an axisymmetric mesh is in 2D, with x the radius and y the axis, but this one is \
                 in {}D",
                self.dim()
            )));
        }
        let slack = self.axis_slack();
        let points = self.points.iter().chain(self.curved.iter().flatten());
        let beyond = points.filter(|point| point[0] < -slack);
        if let Some(point) = beyond.min_by(|a, b| a[0].total_cmp(&b[0])) {
            return Err(MeshError::Invalid(format!(
                "x is the radius of an axisymmetric mesh, but a node is at {}; mesh only the half \
                 with x ≥ 0, with the axis along y",
                shown(point)
            )));
        }
        let nearest = self.bounds()[0][0];
        if (slack..NEAR_AXIS / ON_AXIS * slack).contains(&nearest) {
            return Err(MeshError::Invalid(format!(
                "the mesh ends at x = {nearest:e}, just off the axis, and so would have a wall there; \
                 move that side to x = 0"
            )));
        }
        self.is_axisymmetric = true;
        Ok(self)
    }

    /// Whether it stands for a body of revolution.
    pub fn is_axisymmetric(&self) -> bool {
        self.is_axisymmetric
    }

    /// For each facet of the boundary, whether it lies on the axis, and so does not bound the body.
    pub fn facets_on_axis(&self) -> Vec<bool> {
        let slack = self.is_axisymmetric.then(|| self.axis_slack());
        let is_on_axis = |[x, ..]: Point| slack.is_some_and(|slack| x <= slack);
        let facets = self.boundary.iter();
        facets
            .map(|facet| facet.nodes.iter().all(|&node| is_on_axis(self.point(node))))
            .collect()
    }

    fn axis_slack(&self) -> f64 {
        let [low, high] = self.bounds();
        ON_AXIS * (high[0] - low[0])
    }
}
