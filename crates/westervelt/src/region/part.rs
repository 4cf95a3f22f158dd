//! Consecutive cells of one element: the unit of work of a thread.

use std::ops::Range;

use pulp::Scalar;

use super::cells::{Batch, Cells};
use crate::element::Element;
use crate::field::{CHUNK, Site};
use crate::lanes::{Block, LANES, Lanes, Simd, vectorised};
use crate::point::Point;

pub(super) struct Part {
    element: Element,
    batches: Vec<Batch>,
    consecutive: Vec<bool>,
    determinants: Vec<Block>,
    /// The nodes that the cells touch lie in here.
    pub(super) span: Range<usize>,
}

impl Part {
    /// `nodes` has `width` numbers for each of at least one cell.
    pub(super) fn new(
        element: &Element,
        nodes: &[u32],
        width: usize,
        coordinates: &[Point],
    ) -> Self {
        let distinct = if element.affine {
            1
        } else {
            element.points.len()
        };
        let (mut batches, mut determinants) = (Vec::new(), Vec::new());
        batches.reserve_exact(nodes.len().div_ceil(LANES * width));
        determinants.reserve_exact(batches.capacity() * distinct);
        for nodes in nodes.chunks(LANES * width) {
            // Spare lanes repeat the last cell, with no weight.
            let count = nodes.len() / width;
            let mut batch = Batch::default();
            for (node, lanes) in batch[..width].iter_mut().enumerate() {
                *lanes = std::array::from_fn(|lane| nodes[lane.min(count - 1) * width + node]);
            }
            let used = Lanes::from_fn(Scalar::new(), |lane| f64::from(lane < count));
            let cells = view(Scalar::new(), element, &batch, coordinates);
            let corners = cells.corners();
            let points = element.points[..distinct].iter();
            determinants
                .extend(points.map(|point| (cells.determinant(&corners, point) * used).block()));
            batches.push(batch);
        }
        let bounds = |(low, high): (u32, u32), &node: &u32| (low.min(node), high.max(node));
        let (low, high) = nodes.iter().fold((u32::MAX, 0), bounds);
        let counts_up = |nodes: &[u32; LANES]| nodes.is_sorted_by(|a, b| a + 1 == *b);
        Self {
            element: element.clone(),
            consecutive: batches
                .iter()
                .map(|batch| batch[..element.nodes].iter().all(counts_up))
                .collect(),
            batches,
            determinants,
            span: low as usize..high as usize + 1,
        }
    }

    pub(super) fn sites_in_batch(&self) -> usize {
        LANES * self.element.points.len()
    }

    pub(super) fn all(&self) -> Range<usize> {
        0..self.batches.len()
    }

    /// The runs of batches for which a field is evaluated in one call.
    pub(super) fn chunks(&self) -> impl Iterator<Item = Range<usize>> {
        let (size, end) = (CHUNK / self.sites_in_batch(), self.batches.len());
        self.all()
            .step_by(size)
            .map(move |start| start..end.min(start + size))
    }

    pub(super) fn sites(
        &self,
        chunk: Range<usize>,
        coordinates: &[Point],
        on_boundary: bool,
    ) -> Vec<Site> {
        let mut sites = Vec::with_capacity(CHUNK);
        for batch in &self.batches[chunk] {
            view(Scalar::new(), &self.element, batch, coordinates)
                .push_sites(on_boundary, &mut sites);
        }
        sites
    }

    /// Runs `kernel` on some batches. `data` has rows of a field's values at their sites, if any.
    #[inline(always)]
    pub(super) fn visit<S: Simd>(
        &self,
        simd: S,
        batches: Range<usize>,
        coordinates: &[Point],
        data: &[f64],
        mut kernel: impl FnMut(&Cells<'_, S>),
    ) {
        // Unrolling the plain scalar code too would double the time to compile, for few machines.
        if const { S::F64_LANES == 1 } {
            return self.each(
                simd,
                self.element.nodes,
                batches,
                coordinates,
                data,
                &mut kernel,
            );
        }
        vectorised!(simd, |simd| match self.element.nodes {
            1 => self.each(simd, 1, batches, coordinates, data, &mut kernel),
            2 => self.each(simd, 2, batches, coordinates, data, &mut kernel),
            3 => self.each(simd, 3, batches, coordinates, data, &mut kernel),
            _ => self.each(simd, 4, batches, coordinates, data, &mut kernel),
        });
    }

    #[inline(always)]
    fn each<S: Simd>(
        &self,
        simd: S,
        nodes: usize,
        batches: Range<usize>,
        coordinates: &[Point],
        data: &[f64],
        kernel: &mut impl FnMut(&Cells<'_, S>),
    ) {
        let (sites, distinct) = (
            self.sites_in_batch(),
            self.determinants.len() / self.batches.len(),
        );
        for (offset, index) in batches.clone().enumerate() {
            kernel(&Cells {
                nodes,
                consecutive: self.consecutive[index],
                determinants: &self.determinants[index * distinct..][..distinct],
                data: data.get(offset * sites..).unwrap_or_default(),
                data_stride: batches.len() * sites,
                ..view(simd, &self.element, &self.batches[index], coordinates)
            });
        }
    }

    /// The nodes of each cell. The last cell may come more than once.
    pub(super) fn cells(&self) -> impl Iterator<Item = impl Iterator<Item = u32> + Clone> {
        self.batches.iter().flat_map(|batch| {
            let nodes = &batch[..self.element.nodes];
            (0..LANES).map(move |lane| nodes.iter().map(move |lanes| lanes[lane]))
        })
    }
}

#[inline(always)]
fn view<'a, S>(
    simd: S,
    element: &'a Element,
    batch: &'a Batch,
    coordinates: &'a [Point],
) -> Cells<'a, S> {
    Cells {
        simd,
        nodes: element.nodes,
        element,
        batch,
        consecutive: false,
        determinants: &[],
        coordinates,
        data: &[],
        data_stride: 0,
    }
}
