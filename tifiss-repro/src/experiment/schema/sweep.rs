//! The schema of `sweep`, which can name any key, with dots or with nested maps.

use std::collections::BTreeMap;

use serde_json::{Map, Value, json};

use crate::document::keys::{Kind, Presence};
use crate::document::places::join;
use crate::document::schema::{Extent, of, or_null, words};

/// Stands in a dotted key for the number of a list's item.
const ITEM: &str = "N";
/// And this for a name of the user's own.
const NAME: &str = "W";

/// What can stand one step below a value.
#[derive(Default)]
struct Child<'a> {
    kinds: Vec<&'a Kind>,
    /// The schema of each kind, or of the words that choose a variant.
    values: Vec<Value>,
    is_removable: bool,
}

fn children<'a>(kind: &'a Kind, found: &mut BTreeMap<&'static str, Child<'a>>) {
    let mut add = |name, kind: &'a Kind, is_removable| {
        let child: &mut Child = found.entry(name).or_default();
        let value = of(kind, Extent::Whole);
        if !child.values.contains(&value) {
            child.kinds.push(kind);
            child.values.push(value);
        }
        child.is_removable |= is_removable;
    };
    match kind {
        Kind::Names => add(NAME, &Kind::Field, true),
        Kind::Pair(item) => add(ITEM, item, false),
        Kind::List(item, _) => add(ITEM, item, true),
        Kind::Either(kinds) => kinds.iter().for_each(|kind| children(kind, found)),
        _ => kind
            .keys()
            .iter()
            .for_each(|key| add(key.name, &key.kind, key.presence != Presence::Required)),
    }
    if let Kind::Variants(tag, variants) = kind {
        let choices = words(variants.iter().map(|variant| variant.0));
        found.entry(tag).or_default().values.push(choices);
    }
}

/// The map of a sweep under a dotted key. Each key within has a definition: a list of its values, or such a map again.
pub(super) fn sweep(path: &str, kinds: &[&Kind], definitions: &mut Map<String, Value>) -> Value {
    let mut found = BTreeMap::new();
    kinds.iter().for_each(|kind| children(kind, &mut found));
    let first = definitions.len();
    for (name, child) in found {
        let own = join(path, name);
        let mut values = json!({"anyOf": child.values});
        if child.is_removable {
            values = or_null(values);
        }
        let mut forms = vec![json!({"type": "array", "minItems": 1, "items": values})];
        if !child.kinds.is_empty() {
            forms.push(sweep(&own, &child.kinds, definitions));
        }
        definitions.insert(own, json!({"anyOf": forms}));
    }

    let mut schema = json!({"type": "object", "additionalProperties": false});
    for key in definitions.keys().skip(first) {
        let (relative, reference) = (
            key[path.len()..].trim_start_matches('.'),
            json!({"$ref": format!("#/definitions/{key}")}),
        );
        if relative.contains(ITEM) || relative.contains(NAME) {
            let pattern = relative
                .replace('.', "[.]")
                .replace(ITEM, "[1-9][0-9]*")
                .replace(NAME, r"\w+");
            schema["patternProperties"][format!("^{pattern}$")] = reference;
        } else {
            schema["properties"][relative] = reference;
        }
    }
    schema
}
