//! Writes Gmsh 2.2 text.

use std::collections::HashMap;

use super::{Dimension, Group};
use crate::text::{exact, printable};

/// A mesh with its groups. As in Gmsh's own files, an element stands once for each group that it is in.
pub(crate) fn write_gmsh(
    points: &[[f64; 2]],
    boundary: &[([usize; 2], u32)],
    triangles: &[([usize; 3], u32)],
    groups: &[Group],
) -> String {
    let mut numbers = HashMap::<_, Vec<_>>::new();
    for group in groups {
        group.labels.iter().for_each(|&label| {
            numbers
                .entry((group.dimension, label))
                .or_default()
                .push(group.number)
        });
    }
    let lines = boundary
        .iter()
        .map(|(ends, label)| (Dimension::Curve, &ends[..], *label));
    let mut elements = Vec::new();
    for (dimension, nodes, label) in lines.chain(
        triangles
            .iter()
            .map(|(corners, label)| (Dimension::Surface, &corners[..], *label)),
    ) {
        let nodes: String = nodes.iter().map(|node| format!(" {}", node + 1)).collect();
        for number in numbers
            .get(&(dimension, label))
            .map_or(&[0][..], |numbers| numbers)
        {
            // The element types of lines and triangles are their dimensions.
            elements.push(format!(
                "{} {} 2 {number} {}{nodes}\n",
                elements.len() + 1,
                dimension as u8,
                number.max(&1)
            ));
        }
    }
    let name = |g: &Group| {
        Some(format!(
            "{} {} \"{}\"\n",
            g.dimension as u8,
            g.number,
            printable(g.name.as_ref()?)
        ))
    };
    let nodes = (1..)
        .zip(points)
        .map(|(tag, [x, y]): (usize, _)| format!("{tag} {} {} 0\n", exact(*x), exact(*y)));
    let sections = [
        ("PhysicalNames", groups.iter().filter_map(name).collect()),
        ("Nodes", nodes.collect()),
        ("Elements", elements),
    ];
    let section = |(name, lines): &(&str, Vec<String>)| {
        format!("${name}\n{}\n{}$End{name}\n", lines.len(), lines.concat())
    };
    "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n".to_owned()
        + &sections
            .iter()
            .filter(|s| !s.1.is_empty())
            .map(section)
            .collect::<String>()
}
