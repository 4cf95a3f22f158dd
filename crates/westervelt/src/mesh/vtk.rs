//! Fields in VTK's XML formats, which ParaView opens.

use std::io::{self, Write};

use super::cell::Cell;
use super::{Mesh, Shape};

/// Writes a mesh and named nodal fields as a binary `.vtu` file. Pass a buffered writer.
///
/// ```
/// let mesh = westervelt::Mesh::interval(1.0, 2)?;
/// let mut file = Vec::new();
/// westervelt::write_vtu(&mut file, &mesh, &[("u", &[0.0, 1.0, 0.0])])?;
/// assert!(file.starts_with(b"<?xml"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn write_vtu(mut out: impl Write, mesh: &Mesh, fields: &[(&str, &[f64])]) -> io::Result<()> {
    let (nodes, cells) = (mesh.points.len(), mesh.cell_count());
    if let Some((name, values)) = fields.iter().find(|(_, values)| values.len() != nodes) {
        let message = format!("`{name}` has {} values for {nodes} nodes", values.len());
        return Err(io::Error::new(io::ErrorKind::InvalidInput, message));
    }
    let corners: usize = mesh.blocks.iter().map(|block| block.nodes.len()).sum();
    let mut offset = 0;
    let mut array = |kind: &str, name: &str, components: usize, bytes: usize| {
        let (name, at) = (escaped(name), offset);
        offset += size_of::<u64>() + bytes;
        format!(
            "<DataArray type=\"{kind}\" Name=\"{name}\" NumberOfComponents=\"{components}\" \
             format=\"appended\" offset=\"{at}\"/>"
        )
    };
    let points = array("Float64", "points", 3, 24 * nodes);
    let connectivity = array("Int32", "connectivity", 1, 4 * corners);
    let offsets = array("Int64", "offsets", 1, 8 * cells);
    let types = array("UInt8", "types", 1, cells);
    let field = |(name, _): &(&str, _)| array("Float64", name, 1, 8 * nodes) + "\n";
    let data: String = fields.iter().map(field).collect();
    let shown = escaped(fields.first().map_or("", |field| field.0));
    write!(
        out,
        r#"<?xml version="1.0"?>
<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">
<UnstructuredGrid>
<Piece NumberOfPoints="{nodes}" NumberOfCells="{cells}">
<Points>
{points}
</Points>
<Cells>
{connectivity}
{offsets}
{types}
</Cells>
<PointData Scalars="{shown}">
{data}</PointData>
</Piece>
</UnstructuredGrid>
<AppendedData encoding="raw">
_"#
    )?;

    let coordinates = mesh.points.as_flattened().iter();
    append(&mut out, 3 * nodes, coordinates.map(|x| x.to_le_bytes()))?;
    let connectivity = (mesh.cells()).flat_map(|(shape, cell)| upright(mesh, shape, cell));
    append(&mut out, corners, connectivity.map(u32::to_le_bytes))?;
    let ends = mesh.cells().scan(0, |end, (_, cell)| {
        *end += cell.len() as u64;
        Some(end.to_le_bytes())
    });
    append(&mut out, cells, ends)?;
    append(
        &mut out,
        cells,
        mesh.cells().map(|(shape, _)| [cell_type(shape)]),
    )?;
    for (_, values) in fields {
        append(&mut out, nodes, values.iter().map(|x| x.to_le_bytes()))?;
    }
    out.write_all(b"\n</AppendedData>\n</VTKFile>\n")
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

/// An array of `count` numbers, after its length in bytes.
fn append<const N: usize>(
    out: &mut impl Write,
    count: usize,
    mut numbers: impl Iterator<Item = [u8; N]>,
) -> io::Result<()> {
    out.write_all(&((count * N) as u64).to_le_bytes())?;
    numbers.try_for_each(|bytes| out.write_all(&bytes))
}

/// A cell's nodes in the order that gives it a positive size, as VTK's integrals need.
fn upright(mesh: &Mesh, shape: Shape, cell: &[u32]) -> impl Iterator<Item = u32> + use<> {
    let mut nodes = Cell::new(cell.iter().copied());
    if shape.signed_measure(|i| mesh.point(cell[i])) < 0.0 {
        nodes = nodes.mirrored();
    }
    nodes.0.into_iter().take(cell.len())
}

fn cell_type(shape: Shape) -> u8 {
    match shape {
        Shape::Interval => 3,
        Shape::Triangle => 5,
        Shape::Quadrilateral => 9,
        Shape::Tetrahedron => 10,
    }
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
