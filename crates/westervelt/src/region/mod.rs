//! Integrals over the cells of a mesh, or over facets of its boundary, in any dimension.
//!
//! A region is cut into parts by its size alone, and their results are added in order. So no
//! result depends on the number of threads.

mod cells;
mod matrices;
mod part;
mod sampled;

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;

pub(crate) use cells::{Cells, Nodal};
pub(crate) use sampled::{Data, KEPT_BYTES, Sampled};

use crate::element::{Degree, Element, NODES};
use crate::field::{CHUNK, Site};
use crate::lanes::{Lanes, Operand, Simd, vectorised};
use crate::mesh::{Facet, Mesh};
use crate::point::Point;
use part::Part;

/// Fewer cells than this, by their dimension, are not worth handing to another thread.
const SMALLEST_PART: [usize; 4] = [16384, 16384, 2048, 2048];
/// Each part has a buffer for its loads, and those overlap.
const MOST_PARTS: usize = 32;

pub(crate) struct Region {
    /// The coordinates of all nodes of the mesh.
    pub(crate) points: Arc<[Point]>,
    parts: Vec<Part>,
    on_boundary: bool,
}

impl Region {
    pub(crate) fn cells(mesh: &Mesh, degree: Degree) -> Self {
        let mut region = Self {
            points: mesh.points.as_slice().into(),
            parts: Vec::new(),
            on_boundary: false,
        };
        for block in &mesh.blocks {
            region.extend(&Element::on_cell(block.shape, degree), &block.nodes);
        }
        region
    }

    /// Some of the facets on the boundary of this region, which has `dim` dimensions.
    pub(crate) fn facets(&self, dim: usize, facets: &[Facet]) -> Self {
        let mut region = Self {
            points: Arc::clone(&self.points),
            parts: Vec::new(),
            on_boundary: true,
        };
        let nodes = facets
            .iter()
            .flat_map(|facet| facet.nodes[..dim].iter().chain([&facet.inner]));
        let nodes: Vec<u32> = nodes.copied().collect();
        region.extend(&Element::on_facet(dim, Degree::Three), &nodes);
        region
    }

    fn extend(&mut self, element: &Element, nodes: &[u32]) {
        let width = element.nodes + usize::from(self.on_boundary);
        let size = (nodes.len() / width)
            .div_ceil(MOST_PARTS)
            .max(SMALLEST_PART[element.dim]);
        let part = |nodes| Part::new(element, nodes, width, &self.points);
        self.parts
            .par_extend(nodes.par_chunks(size * width).map(part));
    }

    fn sites(&self, part: &Part, chunk: Range<usize>) -> Vec<Site> {
        part.sites(chunk, &self.points, self.on_boundary)
    }

    /// The nodes of each cell. A cell may come more than once.
    pub(crate) fn nodes_of_cells(&self) -> impl Iterator<Item = impl Iterator<Item = u32> + Clone> {
        self.parts.iter().flat_map(Part::cells)
    }

    /// The sums over all cells of what `kernel` adds for each.
    pub(crate) fn sum<S: Simd, const N: usize, const SUMS: usize>(
        &self,
        simd: S,
        data: Data<'_, N>,
        kernel: impl Fn(&Cells<'_, S>, &mut [Lanes<S>; SUMS]) + Sync,
    ) -> [f64; SUMS] {
        let sum_over = |index| {
            let mut sums = [0.0.lanes(simd); SUMS];
            self.visit(
                simd,
                index,
                data,
                #[inline(always)]
                |cells| kernel(cells, &mut sums),
            );
            sums
        };
        let parts: Vec<_> = (0..self.parts.len())
            .into_par_iter()
            .map(sum_over)
            .collect();
        std::array::from_fn(|i| parts.iter().map(|sums| sums[i].sum()).sum())
    }

    /// Adds to `load` what `kernel` puts on the nodes of each cell, and sums what it returns.
    pub(crate) fn assemble<S: Simd, const N: usize>(
        &self,
        simd: S,
        data: Data<'_, N>,
        load: &mut [f64],
        kernel: impl Fn(&Cells<'_, S>, &mut Nodal<S>) -> Lanes<S> + Sync,
    ) -> f64 {
        let add_part = |index: usize, load: &mut [f64]| {
            let (first, mut sum) = (self.parts[index].span.start, 0.0.lanes(simd));
            self.visit(
                simd,
                index,
                data,
                #[inline(always)]
                |cells| {
                    let mut local = [cells.zero(); NODES];
                    sum += kernel(cells, &mut local);
                    cells.scatter(&local, load, first);
                },
            );
            sum.sum()
        };
        // A few facets can span all the nodes, so they get no buffers.
        if self.on_boundary || self.parts.len() == 1 {
            let parts = self.parts.iter().enumerate();
            return parts
                .map(|(index, part)| add_part(index, &mut load[part.span.clone()]))
                .sum();
        }
        let buffered = |(index, part): (usize, &Part)| {
            let mut buffer = vec![0.0; part.span.len()];
            (add_part(index, &mut buffer), buffer)
        };
        let results: Vec<_> = self.parts.par_iter().enumerate().map(buffered).collect();
        for (part, (_, buffer)) in self.parts.iter().zip(&results) {
            for (load, value) in load[part.span.clone()].iter_mut().zip(buffer) {
                *load += value;
            }
        }
        results.iter().map(|(sum, _)| sum).sum()
    }

    /// Adds (f, φ) to `load`, where f combines the components of a field with these `factors`.
    pub(crate) fn add_load<const N: usize>(
        &self,
        data: Data<'_, N>,
        factors: [f64; N],
        load: &mut [f64],
    ) {
        vectorised!(|simd| self.assemble(
            simd,
            data,
            load,
            #[inline(always)]
            |cells, load| {
                for at in cells.points() {
                    let mut f = cells.zero();
                    for (component, factor) in factors.into_iter().enumerate() {
                        f = at.data(component).mul_add(factor, f);
                    }
                    at.test(f, load);
                }
                cells.zero()
            }
        ));
    }

    /// (1, φ): each node's share of the region's measure.
    pub(crate) fn shares(&self) -> Vec<f64> {
        let mut shares = vec![0.0; self.points.len()];
        self.assemble(
            pulp::Scalar::new(),
            Data::none(),
            &mut shares,
            |cells, load| {
                cells.points().for_each(|at| at.test(1.0, load));
                cells.zero()
            },
        );
        shares
    }

    #[inline(always)]
    fn visit<S: Simd, const N: usize>(
        &self,
        simd: S,
        index: usize,
        data: Data<'_, N>,
        mut kernel: impl FnMut(&Cells<'_, S>),
    ) {
        let part = &self.parts[index];
        if N == 0 {
            return part.visit(simd, part.all(), &self.points, &[], kernel);
        }
        let mut kept = data.kept.get(index).into_iter().flatten();
        let mut rows = vec![0.0; N * CHUNK];
        for chunk in part.chunks() {
            let rows = &mut rows[..N * chunk.len() * part.sites_in_batch()];
            match kept.next() {
                Some(prepared) => data.field.evaluate(prepared, data.time, rows),
                None => {
                    let prepared = data.field.prepare(&self.sites(part, chunk.clone()));
                    data.field.evaluate(&prepared, data.time, rows);
                }
            }
            part.visit(
                simd,
                chunk,
                &self.points,
                rows,
                #[inline(always)]
                |cells| kernel(cells),
            );
        }
    }
}
