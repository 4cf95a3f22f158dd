//! The stages of a run: plan, levels, judgement, comparisons, reports.

use std::env::consts::{ARCH, OS};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use hgamma_rates::Results;

use crate::baseline::Baseline;
use crate::console::Console;
use crate::levels::Launcher;
use crate::output::{Output, RESULTS};
use crate::publish::{self, Outcome};
use crate::source::{Session, Source};
use crate::{Error, Result, Study};

/// How to run a study. Each field is the flag of `hgamma run` with the same name.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The folder for the results, the reports and the levels' logs.
    pub out: PathBuf,
    /// Whether to repeat the finest level with half the step, to estimate the error in time.
    pub check_step: bool,
    /// Whether to reuse the stored levels that nothing has made stale.
    pub resume: bool,
    /// How many levels may run at once. By default, one for each thread.
    pub jobs: Option<NonZeroUsize>,
    /// A command that is put before each level's own, in place of the study's `launcher`.
    pub launcher: Option<String>,
    /// Whether to hold back progress, notes and warnings.
    pub quiet: bool,
}

impl Options {
    /// The defaults, with `out` as the output folder.
    pub fn new(out: impl Into<PathBuf>) -> Self {
        Self {
            out: out.into(),
            check_step: false,
            resume: false,
            jobs: None,
            launcher: None,
            quiet: false,
        }
    }
}

impl Study {
    /// Solves and judges the study, and writes its reports.
    ///
    /// A level that fails is no `Err`: the results then hold the other levels, and the
    /// [`failure`](Results::failure). [`Status::of`](crate::Status::of) tells how it ended.
    ///
    /// A study that starts other programs takes over Ctrl-C and SIGTERM, in order to end them.
    pub fn run(&self, options: &Options) -> Result<Results> {
        let outcome = execute(self, options, None, &Console::new(options.quiet))?;
        Ok(outcome.results)
    }
}

/// A study that is ready to run.
pub(crate) struct Prepared {
    pub(crate) source: Box<dyn Source>,
    pub(crate) launcher: Option<Launcher>,
    /// Each level's command line; none if they run in this process.
    pub(crate) commands: Vec<Vec<String>>,
}

impl Prepared {
    /// Fails if this machine cannot do its part. Levels that are sent out ask nothing of it.
    pub(crate) fn check_machine(&self) -> Result<()> {
        match self.launcher.as_ref().filter(|_| !self.commands.is_empty()) {
            Some(launcher) => launcher.check_program(),
            None => self.source.check_machine(),
        }
    }
}

/// Finds every mistake that can be found without running or writing anything.
pub(crate) fn prepare(study: &Study, options: &Options, console: &Console) -> Result<Prepared> {
    let source = study.plan()?;
    let launcher = Launcher::choose(study, options)?;
    let commands = source.commands(study, launcher.as_ref())?;
    for warning in study.text().doubt().into_iter().chain(source.warnings()) {
        console.warn(&warning);
    }
    let unused = if source.has_reference() && (launcher.is_some() || options.resume) {
        Some("the levels advance beside the reference, so they all run here and none is reused")
    } else if study.has_command() && options.check_step {
        Some("--check-step is for the built-in solver, so this study's step is not checked")
    } else {
        None
    };
    if let Some(unused) = unused {
        console.warn(&Error::input(unused).context(study.text().path().display()));
    }
    Ok(Prepared {
        source,
        launcher,
        commands,
    })
}

/// An `Err` is a refusal, or a report that could not be written. Faults are in the outcome.
pub(crate) fn execute(
    study: &Study,
    options: &Options,
    baseline: Option<&Baseline>,
    console: &Console,
) -> Result<Outcome> {
    let prepared = prepare(study, options, console)?;
    prepared.check_machine()?;
    let Prepared {
        source, launcher, ..
    } = prepared;
    let output = Output::open(&options.out)?;
    output.reserve(RESULTS)?;
    output.reserve(hgamma_report::PAGE)?;
    let session = Session {
        study,
        options,
        console,
        output: &output,
        launcher,
    };
    let mut results = blank_results(study.title(), study.text().path());
    results.provenance.study = Some(study.text().as_str().into());
    let measured = source.measure(&session, &mut results).and_then(|()| {
        study.compare(&mut results)?;
        baseline.map_or(Ok(()), |baseline| baseline.compare(&mut results))
    });
    let outcome = Outcome::new(results, measured.err()).of_file(study.text().path());
    publish::write(&outcome.results, &output, console)?;
    Ok(outcome.written_in(&output))
}

pub(crate) fn blank_results(title: String, file: &Path) -> Results {
    let mut results = Results::new(title);
    let provenance = &mut results.provenance;
    provenance.source = file.file_name().map(|name| name.to_string_lossy().into());
    provenance
        .details
        .insert("platform".into(), format!("{ARCH} {OS}"));
    results
}
