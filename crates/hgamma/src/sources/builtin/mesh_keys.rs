//! `[mesh]`: a built-in shape, a file, or a file for each level.

use schemars::JsonSchema;
use serde::Deserialize;
use westervelt::{Mesh, Shape, memory_estimate_of_degree};

use super::mesh_file::MeshFile;
use super::numbers::{Count, Degree, Positive};
use crate::Result;
use crate::host::memory::require_memory;
use crate::study::text::{Located, Text};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct MeshKeys {
    /// A built-in domain, which has a corner at the origin.
    shape: Option<Located<Domain>>,
    /// Its length along each axis.
    size: Option<Located<Vec<Positive>>>,
    /// The cells along each axis on level 1.
    cells: Option<Located<Vec<Count>>>,
    /// The shape of the cells; simplices unless it is given.
    element: Option<Located<Element>>,
    /// The degree of the Lagrange elements; 1 unless it is given.
    degree: Option<Degree>,
    /// Whether the plane mesh stands for a body of revolution: x is the radius, and y the axis.
    axisymmetric: Option<Located<bool>>,
    /// The height of the centre of a bowl's arc.
    focus: Option<Located<Positive>>,
    /// In place of a `shape`, a Gmsh mesh: level 1, which each further level refines.
    file: Option<Located<String>>,
    /// In place of a `shape`, a Gmsh mesh for each level, the coarsest first.
    pub(super) files: Option<Located<Vec<Located<String>>>>,
}

impl MeshKeys {
    pub(super) fn degree(&self) -> usize {
        self.degree.map_or(1, |degree| degree.0)
    }

    /// The body of revolution of `mesh`, if that is asked for.
    pub(super) fn revolved(&self, text: &Text, mesh: &Mesh) -> Result<Mesh> {
        let Some(key) = self.axisymmetric.as_ref().filter(|key| ***key) else {
            return Ok(mesh.clone());
        };
        if self.shape.as_deref() == Some(&Domain::Bowl) {
            let message =
                "the `bowl` shape is plane, with its axis in the middle, and not at x = 0";
            let cure =
                "draw half of the bowl in Gmsh, with the axis along y, and name it in `file`";
            return Err(text.error(key.span(), message).help(cure));
        }
        mesh.clone()
            .axisymmetric()
            .map_err(|cause| text.error(key.span(), cause))
    }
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
    Hexahedron,
}

/// Where the meshes of a study come from.
pub(super) enum Origin {
    Shape(Mesh),
    File(MeshFile),
    /// At least one.
    Files(Vec<MeshFile>),
}

impl Origin {
    pub(super) fn new(text: &Text, keys: &Located<MeshKeys>) -> Result<Self> {
        let degree = keys.degree();
        let of_shape = [
            keys.shape.as_ref().map(Located::span),
            keys.size.as_ref().map(Located::span),
            keys.cells.as_ref().map(Located::span),
            keys.element.as_ref().map(Located::span),
            keys.focus.as_ref().map(Located::span),
        ];
        let (span, message) = match (
            &keys.file,
            &keys.files,
            of_shape.into_iter().flatten().next(),
        ) {
            (Some(file), None, None) => return MeshFile::read(text, file, degree).map(Self::File),
            (None, Some(files), None) => {
                return MeshFile::read_levels(text, files, degree).map(Self::Files);
            }
            (Some(_), Some(files), _) => (files.span(), "[mesh] has both `file` and `files`"),
            (None, None, _) => match (&keys.shape, &keys.size, &keys.cells) {
                (Some(shape), Some(size), Some(cells)) => {
                    let (element, focus) = (keys.element.as_ref(), keys.focus.as_ref());
                    let keys = ShapeKeys {
                        shape,
                        size,
                        cells,
                        element,
                        focus,
                    };
                    return keys.mesh(text, degree).map(Self::Shape);
                }
                (None, ..) => (keys.span(), "[mesh] lacks a `shape` or a `file`"),
                (_, None, _) => (keys.span(), "[mesh] lacks `size`"),
                (.., None) => (keys.span(), "[mesh] lacks `cells`"),
            },
            (.., Some(span)) => (
                span,
                "this key describes a built-in shape, but the mesh is a file",
            ),
        };
        let cure = "give `shape`, `size` and `cells`; or `file` alone; or `files` alone";
        Err(text.error(span, message).help(cure))
    }
}

struct ShapeKeys<'a> {
    shape: &'a Located<Domain>,
    size: &'a Located<Vec<Positive>>,
    cells: &'a Located<Vec<Count>>,
    element: Option<&'a Located<Element>>,
    focus: Option<&'a Located<Positive>>,
}

impl ShapeKeys<'_> {
    fn cell_shape(&self, text: &Text) -> Result<Shape> {
        let (simplex, cure) = match **self.shape {
            Domain::Interval => (Shape::Interval, "an interval needs no `element`"),
            Domain::Rectangle | Domain::Bowl => {
                (Shape::Triangle, "use `triangle` or `quadrilateral`")
            }
            Domain::Box => (Shape::Tetrahedron, "use `tetrahedron` or `hexahedron`"),
        };
        let Some(element) = self.element else {
            return Ok(simplex);
        };
        let shape = match **element {
            Element::Triangle => Shape::Triangle,
            Element::Quadrilateral => Shape::Quadrilateral,
            Element::Tetrahedron => Shape::Tetrahedron,
            Element::Hexahedron => Shape::Hexahedron,
        };
        if shape.dim() != simplex.dim() {
            let message = format!("this element does not fill a shape in {}D", simplex.dim());
            return Err(text.error(element.span(), message).help(cure));
        }
        Ok(shape)
    }

    fn mesh(&self, text: &Text, degree: usize) -> Result<Mesh> {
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
        require_memory("level 1", memory_estimate_of_degree(shape, degree, count))
            .map_err(|error| error.at(text.place(self.cells.span())))?;

        let plane = || ([size[0], size[1]], [cells[0], cells[1]]);
        let mesh = match (**self.shape, self.focus) {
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
                let fill = if shape == Shape::Hexahedron {
                    Mesh::brick
                } else {
                    Mesh::cuboid
                };
                fill([size[0], size[1], size[2]], [cells[0], cells[1], cells[2]])
            }
        };
        mesh.map_err(|cause| text.error(self.size.span(), cause))
    }
}
