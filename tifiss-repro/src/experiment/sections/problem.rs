//! The section `problem`.

use serde::Deserialize;
use serde_json::Value;

use super::draft::{omit_default, set_default};
use super::formula::Formula;
use crate::document::keys::Kind::{Either, Field, Map, Text};
use crate::document::keys::{Kind, any_of, default, instead, list, optional, pair, required};
use crate::document::places::{Places, join, with_paths};
use crate::error::Result;

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Problem {
    /// A random problem has the mean of its expansion in place of this.
    pub diffusion: Diffusion,
    pub reaction: Option<Formula>,
    pub source: Formula,
    pub flux: [Formula; 2],
    pub dirichlet: Formula,
    pub boundary: Vec<Rule>,
    pub regions: Vec<Region>,
    pub exact: Option<Formula>,
    pub manufactured: Option<Formula>,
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
    Dirichlet { dirichlet: Formula },
    Neumann { neumann: Formula },
    Robin { robin: Formula, neumann: Formula },
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Region {
    pub group: String,
    pub diffusion: Option<Diffusion>,
    pub reaction: Option<Formula>,
    pub source: Option<Formula>,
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
        instead("dirichlet", Field, "The value of u there."),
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
        any_of("source", Field, "The source there."),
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
        default("source", Field, "0", "The source f."),
        default("flux", pair(Field), "[0, 0]", "The flux load q."),
        default(
            "dirichlet",
            Field,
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
            Field,
            "The exact solution, which gives the columns error and effectivity.",
        ),
        optional(
            "manufactured",
            Field,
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
    pub fn solution(&self) -> Option<(&'static str, &Formula)> {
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
            ("source".to_owned(), &self.source),
            ("dirichlet".into(), &self.dirichlet),
        ];
        data.extend(self.flux.iter().map(|own| ("flux".into(), own)));
        for (path, region) in with_paths("regions", &self.regions) {
            data.extend(region.source.iter().map(|own| (join(&path, "source"), own)));
            data.extend(
                region
                    .flux
                    .iter()
                    .flatten()
                    .map(|own| (join(&path, "flux"), own)),
            );
        }
        data.extend(with_paths("boundary", &self.boundary).map(
            |(path, rule)| match &rule.condition {
                Condition::Dirichlet { dirichlet } => (join(&path, "dirichlet"), dirichlet),
                Condition::Neumann { neumann } | Condition::Robin { neumann, .. } => {
                    (join(&path, "neumann"), neumann)
                }
            },
        ));
        let given = data
            .into_iter()
            .find(|own| !own.1.is_zero())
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
        let has_data = |rule: &Rule| match &rule.condition {
            Condition::Dirichlet { dirichlet } => !dirichlet.is_zero(),
            Condition::Neumann { .. } | Condition::Robin { .. } => false,
        };
        !self.dirichlet.is_zero() || self.boundary.iter().any(has_data)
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
