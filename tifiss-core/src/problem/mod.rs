//! The boundary value problem: −∇·(A∇u + q) + cu = f, with Dirichlet, Neumann and Robin conditions.

mod boundary;
mod conditions;

mod elasticity;
mod goal;
mod manufactured;
mod material;
mod pair;
mod parametric;
mod sampler;
mod spikes;

use std::sync::Arc;

pub use crate::field::Field;
use boundary::BoundaryRule;
pub use boundary::{Boundary, Condition};
pub(crate) use conditions::{Conditions, Moment, Product, RuledSide};
pub(crate) use elasticity::{Body, hooke};
pub use elasticity::{Elasticity, Plane};
pub use goal::Goal;
pub(crate) use material::{Material, MaterialSampler};
pub(crate) use pair::Pair;
pub(crate) use sampler::{LoadTables, Sampler};

use crate::error::{Datum, Error, Result};
use crate::line::OnLines;
use crate::mesh::{Mesh, Point};

/// The symmetric positive definite coefficient A. Anything that makes a [`Field`] makes a scalar one.
#[derive(Clone, Debug)]
pub struct Diffusion(pub(crate) Tensor);

#[derive(Clone, Debug)]
pub(crate) enum Tensor {
    Scalar(Field),
    /// a₁₁, a₁₂ and a₂₂.
    Full([Field; 3]),
}

impl Diffusion {
    /// The diagonal matrix diag(a₁₁, a₂₂).
    pub fn diagonal(a11: impl Into<Field>, a22: impl Into<Field>) -> Self {
        Self::tensor(a11, 0.0, a22)
    }

    /// The full symmetric matrix.
    pub fn tensor(a11: impl Into<Field>, a12: impl Into<Field>, a22: impl Into<Field>) -> Self {
        Self(Tensor::Full([a11.into(), a12.into(), a22.into()]))
    }

    /// The entries a₁₁, a₁₂ and a₂₂.
    pub(crate) fn entries(&self) -> [Field; 3] {
        match &self.0 {
            Tensor::Scalar(a) => [a.clone(), 0.0.into(), a.clone()],
            Tensor::Full(entries) => entries.clone(),
        }
    }
}

impl<T: Into<Field>> From<T> for Diffusion {
    fn from(scalar: T) -> Self {
        Self(Tensor::Scalar(scalar.into()))
    }
}

/// The functional v ↦ ∫ f v − ∫ q·∇v: a problem's right-hand side, or a goal.
#[derive(Clone, Debug)]
pub(crate) struct Load {
    pub source: Field,
    pub flux: [Field; 2],
    /// What the flux is made of, if it is manufactured.
    pub potential: Option<Arc<Potential>>,
    /// What an error calls the two.
    pub names: [Datum; 2],
}

/// A flux that is made of the gradients of a solution's axes.
#[derive(Debug)]
pub(crate) struct Potential {
    pub gradients: Vec<OnLines>,
    /// Each component is less the sum of some factors times derivatives, which are counted through the gradients.
    pub terms: [[(Field, usize); 2]; 2],
}

impl Load {
    fn zero(names: [Datum; 2]) -> Self {
        Self {
            source: 0.0.into(),
            flux: [0.0.into(), 0.0.into()],
            potential: None,
            names,
        }
    }
}

/// What a problem's operator is.
#[derive(Clone, Debug)]
pub(crate) enum Equation {
    Diffusion,
    Elasticity(Arc<Body>),
    /// None: it only holds the data along one axis of an elastic body.
    Axis,
}

/// Find u, equal to g on the Dirichlet boundary, with ∫ A∇u·∇v + ∫ c u v + ∮ α u v = ∫ f v − ∫ q·∇v + ∮ h v for
/// all v that vanish there. The integrals ∮ are over the rest of the boundary.
///
/// ```
/// use tifiss_core::{Boundary, Condition, Problem};
///
/// let problem = Problem::new()
///     .diffusion(|x: f64, _| 2.0 + x)
///     .source(1.0)
///     .boundary(Boundary::matching(|x, _| x < 1e-9), Condition::neumann(1.0));
/// ```
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) equation: Equation,
    pub(crate) diffusion: Diffusion,
    pub(crate) reaction: Field,
    pub(crate) load: Load,
    pub(crate) dirichlet: Field,
    rules: Vec<BoundaryRule>,
    /// Where a boundary datum jumps, a side takes the limit from its own triangle.
    has_one_sided_data: bool,
}

impl Default for Problem {
    fn default() -> Self {
        let load = Load::zero([Datum::Source, Datum::Flux]);
        Self {
            equation: Equation::Diffusion,
            diffusion: 1.0.into(),
            reaction: 0.0.into(),
            load,
            dirichlet: 0.0.into(),
            rules: Vec::new(),
            has_one_sided_data: false,
        }
    }
}

impl Problem {
    /// Laplace's equation with zero Dirichlet data, to be changed by the methods below.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets A. For a random coefficient this is the mean a₀.
    pub fn diffusion(self, diffusion: impl Into<Diffusion>) -> Self {
        Self {
            diffusion: diffusion.into(),
            ..self
        }
    }

    /// Sets c, which must not be negative.
    pub fn reaction(self, reaction: impl Into<Field>) -> Self {
        Self {
            reaction: reaction.into(),
            ..self
        }
    }

    /// Sets f.
    pub fn source(mut self, source: impl Into<Field>) -> Self {
        self.load.source = source.into();
        self
    }

    /// Sets q.
    pub fn flux(mut self, x: impl Into<Field>, y: impl Into<Field>) -> Self {
        (self.load.flux, self.load.potential) = ([x.into(), y.into()], None);
        self
    }

    /// Sets g on all the boundary that no rule takes.
    pub fn dirichlet(self, datum: impl Into<Field>) -> Self {
        Self {
            dirichlet: datum.into(),
            ..self
        }
    }

    /// Adds a boundary rule. Each edge of the coarse mesh takes the first rule that holds for it.
    pub fn boundary(mut self, part: Boundary, condition: Condition) -> Self {
        self.rules.push(BoundaryRule { part, condition });
        self
    }

    /// The matrix A at a point of a region.
    pub fn diffusion_at(&self, at: Point, region: u32) -> [[f64; 2]; 2] {
        let [a11, a12, a22] = self.diffusion.entries().map(|entry| entry.at(at, region));
        [[a11, a12], [a12, a22]]
    }

    /// The reaction coefficient c at a point of a region.
    pub fn reaction_at(&self, at: Point, region: u32) -> f64 {
        self.reaction.at(at, region)
    }

    /// Whether constants have energy, through a reaction or a Robin condition.
    pub(crate) fn has_mass(&self) -> bool {
        !self.reaction.is_zero()
            || self
                .rules
                .iter()
                .any(|rule| rule.condition.kind.robin().is_some())
    }

    /// Whether A and c are known to be constant in each region.
    pub(crate) fn has_constant_coefficients(&self) -> bool {
        self.diffusion
            .entries()
            .iter()
            .chain([&self.reaction])
            .all(Field::is_piecewise_constant)
    }

    /// The source f at a point of a region.
    pub fn source_at(&self, at: Point, region: u32) -> f64 {
        self.load.source.at(at, region)
    }

    /// The flux load q at a point of a region.
    pub fn flux_at(&self, at: Point, region: u32) -> [f64; 2] {
        self.load
            .flux
            .each_ref()
            .map(|component| component.at(at, region))
    }

    /// The refusal of a linear system that cannot be solved in floating point.
    pub(crate) fn too_much_contrast(&self, mesh: &Mesh) -> Error {
        if self.is_elastic() {
            return Error::TooStiff;
        }
        let (mut least, mut most) = (f64::INFINITY, 0.0_f64);
        for triangle in mesh.triangles() {
            let [[a, b], [_, c]] =
                self.diffusion_at(mesh.centroid(triangle), mesh.region(triangle));
            let largest = (a + c + libm::hypot(a - c, 2.0 * b)) / 2.0;
            (least, most) = (
                least.min(a / largest * c - b / largest * b),
                most.max(largest),
            );
        }
        match most / least {
            contrast if contrast > 1e3 => Error::Contrast { contrast },
            _ if self.has_mass() => Error::Arithmetic(
                "the reaction and Robin terms are too small to determine the solution",
            ),
            _ => Error::Arithmetic("the stiffness matrix is singular to working precision"),
        }
    }

    /// The same operator with the goal for its load, and no boundary data.
    pub(crate) fn dual(&self, goal: &Goal) -> Self {
        let Some(body) = self.body() else {
            return self.with_load(goal.load.clone());
        };
        let loads = [
            goal.load.clone(),
            goal.second.clone().unwrap_or(Goal::new().load),
        ];
        let axes = [0, 1].map(|k| body.axes[k].with_load(loads[k].clone()));
        Self {
            equation: Equation::Elasticity(Arc::new(Body {
                axes,
                ..body.clone()
            })),
            ..self.clone()
        }
    }

    /// Refuses what is for the diffusion equation alone, with a remedy for elasticity.
    pub(crate) fn check_scalar(&self, name: &'static str, remedy: &str) -> Result<()> {
        match self.equation {
            Equation::Diffusion => Ok(()),
            Equation::Elasticity(_) => Err(Error::argument(
                name,
                format!("is for scalar problems; for elasticity {remedy}"),
            )),
            Equation::Axis => self.check_whole(name),
        }
    }

    /// Refuses one axis of an elastic problem.
    pub(crate) fn check_whole(&self, name: &'static str) -> Result<()> {
        match self.equation {
            Equation::Axis => Err(Error::argument(
                name,
                "needs the whole of an elastic problem, and not one of its axes",
            )),
            Equation::Diffusion | Equation::Elasticity(_) => Ok(()),
        }
    }

    /// The geometric mean of the operator's stiffness along two directions, at a point of a region.
    pub(crate) fn stiffness_at(&self, at: Point, region: u32) -> f64 {
        let [[a, _], [_, b]] = self.diffusion_at(at, region);
        match self.body() {
            None => (a * b).sqrt(),
            Some(body) => {
                let [lambda, mu] = body.plane.lame(body.poisson.at(at, region));
                a * (mu * (lambda + 2.0 * mu)).sqrt()
            }
        }
    }

    fn with_load(&self, load: Load) -> Self {
        let rules = self.rules.iter().map(BoundaryRule::homogeneous).collect();
        Self {
            equation: self.equation.clone(),
            diffusion: self.diffusion.clone(),
            reaction: self.reaction.clone(),
            load,
            dirichlet: 0.0.into(),
            rules,
            has_one_sided_data: false,
        }
    }
}
