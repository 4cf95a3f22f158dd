//! The `hgamma` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    hgamma::run(std::env::args_os().skip(1)).into()
}
