//! `[mesh]`: the mesh of level 1, and its refinements.

use std::path::PathBuf;

use schemars::JsonSchema;
use serde::Deserialize;
use westervelt::{Interpolation, Mesh, Shape, memory_estimate};

use super::faults::require_memory;
use super::numbers::{Count, Positive};
use crate::text::{Located, Text};
use crate::{Error, Result};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct MeshKeys {
    /// The domain, which has a corner at the origin.
    shape: Located<Domain>,
    /// Its length along each axis.
    size: Located<Vec<Positive>>,
    /// The cells along each axis on level 1.
    cells: Located<Vec<Count>>,
    /// The shape of the cells; simplices unless it is given.
    element: Option<Located<Element>>,
    /// The height of the centre of a bowl's arc.
    focus: Option<Located<Positive>>,
}

#[derive(Clone, Copy, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
enum Domain {
    /// With the sides `left` and `right`.
    Interval,
    /// With the sides `left`, `right`, `bottom` and `top`.
    Rectangle,
    /// With the sides of a rectangle, and `front` and `back` in z.
    Box,
    /// A rectangle whose bottom is an arc about the point (width / 2, `focus`).
    Bowl,
}

#[derive(Clone, Copy, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
enum Element {
    Triangle,
    Quadrilateral,
    Tetrahedron,
}

pub(super) struct Geometry {
    coarsest: Mesh,
    shape: Shape,
    diameter: f64,
}

impl Geometry {
    pub(super) fn new(text: &Text, keys: &Located<MeshKeys>) -> Result<Self> {
        let coarsest = keys.mesh(text)?;
        Ok(Self {
            shape: keys.cell_shape(text)?,
            diameter: coarsest.diameter(),
            coarsest,
        })
    }

    pub(super) fn dim(&self) -> usize {
        self.coarsest.dim()
    }

    pub(super) fn boundary_names(&self) -> Vec<&str> {
        self.coarsest.boundary_names()
    }

    /// The files that the meshes come from.
    pub(super) fn inputs(&self) -> Vec<PathBuf> {
        Vec::new()
    }

    /// The largest diameter on level 1, halved with each refinement. Measured on each level it
    /// would not quite halve, and that would flatter the order.
    pub(super) fn h(&self, refinements: u32) -> f64 {
        self.diameter / f64::from(refinements).exp2()
    }

    pub(super) fn cells(&self, refinements: u32) -> f64 {
        self.coarsest.cell_count() as f64 * (f64::from(refinements) * self.dim() as f64).exp2()
    }

    /// The bytes that it takes to solve on a mesh.
    pub(super) fn memory(&self, refinements: u32) -> f64 {
        memory_estimate(self.shape, self.cells(refinements))
    }

    pub(super) fn mesh(&self, refinements: u32) -> Result<Mesh> {
        (0..refinements).try_fold(self.coarsest.clone(), |mesh, _| Ok(refine(&mesh)?.0))
    }

    /// The meshes with these rising numbers of refinements, and the interpolations between them.
    pub(super) fn ladder(&self, refinements: &[u32]) -> Result<(Vec<Mesh>, Vec<Interpolation>)> {
        let mut mesh = self.mesh(refinements[0])?;
        let (mut meshes, mut interpolations) = (Vec::new(), Vec::new());
        for pair in refinements.windows(2) {
            meshes.push(mesh.clone());
            let mut to_next = Interpolation::identity(mesh.points().len());
            for _ in pair[0]..pair[1] {
                let (finer, interpolation) = refine(&mesh)?;
                (mesh, to_next) = (finer, to_next.then(&interpolation));
            }
            interpolations.push(to_next);
        }
        meshes.push(mesh);
        Ok((meshes, interpolations))
    }
}

fn refine(mesh: &Mesh) -> Result<(Mesh, Interpolation)> {
    mesh.refined().map_err(Error::input)
}

impl MeshKeys {
    fn cell_shape(&self, text: &Text) -> Result<Shape> {
        let (simplex, cure) = match *self.shape {
            Domain::Interval => (Shape::Interval, "an interval needs no `element`"),
            Domain::Rectangle | Domain::Bowl => {
                (Shape::Triangle, "use `triangle` or `quadrilateral`")
            }
            Domain::Box => (Shape::Tetrahedron, "use `tetrahedron`"),
        };
        let Some(element) = &self.element else {
            return Ok(simplex);
        };
        let shape = match **element {
            Element::Triangle => Shape::Triangle,
            Element::Quadrilateral => Shape::Quadrilateral,
            Element::Tetrahedron => Shape::Tetrahedron,
        };
        if shape.dim() != simplex.dim() {
            let message = format!("this element does not fill a shape in {}D", simplex.dim());
            return Err(text.error(element.span(), message).help(cure));
        }
        Ok(shape)
    }

    fn mesh(&self, text: &Text) -> Result<Mesh> {
        let shape = self.cell_shape(text)?;
        let size: Vec<f64> = self.size.iter().map(|length| length.0).collect();
        let cells: Vec<usize> = self.cells.iter().map(|count| count.0 as usize).collect();
        for (span, given) in [
            (self.size.span(), size.len()),
            (self.cells.span(), cells.len()),
        ] {
            if given != shape.dim() {
                let message = format!(
                    "the shape is in {}D, but this list has {given}",
                    shape.dim()
                );
                return Err(text
                    .error(span, message)
                    .help("give one number for each axis"));
            }
        }
        let simplices_a_box = match shape {
            Shape::Triangle => 2.0,
            Shape::Tetrahedron => 6.0,
            _ => 1.0,
        };
        let count = simplices_a_box * cells.iter().map(|&n| n as f64).product::<f64>();
        require_memory("level 1", memory_estimate(shape, count))
            .map_err(|error| error.at(text.place(self.cells.span())))?;

        let plane = || ([size[0], size[1]], [cells[0], cells[1]]);
        let mesh = match (*self.shape, &self.focus) {
            (Domain::Bowl, Some(focus)) => Mesh::bowl(plane().0, focus.0, plane().1, shape),
            (Domain::Bowl, None) => {
                let error = text.error(self.shape.span(), "a bowl needs a `focus`");
                return Err(error.help("give the height of the centre of its arc"));
            }
            (_, Some(focus)) => {
                let error = text.error(focus.span(), "only a bowl has a `focus`");
                return Err(error.help("remove it, or set `shape = \"bowl\"`"));
            }
            (Domain::Interval, None) => Mesh::interval(size[0], cells[0]),
            (Domain::Rectangle, None) => Mesh::rectangle(plane().0, plane().1, shape),
            (Domain::Box, None) => {
                Mesh::cuboid([size[0], size[1], size[2]], [cells[0], cells[1], cells[2]])
            }
        };
        mesh.map_err(|cause| text.error(self.size.span(), cause))
    }
}
