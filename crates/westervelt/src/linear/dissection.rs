//! Nested dissection: an order of elimination that keeps the factor of a matrix small.
//!
//! The cells are halved again and again. An unknown is eliminated with the smallest part that has
//! all of its cells, so a cut runs along facets and is one node thick at any degree.

use std::ops::Range;

use hgamma_fem::Integrator;

/// A part with about this many unknowns is not cut further.
const SMALLEST_PART: usize = 20;
/// The most unknowns that one front eliminates. A longer cut is a chain of fronts.
pub(super) const MOST_OWN: usize = 48;

pub(crate) struct Dissection {
    /// Each comes straight after those below it, so the last is the root.
    pub(super) fronts: Vec<Front>,
    /// The unknown at each place in the order of elimination, and the place of each unknown.
    pub(super) unknowns: Vec<u32>,
    pub(super) places: Vec<u32>,
    /// Front by front, the places of its rows, which rise, and the rows of its parent that they are.
    pub(super) rows: Vec<u32>,
    pub(super) in_parent: Vec<u32>,
}

/// A dense matrix, whose first rows are the unknowns that it eliminates. The others are those that
/// they are coupled to by then.
pub(super) struct Front {
    pub(super) own: usize,
    /// That of the first of them.
    pub(super) place: usize,
    /// In [`Dissection::rows`].
    pub(super) rows: Range<usize>,
    /// Where its own columns start, among those of all fronts.
    pub(super) values: usize,
    /// The positions of the fronts that hand their other rows on to it.
    pub(super) children: [Option<usize>; 2],
    /// The position of the first front below it, or else its own.
    pub(super) first: usize,
}

impl Front {
    pub(super) fn values_end(&self) -> usize {
        self.values + self.own * self.rows.len()
    }
}

#[derive(Clone)]
struct Cell {
    /// In the list of all cells' nodes.
    nodes: Range<u32>,
    /// Those of its bounding box.
    centre: [f32; 2],
    reach: [f32; 2],
}

/// The unknowns that a part shares with others, which rise, each with how many of its cells are outside.
type Border = Vec<(u32, u32)>;

struct Builder {
    dissection: Dissection,
    dim: usize,
    nodes: Vec<u32>,
    /// How many cells each unknown has.
    valences: Vec<u32>,
    fewest_cells: usize,
}

impl Dissection {
    /// For matrices with an entry for every two unknowns of a cell, in one or two dimensions.
    pub(crate) fn new(integrator: &Integrator, dim: usize) -> Self {
        let (points, mut nodes, mut cells) = (integrator.points(), Vec::new(), Vec::new());
        for cell in integrator.nodes_of_cells() {
            let (start, mut low, mut high) = (nodes.len(), [f32::MAX; 2], [f32::MIN; 2]);
            nodes.extend(cell);
            for &node in &nodes[start..] {
                for axis in 0..2 {
                    let x = (points[node as usize][axis] - points[0][axis]) as f32;
                    (low[axis], high[axis]) = (low[axis].min(x), high[axis].max(x));
                }
            }
            cells.push(Cell {
                nodes: start as u32..nodes.len() as u32,
                centre: [0, 1].map(|axis| (low[axis] + high[axis]) / 2.0),
                reach: [0, 1].map(|axis| (high[axis] - low[axis]) / 2.0),
            });
        }
        let mut valences = vec![0; points.len()];
        nodes.iter().for_each(|&node| valences[node as usize] += 1);
        let mut builder = Builder {
            dissection: Self {
                fronts: Vec::new(),
                unknowns: Vec::with_capacity(points.len()),
                places: vec![0; points.len()],
                rows: Vec::new(),
                in_parent: Vec::new(),
            },
            dim,
            nodes,
            valences,
            fewest_cells: (SMALLEST_PART * cells.len() / points.len()).max(1),
        };
        builder.dissect(&mut cells);
        builder.dissection.link()
    }

    /// Adds the fronts that eliminate `own`, after those of the `children`.
    fn push(&mut self, own: &[u32], border: &Border, mut children: [Option<usize>; 2]) {
        for start in (0..own.len().max(1)).step_by(MOST_OWN) {
            let (position, first_row) = (self.fronts.len(), self.rows.len());
            self.rows.extend(&own[start..]);
            self.rows.extend(border.iter().map(|(node, _)| node));
            self.fronts.push(Front {
                own: MOST_OWN.min(own.len() - start),
                place: self.unknowns.len() + start,
                rows: first_row..self.rows.len(),
                values: self.fronts.last().map_or(0, Front::values_end),
                first: children[0].map_or(position, |child| self.fronts[child].first),
                children,
            });
            children = [Some(position), None];
        }
        self.unknowns.extend(own);
    }

    /// Turns the rows from unknowns into places, and finds them in the parents.
    fn link(mut self) -> Self {
        for (place, &unknown) in (0..).zip(&self.unknowns) {
            self.places[unknown as usize] = place;
        }
        self.in_parent = vec![0; self.rows.len()];
        for front in &self.fronts {
            let rows = &mut self.rows[front.rows.clone()];
            for row in rows.iter_mut() {
                *row = self.places[*row as usize];
            }
            rows.sort_unstable();
            for child in front.children.iter().flatten() {
                let (child, mut there) = (&self.fronts[*child], 0);
                for row in child.rows.clone().skip(child.own) {
                    while self.rows[front.rows.start + there] != self.rows[row] {
                        there += 1;
                    }
                    self.in_parent[row] = there as u32;
                }
            }
        }
        self
    }
}

impl Builder {
    /// Adds the fronts of a part.
    fn dissect(&mut self, cells: &mut [Cell]) -> Border {
        let (mut met, mut children) = (Border::new(), [None; 2]);
        if cells.len() <= self.fewest_cells {
            for Cell { nodes, .. } in cells {
                let nodes = &self.nodes[nodes.start as usize..nodes.end as usize];
                let outside = |&node: &u32| (node, self.valences[node as usize] - 1);
                met.extend(nodes.iter().map(outside));
            }
        } else {
            for (half, child) in halves(cells, self.dim).into_iter().zip(&mut children) {
                met.extend(self.dissect(half));
                *child = Some(self.dissection.fronts.len() - 1);
            }
        }
        met.sort_by_key(|(node, _)| *node);
        let (mut own, mut border) = (Vec::new(), Border::new());
        for same in met.chunk_by(|a, b| a.0 == b.0) {
            let (node, all) = (same[0].0, self.valences[same[0].0 as usize]);
            match all - same.iter().map(|(_, outside)| all - outside).sum::<u32>() {
                0 => own.push(node),
                outside => border.push((node, outside)),
            }
        }
        self.dissection.push(&own, &border, children);
        border
    }
}

/// Cuts across the axis where that meets the fewest cells. With stretched cells it need not be the longer one.
fn halves(cells: &mut [Cell], dim: usize) -> [&mut [Cell]; 2] {
    // An estimate of the median will do.
    let mut sample: Vec<Cell> = cells
        .iter()
        .step_by(cells.len() / 64 + 1)
        .cloned()
        .collect();
    let cuts = (0..dim).map(|axis| {
        let by_centre = |a: &Cell, b: &Cell| a.centre[axis].total_cmp(&b.centre[axis]);
        let half = sample.len() / 2;
        let middle = sample.select_nth_unstable_by(half, by_centre).1;
        // Round-off must not deal a line of cells out to both sides.
        let at = middle.centre[axis] - 0.05 * middle.reach[axis];
        let is_met = |cell: &&Cell| (cell.centre[axis] - at).abs() <= cell.reach[axis];
        (cells.iter().filter(is_met).count(), axis, at)
    });
    let (_, axis, at) = cuts.min_by_key(|cut| cut.0).unwrap_or_default();
    let mut before = 0;
    for i in 0..cells.len() {
        cells.swap(before, i);
        before += usize::from(cells[before].centre[axis] < at);
    }
    if before.min(cells.len() - before) <= cells.len() / 4 {
        before = cells.len() / 2;
        cells.select_nth_unstable_by(before, |a, b| a.centre[axis].total_cmp(&b.centre[axis]));
    }
    cells.split_at_mut(before).into()
}
