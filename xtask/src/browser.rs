//! `cargo xtask browser`: opens HTML reports in headless Chromium.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::workspace::{self, root};

/// A long title of markup, and a column whose name is a spreadsheet's formula and has no break.
const AWKWARD_TABLE: &str = "\
h,<b>x & y</b><img src=x onerror=alert(1)>,=1+1_a_name_that_goes_on_and_on_and_on_and_on_without_a_space
0.4,0.16,1
0.2,0.04,0
0.1,0.01,nan
";

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Pages to open besides the task's own, and besides the paper's report if it has been made
    pages: Vec<PathBuf>,
    /// Save a picture of each page in each view in this folder
    #[arg(long, value_name = "DIR")]
    pictures: Option<PathBuf>,
}

pub(crate) fn run(
    Args {
        mut pages,
        pictures,
    }: Args,
) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let table = scratch.path().join("x & y's.csv");
    fs::write(&table, AWKWARD_TABLE)?;
    let fixture = root().join("crates/hgamma/tests/fixtures/format-1/results.json");
    let fit = [
        "--size",
        "1",
        "--error",
        "2",
        "--error",
        "3",
        "--expected",
        "2",
    ];
    let binary = workspace::hgamma_binary()?;
    for (command, input, flags, status) in
        [("report", fixture, &[][..], 0), ("fit", table, &fit, 1)]
    {
        let out = scratch.path().join(command);
        // One verdict fails on purpose, which CI's log and summary should not hear of.
        let mut hgamma = Command::new(&binary);
        hgamma
            .env_remove("GITHUB_ACTIONS")
            .arg(command)
            .arg(input)
            .args(flags);
        let ended = hgamma.arg("--out").arg(&out).output()?;
        ensure!(
            ended.status.code() == Some(status),
            "hgamma {command}: {ended:?}"
        );
        pages.push(out.join(hgamma_report::PAGE));
    }
    pages.extend(
        Some(root().join("reports/paper").join(hgamma_report::PAGE)).filter(|page| page.exists()),
    );

    let mut check = workspace::python();
    check
        .arg(root().join("xtask/browser/try_pages.py"))
        .args(pages);
    if let Some(folder) = pictures {
        check.arg("--pictures").arg(folder);
    }
    workspace::run(&mut check)
}
