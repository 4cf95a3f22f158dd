//! The solver, through its public interface.

mod convergence;
mod fast_path;
mod faults;
mod invariants;
mod manufactured;
mod reference;
mod separable;
mod work;
