//! Errors against a finer simulation, which advances side by side with the coarse ones.

use hgamma_fem::Interpolation;
use hgamma_fem::lanes::LANES;
use rayon::prelude::*;

use super::ladder::{Ladder, Snapshots};
use super::{ErrorHistory, ErrorNorms};
use crate::error::SolveError;
use crate::simulation::Simulation;

/// Runs `levels` and `reference` from t = 0 to the end, and gives each level's errors. A level that
/// fails drops out, and the others go on.
///
/// The levels run from coarse to fine. Each comes with the interpolation from its mesh to that of
/// the next level, or for the last to that of the reference, where the norms are taken. A level is
/// compared at its own time points, so its steps must divide those of the next.
///
/// No history is stored. `monitor` sees every simulation at each of its time points, with the
/// level's position or `None` for the reference.
pub fn errors_against_reference(
    reference: &mut Simulation,
    levels: &mut [(Simulation, Interpolation)],
    monitor: &(dyn Fn(Option<usize>, &Simulation) + Sync),
) -> Result<Vec<Result<ErrorNorms, SolveError>>, SolveError> {
    check(reference, levels)?;
    let Some(clock) = levels.last().map(|(finest, _)| finest.newmark) else {
        return Ok(Vec::new());
    };
    let mut ladder = Ladder::new(
        &reference.system.cells,
        levels.iter().map(|(_, up)| up.matrix()),
    );
    let mut histories = vec![Ok(ErrorHistory::default()); levels.len()];
    let (mut current, mut ahead) = (Samples::new(reference), Samples::new(reference));
    let mut samples: Vec<Samples> = levels
        .iter()
        .map(|(level, _)| Samples::new(level))
        .collect();

    current.take(reference, 0, clock.steps, |now| monitor(None, now))?;
    for first in (0..=clock.steps).step_by(LANES) {
        let advance_and_compare = || {
            let each = (&mut *levels, &mut samples, &mut histories).into_par_iter();
            each.enumerate()
                .for_each(|(index, ((level, _), samples, history))| {
                    let monitor = |now: &Simulation| monitor(Some(index), now);
                    if history.is_ok()
                        && let Err(error) = samples.take(level, first, clock.steps, monitor)
                    {
                        *history = Err(error);
                    }
                });
            let fields: Vec<_> = samples
                .iter()
                .chain([&current])
                .map(|samples| &samples.fields)
                .collect();
            ladder.squared_errors(&fields)
        };
        // The reference is the longest chain of work, so it runs a batch ahead of all else.
        let advance_reference = || {
            ahead.take(reference, first + LANES, clock.steps, |now| {
                monitor(None, now)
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
        std::mem::swap(&mut current, &mut ahead);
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
        } else if up.matrix().shape() != (next.system.nodes(), level.system.nodes()) {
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
    fields: [Snapshots; 3],
    /// Which of those are time points of this simulation too.
    taken: [bool; LANES],
}

impl Samples {
    fn new(simulation: &Simulation) -> Self {
        let zeros = |_| vec![0.0; simulation.system.nodes().next_multiple_of(LANES)];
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
        monitor: impl Fn(&Simulation),
    ) -> Result<(), SolveError> {
        if first == 0 {
            monitor(simulation);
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
                    monitor(simulation);
                }
                for (samples, values) in self.fields.iter_mut().zip(simulation.fields()) {
                    samples[lane][..values.len()].copy_from_slice(values);
                }
            }
        }
        Ok(())
    }
}
