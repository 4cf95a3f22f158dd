//! What is noted at every time point of a level, however the level is driven.

use std::collections::BTreeMap;

use westervelt::{EnergyBound, ErrorNorms, Simulation, Space};

use super::harmonics::{Beam, Focus, Spectrum};
use super::keys::ErrorNorm;
use super::metrics::Quantity;
use super::picture::Subject;
use super::plan::Plan;
use super::probes::Probe;
use super::snapshots::Snapshots;
use super::stage::Stage;
use crate::Result;
use crate::host::progress::Progress;
use crate::levels::source::{Level, Origin};

/// What a level keeps the drift of the whole field under.
pub(super) const FIELD: &str = "the field";

pub(super) struct Monitor<'a> {
    plan: &'a Plan,
    pub(super) stage: Stage,
    space: &'a Space,
    progress: &'a Progress,
    energy: Option<EnergyBound>,
    snapshots: Snapshots,
    probes: Vec<Probe>,
    /// The fundamental at every node, if a picture or a quantity needs it.
    field: Option<Spectrum>,
    is_pictured: bool,
    /// The quantities as they stood at t = 0.
    at_start: Vec<(f64, f64)>,
}

impl<'a> Monitor<'a> {
    /// A level at t = 0, and its monitor, which has not yet recorded that state.
    pub(super) fn start(
        plan: &'a Plan,
        stage: Stage,
        space: &'a Space,
        progress: &'a Progress,
    ) -> Result<(Simulation, Self)> {
        let simulation = plan.setup.start(stage, space)?;
        let wants_energy = plan.quantities().any(|q| *q == Quantity::Energy);
        let is_pictured = stage.number == plan.reference.unwrap_or(plan.finest()).number;
        let moments = is_pictured.then(|| plan.setup.moments.steps(stage.steps));
        let wants_field = is_pictured || plan.quantities().any(|q| matches!(q, Quantity::Focus(_)));
        let at_probes = plan.setup.spectrum(stage, plan.highest_harmonic(), 1);
        let monitor = Self {
            plan,
            stage,
            space,
            progress,
            energy: wants_energy.then(|| EnergyBound::new(&simulation)),
            probes: plan.setup.probes.locate(space, at_probes)?,
            field: wants_field
                .then(|| plan.setup.spectrum(stage, 1, space.points().len()))
                .flatten(),
            is_pictured,
            snapshots: Snapshots::at(moments.unwrap_or_default()),
            at_start: Vec::new(),
        };
        Ok((simulation, monitor))
    }

    pub(super) fn record(&mut self, simulation: &Simulation) {
        if let Some(energy) = &mut self.energy {
            energy.record(simulation);
        }
        self.snapshots
            .record(simulation, || simulation.state().u.to_vec());
        for probe in &mut self.probes {
            probe.record(simulation);
        }
        if let Some(field) = &mut self.field {
            field.record(simulation.time(), fields(simulation)[0]);
        }
        match simulation.step() {
            0 => self.at_start = self.quantities(simulation, None),
            _ => self.progress.advance(self.stage.cells),
        }
    }

    /// The plan's quantities over the time points so far, each with its drift.
    fn quantities(&self, simulation: &Simulation, focus: Option<Focus>) -> Vec<(f64, f64)> {
        let value = |quantity: &Quantity| match *quantity {
            Quantity::Q => (simulation.q(), 0.0),
            Quantity::Peak { probe, .. } => (self.probes[probe].peak(), 0.0),
            Quantity::Energy => (
                self.energy.as_ref().map_or(f64::NAN, EnergyBound::ratio),
                0.0,
            ),
            Quantity::Harmonic { probe, number, .. } => {
                let phasor = self.probes[probe].harmonic(number);
                (phasor.amplitude(), phasor.drift(phasor.amplitude()))
            }
            Quantity::Focus(aspect) => {
                focus.map_or((f64::NAN, 0.0), |focus| (aspect.of(&focus), focus.drift))
            }
        };
        self.plan.quantities().map(value).collect()
    }

    /// All that is kept of a simulation that has finished.
    pub(super) fn finish(
        self,
        simulation: &Simulation,
        errors: Option<ErrorNorms>,
    ) -> Result<Level> {
        let setup = &self.plan.setup;
        let mut values = Vec::from_iter(errors.iter().flat_map(ErrorNorm::named));
        let origin = |peaks_at_start, drift| Origin {
            peaks_at_start,
            drift,
            ..Origin::default()
        };
        let flags = errors.iter().flat_map(|errors| errors.largest_at_start);
        let early = ErrorNorm::ALL.into_iter().zip(flags);
        let mut origins =
            BTreeMap::from_iter(early.map(|(norm, is)| (norm.name().into(), origin(is, 0.0))));
        let beam = setup.beam(self.space, &self.field)?;
        let ends = self.quantities(simulation, beam.as_ref().map(Beam::focus).transpose()?);
        for (quantity, (&(value, drift), at_start)) in
            self.plan.quantities().zip(ends.iter().zip(&self.at_start))
        {
            let is_maximum = matches!(quantity, Quantity::Q | Quantity::Peak { .. });
            values.push((quantity.name().into(), value));
            origins.insert(
                quantity.name().into(),
                origin(is_maximum && value == at_start.0, drift),
            );
        }
        origins.extend(
            beam.iter()
                .map(|beam| (FIELD.into(), origin(false, beam.drift()))),
        );
        let of_beam = beam
            .filter(|_| self.is_pictured)
            .map(|beam| beam.figures(&setup.units));
        let snapshots = self.snapshots.figure(&Subject::U, self.space, &setup.units);
        Ok(Level {
            record: self.stage.record(self.space, simulation),
            values,
            origins,
            figures: snapshots
                .into_iter()
                .chain(of_beam.into_iter().flatten())
                .collect(),
        })
    }
}

/// The nodal values of u, u_t and u_tt.
pub(super) fn fields(simulation: &Simulation) -> [&[f64]; 3] {
    let state = simulation.state();
    [state.u, state.ut, state.utt].map(|field| field.to_slice().expect("a field is contiguous"))
}
