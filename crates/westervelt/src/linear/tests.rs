//! The direct solvers give back a vector that was chosen first.

use std::sync::Arc;

use hgamma_fem::sparse::{Matrix, multiply_add};
use hgamma_fem::{Integrator, Mesh, Shape, Space};

use super::cholesky::Cholesky;
use super::dissection::Dissection;
use super::tridiagonal::Tridiagonal;

/// The mass matrix plus this multiple of the stiffness matrix, and their tree.
fn system(mesh: Mesh, degree: usize, stiffness: f64) -> (Matrix, Arc<Dissection>) {
    let dim = mesh.dim();
    let cells = Integrator::cells(&Space::new(mesh, degree).unwrap(), 2 * degree);
    let mut matrix = cells.mass();
    cells.add_stiffness(stiffness, &mut matrix);
    (matrix, Arc::new(Dissection::new(&cells, dim)))
}

fn error(matrix: &Matrix, solve: impl FnOnce(&mut [f64])) -> f64 {
    let chosen = Vec::from_iter((0..matrix.rows()).map(|i| (i as f64).powi(2).cos()));
    let mut vector = vec![0.0; chosen.len()];
    multiply_add(1.0, matrix, &chosen, &mut vector);
    solve(&mut vector);
    let misses = vector.iter().zip(chosen).map(|(a, b)| (a - b).abs());
    misses.max_by(f64::total_cmp).unwrap()
}

#[test]
fn a_tridiagonal_system_of_any_length_is_solved() {
    for cells in 1..20 {
        let mesh = Mesh::mapped(&[cells], Shape::Interval, |[x, ..]| [x + x * x, 0.0, 0.0]);
        let (matrix, _) = system(mesh.unwrap(), 1, 0.1);
        let solver = Tridiagonal::new(&matrix).unwrap();
        assert!(error(&matrix, |vector| solver.solve(vector)) < 1e-13);
    }
}

#[test]
fn both_precisions_solve_on_every_shape_and_degree() {
    let spiral = |[x, y, _]: [f64; 3]| {
        [
            (1.0 + x * x) * (5.0 * y).cos(),
            (1.0 + x * x) * (5.0 * y).sin(),
            0.0,
        ]
    };
    for degree in 1..=4 {
        let meshes = [
            Mesh::interval(1.0, 1),
            Mesh::interval(1.0, 37),
            Mesh::rectangle([1.0, 1.0], [1, 1], Shape::Triangle),
            Mesh::rectangle([1.0, 1.0], [100 / degree, 90 / degree], Shape::Triangle),
            Mesh::mapped(&[9, 40], Shape::Quadrilateral, spiral),
        ];
        for mesh in meshes {
            let (matrix, tree) = system(mesh.unwrap(), degree, 1e-3);
            let mut exact = Cholesky::<f64>::new(&matrix, &tree, None).unwrap();
            assert!(error(&matrix, |vector| exact.solve(vector)) < 1e-11);
            let mut rounded = Cholesky::<f32>::new(&matrix, &tree, None).unwrap();
            assert!(error(&matrix, |vector| rounded.solve(vector)) < 1e-4);

            let doubled = matrix.map(|entry| 2.0 * entry);
            let mut renewed = Cholesky::new(&doubled, &tree, Some(exact)).unwrap();
            assert!(error(&doubled, |vector| renewed.solve(vector)) < 1e-11);
        }
    }
}

#[test]
fn what_is_indefinite_or_out_of_range_is_declined() {
    let mesh = Mesh::rectangle([1.0, 1.0], [12, 12], Shape::Triangle).unwrap();
    let (indefinite, tree) = system(mesh.clone(), 1, -1e-3);
    assert!(Cholesky::<f64>::new(&indefinite, &tree, None).is_none());
    for scale in [1e-40, 1e40] {
        let matrix = system(mesh.clone(), 1, 1e-3).0.map(|entry| scale * entry);
        assert!(Cholesky::<f32>::new(&matrix, &tree, None).is_none());
        assert!(Cholesky::<f64>::new(&matrix, &tree, None).is_some());
    }
}

#[test]
fn stretched_cells_are_cut_where_they_are_few() {
    let entries = |size| {
        let mesh = Mesh::rectangle(size, [600, 6], Shape::Quadrilateral).unwrap();
        system(mesh, 1, 1.0).1.fronts.last().unwrap().values_end()
    };
    assert!(entries([1.0, 10.0]) as f64 <= 1.1 * entries([100.0, 1.0]) as f64);
}
