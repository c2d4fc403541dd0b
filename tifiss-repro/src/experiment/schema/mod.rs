//! The JSON Schema of experiment files, for editors.

mod sweep;

use serde_json::{Map, Value, json};

use super::sections;
use crate::document::keys::Presence;
use crate::document::schema::{Extent, constant, property, words};
use sweep::sweep;

/// A JSON Schema for experiment files. It knows the plain spellings; reading a file accepts more.
pub fn json_schema() -> String {
    let experiment = sections::keys();
    let mut schema = json!({
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "tifiss-repro experiment",
        "type": "object",
        "additionalProperties": false,
    });
    let mut rules = vec![doerfler_marks_something(), fourier_terms_have_a_sum()];
    for key in experiment.keys() {
        schema["properties"][key.name] = property(key, Extent::Partial);
        let whole = json!({
            "properties": {key.name: property(key, Extent::Whole)},
            "required": Vec::from_iter((key.presence == Presence::Required).then_some(key.name)),
        });
        rules.push(json!({"if": sweeps(key.name), "else": whole}));
    }
    let mut definitions = Map::new();
    schema["properties"]["sweep"] = sweep("", &[&experiment], &mut definitions);
    schema["properties"]["sweep"]["type"] = json!(["object", "null"]);
    schema["properties"]["sweep"]["description"] =
        "For each dotted key, the values to try. Every combination is one run.".into();
    schema["allOf"] = rules.into();
    definitions.insert("constant".into(), constant());
    schema["definitions"] = definitions.into();
    format!("{schema:#}\n")
}

/// Holds for a file whose sweep varies this key, or one within it.
fn sweeps(key: &str) -> Value {
    let elsewhere = json!({"not": {"pattern": format!("^{}($|[.])", key.replace('.', "[.]"))}});
    json!({"required": ["sweep"], "properties": {"sweep": {"not": {"propertyNames": elsewhere}}}})
}

/// The default amplitude divides by the sum of the terms' sizes.
fn fourier_terms_have_a_sum() -> Value {
    let expansion = json!({"if": {"required": ["amplitude"]}, "else": {"properties": {"decay": {"exclusiveMinimum": 1}}}});
    json!({"if": sweeps("random"), "else": {"properties": {"random": {"properties": {"expansion": expansion}}}}})
}

/// Only the maximum strategy takes a marking parameter of 0.
fn doerfler_marks_something() -> Value {
    let has_maximum = json!({"required": ["strategy"], "properties": {"strategy": {"anyOf": [{"type": "array"}, words([&["maximum"][..]])]}}});
    let in_method = json!({"required": ["method"], "properties": {"method": has_maximum}});
    let in_sweep = json!({"required": ["sweep"], "properties": {"sweep": in_method}});
    let positive = json!({"exclusiveMinimum": 0, "items": {"exclusiveMinimum": 0}});
    let method = json!({"properties": {"theta": positive, "theta_parametric": positive}});
    let sweep = json!({"properties": {"method": method, "method.theta": positive, "method.theta_parametric": positive}});
    json!({
        "if": {"anyOf": [in_method, in_sweep, sweeps("method.strategy")]},
        "else": {"properties": {"method": method, "sweep": sweep}},
    })
}
