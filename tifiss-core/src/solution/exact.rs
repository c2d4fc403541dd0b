//! True errors from an exact solution.

use std::fmt;
use std::sync::Arc;

use super::Solution;
use super::difference::{Difference, Gradient, Known};
use crate::error::{Datum, Error, Result};
use crate::expression::Expression;
use crate::field::Field;
use crate::geometry::Point;
use crate::integrate::{Effort, Integrals, Part, integrate};
use crate::parallel;
use crate::problem::{Conditions, Goal};
use crate::quadrature::on_side;

/// A true error is resolved if it is certain to this share.
const RESOLVED: f64 = 0.01;
/// The exact solution may miss the Dirichlet data by this share of their size.
const MISFIT: f64 = 1e-6;

/// A known solution with its gradient.
///
/// One made from an [`Expression`] may be singular at points and along straight lines. Closures see only rounded
/// coordinates, so a strong singularity of theirs should lie at the origin or on an axis.
#[derive(Clone)]
pub struct Exact {
    axes: Vec<Known>,
}

/// A true error, with what its integral leaves uncertain.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct TrueError {
    /// The energy norm of u − u_h, or with a goal |G(u) − G(u_h)|.
    pub value: f64,
    /// About how far the value may be off. It is about the value itself if the integral seems to diverge.
    pub uncertainty: f64,
    /// Where the integral is least certain.
    pub worst: Point,
    /// The uncertainty that does no harm.
    allowed: f64,
}

impl TrueError {
    /// Whether the value is certain to a hundredth: of itself, or of the terms that cancel in a goal's error.
    pub fn is_resolved(&self) -> bool {
        self.uncertainty <= self.allowed
    }

    /// Whether the value has no correct digit.
    pub fn is_unknown(&self) -> bool {
        RESOLVED * self.uncertainty > 0.5 * self.allowed
    }

    fn known(self) -> Result<f64> {
        if self.is_unknown() {
            Err(Error::NotIntegrable {
                datum: Datum::Exact,
                at: self.worst,
            })
        } else {
            Ok(self.value)
        }
    }
}

impl From<Expression> for Exact {
    fn from(value: Expression) -> Self {
        Self {
            axes: vec![Known {
                gradient: Gradient::Joint(Arc::new(value.joint_gradient())),
                value: value.into(),
            }],
        }
    }
}

impl Exact {
    /// The function and its derivatives by x and y.
    pub fn new(value: impl Into<Field>, by_x: impl Into<Field>, by_y: impl Into<Field>) -> Self {
        Self {
            axes: vec![Known {
                value: value.into(),
                gradient: Gradient::Apart([by_x.into(), by_y.into()]),
            }],
        }
    }

    /// The displacement with these two components.
    pub fn displacement(x: impl Into<Self>, y: impl Into<Self>) -> Self {
        Self {
            axes: [x.into().axes, y.into().axes].concat(),
        }
    }

    fn check_axes(&self, solution: &Solution) -> Result<()> {
        solution.problem().check_whole("exact")?;
        let (own, wanted) = (self.axes.len(), solution.axes().len());
        if own != wanted {
            return Err(Error::argument(
                "exact",
                format!("has {own} component(s); give it the solution's {wanted}"),
            ));
        }
        Ok(())
    }

    /// The energy norm of u − u_h. [`error`](Self::error) also says how certain it is.
    pub fn energy_error(&self, solution: &Solution) -> Result<f64> {
        self.error(solution, None)?.known()
    }

    /// |G(u) − G(u_h)|. [`error`](Self::error) also says how certain it is.
    pub fn goal_error(&self, solution: &Solution, goal: &Goal) -> Result<f64> {
        self.error(solution, Some(goal))?.known()
    }

    /// The error in a goal, or else in the energy norm, in a time that is bounded by the size of the mesh.
    pub fn error(&self, solution: &Solution, goal: Option<&Goal>) -> Result<TrueError> {
        if solution.is_random() {
            return Err(Error::argument(
                "exact",
                "is for deterministic problems only; use a reference solution",
            ));
        }
        let (mesh, basis) = (solution.mesh(), solution.element().basis());
        self.check_axes(solution)?;
        goal.map_or(Ok(()), |goal| goal.check_axes(self.axes.len()))?;
        let integrand = Difference::new(&self.axes, solution, goal);
        let effort = Effort {
            tolerance: if goal.is_some() { 1e-6 } else { 1e-4 },
            fewest_parts: 1024 / basis.degree().max(2).pow(2),
            points: basis.len() * (12 * mesh.triangle_count() + 1500) + 30_000,
            overdraft: 4,
        };
        let integrals = integrate(mesh, &integrand, effort)?;
        let Integrals { values, size, .. } = &integrals;
        let (sum, gap) = (parallel::sum(values.len(), |t| values[t]), integrals.gap());
        if !(sum + gap).is_finite() {
            return Err(Error::Arithmetic("the true error overflows"));
        }
        let (value, uncertainty, scale) = match goal {
            Some(_) => (sum.abs(), gap, sum.abs().max(*size)),
            None => {
                let value = sum.max(0.0).sqrt();
                (value, value - (sum - gap).max(0.0).sqrt(), value)
            }
        };
        Ok(TrueError {
            value,
            uncertainty,
            worst: mesh.centroid(integrals.worst()),
            allowed: RESOLVED * scale,
        })
    }

    /// A point of the Dirichlet boundary at which this function is not the datum, if there is one.
    pub fn misfit(&self, solution: &Solution) -> Result<Option<Point>> {
        self.check_axes(solution)?;
        let largest = solution.axes().iter().map(|axis| axis.values.largest());
        let size = largest.fold(0.0, f64::max) + solution.offset.abs();
        let mut axes = self.axes.iter().zip(solution.axes());
        axes.find_map(|(known, axis)| misfit(&known.value, axis, size).transpose())
            .transpose()
    }
}

/// The same for one axis of a solution, whose values have this size.
fn misfit(known: &Field, solution: &Solution, size: f64) -> Result<Option<Point>> {
    let mesh = solution.mesh();
    for side in Conditions::new(solution.problem(), mesh).dirichlet_sides() {
        let (at, region) = (side.point(0.5), mesh.region(side.triangle()));
        let datum = side.values(&[0.5])?[0];
        let misses = |value: f64| (value - datum).abs() > MISFIT * size.max(datum.abs());
        // On a slit, the solution is the limit from the side's own triangle.
        let inside = Part::whole(mesh, side.triangle()).position(
            mesh,
            on_side(side.local(), 0.5).map(|lambda| lambda + 1e-8 * (1.0 / 3.0 - lambda)),
        );
        if misses(known.at(at, region)) && misses(known.at(inside, region)) {
            return Ok(Some(at));
        }
    }
    Ok(None)
}

impl fmt::Debug for Exact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Exact")
            .field("value", &self.axes[0].value)
            .finish_non_exhaustive()
    }
}
