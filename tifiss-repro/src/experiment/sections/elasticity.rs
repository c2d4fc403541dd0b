//! The key `elasticity`, and its rules, which concern `problem`, `goal` and `method` together.

use serde::Deserialize;
use serde_json::{Value, json};
use tifiss_core::Plane;

use super::draft::set_default;
use super::formula::Formula;
use crate::document::keys::Kind::{Field, Map, Word};
use crate::document::keys::{FREE, Kind, any_of, optional, required};
use crate::document::places::{Places, join, with_paths};
use crate::error::Result;

/// The keys of an elastic problem that take a pair.
const PAIRS: [&str; 5] = ["source", "dirichlet", "exact", "manufactured", "weight"];
/// The keys that it cannot have, each with a remedy.
const SCALAR: [(&str, &str); 5] = [
    ("diffusion", "give `elasticity` in its place"),
    ("reaction", "remove it"),
    ("flux", "remove it"),
    ("robin", "give a `dirichlet` or a `traction`"),
    ("neumann", "write `traction: [x, y]`"),
];
/// The keys that no other problem can have.
const ELASTIC: [&str; 3] = ["elasticity", "traction", "direction"];

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Elasticity {
    /// A random problem has the mean of its expansion in place of this.
    pub young: Option<Formula>,
    pub poisson: Formula,
    #[serde(with = "PlaneWord")]
    pub plane: Plane,
}

/// What differs in a region.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Material {
    pub young: Option<Formula>,
    pub poisson: Option<Formula>,
}

/// The displacement along one axis, on a part of the boundary.
#[derive(Clone, Debug, Deserialize)]
#[serde(untagged)]
pub(crate) enum Support {
    Free(Free),
    Held(Formula),
}

#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Free {
    Free,
}

impl Support {
    pub fn held(&self) -> Option<&Formula> {
        match self {
            Self::Free(Free::Free) => None,
            Self::Held(displacement) => Some(displacement),
        }
    }
}

#[derive(Deserialize)]
#[serde(remote = "Plane", rename_all = "kebab-case")]
enum PlaneWord {
    Strain,
    Stress,
}

pub(super) fn keys() -> Kind {
    Map(vec![
        optional(
            "young",
            Field,
            "Young's modulus. With `random.expansion` it is left out.",
        ),
        required("poisson", Field, "Poisson's ratio."),
        required(
            "plane",
            Word(&[&["strain"], &["stress"]]),
            "Plane strain for a long body, or plane stress for a thin one.",
        ),
    ])
}

pub(super) fn material_keys() -> Kind {
    Map(vec![
        any_of("young", Field, "Young's modulus there."),
        any_of("poisson", Field, "Poisson's ratio there."),
    ])
}

/// Refuses the keys of the other equation, and scalars for pairs. Then writes out the defaults of elasticity.
pub(super) fn complete(experiment: &mut Value, places: &Places) -> Result<()> {
    let is_elastic = experiment["problem"].get("elasticity").is_some();
    for (section, value) in sections(experiment) {
        for (key, value) in value.as_object().into_iter().flatten() {
            let path = join(&section, key);
            if let Some(fault) = fault(key, value, is_elastic).filter(|_| places.is_given(&path)) {
                return Err(places.error(&path, format!("{path} {fault}")));
            }
        }
    }
    if !is_elastic {
        return Ok(());
    }
    check_modulus(experiment, places)?;
    let zeros = || json!([0.0, 0.0]);
    for key in ["source", "dirichlet"] {
        if !experiment["problem"][key].is_array() {
            experiment["problem"][key] = zeros();
        }
    }
    let rules = experiment["problem"]["boundary"].as_array_mut();
    for (number, rule) in (1..).zip(rules.into_iter().flatten()) {
        // A rule's keys are hashed in their order, which must be that of the archived file.
        let traction = rule
            .as_object_mut()
            .and_then(|own| own.shift_remove("traction"));
        set_default(rule, "dirichlet", json!([FREE, FREE]));
        rule["traction"] = traction.unwrap_or_else(zeros);
        let is_twice =
            |&axis: &usize| rule["dirichlet"][axis] != FREE && rule["traction"][axis] != 0.0;
        if let Some(axis) = (0..2).find(is_twice) {
            let message = format!(
                "this rule gives both the displacement and the traction along {}; write `free` for the one, or 0 for the other",
                ["x", "y"][axis]
            );
            return Err(places.error(&join("problem.boundary", number), message));
        }
    }
    let mollifier = experiment["goal"].get("mollifier");
    if mollifier.is_some_and(|own| own.get("direction").is_none()) {
        let message = "a mollifier of a displacement needs a `direction`, such as [0, 1]";
        return Err(places.error("goal.mollifier", message));
    }
    let method = &mut experiment["method"];
    if !places.is_given("method.element") {
        method["element"] = "P4".into();
    }
    set_default(method, "estimator", "enriched");
    if method["estimator"] != "enriched" {
        let message = "elasticity has the enriched estimator alone; remove `estimator`";
        return Err(places.error("method.estimator", message));
    }
    Ok(())
}

/// The maps that hold a problem's data, by their paths.
fn sections(experiment: &Value) -> Vec<(String, &Value)> {
    let (problem, goal) = (&experiment["problem"], &experiment["goal"]);
    let mut all = vec![
        ("problem".into(), problem),
        ("goal".into(), goal),
        ("goal.mollifier".into(), &goal["mollifier"]),
    ];
    for (key, path) in [
        ("boundary", "problem.boundary"),
        ("regions", "problem.regions"),
    ] {
        let items = problem[key].as_array().map_or(&[][..], Vec::as_slice);
        all.extend(with_paths(path, items));
    }
    all
}

fn fault(key: &str, value: &Value, is_elastic: bool) -> Option<String> {
    let takes_a_pair = PAIRS.contains(&key);
    if !is_elastic && takes_a_pair && value.is_array() {
        Some(
            "is a pair, and the problem is scalar; give one value, or add `problem.elasticity`"
                .into(),
        )
    } else if !is_elastic {
        (ELASTIC.contains(&key))
            .then(|| "is for elastic problems; add `problem.elasticity`, or remove it".into())
    } else if takes_a_pair && !value.is_array() {
        Some(
            "is a single value, and a displacement has two components; give a pair, such as [0, 0]"
                .into(),
        )
    } else {
        let (_, remedy) = SCALAR.iter().find(|own| own.0 == key)?;
        Some(format!(
            "is for scalar problems, and this one is elastic; {remedy}"
        ))
    }
}

fn check_modulus(experiment: &Value, places: &Places) -> Result<()> {
    let has_own = experiment["problem"]["elasticity"].get("young").is_some();
    match (has_own, experiment["random"].get("expansion").is_some()) {
        (true, true) => Err(places.error(
            "problem.elasticity.young",
            "a random Young's modulus takes its mean from random.expansion.mean; move this there",
        )),
        (false, false) => Err(places.error(
            "problem.elasticity",
            "`problem.elasticity.young` is missing; add it as a number or an expression",
        )),
        _ => Ok(()),
    }
}
