//! Tries `--launcher` against a real Slurm, which is started and stopped here.

mod cluster;

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use hgamma::Results;
use tempfile::TempDir;

use self::cluster::{Cluster, signal, wait_for};
use crate::workspace::hgamma_binary;

const STUDY: &str = r#"
[parameters]
n = "4 * 2^(level - 1)"
h = "1 / n"
ranks = [1, 1, 2]

[study]
levels = [1, 2, 3]

[gate]
l2 = { expected = 2 }

[command]
run = ["sh", "{here}/solver.sh", "{n}"]
"#;

const SOLVER: &str = r#"
echo "$SLURM_JOB_ID $SLURM_NTASKS" > job
awk "BEGIN { print \"l2 =\", 1 / $1 ^ 2 }"
"#;

const LAUNCHER: [&str; 2] = ["--launcher", "srun -n {ranks}"];

pub(crate) fn run() -> Result<()> {
    type Check = fn(&Trial) -> Result<()>;
    let checks: [(&str, Check); 5] = [
        (
            "each level of a command is a job, with its own ranks",
            command_levels,
        ),
        (
            "built-in levels give the same numbers as jobs",
            builtin_levels,
        ),
        ("a job that fails exits 3 and shows its log", failure),
        ("a timeout leaves no job in the queue", timeout),
        ("an interrupt leaves no job in the queue", interrupt),
    ];
    let (binary, cluster) = (hgamma_binary()?, Cluster::start()?);
    for (claim, check) in checks {
        let trial = Trial {
            cluster: &cluster,
            binary: binary.clone(),
            folder: TempDir::new()?,
        };
        check(&trial).context(claim)?;
        println!("ok  {claim}");
    }
    Ok(())
}

fn command_levels(trial: &Trial) -> Result<()> {
    trial.write(STUDY, SOLVER)?;
    trial.run(&LAUNCHER, 0)?;
    let mut ids = Vec::new();
    for (level, ranks) in [(1, "1"), (2, "1"), (3, "2")] {
        let job = trial.read(&format!("level-{level}/job"))?;
        let (id, tasks) = job
            .trim()
            .split_once(' ')
            .context("a level did not run in a job")?;
        ensure!(
            tasks == ranks && !ids.contains(&id.to_owned()),
            "level {level} ran as {job}"
        );
        ids.push(id.to_owned());
    }
    Ok(())
}

fn builtin_levels(trial: &Trial) -> Result<()> {
    crate::workspace::run(&mut trial.hgamma(&["init", "manufactured", "--quiet"]))?;
    let errors = |flags: &[&str]| -> Result<Vec<Vec<f64>>> {
        trial.run(flags, 0)?;
        let metrics = Results::from_json(&trial.read("results.json")?)?.metrics;
        Ok(metrics.into_iter().map(|metric| metric.values).collect())
    };
    let (here, sent) = (
        errors(&[])?,
        errors(&["--launcher", "srun --verbose -n {ranks}"])?,
    );
    ensure!(here == sent, "{here:?} here, but {sent:?} as jobs");
    ensure!(
        trial.read("level-4/stderr.log")?.contains("jobid"),
        "level 4 was not a job"
    );
    Ok(())
}

fn failure(trial: &Trial) -> Result<()> {
    trial.write(
        STUDY,
        &format!("[ $1 != 8 ] || {{ echo singular >&2; exit 5; }}{SOLVER}"),
    )?;
    let said = trial.run(&LAUNCHER, 3)?;
    ensure!(
        said.contains("level 2") && said.contains("singular"),
        "it said: {said}"
    );
    Ok(())
}

fn timeout(trial: &Trial) -> Result<()> {
    trial.write(&format!("{STUDY}timeout = 4"), "exec sleep 600")?;
    let said = trial.run(&LAUNCHER, 3)?;
    ensure!(said.contains("timed out"), "it said: {said}");
    trial.require_empty_queue()
}

fn interrupt(trial: &Trial) -> Result<()> {
    trial.write(
        &STUDY.replace("[1, 1, 2]", "1"),
        "touch started; exec sleep 600",
    )?;
    let mut command = trial.hgamma(&["run", "study.toml", "--quiet"]);
    let mut hgamma = command.args(LAUNCHER).stderr(Stdio::null()).spawn()?;
    let queued = wait_for("two jobs that run and one that waits", || {
        let started = (1..=3).filter(|level| trial.read(&format!("level-{level}/started")).is_ok());
        Ok(started.count() == 2 && trial.cluster.queue()? == ["PENDING", "RUNNING", "RUNNING"])
    });
    signal(&hgamma, "INT")?;
    let status = hgamma.wait()?;
    queued?;
    ensure!(status.code() == Some(130), "hgamma ended with {status}");
    trial.require_empty_queue()
}

/// A scratch folder for one check.
struct Trial<'a> {
    cluster: &'a Cluster,
    binary: PathBuf,
    folder: TempDir,
}

impl Trial<'_> {
    fn write(&self, study: &str, solver: &str) -> Result<()> {
        fs::write(self.folder.path().join("study.toml"), study)?;
        Ok(fs::write(self.folder.path().join("solver.sh"), solver)?)
    }

    /// A file of the study's output folder.
    fn read(&self, name: &str) -> Result<String> {
        fs::read_to_string(self.folder.path().join("reports/study").join(name))
            .context(name.to_owned())
    }

    fn hgamma(&self, args: &[&str]) -> Command {
        let mut command = self.cluster.command(&self.binary);
        command
            .args(args)
            .current_dir(&self.folder)
            .env_remove("GITHUB_ACTIONS");
        command
    }

    /// Runs the study, which must exit with `code`, and gives its standard error.
    fn run(&self, flags: &[&str], code: i32) -> Result<String> {
        let ended = self.hgamma(&["run", "study.toml"]).args(flags).output()?;
        let said = String::from_utf8(ended.stderr)?;
        ensure!(
            ended.status.code() == Some(code),
            "hgamma ended with {}: {said}",
            ended.status
        );
        Ok(said)
    }

    /// The jobs would sleep for ten minutes. None may still run or wait, and Slurm must soon have
    /// tidied up after them.
    fn require_empty_queue(&self) -> Result<()> {
        let states = self.cluster.queue()?;
        ensure!(
            states.iter().all(|state| state == "COMPLETING"),
            "the queue holds {states:?}"
        );
        wait_for("an empty queue", || Ok(self.cluster.queue()?.is_empty()))
    }
}
