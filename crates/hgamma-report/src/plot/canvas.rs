//! A plotters backend that paints smooth pixels. The stock one leaves thick lines jagged, and
//! spaces its letters unevenly.

use std::convert::Infallible;

use plotters_backend::text_anchor::{HPos, VPos};
use plotters_backend::{
    BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingBackend, DrawingErrorKind,
    FontTransform,
};
use tiny_skia::{FillRule, LineJoin, Paint, Path, PathBuilder, Pixmap, Rect, Stroke, Transform};

use super::font;
use super::style::{DENSITY, EM, UNITS};

type Painted = Result<(), DrawingErrorKind<Infallible>>;

/// From plotters' whole units to the pixels of the picture.
pub(super) const ZOOM: f32 = (DENSITY / UNITS) as f32;

pub(super) struct Canvas<'a>(pub(super) &'a mut Pixmap);

fn paint(colour: BackendColor) -> Paint<'static> {
    let (red, green, blue) = colour.rgb;
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, (255.0 * colour.alpha) as u8);
    paint
}

fn polyline(points: impl IntoIterator<Item = BackendCoord>) -> Option<Path> {
    let mut path = PathBuilder::new();
    for (x, y) in points {
        if path.is_empty() {
            path.move_to(x as f32, y as f32);
        } else {
            path.line_to(x as f32, y as f32);
        }
    }
    path.finish()
}

impl Canvas<'_> {
    fn shape(&mut self, path: Option<Path>, style: &impl BackendStyle, fill: bool) -> Painted {
        let Some(path) = path.filter(|_| style.color().alpha > 0.0) else {
            return Ok(());
        };
        let (paint, zoom) = (paint(style.color()), Transform::from_scale(ZOOM, ZOOM));
        if fill {
            self.0
                .fill_path(&path, &paint, FillRule::Winding, zoom, None);
        } else {
            let width = style.stroke_width() as f32;
            let stroke = Stroke {
                width,
                line_join: LineJoin::Round,
                ..Stroke::default()
            };
            self.0.stroke_path(&path, &paint, &stroke, zoom, None);
        }
        Ok(())
    }
}

impl DrawingBackend for Canvas<'_> {
    type ErrorType = Infallible;

    fn get_size(&self) -> (u32, u32) {
        let units = |pixels: u32| (pixels as f32 / ZOOM) as u32;
        (units(self.0.width()), units(self.0.height()))
    }

    fn ensure_prepared(&mut self) -> Painted {
        Ok(())
    }

    fn present(&mut self) -> Painted {
        Ok(())
    }

    fn draw_pixel(&mut self, (x, y): BackendCoord, colour: BackendColor) -> Painted {
        self.draw_rect((x, y), (x + 1, y + 1), &colour, true)
    }

    fn draw_line<S: BackendStyle>(
        &mut self,
        a: BackendCoord,
        b: BackendCoord,
        style: &S,
    ) -> Painted {
        self.draw_path([a, b], style)
    }

    fn draw_rect<S: BackendStyle>(
        &mut self,
        (left, top): BackendCoord,
        (right, bottom): BackendCoord,
        style: &S,
        fill: bool,
    ) -> Painted {
        let rect = Rect::from_ltrb(left as f32, top as f32, right as f32, bottom as f32);
        self.shape(rect.map(PathBuilder::from_rect), style, fill)
    }

    fn draw_path<S, I>(&mut self, points: I, style: &S) -> Painted
    where
        S: BackendStyle,
        I: IntoIterator<Item = BackendCoord>,
    {
        self.shape(polyline(points), style, false)
    }

    fn draw_circle<S: BackendStyle>(
        &mut self,
        (x, y): BackendCoord,
        radius: u32,
        style: &S,
        fill: bool,
    ) -> Painted {
        self.shape(
            PathBuilder::from_circle(x as f32, y as f32, radius as f32),
            style,
            fill,
        )
    }

    fn fill_polygon<S, I>(&mut self, corners: I, style: &S) -> Painted
    where
        S: BackendStyle,
        I: IntoIterator<Item = BackendCoord>,
    {
        self.shape(polyline(corners), style, true)
    }

    /// Places the text where a browser places that of the SVG backend.
    fn draw_text<S: BackendTextStyle>(
        &mut self,
        text: &str,
        style: &S,
        at: BackendCoord,
    ) -> Painted {
        let size = style.size() / EM;
        let across = match style.anchor().h_pos {
            HPos::Left => 0.0,
            HPos::Center => -0.5,
            HPos::Right => -1.0,
        };
        let down = match style.anchor().v_pos {
            VPos::Top => 0.76,
            VPos::Center => 0.27,
            VPos::Bottom => -0.27,
        };
        let degrees = match style.transform() {
            FontTransform::None => 0.0,
            FontTransform::Rotate90 => 90.0,
            FontTransform::Rotate180 => 180.0,
            FontTransform::Rotate270 => 270.0,
        };
        let place = Transform::from_translate(at.0 as f32, at.1 as f32)
            .pre_rotate(degrees)
            .pre_translate(
                (across * font::width(text, size)) as f32,
                (down * size) as f32,
            );
        let outline = font::outline(text, size).and_then(|path| path.transform(place));
        self.shape(outline, &style.color(), true)
    }
}
