//! Block elimination in a dense symmetric matrix.

use hgamma_fem::lanes::{LANES, Lanes, Operand, Simd};
use hgamma_fem::vectorised;

/// How many columns are updated at once, so that each load serves several products.
const WIDTH: usize = 4;

/// A symmetric matrix, column by column. What is above the diagonal has no meaning.
pub(super) struct Dense {
    size: usize,
    /// How many blocks a column takes.
    height: usize,
    blocks: Vec<[f64; LANES]>,
}

impl Dense {
    pub(super) fn zeros(size: usize) -> Self {
        let height = size.div_ceil(LANES);
        let blocks = vec![[0.0; LANES]; height * (size + WIDTH)];
        Self {
            size,
            height,
            blocks,
        }
    }

    #[inline(always)]
    pub(super) fn column(&mut self, column: usize) -> &mut [f64] {
        &mut self.blocks[column * self.height..].as_flattened_mut()[..self.size]
    }

    /// Turns [A Bᵀ; B C] into [A⁻¹ ·; −B·A⁻¹ C − B·A⁻¹·Bᵀ], where A has `count` rows. `None` if A is not
    /// positive definite.
    pub(super) fn eliminate(&mut self, count: usize) -> Option<()> {
        for column in 0..count {
            for row in 0..column {
                self.column(column)[row] = self.column(row)[column];
            }
        }
        // The rows of B, in groups that lie side by side.
        let mut coupling = vec![[0.0; WIDTH]; (self.size - count).div_ceil(WIDTH) * count];
        for column in 0..count {
            for (row, entry) in self.column(column)[count..].iter_mut().enumerate() {
                coupling[row / WIDTH * count + column][row % WIDTH] = *entry;
                *entry = -*entry;
            }
        }
        vectorised!(|simd| {
            self.invert(simd, count)?;
            self.update(simd, count, &coupling);
            Some(())
        })
    }

    /// Multiplies the first columns by A⁻¹, and leaves that in the place of A: Gauss and Jordan's method.
    #[inline(always)]
    fn invert<S: Simd>(&mut self, simd: S, count: usize) -> Option<()> {
        let mut known = vec![[0.0; LANES]; self.height];
        for pivot in 0..count {
            let (block, lane) = (pivot / LANES, pivot % LANES);
            let inverse = self.column(pivot)[pivot].recip();
            if !(inverse > 0.0 && inverse.is_finite()) {
                return None;
            }
            for (known, entry) in known.iter_mut().zip(&self.blocks[pivot * self.height..]) {
                *known = (entry[..].lanes(simd) * inverse).values;
            }
            for column in self.blocks.chunks_exact_mut(self.height).take(count) {
                let factor = -column[block][lane];
                for (entry, known) in column.iter_mut().zip(&known) {
                    *entry = known[..].lanes(simd).mul_add(factor, &entry[..]).values;
                }
                column[block][lane] = factor * inverse;
            }
            self.blocks[pivot * self.height..][..self.height].copy_from_slice(&known);
            self.column(pivot)[pivot] = inverse;
        }
        Some(())
    }

    /// Adds to the other columns the first ones times Bᵀ.
    #[inline(always)]
    fn update<S: Simd>(&mut self, simd: S, count: usize, coupling: &[[f64; WIDTH]]) {
        let height = self.height;
        let (first, others) = self.blocks.split_at_mut(count * height);
        for (group, factors) in coupling.chunks(count.max(1)).enumerate() {
            let columns = &mut others[group * WIDTH * height..][..WIDTH * height];
            for block in (count + group * WIDTH) / LANES..height {
                let mut sums: [Lanes<S>; WIDTH] = [0.0.lanes(simd); WIDTH];
                for (column, factors) in factors.iter().enumerate() {
                    let entries = first[column * height + block][..].lanes(simd);
                    for (sum, factor) in sums.iter_mut().zip(factors) {
                        *sum = entries.mul_add(*factor, *sum);
                    }
                }
                for (column, sum) in sums.into_iter().enumerate() {
                    let entries = &mut columns[column * height + block];
                    *entries = (sum + &entries[..]).values;
                }
            }
        }
    }
}
