//! Every order that can be read from a series.

use crate::fit::values::{Triple, change};
use crate::fit::{Point, errors, values};
use crate::{Fit, Kind, Reference, Series};

/// The number of levels that the judged order comes from.
pub(super) const JUDGED: usize = 3;

/// A series with its orders.
pub(super) struct Measured {
    pub(super) kind: Kind,
    pub(super) reference: Option<Reference>,
    pub(super) floor: Option<f64>,
    /// Every level, with the sign taken off errors.
    pub(super) all: Vec<Point>,
    /// The indices of the levels that count; none if the series has a NaN or an unexplained zero.
    pub(super) kept: Vec<usize>,
    /// Those levels.
    pub(super) points: Vec<Point>,
    /// The order of each pair of their errors, corrected, or of each triple of their values.
    pub(super) local: Vec<f64>,
    pub(super) fit: Option<Fit>,
    pub(super) order: Option<f64>,
    pub(super) interval: Option<[f64; 2]>,
}

impl Measured {
    pub(super) fn new(series: &Series, floor: Option<f64>) -> Self {
        let point = |(&h, &y): (&f64, &f64)| match series.kind {
            Kind::Error => Point { h, y: y.abs() },
            Kind::Value => Point { h, y },
        };
        let all: Vec<_> = series.h.iter().zip(&series.values).map(point).collect();
        let kept = kept(&all, series.kind, floor);
        let mut measured = Self {
            kind: series.kind,
            reference: series.reference,
            floor,
            points: kept.iter().map(|&index| all[index]).collect(),
            all,
            kept,
            local: Vec::new(),
            fit: None,
            order: None,
            interval: None,
        };
        match series.kind {
            _ if measured.points.len() < 2 => {}
            Kind::Error => measured.fit_errors(),
            Kind::Value => measured.fit_values(),
        }
        measured
    }

    fn fit_errors(&mut self) {
        self.local = pairs(&self.points, self.reference);
        self.fit = Some(errors::power_law(&self.points));
        let finest = &self.points[self.points.len().saturating_sub(JUDGED)..];
        let estimate = match self.reference {
            Some(reference) => errors::corrected(finest, reference),
            None => Some(errors::power_law(finest)).map(|fit| (fit.order, fit.interval)),
        };
        self.order = estimate.map(|(order, _)| order);
        self.interval = estimate.and_then(|(_, interval)| interval);
    }

    fn fit_values(&mut self) {
        let triples = self.points.array_windows().copied().map(Triple::new);
        self.local = triples.map(|triple| triple.order()).collect();
        self.fit = values::least_squares(&self.points);
        self.order = self.local.last().copied().filter(|order| order.is_finite());
    }

    pub(super) fn judged(&self) -> &[usize] {
        &self.kept[self.kept.len().saturating_sub(JUDGED)..]
    }

    pub(super) fn finest_triple(&self) -> Option<Triple> {
        let finest = self.points.last_chunk().copied();
        finest.filter(|_| self.kind == Kind::Value).map(Triple::new)
    }

    /// How fast the errors, or the differences of the values, fall; uncorrected.
    pub(super) fn slopes(&self) -> Vec<f64> {
        match self.kind {
            Kind::Error => pairs(&self.points, None),
            Kind::Value => self.local.clone(),
        }
    }

    /// The orders that papers print: of the errors, or of the distance from the finest value.
    pub(super) fn pairwise(&self) -> Vec<f64> {
        match (self.kind, self.all.split_last()) {
            (Kind::Value, Some((&finest, coarser))) => {
                let distance = |&point: &Point| Point {
                    y: change(point, finest).abs(),
                    ..point
                };
                pairs(&coarser.iter().map(distance).collect::<Vec<_>>(), None)
            }
            _ => pairs(&self.all, None),
        }
    }

    /// Each local order at the finest of its levels.
    pub(super) fn local_by_level(&self) -> Vec<f64> {
        let mut by_level = vec![f64::NAN; self.all.len()];
        for (&index, &order) in self.kept.iter().rev().zip(self.local.iter().rev()) {
            by_level[index] = order;
        }
        by_level
    }
}

fn pairs(points: &[Point], reference: Option<Reference>) -> Vec<f64> {
    let pair = |&[coarse, fine]: &[Point; 2]| errors::pair(coarse, fine, reference);
    points.array_windows().map(pair).collect()
}

fn kept(all: &[Point], kind: Kind, floor: Option<f64>) -> Vec<usize> {
    let indices = 0..all.len();
    match (kind, floor) {
        _ if all.iter().any(|point| !point.y.is_finite()) => Vec::new(),
        (Kind::Error, None) if all.iter().any(|point| point.y == 0.0) => Vec::new(),
        (_, None) => indices.collect(),
        (Kind::Error, Some(floor)) => indices.filter(|&index| all[index].y > floor).collect(),
        // Only the finest values go: a small step amid large ones is a crossing, and no noise.
        (Kind::Value, Some(floor)) => {
            let moves =
                |&index: &usize| index == 0 || (all[index].y - all[index - 1].y).abs() > floor;
            (0..indices.rev().find(moves).map_or(0, |last| last + 1)).collect()
        }
    }
}
