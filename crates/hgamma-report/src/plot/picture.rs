//! A field as pixels in bands of colour.

use hgamma_rates::Raster;
use tiny_skia::{ColorU8, Pixmap};

use super::frame::Place;
use super::style::DENSITY;

/// Bands read like contours, compress well, and hide differences of round-off. With an odd number,
/// zero lies in the middle of one.
pub(super) const BANDS: usize = 21;
const OUTSIDE: u8 = BANDS as u8;

/// Blue, grey and red in even steps of lightness, which read with any kind of colour blindness.
const ANCHORS: [[f64; 3]; 5] = [
    [12.0, 58.0, 120.0],
    [78.0, 152.0, 204.0],
    [238.0, 238.0, 236.0],
    [226.0, 122.0, 80.0],
    [124.0, 14.0, 28.0],
];

/// The colours of the values from `low` to `high`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Palette {
    pub(super) low: f64,
    pub(super) high: f64,
}

impl Palette {
    fn band(self, value: f64) -> u8 {
        let part = (value - self.low) / (self.high - self.low);
        ((part * BANDS as f64) as u8).min(OUTSIDE - 1)
    }

    /// A field of one sign takes only that sign's half of the colours.
    pub(super) fn colour(self, band: usize) -> [u8; 3] {
        let first = if self.low < 0.0 { 0.0 } else { 2.0 };
        let last = if self.high > 0.0 { 4.0 } else { 2.0 };
        let place = first + (last - first) * band as f64 / (BANDS - 1) as f64;
        let anchor = (place as usize).min(ANCHORS.len() - 2);
        let (from, to, part) = (ANCHORS[anchor], ANCHORS[anchor + 1], place - anchor as f64);
        [0, 1, 2].map(|channel| (from[channel] + part * (to[channel] - from[channel])) as u8)
    }
}

pub(super) struct Picture {
    pub(super) place: Place,
    palette: Palette,
    width: usize,
    /// Row by row from the top.
    bands: Vec<u8>,
}

impl Picture {
    pub(super) fn new(raster: &Raster, palette: Palette, place: Place) -> Self {
        let [width, height] = [place.width, place.height].map(|size| (size * DENSITY) as usize);
        let columns: Vec<_> = (0..width)
            .map(|at| neighbours(at, width, raster.width))
            .collect();
        let mut bands = Vec::with_capacity(width * height);
        for at in (0..height).rev() {
            let [below, above] = neighbours(at, height, raster.height);
            let row: Vec<_> = (0..raster.width)
                .map(|column| blend([below, above], |row| raster.at(column, row)))
                .collect();
            let values = columns
                .iter()
                .map(|&pair| blend(pair, |column| row[column]));
            bands.extend(values.map(|value| value.map_or(OUTSIDE, |value| palette.band(value))));
        }
        Self {
            place,
            palette,
            width,
            bands,
        }
    }

    fn colours(&self) -> Vec<[u8; 3]> {
        (0..BANDS).map(|band| self.palette.colour(band)).collect()
    }

    pub(super) fn png(&self) -> Vec<u8> {
        let height = self.bands.len() / self.width;
        encode_png(self.width as u32, height as u32, &self.bands, |encoder| {
            encoder.set_color(png::ColorType::Indexed);
            encoder.set_palette([self.colours().concat(), vec![0; 3]].concat());
            encoder.set_trns([[u8::MAX; BANDS].as_slice(), &[0]].concat());
            encoder.set_compression(png::Compression::Default);
            encoder.set_filter(png::FilterType::NoFilter);
        })
    }

    pub(super) fn paint(&self, sheet: &mut Pixmap) {
        let colours: Vec<_> = (self.colours().into_iter())
            .map(|[red, green, blue]| ColorU8::from_rgba(red, green, blue, u8::MAX).premultiply())
            .collect();
        let [left, top] = [self.place.left, self.place.top].map(|at| (at * DENSITY) as usize);
        let stride = sheet.width() as usize;
        let rows = sheet.pixels_mut().chunks_mut(stride).skip(top);
        for (pixels, bands) in rows.zip(self.bands.chunks(self.width)) {
            for (pixel, &band) in pixels[left..].iter_mut().zip(bands) {
                *pixel = colours.get(usize::from(band)).copied().unwrap_or(*pixel);
            }
        }
    }
}

/// The two samples around pixel `at`, the nearer first, each with its weight.
fn neighbours(at: usize, pixels: usize, samples: usize) -> [(usize, f64); 2] {
    let last = (samples - 1) as f64;
    let place = ((at as f64 + 0.5) / pixels as f64 * samples as f64 - 0.5).clamp(0.0, last);
    let near = place.round();
    let (far, weight) = (
        if place < near {
            near - 1.0
        } else {
            place.ceil()
        },
        (place - near).abs(),
    );
    [(near as usize, 1.0 - weight), (far as usize, weight)]
}

/// Outside where the nearer sample is.
fn blend(pair: [(usize, f64); 2], sample: impl Fn(usize) -> Option<f64>) -> Option<f64> {
    let [(near, near_weight), (far, far_weight)] = pair;
    let value = sample(near)?;
    Some(near_weight * value + far_weight * sample(far).unwrap_or(value))
}

/// A PNG file of these pixels, in the format that `describe` sets.
pub(super) fn encode_png(
    width: u32,
    height: u32,
    pixels: &[u8],
    describe: impl FnOnce(&mut png::Encoder<'_, &mut Vec<u8>>),
) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    describe(&mut encoder);
    let written = encoder
        .write_header()
        .and_then(|mut file| file.write_image_data(pixels));
    written.expect("the pixels fill the picture");
    bytes
}
