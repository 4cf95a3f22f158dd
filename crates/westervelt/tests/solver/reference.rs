//! The errors against a reference are the norms of the differences on its mesh.

use westervelt::*;

use crate::manufactured::{SHAPES, Wave, listed};

const END: f64 = 0.3;

/// A level's mesh, and the interpolation to it from level 0.
fn refined(mesh: &Mesh, times: usize) -> (Mesh, Interpolation) {
    (0..times).fold(
        (mesh.clone(), Interpolation::identity(mesh.points().len())),
        |(mesh, lift), _| {
            let (fine, up) = mesh.refined().unwrap();
            (fine, lift.then(&up))
        },
    )
}

/// The long way: interpolate at each time point, and integrate the difference.
fn direct(
    mut coarse: Simulation,
    mut reference: Simulation,
    fine: &Mesh,
    lift: &Interpolation,
) -> [f64; 5] {
    let mut errors = ExactErrors::new(fine, Zero);
    loop {
        while reference.time() < coarse.time() - 1e-12 {
            reference.advance().unwrap();
        }
        let (a, b) = (coarse.state(), reference.state());
        let [u, ut, utt] = [(a.u, b.u), (a.ut, b.ut), (a.utt, b.utt)].map(|(a, b)| {
            lift.apply(&a.to_vec())
                .iter()
                .zip(b)
                .map(|(a, b)| a - b)
                .collect::<Vec<_>>()
        });
        errors.record_values(coarse.time(), [&u, &ut, &utt]);
        if coarse.is_finished() {
            return listed(errors.norms());
        }
        coarse.advance().unwrap();
    }
}

#[test]
fn the_descent_gives_the_norms_on_the_reference_mesh() {
    for (shape, steps) in
        SHAPES
            .into_iter()
            .zip([[17, 17, 17], [5, 10, 40], [3, 12, 12], [4, 8, 16]])
    {
        let problem = Wave::new(shape.dim()).westervelt(0.5);
        let first = Mesh::mapped(&[3, 2, 2][..shape.dim()], shape, |point| point).unwrap();
        let start = |level: usize| {
            Simulation::new(
                &refined(&first, level).0,
                &problem,
                Newmark::new(END, steps[level]),
            )
            .unwrap()
        };
        let mut levels =
            [0, 1].map(|level| (start(level), refined(&refined(&first, level).0, 1).1));
        let errors = errors_against_reference(&mut start(2), &mut levels, &|_, _| {}).unwrap();
        for (level, errors) in errors.into_iter().enumerate() {
            let (fine, lift) = refined(&refined(&first, level).0, 2 - level);
            let expected = direct(start(level), start(2), &fine, &lift);
            for (got, expected) in listed(errors.unwrap()).into_iter().zip(expected) {
                assert!(
                    (got / expected - 1.0).abs() < 1e-10,
                    "{shape:?}, level {level}: {got}, {expected}"
                );
            }
        }
    }
}

#[test]
fn the_descent_on_a_line_takes_any_length_and_ratio() {
    let problem = Wave::new(1).westervelt(0.5);
    for (cells, jumps) in [
        (1, [1, 1]),
        (15, [0, 2]),
        (16, [2, 1]),
        (63, [1, 0]),
        (71, [1, 2]),
    ] {
        let first =
            Mesh::mapped(&[cells], Shape::Interval, |[x, ..]| [x + x * x, 0.0, 0.0]).unwrap();
        let (second, up) = refined(&first, jumps[0]);
        let (third, top) = refined(&second, jumps[1]);
        let start =
            |mesh, steps| Simulation::new(mesh, &problem, Newmark::new(END, steps)).unwrap();
        let expected = direct(start(&first, 5), start(&third, 20), &third, &up.then(&top));
        let mut levels = [(start(&first, 5), up), (start(&second, 10), top)];
        let errors =
            errors_against_reference(&mut start(&third, 20), &mut levels, &|_, _| {}).unwrap();
        for (got, expected) in listed(*errors[0].as_ref().unwrap())
            .into_iter()
            .zip(expected)
        {
            assert!(
                (got / expected - 1.0).abs() < 1e-9,
                "{cells}: {got}, {expected}"
            );
        }
    }
}

#[test]
fn a_level_that_fails_drops_out_alone() {
    let (problem, mesh) = (
        Wave::new(1).westervelt(0.5),
        Mesh::interval(1.0, 8).unwrap(),
    );
    let broken = problem.clone().source(|_, t: f64| [(0.1 - t).sqrt()]);
    let start = |level, problem| {
        Simulation::new(&refined(&mesh, level).0, problem, Newmark::new(END, 20)).unwrap()
    };
    let up = |level| refined(&refined(&mesh, level).0, 1).1;
    let mut levels = [(start(0, &problem), up(0)), (start(1, &broken), up(1))];
    let errors =
        errors_against_reference(&mut start(2, &problem), &mut levels, &|_, _| {}).unwrap();
    assert!(errors[1].is_err());
    let (fine, lift) = refined(&mesh, 2);
    let expected = direct(start(0, &problem), start(2, &problem), &fine, &lift);
    assert!((errors[0].as_ref().unwrap().u_linf_l2 / expected[0] - 1.0).abs() < 1e-8);
}

#[test]
fn a_ladder_that_does_not_fit_together_is_refused() {
    let (problem, mesh) = (
        Wave::new(1).westervelt(0.5),
        Mesh::interval(1.0, 8).unwrap(),
    );
    let (fine, up) = refined(&mesh, 1);
    for (steps, up) in [(3, up), (4, Interpolation::identity(9))] {
        let mut reference = Simulation::new(&fine, &problem, Newmark::new(END, 4)).unwrap();
        let level = Simulation::new(&mesh, &problem, Newmark::new(END, steps)).unwrap();
        let refusal = errors_against_reference(&mut reference, &mut [(level, up)], &|_, _| {});
        assert!(matches!(refusal, Err(SolveError::Invalid(_))));
    }
}
