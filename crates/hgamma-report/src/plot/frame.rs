//! What every plot is drawn in: a sheet with a title, and boxes with two axes.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::axis::Axis;
use super::font;
use super::style::{Colour, GREY, GRID, INK, MARGIN, TEXT_SIZE, TITLE_SIZE, at, units};

pub(super) type Sheet<B> = DrawingArea<B, Shift>;
pub(super) type Frame<'a, B> = ChartContext<'a, B, Cartesian2d<Axis, Axis>>;
pub(super) type Drawn<B, T = ()> =
    Result<T, DrawingAreaErrorKind<<B as DrawingBackend>::ErrorType>>;

/// The room that a title takes at the top of a sheet.
pub(super) const TITLE_HEIGHT: f64 = 34.0;
/// The room that tick labels and a label take under a box.
pub(super) const FOOT_HEIGHT: f64 = 48.0;
const TICK: f64 = 4.0;

/// A rectangle of the sheet, in pixels.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    pub(super) left: f64,
    pub(super) top: f64,
    pub(super) width: f64,
    pub(super) height: f64,
}

pub(super) fn title<B: DrawingBackend>(sheet: &Sheet<B>, text: &str, width: f64) -> Drawn<B> {
    let text = font::shorten(text, TITLE_SIZE, width - 2.0 * MARGIN);
    sheet.draw_text(&text, &INK.text(TITLE_SIZE, HPos::Left), at(MARGIN, 19.0))
}

/// The room that `axis` needs beside a box.
pub(super) fn side_width(axis: &Axis) -> f64 {
    axis.tick_width() + 2.0 * TICK + TEXT_SIZE + MARGIN + 6.0
}

/// A box at `place` with room for ticks on its left and under it. [`rule`] draws them.
pub(super) fn frame<'a, B: DrawingBackend>(
    sheet: &Sheet<B>,
    place: Place,
    x: &Axis,
    y: &Axis,
) -> Drawn<B, Frame<'a, B>> {
    let (width, height) = sheet.dim_in_pixel();
    ChartBuilder::on(sheet)
        .margin_top(units(place.top))
        .margin_right(width as i32 - units(place.left + place.width))
        .y_label_area_size(units(place.left))
        .x_label_area_size(height as i32 - units(place.top + place.height))
        .build_cartesian_2d(x.clone(), y.clone())
}

/// Draws the axes and their ticks, over a grid if `grid`.
pub(super) fn rule<B: DrawingBackend>(frame: &mut Frame<'_, B>, grid: bool) -> Drawn<B> {
    let mut mesh = frame.configure_mesh();
    if !grid {
        mesh.disable_mesh();
    }
    mesh.bold_line_style(GRID.stroke(1.0))
        .axis_style(GREY.stroke(1.0))
        .label_style(GREY.text(TEXT_SIZE, HPos::Center))
        .set_all_tick_mark_size(units(TICK))
        .draw()
}

/// Centres `text` over the width of `place`, at the height `y`.
pub(super) fn label_across<B: DrawingBackend>(
    sheet: &Sheet<B>,
    place: Place,
    y: f64,
    text: &str,
    colour: Colour,
) -> Drawn<B> {
    let text = font::shorten(text, TEXT_SIZE, place.width + 2.0 * MARGIN);
    let style = colour.text(TEXT_SIZE, HPos::Center);
    sheet.draw_text(&text, &style, at(place.left + place.width / 2.0, y))
}

pub(super) fn label_below<B: DrawingBackend>(sheet: &Sheet<B>, place: Place, x: &Axis) -> Drawn<B> {
    label_across(sheet, place, place.top + place.height + 34.0, &x.label, INK)
}

pub(super) fn label_beside<B: DrawingBackend>(
    sheet: &Sheet<B>,
    place: Place,
    y: &Axis,
) -> Drawn<B> {
    let text = font::shorten(&y.label, TEXT_SIZE, place.height + FOOT_HEIGHT);
    let style = INK
        .text(TEXT_SIZE, HPos::Center)
        .transform(FontTransform::Rotate270);
    let x = place.left - side_width(y) + MARGIN + TEXT_SIZE / 2.0;
    sheet.draw_text(&text, &style, at(x, place.top + place.height / 2.0))
}
