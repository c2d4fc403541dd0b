//! From settings to the engine's objects.

use tifiss_core::estimate::{Hierarchical, Local, TwoLevel};
use tifiss_core::mark::{Doerfler, GoalMarking, Indicators, Marker, Maximum, Ties};
use tifiss_core::mesh::{Mesh, Refinement};
use tifiss_core::random::{Distribution, Expansion, IndexSet, Random};
use tifiss_core::{
    Adaptive, Boundary, Choice, Condition, Diffusion, Element, Exact, Expression, Field, Goal,
    Limits, Problem, Solver, Stop, Subdivision,
};

use super::normalise::join;
use super::settings::Settings;
use crate::domain::{Dimension, Domain};
use crate::error::Result;

/// An experiment as the engine takes it.
pub(crate) struct Setup {
    pub adaptive: Adaptive,
    pub stop: Stop,
    pub goal: Option<Goal>,
    pub exact: Option<Exact>,
    pub probes: Vec<[f64; 2]>,
    pub refinement: Refinement,
}

pub(super) fn setup(settings: &Settings, domain: &Domain) -> Result<Setup> {
    let mesh = domain
        .mesh()
        .map_err(|error| settings.error("domain", error))?;
    let builder = Builder { settings, domain };
    for probe in settings.items("probes") {
        builder.at(&probe, mesh.locate(settings.point(&probe)))?;
    }
    let (goal, random) = (builder.goal(&mesh)?, builder.random(&mesh)?);
    let refinement = if settings.word("method.refinement") == "longest-edge" {
        Refinement::LongestEdge
    } else {
        Refinement::NewestVertex
    };
    let mut adaptive = builder
        .method(Adaptive::new(mesh, builder.problem()?))?
        .refinement(refinement);
    adaptive = goal.iter().cloned().fold(adaptive, Adaptive::goal);
    adaptive = random.into_iter().fold(adaptive, Adaptive::random);

    let mut limits = Limits::default();
    [limits.iterations, limits.spatial_dofs, limits.dofs] = ["iterations", "spatial_dofs", "dofs"]
        .map(|key| settings.count(&join("limits", key)).unwrap_or_default());
    let exact = settings
        .has("problem.exact")
        .then(|| builder.expression("problem.exact"))
        .transpose()?
        .map(Exact::from);
    Ok(Setup {
        adaptive,
        stop: conditions(settings).within(limits),
        goal,
        exact,
        probes: settings.points("probes"),
        refinement,
    })
}

pub(super) fn conditions(settings: &Settings) -> Stop {
    let stop = settings
        .number("stop.tolerance")
        .map_or(Stop::default(), Stop::at_tolerance);
    let stop = settings
        .count("stop.iterations")
        .into_iter()
        .fold(stop, Stop::or_iterations);
    settings
        .count("stop.dofs")
        .into_iter()
        .fold(stop, Stop::or_dofs)
}

pub(crate) fn element(word: &str) -> Element {
    if word == "P2" {
        Element::P2
    } else {
        Element::P1
    }
}

struct Builder<'a> {
    settings: &'a Settings,
    domain: &'a Domain,
}

impl Builder<'_> {
    fn at<T>(&self, path: &str, result: tifiss_core::Result<T>) -> Result<T> {
        result.map_err(|error| self.settings.error(path, error))
    }

    fn number(&self, path: &str) -> f64 {
        self.settings.number(path).unwrap_or_default()
    }

    fn expression(&self, path: &str) -> Result<Expression> {
        let value = self.settings.get(path);
        self.at(
            path,
            Expression::parse_term(
                &value
                    .as_str()
                    .map_or_else(|| value.to_string(), String::from),
            ),
        )
    }

    fn field(&self, path: &str) -> Result<Field> {
        Ok(self.expression(path)?.into())
    }

    fn labels(&self, path: &str, dimension: Dimension) -> Result<Vec<u32>> {
        let group = self.domain.group(dimension, self.settings.word(path));
        Ok(group
            .map_err(|message| self.settings.error(path, message))?
            .labels
            .clone())
    }

    /// The field that `read` makes of the value at `path`, or of `key` in the regions that have one.
    fn by_region(
        &self,
        key: &str,
        path: &str,
        read: impl Fn(&str) -> Result<Field>,
    ) -> Result<Field> {
        let mut fields = Vec::new();
        for region in self
            .settings
            .items("problem.regions")
            .iter()
            .filter(|region| self.settings.has(&join(region, key)))
        {
            let (field, mut labels) = (
                read(&join(region, key))?,
                self.labels(&join(region, "group"), Dimension::Surface)?,
            );
            labels.retain(|label| !fields.iter().any(|(taken, _)| taken == label));
            if labels.is_empty() {
                return Err(self.settings.error(
                    region,
                    format!("earlier regions give this whole group its {key}; remove one"),
                ));
            }
            fields.extend(labels.into_iter().map(|label| (label, field.clone())));
        }
        Ok(Field::by_region(fields, read(path)?))
    }

    fn diffusion(&self) -> Result<Diffusion> {
        let path = if self.settings.has("random") {
            "random.expansion.mean"
        } else {
            "problem.diffusion"
        };
        let entry = |i: usize, j: usize| {
            self.by_region("diffusion", path, |path| match self.settings.get(path) {
                value if value[0].is_array() => self.field(&format!("{path}.{i}.{j}")),
                _ if i != j => Ok(0.0.into()),
                value if value.is_array() => self.field(&join(path, i)),
                _ => self.field(path),
            })
        };
        let regions = self
            .settings
            .items("problem.regions")
            .into_iter()
            .map(|region| join(&region, "diffusion"));
        let is_tensor = regions
            .chain([path.into()])
            .any(|path| self.settings.get(&path).is_array());
        Ok(if is_tensor {
            Diffusion::tensor(entry(1, 1)?, entry(1, 2)?, entry(2, 2)?)
        } else {
            entry(1, 1)?.into()
        })
    }

    fn problem(&self) -> Result<Problem> {
        let flux =
            |k: usize| self.by_region("flux", "problem.flux", |path| self.field(&join(path, k)));
        let mut problem = Problem::new()
            .diffusion(self.diffusion()?)
            .source(self.by_region("source", "problem.source", |path| self.field(path))?)
            .flux(flux(1)?, flux(2)?)
            .dirichlet(self.field("problem.dirichlet")?);
        for rule in self.settings.items("problem.boundary") {
            let given = |key: &str| Some(join(&rule, key)).filter(|path| self.settings.has(path));
            let test = given("where").map_or(Ok(1.0.into()), |path| self.field(&path))?;
            let mut part = Boundary::matching(move |x, y| test.at([x, y], 0).abs() > 0.0);
            if let Some(path) = given("group") {
                part = part.and(Boundary::labelled(self.labels(&path, Dimension::Curve)?));
            }
            problem = problem.boundary(
                part,
                match given("dirichlet") {
                    Some(path) => Condition::dirichlet(self.field(&path)?),
                    None => Condition::neumann(self.field(&join(&rule, "neumann"))?),
                },
            );
        }
        Ok(problem)
    }

    fn goal(&self, mesh: &Mesh) -> Result<Option<Goal>> {
        if let Some(radius) = self.settings.number("goal.mollifier.radius") {
            return self
                .at(
                    "goal.mollifier",
                    Goal::mollifier(self.settings.point("goal.mollifier.centre"), radius, mesh),
                )
                .map(Some);
        }
        let goal = || {
            Ok(Goal::new()
                .weight(self.field("goal.weight")?)
                .flux(self.field("goal.flux.1")?, self.field("goal.flux.2")?))
        };
        self.settings.has("goal").then(goal).transpose()
    }

    fn random(&self, mesh: &Mesh) -> Result<Option<Random>> {
        let (settings, terms) = (self.settings, "random.expansion.terms");
        let number = |key: &str| self.number(&join("random.expansion", key));
        let expansion = match settings.word("random.expansion.kind") {
            "" => return Ok(None),
            "exponential" => Expansion::exponential(
                number("deviation"),
                settings.point("random.expansion.correlation"),
                mesh.bounds(),
            ),
            "fourier" => Expansion::fourier(number("decay"), number("amplitude")),
            "cosine" => Expansion::cosine(number("correlation"), number("scale")),
            _ if settings.get(terms).is_array() => Expansion::list(
                settings
                    .items(terms)
                    .iter()
                    .map(|term| self.field(term))
                    .collect::<Result<_>>()?,
            ),
            _ => match self.expression(terms)? {
                term if term.uses_term_number() => Ok(Expansion::sequence(move |m| term.term(m))),
                term => Expansion::list(vec![term.into()]),
            },
        };
        let distribution = settings.number("random.distribution.sigma").map_or(
            Ok(Distribution::uniform()),
            Distribution::truncated_gaussian,
        );
        let random = Random::new(
            self.at("random.expansion", expansion)?,
            self.at("random.distribution", distribution)?,
        );
        let count = |key: &str| settings.count(&join("random", key)).unwrap_or_default();
        let start = IndexSet::complete(count("start.parameters"), count("start.degree"));
        let random = self.at("random.start", start.and_then(|start| random.start(start)))?;
        self.at("random.lookahead", random.lookahead(count("lookahead")))
            .map(Some)
    }

    fn marker(&self, path: &str) -> Result<impl Marker + use<>> {
        let marker: Box<dyn Marker> = match self.settings.word("method.strategy") {
            "maximum" => Box::new(self.at(path, Maximum::new(self.number(path)))?),
            _ => Box::new(self.at(path, Doerfler::new(self.number(path)))?),
        };
        Ok(move |indicators: &Indicators| marker.mark(indicators))
    }

    fn method(&self, adaptive: Adaptive) -> Result<Adaptive> {
        let word = |key: &str| self.settings.word(&join("method", key));
        let subdivision = if word("subdivision") == "red" {
            Subdivision::Red
        } else {
            Subdivision::Bisec3
        };
        let adaptive = match (word("estimator"), word("mark")) {
            ("two-level", "edges") => {
                adaptive.estimator(TwoLevel::on_edges().subdivision(subdivision))
            }
            ("two-level", _) => {
                adaptive.estimator(TwoLevel::on_elements().subdivision(subdivision))
            }
            ("hierarchical", "edges") => {
                adaptive.estimator(Hierarchical::on_edges().subdivision(subdivision))
            }
            ("hierarchical", _) => {
                adaptive.estimator(Hierarchical::on_elements().subdivision(subdivision))
            }
            ("local-quadratic", _) => adaptive.estimator(Local::quadratic()),
            _ => adaptive.estimator(Local::linear(subdivision)),
        };
        let ties = if word("ties") == "all" {
            Ties::All
        } else {
            self.settings
                .get("method.ties")
                .as_u64()
                .map_or(Ties::Geometric, Ties::Seed)
        };
        let adaptive = adaptive
            .element(element(word("element")))
            .marker(self.marker("method.theta")?)
            .ties(ties)
            .goal_marking(match word("goal_marking") {
                "union" => GoalMarking::Union,
                "smaller" => GoalMarking::Smaller,
                "combined" => GoalMarking::Combined,
                "primal" => GoalMarking::Primal,
                "dual" => GoalMarking::Dual,
                _ => GoalMarking::Balanced,
            });
        let Some(steps) = self.settings.count("method.solver_steps") else {
            return Ok(adaptive);
        };
        Ok(adaptive
            .parametric_marker(self.marker("method.theta_parametric")?)
            .choose(if word("choose") == "estimate" {
                Choice::Estimate
            } else {
                Choice::Reduction
            })
            .solver(if word("solver") == "minres" {
                Solver::Minres
            } else {
                Solver::ConjugateGradients
            })
            .solver_steps(steps))
    }
}
