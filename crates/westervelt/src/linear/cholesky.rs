//! The multifrontal factorisation L·D·Lᵀ, in the blocks of a [`Dissection`].
//!
//! Each block of D is kept as its inverse, so both substitutions are products of small dense matrices
//! and vectors. Threads take whole subtrees, and the order of all sums depends on the tree alone.

use std::ops::Range;
use std::sync::Arc;

use hgamma_fem::lanes::{Block, LANES, Lanes, Operand, Simd, prefetch, starts};
use hgamma_fem::sparse::{self, Matrix};
use hgamma_fem::vectorised;

use super::dense::Dense;
use super::dissection::{Dissection, Front, MOST_OWN};

/// A subtree with fewer entries than this is not worth sharing between threads.
const SHARE: usize = 100_000;
/// How many entries ahead the substitutions ask for the factor, which is too large for the cache.
const AHEAD: usize = 1024;

/// A number of the factor. All arithmetic is in double precision.
pub(crate) trait Entry: Copy + Default + Into<f64> + Send + Sync {
    /// The sizes that keep their digits, with those that are small beside them.
    const RANGE: Range<f64>;

    fn round(value: f64) -> Self;
}

impl Entry for f64 {
    const RANGE: Range<f64> = 0.0..f64::INFINITY;

    fn round(value: f64) -> Self {
        value
    }
}

impl Entry for f32 {
    const RANGE: Range<f64> = 1e-30..1e30;

    fn round(value: f64) -> Self {
        value as f32
    }
}

pub(crate) struct Cholesky<E> {
    factor: Factor<E>,
    /// Front by front, a value for each row, and whole lanes to spare.
    work: Vec<f64>,
    /// Where each unknown stands in that, in the front that eliminates it.
    slots: Vec<usize>,
}

struct Factor<E> {
    tree: Arc<Dissection>,
    /// The own columns of each front: D⁻¹ over −L. There is room to load whole lanes at the end.
    values: Vec<E>,
}

impl<E: Entry> Cholesky<E> {
    /// `None` if the matrix is not positive definite, or is out of range. An `earlier` one on the same tree lends its memory.
    pub(super) fn new(
        matrix: &Matrix,
        tree: &Arc<Dissection>,
        earlier: Option<Self>,
    ) -> Option<Self> {
        let mut this = earlier.unwrap_or_else(|| Self::empty(tree));
        let values = this.factor.values.split_last_chunk_mut::<LANES>()?.0;
        factorise(tree, tree.fronts.len() - 1, matrix, values)?;
        Some(this)
    }

    fn empty(tree: &Arc<Dissection>) -> Self {
        let mut slots = vec![0; tree.unknowns.len()];
        let own = |(index, front): (usize, &Front)| (work_before(tree, index)..).take(front.own);
        for (slot, &unknown) in tree
            .fronts
            .iter()
            .enumerate()
            .flat_map(own)
            .zip(&tree.unknowns)
        {
            slots[unknown as usize] = slot;
        }
        Self {
            factor: Factor {
                tree: Arc::clone(tree),
                values: vec![E::default(); tree.fronts.last().map_or(0, Front::values_end) + LANES],
            },
            work: vec![0.0; tree.rows.len() + LANES * tree.fronts.len()],
            slots,
        }
    }

    pub(super) fn solve(&mut self, vector: &mut [f64]) {
        let root = self.factor.tree.fronts.len() - 1;
        self.factor.forward(root, &mut self.work, vector);
        self.factor.backward(root, &mut self.work, &[]);
        for (value, &slot) in vector.iter_mut().zip(&self.slots) {
            *value = self.work[slot];
        }
    }
}

fn values_before(tree: &Dissection, front: usize) -> usize {
    tree.fronts[front].values
}

fn work_before(tree: &Dissection, front: usize) -> usize {
    tree.fronts[front].rows.start + LANES * front
}

/// Splits what a subtree has of some `data` into what is below its root, and the root's own.
#[inline(always)]
fn split<'a, T>(
    (tree, root): (&Dissection, usize),
    data: &'a mut [T],
    before: impl Fn(&Dissection, usize) -> usize,
) -> ([&'a mut [T]; 2], &'a mut [T]) {
    let front = &tree.fronts[root];
    let start = before(tree, front.first);
    let (below, own) = data.split_at_mut(before(tree, root) - start);
    let second = front.children[1].map_or(root, |child| tree.fronts[child].first);
    (below.split_at_mut(before(tree, second) - start).into(), own)
}

/// Visits these children of a front, each with its data.
#[inline(always)]
fn each_child<D: Send, T: Send>(
    (tree, front): (&Dissection, &Front),
    [a, b]: [(usize, &mut [D]); 2],
    visit: impl Fn(usize, &mut [D]) -> T + Sync,
) -> [Option<T>; 2] {
    let visit = |(which, data): (usize, &mut [D])| Some(visit(front.children[which]?, data));
    match front.values - tree.fronts[front.first].values > SHARE {
        true => rayon::join(|| visit(a), || visit(b)).into(),
        false => [visit(a), visit(b)],
    }
}

/// Fills in the `values` of a subtree, and gives the matrix of its root.
fn factorise<E: Entry>(
    tree: &Dissection,
    root: usize,
    matrix: &Matrix,
    values: &mut [E],
) -> Option<Dense> {
    let (front, ([a, b], own)) = (
        &tree.fronts[root],
        split((tree, root), values, values_before),
    );
    let children = each_child((tree, front), [(0, a), (1, b)], |child, values| {
        Some((&tree.fronts[child], factorise(tree, child, matrix, values)?))
    });
    let (rows, entries) = (&tree.rows[front.rows.clone()], sparse::rows(matrix));
    let mut dense = Dense::zeros(rows.len());
    for (index, &place) in rows[..front.own].iter().enumerate() {
        let (column, (others, values)) = (
            dense.column(index),
            entries(tree.unknowns[place as usize] as usize),
        );
        for (&other, value) in others.iter().zip(values) {
            let other = tree.places[other as usize];
            if other >= place {
                column[rows.binary_search(&other).ok()?] = *value;
            }
        }
    }
    for child in children.into_iter().flatten() {
        let (child, mut update) = child?;
        let there = &tree.in_parent[child.rows.clone()];
        for index in child.own..there.len() {
            let column = dense.column(there[index] as usize);
            for (&row, value) in there[index..].iter().zip(&update.column(index)[index..]) {
                column[row as usize] += value;
            }
        }
    }
    dense.eliminate(front.own)?;
    for (index, column) in own.chunks_mut(rows.len().max(1)).enumerate() {
        for (entry, value) in column.iter_mut().zip(dense.column(index)) {
            *entry = E::round(*value);
        }
        E::RANGE
            .contains(&dense.column(index)[index])
            .then_some(())?;
    }
    Some(dense)
}

impl<E: Entry> Factor<E> {
    /// Leaves in the `work` of each front of a subtree D⁻¹·L⁻¹·`right` for its own rows, and what
    /// it adds to the right side for the others.
    fn forward(&self, root: usize, work: &mut [f64], right: &[f64]) {
        let (tree, front) = (&*self.tree, &self.tree.fronts[root]);
        let ([a, b], x) = split((tree, root), work, work_before);
        each_child((tree, front), [(0, a), (1, b)], |child, work| {
            self.forward(child, work, right)
        });
        x.fill(0.0);
        for (x, &unknown) in x[..front.own].iter_mut().zip(&tree.unknowns[front.place..]) {
            *x = right[unknown as usize];
        }
        for (child, work) in front.children.iter().flatten().zip([a, b]) {
            let child = &tree.fronts[*child];
            let there = &tree.in_parent[child.rows.clone()][child.own..];
            for (&row, value) in there.iter().zip(&work[work.len() - LANES - there.len()..]) {
                x[row as usize] += value;
            }
        }
        vectorised!(|simd| self.multiply(simd, front, x));
    }

    /// Leaves the solution in the `work` of a subtree, given that in the rows of its `parent`.
    fn backward(&self, root: usize, work: &mut [f64], parent: &[f64]) {
        let (tree, front) = (&*self.tree, &self.tree.fronts[root]);
        let ([a, b], x) = split((tree, root), work, work_before);
        let there = &tree.in_parent[front.rows.clone()][front.own..];
        for (x, &row) in x[front.own..].iter_mut().zip(there) {
            *x = parent[row as usize];
        }
        x[front.rows.len()..][..LANES].fill(0.0);
        vectorised!(|simd| self.multiply_transposed(simd, front, x));
        // In this order the factor is read from its end to its start.
        each_child((tree, front), [(1, b), (0, a)], |child, work| {
            self.backward(child, work, x)
        });
    }

    /// Replaces the own rows of `x` by zeros, and adds the front's columns times what they were.
    #[inline(always)]
    fn multiply<S: Simd>(&self, simd: S, front: &Front, x: &mut [f64]) {
        let (height, values) = (front.rows.len(), &self.values[front.values..]);
        let mut known = [0.0; MOST_OWN];
        for (known, x) in known.iter_mut().zip(&mut x[..front.own]) {
            *known = std::mem::take(x);
        }
        for line in values[..front.own * height].chunks(size_of::<Block>() / size_of::<E>()) {
            prefetch(&line[0], AHEAD.max(front.own * height));
        }
        let (pairs, odd) = known[..front.own].as_chunks::<2>();
        for start in starts(height) {
            // Two sums, so that each addition need not wait for the one before.
            let (mut sums, mut at) = ([0.0.lanes(simd); 2], start);
            for pair in pairs {
                for (sum, known) in sums.iter_mut().zip(pair) {
                    *sum = widened(simd, &values[at..][..LANES]).mul_add(*known, *sum);
                    at += height;
                }
            }
            for known in odd {
                sums[0] = widened(simd, &values[at..][..LANES]).mul_add(*known, sums[0]);
            }
            (sums[0] + sums[1] + &x[start..]).store(x, start);
        }
    }

    /// Adds −Lᵀ times the other rows of `x`, which zeros follow, to its own rows.
    #[inline(always)]
    fn multiply_transposed<S: Simd>(&self, simd: S, front: &Front, x: &mut [f64]) {
        let (height, (own, others)) = (front.rows.len(), x.split_at_mut(front.own));
        let others = others[..(height - front.own).next_multiple_of(LANES)]
            .as_chunks::<LANES>()
            .0;
        for (column, x) in own.iter_mut().enumerate().rev() {
            let entries = self.values[front.values + column * height + front.own..]
                .as_chunks::<LANES>()
                .0;
            let mut sum = 0.0.lanes(simd);
            for (entries, known) in entries.iter().zip(others) {
                prefetch(&entries[0], AHEAD.wrapping_neg());
                sum = widened(simd, entries).mul_add(known.as_slice(), sum);
            }
            *x += sum.sum();
        }
    }
}

#[inline(always)]
fn widened<S: Simd, E: Entry>(simd: S, entries: &[E]) -> Lanes<S> {
    let mut block = Block::default();
    for (wide, entry) in block.0.iter_mut().zip(&entries[..LANES]) {
        *wide = (*entry).into();
    }
    block.lanes(simd)
}
