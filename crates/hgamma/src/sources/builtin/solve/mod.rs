//! One level by itself, with its fields and probes written out as it goes.

mod deviation;
mod frames;
mod traces;

use std::io::{self, Write};
use std::time::Instant;

use hgamma_rates::Results;
use westervelt::{Simulation, Space};

use self::deviation::ReferenceSolution;
use self::frames::Frames;
pub(crate) use self::frames::INDEX;
use self::traces::Traces;
use super::harmonics::{MOST_DRIFT, Spectrum};
use super::keys::Keys;
use super::monitor::fields;
use super::setup::Setup;
use super::stage::Stage;
use crate::host::console::Console;
use crate::host::doubt::Warning;
use crate::host::memory::require_memory;
use crate::host::output::Output;
use crate::host::progress::Progress;
use crate::host::warnings::Warnings;
use crate::{Error, Result, Study};

/// The table of u at the probes.
const PROBES: &str = "probes.csv";

/// The amplitude and the phase of the fundamental.
const FUNDAMENTAL: &str = "fundamental.vtu";

/// A level that `hgamma solve` is asked for, with every key checked.
pub(crate) struct SingleLevel {
    setup: Setup,
    stage: Stage,
    /// Present when the error field is asked for.
    solution: Option<ReferenceSolution>,
}

impl SingleLevel {
    pub(crate) fn new(study: &Study, level: u32, with_error: bool) -> Result<Self> {
        let (text, keys) = (study.text(), study.keys::<Keys>()?);
        let setup = Setup::new(text, &keys)?;
        let stage = setup.stage(level)?;
        let solution = with_error.then(|| ReferenceSolution::new(text, &keys, &setup, stage));
        let solution = solution.transpose()?;
        match solution.as_ref().and_then(ReferenceSolution::reference) {
            Some(reference) => require_memory(
                format_args!("level {level}, with level {} beside it,", reference.number),
                stage.memory + reference.memory,
            )?,
            None => require_memory(format_args!("level {level}"), stage.memory)?,
        }
        Ok(Self {
            setup,
            stage,
            solution,
        })
    }

    pub(crate) fn warnings(&self) -> Vec<Warning> {
        [self.setup.warnings.clone(), self.stage.doubts(1)].concat()
    }

    /// Writes the fields and the probes, and adds the pictures and the cost to `results`.
    /// If a step fails, it does so for the steps before, and then returns the fault.
    pub(crate) fn solve(
        &self,
        output: &Output,
        console: &Console,
        warnings: &Warnings,
        results: &mut Results,
    ) -> Result<()> {
        let (setup, stage, began) = (&self.setup, self.stage, Instant::now());
        let reference = self
            .solution
            .as_ref()
            .and_then(ReferenceSolution::reference);
        let work = stage.work() + reference.map_or(0.0, Stage::work);
        let progress = console.progress(&results.title, work);
        let space = setup.geometry.space(stage.refinements)?;
        let mut run = Run {
            simulation: setup.start(stage, &space)?,
            frames: Frames::new(self, &space, output, &progress)?,
            traces: Traces::new(setup, stage, &space)?,
            field: setup.spectrum(stage, 1, space.points().len()),
            level: self,
            progress: &progress,
        };

        let mut ended = Ok(());
        let mut to_end = |table: &mut dyn Write| run.advance_to_end(table).map(|end| ended = end);
        match setup.probes.names.is_empty() {
            true => to_end(&mut io::sink()).map_err(Error::input)?,
            false => output.stream(PROBES, to_end)?,
        }
        results.notes.extend(setup.remarks());
        let ended = ended.and_then(|()| run.report_harmonics(&space, output, warnings, results));
        let finished = run.finish(&space, results);
        if let Some(record) = results.levels.last_mut() {
            record.seconds = Some(began.elapsed().as_secs_f64());
        }
        ended.and(finished)
    }
}

struct Run<'a> {
    level: &'a SingleLevel,
    simulation: Simulation,
    frames: Frames<'a>,
    traces: Traces<'a>,
    /// The fundamental at every node.
    field: Option<Spectrum>,
    progress: &'a Progress,
}

impl Run<'_> {
    /// The outer error is the table's. After the inner one, the table is still worth keeping.
    fn advance_to_end(&mut self, table: &mut dyn Write) -> io::Result<Result<()>> {
        self.traces.write_header(table)?;
        loop {
            self.traces.record(&self.simulation, table)?;
            if let Some(field) = &mut self.field {
                field.record(self.simulation.time(), fields(&self.simulation)[0]);
            }
            let recorded = self.frames.record(&self.simulation);
            if recorded.is_err() || self.simulation.is_finished() {
                return Ok(recorded);
            }
            if let Err(fault) = self.level.setup.advance(&mut self.simulation) {
                // The last state shows best what went wrong. The fault matters more than its frame.
                let _ = self.frames.write(&self.simulation);
                return Ok(Err(fault));
            }
            self.progress.advance(self.level.stage.cells);
        }
    }

    fn report_harmonics(
        &self,
        space: &Space,
        output: &Output,
        warnings: &Warnings,
        results: &mut Results,
    ) -> Result<()> {
        let (setup, units) = (&self.level.setup, &self.level.setup.units);
        let Some((harmonics, beam)) = setup
            .harmonics
            .as_ref()
            .zip(setup.beam(space, &self.field)?)
        else {
            return Ok(());
        };
        let (mut drifts, focus) = (self.traces.note_harmonics(results), beam.focus()?);
        drifts.push(("the largest amplitude on the axis".into(), focus.drift));
        let worst = drifts.into_iter().max_by(|a, b| a.1.total_cmp(&b.1));
        let worst = worst.filter(|(_, drift)| *drift > MOST_DRIFT);
        warnings
            .raise(worst.map(|(subject, drift)| harmonics.not_periodic(&subject, drift, units)));
        results.notes.extend(focus.describe(&harmonics.axis, units));
        results.figures.extend(beam.figures(units));
        output.stream(FUNDAMENTAL, |to| beam.write_vtu(to))?;
        results.notes.push(format!(
            "The amplitude and the phase of the fundamental are in {FUNDAMENTAL}."
        ));
        Ok(())
    }

    fn finish(self, space: &Space, results: &mut Results) -> Result<()> {
        results
            .levels
            .push(self.level.stage.record(space, &self.simulation));
        let coefficient = self.level.setup.model.leading_coefficient();
        let smallest = self.simulation.smallest_margin();
        results
            .notes
            .push(format!("The smallest {coefficient} is {smallest:.6}."));
        let indexed = self.frames.finish(results);
        self.traces.finish(results);
        indexed
    }
}
