//! One pass over the cells of a level.
//!
//! Each way of comparing is a choice of samples in each cell, and of what they are set against.

use std::ops::Range;

use hgamma_fem::Point;
use hgamma_fem::point::{difference, dot};

use crate::error::{FieldError, Result};
use crate::errors::Compare;
use crate::exact::Exact;
use crate::ladder::Level;
use crate::locate::{Locator, Search};
use crate::mesh::Form;
use crate::patch::{Patch, Samples};

/// About so many samples are taken at once, so that they stay in the cache.
const BATCH: usize = 480;

pub(crate) enum Other<'a> {
    Exact(&'a dyn Exact),
    /// The function of another level.
    Function(Locator<'a>),
    /// For each cell, the measure of the finer cells in it and then their mean.
    Averages(Vec<f64>),
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Sums {
    pub(crate) l1: f64,
    pub(crate) h1: f64,
    /// Of the squared error and of 1: at the boundary, and inside.
    pub(crate) squares: [f64; 2],
    pub(crate) measures: [f64; 2],
    /// The largest squared error, its place, and whether that is at the boundary.
    pub(crate) largest: (f64, Point, bool),
    pub(crate) is_not_nested: bool,
}

pub(crate) struct Pass<'a> {
    pub(crate) level: &'a Level,
    pub(crate) compare: Compare,
    pub(crate) other: Other<'a>,
    pub(crate) with_gradients: bool,
}

#[derive(Default)]
struct Scratch {
    patch: Patch,
    samples: Samples,
    found: Samples,
    search: Search,
    rows: Vec<f64>,
    /// Each cell, and where its samples end.
    cells: Vec<(usize, usize)>,
}

impl Sums {
    pub(crate) fn join(self, other: Self) -> Self {
        Self {
            l1: self.l1 + other.l1,
            h1: self.h1 + other.h1,
            squares: [0, 1].map(|part| self.squares[part] + other.squares[part]),
            measures: [0, 1].map(|part| self.measures[part] + other.measures[part]),
            largest: if other.largest.0 > self.largest.0 {
                other.largest
            } else {
                self.largest
            },
            is_not_nested: self.is_not_nested || other.is_not_nested,
        }
    }
}

impl Pass<'_> {
    pub(crate) fn run(&self, run: Range<usize>, in_cells: &mut [[f32; 2]]) -> Result<Sums> {
        let (mut scratch, mut sums) = (Scratch::default(), Sums::default());
        for index in run.clone() {
            self.sample(index, &mut scratch);
            scratch.cells.push((index, scratch.samples.points.len()));
            if scratch.samples.points.len() >= BATCH || index + 1 == run.end {
                sums.is_not_nested |= !self.look_up(&mut scratch)?;
                let mut start = 0;
                for &(index, end) in &scratch.cells {
                    in_cells[index - run.start] = self.add(index, start..end, &scratch, &mut sums);
                    start = end;
                }
                scratch.cells.clear();
                scratch.samples.clear();
            }
        }
        Ok(sums)
    }

    /// Adds a cell's samples.
    #[inline]
    fn sample(&self, index: usize, Scratch { patch, samples, .. }: &mut Scratch) {
        let (field, mut room, mut more_room) = (&self.level.field, [0; 8], Vec::new());
        let is_integrated = self.compare == Compare::Integral
            || self.compare == Compare::Means && matches!(self.other, Other::Exact(_));
        if is_integrated {
            patch.each(field, index, |basis, patch| {
                patch.sample(basis.shape.dim(), &basis.fine, self.with_gradients, samples)
            });
            return;
        }
        let (measure, centroid) = field.centroid(index, patch);
        if field.is_in_cells() {
            return samples.push(centroid, measure, field.data.at(index));
        }
        let nodes = field.mesh.cell(index, &mut room).distinct(&mut more_room);
        for &node in nodes {
            samples.push(
                field.mesh.point(node),
                measure / nodes.len() as f64,
                field.data.at(node as usize),
            );
        }
    }

    /// Fills the rows as [`Exact`] does, and takes the weight from a sample that has no counterpart.
    /// Gives whether the levels are nested here.
    fn look_up(
        &self,
        Scratch {
            samples,
            found,
            search,
            rows,
            cells,
            ..
        }: &mut Scratch,
    ) -> Result<bool> {
        let (count, components) = (samples.points.len(), self.level.field.components());
        let (each, mut is_nested) = (if self.with_gradients { 4 } else { 1 }, true);
        rows.resize(count * components * each, 0.0);
        match &self.other {
            Other::Exact(exact) => {
                exact.evaluate(&samples.points, self.with_gradients, rows);
                if !rows.iter().fold(true, |all, x| all & x.is_finite()) {
                    let position = rows.iter().position(|x| !x.is_finite()).unwrap_or(0);
                    let what = if (position / count).is_multiple_of(each) {
                        "value"
                    } else {
                        "gradient"
                    };
                    let message = format!(
                        "the exact solution has no finite {what} at {:?}",
                        samples.points[position % count].map(|x| x as f32)
                    );
                    return Err(FieldError::new(
                        message,
                        "give that place a formula of its own, with if(test, a, b)",
                    ));
                }
            }
            Other::Function(locator) => {
                for (i, &point) in samples.points.iter().enumerate() {
                    found.clear();
                    if !locator.sample(point, search, found) {
                        samples.weights[i] = 0.0;
                        continue;
                    }
                    is_nested &= self.compare == Compare::Integral || search.is_at_node;
                    let numbers =
                        found.values.iter().zip(&found.gradients).flat_map(
                            |(&value, &[x, y, z])| [value, x, y, z].into_iter().take(each),
                        );
                    rows.chunks_mut(count)
                        .zip(numbers)
                        .for_each(|(row, number)| row[i] = number);
                }
            }
            Other::Averages(averages) => {
                for (i, &(index, _)) in cells.iter().enumerate() {
                    let cell = &averages[index * (1 + components)..][..1 + components];
                    is_nested &= (cell[0] / samples.weights[i] - 1.0).abs() < 0.01;
                    samples.weights[i] *= f64::from(cell[0] != 0.0);
                    rows.chunks_mut(count)
                        .zip(&cell[1..])
                        .for_each(|(row, &mean)| row[i] = mean);
                }
            }
        }
        Ok(is_nested)
    }

    /// Adds the error at a cell's samples to `sums`, and gives its mean and its root mean square.
    #[inline]
    fn add(
        &self,
        index: usize,
        own: Range<usize>,
        Scratch { samples, rows, .. }: &Scratch,
        sums: &mut Sums,
    ) -> [f32; 2] {
        let (field, count) = (&self.level.field, samples.points.len());
        let (components, each) = (field.components(), if self.with_gradients { 4 } else { 1 });
        let error = |i: usize, component: usize| {
            samples.values[i * components + component] - rows[component * each * count + i]
        };
        let (mut room, mut more_room) = ([0; 8], Vec::new());
        let cell = field.mesh.cell(index, &mut room);
        let touches = cell.form() != Form::Vertex
            && cell
                .distinct(&mut more_room)
                .iter()
                .any(|&node| self.level.on_boundary[node as usize]);

        let (mut measure, mut signed, mut l1, mut squares, mut largest) =
            (0.0, 0.0, 0.0, 0.0, (sums.largest.0, None));
        let mut add = |weight: f64, (sum, square): (f64, f64), sample: usize| {
            (measure, signed, squares) = (
                measure + weight,
                signed + weight * sum,
                squares + weight * square,
            );
            l1 += weight
                * if components == 1 {
                    sum.abs()
                } else {
                    square.sqrt()
                };
            if square > largest.0 {
                largest = (square, Some(sample));
            }
        };
        let both = |(sum, square): (f64, f64), error: f64| (sum + error, square + error * error);
        let weighted = || {
            own.clone()
                .map(|i| (i, samples.weights[i]))
                .filter(|&(_, weight)| weight != 0.0)
        };
        if self.compare == Compare::Means {
            let whole: f64 = weighted().map(|(_, weight)| weight).sum();
            let mean = |component| {
                weighted()
                    .map(|(i, weight)| weight / whole * error(i, component))
                    .sum()
            };
            add(
                whole,
                (0..components).map(mean).fold((0.0, 0.0), both),
                own.start,
            );
        } else {
            for (i, weight) in weighted() {
                add(
                    weight,
                    (0..components)
                        .map(|component| error(i, component))
                        .fold((0.0, 0.0), both),
                    i,
                );
            }
        }
        sums.l1 += l1;
        if let (square, Some(sample)) = largest {
            let place = if self.compare == Compare::Means {
                field.mesh.centre(index)
            } else {
                samples.points[sample]
            };
            sums.largest = (square, place, touches);
        }
        for component in (0..components).filter(|_| self.with_gradients) {
            let row = |axis: usize| &rows[(4 * component + 1 + axis) * count..][own.clone()];
            let (weights, x, y, z) = (&samples.weights[own.clone()], row(0), row(1), row(2));
            let mut sum = 0.0;
            for (i, weight) in weights
                .iter()
                .enumerate()
                .filter(|&(_, &weight)| weight != 0.0)
            {
                let miss = difference(
                    samples.gradients[(own.start + i) * components + component],
                    [x[i], y[i], z[i]],
                );
                // Only the part within the cell's line or plane counts.
                let along = |frame: Point| dot(miss, frame).powi(2) / dot(frame, frame);
                sum += weight
                    * match field.bases.dim {
                        1 => along(samples.frames[own.start + i]),
                        2 => dot(miss, miss) - along(samples.frames[own.start + i]),
                        _ => dot(miss, miss),
                    };
            }
            sums.h1 += sum;
        }
        sums.squares[usize::from(!touches)] += squares;
        sums.measures[usize::from(!touches)] += measure;
        // Against a coarser function, the roles are the other way round.
        let is_swapped =
            self.compare == Compare::Integral && matches!(self.other, Other::Function(_));
        let share = if measure == 0.0 { 0.0 } else { measure.recip() };
        [
            if is_swapped {
                -signed * share
            } else {
                signed * share
            },
            (squares * share).abs().sqrt(),
        ]
        .map(|x| x as f32)
    }
}
