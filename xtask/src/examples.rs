//! Runs the examples that need Python, and checks that each ends as the manual says.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use hgamma::Results;

use crate::workspace::{hgamma_binary, python, root};

/// A study, its exit status, and the order of each metric.
type Example<'a> = (PathBuf, i32, &'a [(&'a str, f64)]);

pub(crate) fn run() -> Result<()> {
    let (binary, scratch) = (hgamma_binary()?, tempfile::tempdir()?);
    let hgamma = |args: &[&str]| -> Result<Command> {
        let mut command = Command::new(&binary);
        command
            .args(args)
            .current_dir(&scratch)
            .env("PATH", path_with_python()?);
        // The planted bug is meant to fail, and must not be annotated as a fault of this commit.
        command.env_remove("GITHUB_ACTIONS");
        Ok(command)
    };
    crate::workspace::run(&mut hgamma(&["init", "command"])?)?;
    let folder = root().join("examples/scikit-fem");
    let examples: [Example; 4] = [
        (
            scratch.path().join("study.toml"),
            0,
            &[("l2", 2.0), ("peak", 2.0)],
        ),
        (folder.join("linear.toml"), 0, &[("l2", 2.0), ("h1", 1.0)]),
        (
            folder.join("quadratic.toml"),
            0,
            &[("l2", 3.0), ("h1", 2.0)],
        ),
        (
            folder.join("boundary-bug.toml"),
            1,
            &[("l2", 1.0), ("h1", 1.0)],
        ),
    ];
    for (study, code, orders) in &examples {
        let status = hgamma(&["run", "--out", "out"])?.arg(study).status()?;
        let study = study.display();
        ensure!(
            status.code() == Some(*code),
            "{study} ended with {status}, not {code}"
        );
        check_orders(&scratch.path().join("out"), orders).context(study.to_string())?;
    }
    println!("All {} examples end as they should.", examples.len());
    Ok(())
}

fn check_orders(out: &Path, orders: &[(&str, f64)]) -> Result<()> {
    let results = Results::from_json(&std::fs::read_to_string(out.join("results.json"))?)?;
    for (name, expected) in orders {
        let metric = results.metrics.iter().find(|metric| metric.name == *name);
        let order = metric.and_then(|metric| metric.order);
        let is_near = order.is_some_and(|order| (order - expected).abs() < 0.1);
        ensure!(is_near, "{name} has order {order:?}, not {expected}");
    }
    Ok(())
}

/// The studies call `python3`, which must be the interpreter that has scikit-fem.
fn path_with_python() -> Result<std::ffi::OsString> {
    let interpreter = PathBuf::from(python().get_program());
    let folder = interpreter
        .parent()
        .filter(|folder| *folder != Path::new(""));
    let folder = folder.map(std::path::absolute).transpose()?;
    let path = env::var_os("PATH").unwrap_or_default();
    Ok(env::join_paths(
        folder.into_iter().chain(env::split_paths(&path)),
    )?)
}
