//! Consecutive cells of one shape: the unit of work of a thread.

use std::array::from_fn;
use std::f64::consts::TAU;
use std::ops::Range;
use std::sync::Arc;

use pulp::Scalar;

use super::map::{self, Nodes, Vector};
use super::tables::Tables;
use crate::lanes::{Block, LANES, Lanes};
use crate::point::{Point, difference};
use crate::vectorised;

/// How many sites [`Data`](super::Data) are asked for at once, so that they stay in the first-level
/// cache. It is more only where eight cells have more.
#[doc(hidden)]
pub const CHUNK: usize = 512;

/// A place where data are evaluated.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Site {
    /// The coordinates.
    pub point: Point,
    /// The outward unit normal in an integral over the boundary, and zero elsewhere.
    pub normal: Point,
}

impl Site {
    /// A site with this normal.
    pub fn new(point: Point, normal: Point) -> Self {
        Self { point, normal }
    }
}

/// Cells in batches of eight. The spare lanes of the last batch repeat a cell, with no weight.
pub(super) struct Partition {
    pub(super) tables: Arc<Tables>,
    pub(super) points: Arc<[Point]>,
    /// Batch by batch. A facet's nodes are followed by the one that its normal points away from.
    nodes: Vec<Nodes>,
    width: usize,
    /// For each batch, whether the nodes go up by one from lane to lane, as along a grid's line.
    pub(super) consecutive: Vec<bool>,
    /// The Jacobian determinants of each batch, times any 2πx: one if that is constant, or else one a point.
    determinants: Vec<Block>,
    /// Where the cells' vertices lie among all nodes, and where their other nodes do.
    pub(super) spans: [Range<usize>; 2],
}

impl Partition {
    /// `nodes` has `width` numbers for each of at least one cell.
    pub(super) fn new(
        tables: &Arc<Tables>,
        points: &Arc<[Point]>,
        nodes: &[u32],
        width: usize,
    ) -> Self {
        let (vertices, own) = (tables.cell.vertices.len(), tables.functions.nodes());
        let span = |local: Range<usize>| {
            let all = nodes.chunks(width).flat_map(|cell| &cell[local.clone()]);
            let (low, end) = all.fold((u32::MAX, 0), |(low, end), &node| {
                (low.min(node), end.max(node + 1))
            });
            low.min(end) as usize..end as usize
        };
        let batches = nodes.len().div_ceil(LANES * width);
        let distinct = if tables.map.is_affine && !tables.is_axisymmetric {
            1
        } else {
            tables.weights.len()
        };
        let mut this = Self {
            tables: Arc::clone(tables),
            points: Arc::clone(points),
            nodes: Vec::with_capacity(batches * width),
            width,
            consecutive: Vec::with_capacity(batches),
            determinants: Vec::with_capacity(batches * distinct),
            spans: [span(0..vertices), span(vertices..own)],
        };
        let ((values, gradients), mut corners) = (tables.map.flat(), Vec::new());
        for (batch, cells) in nodes.chunks(LANES * width).enumerate() {
            let count = cells.len() / width;
            let lanes = |node: usize| from_fn(|lane| cells[lane.min(count - 1) * width + node]);
            this.nodes.extend((0..width).map(lanes));
            let counts_up = |nodes: &Nodes| nodes.is_sorted_by(|a, b| a + 1 == *b);
            this.consecutive
                .push(this.batch(batch)[..own].iter().all(counts_up));
            this.gather_corners(batch, &mut corners);
            let used = Lanes::from_fn(Scalar, |lane| f64::from(lane < count));
            let at_points = values
                .chunks(corners.len())
                .zip(gradients.chunks(corners.len()));
            for (values, gradients) in at_points.take(distinct) {
                let tangents = map::tangents(tables.cell.dim, &corners, gradients);
                let mut determinant = map::determinant(tables.cell.dim, tangents) * used;
                if tables.is_axisymmetric {
                    determinant = determinant * map::place(&corners, values)[0] * TAU;
                }
                this.determinants.push(determinant.block());
            }
        }
        this
    }

    pub(super) fn batches(&self) -> Range<usize> {
        0..self.consecutive.len()
    }

    #[inline(always)]
    pub(super) fn batch(&self, batch: usize) -> &[Nodes] {
        &self.nodes[batch * self.width..][..self.width]
    }

    /// How many determinants each batch has, and all of them.
    pub(super) fn determinants(&self) -> (usize, &[Block]) {
        (
            self.determinants.len() / self.consecutive.len(),
            &self.determinants,
        )
    }

    pub(super) fn sites_in_batch(&self) -> usize {
        LANES * self.tables.weights.len()
    }

    /// The runs of batches for which data are evaluated in one call.
    pub(super) fn chunks(&self) -> impl Iterator<Item = Range<usize>> {
        let (size, end) = (
            (CHUNK / self.sites_in_batch()).max(1),
            self.consecutive.len(),
        );
        self.batches()
            .step_by(size)
            .map(move |start| start..end.min(start + size))
    }

    /// The nodes of each cell. The last cell may come more than once.
    pub(super) fn cells(&self) -> impl Iterator<Item = impl Iterator<Item = u32> + Clone> {
        self.nodes.chunks(self.width).flat_map(|batch| {
            let nodes = &batch[..self.tables.functions.nodes()];
            (0..LANES).map(move |lane| nodes.iter().map(move |lanes| lanes[lane]))
        })
    }

    /// Adds the `local` loads of some batches to `load`. `shifts` take the numbers of vertices, and
    /// those of other nodes, to their places in it.
    ///
    /// It takes one node of all the cells, and then the next. Cell by cell, each sum would have to
    /// wait for the neighbour's.
    #[inline(never)]
    pub(super) fn scatter(
        &self,
        batches: Range<usize>,
        local: &[Block],
        shifts: [usize; 2],
        load: &mut [f64],
    ) {
        let (count, vertices) = (
            self.tables.functions.nodes(),
            self.tables.cell.vertices.len(),
        );
        let nodes = &self.nodes[batches.start * self.width..];
        vectorised!(|simd| for node in 0..count {
            let shift = shifts[usize::from(node >= vertices)];
            for (batch, &is_consecutive) in self.consecutive[batches.clone()].iter().enumerate() {
                let (nodes, values) = (
                    &nodes[batch * self.width + node],
                    &local[batch * count + node],
                );
                if is_consecutive {
                    let load = &mut load[nodes[0] as usize - shift..][..LANES];
                    (Lanes::whole(simd, load, 0) + *values).store(load, 0);
                } else {
                    for (&node, value) in nodes.iter().zip(&values.0) {
                        load[node as usize - shift] += value;
                    }
                }
            }
        });
    }

    fn gather_corners(&self, batch: usize, corners: &mut Vec<Vector<Scalar>>) {
        let nodes = &self.batch(batch)[..self.tables.map.nodes()];
        corners.clear();
        corners.extend(
            nodes
                .iter()
                .map(|nodes| map::coordinates(Scalar, &self.points, nodes)),
        );
    }

    /// The quadrature points of some batches: batch by batch, point by point, and lane by lane.
    pub(super) fn sites(&self, batches: Range<usize>) -> Vec<Site> {
        let mut sites = Vec::with_capacity(batches.len() * self.sites_in_batch());
        let (cell, (values, gradients)) = (self.tables.cell, self.tables.map.flat());
        let mut corners = Vec::new();
        for batch in batches {
            self.gather_corners(batch, &mut corners);
            // The flat facet tells which side is out, however the curved one turns.
            let inner = self.batch(batch).get(self.tables.functions.nodes());
            let outward = inner.map(|inner| {
                let from_first = |node: Vector<Scalar>| difference(corners[0], node);
                let edges =
                    [cell.dim.min(1), cell.vertices.len() - 1].map(|end| from_first(corners[end]));
                map::normal(
                    cell.dim,
                    edges,
                    from_first(map::coordinates(Scalar, &self.points, inner)),
                )
            });
            for (values, gradients) in values
                .chunks(corners.len())
                .zip(gradients.chunks(corners.len()))
            {
                let place = map::place(&corners, values);
                let normal = outward.map(|outward| {
                    let [a, b, _] = map::tangents(cell.dim, &corners, gradients);
                    map::normal(cell.dim, [a, b], outward)
                });
                let in_lane = |[x, y, z]: &Vector<Scalar>, lane: usize| {
                    [x.values[lane], y.values[lane], z.values[lane]]
                };
                sites.extend((0..LANES).map(|lane| {
                    Site {
                        point: in_lane(&place, lane),
                        normal: normal
                            .as_ref()
                            .map_or([0.0; 3], |normal| in_lane(normal, lane)),
                    }
                }));
            }
        }
        sites
    }
}
