//! The `hgamma` binary, run as its users run it.

mod builtin;
mod builtin_keys;
mod fit;
mod support;
