//! The stages of a run: plan, levels, judgement, comparisons, reports.

pub(crate) mod baseline;
pub(crate) mod publish;

use std::env::consts::{ARCH, OS};
use std::path::Path;

use hgamma_rates::{Metric, Results, Tolerance};

use self::baseline::Baseline;
use self::publish::Outcome;
use crate::host::console::Console;
use crate::host::doubt::{Doubt, Warning};
use crate::host::output::{Output, RESULTS};
use crate::host::warnings::Warnings;
use crate::levels::source::{Session, Solved, Source};
use crate::levels::{self, Launcher};
use crate::sources::review::review;
use crate::sources::{builtin, command, names};
use crate::study::matrix;
use crate::{Error, Options, Result, Study};

impl Study {
    /// Solves and judges the study, and writes its reports.
    ///
    /// A level that fails is no `Err`: the results then hold the other levels, and the
    /// [`failure`](Results::failure). [`Status::of`](crate::Status::of) tells how it ended.
    ///
    /// A study that starts other programs takes over Ctrl-C and SIGTERM, in order to end them.
    pub fn run(&self, options: &Options) -> Result<Results> {
        let outcome = execute(self, options, None, &Console::of_library(options.quiet))?;
        Ok(outcome.results)
    }
}

/// A study, or one combination of a sweep, that is ready to run.
pub(crate) struct Prepared {
    pub(crate) study: Study,
    pub(crate) source: Box<dyn Source>,
    pub(crate) launcher: Option<Launcher>,
    /// Each level's command line; none if they run in this process.
    pub(crate) commands: Vec<Vec<String>>,
}

impl Prepared {
    /// Fails if this machine cannot do its part. Levels that are sent out ask nothing of it.
    pub(crate) fn check_machine(&self) -> Result<()> {
        let checked = match self.launcher.as_ref().filter(|_| !self.commands.is_empty()) {
            Some(launcher) => launcher.check_program(),
            None => self.source.check_machine(),
        };
        checked.map_err(|error| self.study.blame(error))
    }
}

/// Finds every mistake that can be found without running or writing anything.
pub(crate) fn prepare(
    study: &Study,
    options: &Options,
    warnings: &Warnings,
) -> Result<Vec<Prepared>> {
    let (mut all, combinations) = (Vec::<Prepared>::new(), study.combinations());
    let (count, mut levels) = (combinations.len(), 0);
    for combination in combinations {
        let combination = combination?;
        let settings = combination.text().settings().clone();
        let prepared =
            prepare_one(combination, options, warnings).map_err(|error| settings.blame(error))?;
        // Those still to come are taken to be as long as this one, to refuse a huge sweep at once.
        let own = prepared.source.levels().len();
        matrix::check_size(levels + own * (count - all.len()), study.text())?;
        levels += own;
        all.push(prepared);
    }
    let launcher = options.launcher.as_deref().unwrap_or_default();
    for setting in &study.text().settings().combination {
        let name = &setting.name;
        if !study.text().mentions(name)
            && !all[0].source.fills(name)
            && !launcher.contains(&format!("{{{name}}}"))
        {
            let remark = study.text().error(
                setting.span.clone(),
                format!("`{name}` reaches no solver, so its values all run the same"),
            );
            let cure = format!(
                "use it as {{{name}}} in the command, or as \"{name}\" for a key of the built-in solver"
            );
            warnings.raise([Doubt::SameCommand.warning(remark.help(cure))]);
        }
    }
    Ok(all)
}

fn prepare_one(own: Study, options: &Options, warnings: &Warnings) -> Result<Prepared> {
    let study = &own;
    let source: Box<dyn Source> = match study.has_command() {
        true => Box::new(command::Plan::new(study)?),
        false => Box::new(builtin::Plan::new(study)?),
    };
    study.check(source.levels().len(), source.metrics().as_deref())?;
    let launcher = Launcher::choose(study, options)?;
    let commands = source.commands(study, launcher.as_ref())?;
    warnings.raise(study.text().doubt());
    warnings.raise(source.warnings(study, options));
    let unused = if source.has_reference() && (launcher.is_some() || options.resume) {
        Some("the levels advance beside the reference, so they all run here and none is reused")
    } else if study.has_command() && options.check_step {
        Some("--check-step is for the built-in solver, so this study's step is not checked")
    } else {
        None
    };
    warnings.raise(unused.map(|unused| {
        let remark = Error::input(unused).context(study.text().path().display());
        Doubt::UnusedFlag.warning(remark.help("run this study without the flag"))
    }));
    Ok(Prepared {
        study: own,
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
    let warnings = options.warnings(study, console);
    let prepared = prepare(study, options, &warnings)?;
    prepared.iter().try_for_each(Prepared::check_machine)?;
    let output = Output::open(&options.out)?;
    output.reserve(RESULTS)?;
    output.reserve(hgamma_report::PAGE)?;
    let sessions = Vec::from_iter(prepared.iter().map(|own| Session {
        study: &own.study,
        options,
        console,
        warnings: &warnings,
        output: &output,
        launcher: own.launcher.clone(),
    }));
    let sources = Vec::from_iter(prepared.iter().map(|own| &*own.source).zip(&sessions));
    let mut results = blank_results(study.title(), study.text().path());
    results.provenance.study = Some(study.text().as_str().into());
    let set = study.set().in_words().map(|set| ("set".into(), set));
    results.provenance.details.extend(set);
    let mut faults = Vec::new();
    for (solved, &(source, session)) in levels::solve(&sources).into_iter().zip(&sources) {
        let Some(group) = session.study.group() else {
            faults.extend(judge(source, solved, session, &mut results).err());
            continue;
        };
        let mut part = Results::new(&group);
        if let Err(fault) = judge(source, solved, session, &mut part) {
            let fault = session.study.blame(fault);
            part.fail(fault.to_failure());
            faults.push(fault);
        }
        results.add_combination(
            &group,
            session.study.text().settings().values().collect(),
            part,
        );
    }
    let fault = worst(faults).or_else(|| baseline?.compare(&mut results, study.set()).err());
    warnings.raise(loose_tolerance(&results));
    let mut outcome = Outcome::new(results, fault).of_file(study.text().path());
    publish::write(&mut outcome.results, &output, &warnings)?;
    Ok(outcome.written_in(&output))
}

fn judge(
    source: &dyn Source,
    solved: Solved,
    session: &Session,
    results: &mut Results,
) -> Result<()> {
    let measured = source.measure(solved, session, results);
    session.study.name(results);
    let doubts = measured.and_then(|()| session.study.compare(results))?;
    let is_error = |metric: &Metric| names::is_error(&metric.name);
    for warning in doubts.into_iter().chain(review(results, is_error)) {
        session.warn(Some(warning));
    }
    Ok(())
}

/// A fraction of 1 or more is most likely meant in per cent.
fn loose_tolerance(results: &Results) -> Option<Warning> {
    results.comparisons.iter().find_map(|comparison| {
        let (Tolerance::Growth(share) | Tolerance::Relative(share)) = comparison.tolerance? else {
            return None;
        };
        let (source, percent) = (&comparison.source, 100.0 * share);
        let remark = Error::input(format!(
            "the tolerance against {source} is {share}, which is {percent}%"
        ));
        (share >= 1.0).then(|| {
            Doubt::WeakComparison.warning(remark.help("it is a fraction, such as 0.05 for 5%"))
        })
    })
}

/// The first of the faults that decide the exit status.
fn worst(faults: Vec<Error>) -> Option<Error> {
    let count = faults.len();
    let fault = faults.into_iter().rev().max_by_key(Error::status)?;
    Some(match count {
        1 => fault,
        _ => fault.remark(format!("{count} combinations did not finish")),
    })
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
