//! `--baseline`: an error that has grown fails, even if its order holds.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use hgamma_rates::{Behaviour, Comparison, Kind, Metric, Results, Verdict};
use serde_json::Value;

use crate::host::output::{Output, RESULTS};
use crate::host::suggest;
use crate::study::matrix::Set;
use crate::study::text::read_text;
use crate::{Error, Result, Study};

/// The size limit of a results document, in bytes.
pub(crate) const LARGEST_RESULTS: u64 = 256 << 20;

/// The earlier results of one call's studies.
pub(crate) struct Baselines {
    /// A results document, a list of them, or an output folder.
    path: PathBuf,
    /// What it holds, if it is a file.
    documents: Option<Vec<Results>>,
    growth: f64,
    for_several: bool,
}

/// The earlier results of one study.
pub(crate) struct Baseline {
    file: PathBuf,
    results: Results,
    growth: f64,
}

impl Baselines {
    pub(crate) fn open(path: &Path, growth: f64, for_several: bool) -> Result<Self> {
        if !(growth.is_finite() && growth >= 0.0) {
            return Err(Error::input(
                "--baseline-tolerance is a fraction, such as 0.05 for 5%",
            ));
        }
        Ok(Self {
            path: path.to_owned(),
            documents: (!path.is_dir()).then(|| read(path)).transpose()?,
            growth,
            for_several,
        })
    }

    /// The file with the baseline of a study whose own folder has this `name`.
    fn file(&self, name: &str) -> PathBuf {
        match self.documents {
            Some(_) => self.path.clone(),
            None if !self.for_several && self.path.join(RESULTS).exists() => {
                self.path.join(RESULTS)
            }
            None => self.path.join(name).join(RESULTS),
        }
    }

    /// Fails if a run into one of the `folders` would replace the baseline of one of the studies
    /// with these `names`. An error that had grown would then pass on the second try.
    pub(crate) fn check_kept(&self, names: &[String], folders: &[PathBuf]) -> Result<()> {
        let is_replaced = |file: &PathBuf| folders.iter().any(|out| Output::replaces(out, file));
        match names.iter().map(|name| self.file(name)).find(is_replaced) {
            Some(file) => Err(Error::input(format!(
                "this run would replace its own baseline, {}",
                file.display()
            ))
            .help("copy the baseline out of the output folder, or choose another with --out")),
            None => Ok(()),
        }
    }

    /// The baseline of a study whose own folder has this `name`.
    pub(crate) fn find(&self, study: &Study, name: &str) -> Result<Baseline> {
        let file = self.file(name);
        let results = match &self.documents {
            Some(documents) => pick(documents, study, self.for_several),
            None => pick(&read(&file)?, study, false),
        };
        let results = results.map_err(|error| error.context(file.display()))?;
        if results.failure().is_some() {
            let message = format!("{} is of a run that did not finish", file.display());
            return Err(Error::input(message).help("take the baseline from a run that did"));
        }
        Ok(Baseline {
            file,
            results,
            growth: self.growth,
        })
    }
}

fn read(path: &Path) -> Result<Vec<Results>> {
    let text = read_text(path, LARGEST_RESULTS)?;
    let documents = match serde_json::from_str::<Vec<Value>>(&text) {
        Ok(list) => list
            .iter()
            .map(|item| Results::from_json(&item.to_string()))
            .collect(),
        Err(_) => Results::from_json(&text).map(|only| vec![only]),
    };
    documents.map_err(|cause| Error::input(cause).context(path.display()))
}

fn pick(documents: &[Results], study: &Study, must_match: bool) -> Result<Results> {
    let title = study.title();
    let mut matching = documents.iter().filter(|results| results.title == title);
    match (documents, matching.next(), matching.next()) {
        ([only], ..) if !must_match => Ok(only.clone()),
        (_, Some(only), None) => Ok(only.clone()),
        (_, Some(_), Some(_)) => Err(
            Error::input(format!("several studies are titled `{title}`")).help(
                "give each its own title, or give --baseline the folder of the earlier reports",
            ),
        ),
        (_, None, _) => Err(Error::input(format!("no study is titled `{title}`")).help(
            suggest::choices(&title, documents.iter().map(|other| &*other.title)),
        )),
    }
}

impl Baseline {
    /// A combination is not missed if `set` has left out one of its values.
    pub(crate) fn compare(&self, results: &mut Results, set: &Set) -> Result<()> {
        let run = HashSet::<_>::from_iter(results.combinations.iter().flat_map(|own| &own.values));
        let is_left_out = |pair: &(String, String)| set.names(&pair.0) && !run.contains(pair);
        let combinations = self.results.combinations.iter();
        let left_out = combinations.filter(|old| old.values.iter().any(is_left_out));
        let left_out = HashSet::<_>::from_iter(left_out.map(|old| &old.group));
        let is_due = |old: &&Metric| {
            old.group
                .as_ref()
                .is_none_or(|group| !left_out.contains(group))
        };
        let find = |old: &Metric| {
            let mut ours = results.metrics.iter();
            ours.find(|new| (&new.name, &new.group) == (&old.name, &old.group))
        };
        let compared = self
            .results
            .metrics
            .iter()
            .filter(is_due)
            .filter_map(|old| {
                let new = find(old);
                (is_of_interest(old) || new.is_some_and(is_of_interest)).then(|| {
                    let mut comparison = Comparison::baseline("baseline", old, new, self.growth);
                    comparison.citation = Some(self.file.display().to_string());
                    comparison
                })
            });
        let compared: Vec<_> = compared.collect();
        let is_error = |metric: &&Metric| metric.kind == Kind::Error && is_of_interest(metric);
        let is_compared = |metric: &&Metric| {
            compared
                .iter()
                .any(|c| (&c.metric, &c.group) == (&metric.name, &metric.group))
        };
        let errors = results.metrics.iter().filter(is_error);
        let (held, new): (Vec<_>, Vec<_>) = errors.partition(is_compared);
        let new = Vec::from_iter(new.into_iter().map(Metric::title));
        let new = suggest::list(new.iter().map(String::as_str));
        if held.is_empty() && !new.is_empty() {
            let message = format!("{} has none of the errors {new}", self.file.display());
            return Err(Error::input(message).help("give the results of this study"));
        }
        if held.is_empty() {
            results
                .notes
                .push("The baseline gates nothing, as the study has no errors.".into());
        } else if !new.is_empty() {
            results
                .notes
                .push(format!("The baseline does not have {new}."));
        }
        results.comparisons.extend(compared);
        Ok(())
    }
}

/// A solver also prints times and counts. They are neither gated nor falling, and may well grow.
fn is_of_interest(metric: &Metric) -> bool {
    let is_rising = matches!(metric.behaviour, Behaviour::Diverging | Behaviour::Stagnant);
    metric.verdict != Verdict::Ungated || !is_rising
}
