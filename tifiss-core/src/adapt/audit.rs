//! Looks for errors that the estimate does not see, with finer rules than the method's own.

use std::fmt;

use crate::error::{Datum, Result};
use crate::estimate::unseen_data;
use crate::geometry::{Point, show};
use crate::integrate::Purpose;
use crate::mesh::{Edge, Triangle};
use crate::scheme::{Collocated, Outcome, unseen_term};
use crate::solution::Solution;
use crate::solve;
use crate::space::Quadrature;

/// An error of this share of the estimate rivals it.
const RIVAL: f64 = 0.5;
/// A load whose relative error is this share of the solution's is not worth solving for.
const NEGLIGIBLE: f64 = 1e-3;

/// An error that rivals the estimate, and is not part of it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Unresolved {
    /// What is not resolved: [`Datum::Source`] stands for the whole load, and [`Datum::Weight`] for the whole goal.
    /// [`Datum::Term`] is the worst of those that the coarse mesh of a multilevel run hides from its estimate.
    pub datum: Datum,
    /// Where that is worst.
    pub at: Point,
    /// About the error that it causes.
    pub effect: f64,
    /// The estimate that this compares with.
    pub estimate: f64,
}

impl fmt::Display for Unresolved {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cause = match self.datum {
            Datum::Dirichlet => "the mesh does not resolve the Dirichlet data",
            Datum::Term(m) => {
                &format!("the coarse mesh does not resolve term {m} of the random coefficient")
            }
            Datum::Weight => "the quadrature does not resolve the goal",
            _ => "the quadrature does not resolve the source or another load",
        };
        write!(
            f,
            "{cause} near {}: that adds an error of about {:.1e}, which the estimate {:.1e} leaves out",
            show(self.at),
            self.effect,
            self.estimate
        )
    }
}

pub(super) fn audit(outcome: &Outcome) -> Result<Vec<Unresolved>> {
    // A bound has taken these errors in.
    if outcome.enclosed.is_some() {
        return Ok(Vec::new());
    }
    let (primal, estimate) = match &outcome.collocated {
        Some(Collocated { first, .. }) => (first, first.total()),
        None => (&outcome.problems.primal, outcome.estimate()),
    };
    let mean = primal.solution.with_data();
    let mut found = Vec::from_iter(dirichlet(mean, primal.total())?);
    for problem in outcome.problems.iter() {
        found.extend(
            unseen_term(problem, &outcome.detail_set)?.map(|own| Unresolved {
                datum: Datum::Term(own.m),
                at: own.at,
                effect: own.effect,
                estimate: problem.total(),
            }),
        );
    }
    let in_load = LoadError::new(mean)?;
    match &outcome.problems.dual {
        None => {
            if let Some(error) = in_load.filter(|error| {
                error.share > NEGLIGIBLE * (estimate / primal.solution.energy()).min(1.0)
            }) {
                let effect = solve::energy_of_load(&mean.space, mean.problem(), &error.at_nodes)?;
                found.push(Unresolved {
                    datum: Datum::Source,
                    at: error.worst,
                    effect,
                    estimate,
                });
            }
        }
        // An error in either load changes the goal by its value at the other solution.
        Some(dual) => {
            let dual = dual.solution.with_data();
            let errors = [
                (Datum::Source, in_load, dual),
                (Datum::Weight, LoadError::new(dual)?, mean),
            ];
            for (datum, error, other) in errors {
                found.extend(error.map(|error| Unresolved {
                    datum,
                    at: error.worst,
                    effect: error.applied_to(other).abs(),
                    estimate,
                }));
            }
        }
    }
    // Rounding is no finding, even beside an estimate of zero.
    let rounding = 1e-12
        * outcome
            .problems
            .iter()
            .map(|problem| problem.solution.energy())
            .product::<f64>();
    found.retain(|own| own.effect > RIVAL * own.estimate && own.effect > rounding);
    Ok(found)
}

fn dirichlet(solution: &Solution, estimate: f64) -> Result<Option<Unresolved>> {
    let squares = match solution.space.quadrature {
        Quadrature::Fixed => unseen_data(solution)?,
        Quadrature::Adaptive => return Ok(None),
    };
    let (mesh, effect) = (
        solution.mesh(),
        squares.iter().map(|own| own.1).sum::<f64>().sqrt(),
    );
    let worst = squares.iter().max_by(|a, b| a.1.total_cmp(&b.1));
    Ok(worst.map(|&(side, _)| Unresolved {
        datum: Datum::Dirichlet,
        at: mesh.midpoint(Edge(mesh.edge_of(side))),
        effect,
        estimate,
    }))
}

/// How far the load that a solution was computed with may be from the true one.
struct LoadError {
    /// By unknown.
    at_nodes: Vec<f64>,
    /// Its size over that of the load.
    share: f64,
    worst: Point,
}

impl LoadError {
    fn new(solution: &Solution) -> Result<Option<Self>> {
        let (mut at_nodes, mut worst) = (Vec::new(), None::<Self>);
        for axis in solution.axes() {
            let Some(mut own) = Self::of_axis(axis)? else {
                at_nodes.resize(at_nodes.len() + axis.values.rows(), 0.0);
                continue;
            };
            at_nodes.append(&mut own.at_nodes);
            worst = worst.filter(|other| other.share >= own.share).or(Some(own));
        }
        Ok(worst.map(|worst| Self { at_nodes, ..worst }))
    }

    fn of_axis(solution: &Solution) -> Result<Option<Self>> {
        let (space, problem, basis) = (
            &solution.space,
            solution.problem(),
            solution.element().basis(),
        );
        let purpose = match space.quadrature {
            Quadrature::Fixed => Purpose::Check,
            Quadrature::Adaptive => Purpose::Use,
        };
        let Some(moments) = space.integrate_load(problem, basis, purpose)? else {
            return Ok(None);
        };
        let (mesh, size) = (solution.mesh(), basis.len());
        let mut at_nodes = match space.quadrature {
            Quadrature::Fixed => {
                let better = space.sum_at_nodes(|t, i| moments.values[t * size + i]);
                better
                    .iter()
                    .zip(space.fixed_load(problem)?)
                    .map(|(better, used)| better - used)
                    .collect()
            }
            // Graded rules are far better than the gap between them, so only a sizeable one counts.
            Quadrature::Adaptive => space.sum_at_nodes(|t, _| {
                let own: f64 = moments.values[t * size..][..size]
                    .iter()
                    .map(|value| value.abs())
                    .sum();
                if moments.gaps[t] > 1e-4 * own {
                    moments.gaps[t] / size as f64
                } else {
                    0.0
                }
            }),
        };
        space
            .fixed_nodes(problem)
            .into_iter()
            .for_each(|node| at_nodes[node] = 0.0);
        let in_triangle = |t: &Triangle| {
            (0..size)
                .map(|i| at_nodes[space.nodes().of(t.index(), i)].abs())
                .sum::<f64>()
        };
        let worst = mesh
            .triangles()
            .map(|t| (in_triangle(&t), t))
            .max_by(|a, b| a.0.total_cmp(&b.0));
        let share = at_nodes.iter().map(|error| error.abs()).sum::<f64>() / moments.size;
        Ok(worst.map(|(_, triangle)| Self {
            at_nodes,
            share,
            worst: mesh.centroid(triangle),
        }))
    }

    fn applied_to(&self, solution: &Solution) -> f64 {
        self.at_nodes
            .iter()
            .enumerate()
            .map(|(node, error)| error * (solution.row(node)[0] + solution.offset))
            .sum()
    }
}
