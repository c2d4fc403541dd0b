//! The vocabulary in which each section declares its keys. Reading a file and the JSON Schema both follow it.

use super::places::join;

/// A word as it is stored, followed by its other spellings.
pub(crate) type Word = &'static [&'static str];

pub(crate) enum Kind {
    Text,
    /// `true` or `false`.
    Flag,
    /// Fields under names of the user's own, which the other values may use.
    Names,
    Number(Range),
    Whole(u64, u64),
    /// A number or an expression in x and y.
    Field,
    /// A field that may also use m.
    Term,
    /// A field, or the word [`FREE`].
    FieldOrFree,
    Word(&'static [Word]),
    Pair(Box<Kind>),
    /// A list of at least this many items.
    List(Box<Kind>, usize),
    Map(Vec<Key>),
    /// A map whose further keys depend on the word under one key. The word alone will do for the map.
    Variants(&'static str, Vec<(Word, Vec<Key>)>),
    /// The first that has the right shape: a single value, a list or a map.
    Either(Vec<Kind>),
    /// One of these words, or a whole number.
    WordOrSeed(&'static [Word]),
}

#[derive(Clone, Copy)]
pub(crate) enum Range {
    Any,
    Positive,
    NonNegative,
    Fraction,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Presence {
    Required,
    Optional,
    /// The default, as YAML. Input hashes cover it, so a new key cannot have one.
    Default(&'static str),
    /// A map needs exactly one of its keys that are marked so.
    OneOf,
    /// A map needs at least one of its keys that are marked so.
    AnyOf,
    /// It takes the place of the `AnyOf` keys, and cannot stand beside one.
    Instead,
}

pub(crate) struct Key {
    pub name: &'static str,
    pub kind: Kind,
    pub presence: Presence,
    pub about: &'static str,
}

/// It stands for a displacement that is not given.
pub(crate) const FREE: &str = "free";
pub(crate) const ANY: Kind = Kind::Number(Range::Any);
pub(crate) const POSITIVE: Kind = Kind::Number(Range::Positive);
pub(crate) const NON_NEGATIVE: Kind = Kind::Number(Range::NonNegative);
pub(crate) const FRACTION: Kind = Kind::Number(Range::Fraction);
pub(crate) const COUNT: Kind = Kind::Whole(1, 1_000_000_000_000);

impl Range {
    pub fn contains(self, value: f64) -> bool {
        match self {
            Self::Any => true,
            Self::Positive => value > 0.0,
            Self::NonNegative => value >= 0.0,
            Self::Fraction => (0.0..=1.0).contains(&value),
        }
    }

    fn wanted(self) -> &'static str {
        match self {
            Self::Any => "a number",
            Self::Positive => "a number above 0",
            Self::NonNegative => "a number that is at least 0",
            Self::Fraction => "a number between 0 and 1, such as 0.5",
        }
    }
}

pub(crate) fn required(name: &'static str, kind: Kind, about: &'static str) -> Key {
    Key {
        name,
        kind,
        presence: Presence::Required,
        about,
    }
}

pub(crate) fn optional(name: &'static str, kind: Kind, about: &'static str) -> Key {
    Key {
        presence: Presence::Optional,
        ..required(name, kind, about)
    }
}

pub(crate) fn default(
    name: &'static str,
    kind: Kind,
    value: &'static str,
    about: &'static str,
) -> Key {
    Key {
        presence: Presence::Default(value),
        ..required(name, kind, about)
    }
}

pub(crate) fn one_of(name: &'static str, kind: Kind, about: &'static str) -> Key {
    Key {
        presence: Presence::OneOf,
        ..required(name, kind, about)
    }
}

pub(crate) fn any_of(name: &'static str, kind: Kind, about: &'static str) -> Key {
    Key {
        presence: Presence::AnyOf,
        ..required(name, kind, about)
    }
}

pub(crate) fn instead(name: &'static str, kind: Kind, about: &'static str) -> Key {
    Key {
        presence: Presence::Instead,
        ..required(name, kind, about)
    }
}

pub(crate) fn pair(kind: Kind) -> Kind {
    Kind::Pair(Box::new(kind))
}

pub(crate) fn list(kind: Kind) -> Kind {
    at_least(0, kind)
}

pub(crate) fn at_least(fewest: usize, kind: Kind) -> Kind {
    Kind::List(Box::new(kind), fewest)
}

/// A text, or a list of them.
pub(crate) fn one_or_more() -> Kind {
    Kind::Either(vec![Kind::Text, at_least(1, Kind::Text)])
}

pub(crate) fn points(fewest: usize) -> Kind {
    at_least(fewest, pair(ANY))
}

/// The names of the keys with this presence.
pub(crate) fn names_with(presence: Presence, keys: &[Key]) -> Vec<&'static str> {
    let chosen = keys.iter().filter(|key| key.presence == presence);
    chosen.map(|key| key.name).collect()
}

/// The names of the keys that meet a map's need for `OneOf` or for `AnyOf`.
pub(crate) fn choices(need: Presence, keys: &[Key]) -> Vec<&'static str> {
    let meets = |key: &&Key| {
        key.presence == need || (need, key.presence) == (Presence::AnyOf, Presence::Instead)
    };
    keys.iter().filter(meets).map(|key| key.name).collect()
}

impl Key {
    /// Whether the key may stand in a file with nothing after it.
    pub fn may_be_empty(&self) -> bool {
        self.presence != Presence::Required
            && matches!(
                self.kind,
                Kind::Map(_) | Kind::List(..) | Kind::Text | Kind::Names
            )
    }
}

impl Kind {
    /// The keys that a value of this kind can have, in any of its variants.
    pub fn keys(&self) -> Vec<&Key> {
        match self {
            Self::Map(keys) => keys.iter().collect(),
            Self::Variants(_, variants) => variants.iter().flat_map(|variant| &variant.1).collect(),
            Self::Either(kinds) => kinds.iter().flat_map(Self::keys).collect(),
            _ => Vec::new(),
        }
    }

    /// What a value of this kind is, for a message.
    pub fn wanted(&self) -> String {
        let words = |words: &mut dyn Iterator<Item = Word>| {
            words.map(|word| word[0]).collect::<Vec<_>>().join(", ")
        };
        match self {
            Self::Text => "text".into(),
            Self::Flag => "true or false".into(),
            Self::Names => "a map of names".into(),
            Self::Number(range) => range.wanted().into(),
            Self::Whole(low, high) if *high >= 1 << 39 => {
                format!("a whole number that is at least {low}")
            }
            Self::Whole(low, high) => format!("a whole number from {low} to {high}"),
            Self::Field | Self::Term => "a number or an expression".into(),
            Self::FieldOrFree => format!("a number, an expression or `{FREE}`"),
            Self::Word(known) => format!("one of {}", words(&mut known.iter().copied())),
            Self::WordOrSeed(known) => {
                format!(
                    "{} or a whole number that is at least 0",
                    words(&mut known.iter().copied())
                )
            }
            Self::Pair(_) => "a list of two entries".into(),
            Self::List(item, 0) if matches!(**item, Self::Pair(_)) => {
                "a list of points, such as [[0.5, 0.5]]".into()
            }
            Self::List(item, fewest) if matches!(**item, Self::Pair(_)) => {
                format!("a list of {fewest} or more points [x, y]")
            }
            Self::List(_, 0) => "a list in square brackets".into(),
            Self::List(_, fewest) => {
                format!("a list of {fewest} or more entries in square brackets")
            }
            Self::Map(keys) => format!(
                "a map with keys from {}",
                keys.iter()
                    .map(|key| key.name)
                    .collect::<Vec<_>>()
                    .join(", ")
            ),
            Self::Variants(tag, all) => format!(
                "a map whose `{tag}` is one of {}",
                words(&mut all.iter().map(|variant| variant.0))
            ),
            Self::Either(kinds) => kinds
                .iter()
                .map(Self::wanted)
                .collect::<Vec<_>>()
                .join(", or "),
        }
    }

    /// The sections, outside lists, that have a key of this name.
    pub fn homes(&self, name: &str, path: &str) -> Vec<String> {
        let within = |keys: &[Key], path: &str, label: String| {
            let own = keys.iter().any(|key| key.name == name).then_some(label);
            own.into_iter()
                .chain(
                    keys.iter()
                        .flat_map(|key| key.kind.homes(name, &join(path, key.name))),
                )
                .collect::<Vec<_>>()
        };
        match self {
            Self::Map(keys) => within(
                keys,
                path,
                if path.is_empty() {
                    "the top level".into()
                } else {
                    format!("`{path}`")
                },
            ),
            Self::Variants(tag, all) => all
                .iter()
                .flat_map(|(word, keys)| {
                    within(keys, path, format!("`{path}` with {tag} {}", word[0]))
                })
                .collect(),
            _ => Vec::new(),
        }
    }
}
