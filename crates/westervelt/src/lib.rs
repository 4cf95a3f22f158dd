//! Finite elements for Westervelt's equation of nonlinear acoustics,
//!
//! (1 − 2k u) u_tt − c² Δu − b Δu_t = 2k u_t² + f,
//!
//! and for its linearisation with variable coefficients. The elements are Lagrange's: of degree 1 on
//! a [`Mesh`], and up to 4 on a [`Space`]. Time is stepped by Newmark's method. The domain may hold
//! several [media](Problem::medium), and may be [a body of revolution](Mesh::axisymmetric).
//!
//! A pulse enters a duct from the left, and leaves it on the right:
//!
//! ```
//! use std::f64::consts::PI;
//! use westervelt::{Boundary, Mesh, Newmark, Problem, Shape, Simulation, Site, Zero};
//!
//! let mesh = Mesh::rectangle([1.0, 0.1], [100, 2], Shape::Triangle)?;
//! // ∂u/∂n and its derivative in time, for one period.
//! let push = |_: Site, t: f64| {
//!     let (sin, cos) = (2.0 * PI * t).sin_cos();
//!     if t < 1.0 { [sin, 2.0 * PI * cos] } else { [0.0; 2] }
//! };
//! let problem = Problem::westervelt(1.0, 1e-3, 0.01)
//!     .boundary("left", Boundary::neumann(push))
//!     .boundary("right", Boundary::absorbing(Zero))
//!     .default_boundary(Boundary::neumann(Zero));
//!
//! let mut simulation = Simulation::new(&mesh, &problem, Newmark::new(2.5, 500))?;
//! let mut peak = 0.0;
//! while !simulation.is_finished() {
//!     simulation.advance()?;
//!     peak = simulation.state().u.fold(peak, |peak: f64, &u| peak.max(u));
//! }
//! assert!((peak - 1.0 / PI).abs() < 0.01); // as d'Alembert has it for k = 0
//! assert!(simulation.l2_norm() < 0.01 * simulation.q());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod body;
mod boundary;
mod error;
mod field;
mod linear;
mod medium;
mod memory;
mod newmark;
mod norms;
mod physics;
mod problem;
mod ritz;
mod sampled;
mod sides;
mod simulation;
mod sponge;
mod step;
mod system;

pub use boundary::Boundary;
pub use error::{Breakdown, Datum, SolveError};
pub use field::{Field, Zero};
pub use hgamma_fem::{
    Evaluation, GmshFile, Interpolation, Location, Mesh, MeshError, Point, Shape, Site, Space,
    write_pvd, write_vtu,
};
pub use medium::Medium;
pub use memory::{memory_estimate, memory_estimate_of_degree};
pub use newmark::Newmark;
pub use norms::{EnergyBound, ErrorNorms, ExactErrors, errors_against_reference};
pub use problem::Problem;
pub use simulation::{Simulation, State};
pub use step::Work;
