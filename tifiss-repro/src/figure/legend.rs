//! The key to a chart's series.

use super::axis::Frame;
use super::canvas::{Align, Canvas, TEXT_SIZE, text_width};
use super::series::Series;
use super::units::{GRID, PAPER, Position};

const LINE_HEIGHT: f64 = 17.0;

/// Where a chart's legend stands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Deserialize)]
#[cfg_attr(feature = "engine", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "the corners' names say it")]
pub enum Legend {
    /// Where it hides nothing, or else outside
    #[default]
    Auto,
    TopLeft,
    TopRight,
    BottomLeft,
    BottomRight,
    /// To the right of the chart
    Outside,
    /// Nowhere
    None,
}

impl Legend {
    /// `busy` has points of all that is drawn in the frame.
    pub(super) fn draw(
        self,
        canvas: &mut Canvas,
        frame: &Frame,
        entries: &[Series],
        busy: &[Position],
    ) {
        let Some(widest) = entries
            .iter()
            .map(|entry| text_width(&entry.label))
            .reduce(f64::max)
        else {
            return;
        };
        let size = [widest + 46.0, entries.len() as f64 * LINE_HEIGHT + 8.0];
        let inside = |side: [f64; 2]| {
            [0, 1].map(|k| frame.corner[k] + 7.0 + side[k] * (frame.size[k] - size[k] - 14.0))
        };
        let outside = [frame.at([1.0; 2])[0] + 14.0, frame.corner[1]];
        let hidden = |at: &Position| {
            busy.iter()
                .filter(|point| (0..2).all(|k| (-6.0..size[k] + 6.0).contains(&(point[k] - at[k]))))
                .count()
        };
        let [left, top] = match self {
            Self::Auto => {
                let sides = [
                    [0.0, 1.0],
                    [1.0, 0.0],
                    [1.0, 1.0],
                    [0.0, 0.0],
                    [1.0, 0.5],
                    [0.0, 0.5],
                    [0.5, 0.0],
                    [0.5, 1.0],
                ];
                let fits = (0..2).all(|k| size[k] + 14.0 < frame.size[k]);
                sides
                    .map(inside)
                    .into_iter()
                    .find(|at| fits && hidden(at) == 0)
                    .unwrap_or(outside)
            }
            Self::TopLeft => inside([0.0, 0.0]),
            Self::TopRight => inside([1.0, 0.0]),
            Self::BottomLeft => inside([0.0, 1.0]),
            Self::BottomRight => inside([1.0, 1.0]),
            Self::Outside => outside,
            Self::None => return,
        };
        let [right, bottom] = [left + size[0], top + size[1]];
        canvas.size = [
            canvas.size[0].max(right + 6.0),
            canvas.size[1].max(bottom + 6.0),
        ];
        canvas.fill(
            [[left, top], [right, top], [right, bottom], [left, bottom]],
            PAPER,
        );
        canvas.frame([left, top], [right, bottom], GRID);
        for (row, series) in entries.iter().enumerate() {
            let y = top + 4.0 + (row as f64 + 0.5) * LINE_HEIGHT;
            series.draw_key(canvas, [left + 6.0, left + 32.0], y);
            canvas.text([left + 38.0, y], &series.label, Align::Left, TEXT_SIZE);
        }
    }
}
