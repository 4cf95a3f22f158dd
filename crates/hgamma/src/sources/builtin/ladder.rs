//! Levels that advance side by side with the reference that they are measured against.

use std::sync::Mutex;

use rayon::prelude::*;
use westervelt::{Interpolation, Simulation, errors_against_reference};

use super::monitor::Monitor;
use super::plan::Plan;
use super::stage::Stage;
use crate::Result;
use crate::host::progress::Progress;
use crate::levels::source::{Session, Solved};

/// The levels that finish, and then the reference. It is an `Err` if the reference fails.
pub(super) fn solve(plan: &Plan, reference: Stage, session: &Session) -> Result<Solved> {
    let stages = [&plan.stages[..], &[reference]].concat();
    let work = stages.iter().map(|stage| stage.work()).sum();
    let progress = session.console.progress(&session.study.title(), work);
    // From outside the pool, every kernel would pay for a hand-over between threads.
    rayon::scope(|_| climb(plan, &stages, &progress))
}

fn climb(plan: &Plan, stages: &[Stage], progress: &Progress) -> Result<Solved> {
    let refinements: Vec<u32> = stages.iter().map(|stage| stage.refinements).collect();
    let (spaces, interpolations) = plan.setup.geometry.ladder(&refinements)?;
    let start = |(stage, space): (&Stage, _)| {
        Monitor::start(plan, *stage, space, progress).map_err(|error| error.on_level(stage.number))
    };
    let mut started: Vec<_> = stages.par_iter().zip(&spaces).map(start).collect();
    let (mut reference, reference_monitor) = started.pop().expect("the last is the reference")?;

    let mut rungs: Vec<(Simulation, Interpolation)> = Vec::new();
    let (mut monitors, mut fault) = (Vec::new(), None);
    for (level, to_next) in started.into_iter().zip(interpolations) {
        match level {
            Ok((simulation, monitor)) => {
                rungs.push((simulation, to_next));
                monitors.push(Mutex::new(monitor));
            }
            Err(error) => {
                fault.get_or_insert(error);
                if let Some((_, to_failed)) = rungs.last_mut() {
                    *to_failed = to_failed.then(&to_next);
                }
            }
        }
    }

    let reference_monitor = Mutex::new(reference_monitor);
    let record = |position: Option<usize>, simulation: &Simulation| {
        let monitor = position.map_or(&reference_monitor, |position| &monitors[position]);
        monitor
            .lock()
            .expect("a panic ends the run")
            .record(simulation);
    };
    let blame = |error, stage: Stage| plan.setup.explain(error).on_level(stage.number);
    let errors = errors_against_reference(&mut reference, &mut rungs, &record)
        .map_err(|error| blame(error, stages[stages.len() - 1]))?;

    let unlock = |monitor: Mutex<_>| monitor.into_inner().expect("a panic ends the run");
    let mut levels = Vec::new();
    for ((monitor, (simulation, _)), errors) in monitors.into_iter().zip(&rungs).zip(errors) {
        let monitor: Monitor = unlock(monitor);
        match errors {
            Ok(errors) => levels.push(monitor.finish(simulation, Some(errors))?),
            Err(error) => fault = fault.or(Some(blame(error, monitor.stage))),
        }
    }
    if reference.is_finished() {
        let mut level = unlock(reference_monitor).finish(&reference, None)?;
        level.record.reference = true;
        levels.push(level);
    }
    Ok(Solved { levels, fault })
}
