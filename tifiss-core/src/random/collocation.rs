//! What collocation samples: the parameters, and a coefficient that may be built from them.

use super::{Distribution, Expansion, Nodes};
use crate::elementary;
use crate::error::{Error, Result};
use crate::problem::{Diffusion, Field, Problem, Tensor};

/// The function T in the coefficient a = T(a₀ + Σ y_m a_m).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Transform {
    /// The sum itself.
    #[default]
    None,
    /// Its exponential, which with Gaussian parameters is lognormal.
    Exp,
    /// Its square.
    Square,
}

impl Transform {
    fn apply(self, sums: &[f64], out: &mut [f64]) {
        match self {
            Self::None => out.copy_from_slice(sums),
            Self::Exp => elementary::exp(sums, out),
            Self::Square => (out.iter_mut().zip(sums)).for_each(|(out, sum)| *out = sum * sum),
        }
    }
}

/// Independent parameters y₁ … y_N, for stochastic collocation on an adaptive sparse grid. Any datum of the problem
/// may [depend on them](Field::parametric).
///
/// ```
/// use tifiss_core::mesh::Shape;
/// use tifiss_core::random::{Collocation, Distribution};
/// use tifiss_core::{Adaptive, Element, Expression, Problem, Stop};
///
/// let lognormal: Expression = "exp(0.3*y1*x + 0.1*y2)".parse()?;
/// let last = Adaptive::new(Shape::UnitSquare.mesh(2)?, Problem::new().diffusion(lognormal).source(1.0))
///     .collocation(Collocation::new(2, Distribution::gaussian())?)
///     .element(Element::P3)
///     .run(Stop::at_tolerance(1e-3))?;
/// let centre = last.solution().statistics_at([0.5, 0.5])?;
/// assert!(centre.total[0] > centre.total[1]);
/// # Ok::<(), tifiss_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Collocation {
    pub(crate) parameters: usize,
    pub(crate) distribution: Distribution,
    pub(crate) nodes: Nodes,
    /// Empty without an expansion.
    terms: Vec<Field>,
    transform: Transform,
}

impl Collocation {
    /// The most parameters.
    pub const MAX_PARAMETERS: usize = 100;
    /// The most points of a grid and its margin together.
    pub const MAX_POINTS: usize = 20_000;

    /// With Clenshaw–Curtis nodes, or for Gaussian parameters with Leja's.
    pub fn new(parameters: usize, distribution: Distribution) -> Result<Self> {
        if !(1..=Self::MAX_PARAMETERS).contains(&parameters) {
            let most = Self::MAX_PARAMETERS;
            let message = format!("is {parameters}; it must be from 1 to {most}");
            return Err(Error::argument("parameters", message));
        }
        Ok(Self {
            parameters,
            distribution,
            nodes: if distribution.is_bounded() {
                Nodes::ClenshawCurtis
            } else {
                Nodes::Leja
            },
            terms: Vec::new(),
            transform: Transform::None,
        })
    }

    /// Sets the nodes.
    pub fn nodes(self, nodes: Nodes) -> Result<Self> {
        if nodes == Nodes::ClenshawCurtis && !self.distribution.is_bounded() {
            let message = "of Clenshaw and Curtis end at -1 and 1, and Gaussian parameters do not; choose Leja's";
            return Err(Error::argument("the nodes", message));
        }
        Ok(Self { nodes, ..self })
    }

    /// Makes the coefficient T(a₀ + Σ y_m a_m), with the first N terms and with the [problem's](Problem::diffusion) a₀.
    pub fn expansion(self, expansion: &Expansion, transform: Transform) -> Self {
        Self {
            terms: expansion.terms(self.parameters, self.distribution),
            transform,
            ..self
        }
    }

    /// The deterministic problem for these parameters. Those past the end of the slice are 0.
    pub fn problem_at(&self, problem: &Problem, y: &[f64]) -> Result<Problem> {
        if problem.parameters() > self.parameters {
            let message = format!(
                "is {}, but the problem uses y{}; raise it",
                self.parameters,
                problem.parameters()
            );
            return Err(Error::argument("parameters", message));
        }
        let problem = problem.with_parameters(y);
        if self.terms.is_empty() {
            return Ok(problem);
        }
        // Most coordinates of a sparse grid's points are 0.
        let terms: Vec<_> = (y.iter().zip(&self.terms))
            .filter(|(factor, _)| **factor != 0.0)
            .map(|(&factor, term)| (factor, term.with_parameters(y)))
            .collect();
        let transform = self.transform;
        let random =
            |mean: &Field| mean.plus_terms(&terms, move |sums, out| transform.apply(sums, out));
        let diffusion = match &problem.diffusion.0 {
            Tensor::Scalar(mean) => random(mean).into(),
            Tensor::Full([a11, a12, a22]) if transform == Transform::None => {
                Diffusion::tensor(random(a11), a12.clone(), random(a22))
            }
            Tensor::Full(_) => {
                let message = "applies to a scalar coefficient only; write the matrix with y1, y2, ... in its entries";
                return Err(Error::argument("the transform", message));
            }
        };
        Ok(problem.diffusion(diffusion))
    }

    /// Whether the problem's matrix is the same at all points.
    pub(crate) fn keeps_matrix(&self, problem: &Problem) -> bool {
        self.terms.is_empty() && problem.matrix_data().all(|own| own.parameters() == 0)
    }
}
