//! The sections `stop` and `limits`.

use serde::Deserialize;
use serde_json::Value;

use super::draft::set_default;
use crate::document::keys::Kind::{Map, Whole};
use crate::document::keys::{COUNT, Kind, NON_NEGATIVE, any_of, optional};

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Stop {
    pub tolerance: Option<f64>,
    pub iterations: Option<usize>,
    pub dofs: Option<usize>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Limits {
    pub iterations: usize,
    pub spatial_dofs: usize,
    pub dofs: usize,
    pub indices: Option<usize>,
}

pub(super) fn keys() -> Kind {
    Map(vec![
        any_of(
            "tolerance",
            NON_NEGATIVE,
            "Stop once the estimate is at most this.",
        ),
        any_of("iterations", COUNT, "Stop after this many iterations."),
        any_of(
            "dofs",
            COUNT,
            "Stop at the first iteration with at least this many unknowns.",
        ),
    ])
}

pub(super) fn limit_keys() -> Kind {
    Map(vec![
        optional("iterations", COUNT, "The most iterations."),
        optional(
            "spatial_dofs",
            Whole(1, tifiss_core::Limits::MAX_SPATIAL_DOFS as u64),
            "The most unknowns of one index; in a multilevel run, of all meshes that differ.",
        ),
        optional(
            "dofs",
            Whole(1, u64::MAX),
            "The most unknowns of all indices.",
        ),
        optional("indices", COUNT, "The most indices of a multilevel run."),
    ])
}

pub(super) fn complete_limits(limits: &mut Value, stop: &Stop) {
    let defaults = stop.conditions().limits();
    set_default(limits, "iterations", defaults.iterations);
    set_default(limits, "spatial_dofs", defaults.spatial_dofs);
    set_default(limits, "dofs", defaults.dofs);
}

impl Stop {
    fn conditions(&self) -> tifiss_core::Stop {
        let mut stop = tifiss_core::Stop::default();
        if let Some(tolerance) = self.tolerance {
            stop = stop.or_tolerance(tolerance);
        }
        if let Some(iterations) = self.iterations {
            stop = stop.or_iterations(iterations);
        }
        if let Some(dofs) = self.dofs {
            stop = stop.or_dofs(dofs);
        }
        stop
    }

    /// As the engine takes it.
    pub fn within(&self, limits: &Limits) -> tifiss_core::Stop {
        let mut engine = tifiss_core::Limits::default();
        engine.iterations = limits.iterations;
        engine.spatial_dofs = limits.spatial_dofs;
        engine.dofs = limits.dofs;
        engine.indices = limits.indices.unwrap_or(engine.indices);
        self.conditions().within(engine)
    }
}
