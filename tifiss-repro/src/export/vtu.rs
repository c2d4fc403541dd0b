//! Writes VTK's XML format for unstructured grids.

use std::fmt::{Display, Write};
use std::iter::repeat;

use super::grid::Grid;
use crate::archive::{Fields, Snapshot};
use crate::domain::{Dimension, Group, groups_by_label};
use crate::text::{escape_html, exact};

const VECTORS: [&str; 2] = ["displacement", "dual"];
const IN_SPACE: &str = " NumberOfComponents=\"3\"";

struct Cell<'a> {
    vtk_type: u8,
    points: Vec<usize>,
    groups: &'a [&'a Group],
}

pub(super) fn text(snapshot: &Snapshot, groups: &[Group]) -> String {
    let (mut grid, by_label) = (Grid::new(snapshot), groups_by_label(groups));
    let cell = |vtk_type, points, key| Cell {
        vtk_type,
        points,
        groups: by_label.get(&key).map_or(&[], Vec::as_slice),
    };
    let triangles = std::mem::take(&mut grid.triangles)
        .into_iter()
        .zip(snapshot.regions());
    let triangles = triangles
        .map(|(points, &label)| cell(grid.triangle_type, points, (Dimension::Surface, label)));
    let lines = snapshot
        .boundary
        .iter()
        .map(|&(ends, label)| cell(grid.line_type, grid.line(ends), (Dimension::Curve, label)));
    let cells: Vec<_> = triangles
        .chain(lines.filter(|line| !line.groups.is_empty()))
        .collect();

    let points = grid.points.iter().map(|&point| in_space(point));
    let piece = [
        element("Points", "", &array("Float64", "points", IN_SPACE, points)),
        element("Cells", "", &connectivity(&cells)),
        point_data(&grid.fields),
        element(
            "CellData",
            "",
            &cell_data(&cells, snapshot.indicators(), groups),
        ),
    ];
    let counts = format!(
        " NumberOfPoints=\"{}\" NumberOfCells=\"{}\"",
        grid.points.len(),
        cells.len()
    );
    let grid = names(groups) + &element("Piece", &counts, &piece.concat());
    let kind = " type=\"UnstructuredGrid\" version=\"0.1\" byte_order=\"LittleEndian\"";
    "<?xml version=\"1.0\"?>\n".to_owned()
        + &element("VTKFile", kind, &element("UnstructuredGrid", "", &grid))
}

/// The two components of a displacement make one vector, by which a viewer can warp the body.
fn point_data(fields: &Fields) -> String {
    let part = |name: &str, axis: &str| fields.iter().find(|own| own.0 == format!("{name}_{axis}"));
    let (mut arrays, mut active) = (String::new(), "");
    for (name, values) in fields {
        let vector = VECTORS.into_iter().find(|vector| name.starts_with(vector));
        match vector.and_then(|vector| Some((vector, part(vector, "x")?, part(vector, "y")?))) {
            None => arrays += &floats(name, values.iter()),
            Some((vector, x, y)) if vector == name => {
                let rows = x.1.iter().zip(&y.1).map(|(&x, &y)| in_space([x, y]));
                arrays += &array("Float64", name, IN_SPACE, rows);
                active = " Vectors=\"displacement\"";
            }
            Some(_) => {}
        }
    }
    element("PointData", active, &arrays)
}

fn in_space([x, y]: [f64; 2]) -> String {
    format!("{} {} 0", exact(x), exact(y))
}

fn connectivity(cells: &[Cell]) -> String {
    let row = |cell: &Cell| Vec::from_iter(cell.points.iter().map(usize::to_string)).join(" ");
    let ends = cells.iter().scan(0, |end, cell| {
        *end += cell.points.len();
        Some(*end)
    });
    [
        array("Int64", "connectivity", "", cells.iter().map(row)),
        array("Int64", "offsets", "", ends),
        array("UInt8", "types", "", cells.iter().map(|cell| cell.vtk_type)),
    ]
    .concat()
}

fn cell_data(cells: &[Cell], indicators: &[f64], groups: &[Group]) -> String {
    let numbers = |name: &str, dimension: Dimension| {
        let number = |cell: &Cell| {
            let own = cell
                .groups
                .iter()
                .filter(|group| group.dimension == dimension);
            // A group within another has fewer labels.
            let smallest = own.min_by_key(|group| group.labels.len());
            smallest.map_or(0, |group| group.number)
        };
        array("Int64", name, "", cells.iter().map(number))
    };
    let members = |group: &Group| {
        let is_member = |cell: &Cell| cell.groups.iter().any(|&own| std::ptr::eq(own, group));
        let name = group
            .name
            .as_ref()
            .map_or(String::new(), |name| format!(": {name}"));
        let title = format!("{} {}{name}", group.dimension, group.number);
        array(
            "UInt8",
            &title,
            "",
            cells.iter().map(|cell| u8::from(is_member(cell))),
        )
    };
    let mut data = floats(
        "indicator",
        indicators.iter().chain(repeat(&0.0)).take(cells.len()),
    );
    data += &numbers("region", Dimension::Surface);
    if cells.len() > indicators.len() {
        data += &numbers("curve", Dimension::Curve);
    }
    data.extend(groups.iter().map(members));
    data
}

/// Each name with its group's number and dimension, as meshio gives those of a Gmsh file.
fn names(groups: &[Group]) -> String {
    let entry = |group: &Group| {
        let facts = [group.number, group.dimension as u32];
        Some(array(
            "Int64",
            group.name.as_ref()?,
            " NumberOfTuples=\"2\"",
            facts.iter(),
        ))
    };
    match groups.iter().filter_map(entry).collect::<String>() {
        entries if entries.is_empty() => entries,
        entries => element("FieldData", "", &entries),
    }
}

fn floats<'a>(name: &str, values: impl Iterator<Item = &'a f64>) -> String {
    array("Float64", name, "", values.map(|&value| exact(value)))
}

fn array(kind: &str, name: &str, shape: &str, rows: impl Iterator<Item = impl Display>) -> String {
    let mut content = String::new();
    for row in rows {
        writeln!(content, "{row}").expect("a string takes any text");
    }
    let attributes = format!(
        " type=\"{kind}\" Name=\"{}\"{shape} format=\"ascii\"",
        escape_html(name)
    );
    element("DataArray", &attributes, &content)
}

fn element(tag: &str, attributes: &str, content: &str) -> String {
    format!("<{tag}{attributes}>\n{content}</{tag}>\n")
}
