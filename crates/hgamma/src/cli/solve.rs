//! `hgamma solve`.

use std::path::PathBuf;

use hgamma_rates::number::significant;
use hgamma_rates::{Level, Results};

use crate::host::console::Console;
use crate::host::output::{Output, RESULTS};
use crate::host::warnings::{Policy, Warnings};
use crate::run::blank_results;
use crate::run::publish;
use crate::sources::builtin::{INDEX, SingleLevel};
use crate::study::matrix::Set;
use crate::{Error, Result, Status, Study};

const AFTER_HELP: &str = "\
Examples:
  hgamma solve study.toml                     level 1, into reports/study/
  hgamma solve study.toml --level 3 --error   level 3, with its error at each node

The study needs no [study] table. [snapshots] chooses the times, and [probes] the points.";

/// Solve one level, and write its fields for ParaView, its probes and pictures
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub(super) struct Args {
    /// The study file
    study: PathBuf,
    /// The level. Level 1 is the mesh and the steps as the study gives them
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    level: u32,
    /// Write the error field too, against the study's `exact` or `reference`
    #[arg(long, alias = "error-field")]
    error: bool,
    /// The folder to write in [default: reports/<the study file's stem>]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print the results document alone
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    set: Set,
    #[command(flatten)]
    policy: Policy,
}

pub(super) fn run(args: Args, console: &Console) -> Result<Status> {
    let study = Study::open_with(&args.study, &args.set)?.single()?;
    if study.has_command() {
        let error =
            Error::input("`solve` is for the built-in solver, and this study has a [command]");
        return Err(error.help("`hgamma run` runs its levels"));
    }
    let level = SingleLevel::new(&study, args.level, args.error)?;
    let warnings = Warnings::new(console, args.policy.allowing(study.allowed()));
    warnings.raise(level.warnings());
    let folder = args.out.unwrap_or_else(|| Output::default_for(&args.study));
    let output = Output::open_shelf(&folder, "solve")?;
    output.reserve(INDEX)?;
    // A verdict that led the user to look at a level must still be there afterwards.
    let beside_a_run = folder.join(RESULTS).exists();
    let aside = beside_a_run.then(|| Output::open_shelf(folder.join("solve"), "solve"));
    let aside = aside.transpose()?;
    let report = aside.as_ref().unwrap_or(&output);
    report.reserve(hgamma_report::PAGE)?;

    let mut results = blank_results(study.title(), &args.study);
    results.provenance.study = Some(study.text().as_str().into());
    let solved = level.solve(&output, console, &warnings, &mut results);
    let fault = solved.err().map(|fault| fault.on_level(args.level));
    if let Some(fault) = &fault {
        results.fail(fault.to_failure());
    }
    warnings.raise(output.take_warnings());
    publish::write(&mut results, report, &warnings)?;

    if args.json {
        console.data(&results.to_json());
    } else if !results.levels.is_empty() {
        let (index, page) = (folder.join(INDEX), report.path().join(hgamma_report::PAGE));
        let (index, page) = (index.display(), page.display());
        console.print(&format!(
            "{}\nParaView: {index}\nReport: {page}",
            summary(&results)
        ));
    }
    fault.map_or(Ok(Status::of(&results)), Err)
}

fn summary(results: &Results) -> String {
    let mut lines = vec![results.title.clone()];
    lines.extend(results.levels.iter().flat_map(cost));
    lines.extend(results.notes.iter().cloned());
    lines.join("\n")
}

fn cost(level: &Level) -> [String; 2] {
    let sizes = [
        ("nodes", level.nodes),
        ("cells", level.cells),
        ("steps", level.steps),
    ];
    let resolution = [
        ("points a wavelength", level.points_per_wavelength),
        ("steps a period", level.steps_per_period),
    ];
    let resolution =
        resolution.map(|(name, count)| (name, count.map(|count| significant(count, 3))));
    let sizes = sizes.map(|(name, count)| (name, count.map(|count| count.to_string())));
    let sizes = sizes
        .into_iter()
        .chain(resolution)
        .filter_map(|(name, count)| Some(format!("{} {name}", count?)));
    let work =
        (level.work.iter()).map(|(name, count)| format!("{} {count}", name.replace('_', " ")));
    [
        format!(
            "Level {} has {}.",
            level.level,
            Vec::from_iter(sizes).join(", ")
        ),
        format!("Work: {}.", Vec::from_iter(work).join(", ")),
    ]
}
