//! A snapshot seen from above: its mesh, or a field as a colour map.

use std::sync::LazyLock;

use super::Figure;
use super::axis::{Axis, Frame, TICKS};
use super::canvas::{Align, Canvas, TEXT_SIZE, text_width};
use super::clip;
use super::facets::Facets;
use super::raster::Raster;
use super::units::{Colour, INK, Position, SCALE};
use super::view::View;
use crate::archive::{Snapshot, is_stress};
use crate::error::Result;
use crate::text::scientific;

/// The longer side of a domain, in points.
const EXTENT: f64 = 290.0;
/// The room around a domain, as a share of its size.
pub(super) const MARGIN: f64 = 0.02;
/// The colours of a stress leave out the extremes on this share of the area, if those would halve the contrast.
const PEAKS: f64 = 0.002;
/// A mesh with more edges is drawn as pixels, which keeps an SVG file small.
const MOST_LINES: usize = 4500;
/// The same for PDF, which is compressed.
const MOST_LINES_IN_PDF: usize = 150_000;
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

/// A frame in which these axes have equal scales.
pub(super) fn frame(axes: [Axis; 2], view: &View) -> (Frame, Canvas) {
    let room = view.size.unwrap_or([EXTENT; 2]);
    let unit = (axes[0].length() / room[0]).max(axes[1].length() / room[1]);
    let size = axes.map(|axis| (axis.length() / unit).max(2.0));
    let corner = [
        axes[1].label_width(TICKS) + 16.0,
        10.0 + (room[1] - size[1]).clamp(0.0, 20.0),
    ];
    (
        Frame {
            axes,
            corner: corner.map(f64::round),
            size,
        },
        Canvas::new([
            corner[0] + size[0] + (axes[0].label_width(5.0) / 2.0).max(18.0),
            corner[1] + size[1] + 36.0,
        ]),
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

/// What a view shows of some edges.
fn visible(
    edges: impl Iterator<Item = [usize; 2]>,
    snapshot: &Snapshot,
    view: &View,
) -> Vec<[[f64; 2]; 2]> {
    let edges = edges.map(|ends| ends.map(|end| snapshot.points()[end]));
    edges
        .filter_map(|ends| {
            view.window
                .map_or(Some(ends), |window| clip::segment(window, ends))
        })
        .collect()
}

fn outline(canvas: &mut Canvas, frame: &Frame, snapshot: &Snapshot, view: &View) {
    for ends in visible(snapshot.boundary.iter().map(|edge| edge.0), snapshot, view) {
        canvas.line(ends.map(|end| frame.position(end)), INK, 0.75);
    }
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

fn mesh(snapshot: &Snapshot, view: &View) -> Figure {
    const EDGES: Colour = [0, 70, 130];
    let (frame, mut canvas) = frame(view.axes(snapshot, MARGIN), view);
    // An inner edge runs both ways, and the outline is drawn anyway.
    let edges = snapshot
        .triangles()
        .iter()
        .flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]])
        .filter(|[from, to]| from < to);
    let edges = visible(edges, snapshot, view);
    if edges.len() <= MOST_LINES {
        edges
            .iter()
            .for_each(|ends| canvas.line(ends.map(|end| frame.position(end)), EDGES, 0.5));
    } else {
        let (mut raster, ends) = (
            Raster::new(frame.size),
            within(&frame, edges.as_flattened()),
        );
        // Lines are as wide as the vector ones while there is room, and thinner after that.
        let shifts = [[0.0; 2], [1.0 / SCALE, 0.0], [0.0, 1.0 / SCALE]];
        let is_sparse = edges.len() <= 5 * MOST_LINES;
        for shift in &shifts[..if is_sparse { 3 } else { 1 }] {
            for ends in ends.as_chunks::<2>().0 {
                raster.line(
                    ends.map(|end| [end[0] + shift[0], end[1] + shift[1]]),
                    EDGES,
                );
            }
        }
        raster.lines = (edges.len() <= MOST_LINES_IN_PDF).then_some((
            ends,
            EDGES,
            if is_sparse { 0.3 } else { 0.15 },
        ));
        canvas.image(frame.corner, raster);
    }
    outline(&mut canvas, &frame, snapshot, view);
    Figure(canvas)
}

impl Figure {
    /// The mesh of a snapshot. A [`View`] can zoom into it.
    pub fn mesh(snapshot: &Snapshot) -> Self {
        mesh(snapshot, &View::default())
    }

    /// A field of a snapshot, or its `indicators`, as a colour map with a colour bar.
    pub fn map(snapshot: &Snapshot, field: &str) -> Result<Self> {
        View::default().map(snapshot, field)
    }
}

impl View {
    /// The mesh of a snapshot.
    pub fn mesh(&self, snapshot: &Snapshot) -> Result<Figure> {
        Facets::of_vertices(snapshot, vec![0.0; snapshot.points().len()]).within(self, snapshot)?;
        Ok(mesh(snapshot, self))
    }

    /// A field of a snapshot, or its `indicators`, as a colour map with a colour bar.
    pub fn map(&self, snapshot: &Snapshot, field: &str) -> Result<Figure> {
        let is_logarithmic = field == INDICATORS;
        let facets = if is_logarithmic {
            indicators(snapshot)
        } else {
            Facets::of_field(snapshot, field, self)?
        }
        .within(self, snapshot)?;
        let whole = Axis::around(facets.values.iter().copied(), is_logarithmic, 0.0);
        let bulk = is_stress(field).then(|| facets.bulk(PEAKS));
        let bulk =
            bulk.filter(|[low, high]| (1e-9..0.5).contains(&((high - low) / whole.length())));
        let scale = bulk.map_or(whole, Axis::exactly);
        let (frame, mut canvas) = frame(self.axes(snapshot, MARGIN), self);
        paint(&mut canvas, &frame, &facets, scale);
        outline(&mut canvas, &frame, snapshot, self);
        colour_bar(&mut canvas, &frame, scale);
        if bulk.is_some() {
            let [low, high] =
                [f64::min, f64::max].map(|pick| facets.values.iter().copied().reduce(pick));
            let [low, high] = [low, high].map(|own| scientific(own.unwrap_or(0.0), 1));
            note(
                &mut canvas,
                &frame,
                &format!("peaks clipped; the range is {low} to {high}"),
            );
        }
        Ok(Figure(canvas))
    }
}

pub(super) fn paint(canvas: &mut Canvas, frame: &Frame, facets: &Facets, scale: Axis) {
    let (mut raster, positions) = (Raster::new(frame.size), within(frame, &facets.points));
    for corners in &facets.triangles {
        let shares = corners.map(|vertex| scale.share(facets.values[vertex]));
        raster.triangle(corners.map(|vertex| positions[vertex]), |_, weights| {
            Some(colour(blend(weights, shares)))
        });
    }
    canvas.image(frame.corner, raster);
}

pub(super) fn colour_bar(canvas: &mut Canvas, frame: &Frame, scale: Axis) {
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
}

/// Adds a line of text below all else.
pub(super) fn note(canvas: &mut Canvas, frame: &Frame, text: &str) {
    let half = text_width(text) / 2.0 + 4.0;
    let centre = (frame.corner[0] + frame.size[0] / 2.0).max(half);
    canvas.text(
        [centre, canvas.size[1] + 2.0],
        text,
        Align::Centre,
        TEXT_SIZE,
    );
    canvas.size = [canvas.size[0].max(centre + half), canvas.size[1] + 14.0];
}

pub(super) fn blend(weights: [f64; 3], values: [f64; 3]) -> f64 {
    weights[0] * values[0] + weights[1] * values[1] + weights[2] * values[2]
}
