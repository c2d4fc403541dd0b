//! Snapshots as files for other programs.

use crate::archive::Snapshot;
use crate::domain::write_gmsh;
use crate::error::Result;
use crate::experiment::Experiment;
use crate::text::{escape_html, exact};

/// A VTU file with the snapshot's fields at the vertices, and its indicators and regions on the triangles.
pub fn vtu(snapshot: &Snapshot) -> String {
    fn array(
        kind: &str,
        name: &str,
        components: usize,
        rows: impl Iterator<Item = String>,
    ) -> String {
        let components = if components > 1 {
            format!(" NumberOfComponents=\"{components}\"")
        } else {
            String::new()
        };
        let rows: String = rows.map(|row| row + "\n").collect();
        format!(
            "<DataArray type=\"{kind}\" Name=\"{}\"{components} format=\"ascii\">\n{rows}</DataArray>\n",
            escape_html(name)
        )
    }
    let floats = |name: &str, values: &[f64]| {
        array("Float64", name, 1, values.iter().map(|&value| exact(value)))
    };
    let (points, triangles) = (snapshot.points(), snapshot.triangles());
    [
        "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"0.1\" byte_order=\"LittleEndian\">\n",
        &format!("<UnstructuredGrid>\n<Piece NumberOfPoints=\"{}\" NumberOfCells=\"{}\">\n<Points>\n", points.len(), triangles.len()),
        &array("Float64", "points", 3, points.iter().map(|&[x, y]| format!("{} {} 0", exact(x), exact(y)))),
        "</Points>\n<Cells>\n",
        &array("Int64", "connectivity", 1, triangles.iter().map(|[a, b, c]| format!("{a} {b} {c}"))),
        &array("Int64", "offsets", 1, (1..=triangles.len()).map(|count| (3 * count).to_string())),
        &array("UInt8", "types", 1, triangles.iter().map(|_| "5".into())),
        "</Cells>\n<PointData>\n",
        &snapshot.fields.iter().map(|(name, values)| floats(name, values)).collect::<String>(),
        "</PointData>\n<CellData>\n",
        &floats("indicator", snapshot.indicators()),
        &array("Int64", "region", 1, snapshot.regions().iter().map(u32::to_string)),
        "</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n",
    ]
    .concat()
}

/// The snapshot's mesh as Gmsh 2.2 text, with the physical groups of its coarse mesh.
pub fn gmsh(snapshot: &Snapshot) -> Result<String> {
    let triangles: Vec<_> = snapshot
        .triangles()
        .iter()
        .copied()
        .zip(snapshot.regions().iter().copied())
        .collect();
    Ok(write_gmsh(
        snapshot.points(),
        &snapshot.boundary,
        &triangles,
        Experiment::of_run(&snapshot.run)?.domain.groups(),
    ))
}
