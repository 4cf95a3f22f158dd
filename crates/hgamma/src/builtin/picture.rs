//! Nodal values as a figure.

use hgamma_rates::{Axis, Curve, Figure};
use westervelt::Mesh;

use super::units::Units;

/// A curve needs no more points than a plot has pixels.
const MOST_POINTS: usize = 800;

/// Labelled fields on one mesh as a figure, if the mesh can be drawn.
pub(super) fn figure(mesh: &Mesh, fields: &[(String, Vec<f64>)], units: &Units) -> Option<Figure> {
    (mesh.dim() == 1).then(|| {
        let x = |node: usize| mesh.points()[node][0];
        let mut nodes: Vec<usize> = (0..mesh.points().len()).collect();
        nodes.sort_by(|&a, &b| x(a).total_cmp(&x(b)));
        let gaps = (nodes.len() - 1).min(MOST_POINTS);
        let shown = || (0..=gaps).map(|i| nodes[i * (nodes.len() - 1) / gaps]);
        let curve =
            |(label, u): &(String, Vec<f64>)| Curve::new(label, shown().map(|n| (x(n), u[n])));
        let axes = [Axis::new("x", &units.length), Axis::new("u", &units.u)];
        Figure::curves(
            "snapshots",
            "Snapshots of u",
            axes,
            fields.iter().map(curve).collect(),
        )
    })
}
