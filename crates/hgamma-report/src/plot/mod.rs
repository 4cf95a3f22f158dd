//! Plots: what they show, and their forms as SVG, PNG and pgfplots source.

mod axis;
mod canvas;
mod chart;
mod field;
mod font;
mod frame;
mod metric;
mod overview;
mod pgfplots;
mod picture;
mod slopes;
mod style;
mod svg;

use hgamma_rates::{Figure, Metric, Results};
use plotters::prelude::{DrawingBackend, IntoDrawingArea, SVGBackend};
use tiny_skia::{Color, Pixmap};

use self::canvas::Canvas;
use self::chart::Chart;
use self::field::Panels;
use self::frame::{Drawn, Sheet};
use self::picture::{Picture, encode_png};
pub(crate) use self::style::dark_rules;
use self::style::{DENSITY, units};
use self::svg::Drawing;
use crate::tables;

/// A plot with a title, labelled axes, and a legend or a colour bar.
#[derive(Clone, Debug)]
pub struct Plot {
    /// What its files are named after.
    pub(crate) name: String,
    pub(crate) title: String,
    content: Content,
}

#[derive(Clone, Debug)]
enum Content {
    Chart(Chart),
    /// It also comes as pgfplots source.
    Overview(Chart),
    /// It shares its name with the table of costs.
    Cost(Chart),
    Field(Panels),
}

/// What lies over a plot, and plotters has no means to draw.
#[derive(Default)]
struct Overlay {
    hints: Vec<Hint>,
    pictures: Vec<Picture>,
}

/// What a point tells on hover.
struct Hint {
    at: (i32, i32),
    text: String,
}

impl Plot {
    /// All errors against h on logarithmic axes, with a slope triangle for each order. Where there
    /// are only values, it shows their changes from level to level. `None` if nothing can be shown.
    pub fn overview(results: &Results) -> Option<Self> {
        Some(Self {
            name: "overview".into(),
            title: results.title.clone(),
            content: Content::Overview(overview::against_size(results)?),
        })
    }

    /// The same series against what their levels cost.
    pub(crate) fn cost(results: &Results) -> Option<Self> {
        let chart = overview::against_cost(results)?;
        Some(Self {
            name: "cost".into(),
            title: format!("Accuracy against {}", chart.x.name),
            content: Content::Cost(chart),
        })
    }

    /// Errors against h on logarithmic axes with the fit and the theory's slope, or values against
    /// h with the fitted curve. Published series stand beside ours. `None` if no level can be shown.
    pub fn convergence(results: &Results, metric: &Metric) -> Option<Self> {
        let chart = Content::Chart(metric::convergence(results, metric)?);
        Some(Self {
            name: format!("convergence {}", metric.title()),
            title: tables::label_in_group(metric),
            content: chart,
        })
    }

    /// The order between each level and the one before, against the band that passes the gate.
    pub(crate) fn orders(results: &Results, metric: &Metric) -> Option<Self> {
        let content = Content::Chart(metric::orders(results, metric)?);
        let title = format!("Local orders of {}", tables::label_in_group(metric));
        Some(Self {
            name: format!("orders {}", metric.title()),
            title,
            content,
        })
    }

    /// A figure's panels with a colour bar, or its curves.
    pub fn figure(figure: &Figure) -> Self {
        let content = match figure.rasters.is_empty() {
            true => Content::Chart(Chart::curves(figure)),
            false => Content::Field(Panels::new(figure)),
        };
        Self {
            name: format!("figure {}", figure.name),
            title: figure.title.clone(),
            content,
        }
    }

    /// With another name for its files, and another title.
    #[must_use]
    pub fn named(self, name: impl Into<String>, title: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            title: title.into(),
            ..self
        }
    }

    /// The plot as an SVG document.
    pub fn svg(&self) -> String {
        self.drawing().still()
    }

    /// The plot as a PNG file, with two pixels for each of the SVG's.
    pub fn png(&self) -> Vec<u8> {
        let (width, height) = self.size();
        let mut pixels = Pixmap::new((width * DENSITY) as u32, (height * DENSITY) as u32)
            .expect("a plot has an area");
        pixels.fill(Color::WHITE);
        let overlay = self
            .draw(&Canvas(&mut pixels).into_drawing_area())
            .expect("painting cannot fail");
        for picture in overlay.pictures {
            picture.paint(&mut pixels);
        }
        // All pixels are opaque, so they need not be copied to be divided by their alpha.
        encode_png(pixels.width(), pixels.height(), pixels.data(), |encoder| {
            encoder.set_color(png::ColorType::Rgba);
            encoder.set_filter(png::FilterType::Up);
        })
    }

    pub(crate) fn pgfplots(&self) -> Option<String> {
        match &self.content {
            Content::Overview(chart) => Some(pgfplots::write(chart)),
            _ => None,
        }
    }

    pub(crate) fn may_share_a_tables_name(&self) -> bool {
        matches!(self.content, Content::Cost(_))
    }

    pub(crate) fn drawing(&self) -> Drawing<'_> {
        let (size, mut text) = (self.size(), String::new());
        let sheet =
            SVGBackend::with_string(&mut text, (units(size.0) as u32, units(size.1) as u32));
        let overlay = self
            .draw(&sheet.into_drawing_area())
            .expect("memory takes every write");
        Drawing::new(&self.title, size, &text, overlay)
    }

    /// Whether it wants a row of the page to itself.
    pub(crate) fn is_wide(&self) -> bool {
        self.size().0 > 600.0
    }

    fn size(&self) -> (f64, f64) {
        match &self.content {
            Content::Chart(chart) | Content::Overview(chart) | Content::Cost(chart) => chart.size(),
            Content::Field(panels) => panels.size(),
        }
    }

    fn draw<B: DrawingBackend>(&self, sheet: &Sheet<B>) -> Drawn<B, Overlay> {
        frame::title(sheet, &self.title, self.size().0)?;
        match &self.content {
            Content::Chart(chart) | Content::Overview(chart) | Content::Cost(chart) => {
                chart.draw(sheet)
            }
            Content::Field(panels) => panels.draw(sheet),
        }
    }
}
