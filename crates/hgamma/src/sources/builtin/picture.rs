//! Nodal values as a figure.

use hgamma_rates::{Axis, Curve, Figure};
use westervelt::{Evaluation, Space};

use super::units::Units;
use crate::sources::pixels::Pixels;

/// A curve needs no more points than a plot has pixels.
const MOST_POINTS: usize = 800;

/// What a figure shows.
pub(super) struct Subject {
    /// The stem of its files.
    pub(super) name: &'static str,
    pub(super) symbol: &'static str,
}

impl Subject {
    pub(super) const U: Self = Self {
        name: "snapshots",
        symbol: "u",
    };
}

/// Labelled fields on one mesh: curves in 1D, panels in 2D, and in 3D panels of a cut.
pub(super) fn figure(
    subject: &Subject,
    space: &Space,
    fields: &[(String, Vec<f64>)],
    units: &Units,
) -> Figure {
    let title = format!("Snapshots of {}", subject.symbol);
    let value = Axis::new(subject.symbol, &units.u);
    if space.mesh().dim() == 1 {
        let axes = [Axis::new("x", &units.length), value];
        return Figure::curves(subject.name, &title, axes, curves(space, fields));
    }
    let fields = fields
        .iter()
        .map(|(label, u)| (label.clone(), |at: &Evaluation| at.value(u)));
    panels(subject.name, &title, value, space, fields, units)
}

/// A panel for each labelled function, on a plane mesh or on a cut through a solid one.
pub(super) fn panels(
    name: &str,
    title: &str,
    value: Axis,
    space: &Space,
    fields: impl IntoIterator<Item = (String, impl Fn(&Evaluation) -> f64)>,
    units: &Units,
) -> Figure {
    let bounds @ [low, high] = space.mesh().bounds();
    let title = match space.mesh().dim() {
        3 => format!("{title}, cut at z = {:?}", low[2].midpoint(high[2]) as f32),
        _ => title.into(),
    };
    let pixels = Pixels::new(bounds, [0, 1]);
    let found = space.locate(&pixels.centres);
    let rasters = fields.into_iter().map(|(label, field)| {
        let values = found
            .iter()
            .map(|pixel| pixel.as_ref().map_or(f64::NAN, &field));
        pixels.raster(&label, values)
    });
    let [x, y] = ["x", "y"].map(|axis| Axis::new(axis, &units.length));
    Figure::rasters(name, &title, [x, y, value], rasters.collect())
}

fn curves(space: &Space, fields: &[(String, Vec<f64>)]) -> Vec<Curve> {
    let x = |node: usize| space.points()[node][0];
    let mut nodes: Vec<usize> = (0..space.points().len()).collect();
    nodes.sort_by(|&a, &b| x(a).total_cmp(&x(b)));
    let curve = |(label, u): &(String, Vec<f64>)| {
        let mut outline = Outline::of(nodes.len());
        nodes.iter().for_each(|&node| outline.add(x(node), u[node]));
        outline.curve(label)
    };
    fields.iter().map(curve).collect()
}

/// A curve of any length, thinned as it comes. Each stretch keeps its lowest and its highest
/// point, so that no peak is lost and a fast wave does not pass for a slow one.
pub(super) struct Outline {
    stretch: usize,
    seen: usize,
    extremes: Vec<[(f64, f64); 2]>,
}

impl Outline {
    /// For a curve of this many points, from left to right.
    pub(super) fn of(points: usize) -> Self {
        Self {
            stretch: points.div_ceil(MOST_POINTS / 2),
            seen: 0,
            extremes: Vec::new(),
        }
    }

    pub(super) fn add(&mut self, x: f64, y: f64) {
        match self.extremes.get_mut(self.seen / self.stretch) {
            Some([low, _]) if y < low.1 => *low = (x, y),
            Some([_, high]) if y >= high.1 => *high = (x, y),
            Some(_) => {}
            None => self.extremes.push([(x, y); 2]),
        }
        self.seen += 1;
    }

    pub(super) fn curve(&self, label: &str) -> Curve {
        let in_order = |&[a, b]: &[(f64, f64); 2]| if a.0 < b.0 { [a, b] } else { [b, a] };
        let mut points: Vec<_> = self.extremes.iter().flat_map(in_order).collect();
        points.dedup();
        Curve::new(label, points)
    }
}

#[cfg(test)]
mod tests {
    use westervelt::{Mesh, Shape};

    use super::*;

    #[test]
    fn a_raster_has_the_field_inside_the_domain_and_nothing_outside() {
        let corners = vec![[0.0, 0.0, 0.0], [4.0, 0.0, 0.0], [0.0, 1.0, 0.0]];
        let mesh = Mesh::new(corners, [(Shape::Triangle, [0, 1, 2])]).unwrap();
        let u = mesh.points().iter().map(|[x, y, _]| x - y).collect();
        let (space, fields) = (Space::linear(mesh), [(String::new(), u)]);
        let raster = &figure(&Subject::U, &space, &fields, &Units::default()).rasters[0];
        assert_eq!((raster.width, raster.height), (400, 100));
        assert!((raster.at(200, 25).unwrap() - 1.75).abs() < 0.02);
        assert_eq!(raster.at(200, 75), None);
    }

    #[test]
    fn a_long_curve_is_thinned_but_keeps_its_spikes() {
        let mut outline = Outline::of(100_000);
        for i in 0..100_000 {
            outline.add(f64::from(i), f64::from(i == 777) - f64::from(i == 776));
        }
        let curve = outline.curve("");
        assert!(curve.x.len() <= MOST_POINTS && curve.x.is_sorted());
        assert!(curve.y.contains(&1.0) && curve.y.contains(&-1.0));
    }
}
