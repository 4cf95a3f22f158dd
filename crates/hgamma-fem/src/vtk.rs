//! Fields in VTK's XML formats, which ParaView opens.

use std::io::{self, Write};

use crate::mesh::{Block, Mesh};
use crate::point::Point;
use crate::space::Space;

/// Writes a mesh and named nodal fields as a binary `.vtu` file. Pass a buffered writer.
///
/// ```
/// let mesh = hgamma_fem::Mesh::interval(1.0, 2)?;
/// let mut file = Vec::new();
/// hgamma_fem::write_vtu(&mut file, &mesh, &[("u", &[0.0, 1.0, 0.0])])?;
/// assert!(file.starts_with(b"<?xml"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn write_vtu(out: impl Write, mesh: &Mesh, fields: &[(&str, &[f64])]) -> io::Result<()> {
    CellList::upright(&mesh.points, &mesh.blocks, 1).write_vtu(out, &mesh.points, fields, &[])
}

impl Space {
    /// As [`write_vtu`], for functions of this space. From degree 2 on, the cells are VTK's Lagrange
    /// cells.
    pub fn write_vtu(&self, out: impl Write, fields: &[(&str, &[f64])]) -> io::Result<()> {
        CellList::upright(self.points(), self.blocks(), self.degree()).write_vtu(
            out,
            self.points(),
            fields,
            &[],
        )
    }
}

/// Cells of any types, as VTK lists them.
#[derive(Clone, Debug, Default)]
#[doc(hidden)]
pub struct CellList {
    /// VTK's number for the type of each cell.
    pub types: Vec<u8>,
    /// Where each cell ends in `nodes`.
    pub ends: Vec<u32>,
    /// The nodes of one cell after another.
    pub nodes: Vec<u32>,
}

impl CellList {
    /// Adds a cell.
    pub fn push(&mut self, kind: u8, nodes: impl IntoIterator<Item = u32>) {
        self.nodes.extend(nodes);
        self.types.push(kind);
        self.ends.push(self.nodes.len() as u32);
    }

    /// The type and the nodes of a cell.
    ///
    /// # Panics
    /// If there is no such cell, or the lists do not fit one another.
    #[inline]
    pub fn get(&self, cell: usize) -> (u8, &[u32]) {
        let start = cell.checked_sub(1).map_or(0, |before| self.ends[before]);
        (
            self.types[cell],
            &self.nodes[start as usize..self.ends[cell] as usize],
        )
    }

    /// Each cell has its nodes in the order that gives it a positive size, as VTK's integrals need.
    fn upright(places: &[Point], blocks: &[Block], degree: usize) -> Self {
        let mut list = Self::default();
        for block in blocks {
            let mirror = block.shape.element(degree).mirror();
            let kind = block.shape.reference().vtk_types[usize::from(degree > 1)];
            for cell in block.cells() {
                let is_mirrored = block.shape.signed_measure(|i| places[cell[i] as usize]) < 0.0;
                list.push(
                    kind,
                    (0..cell.len()).map(|at| cell[if is_mirrored { mirror[at] } else { at }]),
                );
            }
        }
        list
    }

    /// Writes a binary `.vtu` file, with named fields at the `points` and in the cells.
    pub fn write_vtu(
        &self,
        mut out: impl Write,
        points: &[Point],
        at_points: &[(&str, &[f64])],
        in_cells: &[(&str, &[f64])],
    ) -> io::Result<()> {
        let (nodes, cells) = (points.len(), self.types.len());
        for (fields, count, what) in [(at_points, nodes, "nodes"), (in_cells, cells, "cells")] {
            if let Some((name, values)) = fields.iter().find(|(_, values)| values.len() != count) {
                let message = format!("`{name}` has {} values for {count} {what}", values.len());
                return Err(io::Error::new(io::ErrorKind::InvalidInput, message));
            }
        }
        // In a file before version 2.1, VTK takes two edges of a Lagrange hexahedron in the other order.
        // meshio reads no later version, so other cells keep to 1.0.
        let version = if self.types.contains(&72) {
            "2.2"
        } else {
            "1.0"
        };
        let mut offset = 0;
        let mut array = |kind: &str, name: &str, components: usize, bytes: usize| {
            let (name, at) = (escaped(name), offset);
            offset += size_of::<u64>() + bytes;
            format!(
                "<DataArray type=\"{kind}\" Name=\"{name}\" NumberOfComponents=\"{components}\" \
                 format=\"appended\" offset=\"{at}\"/>"
            )
        };
        let places = array("Float64", "points", 3, 24 * nodes);
        let connectivity = array("Int32", "connectivity", 1, 4 * self.nodes.len());
        let offsets = array("Int64", "offsets", 1, 8 * cells);
        let types = array("UInt8", "types", 1, cells);
        let mut data = String::new();
        for (tag, fields) in [("PointData", at_points), ("CellData", in_cells)] {
            if let Some((shown, _)) = fields.first() {
                data += &format!("<{tag} Scalars=\"{}\">\n", escaped(shown));
                data.extend(
                    fields
                        .iter()
                        .map(|(name, values)| array("Float64", name, 1, 8 * values.len()) + "\n"),
                );
                data += &format!("</{tag}>\n");
            }
        }
        write!(
            out,
            r#"<?xml version="1.0"?>
<VTKFile type="UnstructuredGrid" version="{version}" byte_order="LittleEndian" header_type="UInt64">
<UnstructuredGrid>
<Piece NumberOfPoints="{nodes}" NumberOfCells="{cells}">
<Points>
{places}
</Points>
<Cells>
{connectivity}
{offsets}
{types}
</Cells>
{data}</Piece>
</UnstructuredGrid>
<AppendedData encoding="raw">
_"#
        )?;
        append(
            &mut out,
            points.as_flattened().iter().map(|x| x.to_le_bytes()),
        )?;
        append(&mut out, self.nodes.iter().map(|node| node.to_le_bytes()))?;
        append(
            &mut out,
            self.ends.iter().map(|&end| u64::from(end).to_le_bytes()),
        )?;
        append(&mut out, self.types.iter().map(|&kind| [kind]))?;
        for (_, values) in at_points.iter().chain(in_cells) {
            append(&mut out, values.iter().map(|x| x.to_le_bytes()))?;
        }
        out.write_all(b"\n</AppendedData>\n</VTKFile>\n")
    }
}

/// Writes a `.pvd` file, which makes an animation of `.vtu` files. A frame is a time and the
/// path of a file, relative to this one.
pub fn write_pvd(mut out: impl Write, frames: &[(f64, impl AsRef<str>)]) -> io::Result<()> {
    writeln!(out, r#"<?xml version="1.0"?>"#)?;
    writeln!(out, r#"<VTKFile type="Collection" version="0.1">"#)?;
    writeln!(out, "<Collection>")?;
    for (time, file) in frames {
        let file = escaped(file.as_ref());
        writeln!(
            out,
            r#"<DataSet timestep="{time:?}" part="0" file="{file}"/>"#
        )?;
    }
    writeln!(out, "</Collection>\n</VTKFile>")
}

/// An array of numbers, after its length in bytes.
fn append<const N: usize>(
    out: &mut impl Write,
    mut numbers: impl ExactSizeIterator<Item = [u8; N]>,
) -> io::Result<()> {
    out.write_all(&((numbers.len() * N) as u64).to_le_bytes())?;
    numbers.try_for_each(|bytes| out.write_all(&bytes))
}

/// Text as the value of an XML attribute.
fn escaped(text: &str) -> String {
    let escape = |c: char| match c {
        '&' | '<' | '>' | '"' => format!("&#{};", u32::from(c)),
        c if c.is_control() => " ".to_owned(),
        c => c.to_string(),
    };
    text.chars().map(escape).collect()
}
