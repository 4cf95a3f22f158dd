//! `--check-step`: the error in time, which levels that share a step cannot see in one another.
//!
//! With a scheme of order p, halving the step changes the solution by (1 − 2⁻ᵖ) times its error in
//! time. The solution less that error is what the mesh alone would give.

use hgamma_rates::number::significant;
use hgamma_rates::{Gate, Kind, Metric, Results, TimeError, Verdict};
use westervelt::{ErrorNorms, ExactErrors, Simulation, Zero};

use super::alone;
use super::keys::Refine;
use super::metrics::Measure;
use super::monitor::{Monitor, fields};
use super::plan::Plan;
use super::stage::Stage;
use crate::host::doubt::{Doubt, Warning};
use crate::host::progress::Progress;
use crate::host::suggest;
use crate::levels::source::{Level, Session};
use crate::{Error, Options, Result, Study};

/// What two runs of one level show.
struct Repeat {
    /// The level with half of its step.
    half: Level,
    in_time: ErrorNorms,
    /// Known when the exact solution is.
    in_space: Option<ErrorNorms>,
}

/// The names of the values whose gates pass the `test`.
fn values_with<'a>(plan: &'a Plan, study: &Study, test: fn(&Gate) -> bool) -> Vec<&'a str> {
    let holds = |measure: &&Measure| {
        let gate = study.gate(&measure.expectation(&plan.setup, plan.regularity));
        matches!(measure, Measure::Quantity(_)) && gate.as_ref().is_ok_and(test)
    };
    plan.measures
        .iter()
        .filter(holds)
        .map(Measure::name)
        .collect()
}

/// The names of the values whose bands are gated.
pub(super) fn banded<'a>(plan: &'a Plan, study: &Study) -> Vec<&'a str> {
    values_with(plan, study, |gate| gate.within.is_some())
}

/// Whether the flag asks for the error in time, or the band of a value needs it.
pub(super) fn is_wanted(plan: &Plan, study: &Study, options: &Options) -> bool {
    options.check_step || plan.setup.refine != Refine::Time && !banded(plan, study).is_empty()
}

/// A warning if values have an error that all levels share, and that nothing measures.
pub(super) fn doubt(plan: &Plan, study: &Study, options: &Options) -> Option<Warning> {
    let (doubt, names, unmeasured, cure) = match plan.setup.refine {
        Refine::Space if !is_wanted(plan, study, options) => (
            Doubt::StepUnchecked,
            values_with(plan, study, |gate| gate.expected.or(gate.min).is_some()),
            "time step, so the error in time",
            "measure it with --check-step or `within` in [gate], or set refine = \"both\"",
        ),
        Refine::Time => (
            Doubt::MeshUnchecked,
            banded(plan, study),
            "mesh, so the error in space",
            "set refine = \"both\"",
        ),
        _ => return None,
    };
    (!names.is_empty()).then(|| {
        let names = suggest::list(names);
        let message = format!("the levels share their {unmeasured} of {names} is not measured");
        doubt.warning(Error::input(message).help(cure))
    })
}

/// Where an error falls too slowly and the step may be why, finds out, and says so in the verdict.
pub(super) fn explain_low_orders(plan: &Plan, results: &mut Results, session: &Session) {
    let wanted = |metric: &Metric| {
        let expected = metric.gate.expected?;
        let lags = match plan.setup.refine {
            // A reference shares the step, and so the error in time.
            Refine::Space => plan.reference.is_none(),
            Refine::Both => plan.setup.order_in_time() < expected,
            Refine::Time => false,
        };
        let blocks = matches!(metric.verdict, Verdict::Fail | Verdict::Inconclusive);
        let is_low = metric.order.is_none_or(|order| order < expected);
        (metric.kind == Kind::Error && lags && blocks && is_low && metric.h.len() > 1)
            .then_some(expected)
    };
    // With a launcher, this machine may be too small for the finest level.
    let may_repeat = results.time_errors.is_empty() && session.launcher.is_none();
    if may_repeat
        && results
            .metrics
            .iter()
            .any(|metric| wanted(metric).is_some())
    {
        results.time_errors = estimate(plan, &results.metrics, session).unwrap_or_default();
    }
    for metric in &mut results.metrics {
        let Some(expected) = wanted(metric) else {
            continue;
        };
        let ratio = (expected / plan.setup.clock.order()).exp2().ceil().max(2.0);
        let cure = format!("take more `steps`, or set refine = \"both\" with step_ratio = {ratio}");
        match results.time_errors.iter().find(|error| error.metric == metric.name) {
            Some(error) if hides(error, metric, expected) => {
                let size = significant(error.in_time, 2);
                metric.sentence += &format!(" The error in time, {size}, hides the order in space: {cure}.");
            }
            Some(_) => {}
            None => metric.notes.push(format!(
                "The error in time may hide the order in space, and --check-step tells. If so, {cure}."
            )),
        }
    }
}

/// Whether the finest level would about meet the `expected` order without its error in time.
fn hides(error: &TimeError, metric: &Metric, expected: f64) -> bool {
    let (Some(&[coarse_h, h]), Some(&[coarse, fine])) =
        (metric.h.last_chunk(), metric.values.last_chunk())
    else {
        return false;
    };
    match error.in_space.is_finite() {
        true => {
            error.in_time > 0.05 * fine
                && (coarse / error.in_space).log(coarse_h / h) > expected - 0.1
        }
        false => error.in_time > 0.3 * fine,
    }
}

/// The two errors of each of the plan's `metrics` on its finest level.
pub(super) fn estimate(
    plan: &Plan,
    metrics: &[Metric],
    session: &Session,
) -> Result<Vec<TimeError>> {
    let stage = plan.finest();
    let progress = session.console.progress(
        "With half the step",
        (2.0 + f64::from(plan.has_errors())) * stage.work(),
    );
    let gain = 1.0 / (1.0 - (-plan.setup.clock.order()).exp2());
    let repeat = rayon::scope(|_| repeat(plan, stage, gain, &progress))
        .map_err(|error| error.context("--check-step").on_level(stage.number))?;
    let refine = plan.setup.refine;
    let split = |(measure, metric): (&Measure, &Metric)| {
        let measured = metric.values.last().copied();
        let (in_time, in_space) = match measure {
            Measure::Error(norm) => {
                let against_reference = measured.filter(|_| refine == Refine::Space);
                let against_exact = repeat.in_space.map(|norms| norm.of(&norms));
                (
                    norm.of(&repeat.in_time),
                    against_exact.or(against_reference),
                )
            }
            Measure::Quantity(quantity) => {
                let [whole, half] = [measured, repeat.half.value(quantity.name())]
                    .map(|value| value.unwrap_or(f64::NAN));
                let in_time = gain * (whole - half);
                let from_limit = metric.gci.as_ref().map(|gci| whole - gci.extrapolated);
                let in_space = match refine {
                    Refine::Space => from_limit,
                    Refine::Both => from_limit.map(|both| both - in_time),
                    Refine::Time => None,
                };
                (in_time.abs(), in_space.map(f64::abs))
            }
        };
        TimeError::new(
            &metric.name,
            stage.number,
            in_time,
            in_space.unwrap_or(f64::NAN),
        )
    };
    Ok(plan.measures.iter().zip(metrics).map(split).collect())
}

fn repeat(plan: &Plan, stage: Stage, gain: f64, progress: &Progress) -> Result<Repeat> {
    let halved = Stage {
        steps: 2 * stage.steps,
        ..stage
    };
    // Only errors need the two runs side by side.
    if !plan.has_errors() {
        let (half, in_time) = (alone::solve(plan, halved, progress)?, ErrorNorms::default());
        return Ok(Repeat {
            half,
            in_time,
            in_space: None,
        });
    }
    let (setup, space) = (&plan.setup, plan.setup.geometry.space(stage.refinements)?);
    let start = |stage| {
        let (simulation, mut monitor) = Monitor::start(plan, stage, &space, progress)?;
        monitor.record(&simulation);
        Result::<_>::Ok((simulation, monitor))
    };
    let advance = |(simulation, monitor): &mut (Simulation, Monitor), steps| {
        (0..steps).try_for_each(|_| {
            setup
                .advance(simulation)
                .map(|()| monitor.record(simulation))
        })
    };
    let (mut whole, mut half) = (start(stage)?, start(halved)?);
    let mut in_time = ExactErrors::on(&space, Zero);
    let mut in_space = plan.exact_errors(&space);
    loop {
        let (time, own, finer) = (whole.0.time(), fields(&whole.0), fields(&half.0));
        let mix = |errors: &mut ExactErrors, own_weight: f64| {
            let mixed = [0, 1, 2].map(|i| {
                let pairs = own[i].iter().zip(finer[i]);
                Vec::from_iter(pairs.map(|(own, finer)| own_weight * own + gain * (finer - own)))
            });
            errors.record_values(time, mixed.each_ref().map(Vec::as_slice));
        };
        mix(&mut in_time, 0.0);
        in_space.iter_mut().for_each(|errors| mix(errors, 1.0));
        if whole.0.is_finished() {
            break;
        }
        let (first, second) = rayon::join(|| advance(&mut whole, 1), || advance(&mut half, 2));
        first.and(second)?;
    }
    Ok(Repeat {
        half: half.1.finish(&half.0, None)?,
        in_time: in_time.norms(),
        in_space: in_space.map(|errors| errors.norms()),
    })
}
