//! The section `random`.

use serde::Deserialize;
use serde_json::{Value, json};
use tifiss_core::random::{self as engine, Collocation, IndexSet, Transform};

use super::draft::{omit_default, typed};
use super::formula::Formula;
use crate::document::keys::Kind::{Either, Field, Map, Term, Variants, Whole};
use crate::document::keys::{Kind, POSITIVE, any_of, at_least, default, optional, pair, required};
use crate::document::places::Places;
use crate::error::Result;

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Random {
    /// Collocation has this.
    pub parameters: Option<usize>,
    /// Galerkin's method has this.
    pub expansion: Option<Expansion>,
    #[serde(default, with = "TransformWord")]
    pub transform: Transform,
    pub distribution: Distribution,
    pub start: Start,
    pub lookahead: usize,
}

#[derive(Deserialize)]
#[serde(remote = "Transform", rename_all = "kebab-case")]
enum TransformWord {
    None,
    Exp,
    Square,
}

#[derive(Clone, Debug, Deserialize)]
pub(crate) struct Expansion {
    pub mean: Formula,
    #[serde(flatten)]
    pub series: Series,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case", deny_unknown_fields)]
pub(crate) enum Series {
    Exponential {
        deviation: f64,
        correlation: [f64; 2],
    },
    Fourier {
        decay: f64,
        amplitude: f64,
    },
    Cosine {
        correlation: f64,
        scale: f64,
    },
    Terms {
        terms: Terms,
    },
}

#[derive(Clone, Debug, Deserialize)]
#[serde(untagged)]
pub(crate) enum Terms {
    List(Vec<Formula>),
    /// A sequence if it uses m, and otherwise the only term.
    Formula(Formula),
}

#[derive(Clone, Debug, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case", deny_unknown_fields)]
pub(crate) enum Distribution {
    Uniform {},
    TruncatedGaussian { sigma: f64 },
    Gaussian {},
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Start {
    pub parameters: usize,
    pub degree: usize,
}

pub(super) fn keys() -> Kind {
    let mean = || default("mean", Field, "1", "The mean a0 of the coefficient.");
    let exponential = vec![
        mean(),
        required(
            "deviation",
            POSITIVE,
            "The standard deviation of the field.",
        ),
        required(
            "correlation",
            Either(vec![POSITIVE, pair(POSITIVE)]),
            "The correlation lengths along x and y.",
        ),
    ];
    let fourier = vec![
        mean(),
        default(
            "decay",
            POSITIVE,
            "2",
            "Term m has size amplitude * m^-decay.",
        ),
        optional(
            "amplitude",
            POSITIVE,
            "The size of the first term; 0.9/zeta(decay) by default.",
        ),
    ];
    let cosine = vec![
        mean(),
        required("correlation", POSITIVE, "The correlation length."),
        default("scale", POSITIVE, "1/sqrt(3)", "The factor of every term."),
    ];
    let terms = vec![
        mean(),
        required(
            "terms",
            Either(vec![Term, at_least(1, Field)]),
            "A list of terms, or one expression in x, y and m.",
        ),
    ];
    let expansion = Variants(
        "kind",
        vec![
            (&["exponential", "ce1"], exponential),
            (&["fourier", "ce2"], fourier),
            (&["cosine", "ce3"], cosine),
            (&["terms"], terms),
        ],
    );
    let gaussian = vec![default(
        "sigma",
        POSITIVE,
        "1",
        "The deviation of the Gaussian before it is cut to [-1, 1].",
    )];
    let distribution = Variants(
        "kind",
        vec![
            (&["uniform", "rv1"], vec![]),
            (&["truncated-gaussian", "rv2"], gaussian),
            (&["gaussian", "normal"], vec![]),
        ],
    );
    let start = Map(vec![
        default(
            "parameters",
            Whole(0, IndexSet::MAX_COMPLETE as u64),
            "1",
            "The number of parameters.",
        ),
        default(
            "degree",
            Whole(0, IndexSet::MAX_DEGREE as u64),
            "1",
            "The total degree.",
        ),
    ]);
    Map(vec![
        any_of(
            "parameters",
            Whole(1, Collocation::MAX_PARAMETERS as u64),
            "For collocation, the number of parameters. Expressions under `problem` may use them as y1, y2, ...",
        ),
        any_of("expansion", expansion, "The terms a_m."),
        optional(
            "transform",
            Kind::Word(&[&["none"], &["exp"], &["square"]]),
            "For collocation, the function of the expansion that is the coefficient; none by default.",
        ),
        default(
            "distribution",
            distribution,
            "uniform",
            "The distribution of each parameter.",
        ),
        default(
            "start",
            start,
            "{}",
            "The complete polynomials of the first index set.",
        ),
        default(
            "lookahead",
            Whole(0, engine::Random::MAX_LOOKAHEAD as u64),
            "1",
            "How many further parameters the detail set reaches.",
        ),
    ])
}

pub(super) fn complete(random: &mut Value, places: &Places) -> Result<()> {
    omit_default(random, "transform", "none");
    let Some(expansion) = random.get_mut("expansion") else {
        return Ok(());
    };
    if expansion["kind"] == "exponential"
        && let Some(length) = expansion["correlation"].as_f64()
    {
        expansion["correlation"] = json!([length, length]);
    }
    if expansion["kind"] == "fourier" && expansion.get("amplitude").is_none() {
        let amplitude = engine::Expansion::fourier_amplitude(typed(&expansion["decay"])?)
            .map_err(|error| places.error("random.expansion.decay", error))?;
        expansion["amplitude"] = amplitude.into();
    }
    Ok(())
}
