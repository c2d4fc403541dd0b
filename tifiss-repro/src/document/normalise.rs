//! From YAML as people write it to one canonical value, by the table of keys.

use serde_json::{Map, Value};

use super::keys::{FREE, Key, Kind, Presence, Word, choices, names_with};
use super::names::Names;
use super::places::join;
use super::scalar::{self, shorten};
use super::tree::{Content, LONE_WORD, Member, Node, Place};
use super::yaml;
use crate::error::{Error, Result, suggest};

/// The canonical value of a tree, with the defaults of its keys.
pub(crate) fn normalise(root: &Node, kind: &Kind) -> Result<Value> {
    normalise_with(root, kind, &Names::default())
}

/// The same with these names written out. The section that defines them has no value.
pub(crate) fn normalise_with(root: &Node, kind: &Kind, names: &Names) -> Result<Value> {
    Normaliser { root: kind, names }.value(root, kind, "")
}

/// The default of a dotted key that lies in plain maps.
pub(crate) fn default_at(kind: &Kind, path: &str) -> Result<Option<Value>> {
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
    normalise(&yaml::parse(text, "a default", false)?.root, kind)
}

struct Normaliser<'a> {
    /// The kind of the whole file, in which a misplaced key may have a home.
    root: &'a Kind,
    names: &'a Names,
}

impl Normaliser<'_> {
    fn value(&self, node: &Node, kind: &Kind, path: &str) -> Result<Value> {
        let wrong = |hint| wrong(node, kind, path, hint);
        match (kind, &node.content) {
            (Kind::Either(kinds), content) => {
                match kinds.iter().find(|kind| has_shape(content, kind)) {
                    Some(kind) => self.value(node, kind, path),
                    None => Err(wrong("")),
                }
            }
            (Kind::Pair(item), Content::List(_)) => match node.items().count() {
                ..2 => Err(wrong("")),
                2 => self.list(node, item, path),
                3.. => Err(wrong(
                    " (write numbers without commas, and put an expression with commas in quotes)",
                )),
            },
            (Kind::List(item, fewest), Content::List(_)) if node.items().count() >= *fewest => {
                self.list(node, item, path)
            }
            (Kind::Map(keys), Content::Map(members)) if node.child(LONE_WORD).is_none() => {
                let members: Vec<_> = members.iter().collect();
                self.map(&node.place, &members, keys, path).map(Value::from)
            }
            (Kind::Variants(tag, variants), Content::Map(_) | Content::Scalar(_)) => self
                .variant(node, tag, variants, path)?
                .ok_or_else(|| wrong("")),
            (Kind::FieldOrFree, Content::Scalar(text))
                if text.trim().eq_ignore_ascii_case(FREE) =>
            {
                Ok(FREE.into())
            }
            (Kind::FieldOrFree, Content::Scalar(_)) => self.value(node, &Kind::Field, path),
            (_, Content::Scalar(text)) => self
                .names
                .written_out(text, kind)
                .and_then(|text| scalar::canonical(&text, kind))
                .map_err(|message| node.place.error(format!("{path}: {message}")))?
                .ok_or_else(|| wrong("")),
            _ => Err(wrong("")),
        }
    }

    fn list(&self, node: &Node, item: &Kind, path: &str) -> Result<Value> {
        let mut values = Vec::with_capacity(node.items().count());
        for (number, node) in (1..).zip(node.items()) {
            values.push(self.value(node, item, &join(path, number))?);
        }
        Ok(values.into())
    }

    /// `None` if no word chooses among the variants.
    fn variant(
        &self,
        node: &Node,
        tag: &str,
        variants: &[(Word, Vec<Key>)],
        path: &str,
    ) -> Result<Option<Value>> {
        let is_tag = |member: &&Member| [tag, LONE_WORD].contains(&&*member.key);
        let (tags, rest): (Vec<_>, Vec<_>) = node.members().iter().partition(is_tag);
        let choice = tags.last().map_or(node, |member| &member.value);
        let Content::Scalar(text) = &choice.content else {
            let is_like_tag =
                |member: &&&Member| strsim::damerau_levenshtein(&shorten(&member.key), tag) <= 2;
            return match rest.iter().find(is_like_tag) {
                Some(Member { key, place, .. }) => {
                    Err(place.error(format!("unknown key `{key}`; did you mean `{tag}`?")))
                }
                None => Ok(None),
            };
        };
        let words: Vec<_> = variants.iter().map(|variant| variant.0).collect();
        let chosen = scalar::word(text, &words).map_err(|message| {
            choice
                .place
                .error(format!("{}: {message}", join(path, tag)))
        })?;
        // A change of variant needs the keys of the other one removed.
        let has_a_home = |name: &str| {
            variants
                .iter()
                .flat_map(|variant| &variant.1)
                .any(|key| key.name == name)
        };
        let is_foreign =
            |name: &str| has_a_home(name) && !variants[chosen].1.iter().any(|key| key.name == name);
        let rest: Vec<_> = rest
            .into_iter()
            .filter(|member| !(member.value.is_removed() && is_foreign(&member.key)))
            .collect();

        let mut map = Map::from_iter([(tag.into(), words[chosen][0].into())]);
        map.extend(self.map(&node.place, &rest, &variants[chosen].1, path)?);
        Ok(Some(map.into()))
    }

    fn map(
        &self,
        place: &Place,
        members: &[&Member],
        keys: &[Key],
        path: &str,
    ) -> Result<Map<String, Value>> {
        let names = || keys.iter().map(|key| key.name);
        if let Some(member) = members
            .iter()
            .find(|member| !names().any(|name| *name == *member.key))
        {
            return Err(self.unknown(member, names(), path));
        }
        let mut map = Map::new();
        for key in keys {
            let given = members.iter().find(|member| *member.key == *key.name);
            if let Some(value) = self.entry(
                place,
                given.map(|member| &member.value),
                key,
                &join(path, key.name),
            )? {
                map.insert(key.name.into(), value);
            }
        }
        for (presence, how_many, allowed) in [
            (Presence::OneOf, "exactly one", 1..=1),
            (Presence::AnyOf, "at least one", 1..=keys.len()),
        ] {
            let names = choices(presence, keys);
            let given = names.iter().filter(|name| map.contains_key(**name));
            if !names.is_empty() && !allowed.contains(&given.count()) {
                let names = names.join(", ");
                return Err(place.error(format!("{path} needs {how_many} of the keys {names}")));
            }
        }
        let given = |presence| {
            let mut names = names_with(presence, keys).into_iter();
            names.find(|name| map.contains_key(*name))
        };
        if let (Some(one), Some(other)) = (given(Presence::Instead), given(Presence::AnyOf)) {
            let message = format!("{path} cannot have both `{one}` and `{other}`; remove one");
            return Err(place.error(message));
        }
        Ok(map)
    }

    /// The value of one key of the map at `place`: as it is given, or its default, or none.
    fn entry(
        &self,
        place: &Place,
        given: Option<&Node>,
        key: &Key,
        path: &str,
    ) -> Result<Option<Value>> {
        match given {
            Some(_) if matches!(key.kind, Kind::Names) => {}
            Some(node) if node.is_removed() => self.check_removed(node, &key.kind, path)?,
            Some(Node {
                content: Content::Empty,
                ..
            }) if key.may_be_empty() => {}
            Some(node) => return self.value(node, &key.kind, path).map(Some),
            None => {}
        }
        match key.presence {
            Presence::Optional | Presence::OneOf | Presence::AnyOf | Presence::Instead => Ok(None),
            Presence::Default(text) => default_value(text, &key.kind).map(Some),
            Presence::Required => {
                let message = format!("`{path}` is missing; add it as {}", key.kind.wanted());
                Err(given.map_or(place, |node| &node.place).error(message))
            }
        }
    }

    /// Removing a key that does not exist is a slip like any other.
    fn check_removed(&self, node: &Node, kind: &Kind, path: &str) -> Result<()> {
        let keys = kind.keys();
        for member in node.members() {
            match keys.iter().find(|key| *key.name == *member.key) {
                Some(key) => self.check_removed(&member.value, &key.kind, &join(path, key.name))?,
                None if matches!(kind, Kind::Variants(tag, _) if **tag == *member.key) => {}
                None => return Err(self.unknown(member, keys.iter().map(|key| key.name), path)),
            }
        }
        Ok(())
    }

    fn unknown(
        &self,
        member: &Member,
        names: impl Iterator<Item = &'static str>,
        path: &str,
    ) -> Error {
        let is_experiment =
            path.is_empty() && self.root.keys().iter().any(|key| key.name == "domain");
        let hint = match &self.root.homes(&member.key, "")[..] {
            _ if member.key.contains(':') => "put a space after the colon".into(),
            [] => suggest(&member.key, names.chain(is_experiment.then_some("sweep"))),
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

fn has_shape(content: &Content, kind: &Kind) -> bool {
    match kind {
        Kind::Pair(_) | Kind::List(..) => matches!(content, Content::List(_)),
        Kind::Map(_) | Kind::Variants(..) | Kind::Names => matches!(content, Content::Map(_)),
        Kind::Either(kinds) => kinds.iter().any(|kind| has_shape(content, kind)),
        Kind::Text
        | Kind::Flag
        | Kind::Number(_)
        | Kind::Whole(..)
        | Kind::Field
        | Kind::Term
        | Kind::FieldOrFree
        | Kind::Word(_)
        | Kind::WordOrSeed(_) => {
            matches!(content, Content::Scalar(_))
        }
    }
}

/// The error for a value that is not of its kind.
fn wrong(node: &Node, kind: &Kind, path: &str, hint: &str) -> Error {
    let name = if path.is_empty() { "the file" } else { path };
    if let [word, Member { key, place, .. }, ..] = node.members()
        && *word.key == *LONE_WORD
    {
        return place.error(format!("{name} is a single value, and has no key `{key}`"));
    }
    let found = match node.content {
        Content::Empty | Content::Removed => "empty".into(),
        Content::Scalar(_) | Content::List(_) | Content::Map(_) => {
            format!("`{}`", shorten(&node.text()))
        }
    };
    node.place.error(format!(
        "{name} is {found}; it must be {}{hint}",
        kind.wanted()
    ))
}
