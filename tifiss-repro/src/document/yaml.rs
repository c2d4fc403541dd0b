//! From YAML text to a tree.

use std::collections::HashMap;
use std::ops::Range;

use saphyr_parser::{Event, Parser, ScalarStyle, Span, StrInput};

use super::commas;
use super::spaces::Spaces;
use super::tree::{Content, DEEPEST, Member, Node, Place, fold_key};
use crate::error::{Error, Result};

/// Aliases count with all that they stand for, so a small file cannot expand without bound.
const MOST_NODES: usize = 500_000;
const MOST_ALIASED_MB: usize = 1;

/// The one document of a text.
pub(crate) struct Document {
    pub root: Node,
    /// Remarks on what may have been meant otherwise.
    pub notes: Vec<String>,
}

/// `has_lines` says whether places name lines.
pub(crate) fn parse(text: &str, source: &str, has_lines: bool) -> Result<Document> {
    let place = Place {
        source: source.into(),
        position: has_lines.then_some([1, 1]),
    };
    if text.contains('\0') {
        return Err(place.error("this is not a text file; give a YAML file"));
    }
    if text.trim_start().starts_with("```") {
        return Err(place
            .error("``` is Markdown's fence, and no part of YAML; remove it here and at the end"));
    }
    // The parser may hold a whole bracket in memory before it gives up the first value.
    if text.matches(',').count() > MOST_NODES {
        return Err(place.error(format!(
            "the file has over {MOST_NODES} values; shorten its lists"
        )));
    }
    let (plain, spaces) = Spaces::level(text);
    let mut reader = Reader {
        parser: Parser::new_from_str(&plain),
        spaces,
        place,
        span: 0..0,
        anchors: HashMap::new(),
        size: Size::default(),
        most_bytes: text.len() + (MOST_ALIASED_MB << 20),
        notes: Vec::new(),
    };
    Ok(Document {
        root: reader.root()?,
        notes: reader.notes,
    })
}

pub(crate) fn is_null(text: &str) -> bool {
    text == "~" || text.eq_ignore_ascii_case("null")
}

struct Reader<'a> {
    parser: Parser<'a, StrInput<'a>>,
    spaces: Spaces,
    /// That of the last event.
    place: Place,
    /// The characters of the last event.
    span: Range<usize>,
    anchors: HashMap<usize, (Node, Size)>,
    /// Of all that was read so far.
    size: Size,
    most_bytes: usize,
    notes: Vec<String>,
}

#[derive(Clone, Copy, Default)]
struct Size {
    nodes: usize,
    bytes: usize,
}

impl<'a> Reader<'a> {
    fn root(&mut self) -> Result<Node> {
        let mut root = Node {
            place: self.place.clone(),
            content: Content::Empty,
        };
        loop {
            let node = match self.event()? {
                Event::StreamEnd => return Ok(root),
                Event::StreamStart
                | Event::DocumentStart(_)
                | Event::DocumentEnd
                | Event::Nothing => continue,
                event => self.node(event, 0)?,
            };
            match (&root.content, &node.content) {
                (_, Content::Empty) => {}
                (Content::Empty, _) => root = node,
                _ => {
                    let message =
                        "a second YAML document starts here; keep one experiment in a file";
                    return Err(node.place.error(message));
                }
            }
        }
    }

    fn event(&mut self) -> Result<Event<'a>> {
        let next = self
            .parser
            .next_event()
            .unwrap_or(Ok((Event::StreamEnd, Span::default())));
        let span = next
            .as_ref()
            .map_or_else(|error| Span::empty(*error.marker()), |(_, span)| *span);
        self.span = span.start.index()..span.end.index();
        if let Some(position) = &mut self.place.position {
            *position = [span.start.line(), span.start.col() + 1];
        }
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
        if depth > DEEPEST {
            return Err(too_deep(&place));
        }
        self.size.nodes += 1;
        let (content, anchor, tag) = match event {
            Event::Alias(anchor) => (self.alias(anchor, depth)?, 0, None),
            Event::Scalar(text, style, anchor, tag) => (self.scalar(&text, style), anchor, tag),
            Event::SequenceStart(anchor, tag) => (self.list(depth)?, anchor, tag),
            Event::MappingStart(anchor, tag) => (self.map(depth)?, anchor, tag),
            _ => return Err(place.error("the file ends early; close the brackets")),
        };
        if tag.is_some_and(|tag| !tag.is_yaml_core_schema()) {
            return Err(place.error(
                "YAML reads `!` as the start of a tag; write `not`, or put the value in quotes",
            ));
        }
        if self.size.nodes > MOST_NODES || self.size.bytes > self.most_bytes {
            return Err(place.error(format!(
                "the file expands past the limit of {MOST_NODES} values, or by over {MOST_ALIASED_MB} MB; use fewer aliases"
            )));
        }
        let node = Node { place, content };
        if anchor != 0 {
            let size = Size {
                nodes: self.size.nodes - before.nodes,
                bytes: self.size.bytes - before.bytes,
            };
            self.anchors.insert(anchor, (node.clone(), size));
        }
        Ok(node)
    }

    fn alias(&mut self, anchor: usize, depth: usize) -> Result<Content> {
        let Some((node, size)) = self.anchors.get(&anchor) else {
            return Err(self
                .place
                .error("an alias may not lie within its own anchor"));
        };
        if depth + node.depth() > DEEPEST {
            return Err(too_deep(&self.place));
        }
        self.size.nodes += size.nodes;
        self.size.bytes += size.bytes;
        Ok(node.content.clone())
    }

    fn scalar(&mut self, text: &str, style: ScalarStyle) -> Content {
        self.size.bytes += text.len();
        if style == ScalarStyle::Plain && (text.is_empty() || is_null(text)) {
            return Content::Empty;
        }
        Content::Scalar(self.spaces.restore(text, &self.span).trim().into())
    }

    fn list(&mut self, depth: usize) -> Result<Content> {
        let (mut items, mut is_tight, mut last_end) = (Vec::new(), Vec::new(), None);
        loop {
            let event = self.event()?;
            if matches!(event, Event::SequenceEnd) {
                break;
            }
            let is_plain = matches!(event, Event::Scalar(_, ScalarStyle::Plain, ..));
            is_tight.push(is_plain && last_end.is_some_and(|end| end + 1 == self.span.start));
            last_end = is_plain.then_some(self.span.end);
            items.push(self.node(event, depth + 1)?);
        }
        self.notes.extend(commas::judge_list(&items, &is_tight)?);
        items.shrink_to_fit();
        Ok(Content::List(items.into()))
    }

    fn map(&mut self, depth: usize) -> Result<Content> {
        let mut entries = Vec::<(Node, Node)>::new();
        loop {
            let event = self.event()?;
            if matches!(event, Event::MappingEnd) {
                return Ok(Content::Map(members(entries)?.into()));
            }
            let key = self.node(event, depth + 1)?;
            let event = self.event()?;
            let value = self.node(event, depth + 1)?;
            if let (Content::Empty, Some((_, before))) = (&value.content, entries.last_mut())
                && let Some(whole) = commas::rejoin(before, &key)?
            {
                before.content = Content::Scalar(whole.into());
            } else {
                entries.push((key, value));
            }
        }
    }
}

fn too_deep(place: &Place) -> Error {
    place.error(format!(
        "the nesting is deeper than the limit of {DEEPEST} levels; flatten it"
    ))
}

/// Refuses a repeated key, and resolves `<<`.
fn members(entries: Vec<(Node, Node)>) -> Result<Vec<Member>> {
    let (mut members, mut merged) = (Vec::with_capacity(entries.len()), Vec::new());
    let mut seen = HashMap::new();
    for (Node { place, content }, value) in entries {
        let Content::Scalar(name) = content else {
            return Err(place.error("a key must be a word"));
        };
        let member = Member {
            key: fold_key(&name).into(),
            place,
            value,
        };
        if &*name == "<<" {
            match &member.value.content {
                Content::List(maps) => merged.extend(maps.iter().cloned()),
                _ => merged.push(member.value),
            }
        } else if let Some(first) = seen.insert(member.key.clone(), members.len()) {
            let Member { place: first, .. } = &members[first];
            let message =
                format!("the key `{name}` is repeated (first at {first}); keep one of the two");
            return Err(member.place.error(message));
        } else {
            members.push(member);
        }
    }
    for map in merged {
        let Content::Map(more) = &map.content else {
            return Err(map.place.error("`<<` merges maps only"));
        };
        let is_new = |member: &&Member| seen.insert(member.key.clone(), 0).is_none();
        members.extend(more.iter().filter(is_new).cloned());
    }
    Ok(members)
}
