//! The bilinear element on the unit square, with products of Gauss rules.

use super::{Degree, Element, QuadraturePoint, simplex};

pub(super) fn element(degree: Degree) -> Element {
    let line = simplex::element(1, degree).points;
    let product = |along_x: &QuadraturePoint, along_y: &QuadraturePoint| {
        let (x, y) = (along_x.values[1], along_y.values[1]);
        QuadraturePoint {
            weight: along_x.weight * along_y.weight,
            values: [(1.0 - x) * (1.0 - y), x * (1.0 - y), x * y, (1.0 - x) * y],
            gradients: [
                [y - 1.0, x - 1.0, 0.0],
                [1.0 - y, -x, 0.0],
                [y, x, 0.0],
                [-y, 1.0 - x, 0.0],
            ],
        }
    };
    let points = line
        .iter()
        .flat_map(|y| line.iter().map(move |x| product(x, y)));
    Element {
        dim: 2,
        nodes: 4,
        affine: false,
        points: points.collect(),
    }
}
