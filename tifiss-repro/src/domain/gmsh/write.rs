//! Writes Gmsh 2.2 text. As in Gmsh's own files, an element stands once for each group that it is in.

use tifiss_core::mesh::{Edge, Mesh};

use crate::domain::group::{Dimension, Group, groups_by_label};
use crate::text::{exact, printable};

/// Points, and lines and triangles with their labels.
pub(crate) struct Elements {
    pub points: Vec<[f64; 2]>,
    pub lines: Vec<([usize; 2], u32)>,
    pub triangles: Vec<([usize; 3], u32)>,
}

/// How elements and their geometrical entities are numbered.
#[derive(Clone, Copy)]
enum Numbering {
    /// Each line of text has a new number, and a group is an entity.
    Canonical,
    /// An element keeps its number in all its groups, and a label is an entity. Gmsh gives a group whole entities,
    /// and takes a new number for a new element.
    ForGmsh,
}

impl Elements {
    /// A mesh's triangles, and these of its edges.
    pub(in crate::domain) fn of(mesh: &Mesh, edges: impl Iterator<Item = (Edge, u32)>) -> Self {
        let line = |(edge, label)| (mesh.ends(edge).map(|end| end.index()), label);
        let triangle = |t| (mesh.corners(t).map(|corner| corner.index()), mesh.region(t));
        Self {
            points: mesh.vertices().map(|vertex| mesh.point(vertex)).collect(),
            lines: edges.map(line).collect(),
            triangles: mesh.triangles().map(triangle).collect(),
        }
    }

    /// The text that is archived. Input hashes are taken of it, so it must never change.
    pub(in crate::domain) fn canonical_text(&self, groups: &[Group]) -> String {
        self.text(groups, Numbering::Canonical)
    }

    /// A text in which Gmsh finds each element once, and in just its own groups.
    pub fn text_for_gmsh(&self, groups: &[Group]) -> String {
        self.text(groups, Numbering::ForGmsh)
    }

    fn text(&self, groups: &[Group], numbering: Numbering) -> String {
        let name = |group: &Group| {
            let name = printable(group.name.as_ref()?);
            Some(format!(
                "{} {} \"{name}\"\n",
                group.dimension as u8, group.number
            ))
        };
        let node =
            |(tag, [x, y]): (usize, &[f64; 2])| format!("{tag} {} {} 0\n", exact(*x), exact(*y));
        [
            "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n".to_owned(),
            section("PhysicalNames", groups.iter().filter_map(name).collect()),
            section("Nodes", (1..).zip(&self.points).map(node).collect()),
            section("Elements", self.element_rows(groups, numbering)),
        ]
        .concat()
    }

    fn element_rows(&self, groups: &[Group], numbering: Numbering) -> Vec<String> {
        let by_label = groups_by_label(groups);
        let lines = self
            .lines
            .iter()
            .map(|(ends, label)| (Dimension::Curve, &ends[..], *label));
        let triangles = self
            .triangles
            .iter()
            .map(|(corners, label)| (Dimension::Surface, &corners[..], *label));
        let mut rows = Vec::new();
        for (place, (dimension, nodes, label)) in lines.chain(triangles).enumerate() {
            let nodes: String = nodes.iter().map(|node| format!(" {}", node + 1)).collect();
            let numbers = match by_label.get(&(dimension, label)) {
                Some(groups) => groups.iter().map(|group| group.number).collect(),
                None => vec![0],
            };
            for group in numbers {
                let (number, entity) = match numbering {
                    Numbering::Canonical => (rows.len() + 1, group.max(1)),
                    Numbering::ForGmsh => (place + 1, label.saturating_add(1)),
                };
                // The element types of lines and triangles are their dimensions.
                rows.push(format!(
                    "{number} {} 2 {group} {entity}{nodes}\n",
                    dimension as u8
                ));
            }
        }
        rows
    }
}

fn section(name: &str, rows: Vec<String>) -> String {
    if rows.is_empty() {
        return String::new();
    }
    format!("${name}\n{}\n{}$End{name}\n", rows.len(), rows.concat())
}
