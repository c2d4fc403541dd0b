//! The section `goal`.

use serde::Deserialize;
use serde_json::{Value, json};
use tifiss_core::mesh::Point;

use super::draft::set_default;
use super::formula::{Formula, OnAxes};
use crate::document::keys::Kind::{Field, Map};
use crate::document::keys::{ANY, Kind, POSITIVE, any_of, optional, pair, required};
use crate::document::places::Places;
use crate::error::Result;

#[derive(Clone, Debug, Deserialize)]
#[serde(untagged, deny_unknown_fields)]
pub(crate) enum Goal {
    Integral { weight: OnAxes, flux: [Formula; 2] },
    PointValue { mollifier: Mollifier },
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Mollifier {
    pub centre: Point,
    pub radius: f64,
    pub direction: Option<Point>,
}

pub(super) fn keys() -> Kind {
    let mollifier = Map(vec![
        required("centre", pair(ANY), "Its centre."),
        required("radius", POSITIVE, "Its radius."),
        optional(
            "direction",
            pair(ANY),
            "For elasticity, the direction along which the displacement is taken.",
        ),
    ]);
    Map(vec![
        any_of(
            "weight",
            OnAxes::kind(),
            "The weight w, or a pair for a displacement; 0 by default.",
        ),
        any_of("flux", pair(Field), "The flux p; [0, 0] by default."),
        any_of(
            "mollifier",
            mollifier,
            "A bump of unit mass for the weight, which stands for a point value.",
        ),
    ])
}

pub(super) fn complete(goal: &mut Value, places: &Places) -> Result<()> {
    let has = |key: &str| goal.get(key).is_some();
    if !has("mollifier") {
        set_default(goal, "weight", 0.0);
        set_default(goal, "flux", json!([0.0, 0.0]));
    } else if has("weight") || has("flux") {
        let message = "a goal is a mollifier, or a weight and a flux; keep one of the two";
        return Err(places.error("goal.mollifier", message));
    }
    Ok(())
}

impl Goal {
    pub fn mollifier(&self) -> Option<Mollifier> {
        match self {
            Self::PointValue { mollifier } => Some(*mollifier),
            Self::Integral { .. } => None,
        }
    }
}
