//! The step on any mesh: Newton's method, which keeps its matrix for as long as that pays.
//!
//! The plain fixed point, which lags the whole nonlinear term, contracts by |2k u| or |1 − α| and so
//! crawls near degeneracy. This does not.

use hgamma_fem::lanes::{Lanes, inner, starts};
use hgamma_fem::sparse::{self, Matrix};
use hgamma_fem::vectorised;

use super::chain::Chain;
use super::{Solved, Squares, Step, Stepper, TILE, Tally, Work};
use crate::linear::{Needs, Solver};
use crate::system::{Fields, System};

const MOST_ITERATIONS: usize = 40;
/// A matrix that shrinks the change by less than this factor is renewed at once.
const SLOW: f64 = 0.2;

pub(crate) struct General {
    stiffness: Matrix,
    /// It and the inertia, where they have this quicker form.
    chain: Option<Chain>,
    solver: Option<Solver>,
    /// The fewest iterations that a step has taken with this solver, and the sum of all excesses.
    fewest: usize,
    wasted: usize,
    /// The load less the terms in K, D and A.
    linear_residual: Vec<f64>,
    change: Vec<f64>,
}

impl General {
    pub(crate) fn new(system: &System, stiffness: Matrix) -> Self {
        let zeros = vec![0.0; stiffness.rows()];
        Self {
            chain: Chain::new(system, &stiffness),
            stiffness,
            solver: None,
            fewest: 0,
            wasted: 0,
            linear_residual: zeros.clone(),
            change: zeros,
        }
    }

    pub(crate) fn into_stiffness(self) -> Matrix {
        self.stiffness
    }

    /// Subtracts the terms in K, D and A from the linear residual. With `rates`, which are u_t and
    /// u_tt, `change` holds the stress. Without, it holds a change of u_tt, which u and u_t follow.
    fn subtract_linear_terms(&mut self, step: &Step<'_>, rates: Option<[&[f64]; 2]>) {
        let (system, new) = (step.system, step.scheme.new);
        let (x, y) = (&self.change[..], &mut self.linear_residual);
        let (of_stress, of_ut, [ut, utt]) = match rates {
            Some(rates) => (1.0, 1.0, rates),
            None => (system.acoustics.stress(new.u, new.ut), new.ut, [x, x]),
        };
        match &self.chain {
            Some(chain) => chain.multiply_add(-of_stress, x, y),
            None => sparse::multiply_add(-of_stress, &self.stiffness, x, y),
        }
        if let Some(damping) = &system.damping {
            sparse::multiply_add(-of_ut, damping, ut, y);
        }
        for &(i, j, value, acoustics) in &system.sides.absorbing {
            y[i] -= value * acoustics.outflow(of_ut * ut[j], utt[j]);
        }
    }

    /// Makes a solver for the derivative of the residual at `fields`.
    fn renew(&mut self, step: &Step<'_>, fields: Fields<'_>) {
        let (system, new) = (step.system, step.scheme.new);
        let (mut matrix, mut weights) = (self.stiffness.map(|_| 0.0), vec![0.0; system.nodes()]);
        for body in &system.bodies {
            for node in body.nodes() {
                // The floor keeps the matrix definite where the guess is poor.
                let floor =
                    1e-3 * system.margin(body, node, fields[0][node]).abs() + f64::MIN_POSITIVE;
                let slope = system.inertia_slope(body, node, fields, new);
                weights[node] = body.compressibility * slope.max(floor);
            }
            body.cells.add_mass(&weights, &mut matrix);
        }
        let mass: Vec<f64> = sparse::diagonal(&matrix).collect();

        let stress = system.acoustics.stress(new.u, new.ut);
        for (entry, k) in matrix.data_mut().iter_mut().zip(self.stiffness.data()) {
            *entry += stress * k;
        }
        for (value, (i, j)) in system.damping.iter().flatten() {
            matrix[[i as usize, j as usize]] += new.ut * value;
        }
        let ratios = sparse::diagonal(&matrix)
            .zip(mass)
            .map(|(all, mass)| all / mass);
        let stiffness = ratios.fold(1.0, f64::max);
        for &(i, j, value, acoustics) in &system.sides.absorbing {
            matrix[[i, j]] += value * acoustics.outflow(new.ut, 1.0);
        }
        sparse::fix(&mut matrix, system.sides.fixed_nodes());

        // The mass matrix alone has a condition number that grows about so with the degree.
        let stiffness = stiffness * system.degree.pow(4) as f64;
        // The error falls by less than the residual, by up to the root of the condition number.
        let reduction = (0.02 / stiffness.sqrt()).max(1e-10);
        let needs = Needs {
            pattern: &system.pattern,
            stiffness,
            reduction,
            is_refined: !system.is_linear_and_constant(),
        };
        self.solver = Some(Solver::new(matrix, needs, self.solver.take()));
        (self.fewest, self.wasted) = (usize::MAX, 0);
    }

    /// Predicts the fields, leaves their residual in `change`, and gives ‖u‖².
    fn start(&mut self, step: &Step<'_>, [u, ut, utt]: [&mut [f64]; 3]) -> f64 {
        if let Some(chain) = &self.chain {
            return chain.start(
                step,
                [u, ut, utt],
                &mut self.linear_residual,
                &mut self.change,
            );
        }
        let system = step.system;
        let fields = u
            .chunks_mut(TILE)
            .zip(ut.chunks_mut(TILE))
            .zip(utt.chunks_mut(TILE));
        vectorised!(|simd| for (tile, ((u, ut), utt)) in fields.enumerate() {
            step.predict(simd, tile * TILE, [u, ut, utt]);
            for ((stress, u), ut) in self.change[tile * TILE..].iter_mut().zip(&*u).zip(&*ut) {
                *stress = system.acoustics.stress(*u, *ut);
            }
        });
        self.linear_residual.copy_from_slice(&system.load);
        self.subtract_linear_terms(step, Some([ut, utt]));
        self.subtract_inertia(step, [u, ut, utt])
    }

    /// Leaves in `change` the linear residual less the inertia's load, and gives ‖u‖².
    fn subtract_inertia(&mut self, step: &Step<'_>, fields: Fields<'_>) -> f64 {
        if let Some(chain) = &self.chain {
            return chain.subtract_inertia(fields, &mut self.linear_residual, &mut self.change);
        }
        self.change.copy_from_slice(&self.linear_residual);
        step.system.subtract_inertia(fields, &mut self.change)
    }

    /// Turns the residual of `fields` in `change` into their correction.
    fn find_change(
        &mut self,
        step: &Step<'_>,
        fields: Fields<'_>,
        stale: bool,
        work: &mut Work,
    ) -> Option<()> {
        for node in step.system.sides.fixed_nodes() {
            self.change[node] = 0.0;
        }
        if self.change.iter().any(|&residual| residual != 0.0) {
            if stale || self.solver.is_none() {
                self.renew(step, fields);
                work.factorisations += 1;
            }
            work.linear_iterations += self.solver.as_mut()?.solve(&mut self.change)?;
        }
        work.iterations += 1;
        Some(())
    }
}

impl Stepper for General {
    fn solve(
        &mut self,
        step: &Step<'_>,
        next: &mut [Vec<f64>; 3],
        work: &mut Work,
    ) -> Option<Solved> {
        let (system, [u, ut, utt]) = (step.system, next);
        let mut u_square = self.start(step, [u, ut, utt]);

        // Renew the matrix once the iterations that its age has cost would have paid for it.
        let mut stale = self
            .solver
            .as_ref()
            .is_some_and(|solver| self.wasted >= solver.cost());
        let mut earlier = f64::INFINITY;
        for iteration in 1..=MOST_ITERATIONS {
            self.find_change(step, [u, ut, utt], stale, work)?;
            let squares = vectorised!(|simd| {
                let (step, count, mut tally) = (*step, u.len(), Tally::new(simd));
                let (u, ut, utt) = (&mut u[..], &mut ut[..count], &mut utt[..count]);
                let changes = &self.change[..count];
                for i in starts(count) {
                    let change = Lanes::load(simd, changes, i);
                    let new = step.corrected(simd, [u, ut, utt], i, change, &mut tally);
                    new[0].store(u, i);
                    new[1].store(ut, i);
                    new[2].store(utt, i);
                }
                tally.squares()
            });
            if !(squares.utt + u_square).is_finite() {
                return None;
            }
            // One correction by the exact matrix solves a linear equation.
            if system.is_linear_and_constant()
                && self.solver.as_ref().is_some_and(Solver::is_direct)
            {
                return Some(step.solved(squares, system.square(u), 1.0));
            }
            stale = squares.change > SLOW * SLOW * earlier;
            if step.has_converged(squares) || (stale && is_round_off(step, squares, ut)) {
                self.fewest = self.fewest.min(iteration);
                self.wasted += iteration - self.fewest;
                return Some(step.solved(squares, u_square, system.smallest_margin(u)));
            }
            earlier = squares.change;
            // Taken afresh from u, these terms would bring new round-off into every iteration.
            self.subtract_linear_terms(step, None);
            u_square = self.subtract_inertia(step, [u, ut, utt]);
        }
        None
    }
}

/// Whether the change is too small to show in u_t. When u_tt is all but zero, no relative
/// tolerance can be met, and this is as near as the iteration gets.
fn is_round_off(step: &Step<'_>, squares: Squares, ut: &[f64]) -> bool {
    let scale = squares.utt.sqrt() + inner(ut, ut).sqrt() / step.scheme.dt;
    squares.change.sqrt() <= 100.0 * f64::EPSILON * scale
}
