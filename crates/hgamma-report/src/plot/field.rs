//! Panels of a field in the plane, which share a colour bar.

use hgamma_rates::{Figure, Raster};
use plotters::prelude::*;

use super::Overlay;
use super::axis::{Axis, Quantity, Scale};
use super::frame::{self, Drawn, FOOT_HEIGHT, Place, Sheet, TITLE_HEIGHT};
use super::picture::{BANDS, Palette, Picture};
use super::style::{INK, MARGIN};
use crate::number::{decade, extent};

const PANELS_A_ROW: usize = 3;
const HEADING_HEIGHT: f64 = 24.0;
const BAR_WIDTH: f64 = 14.0;

#[derive(Clone, Debug)]
pub(super) struct Panels {
    rasters: Vec<Raster>,
    x: Quantity,
    y: Quantity,
    bar: Axis,
    palette: Palette,
    /// The size of each panel's box, and the room for the axis on its left.
    width: f64,
    height: f64,
    side: f64,
}

impl Panels {
    pub(super) fn new(figure: &Figure) -> Self {
        let linear = |axis| Quantity::of(axis, Scale::Linear);
        let colour = figure.colour.clone().unwrap_or_default();
        let range = colour_range(extent(
            figure.rasters.iter().flat_map(|raster| raster.range),
        ));
        let bar = Axis::new(&linear(&colour), range, 0.0, 5.0);

        // True to scale, unless that would leave a sliver.
        let Raster { x, y, .. } = &figure.rasters[0];
        let aspect = ((y[1] - y[0]) / (x[1] - x[0])).abs();
        let aspect = if aspect.is_nan() {
            1.0
        } else {
            aspect.clamp(0.3, 3.0)
        };
        let widest: f64 = [340.0, 250.0, 170.0][figure.rasters.len().min(PANELS_A_ROW) - 1];
        let width = widest.min(340.0 / aspect).round();
        let mut panels = Self {
            rasters: figure.rasters.clone(),
            x: linear(&figure.x),
            y: linear(&figure.y),
            palette: Palette {
                low: bar.low,
                high: bar.high,
            },
            bar,
            width,
            height: (width * aspect).round(),
            side: 0.0,
        };
        panels.side = extent(
            figure
                .rasters
                .iter()
                .map(|r| frame::side_width(&panels.axes(r).1)),
        )
        .1;
        panels
    }

    fn axes(&self, raster: &Raster) -> (Axis, Axis) {
        let x = Axis::new(&self.x, raster.x, 0.0, (self.width / 55.0).max(2.0));
        (
            x,
            Axis::new(&self.y, raster.y, 0.0, (self.height / 45.0).max(2.0)),
        )
    }

    fn place(&self, index: usize) -> Place {
        let (column, row) = ((index % PANELS_A_ROW) as f64, (index / PANELS_A_ROW) as f64);
        Place {
            left: self.side + column * (self.side + self.width),
            top: TITLE_HEIGHT + HEADING_HEIGHT + row * (HEADING_HEIGHT + self.height + FOOT_HEIGHT),
            width: self.width,
            height: self.height,
        }
    }

    fn bar_place(&self) -> Place {
        let last = self.place(self.rasters.len().min(PANELS_A_ROW) - 1);
        let left = last.left + last.width + frame::side_width(&self.bar) + MARGIN;
        Place {
            left,
            width: BAR_WIDTH,
            height: self.height.max(100.0),
            ..last
        }
    }

    pub(super) fn size(&self) -> (f64, f64) {
        let (bar, last) = (self.bar_place(), self.place(self.rasters.len() - 1));
        let bottom = (last.top + last.height + FOOT_HEIGHT).max(bar.top + bar.height + MARGIN);
        ((bar.left + bar.width + 1.5 * MARGIN).max(420.0), bottom)
    }

    pub(super) fn draw<B: DrawingBackend>(&self, sheet: &Sheet<B>) -> Drawn<B, Overlay> {
        let mut overlay = Overlay::default();
        for (index, raster) in self.rasters.iter().enumerate() {
            let (place, (x, y)) = (self.place(index), self.axes(raster));
            frame::rule(&mut frame::frame(sheet, place, &x, &y)?, false)?;
            frame::label_across(
                sheet,
                place,
                place.top - HEADING_HEIGHT / 2.0,
                &raster.label,
                INK,
            )?;
            frame::label_below(sheet, place, &x)?;
            frame::label_beside(sheet, place, &y)?;
            overlay
                .pictures
                .push(Picture::new(raster, self.palette, place));
        }

        let (place, across) = (self.bar_place(), Axis::blank());
        let mut bar = frame::frame(sheet, place, &across, &self.bar)?;
        let Palette { low, high } = self.palette;
        // Each band runs on under the next, so that no seam shows.
        bar.draw_series((0..BANDS).map(|band| {
            let [red, green, blue] = self.palette.colour(band);
            let bottom = low + (high - low) * band as f64 / BANDS as f64;
            Rectangle::new(
                [(0.0, bottom), (1.0, high)],
                RGBColor(red, green, blue).filled(),
            )
        }))?;
        frame::rule(&mut bar, false)?;
        frame::label_beside(sheet, place, &self.bar)?;
        Ok(overlay)
    }
}

/// Symmetric about zero for a field of both signs, and rounded outward to two digits.
fn colour_range((low, high): (f64, f64)) -> [f64; 2] {
    let size = high.max(-low);
    let (low, high) = if low < 0.0 && high > 0.0 {
        (-size, size)
    } else {
        (low, high)
    };
    match 10f64.powi(decade(high / 2.0 - low / 2.0) - 1) {
        step if step.is_normal() => [(low / step).floor() * step, (high / step).ceil() * step],
        _ => [low, high],
    }
}
