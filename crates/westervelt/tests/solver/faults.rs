//! A run that cannot go on says why, when and where.

use westervelt::*;

use crate::manufactured::{Wave, finish};

#[track_caller]
fn breakdown(problem: &Problem, newmark: Newmark) -> (Breakdown, f64, f64) {
    match finish(&Mesh::interval(1.0, 50).unwrap(), problem, newmark).err() {
        Some(SolveError::Breakdown {
            cause, time, place, ..
        }) => (cause, time, place[0]),
        other => panic!("no breakdown: {other:?}"),
    }
}

fn bump(height: f64) -> impl Field<4> {
    move |site: Site, _| {
        [
            height * (-200.0 * (site.point[0] - 0.3).powi(2)).exp(),
            0.0,
            0.0,
            0.0,
        ]
    }
}

#[test]
fn degenerate_data_are_refused_at_the_start() {
    let problem = Problem::westervelt(1.0, 0.1, 0.5).initial_u(bump(1.5));
    let (cause, time, x) = breakdown(&problem, Newmark::new(1.0, 10));
    assert_eq!((cause, time, x), (Breakdown::Degenerate(-0.5), 0.0, 0.3));
}

#[test]
fn a_solution_stops_where_it_degenerates() {
    // With no gradients, (u − u²/2)_tt = 1, so 1 − u reaches 0 at t = 1.
    let problem = Problem::westervelt(1.0, 0.1, 0.5)
        .source(|_, _| [1.0])
        .default_boundary(Boundary::neumann(Zero));
    let (cause, time, _) = breakdown(&problem, Newmark::new(2.0, 400));
    assert!(
        matches!(cause, Breakdown::Degenerate(m) | Breakdown::NotConverged(m) if m < 0.15),
        "{cause}"
    );
    assert!((time - 1.0).abs() < 0.02, "{time}");
}

#[test]
fn alpha_must_stay_positive() {
    let alpha = |site: Site, t: f64| [1.05 - t * site.point[0]];
    let (cause, time, x) = breakdown(
        &Problem::linear(1.0, 0.1, alpha, Zero).initial_u(bump(1.0)),
        Newmark::new(2.0, 20),
    );
    assert!(matches!(cause, Breakdown::Degenerate(_)) && (time - 1.1).abs() < 1e-12 && x == 1.0);
}

#[test]
fn an_unstable_scheme_blows_up_long_before_it_overflows() {
    let problem = Problem::westervelt(1.0, 0.0, 0.0).initial_u(bump(1.0));
    let (cause, time, _) = breakdown(&problem, Newmark::new(2.0, 100).beta(0.0));
    assert!(
        cause == Breakdown::BlowUp && time < 1.0,
        "{cause} at {time}"
    );
    // The same scheme is stable with a step under h/√3.
    assert!(
        finish(
            &Mesh::interval(1.0, 50).unwrap(),
            &problem,
            Newmark::new(2.0, 200).beta(0.0)
        )
        .is_ok()
    );
}

#[test]
fn data_that_are_not_finite_are_named() {
    let plain = || Problem::westervelt(1.0, 0.1, 0.0);
    let late = |t: f64| (0.45 - t).sqrt();
    let cases = [
        ("source", 0.5, plain().source(move |_, t| [late(t)])),
        (
            "Neumann",
            0.5,
            plain().boundary("left", Boundary::neumann(move |_, t| [late(t), 0.0])),
        ),
        (
            "Dirichlet",
            0.5,
            plain().boundary("left", Boundary::dirichlet(move |_, t| [late(t); 3])),
        ),
        (
            "beta",
            0.5,
            Problem::linear(1.0, 0.1, |_, _| [1.0], move |_, t| [late(t)]),
        ),
        ("initial u_t", 0.0, plain().initial_ut(bump(f64::NAN))),
    ];
    for (name, when, problem) in cases {
        let (cause, time, _) = breakdown(&problem, Newmark::new(1.0, 10));
        assert!(
            matches!(cause, Breakdown::NotFinite(text) if text.contains(name)),
            "{name}: {cause}"
        );
        assert_eq!(time, when);
    }
}

#[test]
fn arguments_that_describe_no_problem_are_refused() {
    let mesh = Mesh::interval(1.0, 4)
        .unwrap()
        .with_side("both", |_| true)
        .unwrap();
    let (problem, newmark) = (Wave::new(1).westervelt(0.1), Newmark::new(1.0, 4));
    let wall = || Boundary::neumann(Zero);
    let cases = [
        ("c is 0", Problem::westervelt(0.0, 0.0, 0.0), newmark),
        ("b is -1", Problem::westervelt(1.0, -1.0, 0.0), newmark),
        ("k is NaN", Problem::westervelt(1.0, 0.0, f64::NAN), newmark),
        ("gamma is 0.4", problem.clone(), newmark.gamma(0.4)),
        ("steps is 0", problem.clone(), Newmark::new(1.0, 0)),
        (
            "no boundary `top`",
            problem.clone().boundary("top", wall()),
            newmark,
        ),
        (
            "share a facet",
            problem.boundary("left", wall()).boundary("both", wall()),
            newmark,
        ),
    ];
    for (words, problem, newmark) in cases {
        let refusal = Simulation::new(&mesh, &problem, newmark).err();
        assert!(
            matches!(&refusal, Some(SolveError::Invalid(text)) if text.contains(words)),
            "{refusal:?}"
        );
    }
}
