//! `hgamma mms` on compressible Navier–Stokes in 3D, beside SymPy.

use anyhow::Result;

use super::baselines::{peer, print_versions};
use super::process::{Bench, best, measure};
use super::scoreboard::{Scoreboard, Target};
use crate::workspace::root;

pub(super) fn run(bench: &Bench, scores: &mut Scoreboard) -> Result<()> {
    print_versions(&["sympy"])?;
    let file = root().join("examples/navier-stokes.toml");
    let theirs = measure(peer("sympy_sources.py").arg(&file))?;
    let ours = best(3, || {
        measure(bench.hgamma().arg("mms").arg(&file).args(["--to", "c"]))
    })?;
    let detail = format!(
        "{:.0} ms against {:.1} s",
        1e3 * ours.seconds,
        theirs.seconds
    );
    scores.record(
        "mms, Navier–Stokes to C: speed",
        theirs.seconds / ours.seconds,
        "×",
        Target::AtLeast(50.0),
        &detail,
    );
    let [ours, theirs] = [ours, theirs].map(|cost| operations(&cost.stdout) as f64);
    scores.record(
        "the same: operations over SymPy's",
        ours / theirs,
        "×",
        Target::AtMost(1.2),
        &format!("{ours} against {theirs}"),
    );
    Ok(())
}

/// The operators and the calls in the statements of a C file.
fn operations(code: &str) -> usize {
    let statements = code.lines().filter(|line| line.starts_with("    "));
    let counts = |pair: &&[u8]| {
        b"+-*/".contains(&pair[1]) && pair[0] != b'e'
            || pair[1] == b'(' && pair[0].is_ascii_alphabetic()
    };
    statements
        .map(|line| line.as_bytes().windows(2).filter(counts).count())
        .sum()
}
