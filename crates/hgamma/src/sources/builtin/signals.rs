//! `[signals]`: measured tables of time and value, as functions in formulas.

use std::fmt;
use std::ops::Range;
use std::path::PathBuf;

use hgamma_formula::Spline;
use hgamma_rates::number::figure;
use hgamma_table::{MAX_BYTES, Waveform};
use schemars::JsonSchema;
use serde::de::{self, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::units::Units;
use crate::study::text::{Expression, Located, Text, read_bytes};
use crate::{Error, Result};

/// A file, or a table that names it and its columns.
#[derive(JsonSchema)]
#[schemars(extend("type" = ["string", "object"]))]
pub(super) struct SignalKeys(Columns);

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(inline)]
struct Columns {
    /// The file, relative to the study's.
    file: String,
    /// The name or the position of the column of times, if it is neither headed so nor the first.
    time: Option<Expression>,
    /// That of the values, if the file has several channels.
    value: Option<Expression>,
}

impl<'de> Deserialize<'de> for SignalKeys {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        from.deserialize_any(FileOrTable).map(Self)
    }
}

struct FileOrTable;

impl<'de> Visitor<'de> for FileOrTable {
    type Value = Columns;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a file's name, or a table such as { file = \"scope.csv\", value = \"CH2\" }")
    }

    fn visit_str<E: de::Error>(self, file: &str) -> Result<Columns, E> {
        Ok(Columns {
            file: file.into(),
            time: None,
            value: None,
        })
    }

    fn visit_map<A: MapAccess<'de>>(self, table: A) -> Result<Columns, A::Error> {
        Columns::deserialize(de::value::MapAccessDeserializer::new(table))
    }
}

pub(super) struct Signal {
    pub(super) name: String,
    pub(super) span: Range<usize>,
    pub(super) spline: Spline,
    pub(super) path: PathBuf,
    /// What was read, as a sentence.
    pub(super) remark: String,
}

impl Signal {
    /// Fails unless it has a value from t = 0 to `end`.
    pub(super) fn read(
        text: &Text,
        name: &Located<String>,
        keys: &Located<SignalKeys>,
        end: f64,
        units: &Units,
    ) -> Result<Self> {
        let Columns { file, time, value } = &keys.0;
        let (path, place) = (text.resolve(file), || text.place(keys.span()));
        let bytes = read_bytes(&path, MAX_BYTES as u64).map_err(|error| error.at(place()))?;
        let [time, value] = [time, value].map(|column| column.as_ref().map(Expression::as_str));
        let blame = |error: Error| error.context(file).at(place());
        let mut waveform =
            Waveform::read(&bytes, time, value).map_err(|cause| blame(Error::input(cause)))?;
        // A file that names its unit of time is converted to the study's, or else to seconds.
        let own = Waveform::seconds_in(&units.time).unwrap_or(1.0);
        let factor = waveform.unit.map_or(1.0, |seconds| seconds / own);
        waveform
            .samples
            .iter_mut()
            .for_each(|(time, _)| *time *= factor);
        let Waveform { samples, value, .. } = &waveform;
        let spline = spline(samples, end, units).map_err(blame)?;
        let [first, last] = [0, samples.len() - 1].map(|i| units.show_time(samples[i].0));
        let largest = figure(
            samples
                .iter()
                .fold(0.0, |most, (_, value)| value.abs().max(most)),
        );
        let remark = format!(
            "The signal `{}` is `{value}` of {file}: {} samples from {first} to {last}, of sizes up to {largest}.",
            **name,
            samples.len()
        );
        Ok(Self {
            name: name.to_string(),
            span: name.span(),
            spline,
            path,
            remark,
        })
    }
}

fn spline(samples: &[(f64, f64)], end: f64, units: &Units) -> Result<Spline> {
    let Some(spline) = Spline::new(samples) else {
        let message = format!(
            "no cubic spline passes through its {} samples",
            samples.len()
        );
        return Err(Error::input(message).help("it needs four or more, of moderate size"));
    };
    let [first, last, stop] =
        [samples[0].0, samples[samples.len() - 1].0, end].map(|time| units.show_time(time));
    let within = samples
        .iter()
        .filter(|(time, _)| (0.0..=end).contains(time))
        .count();
    let (message, cure) = if !spline.covers(end) {
        (
            format!("it ends at {last}, before the run does at {stop}"),
            "record for longer, add rows of zeros, or lower `end`; [units] `time` tells the study's unit",
        )
    } else if !spline.covers(0.0) {
        (
            format!("it starts at {first}, after the run does, and not from 0"),
            "shift its times, or start it with a value of 0",
        )
    } else if within < 3 {
        (
            format!(
                "it reaches from {first} to {last}, and only {within} of its samples fall in the run, up to {stop}"
            ),
            "its times may be in another unit: name that in their heading, as in `time (us)`",
        )
    } else {
        return Ok(spline);
    };
    Err(Error::input(message).help(cure))
}
