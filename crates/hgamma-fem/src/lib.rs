#![doc = include_str!("../README.md")]

mod element;
mod instructions;
mod integral;
pub mod lanes;
mod mesh;
pub mod point;
mod quadrature;
mod space;
pub mod sparse;
mod vtk;

pub use element::{Element, Shape};
pub use instructions::Instructions;
pub use integral::{CHUNK, CellValues, Chunk, Data, Integrator, NoData, ShapeFunction, Site};
pub use mesh::{GmshFile, Interpolation, Location, Mesh, MeshError};
pub use point::Point;
pub use pulp::Scalar;
pub use quadrature::Quadrature;
pub use space::{Evaluation, MAX_DEGREE, Space};
pub use vtk::{CellList, write_pvd, write_vtu};
