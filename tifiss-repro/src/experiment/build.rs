//! From settings to the engine's objects.

use tifiss_core::estimate::{Enriched, Equilibrated, Hierarchical, Local, TwoLevel};
use tifiss_core::mark::{Doerfler, Indicators, Marker, Maximum};
use tifiss_core::mesh::{Mesh, Refinement};
use tifiss_core::random::{Collocation, Distribution, Expansion, IndexSet, Random};
use tifiss_core::{
    Adaptive, Condition, Diffusion, Exact, Field, Goal, Problem, Quadrature, Solver, Stop,
};

use super::sections::{
    self, Estimator, IterativeSolver, Mark, Method, Mollifier, Region, Rule, Series, Settings,
    Strategy, Terms,
};
use crate::document::places::{Places, join, with_paths};
use crate::domain::{Dimension, Domain, Selection};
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

pub(super) struct Builder<'a> {
    pub settings: &'a Settings,
    pub domain: &'a Domain,
    pub places: &'a Places,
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
            exact: settings
                .problem
                .solution()
                .map(|(_, exact)| exact.0.clone().into()),
            probes: settings.probes.clone(),
            refinement: settings.method.refinement,
            quadrature: settings.method.quadrature,
            averages_fluxes: matches!(
                settings.method.estimator,
                Estimator::Local | Estimator::LocalQuadratic
            ),
        })
    }

    fn at<T>(&self, path: &str, result: tifiss_core::Result<T>) -> Result<T> {
        result.map_err(|error| self.places.error(path, error))
    }

    /// The labels of the group that the rule or region at `path` names.
    fn labels(&self, path: &str, dimension: Dimension, name: &str) -> Result<Vec<u32>> {
        match self.domain.group(dimension, name) {
            Ok(group) => Ok(group.labels.clone()),
            Err(message) => Err(self.places.error(&join(path, "group"), message)),
        }
    }

    /// A field that is `own` in the regions that give `key`, and `elsewhere` in the rest.
    fn by_region(
        &self,
        key: &str,
        own: impl Fn(&Region) -> Option<Field>,
        elsewhere: Field,
    ) -> Result<Field> {
        let mut fields = Vec::new();
        for (path, region) in with_paths("problem.regions", &self.settings.problem.regions) {
            let Some(field) = own(region) else { continue };
            let mut labels = self.labels(&path, Dimension::Surface, &region.group)?;
            labels.retain(|label| !fields.iter().any(|(taken, _)| taken == label));
            if labels.is_empty() {
                let message =
                    format!("earlier regions give this whole group its {key}; remove one");
                return Err(self.places.error(&path, message));
            }
            fields.extend(labels.into_iter().map(|label| (label, field.clone())));
        }
        Ok(Field::by_region(fields, elsewhere))
    }

    fn diffusion(&self) -> Result<Diffusion> {
        let problem = &self.settings.problem;
        let elsewhere = match self.settings.expansion() {
            Some(expansion) => &sections::Diffusion::Scalar(expansion.mean.clone()),
            None => &problem.diffusion,
        };
        let entry = |row, column| {
            let own = |region: &Region| Some(region.diffusion.as_ref()?.entry(row, column));
            self.by_region("diffusion", own, elsewhere.entry(row, column))
        };
        let mut in_regions = problem.regions.iter().flat_map(|region| &region.diffusion);
        Ok(
            if elsewhere.is_scalar() && in_regions.all(sections::Diffusion::is_scalar) {
                entry(0, 0)?.into()
            } else {
                Diffusion::tensor(entry(0, 0)?, entry(0, 1)?, entry(1, 1)?)
            },
        )
    }

    fn problem(&self, mesh: &Mesh) -> Result<Problem> {
        let given = &self.settings.problem;
        let own_source = |region: &Region| Some(region.source.as_ref()?.field());
        let own_reaction = |region: &Region| Some(region.reaction.as_ref()?.field());
        let reaction = given
            .reaction
            .as_ref()
            .map_or(0.0.into(), |own| own.field());
        let flux = |axis: usize| {
            let own = |region: &Region| Some(region.flux.as_ref()?[axis].field());
            self.by_region("flux", own, given.flux[axis].field())
        };
        let mut problem = Problem::new()
            .diffusion(self.diffusion()?)
            .reaction(self.by_region("reaction", own_reaction, reaction)?)
            .source(self.by_region("source", own_source, given.source.field())?)
            .flux(flux(0)?, flux(1)?)
            .dirichlet(given.dirichlet.field());
        for (path, rule) in with_paths("problem.boundary", &given.boundary) {
            let condition = match &rule.condition {
                sections::Condition::Dirichlet { dirichlet } => {
                    Condition::dirichlet(dirichlet.field())
                }
                sections::Condition::Neumann { neumann } => Condition::neumann(neumann.field()),
                sections::Condition::Robin { robin, neumann } => {
                    Condition::robin(robin.field(), neumann.field())
                }
            };
            problem = problem.boundary(
                self.selection(&path, rule, mesh)?.into_boundary(),
                condition,
            );
        }
        match &given.manufactured {
            Some(solution) => self.at(
                "problem.manufactured",
                problem.manufactured(&solution.0, mesh),
            ),
            None => Ok(problem),
        }
    }

    /// The edges that a rule takes.
    fn selection(&self, path: &str, rule: &Rule, mesh: &Mesh) -> Result<Selection> {
        let labels = rule
            .group
            .as_ref()
            .map(|name| self.labels(path, Dimension::Curve, name));
        let test = rule.test.as_ref().map(|test| &test.0);
        Ok(Selection::new(mesh, test, labels.transpose()?))
    }

    /// A warning for each rule whose `where` is NaN at an edge.
    pub fn undecided_rules(&self) -> Result<Vec<String>> {
        let rules: Vec<_> =
            with_paths("problem.boundary", &self.settings.problem.boundary).collect();
        if rules.iter().all(|(_, rule)| rule.test.is_none()) {
            return Ok(Vec::new());
        }
        let mesh = self.at("domain", self.domain.mesh())?;
        let selections = rules
            .iter()
            .map(|(path, rule)| self.selection(path, rule, &mesh));
        let undecided = Selection::undecided(&selections.collect::<Result<Vec<_>>>()?, &mesh);
        let at_key = |(rule, message): (usize, String)| {
            self.places
                .error(&join(&rules[rule].0, "where"), message)
                .to_string()
        };
        Ok(undecided.into_iter().map(at_key).collect())
    }

    fn goal(&self, goal: &sections::Goal, mesh: &Mesh) -> Result<Goal> {
        match goal {
            sections::Goal::Integral {
                weight,
                flux: [x, y],
            } => Ok(Goal::new()
                .weight(weight.field())
                .flux(x.field(), y.field())),
            sections::Goal::PointValue { mollifier } => {
                let Mollifier { centre, radius } = *mollifier;
                self.at("goal.mollifier", Goal::mollifier(centre, radius, mesh))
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
