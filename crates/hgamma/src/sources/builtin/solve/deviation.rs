//! The error at each node, against the exact solution or the reference level.

use std::array::from_fn;

use hgamma_rates::number::figure;
use westervelt::{Evaluation, Field, Point, Simulation, Site, Space};

use super::SingleLevel;
use crate::host::progress::Progress;
use crate::sources::builtin::formulas::Compiled;
use crate::sources::builtin::keys::Keys;
use crate::sources::builtin::plan;
use crate::sources::builtin::setup::Setup;
use crate::sources::builtin::stage::Stage;
use crate::study::text::Text;
use crate::{Error, Result};

/// The most sites that a [`Field`] expects at once.
const SITES_AT_ONCE: usize = 256;

/// What a study measures its errors against.
pub(super) enum ReferenceSolution {
    /// u and u_t.
    Exact(Compiled<2>),
    Reference(Stage),
}

impl ReferenceSolution {
    pub(super) fn new(text: &Text, keys: &Keys, setup: &Setup, stage: Stage) -> Result<Self> {
        let reference = keys
            .study
            .as_ref()
            .map(|keys| plan::reference(text, keys, setup, stage));
        let reference = reference.transpose()?.flatten().map(Self::Reference);
        let exact = || setup.model.exact_values().map(Self::Exact);
        reference.or_else(exact).ok_or_else(|| {
            Error::input("there is nothing to measure the error against")
                .context(text.path().display())
                .help("give `exact` or a `reference` level under [study]")
        })
    }

    pub(super) fn reference(&self) -> Option<Stage> {
        match self {
            Self::Exact(_) => None,
            Self::Reference(stage) => Some(*stage),
        }
    }
}

enum Values<'a> {
    Exact(&'a Compiled<2>),
    Reference(Box<Reference>),
}

/// A finer level, which is advanced only as far as it is asked about.
struct Reference {
    stage: Stage,
    simulation: Simulation,
    /// Where the coarse nodes are in its mesh.
    nodes: Vec<Evaluation>,
}

pub(super) struct Deviation<'a> {
    level: &'a SingleLevel,
    space: &'a Space,
    progress: &'a Progress,
    solution: Values<'a>,
    /// The size, the time and the place of the largest error in u so far.
    largest: Option<(f64, f64, Point)>,
}

impl<'a> Deviation<'a> {
    pub(super) fn new(
        solution: &'a ReferenceSolution,
        level: &'a SingleLevel,
        space: &'a Space,
        progress: &'a Progress,
    ) -> Result<Self> {
        let solution = match solution {
            ReferenceSolution::Exact(exact) => Values::Exact(exact),
            ReferenceSolution::Reference(stage) => {
                Values::Reference(Box::new(Reference::new(&level.setup, *stage, space)?))
            }
        };
        Ok(Self {
            level,
            space,
            progress,
            solution,
            largest: None,
        })
    }

    /// u_h − u and its derivative in time, at a time no earlier than the last.
    pub(super) fn of(&mut self, simulation: &Simulation) -> Result<[Vec<f64>; 2]> {
        let (time, state) = (simulation.time(), simulation.state());
        let mut errors = match &mut self.solution {
            Values::Exact(exact) => {
                let fields = at_nodes(exact, self.space, time);
                let mut values = fields
                    .iter()
                    .flat_map(|field| field.iter().zip(self.space.points()));
                if let Some((_, &place)) = values.find(|(value, _)| !value.is_finite()) {
                    return Err(self.level.setup.exact_not_finite(time, place));
                }
                fields
            }
            Values::Reference(reference) => {
                let step = simulation.step() * (reference.stage.steps / self.level.stage.steps);
                reference.at_step(step, &self.level.setup, self.progress)?
            }
        };
        for (errors, ours) in errors.iter_mut().zip([state.u, state.ut]) {
            for (error, ours) in errors.iter_mut().zip(ours) {
                *error = ours - *error;
            }
        }
        for (error, &place) in errors[0].iter().zip(self.space.points()) {
            if error.abs() > self.largest.map_or(0.0, |largest| largest.0) {
                self.largest = Some((error.abs(), time, place));
            }
        }
        Ok(errors)
    }

    pub(super) fn summary(&self) -> Option<String> {
        let (size, time, place) = self.largest?;
        let (size, event) = (figure(size), self.level.setup.show_event(time, place));
        Some(format!(
            "The largest error in u among the frames is {size}, at {event}."
        ))
    }
}

impl Reference {
    fn new(setup: &Setup, stage: Stage, coarse: &Space) -> Result<Self> {
        let space = setup.geometry.space(stage.refinements)?;
        let nodes: Option<_> = space.locate(coarse.points()).into_iter().collect();
        let lost = "a node is not in the reference's mesh; move the mesh nearer to the origin";
        let simulation = setup.start(stage, &space);
        Ok(Self {
            nodes: nodes.ok_or_else(|| Error::input(lost))?,
            simulation: simulation.map_err(|fault| fault.on_level(stage.number))?,
            stage,
        })
    }

    fn at_step(
        &mut self,
        step: usize,
        setup: &Setup,
        progress: &Progress,
    ) -> Result<[Vec<f64>; 2]> {
        while self.simulation.step() < step {
            let advanced = setup.advance(&mut self.simulation);
            advanced.map_err(|fault| fault.on_level(self.stage.number))?;
            progress.advance(self.stage.cells);
        }
        let state = self.simulation.state();
        let restricted = |fine| self.nodes.iter().map(|node| node.value(&fine)).collect();
        Ok([state.u, state.ut].map(restricted))
    }
}

fn at_nodes(exact: &Compiled<2>, space: &Space, time: f64) -> [Vec<f64>; 2] {
    let mut fields: [Vec<f64>; 2] = from_fn(|_| Vec::with_capacity(space.points().len()));
    for points in space.points().chunks(SITES_AT_ONCE) {
        let sites = Vec::from_iter(points.iter().map(|&point| Site::new(point, [0.0; 3])));
        let mut rows = vec![0.0; 2 * sites.len()];
        exact.evaluate(&exact.prepare(&sites), time, &mut rows);
        for (field, row) in fields.iter_mut().zip(rows.chunks(sites.len())) {
            field.extend(row);
        }
    }
    fields
}
