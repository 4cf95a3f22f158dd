//! `cargo xtask mutate`: plants faults in a scratch copy, to show that the gate can fail.

mod mutant;
mod scratch;

use anyhow::{Context, Result, bail, ensure};
use hgamma::{Results, Status};

use self::mutant::{Mutant, patched_files};
use self::scratch::Scratch;
use crate::studies::{self, StudyFile};
use crate::workspace::root;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Plant only the faults whose names hold one of these
    names: Vec<String>,
    /// Only check that the patches apply, and build nothing
    #[arg(long)]
    check: bool,
}

pub(crate) fn run(args: Args) -> Result<()> {
    let mut mutants = Mutant::all()?;
    let is_named = |mutant: &Mutant| args.names.iter().any(|name| mutant.name.contains(name));
    mutants.retain(|mutant| args.names.is_empty() || is_named(mutant));
    ensure!(!mutants.is_empty(), "no fault has such a name");
    let patched = patched_files(&mutants, root())?;
    if args.check {
        println!("The patches of all {} faults apply.", mutants.len());
        return Ok(());
    }

    let scratch = Scratch::new()?;
    let built = scratch.build_with(&patched);
    built.context("the faults do not compile; each `old` must be a whole expression")?;
    let studies = passing_studies(&scratch)?;
    println!("| fault | first caught by | check that fails |\n|---|---|---|");
    let mut survivors = Vec::new();
    for (fault, mutant) in mutants.iter().enumerate() {
        let name = &mutant.name;
        match first_catch(&scratch, &studies, fault)? {
            Some((study, check)) => println!("| {name} | `{study}` | {check} |"),
            None => {
                println!("| {name} | SURVIVES | |");
                survivors.push(name.as_str());
            }
        }
    }
    if !survivors.is_empty() {
        bail!(
            "add a study to studies/theory that catches: {}",
            survivors.join("; ")
        );
    }
    Ok(())
}

/// The studies of the theory and of ultrasound, cheapest first. Each must pass with no fault planted, or
/// a catch would mean nothing. The paper's and the long ones are left out, as they would take most of the time.
fn passing_studies(scratch: &Scratch) -> Result<Vec<StudyFile>> {
    let folders = ["theory", "ultrasound"].map(|name| root().join("studies").join(name));
    let mut costed = Vec::new();
    for study in studies::all()?
        .into_iter()
        .filter(|study| study.should_pass && !study.is_long)
        .filter(|study| folders.iter().any(|folder| study.path.starts_with(folder)))
    {
        let results = scratch.run(&study, None)?;
        let (name, sentence) = (&study.name, results.sentence());
        let passes = Status::of(&results) == Status::Passed;
        ensure!(passes, "`{name}` fails with no fault planted. {sentence}");
        let levels = results.levels.iter();
        let cost: u64 = levels
            .filter_map(|level| Some(level.cells? * level.steps?))
            .sum();
        costed.push((cost, study));
    }
    costed.sort_by_key(|(cost, _)| *cost);
    Ok(costed.into_iter().map(|(_, study)| study).collect())
}

/// The first study whose gate closes, and on what. A solver that breaks down is no catch: that
/// would show nothing of the gate.
fn first_catch<'a>(
    scratch: &Scratch,
    studies: &'a [StudyFile],
    fault: usize,
) -> Result<Option<(&'a str, String)>> {
    for study in studies {
        let results = scratch.run(study, Some(fault))?;
        if Status::of(&results) == Status::Failed {
            return Ok(Some((&study.name, failing_check(&results))));
        }
    }
    Ok(None)
}

fn failing_check(results: &Results) -> String {
    let mut metrics = results
        .metrics
        .iter()
        .filter(|metric| metric.verdict.blocks());
    let mut comparisons = results
        .comparisons
        .iter()
        .filter(|other| other.verdict.blocks());
    match (metrics.next(), comparisons.next()) {
        (Some(metric), _) => {
            let order = hgamma_rates::number::order(metric.order.unwrap_or(f64::NAN));
            format!("`{}`: order {order}, {}", metric.name, metric.verdict)
        }
        (None, Some(other)) => format!(
            "`{}`: {} against {}",
            other.metric, other.field, other.source
        ),
        (None, None) => results.sentence(),
    }
}
