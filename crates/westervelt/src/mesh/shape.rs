//! The shapes of cells.

use crate::point::{Point, cross, difference, dot};

/// The shape of a cell, which also picks its element: bilinear on quadrilaterals, else linear.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Shape {
    /// Two nodes.
    Interval,
    /// Three nodes.
    Triangle,
    /// Four nodes, in order round the cell.
    Quadrilateral,
    /// Four nodes.
    Tetrahedron,
}

impl Shape {
    pub(super) const ALL: [Self; 4] = [
        Self::Interval,
        Self::Triangle,
        Self::Quadrilateral,
        Self::Tetrahedron,
    ];

    /// The simplex of dimension 1, 2 or 3.
    #[inline]
    pub(crate) fn simplex(dim: usize) -> Self {
        [Self::Interval, Self::Triangle, Self::Tetrahedron][dim - 1]
    }

    /// The dimension of the space that such cells fill.
    pub fn dim(self) -> usize {
        match self {
            Self::Interval => 1,
            Self::Triangle | Self::Quadrilateral => 2,
            Self::Tetrahedron => 3,
        }
    }

    /// The number of nodes of a cell.
    pub fn nodes(self) -> usize {
        match self {
            Self::Interval => 2,
            Self::Triangle => 3,
            Self::Quadrilateral | Self::Tetrahedron => 4,
        }
    }

    /// The cell's own node numbers on each facet, followed by one that is off the facet.
    pub(crate) fn facets(self) -> &'static [&'static [usize]] {
        match self {
            Self::Interval => &[&[0, 1], &[1, 0]],
            Self::Triangle => &[&[0, 1, 2], &[1, 2, 0], &[2, 0, 1]],
            Self::Quadrilateral => &[&[0, 1, 2], &[1, 2, 3], &[2, 3, 0], &[3, 0, 1]],
            Self::Tetrahedron => &[&[0, 1, 2, 3], &[1, 2, 3, 0], &[2, 3, 0, 1], &[3, 0, 1, 2]],
        }
    }

    /// The length, area or volume of a cell, negative when its nodes are in mirrored order.
    #[inline(always)]
    pub(crate) fn signed_measure(self, corner: impl Fn(usize) -> Point) -> f64 {
        let edge = |from, to| difference(corner(to), corner(from));
        match self {
            Self::Interval => edge(0, 1)[0],
            Self::Triangle => cross(edge(0, 1), edge(0, 2))[2] / 2.0,
            Self::Quadrilateral => cross(edge(0, 2), edge(1, 3))[2] / 2.0,
            Self::Tetrahedron => dot(cross(edge(0, 1), edge(0, 2)), edge(0, 3)) / 6.0,
        }
    }

    /// The sign of the Jacobian of a cell's map, or `None` if it vanishes somewhere in the cell.
    pub(crate) fn orientation(self, corner: impl Fn(usize) -> Point) -> Option<bool> {
        let sign = |measure: f64| measure.is_normal().then_some(measure > 0.0);
        let whole = sign(self.signed_measure(&corner))?;
        // A bilinear map's Jacobian is linear, so the corners decide.
        let agrees =
            |at| sign(Self::Triangle.signed_measure(|i| corner((at + i) % 4))) == Some(whole);
        (self != Self::Quadrilateral || (0..4).all(agrees)).then_some(whole)
    }
}
