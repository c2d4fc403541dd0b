//! Snapshots as files for other programs.

mod grid;
mod system;
mod vtu;

pub use system::matrix_market;

use crate::archive::Snapshot;
use crate::domain::Elements;
use crate::error::Result;
use crate::experiment::Experiment;

/// A VTU file with the snapshot's fields at the vertices, its indicators on the triangles, and the physical groups
/// of its coarse mesh. The edges that are in a group follow the triangles, as lines. From degree 3 on the cells are
/// Lagrange cells, which hold the polynomials. A displacement is a vector, and stresses are averaged where cells meet.
pub fn vtu(snapshot: &Snapshot) -> String {
    // The fields are worth having even if the run's inputs cannot be read.
    let experiment = Experiment::of_run(&snapshot.run);
    let groups = experiment
        .as_ref()
        .map_or(&[][..], |experiment| experiment.domain.groups());
    vtu::text(snapshot, groups)
}

/// The snapshot's mesh as Gmsh 2.2 text, with the physical groups of its coarse mesh.
pub fn gmsh(snapshot: &Snapshot) -> Result<String> {
    let regions = snapshot.regions().iter().copied();
    let elements = Elements {
        points: snapshot.points().to_vec(),
        lines: snapshot.boundary.clone(),
        triangles: snapshot.triangles().iter().copied().zip(regions).collect(),
    };
    Ok(elements.text_for_gmsh(Experiment::of_run(&snapshot.run)?.domain.groups()))
}
