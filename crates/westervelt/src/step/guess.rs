//! A guess of u_tt, as a weighted sum of nodal vectors.

use hgamma_fem::lanes::{Lanes, Operand, Simd, prefetch, starts};

/// How many vectors one loop adds up.
pub(super) const GROUP: usize = 4;
/// The most vectors in a guess.
pub(super) const DEPTH: usize = 2 * GROUP;
/// How many nodes ahead a loop asks for its data. A sweep's loops are too short, and take turns too
/// often, for the processor to foresee them.
pub(super) const AHEAD: usize = 320;

#[derive(Clone, Copy)]
pub(crate) struct Guess<'a> {
    terms: [(f64, &'a [f64]); DEPTH],
    count: usize,
}

impl<'a> Guess<'a> {
    /// From at least one weight with its vector.
    pub(crate) fn new(terms: impl IntoIterator<Item = (f64, &'a [f64])>) -> Self {
        let mut this = Self {
            terms: [(0.0, &[]); DEPTH],
            count: 0,
        };
        for term in terms {
            this.terms[this.count..].fill((0.0, term.1));
            this.terms[this.count] = term;
            this.count += 1;
        }
        this
    }

    #[cfg(test)]
    pub(super) fn at(&self, node: usize) -> f64 {
        self.terms
            .iter()
            .map(|(weight, values)| weight * values[node])
            .sum()
    }

    /// The newest group of terms on as many nodes from `first` on as `rest` has. If there are others,
    /// their sum is written there.
    #[inline(always)]
    pub(super) fn split<S: Simd>(
        &self,
        simd: S,
        first: usize,
        rest: &mut [f64],
    ) -> ([(f64, &'a [f64]); GROUP], bool) {
        let groups = self.terms.as_chunks::<GROUP>().0;
        let (mut newest, mut others) = (groups[0], groups[1]);
        for ((_, a), (_, b)) in newest.iter_mut().zip(&mut others) {
            (*a, *b) = (&a[first..][..rest.len()], &b[first..][..rest.len()]);
        }
        if self.count > GROUP {
            for i in starts(rest.len()) {
                for (_, values) in &others {
                    prefetch(&values[i], AHEAD);
                }
                weighted_sum(simd, &others, i).store(rest, i);
            }
        }
        (newest, self.count > GROUP)
    }
}

/// The sum of some weighted vectors, from the node `i` on.
#[inline(always)]
pub(super) fn weighted_sum<S: Simd>(simd: S, terms: &[(f64, &[f64])], i: usize) -> Lanes<S> {
    let mut sum = 0.0.lanes(simd);
    for (weight, values) in terms {
        sum = Lanes::load(simd, values, i).mul_add(*weight, sum);
    }
    sum
}
