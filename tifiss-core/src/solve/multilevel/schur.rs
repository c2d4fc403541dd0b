//! The solver, which eliminates the odd indices.
//!
//! The matrix is [K B; Bᵀ K′], with K₀ on each mesh in K = L Lᵀ and K′. A Krylov method on I − L⁻¹B K′⁻¹Bᵀ L⁻ᵀ has the
//! iterates of every second step with the block diagonal preconditioner, at the cost of one such step.

use super::half::Half;
use super::operator::Operator;
use crate::block::Block;
use crate::coupling::Vector;
use crate::error::{Error, Result};
use crate::parallel;
use crate::problem::Problem;
use crate::solution::Noise;
use crate::solve::direct::PRECISE;
use crate::solve::krylov::{Krylov, TOLERANCE};
use crate::solve::system::System;
use crate::solve::{Factor, GoalValue, Iterative, check_size};
use crate::space::Space;

/// Factors that have lost digits are corrected for in rounds, until rounding stops the residual from falling.
const MOST_ROUNDS: usize = 30;
/// By then it must be this small.
const ACCEPTABLE: f64 = 1e-7;

/// A solution, index by index.
pub(crate) struct Coefficients {
    /// The values of the unknowns. The mean's are less the `offset`.
    pub values: Vec<Block>,
    pub unit_fluxes: Vec<Vec<Vector>>,
    pub offset: f64,
    /// The load at the mean's unknowns.
    load: Vec<f64>,
    pub energy: f64,
    pub noise: Noise,
    pub steps: usize,
}

impl Coefficients {
    /// A dual solution's load at the primal solution.
    pub fn goal_at(&self, primal: &Self, axes: usize) -> GoalValue {
        let (load, mean) = (&self.load, &primal.values[0].values);
        let of_one = parallel::sum(load.len(), |i| load[i]);
        GoalValue {
            value: parallel::sum(load.len(), |i| load[i] * mean[i]) + primal.offset * of_one,
            of_one: GoalValue::of_translations(load, axes),
        }
    }
}

struct Equations<'a> {
    halves: [Half<'a>; 2],
    /// The mean's.
    load: &'a [f64],
}

type Halves = [Vec<Block>; 2];
const EVEN: usize = 0;
const ODD: usize = 1;

impl Operator {
    /// `start` gives the values of an index's unknowns, the mean's less some offset, unless they are to start at zero.
    pub fn solve(
        &self,
        space: &Space,
        problem: &Problem,
        iterative: Iterative,
        start: impl Fn(usize) -> Option<(Vec<f64>, f64)> + Sync,
    ) -> Result<Coefficients> {
        let mean = self.of(0);
        let of_mean = space.of_one_index(&mean.level.leaves.mesh);
        let system = System::new(&of_mean, &mean.numbering, problem, None)?;
        let equations = Equations {
            halves: self.halves(space),
            load: &system.load,
        };
        let (mut x, size) = equations.lifted(&system.x);
        if size > 0.0 {
            equations.start(&mut x, system.offset, start);
        }
        let is_precise = (0..space.width()).all(|k| self.of(k).factor.pivot_ratio() <= PRECISE);
        let Some(steps) = equations.solve(&mut x, size, is_precise, iterative)? else {
            return Err(problem.too_much_contrast(&of_mean.mesh));
        };
        let [energy_square, noise_square] = equations.energies(&x, system.data_size);
        let largest = x.iter().flatten().map(Block::largest).fold(0.0, f64::max);
        check_size(largest)?;
        check_size(energy_square.abs().sqrt())?;

        let mut columns = Vec::new();
        for (half, x) in equations.halves.iter().zip(&x) {
            columns.extend(half.map(x, |member, x| {
                let values = x.select(&member.factored.numbering.numbers);
                (member.place, (values, member.factored.unit_flux(x)))
            }));
        }
        columns.sort_by_key(|column| column.0);
        let (values, unit_fluxes) = columns.into_iter().map(|column| column.1).unzip();
        let rows = mean.numbering.numbers.iter();
        Ok(Coefficients {
            values,
            unit_fluxes,
            offset: system.offset,
            load: rows.map(|&row| system.load[row as usize]).collect(),
            energy: energy_square.max(0.0).sqrt(),
            noise: Noise {
                energy: f64::EPSILON * noise_square.sqrt(),
                deviation: 10.0 * (TOLERANCE * largest + f64::EPSILON * system.data_size),
            },
            steps,
        })
    }
}

impl Equations<'_> {
    /// The Dirichlet data, extended by the mean's equation, and the norm of their residual. That is the right-hand side
    /// which the tolerance is relative to.
    fn lifted(&self, data: &Block) -> (Halves, f64) {
        let (mut x, mean) = (
            self.halves.each_ref().map(Half::zeros),
            self.halves[EVEN].0[0].factored,
        );
        let data = Block::column((0..data.rows()).map(|row| data.row(row)[0]).collect());
        if data.largest() == 0.0 {
            let mut load = Block::column(self.load[..mean.factor.free()].to_vec());
            mean.factor.solve_lower(&mut load);
            return (x, load.dot(&load).sqrt());
        }
        let mut lifted =
            mean.product(|product| product.subtract_from(vec![0.0; data.rows()], &data));
        mean.factor.solve(&mut lifted);
        lifted.combine(1.0, 1.0, &data);
        x[EVEN][0] = lifted;
        let [even, odd] = [EVEN, ODD].map(|half| self.scaled_residual(half, &x));
        (x, (even.dot(&even) + odd.dot(&odd)).sqrt())
    }

    /// The odd indices need no start, since they follow from the even ones.
    fn start(
        &self,
        x: &mut Halves,
        offset: f64,
        start: impl Fn(usize) -> Option<(Vec<f64>, f64)> + Sync,
    ) {
        x[EVEN] = self.halves[EVEN].map(&x[EVEN], |member, x| {
            let (mut x, numbering) = (x.clone(), &member.factored.numbering);
            if let Some((values, less)) = start(member.place) {
                let shift = if member.place == 0 {
                    less - offset
                } else {
                    0.0
                };
                for (&row, value) in numbering.numbers.iter().zip(values) {
                    if (row as usize) < numbering.free {
                        x.values[row as usize] = value + shift;
                    }
                }
            }
            x
        });
    }

    /// Returns the number of steps, unless rounding spoils the solution.
    fn solve(
        &self,
        x: &mut Halves,
        size: f64,
        is_precise: bool,
        Iterative { solver, most_steps }: Iterative,
    ) -> Result<Option<usize>> {
        if !size.is_finite() {
            return Err(Error::Arithmetic("the residual overflows"));
        }
        let (even, mut steps, mut least) = (&self.halves[EVEN], 0, f64::INFINITY);
        self.relax_odd(x);
        for _ in 0..MOST_ROUNDS {
            let residual = self.scaled_residual(EVEN, x);
            if !is_precise {
                let odd = self.scaled_residual(ODD, x);
                let norm = (residual.dot(&residual) + odd.dot(&odd)).sqrt();
                if norm <= TOLERANCE * size || norm > 0.7 * least {
                    return Ok((norm <= ACCEPTABLE * size).then_some(steps));
                }
                least = norm;
            }
            let mut correction = residual.zeros_like();
            let krylov = Krylov {
                apply: &|y, out| self.apply(y, out),
                precondition: &|_| {},
                size: Some(size),
                most_steps,
            };
            steps += krylov.correct(solver, &mut correction, residual)?;
            let mut correction = even.split(&correction);
            even.substitute(&mut correction, Factor::solve_upper);
            add(&mut x[EVEN], &correction);
            self.relax_odd(x);
            if is_precise {
                return Ok(Some(steps));
            }
        }
        Ok(None)
    }

    fn apply(&self, y: &Block, out: &mut Block) {
        let [even, odd] = &self.halves;
        let mut x = even.split(y);
        even.substitute(&mut x, Factor::solve_upper);
        let mut response = odd.load_from(even, &x);
        odd.substitute(&mut response, Factor::solve);
        let mut load = even.load_from(odd, &response);
        even.substitute(&mut load, Factor::solve_lower);
        join(&load, &mut out.values);
        out.combine(-1.0, 1.0, y);
    }

    fn residual(&self, half: usize, x: &Halves) -> Vec<Block> {
        let (own, other) = (&self.halves[half], &self.halves[1 - half]);
        let mut residual = own.load_from(other, &x[1 - half]);
        let uncoupled = own.map(&x[half], |member, x| {
            let load = match member.place {
                0 => self.load.to_vec(),
                _ => vec![0.0; x.rows()],
            };
            member
                .factored
                .product(|product| product.subtract_from(load, x))
        });
        add(&mut residual, &uncoupled);
        residual
    }

    /// L⁻¹ times a half's residual, in one column.
    fn scaled_residual(&self, half: usize, x: &Halves) -> Block {
        let (mut residual, mut joined) = (self.residual(half, x), Vec::new());
        self.halves[half].substitute(&mut residual, Factor::solve_lower);
        join(&residual, &mut joined);
        Block::column(joined)
    }

    /// Solves the equations of the odd indices.
    fn relax_odd(&self, x: &mut Halves) {
        let mut correction = self.residual(ODD, x);
        self.halves[ODD].substitute(&mut correction, Factor::solve);
        add(&mut x[ODD], &correction);
    }

    /// B(u_h, u_h), and the same of the mean's rounding errors in units of ε². The odd equations must hold, which
    /// makes the energy xᵀK x − x′ᵀK′x′.
    fn energies(&self, x: &Halves, data_size: f64) -> [f64; 2] {
        let [even, odd] = [EVEN, ODD].map(|half| {
            self.halves[half].map(&x[half], |member, x| {
                member
                    .factored
                    .product(|product| product.energies(x, data_size))
            })
        });
        let total = |energies: &[[f64; 2]]| energies.iter().map(|own| own[0]).sum::<f64>();
        [total(&even) - total(&odd), even[0][1]]
    }
}

fn add(x: &mut [Block], more: &[Block]) {
    x.iter_mut()
        .zip(more)
        .for_each(|(x, more)| x.combine(1.0, 1.0, more));
}

fn join(columns: &[Block], out: &mut Vec<f64>) {
    out.clear();
    columns
        .iter()
        .for_each(|column| out.extend_from_slice(&column.values));
}
