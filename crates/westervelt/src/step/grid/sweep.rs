//! One iteration over a strip of rows.

use hgamma_fem::lanes::{Simd, prefetch, starts};
use hgamma_fem::vectorised;

use super::operator::Operator;
use super::preconditioner::{Preconditioner, REACH, TAPS};
use super::ring::Ring;
use super::size::Size;
use crate::physics::smallest_margin;
use crate::sides::Entry;
use crate::step::guess::{AHEAD, weighted_sum};
use crate::step::{Squares, Step, Tally, take_within};

/// What an iteration measures on a row.
#[derive(Clone, Copy)]
pub(super) struct RowSums {
    pub(super) squares: Squares,
    /// ‖u‖² over the cells above the row.
    pub(super) u_square: f64,
    /// The smallest 1 − 2k u.
    pub(super) margin: f64,
}

impl RowSums {
    pub(super) const AT_REST: Self = Self {
        squares: Squares {
            change: 0.0,
            utt: 0.0,
        },
        u_square: 0.0,
        margin: 1.0,
    };

    pub(super) fn moves(&self) -> bool {
        self.squares.change + self.squares.utt != 0.0
    }

    pub(super) fn join(self, other: Self) -> Self {
        Self {
            squares: Squares {
                change: self.squares.change + other.squares.change,
                utt: self.squares.utt + other.squares.utt,
            },
            u_square: self.u_square + other.u_square,
            margin: self.margin.min(other.margin),
        }
    }
}

/// The rows that are on their way through a sweep.
pub(super) struct Sweep {
    /// u, u_t and u_tt, from the row being corrected to the one last predicted.
    predicted: [Ring<{ REACH + 2 }>; 3],
    carry: Ring<1>,
    residual: Ring<1>,
    /// Residuals that are preconditioned along the rows, and not yet across them.
    halfway: Ring<TAPS>,
}

impl Sweep {
    pub(super) fn new(size: Size) -> Self {
        Self {
            predicted: std::array::from_fn(|_| Ring::new(size.columns)),
            carry: Ring::new(size.columns),
            residual: Ring::new(size.columns),
            halfway: Ring::new(size.columns),
        }
    }

    /// Fills `next` and `sums`, which begin at the row `first`.
    pub(super) fn run(
        &mut self,
        operator: &Operator,
        preconditioner: &Preconditioner,
        step: &Step<'_>,
        first: usize,
        mut next: [&mut [f64]; 3],
        sums: &mut [RowSums],
    ) {
        let (size, own) = (operator.size, first..first + sums.len());
        // The first row's residual lacks the cells below it, but is out of the strip's reach.
        let start = first.saturating_sub(REACH + 1);
        self.carry.row_mut(0).fill(0.0);
        let mut ahead = (&step.system.loaded[..], &step.system.sides.absorbing[..]);
        for newest in start..own.end + REACH + 1 {
            if newest < size.rows {
                vectorised!(|simd| self.predict(simd, size, step, newest));
            }
            if let Some(row) = newest
                .checked_sub(1)
                .filter(|row| (start..size.rows).contains(row))
            {
                self.add_boundary_terms(size, step, row, &mut ahead);
                let u_square = vectorised!(|simd| self.test(simd, operator, step, row));
                vectorised!(|simd| preconditioner.apply_along(
                    simd,
                    &self.residual,
                    self.halfway.row_mut(row)
                ));
                if own.contains(&row) {
                    sums[row - first].u_square = u_square;
                }
            }
            if let Some(row) = newest
                .checked_sub(REACH + 1)
                .filter(|row| own.contains(row))
            {
                let nodes = (row - first) * size.columns..(row - first + 1) * size.columns;
                let [u, ut, utt] = next.each_mut().map(|field| &mut field[nodes.clone()]);
                let sums = &mut sums[row - first];
                sums.squares =
                    vectorised!(|simd| self.correct(simd, preconditioner, step, row, [u, ut, utt]));
                sums.margin = smallest_margin(operator.k, u);
            }
        }
    }

    #[inline(always)]
    fn predict<S: Simd>(&mut self, simd: S, size: Size, step: &Step<'_>, row: usize) {
        let [u, ut, utt] = &mut self.predicted;
        let fields = [
            &mut u.row_mut(row)[..size.columns],
            ut.row_mut(row),
            utt.row_mut(row),
        ];
        step.predict(simd, row * size.columns, fields);
    }

    /// Writes the corrected row to `next`.
    #[inline(always)]
    fn correct<S: Simd>(
        &self,
        simd: S,
        preconditioner: &Preconditioner,
        step: &Step<'_>,
        row: usize,
        [u, ut, utt]: [&mut [f64]; 3],
    ) -> Squares {
        let (step, count, [old_u, old_ut, old_utt]) = (*step, u.len(), &self.predicted);
        let (ut, utt) = (&mut ut[..count], &mut utt[..count]);
        let predicted = [
            &old_u.row(row)[..count],
            &old_ut.row(row)[..count],
            &old_utt.row(row)[..count],
        ];
        let terms = preconditioner.across(row, &self.halfway, count);
        let mut tally = Tally::new(simd);
        for i in starts(count) {
            let new = step.corrected(
                simd,
                predicted,
                i,
                weighted_sum(simd, &terms, i),
                &mut tally,
            );
            for values in [&*u, ut, utt] {
                prefetch(&values[i], AHEAD);
            }
            new[0].store(u, i);
            new[1].store(ut, i);
            new[2].store(utt, i);
        }
        tally.squares()
    }

    /// Adds the load and the absorbing sides' term to the row's residual, and takes them off the lists.
    #[inline(always)]
    fn add_boundary_terms(
        &mut self,
        size: Size,
        step: &Step<'_>,
        row: usize,
        (loaded, absorbing): &mut (&[usize], &[Entry]),
    ) {
        let (system, first, carry) = (step.system, row * size.columns, self.carry.row_mut(0));
        for &node in take_within(loaded, |node| *node, first, size.columns) {
            carry[node - first] += system.load[node];
        }
        let [_, ut, utt] = &self.predicted;
        for entry in take_within(absorbing, |entry| entry.0, first, size.columns) {
            prefetch(entry, 16);
            let (node, other, mass, _) = *entry;
            let row = row + usize::from(other >= first + size.columns) - usize::from(other < first);
            let column = other - row * size.columns;
            carry[node - first] -= mass
                * system
                    .acoustics
                    .outflow(ut.row(row)[column], utt.row(row)[column]);
        }
    }

    #[inline(always)]
    fn test<S: Simd>(&mut self, simd: S, operator: &Operator, step: &Step<'_>, row: usize) -> f64 {
        let ([u, ut, utt], above) = (&self.predicted, (row + 1).min(operator.size.rows - 1));
        let fields = [
            [u.row(row), ut.row(row), utt.row(row)],
            [u.row(above), ut.row(above), utt.row(above)],
        ];
        operator.apply(
            simd,
            step.system,
            row,
            fields,
            [self.carry.row_mut(0), self.residual.row_mut(0)],
        )
    }
}
