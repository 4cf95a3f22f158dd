//! One step of Newmark's method: what the general and the fast way to solve it have in common.

mod general;
mod history;

pub(crate) use general::General;
pub(crate) use history::{Guess, History, multiple_of};

use crate::lanes::inner;
use crate::newmark::Scheme;
use crate::system::{Fields, System};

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

impl Step<'_> {
    /// Writes the guess of u_tt, and the u and u_t that follow from it, for the nodes from `first` on.
    #[inline(always)]
    fn predict(&self, first: usize, u: &mut [f64], ut: &mut [f64], utt: &mut [f64]) {
        let (
            count,
            Scheme {
                drift, old, new, ..
            },
        ) = (u.len(), self.scheme);
        let (ut, utt) = (&mut ut[..count], &mut utt[..count]);
        let (mut before, mut guess) = (self.old, self.guess);
        for values in before
            .iter_mut()
            .chain(guess.iter_mut().map(|(_, values)| values))
        {
            *values = &values[first..][..count];
        }
        let [old_u, old_ut, old_utt] = before;
        for i in 0..count {
            let mut sum = 0.0;
            for (weight, values) in guess {
                sum = values[i].mul_add(weight, sum);
            }
            utt[i] = sum;
            ut[i] = old_ut[i] + old_utt[i].mul_add(old.ut, new.ut * sum);
            u[i] = old_u[i] + old_ut[i].mul_add(drift, old_utt[i].mul_add(old.u, new.u * sum));
        }
        for (node, values) in within(&self.system.sides.fixed, |fixed| fixed.0, first, count) {
            [u[node - first], ut[node - first], utt[node - first]] = *values;
        }
    }

    /// Adds `change` to u_tt, and what follows from it to u and u_t.
    #[inline(always)]
    fn correct(
        &self,
        change: &mut [f64],
        u: &mut [f64],
        ut: &mut [f64],
        utt: &mut [f64],
    ) -> Squares {
        // Ahead of a wave the values decay into the subnormal numbers, which are slow. Adding and
        // subtracting this rounds changes under about 10⁻²⁰ of the solution's size to zero.
        let coarse = 1e-4 * self.size;
        let (count, new) = (change.len(), self.scheme.new);
        let (u, ut, utt) = (&mut u[..count], &mut ut[..count], &mut utt[..count]);
        for i in 0..count {
            change[i] = (change[i] + coarse) - coarse;
            u[i] = change[i].mul_add(new.u, u[i]);
            ut[i] = change[i].mul_add(new.ut, ut[i]);
            utt[i] += change[i];
        }
        Squares {
            change: inner(change, change),
            utt: inner(utt, utt),
        }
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

/// The items, sorted by their `node`, that belong to `count` nodes from `first` on.
#[inline(always)]
fn within<T>(items: &[T], node: impl Fn(&T) -> usize, first: usize, count: usize) -> &[T] {
    let items = &items[items.partition_point(|item| node(item) < first)..];
    &items[..items
        .iter()
        .take_while(|item| node(item) < first + count)
        .count()]
}
