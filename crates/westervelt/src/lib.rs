//! Finite elements for Westervelt's equation of nonlinear acoustics.

mod mesh;
mod point;

pub use mesh::{GmshFile, Interpolation, Location, Mesh, MeshError, Shape, write_pvd, write_vtu};
pub use point::Point;
