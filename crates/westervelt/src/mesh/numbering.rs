//! An order of nodes and cells that keeps neighbours close in memory.

use rayon::prelude::*;

use super::buckets::Buckets;
use super::cell::{Cell, NO_NODE};
use super::geometry::widest_axis;
use crate::point::Point;

/// Breadth first from an end of each piece of the mesh, as in Cuthill and McKee's order.
/// A cell then spans at most two fronts, so the bandwidth is small.
pub(super) struct Order {
    /// Only those that cells use.
    pub(super) nodes: Vec<u32>,
    /// Sorted by their first node in `nodes`.
    pub(super) cells: Vec<u32>,
    /// The number of pieces that share no node.
    pub(super) pieces: usize,
}

impl Order {
    pub(super) fn new(dim: usize, points: &[Point], cells: &[Cell]) -> Self {
        let incidences = || {
            let numbered = cells.iter().zip(0_u32..);
            numbered.flat_map(|(cell, index)| cell.nodes().iter().map(move |&node| (node, index)))
        };
        let (cells_at, starts) = rayon::join(
            || Buckets::new(points.len(), incidences),
            || lengthwise(dim, points),
        );
        let mut search = Search {
            nodes: Queue::new(points.len()),
            cells: Queue::new(cells.len()),
        };
        let mut pieces = 0;
        for start in starts {
            if !search.nodes.seen[start as usize] && !cells_at.get(start).is_empty() {
                search.spread_from(start, cells, &cells_at);
                pieces += 1;
            }
        }
        Self {
            nodes: search.nodes.into_items(),
            cells: search.cells.into_items(),
            pieces,
        }
    }

    /// The position in this order of each of that many nodes, or [`NO_NODE`].
    pub(super) fn positions(&self, nodes: usize) -> Vec<u32> {
        let mut positions = vec![NO_NODE; nodes];
        for (&node, position) in self.nodes.iter().zip(0..) {
            positions[node as usize] = position;
        }
        positions
    }
}

/// The nodes from one end of the mesh to the other.
fn lengthwise(dim: usize, points: &[Point]) -> Vec<u32> {
    let axis = widest_axis(dim, points.iter().copied());
    let mut keyed = Vec::from_iter(points.iter().map(|point| point[axis]).zip(0..));
    keyed.par_sort_by(|a, b| a.0.total_cmp(&b.0));
    keyed.into_iter().map(|(_, node)| node).collect()
}

struct Search {
    nodes: Queue,
    cells: Queue,
}

impl Search {
    /// Visits the piece that holds `start`.
    fn spread_from(&mut self, start: u32, cells: &[Cell], cells_at: &Buckets<u32>) {
        self.nodes.add(&[start]);
        // Gathering a whole front before looking at it lets the reads from memory overlap.
        let (mut around, mut corners) = (Vec::new(), Vec::new());
        while self.nodes.done < self.nodes.len {
            for &node in self.nodes.front() {
                around.extend_from_slice(cells_at.get(node));
            }
            self.cells.add(&around);
            around.clear();
            corners.extend(self.cells.front().iter().map(|&cell| cells[cell as usize]));
            corners
                .drain(..)
                .for_each(|cell| self.nodes.add(cell.nodes()));
        }
    }
}

/// A queue that takes each number once.
struct Queue {
    /// With room for all, and one more.
    items: Vec<u32>,
    len: usize,
    done: usize,
    seen: Vec<bool>,
}

impl Queue {
    fn new(numbers: usize) -> Self {
        Self {
            items: vec![0; numbers + 1],
            len: 0,
            done: 0,
            seen: vec![false; numbers],
        }
    }

    /// Has no branch on what was seen, which no processor could predict.
    #[inline]
    fn add(&mut self, numbers: &[u32]) {
        let mut len = self.len;
        for &number in numbers {
            self.items[len] = number;
            len += usize::from(!std::mem::replace(&mut self.seen[number as usize], true));
        }
        self.len = len;
    }

    /// Takes all that are waiting.
    fn front(&mut self) -> &[u32] {
        &self.items[std::mem::replace(&mut self.done, self.len)..self.len]
    }

    fn into_items(mut self) -> Vec<u32> {
        self.items.truncate(self.len);
        self.items
    }
}
