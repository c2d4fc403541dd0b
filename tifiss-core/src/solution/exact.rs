//! True errors from an exact solution.

use std::fmt;
use std::sync::Arc;

use super::Solution;
use crate::element::{Jet, lattice};
use crate::error::{Datum, Error, Result};
use crate::expression::Expression;
use crate::field::Field;
use crate::geometry::Point;
use crate::integrate::{Effort, Integrals, Integrand, Part, Samples, Sites, integrate};
use crate::lanes::vectorised;
use crate::line::{Line, OnLines};
use crate::parallel;
use crate::problem::{Conditions, Goal, Load, Tensor};
use crate::quadrature::{blend, on_side};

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
    value: Field,
    gradient: Gradient,
}

#[derive(Clone)]
enum Gradient {
    Joint(Arc<OnLines>),
    Apart([Field; 2]),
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
            gradient: Gradient::Joint(Arc::new(value.joint_gradient())),
            value: value.into(),
        }
    }
}

impl Exact {
    /// The function and its derivatives by x and y.
    pub fn new(value: impl Into<Field>, by_x: impl Into<Field>, by_y: impl Into<Field>) -> Self {
        Self {
            value: value.into(),
            gradient: Gradient::Apart([by_x.into(), by_y.into()]),
        }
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
        if solution.random().is_some() {
            return Err(Error::argument(
                "exact",
                "is for deterministic problems only; use a reference solution",
            ));
        }
        let (mesh, basis) = (solution.mesh(), solution.element().basis());
        let at_node =
            |node: &[u8; 3]| basis.at(node.map(|count| f64::from(count) / basis.degree() as f64));
        let integrand = Difference {
            exact: self,
            solution,
            goal: goal.map(|goal| &goal.load),
            on_whole: lattice(basis.degree()).iter().map(at_node).collect(),
        };
        let effort = Effort {
            tolerance: if goal.is_some() { 1e-6 } else { 1e-4 },
            fewest_parts: 256,
            points: basis.len() * (15 * mesh.triangle_count() + 12_000),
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
        let mesh = solution.mesh();
        let size = solution.values.largest() + solution.offset.abs();
        for side in Conditions::new(solution.problem(), mesh).dirichlet_sides() {
            let (at, region) = (side.point(0.5), mesh.region(side.triangle()));
            let datum = side.values(&[0.5])?[0];
            let misses = |value: f64| (value - datum).abs() > MISFIT * size.max(datum.abs());
            // On a slit, the solution is the limit from the side's own triangle.
            let inside = Part::whole(mesh, side.triangle()).position(
                mesh,
                on_side(side.local(), 0.5).map(|lambda| lambda + 1e-8 * (1.0 / 3.0 - lambda)),
            );
            if misses(self.value.at(at, region)) && misses(self.value.at(inside, region)) {
                return Ok(Some(at));
            }
        }
        Ok(None)
    }
}

impl fmt::Debug for Exact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Exact")
            .field("value", &self.value)
            .finish_non_exhaustive()
    }
}

/// The energy density of u − u_h, or a goal's density.
struct Difference<'a> {
    exact: &'a Exact,
    solution: &'a Solution,
    goal: Option<&'a Load>,
    /// The shape functions at the nodes of a whole triangle.
    on_whole: Vec<Vec<Jet>>,
}

impl Difference<'_> {
    /// The value and the two derivatives of u − u_h as far as they are wanted, and in each part the sizes of u_h's own.
    fn errors(
        &self,
        sites: Sites,
        wants_value: bool,
        wants_gradient: bool,
    ) -> ([Vec<f64>; 3], Vec<[f64; 3]>) {
        let value = if wants_value {
            sites.field(&self.exact.value)
        } else {
            Vec::new()
        };
        let [by_x, by_y] = match &self.exact.gradient {
            _ if !wants_gradient => Default::default(),
            Gradient::Apart(fields) => fields.each_ref().map(|field| sites.field(field)),
            Gradient::Joint(formulas) => {
                let mut by_x = sites.formulas(formulas, 2);
                let by_y = by_x.split_off(sites.len());
                [by_x, by_y]
            }
        };
        let (mut errors, mut sizes, mut at_nodes) = ([value, by_x, by_y], Vec::new(), Vec::new());
        let (basis, points) = (self.solution.element().basis(), sites.table.len());
        for (k, part) in sites.parts.iter().enumerate() {
            let at = |shapes: &[Jet]| {
                let (value, [x, y]) = self.solution.value_and_gradient(part.triangle, shapes, 0);
                [value, x, y]
            };
            at_nodes.clear();
            if part.is_whole() {
                at_nodes.extend(self.on_whole.iter().map(|shapes| at(shapes)));
            } else {
                at_nodes.extend(
                    sites
                        .table
                        .nodes
                        .iter()
                        .map(|&node| at(&basis.at(blend(node, &part.corners)))),
                );
            }
            vectorised(
                #[inline(always)]
                || {
                    for (c, errors) in errors
                        .iter_mut()
                        .enumerate()
                        .filter(|own| !own.1.is_empty())
                    {
                        sites.add_polynomial(
                            at_nodes.iter().map(|node| -node[c]),
                            &mut errors[k * points..][..points],
                        );
                    }
                },
            );
            sizes.push([0, 1, 2].map(|c| {
                at_nodes
                    .iter()
                    .fold(0.0_f64, |most, node| most.max(node[c].abs()))
            }));
        }
        (errors, sizes)
    }

    fn energy(&self, sites: Sites) -> Samples {
        let ([_, x, y], sizes) = self.errors(sites, false, true);
        let (values, trace): (Vec<f64>, _) = match &self.solution.problem.diffusion.0 {
            Tensor::Scalar(a) => {
                let a = sites.field(a);
                (
                    a.iter()
                        .zip(x)
                        .zip(y)
                        .map(|((a, x), y)| a * (x * x + y * y))
                        .collect(),
                    a,
                )
            }
            Tensor::Full(entries) => {
                let [a, b, c] = entries.each_ref().map(|entry| sites.field(entry));
                let density =
                    |q: usize| a[q] * x[q] * x[q] + 2.0 * b[q] * x[q] * y[q] + c[q] * y[q] * y[q];
                (
                    (0..sites.len()).map(density).collect(),
                    a.iter().zip(&c).map(|(a, c)| a + c).collect(),
                )
            }
        };
        let noise = sizes
            .iter()
            .zip(trace.iter().step_by(sites.table.len()))
            .map(|([_, x, y], a)| 1e-20 * a * (x * x + y * y));
        Samples {
            values,
            noise: noise.collect(),
        }
    }

    fn in_goal(&self, sites: Sites, goal: &Load) -> Samples {
        let (errors, sizes) = self.errors(
            sites,
            !goal.source.is_zero(),
            !goal.flux.iter().all(Field::is_zero),
        );
        let (mut values, mut noise) = (vec![0.0; sites.len()], vec![0.0; sizes.len()]);
        let terms = [
            (&goal.source, 1.0),
            (&goal.flux[0], -1.0),
            (&goal.flux[1], -1.0),
        ];
        for (c, (field, sign)) in terms
            .into_iter()
            .enumerate()
            .filter(|term| !term.1.0.is_zero())
        {
            let weights = sites.field(field);
            for ((value, weight), error) in values.iter_mut().zip(&weights).zip(&errors[c]) {
                *value += sign * weight * error;
            }
            for ((noise, size), weight) in noise
                .iter_mut()
                .zip(&sizes)
                .zip(weights.iter().step_by(sites.table.len()))
            {
                *noise += 1e-14 * (weight * size[c]).abs();
            }
        }
        Samples { values, noise }
    }
}

impl Integrand for Difference<'_> {
    fn width(&self) -> usize {
        1
    }

    fn degree(&self) -> usize {
        self.solution.element().basis().degree()
    }

    fn lines(&self, region: u32) -> Vec<Line> {
        let data = match self.goal {
            Some(Load {
                source,
                flux: [p, q],
                ..
            }) => [source, p, q].map(Field::clone),
            None => self.solution.problem.diffusion.entries(),
        };
        data.iter()
            .chain([&self.exact.value])
            .flat_map(|field| field.lines(region))
            .collect()
    }

    fn sample(&self, sites: Sites) -> Samples {
        match self.goal {
            Some(goal) => self.in_goal(sites, goal),
            None => self.energy(sites),
        }
    }

    fn fault(&self, _: &Part, at: Point) -> Error {
        Error::NotFinite {
            datum: Datum::Exact,
            at,
        }
    }
}
