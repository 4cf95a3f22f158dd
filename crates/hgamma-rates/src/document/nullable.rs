//! JSON has no NaN, so it is written as `null`. These read it back.

use serde::{Deserialize, Deserializer};

pub(super) fn nan() -> f64 {
    f64::NAN
}

pub(super) fn nan_pair() -> [f64; 2] {
    [f64::NAN; 2]
}

fn or_nan(number: Option<f64>) -> f64 {
    number.unwrap_or(f64::NAN)
}

pub(super) fn number<'de, D: Deserializer<'de>>(from: D) -> Result<f64, D::Error> {
    Option::deserialize(from).map(or_nan)
}

pub(super) fn list<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<f64>, D::Error> {
    Ok(Vec::deserialize(from)?.into_iter().map(or_nan).collect())
}

pub(super) fn pair<'de, D: Deserializer<'de>>(from: D) -> Result<[f64; 2], D::Error> {
    <[_; 2]>::deserialize(from).map(|pair| pair.map(or_nan))
}

pub(super) fn interval<'de, D: Deserializer<'de>>(from: D) -> Result<Option<[f64; 2]>, D::Error> {
    Ok(Option::<[_; 2]>::deserialize(from)?.map(|pair| pair.map(or_nan)))
}
