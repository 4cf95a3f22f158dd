//! A level that needs no other: its errors against the exact solution, and its quantities.

use super::monitor::Monitor;
use super::plan::Plan;
use super::stage::Stage;
use crate::Result;
use crate::host::progress::Progress;
use crate::levels::source::Level;

pub(super) fn solve(plan: &Plan, stage: Stage, progress: &Progress) -> Result<Level> {
    let space = plan.setup.geometry.space(stage.refinements)?;
    let (started, mut errors) = rayon::join(
        || Monitor::start(plan, stage, &space, progress),
        || plan.exact_errors(&space),
    );
    let (mut simulation, mut monitor) = started?;
    loop {
        monitor.record(&simulation);
        if let Some(errors) = &mut errors {
            errors.record(&simulation);
            plan.setup
                .require_exact(errors, &plan.measures, simulation.time())?;
        }
        if simulation.is_finished() {
            return monitor.finish(&simulation, errors.map(|errors| errors.norms()));
        }
        plan.setup.advance(&mut simulation)?;
    }
}
