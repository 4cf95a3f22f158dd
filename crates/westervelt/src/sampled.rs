//! A field made ready for the quadrature points of an integrator.

use std::sync::Arc;

use hgamma_fem::{Chunk, Data, Integrator, Point};
use rayon::prelude::*;

use crate::field::{Field, SharedField, first_not_finite};

/// The most that is kept of one field for one integrator. The rest is prepared anew at each time.
pub(crate) const KEPT_BYTES: usize = 384 << 20;

pub(crate) struct Sampled<const N: usize> {
    field: SharedField<N>,
    /// For each group of chunks, what was prepared for its first ones.
    kept: Vec<Vec<Vec<f64>>>,
}

/// A sampled field at one time.
#[derive(Clone, Copy)]
pub(crate) struct AtTime<'a, const N: usize> {
    field: &'a dyn Field<N>,
    kept: &'a [Vec<Vec<f64>>],
    time: f64,
}

impl<const N: usize> Sampled<N> {
    pub(crate) fn new(field: &SharedField<N>, integrator: &Integrator) -> Self {
        let groups = integrator.chunks();
        let keep = |chunks: &Vec<Chunk<'_>>| {
            let mut room = KEPT_BYTES / groups.len();
            let prepared = chunks.iter().map(|chunk| field.prepare(&chunk.sites()));
            let fits = |prepared: &Vec<f64>| {
                room = room.saturating_sub(size_of::<f64>() * prepared.capacity());
                room > 0
            };
            prepared.take_while(fits).collect()
        };
        Self {
            field: Arc::clone(field),
            kept: groups.par_iter().map(keep).collect(),
        }
    }

    /// For a field that is seldom integrated, so that nothing is kept.
    pub(crate) fn lazily(field: &SharedField<N>) -> Self {
        let (field, kept) = (Arc::clone(field), Vec::new());
        Self { field, kept }
    }

    pub(crate) fn at(&self, time: f64) -> AtTime<'_, N> {
        let (field, kept) = (&*self.field, &self.kept);
        AtTime { field, kept, time }
    }
}

impl<'a, const N: usize> AtTime<'a, N> {
    /// A field that is integrated only once, so that nothing is kept.
    pub(crate) fn once(field: &'a dyn Field<N>, time: f64) -> Self {
        let kept = &[];
        Self { field, kept, time }
    }

    /// The first quadrature point where a component is NaN or infinite. It is slow, and is for
    /// finding out why an integral is not finite.
    pub(crate) fn first_not_finite(self, integrator: &Integrator) -> Option<Point> {
        integrator.chunks().iter().flatten().find_map(|chunk| {
            let sites = chunk.sites();
            let mut rows = vec![0.0; N * sites.len()];
            self.evaluate(chunk, &mut rows);
            Some(sites[first_not_finite(&rows)? % sites.len()].point)
        })
    }
}

impl<const N: usize> Data<N> for AtTime<'_, N> {
    fn evaluate(&self, chunk: &Chunk<'_>, rows: &mut [f64]) {
        let [group, index] = chunk.position();
        match self.kept.get(group).and_then(|kept| kept.get(index)) {
            Some(prepared) => self.field.evaluate(prepared, self.time, rows),
            None => self
                .field
                .evaluate(&self.field.prepare(&chunk.sites()), self.time, rows),
        }
    }
}
