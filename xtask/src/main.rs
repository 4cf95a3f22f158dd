//! The project's own tasks, run as `cargo xtask TASK`. Each is a module with a `run`.

mod workspace;

use clap::Parser;

/// The project's own tasks
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {}

fn main() -> anyhow::Result<()> {
    match Task::parse() {}
}
