//! The JSON Schema of experiment files, for editors.

use serde_json::{Map, Value, json};

use super::keys::{Key, Kind, Presence, Word};
use super::sections;

/// A JSON Schema for experiment files. It knows the plain spellings; reading a file accepts more.
pub fn json_schema() -> String {
    let mut schema = json!({"$schema": "http://json-schema.org/draft-07/schema#", "title": "tifiss-repro experiment"});
    if let (Some(schema), Value::Object(body)) = (schema.as_object_mut(), of(&sections::keys())) {
        schema.extend(body);
    }
    schema["properties"]["sweep"] = json!({
        "description": "For each dotted key, the values to try. Every combination is one run.",
        "type": "object",
        "additionalProperties": {"type": ["array", "object"]},
    });
    format!("{schema:#}\n")
}

fn words(words: impl IntoIterator<Item = Word>) -> Value {
    let mut all: Vec<_> = words
        .into_iter()
        .flatten()
        .flat_map(|word| [word.to_string(), word.to_uppercase()])
        .collect();
    all.dedup();
    json!({"enum": all})
}

fn of(kind: &Kind) -> Value {
    match kind {
        Kind::Text | Kind::Field | Kind::Term | Kind::Number(..) => {
            json!({"type": ["number", "string"]})
        }
        Kind::Whole(low, high) => {
            json!({"type": ["integer", "string"], "minimum": low, "maximum": high})
        }
        Kind::Word(known) => words(known.iter().copied()),
        Kind::WordOrSeed(known) => {
            json!({"anyOf": [words(known.iter().copied()), {"type": "integer", "minimum": 0}]})
        }
        Kind::Pair(item) => {
            json!({"type": "array", "items": of(item), "minItems": 2, "maxItems": 2})
        }
        Kind::List(item) => json!({"type": "array", "items": of(item)}),
        Kind::Either(kinds) => json!({"anyOf": kinds.iter().map(of).collect::<Vec<_>>()}),
        Kind::Map(keys) => object(keys, None),
        Kind::Variants(tag, variants) => {
            let maps = variants
                .iter()
                .map(|(word, keys)| object(keys, Some((tag, word))));
            json!({"anyOf": maps.chain([words(variants.iter().map(|variant| variant.0))]).collect::<Vec<_>>()})
        }
    }
}

fn object(keys: &[Key], tag: Option<(&str, Word)>) -> Value {
    let mut properties = Map::from_iter(tag.map(|(name, word)| (name.into(), words([word]))));
    let mut required = Vec::from_iter(tag.map(|tag| tag.0));
    for key in keys {
        let mut property = of(&key.kind);
        property["description"] = key.about.into();
        match key.presence {
            Presence::Required => required.push(key.name),
            Presence::Default(text) => {
                property["default"] = serde_yaml::from_str(text).unwrap_or_default()
            }
            Presence::Optional | Presence::OneOf | Presence::AnyOf => {}
        }
        properties.insert(key.name.into(), property);
    }
    json!({"type": "object", "properties": properties, "required": required, "additionalProperties": false})
}
