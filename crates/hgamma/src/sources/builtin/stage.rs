//! The size of a level, and the record of its cost.

use hgamma_rates::Level;
use westervelt::{Simulation, Space};

use super::resolution::Resolution;
use crate::host::doubt::Warning;

/// The size of a level.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stage {
    pub(super) number: u32,
    /// How often the mesh of level 1 is refined.
    pub(super) refinements: u32,
    pub(super) steps: usize,
    /// The size of the cells, or the step if only that is refined.
    pub(super) h: f64,
    pub(super) cells: f64,
    /// The bytes that it takes to solve it.
    pub(super) memory: f64,
    pub(super) resolution: Option<Resolution>,
}

impl Stage {
    /// The cost of solving it, by which progress is counted and levels are put in order.
    pub(super) fn work(self) -> f64 {
        self.cells * self.steps as f64
    }

    /// Its size, and the work that `simulation` has done on it.
    pub(super) fn record(self, space: &Space, simulation: &Simulation) -> Level {
        let work = simulation.work();
        let counters = [
            ("iterations", work.iterations),
            ("linear_iterations", work.linear_iterations),
            ("factorisations", work.factorisations),
        ];
        let mut record = Level::new(self.number);
        record.h = Some(self.h);
        record.nodes = Some(space.points().len() as u64);
        record.cells = Some(space.mesh().cell_count() as u64);
        record.steps = Some(self.steps as u64);
        record.points_per_wavelength = self.resolution.map(|resolution| resolution.points);
        record.steps_per_period = self.resolution.map(|resolution| resolution.steps);
        record.work = counters
            .map(|(name, count)| (name.into(), count as u64))
            .into();
        record.smallest_margin = Some(simulation.smallest_margin());
        record
    }

    /// Its size in a few words.
    pub(super) fn describe(self) -> String {
        let size = format!("{} cells, {} steps", self.cells, self.steps);
        self.resolution.map_or(size.clone(), |resolution| {
            format!("{size}; {}", resolution.describe())
        })
    }

    /// Warnings, if it is too coarse for this harmonic.
    pub(super) fn doubts(self, harmonic: usize) -> Vec<Warning> {
        self.resolution
            .map(|resolution| resolution.doubts(self.number, harmonic))
            .unwrap_or_default()
    }
}
