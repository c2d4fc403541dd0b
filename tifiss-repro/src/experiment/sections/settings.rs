//! The top level of an experiment file.

use serde::Deserialize;
use serde_json::{Value, json};
use tifiss_core::mesh::Point;

use super::draft::{set_default, typed};
use super::{
    claim, collocation, domain, elasticity, goal, method, problem, random, recording, stop,
};
use crate::document::keys::Kind::{Map, Text};
use crate::document::keys::{Kind, default, list, optional, points, required};
use crate::document::places::Places;
use crate::error::Result;

/// All that an experiment asks for.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Settings {
    #[expect(dead_code, reason = "readers take it from the archive")]
    description: Option<String>,
    pub domain: domain::Geometry,
    pub problem: problem::Problem,
    pub goal: Option<goal::Goal>,
    pub random: Option<random::Random>,
    pub method: method::Method,
    pub stop: stop::Stop,
    pub limits: stop::Limits,
    pub probes: Vec<Point>,
    pub reference: Option<recording::Reference>,
    pub snapshots: Vec<recording::Wish>,
    pub ensemble: Option<recording::Ensemble>,
    /// That of a datum which is not smooth in the parameters.
    #[serde(skip)]
    pub rough_key: Option<String>,
}

/// The whole file, but for `sweep`, which is expanded before this applies.
pub(in crate::experiment) fn keys() -> Kind {
    Map(vec![
        optional("description", Text, "What the experiment is about."),
        optional(
            "define",
            Kind::Names,
            "Names for constants and sub-expressions, which any number or expression may use.",
        ),
        required("domain", domain::keys(), "The domain and its coarse mesh."),
        default(
            "problem",
            problem::keys(),
            "{}",
            "The coefficient, the loads and the boundary conditions.",
        ),
        optional(
            "goal",
            goal::keys(),
            "A functional whose error the loop reduces.",
        ),
        optional(
            "random",
            random::keys(),
            "A random coefficient, or random parameters of any data.",
        ),
        default(
            "method",
            method::keys(),
            "{}",
            "The element, the estimator, and how to mark and refine.",
        ),
        required(
            "stop",
            stop::keys(),
            "When to stop: the first condition that is met holds.",
        ),
        default(
            "limits",
            stop::limit_keys(),
            "{}",
            "Sizes that the run never goes beyond.",
        ),
        default(
            "probes",
            points(0),
            "[]",
            "Points at which the solution is recorded.",
        ),
        optional(
            "reference",
            recording::reference_keys(),
            "A better solution, which gives the columns error and effectivity.",
        ),
        default(
            "snapshots",
            recording::snapshot_keys(),
            "[{elements: 100000}]",
            "The iterations whose mesh and fields are kept. High degrees have a smaller default.",
        ),
        optional(
            "ensemble",
            recording::ensemble_keys(),
            "Runs once for each tie seed, and records the last iterations.",
        ),
        optional(
            "claims",
            list(claim::keys()),
            "Published numbers, for `validate`.",
        ),
    ])
}

/// Writes out the defaults that depend on other keys.
pub(super) fn complete(experiment: &mut Value, places: &Places) -> Result<()> {
    domain::complete(&mut experiment["domain"])?;
    elasticity::complete(experiment, places)?;
    problem::complete(&mut experiment["problem"], places)?;
    if let Some(section) = experiment.get_mut("goal") {
        goal::complete(section, places)?;
    }
    if let Some(section) = experiment.get_mut("random") {
        random::complete(section, places)?;
    }
    let is_manufactured = experiment["problem"].get("manufactured").is_some();
    method::complete(&mut experiment["method"], places, is_manufactured)?;
    collocation::complete(experiment, places)?;
    let conditions = typed(&experiment["stop"])?;
    stop::complete_limits(&mut experiment["limits"], &conditions);
    let element = experiment["method"]["element"].clone();
    if let Some(section) = experiment.get_mut("reference") {
        set_default(section, "element", element);
    }
    if !places.is_given("snapshots") {
        let is_random = experiment.get("random").is_some();
        let is_elastic = experiment["problem"].get("elasticity").is_some();
        let lattice = recording::lattice_degree(
            method::element_of(&experiment["method"])?,
            is_random,
            is_elastic,
        );
        if experiment.get("ensemble").is_some() {
            experiment["snapshots"] = json!([]);
        } else if let Some(degree) = lattice.filter(|_| is_elastic) {
            // Its rows are four times as long.
            experiment["snapshots"] = json!([{"elements": 250_000 / (degree * degree)}]);
        } else if let Some(degree @ 4..) = lattice {
            // This keeps the lattice below a million rows.
            experiment["snapshots"] = json!([{"elements": 1_000_000 / (degree * degree)}]);
        }
    }
    Ok(())
}

impl Settings {
    pub fn mollifier(&self) -> Option<goal::Mollifier> {
        self.goal.as_ref()?.mollifier()
    }

    pub fn is_collocated(&self) -> bool {
        self.method.stochastic == method::Stochastic::Collocation
    }

    pub fn is_elastic(&self) -> bool {
        self.problem.elasticity.is_some()
    }

    /// The expansion of a random coefficient.
    pub fn expansion(&self) -> Option<&random::Expansion> {
        self.random.as_ref()?.expansion.as_ref()
    }

    /// The linear solver, as the manifest names it.
    pub fn solver_name(&self) -> &'static str {
        match (&self.random, self.method.solver) {
            _ if self.is_collocated() => "cholesky",
            (None, _) => "cholesky",
            (Some(_), method::IterativeSolver::Cg) => "cg",
            (Some(_), method::IterativeSolver::Minres) => "minres",
        }
    }
}
