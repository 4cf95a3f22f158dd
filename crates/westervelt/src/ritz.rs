//! The Ritz projection of initial data, on which the error bounds rest.

use hgamma_fem::sparse::{self, Matrix};
use hgamma_fem::{Integrator, Point, Space, vectorised};

use crate::body::Body;
use crate::field::{AtPoints, SharedField, first_not_finite};
use crate::linear::{Needs, Solver};
use crate::sampled::AtTime;
use crate::system::System;

/// The function u_h with the `fixed` values for which (∇(u_h − u)/ρ, ∇φ) = 0 at all other nodes.
/// On a piece of the mesh with no fixed node, u_h keeps the integral of u/(ρc²).
///
/// Data that are not finite give values that are not finite.
pub(crate) fn project(
    space: &Space,
    system: &System,
    stiffness: &Matrix,
    u: &SharedField<4>,
    fixed: &[(usize, f64)],
) -> Vec<f64> {
    let mut values = vec![0.0; space.points().len()];
    if is_interpolant(space) {
        let nodal = AtPoints::new(u, space.points().iter().copied()).values;
        values = nodal.into_iter().map(|[value, ..]| value).collect();
    }
    for &(node, value) in fixed {
        values[node] = value;
    }
    if is_interpolant(space) || (u.is_zero() && values.iter().all(|&value| value == 0.0)) {
        return values;
    }

    let bodies = system.bodies.iter();
    let bodies: Vec<_> = bodies
        .map(|body| (body, integrator(space, body.region())))
        .collect();
    let (u, mut residual) = (AtTime::once(&**u, 0.0), vec![0.0; values.len()]);
    for (body, cells) in &bodies {
        add_gradient_load(cells, u, body.stiffness(system.acoustics), &mut residual);
    }
    if let Some(node) = first_not_finite(&residual) {
        values[node] = f64::NAN;
        return values;
    }
    sparse::multiply_add(-1.0, stiffness, &values, &mut residual);
    let floating = floating_pieces(stiffness, fixed);
    let held = || {
        fixed
            .iter()
            .map(|(node, _)| *node)
            .chain(floating.iter().map(|piece| piece[0]))
    };
    held().for_each(|node| residual[node] = 0.0);
    let mut matrix = stiffness.clone();
    sparse::fix(&mut matrix, held());
    let needs = Needs {
        pattern: &system.pattern,
        stiffness: f64::INFINITY,
        reduction: 1e-12,
        is_refined: false,
    };
    if Solver::new(matrix, needs, None)
        .solve(&mut residual)
        .is_none()
    {
        residual.fill(f64::NAN);
    }
    values
        .iter_mut()
        .zip(residual)
        .for_each(|(value, change)| *value += change);
    if !floating.is_empty() {
        keep_means(&bodies, u, &floating, &mut values);
    }
    values
}

/// For degree 1 in 1D the projection is the interpolant, which needs no quadrature of a rough gradient.
fn is_interpolant(space: &Space) -> bool {
    space.mesh().dim() == 1 && space.degree() == 1
}

/// On the cells of a `region`, or on all.
fn integrator(space: &Space, region: Option<&[u32]>) -> Integrator {
    let exactness = 2 * space.degree() + 3;
    match region {
        Some(cells) => Integrator::region(space, cells, exactness),
        None => Integrator::cells(space, exactness),
    }
}

/// A point at which [`project`] met a value or a gradient of `u` that is not finite, if that is why
/// its `values` are not.
pub(crate) fn not_finite_at(space: &Space, u: &SharedField<4>, values: &[f64]) -> Option<Point> {
    let node = first_not_finite(values)?;
    let inside = || AtTime::once(&**u, 0.0).first_not_finite(&integrator(space, None));
    let inside = (!is_interpolant(space)).then(inside).flatten();
    Some(inside.unwrap_or(space.points()[node]))
}

/// Adds `factor`·(∇u, ∇φ) to `load`.
fn add_gradient_load(cells: &Integrator, u: AtTime<'_, 4>, factor: f64, load: &mut [f64]) {
    vectorised!(|simd| cells.assemble(
        simd,
        [],
        &u,
        load,
        #[inline(always)]
        |at| {
            let [value, x, y, z] = at.data();
            at.test_gradient([x * factor, y * factor, z * factor]);
            // This passes a NaN on: log(x − 2) has a gradient even where it has no value.
            at.test(value * 0.0);
            []
        }
    ));
}

/// The nodes of each connected piece of the mesh that has no fixed node.
fn floating_pieces(stiffness: &Matrix, fixed: &[(usize, f64)]) -> Vec<Vec<usize>> {
    let mut met = vec![false; stiffness.rows()];
    let mut flood = |seed: usize| {
        let (mut piece, mut waiting) = (Vec::new(), vec![seed]);
        while let Some(node) = waiting.pop() {
            if !std::mem::replace(&mut met[node], true) {
                piece.push(node);
                let neighbours = &stiffness.indices()[stiffness.indptr().outer_inds_sz(node)];
                waiting.extend(neighbours.iter().map(|&other| other as usize));
            }
        }
        piece
    };
    for (node, _) in fixed {
        flood(*node);
    }
    (0..stiffness.rows())
        .map(flood)
        .filter(|piece| !piece.is_empty())
        .collect()
}

fn keep_means(
    bodies: &[(&Body, Integrator)],
    u: AtTime<'_, 4>,
    pieces: &[Vec<usize>],
    values: &mut [f64],
) {
    let (mut integrals, mut measures) = (vec![0.0; values.len()], vec![0.0; values.len()]);
    for (body, cells) in bodies {
        let s = body.compressibility;
        cells.add_load(&u, [s, 0.0, 0.0, 0.0], &mut integrals);
        for (measure, own) in measures.iter_mut().zip(cells.lumped_mass()) {
            *measure += s * own;
        }
    }
    for piece in pieces {
        let missing: f64 = piece
            .iter()
            .map(|&i| integrals[i] - measures[i] * values[i])
            .sum();
        let shift = missing / piece.iter().map(|&i| measures[i]).sum::<f64>();
        piece.iter().for_each(|&i| values[i] += shift);
    }
}
