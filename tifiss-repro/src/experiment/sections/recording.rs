//! The sections on what a run records: `reference`, `snapshots` and `ensemble`.

use serde::Deserialize;
use tifiss_core::Element;

use super::method::{ElementWord, element};
use crate::document::keys::Kind::{Either, Map, Whole};
use crate::document::keys::{COUNT, Kind, POSITIVE, default, list, one_of, optional, required};

const MOST_SEEDS: u64 = 1_000_000;

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Reference {
    #[serde(with = "ElementWord")]
    pub element: Element,
    pub tolerance: Option<f64>,
    pub refinements: usize,
    pub indices: ReferenceIndices,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum ReferenceIndices {
    Same,
    Marked,
    Detail,
}

/// An item of `snapshots`.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Wish {
    First,
    Last,
    Iteration(usize),
    /// The first iteration whose estimate is at most this.
    Tolerance(f64),
    /// The last iteration with at most this many triangles.
    Elements(usize),
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Ensemble {
    pub seeds: usize,
    pub first: u64,
}

/// The degree of the polynomials that a snapshot holds, if it has more than the values at the vertices.
/// A variance has twice the element's. Stresses jump between triangles, and so need a lattice at any degree.
pub(crate) fn lattice_degree(
    element: Element,
    is_random: bool,
    has_stresses: bool,
) -> Option<usize> {
    let degree = element.degree();
    (degree > 2 || has_stresses).then_some(if is_random { 2 * degree } else { degree.max(2) })
}

pub(super) fn reference_keys() -> Kind {
    let indices = Kind::Word(&[&["same"], &["marked"], &["detail"]]);
    Map(vec![
        optional("element", element(), "Its element; by default the run's."),
        optional(
            "tolerance",
            POSITIVE,
            "Run the adaptive loop to this tolerance. Without it, solve on the last mesh.",
        ),
        default(
            "refinements",
            Whole(0, 6),
            "0",
            "Uniform refinements of the last mesh.",
        ),
        default(
            "indices",
            indices,
            "same",
            "Add the marked indices, or the whole detail set, to the last index set.",
        ),
    ])
}

pub(super) fn snapshot_keys() -> Kind {
    let at = Map(vec![
        one_of("iteration", COUNT, "This iteration."),
        one_of(
            "tolerance",
            POSITIVE,
            "The first iteration whose estimate is at most this.",
        ),
        one_of(
            "elements",
            COUNT,
            "The last iteration with at most this many triangles.",
        ),
    ]);
    list(Either(vec![Kind::Word(&[&["first"], &["last"]]), at]))
}

pub(super) fn ensemble_keys() -> Kind {
    Map(vec![
        required("seeds", Whole(1, MOST_SEEDS), "How many seeds."),
        default("first", Whole(0, u64::MAX / 2), "1", "The first seed."),
    ])
}
