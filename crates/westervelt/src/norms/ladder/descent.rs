//! What one rung works on, for one field at eight time points.

use hgamma_fem::lanes::{Block, LANES, Lanes, Simd, prefetch};

/// The nodal values of one field at eight time points, filled up to whole lanes.
pub(crate) type Snapshots = [Vec<f64>; LANES];

/// From the error e of a mesh to that of the next coarser one, e + w, in the first `FORMS` forms.
pub(super) struct Descent<'a, const FORMS: usize> {
    pub(super) fine: &'a Snapshots,
    pub(super) coarse: &'a [Block],
    /// (e, φ) for each fine node. At the top, where e is zero, there are none.
    pub(super) moments: &'a [[Block; FORMS]],
    /// Room for (e + w, φ) at each coarse node.
    pub(super) restricted: &'a mut [[Block; FORMS]],
    /// (e, e), to which 2 (e, w) + (w, w) is added.
    pub(super) squares: [Block; 2],
}

/// The values of eight nodes from `first` on, at the eight time points.
pub(super) struct Tile<'a>([&'a [f64; LANES]; LANES]);

impl<'a> Tile<'a> {
    #[inline(always)]
    pub(super) fn new(snapshots: &'a Snapshots, first: usize) -> Self {
        let mut rows = [&[0.0; LANES]; LANES];
        for (row, values) in rows.iter_mut().zip(snapshots) {
            *row = &values.as_chunks().0[first / LANES];
            prefetch(*row, 8);
        }
        Self(rows)
    }

    /// Those of one node, side by side.
    #[inline(always)]
    pub(super) fn node<S: Simd>(&self, simd: S, node: usize) -> Lanes<S> {
        Lanes::from_fn(
            simd,
            #[inline(always)]
            |lane| self.0[lane][node % LANES],
        )
    }
}
