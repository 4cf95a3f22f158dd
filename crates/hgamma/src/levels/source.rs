//! The seam between a study and whatever solves its levels.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use hgamma_rates::{Figure, Metric, Results, Series};
use serde::{Deserialize, Serialize};

use super::fingerprint::Fingerprint;
use super::launcher::Launcher;
use crate::host::console::Console;
use crate::host::doubt::Warning;
use crate::host::output::Output;
use crate::host::process::Interrupt;
use crate::host::progress::Progress;
use crate::host::warnings::Warnings;
use crate::study::Expectation;
use crate::{Error, Options, Result, Study};

/// A checked plan that can measure a study: the built-in solver, or an outside command.
pub(crate) trait Source: Sync {
    /// The levels, coarse to fine, without a reference.
    fn levels(&self) -> Vec<Planned>;

    /// What will be measured, if that is known before anything runs.
    fn metrics(&self) -> Option<Vec<Expectation>>;

    /// Whether the levels advance beside a reference, and so cannot be stored or sent out.
    fn has_reference(&self) -> bool {
        false
    }

    /// The command line of each level, where levels run as other processes.
    fn commands(&self, study: &Study, launcher: Option<&Launcher>) -> Result<Vec<Vec<String>>>;

    /// Fails if this machine lacks the memory or the program to solve the levels.
    fn check_machine(&self) -> Result<()> {
        Ok(())
    }

    /// Lines that `hgamma check` prints under the levels.
    fn describe(&self) -> Vec<String> {
        Vec::new()
    }

    /// What is allowed but doubtful.
    fn warnings(&self, study: &Study, options: &Options) -> Vec<Warning>;

    /// Whether a file that the study fills in has this placeholder.
    fn fills(&self, _name: &str) -> bool {
        false
    }

    /// What solves its levels in the queue, unless they advance beside a reference.
    fn worker<'a>(&'a self, session: &'a Session) -> Result<Option<Box<dyn Worker + 'a>>>;

    /// Adds the metrics, the records and any figures of the levels that the queue `solved` to
    /// `results`. If a level failed, it still adds what the others gave, and then returns the fault.
    fn measure(&self, solved: Solved, session: &Session, results: &mut Results) -> Result<()>;
}

/// One way of solving a level.
pub(crate) trait Worker: Sync {
    /// A digest of all that the level's numbers depend on, as things stand now.
    fn fingerprint(&self, number: u32) -> Result<String>;

    /// Whether a stored level holds all that the study now asks of it.
    fn accepts(&self, _stored: &Level) -> bool {
        true
    }

    /// How many of `--jobs` the level takes.
    fn ranks(&self, level: &Planned) -> usize;

    /// Solves the level in `folder`, which is fresh and has an absolute path.
    fn solve(&self, level: &Planned, folder: &Path, progress: &Progress) -> Result<Level>;

    /// The watch for signals, which a worker has if it starts other processes.
    fn interrupt(&self) -> Option<&Interrupt>;
}

/// A source that solves its levels in this process.
pub(crate) trait Solver: Source {
    /// The files besides the study's own that the levels depend on.
    fn inputs(&self) -> Vec<PathBuf>;

    /// Solves one level by itself, and advances `progress` by its planned work.
    fn solve_level(&self, number: u32, progress: &Progress) -> Result<Level>;
}

/// A level before it is solved.
#[derive(Clone, Debug)]
pub(crate) struct Planned {
    pub(crate) number: u32,
    /// Its cost, in any unit that the levels share.
    pub(crate) work: f64,
    /// The bytes that it needs, if they are known.
    pub(crate) memory: Option<f64>,
    /// Its size in a few words, for `hgamma check`.
    pub(crate) size: String,
}

/// A level that was solved by itself: all that is stored of it.
#[derive(Clone, Debug)]
pub(crate) struct Level {
    /// Its number, size and cost. The runner fills in `seconds` and `reused`.
    pub(crate) record: hgamma_rates::Level,
    /// Its errors and quantities, by name.
    pub(crate) values: Vec<(String, f64)>,
    /// What else is known of them.
    pub(crate) origins: BTreeMap<String, Origin>,
    pub(crate) figures: Vec<Figure>,
}

/// What is known of how a level's number came about.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Origin {
    /// The place value of its last printed digit; 0 if it was not printed.
    pub(crate) last_digit: f64,
    /// Whether it is a maximum over time that is reached at the start.
    pub(crate) peaks_at_start: bool,
    /// Whether it comes from a history that turns blank.
    pub(crate) turns_blank: bool,
    /// The last time of the history that it comes from.
    pub(crate) end: Option<f64>,
    /// Whether a later line, which is not read, gives it another value.
    pub(crate) is_printed_again: bool,
    /// If it is an amplitude, by what share of it the signal changes from period to period.
    pub(crate) drift: f64,
}

impl Level {
    pub(crate) fn value(&self, name: &str) -> Option<f64> {
        let entry = self.values.iter().find(|(own, _)| own == name);
        entry.map(|&(_, value)| value)
    }

    pub(crate) fn origin(&self, name: &str) -> Origin {
        self.origins.get(name).copied().unwrap_or_default()
    }
}

/// The levels that finished, coarse to fine, and why any other did not.
pub(crate) struct Solved {
    pub(crate) levels: Vec<Level>,
    pub(crate) fault: Option<Error>,
}

impl Solved {
    pub(crate) fn none(fault: Error) -> Self {
        Self {
            levels: Vec::new(),
            fault: Some(fault),
        }
    }
}

/// One run of a study, as a source sees it.
pub(crate) struct Session<'a> {
    pub(crate) study: &'a Study,
    pub(crate) options: &'a Options,
    pub(crate) console: &'a Console,
    pub(crate) warnings: &'a Warnings<'a>,
    pub(crate) output: &'a Output,
    pub(crate) launcher: Option<Launcher>,
}

impl Session<'_> {
    /// Where its levels' folders are.
    pub(crate) fn folder(&self) -> PathBuf {
        self.output.path().join(self.subfolder())
    }

    /// For a combination of a sweep, its folder in the output, with a slash. It depends on that
    /// combination alone, so that a narrower or a wider sweep finds the same levels.
    pub(crate) fn subfolder(&self) -> String {
        let Some(group) = self.study.group() else {
            return String::new();
        };
        let values = || self.study.text().settings().values();
        let is_plain = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || ".-".contains(c);
        let name =
            Vec::from_iter(values().map(|(name, value)| format!("{name}-{value}"))).join("_");
        let is_whole = name.len() <= 80 && name.is_ascii() && !name.ends_with('.');
        if is_whole && values().all(|(_, value)| value.chars().all(is_plain)) {
            return name + "/";
        }
        // Not every file system takes every character, or tells letter case apart.
        let mut digest = Fingerprint::new();
        digest.add(group);
        let kept = name.chars().take(60).map(|c| {
            if c.is_ascii_alphanumeric() || c == '_' {
                c
            } else {
                '-'
            }
        });
        format!("{}_{}/", String::from_iter(kept), &digest.finish()[..12])
    }

    /// Judges the series of a metric by its expectation, as `[gate]` amends it.
    pub(crate) fn judge(&self, expectation: &Expectation, series: Series) -> Result<Metric> {
        let gate = self.study.gate(expectation)?;
        let judged = series.judge(gate);
        judged.map_err(|cause| Error::input(cause).context(&expectation.name))
    }

    /// Warns of a doubt about this study.
    pub(crate) fn warn(&self, warning: Option<Warning>) {
        let file = self.study.text().path();
        let blame = |Warning { doubt, remark }| doubt.warning(self.study.blame(remark)).about(file);
        self.warnings.raise(warning.map(blame));
    }
}
