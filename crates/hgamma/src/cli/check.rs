//! `hgamma check`

use std::path::{Path, PathBuf};

use crate::console::Console;
use crate::output::Output;
use crate::source::Source;
use crate::{Options, Result, Status, Study, memory, runner};

const EXAMPLES: &str = "\
Examples:
  hgamma check study.toml
  hgamma check --quiet studies/*.toml   only the mistakes";

/// Check study files, and show each level's size and memory, without solving
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Study files
    #[arg(required = true, value_name = "STUDY")]
    studies: Vec<PathBuf>,
}

pub(super) fn run(args: Args, console: &Console) -> Result<Status> {
    let mut worst = Status::Passed;
    for path in &args.studies {
        if let Err(error) = check(path, console) {
            console.error(&error);
            worst = worst.max(error.status());
        }
    }
    Ok(worst)
}

fn check(path: &Path, console: &Console) -> Result<()> {
    let study = Study::open(path)?;
    let prepared = runner::prepare(&study, &Options::new(Output::default_for(path)), console)?;
    let source = prepared.source.as_ref();
    console.print(&study.title().replace(char::is_control, " "));
    let lines = [levels(source), source.describe(), gates(&study, source)?];
    for line in lines.concat() {
        console.print(&format!("  {line}"));
    }
    prepared.check_machine()?;
    console.print(&format!("{} is valid.", path.display()));
    Ok(())
}

fn levels(source: &dyn Source) -> Vec<String> {
    let levels = source.levels();
    let width = levels
        .iter()
        .map(|level| level.size.chars().count())
        .max()
        .unwrap_or(0);
    let digits = levels
        .last()
        .map_or(0, |finest| finest.number.to_string().len());
    let lines = levels.iter().map(|level| {
        let memory = level
            .memory
            .map(|bytes| format!("memory {}", memory::show(bytes)));
        let (number, size, memory) = (level.number, &level.size, memory.unwrap_or_default());
        format!("level {number:>digits$}  {size:width$}  {memory}")
            .trim_end()
            .to_owned()
    });
    lines.collect()
}

/// What each metric will be held to.
fn gates(study: &Study, source: &dyn Source) -> Result<Vec<String>> {
    let named = || {
        study
            .gates()
            .keys()
            .map(|name| study.expectation(name))
            .collect()
    };
    let mut lines = Vec::new();
    for metric in source.metrics().unwrap_or_else(named) {
        let gate = study.gate(&metric)?;
        let thresholds = [
            ("order", gate.expected),
            ("order at least", gate.min),
            ("order at most", gate.max),
            ("size at most", gate.at_most),
            ("floor", gate.floor),
        ];
        let set = thresholds.into_iter().filter_map(|(what, threshold)| {
            Some(format!(
                "{what} {}",
                hgamma_rates::number::figure(threshold?)
            ))
        });
        let set = set.reduce(|all, next| format!("{all}, {next}"));
        lines.push(format!(
            "{}: {}",
            metric.name,
            set.unwrap_or("ungated".into())
        ));
    }
    Ok(lines)
}
