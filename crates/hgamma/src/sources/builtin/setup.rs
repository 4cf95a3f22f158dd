//! A checked problem, which can be posed on any level.

use std::path::PathBuf;

use westervelt::{Simulation, Space};

use super::clock::Clock;
use super::formulas::{Reader, Steps};
use super::geometry::Geometry;
use super::harmonics::{Beam, Harmonics, Spectrum};
use super::keys::{Keys, Refine};
use super::media::Media;
use super::model::Model;
use super::probes::Probes;
use super::resolution::Resolution;
use super::signals::Signal;
use super::snapshots::Moments;
use super::stage::Stage;
use super::units::Units;
use super::{regions, sponges};
use crate::host::doubt::Warning;
use crate::host::memory::require_memory;
use crate::study::text::Text;
use crate::{Error, Result};

/// More steps than this are a slip, which would look like a hang.
const MOST_STEPS: f64 = 1e9;

/// A level that needs more bytes is refused at once. Under this, a launcher may find it a machine.
const HOPELESS_MEMORY: f64 = 1e12;

pub(super) struct Setup {
    pub(super) geometry: Geometry,
    pub(super) model: Model,
    pub(super) clock: Clock,
    pub(super) refine: Refine,
    pub(super) step_ratio: Option<f64>,
    pub(super) moments: Moments,
    signals: Vec<Signal>,
    pub(super) probes: Probes,
    pub(super) harmonics: Option<Harmonics>,
    pub(super) units: Units,
    /// What is allowed but doubtful.
    pub(super) warnings: Vec<Warning>,
}

impl Setup {
    pub(super) fn new(text: &Text, keys: &Keys) -> Result<Self> {
        let mut geometry = Geometry::new(text, &keys.mesh)?;
        let clock = Clock::new(text, &keys.time, &keys.solver)?;
        let units = keys.units.clone().unwrap_or_default();
        let signal = |(name, keys): &(_, _)| Signal::read(text, name, keys, clock.end, &units);
        let signals = keys
            .signals
            .iter()
            .map(signal)
            .collect::<Result<Vec<_>>>()?;
        let media = Media::new(text, keys)?;
        let reader = Reader::new(
            text,
            geometry.dim(),
            &media.coefficients(),
            &keys.constants,
            &signals,
        )?;
        regions::assign(text, keys, &reader, &mut geometry)?;
        let model = Model::new(text, keys, &reader, media, &geometry)?;
        let snapshots = keys.snapshots.as_ref();
        let moments = snapshots.map(|times| Moments::new(text, times, clock.end));
        let probes = Probes::new(text, &keys.probes, &geometry)?;
        let harmonics = keys.harmonics.as_ref();
        let harmonics =
            harmonics.map(|keys| Harmonics::new(text, keys, &reader, &geometry, clock.end));
        let harmonics = harmonics.transpose()?;
        let sides = Vec::from_iter(keys.boundary.iter().map(|(name, _)| name));
        let mut warnings = geometry.warnings(text, &sides);
        warnings.extend(clock.warning.clone());
        warnings.extend(sponges::doubts(
            text,
            keys,
            &geometry,
            &model,
            &probes,
            harmonics.as_ref(),
        )?);
        let setup = Self {
            refine: keys.study.as_ref().map(|s| s.refine).unwrap_or_default(),
            step_ratio: step_ratio(text, keys)?,
            moments: moments.transpose()?.unwrap_or_default(),
            model,
            units,
            signals,
            probes,
            harmonics,
            warnings,
            geometry,
            clock,
        };
        if let (Some(files), Refine::Time) = (&keys.mesh.files, setup.refine) {
            let error = text.error(
                files.span(),
                "with `refine = \"time\"`, all levels share one mesh",
            );
            return Err(error.help("name it in `file`"));
        }
        let at_steps = |error: Error| error.at(text.place(keys.time.steps.span()));
        setup.stage(1).map_err(at_steps)?;
        Ok(setup)
    }

    /// The level with this number, which is at least 1.
    pub(super) fn stage(&self, number: u32) -> Result<Stage> {
        if let Some(count) = self
            .geometry
            .listed_levels()
            .filter(|&count| number > count)
        {
            let error = Error::input(format!(
                "level {number} has no mesh, as `files` lists {count}"
            ));
            return Err(error.help("level 1 is the first file; add a file, or use a lower level"));
        }
        let (refinements, cuts) = match self.refine {
            Refine::Space => (number - 1, 0),
            Refine::Time => (0, number - 1),
            Refine::Both => (number - 1, number - 1),
        };
        let steps = (f64::from(self.clock.steps)
            * self.step_ratio.unwrap_or(2.0).powf(cuts.into()))
        .round();
        let memory = self.geometry.memory(refinements);
        if memory > HOPELESS_MEMORY {
            require_memory(format_args!("level {number}"), memory)?;
        }
        if steps > MOST_STEPS {
            let message = format!(
                "level {number} would take {steps:.1e} steps, over the limit of {MOST_STEPS:e}"
            );
            return Err(Error::input(message).help("use fewer steps, or a lower level"));
        }
        let h = match self.refine {
            Refine::Time => self.clock.end / steps,
            Refine::Space | Refine::Both => self.geometry.h(refinements),
        };
        Ok(Stage {
            number,
            refinements,
            steps: steps as usize,
            h,
            cells: self.geometry.cells(refinements),
            memory,
            resolution: self.harmonics.as_ref().map(|Harmonics { window, .. }| {
                Resolution::new(
                    *window,
                    &self.geometry,
                    &self.model.media,
                    refinements,
                    steps as usize,
                )
            }),
        })
    }

    /// The files besides the study's own that the levels depend on.
    pub(super) fn inputs(&self) -> Vec<PathBuf> {
        let signals = self.signals.iter().map(|signal| signal.path.clone());
        self.geometry.inputs().into_iter().chain(signals).collect()
    }

    /// Sentences on how the media and the signals were understood.
    pub(super) fn remarks(&self) -> Vec<String> {
        let signals = self.signals.iter().map(|signal| signal.remark.clone());
        self.model
            .media
            .remarks()
            .into_iter()
            .chain(signals)
            .collect()
    }

    /// Room for the lowest `harmonics` of so many `signals` on a level, if the study has a frequency.
    pub(super) fn spectrum(
        &self,
        stage: Stage,
        harmonics: usize,
        signals: usize,
    ) -> Option<Spectrum> {
        Some(Spectrum::new(
            self.harmonics.as_ref()?.window,
            stage.steps,
            harmonics,
            signals,
        ))
    }

    /// The fundamental, from the `spectrum` of every node.
    pub(super) fn beam<'a>(
        &'a self,
        space: &'a Space,
        spectrum: &'a Option<Spectrum>,
    ) -> Result<Option<Beam<'a>>> {
        let both = self.harmonics.as_ref().zip(spectrum.as_ref());
        both.map(|(harmonics, spectrum)| {
            Beam::new(space, &self.model, &harmonics.axis, spectrum.harmonic(1))
        })
        .transpose()
    }

    /// The order in h at which the error in time falls.
    pub(super) fn order_in_time(&self) -> f64 {
        self.clock.order() * self.step_ratio.unwrap_or(2.0).log2()
    }

    /// The level at t = 0.
    pub(super) fn start(&self, stage: Stage, space: &Space) -> Result<Simulation> {
        let (step, end) = (self.clock.end / stage.steps as f64, self.clock.end);
        let is_rough = self.signals.iter().any(|signal| signal.is_rough);
        let cell_size = self.geometry.h(stage.refinements);
        let problem =
            self.model
                .problem(stage.h, cell_size, is_rough.then_some(Steps { step, end }));
        let newmark = self.clock.newmark(stage.steps);
        Simulation::on(space, &problem, newmark).map_err(|error| self.explain(error))
    }

    pub(super) fn advance(&self, simulation: &mut Simulation) -> Result<()> {
        simulation.advance().map_err(|error| self.explain(error))
    }
}

fn step_ratio(text: &Text, keys: &Keys) -> Result<Option<f64>> {
    let Some((study, ratio)) = keys
        .study
        .as_ref()
        .and_then(|study| Some((study, study.step_ratio.as_ref()?)))
    else {
        return Ok(None);
    };
    if study.refine != Refine::Both {
        let error = text.error(
            ratio.span(),
            "`step_ratio` is for levels that refine both the mesh and the step",
        );
        return Err(error.help("set refine = \"both\", or leave it out"));
    }
    if study.reference.is_some() && ratio.0.fract() != 0.0 {
        let error = text.error(
            ratio.span(),
            "the reference must have the time points of every level",
        );
        return Err(error.help(format!("use a whole number, such as {}", ratio.0.ceil())));
    }
    Ok(Some(ratio.0))
}
