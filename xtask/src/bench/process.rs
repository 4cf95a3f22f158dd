//! The time and the memory of a whole process.

use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;
use wait4::Wait4;

use crate::workspace;

/// The binary under test, and room for its files.
pub(super) struct Bench {
    binary: PathBuf,
    scratch: TempDir,
    files: AtomicUsize,
}

pub(super) struct Cost {
    pub(super) seconds: f64,
    /// The peak of the resident memory.
    pub(super) megabytes: f64,
    pub(super) stdout: String,
}

impl Bench {
    pub(super) fn new() -> Result<Self> {
        Ok(Self {
            binary: workspace::hgamma_binary()?,
            scratch: TempDir::new()?,
            files: AtomicUsize::new(0),
        })
    }

    pub(super) fn hgamma(&self) -> Command {
        Command::new(&self.binary)
    }

    /// A path that nothing has used.
    pub(super) fn fresh(&self, name: &str) -> PathBuf {
        let count = self.files.fetch_add(1, Ordering::Relaxed);
        self.scratch.path().join(format!("{count}-{name}"))
    }

    pub(super) fn write(&self, name: &str, text: &str) -> Result<PathBuf> {
        let path = self.fresh(name);
        fs::write(&path, text)?;
        Ok(path)
    }

    /// `hgamma run` with all its reports, and the results on standard output.
    pub(super) fn run(&self, study: &Path) -> Command {
        let mut command = self.hgamma();
        command
            .arg("run")
            .arg(study)
            .arg("--json")
            .arg("--out")
            .arg(self.fresh("out"));
        command
    }
}

/// Runs a command that must succeed.
pub(super) fn measure(command: &mut Command) -> Result<Cost> {
    measure_ending(command, &[0])
}

/// Runs a command that must end with one of these exit codes.
pub(super) fn measure_ending(command: &mut Command, codes: &[i32]) -> Result<Cost> {
    let messages = tempfile::NamedTempFile::new()?;
    command.stdout(Stdio::piped()).stderr(messages.reopen()?);
    // On Linux a child starts with its parent's peak of memory, unless that is reset.
    if cfg!(target_os = "linux") {
        fs::write("/proc/self/clear_refs", "5")?;
    }
    let began = Instant::now();
    let mut child = command
        .spawn()
        .with_context(|| format!("cannot start {command:?}"))?;
    let mut stdout = String::new();
    child
        .stdout
        .take()
        .context("no pipe")?
        .read_to_string(&mut stdout)?;
    let ended = child.wait4()?;
    let seconds = began.elapsed().as_secs_f64();
    let (status, messages) = (ended.status, fs::read_to_string(messages.path())?);
    ensure!(
        status.code().is_some_and(|code| codes.contains(&code)),
        "{command:?} ended with {status}\n{messages}"
    );
    Ok(Cost {
        seconds,
        megabytes: ended.rusage.maxrss as f64 / 1e6,
        stdout,
    })
}

/// The quickest run, with the largest memory of any.
pub(super) fn best(runs: usize, mut run: impl FnMut() -> Result<Cost>) -> Result<Cost> {
    let mut costs = (0..runs).map(|_| run()).collect::<Result<Vec<_>>>()?;
    let megabytes = costs.iter().map(|cost| cost.megabytes).fold(0.0, f64::max);
    costs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    Ok(Cost {
        megabytes,
        ..costs.swap_remove(0)
    })
}
