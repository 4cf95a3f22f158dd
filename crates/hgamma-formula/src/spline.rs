//! Functions that are given by a table.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{Mutex, PoisonError};

/// How far past its ends a table still has a value, as a share of the interval there. Times that
/// are meant to be its ends miss them by their rounding.
const SLACK: f64 = 0.01;

/// A table whose first value is under this share of its largest starts from rest.
const AT_REST: f64 = 1e-6;

/// The cubic spline through the points of a table, with two continuous derivatives. Its ends are
/// "not a knot", so it reproduces any cubic.
///
/// It has no value past its last point. Before the first it is 0 if it starts from 0, and else has none.
///
/// Formulas hold it by reference, so each distinct table is kept until the program ends.
#[derive(Clone, Copy)]
pub struct Spline(&'static Knots);

#[derive(PartialEq)]
struct Knots {
    x: Vec<f64>,
    y: Vec<f64>,
    curvatures: Vec<f64>,
    starts_from_rest: bool,
}

static KEPT: Mutex<Vec<&'static Knots>> = Mutex::new(Vec::new());

impl Spline {
    /// `None` unless there are four points or more, all are finite, and x rises.
    pub fn new(points: &[(f64, f64)]) -> Option<Self> {
        let (x, y): (Vec<f64>, Vec<f64>) = points.iter().copied().unzip();
        if x.len() < 4 || !x.is_sorted_by(|a, b| a < b) {
            return None;
        }
        let largest = y.iter().fold(0.0, |most: f64, y| most.max(y.abs()));
        let knots = Knots {
            curvatures: curvatures(&x, &y),
            starts_from_rest: y[0].abs() <= AT_REST * largest,
            x,
            y,
        };
        if !knots.curvatures.iter().all(|value| value.is_finite()) {
            return None;
        }
        let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
        let position = kept
            .iter()
            .position(|&other| *other == knots)
            .unwrap_or_else(|| {
                kept.push(Box::leak(Box::new(knots)));
                kept.len() - 1
            });
        Some(Self(kept[position]))
    }

    /// Whether it has a value here.
    pub fn covers(self, at: f64) -> bool {
        !self.derivative(0, at).is_nan()
    }

    /// The derivative of this order.
    pub(crate) fn derivative(self, order: u32, at: f64) -> f64 {
        let Knots {
            x,
            y,
            curvatures,
            starts_from_rest,
        } = self.0;
        let i = x.partition_point(|&knot| knot <= at).clamp(1, x.len() - 1) - 1;
        let (width, offset) = (x[i + 1] - x[i], at - x[i]);
        if offset < 0.0 && *starts_from_rest {
            return 0.0;
        }
        if !(-SLACK..=1.0 + SLACK).contains(&(offset / width)) {
            return f64::NAN;
        }
        let (second, third) = (curvatures[i], (curvatures[i + 1] - curvatures[i]) / width);
        let first = (y[i + 1] - y[i]) / width - width * (second / 2.0 + width * third / 6.0);
        let taylor = [y[i], first, second, third]
            .into_iter()
            .skip(order as usize)
            .enumerate();
        taylor.rev().fold(0.0, |sum, (power, term)| {
            term + sum * offset / (power + 1) as f64
        })
    }
}

/// The second derivative at each knot, from the continuity of the first.
fn curvatures(x: &[f64], y: &[f64]) -> Vec<f64> {
    let (last, width) = (x.len() - 1, |i: usize| x[i + 1] - x[i]);
    let slope = |i: usize| (y[i + 1] - y[i]) / width(i);
    // Each row has the entries below, on and above the diagonal, and the right side.
    let row = |i: usize| {
        let (left, right) = (width(i - 1), width(i));
        [
            left,
            2.0 * (left + right),
            right,
            6.0 * (slope(i) - slope(i - 1)),
        ]
    };
    let mut rows: Vec<[f64; 4]> = (1..last).map(row).collect();
    // The curvature is linear across the second knot and the last but one, which removes the ends.
    let ratios = [width(0) / width(1), width(last - 1) / width(last - 2)];
    for (row, ratio, outer) in [(0, ratios[0], 0), (last - 2, ratios[1], 2)] {
        let end = std::mem::take(&mut rows[row][outer]);
        rows[row][1] += end * (1.0 + ratio);
        rows[row][2 - outer] -= end * ratio;
    }
    for i in 1..rows.len() {
        let factor = rows[i][0] / rows[i - 1][1];
        rows[i][1] -= factor * rows[i - 1][2];
        rows[i][3] -= factor * rows[i - 1][3];
    }
    let mut second = vec![0.0; x.len()];
    for (i, &[_, diagonal, above, right]) in rows.iter().enumerate().rev() {
        second[i + 1] = (right - above * second[i + 2]) / diagonal;
    }
    second[0] = second[1] + ratios[0] * (second[1] - second[2]);
    second[last] = second[last - 1] + ratios[1] * (second[last - 1] - second[last - 2]);
    second
}

impl PartialEq for Spline {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Spline {}

impl Hash for Spline {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.0, state);
    }
}

impl fmt::Debug for Spline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Spline({} points)", self.0.x.len())
    }
}
