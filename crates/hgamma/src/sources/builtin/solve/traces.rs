//! u at the probes: a row of a table for each time point, a curve, a peak, and harmonics.

use std::io::{self, Write};

use hgamma_rates::number::figure;
use hgamma_rates::{Axis, Figure, Results};
use westervelt::{Simulation, Space};

use crate::Result;
use crate::sources::builtin::picture::Outline;
use crate::sources::builtin::probes::Probe;
use crate::sources::builtin::setup::Setup;
use crate::sources::builtin::stage::Stage;

/// More curves than this cannot be told apart in one plot.
const MOST_IN_A_PLOT: usize = 6;

const SHOWN_HARMONICS: usize = 3;

pub(super) struct Traces<'a> {
    setup: &'a Setup,
    probes: Vec<Probe>,
    outlines: Vec<Outline>,
}

impl<'a> Traces<'a> {
    pub(super) fn new(setup: &'a Setup, stage: Stage, space: &Space) -> Result<Self> {
        let probes = setup
            .probes
            .locate(space, setup.spectrum(stage, SHOWN_HARMONICS, 1))?;
        let outlines = probes
            .iter()
            .map(|_| Outline::of(stage.steps + 1))
            .collect();
        Ok(Self {
            setup,
            probes,
            outlines,
        })
    }

    pub(super) fn write_header(&self, table: &mut dyn Write) -> io::Result<()> {
        writeln!(table, "t,{}", self.setup.probes.names.join(","))
    }

    pub(super) fn record(
        &mut self,
        simulation: &Simulation,
        table: &mut dyn Write,
    ) -> io::Result<()> {
        let time = simulation.time();
        write!(table, "{time:?}")?;
        for (probe, outline) in self.probes.iter_mut().zip(&mut self.outlines) {
            let u = probe.record(simulation);
            outline.add(time, u);
            write!(table, ",{u:?}")?;
        }
        writeln!(table)
    }

    /// Notes the harmonics of a run that has reached its end, and gives each probe's drift.
    pub(super) fn note_harmonics(&self, results: &mut Results) -> Vec<(String, f64)> {
        let mut drifts = Vec::new();
        for (name, probe) in self.setup.probes.names.iter().zip(&self.probes) {
            let phasors: [_; SHOWN_HARMONICS] = std::array::from_fn(|i| probe.harmonic(i + 1));
            let amplitudes = phasors.map(|phasor| phasor.amplitude());
            let all = format!(
                "{} {}",
                amplitudes.map(figure).join(", "),
                self.setup.units.u
            );
            results.notes.push(format!(
                "The first harmonics at {name} are {}.",
                all.trim_end()
            ));
            let largest = amplitudes.into_iter().fold(0.0, f64::max);
            let drift = phasors
                .map(|phasor| phasor.drift(largest))
                .into_iter()
                .fold(0.0, f64::max);
            drifts.push((format!("u at `{name}`"), drift));
        }
        drifts
    }

    pub(super) fn finish(self, results: &mut Results) {
        let (names, units) = (&self.setup.probes.names, &self.setup.units);
        for (name, probe) in names.iter().zip(&self.probes) {
            let peak = format!("{} {}", figure(probe.peak()), units.u);
            results
                .notes
                .push(format!("The peak of |u| at {name} is {}.", peak.trim_end()));
        }
        let curves = self
            .outlines
            .iter()
            .zip(names)
            .map(|(outline, name)| outline.curve(name));
        for (plot, curves) in Vec::from_iter(curves).chunks(MOST_IN_A_PLOT).enumerate() {
            let name = if plot == 0 {
                "probes".into()
            } else {
                format!("probes-{}", plot + 1)
            };
            let axes = [Axis::new("t", &units.time), Axis::new("u", &units.u)];
            results.figures.push(Figure::curves(
                &name,
                "u at the probes",
                axes,
                curves.to_vec(),
            ));
        }
    }
}
