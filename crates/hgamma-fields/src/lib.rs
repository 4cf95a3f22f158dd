#![doc = include_str!("../README.md")]

mod basis;
mod error;
mod errors;
mod exact;
mod field;
mod ladder;
mod locate;
mod measure;
mod mesh;
mod pass;
mod patch;
mod read;
mod refinement;
mod survey;

pub use error::FieldError;
pub use errors::{Compare, Errors};
pub use exact::Exact;
pub use field::Field;
pub use hgamma_fem::Point;
pub use ladder::{Ladder, Level};
pub use read::Request;
