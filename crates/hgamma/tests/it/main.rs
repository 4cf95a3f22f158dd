//! The `hgamma` binary, run as its users run it.

mod builtin;
mod builtin_keys;
#[cfg(unix)]
mod command;
mod degrees;
mod docs;
mod doubts;
mod first_minutes;
mod fit;
mod formulas;
mod gmsh;
mod harmonics;
mod instructions;
mod layouts;
mod media;
mod mms;
mod norms;
mod released;
mod report;
mod signals;
mod solve;
mod support;
#[cfg(unix)]
mod sweeps;
