//! Physical groups, and how an experiment names one.

use std::collections::HashMap;
use std::fmt;

use crate::error::suggest;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Dimension {
    Point = 0,
    Curve = 1,
    Surface = 2,
}

impl fmt::Display for Dimension {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Point => "point",
            Self::Curve => "curve",
            Self::Surface => "surface",
        })
    }
}

/// A physical group. A label of the mesh stands for one set of groups, so groups may overlap.
#[derive(Clone, Debug)]
pub(crate) struct Group {
    pub dimension: Dimension,
    pub number: u32,
    pub name: Option<String>,
    pub labels: Vec<u32>,
}

/// How a word fits a group, best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    Name,
    Number,
    NameInOtherCase,
    /// With another kind of space, such as a no-break one.
    NameThatLooksAlike,
}

impl Group {
    fn fit(&self, word: &str) -> Option<Fit> {
        let look = |text: &str| text.to_lowercase().replace(char::is_whitespace, " ");
        match &self.name {
            Some(name) if name == word => Some(Fit::Name),
            _ if word.parse() == Ok(self.number) => Some(Fit::Number),
            Some(name) if name.to_lowercase() == word.to_lowercase() => Some(Fit::NameInOtherCase),
            Some(name) if look(name) == look(word) => Some(Fit::NameThatLooksAlike),
            _ => None,
        }
    }

    pub(super) fn name_or_number(&self) -> String {
        self.name.clone().unwrap_or(self.number.to_string())
    }
}

/// The groups that each label stands for, in the order given.
pub(crate) fn groups_by_label(groups: &[Group]) -> HashMap<(Dimension, u32), Vec<&Group>> {
    let mut by_label = HashMap::<_, Vec<_>>::new();
    for group in groups {
        for &label in &group.labels {
            by_label
                .entry((group.dimension, label))
                .or_default()
                .push(group);
        }
    }
    by_label
}

/// The groups of one dimension that a word fits, best first.
pub(super) fn fitting<'a>(
    groups: &'a [Group],
    dimension: Dimension,
    word: &str,
) -> Vec<(Fit, &'a Group)> {
    let candidates = groups.iter().filter(|group| group.dimension == dimension);
    let mut found: Vec<_> = candidates
        .filter_map(|group| Some((group.fit(word)?, group)))
        .collect();
    found.sort_by_key(|&(fit, _)| fit);
    found
}

/// The group that a word fits best, or else why there is none.
pub(super) fn find<'a>(
    groups: &'a [Group],
    dimension: Dimension,
    word: &str,
) -> Result<&'a Group, String> {
    let best = fitting(groups, dimension, word)
        .first()
        .map(|&(_, group)| group);
    best.ok_or_else(|| unknown(groups, dimension, word))
}

/// The message for a word that fits no group.
pub(super) fn unknown(groups: &[Group], dimension: Dimension, word: &str) -> String {
    let candidates = groups.iter().filter(|group| group.dimension == dimension);
    let names: Vec<_> = candidates.map(Group::name_or_number).collect();
    let (kind, without_groups) = match dimension {
        Dimension::Point | Dimension::Curve => ("boundary", "use `where`"),
        Dimension::Surface => ("surface", "use `if(condition, a, b)` in an expression"),
    };
    let remedy = if names.is_empty() {
        format!("it has none, so {without_groups}")
    } else {
        suggest(word, names.iter().map(String::as_str))
    };
    format!("the mesh has no {kind} group `{word}`; {remedy}")
}
