//! What a field is measured against, if its solution is known.

use hgamma_fem::Point;

/// An exact solution with as many components as the field.
///
/// A closure from a point to the value and the gradient of each component is one.
pub trait Exact: Sync {
    /// Fills `rows`, each with a number for each point. A component has a row of values and, if
    /// `with_gradient`, three more for its derivatives.
    fn evaluate(&self, points: &[Point], with_gradient: bool, rows: &mut [f64]);
}

impl<const N: usize, F: Fn(Point) -> [f64; N] + Sync> Exact for F {
    fn evaluate(&self, points: &[Point], with_gradient: bool, rows: &mut [f64]) {
        for (i, &point) in points.iter().enumerate() {
            let numbers = self(point)
                .into_iter()
                .step_by(if with_gradient { 1 } else { 4 });
            rows.chunks_mut(points.len())
                .zip(numbers)
                .for_each(|(row, number)| row[i] = number);
        }
    }
}
