//! `cargo xtask reproduce-paper`: runs the paper's two experiments, and writes `reports/paper`.
//!
//! That report's Markdown and SVG are committed, and must not change from run to run. So it holds
//! no times, and no digits that round-off could reach. Each figure in it is read from results or
//! from `reference-data`.

mod channel;
mod differences;
mod focused;
mod overview;
mod tables;

use std::path::Path;
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use hgamma::{Results, Status};
use hgamma_report::{Document, MARKDOWN, PAGE};

use crate::workspace::root;

const FOLDER: &str = "reports/paper";
const CHANNEL: &str = "studies/channel.toml";
const FOCUSED: &str = "studies/focused.toml";

pub(crate) fn run() -> Result<()> {
    env::set_current_dir(root())?;
    let channel = run_study(CHANNEL, &["--check-step"])?;
    let focused = run_study(FOCUSED, &[])?;

    let mut report = overview::begin(&channel, &focused)?;
    channel::describe(&mut report, &channel)?;
    focused::describe(&mut report, &focused)?;
    differences::describe(&mut report, &channel, &focused)?;
    write(
        report,
        [("channel.json", &channel), ("focused.json", &focused)],
    )?;

    let (verdict, reason) = overview::verdict(&channel, &focused);
    let last_line = format!(
        "{}: {reason} Report: {FOLDER}/{PAGE}",
        verdict.to_string().to_uppercase()
    );
    ensure!(verdict == hgamma_rates::Verdict::Pass, last_line);
    println!("{last_line}");
    Ok(())
}

/// As `hgamma run` does it, with its progress and its tables.
fn run_study(study: &str, flags: &[&str]) -> Result<Results> {
    let out = Path::new("reports").join(Path::new(study).file_stem().context("no stem")?);
    let status = hgamma::run(
        ["run", study, "--out", &out.to_string_lossy()]
            .iter()
            .chain(flags),
    );
    let finished = matches!(status, Status::Passed | Status::Failed);
    ensure!(
        finished,
        "{study} did not finish, so {FOLDER} is still that of an earlier run"
    );
    println!();
    Ok(Results::from_json(&fs::read_to_string(
        out.join("results.json"),
    )?)?)
}

fn write(mut report: Document, studies: [(&str, &Results); 2]) -> Result<()> {
    let mut files = report.files();
    files.retain(|(name, _)| name != PAGE);
    // The page is not committed, so it can go on with each study's own report, costs included.
    for (name, results) in studies {
        report.append(results.into());
        files.push((name.into(), results.to_json().into()));
    }
    files.push((PAGE.into(), report.page().into()));

    fs::create_dir_all(FOLDER)?;
    for (name, bytes) in files {
        // GitHub shows a folder's README.
        let path = Path::new(FOLDER).join(if name == MARKDOWN { "README.md" } else { &name });
        let draft = path.with_added_extension("draft");
        fs::write(&draft, bytes)?;
        fs::rename(draft, path)?;
    }
    Ok(())
}
