//! No-break spaces. Text that is pasted from a web page or a PDF has them where YAML needs plain ones, yet within the
//! name of a file or of a group they are meant.

use std::ops::Range;

const NO_BREAK: [char; 2] = ['\u{a0}', '\u{202f}'];

/// Every space of a text with its position, or none if all are plain.
pub(super) struct Spaces(Vec<(usize, char)>);

impl Spaces {
    /// The text with plain spaces only, and what it had.
    pub fn level(text: &str) -> (String, Self) {
        let mut spaces = Vec::new();
        if text.contains(NO_BREAK) {
            let characters = text.chars().enumerate();
            spaces.extend(characters.filter(|(_, c)| *c == ' ' || NO_BREAK.contains(c)));
        }
        (text.replace(NO_BREAK, " "), Self(spaces))
    }

    /// A value that was read from these characters, with its spaces as they were written.
    pub fn restore(&self, value: &str, span: &Range<usize>) -> String {
        let first = self
            .0
            .partition_point(|(position, _)| *position < span.start);
        let mut written = self.0[first..]
            .iter()
            .take_while(|(position, _)| span.contains(position));
        value
            .chars()
            .map(|c| {
                if c == ' ' {
                    written.next().map_or(c, |space| space.1)
                } else {
                    c
                }
            })
            .collect()
    }
}
