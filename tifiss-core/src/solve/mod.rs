//! SOLVE: the Galerkin solutions on one mesh and one index set.

mod cholesky;
mod direct;
mod front;
mod kronecker;
mod krylov;
mod numbering;

mod start;
mod stochastic;
mod substitute;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub(crate) use cholesky::Factor;
pub use krylov::Solver;
pub(crate) use numbering::Numbering;

pub(crate) use start::Start;

use crate::assemble::{Assembler, Matrices};
use crate::block::Block;
use crate::element::node;
use crate::error::{Error, Result};
use crate::parallel;
use crate::problem::Problem;
use crate::solution::Solution;
use crate::space::Space;
use kronecker::Stiffness;
use stochastic::Details;

/// The solutions of some problems that share their operator: the primal one, and perhaps a dual.
pub(crate) struct Solved {
    pub solutions: Vec<Solution>,
    /// The last problem's load applied to the first one's solution, and to the constant 1.
    pub goal: [f64; 2],
    /// The most steps that the iterative solver took.
    pub steps: usize,
    /// What the parametric estimate needs, for a random problem.
    pub details: Option<Details>,
}

/// One problem's vectors, in the solver's order.
struct System {
    load: Vec<f64>,
    /// The Dirichlet data on the fixed rows, and the approximation so far on the free ones.
    x: Block,
    /// Whether that approximation is more than zero.
    is_started: bool,
}

impl System {
    fn new(
        space: &Space,
        numbering: &Numbering,
        problem: &Problem,
        start: Option<Start>,
    ) -> Result<Self> {
        let rows = numbering.numbers.len();
        let mut x = if space.random.is_some() {
            Block::padded(rows, space.width())
        } else {
            Block::zeros(rows, 1)
        };
        let is_started = start
            .map(|start| start.fill(space, numbering, &mut x))
            .is_some();
        x.values[numbering.free * x.stride..].fill(0.0);
        for (node, value) in space.dirichlet_values(problem)? {
            x.row_mut(numbering.numbers[node] as usize)[0] = value;
        }
        Ok(Self {
            load: numbering.reordered(&space.load(problem)?),
            x,
            is_started,
        })
    }
}

/// Solves with one factorisation, from a start for each problem or for none. The terms up to `reach` are assembled.
pub(crate) fn solve(
    space: &Arc<Space>,
    problems: &[Arc<Problem>],
    starts: Vec<Start>,
    solver: (Solver, usize),
    reach: usize,
) -> Result<Solved> {
    let (mesh, element) = (&*space.mesh, space.element);
    let size = element.basis().len();
    let terms = space
        .random
        .as_ref()
        .map_or(Vec::new(), |random| random.terms(reach));
    let assembler = Assembler::new(mesh, element, space.random.is_some());
    let (numbering, values) = rayon::join(
        || {
            Numbering::new(
                mesh,
                size,
                element.node_count(mesh),
                |t, i| node(mesh, t, i),
                space.fixed_nodes(&problems[0]),
            )
        },
        || assembler.stiffness(&problems[0].diffusion, &terms, space.indices.parameters()),
    );
    let values = values?;
    let matrices = Matrices {
        values: &values,
        size,
        rows_sum_to_zero: true,
    };

    // What runs on one thread goes beside the factorisation.
    let mut starts = starts.into_iter();
    let prepare = || -> Result<_> {
        let systems = problems
            .iter()
            .map(|problem| System::new(space, &numbering, problem, starts.next()));
        let systems = systems.collect::<Result<Vec<_>>>()?;
        let direct = systems.iter().filter(|_| space.random.is_none());
        let residuals: Vec<_> = direct
            .map(|system| direct::residual(&numbering, &matrices, system))
            .collect();
        Ok((
            systems,
            residuals,
            space
                .random
                .as_ref()
                .map(|_| Stiffness::new(&numbering, &matrices, 1 + terms.len())),
        ))
    };
    let (prepared, factor) = rayon::join(prepare, || Factor::new(&numbering, &matrices));
    let ((mut systems, residuals, stiffness), factor) = (prepared?, factor?);

    let outcomes: Vec<_> = if let Some(stiffness) = &stiffness {
        drop(values);
        systems
            .iter_mut()
            .map(|system| stochastic::solve(space, stiffness, &factor, system, solver))
            .collect::<Result<_>>()?
    } else {
        let solve = |(system, residual)| {
            (
                direct::solve(&numbering, &matrices, &factor, system, residual),
                0,
            )
        };
        systems.iter_mut().zip(residuals).map(solve).collect()
    };
    // Estimators square these numbers, which must neither overflow nor vanish.
    let is_safe = |size: f64| size == 0.0 || (1e-120..1e120).contains(&size);
    if !systems
        .iter()
        .zip(&outcomes)
        .all(|(system, (energy, _))| is_safe(system.x.size()) && is_safe(energy.abs().sqrt()))
    {
        return Err(Error::Arithmetic(
            "the solution or its energy is beyond 1e±120",
        ));
    }

    let (weights, primal) = (&systems[systems.len() - 1].load, &systems[0].x);
    let goal = [
        parallel::sum(weights.len(), |i| weights[i] * primal.row(i)[0]),
        parallel::sum(weights.len(), |i| weights[i]),
    ];
    let solution = |k: usize| Solution {
        space: space.clone(),
        problem: problems[k].clone(),
        values: Arc::new(systems[k].x.select(&numbering.numbers)),
        free: numbering.free,
        energy: outcomes[k].0.max(0.0).sqrt(),
    };
    let solutions = (0..problems.len()).map(solution).collect();
    let blocks = systems.into_iter().map(|system| system.x).collect();
    let steps = outcomes.iter().map(|outcome| outcome.1).max().unwrap_or(0);
    Ok(Solved {
        solutions,
        goal,
        steps,
        details: stiffness.map(|stiffness| Details {
            stiffness,
            factor,
            blocks,
        }),
    })
}
