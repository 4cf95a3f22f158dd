//! Shape functions at the points of a quadrature rule.

use ndarray::Array2;

use crate::element::{Element, ReferenceCell};
use crate::point::Point;
use crate::quadrature::Quadrature;
use crate::space::Space;

/// The rule, the map from the reference cell and the space's functions, each apart from the others.
pub(super) struct Tables {
    pub(super) cell: &'static ReferenceCell,
    pub(super) weights: Vec<f64>,
    pub(super) functions: Tabulation,
    /// It takes the first of each cell's nodes.
    pub(super) map: Tabulation,
    /// Whether integrals carry 2πx.
    pub(super) is_axisymmetric: bool,
}

/// An element's shape functions, with a row for each point.
pub(super) struct Tabulation {
    pub(super) values: Array2<f64>,
    pub(super) gradients: Array2<Point>,
    /// Whether the gradients are the same at all points.
    pub(super) is_affine: bool,
}

impl Tables {
    pub(super) fn new(space: &Space, cell: &'static ReferenceCell, exactness: usize) -> Self {
        let rule = (cell.quadrature)(exactness);
        Self {
            cell,
            weights: rule.points.iter().map(|&(weight, _)| weight).collect(),
            functions: Tabulation::new(&Element::new(cell, space.degree()), &rule),
            map: Tabulation::new(&Element::new(cell, space.map_degree()), &rule),
            is_axisymmetric: space.mesh().is_axisymmetric(),
        }
    }
}

impl Tabulation {
    fn new(element: &Element, rule: &Quadrature) -> Self {
        let all = rule
            .points
            .iter()
            .flat_map(|&(_, point)| element.evaluate(point));
        let shape = (rule.points.len(), element.nodes().len());
        let all = Array2::from_shape_vec(shape, all.collect()).expect("a value a pair");
        Self {
            values: all.mapv(|(value, _)| value),
            gradients: all.mapv(|(_, gradient)| gradient),
            is_affine: element.nodes().len() == element.cell.dim + 1,
        }
    }

    pub(super) fn nodes(&self) -> usize {
        self.values.ncols()
    }

    /// The rows, one after another.
    pub(super) fn flat(&self) -> (&[f64], &[Point]) {
        self.values
            .as_slice()
            .zip(self.gradients.as_slice())
            .expect("rows are contiguous")
    }
}
