//! A Galerkin solution, and what can be read from it.

mod blocks;
mod difference;
mod exact;
mod functional;
mod parts;
mod stress;
mod system;

use std::sync::Arc;

pub use exact::{Exact, TrueError};
pub use parts::Component;
pub(crate) use parts::Parts;
pub use stress::Stress;
pub use system::LinearSystem;

use crate::block::Block;
use crate::coupling::Flux;
use crate::element::{Element, Jet};
use crate::error::{Error, Result};
use crate::geometry;
use crate::hash;
use crate::mesh::{Mesh, Point, Triangle, Vertex};
use crate::problem::Problem;
use crate::random::{Distribution, IndexSet, Random};
use crate::space::Space;

/// u_h(x, y) = Σ_ν u_ν(x) P_ν(y), with a finite element function u_ν for each index.
/// A deterministic solution has the zero index alone. Cloning is cheap.
#[derive(Clone)]
pub struct Solution {
    pub(crate) space: Arc<Space>,
    pub(crate) problem: Arc<Problem>,
    /// A row for each node. The mean is less the `offset`.
    pub(crate) values: Arc<Block>,
    pub(crate) offset: f64,
    pub(crate) free: usize,
    pub(crate) energy: f64,
    pub(crate) noise: Noise,
    /// Those of a multilevel solution, whose `values` are the mean's alone.
    pub(crate) parts: Option<Arc<Parts>>,
    /// For one of those parts before an estimator, the flux that the others add.
    pub(crate) coupled: Option<Arc<Flux>>,
    /// Those of a displacement, whose own `values` and `parts` are those along x.
    pub(crate) axes: Option<Arc<[Solution]>>,
    /// For a displacement by collocation, each point's weight in a mean, and its solution.
    pub(crate) points: Option<Arc<[(f64, Solution)]>>,
}

/// What rounding and the solver leave uncertain in a solution.
#[derive(Clone, Copy, Default)]
pub(crate) struct Noise {
    /// The energy norm of the rounding errors in its values.
    pub energy: f64,
    /// The standard deviation below which it cannot be told from none.
    pub deviation: f64,
}

/// The moments and sensitivities of a solution at a point.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Statistics {
    /// The mean.
    pub mean: f64,
    /// The standard deviation.
    pub deviation: f64,
    /// For each active parameter, the share of the variance that is due to it alone. Empty if the variance is
    /// zero but for rounding.
    pub first_order: Vec<f64>,
    /// For each active parameter, the share of the variance that it has any part in. Empty if the variance is
    /// zero but for rounding.
    pub total: Vec<f64>,
}

impl Solution {
    /// A multilevel solution, in a space with all its indices on their common mesh.
    pub(crate) fn of_parts(space: &Arc<Space>, parts: Parts) -> Self {
        let mean = parts.solutions[0].clone();
        let along = |axis: usize| Self::of_parts(space, parts.along(axis));
        let axes: Option<Arc<[_]>> = mean.axes.as_ref().map(|_| [0, 1].map(along).into());
        Self {
            space: space.clone(),
            values: match &axes {
                Some(axes) => axes[0].values.clone(),
                None => Arc::new(Block::column(parts.function(0).on(&parts.common))),
            },
            parts: Some(Arc::new(parts)),
            axes,
            ..mean
        }
    }

    /// Takes `values` with a row for each unknown, and gives each axis of a displacement its own.
    pub(crate) fn split_into_axes(self) -> Self {
        if !self.problem.is_elastic() {
            return self;
        }
        let count = self.space.nodes().count() as u32;
        let along = |(axis, problem): (u32, &Problem)| Self {
            problem: Arc::new(problem.clone()),
            values: Arc::new(
                self.values
                    .select(&Vec::from_iter(axis * count..(axis + 1) * count)),
            ),
            free: self.space.free_nodes(problem),
            ..self.clone()
        };
        self.with_axes((0..).zip(self.problem.axes()).map(along).collect())
    }

    /// The solution of the same problem, with these axes.
    pub(crate) fn with_axes(&self, axes: Vec<Self>) -> Self {
        let first = axes[0].clone();
        Self {
            problem: self.problem.clone(),
            axes: (axes.len() > 1).then(|| axes.into()),
            ..first
        }
    }

    /// For an elastic problem the displacements along x and along y, and for any other this solution alone.
    ///
    /// Each can be read as a scalar solution can, and has the energy of the whole. Where a displacement itself is
    /// asked for a scalar value, it gives that along x.
    pub fn axes(&self) -> &[Self] {
        self.axes.as_deref().unwrap_or(std::slice::from_ref(self))
    }

    /// The mesh. That of a multilevel solution is the coarsest which refines those of all its
    /// [`components`](Self::components), so that each is a polynomial on its triangles.
    pub fn mesh(&self) -> &Mesh {
        &self.space.mesh
    }

    /// The element.
    pub fn element(&self) -> Element {
        self.space.element
    }

    /// The problem that this solves. A dual solution's has the goal for its load. In collocation it is the problem at
    /// the first point.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// Whether it depends on parameters, by Galerkin's method or by collocation.
    pub fn is_random(&self) -> bool {
        self.distribution().is_some()
    }

    /// The distribution of its parameters, if it has any.
    pub fn distribution(&self) -> Option<Distribution> {
        self.space.distribution
    }

    /// Refuses an interpolant, which solves no one system.
    pub(crate) fn check_galerkin(&self, name: &'static str) -> Result<()> {
        if self.space.dofs_of_points.is_some() {
            let message = "needs a Galerkin solution, and collocation has one for each point; solve the problem at one of them";
            return Err(Error::argument(name, message));
        }
        Ok(())
    }

    /// The random part of the coefficient, if it has one and is solved by Galerkin's method.
    pub fn random(&self) -> Option<&Random> {
        self.space.random.as_ref()
    }

    /// The index set P. In collocation these are the degrees of the interpolant's polynomials, one for each point.
    pub fn indices(&self) -> &IndexSet {
        &self.space.indices
    }

    /// The number of unknowns: nodes off the Dirichlet boundary, summed over the axes and the indices or points.
    pub fn dofs(&self) -> usize {
        if let Some(axes) = &self.axes {
            return axes.iter().map(Self::dofs).sum();
        }
        match &self.parts {
            Some(parts) => parts.solutions.iter().map(Self::dofs).sum(),
            None => (self.space.dofs_of_points).unwrap_or(self.free * self.space.width()),
        }
    }

    /// √B(u_h, u_h). In collocation it is the root of the mean of ∫ |∇u_h|², without the coefficient.
    pub fn energy(&self) -> f64 {
        self.energy
    }

    /// The value at a vertex; for a random problem, the mean.
    pub fn mean(&self, vertex: Vertex) -> f64 {
        self.values.row(vertex.index())[0] + self.offset
    }

    /// The variance at a vertex.
    pub fn variance(&self, vertex: Vertex) -> f64 {
        if let Some(parts) = &self.parts {
            return parts.variances()[vertex.index()];
        }
        self.values.row(vertex.index())[1..]
            .iter()
            .fold(0.0, |sum, value| sum + value * value)
    }

    /// The value at a point; for a random problem, the mean.
    pub fn value_at(&self, at: Point) -> Result<f64> {
        Ok(self.coefficients_at(at)?[0])
    }

    /// u_ν at a point, for each of the [`indices`](Self::indices).
    pub fn coefficients_at(&self, at: Point) -> Result<Vec<f64>> {
        let (triangle, weights) = self.mesh().locate(at)?;
        Ok(self.coefficients_in(triangle, weights))
    }

    /// The same in a triangle, at a point given in barycentric coordinates.
    pub fn coefficients_in(&self, triangle: Triangle, at: [f64; 3]) -> Vec<f64> {
        let shapes = self.element().basis().at(at);
        (0..self.space.width())
            .map(|index| self.local(triangle, index).at(&shapes).value)
            .collect()
    }

    /// Prepares to evaluate in many triangles at the same points, given in barycentric coordinates.
    pub fn sampled_at(&self, points: &[[f64; 3]]) -> Sampled<'_> {
        Sampled {
            solution: self,
            points: points.into(),
            shapes: points
                .iter()
                .map(|&at| self.element().basis().at(at))
                .collect(),
        }
    }

    /// The surrogate u_h(x, y) for parameters y in [−1, 1], or for any Gaussian ones. Those past the end of the slice are 0.
    pub fn evaluate(&self, at: Point, parameters: &[f64]) -> Result<f64> {
        let (reach, remedy) = match self.distribution() {
            Some(own) if !own.is_bounded() => (f64::MAX, "be finite"),
            _ => (1.0, "lie between -1 and 1"),
        };
        if let Some(outside) = parameters.iter().find(|y| !(-reach..=reach).contains(*y)) {
            return Err(Error::argument(
                "a parameter",
                format!("is {outside}; it must {remedy}"),
            ));
        }
        let polynomials = self
            .indices()
            .polynomials(&self.space.recurrence, parameters);
        Ok(self
            .coefficients_at(at)?
            .iter()
            .zip(polynomials)
            .map(|(u, p)| u * p)
            .sum())
    }

    /// The mean, the standard deviation and the Sobol indices at a point.
    pub fn statistics_at(&self, at: Point) -> Result<Statistics> {
        let coefficients = self.coefficients_at(at)?;
        let variance = coefficients[1..]
            .iter()
            .fold(0.0, |sum, value| sum + value * value);
        let varies = variance.sqrt() > self.noise.deviation;
        let parameters = if varies {
            self.indices().parameters()
        } else {
            0
        };
        let (mut first_order, mut total) = (vec![0.0; parameters], vec![0.0; parameters]);
        for (index, value) in self
            .indices()
            .indices()
            .iter()
            .zip(&coefficients)
            .filter(|_| varies)
        {
            for (m, _) in index.support() {
                total[m - 1] += value * value / variance;
                if index.support().len() == 1 {
                    first_order[m - 1] += value * value / variance;
                }
            }
        }
        Ok(Statistics {
            mean: coefficients[0],
            deviation: variance.sqrt(),
            first_order,
            total,
        })
    }

    /// The gradient (of the mean) in a triangle, at a point given in barycentric coordinates.
    pub fn gradient(&self, triangle: Triangle, at: [f64; 3]) -> [f64; 2] {
        self.value_and_gradient(triangle, &self.element().basis().at(at), 0)
            .1
    }

    /// A 64-bit digest of the bits of all coefficients.
    pub fn digest(&self) -> u64 {
        if let Some(axes) = &self.axes {
            return axes.iter().map(Self::digest).fold(0, hash::absorb);
        }
        if let Some(parts) = &self.parts {
            return parts.digest(Self::digest);
        }
        let values = &self.values.values;
        self.offset.to_bits()
            ^ hash::unordered(values.len(), |k| {
                hash::absorb_number((k as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15), values[k])
            })
    }

    /// The value and gradient of an index's function where the shape functions have these jets.
    pub(crate) fn value_and_gradient(
        &self,
        triangle: Triangle,
        shapes: &[Jet],
        index: usize,
    ) -> (f64, [f64; 2]) {
        let Jet { value, gradient } = self.local(triangle, index).at(shapes);
        (
            value,
            geometry::gradient(gradient, self.mesh().corner_points(triangle)),
        )
    }

    /// An unknown's value for each index, less the offset.
    pub(crate) fn row(&self, unknown: usize) -> &[f64] {
        match unknown.checked_sub(self.values.rows()) {
            None => self.values.row(unknown),
            Some(node) => self.axes()[1].values.row(node),
        }
    }

    fn local(&self, triangle: Triangle, index: usize) -> Polynomial {
        let nodes = self.space.nodes();
        let of_part = self.parts.as_ref().filter(|_| index > 0);
        let of_part = of_part.map(|parts| parts.in_triangle(triangle, index));
        let value = |i: usize| match &of_part {
            Some(values) => values[i],
            None => self.values.row(nodes.of(triangle.index(), i))[index],
        };
        Polynomial {
            origin: value(0),
            rises: (1..nodes.size()).map(|i| value(i) - value(0)).collect(),
            offset: if index == 0 { self.offset } else { 0.0 },
        }
    }
}

/// A solution at [fixed points](Solution::sampled_at) of any triangle.
#[derive(Debug)]
pub struct Sampled<'a> {
    solution: &'a Solution,
    points: Vec<[f64; 3]>,
    shapes: Vec<Vec<Jet>>,
}

impl Sampled<'_> {
    /// The value and the gradient of u_ν at each point, for the index in this place. The mean has the place 0.
    pub fn in_triangle(
        &self,
        triangle: Triangle,
        index: usize,
    ) -> impl ExactSizeIterator<Item = (f64, [f64; 2])> {
        let (local, corners) = (
            self.solution.local(triangle, index),
            self.solution.mesh().corner_points(triangle),
        );
        self.shapes.iter().map(move |shapes| {
            let Jet { value, gradient } = local.at(shapes);
            (value, geometry::gradient(gradient, corners))
        })
    }
}

/// An index's function in one triangle.
struct Polynomial {
    /// The value at corner 0, and how far those at the other nodes are above it.
    origin: f64,
    rises: Vec<f64>,
    offset: f64,
}

impl Polynomial {
    fn at(&self, shapes: &[Jet]) -> Jet {
        let terms = shapes[1..].iter().zip(&self.rises);
        let mut sum = terms.fold(
            Jet {
                value: self.origin,
                gradient: [0.0; 2],
            },
            |sum, (&shape, &rise)| sum + shape * rise,
        );
        sum.value += self.offset;
        sum
    }
}

impl std::fmt::Debug for Solution {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            f,
            "{:?} solution with {} dofs and energy {}",
            self.element(),
            self.dofs(),
            self.energy
        )
    }
}
