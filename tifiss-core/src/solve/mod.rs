//! SOLVE: the Galerkin solutions on one mesh and one index set.

mod cholesky;
mod cluster;
mod condense;
mod direct;
mod dissection;
mod factor;
mod family;
mod front;
mod kronecker;
mod krylov;
mod large;
pub(crate) mod multilevel;
mod numbering;
mod pivots;
mod product;
mod small;
mod start;
mod stochastic;
mod substitute;
mod system;
#[cfg(test)]
mod tests;
mod tree;

use std::sync::Arc;

pub(crate) use factor::Factor;
pub(crate) use family::{Family, Shared};
pub(crate) use krylov::Iterative;
pub use krylov::Solver;
pub(crate) use numbering::Numbering;
pub(crate) use pivots::Imprecise;

pub(crate) use start::Start;

use crate::assemble::Operator;
use crate::block::Block;

use crate::error::{Error, Result};
use crate::parallel;
use crate::problem::{Field, Pair, Problem};
use crate::solution::Solution;
use crate::space::Space;
use direct::Direct;
use kronecker::Stiffness;
use product::Product;
use stochastic::Details;
use system::System;

/// The solutions of the primal problem and of the dual, which share their operator.
pub(crate) struct Solved {
    pub solutions: Pair<Solution>,
    pub goal: Option<GoalValue>,
    /// The most steps that the iterative solver took.
    pub steps: usize,
    /// What the parametric estimate needs, for a random problem.
    pub details: Option<Details>,
}

/// The goal's functional, as quadrature gives it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct GoalValue {
    /// G(u_h).
    pub value: f64,
    /// G(1). For a displacement it is the length of the vector of G at the two unit translations.
    pub of_one: f64,
}

impl GoalValue {
    /// [`of_one`](Self::of_one), from the goal's load at the unknowns.
    pub fn of_translations(load: &[f64], axes: usize) -> f64 {
        let along = |own: &[f64]| parallel::sum(own.len(), |i| own[i]);
        let mut sums = load.chunks(load.len() / axes).map(along);
        sums.next()
            .map_or(0.0, |first| sums.fold(first, libm::hypot))
    }
}

/// Solves with one factorisation. The first `terms` of a random coefficient are assembled.
pub(crate) fn solve(
    space: &Arc<Space>,
    problems: Pair<Arc<Problem>>,
    starts: Option<Pair<Start>>,
    iterative: Iterative,
    terms: usize,
) -> Result<Solved> {
    let (numbering, operator) = assemble(space, &problems.primal, &space.terms(terms))?;
    let matrices = operator.matrices();
    let starts = match starts {
        Some(starts) => starts.map(Some),
        None => problems.as_ref().map(|_| None),
    };
    let systems = || {
        problems
            .as_ref()
            .zip(starts)
            .try_map(|(problem, start)| System::new(space, &numbering, problem, start))
    };
    let factorise = || Factor::new(&numbering, &matrices);
    let refusal = |Imprecise| problems.primal.too_much_contrast(&space.mesh);

    // What runs on one thread goes beside the factorisation.
    let direct = Direct(Product {
        numbering: &numbering,
        matrices: &matrices,
    });
    if space.random.is_none() {
        let prepare = || Ok(systems()?.map(|system| (direct.residual(&system), system)));
        let (prepared, factor): (Result<_>, _) = rayon::join(prepare, factorise);
        let (prepared, factor) = (prepared?, factor.map_err(refusal)?);
        let systems = prepared.try_map(|(residual, system)| {
            direct.solve(&factor, system, residual).map_err(refusal)
        })?;
        return read_off(space, &numbering, &problems, &systems);
    }
    let prepare = || (systems(), Stiffness::new(&numbering, &matrices, 1 + terms));
    let ((systems, stiffness), factor) = rayon::join(prepare, factorise);
    let (systems, factor) = (systems?, factor.map_err(refusal)?);
    direct.check_preconditioner(&factor).map_err(refusal)?;
    drop(operator);
    let systems = systems
        .try_map(|system| stochastic::solve(space, &stiffness, &factor, system, iterative))?;
    let solved = read_off(space, &numbering, &problems, &systems)?;
    Ok(Solved {
        details: Some(Details {
            stiffness,
            factor,
            blocks: systems.map(|system| system.x),
        }),
        ..solved
    })
}

/// The energy norm of the solution for a load by node, with the mean coefficient and no boundary data.
pub(crate) fn energy_of_load(space: &Space, problem: &Problem, load: &[f64]) -> Result<f64> {
    let (numbering, operator) = assemble(space, problem, &[])?;
    let matrices = operator.matrices();
    let factor = Factor::new(&numbering, &matrices)
        .map_err(|Imprecise| problem.too_much_contrast(&space.mesh))?;
    let mut load = Block::column(numbering.reordered(load));
    load.values.truncate(numbering.free);
    factor.solve_lower(&mut load);
    Ok(load.dot(&load).sqrt())
}

fn assemble(space: &Space, problem: &Problem, terms: &[Field]) -> Result<(Numbering, Operator)> {
    let (numbering, operator) = rayon::join(
        || Numbering::of_space(space, problem),
        || {
            space
                .assembler()
                .operator(problem, terms, space.indices.parameters())
        },
    );
    Ok((numbering, operator?))
}

/// Estimators square a solution and its energy, which must neither overflow nor vanish.
fn check_size(size: f64) -> Result<()> {
    if size == 0.0 || (1e-120..1e120).contains(&size) {
        return Ok(());
    }
    Err(Error::Arithmetic(
        "the solution or its energy is beyond 1e±120",
    ))
}

fn read_off(
    space: &Arc<Space>,
    numbering: &Numbering,
    problems: &Pair<Arc<Problem>>,
    systems: &Pair<System>,
) -> Result<Solved> {
    for system in systems.iter() {
        check_size(system.x.size())?;
        check_size(system.energy_square.abs().sqrt())?;
    }
    let primal = &systems.primal;

    let goal = systems.dual.as_ref().map(|System { load, .. }| {
        let of_one = parallel::sum(load.len(), |i| load[i]);
        let value =
            parallel::sum(load.len(), |i| load[i] * primal.x.row(i)[0]) + primal.offset * of_one;
        let of_one = match problems.primal.axes().len() {
            1 => of_one,
            axes => {
                let rows = numbering.numbers.iter();
                GoalValue::of_translations(
                    &Vec::from_iter(rows.map(|&row| load[row as usize])),
                    axes,
                )
            }
        };
        GoalValue { value, of_one }
    });
    let solution = |(problem, system): (&Arc<Problem>, &System)| {
        let whole = Solution {
            space: space.clone(),
            problem: problem.clone(),
            values: Arc::new(system.x.select(&numbering.numbers)),
            offset: system.offset,
            free: numbering.free,
            energy: system.energy_square.max(0.0).sqrt(),
            noise: system.noise,
            parts: None,
            coupled: None,
            axes: None,
            points: None,
        };
        whole.split_into_axes()
    };
    let solutions = problems.as_ref().zip(systems.as_ref()).map(solution);
    Ok(Solved {
        solutions,
        goal,
        steps: systems
            .iter()
            .fold(0, |most, system| most.max(system.steps)),
        details: None,
    })
}
