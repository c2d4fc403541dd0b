//! Chooses the iterations to keep, and writes their meshes and fields.

use rayon::prelude::*;
use tifiss_core::estimate::Estimate;
use tifiss_core::mesh::{Mesh, Point, Triangle, Vertex};
use tifiss_core::{Component, Goal, Iteration};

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
            let parts = [
                ("nodes", nodes(setup, iteration)),
                ("triangles", triangles(solution.mesh(), iteration.spatial())),
                ("boundary", boundary(solution.mesh())),
            ];
            let within = lattice_degree(solution.element(), solution.is_random())
                .map(|degree| ("lattice", lattice(setup, iteration, Lattice { degree })));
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
    let nodes = |_, own: Component| {
        csv("x,y,solution", own.mesh().vertices(), |vertex| {
            let [x, y] = own.mesh().point(vertex);
            [x, y, own.value(vertex)].map(exact).join(",")
        })
    };
    let within = lattice_degree(iteration.solution().element(), false).map(|degree| {
        let lattice = Lattice { degree };
        stacked(&|_, own| {
            let sampled = own.sampled_at(&barycentric(lattice));
            on_lattice(own.mesh(), lattice, ",solution", |triangle| {
                vec![sampled.in_triangle(triangle, 0).map(|own| own.0).collect()]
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

/// The names of the fields, each after a comma.
fn field_names(iteration: &Iteration) -> String {
    let primal = match iteration.solution().distribution() {
        Some(_) => ",mean,variance",
        None => ",solution",
    };
    primal.to_owned() + iteration.dual_solution().map_or("", |_| ",dual,weight")
}

/// A weight may be singular at a vertex or on an edge, where no quadrature point lies.
fn finite_weight(goal: &Goal, at: Point) -> f64 {
    let weight = goal.weight_at(at, 0);
    if weight.is_finite() { weight } else { 0.0 }
}

fn nodes(setup: &Setup, iteration: &Iteration) -> String {
    let (solution, mesh) = (iteration.solution(), iteration.solution().mesh());
    let is_random = solution.is_random();
    let goal = setup.goal.as_ref().zip(iteration.dual_solution());
    let header = format!("x,y{}", field_names(iteration));
    csv(&header, mesh.vertices(), |vertex: Vertex| {
        let mut values = mesh.point(vertex).to_vec();
        values.push(solution.mean(vertex));
        values.extend(is_random.then(|| solution.variance(vertex)));
        if let Some((goal, dual)) = goal {
            values.extend([dual.mean(vertex), finite_weight(goal, mesh.point(vertex))]);
        }
        values.into_iter().map(exact).collect::<Vec<_>>().join(",")
    })
}

fn lattice(setup: &Setup, iteration: &Iteration, lattice: Lattice) -> String {
    let (solution, mesh) = (iteration.solution(), iteration.solution().mesh());
    let points = barycentric(lattice);
    let primal = solution.sampled_at(&points);
    let dual = iteration
        .dual_solution()
        .map(|dual| dual.sampled_at(&points));

    let fields_in = |triangle: Triangle| {
        let mut fields = vec![Vec::from_iter(
            primal.in_triangle(triangle, 0).map(|own| own.0),
        )];
        if solution.is_random() {
            let mut variance = vec![0.0; points.len()];
            for index in 1..solution.indices().indices().len() {
                for (sum, (value, _)) in
                    variance.iter_mut().zip(primal.in_triangle(triangle, index))
                {
                    *sum += value * value;
                }
            }
            fields.push(variance);
        }
        if let Some((goal, dual)) = setup.goal.as_ref().zip(dual.as_ref()) {
            let [a, b, c] = mesh.corners(triangle).map(|vertex| mesh.point(vertex));
            let weight = |at: &[f64; 3]| {
                finite_weight(
                    goal,
                    [0, 1].map(|k| at[0] * a[k] + at[1] * b[k] + at[2] * c[k]),
                )
            };
            fields.push(dual.in_triangle(triangle, 0).map(|own| own.0).collect());
            fields.push(points.iter().map(weight).collect());
        }
        fields
    };
    on_lattice(mesh, lattice, &field_names(iteration), fields_in)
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
