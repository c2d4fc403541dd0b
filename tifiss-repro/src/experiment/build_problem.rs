//! From the section `problem` to the engine's problem.

use tifiss_core::mesh::Mesh;
use tifiss_core::{Condition, Diffusion, Elasticity, Exact, Field, Problem};

use super::builder::Builder;
use super::sections::{self, Formula, Material, OnAxes, Region, Rule};
use crate::document::places::{join, with_paths};
use crate::domain::{Dimension, Selection};
use crate::error::Result;

impl Builder<'_> {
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

    fn source(&self, axis: usize) -> Result<Field> {
        let own = |region: &Region| Some(region.source.as_ref()?.field(axis));
        self.by_region("source", own, self.settings.problem.source.field(axis))
    }

    pub fn exact(&self) -> Option<Exact> {
        Some(match self.settings.problem.solution()?.1 {
            OnAxes::Scalar(only) => only.0.clone().into(),
            OnAxes::Pair([x, y]) => Exact::displacement(x.0.clone(), y.0.clone()),
        })
    }

    pub fn problem(&self, mesh: &Mesh) -> Result<Problem> {
        match &self.settings.problem.elasticity {
            Some(material) => self.elastic(material, mesh).map(Problem::from),
            None => self.scalar(mesh),
        }
    }

    fn elastic(&self, material: &sections::Elasticity, mesh: &Mesh) -> Result<Elasticity> {
        let given = &self.settings.problem;
        let constant = |key, pick: fn(&Material) -> &Option<Formula>, elsewhere: &Formula| {
            let own = |region: &Region| Some(pick(region.elasticity.as_ref()?).as_ref()?.field());
            self.by_region(key, own, elsewhere.field())
        };
        let young = (material.young.as_ref()).or(self.settings.expansion().map(|own| &own.mean));
        let young = young.expect("a modulus is given, or an expansion");
        let mut body = Elasticity::new(
            constant("young", |own| &own.young, young)?,
            constant("poisson", |own| &own.poisson, &material.poisson)?,
            material.plane,
        )
        .body_force(self.source(0)?, self.source(1)?)
        .displacement(given.dirichlet.field(0), given.dirichlet.field(1));
        for (path, rule) in with_paths("problem.boundary", &given.boundary) {
            let conditions = conditions(&rule.condition)
                .try_into()
                .expect("its rules have pairs");
            body = body.boundary(
                self.selection(&path, rule, mesh)?.into_boundary(),
                conditions,
            );
        }
        match &given.manufactured {
            Some(OnAxes::Pair([x, y])) => self.at(
                "problem.manufactured",
                body.manufactured([&x.0, &y.0], mesh),
            ),
            Some(OnAxes::Scalar(_)) | None => Ok(body),
        }
    }

    fn scalar(&self, mesh: &Mesh) -> Result<Problem> {
        let given = &self.settings.problem;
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
            .source(self.source(0)?)
            .flux(flux(0)?, flux(1)?)
            .dirichlet(given.dirichlet.field(0));
        for (path, rule) in with_paths("problem.boundary", &given.boundary) {
            let condition = conditions(&rule.condition).remove(0);
            problem = problem.boundary(
                self.selection(&path, rule, mesh)?.into_boundary(),
                condition,
            );
        }
        match &given.manufactured {
            Some(solution) => self.at(
                "problem.manufactured",
                problem.manufactured(&solution.formulas()[0].0, mesh),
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
}

/// A rule's condition for each axis.
fn conditions(given: &sections::Condition) -> Vec<Condition> {
    match given {
        sections::Condition::Dirichlet { dirichlet } => {
            vec![Condition::dirichlet(dirichlet.field())]
        }
        sections::Condition::Neumann { neumann } => vec![Condition::neumann(neumann.field())],
        sections::Condition::Robin { robin, neumann } => {
            vec![Condition::robin(robin.field(), neumann.field())]
        }
        sections::Condition::Elastic {
            dirichlet,
            traction,
        } => {
            let along = |axis: usize| match dirichlet[axis].held() {
                Some(displacement) => Condition::dirichlet(displacement.field()),
                None => Condition::neumann(traction[axis].field()),
            };
            vec![along(0), along(1)]
        }
    }
}
