//! Linear elasticity in the plane: −∇·σ(u) = f, with σ = 2μ ε(u) + λ tr ε(u) I.
//!
//! Each axis of the displacement has the load and the boundary rules of a scalar problem. Only the operator joins them.

use std::collections::BTreeMap;
use std::ops::{Add, Mul};
use std::sync::Arc;

use super::manufactured::with_parameters;
use super::{Boundary, Condition, Conditions, Equation, Field, Problem, Tensor};
use crate::element::Element;
use crate::error::{Error, Result};
use crate::expression::Expression;
use crate::geometry::{self, show};
use crate::mesh::{Mesh, Triangle};

/// From this Poisson's ratio on, plane strain locks below degree 4.
const NEARLY_INCOMPRESSIBLE: f64 = 0.475;
/// Bubbles do not lock while the moduli of volume and of shear are within this factor. In plane strain that is up to ν = 0.4.
const EVEN: f64 = 5.001;
/// Supports within this share of the domain's size of one line do not stop a rotation.
const ALIGNED: f64 = 1e-9;

/// What a body does across the plane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Plane {
    /// It is long, and has no strain along z.
    Strain,
    /// It is thin, and has no stress along z.
    Stress,
}

impl Plane {
    /// λ and μ for a unit Young's modulus.
    #[inline(always)]
    pub(crate) fn lame(self, poisson: f64) -> [f64; 2] {
        let share = match self {
            Self::Strain => 1.0 - 2.0 * poisson,
            Self::Stress => 1.0 - poisson,
        };
        [poisson / ((1.0 + poisson) * share), 0.5 / (1.0 + poisson)]
    }

    #[inline(always)]
    pub(crate) fn admits(self, poisson: f64) -> bool {
        poisson > -1.0 && (poisson < 0.5 || poisson == 0.5 && self == Self::Stress)
    }

    /// What a ratio that is not admitted must be.
    pub(crate) fn range(self) -> &'static str {
        match self {
            Self::Strain => "above -1 and below 0.5; for an incompressible body write 0.4999",
            Self::Stress => "above -1 and at most 0.5",
        }
    }
}

/// σ_xx, σ_xy and σ_yy, for λ and μ and the gradients of the two displacements.
#[inline(always)]
pub(crate) fn hooke<T>([lambda, mu]: [T; 2], [u, v]: [[T; 2]; 2]) -> [T; 3]
where
    T: Copy + Add<Output = T> + Mul<Output = T>,
{
    let (volume, twice) = (lambda * (u[0] + v[1]), mu + mu);
    [
        volume + twice * u[0],
        mu * (u[1] + v[0]),
        volume + twice * v[1],
    ]
}

/// An isotropic elastic body with its loads and supports. It converts into a [`Problem`].
///
/// ```
/// use tifiss_core::mesh::Shape;
/// use tifiss_core::{Adaptive, Boundary, Condition, Elasticity, Plane, Stop};
///
/// let side = |axis: usize, at: f64| Boundary::matching(move |x, y| [x, y][axis] == at);
/// let (held, free) = (|| Condition::dirichlet(0.0), || Condition::neumann(0.0));
/// let bar = Elasticity::new(200.0, 0.25, Plane::Stress)
///     .boundary(side(0, 0.0), [held(), free()]) // a roller
///     .boundary(side(1, 0.0), [free(), held()])
///     .boundary(side(0, 1.0), [Condition::neumann(2.0), free()]) // a traction
///     .boundary(side(1, 1.0), [free(), free()]);
/// let last = Adaptive::new(Shape::UnitSquare.mesh(2)?, bar.into()).run(Stop::at_tolerance(1e-6))?;
/// assert!((last.solution().axes()[1].value_at([1.0, 1.0])? + 0.0025).abs() < 1e-14);
/// assert!((last.solution().stress_at([0.3, 0.4])?.von_mises() - 2.0).abs() < 1e-11);
/// # Ok::<(), tifiss_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Elasticity {
    young: Field,
    body: Body,
}

/// All of an elastic problem but Young's modulus. That is its coefficient, so it can be random as a diffusion can.
#[derive(Clone, Debug)]
pub(crate) struct Body {
    pub poisson: Field,
    pub plane: Plane,
    pub axes: [Problem; 2],
}

impl Body {
    /// Poisson's ratio at the centroids, or once if it is constant.
    fn ratios(&self, mesh: &Mesh) -> impl Iterator<Item = f64> {
        let count = self.poisson.constant().map_or(usize::MAX, |_| 1);
        (mesh.triangles().take(count))
            .map(|own| self.poisson.at(mesh.centroid(own), mesh.region(own)))
    }

    /// Whether some strains are so much stiffer than others that the bubbles of one edge or triangle miss the error.
    pub fn locks_bubbles(&self, mesh: &Mesh) -> bool {
        self.ratios(mesh).any(|ratio| {
            let [lambda, mu] = self.plane.lame(ratio);
            let bulk = lambda + mu;
            bulk > EVEN * mu || mu > EVEN * bulk
        })
    }
}

impl Elasticity {
    /// A body with no load, which is clamped all round. With random terms, Young's modulus is their mean.
    pub fn new(young: impl Into<Field>, poisson: impl Into<Field>, plane: Plane) -> Self {
        let axis = Problem {
            equation: Equation::Axis,
            ..Problem::new()
        };
        let body = Body {
            poisson: poisson.into(),
            plane,
            axes: [axis.clone(), axis],
        };
        Self {
            young: young.into(),
            body,
        }
    }

    /// Sets the force on each unit of area.
    pub fn body_force(self, x: impl Into<Field>, y: impl Into<Field>) -> Self {
        self.on_axes([x.into(), y.into()], Problem::source)
    }

    /// Sets the displacement of all the boundary that no rule takes.
    pub fn displacement(self, x: impl Into<Field>, y: impl Into<Field>) -> Self {
        self.on_axes([x.into(), y.into()], Problem::dirichlet)
    }

    /// Adds a boundary rule with a condition along x and one along y. A Dirichlet condition gives that component of
    /// the displacement, and a Neumann condition that of the traction σn.
    pub fn boundary(self, part: Boundary, conditions: [Condition; 2]) -> Self {
        self.on_axes(conditions, |axis, own| axis.boundary(part.clone(), own))
    }

    /// Replaces the body force and all boundary data by those that give this displacement, as
    /// [`Problem::manufactured`] does.
    pub fn manufactured(mut self, displacement: [&Expression; 2], mesh: &Mesh) -> Result<Self> {
        let Body {
            poisson,
            plane,
            axes,
        } = self.body.clone();
        if self.young.parameters() + poisson.parameters() > 0 {
            return Err(with_parameters());
        }
        let modulus = |pick: fn([f64; 2]) -> f64| {
            let unit = poisson.plus_terms(&[], move |ratios, out| {
                for (out, &ratio) in out.iter_mut().zip(ratios) {
                    *out = pick(plane.lame(ratio));
                }
            });
            Field::sum_of_products(1.0, &[[&self.young, &unit]])
        };
        let (lambda, mu) = (modulus(|own| own[0]), modulus(|own| own[1]));
        let normal = modulus(|[lambda, mu]| lambda + 2.0 * mu);
        let stretch = |along: usize| [(normal.clone(), 3 * along), (lambda.clone(), 3 - 3 * along)];
        let (shear, [x, y]) = ([(mu.clone(), 1), (mu, 2)], axes);
        self.body.axes = [
            x.solved_by(&displacement, 0, [stretch(0), shear.clone()], mesh)?,
            y.solved_by(&displacement, 1, [shear, stretch(1)], mesh)?,
        ];
        Ok(self)
    }

    fn on_axes<T>(mut self, [x, y]: [T; 2], change: impl Fn(Problem, T) -> Problem) -> Self {
        let [first, second] = self.body.axes;
        self.body.axes = [change(first, x), change(second, y)];
        self
    }
}

impl From<Elasticity> for Problem {
    fn from(Elasticity { young, body }: Elasticity) -> Self {
        Self {
            equation: Equation::Elasticity(Arc::new(body)),
            ..Self::new().diffusion(young)
        }
    }
}

impl Problem {
    /// Whether it was made from an [`Elasticity`].
    pub fn is_elastic(&self) -> bool {
        self.body().is_some()
    }

    pub(crate) fn body(&self) -> Option<&Body> {
        match &self.equation {
            Equation::Elasticity(body) => Some(body),
            Equation::Diffusion | Equation::Axis => None,
        }
    }

    /// The problems that hold the load and the boundary rules: one for each axis of a displacement, or else itself.
    pub(crate) fn axes(&self) -> &[Self] {
        self.body()
            .map_or(std::slice::from_ref(self), |body| &body.axes)
    }

    /// Young's modulus, or a scalar diffusion.
    pub(crate) fn coefficient(&self) -> &Field {
        match &self.diffusion.0 {
            Tensor::Scalar(field) | Tensor::Full([field, ..]) => field,
        }
    }

    /// The largest Poisson's ratio, if it is so near ½ that elements of this degree lock.
    pub fn locking_ratio(&self, mesh: &Mesh, element: Element) -> Option<f64> {
        let body = self
            .body()
            .filter(|body| body.plane == Plane::Strain && element.degree() < 4)?;
        body.ratios(mesh)
            .reduce(f64::max)
            .filter(|&most| most >= NEARLY_INCOMPRESSIBLE)
    }

    /// Refuses the data of a scalar problem on an elastic one, and supports that leave a rigid motion free.
    pub(crate) fn check_body(&self, body: &Body, mesh: &Mesh) -> Result<()> {
        let mut scalars = self
            .load
            .flux
            .iter()
            .chain([&self.load.source, &self.dirichlet]);
        if !scalars.all(Field::is_zero) || !self.rules.is_empty() {
            let message = "has a scalar load or boundary rule; give a pair to its `Elasticity`";
            return Err(Error::argument("the elastic problem", message));
        }
        if self.has_mass()
            || body.axes.iter().any(Self::has_mass)
            || matches!(self.diffusion.0, Tensor::Full(_))
        {
            let message = "cannot have a reaction, a Robin condition or a tensor; remove it";
            return Err(Error::argument("the elastic problem", message));
        }
        let conditions = body.axes.each_ref().map(|axis| Conditions::new(axis, mesh));
        conditions[0].check()?;
        let (pieces, mut supports) = (mesh.pieces(), BTreeMap::<_, Supports>::new());
        for (axis, conditions) in conditions.iter().enumerate() {
            for side in conditions.sides() {
                let own = supports.entry(pieces[side.triangle().index()]).or_default();
                if side.is_dirichlet() {
                    own.across[axis].extend([0.0, 1.0].map(|end| side.point(end)[1 - axis]));
                }
            }
        }
        let [low, high] = mesh.bounds();
        for (piece, supports) in supports {
            let motions = supports.free_motions(ALIGNED * geometry::distance(low, high));
            if !motions.is_empty() {
                return Err(Error::RigidMotion {
                    at: mesh.centroid(Triangle(piece)),
                    motions: motions.join(" and to "),
                });
            }
        }
        Ok(())
    }
}

/// Where one piece of the domain is held.
#[derive(Default)]
struct Supports {
    /// For each axis, the other coordinate of the points that are held along it.
    across: [Vec<f64>; 2],
}

impl Supports {
    /// A rotation about (a, b) moves no point of the line y = b along x, and none of x = a along y.
    fn free_motions(&self, aligned: f64) -> Vec<String> {
        let names = self.across.iter().zip(["x", "y"]);
        let loose = names.filter(|own| own.0.is_empty());
        let mut motions = Vec::from_iter(loose.map(|own| format!("slide along {}", own.1)));
        let is_on_a_line = |own: &Vec<f64>| own.iter().all(|at| (at - own[0]).abs() <= aligned);
        if self.across.iter().all(is_on_a_line) {
            motions.push(match self.across.each_ref().map(|own| own.first()) {
                [Some(&y), Some(&x)] => format!("rotate about {}", show([x, y])),
                _ => "rotate".into(),
            });
        }
        motions
    }
}
