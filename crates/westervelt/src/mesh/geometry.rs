//! Measures of sets of points.

use std::array::from_fn;

use super::Shape;
use crate::point::{Point, scaled};

/// The signed measure of the simplex from a facet to `apex`, which tells the facet's sides apart.
#[inline(always)]
pub(super) fn cone(dim: usize, facet: impl Fn(usize) -> Point, apex: Point) -> f64 {
    Shape::simplex(dim).signed_measure(|i| if i < dim { facet(i) } else { apex })
}

/// The lowest and the highest corner of the box round some points.
pub(super) fn bounds(points: impl Iterator<Item = Point>) -> [Point; 2] {
    let nothing = [[f64::INFINITY; 3], [f64::NEG_INFINITY; 3]];
    points.fold(nothing, |[low, high], point| {
        [
            from_fn(|i| low[i].min(point[i])),
            from_fn(|i| high[i].max(point[i])),
        ]
    })
}

/// Along which of the first `dim` axes some points spread the most.
pub(super) fn widest_axis(dim: usize, points: impl Iterator<Item = Point>) -> usize {
    let [low, high] = bounds(points);
    let width = |axis: &usize| high[*axis] - low[*axis];
    (0..dim)
        .max_by(|a, b| width(a).total_cmp(&width(b)))
        .unwrap_or(0)
}

pub(super) fn mean(points: impl ExactSizeIterator<Item = Point>) -> Point {
    let share = 1.0 / points.len() as f64;
    let sum = points.fold([0.0; 3], |sum, point| from_fn(|i| sum[i] + point[i]));
    scaled(sum, share)
}
