//! Finite elements for Westervelt's equation of nonlinear acoustics.

mod mesh;
mod point;

pub use mesh::{Interpolation, Mesh, MeshError, Shape};
pub use point::Point;
