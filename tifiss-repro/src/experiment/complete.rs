//! The rules that involve several keys: defaults that depend on others, and combinations that make no sense.

use serde_json::{Value, json};
use tifiss_core::random::Expansion;

use super::normalise::join;
use super::settings::Settings;
use crate::error::Result;

/// Writes out every default, and returns a note on each key that was given but has no effect.
pub(super) fn complete(settings: &mut Settings) -> Result<Vec<String>> {
    problem(settings)?;
    goal(settings)?;
    random(settings)?;
    method(settings)?;
    ends(settings)?;
    reference(settings)?;

    let has_hats = settings.word("method.element") == "P1"
        && settings.word("method.estimator") != "local-quadratic";
    let (has_goal, is_random) = (settings.has("goal"), settings.has("random"));
    let conditional = [
        (
            "method.subdivision",
            has_hats,
            json!("bisec3"),
            "without piecewise linear bubbles",
        ),
        (
            "method.goal_marking",
            has_goal,
            json!("balanced"),
            "without a `goal`",
        ),
        (
            "method.theta_parametric",
            is_random,
            json!(0.9),
            "without `random`",
        ),
        (
            "method.choose",
            is_random,
            json!("reduction"),
            "without `random`",
        ),
        ("method.solver", is_random, json!("cg"), "without `random`"),
        (
            "method.solver_steps",
            is_random,
            json!(1000),
            "without `random`",
        ),
        (
            "method.ties",
            !settings.has("ensemble"),
            json!("geometric"),
            "in an `ensemble`",
        ),
        (
            "reference.indices",
            is_random,
            json!("same"),
            "without `random`",
        ),
    ];
    let mut notes = Vec::new();
    for (path, _, default, when) in conditional.into_iter().filter(|rule| !rule.1) {
        if settings.is_given(path) {
            let fault = settings.error(path, format!("{path} has no effect {when}; remove it"));
            if *settings.get(path) != default {
                return Err(fault);
            }
            notes.push(fault.to_string());
        }
        settings.remove(path);
    }
    Ok(notes)
}

/// Requires exactly one of some keys in a map.
pub(super) fn one_of(settings: &Settings, path: &str, keys: &[&str]) -> Result<()> {
    match keys
        .iter()
        .filter(|key| settings.has(&join(path, key)))
        .count()
    {
        1 => Ok(()),
        _ => Err(settings.error(
            path,
            format!("{path} needs exactly one of the keys {}", keys.join(", ")),
        )),
    }
}

fn any_of(settings: &Settings, path: &str, keys: &[&str]) -> Result<()> {
    if keys.iter().any(|key| settings.has(&join(path, key))) {
        return Ok(());
    }
    Err(settings.error(
        path,
        format!("{path} needs at least one of the keys {}", keys.join(", ")),
    ))
}

fn problem(settings: &mut Settings) -> Result<()> {
    if !settings.has("random") {
        settings.set_default("problem.diffusion", 1.0);
    } else if settings.has("problem.diffusion") {
        return Err(settings.error(
            "problem.diffusion",
            "a random problem takes its mean from random.expansion.mean; move this there",
        ));
    } else if settings.has("problem.exact") {
        return Err(settings.error(
            "problem.exact",
            "a random problem cannot have `exact`; use `reference`",
        ));
    }
    for rule in settings.items("problem.boundary") {
        one_of(settings, &rule, &["dirichlet", "neumann"])?;
    }
    let regions = settings.items("problem.regions");
    regions
        .iter()
        .try_for_each(|region| any_of(settings, region, &["diffusion", "source", "flux"]))?;
    for path in regions
        .iter()
        .map(|region| &**region)
        .chain(["problem"])
        .map(|section| join(section, "diffusion"))
    {
        let value = settings.get(&path);
        if value[0].is_array() != value[1].is_array() || value[0][1] != value[1][0] {
            return Err(settings.error(
                &path,
                format!("{path} must be symmetric: write [[a11, a12], [a12, a22]] or [a11, a22]"),
            ));
        }
    }
    if settings.word("domain.shape") == "polygon" {
        let points = settings.points("domain.vertices");
        let extent = |k: usize| {
            points.iter().map(|p| p[k]).fold(f64::MIN, f64::max)
                - points.iter().map(|p| p[k]).fold(f64::MAX, f64::min)
        };
        settings.set_default(
            "domain.size",
            extent(0).max(extent(1)).clamp(1e-300, 1e300) / 8.0,
        );
    }
    Ok(())
}

fn goal(settings: &mut Settings) -> Result<()> {
    if !settings.has("goal") {
        return Ok(());
    }
    any_of(settings, "goal", &["weight", "flux", "mollifier"])?;
    if !settings.has("goal.mollifier") {
        settings.set_default("goal.weight", 0.0);
        settings.set_default("goal.flux", json!([0.0, 0.0]));
    } else if settings.has("goal.weight") || settings.has("goal.flux") {
        return Err(settings.error(
            "goal.mollifier",
            "a goal is a mollifier, or a weight and a flux; keep one of the two",
        ));
    }
    Ok(())
}

fn random(settings: &mut Settings) -> Result<()> {
    let path = |key: &str| join("random.expansion", key);
    match (
        settings.word(&path("kind")),
        settings.number(&path("correlation")),
        settings.number(&path("decay")),
    ) {
        ("exponential", Some(length), _) => {
            settings.set(&path("correlation"), json!([length, length]))
        }
        ("fourier", _, Some(decay)) if !settings.has(&path("amplitude")) => {
            let amplitude = Expansion::fourier_amplitude(decay)
                .map_err(|error| settings.error(&path("decay"), error))?;
            settings.set(&path("amplitude"), amplitude);
        }
        _ => {}
    }
    Ok(())
}

fn method(settings: &mut Settings) -> Result<()> {
    let is_quadratic = settings.word("method.element") == "P2";
    settings.set_default(
        "method.estimator",
        if is_quadratic { "local" } else { "two-level" },
    );
    let estimator = settings.word("method.estimator").to_owned();
    settings.set_default(
        "method.mark",
        if estimator == "two-level" {
            "edges"
        } else {
            "elements"
        },
    );
    if is_quadratic && estimator != "local" {
        return Err(settings.error(
            "method.estimator",
            format!("the {estimator} estimator needs P1; for P2 write `estimator: local`"),
        ));
    }
    if estimator.starts_with("local") && settings.word("method.mark") == "edges" {
        return Err(settings.error(
            "method.mark",
            format!("the {estimator} estimator has no edge indicators; write `mark: elements`"),
        ));
    }
    Ok(())
}

/// When to stop, and what to keep.
fn ends(settings: &mut Settings) -> Result<()> {
    any_of(settings, "stop", &["tolerance", "iterations", "dofs"])?;
    let limits = super::build::conditions(settings).limits();
    for (key, limit) in [
        ("iterations", limits.iterations),
        ("spatial_dofs", limits.spatial_dofs),
        ("dofs", limits.dofs),
    ] {
        settings.set_default(&join("limits", key), limit);
    }
    for snapshot in settings
        .items("snapshots")
        .iter()
        .filter(|item| settings.get(item).is_object())
    {
        one_of(settings, snapshot, &["iteration", "tolerance", "elements"])?;
    }
    if settings.has("ensemble") {
        if let Some(key) = ["snapshots", "reference"]
            .into_iter()
            .find(|key| settings.is_given(key) && *settings.get(key) != json!([]))
        {
            return Err(settings.error(
                key,
                format!(
                    "an ensemble keeps only last iterations, so it cannot have `{key}`; remove it"
                ),
            ));
        }
        settings.set("snapshots", json!([]));
    }
    Ok(())
}

fn reference(settings: &mut Settings) -> Result<()> {
    if !settings.has("reference") {
        return Ok(());
    }
    let element = settings.get("method.element").clone();
    settings.set_default("reference.element", element.clone());
    let is_enlarged = settings.count("reference.refinements") > Some(0)
        || settings.word("reference.indices") != "same";
    let is_zero = |value: &Value| value.as_f64() == Some(0.0) || value.is_null();
    let rules = settings.items("problem.boundary");
    let has_data = rules
        .iter()
        .map(|rule| &**rule)
        .chain(["problem"])
        .any(|path| !is_zero(settings.get(&join(path, "dirichlet"))));
    let fault = match settings.number("reference.tolerance") {
        _ if settings.has("problem.exact") => {
            "the true error comes from `problem.exact` or from `reference`; keep one of the two"
        }
        _ if has_data && !settings.has("goal") => {
            "the error from a reference's energy holds only for zero Dirichlet data; give `problem.exact`, or a `goal`"
        }
        Some(_) if is_enlarged => {
            "a reference with a `tolerance` is a run of its own; remove `refinements` and `indices`"
        }
        Some(tolerance)
            if Some(tolerance) >= settings.number("stop.tolerance")
                && settings.has("stop.tolerance") =>
        {
            "the reference's tolerance must be below the run's; lower it"
        }
        None if element == "P2" && settings.word("reference.element") == "P1" => {
            "a P1 reference cannot improve on P2; use P2"
        }
        None if !is_enlarged && *settings.get("reference.element") == element => {
            "this reference is the last solution itself; give `element: P2`, `refinements`, `indices` or a `tolerance`"
        }
        _ => return Ok(()),
    };
    Err(settings.error("reference", fault))
}
