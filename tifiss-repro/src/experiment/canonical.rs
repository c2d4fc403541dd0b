//! An experiment in its one spelling, from which its hash and `experiment.yaml` come.

use serde_json::Value;

use crate::text;

/// Every key that has an effect, with its default written out.
#[derive(Clone, Debug)]
pub(super) struct Canonical(pub Value);

impl Canonical {
    pub fn get(&self, path: &str) -> Option<&Value> {
        self.0.pointer(&pointer(path))
    }

    /// Gives a key that is there another value.
    pub fn replace(&mut self, path: &str, text: &str) {
        let slot = self.0.pointer_mut(&pointer(path));
        *slot.expect("only keys that were read are respelt") = text.into();
    }

    pub fn remove(&mut self, path: &str) {
        let (section, key) = path.rsplit_once('.').unwrap_or(("", path));
        if let Some(Value::Object(map)) = self.0.pointer_mut(&pointer(section)) {
            map.shift_remove(key);
        }
    }

    /// The text that is hashed: a line for each leaf, in the order of the dotted keys.
    pub fn lines(&self) -> String {
        let leaves = text::flatten(&self.0);
        leaves
            .iter()
            .map(|(key, value)| format!("{key}: {value}\n"))
            .collect()
    }

    /// As a YAML file, with a line for each key of each section.
    pub fn to_yaml(&self) -> String {
        fn block(value: &Value, indent: &str) -> String {
            let is_nested = |item: &Value| item.is_object() || item.is_array();
            match value {
                Value::Object(map) if !map.is_empty() => map
                    .iter()
                    .map(|(key, value)| {
                        format!("\n{indent}{key}:{}", block(value, &format!("{indent}  ")))
                    })
                    .collect(),
                Value::Array(items)
                    if items.iter().any(is_nested) && text::inline(value).len() > 80 =>
                {
                    items
                        .iter()
                        .map(|item| format!("\n{indent}- {}", text::inline(item)))
                        .collect()
                }
                _ => format!(" {}", text::inline(value)),
            }
        }
        escape_invisible(block(&self.0, "").trim_start()) + "\n"
    }
}

/// Spells out the odd spaces and line separators, which a reader of YAML may not take as they are. They occur only
/// within double quotes.
fn escape_invisible(yaml: &str) -> String {
    let mut escaped = String::with_capacity(yaml.len());
    for c in yaml.chars() {
        if !c.is_ascii() && (c.is_whitespace() || c == '\u{feff}') {
            escaped += &format!("\\u{:04x}", u32::from(c));
        } else {
            escaped.push(c);
        }
    }
    escaped
}

/// The JSON pointer for a dotted path, whose list items count from 1.
fn pointer(path: &str) -> String {
    let step = |part: &str| match part.parse::<usize>() {
        Ok(number) => format!("/{}", number - 1),
        Err(_) => format!("/{part}"),
    };
    path.split_terminator('.').map(step).collect()
}
