//! One step of Newmark's method: what the general and the fast way to solve it have in common.

mod chain;
mod gauss;
mod general;
mod grid;
mod guess;
mod history;

pub(crate) use general::General;
pub(crate) use grid::GridStepper;
pub(crate) use guess::Guess;
pub(crate) use history::History;

use hgamma_fem::lanes::{Lanes, Operand, Simd, prefetch, starts};

use crate::newmark::Scheme;
use crate::system::{Fields, System};
use guess::{AHEAD, weighted_sum};

/// How many nodes are predicted at once, so that they stay in the first-level cache.
const TILE: usize = 256;

/// Counts of the work done, which depend on the problem alone and not on the machine's speed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Work {
    /// Time steps taken.
    pub steps: usize,
    /// Corrections of u_tt, over all steps.
    pub iterations: usize,
    /// Iterations of conjugate gradients within those corrections.
    pub linear_iterations: usize,
    /// Times that the matrix of the corrections was assembled, and factorised or scaled.
    pub factorisations: usize,
}

/// A way to solve the equation of one step.
pub(crate) trait Stepper: Send + Sync {
    /// Fills `next` with u, u_t and u_tt at the end of `step`. If the iteration does not converge
    /// it gives `None`, and `next` holds no solution.
    fn solve(
        &mut self,
        step: &Step<'_>,
        next: &mut [Vec<f64>; 3],
        work: &mut Work,
    ) -> Option<Solved>;
}

/// What a stepper learns of its solution on the way.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Solved {
    /// ‖u‖ in L², before the last correction.
    pub(crate) l2_norm: f64,
    /// The smallest coefficient of u_tt.
    pub(crate) margin: f64,
    /// The root mean square of the nodal values of u_tt.
    pub(crate) size: f64,
}

#[derive(Clone, Copy)]
pub(crate) struct Step<'a> {
    /// At the end of the step.
    pub(crate) system: &'a System,
    pub(crate) scheme: Scheme,
    pub(crate) old: Fields<'a>,
    /// [`Solved::size`] of the old u_tt.
    pub(crate) size: f64,
    pub(crate) guess: Guess<'a>,
}

/// The squared Euclidean norms that decide whether an iteration has converged.
#[derive(Clone, Copy, Debug, Default)]
struct Squares {
    change: f64,
    utt: f64,
}

/// What corrections have measured so far, lane by lane.
struct Tally<S> {
    change: Lanes<S>,
    utt: Lanes<S>,
}

impl<S: Simd> Tally<S> {
    #[inline(always)]
    fn new(simd: S) -> Self {
        Self {
            change: 0.0.lanes(simd),
            utt: 0.0.lanes(simd),
        }
    }

    #[inline(always)]
    fn squares(&self) -> Squares {
        Squares {
            change: self.change.sum(),
            utt: self.utt.sum(),
        }
    }
}

impl Step<'_> {
    /// Writes the guess of u_tt, and the u and u_t that follow from it, for the nodes from `first` on.
    #[inline(always)]
    fn predict<S: Simd>(&self, simd: S, first: usize, [u, ut, utt]: [&mut [f64]; 3]) {
        let (
            count,
            Scheme {
                drift, old, new, ..
            },
        ) = (u.len(), self.scheme);
        let (ut, utt) = (&mut ut[..count], &mut utt[..count]);
        let mut before = self.old;
        for values in &mut before {
            *values = &values[first..][..count];
        }
        let (guess, has_rest) = self.guess.split(simd, first, utt);
        for i in starts(count) {
            prefetch(&before[0][i], AHEAD);
            prefetch(&before[1][i], AHEAD);
            for (_, values) in &guess {
                prefetch(&values[i], AHEAD);
            }
            let mut new_utt = weighted_sum(simd, &guess, i);
            if has_rest {
                new_utt += Lanes::load(simd, utt, i);
            }
            let old_u = Lanes::load(simd, before[0], i);
            let old_ut = Lanes::load(simd, before[1], i);
            let old_utt = Lanes::load(simd, before[2], i);
            (old_u + old_ut.mul_add(drift, old_utt.mul_add(old.u, new_utt * new.u))).store(u, i);
            (old_ut + old_utt.mul_add(old.ut, new_utt * new.ut)).store(ut, i);
            new_utt.store(utt, i);
        }
        for (node, values) in take_within(
            &mut &self.system.sides.fixed[..],
            |fixed| fixed.0,
            first,
            count,
        ) {
            [u[node - first], ut[node - first], utt[node - first]] = *values;
        }
    }

    /// u, u_t and u_tt at the nodes from `i` on, after a `change` of u_tt.
    #[inline(always)]
    fn corrected<S: Simd>(
        &self,
        simd: S,
        fields: Fields<'_>,
        i: usize,
        change: Lanes<S>,
        tally: &mut Tally<S>,
    ) -> [Lanes<S>; 3] {
        // Ahead of a wave the values decay into the subnormal numbers, which are slow. Adding and
        // subtracting this rounds changes under about 10⁻²⁰ of the solution's size to zero.
        let coarse = 1e-4 * self.size;
        let (change, new) = ((change + coarse) - coarse, self.scheme.new);
        let u = change.mul_add(new.u, Lanes::load(simd, fields[0], i));
        let ut = change.mul_add(new.ut, Lanes::load(simd, fields[1], i));
        let utt = change + Lanes::load(simd, fields[2], i);
        tally.change = change.mul_add(change, tally.change);
        tally.utt = utt.mul_add(utt, tally.utt);
        [u, ut, utt]
    }

    fn has_converged(&self, squares: Squares) -> bool {
        squares.utt.is_finite()
            && squares.change.sqrt() <= self.scheme.tolerance * squares.utt.sqrt()
    }

    fn solved(&self, squares: Squares, u_square: f64, margin: f64) -> Solved {
        Solved {
            l2_norm: u_square.sqrt(),
            margin,
            size: (squares.utt / self.system.nodes() as f64).sqrt(),
        }
    }
}

/// Splits off the items that belong to `count` nodes from `first` on, and drops those before. The
/// items are sorted by their `node`.
#[inline(always)]
fn take_within<'a, T>(
    items: &mut &'a [T],
    node: impl Fn(&T) -> usize,
    first: usize,
    count: usize,
) -> &'a [T] {
    if items.first().is_some_and(|item| node(item) < first) {
        *items = &items[items.partition_point(|item| node(item) < first)..];
    }
    let within = items
        .iter()
        .take_while(|item| node(item) < first + count)
        .count();
    items.split_off(..within).unwrap_or_default()
}
