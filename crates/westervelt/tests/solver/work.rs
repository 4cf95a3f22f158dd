//! The work of each way to solve a step is pinned, so that a slower iteration shows on any machine.

use westervelt::*;

use crate::manufactured::{Wave, bent, finish};

#[test]
fn iterations_and_factorisations_are_pinned() {
    // The case, then its iterations, those of conjugate gradients, and its matrices.
    let cases = [
        ("tridiagonal", Shape::Interval, 200, 1.0, [197, 0, 8]),
        ("Cholesky", Shape::Triangle, 24, 1.0, [182, 23, 3]),
        (
            "conjugate gradients in 2D",
            Shape::Triangle,
            24,
            0.05,
            [82, 245, 2],
        ),
        (
            "conjugate gradients in 3D",
            Shape::Tetrahedron,
            6,
            1.0,
            [171, 476, 3],
        ),
        (
            "the grid's sweep",
            Shape::Quadrilateral,
            24,
            0.05,
            [105, 32, 1],
        ),
    ];
    let counts = cases.map(|(name, shape, cells, end, _)| {
        let problem = Wave::new(shape.dim()).westervelt(0.2);
        let work = finish(&bent(shape, cells), &problem, Newmark::new(end, 60))
            .unwrap()
            .work();
        (
            name,
            [work.iterations, work.linear_iterations, work.factorisations],
        )
    });
    assert_eq!(counts, cases.map(|(name, .., pinned)| (name, pinned)));
}
