//! A field against a formula, or against the next finer level.

use std::ops::Range;

use rayon::prelude::*;

use crate::error::{FieldError, Result};
use crate::errors::{Compare, Errors};
use crate::exact::Exact;
use crate::field::Field;
use crate::ladder::{Ladder, Level};
use crate::locate::{Locator, Search};
use crate::pass::{Other, Pass, Sums};
use crate::patch::Patch;
use crate::survey::{RUN, runs};

impl Ladder {
    /// The error of the level at this `index`: against the `exact` solution, or else against the next
    /// level. With no `compare`, the kind of data chooses. `progress` is told each count of cells done.
    ///
    /// # Panics
    /// If there is no such level.
    pub fn measure(
        &self,
        index: usize,
        exact: Option<&dyn Exact>,
        compare: Option<Compare>,
        progress: &(dyn Fn(usize) + Sync),
    ) -> Result<Errors<'_>> {
        let (own, field) = (&self.levels[index], &self.levels[index].field);
        let is_sampled = field.is_in_cells() || field.is_grid || field.is_cloud();
        let compare = compare.unwrap_or(if is_sampled {
            Compare::Points
        } else {
            Compare::Integral
        });
        let refuse = |message, help| Err(FieldError::new(message, help).in_file(field.path()));
        if field.is_cloud() && (compare != Compare::Points || exact.is_none()) {
            return refuse(
                "its points are no grid and have no cells",
                "compare it at its points with an exact solution, or write VTK",
            );
        } else if compare == Compare::Means && !field.is_in_cells() {
            return refuse(
                "`means` is for one value a cell, and these are at points",
                "compare by `integral` or `points`",
            );
        }
        let finer = || &self.levels[index + 1];
        let (level, other) = match (exact, compare) {
            (Some(exact), _) => (own, Other::Exact(exact)),
            (None, Compare::Integral) => (finer(), Other::Function(Locator::new(field))),
            (None, _) if field.is_in_cells() => {
                (own, Other::Averages(averages(field, finer(), own.scale)))
            }
            (None, _) => (own, Other::Function(Locator::new(&finer().field))),
        };
        let pass = Pass {
            level,
            compare,
            other,
            with_gradients: compare == Compare::Integral && !field.is_in_cells(),
        };
        let mut in_cells = vec![[0.0; 2]; level.field.cells()];
        let of_run = |(run, in_cells): (Range<usize>, &mut [[f32; 2]])| {
            progress(run.len());
            pass.run(run, in_cells)
        };
        let all: Vec<_> = runs(in_cells.len())
            .zip(in_cells.par_chunks_mut(RUN))
            .map(of_run)
            .collect();
        let sums = all
            .into_iter()
            .try_fold(Sums::default(), |sums, more| Ok(sums.join(more?)))?;
        if sums.measures[0] + sums.measures[1] < 0.5 * level.survey.measure {
            return refuse(
                "it and the next level cover different domains",
                "give the same problem on each level",
            );
        }
        // A NaN is never skipped, wherever in the files it stands.
        let is_sound =
            field.not_finite.is_none() && (exact.is_some() || finer().field.not_finite.is_none());
        let norm = |size: f64| if is_sound { size } else { f64::NAN };
        let root = |square: f64| norm((square * level.scale).abs().sqrt());
        Ok(Errors {
            compare,
            l1: norm(sums.l1 * level.scale),
            l2: root(sums.squares[0] + sums.squares[1]),
            linf: norm(sums.largest.0.sqrt()),
            h1: pass.with_gradients.then(|| root(sums.h1)),
            largest_at: sums.largest.1,
            is_largest_at_boundary: sums.largest.2,
            rms: [0, 1].map(|part| norm((sums.squares[part] / sums.measures[part]).sqrt())),
            is_nested: !sums.is_not_nested,
            level,
            in_cells,
        })
    }
}

/// Each finer cell counts for the coarse one that holds its centroid. `scale` is the coarse level's.
fn averages(coarse: &Field, finer: &Level, scale: f64) -> Vec<f64> {
    let (locator, fine, width) = (Locator::new(coarse), &finer.field, 1 + coarse.components());
    let of_run = |run: Range<usize>| {
        let (mut patch, mut search) = (Patch::default(), Search::default());
        Vec::from_iter(run.map(|index| {
            let (measure, centroid) = fine.centroid(index, &mut patch);
            (
                measure * finer.scale / scale,
                locator.cell(centroid, &mut search),
            )
        }))
    };
    let parents: Vec<_> = runs(fine.cells()).flat_map_iter(of_run).collect();
    let mut sums = vec![0.0; width * coarse.cells()];
    for (index, (measure, parent)) in parents.into_iter().enumerate() {
        if let Some((parent, _)) = parent {
            let terms = [1.0].iter().chain(fine.data.at(index));
            sums[parent * width..]
                .iter_mut()
                .zip(terms)
                .for_each(|(sum, term)| *sum += measure * term);
        }
    }
    for cell in sums.chunks_mut(width) {
        (1..width).for_each(|component| cell[component] /= cell[0]);
    }
    sums
}
