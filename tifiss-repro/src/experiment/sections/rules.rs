//! From a tree of YAML to typed settings, under the rules that involve several sections.

use std::collections::BTreeMap;

use serde_json::Value;
use tifiss_core::random::Transform;
use tifiss_core::{Choice, Levels};

use super::claim::{Claim, Written};
use super::collocation;
use super::draft::typed;
use super::method::Estimator;
use super::recording::{Reference, ReferenceIndices};
use super::settings::{Settings, complete, keys};
use crate::document::names::Names;
use crate::document::normalise::{default_at, normalise_with};
use crate::document::places::{Places, with_paths};
use crate::document::tree::Node;
use crate::error::Result;
use crate::experiment::canonical::Canonical;

/// What an experiment's text says, before any mesh is read.
pub(in crate::experiment) struct Reading {
    pub settings: Settings,
    pub canonical: Canonical,
    pub places: Places,
    pub claims: Vec<Claim>,
    /// One on each key that was given but has no effect.
    pub notes: Vec<String>,
    /// How many operations its names stand for.
    pub operations: usize,
}

pub(in crate::experiment) fn read(
    root: &Node,
    changes: &BTreeMap<String, String>,
) -> Result<Reading> {
    let names = Names::new(root.child("define"))?;
    let (mut value, places) = (normalise_with(root, &keys(), &names)?, Places::new(root));
    complete(&mut value, &places)?;
    let claims = take_claims(&mut value, &places)?;
    let mut settings: Settings = typed(&value)?;
    settings.rough_key = collocation::rough_key(&value);
    check(&settings, &places)?;
    let mut canonical = Canonical(value);
    let mut notes = drop_idle_keys(&settings, &places, &mut canonical)?;
    notes.extend(transformed_region(&settings, &places));
    for (name, place) in names.unused() {
        let fault = place.error(format!(
            "nothing uses the name `{name}`; use it, correct it or remove it"
        ));
        // A change of it was meant to change the run.
        if changes.contains_key(&format!("define.{name}")) {
            return Err(fault);
        }
        notes.push(fault.to_string());
    }
    Ok(Reading {
        operations: names.operations(),
        settings,
        canonical,
        places,
        claims,
        notes,
    })
}

/// A note on a region's coefficient that may have been meant as it stands.
fn transformed_region(settings: &Settings, places: &Places) -> Option<String> {
    settings
        .random
        .as_ref()
        .filter(|own| own.transform != Transform::None)?;
    let (path, _) = with_paths("problem.regions", &settings.problem.regions).find(|(_, own)| {
        own.diffusion.is_some()
            || own
                .elasticity
                .as_ref()
                .is_some_and(|own| own.young.is_some())
    })?;
    let message = "this region's coefficient stands for the expansion's mean, so `random.transform` applies to it too";
    Some(places.error(&path, message).to_string())
}

/// Claims are about a run, and no part of its inputs.
fn take_claims(experiment: &mut Value, places: &Places) -> Result<Vec<Claim>> {
    let Some(list) = experiment
        .as_object_mut()
        .and_then(|map| map.shift_remove("claims"))
    else {
        return Ok(Vec::new());
    };
    with_paths("claims", &typed::<Vec<Written>>(&list)?)
        .map(|(path, written)| Claim::new(written, places, &path))
        .collect()
}

/// Refuses combinations that make no sense.
fn check(settings: &Settings, places: &Places) -> Result<()> {
    if settings.expansion().is_some() && places.is_given("problem.diffusion") {
        let message = "a random problem takes its mean from random.expansion.mean; move this there";
        return Err(places.error("problem.diffusion", message));
    }
    if let (Some(_), Some((key, _))) = (&settings.random, settings.problem.solution()) {
        let message = format!(
            "a random problem cannot have `{}`; use `reference`",
            key.trim_start_matches("problem.")
        );
        return Err(places.error(key, message));
    }
    settings.problem.check(places)?;
    if settings.random.is_some() && settings.method.estimator == Estimator::Equilibrated {
        let message = "the equilibrated estimator has no guaranteed bound for a problem with `random`; choose another";
        return Err(places.error("method.estimator", message));
    }
    if settings.random.is_none() && settings.method.levels == Levels::Multi {
        let message = "`levels: multi` gives each index of a random problem a mesh; add `random`, or remove it";
        return Err(places.error("method.levels", message));
    }
    settings.method.check(places)?;
    for (key, is_asked_for) in [
        ("snapshots", !settings.snapshots.is_empty()),
        ("reference", settings.reference.is_some()),
    ] {
        if is_asked_for && settings.ensemble.is_some() {
            let message = format!(
                "an ensemble keeps only last iterations, so it cannot have `{key}`; remove it"
            );
            return Err(places.error(key, message));
        }
    }
    if let Some(reference) = &settings.reference
        && let Some(fault) = fault_of(reference, settings)
    {
        return Err(places.error("reference", fault));
    }
    Ok(())
}

/// Why a reference would not give the true error.
fn fault_of(reference: &Reference, settings: &Settings) -> Option<&'static str> {
    if settings.problem.solution().is_some() {
        return Some(
            "the true error comes from a known solution or from `reference`; keep one of the two",
        );
    }
    if settings.is_collocated() && (settings.goal.is_none() || reference.tolerance.is_none()) {
        return Some(
            "in collocation, energies give no errors; give the run a `goal`, and the reference a `tolerance`",
        );
    }
    if settings.problem.has_dirichlet_data() && settings.goal.is_none() {
        return Some(
            "the error from a reference's energy holds only for zero Dirichlet data; give `problem.exact`, or a `goal`",
        );
    }
    let is_enlarged = reference.refinements > 0 || reference.indices != ReferenceIndices::Same;
    let element = settings.method.element;
    match reference.tolerance {
        Some(_) if is_enlarged => Some(
            "a reference with a `tolerance` is a run of its own; remove `refinements` and `indices`",
        ),
        Some(tolerance) if settings.stop.tolerance.is_some_and(|own| tolerance >= own) => {
            Some("the reference's tolerance must be below the run's; lower it")
        }
        None if reference.element.degree() < element.degree() => Some(
            "a reference of a lower degree cannot improve on the run; raise its `element`, or give it a `tolerance`",
        ),
        None if !is_enlarged && reference.element == element => Some(
            "this reference is the last solution itself; give it a `tolerance`, a higher `element`, `refinements` or `indices`",
        ),
        Some(_) | None => None,
    }
}

/// Keeps the keys that have no effect out of the hash. One that was given gets a note if it states the default, and is
/// otherwise refused.
fn drop_idle_keys(
    settings: &Settings,
    places: &Places,
    canonical: &mut Canonical,
) -> Result<Vec<String>> {
    let without_bubbles =
        (!settings.method.has_linear_bubbles()).then_some("without piecewise linear bubbles");
    let without_goal = settings.goal.is_none().then_some("without a `goal`");
    let without_random = settings.random.is_none().then_some("without `random`");
    let in_ensemble = settings.ensemble.is_some().then_some("in an `ensemble`");
    let with_random = settings.expansion().is_some().then_some("with `random`");
    let when_elastic = settings.is_elastic().then_some("with `elasticity`");
    let in_collocation = settings.is_collocated().then_some("in collocation");
    let with_both = (settings.method.choose == Choice::Both).then_some("with `choose: both`");
    let on_one_mesh =
        (settings.method.levels == Levels::Single).then_some("without `levels: multi`");
    let mut notes = Vec::new();
    for (path, idle) in [
        ("problem.diffusion", with_random.or(when_elastic)),
        ("problem.flux", when_elastic),
        ("goal.flux", when_elastic),
        ("method.subdivision", without_bubbles),
        ("method.goal_marking", without_goal.or(in_collocation)),
        ("method.theta_parametric", without_random.or(with_both)),
        ("random.start", in_collocation),
        ("random.lookahead", in_collocation),
        ("method.choose", without_random.or(in_collocation)),
        ("method.solver", without_random.or(in_collocation)),
        ("method.solver_steps", without_random.or(in_collocation)),
        ("method.ties", in_ensemble),
        ("reference.indices", without_random.or(in_collocation)),
        ("limits.indices", on_one_mesh.or(in_collocation)),
    ] {
        let Some(when) = idle else { continue };
        if places.is_given(path) {
            let fault = places.error(path, format!("{path} has no effect {when}; remove it"));
            if canonical.get(path) != default_at(&keys(), path)?.as_ref() {
                return Err(fault);
            }
            notes.push(fault.to_string());
        }
        canonical.remove(path);
    }
    Ok(notes)
}
