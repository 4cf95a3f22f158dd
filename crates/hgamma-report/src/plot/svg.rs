//! Finishes what plotters drew as an SVG document: its size, its pictures and its tooltips.

use base64::prelude::{BASE64_STANDARD, Engine};

use super::style::units;
use super::{Hint, Overlay, font};
use crate::escape::markup;

pub(crate) struct Drawing<'a> {
    title: &'a str,
    size: (f64, f64),
    shapes: String,
    hints: Vec<Hint>,
}

impl<'a> Drawing<'a> {
    pub(super) fn new(title: &'a str, size: (f64, f64), plotted: &str, overlay: Overlay) -> Self {
        let inner = plotted.split_once('\n').map_or("", |(_, rest)| rest);
        // Quotes in text are escaped, so only attributes can match.
        let mut shapes = (inner.trim_end().trim_end_matches("</svg>"))
            .replace(r#" opacity="1""#, "")
            .replace(r#" font-family="sans-serif""#, "");
        for picture in overlay.pictures {
            let place = picture.place;
            let [x, y, width, height] =
                [place.left, place.top, place.width, place.height].map(units);
            let data = BASE64_STANDARD.encode(picture.png());
            shapes += &format!(
                "<image x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" \
                 preserveAspectRatio=\"none\" href=\"data:image/png;base64,{data}\"/>\n"
            );
        }
        Self {
            title,
            size,
            shapes,
            hints: overlay.hints,
        }
    }

    /// For a file of its own. It holds no figure finer than the eye can see, so it does not change
    /// with the last digits of the results.
    pub(crate) fn still(&self) -> String {
        self.document("")
    }

    /// For a page, where points show their values.
    pub(crate) fn interactive(&self) -> String {
        let points = self.hints.iter().map(|Hint { at: (x, y), text }| {
            let (radius, text) = (units(10.0), markup(text));
            format!("<circle class=\"point\" cx=\"{x}\" cy=\"{y}\" r=\"{radius}\"><title>{text}</title></circle>\n")
        });
        self.document(&points.collect::<String>())
    }

    fn document(&self, points: &str) -> String {
        let Self {
            size: (width, height),
            shapes,
            ..
        } = self;
        let (across, down) = (units(*width), units(*height));
        let (title, families) = (markup(self.title), font::FAMILIES);
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {across} {down}\" role=\"img\" aria-label=\"{title}\" \
             font-family=\"{families}\" stroke-linejoin=\"round\">\n\
             <rect width=\"{across}\" height=\"{down}\" fill=\"#FFFFFF\"/>\n{shapes}{points}</svg>\n"
        )
    }
}
