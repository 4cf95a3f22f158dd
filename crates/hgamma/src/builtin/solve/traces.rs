//! u at the probes: a row of a table for each time point, a curve, and a peak.

use std::io::{self, Write};

use hgamma_rates::number::figure;
use hgamma_rates::{Axis, Figure, Results};
use westervelt::{Mesh, Simulation};

use crate::Result;
use crate::builtin::picture::Outline;
use crate::builtin::probes::Gauge;
use crate::builtin::setup::{Setup, Stage};

/// More curves than this cannot be told apart in one plot.
const MOST_IN_A_PLOT: usize = 6;

pub(super) struct Traces<'a> {
    setup: &'a Setup,
    gauges: Vec<Gauge>,
    outlines: Vec<Outline>,
}

impl<'a> Traces<'a> {
    pub(super) fn new(setup: &'a Setup, stage: Stage, mesh: &Mesh) -> Result<Self> {
        let gauges = setup.probes.gauges(mesh)?;
        let outlines = gauges
            .iter()
            .map(|_| Outline::of(stage.steps + 1))
            .collect();
        Ok(Self {
            setup,
            gauges,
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
        for (gauge, outline) in self.gauges.iter_mut().zip(&mut self.outlines) {
            let u = gauge.record(simulation);
            outline.add(time, u);
            write!(table, ",{u:?}")?;
        }
        writeln!(table)
    }

    pub(super) fn finish(self, results: &mut Results) {
        let (names, units) = (&self.setup.probes.names, &self.setup.units);
        for (name, gauge) in names.iter().zip(&self.gauges) {
            let peak = format!("{} {}", figure(gauge.peak()), units.u);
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
