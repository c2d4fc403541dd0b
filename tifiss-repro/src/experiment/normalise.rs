//! From YAML as people write it to one canonical value, by the table of keys.

use serde_json::{Map, Value};
use tifiss_core::{Expression, Field};

use super::keys::{Key, Kind, Presence, Word, names_with};
use super::places::{Places, join};
use super::yaml::{Content, Member, Node, Place};
use crate::error::{Error, Result, suggest};

/// The canonical value of a tree, with the defaults of its keys, and where each key that was given stands.
pub(super) fn normalise(root: &Node, kind: &Kind) -> Result<(Value, Places)> {
    let mut places = Places::default();
    let value = Normaliser {
        places: &mut places,
        root: kind,
    }
    .value(root, kind, "")?;
    Ok((value, places))
}

/// The default of a dotted key that lies in plain maps.
pub(super) fn default_at(kind: &Kind, path: &str) -> Result<Option<Value>> {
    let (name, rest) = path.split_once('.').unwrap_or((path, ""));
    let Kind::Map(keys) = kind else {
        return Ok(None);
    };
    match keys.iter().find(|key| key.name == name) {
        Some(key) if !rest.is_empty() => default_at(&key.kind, rest),
        Some(Key {
            presence: Presence::Default(text),
            kind,
            ..
        }) => default_value(text, kind).map(Some),
        Some(_) | None => Ok(None),
    }
}

fn default_value(text: &str, kind: &Kind) -> Result<Value> {
    Ok(normalise(&Node::parse(text, "a default", false)?, kind)?.0)
}

struct Normaliser<'a> {
    places: &'a mut Places,
    root: &'a Kind,
}

impl Kind {
    fn has_shape_of(&self, content: &Content) -> bool {
        match self {
            Self::Pair(_) | Self::List(_) => matches!(content, Content::List(_)),
            Self::Map(_) | Self::Variants(..) => matches!(content, Content::Map(_)),
            _ => matches!(content, Content::Scalar(_)),
        }
    }
}

impl Normaliser<'_> {
    fn value(&mut self, node: &Node, kind: &Kind, path: &str) -> Result<Value> {
        self.places.insert(path, &node.place);
        let name = if path.is_empty() {
            "the experiment"
        } else {
            path
        };
        let wrong = |hint: &str| {
            let found = if let Content::Empty = node.content {
                "empty".into()
            } else {
                format!("`{}`", shorten(&node.text()))
            };
            node.place.error(format!(
                "{name} is {found}; it must be {}{hint}",
                kind.wanted()
            ))
        };
        let fail = |message: String| node.place.error(format!("{name}: {message}"));
        match (kind, &node.content) {
            (Kind::Either(kinds), content) => self.value(
                node,
                kinds
                    .iter()
                    .find(|kind| kind.has_shape_of(content))
                    .ok_or_else(|| wrong(""))?,
                path,
            ),
            (Kind::Pair(_), Content::List(items)) if items.len() > 2 => Err(wrong(
                " (write a decimal point, not a comma, and put an expression with commas in quotes)",
            )),
            (Kind::Pair(_), Content::List(items)) if items.len() < 2 => Err(wrong("")),
            (Kind::Pair(item) | Kind::List(item), Content::List(items)) => (1..)
                .zip(items)
                .map(|(k, node)| self.value(node, item, &join(path, k)))
                .collect(),
            (Kind::Map(keys), Content::Map(members)) => self.map(
                &node.place,
                &members.iter().collect::<Vec<_>>(),
                keys,
                path,
                Map::new(),
            ),
            (Kind::Variants(tag, variants), Content::Map(_) | Content::Scalar(_)) => {
                let members = if let Content::Map(members) = &node.content {
                    &members[..]
                } else {
                    &[]
                };
                let (tags, rest): (Vec<_>, Vec<_>) =
                    members.iter().partition(|member| member.key == *tag);
                let tag_node = tags.first().map_or(node, |member| &member.value);
                let Content::Scalar(text) = &tag_node.content else {
                    let misspelt = rest.iter().find(|member| {
                        strsim::damerau_levenshtein(&shorten(&member.key), tag) <= 2
                    });
                    return Err(misspelt.map_or_else(
                        || wrong(""),
                        |m| {
                            m.place
                                .error(format!("unknown key `{}`; did you mean `{tag}`?", m.key))
                        },
                    ));
                };
                let words: Vec<_> = variants.iter().map(|variant| variant.0).collect();
                let chosen = word(text, &words).map_err(|message| {
                    tag_node
                        .place
                        .error(format!("{}: {message}", join(path, tag)))
                })?;
                self.map(
                    &node.place,
                    &rest,
                    &variants[chosen].1,
                    path,
                    Map::from_iter([(tag.to_string(), words[chosen][0].into())]),
                )
            }
            (Kind::Text, Content::Scalar(text)) => Ok(text.as_str().into()),
            (Kind::Word(words), Content::Scalar(text)) => {
                Ok(words[word(text, words).map_err(fail)?][0].into())
            }
            (Kind::WordOrSeed(words), Content::Scalar(text)) => match text.parse::<u64>() {
                Ok(seed) => Ok(seed.into()),
                Err(_) if text.starts_with(char::is_alphabetic) => {
                    Ok(words[word(text, words).map_err(fail)?][0].into())
                }
                Err(_) => Err(wrong(" that is at least 0")),
            },
            (Kind::Number(range), Content::Scalar(text)) => Ok(constant(text)
                .map_err(fail)?
                .filter(|&value| range.contains(value))
                .ok_or_else(|| wrong(""))?
                .into()),
            (Kind::Whole(low, high), Content::Scalar(text)) => {
                let rounded = constant(text)
                    .map_err(fail)?
                    .filter(|value| *value >= 0.0 && value.fract() == 0.0);
                let whole = text.parse().ok().or(rounded.map(|value| value as u64));
                Ok(whole
                    .filter(|value| (low..=high).contains(&value))
                    .ok_or_else(|| wrong(""))?
                    .into())
            }
            (Kind::Field | Kind::Term, Content::Scalar(text)) => {
                no_decimal_comma(text).map_err(fail)?;
                let parsed = if matches!(kind, Kind::Term) {
                    Expression::parse_term(text)
                } else {
                    text.parse()
                };
                let canonical = parsed
                    .map_err(|error| fail(format!("in `{}`: {error}", shorten(text))))?
                    .to_string();
                Ok(crate::table::number(&canonical)
                    .map_or(canonical.into(), |value| (value + 0.0).into()))
            }
            _ => Err(wrong("")),
        }
    }

    fn map(
        &mut self,
        place: &Place,
        members: &[&Member],
        keys: &[Key],
        path: &str,
        mut out: Map<String, Value>,
    ) -> Result<Value> {
        if let Some(member) = members
            .iter()
            .find(|member| !keys.iter().any(|key| key.name == member.key))
        {
            return Err(self.unknown(member, keys, path));
        }
        for key in keys {
            let own_path = join(path, key.name);
            let given = members.iter().find(|member| member.key == key.name);
            let may_be_empty = matches!(key.kind, Kind::Map(_) | Kind::List(_) | Kind::Text)
                && !matches!(key.presence, Presence::Required);
            let value = match (
                given.filter(|member| {
                    !(may_be_empty && matches!(member.value.content, Content::Empty))
                }),
                &key.presence,
            ) {
                (Some(member), _) => self.value(&member.value, &key.kind, &own_path)?,
                (None, Presence::Optional | Presence::OneOf | Presence::AnyOf) => continue,
                (None, Presence::Required) => {
                    return Err(place.error(format!(
                        "`{own_path}` is missing; add it as {}",
                        key.kind.wanted()
                    )));
                }
                (None, Presence::Default(text)) => default_value(text, &key.kind)?,
            };
            out.insert(key.name.into(), value);
        }
        for (presence, how_many, allowed) in [
            (Presence::OneOf, "exactly one", 1..=1),
            (Presence::AnyOf, "at least one", 1..=keys.len()),
        ] {
            let names = names_with(presence, keys);
            let given = names.iter().filter(|name| out.contains_key(**name));
            if !names.is_empty() && !allowed.contains(&given.count()) {
                let names = names.join(", ");
                return Err(place.error(format!("{path} needs {how_many} of the keys {names}")));
            }
        }
        Ok(out.into())
    }

    fn unknown(&self, member: &Member, keys: &[Key], path: &str) -> Error {
        let names = keys
            .iter()
            .map(|key| key.name)
            .chain(path.is_empty().then_some("sweep"));
        let hint = match &self.root.homes(&member.key, "")[..] {
            _ if member.key.contains(':') => "put a space after the colon".into(),
            [] => suggest(&member.key, names),
            homes => format!("it belongs in {}", homes.join(" or ")),
        };
        let within = if path.is_empty() {
            String::new()
        } else {
            format!(" in {path}")
        };
        member.place.error(format!(
            "unknown key `{}`{within}; {hint}",
            shorten(&member.key)
        ))
    }
}

fn shorten(text: &str) -> String {
    text.char_indices()
        .nth(80)
        .map_or(text.into(), |(end, _)| format!("{}…", &text[..end]))
}

/// The place of a word among the known ones, whatever its case, dashes and spaces.
fn word(text: &str, known: &[Word]) -> std::result::Result<usize, String> {
    let fold = |text: &str| {
        text.to_lowercase()
            .replace(['-', '_', ' ', '–', '‐', '‑', '−'], "")
    };
    let found = known.iter().position(|spellings| {
        spellings
            .iter()
            .any(|spelling| fold(spelling) == fold(text))
    });
    found.ok_or_else(|| {
        format!(
            "`{}` is unknown; {}",
            shorten(text),
            suggest(text, known.iter().map(|word| word[0]))
        )
    })
}

fn no_decimal_comma(text: &str) -> std::result::Result<(), String> {
    let pointed = text.replacen(',', ".", 1);
    if pointed != text && pointed.parse::<f64>().is_ok() {
        return Err(format!(
            "`{text}` has a decimal comma; write {pointed}, and no commas between thousands"
        ));
    }
    Ok(())
}

/// The finite value of a number or of a formula such as `1/3`.
fn constant(text: &str) -> std::result::Result<Option<f64>, String> {
    no_decimal_comma(text)?;
    let value = text
        .parse::<Expression>()
        .ok()
        .and_then(|expression| Field::from(expression).constant());
    Ok(value
        .filter(|value| value.is_finite())
        .map(|value| value + 0.0))
}
