//! A file as it was written: a tree in which every node knows its place.

use std::fmt;
use std::sync::Arc;

use crate::error::{Error, Result};

pub(crate) const DEEPEST: usize = 32;
/// The key of a word that stood alone for its map, as in `domain: square`, until `--set` added to the map.
pub(crate) const LONE_WORD: &str = "";

/// A file with a line and column, or a command-line argument.
#[derive(Clone, Debug)]
pub(crate) struct Place {
    pub source: Arc<str>,
    pub position: Option<[usize; 2]>,
}

impl Place {
    pub fn error(&self, message: impl fmt::Display) -> Error {
        Error::input(self, crate::text::printable(&message.to_string()))
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.source)?;
        self.position
            .map_or(Ok(()), |[line, column]| write!(f, ":{line}:{column}"))
    }
}

/// A clone shares its content, so an alias takes no more memory than a number.
#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub place: Place,
    pub content: Content,
}

#[derive(Clone, Debug)]
pub(crate) enum Content {
    Empty,
    /// What `null` in `--set` or in a sweep leaves behind.
    Removed,
    Scalar(Arc<str>),
    List(Arc<Vec<Node>>),
    Map(Arc<Vec<Member>>),
}

#[derive(Clone, Debug)]
pub(crate) struct Member {
    /// As [`fold_key`] gives it.
    pub key: Arc<str>,
    pub place: Place,
    pub value: Node,
}

/// A key in lower case, with `_` for `-` and spaces.
pub(crate) fn fold_key(key: &str) -> String {
    let key = key
        .trim()
        .to_lowercase()
        .replace(|c: char| c == '-' || c.is_whitespace(), "_");
    key.split('.')
        .map(|part| if part == "center" { "centre" } else { part })
        .collect::<Vec<_>>()
        .join(".")
}

impl Member {
    fn new(key: &str, value: Node) -> Self {
        Self {
            key: key.into(),
            place: value.place.clone(),
            value,
        }
    }
}

impl Node {
    /// The same node, with `null` standing for the removal of a key.
    pub fn null_as_removal(mut self) -> Self {
        if let Content::Empty = self.content {
            self.content = Content::Removed;
        }
        self
    }

    /// Whether this was removed, or is a map that has lost all its keys.
    pub fn is_removed(&self) -> bool {
        match &self.content {
            Content::Removed => true,
            Content::Map(members) => {
                !members.is_empty() && members.iter().all(|member| member.value.is_removed())
            }
            Content::Empty | Content::Scalar(_) | Content::List(_) => false,
        }
    }

    /// The members of a map. Anything else has none.
    pub fn members(&self) -> &[Member] {
        if let Content::Map(members) = &self.content {
            members
        } else {
            &[]
        }
    }

    /// The items that are left of a list. Anything else has none.
    pub fn items(&self) -> impl Iterator<Item = &Self> {
        let all = if let Content::List(items) = &self.content {
            &items[..]
        } else {
            &[]
        };
        all.iter()
            .filter(|item| !matches!(item.content, Content::Removed))
    }

    /// What is given under a key of a map, or under a number of a list, counted from 1.
    pub fn child(&self, part: &str) -> Option<&Self> {
        let child = match part.parse::<usize>() {
            Ok(number) => self.items().nth(number.checked_sub(1)?)?,
            Err(_) => {
                &self
                    .members()
                    .iter()
                    .find(|member| *member.key == *part)?
                    .value
            }
        };
        (!matches!(child.content, Content::Empty) && !child.is_removed()).then_some(child)
    }

    /// Removes a key from a map.
    pub fn take(&mut self, key: &str) -> Option<Self> {
        let Content::Map(members) = &mut self.content else {
            return None;
        };
        let position = members.iter().position(|member| *member.key == *key)?;
        Some(Arc::make_mut(members).remove(position).value)
    }

    /// Gives a dotted key a value, making the maps on the way. A number picks an item of a list, counted from 1.
    pub fn set(&mut self, key: &str, value: Self) -> Result<()> {
        if key.split('.').count() > DEEPEST || key.split('.').any(str::is_empty) {
            return Err(value
                .place
                .error("this is no key; write one such as method.theta"));
        }
        let slot = key
            .split('.')
            .try_fold(self, |node, part| node.slot(part, &value.place))?;
        *slot = value;
        Ok(())
    }

    /// The child under `part`, which is made at `place` if there is none.
    fn slot(&mut self, part: &str, place: &Place) -> Result<&mut Self> {
        match self.content {
            Content::Empty | Content::Removed => self.content = Content::Map(Arc::default()),
            Content::Scalar(_) => {
                self.content = Content::Map(vec![Member::new(LONE_WORD, self.clone())].into())
            }
            Content::List(_) | Content::Map(_) => {}
        }
        match &mut self.content {
            Content::Map(members) => {
                let members = Arc::make_mut(members);
                let position = members
                    .iter()
                    .position(|member| *member.key == *part)
                    .unwrap_or(members.len());
                if position == members.len() {
                    members.push(Member::new(
                        part,
                        Self {
                            place: place.clone(),
                            content: Content::Empty,
                        },
                    ));
                }
                Ok(&mut members[position].value)
            }
            Content::List(items) => match part.parse::<usize>() {
                Ok(number @ 1..) if number <= items.len() => {
                    Ok(&mut Arc::make_mut(items)[number - 1])
                }
                Ok(_) | Err(_) => Err(place.error(format!(
                    "`{part}` is no item of this list; give a number from 1 to {}",
                    items.len()
                ))),
            },
            Content::Empty | Content::Removed | Content::Scalar(_) => {
                unreachable!("it was made a map")
            }
        }
    }

    /// The value as it was written, on one line.
    pub fn text(&self) -> String {
        let mut text = String::new();
        self.write(&mut text);
        text
    }

    fn write(&self, text: &mut String) {
        match &self.content {
            Content::Empty | Content::Removed => *text += "null",
            Content::Scalar(own) => *text += own,
            Content::List(items) => {
                *text += "[";
                for (k, item) in items.iter().enumerate() {
                    *text += if k == 0 { "" } else { ", " };
                    item.write(text);
                }
                *text += "]";
            }
            Content::Map(members) => {
                *text += "{";
                for (k, member) in members.iter().enumerate() {
                    text.extend([if k == 0 { "" } else { ", " }, &member.key, ": "]);
                    member.value.write(text);
                }
                *text += "}";
            }
        }
    }

    fn children(&self) -> impl Iterator<Item = &Self> {
        self.items()
            .chain(self.members().iter().map(|member| &member.value))
    }

    pub fn depth(&self) -> usize {
        1 + self.children().map(Self::depth).max().unwrap_or(0)
    }

    /// The least number of bytes in which the values could be written without aliases.
    pub fn size(&self) -> usize {
        let own = if let Content::Scalar(text) = &self.content {
            text.len()
        } else {
            0
        };
        1 + own + self.children().map(Self::size).sum::<usize>()
    }
}
