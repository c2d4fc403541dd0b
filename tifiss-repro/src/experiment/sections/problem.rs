//! The section `problem`.

use serde::Deserialize;
use serde_json::Value;

use super::draft::{omit_default, set_default};
use super::elasticity::{self, Elasticity, Material, Support};
use super::formula::{Formula, OnAxes};
use crate::document::keys::Kind::{Either, Field, FieldOrFree, Map, Text};
use crate::document::keys::{Kind, any_of, default, instead, list, optional, pair, required};
use crate::document::places::{Places, join, with_paths};
use crate::error::Result;

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Problem {
    /// A random problem has the mean of its expansion in place of this.
    pub diffusion: Diffusion,
    pub reaction: Option<Formula>,
    pub elasticity: Option<Elasticity>,
    pub source: OnAxes,
    pub flux: [Formula; 2],
    pub dirichlet: OnAxes,
    pub boundary: Vec<Rule>,
    pub regions: Vec<Region>,
    pub exact: Option<OnAxes>,
    pub manufactured: Option<OnAxes>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(untagged)]
pub(crate) enum Diffusion {
    Matrix([[Formula; 2]; 2]),
    Diagonal([Formula; 2]),
    Scalar(Formula),
}

#[derive(Clone, Debug, Deserialize)]
pub(crate) struct Rule {
    #[serde(rename = "where")]
    pub test: Option<Formula>,
    pub group: Option<String>,
    #[serde(flatten)]
    pub condition: Condition,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(untagged, deny_unknown_fields)]
pub(crate) enum Condition {
    Dirichlet {
        dirichlet: Formula,
    },
    Neumann {
        neumann: Formula,
    },
    Robin {
        robin: Formula,
        neumann: Formula,
    },
    Elastic {
        dirichlet: [Support; 2],
        traction: [Formula; 2],
    },
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Region {
    pub group: String,
    pub diffusion: Option<Diffusion>,
    pub reaction: Option<Formula>,
    pub elasticity: Option<Material>,
    pub source: Option<OnAxes>,
    pub flux: Option<[Formula; 2]>,
}

pub(super) fn keys() -> Kind {
    let rule = Map(vec![
        optional(
            "where",
            Field,
            "A condition on the midpoint of a coarse edge.",
        ),
        optional(
            "group",
            Text,
            "A physical group of the mesh file, or a part of the polygon.",
        ),
        instead(
            "dirichlet",
            Either(vec![Field, pair(FieldOrFree)]),
            "The value of u there. A displacement is a pair, in which `free` makes a roller.",
        ),
        instead(
            "traction",
            pair(Field),
            "For elasticity, the force on each unit of length there.",
        ),
        any_of(
            "robin",
            Field,
            "The coefficient a >= 0 in (A grad u + q).n + a u = neumann.",
        ),
        any_of(
            "neumann",
            Field,
            "The outward flux (A grad u + q).n there; with robin, 0 by default.",
        ),
    ]);
    let region = Map(vec![
        required("group", Text, "A physical surface of the mesh file."),
        any_of("diffusion", diffusion(), "The coefficient there."),
        any_of("reaction", Field, "The reaction coefficient there."),
        any_of(
            "elasticity",
            elasticity::material_keys(),
            "The material there.",
        ),
        any_of("source", OnAxes::kind(), "The source there."),
        any_of("flux", pair(Field), "The flux load there."),
    ]);
    Map(vec![
        optional(
            "diffusion",
            diffusion(),
            "The coefficient: a, [a11, a22] or [[a11, a12], [a12, a22]]; 1 by default.",
        ),
        optional(
            "reaction",
            Field,
            "The coefficient c >= 0 of the term c u; 0 by default.",
        ),
        optional(
            "elasticity",
            elasticity::keys(),
            "The material of an elastic body, in place of `diffusion`.",
        ),
        default(
            "source",
            OnAxes::kind(),
            "0",
            "The source f, or the body force.",
        ),
        default("flux", pair(Field), "[0, 0]", "The flux load q."),
        default(
            "dirichlet",
            OnAxes::kind(),
            "0",
            "The value of u on all the boundary that no rule takes.",
        ),
        default(
            "boundary",
            list(rule),
            "[]",
            "Rules; each coarse edge takes the first that holds.",
        ),
        default(
            "regions",
            list(region),
            "[]",
            "Data that differ in parts of a mesh file.",
        ),
        optional(
            "exact",
            OnAxes::kind(),
            "The exact solution, which gives the columns error and effectivity.",
        ),
        optional(
            "manufactured",
            OnAxes::kind(),
            "An exact solution, from which the load and all boundary data are derived.",
        ),
    ])
}

fn diffusion() -> Kind {
    Either(vec![Field, pair(Either(vec![Field, pair(Field)]))])
}

pub(super) fn complete(problem: &mut Value, places: &Places) -> Result<()> {
    set_default(problem, "diffusion", 1.0);
    omit_default(problem, "reaction", 0.0);
    for rule in problem["boundary"].as_array_mut().into_iter().flatten() {
        if rule.get("robin").is_some() {
            set_default(rule, "neumann", 0.0);
        }
    }
    let regions = problem["regions"].as_array().map_or(&[][..], Vec::as_slice);
    for (path, section) in
        with_paths("problem.regions", regions).chain([("problem".into(), &*problem)])
    {
        let (path, rows) = (join(&path, "diffusion"), &section["diffusion"]);
        if rows[0].is_array() != rows[1].is_array() || rows[0][1] != rows[1][0] {
            let message =
                format!("{path} must be symmetric: write [[a11, a12], [a12, a22]] or [a11, a22]");
            return Err(places.error(&path, message));
        }
    }
    Ok(())
}

impl Problem {
    /// The solution, if it is known, with its key.
    pub fn solution(&self) -> Option<(&'static str, &OnAxes)> {
        let exact = self.exact.as_ref().map(|own| ("problem.exact", own));
        self.manufactured
            .as_ref()
            .map(|own| ("problem.manufactured", own))
            .or(exact)
    }

    /// Refuses data that a manufactured solution would replace.
    pub(super) fn check(&self, places: &Places) -> Result<()> {
        if self.manufactured.is_none() {
            return Ok(());
        }
        let mut data = vec![
            ("source".to_owned(), self.source.formulas()),
            ("dirichlet".into(), self.dirichlet.formulas()),
            ("flux".into(), &self.flux),
        ];
        for (path, region) in with_paths("regions", &self.regions) {
            data.extend(
                region
                    .source
                    .iter()
                    .map(|own| (join(&path, "source"), own.formulas())),
            );
            data.extend(
                region
                    .flux
                    .iter()
                    .map(|own| (join(&path, "flux"), &own[..])),
            );
        }
        for (path, rule) in with_paths("boundary", &self.boundary) {
            let own = rule.condition.data().into_iter();
            data.extend(own.map(|(key, datum)| (join(&path, key), std::slice::from_ref(datum))));
        }
        let given = data
            .into_iter()
            .find(|own| !own.1.iter().all(Formula::is_zero))
            .map(|own| own.0);
        let Some(key) = given.or(self.exact.as_ref().map(|_| "exact".into())) else {
            return Ok(());
        };
        let remedy = if key.starts_with("boundary") {
            "write 0 here, which only names the kind of condition"
        } else {
            "remove it"
        };
        Err(places.error(
            &join("problem", &key),
            format!("`manufactured` gives problem.{key}; {remedy}"),
        ))
    }

    pub fn has_dirichlet_data(&self) -> bool {
        let of_rules = self.boundary.iter().flat_map(|rule| rule.condition.data());
        let of_rules = of_rules.filter(|own| own.0 == "dirichlet").map(|own| own.1);
        !of_rules
            .chain(self.dirichlet.formulas())
            .all(Formula::is_zero)
    }
}

impl Condition {
    /// What it prescribes, by key.
    fn data(&self) -> Vec<(&'static str, &Formula)> {
        match self {
            Self::Dirichlet { dirichlet } => vec![("dirichlet", dirichlet)],
            Self::Neumann { neumann } | Self::Robin { neumann, .. } => vec![("neumann", neumann)],
            Self::Elastic {
                dirichlet,
                traction,
            } => {
                let held = dirichlet
                    .iter()
                    .filter_map(Support::held)
                    .map(|own| ("dirichlet", own));
                held.chain(traction.iter().map(|own| ("traction", own)))
                    .collect()
            }
        }
    }
}

impl Diffusion {
    pub fn is_scalar(&self) -> bool {
        matches!(self, Self::Scalar(_))
    }

    /// An entry of the matrix, counted from 0.
    pub fn entry(&self, row: usize, column: usize) -> tifiss_core::Field {
        match self {
            Self::Matrix(rows) => rows[row][column].field(),
            Self::Diagonal(_) | Self::Scalar(_) if row != column => 0.0.into(),
            Self::Diagonal(entries) => entries[row].field(),
            Self::Scalar(value) => value.field(),
        }
    }
}
