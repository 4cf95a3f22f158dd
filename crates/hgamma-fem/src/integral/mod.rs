//! Integrals over the cells of a space, or over facets of its boundary, in any dimension.
//!
//! The cells are cut into partitions by their number alone, and the results of those are added in
//! order. So no result depends on the number of threads.

mod data;
mod map;
mod matrices;
mod partition;
mod tables;
mod values;

use std::sync::Arc;

use rayon::prelude::*;

pub use self::data::{Chunk, Data, NoData};
pub use self::matrices::ShapeFunction;
use self::partition::Partition;
pub use self::partition::{CHUNK, Site};
use self::tables::Tables;
pub use self::values::CellValues;
use self::values::Pass;
use crate::element::ReferenceCell;
use crate::lanes::{Block, Lanes, Operand, Simd};
use crate::point::Point;
use crate::space::Space;
use crate::vectorised;

/// Fewer cells of degree 1 than this, by their dimension, are not worth handing to another thread.
const SMALLEST_PARTITION: [usize; 4] = [16384, 16384, 2048, 2048];
/// Each partition has a buffer for its load, and those overlap.
const MOST_PARTITIONS: usize = 32;

/// How many batches have their loads added at once.
const RUN: usize = 16;

/// A quadrature rule on cells of a [`Space`], or on facets. If the mesh is axisymmetric, it carries 2πx.
pub struct Integrator {
    points: Arc<[Point]>,
    partitions: Vec<Partition>,
    on_boundary: bool,
}

impl Integrator {
    /// On all cells, with a rule that is exact for polynomials of the degree `exactness`.
    pub fn cells(space: &Space, exactness: usize) -> Self {
        let mut this = Self::empty(space, false);
        for block in space.blocks() {
            this.extend(space, block.shape.reference(), exactness, &block.nodes);
        }
        this
    }

    /// On the cells at these positions of the mesh, which rise.
    pub fn region(space: &Space, cells: &[u32], exactness: usize) -> Self {
        let (mut this, mut wanted) = (Self::empty(space, false), cells.iter().peekable());
        let mut positions = 0..;
        for block in space.blocks() {
            let mut nodes = Vec::new();
            for (cell, position) in block.cells().zip(&mut positions) {
                nodes.extend(wanted.next_if_eq(&&position).map_or(&[][..], |_| cell));
            }
            this.extend(space, block.shape.reference(), exactness, &nodes);
        }
        this
    }

    /// On the facets between such a [`region`](Self::region) and the other cells. The normal points
    /// out of the region.
    pub fn interface(space: &Space, cells: &[u32], exactness: usize) -> Self {
        Self::on_facets(space, &space.interface(cells), exactness)
    }

    /// On the facets at these positions of the mesh's boundary.
    ///
    /// # Panics
    /// If there is no such facet.
    pub fn facets(space: &Space, facets: &[u32], exactness: usize) -> Self {
        let (mesh, mut nodes) = (space.mesh(), Vec::new());
        for &facet in facets {
            nodes.extend_from_slice(space.facet_nodes(facet));
            nodes.push(mesh.boundary[facet as usize].inner);
        }
        Self::on_facets(space, &nodes, exactness)
    }

    fn on_facets(space: &Space, nodes: &[u32], exactness: usize) -> Self {
        let mut this = Self::empty(space, true);
        let facet = space.blocks()[0].shape.reference().facet;
        this.extend(space, facet, exactness, nodes);
        this
    }

    fn empty(space: &Space, on_boundary: bool) -> Self {
        Self {
            points: Arc::clone(&space.points),
            partitions: Vec::new(),
            on_boundary,
        }
    }

    fn extend(
        &mut self,
        space: &Space,
        cell: &'static ReferenceCell,
        exactness: usize,
        nodes: &[u32],
    ) {
        let tables = Arc::new(Tables::new(space, cell, exactness));
        let width = tables.functions.nodes() + usize::from(self.on_boundary);
        let smallest = SMALLEST_PARTITION[cell.dim] / space.degree().pow(cell.dim as u32 + 1);
        let size = (nodes.len() / width)
            .div_ceil(MOST_PARTITIONS)
            .max(smallest);
        let partition = |nodes| Partition::new(&tables, &self.points, nodes, width);
        self.partitions
            .par_extend(nodes.par_chunks(size * width).map(partition));
    }

    /// The node of each unknown of the space.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// The unknowns of each cell. A cell may come more than once.
    pub fn nodes_of_cells(&self) -> impl Iterator<Item = impl Iterator<Item = u32> + Clone> {
        self.partitions.iter().flat_map(Partition::cells)
    }

    /// All the chunks that [`Data`] are evaluated on, in the groups that threads take.
    pub fn chunks(&self) -> Vec<Vec<Chunk<'_>>> {
        (0..self.partitions.len())
            .map(|index| self.chunks_of(index).collect())
            .collect()
    }

    fn chunks_of(&self, index: usize) -> impl Iterator<Item = Chunk<'_>> {
        let partition = &self.partitions[index];
        let chunk = move |(at, batches)| Chunk {
            partition,
            batches,
            position: [index, at],
        };
        partition.chunks().enumerate().map(chunk)
    }

    /// The integral of each value of the `integrand`. It sees the `functions`, which are given by
    /// their unknowns, and the `data`.
    pub fn integrate<S: Simd, const F: usize, const N: usize, const SUMS: usize>(
        &self,
        simd: S,
        functions: [&[f64]; F],
        data: &dyn Data<N>,
        integrand: impl Fn(&mut CellValues<'_, S, F, N>) -> [Lanes<S>; SUMS] + Sync + Copy,
    ) -> [f64; SUMS] {
        let integrate = |index| {
            self.visit(
                simd,
                index,
                functions,
                data,
                integrand,
                #[inline(always)]
                |_, _| {},
            )
        };
        total(
            (0..self.partitions.len())
                .into_par_iter()
                .map(integrate)
                .collect(),
        )
    }

    /// As [`integrate`](Self::integrate), and adds to `load` what the integrand
    /// [tests](CellValues::test).
    pub fn assemble<S: Simd, const F: usize, const N: usize, const SUMS: usize>(
        &self,
        simd: S,
        functions: [&[f64]; F],
        data: &dyn Data<N>,
        load: &mut [f64],
        integrand: impl Fn(&mut CellValues<'_, S, F, N>) -> [Lanes<S>; SUMS] + Sync + Copy,
    ) -> [f64; SUMS] {
        let add_partition = |index: usize, load: &mut [f64], shifts: [usize; 2]| {
            let partition = &self.partitions[index];
            let count = partition.tables.functions.nodes();
            let mut waiting = vec![Block::default(); RUN * count];
            self.visit(
                simd,
                index,
                functions,
                data,
                integrand,
                #[inline(always)]
                |batch, local| {
                    let slots = &mut waiting[batch % RUN * local.len()..][..local.len()];
                    for (slot, values) in slots.iter_mut().zip(local) {
                        *slot = values.block();
                    }
                    if batch % RUN == RUN - 1 || batch + 1 == partition.batches().end {
                        partition.scatter(batch - batch % RUN..batch + 1, &waiting, shifts, load);
                    }
                },
            )
        };
        // A few facets can span all the nodes, so they get no buffers.
        if self.on_boundary || self.partitions.len() == 1 {
            return total(
                (0..self.partitions.len())
                    .map(|index| add_partition(index, load, [0; 2]))
                    .collect(),
            );
        }
        self.in_buffers(load, &add_partition)
    }

    /// Has each partition add to a buffer of its own, and adds those to `load` in order.
    fn in_buffers<const SUMS: usize>(
        &self,
        load: &mut [f64],
        add_partition: &AddPartition<'_, SUMS>,
    ) -> [f64; SUMS] {
        let buffered = |(index, partition): (usize, &Partition)| {
            let [vertices, others] = &partition.spans;
            let mut buffer = vec![0.0; vertices.len() + others.len()];
            let shifts = [vertices.start, others.start.saturating_sub(vertices.len())];
            (add_partition(index, &mut buffer, shifts), buffer)
        };
        let (sums, buffers): (_, Vec<_>) =
            self.partitions.par_iter().enumerate().map(buffered).unzip();
        for (partition, buffer) in self.partitions.iter().zip(&buffers) {
            let (of_vertices, of_others) = buffer.split_at(partition.spans[0].len());
            for (span, values) in partition.spans.iter().zip([of_vertices, of_others]) {
                load[span.clone()]
                    .iter_mut()
                    .zip(values)
                    .for_each(|(load, value)| *load += value);
            }
        }
        total(sums)
    }

    /// Adds (f, φ) to `load`, where f combines the components of the data with these `factors`.
    pub fn add_load<const N: usize>(
        &self,
        data: &dyn Data<N>,
        factors: [f64; N],
        load: &mut [f64],
    ) {
        vectorised!(|simd| self.assemble(
            simd,
            [],
            data,
            load,
            #[inline(always)]
            |at| {
                let mut f = 0.0.lanes(simd);
                for (component, factor) in at.data().iter().zip(&factors) {
                    f = component.mul_add(*factor, f);
                }
                at.test(f);
                []
            }
        ));
    }

    /// (1, φ): the row sums of the mass matrix.
    pub fn lumped_mass(&self) -> Vec<f64> {
        let mut sums = vec![0.0; self.points.len()];
        self.assemble(pulp::Scalar, [], &NoData, &mut sums, |at| {
            at.test(1.0);
            []
        });
        sums
    }

    /// Integrates over one partition, and gives `scatter` what was tested on each batch.
    #[inline(always)]
    fn visit<S: Simd, const F: usize, const N: usize, const SUMS: usize>(
        &self,
        simd: S,
        index: usize,
        functions: [&[f64]; F],
        data: &dyn Data<N>,
        integrand: impl Fn(&mut CellValues<'_, S, F, N>) -> [Lanes<S>; SUMS] + Copy,
        mut scatter: impl FnMut(usize, &[Lanes<S>]),
    ) -> [f64; SUMS] {
        let (partition, zero) = (&self.partitions[index], 0.0.lanes(simd));
        let (count, of_map) = (
            partition.tables.functions.nodes(),
            partition.tables.map.nodes(),
        );
        let mut rows = vec![0.0; N * CHUNK.max(partition.sites_in_batch())];
        let mut large = (
            vec![[zero; F]; count],
            vec![zero; count],
            vec![[zero; 3]; of_map],
        );
        let mut totals = [zero; SUMS];
        // With no data, all batches are one chunk.
        for chunk in self
            .chunks_of(index)
            .take(if N == 0 { 1 } else { usize::MAX })
        {
            let batches = if N == 0 {
                partition.batches()
            } else {
                chunk.batches.clone()
            };
            let rows = &mut rows[..N * batches.len() * partition.sites_in_batch()];
            data.evaluate(&chunk, rows);
            let pass = Pass {
                partition,
                batches,
                functions,
                rows,
            };
            vectorised!(simd, |simd| {
                // What a copy has captured is known not to change, and stays in registers.
                let (mut sums, integrand) = (totals, integrand);
                macro_rules! run {
                    ($count:literal) => {
                        run!(&mut [[zero; F]; $count], &mut [zero; $count], &mut [[zero; 3]; $count])
                    };
                    ($($scratch:expr),*) => {
                        pass.run(
                            simd,
                            ($($scratch),*),
                            &mut sums,
                            #[inline(always)]
                            |at, sums| {
                                for (sum, term) in sums.iter_mut().zip(&integrand(at)) {
                                    *sum = term.mul_add(at.dx, *sum);
                                }
                            },
                            #[inline(always)]
                            |batch, local, _| scatter(batch, local),
                        )
                    };
                }
                // The smallest elements stay in registers. Unrolling the scalar code too would
                // double the time to compile, for few machines.
                match count {
                    2 if const { S::F64_LANES > 1 } && of_map == 2 => run!(2),
                    3 if const { S::F64_LANES > 1 } && of_map == 3 => run!(3),
                    4 if const { S::F64_LANES > 1 } && of_map == 4 => run!(4),
                    _ => run!(&mut large.0[..count], &mut large.1[..count], &mut large.2),
                }
                totals = sums;
            });
        }
        totals.map(Lanes::sum)
    }
}

/// Adds the partition at a position to a load, with these shifts, and gives its integrals.
type AddPartition<'a, const SUMS: usize> =
    dyn Fn(usize, &mut [f64], [usize; 2]) -> [f64; SUMS] + Sync + 'a;

fn total<const SUMS: usize>(partitions: Vec<[f64; SUMS]>) -> [f64; SUMS] {
    std::array::from_fn(|i| partitions.iter().map(|sums| sums[i]).sum())
}
