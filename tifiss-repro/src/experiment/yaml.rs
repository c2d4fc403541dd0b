//! YAML as a tree in which every node knows where it was written.

use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;

use saphyr_parser::{Event, Parser, ScalarStyle, Span};

use crate::error::{Error, Result};

const DEEPEST: usize = 32;
/// Aliases count with all that they stand for, so a small file cannot expand without bound.
const MOST_NODES: usize = 500_000;
const MOST_BYTES: usize = 16 << 20;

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

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub place: Place,
    pub content: Content,
}

#[derive(Clone, Debug)]
pub(crate) enum Content {
    Empty,
    Scalar(String),
    List(Vec<Node>),
    Map(Vec<Member>),
}

#[derive(Clone, Debug)]
pub(crate) struct Member {
    /// In lower case, with `_` for `-` and spaces.
    pub key: String,
    pub place: Place,
    pub value: Node,
}

pub(crate) fn fold_key(key: &str) -> String {
    let key = key.trim().to_lowercase().replace(['-', ' '], "_");
    key.split('.')
        .map(|part| if part == "center" { "centre" } else { part })
        .collect::<Vec<_>>()
        .join(".")
}

impl Node {
    /// The one document of a text. `has_lines` says whether places name lines.
    pub fn parse(text: &str, source: &str, has_lines: bool) -> Result<Self> {
        // Text pasted from a web page or a PDF has no-break spaces.
        let text = text.replace(['\u{a0}', '\u{202f}'], " ");
        let place = Place {
            source: source.into(),
            position: has_lines.then_some([1, 1]),
        };
        if text.contains('\0') {
            return Err(place.error("this is not a text file; give a YAML file"));
        }
        let mut reader = Reader {
            parser: Parser::new_from_str(&text),
            place,
            anchors: HashMap::new(),
            size: [0; 2],
        };
        let mut documents = Vec::new();
        loop {
            match reader.event()? {
                Event::StreamEnd => break,
                Event::StreamStart
                | Event::DocumentStart(_)
                | Event::DocumentEnd
                | Event::Nothing => {}
                event => documents.push(reader.node(event, 0)?),
            }
        }
        documents.retain(|node| !matches!(node.content, Content::Empty));
        match documents.get(1) {
            Some(second) => Err(second
                .place
                .error("a second YAML document starts here; keep one experiment in a file")),
            None => Ok(documents.pop().unwrap_or(Self {
                place: reader.place,
                content: Content::Empty,
            })),
        }
    }

    /// Removes a key from a map.
    pub fn take(&mut self, key: &str) -> Option<Self> {
        let Content::Map(members) = &mut self.content else {
            return None;
        };
        Some(
            members
                .remove(members.iter().position(|member| member.key == key)?)
                .value,
        )
    }

    /// Gives a dotted key a value, making the maps on the way. A number picks an item of a list, counted from 1.
    pub fn set(&mut self, key: &str, value: Self) -> Result<()> {
        let mut node = self;
        if key.split('.').count() > DEEPEST {
            return Err(value.place.error("the key has too many parts"));
        }
        for part in key.split('.') {
            if matches!(node.content, Content::Empty) {
                node.content = Content::Map(Vec::new());
            }
            node = match &mut node.content {
                Content::Map(members) => {
                    let found = members
                        .iter()
                        .position(|member| member.key == part)
                        .unwrap_or_else(|| {
                            let empty = Self {
                                place: value.place.clone(),
                                content: Content::Empty,
                            };
                            members.push(Member {
                                key: part.into(),
                                place: value.place.clone(),
                                value: empty,
                            });
                            members.len() - 1
                        });
                    &mut members[found].value
                }
                Content::List(items) => {
                    let message = format!(
                        "`{part}` is no item of this list; give a number from 1 to {}",
                        items.len()
                    );
                    let item = part
                        .parse::<usize>()
                        .ok()
                        .and_then(|number| items.get_mut(number.checked_sub(1)?));
                    item.ok_or_else(|| value.place.error(message))?
                }
                _ => {
                    return Err(value.place.error(format!(
                        "what comes before `{part}` is a single value, and has no keys"
                    )));
                }
            };
        }
        *node = value;
        Ok(())
    }

    /// The value as it was written, on one line.
    pub fn text(&self) -> String {
        let join = |parts: Vec<String>| parts.join(", ");
        match &self.content {
            Content::Empty => "null".into(),
            Content::Scalar(text) => text.clone(),
            Content::List(items) => format!("[{}]", join(items.iter().map(Self::text).collect())),
            Content::Map(members) => format!(
                "{{{}}}",
                join(
                    members
                        .iter()
                        .map(|m| format!("{}: {}", m.key, m.value.text()))
                        .collect()
                )
            ),
        }
    }

    fn depth(&self) -> usize {
        1 + match &self.content {
            Content::List(items) => items.iter().map(Self::depth).max().unwrap_or(0),
            Content::Map(members) => members
                .iter()
                .map(|member| member.value.depth())
                .max()
                .unwrap_or(0),
            _ => 0,
        }
    }
}

struct Reader<'a> {
    parser: Parser<'a, saphyr_parser::StrInput<'a>>,
    /// That of the last event.
    place: Place,
    anchors: HashMap<usize, (Node, [usize; 2])>,
    /// The nodes and the bytes of text so far.
    size: [usize; 2],
}

impl<'a> Reader<'a> {
    fn event(&mut self) -> Result<Event<'a>> {
        let next = self
            .parser
            .next_event()
            .unwrap_or(Ok((Event::StreamEnd, Span::default())));
        let marker = next
            .as_ref()
            .map_or_else(|error| *error.marker(), |(_, span)| span.start);
        self.place.position = self
            .place
            .position
            .map(|_| [marker.line(), marker.col() + 1]);
        let remedy = "check the brackets, indent with spaces, and put an expression in quotes";
        next.map(|(event, _)| event).map_err(|error| {
            self.place.error(format!(
                "this is not valid YAML ({}); {remedy}",
                error.info()
            ))
        })
    }

    fn node(&mut self, event: Event<'a>, depth: usize) -> Result<Node> {
        let (place, before) = (self.place.clone(), self.size);
        let too_deep = || {
            place.error(format!(
                "the nesting is deeper than the limit of {DEEPEST} levels; flatten it"
            ))
        };
        self.size[0] += 1;
        if depth > DEEPEST {
            return Err(too_deep());
        }
        let (content, anchor, tag) = match event {
            Event::Alias(anchor) => {
                let (node, size) = self
                    .anchors
                    .get(&anchor)
                    .ok_or_else(|| place.error("an alias may not lie within its own anchor"))?;
                if depth + node.depth() > DEEPEST {
                    return Err(too_deep());
                }
                self.size = [0, 1].map(|k| self.size[k] + size[k]);
                (node.content.clone(), 0, None)
            }
            Event::Scalar(text, style, anchor, tag) => {
                let is_empty = style == ScalarStyle::Plain
                    && ["", "~", "null"].contains(&&*text.to_lowercase());
                self.size[1] += text.len();
                (
                    if is_empty {
                        Content::Empty
                    } else {
                        Content::Scalar(text.trim().into())
                    },
                    anchor,
                    tag,
                )
            }
            Event::SequenceStart(anchor, tag) => (Content::List(self.items(depth)?), anchor, tag),
            Event::MappingStart(anchor, tag) => {
                (Content::Map(members(self.items(depth)?)?), anchor, tag)
            }
            _ => return Err(place.error("the file ends early; close the brackets")),
        };
        if tag.is_some_and(|tag| !tag.is_yaml_core_schema()) {
            return Err(place.error(
                "YAML reads `!` as the start of a tag; write `not`, or put the value in quotes",
            ));
        }
        if self.size[0] > MOST_NODES || self.size[1] > MOST_BYTES {
            return Err(place.error(format!(
                "the file expands past the limit of {MOST_NODES} values or 16 MB; use fewer aliases"
            )));
        }
        let node = Node { place, content };
        if anchor != 0 {
            self.anchors.insert(
                anchor,
                (node.clone(), [0, 1].map(|k| self.size[k] - before[k])),
            );
        }
        Ok(node)
    }

    fn items(&mut self, depth: usize) -> Result<Vec<Node>> {
        let mut items = Vec::new();
        loop {
            match self.event()? {
                Event::SequenceEnd | Event::MappingEnd => return Ok(items),
                event => items.push(self.node(event, depth + 1)?),
            }
        }
    }
}

/// Pairs keys with values, refuses a repeated key, and resolves `<<`.
fn members(items: Vec<Node>) -> Result<Vec<Member>> {
    let (mut members, mut merged, mut seen) = (Vec::<Member>::new(), Vec::new(), HashMap::new());
    let mut items = items.into_iter();
    while let (Some(key), Some(value)) = (items.next(), items.next()) {
        let Content::Scalar(name) = &key.content else {
            return Err(key.place.error("a key must be a word"));
        };
        if let (Content::Empty, Some(Content::Scalar(before))) = (
            &value.content,
            members.last().map(|last| &last.value.content),
        ) {
            // Within braces a comma ends the value, and what follows it reads as a key.
            if before.matches('(').count() > before.matches(')').count() {
                return Err(key.place.error(format!(
                    "the comma after `{before}` ends the value; put the expression in quotes"
                )));
            } else if name.starts_with(|c: char| c.is_ascii_digit())
                && before.ends_with(|c: char| c.is_ascii_digit())
            {
                return Err(key.place.error(format!(
                    "`{before},{name}` has a decimal comma; write {before}.{name}"
                )));
            }
        }
        if name == "<<" {
            merged.extend(if let Content::List(maps) = value.content {
                maps
            } else {
                vec![value]
            });
        } else if let Some(first) = seen.insert(fold_key(name), key.place.clone()) {
            return Err(key.place.error(format!(
                "the key `{name}` is repeated (first at {first}); keep one of the two"
            )));
        } else {
            members.push(Member {
                key: fold_key(name),
                place: key.place,
                value,
            });
        }
    }
    for map in merged {
        let Content::Map(more) = map.content else {
            return Err(map.place.error("`<<` merges maps only"));
        };
        members.extend(more.into_iter().filter(|member| {
            seen.insert(member.key.clone(), member.place.clone())
                .is_none()
        }));
    }
    Ok(members)
}
