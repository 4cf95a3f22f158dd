//! The `hgamma` binary, run as its users run it.

mod support;
