//! How much memory a simulation needs.

use crate::mesh::Shape;
use crate::region::KEPT_BYTES;

/// Roughly the most bytes that one simulation on this many cells needs, with its mesh and the
/// means to measure its errors. The count is a float, so that a hopeless one can be asked about.
pub fn memory_estimate(shape: Shape, cells: f64) -> f64 {
    // A Cholesky factor in 2D has about 3·log₂(nodes) entries a node.
    let planar = |nodes: f64| nodes * (1100.0 + 30.0 * nodes.max(2.0).log2());
    // The second figure is a cell's quadrature points, for the source and for the errors.
    let (solver, sites) = match shape {
        Shape::Interval => (cells * 900.0, 5.0),
        Shape::Triangle => (planar(cells / 2.0), 11.0),
        Shape::Quadrilateral => (planar(cells), 13.0),
        Shape::Tetrahedron => (cells * 400.0, 19.0),
    };
    solver + (cells * sites * 40.0).min(2.0 * KEPT_BYTES as f64)
}
