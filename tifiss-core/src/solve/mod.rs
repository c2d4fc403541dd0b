//! SOLVE: the Galerkin solutions on one mesh and one index set.

mod block;
mod cholesky;
mod front;
mod kronecker;
mod krylov;
mod numbering;
mod substitute;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::sync::Arc;

pub(crate) use block::Block;
pub(crate) use cholesky::Factor;
pub use krylov::Solver;
pub(crate) use numbering::Numbering;

use crate::assemble::{Assembler, Matrices};
use crate::element::{Element, node};
use crate::error::{Error, Result};
use crate::mesh::Mesh;
use crate::parallel;
use crate::problem::{Conditions, Problem};
use crate::random::{Coupling, IndexSet, MultiIndex, Random, couplings};
use crate::solution::Solution;
use kronecker::Stiffness;
use krylov::Krylov;

/// How many indices of the detail set are solved for at once.
const PANEL: usize = 24;

/// The space X ⊗ P that solutions live in. A deterministic problem has one index and no terms.
#[derive(Debug)]
pub(crate) struct Space {
    pub mesh: Arc<Mesh>,
    pub element: Element,
    pub random: Option<Random>,
    pub indices: IndexSet,
    pub recurrence: Vec<f64>,
    /// The entries of G₁ … G_M.
    pub couplings: Vec<Vec<Coupling>>,
}

impl Space {
    pub fn new(mesh: Arc<Mesh>, element: Element, random: Option<Random>, indices: IndexSet) -> Self {
        let recurrence = random.as_ref().map_or(Vec::new(), |random| indices.recurrence(random.distribution));
        let couplings = couplings(indices.indices(), &indices, &recurrence);
        Self { mesh, element, random, indices, recurrence, couplings }
    }

    pub fn width(&self) -> usize {
        self.indices.indices().len()
    }

    /// The number of nodes that are not on the Dirichlet boundary.
    pub fn free_nodes(&self, problem: &Problem) -> usize {
        let conditions = Conditions::new(problem, &self.mesh);
        let mut fixed: Vec<_> =
            conditions.dirichlet_sides().flat_map(|b| self.element.nodes_on(&self.mesh, b.side)).collect();
        fixed.sort_unstable();
        fixed.dedup();
        self.element.node_count(&self.mesh) - fixed.len()
    }

    /// The Dirichlet nodes with their values. Where two rules meet, the earlier one holds.
    fn dirichlet_values(&self, problem: &Problem) -> Result<BTreeMap<usize, f64>> {
        let conditions = Conditions::new(problem, &self.mesh);
        let mut sides: Vec<_> = conditions.dirichlet_sides().collect();
        sides.sort_by_key(|&side| std::cmp::Reverse(conditions.rule(side)));
        let fractions: &[f64] = if self.element == Element::P1 { &[0.0, 1.0] } else { &[0.0, 0.5, 1.0] };
        let mut values = BTreeMap::new();
        for side in sides {
            values.extend(
                self.element.nodes_on(&self.mesh, side.side).into_iter().zip(conditions.values(side, fractions)?),
            );
        }
        Ok(values)
    }

    /// F(φ_i) for each node, in the order of `numbering`.
    fn load(&self, problem: &Problem, numbering: &Numbering) -> Result<Vec<f64>> {
        let parts = Assembler::new(&self.mesh, self.element, self.random.is_some()).load(&problem.load)?;
        let mut load = vec![0.0; numbering.numbers.len()];
        for t in 0..self.mesh.triangle_count() {
            numbering.of(t).iter().enumerate().for_each(|(i, &row)| load[row as usize] += parts.get(t, i));
        }
        for (side, moments) in Conditions::new(problem, &self.mesh).neumann_moments(self.element.basis())? {
            numbering.of(side as usize / 3).iter().zip(moments).for_each(|(&row, moment)| load[row as usize] += moment);
        }
        Ok(load)
    }

    /// Samples all data where a solve would, and refuses what a solve would refuse of them.
    pub fn check(&self, problem: &Problem) -> Result<()> {
        let assembler = Assembler::new(&self.mesh, self.element, self.random.is_some());
        let terms = self.random.as_ref().map_or(Vec::new(), |random| random.terms(random.reach(&self.indices)));
        assembler.stiffness(&problem.diffusion, &terms, self.indices.parameters())?;
        assembler.load(&problem.load)?;
        Conditions::new(problem, &self.mesh).neumann_moments(self.element.basis())?;
        self.dirichlet_values(problem).map(drop)
    }
}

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

/// Solves with one factorisation. The terms up to `reach` are assembled.
pub(crate) fn solve(
    space: &Arc<Space>,
    problems: &[Arc<Problem>],
    solver: (Solver, usize),
    reach: usize,
) -> Result<Solved> {
    let (mesh, element) = (&*space.mesh, space.element);
    let size = element.basis().len();
    let terms = space.random.as_ref().map_or(Vec::new(), |random| random.terms(reach));
    let fixed = space.dirichlet_values(&problems[0])?;
    let assembler = Assembler::new(mesh, element, space.random.is_some());
    let (numbering, values) = rayon::join(
        || Numbering::new(mesh, size, element.node_count(mesh), |t, i| node(mesh, t, i), fixed.keys().copied()),
        || assembler.stiffness(&problems[0].diffusion, &terms, space.indices.parameters()),
    );
    let values = values?;
    let matrices = Matrices { values: &values, size, rows_sum_to_zero: true };
    let (factor, (loads, stiffness)) = rayon::join(
        || Factor::new(&numbering, &matrices),
        || {
            let loads = problems.iter().map(|problem| space.load(problem, &numbering)).collect::<Result<Vec<_>>>();
            (loads, space.random.as_ref().map(|_| Stiffness::new(&numbering, &matrices, 1 + terms.len())))
        },
    );
    let (loads, factor) = (loads?, factor?);

    // Only the first problem has Dirichlet data, and only in its mean.
    let fixed: Vec<_> = fixed.into_iter().map(|(node, value)| (numbering.numbers[node] as usize, value)).collect();
    let data = |k: usize| if k == 0 { &fixed[..] } else { &[] };
    let (mut blocks, mut energies, mut steps) = (Vec::new(), Vec::new(), 0);
    if let Some(stiffness) = &stiffness {
        drop(values);
        for (k, load) in loads.iter().enumerate() {
            let (x, energy, own_steps) = solve_random(space, stiffness, &factor, load, data(k), solver)?;
            blocks.push(x);
            energies.push(energy);
            steps = steps.max(own_steps);
        }
    } else {
        for (k, load) in loads.iter().enumerate() {
            let x = solve_direct(
                &numbering,
                &matrices,
                &factor,
                Block { width: 1, stride: 1, values: load.clone() },
                data(k),
            );
            energies.push(energy(&numbering, &matrices, &x));
            blocks.push(x);
        }
    }
    if energies.iter().any(|energy| !energy.is_finite()) {
        return Err(Error::Arithmetic("the energy overflows"));
    }

    let weights = &loads[loads.len() - 1];
    let goal = [
        parallel::sum(weights.len(), |i| weights[i] * blocks[0].row(i)[0]),
        parallel::sum(weights.len(), |i| weights[i]),
    ];
    let solution = |k: usize| Solution {
        space: space.clone(),
        problem: problems[k].clone(),
        values: Arc::new(blocks[k].select(&numbering.numbers)),
        free: numbering.free,
        energy: energies[k].max(0.0).sqrt(),
    };
    let solutions = (0..problems.len()).map(solution).collect();
    Ok(Solved { solutions, goal, steps, details: stiffness.map(|stiffness| Details { stiffness, factor, blocks }) })
}

/// Solves K x = load on the free rows. The fixed rows get the given values in their first column, and 0 elsewhere.
pub(crate) fn solve_direct(
    numbering: &Numbering,
    matrices: &Matrices,
    factor: &Factor,
    load: Block,
    fixed: &[(usize, f64)],
) -> Block {
    let (mut x, free) = (load, numbering.free);
    x.values[free * x.stride..].fill(0.0);
    fixed.iter().for_each(|&(row, value)| x.row_mut(row)[0] = value);
    if fixed.iter().any(|entry| entry.1 != 0.0) {
        for t in (0..numbering.triangle_count()).filter(|&t| numbering.of(t).iter().any(|&row| row as usize >= free)) {
            matrices.for_each(t, |i, j, entry| {
                let [i, j] = [i, j].map(|local| numbering.of(t)[local] as usize);
                if i.min(j) < free && i.max(j) >= free {
                    x.row_mut(i.min(j))[0] -= entry * x.row(i.max(j))[0];
                }
            });
        }
    }
    factor.solve(&mut x);
    x
}

/// xᵀKx, in differences so that a constant has none.
fn energy(numbering: &Numbering, matrices: &Matrices, x: &Block) -> f64 {
    parallel::sum(numbering.triangle_count(), |t| {
        let (rows, mut sum) = (numbering.of(t), 0.0);
        matrices.for_each(t, |i, j, entry| {
            sum -= entry * (x.values[rows[i] as usize] - x.values[rows[j] as usize]).powi(2)
        });
        sum
    })
}

/// The solution, its squared energy and the solver's steps.
fn solve_random(
    space: &Space,
    stiffness: &Stiffness,
    factor: &Factor,
    load: &[f64],
    fixed: &[(usize, f64)],
    (solver, most_steps): (Solver, usize),
) -> Result<(Block, f64, usize)> {
    let free = factor.own.end;
    let apply = |x: &Block, out: &mut Block| stiffness.apply(true, &space.couplings, x, out, free);
    let mut x = Block::padded(load.len(), space.width());
    let mut residual = x.zeros_like();
    if fixed.iter().any(|entry| entry.1 != 0.0) {
        // The mean's own solution lifts the data smoothly, so the first residual does not grow with the mesh.
        let mut lifted = Block::padded(load.len(), 1);
        let mut defect = lifted.zeros_like();
        fixed.iter().for_each(|&(row, value)| lifted.row_mut(row)[0] = value);
        stiffness.apply(true, &[], &lifted, &mut defect, free);
        factor.solve(&mut defect);
        (0..load.len()).for_each(|row| x.row_mut(row)[0] = lifted.row(row)[0] - defect.row(row)[0]);
        apply(&x, &mut residual);
        residual.values.iter_mut().for_each(|value| *value = -*value);
    }
    (0..free).for_each(|row| residual.row_mut(row)[0] += load[row]);
    let steps =
        Krylov { apply: &apply, precondition: &|x| factor.solve(x), most_steps }.correct(solver, &mut x, residual)?;
    let mut image = x.zeros_like();
    stiffness.apply(true, &space.couplings, &x, &mut image, load.len());
    let energy = x.dot(&image);
    Ok((x, energy, steps))
}

/// The operator and the solutions of a random problem, in the solver's order.
pub(crate) struct Details {
    stiffness: Stiffness,
    factor: Factor,
    blocks: Vec<Block>,
}

impl Details {
    /// For each solution and each index ν of the detail set, e_νᵀK₀e_ν = |L⁻¹r_ν|².
    pub fn indicators(&self, space: &Space, detail_set: &[MultiIndex]) -> Vec<Vec<f64>> {
        let free = self.factor.own.end;
        let panel = |x: &Block, indices: &[MultiIndex]| {
            let mut residual = Block::padded(free, indices.len());
            self.stiffness.apply(false, &couplings(indices, &space.indices, &space.recurrence), x, &mut residual, free);
            self.factor.solve_lower(&mut residual);
            residual.column_squares()
        };
        self.blocks.iter().map(|x| detail_set.chunks(PANEL).flat_map(|indices| panel(x, indices)).collect()).collect()
    }
}
