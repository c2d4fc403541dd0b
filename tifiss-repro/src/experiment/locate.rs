//! Places an error of the engine at the key that it is about.

use tifiss_core::{Datum, Error};

use super::sections::{Region, Settings};
use crate::document::places::{Places, join};

pub(super) fn locate(error: Error, settings: &Settings, places: &Places) -> crate::Error {
    places.error(&path_of(&error, settings, places), error)
}

fn path_of(error: &Error, settings: &Settings, places: &Places) -> String {
    let of_datum = |datum| key_of(datum, settings, places);
    match error {
        Error::AtParameters { error, .. } => path_of(error, settings, places),
        Error::NotFinite { datum, .. }
        | Error::NotIntegrable { datum, .. }
        | Error::OutOfRange { datum, .. }
        | Error::Negative { datum, .. } => of_datum(datum),
        Error::NotPositive { .. } | Error::Contrast { .. } => of_datum(&Datum::Diffusion),
        Error::UnusedRule { rule } => of_datum(&Datum::Rule(*rule)),
        Error::RandomNotPositive { .. } => "random.expansion".into(),
        Error::TooStiff => "problem.elasticity".into(),
        Error::Argument {
            name: "Poisson's ratio",
            ..
        } => of_datum(&Datum::Poisson),
        Error::NoDirichlet { .. } | Error::RigidMotion { .. } => "problem.boundary".into(),
        Error::NoBound(_) => "method.estimator".into(),
        Error::NoConvergence { .. } => "method.solver_steps".into(),
        Error::Argument {
            name: "mollifier", ..
        } => "goal.mollifier".into(),
        Error::Argument {
            name: "the transform",
            ..
        } => "random.transform".into(),
        _ => String::new(),
    }
}

fn key_of(datum: &Datum, settings: &Settings, places: &Places) -> String {
    let or_regions = |path: &str, has_own: fn(&Region) -> bool| {
        let is_regional = !places.is_given(path) && settings.problem.regions.iter().any(has_own);
        if is_regional { "problem.regions" } else { path }.to_owned()
    };
    // A region's material may be at fault as well.
    let of_material = |path: &str| {
        let is_regional = (settings.problem.regions.iter()).any(|own| own.elasticity.is_some());
        if is_regional { "problem" } else { path }.to_owned()
    };
    let diffusion = match settings.expansion() {
        Some(_) if settings.is_collocated() => "random.expansion",
        Some(_) => "random.expansion.mean",
        None if settings.is_elastic() => "problem.elasticity.young",
        None => "problem.diffusion",
    };
    match datum {
        Datum::Diffusion => or_regions(diffusion, |region| region.diffusion.is_some()),
        Datum::Young => of_material(diffusion),
        Datum::Poisson => of_material("problem.elasticity.poisson"),
        Datum::Reaction => or_regions("problem.reaction", |region| region.reaction.is_some()),
        Datum::Robin(rule) => join(&join("problem.boundary", rule + 1), "robin"),
        Datum::Source => or_regions("problem.source", |region| region.source.is_some()),
        Datum::Flux => or_regions("problem.flux", |region| region.flux.is_some()),
        Datum::Term(m) => join("random.expansion.terms", m),
        Datum::Dirichlet | Datum::Exact if settings.problem.manufactured.is_some() => {
            "problem.manufactured".into()
        }
        Datum::Dirichlet => "problem.dirichlet".into(),
        Datum::Rule(rule) => join("problem.boundary", rule + 1),
        Datum::Weight => "goal.weight".into(),
        Datum::GoalFlux => "goal.flux".into(),
        Datum::Exact => "problem.exact".into(),
        _ => String::new(),
    }
}
