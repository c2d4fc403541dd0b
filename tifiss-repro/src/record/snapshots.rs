//! Chooses the iterations to keep, and writes their meshes and fields.

use rayon::prelude::*;
use tifiss_core::estimate::Estimate;
use tifiss_core::mesh::{Mesh, Triangle, Vertex};
use tifiss_core::{Component, Iteration};

use super::fields::Fields;
use super::row::total;
use crate::archive::{Files, Lattice, Snapshot};
use crate::experiment::Setup;
use crate::experiment::sections::{Wish, lattice_degree};
use crate::text::{exact, push_exact};

/// Each wish of the key `snapshots`, with the iteration that meets it so far.
pub(super) struct Snapshots(Vec<(Wish, Option<Iteration>)>);

impl Snapshots {
    pub fn new(wishes: &[Wish]) -> Self {
        Self(wishes.iter().map(|&wish| (wish, None)).collect())
    }

    /// Until a wish is met it holds the latest iteration, which is what it gets if the run ends before that.
    pub fn offer(&mut self, iteration: &Iteration) {
        for (wish, kept) in &mut self.0 {
            let is_open = |is_met: &dyn Fn(&Iteration) -> bool| !kept.as_ref().is_some_and(is_met);
            let takes = match *wish {
                Wish::First => kept.is_none(),
                Wish::Last => true,
                Wish::Iteration(number) => is_open(&|kept| kept.number() == number),
                Wish::Tolerance(tolerance) => is_open(&|kept| kept.estimate() <= tolerance),
                Wish::Elements(most) => total(iteration.solution(), Mesh::triangle_count) <= most,
            };
            if takes {
                *kept = Some(iteration.clone());
            }
        }
    }

    pub fn files(&self, setup: &Setup) -> Files {
        let mut kept: Vec<_> = self.0.iter().filter_map(|entry| entry.1.as_ref()).collect();
        kept.sort_by_key(|iteration| iteration.number());
        kept.dedup_by_key(|iteration| iteration.number());
        let files = |iteration: &Iteration| {
            let (solution, number) = (iteration.solution(), iteration.number());
            let fields = Fields::new(solution, setup.goal.as_ref().zip(iteration.dual_solution()));
            let parts = [
                (
                    "nodes",
                    nodes(solution.mesh(), &fields.names, fields.at_vertices()),
                ),
                ("triangles", triangles(solution.mesh(), iteration.spatial())),
                ("boundary", boundary(solution.mesh())),
            ];
            let degree = lattice_degree(
                solution.element(),
                solution.is_random(),
                solution.problem().is_elastic(),
            );
            let within = degree.map(|degree| {
                let (lattice, points) = (Lattice { degree }, barycentric(Lattice { degree }));
                (
                    "lattice",
                    on_lattice(
                        solution.mesh(),
                        lattice,
                        &fields.names,
                        fields.in_triangles(&points),
                    ),
                )
            });
            let parts = parts.into_iter().chain(within).chain(of_levels(iteration));
            parts.map(move |(part, text)| (Snapshot::file_name(number, part), text))
        };
        kept.into_iter().flat_map(files).collect()
    }
}

/// The same files for the indices of a multilevel solution, one after the other and each row with its index's place.
fn of_levels(iteration: &Iteration) -> Vec<(&'static str, String)> {
    let components: Vec<_> = iteration.solution().components().collect();
    let stacked = |table: &(dyn Fn(usize, Component) -> String + Sync)| {
        let with_place = |(place, &component): (usize, &Component)| {
            let (table, start) = (table(place, component), format!("{place},"));
            let starts = std::iter::once("place,").chain(std::iter::repeat(&*start));
            let lines = starts
                .zip(table.split_inclusive('\n'))
                .skip(usize::from(place > 0));
            lines.flat_map(|(start, line)| [start, line]).collect()
        };
        let tables: Vec<String> = components.par_iter().enumerate().map(with_place).collect();
        tables.concat()
    };
    if components.is_empty() {
        return Vec::new();
    }
    let solution = iteration.solution();
    let on_axes = Vec::from_iter(
        solution
            .axes()
            .iter()
            .map(|axis| Vec::from_iter(axis.components())),
    );
    let names = if solution.problem().is_elastic() {
        ",displacement_x,displacement_y"
    } else {
        ",solution"
    };
    let nodes = |place: usize, own: Component| {
        nodes(own.mesh(), names, |vertex| {
            on_axes
                .iter()
                .map(|axis| axis[place].value(vertex))
                .collect()
        })
    };
    let within = lattice_degree(solution.element(), false, false).map(|degree| {
        let (lattice, points) = (Lattice { degree }, barycentric(Lattice { degree }));
        stacked(&|place, own| {
            let sampled =
                Vec::from_iter(on_axes.iter().map(|axis| axis[place].sampled_at(&points)));
            on_lattice(own.mesh(), lattice, names, |triangle| {
                sampled
                    .iter()
                    .map(|axis| axis.in_triangle(triangle, 0).map(|own| own.0).collect())
                    .collect()
            })
        })
    });
    let estimates = iteration.spatial_by_index();
    let files = [
        ("levels-nodes", stacked(&nodes)),
        (
            "levels-triangles",
            stacked(&|place, own| triangles(own.mesh(), &estimates[place])),
        ),
        ("levels-boundary", stacked(&|_, own| boundary(own.mesh()))),
    ];
    files
        .into_iter()
        .chain(within.map(|text| ("levels-lattice", text)))
        .collect()
}

fn csv<T: Copy + Sync>(
    header: &str,
    items: impl Iterator<Item = T>,
    line: impl Fn(T) -> String + Sync,
) -> String {
    let items: Vec<_> = items.collect();
    let pieces: Vec<String> = items
        .par_chunks(4096)
        .map(|items| items.iter().map(|&item| line(item) + "\n").collect())
        .collect();
    format!("{header}\n{}", pieces.concat())
}

/// `names` has a comma before each field's name.
fn nodes(mesh: &Mesh, names: &str, values_at: impl Fn(Vertex) -> Vec<f64> + Sync) -> String {
    csv(&format!("x,y{names}"), mesh.vertices(), |vertex: Vertex| {
        let values = mesh.point(vertex).into_iter().chain(values_at(vertex));
        values.map(exact).collect::<Vec<_>>().join(",")
    })
}

fn barycentric(lattice: Lattice) -> Vec<[f64; 3]> {
    lattice
        .points()
        .map(|own| lattice.barycentric(own))
        .collect()
}

/// `names` has a comma before each field's name.
fn on_lattice(
    mesh: &Mesh,
    lattice: Lattice,
    names: &str,
    fields_in: impl Fn(Triangle) -> Vec<Vec<f64>> + Sync,
) -> String {
    let labels: Vec<_> = lattice.points().map(|[i, j]| format!(",{i},{j}")).collect();
    let rows = |&triangle: &Triangle| {
        let (number, fields) = (triangle.index().to_string(), fields_in(triangle));
        let mut text = String::with_capacity(labels.len() * (12 + 24 * fields.len()));
        for (point, label) in labels.iter().enumerate() {
            text.extend([&*number, label]);
            for values in &fields {
                text.push(',');
                push_exact(&mut text, values[point]);
            }
            text.push('\n');
        }
        text
    };
    let triangles: Vec<_> = mesh.triangles().collect();
    let mut pieces = vec![format!("triangle,i,j{names}\n")];
    pieces.par_extend(triangles.par_iter().map(rows));
    pieces.concat()
}

fn triangles(mesh: &Mesh, estimate: &Estimate) -> String {
    let squares = estimate.squares_on_elements(mesh);
    csv(
        "a,b,c,region,indicator",
        mesh.triangles(),
        |triangle: Triangle| {
            let [a, b, c] = mesh.corners(triangle).map(Vertex::index);
            format!(
                "{a},{b},{c},{},{}",
                mesh.region(triangle),
                exact(squares[triangle.index()].sqrt())
            )
        },
    )
}

fn boundary(mesh: &Mesh) -> String {
    csv(
        "a,b,label",
        mesh.boundary().chain(mesh.curves()),
        |(edge, label)| {
            let [a, b] = mesh.ends(edge).map(Vertex::index);
            format!("{a},{b},{label}")
        },
    )
}
