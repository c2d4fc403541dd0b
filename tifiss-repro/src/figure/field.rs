//! A snapshot seen from above: its mesh, or a field as a colour map.

use std::sync::LazyLock;

use super::Figure;
use super::axis::{Axis, Frame, TICKS};
use super::canvas::{Align, Canvas, TEXT_SIZE};
use super::facets::Facets;
use super::raster::Raster;
use super::units::{Colour, INK, Position, SCALE};
use crate::archive::Snapshot;
use crate::error::Result;

/// The longer side of a domain, in points.
const EXTENT: f64 = 290.0;
/// A mesh with more triangles is drawn as pixels, which keeps an SVG file small.
const MOST_VECTOR_TRIANGLES: usize = 3000;
/// Indicators are shown over at most this range below the largest.
const INDICATOR_RANGE: f64 = 1e-4;
pub(super) const INDICATORS: &str = "indicators";

/// Viridis, which is even to the eye, also in grey and under colour blindness.
pub(super) fn colour(share: f64) -> Colour {
    static COLOURS: LazyLock<[Colour; 128]> = LazyLock::new(|| {
        std::array::from_fn(|k| colorous::VIRIDIS.eval_rational(k, 128).as_array())
    });
    COLOURS[((share * 128.0) as usize).min(127)]
}

/// Axes with equal scales around a snapshot's domain.
fn frame(snapshot: &Snapshot) -> (Frame, Canvas) {
    let axes =
        [0, 1].map(|k| Axis::around(snapshot.points().iter().map(|point| point[k]), false, 0.02));
    let size =
        axes.map(|axis| (EXTENT * axis.length() / axes[0].length().max(axes[1].length())).max(2.0));
    let corner = [
        axes[1].label_width(TICKS) + 16.0,
        10.0 + (EXTENT - size[1]).min(20.0),
    ];
    (
        Frame {
            axes,
            corner: corner.map(f64::round),
            size,
        },
        Canvas::new([corner[0] + size[0] + 18.0, corner[1] + size[1] + 36.0]),
    )
}

/// The positions of some points within the frame.
fn within(frame: &Frame, points: &[[f64; 2]]) -> Vec<Position> {
    let own = Frame {
        corner: [0.0; 2],
        ..*frame
    };
    points.iter().map(|&point| own.position(point)).collect()
}

fn outline(canvas: &mut Canvas, frame: &Frame, snapshot: &Snapshot) {
    snapshot.boundary.iter().for_each(|(ends, _)| {
        canvas.line(
            ends.map(|end| frame.position(snapshot.points()[end])),
            INK,
            0.75,
        )
    });
    frame.draw(canvas, false);
}

/// Each triangle by itself, with its indicator at all corners.
fn indicators(snapshot: &Snapshot) -> Facets {
    let floor = snapshot.indicators().iter().copied().fold(0.0, f64::max) * INDICATOR_RANGE;
    let corners = snapshot.triangles().as_flattened().iter();
    let values = snapshot.indicators().iter();
    Facets {
        points: corners.map(|&vertex| snapshot.points()[vertex]).collect(),
        values: values.flat_map(|value| [value.max(floor); 3]).collect(),
        triangles: (0..snapshot.triangles().len())
            .map(|t| [3 * t, 3 * t + 1, 3 * t + 2])
            .collect(),
    }
}

impl Figure {
    /// The mesh of a snapshot.
    pub fn mesh(snapshot: &Snapshot) -> Self {
        const EDGES: Colour = [0, 70, 130];
        let (frame, mut canvas) = frame(snapshot);
        // An inner edge runs both ways, and the outline is drawn anyway.
        let edges = snapshot
            .triangles()
            .iter()
            .flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]])
            .filter(|[from, to]| from < to);
        if snapshot.triangles().len() <= MOST_VECTOR_TRIANGLES {
            edges.for_each(|ends| {
                canvas.line(
                    ends.map(|end| frame.position(snapshot.points()[end])),
                    EDGES,
                    0.5,
                )
            });
        } else {
            let (mut raster, positions) =
                (Raster::new(frame.size), within(&frame, snapshot.points()));
            // Lines are as wide as the vector ones while there is room, and thinner after that.
            let shifts = [[0.0; 2], [1.0 / SCALE, 0.0], [0.0, 1.0 / SCALE]];
            for shift in &shifts[..if snapshot.triangles().len() <= 5 * MOST_VECTOR_TRIANGLES {
                3
            } else {
                1
            }] {
                edges.clone().for_each(|ends| {
                    raster.line(
                        ends.map(|end| [0, 1].map(|k| positions[end][k] + shift[k])),
                        EDGES,
                    )
                });
            }
            canvas.image(frame.corner, raster);
        }
        outline(&mut canvas, &frame, snapshot);
        Self(canvas)
    }

    /// A field of a snapshot, or its `indicators`, as a colour map with a colour bar.
    pub fn map(snapshot: &Snapshot, field: &str) -> Result<Self> {
        let is_logarithmic = field == INDICATORS;
        let facets = if is_logarithmic {
            indicators(snapshot)
        } else {
            Facets::of_field(snapshot, field)?
        };
        let scale = Axis::around(facets.values.iter().copied(), is_logarithmic, 0.0);
        let (frame, mut canvas) = frame(snapshot);
        let (mut raster, positions) = (Raster::new(frame.size), within(&frame, &facets.points));
        for corners in &facets.triangles {
            let shares = corners.map(|vertex| scale.share(facets.values[vertex]));
            raster.triangle(corners.map(|vertex| positions[vertex]), |_, weights| {
                Some(colour(blend(weights, shares)))
            });
        }
        canvas.image(frame.corner, raster);
        outline(&mut canvas, &frame, snapshot);

        let (left, top, height) = (
            canvas.size[0].round(),
            frame.corner[1],
            frame.size[1].max(120.0).round(),
        );
        let mut bar = Raster::new([12.0, height]);
        let rows = bar.height as f64;
        bar.pixels
            .chunks_mut(bar.width)
            .enumerate()
            .for_each(|(row, pixels)| pixels.fill(colour(1.0 - row as f64 / rows)));
        canvas.image([left, top], bar);
        canvas.frame([left, top], [left + 12.0, top + height], INK);
        let most = (height / 30.0).min(TICKS);
        for (share, label) in scale.ticks(most) {
            let y = top + (1.0 - share) * height;
            canvas.line([[left + 12.0, y], [left + 16.0, y]], INK, 0.75);
            canvas.text([left + 19.0, y], &label, Align::Left, TEXT_SIZE);
        }
        canvas.size = [
            left + 30.0 + scale.label_width(most),
            canvas.size[1].max(top + height + 12.0),
        ];
        Ok(Self(canvas))
    }
}

pub(super) fn blend(weights: [f64; 3], values: [f64; 3]) -> f64 {
    weights[0] * values[0] + weights[1] * values[1] + weights[2] * values[2]
}
