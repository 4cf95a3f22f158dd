//! The terms of the residual on a line of cells of degree 1, with no matrix and no index arrays.

use hgamma_fem::lanes::{Block, LANES, Lanes, Operand, Simd};
use hgamma_fem::sparse::{Matrix, bandwidth};
use hgamma_fem::vectorised;

use super::gauss::{NEAR, across, ends, fills_a_register};
use super::{Step, TILE, take_within};
use crate::physics::{self, Acoustics};
use crate::system::{Fields, System};

/// Its lists are filled up with zeros to whole lanes.
pub(super) struct Chain {
    k: f64,
    /// For each node, the entry of the stiffness matrix that leads to the next. Its rows sum to zero,
    /// so these are all of it.
    links: Vec<f64>,
    /// For each node, the weight of a Gauss point of the cell after it, times NEAR².
    weights: Vec<f64>,
}

/// How far a pass along the line has come.
#[derive(Default)]
struct Pass {
    done: usize,
    /// What the last cell adds to the next node, by its stress and by its inertia.
    left: [f64; 2],
    squares: Block,
}

impl Chain {
    /// `None` unless the equation is plain, and the nodes are numbered from one end to the other.
    pub(super) fn new(system: &System, stiffness: &Matrix) -> Option<Self> {
        let k = system.plain_k().filter(|_| bandwidth(stiffness) == 1)?;
        let (points, nodes) = (
            system.cells.points(),
            0..stiffness.rows().next_multiple_of(LANES),
        );
        let link = |node: usize| stiffness.get(node, node + 1).copied();
        let length =
            |node: usize| link(node).map_or(0.0, |_| (points[node + 1][0] - points[node][0]).abs());
        Some(Self {
            k,
            links: nodes
                .clone()
                .map(|node| link(node).unwrap_or(0.0))
                .collect(),
            weights: nodes.map(|node| length(node) / 2.0 * NEAR * NEAR).collect(),
        })
    }

    /// Adds `factor` times the stiffness matrix times `x` to `y`.
    pub(super) fn multiply_add(&self, factor: f64, x: &[f64], y: &mut [f64]) {
        let (links, last) = (&self.links[..x.len()], x.len() - 1);
        y[0] += factor * links[0] * (x[1] - x[0]);
        y[last] += factor * links[last - 1] * (x[last - 1] - x[last]);
        vectorised!(|_| {
            for ((y, &[left, right]), &[before, here, after]) in y[1..]
                .iter_mut()
                .zip(links.array_windows())
                .zip(x.array_windows())
            {
                *y += factor * (left * (before - here) + right * (after - here));
            }
        });
    }

    /// Predicts the fields, and writes their `residual`, and its `linear` part, which lacks the inertia.
    /// Gives ‖u‖². Each tile goes through all of that while it is in the cache.
    pub(super) fn start(
        &self,
        step: &Step<'_>,
        [u, ut, utt]: [&mut [f64]; 3],
        linear: &mut [f64],
        residual: &mut [f64],
    ) -> f64 {
        let (system, mut pass) = (step.system, Pass::default());
        let mut absorbing = &system.sides.absorbing[..];
        for first in (0..u.len()).step_by(TILE) {
            let end = u.len().min(first + TILE);
            let tile = [
                &mut u[first..end],
                &mut ut[first..end],
                &mut utt[first..end],
            ];
            vectorised!(|simd| step.predict(simd, first, tile));
            linear[first..end].copy_from_slice(&system.load[first..end]);
            for &(node, _, mass, acoustics) in
                take_within(&mut absorbing, |entry| entry.0, first, TILE)
            {
                linear[node] -= mass * acoustics.outflow(ut[node], utt[node]);
            }
            let known = [&u[..end], &ut[..end], &utt[..end]];
            self.advance(&mut pass, system.acoustics, known, [linear, residual]);
        }
        pass.squares.0.iter().sum()
    }

    /// Writes `linear` less the inertia's load to `residual`, and gives ‖u‖².
    pub(super) fn subtract_inertia(
        &self,
        fields: Fields<'_>,
        linear: &mut [f64],
        residual: &mut [f64],
    ) -> f64 {
        let (mut pass, no_stress) = (Pass::default(), Acoustics { c: 0.0, b: 0.0 });
        self.advance(&mut pass, no_stress, fields, [linear, residual]);
        pass.squares.0.iter().sum()
    }

    /// Goes on as far as the fields are `known`, which for all but the last node takes in the next one.
    fn advance(
        &self,
        pass: &mut Pass,
        acoustics: Acoustics,
        known: Fields<'_>,
        [linear, residual]: [&mut [f64]; 2],
    ) {
        let (first, end) = (pass.done, (known[0].len() - 1) / LANES * LANES);
        let out = [&mut linear[first..end], &mut residual[first..end]];
        self.run(pass, acoustics, known.map(|field| &field[first..]), out);
        if known[0].len() == linear.len() {
            let [u, ut, utt, mut rest] = [known[0], known[1], known[2], linear].map(|values| {
                std::array::from_fn::<_, { LANES + 1 }, _>(|i| {
                    values.get(end + i).copied().unwrap_or(0.0)
                })
            });
            let (mut all, count) = ([0.0; LANES], linear.len() - end);
            self.run(
                pass,
                acoustics,
                [&u, &ut, &utt],
                [&mut rest[..LANES], &mut all],
            );
            linear[end..].copy_from_slice(&rest[..count]);
            residual[end..].copy_from_slice(&all[..count]);
        }
    }

    /// For whole lanes of nodes. The `fields` have one more.
    fn run(&self, pass: &mut Pass, acoustics: Acoustics, fields: Fields<'_>, out: [&mut [f64]; 2]) {
        vectorised!(|simd| match fills_a_register(simd) {
            true => self.run_by::<_, LANES>(simd, pass, acoustics, fields, out),
            false => self.run_by::<_, { LANES / 2 }>(simd, pass, acoustics, fields, out),
        })
    }

    #[inline(always)]
    fn run_by<S: Simd, const N: usize>(
        &self,
        simd: S,
        pass: &mut Pass,
        acoustics: Acoustics,
        [u, ut, utt]: Fields<'_>,
        [linear, residual]: [&mut [f64]; 2],
    ) {
        // The values at the Gauss points lack a factor NEAR, which the quadratic terms get from k.
        let (count, k) = (linear.len(), self.k * NEAR);
        let (u, ut, utt) = (&u[..count + 1], &ut[..count + 1], &utt[..count + 1]);
        let (links, weights) = (
            &self.links[pass.done..][..count],
            &self.weights[pass.done..][..count],
        );
        let (residual, zero): (_, Lanes<S, N>) = (&mut residual[..count], 0.0.first_lanes(simd));
        let (mut left, mut squares) = (
            [zero.like(pass.left[0]), zero.like(pass.left[1])],
            pass.squares,
        );
        for part in 0..count / N {
            let (i, lane) = (part * N, part * N % LANES);
            let (u, ut, utt) = (ends(zero, u, i), ends(zero, ut, i), ends(zero, utt, i));
            let stress = [acoustics.stress(u[0], ut[0]), acoustics.stress(u[1], ut[1])];
            let flux = (stress[1] - stress[0]) * &links[i..i + N];
            let rest = zero.like(&linear[i..i + N]) + (flux.after(left[0]) - flux);
            rest.store(&mut linear[i..i + N], 0);

            let (u, ut, utt) = (across(u), across(ut), across(utt));
            let (weight, mut inertia) = (zero.like(&weights[i..i + N]), u);
            for q in 0..2 {
                inertia[q] = physics::inertia(k, [u[q], ut[q], utt[q]]) * weight;
            }
            let square = u[0].mul_add(u[0], u[1] * u[1]);
            square
                .mul_add(weight, &squares.0[lane..])
                .store(&mut squares.0, lane);
            let [own, next] = across(inertia);
            (rest - own - next.after(left[1])).store(&mut residual[i..i + N], 0);
            left = [flux, next];
        }
        *pass = Pass {
            done: pass.done + count,
            left: [left[0].values[N - 1], left[1].values[N - 1]],
            squares,
        };
    }
}
