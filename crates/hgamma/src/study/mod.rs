//! A study file: its text, and the keys that every study has.

mod gates;
pub(crate) mod matrix;
pub(crate) mod placeholders;
mod published;
pub(crate) mod text;

use std::path::Path;

use hgamma_rates::{Gate, Results};
use schemars::JsonSchema;
use serde::Deserialize;
use serde::de::DeserializeOwned;

use self::gates::GateKeys;
pub(crate) use self::gates::{Expectation, asks_something};
use self::matrix::Set;
use self::published::{Publication, PublishedKeys};
use self::text::{Located, Settings, Table, Text, Words};
use crate::host::doubt::Doubt;
use crate::host::doubt::Warning;
use crate::{Error, Result};

/// The newest format of study files.
const FORMAT: u32 = 1;

/// The keys that no source reads.
const COMMON: [&str; 6] = ["format", "title", "launcher", "matrix", "gate", "published"];

/// The keys of every study.
#[derive(Deserialize, JsonSchema)]
pub(crate) struct CommonKeys {
    /// The heading of the reports. By default, the file's name.
    title: Option<String>,
    /// A command that is put before each level's own, such as "srun --exact -n {ranks}".
    launcher: Option<Located<Words>>,
    /// What each metric is held to.
    #[serde(default)]
    gate: Table<GateKeys>,
    /// Figures from elsewhere, to set beside ours.
    #[serde(default)]
    published: Vec<PublishedKeys>,
    #[serde(default)]
    #[schemars(skip)]
    study: CommonStudyKeys,
}

/// What every source's `[study]` table holds.
#[derive(Default, Deserialize)]
#[serde(expecting = "a table")]
struct CommonStudyKeys {
    #[serde(default)]
    allow: Vec<Doubt>,
}

/// What decides how the other keys are read.
#[derive(Deserialize, JsonSchema)]
pub(crate) struct Preamble {
    /// The format of this file: 1.
    format: Option<Located<u32>>,
    #[schemars(skip)]
    command: Option<CommandPreamble>,
}

#[derive(Deserialize)]
struct CommandPreamble {
    launcher: Option<Located<Words>>,
}

/// A study file that has been read.
pub struct Study {
    /// Read with the first of the `combinations`.
    text: Text,
    /// At least one.
    combinations: Vec<Settings>,
    /// What `--set` said.
    set: Set,
    common: CommonKeys,
    publications: Vec<Publication>,
    command: Option<CommandPreamble>,
}

impl Study {
    /// Reads a study file, and the published figures that it names.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(path.as_ref(), &Set::default())
    }

    pub(crate) fn open_with(path: &Path, set: &Set) -> Result<Self> {
        let text = Text::read(path)?;
        if text.as_str().trim().is_empty() {
            let error = Error::input(format!("{} is empty", text.path().display()));
            return Err(error.help("`hgamma init` writes a study to start from"));
        }
        let preamble: Preamble = text.parse()?;
        if let Some(format) = preamble.format.filter(|format| **format != FORMAT) {
            let message = format!("this version reads format {FORMAT}, not {}", *format);
            return Err(text.error(format.span(), message).help("update hgamma"));
        }
        let combinations = matrix::combinations(&text, set)?;
        let first = Self::new(&text, &combinations[0])?;
        Ok(Self {
            combinations,
            set: set.clone(),
            ..first
        })
    }

    fn new(text: &Text, settings: &Settings) -> Result<Self> {
        let text = text.with(settings.clone());
        let (preamble, common): (Preamble, CommonKeys) = (text.parse()?, text.parse()?);
        let publications = common
            .published
            .iter()
            .map(|keys| Publication::read(keys, &text));
        Ok(Self {
            publications: publications.collect::<Result<_>>()?,
            combinations: vec![settings.clone()],
            set: Set::default(),
            command: preamble.command,
            common,
            text,
        })
    }

    /// A study for each combination of a sweep, or else the study itself.
    pub(crate) fn combinations(&self) -> impl ExactSizeIterator<Item = Result<Self>> {
        let all = self.combinations.iter();
        all.map(|settings| Self::new(&self.text, settings).map_err(|error| settings.blame(error)))
    }

    /// The study, for a command that cannot sweep.
    pub(crate) fn single(self) -> Result<Self> {
        if self.combinations.len() == 1 {
            return Ok(self);
        }
        let flags = self
            .text
            .settings()
            .values()
            .map(|(name, value)| format!("--set={name}={value}"));
        let error = Error::input("this command takes one combination of a sweep");
        Err(error
            .context(self.text.path().display())
            .help(format!("choose one, as in {}", shell_words::join(flags))))
    }

    /// The combination in words, if this is one of a sweep.
    pub(crate) fn group(&self) -> Option<String> {
        self.text.settings().group()
    }

    /// Names the combination in a message about it.
    pub(crate) fn blame(&self, error: Error) -> Error {
        self.text.settings().blame(error)
    }

    /// What `--set` said.
    pub(crate) fn set(&self) -> &Set {
        &self.set
    }

    /// The study's `title`, or else the stem of its file's name.
    pub fn title(&self) -> String {
        self.common
            .title
            .clone()
            .unwrap_or_else(|| stem(self.text.path()))
    }

    pub(crate) fn text(&self) -> &Text {
        &self.text
    }

    pub(crate) fn has_command(&self) -> bool {
        self.command.is_some()
    }

    /// The `launcher` of `[command]`, or else the one at the top of the file.
    pub(crate) fn launcher(&self) -> Option<&Located<Words>> {
        let own = self
            .command
            .as_ref()
            .and_then(|keys| keys.launcher.as_ref());
        own.or(self.common.launcher.as_ref())
    }

    /// The keys that bear on a level's numbers, without comments or layout.
    pub(crate) fn physics(&self) -> Result<String> {
        let mut keys: toml::Table = self.keys()?;
        if let Some(toml::Value::Table(study)) = keys.get_mut("study") {
            study.remove("levels");
            study.remove("allow");
        }
        Ok(keys.to_string() + &self.group().unwrap_or_default())
    }

    /// The warnings that the study says are meant.
    pub(crate) fn allowed(&self) -> &[Doubt] {
        &self.common.study.allow
    }

    /// Whether any published figures are gated.
    pub(crate) fn gates_published(&self) -> bool {
        self.publications.iter().any(Publication::is_gated)
    }

    pub(crate) fn gates(&self) -> &Table<GateKeys> {
        &self.common.gate
    }

    /// Reads all the keys that are not common to every study.
    pub(crate) fn keys<T: DeserializeOwned>(&self) -> Result<T> {
        self.keys_without(&[])
    }

    /// As [`keys`](Self::keys), without `these` that are read elsewhere.
    pub(crate) fn keys_without<T: DeserializeOwned>(&self, these: &[&str]) -> Result<T> {
        let others = [&COMMON[..], these, &["command"]].concat();
        self.text.parse_part(
            |key| !COMMON.contains(&key) && !these.contains(&key),
            &others,
        )
    }

    /// Checks the gates and the published figures against a source's levels and metrics.
    pub(crate) fn check(&self, levels: usize, metrics: Option<&[Expectation]>) -> Result<()> {
        gates::check(self.gates(), metrics, &self.text)?;
        let mut publications = self.publications.iter();
        publications.try_for_each(|publication| publication.check(levels, metrics))
    }

    /// What a metric is held to: its source's default, as `[gate]` amends it.
    pub(crate) fn gate(&self, metric: &Expectation) -> Result<Gate> {
        gates::amend(self.gates(), metric, &self.text)
    }

    /// What is expected of a metric that its source has no theory for.
    pub(crate) fn expectation(&self, name: &str) -> Expectation {
        gates::expectation(self.gates(), name)
    }

    /// The metrics that published figures are given for.
    pub(crate) fn published_metrics(&self) -> impl Iterator<Item = &str> {
        self.publications.iter().flat_map(Publication::metrics)
    }

    /// Gives the metrics the labels and units of `[gate]`.
    pub(crate) fn name(&self, results: &mut Results) {
        for metric in &mut results.metrics {
            if let Some(keys) = self.gates().get(&metric.name) {
                keys.name(metric);
            }
        }
    }

    /// Sets the published figures beside ours.
    pub(crate) fn compare(&self, results: &mut Results) -> Result<Vec<Warning>> {
        let compare = |publication: &Publication| publication.compare(results);
        let warnings: Result<Vec<_>> = self.publications.iter().map(compare).collect();
        Ok(warnings?.concat())
    }
}

/// A file's name without its extension.
pub(crate) fn stem(path: &Path) -> String {
    path.file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .into()
}
