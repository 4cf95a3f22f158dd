//! A document in each of its formats.

use rayon::prelude::*;

use crate::document::{Block, Document};
use crate::{Plot, html, latex, markdown};

/// The name of the HTML page among a report's [files](Document::files).
pub const PAGE: &str = "report.html";
/// The name of the Markdown report among them.
pub const MARKDOWN: &str = "report.md";

impl Document {
    /// The document as Markdown, which links to the plots' SVG files.
    pub fn markdown(&self) -> String {
        markdown::write(self)
    }

    /// The document as one HTML page, which needs no other file.
    pub fn page(&self) -> String {
        html::write(
            self,
            self.all_plots()
                .iter()
                .map(|(_, plot)| plot.drawing().interactive()),
        )
    }

    fn all_plots(&self) -> Vec<&(String, Plot)> {
        let plots = self.blocks.iter().flat_map(|block| match block {
            Block::Plots(plots) => plots.as_slice(),
            _ => &[],
        });
        plots.collect()
    }

    /// Every file of the report, by a name that is safe on any system: [`PAGE`], [`MARKDOWN`], the
    /// named tables and the plots.
    pub fn files(&self) -> Vec<(String, Vec<u8>)> {
        let plots = self.all_plots();
        // The pictures take longest, so the page is written beside them.
        let paint = || plots.par_iter().with_max_len(1).map(|(_, plot)| plot.png());
        let write = || {
            let drawings: Vec<_> = plots.par_iter().map(|(_, plot)| plot.drawing()).collect();
            let page = html::write(self, drawings.iter().map(|drawing| drawing.interactive()));
            (drawings, page, self.markdown())
        };
        let (pngs, (drawings, page, markdown)) = rayon::join(|| paint().collect::<Vec<_>>(), write);
        let drawn = drawings.into_iter().zip(pngs);

        let mut files = vec![
            (PAGE.into(), page.into_bytes()),
            (MARKDOWN.into(), markdown.into_bytes()),
        ];
        for (stem, table) in &self.attachments {
            files.push((format!("{stem}.csv"), table.csv().into_bytes()));
            files.push((format!("{stem}.tex"), latex::write(table).into_bytes()));
        }
        for ((stem, plot), (drawing, png)) in plots.into_iter().zip(drawn) {
            files.push((format!("{stem}.svg"), drawing.still().into_bytes()));
            files.push((format!("{stem}.png"), png));
            files.extend(
                plot.pgfplots()
                    .map(|source| (format!("{stem}.tex"), source.into_bytes())),
            );
        }
        files
    }
}
