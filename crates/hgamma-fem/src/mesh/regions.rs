//! Named sets of cells, and the facets round them.

use std::collections::{HashMap, HashSet};

use super::cell::Cell;
use super::facets::facing_away;
use super::{Facet, Group, Interpolation, Mesh};
use crate::sparse::rows;

/// A facet as one of its cells has it.
pub(crate) struct CellFacet {
    /// The position of the cell in the mesh, and that of the facet in the reference cell.
    pub(crate) cell: u32,
    pub(crate) local: usize,
    pub(crate) facet: Facet,
}

impl Mesh {
    /// The names that select a part of the domain.
    pub fn region_names(&self) -> Vec<&str> {
        Group::names(&self.regions)
    }

    /// The positions, among [`cells`](Self::cells), of those that a name selects. They rise.
    pub fn region(&self, name: &str) -> Option<&[u32]> {
        Group::find(&self.regions, name)
    }

    /// Gives a name to the cells whose positions pass the test, in the place of any that had it.
    /// Refinement hands it on to their children.
    pub fn set_region(&mut self, name: &str, test: impl Fn(usize) -> bool) {
        for region in &mut self.regions {
            region.names.retain(|own| own != name);
        }
        let cells = (0..self.cell_count() as u32).filter(|&cell| test(cell as usize));
        let region = Group::of(vec![name.to_owned()], cells.collect());
        self.regions.push(region);
    }

    /// For each facet of the boundary, the position of its cell.
    pub fn cells_at_boundary(&self) -> Vec<u32> {
        let positions: HashMap<_, usize> = self.boundary.iter().map(Facet::key).zip(0..).collect();
        let on_boundary = self.marked(self.boundary.iter().flat_map(Facet::vertices));
        let mut cells = vec![0; self.boundary.len()];
        for CellFacet { cell, facet, .. } in self.facets_within(&on_boundary) {
            if let Some(&position) = positions.get(&facet.key()) {
                cells[position] = cell;
            }
        }
        cells
    }

    /// The facets that these `cells`, which rise, share with the others.
    pub(crate) fn interface(&self, cells: &[u32]) -> Vec<CellFacet> {
        let is_inside = |cell: u32| cells.binary_search(&cell).is_ok();
        let touched = |inside: bool| {
            let cells = self
                .cells()
                .zip(0..)
                .filter(|&(_, cell)| is_inside(cell) == inside);
            self.marked(cells.flat_map(|((_, vertices), _)| vertices))
        };
        let both = touched(true).into_iter().zip(touched(false));
        let shared: Vec<bool> = both.map(|(inside, outside)| inside && outside).collect();
        let (mut own, others): (Vec<_>, Vec<_>) = self
            .facets_within(&shared)
            .partition(|found| is_inside(found.cell));
        let others: HashSet<_> = others.iter().map(|found| found.facet.key()).collect();
        own.retain(|found| others.contains(&found.facet.key()));
        own
    }

    /// For each node, whether it is among these.
    fn marked<'a>(&self, nodes: impl Iterator<Item = &'a u32>) -> Vec<bool> {
        let mut marks = vec![false; self.points.len()];
        nodes.for_each(|&node| marks[node as usize] = true);
        marks
    }

    /// Each cell's facets whose vertices are all marked.
    fn facets_within(&self, marks: &[bool]) -> impl Iterator<Item = CellFacet> {
        self.cells()
            .zip(0..)
            .flat_map(move |((shape, vertices), cell)| {
                let facets = shape.reference().facets.iter().enumerate();
                facets.filter_map(move |(local, row)| {
                    let facet = Facet::of(vertices, row);
                    let is_within = facet.nodes.iter().all(|&node| marks[node as usize]);
                    is_within.then(|| CellFacet {
                        cell,
                        local,
                        facet: facing_away(shape.dim(), facet, vertices, &self.points),
                    })
                })
            })
    }

    /// For each cell of the refined mesh, the position of its parent: the cell whose vertices its
    /// own are interpolated from.
    pub(crate) fn parents(&self, fine: &Self, interpolation: &Interpolation) -> Vec<u32> {
        let key = |(_, cell): (_, &[u32])| Cell::<8>::new(cell.iter().copied()).sorted();
        let positions: HashMap<_, u32> = self.cells().map(key).zip(0..).collect();
        let (row, mut vertices) = (rows(interpolation.matrix()), Vec::new());
        let parent = |(shape, child): (_, &[u32])| {
            vertices.clear();
            vertices.extend(child.iter().flat_map(|&vertex| row(vertex as usize).0));
            vertices.sort_unstable();
            vertices.dedup();
            positions[&key((shape, &vertices))]
        };
        fine.cells().map(parent).collect()
    }

    pub(super) fn regions_of_children(
        &self,
        fine: &Self,
        interpolation: &Interpolation,
    ) -> Vec<Group> {
        let (count, mut parents) = (self.cell_count(), None);
        let children = |Group { names, members }: &Group| {
            let mut cells: Vec<u32> = (0..fine.cell_count() as u32).collect();
            if members.len() < count {
                let parents = parents.get_or_insert_with(|| self.parents(fine, interpolation));
                cells.retain(|&cell| members.binary_search(&parents[cell as usize]).is_ok());
                cells.shrink_to_fit();
            }
            Group::of(names.clone(), cells)
        };
        self.regions.iter().map(children).collect()
    }
}
