//! The command line. Each subcommand is a module with its `Args` and its `run`.

mod check;
mod completions;
mod fit;
mod init;
mod level;
mod mms;
mod norms;
mod report;
mod run;
mod schema;
mod solve;

use std::ffi::OsString;
use std::iter;

use clap::Parser;
use rayon::ThreadPoolBuilder;

use crate::host::console::Console;
use crate::host::memory;
use crate::{Error, Result, Status};

const AFTER_HELP: &str = "\
Examples:
  hgamma init                          write a working study, study.toml
  hgamma run study.toml                solve its levels and judge their order
  hgamma fit errors.csv --expected 2   judge a table that you already have

Exit status:
  0  passed, or nothing is gated    2  bad input
  1  failed or inconclusive         3  the solver failed";

/// Check that a PDE solver converges at the order that the theory promises
#[derive(Parser)]
#[command(name = "hgamma", version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print only errors, warnings, a verdict that blocks, and what --json asks for
    #[arg(short, long, global = true, display_order = 100)]
    quiet: bool,
    /// The number of threads [default: one for each core]
    #[arg(long, global = true, value_name = "N", display_order = 100)]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,
}

#[derive(clap::Subcommand)]
enum Command {
    Init(init::Args),
    Check(check::Args),
    Run(run::Args),
    Solve(solve::Args),
    Fit(Box<fit::Args>),
    Norms(norms::Args),
    Mms(mms::Args),
    Report(report::Args),
    Schema(schema::Args),
    Completions(completions::Args),
    #[command(hide = true)]
    Level(level::Args),
}

impl Command {
    fn run(self, console: &Console) -> Result<Status> {
        match self {
            Self::Init(args) => init::run(args, console),
            Self::Check(args) => check::run(args, console),
            Self::Run(args) => run::run(args, console),
            Self::Fit(args) => fit::run(*args, console),
            Self::Norms(args) => norms::run(args, console),
            Self::Mms(args) => mms::run(args, console),
            Self::Report(args) => report::run(args, console),
            Self::Solve(args) => solve::run(args, console),
            Self::Schema(args) => schema::run(args, console),
            Self::Completions(args) => completions::run(args, console),
            Self::Level(args) => level::run(args, console),
        }
    }
}

/// Does what the `hgamma` command does with these arguments, printing included.
///
/// The program's own name is not among them.
pub fn run(args: impl IntoIterator<Item = impl Into<OsString>>) -> Status {
    let args = iter::once("hgamma".into()).chain(args.into_iter().map(Into::into));
    let cli = match Cli::try_parse_from::<_, OsString>(args) {
        Ok(cli) => cli,
        Err(help_or_error) => {
            // A closed pipe is the only way for this to fail that matters, and it is no error.
            let _ = help_or_error.print();
            return match help_or_error.use_stderr() {
                true => Status::BadInput,
                false => Status::Passed,
            };
        }
    };
    let console = Console::new(cli.quiet);
    let ended = with_threads(cli.threads, || {
        hgamma_fem::Instructions::chosen().map_err(Error::input)?;
        cli.command.run(&console)
    });
    let statuses = [ended, console.flush().map(|()| Status::Passed)].map(|ended| {
        ended.unwrap_or_else(|error| {
            console.error(&error);
            error.status()
        })
    });
    statuses[0].max(statuses[1])
}

/// Runs `work` on a thread of the pool, so that a parallel loop needs no hand-over to start.
fn with_threads(
    threads: Option<u16>,
    work: impl FnOnce() -> Result<Status> + Send,
) -> Result<Status> {
    // The main thread's stack, which deeply nested formulas are sized for.
    const STACK: usize = 8 << 20;
    let threads = threads.map(usize::from).or_else(memory::affordable_threads);
    let pool = ThreadPoolBuilder::new()
        .num_threads(threads.unwrap_or(0))
        .stack_size(STACK)
        .build()
        .map_err(|cause| Error::input(cause).context("cannot start the threads"))?;
    pool.install(work)
}
