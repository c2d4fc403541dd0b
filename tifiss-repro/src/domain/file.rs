//! A user's mesh file: what a run takes of it, and what must be said about the rest.

use std::collections::{BTreeMap, HashSet};
use std::path::Path;

use tifiss_core::mesh::{Mesh, Point};

use super::gmsh::{self, Elements};
use super::group::{self, Dimension, Fit, Group, fitting};
use super::place::show;
use super::seam;
use crate::error::{Error, Result};
use crate::text;

const LARGEST_FILE_MB: u64 = 256;
const EMBED: &str = "embed the curve in Gmsh, with `Curve{…} In Surface{…}` or BooleanFragments, \
                     and put every surface in a group";

pub(crate) struct MeshFile {
    mesh: Mesh,
    /// The groups that have a part of the mesh.
    groups: Vec<Group>,
    /// All groups that the file mentions.
    declared: Vec<Group>,
    stray_lines: BTreeMap<u32, Point>,
    lost_its_groups: bool,
    warnings: Vec<String>,
}

impl MeshFile {
    pub fn read(path: &Path) -> Result<Self> {
        Self::parse(
            &text::read_file(path, LARGEST_FILE_MB)?,
            &path.display().to_string(),
        )
    }

    pub fn parse(bytes: &[u8], source: &str) -> Result<Self> {
        const JOIN: &str =
            "join the surfaces in Gmsh, with Coherence or BooleanFragments, and mesh again";
        let contents = gmsh::read(bytes, source)?;
        let (mesh, groups) = contents
            .build()
            .map_err(|error| Error::input(source, error))?;
        if let Some(at) = seam::between_pieces(&mesh).map(show) {
            let message =
                format!("two pieces of the mesh meet at {at} without sharing their nodes; {JOIN}");
            return Err(Error::input(source, message));
        }
        let mut warnings = Vec::new();
        if let Some(at) = seam::unnamed(&mesh).map(show) {
            warnings.push(format!(
                "the mesh has a seam at {at}, which counts as a crack with a boundary on each side; {JOIN}, \
                 or if the crack is meant, put both its sides in a physical group"
            ));
        }
        if contents.is_periodic {
            warnings.push(
                "the mesh's $Periodic section is ignored, as there are no periodic conditions: those sides get \
                 the rules of any boundary; if that is meant, remove the section".into(),
            );
        }
        if contents.is_partitioned {
            warnings.push("the mesh is partitioned, and its partitions are taken as one domain; save it without them".into());
        }
        Ok(Self {
            mesh,
            groups,
            declared: contents.declared_groups(),
            stray_lines: contents.stray_lines(),
            lost_its_groups: contents.lost_its_groups,
            warnings,
        })
    }

    /// Remarks on the file as a whole.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The warnings that go with naming a group by this word, or why the word will not do.
    pub fn examine(
        &self,
        dimension: Dimension,
        word: &str,
    ) -> std::result::Result<Vec<String>, String> {
        let fits = fitting(&self.groups, dimension, word);
        let mut warnings = Vec::new();
        let group = match fits[..] {
            [] => return Err(self.why_missing(dimension, word)),
            [(best, first), (next, second), ..] if best == next => {
                return Err(format!(
                    "`{word}` is ambiguous: it fits the names of the {dimension} groups {} and {}; give a group's number",
                    first.number, second.number
                ));
            }
            [(Fit::Name, named), (Fit::Number, numbered), ..] => {
                warnings.push(format!(
                    "`{word}` is ambiguous: it is the name of {dimension} group {}, which is taken, and the number of \
                     group {}; give the groups names that are not numbers",
                    named.number, numbered.number
                ));
                named
            }
            [(_, group), ..] => group,
        };
        if dimension == Dimension::Curve {
            warnings.extend(self.left_out_of(group, word));
        }
        Ok(warnings)
    }

    /// The parts of a curve group that no rule can reach.
    fn left_out_of(&self, curves: &Group, word: &str) -> impl Iterator<Item = String> {
        let lines = self.stray_lines.get(&curves.number).map(|&at| {
            format!("the group `{word}` has lines that are no edge of a triangle, as at {}, and they are ignored; {EMBED}", show(at))
        });
        let mut points = fitting(&self.declared, Dimension::Point, word).into_iter();
        let points = points.any(|(fit, _)| fit == Fit::Name).then(|| {
            format!("`{word}` also names a group of points, which is ignored: a condition holds only on curves; rename it")
        });
        lines.into_iter().chain(points)
    }

    fn why_missing(&self, dimension: Dimension, word: &str) -> String {
        let declared = |dimension| fitting(&self.declared, dimension, word).first().copied();
        let own = declared(dimension).map(|(_, group)| group.number);
        let stray = own
            .and_then(|number| self.stray_lines.get(&number))
            .filter(|_| dimension == Dimension::Curve);
        let is_named = |dimension| declared(dimension).is_some_and(|(fit, _)| fit != Fit::Number);
        match (stray, dimension) {
            _ if self.lost_its_groups && (own.is_some() || word.parse::<u32>().is_ok()) => format!(
                "no element of the mesh is in the group `{word}`, or in any other: with Mesh.SaveAll, Gmsh drops the \
                 groups from version 2.2 of the format; save the mesh as version 4.1, or without Mesh.SaveAll"
            ),
            (Some(&at), _) => format!(
                "no line of the group `{word}` is an edge of a triangle, such as that at {}; {EMBED}",
                show(at)
            ),
            _ if own.is_some() => format!(
                "the group `{word}` has no elements; give it a {dimension} in Gmsh, and mesh again"
            ),
            (_, Dimension::Curve) if declared(Dimension::Point).is_some() => format!(
                "`{word}` is a group of points, and a condition at a point has no meaning in two dimensions; \
                 name a physical curve, such as a small circle around the point"
            ),
            (_, Dimension::Curve) if is_named(Dimension::Surface) => {
                format!(
                    "`{word}` is a surface group, and a boundary rule needs a curve; name a physical curve"
                )
            }
            _ => group::unknown(&self.groups, dimension, word),
        }
    }

    /// The canonical text for an experiment whose rules name these groups. It has the inner curves only if a rule
    /// names one, since they decide nothing otherwise and must not change the input hash.
    pub(super) fn canonical_text(&self, named: &[&str]) -> String {
        let has_any = |group: &Group, labels: &HashSet<u32>| {
            group.labels.iter().any(|label| labels.contains(label))
        };
        let inner_labels = self.mesh.curves().map(|(_, label)| label).collect();
        let mut named = named
            .iter()
            .filter_map(|word| group::find(&self.groups, Dimension::Curve, word).ok());
        if named.any(|group| has_any(group, &inner_labels)) {
            let edges = self.mesh.boundary().chain(self.mesh.curves());
            return Elements::of(&self.mesh, edges).canonical_text(&self.groups);
        }
        let boundary_labels = self.mesh.boundary().map(|(_, label)| label).collect();
        let mut groups = self.groups.clone();
        groups.retain(|group| {
            group.dimension == Dimension::Surface || has_any(group, &boundary_labels)
        });
        Elements::of(&self.mesh, self.mesh.boundary()).canonical_text(&groups)
    }
}
