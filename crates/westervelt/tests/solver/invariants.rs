//! What the discretisation keeps exactly.

use westervelt::*;

use crate::manufactured::{C, SHAPES, Side, Wave, bent};

/// The five norms of the state itself, at one time.
fn norms(mesh: &Mesh, simulation: &Simulation) -> ErrorNorms {
    let mut errors = ExactErrors::new(mesh, Zero);
    errors.record(simulation);
    errors.norms()
}

#[test]
fn the_trapezoidal_rule_conserves_energy() {
    let meshes = [
        bent(Shape::Interval, 20),
        bent(Shape::Triangle, 6),
        // On rectangles the rule of the operator is as exact as that of the norms.
        Mesh::rectangle([1.0, 2.0], [5, 7], Shape::Quadrilateral).unwrap(),
        bent(Shape::Tetrahedron, 3),
    ];
    for (mesh, end) in meshes.iter().flat_map(|mesh| [(mesh, 0.5), (mesh, 20.0)]) {
        let mut wave = Wave::new(mesh.dim());
        wave.b = 0.0;
        let problem = wave
            .westervelt(0.0)
            .source(Zero)
            .default_boundary(Boundary::neumann(Zero));
        let mut simulation =
            Simulation::new(mesh, &problem, Newmark::new(end, 50).tolerance(1e-12)).unwrap();
        let energy = |now: &Simulation| {
            let norms = norms(mesh, now);
            norms.ut_linf_l2.hypot(C * norms.grad_u_linf_l2)
        };
        let initial = energy(&simulation);
        assert!(initial > 0.1);
        while !simulation.is_finished() {
            simulation.advance().unwrap();
            assert!((energy(&simulation) / initial - 1.0).abs() < 1e-10);
        }
    }
}

#[test]
fn the_ritz_error_is_orthogonal_to_every_test_function() {
    // Then, and only then, ‖∇(u − u_h − φ)‖ = ‖∇(u − u_h + φ)‖.
    for shape in [Shape::Triangle, Shape::Tetrahedron] {
        for side in [Side::Dirichlet, Side::Neumann] {
            let (wave, size) = (Wave::new(shape.dim()), vec![3; shape.dim()]);
            let mesh = Mesh::mapped(&size, shape, |point| point).unwrap();
            let problem = wave.westervelt(0.0).default_boundary(wave.boundary(side));
            let start = Simulation::new(&mesh, &problem, Newmark::new(1.0, 1)).unwrap();
            let distance = |node: usize, step: f64| {
                let mut u = start.state().u.to_vec();
                u[node] += step;
                let mut errors = ExactErrors::new(&mesh, move |site, t| {
                    let [x, y, z] = wave.at(site, t, 0).1;
                    [0.0, 0.0, 0.0, x, y, z, 0.0, 0.0, 0.0]
                });
                errors.record_values(0.0, [&u; 3]);
                errors.norms().grad_u_linf_l2
            };
            for (node, point) in mesh.points().iter().enumerate() {
                let inside = point[..shape.dim()].iter().all(|x| (0.1..0.9).contains(x));
                if inside || matches!(side, Side::Neumann) {
                    assert!((distance(node, 0.1) - distance(node, -0.1)).abs() < 1e-11);
                }
            }
        }
    }
}

#[test]
fn with_no_dirichlet_side_each_piece_keeps_its_mean() {
    // On each of two lone triangles, x² projects to a linear function with the same mean.
    let points = [0.0, 2.0]
        .map(|x| [[x, 0.0, 0.0], [x + 1.0, 0.0, 0.0], [x, 1.0, 0.0]])
        .concat();
    let mesh = Mesh::new(
        points,
        [[0, 1, 2], [3, 4, 5]].map(|cell| (Shape::Triangle, cell)),
    )
    .unwrap();
    let problem = Problem::westervelt(1.0, 0.0, 0.0)
        .initial_u(|Site { point: [x, ..], .. }, _| [x * x, 2.0 * x, 0.0, 0.0])
        .default_boundary(Boundary::neumann(Zero));
    let start = Simulation::new(&mesh, &problem, Newmark::new(1.0, 1)).unwrap();
    for (_, cell) in mesh.cells() {
        let mean = cell
            .iter()
            .map(|&node| start.state().u[node as usize])
            .sum::<f64>()
            / 3.0;
        let centre = cell
            .iter()
            .map(|&node| mesh.points()[node as usize][0])
            .sum::<f64>()
            / 3.0;
        assert!((mean - (centre * centre + 1.0 / 18.0)).abs() < 1e-13);
    }
}

#[test]
fn the_norm_and_the_margin_are_those_of_the_state() {
    for (shape, k) in SHAPES
        .into_iter()
        .flat_map(|shape| [(shape, 0.3), (shape, -0.3)])
    {
        let (wave, mesh) = (Wave::new(shape.dim()), bent(shape, 4));
        let mut simulation =
            Simulation::new(&mesh, &wave.westervelt(k), Newmark::new(0.05, 10)).unwrap();
        let (mut q, mut margin) = (0.0_f64, f64::INFINITY);
        for _ in 0..10 {
            q = q.max(norms(&mesh, &simulation).u_linf_l2);
            margin = simulation
                .state()
                .u
                .fold(margin, |least, u| least.min(1.0 - 2.0 * k * u));
            assert!((simulation.q() / q - 1.0).abs() < 1e-9, "{shape:?}");
            assert!(
                (simulation.smallest_margin() - margin).abs() < 1e-15,
                "{shape:?}"
            );
            simulation.advance().unwrap();
        }
    }
}

#[test]
fn the_energy_ratio_of_a_standing_wave_is_known() {
    // u = cos(πt)·sin(πx) over one period: (π⁴/2 + π²/2 + π⁴/2 + π⁴/2) / (π²/2).
    use std::f64::consts::PI;
    let mesh = Mesh::interval(1.0, 200).unwrap();
    let problem = Problem::linear(1.0, 0.0, |_, _| [1.0], Zero)
        .initial_u(|site: Site, _| [(PI * site.point[0]).sin(), 0.0, 0.0, 0.0]);
    let mut simulation = Simulation::new(&mesh, &problem, Newmark::new(2.0, 400)).unwrap();
    let mut bound = EnergyBound::new(&simulation);
    bound.record(&simulation);
    while !simulation.is_finished() {
        simulation.advance().unwrap();
        bound.record(&simulation);
    }
    assert!((bound.ratio() / (1.0 + 3.0 * PI * PI) - 1.0).abs() < 1e-3);
}
