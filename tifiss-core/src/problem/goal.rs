//! Goal functionals, and the mollifier that stands for a point value.

use super::{Field, Load};
use crate::error::{Datum, Error, Result, positive};
use crate::geometry::{self, show};
use crate::mesh::{Mesh, Point};
use crate::quadrature::gauss_legendre;

/// C r² for a mollifier whose disc lies in the domain, with the digits behind the published results.
const MOLLIFIER_CONSTANT: f64 = 2.143_565_775_8;

/// The functional G(v) = ∫ w v − ∫ p·∇v. For a random problem it is the mean of that.
#[derive(Clone, Debug)]
pub struct Goal {
    pub(crate) load: Load,
    /// For a displacement, the part along y. `load` is then the part along x.
    pub(crate) second: Option<Load>,
    is_mollifier: bool,
}

impl Default for Goal {
    fn default() -> Self {
        Self {
            load: Load::zero([Datum::Weight, Datum::GoalFlux]),
            second: None,
            is_mollifier: false,
        }
    }
}

impl Goal {
    /// The zero functional, to be given a weight or a flux.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets w.
    pub fn weight(mut self, weight: impl Into<Field>) -> Self {
        (self.load.source, self.is_mollifier) = (weight.into(), false);
        self
    }

    /// Sets p.
    pub fn flux(mut self, x: impl Into<Field>, y: impl Into<Field>) -> Self {
        self.load.flux = [x.into(), y.into()];
        self
    }

    /// G(v) = ∫ w·v for a displacement v, with a weight along each axis.
    pub fn weights(x: impl Into<Field>, y: impl Into<Field>) -> Self {
        Self {
            second: Some(Self::new().weight(y).load),
            ..Self::new().weight(x)
        }
    }

    /// This scalar goal of a displacement's component along a direction.
    pub fn along(self, [x, y]: [f64; 2]) -> Result<Self> {
        let length = positive("the direction's length", libm::hypot(x, y))?;
        if self.second.is_some() {
            return Err(Error::argument(
                "the goal",
                "is one of a displacement already; remove the direction",
            ));
        }
        let times = |factor: f64| {
            let scaled =
                |field: &Field| Field::sum_of_products(1.0, &[[field, &(factor / length).into()]]);
            Load {
                source: scaled(&self.load.source),
                flux: self.load.flux.each_ref().map(scaled),
                ..self.load.clone()
            }
        };
        Ok(Self {
            load: times(x),
            second: Some(times(y)),
            is_mollifier: self.is_mollifier,
        })
    }

    /// Its part along each axis.
    pub(crate) fn loads(&self) -> impl Iterator<Item = &Load> {
        std::iter::once(&self.load).chain(&self.second)
    }

    /// Refuses a goal with more or fewer axes than a problem's solution has.
    pub(crate) fn check_axes(&self, axes: usize) -> Result<()> {
        match (self.second.is_some(), axes) {
            (false, 2) => Err(Error::argument(
                "the goal",
                "is scalar, and the solution a displacement; give it a pair of weights, or a direction",
            )),
            (true, 1) => Err(Error::argument(
                "the goal",
                "is one of a displacement, and the solution is scalar; give it one weight",
            )),
            _ => Ok(()),
        }
    }

    /// The weight C exp(−r²/(r² − |x − centre|²)) on a disc of radius r, with integral 1 over the mesh's domain.
    pub fn mollifier(centre: Point, radius: f64, mesh: &Mesh) -> Result<Self> {
        positive("radius", radius)?;
        let sides: Vec<_> = mesh
            .boundary
            .iter()
            .map(|b| mesh.side_points(b.side))
            .collect();
        let clear = sides
            .iter()
            .all(|&side| geometry::distance_to_segment(centre, side) >= radius * (1.0 - 1e-12));
        let constant = if clear && mesh.locate(centre).is_ok() {
            MOLLIFIER_CONSTANT
        } else {
            Self::mollifier_constant(centre, radius, mesh)
        };
        if !(0.0..1e9).contains(&constant) {
            let message = format!(
                "at {} lies outside the domain; move its centre inside",
                show(centre)
            );
            return Err(Error::argument("mollifier", message));
        }
        let square = radius * radius;
        let weight = move |x: f64, y: f64| {
            let (dx, dy) = (x - centre[0], y - centre[1]);
            constant / square * bump((dx * dx + dy * dy) / square)
        };
        Ok(Self {
            is_mollifier: true,
            ..Self::new().weight(weight)
        })
    }

    /// The C r² with which a [mollifier](Self::mollifier) has integral 1 over the mesh's domain, by quadrature.
    pub fn mollifier_constant(centre: Point, radius: f64, mesh: &Mesh) -> f64 {
        let rule: Vec<_> = gauss_legendre(96)
            .into_iter()
            .map(|(t, weight)| ((t + 1.0) / 2.0, weight))
            .collect();
        let scaled = |p: Point| [0, 1].map(|k| (p[k] - centre[k]) / radius);
        let sides = mesh.boundary.iter().map(|b| mesh.side_points(b.side));
        1.0 / sides
            .map(|side| mass_of_fan(side.map(scaled), &rule))
            .sum::<f64>()
    }

    /// The weight w at a point of a region.
    pub fn weight_at(&self, at: Point, region: u32) -> f64 {
        self.load.source.at(at, region)
    }

    /// Refuses a mollifier whose integral, as quadrature saw it, is far from 1.
    pub(crate) fn check_seen(&self, integral: f64) -> Result<()> {
        if !self.is_mollifier || (integral - 1.0).abs() < 0.5 {
            return Ok(());
        }
        let message = format!(
            "is too small for the mesh: the quadrature points see a mass of {integral:.2}, not 1; \
             start from a finer mesh, or raise its radius"
        );
        Err(Error::argument("mollifier", message))
    }
}

/// The mollifier of unit radius without its constant, as a function of the squared distance.
fn bump(square: f64) -> f64 {
    if square < 1.0 {
        libm::exp(-1.0 / (1.0 - square))
    } else {
        0.0
    }
}

/// The signed integral of [`bump`] over the triangle between the origin and a segment.
fn mass_of_fan([a, b]: [Point; 2], rule: &[(f64, f64)]) -> f64 {
    let mean = |f: &dyn Fn(f64) -> f64| rule.iter().map(|&(t, weight)| weight * f(t)).sum::<f64>();
    let along_ray = |square: f64| mean(&|s| s * bump(square * s * s));
    let dot = |p: Point, q: Point| p[0] * q[0] + p[1] * q[1];
    let cross = |p: Point, q: Point| geometry::turn([0.0; 2], p, q);

    // The segment is inside the unit circle from `enter` to `leave`. Outside it only the angle counts.
    let closest = geometry::projection([0.0; 2], [a, b]);
    let foot = geometry::along(a, b, closest);
    let half = (1.0 - dot(foot, foot)).max(0.0).sqrt() / geometry::distance(a, b);
    let [enter, leave] =
        [closest - half, closest + half].map(|t| geometry::along(a, b, t.clamp(0.0, 1.0)));
    let angle = libm::atan2(cross(a, enter), dot(a, enter).abs())
        + libm::atan2(cross(leave, b), dot(leave, b).abs());
    let inner = |t| geometry::along(enter, leave, t);
    let chord = if enter == leave {
        0.0
    } else {
        cross(enter, leave) * mean(&|t| along_ray(dot(inner(t), inner(t))))
    };
    angle * along_ray(1.0) + chord
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mesh::Shape;

    #[test]
    fn the_published_constant_has_the_digits_of_the_computed_one() {
        for shape in [Shape::Square, Shape::Slit] {
            let computed = Goal::mollifier_constant([0.4, -0.5], 0.2, &shape.mesh(3).unwrap());
            assert!((computed - MOLLIFIER_CONSTANT).abs() < 5e-11, "{computed}");
        }
    }

    #[test]
    fn a_cut_mollifier_is_scaled_by_the_part_that_is_left() {
        let mesh = Shape::LShape.mesh(3).unwrap();
        let peak = |centre| {
            Goal::mollifier(centre, 0.3, &mesh)
                .unwrap()
                .weight_at(centre, 0)
        };
        for (centre, part) in [
            ([1.0, 0.1], 0.5),
            ([1.0, 1.0], 0.25),
            ([0.0, 0.0], 0.75),
            ([0.701, 0.5], 1.0),
        ] {
            assert!(
                (peak([0.5, 0.5]) / peak(centre) - part).abs() < 1e-9,
                "at {centre:?}"
            );
        }
        assert!(Goal::mollifier([-0.5, -0.5], 0.3, &mesh).is_err());
    }
}
