//! Points and vectors in space.

use std::array::from_fn;

/// A point or a vector. The coordinates past a mesh's dimension are constant.
pub type Point = [f64; 3];

pub(crate) fn difference(a: Point, b: Point) -> Point {
    from_fn(|i| a[i] - b[i])
}

pub(crate) fn scaled(a: Point, factor: f64) -> Point {
    a.map(|x| x * factor)
}

pub(crate) fn dot(a: Point, b: Point) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub(crate) fn cross(a: Point, b: Point) -> Point {
    from_fn(|i| a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3])
}

pub(crate) fn length(a: Point) -> f64 {
    dot(a, a).sqrt()
}
