//! `cargo xtask verify`: every study is a regression test.

use anyhow::{Result, ensure};
use hgamma::{Options, Results, Study};
use hgamma_rates::{Verdict, number};

use crate::studies::{self, StudyFile};
use crate::workspace::root;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Run only the studies whose names hold one of these
    names: Vec<String>,
    /// Run those too that take minutes
    #[arg(long)]
    long: bool,
}

pub(crate) fn run(args: Args) -> Result<()> {
    let mut studies = studies::all()?;
    let is_named = |study: &StudyFile| args.names.iter().any(|name| study.name.contains(name));
    studies
        .retain(|study| is_named(study) || args.names.is_empty() && (args.long || !study.is_long));
    ensure!(!studies.is_empty(), "no study has such a name");

    println!("{:24} {:8} orders (expected)", "study", "outcome");
    let mut failed = 0;
    for study in &studies {
        let out = root().join("reports/verify").join(&study.name);
        let results = Study::open(&study.path)?.run(&Options::new(out))?;
        // A study that warns, or whose solver breaks down, is as wrong as one that fails.
        let wanted = if study.should_pass {
            Verdict::Pass
        } else {
            Verdict::Fail
        };
        let is_clean = results.failure().is_none() && results.warnings.is_empty();
        let holds = results.verdict() == wanted && is_clean;
        let outcome = if holds { "ok" } else { "WRONG" };
        println!("{:24} {outcome:8} {}", study.name, orders(&results));
        if !holds {
            failed += 1;
            let (verdict, sentence) = (results.verdict(), results.sentence());
            let warnings = results.warnings.len();
            println!(
                "  The verdict should be `{wanted}`, and is `{verdict}` with {warnings} warnings. {sentence}"
            );
        }
    }
    println!("verify: {} passed, {failed} failed", studies.len() - failed);
    ensure!(failed == 0, "see the reports in reports/verify");
    Ok(())
}

fn orders(results: &Results) -> String {
    let shown = results.metrics.iter().map(|metric| {
        let order = number::order(metric.order.unwrap_or(f64::NAN));
        let largest = metric.values.iter().copied().fold(f64::NAN, f64::max);
        match (metric.gate.expected, metric.gate.at_most) {
            (Some(expected), _) => format!("{order} ({})", number::figure(expected)),
            (None, Some(bound)) => format!("size {} (at most {bound})", number::figure(largest)),
            (None, None) => order,
        }
    });
    shown.collect::<Vec<_>>().join("  ")
}
