//! The fundamental as a field: its picture, its profile along an axis, and its focus.

use std::io::{self, Write};
use std::ops::Index;

use hgamma_fem::point::{combination, difference, length};
use hgamma_rates::Figure;
use hgamma_rates::number::figure;
use westervelt::{Evaluation, Point, Space};

use super::spectrum::Phasor;
use crate::Result;
use crate::sources::builtin::model::Model;
use crate::sources::builtin::picture::{self, Outline};
use crate::sources::builtin::units::Units;

/// The intervals that a line is sampled in. All levels share them, so they do not blur an order.
const INTERVALS: usize = 4000;

/// The line that a beam is looked at along.
pub(crate) struct Axis {
    pub(super) points: Vec<Point>,
    /// The coordinate that changes most along it.
    along: usize,
    /// Amplitudes from elsewhere, with their labels.
    pub(super) others: Vec<(String, Vec<f64>)>,
}

impl Axis {
    pub(super) fn new([from, to]: [Point; 2]) -> Self {
        let way = difference(to, from).map(f64::abs);
        let along = (0..3)
            .max_by(|&a, &b| way[a].total_cmp(&way[b]))
            .unwrap_or(0);
        let points = match from[along] < to[along] {
            true => line(from, to),
            false => line(to, from),
        };
        Self {
            points,
            along,
            others: Vec::new(),
        }
    }

    fn coordinate(&self) -> &'static str {
        ["x", "y", "z"][self.along]
    }
}

fn line(from: Point, to: Point) -> Vec<Point> {
    let point = |i| {
        combination([
            (1.0, from),
            (i as f64 / INTERVALS as f64, difference(to, from)),
        ])
    };
    (0..=INTERVALS).map(point).collect()
}

/// The highest crest of the amplitude along the axis. What does not exist is NaN.
#[derive(Clone, Copy)]
pub(crate) struct Focus {
    pub(crate) amplitude: f64,
    pub(crate) position: f64,
    /// Between the places where the amplitude is half of that, along the axis and across it.
    pub(crate) length: f64,
    pub(crate) width: f64,
    /// The most that the signal changes there from period to period, as a share of the amplitude.
    pub(crate) drift: f64,
}

impl Focus {
    /// A sentence, if it has a length.
    pub(crate) fn describe(&self, axis: &Axis, units: &Units) -> Option<String> {
        let show =
            |value: f64, unit: &str| format!("{} {unit}", figure(value)).trim_end().to_owned();
        let [position, length, width] =
            [self.position, self.length, self.width].map(|x| show(x, &units.length));
        let width = if self.width.is_finite() {
            format!(", and {width} wide")
        } else {
            String::new()
        };
        let (amplitude, along) = (show(self.amplitude, &units.u), axis.coordinate());
        self.length.is_finite().then(|| {
            format!("The focus is at {along} = {position}, with {amplitude}. At −6 dB it is {length} long{width}.")
        })
    }
}

pub(crate) struct Beam<'a> {
    space: &'a Space,
    model: &'a Model,
    axis: &'a Axis,
    /// At each node.
    phasors: &'a [Phasor],
    /// At each point of the axis that is in the domain, and in no sponge.
    profile: Vec<Option<Phasor>>,
}

/// One number of each phasor.
struct Part<'a>(&'a [Phasor], usize);

impl Index<usize> for Part<'_> {
    type Output = f64;

    fn index(&self, node: usize) -> &f64 {
        &self.0[node].0.as_flattened()[self.1]
    }
}

impl<'a> Beam<'a> {
    pub(crate) fn new(
        space: &'a Space,
        model: &'a Model,
        axis: &'a Axis,
        phasors: &'a [Phasor],
    ) -> Result<Self> {
        let mut beam = Self {
            space,
            model,
            axis,
            phasors,
            profile: Vec::new(),
        };
        beam.profile = beam.sample(&axis.points)?;
        Ok(beam)
    }

    /// The amplitude has kinks at its zeros, so it is the phasor that is interpolated.
    fn at(&self, place: &Evaluation) -> Phasor {
        Phasor(
            [0, 2, 4, 6]
                .map(|first| [0, 1].map(|part| place.value(&Part(self.phasors, first + part)))),
        )
    }

    fn sample(&self, points: &[Point]) -> Result<Vec<Option<Phasor>>> {
        let is_damped = self.model.in_sponge(self.space.mesh(), points)?;
        let found = self.space.locate(points).into_iter().zip(is_damped);
        Ok(found
            .map(|(place, is_damped)| Some(self.at(&place.filter(|_| !is_damped)?)))
            .collect())
    }

    /// The most that the signal changes anywhere from period to period, as a share of its largest amplitude.
    pub(crate) fn drift(&self) -> f64 {
        let largest = self
            .phasors
            .iter()
            .map(Phasor::amplitude)
            .fold(0.0, f64::max);
        self.phasors
            .iter()
            .map(|at| at.drift(largest))
            .fold(0.0, f64::max)
    }

    pub(crate) fn focus(&self) -> Result<Focus> {
        let (Axis { points, along, .. }, values) = (self.axis, amplitudes(&self.profile));
        let known = (0..values.len()).filter(|&i| values[i].is_finite());
        let top = known
            .max_by(|&a, &b| values[a].total_cmp(&values[b]))
            .unwrap_or(0);
        let near = |i: usize| values.get(i).copied().unwrap_or(f64::NAN);
        // The crest of the parabola through three samples.
        let [rise, fall] = [top.wrapping_sub(1), top + 1].map(|side| values[top] - near(side));
        let shift = (rise - fall) / (rise + fall) / 2.0;
        let amplitude = values[top] + shift * (rise - fall) / 4.0;
        let spacing = difference(points[1], points[0]);
        let place = combination([(1.0, points[top]), (shift, spacing)]);
        let lobe = self
            .profile
            .iter()
            .flatten()
            .filter(|at| at.amplitude() >= values[top] / 2.0);
        Ok(Focus {
            amplitude,
            position: place[*along],
            length: length(spacing) * half_width(&values, top, amplitude),
            width: if amplitude.is_finite() {
                self.width(place, spacing, amplitude)?
            } else {
                f64::NAN
            },
            drift: lobe.map(|at| at.drift(values[top])).fold(0.0, f64::max),
        })
    }

    /// Across the axis: in the plane of x and y, or along x if the axis is along z.
    fn width(&self, focus: Point, [x, y, _]: Point, amplitude: f64) -> Result<f64> {
        let mesh = self.space.mesh();
        let across = if x == 0.0 && y == 0.0 {
            [1.0, 0.0, 0.0]
        } else {
            [y, -x, 0.0]
        };
        let [low, high] = mesh.bounds();
        let reach = length(difference(high, low)) / 2.0;
        let [from, to] =
            [-reach, reach].map(|way| combination([(1.0, focus), (way / length(across), across)]));
        let mut points = line(from, to);
        for [x, ..] in points.iter_mut().filter(|_| mesh.is_axisymmetric()) {
            *x = x.abs();
        }
        let values = amplitudes(&self.sample(&points)?);
        Ok(2.0 * reach / INTERVALS as f64 * half_width(&values, INTERVALS / 2, amplitude))
    }

    /// The profile, and unless that is all of the field, the picture.
    pub(crate) fn figures(&self, units: &Units) -> Vec<Figure> {
        let (axis, own) = (self.axis, amplitudes(&self.profile));
        let curve = |label: &str, values: &[f64]| {
            let mut outline = Outline::of(values.len());
            for ((point, value), own) in axis.points.iter().zip(values).zip(&own) {
                if value.is_finite() && own.is_finite() {
                    outline.add(point[axis.along], *value);
                }
            }
            outline.curve(label)
        };
        let others = axis
            .others
            .iter()
            .map(|(label, values)| curve(label, values));
        let curves = others.chain([curve("computed", &own)]).collect();
        let value = hgamma_rates::Axis::new("amplitude", &units.u);
        let axes = [
            hgamma_rates::Axis::new(axis.coordinate(), &units.length),
            value.clone(),
        ];
        let title = "The amplitude of the fundamental";
        let profile = Figure::curves("profile", &format!("{title} along the axis"), axes, curves);
        let picture = (self.space.mesh().dim() > 1).then(|| {
            let panels = [(String::new(), |at: &Evaluation| self.at(at).amplitude())];
            picture::panels("amplitude", title, value, self.space, panels, units)
        });
        picture.into_iter().chain([profile]).collect()
    }

    pub(crate) fn write_vtu(&self, to: &mut dyn Write) -> io::Result<()> {
        let [amplitude, phase] = [Phasor::amplitude, Phasor::phase]
            .map(|part| Vec::from_iter(self.phasors.iter().map(part)));
        self.space
            .write_vtu(to, &[("amplitude", &amplitude[..]), ("phase", &phase[..])])
    }
}

fn amplitudes(phasors: &[Option<Phasor>]) -> Vec<f64> {
    phasors
        .iter()
        .map(|at| at.map_or(f64::NAN, |at| at.amplitude()))
        .collect()
}

/// How many intervals lie between the nearest places on either side of `top` where the values fall to
/// half of `peak`. It is NaN if they end before.
fn half_width(values: &[f64], top: usize, peak: f64) -> f64 {
    let reach = |outward: &mut dyn Iterator<Item = &f64>| {
        let above = Vec::from_iter(outward.map(|value| value - peak / 2.0));
        match above
            .iter()
            .position(|&above| above <= 0.0 || above.is_nan())
        {
            Some(i @ 1..) => i as f64 + above[i] / (above[i - 1] - above[i]),
            _ => f64::NAN,
        }
    };
    reach(&mut values[top..].iter()) + reach(&mut values[..=top].iter().rev())
}
