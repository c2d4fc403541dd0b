//! A mesh file, as the rules and regions of an experiment use it.

use std::path::{Path, PathBuf};

use super::sections::Problem;
use crate::document::places::{Places, join, with_paths};
use crate::domain::{Dimension, Domain, MeshFile};
use crate::error::Result;

/// The file that `domain.path` means. It may have come from Windows, or from a web page with its no-break spaces.
pub(super) fn path(folder: &Path, given: &str) -> PathBuf {
    let given = given.replace('\\', "/");
    let exact = folder.join(&given);
    if exact.exists() {
        exact
    } else {
        folder.join(given.replace(char::is_whitespace, " "))
    }
}

/// Each key `group` of a problem, with its path and the kind of group that it names.
pub(super) fn named_groups(problem: &Problem) -> impl Iterator<Item = (String, Dimension, &str)> {
    let curves = with_paths("problem.boundary", &problem.boundary)
        .filter_map(|(path, rule)| Some((path, Dimension::Curve, rule.group.as_deref()?)));
    let surfaces = with_paths("problem.regions", &problem.regions)
        .map(|(path, region)| (path, Dimension::Surface, &*region.group));
    curves
        .chain(surfaces)
        .map(|(item, dimension, name)| (join(&item, "group"), dimension, name))
}

/// The domain that a file gives this problem. Warnings about the file and its groups are added to `notes`.
pub(super) fn domain(
    path: &Path,
    problem: &Problem,
    places: &Places,
    notes: &mut Vec<String>,
) -> Result<Domain> {
    let at_path = |error| places.error("domain.path", error);
    let file = MeshFile::read(path).map_err(at_path)?;
    let mut note = |key: &str, warnings: &[String]| {
        notes.extend(
            warnings
                .iter()
                .map(|warning| places.error(key, warning).to_string()),
        );
    };
    note("domain.path", file.warnings());
    for (key, dimension, name) in named_groups(problem) {
        let warnings = file
            .examine(dimension, name)
            .map_err(|message| places.error(&key, message))?;
        note(&key, &warnings);
    }
    let curves: Vec<_> = problem
        .boundary
        .iter()
        .filter_map(|rule| rule.group.as_deref())
        .collect();
    Domain::from_file(&file, &curves).map_err(at_path)
}
