//! The coarse mesh of an experiment, with its named groups.
//!
//! A polygon or a file is first turned into canonical Gmsh text. That text is hashed and archived, and the run itself
//! starts from it, so a rerun needs neither the file nor the mesher.

mod gmsh_read;
mod gmsh_write;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::Path;
use std::sync::Arc;

pub(crate) use gmsh_write::write_gmsh;
use tifiss_core::mesh::{Mesh, MeshBuilder, Polygon, PolygonPart, Shape};

use crate::error::{Error, Result, suggest};
use crate::text;

const LARGEST_FILE_MB: u64 = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Dimension {
    Curve = 1,
    Surface = 2,
}

/// A physical group. A label of the mesh stands for one set of groups, so groups may overlap.
#[derive(Clone, Debug)]
pub(crate) struct Group {
    pub dimension: Dimension,
    pub number: u32,
    pub name: Option<String>,
    pub labels: Vec<u32>,
}

#[derive(Clone)]
pub(crate) enum Domain {
    Structured(Shape, usize),
    Meshed(Arc<Meshed>),
}

pub(crate) struct Meshed {
    mesh: Mesh,
    groups: Vec<Group>,
    text: String,
}

impl Domain {
    pub fn from_polygon(
        vertices: &[[f64; 2]],
        holes: &[Vec<[f64; 2]>],
        slits: &[Vec<[f64; 2]>],
        size: f64,
    ) -> Result<Self> {
        let outline = Polygon::new(vertices.to_vec());
        let with_holes = holes.iter().cloned().fold(outline, Polygon::hole);
        let polygon = slits.iter().cloned().fold(with_holes, Polygon::slit);
        let mesh = polygon.mesh(size)?;

        let mut parts = vec![("outer".to_owned(), vec![PolygonPart::Outer])];
        parts.extend(
            (0..holes.len()).map(|k| (format!("hole-{}", k + 1), vec![PolygonPart::Hole(k)])),
        );
        for k in 0..slits.len() {
            let (left, right) = (PolygonPart::SlitLeft(k), PolygonPart::SlitRight(k));
            let sides = [
                ("", vec![left, right]),
                ("-left", vec![left]),
                ("-right", vec![right]),
            ];
            parts.extend(sides.map(|(side, parts)| (format!("slit-{}{side}", k + 1), parts)));
        }
        let group = |(number, (name, parts)): (u32, (String, Vec<PolygonPart>))| Group {
            dimension: Dimension::Curve,
            number,
            name: Some(name),
            labels: parts.into_iter().map(PolygonPart::label).collect(),
        };
        Self::from_archive(&canonical_text(
            &mesh,
            &(1..).zip(parts).map(group).collect::<Vec<_>>(),
        ))
    }

    pub fn from_file(path: &Path) -> Result<Self> {
        Self::from_gmsh(
            &text::read_file(path, LARGEST_FILE_MB)?,
            &path.display().to_string(),
        )
    }

    pub fn from_gmsh(bytes: &[u8], source: &str) -> Result<Self> {
        let (mesh, groups) = gmsh_read::read(bytes, source)?
            .build()
            .map_err(|error| Error::input(source, error))?;
        if let Some([x, y]) = unmerged_seam(&mesh) {
            let message = format!(
                "two pieces of the mesh meet at ({x}, {y}) without sharing their nodes; \
                 join the surfaces in Gmsh, with Coherence or BooleanFragments, and mesh again"
            );
            return Err(Error::input(source, message));
        }
        Self::from_archive(&canonical_text(&mesh, &groups))
    }

    pub fn from_archive(text: &str) -> Result<Self> {
        let (mesh, groups) = gmsh_read::read(text.as_bytes(), "mesh.msh")?.build()?;
        Ok(Self::Meshed(Arc::new(Meshed {
            mesh,
            groups,
            text: text.into(),
        })))
    }

    pub fn mesh(&self) -> tifiss_core::Result<Mesh> {
        match self {
            Self::Structured(shape, level) => shape.mesh(*level),
            Self::Meshed(meshed) => Ok(meshed.mesh.clone()),
        }
    }

    /// The canonical text, unless the mesh is a structured one.
    pub fn text(&self) -> Option<&str> {
        if let Self::Meshed(meshed) = self {
            Some(&meshed.text)
        } else {
            None
        }
    }

    pub fn groups(&self) -> &[Group] {
        if let Self::Meshed(meshed) = self {
            &meshed.groups
        } else {
            &[]
        }
    }

    /// The group with this name or number, or else why there is none.
    pub fn group(&self, dimension: Dimension, wanted: &str) -> std::result::Result<&Group, String> {
        let groups = || {
            self.groups()
                .iter()
                .filter(|group| group.dimension == dimension)
        };
        let found = (groups().find(|group| group.name.as_deref() == Some(wanted)))
            .or_else(|| groups().find(|group| wanted.parse() == Ok(group.number)))
            .or_else(|| {
                groups().find(|group| {
                    group
                        .name
                        .as_ref()
                        .is_some_and(|name| name.to_lowercase() == wanted.to_lowercase())
                })
            });
        found.ok_or_else(|| {
            let names: Vec<_> = groups()
                .map(|group| group.name.clone().unwrap_or(group.number.to_string()))
                .collect();
            let (kind, remedy) = match dimension {
                Dimension::Curve => ("boundary", "use `where`"),
                Dimension::Surface => ("surface", "use `if(condition, a, b)` in an expression"),
            };
            let hint = if names.is_empty() {
                format!("it has none, so {remedy}")
            } else {
                suggest(wanted, names.iter().map(|name| &**name))
            };
            let inner = if dimension == Dimension::Curve {
                " (curves inside the domain do not count)"
            } else {
                ""
            };
            format!("the mesh has no {kind} group `{wanted}`{inner}; {hint}")
        })
    }

    /// The one way in which canonical settings name a group.
    pub fn spelling(&self, group: &Group) -> String {
        let finds_it = |name: &String| {
            name.trim() == name
                && self
                    .group(group.dimension, name)
                    .is_ok_and(|found| found.number == group.number)
        };
        group
            .name
            .clone()
            .filter(finds_it)
            .unwrap_or(group.number.to_string())
    }
}

fn canonical_text(mesh: &Mesh, groups: &[Group]) -> String {
    let points: Vec<_> = mesh.vertices().map(|vertex| mesh.point(vertex)).collect();
    let boundary: Vec<_> = mesh
        .boundary()
        .map(|(edge, label)| (mesh.ends(edge).map(|end| end.index()), label))
        .collect();
    let triangles: Vec<_> = mesh
        .triangles()
        .map(|t| (mesh.corners(t).map(|corner| corner.index()), mesh.region(t)))
        .collect();
    write_gmsh(&points, &boundary, &triangles, groups)
}

/// A point where the boundaries of two separate pieces coincide. The two sides of a crack belong to one piece.
fn unmerged_seam(mesh: &Mesh) -> Option<[f64; 2]> {
    let mut pieces = vec![None; mesh.triangle_count()];
    for first in mesh.triangles() {
        let mut pending = vec![first];
        while let Some(triangle) = pending.pop() {
            if pieces[triangle.index()].is_none() {
                pieces[triangle.index()] = Some(first);
                pending.extend(
                    mesh.sides(triangle)
                        .into_iter()
                        .map(|edge| mesh.neighbours(edge))
                        .flat_map(|(a, b)| [Some(a), b])
                        .flatten(),
                );
            }
        }
    }
    let [low, high] = mesh.bounds();
    let grain = 1e-8 * (high[0] - low[0]).max(high[1] - low[1]);
    let mut seen = HashMap::new();
    mesh.boundary()
        .map(|(edge, _)| (mesh.midpoint(edge), pieces[mesh.neighbours(edge).0.index()]))
        .find_map(|(at, piece)| {
            let other = seen.insert(
                [0, 1].map(|k| ((at[k] - low[k]) / grain).round() as i64),
                piece,
            );
            other.is_some_and(|other| other != piece).then_some(at)
        })
}

/// What a Gmsh file holds: points, and each element with the numbers of its groups.
#[derive(Default)]
struct Contents {
    points: Vec<[f64; 2]>,
    lines: BTreeMap<[usize; 2], BTreeSet<u32>>,
    triangles: BTreeMap<[usize; 3], BTreeSet<u32>>,
    names: BTreeMap<(Dimension, u32), String>,
}

impl Contents {
    fn build(&self) -> tifiss_core::Result<(Mesh, Vec<Group>)> {
        let none = BTreeSet::new();
        let sets: Vec<_> = self
            .lines
            .values()
            .chain(self.triangles.values())
            .chain([&none])
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect();
        let label = |set: &BTreeSet<u32>| sets.partition_point(|&other| other < set) as u32;
        let mut builder = MeshBuilder::new(self.points.clone());
        self.triangles
            .iter()
            .fold(&mut builder, |builder, (&corners, set)| {
                builder.triangle(corners, label(set))
            });
        self.lines
            .iter()
            .fold(&mut builder, |builder, (&ends, set)| {
                builder.label(ends, label(set))
            });
        let mesh = builder.build()?;

        let on_curves = mesh.boundary().map(|(_, label)| (Dimension::Curve, label));
        let used: BTreeSet<_> = on_curves
            .chain(
                mesh.triangles()
                    .map(|t| (Dimension::Surface, mesh.region(t))),
            )
            .collect();
        let mut labels = BTreeMap::<_, Vec<_>>::new();
        for (dimension, label) in used {
            sets[label as usize]
                .iter()
                .for_each(|&number| labels.entry((dimension, number)).or_default().push(label));
        }
        let group = |(key @ (dimension, number), labels)| Group {
            dimension,
            number,
            name: self.names.get(&key).cloned(),
            labels,
        };
        Ok((mesh, labels.into_iter().map(group).collect()))
    }
}
