//! The rules of collocation, which concern `problem`, `random` and `method` together.

use serde_json::Value;
use tifiss_core::Expression;

use super::draft::{omit_default, set_default};
use crate::document::places::{Places, join};
use crate::error::Result;

const REMEDY: &str = "write `method: {stochastic: collocation}`";

/// Refuses what needs collocation and lacks it, and what collocation lacks. Then writes out its defaults.
pub(super) fn complete(experiment: &mut Value, places: &Places) -> Result<()> {
    omit_default(&mut experiment["method"], "stochastic", "galerkin");
    let mut uses = Vec::new();
    for section in ["problem", "goal", "random"] {
        find_parameters(&experiment[section], section, &mut |path, own| {
            uses.push((path.to_owned(), own.parameters()))
        });
    }
    let is_fixed = |path: &str| !path.starts_with("problem.") || path.ends_with(".where");
    if let Some((path, number)) = uses.iter().find(|own| is_fixed(&own.0)) {
        let message = format!(
            "{path} cannot use y{number}; only the coefficients, loads and boundary data under `problem` can"
        );
        return Err(places.error(path, message));
    }
    if experiment["method"].get("stochastic").is_none() {
        return check_galerkin(experiment, &uses, places);
    }
    check_collocation(&experiment["random"], &uses, places)?;
    let nodes = match experiment["random"]["distribution"]["kind"].as_str() {
        Some("gaussian") => "leja",
        _ => "clenshaw-curtis",
    };
    set_default(&mut experiment["method"], "nodes", nodes);
    Ok(())
}

/// The first key whose expression may have a kink or a jump in the parameters.
pub(super) fn rough_key(experiment: &Value) -> Option<String> {
    let mut first = None;
    find_parameters(&experiment["problem"], "problem", &mut |path, own| {
        if own.is_rough_in_parameters() {
            first.get_or_insert_with(|| path.to_owned());
        }
    });
    first
}

/// Visits the expressions that use parameters, each with its key.
fn find_parameters(value: &Value, path: &str, visit: &mut dyn FnMut(&str, &Expression)) {
    match value {
        Value::Object(map) => {
            for (key, value) in map.iter().filter(|entry| entry.0 != "group") {
                find_parameters(value, &join(path, key), visit);
            }
        }
        Value::Array(items) => {
            for (number, value) in (1..).zip(items) {
                find_parameters(value, &join(path, number), visit);
            }
        }
        Value::String(text) => {
            if let Some(own) = Expression::parse_term(text)
                .ok()
                .filter(|own| own.parameters() > 0)
            {
                visit(path, &own);
            }
        }
        Value::Null | Value::Bool(_) | Value::Number(_) => {}
    }
}

fn check_galerkin(experiment: &Value, uses: &[(String, usize)], places: &Places) -> Result<()> {
    let random = &experiment["random"];
    if let Some((path, number)) = uses.first() {
        let more = match random.get("parameters") {
            Some(_) => "",
            None => ", and give the number of parameters as `random.parameters`",
        };
        let message = format!("{path} uses y{number}, which needs collocation; {REMEDY}{more}");
        return Err(places.error(path, message));
    }
    let needs = [
        (
            "random.transform",
            random.get("transform").is_some(),
            "a transformed coefficient",
        ),
        (
            "random.distribution",
            random["distribution"]["kind"] == "gaussian",
            "a Gaussian parameter",
        ),
        (
            "random.parameters",
            random.get("parameters").is_some(),
            "random.parameters",
        ),
        (
            "method.nodes",
            experiment["method"].get("nodes").is_some(),
            "method.nodes",
        ),
    ];
    match needs.into_iter().find(|need| need.1) {
        Some((path, _, what)) => {
            Err(places.error(path, format!("{what} needs collocation; {REMEDY}")))
        }
        None => Ok(()),
    }
}

fn check_collocation(random: &Value, uses: &[(String, usize)], places: &Places) -> Result<()> {
    let Some(count) = random["parameters"].as_u64() else {
        let message = "collocation needs the number of parameters; give it as `random.parameters`";
        return Err(places.error("method.stochastic", message));
    };
    if let Some((path, number)) = uses.iter().find(|own| own.1 as u64 > count) {
        let message =
            format!("{path} uses y{number}, but `random.parameters` is {count}; raise it");
        return Err(places.error(path, message));
    }
    match (random.get("expansion"), random.get("transform")) {
        (None, Some(_)) => Err(places.error(
            "random.transform",
            "a transform applies to `random.expansion`; give one, or write the function into the coefficient",
        )),
        (None, None) if uses.is_empty() => Err(places.error(
            "random.parameters",
            "nothing depends on the parameters; use y1, y2, ... under `problem`, or give `random.expansion`",
        )),
        _ => Ok(()),
    }
}
