//! Errors against a known solution.

use std::sync::Arc;

use hgamma_fem::point::{difference, dot};
use hgamma_fem::{Integrator, Mesh, Point, Space, vectorised};

use super::separable::Separable;
use super::{ErrorHistory, ErrorNorms};
use crate::field::{Field, SharedField};
use crate::sampled::Sampled;
use crate::simulation::Simulation;

/// The errors of a simulation against a known solution, gathered as it advances.
pub struct ExactErrors {
    cells: Integrator,
    exact: Sampled<9>,
    separable: Option<Separable>,
    history: ErrorHistory,
}

impl ExactErrors {
    /// The errors [`on`](Self::on) the elements of degree 1.
    pub fn new(mesh: &Mesh, exact: impl Field<9> + 'static) -> Self {
        Self::on(&Space::linear(mesh.clone()), exact)
    }

    /// `exact` gives u, u_t and u_tt, then the gradient of u, then that of u_t.
    pub fn on(space: &Space, exact: impl Field<9> + 'static) -> Self {
        Self::with(space, Arc::new(exact), None)
    }

    /// The same errors, found sooner. `exact` is the sum of the `terms` T(t)·S(x), each of which has T
    /// with its two derivatives, and S with its gradient.
    #[doc(hidden)]
    pub fn of_terms(
        space: &Space,
        exact: impl Field<9> + 'static,
        terms: impl IntoIterator<Item = (impl Field<3> + 'static, impl Field<4> + 'static)>,
    ) -> Self {
        // At a higher degree the matrices would take more room than the values of `exact` do.
        if space.degree() > 1 {
            return Self::on(space, exact);
        }
        let shared = |(amplitude, shape)| (Arc::new(amplitude) as _, Arc::new(shape) as _);
        let terms: Vec<_> = terms.into_iter().map(shared).collect();
        Self::with(space, Arc::new(exact), Some(&terms))
    }

    fn with(
        space: &Space,
        exact: SharedField<9>,
        terms: Option<&[(SharedField<3>, SharedField<4>)]>,
    ) -> Self {
        // The square of the error's leading term has the degree 2p + 2.
        let cells = Integrator::cells(space, 2 * space.degree() + 3);
        let separable = terms.and_then(|terms| Separable::new(space, &cells, terms));
        Self {
            exact: match separable {
                Some(_) => Sampled::lazily(&exact),
                None => Sampled::new(&exact, &cells),
            },
            cells,
            separable,
            history: ErrorHistory::default(),
        }
    }

    /// Takes in the state of `simulation`. Call it at t = 0 and after every step.
    ///
    /// # Panics
    /// If the simulation has another number of nodes.
    pub fn record(&mut self, simulation: &Simulation) {
        self.record_values(simulation.time(), simulation.fields());
    }

    /// Takes in any nodal values of u, u_t and u_tt, such as an extrapolation from two simulations.
    ///
    /// # Panics
    /// If there is not one value a node in each.
    pub fn record_values(&mut self, time: f64, values: [&[f64]; 3]) {
        let lengths = values.map(<[f64]>::len);
        assert_eq!(lengths, [self.cells.points().len(); 3], "one value a node");
        let quick = self
            .separable
            .as_mut()
            .and_then(|terms| terms.squares(time, values));
        let squares = quick.unwrap_or_else(|| self.integrate(time, values));
        self.history.record(time, squares);
    }

    fn integrate(&self, time: f64, values: [&[f64]; 3]) -> [f64; 5] {
        vectorised!(|simd| self.cells.integrate(
            simd,
            values,
            &self.exact.at(time),
            #[inline(always)]
            |at| {
                let ([u, ut, utt], [grad_u, grad_ut, _]) = (at.values(), at.gradients());
                let [v, vt, vtt, vx, vy, vz, vtx, vty, vtz] = at.data();
                let (e, et, ett) = (u - v, ut - vt, utt - vtt);
                let grad_e = difference(grad_u, [vx, vy, vz]);
                let grad_et = difference(grad_ut, [vtx, vty, vtz]);
                [
                    e * e,
                    dot(grad_e, grad_e),
                    et * et,
                    dot(grad_et, grad_et),
                    ett * ett,
                ]
            }
        ))
    }

    /// A point where the exact solution or one of its derivatives is NaN or infinite at this time.
    /// The search is slow: ask only when a norm is not finite.
    pub fn first_not_finite(&self, time: f64) -> Option<Point> {
        self.exact.at(time).first_not_finite(&self.cells)
    }

    /// The norms over the time points recorded so far.
    pub fn norms(&self) -> ErrorNorms {
        self.history.norms()
    }
}
