//! An elastic body in its deformed shape.

use std::collections::HashSet;

use super::Figure;
use super::axis::Axis;
use super::clip;
use super::facets::{Facets, position};
use super::field::{MARGIN, colour_bar, frame, note, paint};
use super::units::{Colour, INK};
use super::view::View;
use crate::archive::Snapshot;
use crate::error::{Error, Result};
use crate::text::exact;

/// By default the largest displacement is drawn as about this share of the view.
const SHARE: f64 = 0.15;
/// A factor may not draw it as more than so many views.
const MOST_VIEWS: f64 = 3.0;
/// A curved side is drawn in so many pieces.
const PIECES: usize = 8;
const AT_REST: Colour = [150; 3];

impl View {
    /// An elastic body, coloured by the length of its displacement, with its outline at rest.
    ///
    /// Displacements are drawn times a factor, which by default is a round one that makes them plain to see. In a
    /// zoom they are taken relative to the middle of their range, so that the window's content stays in view.
    pub fn deformed(&self, snapshot: &Snapshot, factor: Option<f64>) -> Result<Figure> {
        let parts = ["displacement_x", "displacement_y"].map(|name| snapshot.whole_field(name));
        let [Ok(x), Ok(y)] = parts else {
            return Err(Error::input(
                &snapshot.run,
                "the run is not elastic, so it has no deformed shape; draw its `solution`",
            ));
        };
        let seen = |name| Facets::of_field(snapshot, name, self)?.within(self, snapshot);
        let (along_x, along_y) = (
            seen("displacement_x")?.values,
            seen("displacement_y")?.values,
        );
        let middle = |values: &Vec<f64>| {
            let [low, high] =
                [f64::min, f64::max].map(|pick| values.iter().copied().reduce(pick).unwrap_or(0.0));
            self.window.map_or(0.0, |_| low.midpoint(high))
        };
        let origin = [&along_x, &along_y].map(middle);
        let lengths = along_x
            .iter()
            .zip(along_y)
            .map(|(x, y)| (x - origin[0]).hypot(y - origin[1]));
        let extent = self
            .axes(snapshot, 0.0)
            .map(Axis::length)
            .into_iter()
            .fold(0.0, f64::max);
        let factor = checked(factor, extent / lengths.fold(0.0, f64::max))?;

        let moved = |triangle, at| {
            let rest = position(snapshot, triangle, at);
            [0, 1].map(|k| rest[k] + factor * ([&x, &y][k].value_in(triangle, at) - origin[k]))
        };
        let length = snapshot.whole_field("displacement")?;
        let facets =
            Facets::of_polynomials(snapshot, &length, self, &moved).within(self, snapshot)?;
        let axes = match self.window {
            Some(_) => self.axes(snapshot, 0.0),
            None => [0, 1].map(|k| {
                let points = facets.points.iter().chain(snapshot.points());
                Axis::around(points.map(|point| point[k]), false, MARGIN)
            }),
        };
        let ((frame, mut canvas), scale) = (
            frame(axes, self),
            Axis::around(facets.values.iter().copied(), false, 0.0),
        );
        paint(&mut canvas, &frame, &facets, scale);
        let at_rest = |triangle, at| position(snapshot, triangle, at);
        for (lines, colour) in [
            (outline(snapshot, 1, &at_rest), AT_REST),
            (outline(snapshot, PIECES, &moved), INK),
        ] {
            let visible = |ends| {
                self.window
                    .map_or(Some(ends), |window| clip::segment(window, ends))
            };
            for ends in lines.into_iter().filter_map(visible) {
                canvas.line(ends.map(|end| frame.position(end)), colour, 0.75);
            }
        }
        frame.draw(&mut canvas, false);
        colour_bar(&mut canvas, &frame, scale);
        note(
            &mut canvas,
            &frame,
            &format!("displacements drawn × {}", exact(factor)),
        );
        Ok(Figure(canvas))
    }
}

/// The factor to draw with, given the one that makes the largest displacement as long as the view.
fn checked(factor: Option<f64>, filling: f64) -> Result<f64> {
    let round = |most: f64| {
        let power = most.log10().floor();
        let digit = [5, 2]
            .into_iter()
            .find(|&own| f64::from(own) * 10_f64.powf(power) <= most);
        format!("{}e{power}", digit.unwrap_or(1))
            .parse()
            .unwrap_or(1.0)
    };
    match factor {
        None => Ok(round(SHARE * filling)),
        Some(factor) if (0.0..=(MOST_VIEWS * filling).min(f64::MAX)).contains(&factor) => {
            Ok(factor)
        }
        Some(factor) => Err(Error::input(
            "magnify",
            format!(
                "{factor} would draw the body out of view; choose a factor from 0 to {}",
                exact(round(MOST_VIEWS * filling))
            ),
        )),
    }
}

/// The edges of the boundary and of inner curves, each in pieces and with its points moved to a place.
fn outline(
    snapshot: &Snapshot,
    pieces: usize,
    place: &dyn Fn(usize, [f64; 3]) -> [f64; 2],
) -> Vec<[[f64; 2]; 2]> {
    let sorted = |[a, b]: [usize; 2]| [a.min(b), a.max(b)];
    let mut edges: HashSet<_> = snapshot
        .boundary
        .iter()
        .map(|edge| sorted(edge.0))
        .collect();
    let mut lines = Vec::new();
    for (triangle, corners) in snapshot.triangles().iter().enumerate() {
        for (from, to) in [(0, 1), (1, 2), (2, 0)] {
            if edges.remove(&sorted([corners[from], corners[to]])) {
                let point = |step: usize| {
                    let mut at = [0.0; 3];
                    (at[from], at[to]) = (
                        1.0 - step as f64 / pieces as f64,
                        step as f64 / pieces as f64,
                    );
                    place(triangle, at)
                };
                lines.extend((0..pieces).map(|step| [point(step), point(step + 1)]));
            }
        }
    }
    lines
}
