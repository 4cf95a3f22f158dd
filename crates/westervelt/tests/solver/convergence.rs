//! Every element reaches the theory's orders, in easy and in hard conditions.

use westervelt::*;

use crate::manufactured::{SHAPES, Side, Wave, bent};

/// Checks the slope and the size of the errors, with h and the step halved together.
#[track_caller]
fn check(case: &str, wave: Wave, shape: Shape, problem: &Problem, end: f64) {
    let cells = [64, 16, 10][shape.dim() - 1];
    let errors = |cells| wave.errors(&bent(shape, cells), problem, Newmark::new(end, cells));
    let (coarse, fine) = (errors(cells), errors(2 * cells));
    for (norm, theory) in [2, 1, 2, 1, 2].into_iter().enumerate() {
        let order = (coarse[norm] / fine[norm]).log2();
        assert!(
            (-0.2..0.5).contains(&(order - f64::from(theory))),
            "{case}, {shape:?}, norm {norm}: order {order}"
        );
        // Second derivatives in space, and two more in time, each bring a factor of at most 8.
        let bound = 64.0 * wave.amplitude * (2.0 * cells as f64).powi(-theory);
        assert!(
            fine[norm] < bound,
            "{case}, {shape:?}, norm {norm}: {}",
            fine[norm]
        );
    }
}

#[test]
fn every_shape_converges_with_every_kind_of_side() {
    for shape in SHAPES {
        let wave = Wave::new(shape.dim());
        for side in [Side::Dirichlet, Side::Neumann, Side::Absorbing] {
            let problem = wave.westervelt(0.5).default_boundary(wave.boundary(side));
            check(&format!("{side:?}"), wave, shape, &problem, 0.5);
        }
    }
}

#[test]
fn hard_data_converge_too() {
    for shape in SHAPES {
        let wave = Wave::new(shape.dim());
        let mut damped = wave;
        damped.b = 50.0;
        let cases = [
            (
                "1 - 2ku down to 0.05",
                wave,
                wave.westervelt(-0.95 / 0.6),
                1.5,
            ),
            ("strong damping", damped, damped.westervelt(0.5), 0.5),
            ("small alpha", wave, wave.linear(0.02, 0.3), 0.5),
            ("large alpha", wave, wave.linear(40.0, -2.0), 0.5),
        ];
        for (case, wave, problem, end) in cases {
            check(case, wave, shape, &problem, end);
        }
    }
}

#[test]
fn steps_far_above_the_explicit_limit_keep_their_order() {
    for (shape, cells) in [(Shape::Interval, 5000), (Shape::Triangle, 100)] {
        let (wave, mesh) = (Wave::new(shape.dim()), bent(shape, cells));
        let errors = |steps| wave.errors(&mesh, &wave.westervelt(0.5), Newmark::new(2.0, steps));
        let order = (errors(8)[0] / errors(16)[0]).log2();
        assert!((order - 2.0).abs() < 0.2, "{shape:?}: {order}");
    }
}

#[test]
fn the_errors_of_a_parabola_are_those_of_its_interpolant() {
    // u = x² is steady, and in 1D its Galerkin solution is exact at the nodes.
    let (mesh, h) = (Mesh::interval(1.0, 10).unwrap(), 0.1);
    let problem = Problem::westervelt(1.0, 0.1, 0.2)
        .source(|_, _| [-2.0])
        .initial_u(|site: Site, _| [site.point[0].powi(2), 0.0, 0.0, 0.0])
        .default_boundary(Boundary::dirichlet(|site: Site, _| {
            [site.point[0], 0.0, 0.0]
        }));
    let mut errors = ExactErrors::new(&mesh, |Site { point: [x, ..], .. }, _| {
        [x * x, 0.0, 0.0, 2.0 * x, 0.0, 0.0, 0.0, 0.0, 0.0]
    });
    errors.record(&crate::manufactured::finish(&mesh, &problem, Newmark::new(1.0, 30)).unwrap());
    let norms = errors.norms();
    assert!((norms.u_linf_l2 - h * h / 30_f64.sqrt()).abs() < 1e-13);
    assert!((norms.grad_u_linf_l2 - h / 3_f64.sqrt()).abs() < 1e-13);
    assert!(norms.ut_linf_l2 < 1e-13);
}

#[test]
fn a_solution_with_no_acceleration_is_met_to_round_off() {
    // No relative tolerance on u_tt can be met here. u = t·x/4 is in every element's space.
    for shape in SHAPES {
        let mesh = bent(shape, 5);
        let problem = Problem::westervelt(1.0, 0.1, 0.5)
            .source(|site: Site, _| [-(site.point[0] / 4.0).powi(2)])
            .initial_ut(|site: Site, _| [site.point[0] / 4.0, 0.25, 0.0, 0.0])
            .default_boundary(Boundary::dirichlet(|site: Site, t| {
                [t, 1.0, 0.0].map(|g| g * site.point[0] / 4.0)
            }));
        let end = crate::manufactured::finish(&mesh, &problem, Newmark::new(1.0, 20)).unwrap();
        for (point, u) in mesh.points().iter().zip(end.state().u) {
            assert!((u - point[0] / 4.0).abs() < 1e-11, "{shape:?}");
        }
    }
}

#[test]
fn data_rise_through_the_numbers_whose_squares_underflow() {
    // With no gradients, u_tt is the source: the far tail of a pulse, which ends at 1.
    for shape in SHAPES {
        let problem = Problem::westervelt(1.0, 0.0, 0.0)
            .source(|_, t: f64| [(-(t - 1.0).powi(2) * 800.0).exp()])
            .default_boundary(Boundary::neumann(Zero));
        let end = crate::manufactured::finish(&bent(shape, 4), &problem, Newmark::new(1.0, 2000))
            .unwrap();
        assert!(
            end.state().utt.iter().all(|utt| (utt - 1.0).abs() < 1e-6),
            "{shape:?}"
        );
    }
}
