//! From a plan to judged metrics.

use std::path::PathBuf;

use hgamma_rates::{Axis, Metric, Norm, Results, Series};

use super::keys::Refine;
use super::metrics::Measure;
use super::plan::Plan;
use super::setup::Stage;
use super::{alone, ladder, step_check};
use crate::progress::Progress;
use crate::source::{Expectation, Level, Planned, Session, Solved, Solver, Source};
use crate::{Error, Result, memory};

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

    fn describe(&self) -> Vec<String> {
        Vec::from_iter(self.reference.map(|reference| {
            let (number, size) = (reference.number, reference.describe());
            let bytes = memory::show(self.ladder_memory(reference));
            format!("The reference is level {number}: {size}. With the levels it needs {bytes}.")
        }))
    }

    fn warnings(&self) -> Vec<Error> {
        self.warnings.clone()
    }

    fn check_machine(&self) -> Result<()> {
        self.require_memory()
    }

    fn measure(&self, session: &Session, results: &mut Results) -> Result<()> {
        let Solved { levels, fault } = match self.reference {
            Some(reference) => ladder::solve(self, reference, session)?,
            None => session.solve_levels(self),
        };
        for measure in &self.measures {
            results.metrics.push(self.judge(measure, &levels, session)?);
        }
        let units = &self.setup.units;
        results.size = match self.setup.refine {
            Refine::Time => Axis::new("Δt", &units.time),
            Refine::Space | Refine::Both => Axis::new("h", &units.length),
        };
        let k = self.setup.model.k().map(|k| ("k".into(), format!("{k:?}")));
        results.provenance.details.extend(k);
        for level in levels {
            results.levels.push(level.record);
            results.figures.extend(level.figures);
        }
        if let Some(fault) = fault {
            return Err(fault);
        }
        if session.options.check_step {
            results.time_errors = step_check::estimate(self, &results.metrics, session)?;
        }
        Ok(())
    }
}

impl Solver for Plan {
    fn inputs(&self) -> Vec<PathBuf> {
        self.setup.geometry.inputs()
    }

    fn solve_level(&self, number: u32, progress: &Progress) -> Result<Level> {
        alone::solve(self, self.setup.stage(number)?, progress)
    }
}

impl Plan {
    fn judge(&self, measure: &Measure, levels: &[Level], session: &Session) -> Result<Metric> {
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
        let mut metric = session.judge(&expectation, series)?;
        metric.label = Some(measure.label());
        metric.unit = measure.unit(&self.setup);
        Ok(metric)
    }
}
