//! Parse, differentiate and evaluate formulas over arrays of points.
//!
//! A [`Scope`] reads text into a [`Formula`], which can be combined and differentiated exactly.
//! A [`Program`] evaluates several formulas at fixed points and at many times, and a [`Target`]
//! prints them as code.
//!
//! ```
//! use hgamma_formula::{Program, Scope, Variable};
//!
//! let (x, t) = (Variable::new(0), Variable::new(1));
//! let mut scope = Scope::new();
//! scope.set("x", x.into());
//! scope.set("t", t.into());
//! let u = scope.parse("t * x^3")?;
//!
//! let program = Program::new(&[u.derivative(x), u.derivative(t)], t);
//! let points = [1.0, 2.0];
//! let prepared = program.prepare(points.len(), |_, i| points[i]);
//! let mut rows = [0.0; 4];
//! program.evaluate(&prepared, 10.0, &mut rows);
//! assert_eq!(rows, [30.0, 120.0, 1.0, 8.0]);
//! # Ok::<(), hgamma_formula::Error>(())
//! ```

mod calculus;
mod code;
mod derivative;
mod error;
mod expansion;
mod formula;
mod functions;
mod graph;
mod kernel;
mod lexer;
mod operation;
mod parser;
mod program;
mod regularise;
mod scope;
mod separate;
mod series;
mod spline;
mod trigonometry;
mod value;
mod variable;
mod wide;

pub use code::{CodeError, Target};
pub use error::Error;
pub use formula::{Formula, Tensor};
pub use program::Program;
pub use scope::Scope;
pub use spline::Spline;
pub use variable::Variable;

/// The longest text of a formula, in bytes.
pub const MAX_LENGTH: usize = 100_000;

/// How deep brackets, calls, signs and powers may nest in the text of a formula.
pub const MAX_NESTING: usize = 100;

/// The most distinct operations in a formula and the definitions of its scope together.
/// A definition counts once, however often it is used.
pub const MAX_OPERATIONS: usize = 10_000;

/// As [`MAX_OPERATIONS`], in a scope with coordinates, where derivatives count too.
const MAX_DERIVED_OPERATIONS: usize = 100_000;
