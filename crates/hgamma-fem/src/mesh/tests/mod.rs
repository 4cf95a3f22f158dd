//! Tests of unstructured meshes. `tests/meshes/make.py` has Gmsh write the files.

mod damage;
mod location;
mod reading;
mod refinement;
mod typed;
mod vtk;

use super::{GmshFile, Mesh};
use crate::point::{Point, cross, difference, length};

fn bytes(name: &str) -> Vec<u8> {
    let path = format!("{}/tests/meshes/{name}.msh", env!("CARGO_MANIFEST_DIR"));
    std::fs::read(path).unwrap()
}

fn file(name: &str) -> GmshFile {
    GmshFile::parse(&bytes(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
}

#[track_caller]
fn assert_refused(bytes: &[u8], cause: &str) {
    let message = GmshFile::parse(bytes).map(drop).unwrap_err().to_string();
    assert!(message.contains(cause), "`{cause}` is not in: {message}");
}

#[track_caller]
fn assert_near(found: f64, expected: f64) {
    assert!(
        (found - expected).abs() < 1e-10,
        "{found} is not {expected}"
    );
}

/// The corners of each facet of a named side, or of the whole boundary.
fn side(mesh: &Mesh, name: Option<&str>) -> Vec<[Point; 4]> {
    let facets = match name {
        None => (0..mesh.boundary.len() as u32).collect(),
        Some(name) => {
            let mut groups = mesh.groups.iter();
            let group = groups.find(|group| group.names.iter().any(|n| n == name));
            group.unwrap().members.clone()
        }
    };
    let corners = |facet: u32| mesh.boundary[facet as usize].nodes.map(|n| mesh.point(n));
    facets.into_iter().map(corners).collect()
}

/// The number of points, the length or the area of a side.
fn side_measure(mesh: &Mesh, name: Option<&str>) -> f64 {
    let measure = |[a, b, c, d]: [Point; 4]| match mesh.dim() {
        1 => 1.0,
        2 => length(difference(b, a)),
        _ => length(cross(difference(c, a), difference(d, b))) / 2.0,
    };
    side(mesh, name).into_iter().map(measure).sum()
}

/// A function that every element holds exactly.
fn affine([x, y, z]: Point) -> f64 {
    1.0 + 2.0 * x - 3.0 * y + 0.5 * z
}

fn nodal(mesh: &Mesh, function: impl Fn(Point) -> f64) -> Vec<f64> {
    mesh.points().iter().copied().map(function).collect()
}
