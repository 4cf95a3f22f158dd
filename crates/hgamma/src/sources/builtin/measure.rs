//! From a plan to judged metrics.

use std::path::PathBuf;

use hgamma_rates::number::significant;
use hgamma_rates::{Axis, Metric, Norm, Results, Series, TimeError};

use super::harmonics::MOST_DRIFT;
use super::keys::Refine;
use super::metrics::{Measure, Quantity};
use super::monitor::FIELD;
use super::plan::Plan;
use super::stage::Stage;
use super::{alone, ladder, step_check};
use crate::host::doubt::{Doubt, Warning};
use crate::host::memory;
use crate::host::progress::Progress;
use crate::levels::source::{Level, Planned, Session, Solved, Solver, Source, Worker};
use crate::levels::{Launcher, builtin_commands, builtin_worker};
use crate::sources::review;
use crate::study::Expectation;
use crate::{Error, Options, Result, Study};

/// A field that changes by this share of its largest amplitude in a period has a front in it.
const SPREADING: f64 = 0.05;

impl Source for Plan {
    fn levels(&self) -> Vec<Planned> {
        let planned = |stage: &Stage| Planned {
            number: stage.number,
            work: stage.work(),
            memory: Some(stage.memory),
            size: stage.describe(),
        };
        self.stages.iter().map(planned).collect()
    }

    fn metrics(&self) -> Option<Vec<Expectation>> {
        let expect = |measure: &Measure| measure.expectation(&self.setup, self.regularity);
        Some(self.measures.iter().map(expect).collect())
    }

    fn has_reference(&self) -> bool {
        self.reference.is_some()
    }

    fn commands(&self, study: &Study, launcher: Option<&Launcher>) -> Result<Vec<Vec<String>>> {
        match launcher.filter(|_| !self.has_reference()) {
            Some(launcher) => builtin_commands(study, &self.levels(), launcher),
            None => Ok(Vec::new()),
        }
    }

    fn describe(&self) -> Vec<String> {
        let reference = self.reference.map(|reference| {
            let (number, size) = (reference.number, reference.describe());
            let bytes = memory::show(self.ladder_memory(reference));
            format!("The reference is level {number}: {size}. With the levels it needs {bytes}.")
        });
        reference.into_iter().chain(self.setup.remarks()).collect()
    }

    fn warnings(&self, study: &Study, options: &Options) -> Vec<Warning> {
        let unchecked = step_check::doubt(self, study, options);
        // A band rests on the finest three levels, and one that is far off makes it too narrow.
        let has_band = !step_check::banded(self, study).is_empty();
        let judged = self.stages.iter().rev().take(if has_band { 3 } else { 1 });
        let mut too_coarse = judged.map(|stage| stage.doubts(self.highest_harmonic()));
        let too_coarse = too_coarse
            .find(|doubts| !doubts.is_empty())
            .into_iter()
            .flatten();
        let others = unchecked.into_iter().chain(too_coarse);
        let others = others.map(|warning| warning.about(study.text().path()));
        self.warnings.iter().cloned().chain(others).collect()
    }

    fn check_machine(&self) -> Result<()> {
        self.require_memory()
    }

    fn worker<'a>(&'a self, session: &'a Session) -> Result<Option<Box<dyn Worker + 'a>>> {
        (!self.has_reference())
            .then(|| builtin_worker(session, self))
            .transpose()
    }

    fn measure(&self, solved: Solved, session: &Session, results: &mut Results) -> Result<()> {
        let Solved { levels, fault } = match self.reference {
            Some(reference) => ladder::solve(self, reference, session)?,
            None => solved,
        };
        let judge = |time_errors: &[TimeError]| {
            let judge = |measure| self.judge(measure, &levels, time_errors, session);
            self.measures.iter().map(judge).collect::<Result<Vec<_>>>()
        };
        results.metrics = judge(&[])?;
        let units = &self.setup.units;
        results.size = match self.setup.refine {
            Refine::Time => Axis::new("Δt", &units.time),
            Refine::Space | Refine::Both => Axis::new("h", &units.length),
        };
        let k = self.setup.model.k().map(|k| ("k".into(), format!("{k:?}")));
        results.provenance.details.extend(k);
        let cap = self.setup.geometry.cap_on_order();
        results.notes.extend(
            cap.filter(|_| self.setup.refine != Refine::Time)
                .map(String::from),
        );
        results.notes.extend(self.setup.remarks());
        for level in &levels {
            results.levels.push(level.record.clone());
            results.figures.extend_from_slice(&level.figures);
        }
        if let Some(fault) = fault {
            return Err(fault);
        }
        if step_check::is_wanted(self, session.study, session.options) {
            results.time_errors = step_check::estimate(self, &results.metrics, session)?;
            results.metrics = judge(&results.time_errors)?;
        }
        step_check::explain_low_orders(self, results, session);
        let finest = levels.iter().rfind(|level| !level.record.reference);
        let peaks_at_start = |name: &str| finest.is_some_and(|l| l.origin(name).peaks_at_start);
        session.warn(finest.and_then(|level| self.not_periodic(level, &results.metrics)));
        session.warn(levels.last().and_then(|level| self.echo_to_come(level)));
        session.warn(review::initial_data(&results.metrics, peaks_at_start));
        Ok(())
    }
}

impl Solver for Plan {
    fn inputs(&self) -> Vec<PathBuf> {
        self.setup.inputs()
    }

    fn solve_level(&self, number: u32, progress: &Progress) -> Result<Level> {
        alone::solve(self, self.setup.stage(number)?, progress)
    }
}

impl Plan {
    /// The drift of an amplitude is an error that its band does not show.
    fn not_periodic(&self, level: &Level, metrics: &[Metric]) -> Option<Warning> {
        let drift = |metric: &Metric| level.origin(&metric.name).drift;
        let limit = |metric: &Metric| metric.gate.within.unwrap_or(1.0).min(MOST_DRIFT);
        let drifting = metrics
            .iter()
            .filter(|metric| drift(metric) > limit(metric));
        let worst = drifting.max_by(|a, b| drift(a).total_cmp(&drift(b)))?;
        let subject = match worst.name.starts_with("focus_") {
            true => "the focus".into(),
            false => format!("`{}`", worst.name),
        };
        Some(
            self.setup
                .harmonics
                .as_ref()?
                .not_periodic(&subject, drift(worst), &self.setup.units),
        )
    }

    /// A probe may be steady for a while, and change again when a wave comes back.
    fn echo_to_come(&self, level: &Level) -> Option<Warning> {
        let has_amplitudes = self
            .quantities()
            .any(|quantity| quantity.harmonic().is_some());
        let is_spreading = level.origin(FIELD).drift > SPREADING;
        (has_amplitudes && is_spreading && self.setup.model.has_echoes(&self.setup.geometry)).then(|| {
            let message = "the wave is still spreading at the end, and an interface or a wall may yet send it back";
            Doubt::NotPeriodic.warning(Error::input(message).help("run until it has crossed the domain and returned"))
        })
    }

    fn judge(
        &self,
        measure: &Measure,
        levels: &[Level],
        time_errors: &[TimeError],
        session: &Session,
    ) -> Result<Metric> {
        let expectation = measure.expectation(&self.setup, self.regularity);
        let point = |stage: &Stage| {
            let level = levels
                .iter()
                .find(|level| level.record.level == stage.number)?;
            Some((stage.number, (stage.h, level.value(measure.name())?)))
        };
        let (numbers, points): (Vec<_>, Vec<_>) = self.stages.iter().filter_map(point).unzip();
        let mut series = Series::new(measure.name(), expectation.kind, points).levels(numbers);
        if let (Measure::Error(_), Some(reference)) = (measure, self.reference) {
            // Only errors in space are orthogonal to one another in the gradient's norm.
            let is_orthogonal = measure.is_gradient() && self.setup.refine != Refine::Time;
            let norm = if is_orthogonal {
                Norm::Gradient
            } else {
                Norm::L2
            };
            series = series.against(reference.h, norm);
        }
        // Levels that differ in their step alone have the error in time for their band.
        let in_time = time_errors
            .iter()
            .find(|error| error.metric == measure.name());
        if let Some(error) = in_time.filter(|_| self.setup.refine != Refine::Time) {
            series = series.time_error(error.in_time);
        }
        let mut metric = session.judge(&expectation, series)?;
        let dominates = |error: &&TimeError| error.in_time > error.in_space;
        if let Some(error) = in_time
            .filter(dominates)
            .filter(|_| metric.gate.within.is_none())
        {
            metric.notes.push(format!(
                "Its error in time, {}, is {} times that in space; to gain accuracy, refine the step.",
                significant(error.in_time, 2),
                significant(error.in_time / error.in_space, 2),
            ));
        }
        if matches!(measure, Measure::Quantity(Quantity::Focus(_)))
            && metric.values.iter().any(|value| value.is_nan())
        {
            metric.sentence += " The amplitude has no crest on the axis that falls to half on either side, \
                outside the sponges: enlarge the domain, or choose the `axis` in [harmonics].";
        }
        metric.label = Some(measure.label());
        metric.unit = measure.unit(&self.setup);
        Ok(metric)
    }
}
