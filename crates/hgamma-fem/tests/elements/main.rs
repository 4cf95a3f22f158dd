//! What every element must do. Each test runs over all shapes and degrees.

mod curved;
mod reference;
mod regions;
mod spaces;

use hgamma_fem::{MAX_DEGREE, Mesh, Point, Shape};

fn all() -> impl Iterator<Item = (Shape, usize)> {
    let degrees = |&shape| (1..=MAX_DEGREE).map(move |degree| (shape, degree));
    Shape::ALL.iter().flat_map(degrees)
}

/// The unit interval, square or cube.
fn unit_box(shape: Shape, cells: usize) -> Mesh {
    Mesh::mapped(&vec![cells; shape.dim()], shape, |point: Point| point).unwrap()
}

/// The same cells, with nothing left to show that they are a grid.
fn unstructured(mesh: &Mesh) -> Mesh {
    Mesh::new(
        mesh.points().to_vec(),
        mesh.cells().map(|(shape, cell)| (shape, cell.to_vec())),
    )
    .unwrap()
}

#[track_caller]
fn assert_near(found: f64, expected: f64, case: impl std::fmt::Debug) {
    assert!(
        (found - expected).abs() < 1e-11,
        "{case:?}: {found} is not {expected}"
    );
}
