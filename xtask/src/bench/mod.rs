//! `cargo xtask bench`: speed and memory of whole processes, side by side in one run.

mod baselines;
mod fit;
mod machine;
mod meshes;
mod mms;
mod norms;
mod overhead;
mod process;
mod python;
mod scaling;
mod scoreboard;
mod ultrasound;

use anyhow::{Error, Result, ensure};
use clap::ValueEnum;
use hgamma_fem::Instructions;

use process::Bench;
use scoreboard::Scoreboard;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// What to measure [default: all]
    parts: Vec<Part>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Part {
    /// The focused study against NGSolve, which takes about seven minutes
    Ngsolve,
    /// Higher degrees and hexahedra against NGSolve, and their growth
    Degrees,
    /// ITRUSST benchmark 1: one level against NGSolve, and the ladder
    Ultrasound,
    /// The channel and the theory's studies against scikit-fem
    ScikitFem,
    /// Growth with threads, steps and nodes
    Scaling,
    /// Reading and judging a table
    Fit,
    /// A call of `fit` from Python
    Python,
    /// The norms of a large field against meshio with NumPy
    Norms,
    /// Manufactured sources against SymPy
    Mms,
    /// What the harness adds to an outside command
    Overhead,
    /// Reading a million tetrahedra against Gmsh, and the growth of reading and refining
    Meshes,
    /// Memory bandwidth and floating-point peak
    Machine,
}

pub(crate) fn run(args: Args) -> Result<()> {
    let instructions = Instructions::chosen().map_err(Error::msg)?;
    println!("with the instruction set {}", instructions.name);
    let bench = Bench::new()?;
    let mut scores = Scoreboard::default();
    let all = Part::value_variants();
    for part in if args.parts.is_empty() {
        all
    } else {
        &args.parts
    } {
        match part {
            Part::Ngsolve => baselines::ngsolve(&bench, &mut scores)?,
            Part::Degrees => {
                baselines::degrees(&bench, &mut scores)?;
                scaling::degree_two(&bench, &mut scores)?;
            }
            Part::Ultrasound => ultrasound::run(&bench, &mut scores)?,
            Part::ScikitFem => baselines::scikit_fem(&bench, &mut scores)?,
            Part::Scaling => scaling::run(&bench, &mut scores)?,
            Part::Fit => fit::run(&bench, &mut scores)?,
            Part::Python => python::run(&bench, &mut scores)?,
            Part::Norms => norms::run(&bench, &mut scores)?,
            Part::Mms => mms::run(&bench, &mut scores)?,
            Part::Meshes => meshes::run(&bench, &mut scores)?,
            Part::Overhead => overhead::run(&bench, &mut scores)?,
            Part::Machine => machine::run(&mut scores),
        }
    }
    let missed = scores.missed();
    ensure!(missed.is_empty(), "targets missed: {}", missed.join("; "));
    Ok(())
}
