//! A field as a surface over its domain.

use super::Figure;
use super::axis::Axis;
use super::canvas::{Align, Canvas, TEXT_SIZE};
use super::facets::Facets;
use super::field::{INDICATORS, blend, colour};
use super::raster::Raster;
use super::units::{INK, Position};
use super::view::View;
use crate::archive::Snapshot;
use crate::error::Result;

/// The eye is turned this far to the left of the negative y axis, and raised this far, in radians.
const AZIMUTH: f64 = 0.65;
const ELEVATION: f64 = 0.55;
/// The longer side of the domain and the height of the box, in points.
const EXTENT: f64 = 230.0;
const HEIGHT: f64 = 170.0;

/// A parallel projection of the box around the surface, whose points are given as shares of its sides.
struct Projection {
    sides: [f64; 3],
    origin: Position,
}

impl Projection {
    /// The position on the page, and the distance from the eye.
    fn project(&self, shares: [f64; 3]) -> (Position, f64) {
        let [x, y, z] = [0, 1, 2].map(|k| shares[k] * self.sides[k]);
        let (right, away) = (
            x * AZIMUTH.cos() - y * AZIMUTH.sin(),
            x * AZIMUTH.sin() + y * AZIMUTH.cos(),
        );
        (
            [
                self.origin[0] + right,
                self.origin[1] - away * ELEVATION.sin() - z * ELEVATION.cos(),
            ],
            away * ELEVATION.cos() - z * ELEVATION.sin(),
        )
    }

    fn at(&self, shares: [f64; 3]) -> Position {
        self.project(shares).0
    }

    /// How brightly a triangle is lit, from the upper left.
    fn light(&self, [a, b, c]: [[f64; 3]; 3]) -> f64 {
        let [s, t] = [b, c].map(|corner| [0, 1, 2].map(|k| (corner[k] - a[k]) * self.sides[k]));
        let normal = [
            s[1] * t[2] - s[2] * t[1],
            s[2] * t[0] - s[0] * t[2],
            s[0] * t[1] - s[1] * t[0],
        ];
        0.72 + 0.28 * (blend(normal, [-0.55, -0.25, 0.8]) / blend(normal, normal).sqrt()).max(0.0)
    }
}

/// The mean of the indicators around each vertex.
fn at_vertices(snapshot: &Snapshot) -> Vec<f64> {
    let mut sums = vec![(0.0, 0.0); snapshot.points().len()];
    for (corners, indicator) in snapshot.triangles().iter().zip(snapshot.indicators()) {
        corners
            .iter()
            .for_each(|&vertex| sums[vertex] = (sums[vertex].0 + indicator, sums[vertex].1 + 1.0));
    }
    sums.into_iter().map(|(sum, count)| sum / count).collect()
}

impl Figure {
    /// A field of a snapshot, or its `indicators`, as a surface.
    pub fn surface(snapshot: &Snapshot, field: &str) -> Result<Self> {
        View::default().surface(snapshot, field)
    }
}

impl View {
    /// A field of a snapshot, or its `indicators`, as a surface.
    pub fn surface(&self, snapshot: &Snapshot, field: &str) -> Result<Figure> {
        let Facets {
            points,
            values,
            triangles,
        } = if field == INDICATORS {
            Facets::of_vertices(snapshot, at_vertices(snapshot))
        } else {
            Facets::of_field(snapshot, field, self)?
        }
        .within(self, snapshot)?;
        let [x, y] = self.axes(snapshot, 0.0);
        let z = Axis::around(values.iter().copied(), false, 0.0);
        // A surface that falls away from the eye would be seen edge-on, so the eye then moves to the other side.
        let height = |at: f64| {
            let near = points
                .iter()
                .zip(&values)
                .filter(|(point, _)| (x.share(point[0]) - at).abs() < 0.1);
            near.clone().map(|(_, &value)| z.share(value)).sum::<f64>() / near.count() as f64
        };
        let is_turned = height(0.0) - height(1.0) > 0.4;
        let (x, y, [i, j]) = if is_turned {
            (y, x.reversed(), [1, 0])
        } else {
            (x, y, [0, 1])
        };
        let [extent, height] = self.size.map_or([EXTENT, HEIGHT], |[width, height]| {
            [0.7 * width, 0.55 * height]
        });
        let [width, depth] = [x, y].map(|axis| extent * axis.length() / x.length().max(y.length()));
        let mut view = Projection {
            sides: [width, depth, height],
            origin: [0.0; 2],
        };
        view.origin = [
            z.label_width(5.0).max(y.label_width(5.0)) + 16.0 - view.at([0.0, 1.0, 0.0])[0],
            10.0 - view.at([1.0; 3])[1],
        ];
        let mut canvas = Canvas::new([
            (view.at([1.0, 0.0, 0.0])[0] + 14.0 + x.label_width(5.0)).round(),
            (view.origin[1] + 30.0).round(),
        ]);
        let mut raster = Raster::new(canvas.size);

        // The grid on the floor and the two far walls, and the ticks on the three near edges.
        type Path = fn(f64) -> [[f64; 3]; 3];
        let paths: [(Axis, Path, Position, Align); 3] = [
            (
                x,
                |t| [[t, 0.0, 0.0], [t, 1.0, 0.0], [t, 1.0, 1.0]],
                [3.0, 3.0],
                Align::Left,
            ),
            (
                y,
                |t| [[0.0, t, 0.0], [1.0, t, 0.0], [1.0, t, 1.0]],
                [-3.0, 3.0],
                Align::Right,
            ),
            (
                z,
                |t| [[0.0, 1.0, t], [1.0, 1.0, t], [1.0, 0.0, t]],
                [-4.0, 0.0],
                Align::Right,
            ),
        ];
        for (k, (axis, path, [right, down], align)) in paths.into_iter().enumerate() {
            let ticks = axis.ticks((view.sides[k] / 34.0).clamp(2.0, 5.0));
            for share in ticks.iter().map(|tick| tick.0).chain([0.0, 1.0]) {
                path(share)
                    .windows(2)
                    .for_each(|ends| raster.line([view.at(ends[0]), view.at(ends[1])], [150; 3]));
            }
            for (share, label) in ticks {
                let [x, y] = view.at(path(share)[0]);
                canvas.line([[x, y], [x + right, y + down]], INK, 0.75);
                canvas.text([x + 1.7 * right, y + 4.0 * down], &label, align, TEXT_SIZE);
            }
            let [from, middle, to] = [0.0, 0.5, 1.0].map(|share| view.at(path(share)[0]));
            canvas.line([from, to], INK, 0.75);
            canvas.text(
                [
                    middle[0] + right * (4.0 + axis.label_width(5.0) / 3.0),
                    middle[1] + 10.0 * down,
                ],
                ["x", "y", ""][[i, j, 2][k]],
                Align::Centre,
                TEXT_SIZE,
            );
        }

        let mut nearest = vec![f64::MAX; raster.pixels.len()];
        for corners in triangles {
            let shares = corners.map(|v| {
                [
                    x.share(points[v][i]),
                    y.share(points[v][j]),
                    z.share(values[v]),
                ]
            });
            let (projected, light) = (
                shares.map(|shares| view.project(shares)),
                view.light(shares),
            );
            raster.triangle(projected.map(|corner| corner.0), |pixel, weights| {
                let distance = blend(weights, projected.map(|corner| corner.1));
                (distance < nearest[pixel]).then(|| {
                    nearest[pixel] = distance;
                    colour(blend(weights, shares.map(|corner| corner[2])))
                        .map(|channel| (f64::from(channel) * light) as u8)
                })
            });
        }
        canvas.image([0.0; 2], raster);
        Ok(Figure(canvas))
    }
}
