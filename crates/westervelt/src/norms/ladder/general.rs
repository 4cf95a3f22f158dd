//! A rung between any two meshes.

use hgamma_fem::lanes::{Block, LANES, Operand, Simd};
use hgamma_fem::sparse::{self, Matrix};

use super::descent::{Descent, Tile};

pub(super) struct General {
    up: Matrix,
    /// They have their entries in the same places.
    forms: [Matrix; 2],
    bandwidth: usize,
}

impl General {
    pub(super) fn new(up: &Matrix, forms: [Matrix; 2]) -> Self {
        let (up, bandwidth) = (up.clone(), sparse::bandwidth(&forms[0]));
        Self {
            up,
            forms,
            bandwidth,
        }
    }

    /// Gives the new squares. `w` is kept only within the bandwidth of the node at hand, as a ring,
    /// so that it stays in the cache.
    #[inline(always)]
    pub(super) fn descend<S: Simd, const FORMS: usize>(
        &self,
        simd: S,
        descent: Descent<'_, FORMS>,
        w: &mut Vec<Block>,
    ) -> [Block; 2] {
        let Self {
            up,
            forms,
            bandwidth,
        } = self;
        let Descent {
            fine,
            coarse,
            moments,
            restricted,
            mut squares,
        } = descent;
        restricted.fill([Block::default(); FORMS]);
        let ring = (2 * bandwidth + LANES).min(up.rows()).next_power_of_two();
        w.resize(ring.max(w.len()), Block::default());
        let (w, wrap, mut ready) = (&mut w[..ring], ring - 1, 0);
        let (parents, starts) = (sparse::rows(up), forms[0].indptr().into_raw_storage());
        let (columns, values) = (forms[0].indices(), [forms[0].data(), forms[1].data()]);
        for node in 0..up.rows() {
            while ready <= node + bandwidth && ready < up.rows() {
                let tile = Tile::new(fine, ready);
                for node in ready..up.rows().min(ready + LANES) {
                    let ((parents, weights), mut rest) = (parents(node), tile.node(simd, node));
                    sparse::each_entry(
                        parents,
                        #[inline(always)]
                        |entry, parent| {
                            rest = coarse[parent].lanes(simd).mul_add(-weights[entry], rest);
                        },
                    );
                    w[node & wrap] = rest.block();
                }
                ready += LANES;
            }
            let here = &w[node & wrap];

            let mut new = [0.0.lanes(simd); FORMS];
            if let Some(old) = moments.get(node) {
                for form in 0..FORMS {
                    new[form] = old[form].lanes(simd);
                    squares[form] = new[form].mul_add(*here, squares[form]).block();
                }
            }
            let start = starts[node];
            sparse::each_entry(
                &columns[start..starts[node + 1]],
                #[inline(always)]
                |entry, other| {
                    for (new, values) in new.iter_mut().zip(&values) {
                        *new = w[other & wrap]
                            .lanes(simd)
                            .mul_add(values[start + entry], *new);
                    }
                },
            );
            for (square, new) in squares.iter_mut().zip(&new) {
                *square = new.mul_add(*here, *square).block();
            }
            let (parents, weights) = parents(node);
            sparse::each_entry(
                parents,
                #[inline(always)]
                |entry, parent| {
                    for (moment, new) in restricted[parent].iter_mut().zip(&new) {
                        *moment = new.mul_add(weights[entry], *moment).block();
                    }
                },
            );
        }
        squares
    }
}
