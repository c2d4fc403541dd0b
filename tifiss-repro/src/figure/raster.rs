//! Pixels, for what has too many triangles to be drawn as shapes.

use super::units::{Colour, PAPER, Position, SCALE};

/// An image with `SCALE` pixels to the point. Positions are in points.
pub(super) struct Raster {
    pub width: usize,
    pub height: usize,
    pub pixels: Vec<Colour>,
    /// The lines that it shows, if a format would rather have those: their ends in pairs, colour and width.
    pub lines: Option<(Vec<Position>, Colour, f64)>,
}

impl Raster {
    pub fn new(size: [f64; 2]) -> Self {
        let [width, height] = size.map(|length| {
            ((length * SCALE).ceil() as usize)
                .max(2)
                .next_multiple_of(2)
        });
        Self {
            width,
            height,
            pixels: vec![PAPER; width * height],
            lines: None,
        }
    }

    pub fn paste(&mut self, other: &Self, (left, top): (i32, i32)) {
        for (target, row) in self
            .pixels
            .chunks_mut(self.width)
            .skip(top as usize)
            .zip(other.pixels.chunks(other.width))
        {
            target
                .iter_mut()
                .skip(left as usize)
                .zip(row)
                .for_each(|(target, pixel)| *target = *pixel);
        }
    }

    /// A line one pixel wide.
    pub fn line(&mut self, [from, to]: [Position; 2], colour: Colour) {
        let steps = ((to[0] - from[0]).abs().max((to[1] - from[1]).abs()) * SCALE)
            .ceil()
            .clamp(1.0, 1e4);
        for step in 0..=steps as u32 {
            let [x, y] = [0, 1].map(|k| {
                ((from[k] + (to[k] - from[k]) * f64::from(step) / steps) * SCALE) as usize
            });
            self.pixels[y.min(self.height - 1) * self.width + x.min(self.width - 1)] = colour;
        }
    }

    /// Lets `paint` colour each pixel of a triangle, given the pixel's number and barycentric coordinates.
    pub fn triangle(
        &mut self,
        corners: [Position; 3],
        mut paint: impl FnMut(usize, [f64; 3]) -> Option<Colour>,
    ) {
        let [a, b, c] = corners.map(|corner| corner.map(|value| value * SCALE - 0.5));
        let turn = |p: Position, q: Position, r: Position| {
            (q[0] - p[0]) * (r[1] - p[1]) - (r[0] - p[0]) * (q[1] - p[1])
        };
        let span = |k: usize, end: usize| {
            a[k].min(b[k]).min(c[k]).ceil() as usize
                ..end.min((a[k].max(b[k]).max(c[k]) + 1.0) as usize)
        };
        for y in span(1, self.height) {
            for x in span(0, self.width) {
                let at = [x as f64, y as f64];
                let weights = [turn(at, b, c), turn(at, c, a), turn(at, a, b)]
                    .map(|part| part / turn(a, b, c));
                let pixel = y * self.width + x;
                if weights.iter().all(|&weight| weight >= -1e-9) {
                    self.pixels[pixel] = paint(pixel, weights).unwrap_or(self.pixels[pixel]);
                }
            }
        }
    }

    /// A PNG of half the size, whose averaged pixels smooth the edges.
    pub fn to_png(&self) -> Vec<u8> {
        let mut halved = Vec::new();
        for (upper, lower) in self
            .pixels
            .chunks(2 * self.width)
            .map(|rows| rows.split_at(self.width))
        {
            for (upper, lower) in upper.chunks(2).zip(lower.chunks(2)) {
                halved.extend((0..3).map(|k| {
                    (upper
                        .iter()
                        .chain(lower)
                        .map(|pixel| u32::from(pixel[k]))
                        .sum::<u32>()
                        / 4) as u8
                }));
            }
        }
        let mut png = Vec::new();
        let mut encoder =
            png::Encoder::new(&mut png, self.width as u32 / 2, self.height as u32 / 2);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_filter(png::Filter::NoFilter);
        encoder
            .write_header()
            .and_then(|mut writer| writer.write_image_data(&halved))
            .expect("the pixels fit the size, and go to memory");
        png
    }
}
