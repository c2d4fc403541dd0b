//! The schema of each kind of value.

use serde_json::{Map, Value, json};
use tifiss_core::Expression;

use super::keys::{Key, Kind, Presence, Range, Word, choices, names_with};

/// A negative number that YAML 1.1 takes for text, such as `-1e-3`.
const NEGATIVE: &str = "^-[0.]*[1-9][0-9.]*([eE][-+]?[0-9]+)?$";

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Extent {
    Whole,
    /// A sweep may supply the keys that are missing.
    Partial,
}

pub(crate) fn words(words: impl IntoIterator<Item = Word>) -> Value {
    let mut all: Vec<_> = words
        .into_iter()
        .flatten()
        .flat_map(|word| [word.to_string(), word.to_uppercase()])
        .collect();
    all.dedup();
    json!({"enum": all})
}

/// A number, or a formula without variables.
pub(crate) fn constant() -> Value {
    let names: Vec<_> = Expression::functions()
        .chain(["ln", "pi", "e", "E", "and", "or", "not"])
        .collect();
    // The digit that ends a name such as log2 is matched by itself.
    let names = names
        .iter()
        .filter(|name| !name.ends_with(|c: char| c.is_ascii_digit()));
    let names = names.copied().collect::<Vec<_>>().join("|");
    json!({"type": ["number", "string"], "pattern": format!("^([^A-Za-z]|{names})+$"), "not": {"type": "string", "pattern": "^[-0-9.]+(,[0-9.]+)+$"}})
}

/// A constant within bounds, given as JSON Schema's keywords.
fn bounded(mut bounds: Value) -> Value {
    bounds["allOf"] = json!([{"$ref": "#/definitions/constant"}]);
    bounds["not"] = json!({"type": "string", "pattern": NEGATIVE});
    bounds
}

fn whole(low: u64, high: u64) -> Value {
    let mut schema = bounded(json!({"type": ["integer", "string"], "minimum": low}));
    if high < u64::MAX {
        schema["maximum"] = high.into();
    }
    schema
}

pub(crate) fn of(kind: &Kind, extent: Extent) -> Value {
    match kind {
        Kind::Text => json!({"type": ["number", "string", "boolean"]}),
        Kind::Names => json!({"type": "object", "additionalProperties": of(&Kind::Field, extent)}),
        Kind::Flag => json!({"type": "boolean"}),
        Kind::Field | Kind::Term | Kind::FieldOrFree => json!({"type": ["number", "string"]}),
        Kind::Number(Range::Any) => json!({"allOf": [{"$ref": "#/definitions/constant"}]}),
        Kind::Number(Range::Positive) => bounded(json!({"exclusiveMinimum": 0})),
        Kind::Number(Range::NonNegative) => bounded(json!({"minimum": 0})),
        Kind::Number(Range::Fraction) => bounded(json!({"minimum": 0, "maximum": 1})),
        Kind::Whole(low, high) => whole(*low, *high),
        Kind::Word(known) => words(known.iter().copied()),
        Kind::WordOrSeed(known) => {
            json!({"anyOf": [words(known.iter().copied()), whole(0, u64::MAX)]})
        }
        Kind::Pair(item) => {
            json!({"type": "array", "items": of(item, extent), "minItems": 2, "maxItems": 2})
        }
        Kind::List(item, fewest) => {
            json!({"type": "array", "items": of(item, extent), "minItems": fewest})
        }
        Kind::Either(kinds) => {
            json!({"anyOf": kinds.iter().map(|kind| of(kind, extent)).collect::<Vec<_>>()})
        }
        Kind::Map(keys) => object(keys, None, extent),
        Kind::Variants(tag, variants) => {
            let maps = variants
                .iter()
                .map(|(word, keys)| object(keys, Some((tag, word)), extent));
            let may_stand_alone = |(_, keys): &&(Word, Vec<Key>)| {
                extent == Extent::Partial || names_with(Presence::Required, keys).is_empty()
            };
            let alone = words(
                variants
                    .iter()
                    .filter(may_stand_alone)
                    .map(|variant| variant.0),
            );
            json!({"anyOf": maps.chain([alone]).collect::<Vec<_>>()})
        }
    }
}

pub(crate) fn or_null(schema: Value) -> Value {
    json!({"anyOf": [schema, {"type": "null"}]})
}

pub(crate) fn property(key: &Key, extent: Extent) -> Value {
    let mut property = of(&key.kind, extent);
    if key.may_be_empty() {
        property = or_null(property);
    }
    property["description"] = key.about.into();
    if let Presence::Default(text) = key.presence {
        property["default"] = serde_yaml::from_str(text).expect("a default is YAML");
    }
    property
}

fn object(keys: &[Key], tag: Option<(&str, Word)>, extent: Extent) -> Value {
    let mut properties = Map::from_iter(tag.map(|(name, word)| (name.into(), words([word]))));
    properties.extend(
        keys.iter()
            .map(|key| (key.name.into(), property(key, extent))),
    );
    let mut schema =
        json!({"type": "object", "properties": properties, "additionalProperties": false});
    if extent == Extent::Whole {
        let required = tag
            .map(|tag| tag.0)
            .into_iter()
            .chain(names_with(Presence::Required, keys));
        schema["required"] = required.collect();
        let having = |names: Vec<&str>| {
            Value::from_iter(names.iter().map(|name| json!({"required": [name]})))
        };
        for (need, keyword) in [(Presence::OneOf, "oneOf"), (Presence::AnyOf, "anyOf")] {
            let names = choices(need, keys);
            if !names.is_empty() {
                schema[keyword] = having(names);
            }
        }
        for name in names_with(Presence::Instead, keys) {
            let others = having(names_with(Presence::AnyOf, keys));
            schema["dependencies"][name] = json!({"not": {"anyOf": others}});
        }
    }
    schema
}
