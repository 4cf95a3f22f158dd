//! The embedded font, which lays out every plot and letters the PNG files.

use std::sync::LazyLock;

use tiny_skia::{Path, PathBuilder};
use ttf_parser::{Face, GlyphId, OutlineBuilder};

/// What an SVG asks of its viewer: our font, or one that is about as wide.
pub(super) const FAMILIES: &str = "'DejaVu Sans Condensed', 'Segoe UI', system-ui, sans-serif";

static FACE: LazyLock<Face<'static>> = LazyLock::new(|| {
    Face::parse(dejavu::sans_condensed::regular(), 0).expect("the embedded font is valid")
});

fn glyph(character: char) -> GlyphId {
    FACE.glyph_index(character).unwrap_or_default()
}

/// In ems. A character that the font lacks is taken to be as wide as an ideograph.
fn advance(character: char) -> f64 {
    static ASCII: LazyLock<Vec<f64>> =
        LazyLock::new(|| ('\0'..='~').map(look_up_advance).collect());
    let known = ASCII.get(character as usize).copied();
    known.unwrap_or_else(|| look_up_advance(character))
}

fn look_up_advance(character: char) -> f64 {
    let units = FACE
        .glyph_index(character)
        .and_then(|id| FACE.glyph_hor_advance(id));
    units.map_or(1.0, |units| {
        f64::from(units) / f64::from(FACE.units_per_em())
    })
}

pub(super) fn width(text: &str, size: f64) -> f64 {
    size * text.chars().map(advance).sum::<f64>()
}

/// One line of `text`, cut with an ellipsis where it would outgrow `room`.
pub(super) fn shorten(text: &str, size: f64, room: f64) -> String {
    let text = crate::escape::one_line(text);
    if width(&text, size) <= room {
        return text;
    }
    let mut used = width("…", size);
    let fits = |&character: &char| {
        used += size * advance(character);
        used <= room
    };
    text.chars().take_while(fits).chain(['…']).collect()
}

/// The shape of `text`, starting at the origin with y downward. Blank text has none.
pub(super) fn outline(text: &str, size: f64) -> Option<Path> {
    let mut pen = Pen {
        path: PathBuilder::new(),
        scale: size as f32 / f32::from(FACE.units_per_em()),
        left: 0.0,
    };
    for character in text.chars() {
        FACE.outline_glyph(glyph(character), &mut pen);
        pen.left += (size * advance(character)) as f32;
    }
    pen.path.finish()
}

struct Pen {
    path: PathBuilder,
    scale: f32,
    left: f32,
}

impl Pen {
    fn at(&self, x: f32, y: f32) -> (f32, f32) {
        (self.left + x * self.scale, -y * self.scale)
    }
}

impl OutlineBuilder for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        let (x, y) = self.at(x, y);
        self.path.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        let (x, y) = self.at(x, y);
        self.path.line_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        let ((x1, y1), (x, y)) = (self.at(x1, y1), self.at(x, y));
        self.path.quad_to(x1, y1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        let ((x1, y1), (x2, y2), (x, y)) = (self.at(x1, y1), self.at(x2, y2), self.at(x, y));
        self.path.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.path.close();
    }
}
