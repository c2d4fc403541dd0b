//! A polygon's mesh, with a group for each part of its boundary.

use tifiss_core::mesh::{Point, Polygon, PolygonPart};

use super::gmsh::Elements;
use super::group::{Dimension, Group};

pub(super) fn canonical_text(
    vertices: &[Point],
    holes: &[Vec<Point>],
    slits: &[Vec<Point>],
    size: f64,
) -> tifiss_core::Result<String> {
    let outline = Polygon::new(vertices.to_vec());
    let with_holes = holes.iter().cloned().fold(outline, Polygon::hole);
    let polygon = slits.iter().cloned().fold(with_holes, Polygon::slit);
    let mesh = polygon.mesh(size)?;
    Ok(Elements::of(&mesh, mesh.boundary()).canonical_text(&groups(holes.len(), slits.len())))
}

fn groups(holes: usize, slits: usize) -> Vec<Group> {
    let mut groups = Vec::new();
    let mut add = |name: String, parts: &[PolygonPart]| {
        groups.push(Group {
            dimension: Dimension::Curve,
            number: groups.len() as u32 + 1,
            name: Some(name),
            labels: parts.iter().map(|part| part.label()).collect(),
        });
    };
    add("outer".into(), &[PolygonPart::Outer]);
    for k in 0..holes {
        add(format!("hole-{}", k + 1), &[PolygonPart::Hole(k)]);
    }
    for k in 0..slits {
        let (left, right) = (PolygonPart::SlitLeft(k), PolygonPart::SlitRight(k));
        add(format!("slit-{}", k + 1), &[left, right]);
        add(format!("slit-{}-left", k + 1), &[left]);
        add(format!("slit-{}-right", k + 1), &[right]);
    }
    groups
}
