//! One set of points of a chart, and its look.

use super::canvas::Canvas;
use super::units::{Colour, INK, Position};

/// Okabe and Ito's colours, which readers with any colour blindness can tell apart.
const PALETTE: [Colour; 7] = [
    [0, 114, 178],
    [213, 94, 0],
    [0, 158, 115],
    [204, 121, 167],
    [230, 159, 0],
    [86, 180, 233],
    [60, 60, 60],
];
/// The corners and the radius of each series' marker, so that colour is not the only cue.
const MARKERS: [(u32, f64); 4] = [(20, 2.5), (3, 3.6), (4, 3.3), (5, 3.0)];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Style {
    Curve,
    /// A dashed curve without markers.
    Companion,
    Scatter,
    Highlight,
    Guide,
    /// Rectangles, each between two opposite corners.
    Bars,
    /// Black strokes, each between two points.
    Whiskers,
}

#[derive(Clone, Debug)]
pub(super) struct Series {
    pub label: String,
    pub points: Vec<[f64; 2]>,
    pub style: Style,
    /// Which colour and marker it has, or which dashes. With none it is black.
    pub rank: Option<usize>,
}

impl Series {
    /// Its entry in a legend, between two points.
    pub fn draw_key(&self, canvas: &mut Canvas, [left, right]: [f64; 2], y: f64) {
        let middle = (left + right) / 2.0;
        let ends = match self.style {
            Style::Bars => [[left + 4.0, y + 5.0], [right - 4.0, y - 5.0]],
            Style::Whiskers => [[middle, y + 5.0], [middle, y - 5.0]],
            _ => [[left, y], [right, y]],
        };
        self.draw(canvas, &[ends], &[[middle, y]]);
    }

    pub fn draw(&self, canvas: &mut Canvas, lines: &[[Position; 2]], markers: &[Position]) {
        let rank = self.rank.unwrap_or(0);
        let colour = self.rank.map_or(INK, |rank| PALETTE[rank % PALETTE.len()]);
        let (corners, radius) = MARKERS[rank % MARKERS.len()];
        for &ends in lines {
            match self.style {
                Style::Guide => canvas.dashed(ends, INK, [7.0, 2.0, 14.0][rank % 3]),
                Style::Companion => canvas.dashed(ends, colour, 4.0),
                Style::Curve => canvas.line(ends, colour, 1.25),
                Style::Whiskers => canvas.line(ends, INK, 0.75),
                Style::Bars => {
                    let [[left, bottom], [right, top]] = ends;
                    let corners = [[left, bottom], [right, bottom], [right, top], [left, top]];
                    canvas.fill(corners, colour.map(|part| part + (255 - part) / 3));
                }
                Style::Scatter | Style::Highlight => {}
            }
        }
        for &at in markers {
            match self.style {
                Style::Curve | Style::Scatter => canvas.marker(at, corners, radius, colour),
                Style::Highlight => canvas.ring(at, corners, 2.3 * radius, colour),
                Style::Guide | Style::Companion | Style::Bars | Style::Whiskers => {}
            }
        }
    }
}
