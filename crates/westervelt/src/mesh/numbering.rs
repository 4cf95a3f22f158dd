//! An order of nodes and cells that keeps neighbours close in memory.

use super::buckets::Buckets;
use super::cell::{Cell, NO_NODE};

/// The nodes that cells use, breadth first from a far end of each piece of the mesh, as in
/// Cuthill and McKee's order. A cell then spans at most two fronts, so the bandwidth is small.
pub(super) fn node_order(nodes: usize, cells: &[Cell]) -> Vec<u32> {
    let cells_at = Buckets::new(nodes, || {
        let numbered = cells.iter().zip(0_u32..);
        numbered.flat_map(|(cell, index)| cell.nodes().iter().map(move |&node| (node, index)))
    });
    let mut scout = Search::new(cells, &cells_at, nodes);
    let mut search = Search::new(cells, &cells_at, nodes);
    for node in 0..nodes as u32 {
        if !scout.node_seen[node as usize] && !cells_at.get(node).is_empty() {
            let far_end = scout.spread_from(node);
            search.spread_from(far_end);
        }
    }
    search.order
}

/// The position of each node in `order`, or [`NO_NODE`].
pub(super) fn positions(nodes: usize, order: &[u32]) -> Vec<u32> {
    let mut positions = vec![NO_NODE; nodes];
    for (&node, position) in order.iter().zip(0..) {
        positions[node as usize] = position;
    }
    positions
}

/// The cells sorted by their smallest node, each only once.
pub(super) fn distinct_in_order(nodes: usize, cells: &[Cell]) -> Vec<Cell> {
    let keyed = || {
        cells.iter().zip(0_u32..).map(|(cell, index)| {
            let [smallest, rest @ ..] = cell.key();
            (smallest, (rest, index))
        })
    };
    let buckets = Buckets::new(nodes, keyed).sorted();
    let mut distinct = Vec::with_capacity(cells.len());
    for node in 0..nodes as u32 {
        let copies = buckets.get(node).chunk_by(|a, b| a.0 == b.0);
        distinct.extend(copies.map(|copies| cells[copies[0].1 as usize]));
    }
    distinct
}

struct Search<'a> {
    cells: &'a [Cell],
    cells_at: &'a Buckets<u32>,
    node_seen: Vec<bool>,
    cell_seen: Vec<bool>,
    order: Vec<u32>,
}

impl<'a> Search<'a> {
    fn new(cells: &'a [Cell], cells_at: &'a Buckets<u32>, nodes: usize) -> Self {
        Self {
            cells,
            cells_at,
            node_seen: vec![false; nodes],
            cell_seen: vec![false; cells.len()],
            order: Vec::new(),
        }
    }

    /// Visits the piece that holds `start`, and returns the node that is reached last.
    fn spread_from(&mut self, start: u32) -> u32 {
        let mut next = self.order.len();
        self.visit(start);
        while let Some(&node) = self.order.get(next) {
            next += 1;
            for &cell in self.cells_at.get(node) {
                if !std::mem::replace(&mut self.cell_seen[cell as usize], true) {
                    for &neighbour in self.cells[cell as usize].nodes() {
                        self.visit(neighbour);
                    }
                }
            }
        }
        self.order[next - 1]
    }

    fn visit(&mut self, node: u32) {
        if !std::mem::replace(&mut self.node_seen[node as usize], true) {
            self.order.push(node);
        }
    }
}
