//! The step on a grid of quadrilaterals, when it is so small that its matrix is nearly the mass
//! matrix.
//!
//! It solves the same equation as the general step, with an approximate inverse in place of a
//! linear solver. That inverse reaches only a few rows, so an iteration is one sweep over the grid,
//! in which each row is predicted, tested and corrected while it is in the cache. Threads take
//! strips of rows and each also computes the few rows beside its strip, so no result depends on the cuts.

mod operator;
mod preconditioner;
mod ring;
mod size;
mod sweep;

use std::ops::Range;

use hgamma_fem::sparse::Matrix;
use hgamma_fem::{Mesh, Shape};
use rayon::prelude::*;

use super::{Guess, Solved, Step, Stepper, Work};
use operator::Operator;
use preconditioner::{Preconditioner, REACH};
use size::Size;
use sweep::{RowSums, Sweep};

/// If the change shrinks by less than this factor, the general step does better.
const SLOW: f64 = 0.5;
/// With fewer nodes than this in a strip, a thread spends its time on the handover.
const SMALLEST_STRIP: usize = 4096;

pub(crate) struct GridStepper {
    operator: Operator,
    preconditioner: Preconditioner,
    /// The rows that a wave or a load has reached. All others are zero in every vector, and are skipped.
    awake: Range<usize>,
    sweeps: Vec<Sweep>,
    sums: Vec<RowSums>,
    /// The u_tt of the iteration before.
    earlier: Vec<f64>,
}

impl GridStepper {
    /// `None` unless the mesh, the equation and `first`, the first step, are of the kind it serves.
    pub(crate) fn new(mesh: &Mesh, stiffness: &Matrix, first: &Step<'_>) -> Option<Self> {
        let &[columns, rows] = mesh.grid_cells()? else {
            return None;
        };
        let (system, is_plane) = (first.system, !mesh.is_axisymmetric());
        if system.degree != 1 || !is_plane || !mesh.shapes().eq([Shape::Quadrilateral]) {
            return None;
        }
        let k = system.plain_k()?;
        let size = Size {
            columns: columns + 1,
            rows: rows + 1,
        };
        let (preconditioner, scale) = Preconditioner::new(size, stiffness, first)?;
        let mut stepper = Self {
            operator: Operator::new(size, k, mesh.points(), stiffness, &scale),
            preconditioner,
            awake: 0..0,
            sweeps: Vec::new(),
            sums: vec![RowSums::AT_REST; size.rows],
            earlier: vec![0.0; mesh.points().len()],
        };
        stepper.wake(
            (0..mesh.points().len()).filter(|&i| first.old.iter().any(|field| field[i] != 0.0)),
        );
        Some(stepper)
    }

    /// Widens the rows that are awake to take in those of `nodes`, which are in ascending order.
    fn wake(&mut self, mut nodes: impl DoubleEndedIterator<Item = usize>) {
        for node in [nodes.next(), nodes.next_back()].into_iter().flatten() {
            let (row, Range { start, end }) =
                (node / self.operator.size.columns, self.awake.clone());
            self.awake = if start == end {
                row..row + 1
            } else {
                start.min(row)..end.max(row + 1)
            };
        }
    }

    /// One iteration, over the rows that it can change.
    fn iterate(&mut self, step: &Step<'_>, next: &mut [Vec<f64>; 3]) -> RowSums {
        let size = self.operator.size;
        let rows = size.around(self.awake.clone(), REACH + 1);
        let most_strips =
            (rows.len() * size.columns / SMALLEST_STRIP).min(rows.len() / (4 * REACH));
        let strips = most_strips.clamp(1, rayon::current_num_threads());
        while self.sweeps.len() < strips {
            self.sweeps.push(Sweep::new(size));
        }
        let height = rows.len().div_ceil(strips);
        let [u, ut, utt] = next.each_mut().map(|field| {
            field[rows.start * size.columns..rows.end * size.columns]
                .par_chunks_mut(height * size.columns)
        });
        let strips = (
            &mut self.sweeps,
            self.sums[rows.clone()].par_chunks_mut(height),
            u,
            ut,
            utt,
        );
        strips
            .into_par_iter()
            .enumerate()
            .for_each(|(strip, (sweep, sums, u, ut, utt))| {
                let first = rows.start + strip * height;
                sweep.run(
                    &self.operator,
                    &self.preconditioner,
                    step,
                    first,
                    [u, ut, utt],
                    sums,
                );
            });

        let sums = std::mem::take(&mut self.sums);
        self.wake(
            rows.filter(|&row| sums[row].moves())
                .map(|row| row * size.columns),
        );
        self.sums = sums;
        self.sums
            .iter()
            .copied()
            .reduce(RowSums::join)
            .unwrap_or(RowSums::AT_REST)
    }
}

impl Stepper for GridStepper {
    fn solve(
        &mut self,
        step: &Step<'_>,
        next: &mut [Vec<f64>; 3],
        work: &mut Work,
    ) -> Option<Solved> {
        let system = step.system;
        self.wake(
            system
                .loaded
                .iter()
                .copied()
                .filter(|&node| system.load[node] != 0.0),
        );
        let moved = system
            .sides
            .fixed
            .iter()
            .filter(|(_, values)| *values != [0.0; 3]);
        self.wake(moved.map(|(node, _)| *node));

        let mut sums = self.iterate(step, next);
        work.iterations += 1;
        while !step.has_converged(sums.squares) {
            let mut earlier = std::mem::take(&mut self.earlier);
            std::mem::swap(&mut earlier, &mut next[2]);
            let (before, guess) = (sums.squares.change, Guess::new([(1.0, &earlier[..])]));
            sums = self.iterate(&Step { guess, ..*step }, next);
            self.earlier = earlier;
            work.iterations += 1;
            let shrinks = sums.squares.change < SLOW * SLOW * before;
            if !shrinks {
                return None;
            }
        }
        let solved = step.solved(sums.squares, sums.u_square, sums.margin);
        solved.l2_norm.is_finite().then_some(solved)
    }
}
