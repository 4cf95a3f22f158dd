//! Errors against a finer simulation, which advances side by side with the coarse ones.
//!
//! The error of a level is that of the next finer one plus the difference w of the two, so
//! ‖e + w‖² = ‖e‖² + 2 (e, w) + ‖w‖². With (e, φ) and the norm's matrix restricted from rung to
//! rung, the reference mesh is swept once, and not once for each level. All three terms are of
//! the size of the error, so nothing cancels. Eight time points go through at once, one a lane.

use rayon::prelude::*;

use super::{ErrorHistory, ErrorNorms};
use crate::error::SolveError;
use crate::lanes::{LANES, Lanes, vectorised};
use crate::linear::{self, Matrix};
use crate::mesh::Interpolation;
use crate::simulation::Simulation;

/// Runs `levels` and `reference` from t = 0 to the end, and gives each level's errors. A level that
/// fails drops out, and the others go on.
///
/// The levels run from coarse to fine. Each comes with the interpolation from its mesh to that of
/// the next level, or for the last to that of the reference, where the norms are taken. A level is
/// compared at its own time points, so its steps must divide those of the next.
///
/// No history is stored. `watch` sees every simulation at each of its time points, with the
/// level's position or `None` for the reference.
pub fn errors_against_reference(
    reference: &mut Simulation,
    levels: &mut [(Simulation, Interpolation)],
    watch: &(dyn Fn(Option<usize>, &Simulation) + Sync),
) -> Result<Vec<Result<ErrorNorms, SolveError>>, SolveError> {
    check(reference, levels)?;
    let Some(clock) = levels.last().map(|(finest, _)| finest.newmark) else {
        return Ok(Vec::new());
    };
    let mut rungs = rungs(reference, levels);
    let mut histories = vec![Ok(ErrorHistory::default()); levels.len()];
    let (mut truth, mut ahead) = (Samples::new(reference), Samples::new(reference));
    let mut samples: Vec<Samples> = levels
        .iter()
        .map(|(level, _)| Samples::new(level))
        .collect();

    truth.take(reference, 0, clock.steps, |now| watch(None, now))?;
    for first in (0..=clock.steps).step_by(LANES) {
        let advance_and_compare = || {
            let each = (&mut *levels, &mut samples, &mut histories).into_par_iter();
            each.enumerate()
                .for_each(|(index, ((level, _), samples, history))| {
                    let watch = |now: &Simulation| watch(Some(index), now);
                    if history.is_ok()
                        && let Err(error) = samples.take(level, first, clock.steps, watch)
                    {
                        *history = Err(error);
                    }
                });
            compare(&mut rungs, &truth, &samples)
        };
        // The reference is the longest chain of work, so it runs a batch ahead of all else.
        let advance_reference = || {
            ahead.take(reference, first + LANES, clock.steps, |now| {
                watch(None, now)
            })
        };
        let (advanced, squares) = rayon::join(advance_reference, advance_and_compare);
        advanced?;
        for ((history, samples), squares) in histories.iter_mut().zip(&samples).zip(squares) {
            let Ok(history) = history else { continue };
            for lane in (0..LANES).filter(|&lane| samples.taken[lane]) {
                history.record(
                    clock.time(first + lane),
                    squares.map(|square| square.0[lane]),
                );
            }
        }
        std::mem::swap(&mut truth, &mut ahead);
    }
    Ok(histories
        .into_iter()
        .map(|history| Ok(history?.norms()))
        .collect())
}

fn check(reference: &Simulation, levels: &[(Simulation, Interpolation)]) -> Result<(), SolveError> {
    for (index, (level, up)) in levels.iter().enumerate() {
        let next = levels.get(index + 1).map_or(reference, |(next, _)| next);
        let end = |simulation: &Simulation| simulation.newmark.time(simulation.newmark.steps);
        let fault = if level.step() + next.step() > 0 {
            "every simulation must be at t = 0"
        } else if up.0.shape() != (next.system.nodes(), level.system.nodes()) {
            "a level's interpolation must lead from its mesh to that of the next"
        } else if end(level) != end(next) || !next.newmark.steps.is_multiple_of(level.newmark.steps)
        {
            "a level's time points must be among those of the next, and end with them"
        } else {
            continue;
        };
        return Err(SolveError::Invalid(fault.to_owned()));
    }
    Ok(())
}

/// u, u_t and u_tt of one simulation at eight consecutive time points of the finest level.
struct Samples {
    fields: [[Vec<f64>; LANES]; 3],
    /// Which of those are time points of this simulation too.
    taken: [bool; LANES],
}

impl Samples {
    fn new(simulation: &Simulation) -> Self {
        let zeros = |_| vec![0.0; simulation.system.nodes()];
        let fields = std::array::from_fn(|_| std::array::from_fn(zeros));
        Self {
            fields,
            taken: [false; LANES],
        }
    }

    /// Advances through the finest level's time points from `first` on. That level's last is `last`.
    fn take(
        &mut self,
        simulation: &mut Simulation,
        first: usize,
        last: usize,
        watch: impl Fn(&Simulation),
    ) -> Result<(), SolveError> {
        if first == 0 {
            watch(simulation);
        }
        let steps = simulation.newmark.steps;
        for (lane, point) in (first..first + LANES).enumerate() {
            let step = if steps >= last {
                point * (steps / last)
            } else {
                point / (last / steps)
            };
            self.taken[lane] =
                point <= last && (steps >= last || point.is_multiple_of(last / steps));
            if self.taken[lane] {
                while simulation.step() < step {
                    simulation.advance()?;
                    watch(simulation);
                }
                for (samples, values) in self.fields.iter_mut().zip(simulation.fields()) {
                    samples[lane].copy_from_slice(values);
                }
            }
        }
        Ok(())
    }
}

/// A level, and the finer mesh above it.
struct Rung {
    up: Matrix,
    /// The reference's mass and stiffness matrices, restricted to the finer mesh.
    forms: [Matrix; 2],
    /// For u, u_t and u_tt.
    scratch: [Scratch; 3],
}

#[derive(Default)]
struct Scratch {
    /// The finer solution less this level's, on the finer mesh.
    difference: Vec<Lanes>,
    /// For each form, (e, φ) with this level's error and shape functions.
    moments: [Vec<Lanes>; 2],
}

/// From the finest level down.
fn rungs(reference: &Simulation, levels: &[(Simulation, Interpolation)]) -> Vec<Rung> {
    let cells = &reference.system.cells;
    let mut forms: [Matrix; 2] = rayon::join(|| cells.mass(), || cells.stiffness()).into();
    let rung = |(_, up): &(Simulation, Interpolation)| {
        let (up, down) = (up.0.clone(), up.0.transpose_view().to_csr());
        let restricted = forms.each_ref().map(|form| &down * &(form * &up));
        let forms = std::mem::replace(&mut forms, restricted);
        Rung {
            up,
            forms,
            scratch: Default::default(),
        }
    };
    levels.iter().rev().map(rung).collect()
}

/// For each level, the five squared norms of its error.
fn compare(rungs: &mut [Rung], truth: &Samples, levels: &[Samples]) -> Vec<[Lanes; 5]> {
    let mut by_field: [Vec<_>; 3] = Default::default();
    for Rung { up, forms, scratch } in rungs {
        for (list, scratch) in by_field.iter_mut().zip(scratch) {
            list.push((&*up, &*forms, scratch));
        }
    }
    let descend = |(field, rungs): (usize, Vec<(&Matrix, &[Matrix; 2], &mut Scratch)>)| {
        let mut finer = &truth.fields[field];
        let mut moments: [&[Lanes]; 2] = [&[], &[]];
        let (mut squares, mut by_level) = ([Lanes::ZERO; 2], Vec::new());
        for ((up, forms, scratch), level) in rungs.into_iter().zip(levels.iter().rev()) {
            vectorised(
                #[inline(always)]
                || {
                    subtract(finer, up, &level.fields[field], &mut scratch.difference);
                    // The theory has no bound on the gradient of u_tt.
                    for form in 0..if field == 2 { 1 } else { 2 } {
                        let (w, restricted) = (&scratch.difference, &mut scratch.moments[form]);
                        squares[form] += growth(&forms[form], w, moments[form], up, restricted);
                    }
                },
            );
            (finer, moments) = (
                &level.fields[field],
                scratch.moments.each_ref().map(Vec::as_slice),
            );
            by_level.push(squares);
        }
        by_level
    };
    let squares: Vec<_> = by_field.into_par_iter().enumerate().map(descend).collect();
    let five = |i: usize| {
        [
            squares[0][i][0],
            squares[0][i][1],
            squares[1][i][0],
            squares[1][i][1],
            squares[2][i][0],
        ]
    };
    (0..levels.len()).rev().map(five).collect()
}

/// Sets `difference` to `fine` less the interpolant of `coarse`.
#[inline(always)]
fn subtract(
    fine: &[Vec<f64>; LANES],
    up: &Matrix,
    coarse: &[Vec<f64>; LANES],
    difference: &mut Vec<Lanes>,
) {
    let mut side_by_side = vec![Lanes::ZERO; up.cols()];
    for (node, lanes) in side_by_side.iter_mut().enumerate() {
        *lanes = Lanes::from_fn(|lane| coarse[lane][node]);
    }
    difference.resize(up.rows(), Lanes::ZERO);
    for (node, (row, difference)) in linear::rows(up, 0..up.rows()).zip(difference).enumerate() {
        *difference = Lanes::from_fn(|lane| fine[lane][node]) - times(row, &side_by_side);
    }
}

/// Gives 2 (e, w) + (w, w) in `form`, and restricts the moments of e + w. No `moments` means e = 0.
#[inline(always)]
fn growth(
    form: &Matrix,
    w: &[Lanes],
    moments: &[Lanes],
    up: &Matrix,
    restricted: &mut Vec<Lanes>,
) -> Lanes {
    restricted.clear();
    restricted.resize(up.cols(), Lanes::ZERO);
    let mut sum = Lanes::ZERO;
    let rows = linear::rows(form, 0..w.len()).zip(linear::rows(up, 0..w.len()));
    for (node, (row, (parents, weights))) in rows.enumerate() {
        let old = moments.get(node).copied().unwrap_or(Lanes::ZERO);
        let new = old + times(row, w);
        sum = w[node].mul_add(old + new, sum);
        for (&parent, &weight) in parents.iter().zip(weights) {
            restricted[parent as usize] = new.mul_add(weight, restricted[parent as usize]);
        }
    }
    sum
}

#[inline(always)]
fn times((columns, values): (&[u32], &[f64]), x: &[Lanes]) -> Lanes {
    let mut sum = Lanes::ZERO;
    for (&column, &value) in columns.iter().zip(values) {
        sum = x[column as usize].mul_add(value, sum);
    }
    sum
}
