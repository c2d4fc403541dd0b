//! Chooses the iterations to keep, and writes their meshes and fields.

use rayon::prelude::*;
use tifiss_core::Iteration;
use tifiss_core::mesh::{Triangle, Vertex};

use crate::archive::{Files, Snapshot};
use crate::experiment::Setup;
use crate::experiment::sections::Wish;
use crate::text::exact;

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
                Wish::Elements(most) => iteration.solution().mesh().triangle_count() <= most,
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
            let parts = [
                ("nodes", nodes(setup, iteration)),
                ("triangles", triangles(iteration)),
                ("boundary", boundary(iteration)),
            ];
            parts.map(|(part, text)| (Snapshot::file_name(iteration.number(), part), text))
        };
        kept.into_iter().flat_map(files).collect()
    }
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

fn nodes(setup: &Setup, iteration: &Iteration) -> String {
    let (solution, mesh) = (iteration.solution(), iteration.solution().mesh());
    let is_random = solution.random().is_some();
    let goal = setup.goal.as_ref().zip(iteration.dual_solution());
    let header = [
        "x,y",
        if is_random {
            ",mean,variance"
        } else {
            ",solution"
        },
        if goal.is_some() { ",dual,weight" } else { "" },
    ];
    csv(&header.concat(), mesh.vertices(), |vertex: Vertex| {
        let mut values = mesh.point(vertex).to_vec();
        values.push(solution.mean(vertex));
        values.extend(is_random.then(|| solution.variance(vertex)));
        if let Some((goal, dual)) = goal {
            // A weight may be singular at a vertex, where no quadrature point lies.
            let weight = goal.weight_at(mesh.point(vertex), 0);
            values.extend([
                dual.mean(vertex),
                if weight.is_finite() { weight } else { 0.0 },
            ]);
        }
        values.into_iter().map(exact).collect::<Vec<_>>().join(",")
    })
}

fn triangles(iteration: &Iteration) -> String {
    let mesh = iteration.solution().mesh();
    let squares = iteration.spatial().squares_on_elements(mesh);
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

fn boundary(iteration: &Iteration) -> String {
    let mesh = iteration.solution().mesh();
    csv(
        "a,b,label",
        mesh.boundary().chain(mesh.curves()),
        |(edge, label)| {
            let [a, b] = mesh.ends(edge).map(Vertex::index);
            format!("{a},{b},{label}")
        },
    )
}
