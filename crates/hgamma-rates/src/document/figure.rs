//! Pictures of a solution, kept as data so that any report can draw them.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::nullable;

/// What is plotted along an axis, or as colour.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Axis {
    /// Its name or symbol.
    pub label: String,
    /// Its unit.
    pub unit: Option<String>,
}

impl Axis {
    /// An axis; an empty `unit` is none.
    pub fn new(label: impl Into<String>, unit: &str) -> Self {
        Self {
            label: label.into(),
            unit: (!unit.is_empty()).then(|| unit.into()),
        }
    }

    pub(super) fn size() -> Self {
        Self::new("h", "")
    }
}

/// Curves on one pair of axes, or panels of a field that share a colour bar.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Figure {
    /// A short name, from which a report makes its file name.
    pub name: String,
    /// The caption.
    pub title: String,
    /// The horizontal axis.
    pub x: Axis,
    /// The vertical axis.
    pub y: Axis,
    /// What the colours of the rasters show.
    pub colour: Option<Axis>,
    /// The curves.
    #[serde(default)]
    pub curves: Vec<Curve>,
    /// The panels.
    #[serde(default)]
    pub rasters: Vec<Raster>,
}

impl Figure {
    /// A figure of curves.
    pub fn curves(name: &str, title: &str, [x, y]: [Axis; 2], curves: Vec<Curve>) -> Self {
        Self {
            name: name.into(),
            title: title.into(),
            x,
            y,
            colour: None,
            curves,
            rasters: Vec::new(),
        }
    }

    /// A figure of fields in the plane. The third axis is the colour.
    pub fn rasters(name: &str, title: &str, axes: [Axis; 3], rasters: Vec<Raster>) -> Self {
        let [x, y, colour] = axes;
        Self {
            colour: Some(colour),
            rasters,
            ..Self::curves(name, title, [x, y], Vec::new())
        }
    }

    pub(super) fn is_consistent(&self) -> bool {
        let filled = |raster: &Raster| {
            raster.width.checked_mul(raster.height) == Some(raster.shades.len())
                && !raster.shades.is_empty()
        };
        self.curves.iter().all(|c| c.x.len() == c.y.len()) && self.rasters.iter().all(filled)
    }
}

/// A line through points.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Curve {
    /// Its entry in the legend.
    pub label: String,
    /// The points' horizontal coordinates.
    #[serde(deserialize_with = "nullable::list")]
    pub x: Vec<f64>,
    /// The points' vertical coordinates.
    #[serde(deserialize_with = "nullable::list")]
    pub y: Vec<f64>,
}

impl Curve {
    /// A curve through `(x, y)` points.
    pub fn new(label: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let (x, y) = points.into_iter().unzip();
        Self {
            label: label.into(),
            x,
            y,
        }
    }
}

/// A field sampled at the centres of a grid of pixels. It keeps 255 shades, a byte a pixel, which
/// is all that a colour map can show.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Raster {
    /// The panel's heading, such as its time.
    pub label: String,
    /// The left and right edges.
    pub x: [f64; 2],
    /// The bottom and top edges.
    pub y: [f64; 2],
    /// The number of columns.
    pub width: usize,
    /// The number of rows.
    pub height: usize,
    /// The smallest and largest value.
    pub range: [f64; 2],
    /// Row by row from the bottom: 0 outside the domain, and 1 to 255 across `range`.
    #[serde(serialize_with = "to_base64", deserialize_with = "from_base64")]
    shades: Vec<u8>,
}

const SHADE_STEPS: f64 = 254.0;

impl Raster {
    /// Takes `values` in rows of `width`, from the bottom left, with NaN outside the domain.
    ///
    /// # Panics
    /// If the values do not fill one or more whole rows.
    pub fn new(label: &str, x: [f64; 2], y: [f64; 2], width: usize, values: &[f64]) -> Self {
        assert!(!values.is_empty() && values.len().is_multiple_of(width));
        let inside = || values.iter().copied().filter(|value| value.is_finite());
        let low = inside().reduce(f64::min).unwrap_or(0.0);
        let high = inside().reduce(f64::max).unwrap_or(0.0);
        let span = (high - low).max(f64::MIN_POSITIVE);
        let shade = |value: &f64| match value.is_finite() {
            true => 1 + ((value - low) / span * SHADE_STEPS).round() as u8,
            false => 0,
        };
        Self {
            label: label.into(),
            x,
            y,
            width,
            height: values.len() / width,
            range: [low, high],
            shades: values.iter().map(shade).collect(),
        }
    }

    /// The value of a pixel, counted from the bottom left; `None` outside the domain.
    pub fn at(&self, column: usize, row: usize) -> Option<f64> {
        let step = self.shades.get(row * self.width + column)?.checked_sub(1)?;
        let [low, high] = self.range;
        Some(low + (high - low) * f64::from(step) / SHADE_STEPS)
    }
}

fn to_base64<S: Serializer>(bytes: &[u8], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&BASE64_STANDARD.encode(bytes))
}

fn from_base64<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<u8>, D::Error> {
    let text = String::deserialize(from)?;
    BASE64_STANDARD
        .decode(text)
        .map_err(serde::de::Error::custom)
}
