//! Shape functions on reference cells, tabulated at the points of a quadrature rule.

mod quadrilateral;
mod simplex;

use crate::mesh::Shape;
use crate::point::Point;

/// The most nodes of any element.
pub(crate) const NODES: usize = 4;

/// The degree of the polynomials that a quadrature rule integrates exactly.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Degree {
    /// Enough for (u·u_tt, φ), the highest term of the operator.
    Three = 3,
    /// For errors and projections, where a lower rule would show in the constants.
    Five = 5,
}

#[derive(Clone, Debug)]
pub(crate) struct Element {
    pub(crate) dim: usize,
    pub(crate) nodes: usize,
    /// Whether the gradients, and so the Jacobian of a cell's map, are the same at all points.
    pub(crate) affine: bool,
    pub(crate) points: Vec<QuadraturePoint>,
}

#[derive(Clone, Debug)]
pub(crate) struct QuadraturePoint {
    pub(crate) weight: f64,
    pub(crate) values: [f64; NODES],
    pub(crate) gradients: [Point; NODES],
}

impl Element {
    pub(crate) fn on_cell(shape: Shape, degree: Degree) -> Self {
        match shape {
            Shape::Quadrilateral => quadrilateral::element(degree),
            Shape::Interval | Shape::Triangle | Shape::Tetrahedron => {
                simplex::element(shape.dim(), degree)
            }
        }
    }

    /// The element on the boundary of a mesh of dimension `dim`.
    pub(crate) fn on_facet(dim: usize, degree: Degree) -> Self {
        simplex::element(dim - 1, degree)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The largest error over the monomials with these exponents.
    fn worst_error(shape: Shape, degree: Degree, allowed: impl Fn([i32; 3]) -> bool) -> f64 {
        let factorial = |n: i32| f64::from((1..=n).product::<i32>());
        let element = Element::on_cell(shape, degree);
        let exponents = (0..343).map(|n| [n % 7, n / 7 % 7, n / 49]);
        let errors = exponents
            .filter(|e| allowed(*e) && e[shape.dim()..].iter().all(|&e| e == 0))
            .map(|e| {
                let square = shape == Shape::Quadrilateral;
                let exact = match square {
                    true => 1.0 / f64::from((e[0] + 1) * (e[1] + 1)),
                    false => {
                        let total = e.iter().sum::<i32>() + shape.dim() as i32;
                        e.map(factorial).iter().product::<f64>() / factorial(total)
                    }
                };
                let terms = element.points.iter().map(|point| {
                    let [_, a, b, c] = point.values;
                    let x = if square {
                        [a + b, b + c, 0.0]
                    } else {
                        [a, b, c]
                    };
                    point.weight * (0..3).map(|i| x[i].powi(e[i])).product::<f64>()
                });
                (terms.sum::<f64>() - exact).abs()
            });
        errors.fold(0.0, f64::max)
    }

    #[test]
    fn rules_are_exact_to_their_degree_and_no_further() {
        use Shape::*;
        for shape in [Interval, Triangle, Quadrilateral, Tetrahedron] {
            for degree in [Degree::Three, Degree::Five] {
                let up_to = |most| worst_error(shape, degree, |e| e.iter().sum::<i32>() <= most);
                assert!(up_to(degree as i32) < 1e-15, "{shape:?} {degree:?}");
                assert!(up_to(degree as i32 + 1) > 1e-7, "{shape:?} {degree:?}");
            }
        }
    }
}
