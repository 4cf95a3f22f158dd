//! A rung between two meshes of degree 1 on a line, whose sums can stay in registers.

use hgamma_fem::lanes::{Block, LANES, Operand, Simd};
use hgamma_fem::sparse::{self, Matrix};

use super::descent::{Descent, Tile};

/// How many nodes have their differences found at once. They stay in the first-level cache.
const RUN: usize = 8 * LANES;

pub(super) struct Line(Vec<Node>);

/// Of the finer mesh.
struct Node {
    /// The coarse cell that it lies in, and the weights of that cell's ends.
    cell: usize,
    weights: [f64; 2],
    /// Its row of each form.
    rows: [[f64; 3]; 2],
}

impl Line {
    /// `None` unless both meshes are numbered from one end to the other.
    pub(super) fn new(up: &Matrix, forms: &[Matrix; 2]) -> Option<Self> {
        if sparse::bandwidth(&forms[0]) != 1 {
            return None;
        }
        let entry = |matrix: &Matrix, row, column| matrix.get(row, column).copied().unwrap_or(0.0);
        let mut nodes: Vec<Node> = Vec::with_capacity(up.rows());
        for (node, (parents, _)) in (0..up.rows()).map(sparse::rows(up)).enumerate() {
            let cell = up.cols().checked_sub(2)?.min(*parents.first()? as usize);
            let follows = nodes
                .last()
                .map_or(cell == 0, |last| cell == last.cell || cell == last.cell + 1);
            if !follows || *parents.last()? as usize > cell + 1 {
                return None;
            }
            let others = [node.checked_sub(1).unwrap_or(up.rows()), node, node + 1];
            nodes.push(Node {
                cell,
                weights: [cell, cell + 1].map(|end| entry(up, node, end)),
                rows: forms
                    .each_ref()
                    .map(|form| others.map(|other| entry(form, node, other))),
            });
        }
        Some(Self(nodes))
    }

    /// Gives the new squares.
    #[inline(always)]
    pub(super) fn descend<S: Simd, const FORMS: usize>(
        &self,
        simd: S,
        descent: Descent<'_, FORMS>,
    ) -> [Block; 2] {
        let Descent {
            fine,
            coarse,
            moments,
            restricted,
            mut squares,
        } = descent;
        // It starts with the node before the run, and ends with a tile past it.
        let mut w = [Block::default(); 1 + RUN + LANES];
        restricted[..2].fill([Block::default(); FORMS]);
        let mut reached = 0;
        for (first, run) in (0..).step_by(RUN).zip(self.0.chunks(RUN)) {
            w.copy_within(RUN.., 0);
            let tiles = w[1..]
                .chunks_exact_mut(LANES)
                .zip(self.0[first..].chunks(LANES))
                .enumerate();
            for (index, (w, nodes)) in tiles.skip(usize::from(first > 0)) {
                let tile = Tile::new(fine, first + index * LANES);
                for (lane, (w, node)) in w.iter_mut().zip(nodes).enumerate() {
                    let (ends, [a, b]) = (&coarse[node.cell..][..2], node.weights);
                    *w = (tile.node(simd, lane)
                        - ends[0].lanes(simd).mul_add(a, ends[1].lanes(simd) * b))
                    .block();
                }
            }
            for (form, square) in squares.iter_mut().enumerate().take(FORMS) {
                let (mut cell, mut sum) = (reached, square.lanes(simd));
                let mut ends = [
                    restricted[cell][form].lanes(simd),
                    restricted[cell + 1][form].lanes(simd),
                ];
                let mut olds = moments.get(first..).unwrap_or_default().iter();
                for (node, [before, here, after]) in run.iter().zip(w.array_windows()) {
                    if node.cell != cell {
                        restricted[cell][form] = ends[0].block();
                        (ends, cell) = ([ends[1], 0.0.lanes(simd)], node.cell);
                    }
                    let [left, middle, right] = node.rows[form];
                    let mut new = here.lanes(simd).mul_add(middle, before.lanes(simd) * left);
                    new = after.lanes(simd).mul_add(right, new);
                    let mut both = new;
                    if let Some(old) = olds.next() {
                        new = new + old[form];
                        both = new + old[form];
                    }
                    sum = both.mul_add(*here, sum);
                    ends = [
                        new.mul_add(node.weights[0], ends[0]),
                        new.mul_add(node.weights[1], ends[1]),
                    ];
                }
                (restricted[cell][form], restricted[cell + 1][form]) =
                    (ends[0].block(), ends[1].block());
                *square = sum.block();
            }
            reached = run[run.len() - 1].cell;
        }
        squares
    }
}
