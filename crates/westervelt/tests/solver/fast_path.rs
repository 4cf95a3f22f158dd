//! The kernels for grids and lines agree with the general ones, and no result depends on the threads.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use westervelt::*;

use crate::manufactured::{C, SHAPES, Side, Wave, bent, finish};

/// The same mesh, no longer known to be a grid.
fn unstructured(mesh: &Mesh) -> Mesh {
    mesh.clone().with_side("all", |_| true).unwrap()
}

#[track_caller]
fn assert_agree(fast: &Simulation, general: &Simulation) {
    let (a, b) = (fast.state(), general.state());
    for (a, b) in [(a.u, b.u), (a.ut, b.ut), (a.utt, b.utt)] {
        let difference = &a - &b;
        assert!(difference.dot(&difference) <= 1e-18 * b.dot(&b), "{a}\n{b}");
    }
    assert!((fast.q() - general.q()).abs() <= 1e-10 * general.q());
    assert!((fast.smallest_margin() - general.smallest_margin()).abs() < 1e-10);
}

/// Silent at first, so that rows are at rest.
fn drive(side: Side) -> Boundary {
    let flux = |site: Site, t: f64| [t * t, 2.0 * t].map(|g| g * (1.0 + site.point[0]));
    match side {
        Side::Dirichlet => Boundary::dirichlet(|_, t: f64| [t.powi(3), 3.0 * t * t, 6.0 * t]),
        Side::Neumann => Boundary::neumann(flux),
        Side::Absorbing => Boundary::absorbing(flux),
    }
}

fn side() -> impl Strategy<Value = Side> {
    prop::sample::select(vec![Side::Dirichlet, Side::Neumann, Side::Absorbing])
}

const NAMES: [&str; 4] = ["left", "right", "bottom", "top"];

proptest! {
    #![proptest_config(Config {
        cases: 96,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn both_steps_agree_on_mapped_grids(
        cells in [1..38_usize, 1..38_usize],
        bend in prop::array::uniform4(-0.15..0.15_f64),
        mirrored: bool,
        sides in prop::array::uniform4(side()),
        driven in prop::option::of(0..4_usize),
        k in -0.2..0.2_f64,
        gamma in 0.5..0.9_f64,
    ) {
        let [a, b, c, d] = bend;
        let sign = if mirrored { -1.0 } else { 1.0 };
        let map = move |[x, y, _]: Point| [sign * (x + a * y * y + b * x * y), y + c * (2.0 * x).sin() + d * x * y, 0.0];
        let mesh = Mesh::mapped(&cells, Shape::Quadrilateral, map).unwrap();
        let mut wave = Wave::new(2);
        wave.b = 0.003;
        let mut problem = if driven.is_some() { Problem::westervelt(1.0, 0.003, k) } else { wave.westervelt(k) };
        for (i, (name, side)) in NAMES.into_iter().zip(sides).enumerate() {
            let condition = match (driven, side) {
                (None, _) => wave.boundary(side),
                (Some(driven), _) if driven == i => drive(side),
                (_, Side::Dirichlet) => Boundary::dirichlet(Zero),
                (_, Side::Neumann) => Boundary::neumann(Zero),
                (_, Side::Absorbing) => Boundary::absorbing(Zero),
            };
            problem = problem.boundary(name, condition);
        }
        let newmark = Newmark::new(0.05, 25).gamma(gamma).tolerance(1e-11);
        let fast = finish(&mesh, &problem, newmark).unwrap();
        let general = finish(&unstructured(&mesh), &problem, newmark).unwrap();
        assert_agree(&fast, &general);
        // Only the equation at t = 0 may have needed a matrix.
        prop_assert!(fast.work().factorisations <= 1, "{:?}", fast.work());
    }
}

#[test]
fn the_kernels_on_a_line_agree_with_the_general_ones() {
    for cells in [1, 2, 7, 8, 9, 16, 300] {
        let (wave, mut mesh) = (
            Wave::new(1),
            Mesh::mapped(&[cells], Shape::Interval, |[x, ..]| [-x - x * x, 0.0, 0.0]).unwrap(),
        );
        mesh.set_region("all", |_| true);
        let problem = wave
            .westervelt(0.4)
            .default_boundary(wave.boundary(Side::Absorbing));
        // The same medium under a name, which those kernels decline.
        let named = problem.clone().medium("all", Medium::new(C, wave.b, 0.4));
        let [fast, general] = [problem, named].map(|problem| {
            finish(&mesh, &problem, Newmark::new(0.5, 40).tolerance(1e-11)).unwrap()
        });
        assert_agree(&fast, &general);
    }
}

#[test]
fn the_general_step_takes_over_near_degeneracy() {
    let (mut wave, mesh) = (Wave::new(2), bent(Shape::Quadrilateral, 9));
    wave.b = 0.0;
    let (problem, newmark) = (wave.westervelt(1.7), Newmark::new(0.1, 20).tolerance(1e-11));
    let fast = finish(&mesh, &problem, newmark).unwrap();
    assert!(fast.smallest_margin() < 0.07 && fast.work().factorisations > 1);
    assert_agree(
        &fast,
        &finish(&unstructured(&mesh), &problem, newmark).unwrap(),
    );
}

#[test]
fn the_sweep_declines_what_it_cannot_do() {
    let grid = bent(Shape::Quadrilateral, 12);
    let mut layered = grid.clone();
    layered.set_region("upper", |cell| cell >= 72);
    layered.set_region("all", |_| true);
    let plain = Problem::westervelt(1.0, 0.003, 0.1).boundary("bottom", drive(Side::Neumann));
    let other = Medium::new(1.2, 0.001, 0.2).density(2.0);
    let cases = [
        (grid.clone().axisymmetric().unwrap(), plain.clone()),
        (
            layered.clone(),
            plain.clone().medium("upper", other.clone()),
        ),
        (layered.clone(), plain.clone().medium("all", other)),
        (
            grid.clone(),
            plain.clone().boundary("left", Boundary::sponge(0.3)),
        ),
    ];
    let newmark = Newmark::new(0.05, 25).tolerance(1e-11);
    // From rest, the sweep needs no matrix, and the general step needs one.
    assert_eq!(
        finish(&layered, &plain, newmark)
            .unwrap()
            .work()
            .factorisations,
        0
    );
    for (mesh, problem) in cases {
        let (own, general) = (
            finish(&mesh, &problem, newmark).unwrap(),
            finish(&unstructured(&mesh), &problem, newmark).unwrap(),
        );
        assert!(own.work().factorisations > 0 && own.work() == general.work());
        assert_agree(&own, &general);
    }
    let mut quadratic = Simulation::on(&Space::new(grid, 2).unwrap(), &plain, newmark).unwrap();
    quadratic.advance().unwrap();
    assert!(quadratic.work().factorisations > 0);
}

#[test]
fn results_are_the_same_on_any_number_of_threads() {
    let on = |threads: usize| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| {
            let mut numbers = Vec::new();
            for (shape, cells) in SHAPES.into_iter().zip([40000, 70, 67, 11]) {
                let (wave, newmark) = (Wave::new(shape.dim()), Newmark::new(0.1, 3));
                numbers.extend(wave.errors(&bent(shape, cells), &wave.westervelt(0.5), newmark));
            }
            let grid = bent(Shape::Quadrilateral, 181);
            let driven = Problem::westervelt(1.0, 0.0, 0.5).boundary("left", drive(Side::Neumann));
            let spreading =
                Problem::westervelt(1.0, 0.0, 0.5).boundary("top", drive(Side::Absorbing));
            for problem in [driven, spreading] {
                let end = finish(&grid, &problem, Newmark::new(0.03, 30)).unwrap();
                assert_eq!(end.work().factorisations, 0);
                numbers.extend(
                    end.state()
                        .u
                        .iter()
                        .chain(&end.state().utt)
                        .chain(&[end.q()]),
                );
            }
            numbers.into_iter().map(f64::to_bits).collect::<Vec<_>>()
        })
    };
    let alone = on(1);
    assert!(on(2) == alone && on(7) == alone);
}
