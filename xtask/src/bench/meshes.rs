//! Reading a million tetrahedra beside Gmsh, and how reading and refining grow.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use anyhow::Result;
use westervelt::{GmshFile, Mesh};

use super::process::{Bench, measure};
use super::scoreboard::{Scoreboard, Target};
use crate::workspace::{python, root};

const FORMATS: [&str; 4] = ["2.2-text", "2.2-binary", "4.1-text", "4.1-binary"];

/// The size of cell that fills the unit cube with just over a million tetrahedra.
const SIZE: f64 = 0.0158;

pub(super) fn run(bench: &Bench, scores: &mut Scoreboard) -> Result<()> {
    let [small, large] = ["small", "large"].map(|name| bench.fresh(name));
    for (folder, size) in [(&small, 2.0 * SIZE), (&large, SIZE)] {
        measure(gmsh("make", folder).arg(size.to_string()))?;
    }
    for format in FORMATS {
        let file = large.join(format!("{format}.msh"));
        let theirs = best(|| Ok(measure(&mut gmsh("open", &file))?.stdout.trim().parse()?))?;
        let ours = best(|| seconds(|| read(&file)))?;
        scores.record(
            &format!("a million tetrahedra, {format}: over Gmsh's time"),
            ours / theirs,
            "×",
            Target::AtMost(2.0),
            &format!("{ours:.2} s against {theirs:.2} s"),
        );
    }

    let [few, many] = [costs(&small)?, costs(&large)?];
    for (i, work) in ["reading", "refining"].into_iter().enumerate() {
        scores.record(
            &format!("{work}: time a cell, 8 × the cells"),
            many[i] / few[i],
            "×",
            // The larger mesh no longer fits in the cache. Quadratic growth would give 8.
            Target::AtMost(2.0),
            &format!("{:.0} ns, then {:.0} ns", 1e9 * few[i], 1e9 * many[i]),
        );
    }
    Ok(())
}

fn gmsh(action: &str, path: &Path) -> Command {
    let mut command = python();
    command
        .arg(root().join("xtask/peers/gmsh_cube.py"))
        .arg(action)
        .arg(path);
    command
}

fn read(file: &Path) -> Result<Mesh> {
    Ok(GmshFile::parse(&fs::read(file)?)?.mesh)
}

/// The seconds that it takes to read a cell, and to refine one.
fn costs(folder: &Path) -> Result<[f64; 2]> {
    let file = folder.join("4.1-text.msh");
    let mesh = read(&file)?;
    let reading = best(|| seconds(|| read(&file)))?;
    let refining = best(|| seconds(|| Ok(mesh.refined()?)))?;
    Ok([reading, refining].map(|seconds| seconds / mesh.cell_count() as f64))
}

fn seconds<T>(work: impl FnOnce() -> Result<T>) -> Result<f64> {
    let began = Instant::now();
    work().map(|_| began.elapsed().as_secs_f64())
}

/// The shortest of three times.
fn best(mut time: impl FnMut() -> Result<f64>) -> Result<f64> {
    (0..3).try_fold(f64::INFINITY, |best, _| Ok(time()?.min(best)))
}
