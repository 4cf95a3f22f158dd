//! An order of nodes and cells that keeps neighbours close in memory.

use super::buckets::Buckets;
use super::cell::{Cell, NO_NODE};

/// Breadth first from a far end of each piece of the mesh, as in Cuthill and McKee's order.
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
    pub(super) fn new(nodes: usize, cells: &[Cell]) -> Self {
        let cells_at = Buckets::new(nodes, || {
            let numbered = cells.iter().zip(0_u32..);
            numbered.flat_map(|(cell, index)| cell.nodes().iter().map(move |&node| (node, index)))
        });
        let [mut scout, mut search] = [(); 2].map(|()| Search {
            nodes: Queue::new(nodes),
            cells: Queue::new(cells.len()),
        });
        let mut pieces = 0;
        for node in 0..nodes as u32 {
            if !scout.nodes.seen[node as usize] && !cells_at.get(node).is_empty() {
                let far_end = scout.spread_from(node, cells, &cells_at);
                search.spread_from(far_end, cells, &cells_at);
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

struct Search {
    nodes: Queue,
    cells: Queue,
}

impl Search {
    /// Visits the piece that holds `start`, and returns the node that is reached last.
    fn spread_from(&mut self, start: u32, cells: &[Cell], cells_at: &Buckets<u32>) -> u32 {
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
        self.nodes.items[self.nodes.len - 1]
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
