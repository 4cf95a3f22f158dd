//! Gmsh's types of element, and the elements that a file lists.

use super::input::Input;
use super::nodes::Nodes;
use crate::mesh::cell::Cell;
use crate::mesh::{MeshError, Shape};

/// A type of element that can be read.
#[derive(Clone, Copy)]
pub(super) struct Kind {
    /// `None` for a point.
    shape: Option<Shape>,
    /// The corners come first.
    pub(super) nodes: usize,
}

/// Gmsh's number for a type, and its count of nodes.
type Type = (i32, usize);

/// The types of each shape, up to order five.
#[rustfmt::skip]
const KINDS: [(Option<Shape>, &[Type]); 5] = [
    (Some(Shape::Tetrahedron), &[(4, 4), (11, 10), (29, 20), (30, 35), (31, 56), (32, 22), (33, 28), (137, 16)]),
    (Some(Shape::Triangle), &[(2, 3), (9, 6), (20, 9), (21, 10), (22, 12), (23, 15), (24, 15), (25, 21)]),
    (Some(Shape::Quadrilateral), &[(3, 4), (10, 9), (16, 8), (36, 16), (37, 25), (38, 36), (39, 12), (40, 16), (41, 20)]),
    (Some(Shape::Interval), &[(1, 2), (8, 3), (26, 4), (27, 5), (28, 6)]),
    (None, &[(15, 1)]),
];

impl Kind {
    /// Reads the number of a type.
    pub(super) fn read(input: &mut Input) -> Result<Self, MeshError> {
        let number = input.int()?;
        for (shape, types) in KINDS {
            if let Some(&(_, nodes)) = types.iter().find(|known| known.0 == number) {
                return Ok(Self { shape, nodes });
            }
        }
        let what = match number {
            5 | 12 | 17 | 92..=105 => "hexahedra",
            6 | 13 | 18 | 90 | 91 | 106..=117 => "prisms",
            7 | 14 | 19 | 118..=131 => "pyramids",
            _ => {
                return Err(input.error(format!(
                    "elements of type {number} are not supported; mesh with lines, triangles, \
                     quadrilaterals or tetrahedra of first order"
                )));
            }
        };
        Err(input.error(format!(
            "the mesh has {what} (element type {number}), which are not supported; \
             mesh volumes with tetrahedra, without `Recombine`"
        )))
    }

    pub(super) fn dim(self) -> usize {
        self.shape.map_or(0, Shape::dim)
    }
}

/// The elements of one dimension.
#[derive(Default)]
pub(super) struct Elements {
    /// The corners of each.
    pub(super) cells: Vec<Cell>,
    /// The physical group of each in format 2.2, and its entity in format 4.1.
    pub(super) labels: Vec<i32>,
    /// Whether one had further nodes.
    pub(super) higher_order: bool,
}

impl Elements {
    /// Reads the nodes of one element.
    #[inline(always)]
    pub(super) fn read(
        &mut self,
        input: &mut Input,
        nodes: &Nodes,
        kind: Kind,
        label: i32,
    ) -> Result<(), MeshError> {
        let corners = kind.shape.map_or(1, Shape::nodes);
        let mut cell = Cell::new([]);
        for (i, corner) in cell.0.iter_mut().enumerate() {
            if i < corners {
                *corner = nodes.read_position(input)?;
            }
        }
        for _ in corners..kind.nodes {
            input.size()?;
            self.higher_order = true;
        }
        self.cells.push(cell);
        self.labels.push(label);
        Ok(())
    }
}
