//! The norms on the reference mesh of the errors of all levels, in one descent.
//!
//! The error of a level is that of the next finer one plus the difference w of the two, so
//! ‖e + w‖² = ‖e‖² + 2 (e, w) + ‖w‖². With (e, φ) and the norm's matrix restricted from rung to
//! rung, the reference mesh is swept once, and not once for each level. All three terms are of
//! the size of the error, so nothing cancels. Eight time points go through at once, one a lane.

mod descent;
mod general;
mod line;

use hgamma_fem::lanes::{Block, LANES};
use hgamma_fem::sparse::Matrix;
use hgamma_fem::{Integrator, vectorised};
use rayon::prelude::*;

pub(super) use descent::Snapshots;

use descent::{Descent, Tile};
use general::General;
use line::Line;

pub(super) struct Ladder {
    /// From coarse to fine.
    rungs: Vec<Rung>,
    /// For each of u, u_t and u_tt.
    scratch: [Scratch; 3],
}

/// A level, and the finer mesh above it: the interpolation between them, and the reference's mass and
/// stiffness matrices, restricted to the finer mesh.
enum Rung {
    Line(Line),
    General(Box<General>),
}

#[derive(Default)]
struct Scratch {
    coarse: Vec<Block>,
    /// Room for the finer solution less the level's.
    difference: Vec<Block>,
    /// For each rung, (e, φ) in each form with its level's error and shape functions, node by node.
    moments: Vec<Vec<Block>>,
}

impl Ladder {
    /// `ups` interpolate from each level to the next, and from the last to the `reference` mesh.
    pub(super) fn new<'a>(
        reference: &Integrator,
        ups: impl DoubleEndedIterator<Item = &'a Matrix>,
    ) -> Self {
        let mut forms: [Matrix; 2] =
            rayon::join(|| reference.mass(), || reference.stiffness()).into();
        let rung = |up: &Matrix| {
            let down = up.transpose_view().to_csr();
            let restrict = |form: &Matrix| &down * &(form * up);
            let restricted = rayon::join(|| restrict(&forms[0]), || restrict(&forms[1])).into();
            let forms = std::mem::replace(&mut forms, restricted);
            match Line::new(up, &forms) {
                Some(line) => Rung::Line(line),
                None => Rung::General(Box::new(General::new(up, forms))),
            }
        };
        let mut rungs: Vec<Rung> = ups.rev().map(rung).collect();
        rungs.reverse();
        Self {
            rungs,
            scratch: Default::default(),
        }
    }

    /// For each level, the squares of ‖e‖, ‖∇e‖, ‖e_t‖, ‖∇e_t‖ and ‖e_tt‖. `solutions` has u, u_t
    /// and u_tt of each level, and then of the reference.
    pub(super) fn squared_errors(&mut self, solutions: &[&[Snapshots; 3]]) -> Vec<[Block; 5]> {
        let descend = |(field, scratch): (usize, &mut Scratch)| {
            let mut squares = vec![[Block::default(); 2]; self.rungs.len() + 1];
            scratch.moments.resize(squares.len(), Vec::new());
            for (level, rung) in self.rungs.iter().enumerate().rev() {
                let pair = [&solutions[level][field], &solutions[level + 1][field]];
                let finer = squares[level + 1];
                // The theory has no bound on the gradient of u_tt.
                squares[level] = match field {
                    2 => scratch.descend::<1>(rung, level, pair, finer),
                    _ => scratch.descend::<2>(rung, level, pair, finer),
                };
            }
            squares
        };
        let squares: Vec<_> = self
            .scratch
            .par_iter_mut()
            .enumerate()
            .map(descend)
            .collect();
        let five = |level: usize| std::array::from_fn(|norm| squares[norm / 2][level][norm % 2]);
        (0..self.rungs.len()).map(five).collect()
    }
}

impl Scratch {
    /// From the `squares` of the finer mesh's error to those of this level's.
    fn descend<const FORMS: usize>(
        &mut self,
        rung: &Rung,
        level: usize,
        [coarse, fine]: [&Snapshots; 2],
        squares: [Block; 2],
    ) -> [Block; 2] {
        let (nodes, zero) = (coarse[0].len(), Block::default());
        self.coarse.resize(nodes.max(self.coarse.len()), zero);
        let tiles = self.coarse[..nodes].as_chunks_mut::<LANES>().0.iter_mut();
        vectorised!(|simd| for (index, blocks) in tiles.enumerate() {
            let tile = Tile::new(coarse, index * LANES);
            for (node, block) in blocks.iter_mut().enumerate() {
                *block = tile.node(simd, node).block();
            }
        });
        let (own, finer) = self.moments.split_at_mut(level + 1);
        own[level].resize(FORMS * nodes, zero);
        let descent = Descent::<FORMS> {
            fine,
            coarse: &self.coarse,
            moments: finer[0].as_chunks().0,
            restricted: own[level].as_chunks_mut().0,
            squares,
        };
        match rung {
            Rung::Line(line) => vectorised!(|simd| line.descend(simd, descent)),
            Rung::General(rung) => {
                vectorised!(|simd| rung.descend(simd, descent, &mut self.difference))
            }
        }
    }
}
