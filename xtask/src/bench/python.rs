//! A call of `hgamma.fit` from Python, with the process that it starts.

use std::env::consts::EXE_SUFFIX;
use std::fs;

use anyhow::Result;

use super::process::Bench;
use super::scoreboard::{Scoreboard, Target};
use crate::workspace::{self, root};

const SCRIPT: &str = "
import statistics, timeit, hgamma
h = [2.0**-level for level in range(8)]
call = lambda: hgamma.fit(h, [size**2 for size in h], expected=2)
print(statistics.median(timeit.repeat(call, number=1, repeat=101)))
";

pub(super) fn run(bench: &Bench, scores: &mut Scoreboard) -> Result<()> {
    // As `pip install --target` lays it out, with no second build.
    let site = bench.fresh("site");
    let source = root().join("python");
    for file in workspace::files_under(&source.join("hgamma"))? {
        workspace::write(&site.join(file.strip_prefix(&source)?), fs::read(&file)?)?;
    }
    fs::create_dir(site.join("bin"))?;
    let binary = site.join(format!("bin/hgamma{EXE_SUFFIX}"));
    fs::copy(bench.hgamma().get_program(), binary)?;

    let printed = workspace::output(workspace::python().args(["-c", SCRIPT]).current_dir(site))?;
    let milliseconds = 1e3 * printed.trim().parse::<f64>()?;
    let what = "Python: a call of fit on 8 levels";
    scores.record(what, milliseconds, "ms", Target::AtMost(20.0), "");
    Ok(())
}
