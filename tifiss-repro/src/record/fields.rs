//! The fields that a snapshot holds of a solution.

use tifiss_core::mesh::{Point, Triangle, Vertex};
use tifiss_core::{Goal, Sampled, Solution};

use super::row::{axes, components};
use crate::archive::STRESSES;

/// What a column, or a run of columns, shows.
#[derive(Clone, Copy)]
enum Source<'a> {
    Mean(&'a Solution),
    Variance(&'a Solution),
    Weight(&'a Goal),
    Stresses,
}

pub(super) struct Fields<'a> {
    solution: &'a Solution,
    sources: Vec<Source<'a>>,
    /// Each after a comma.
    pub names: String,
}

impl<'a> Fields<'a> {
    pub fn new(solution: &'a Solution, goal: Option<(&'a Goal, &'a Solution)>) -> Self {
        let is_elastic = solution.problem().is_elastic();
        let (mut sources, mut names) = (Vec::new(), String::new());
        let mut add = |name: &str, of: &'a Solution, source: fn(&'a Solution) -> Source<'a>| {
            for (suffix, axis) in axes(of) {
                names += &format!(",{name}{suffix}");
                sources.push(source(axis));
            }
        };
        let name = match (is_elastic, solution.is_random()) {
            (true, _) => "displacement",
            (false, true) => "mean",
            (false, false) => "solution",
        };
        add(name, solution, Source::Mean);
        if solution.is_random() {
            add("variance", solution, Source::Variance);
        }
        if let Some((_, dual)) = goal {
            add("dual", dual, Source::Mean);
        }
        if is_elastic {
            names += &format!(",{}", STRESSES.join(","));
            sources.push(Source::Stresses);
        } else if let Some((goal, _)) = goal {
            names += ",weight";
            sources.push(Source::Weight(goal));
        }
        Self {
            solution,
            sources,
            names,
        }
    }

    /// Gives the values at a vertex.
    pub fn at_vertices(&self) -> impl Fn(Vertex) -> Vec<f64> + Sync {
        let stresses = self.stresses_at_vertices();
        move |vertex| {
            let mut values = Vec::new();
            for source in &self.sources {
                match source {
                    Source::Mean(own) => values.push(own.mean(vertex)),
                    Source::Variance(own) => values.push(own.variance(vertex)),
                    Source::Weight(goal) => {
                        values.push(finite_weight(goal, self.solution.mesh().point(vertex)))
                    }
                    Source::Stresses => values.extend(stresses[vertex.index()]),
                }
            }
            values
        }
    }

    /// Gives each field's values at these points of a triangle.
    pub fn in_triangles(&self, points: &[[f64; 3]]) -> impl Fn(Triangle) -> Vec<Vec<f64>> + Sync {
        let sampled = |source: &Source<'a>| match *source {
            Source::Mean(own) | Source::Variance(own) => own.sampled_at(points),
            Source::Weight(_) | Source::Stresses => self.solution.sampled_at(points),
        };
        let (sampled, mesh) = (
            Vec::from_iter(self.sources.iter().map(sampled)),
            self.solution.mesh(),
        );
        move |triangle| {
            let mut fields = Vec::new();
            for (source, sampled) in self.sources.iter().zip(&sampled) {
                match source {
                    Source::Mean(_) => {
                        fields.push(sampled.in_triangle(triangle, 0).map(|own| own.0).collect())
                    }
                    Source::Variance(own) => {
                        let mut variance = vec![0.0; points.len()];
                        for index in 1..own.indices().indices().len() {
                            let values = sampled.in_triangle(triangle, index);
                            variance
                                .iter_mut()
                                .zip(values)
                                .for_each(|(sum, (value, _))| *sum += value * value);
                        }
                        fields.push(variance);
                    }
                    Source::Weight(goal) => {
                        let [a, b, c] = mesh.corners(triangle).map(|vertex| mesh.point(vertex));
                        let place = |at: &[f64; 3]| {
                            [0, 1].map(|k| at[0] * a[k] + at[1] * b[k] + at[2] * c[k])
                        };
                        fields.push(
                            points
                                .iter()
                                .map(|at| finite_weight(goal, place(at)))
                                .collect(),
                        );
                    }
                    Source::Stresses => {
                        let stresses = stresses_in(sampled, triangle);
                        fields.extend((0..4).map(|k| stresses.iter().map(|own| own[k]).collect()));
                    }
                }
            }
            fields
        }
    }

    /// The mean over the triangles at each vertex, if the problem is elastic.
    fn stresses_at_vertices(&self) -> Vec<[f64; 4]> {
        if !self.solution.problem().is_elastic() {
            return Vec::new();
        }
        let mesh = self.solution.mesh();
        let corners =
            self.solution
                .sampled_at(&[[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]]);
        let mut sums = vec![([0.0; 4], 0.0); mesh.vertex_count()];
        for triangle in mesh.triangles() {
            for (vertex, own) in mesh
                .corners(triangle)
                .iter()
                .zip(stresses_in(&corners, triangle))
            {
                let (sum, count) = sums[vertex.index()];
                sums[vertex.index()] = ([0, 1, 2, 3].map(|k| sum[k] + own[k]), count + 1.0);
            }
        }
        sums.into_iter()
            .map(|(sum, count)| sum.map(|own| own / count))
            .collect()
    }
}

fn stresses_in(sampled: &Sampled, triangle: Triangle) -> Vec<[f64; 4]> {
    let stresses = sampled
        .stresses_in(triangle)
        .expect("the problem is elastic");
    stresses.into_iter().map(components).collect()
}

/// A weight may be singular at a vertex or on an edge, where no quadrature point lies.
fn finite_weight(goal: &Goal, at: Point) -> f64 {
    let weight = goal.weight_at(at, 0);
    if weight.is_finite() { weight } else { 0.0 }
}
