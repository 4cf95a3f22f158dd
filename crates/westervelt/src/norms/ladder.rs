//! The norms on the reference mesh of the errors of all levels, in one descent.
//!
//! The error of a level is that of the next finer one plus the difference w of the two, so
//! ‖e + w‖² = ‖e‖² + 2 (e, w) + ‖w‖². With (e, φ) and the norm's matrix restricted from rung to
//! rung, the reference mesh is swept once, and not once for each level. All three terms are of
//! the size of the error, so nothing cancels. Eight time points go through at once, one a lane.

use rayon::prelude::*;

use crate::lanes::{Block, LANES, Lanes, Operand, Simd, vectorised};
use crate::linear::{self, Matrix};
use crate::region::Region;

/// The nodal values of one field at eight time points.
pub(super) type Snapshots = [Vec<f64>; LANES];

pub(super) struct Ladder {
    /// From coarse to fine.
    rungs: Vec<Rung>,
    /// For each of u, u_t and u_tt.
    scratch: [Scratch; 3],
}

/// A level, and the finer mesh above it.
struct Rung {
    up: Matrix,
    /// The reference's mass and stiffness matrices, restricted to the finer mesh.
    forms: [Matrix; 2],
}

#[derive(Default)]
struct Scratch {
    coarse: Vec<Block>,
    difference: Vec<Block>,
    /// For each form, (e, φ) with the error and the shape functions of the level last reached.
    moments: [Vec<Block>; 2],
    restricted: Vec<Block>,
}

impl Ladder {
    /// `ups` interpolate from each level to the next, and from the last to the `reference` mesh.
    pub(super) fn new<'a>(
        reference: &Region,
        ups: impl DoubleEndedIterator<Item = &'a Matrix>,
    ) -> Self {
        let mut forms: [Matrix; 2] =
            rayon::join(|| reference.mass(), || reference.stiffness()).into();
        let rung = |up: &Matrix| {
            let down = up.transpose_view().to_csr();
            let restricted = forms.each_ref().map(|form| &down * &(form * up));
            let (up, forms) = (up.clone(), std::mem::replace(&mut forms, restricted));
            Rung { up, forms }
        };
        let mut rungs: Vec<Rung> = ups.rev().map(rung).collect();
        rungs.reverse();
        Self {
            rungs,
            scratch: Default::default(),
        }
    }

    /// For each level, the squares of ‖e‖, ‖∇e‖, ‖e_t‖, ‖∇e_t‖ and ‖e_tt‖. `solutions` has u, u_t
    /// and u_tt of each level, and then of the reference.
    pub(super) fn squared_errors(&mut self, solutions: &[&[Snapshots; 3]]) -> Vec<[Block; 5]> {
        let descend = |(field, scratch): (usize, &mut Scratch)| {
            // The theory has no bound on the gradient of u_tt.
            let forms = if field == 2 { 1 } else { 2 };
            let mut squares = vec![[Block::default(); 2]; self.rungs.len() + 1];
            scratch.moments.iter_mut().for_each(Vec::clear);
            for (level, rung) in self.rungs.iter().enumerate().rev() {
                let (coarse, fine) = (&solutions[level][field], &solutions[level + 1][field]);
                vectorised!(|simd| scratch.subtract(simd, fine, &rung.up, coarse));
                let mut sums = squares[level + 1];
                for (form, sum) in sums[..forms].iter_mut().enumerate() {
                    *sum = vectorised!(|simd| (scratch.growth(simd, rung, form) + *sum).block());
                }
                squares[level] = sums;
            }
            squares
        };
        let squares: Vec<_> = self
            .scratch
            .par_iter_mut()
            .enumerate()
            .map(descend)
            .collect();
        let five = |level: usize| std::array::from_fn(|norm| squares[norm / 2][level][norm % 2]);
        (0..self.rungs.len()).map(five).collect()
    }
}

impl Scratch {
    /// Sets the difference w to `fine` less the interpolant of `coarse`.
    #[inline(always)]
    fn subtract<S: Simd>(&mut self, simd: S, fine: &Snapshots, up: &Matrix, coarse: &Snapshots) {
        let (coarse, fine) = (cut(coarse, up.cols()), cut(fine, up.rows()));
        let side_by_side = at_least(&mut self.coarse, up.cols());
        for (node, block) in side_by_side.iter_mut().enumerate() {
            *block = Lanes::from_fn(
                simd,
                #[inline(always)]
                |lane| coarse[lane][node],
            )
            .block();
        }
        let difference = at_least(&mut self.difference, up.rows());
        let parents = linear::rows(up);
        for (node, w) in difference.iter_mut().enumerate() {
            let fine = Lanes::from_fn(
                simd,
                #[inline(always)]
                |lane| fine[lane][node],
            );
            *w = (fine - times(simd, parents(node), side_by_side)).block();
        }
    }

    /// Gives 2 (e, w) + (w, w) in a form, and restricts the moments of e + w. At the top, where e
    /// is zero, there are no moments yet.
    #[inline(always)]
    fn growth<S: Simd>(&mut self, simd: S, Rung { up, forms }: &Rung, form: usize) -> Lanes<S> {
        self.restricted.clear();
        let restricted = at_least(&mut self.restricted, up.cols());
        let (w, moments) = (&self.difference[..], &self.moments[form][..]);
        let mut sum = 0.0.lanes(simd);
        let (neighbours, parents) = (linear::rows(&forms[form]), linear::rows(up));
        for node in 0..up.rows() {
            let (parents, weights) = parents(node);
            let old = moments.get(node).copied().unwrap_or_default();
            let new = times(simd, neighbours(node), w) + old;
            sum = (new + old).mul_add(w[node], sum);
            for (&parent, &weight) in parents.iter().zip(weights) {
                let moment = &mut restricted[parent as usize];
                *moment = new.mul_add(weight, *moment).block();
            }
        }
        std::mem::swap(&mut self.moments[form], &mut self.restricted);
        sum
    }
}

/// Slices of one known length need one check of an index for all.
#[inline(always)]
fn cut(snapshots: &Snapshots, nodes: usize) -> [&[f64]; LANES] {
    let mut slices = [&[][..]; LANES];
    for (slice, values) in slices.iter_mut().zip(snapshots) {
        *slice = &values[..nodes];
    }
    slices
}

#[inline(always)]
fn at_least(blocks: &mut Vec<Block>, count: usize) -> &mut [Block] {
    blocks.resize(count.max(blocks.len()), Block::default());
    &mut blocks[..count]
}

#[inline(always)]
fn times<S: Simd>(simd: S, (columns, values): (&[u32], &[f64]), x: &[Block]) -> Lanes<S> {
    let mut sum = 0.0.lanes(simd);
    for (&column, &value) in columns.iter().zip(values) {
        sum = x[column as usize].lanes(simd).mul_add(value, sum);
    }
    sum
}
