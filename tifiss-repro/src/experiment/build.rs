//! From settings to the engine's objects.

use tifiss_core::estimate::{Enriched, Equilibrated, Hierarchical, Local, TwoLevel};
use tifiss_core::mark::{Doerfler, Indicators, Marker, Maximum};
use tifiss_core::mesh::{Mesh, Refinement};
use tifiss_core::random::{Collocation, Distribution, Expansion, IndexSet, Random};
use tifiss_core::{Adaptive, Exact, Goal, Quadrature, Solver, Stop};

use super::builder::Builder;
use super::sections::{
    self, Estimator, IterativeSolver, Mark, Method, OnAxes, Series, Strategy, Terms,
};
use crate::document::places::with_paths;
use crate::error::Result;

/// An experiment as the engine takes it.
pub(crate) struct Setup {
    pub adaptive: Adaptive,
    pub stop: Stop,
    pub goal: Option<Goal>,
    pub exact: Option<Exact>,
    pub probes: Vec<[f64; 2]>,
    pub refinement: Refinement,
    pub quadrature: Quadrature,
    /// Whether the estimator takes the mean of the fluxes on an edge.
    pub averages_fluxes: bool,
    /// That of a datum which is not smooth in the parameters.
    pub rough_key: Option<String>,
}

/// The section `random`, as its scheme takes it.
enum Parameters {
    Galerkin(Random),
    Collocation(Collocation),
}

/// Either strategy.
struct AnyMarker(Box<dyn Marker>);

impl Marker for AnyMarker {
    fn mark(&self, indicators: &Indicators) -> Vec<usize> {
        self.0.mark(indicators)
    }

    fn mark_unsquared(&self, indicators: &Indicators) -> Vec<usize> {
        self.0.mark_unsquared(indicators)
    }
}

impl Builder<'_> {
    pub fn setup(&self) -> Result<Setup> {
        let settings = self.settings;
        let mesh = self.at("domain", self.domain.mesh())?;
        for (path, &probe) in with_paths("probes", &settings.probes) {
            self.at(&path, mesh.locate(probe))?;
        }
        let goal = settings
            .goal
            .as_ref()
            .map(|goal| self.goal(goal, &mesh))
            .transpose()?;
        let parameters = settings
            .random
            .as_ref()
            .map(|random| self.parameters(random, &mesh))
            .transpose()?;

        let problem = self.problem(&mesh)?;
        let mut adaptive = self.method(Adaptive::new(mesh, problem))?;
        if let Some(goal) = &goal {
            adaptive = adaptive.goal(goal.clone());
        }
        adaptive = match parameters {
            Some(Parameters::Galerkin(random)) => adaptive.random(random),
            Some(Parameters::Collocation(collocation)) => adaptive.collocation(collocation),
            None => adaptive,
        };
        Ok(Setup {
            adaptive,
            stop: settings.stop.within(&settings.limits),
            goal,
            exact: self.exact(),
            probes: settings.probes.clone(),
            refinement: settings.method.refinement,
            quadrature: settings.method.quadrature,
            rough_key: settings.rough_key.clone(),
            averages_fluxes: matches!(
                settings.method.estimator,
                Estimator::Local | Estimator::LocalQuadratic
            ),
        })
    }

    fn goal(&self, goal: &sections::Goal, mesh: &Mesh) -> Result<Goal> {
        match goal {
            sections::Goal::Integral {
                weight: OnAxes::Pair([x, y]),
                ..
            } => Ok(Goal::weights(x.field(), y.field())),
            sections::Goal::Integral {
                weight: OnAxes::Scalar(weight),
                flux: [x, y],
            } => Ok(Goal::new()
                .weight(weight.field())
                .flux(x.field(), y.field())),
            sections::Goal::PointValue { mollifier } => {
                let goal = self.at(
                    "goal.mollifier",
                    Goal::mollifier(mollifier.centre, mollifier.radius, mesh),
                )?;
                match mollifier.direction {
                    Some(direction) => self.at("goal.mollifier.direction", goal.along(direction)),
                    None => Ok(goal),
                }
            }
        }
    }

    fn parameters(&self, given: &sections::Random, mesh: &Mesh) -> Result<Parameters> {
        let expansion = (given.expansion.as_ref())
            .map(|own| self.at("random.expansion", expansion(&own.series, mesh)))
            .transpose()?;
        let distribution = match given.distribution {
            sections::Distribution::Uniform {} => Distribution::uniform(),
            sections::Distribution::TruncatedGaussian { sigma } => self.at(
                "random.distribution",
                Distribution::truncated_gaussian(sigma),
            )?,
            sections::Distribution::Gaussian {} => Distribution::gaussian(),
        };
        let Some(parameters) = given.parameters else {
            let expansion = expansion.expect("`random` has `parameters` or an `expansion`");
            return self
                .random(given, expansion, distribution)
                .map(Parameters::Galerkin);
        };
        let collocation = self.at(
            "random.parameters",
            Collocation::new(parameters, distribution),
        )?;
        let collocation = self.at(
            "method.nodes",
            collocation.nodes(self.settings.method.nodes),
        )?;
        Ok(Parameters::Collocation(match expansion {
            Some(expansion) => collocation.expansion(&expansion, given.transform),
            None => collocation,
        }))
    }

    fn random(
        &self,
        given: &sections::Random,
        expansion: Expansion,
        distribution: Distribution,
    ) -> Result<Random> {
        let random = IndexSet::complete(given.start.parameters, given.start.degree)
            .and_then(|start| Random::new(expansion, distribution).start(start));
        let random = self.at("random.start", random)?;
        self.at("random.lookahead", random.lookahead(given.lookahead))
    }

    fn marker(&self, path: &str, theta: f64) -> Result<AnyMarker> {
        let marker: Box<dyn Marker> = match self.settings.method.strategy {
            Strategy::Doerfler => Box::new(self.at(path, Doerfler::new(theta))?),
            Strategy::Maximum => Box::new(self.at(path, Maximum::new(theta))?),
        };
        Ok(AnyMarker(marker))
    }

    fn method(&self, adaptive: Adaptive) -> Result<Adaptive> {
        let method = &self.settings.method;
        Ok(with_estimator(adaptive, method)
            .element(method.element)
            .quadrature(method.quadrature)
            .marker(self.marker("method.theta", method.theta)?)
            .ties(method.ties)
            .refinement(method.refinement)
            .goal_marking(method.goal_marking)
            .parametric_marker(self.marker("method.theta_parametric", method.theta_parametric)?)
            .levels(method.levels)
            .choose(method.choose)
            .solver(match method.solver {
                IterativeSolver::Cg => Solver::ConjugateGradients,
                IterativeSolver::Minres => Solver::Minres,
            })
            .solver_steps(method.solver_steps))
    }
}

fn expansion(series: &Series, mesh: &Mesh) -> tifiss_core::Result<Expansion> {
    match *series {
        Series::Exponential {
            deviation,
            correlation,
        } => Expansion::exponential(deviation, correlation, mesh.bounds()),
        Series::Fourier { decay, amplitude } => Expansion::fourier(decay, amplitude),
        Series::Cosine { correlation, scale } => Expansion::cosine(correlation, scale),
        Series::Terms { ref terms } => match terms {
            Terms::List(terms) => Expansion::list(terms.iter().map(|term| term.field()).collect()),
            Terms::Formula(term) if term.0.uses_term_number() => {
                let term = term.0.clone();
                Ok(Expansion::sequence(move |m| term.term(m)))
            }
            Terms::Formula(term) => Expansion::list(vec![term.field()]),
        },
    }
}

fn with_estimator(adaptive: Adaptive, method: &Method) -> Adaptive {
    let subdivision = method.subdivision;
    match method.estimator {
        Estimator::TwoLevel => {
            let estimator = match method.mark {
                Mark::Edges => TwoLevel::on_edges(),
                Mark::Elements => TwoLevel::on_elements(),
            };
            adaptive.estimator(estimator.subdivision(subdivision))
        }
        Estimator::Hierarchical => {
            let estimator = match method.mark {
                Mark::Edges => Hierarchical::on_edges(),
                Mark::Elements => Hierarchical::on_elements(),
            };
            adaptive.estimator(estimator.subdivision(subdivision))
        }
        Estimator::Local => adaptive.estimator(Local::linear(subdivision)),
        Estimator::LocalQuadratic => adaptive.estimator(Local::quadratic()),
        Estimator::Equilibrated => adaptive.estimator(Equilibrated::new()),
        Estimator::Enriched => adaptive.estimator(match method.mark {
            Mark::Edges => Enriched::on_edges(),
            Mark::Elements => Enriched::on_elements(),
        }),
    }
}
