//! The problem after discretisation in space, with its data at one time:
//!
//! (s α u_tt + s β u_t, φ) + K (c² u + b u_t) + D u_t + A (c u_t + (b/c) u_tt) = load
//!
//! s is the compressibility of each medium. K is the stiffness matrix, weighted by 1/ρ, and acts on the
//! stress in the problem's own medium. D has the damping that other media and sponges add to that, and A
//! is the mass matrix of the absorbing sides. Westervelt's equation is the case α = 1 − 2k u and
//! β = −2k u_t.

use std::sync::Arc;

use hgamma_fem::lanes::largest;
use hgamma_fem::sparse::{self, Matrix};
use hgamma_fem::{Integrator, NoData, Space, vectorised};

use crate::body::Body;
use crate::error::{Datum, SolveError};
use crate::field::AtPoints;
use crate::linear::Pattern;
use crate::newmark::Weights;
use crate::physics::{self, Acoustics};
use crate::problem::Problem;
use crate::sides::Sides;

pub(crate) struct System {
    pub(crate) pattern: Pattern,
    pub(crate) degree: usize,
    /// Of the problem's own medium.
    pub(crate) acoustics: Acoustics,
    /// At least one.
    pub(crate) bodies: Vec<Body>,
    /// α and β, if the equation is the linear one.
    pub(crate) coefficients: Option<[AtPoints<1>; 2]>,
    /// All of them, with no weight but an axisymmetric mesh's.
    pub(crate) cells: Arc<Integrator>,
    pub(crate) sides: Sides,
    /// D, unless it is zero.
    pub(crate) damping: Option<Matrix>,
    pub(crate) load: Vec<f64>,
    /// The nodes where the load can be other than zero, in ascending order.
    pub(crate) loaded: Vec<usize>,
}

/// The nodal values of u, u_t and u_tt.
pub(crate) type Fields<'a> = [&'a [f64]; 3];

impl System {
    /// The system at t = 0.
    pub(crate) fn new(space: &Space, problem: &Problem) -> Result<Self, SolveError> {
        problem.check(space.mesh())?;
        // The rule is exact for the mass matrix with a linear weight, which keeps the order.
        let exactness = 2 * space.degree() + 1;
        let cells = Arc::new(Integrator::cells(space, exactness));
        let bodies = Body::all(space, &cells, exactness, problem)?;
        let sides = Sides::new(space, exactness, problem, &bodies)?;
        let at_nodes = |field| AtPoints::new(field, space.points().iter().copied());
        let mut loaded: Vec<usize> = match bodies.iter().any(|body| body.source.is_some()) {
            true => (0..space.points().len()).collect(),
            false => sides.loaded_nodes().collect(),
        };
        loaded.sort_unstable();
        loaded.dedup();
        let mut system = Self {
            pattern: Pattern::new(&cells, space.mesh().dim()),
            degree: space.degree(),
            acoustics: problem.own.acoustics,
            bodies,
            coefficients: problem
                .coefficients
                .as_ref()
                .map(|both| both.each_ref().map(at_nodes)),
            cells,
            sides,
            damping: None,
            load: vec![0.0; space.points().len()],
            loaded,
        };
        let sponge = system.sides.sponge.take();
        system.damping = system.assemble_damping(sponge.as_deref());
        system.set_time(0.0);
        Ok(system)
    }

    pub(crate) fn nodes(&self) -> usize {
        self.load.len()
    }

    /// K, with an entry for every two nodes of a cell.
    pub(crate) fn stiffness(&self) -> Matrix {
        let mut matrix = self.cells.zero_matrix();
        for body in &self.bodies {
            let factor = body.stiffness(self.acoustics);
            body.cells.add_stiffness(factor, &mut matrix);
        }
        matrix
    }

    fn assemble_damping(&self, sponge: Option<&[f64]>) -> Option<Matrix> {
        let mut matrix = None;
        for body in &self.bodies {
            let (own, s) = (body.acoustics, body.compressibility);
            let excess = s * own.b - body.stiffness(self.acoustics) * self.acoustics.b;
            if excess != 0.0 {
                let matrix = matrix.get_or_insert_with(|| self.cells.zero_matrix());
                body.cells.add_stiffness(excess, matrix);
            }
            if let Some(profile) = sponge {
                let matrix = matrix.get_or_insert_with(|| self.cells.zero_matrix());
                let rates: Vec<f64> = profile.iter().map(|rate| s * own.c * rate).collect();
                body.cells.add_mass(&rates, matrix);
            }
        }
        matrix.as_ref().map(sparse::pruned)
    }

    /// k, if the equation is Westervelt's in the problem's own medium, with no sponge.
    pub(crate) fn plain_k(&self) -> Option<f64> {
        match (&self.bodies[..], &self.coefficients, &self.damping) {
            ([Body { name: None, k, .. }], None, None) => Some(*k),
            _ => None,
        }
    }

    /// Whether the matrix of a step is the same at all times, and for any solution.
    pub(crate) fn is_linear_and_constant(&self) -> bool {
        self.coefficients.is_none() && self.bodies.iter().all(|body| body.k == 0.0)
    }

    pub(crate) fn set_time(&mut self, t: f64) {
        if let Some([alpha, beta]) = &mut self.coefficients {
            alpha.set_time(t);
            beta.set_time(t);
        }
        for &node in &self.loaded {
            self.load[node] = 0.0;
        }
        self.sides.set_time(t, &mut self.load);
        for body in &self.bodies {
            if let Some(source) = &body.source {
                body.cells
                    .add_load(&source.at(t), [body.compressibility], &mut self.load);
            }
        }
    }

    /// α at a node of `body` where the solution is `u`.
    pub(crate) fn margin(&self, body: &Body, node: usize, u: f64) -> f64 {
        match &self.coefficients {
            None => physics::margin(body.k, u),
            Some([alpha, _]) => alpha.values[node][0],
        }
    }

    /// The smallest α over all nodes.
    pub(crate) fn smallest_margin(&self, u: &[f64]) -> f64 {
        let of_bodies = self.bodies.iter().map(|body| body.smallest_margin(u));
        match &self.coefficients {
            None => of_bodies.reduce(f64::min).unwrap_or(f64::NAN),
            Some([alpha, _]) => -largest(alpha.values.as_flattened(), -1.0),
        }
    }

    /// The derivative of α u_tt + β u_t by u_tt at a node of `body`, when u and u_t follow with
    /// `weights`.
    pub(crate) fn inertia_slope(
        &self,
        body: &Body,
        node: usize,
        fields: Fields<'_>,
        weights: Weights,
    ) -> f64 {
        match &self.coefficients {
            None => physics::inertia_slope(body.k, fields.map(|field| field[node]), weights),
            Some([alpha, beta]) => alpha.values[node][0] + weights.ut * beta.values[node][0],
        }
    }

    /// Subtracts (s α u_tt + s β u_t, φ) from `residual`. Gives ‖u‖², which comes almost free.
    pub(crate) fn subtract_inertia(&self, [u, ut, utt]: Fields<'_>, residual: &mut [f64]) -> f64 {
        let mut square = 0.0;
        for body in &self.bodies {
            let (k, factor) = (body.k, -body.compressibility);
            let [part] = match &self.coefficients {
                None => vectorised!(|simd| body.cells.assemble(
                    simd,
                    [u, ut, utt],
                    &NoData,
                    residual,
                    #[inline(always)]
                    move |at| {
                        let [u, ut, utt] = at.values();
                        at.test(physics::inertia(k, [u, ut, utt]) * factor);
                        [u * u]
                    }
                )),
                Some([alpha, beta]) => vectorised!(|simd| body.cells.assemble(
                    simd,
                    [
                        u,
                        ut,
                        utt,
                        alpha.values.as_flattened(),
                        beta.values.as_flattened()
                    ],
                    &NoData,
                    residual,
                    #[inline(always)]
                    |at| {
                        let [u, ut, utt, alpha, beta] = at.values();
                        at.test(alpha.mul_add(utt, beta * ut) * factor);
                        [u * u]
                    }
                )),
            };
            square += part;
        }
        square
    }

    /// ‖u‖²
    pub(crate) fn square(&self, u: &[f64]) -> f64 {
        let [square] = vectorised!(|simd| self.cells.integrate(
            simd,
            [u],
            &NoData,
            #[inline(always)]
            |at| at.values().map(
                #[inline(always)]
                |u| u * u
            )
        ));
        square
    }

    /// The error for the first of the data that is not finite at `time`, which is the time last set.
    pub(crate) fn first_not_finite(&self, time: f64) -> Option<SolveError> {
        let points = self.cells.points();
        let at_nodes = |datum: Datum, name, field: &AtPoints<1>| {
            Some(datum.not_finite(name, time, points[field.first_not_finite()?]))
        };
        let coefficients = self.coefficients.as_ref().and_then(|[alpha, beta]| {
            at_nodes(Datum::Alpha, "alpha", alpha).or(at_nodes(Datum::Beta, "beta", beta))
        });
        let source = |body: &Body| {
            let place = body
                .source
                .as_ref()?
                .at(time)
                .first_not_finite(&body.cells)?;
            Some(Datum::Source.not_finite("the source", time, place))
        };
        coefficients
            .or_else(|| self.sides.first_not_finite(points, time))
            .or_else(|| self.bodies.iter().find_map(source))
    }
}
