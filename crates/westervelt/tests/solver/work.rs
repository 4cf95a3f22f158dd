//! The work of each way to solve a step is pinned, so that a slower iteration shows on any machine.

use westervelt::*;

use crate::manufactured::{Wave, bent, finish};

#[test]
fn iterations_and_factorisations_are_pinned() {
    // The case, then its iterations, those of conjugate gradients, and its matrices.
    let cases = [
        ("tridiagonal", Shape::Interval, 200, 1.0, [153, 0, 5]),
        ("Cholesky", Shape::Triangle, 24, 1.0, [126, 23, 2]),
        (
            "conjugate gradients in 2D",
            Shape::Triangle,
            24,
            0.05,
            [76, 197, 2],
        ),
        (
            "conjugate gradients in 3D",
            Shape::Tetrahedron,
            6,
            1.0,
            [109, 328, 6],
        ),
        (
            "the grid's sweep",
            Shape::Quadrilateral,
            24,
            0.05,
            [95, 32, 1],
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
