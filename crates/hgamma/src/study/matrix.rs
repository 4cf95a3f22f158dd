//! `[matrix]` and `--set`: the combinations that a study runs for.

use std::collections::{BTreeMap, HashSet};
use std::fmt;

use schemars::JsonSchema;
use serde::de::{self, IgnoredAny, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::placeholders::Placeholders;
use super::text::{Located, OVERRIDABLE, Setting, Settings, Table, Text};
use crate::host::suggest;
use crate::{Error, Result};

/// The most levels of all combinations together.
const MOST_LEVELS: usize = 10_000;

/// The most combinations that `exclude` is tried on.
const MOST_COMBINATIONS: usize = 10 * MOST_LEVELS;

const MOST_NAMES: usize = 20;
const MOST_EXCLUDED: usize = 1000;

/// The flag of every command that reads a study.
#[derive(Clone, Debug, Default, clap::Args)]
pub(crate) struct Set {
    /// Narrow a sweep to these values, or override a parameter or a constant
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    set: Vec<(String, String)>,
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    match text
        .split_once('=')
        .map(|(name, value)| (name.trim(), value.trim()))
    {
        Some((name, value)) if !name.is_empty() => Ok((name.into(), value.into())),
        _ => Err("write a name and a value, as in degree=2"),
    }
}

impl Set {
    pub(crate) fn names(&self, name: &str) -> bool {
        self.set.iter().any(|(own, _)| own == name)
    }

    /// The assignments as they were given, if there are any.
    pub(crate) fn in_words(&self) -> Option<String> {
        let all = self
            .set
            .iter()
            .map(|(name, value)| format!("{name}={value}"));
        all.reduce(|all, next| format!("{all} {next}"))
    }
}

#[derive(Deserialize, JsonSchema)]
pub(crate) struct Keys {
    /// A list of values for each name. The study runs once for each combination that `exclude` leaves.
    #[schemars(with = "Option<BTreeMap<String, Vec<serde_json::Value>>>")]
    matrix: Option<Located<Matrix>>,
}

struct Matrix {
    axes: Vec<(Located<String>, Vec<Located<Value>>)>,
    exclude: Vec<Located<Table<Located<Value>>>>,
}

/// A number, a word or a flag, as it is filled in.
struct Value(String);

/// Whether two values are the same word, or the same number however it is written.
fn is_same(a: &str, b: &str) -> bool {
    let is_long = |text: &str| {
        text.parse::<i64>()
            .is_ok_and(|whole| whole.unsigned_abs() >> 53 > 0)
    };
    a == b || !is_long(a) && a.parse::<f64>().is_ok_and(|a| b.parse() == Ok(a))
}

/// The settings of each run of the study: one for a study with no `[matrix]`.
pub(super) fn combinations(text: &Text, set: &Set) -> Result<Vec<Settings>> {
    let Keys { matrix } = text.parse()?;
    let entries = entries(text, &OVERRIDABLE)?;
    let axes = matrix.as_ref().map_or(&[][..], |matrix| &matrix.axes);
    let is_axis = |name: &str| axes.iter().any(|(own, _)| **own == name);
    let overrides = Vec::from_iter(set.set.iter().filter(|(name, _)| !is_axis(name)).cloned());
    if let Some((name, _)) = overrides.iter().find(|(name, _)| !entries.contains(name)) {
        let known = axes.iter().map(|(name, _)| name.as_str());
        let known = Vec::from_iter(known.chain(entries.iter().map(String::as_str)));
        let message = format!("--set: `{name}` is not in [matrix], [parameters] or [constants]");
        let error = Error::input(message).context(text.path().display());
        return Err(match known.is_empty() {
            true => error.help("give the study the name first"),
            false => error.help(suggest::choices(name, known)),
        });
    }
    let all = match &matrix {
        Some(matrix) => expand(matrix, set, text)?,
        None => vec![Vec::new()],
    };
    let with_overrides = |combination| Settings {
        combination,
        overrides: overrides.clone(),
    };
    Ok(all.into_iter().map(with_overrides).collect())
}

/// Fails if a sweep with this many `levels` is too large.
pub(crate) fn check_size(levels: usize, text: &Text) -> Result<()> {
    if levels <= MOST_LEVELS {
        return Ok(());
    }
    let error = Error::input(format!("the sweep has more than {MOST_LEVELS} levels"));
    Err(error
        .context(text.path().display())
        .help("narrow it with --set, or shorten [matrix]"))
}

/// The keys of these `tables`.
fn entries(text: &Text, tables: &[&str]) -> Result<Vec<String>> {
    let found: BTreeMap<String, BTreeMap<String, IgnoredAny>> =
        text.parse_part(|key| tables.contains(&key), &[])?;
    Ok(found.into_values().flat_map(BTreeMap::into_keys).collect())
}

fn expand(matrix: &Located<Matrix>, set: &Set, text: &Text) -> Result<Vec<Vec<Setting>>> {
    check(matrix, text)?;
    let axes = Vec::from_iter(
        matrix
            .axes
            .iter()
            .map(|(name, values)| (name, narrow(name, values, set))),
    );
    let count = axes.iter().fold(1_usize, |count, (_, values)| {
        count.saturating_mul(values.len())
    });
    if count > MOST_COMBINATIONS {
        check_size(count, text)?;
    }
    let combination = |mut index: usize| {
        let mut settings = Vec::new();
        for (name, values) in axes.iter().rev() {
            let value = values[index % values.len()].clone();
            settings.insert(
                0,
                Setting {
                    name: name.to_string(),
                    span: name.span(),
                    value,
                },
            );
            index /= values.len();
        }
        settings
    };
    let is_kept = |settings: &Vec<Setting>| {
        let has = |(name, value): &(Located<String>, Located<Value>)| {
            settings
                .iter()
                .any(|own| own.name == **name && is_same(&own.value, &value.0))
        };
        !matrix.exclude.iter().any(|entry| entry.iter().all(has))
    };
    let kept = Vec::from_iter(
        (0..count)
            .map(combination)
            .filter(is_kept)
            .take(MOST_LEVELS + 1),
    );
    check_size(kept.len(), text)?;
    if kept.is_empty() {
        let error = text.error(
            matrix.exclude[0].span(),
            "`exclude` leaves no combination to run",
        );
        return Err(error.help("exclude fewer, or give --set other values"));
    }
    Ok(kept)
}

/// The values that `--set` gives a name, or else all of its own.
fn narrow(name: &str, values: &[Located<Value>], set: &Set) -> Vec<String> {
    let own = || values.iter().map(|value| value.0.as_str());
    let given = set.set.iter().filter(|(other, _)| other == name);
    let given =
        given.flat_map(
            |(_, text)| match own().any(|value| value == text) || text.contains('(') {
                true => vec![text.as_str()],
                false => text.split(',').map(str::trim).collect(),
            },
        );
    let mut seen = HashSet::new();
    let given = given.map(|text| own().find(|value| is_same(value, text)).unwrap_or(text));
    let given = Vec::from_iter(given.filter(|text| seen.insert(*text)).map(String::from));
    match given.is_empty() {
        true => own().map(String::from).collect(),
        false => given,
    }
}

fn check(matrix: &Located<Matrix>, text: &Text) -> Result<()> {
    if !(1..=MOST_NAMES).contains(&matrix.axes.len()) || matrix.exclude.len() > MOST_EXCLUDED {
        let message = format!(
            "[matrix] has from 1 to {MOST_NAMES} names, and at most {MOST_EXCLUDED} entries in `exclude`"
        );
        return Err(text
            .error(matrix.span(), message)
            .help("write degree = [1, 2, 3]"));
    }
    let taken = entries(
        text,
        &[&OVERRIDABLE[..], &["solution", "equations"]].concat(),
    )?;
    for (name, values) in &matrix.axes {
        let error = |span, problem: &str| text.error(span, format!("`{}` {problem}", **name));
        if !Placeholders::may_name_a_parameter(name) {
            let cure = "use letters, digits and _, and neither `here` nor `level`";
            return Err(error(name.span(), "cannot be a name in [matrix]").help(cure));
        }
        if taken.contains(name) {
            return Err(
                error(name.span(), "is defined in another table too").help("keep one of the two")
            );
        }
        if values.is_empty() {
            return Err(error(name.span(), "has no values").help("list one or more"));
        }
        let mut seen = HashSet::new();
        if let Some(twice) = values.iter().find(|value| !seen.insert(&value.0)) {
            return Err(error(twice.span(), "has this value twice").help("list each value once"));
        }
    }
    for (name, value) in matrix.exclude.iter().flat_map(|entry| entry.iter()) {
        let Some((_, values)) = matrix.axes.iter().find(|(own, _)| **own == **name) else {
            let names = matrix.axes.iter().map(|(own, _)| own.as_str());
            let error = text.error(name.span(), format!("[matrix] has no `{}`", **name));
            return Err(error.help(suggest::choices(name, names)));
        };
        if !values.iter().any(|own| is_same(&own.0, &value.0)) {
            let error = text.error(value.span(), format!("`{}` never has this value", **name));
            return Err(error.help(suggest::choices(
                &value.0,
                values.iter().map(|own| own.0.as_str()),
            )));
        }
    }
    Ok(())
}

impl<'de> Deserialize<'de> for Matrix {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        from.deserialize_map(Self {
            axes: Vec::new(),
            exclude: Vec::new(),
        })
    }
}

impl<'de> Visitor<'de> for Matrix {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a table of lists, such as degree = [1, 2, 3]")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(name) = map.next_key::<Located<String>>()? {
            match name.as_str() {
                "exclude" => self.exclude = map.next_value()?,
                _ => self.axes.push((name, map.next_value()?)),
            }
        }
        self.axes.sort_by_key(|(name, _)| name.span().start);
        Ok(self)
    }
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        match toml::Value::deserialize(from)? {
            toml::Value::String(word) => Ok(Self(word)),
            toml::Value::Integer(whole) => Ok(Self(whole.to_string())),
            toml::Value::Float(number) if number.is_finite() => Ok(Self(format!("{number:?}"))),
            toml::Value::Boolean(flag) => Ok(Self(flag.to_string())),
            _ => Err(de::Error::custom(
                "a value of a sweep is a finite number, a word in quotes, true or false",
            )),
        }
    }
}
