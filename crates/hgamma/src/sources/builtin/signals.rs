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
    /// Whether rounding or noise spoils the spline's derivatives.
    pub(super) is_rough: bool,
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
        let bytes = read_bytes(&path, MAX_BYTES as u64).map_err(|error| match path.exists() {
            true => error
                .at(place())
                .help("save one channel, over the time of the run"),
            false => error.at(place()),
        })?;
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
            is_rough: is_rough(samples),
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
    let (message, cure) = if !spline.covers(0.0) {
        (
            format!("it starts at {first}, after the run does, and not from 0"),
            "shift its times, or start it with a value of 0",
        )
    } else if !spline.covers(end) {
        (
            format!("it ends at {last}, before the run does at {stop}"),
            "record for longer, add rows of zeros, or lower `end`; [units] `time` tells the study's unit",
        )
    } else if let Some([from, to]) = gap(samples, end) {
        (
            format!(
                "its samples are evenly spaced, but none lies between {} and {}",
                units.show_time(from),
                units.show_time(to)
            ),
            "restore the rows that are lost; a spline would make up the signal there",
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

/// Where a record of even steps skips some within the run, unless it is silent there.
fn gap(samples: &[(f64, f64)], end: f64) -> Option<[f64; 2]> {
    let mut steps = Vec::from_iter(samples.array_windows().map(|[a, b]| b.0 - a.0));
    steps.sort_by(f64::total_cmp);
    let [short, long] = [1, 19].map(|twentieths| steps[(steps.len() - 1) * twentieths / 20]);
    let is_gap = |[a, b]: &&[(f64, f64); 2]| {
        b.0 - a.0 > 3.5 * long && a.0 < end && b.0 > 0.0 && (a.1, b.1) != (0.0, 0.0)
    };
    let [from, to] = samples
        .array_windows()
        .find(is_gap)
        .filter(|_| long < 1.1 * short)?;
    Some([from.0, to.0])
}

/// The fourth differences of noise are 3.4 times its second, and those of a wave with 20 samples a period
/// a tenth.
fn is_rough(samples: &[(f64, f64)]) -> bool {
    let second =
        |values: &[f64]| Vec::from_iter(values.array_windows().map(|[a, b, c]| a - 2.0 * b + c));
    let size = |values: &[f64]| values.iter().map(|value| value * value).sum::<f64>().sqrt();
    let curvatures = second(&Vec::from_iter(samples.iter().map(|sample| sample.1)));
    size(&second(&curvatures)) > 0.3 * size(&curvatures)
}
