//! How much memory a simulation needs.

use hgamma_fem::Shape;

use crate::sampled::KEPT_BYTES;

/// Roughly the most bytes that one simulation of degree 1 on this many cells needs, with its mesh and
/// the means to measure its errors. The count is a float, so that a hopeless one can be asked about.
pub fn memory_estimate(shape: Shape, cells: f64) -> f64 {
    memory_estimate_of_degree(shape, 1, cells)
}

/// As [`memory_estimate`], for elements of any degree.
///
/// # Panics
/// If the degree is 0.
pub fn memory_estimate_of_degree(shape: Shape, degree: usize, cells: f64) -> f64 {
    // An infinite count would give NaN, which is under no limit.
    let (dim, cells) = (shape.dim(), cells.min(1e100));
    // A grid has this many cells for each vertex.
    let split = if shape.nodes() == dim + 1 {
        [1.0, 2.0, 6.0][dim - 1]
    } else {
        1.0
    };
    let nodes = cells / split * (degree as f64).powi(dim as i32);
    // Every two nodes of a cell have an entry in each matrix.
    let pairs = |degree: usize| shape.element(degree).nodes().len().pow(2) as f64;
    let solver = match dim {
        1 => nodes * 900.0,
        // The factor has about 3·log₂(nodes) entries a node.
        2 => nodes * (1100.0 + 30.0 * nodes.max(2.0).log2()),
        _ => nodes * 2400.0,
    } + cells * (pairs(degree) - pairs(1)) * 30.0;
    // The quadrature points for the source and for the errors.
    let sites = [1, 3].map(|more| shape.quadrature(2 * degree + more).points.len());
    solver + (cells * (sites[0] + sites[1]) as f64 * 40.0).min(2.0 * KEPT_BYTES as f64)
}
