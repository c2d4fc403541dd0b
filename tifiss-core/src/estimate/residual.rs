//! The residual F(ψ) − B(u_h, ψ) against a triangle's bubbles ψ, which every estimator starts from.

use crate::element::{Basis, Batch, Form, Jet, PerTriangle, Sampling, node};
use crate::error::Result;
use crate::lanes::{LANES, Lanes};
use crate::problem::{Conditions, LoadTables, Moment, Sampler};
use crate::quadrature::Rule;
use crate::solution::Solution;

pub(super) struct Residual<'a> {
    solution: &'a Solution,

    sampling: Sampling,
    load: LoadTables,
    /// What the Neumann data add.
    neumann: Vec<Moment>,
    /// The whole load by triangle and bubble, if it is integrated adaptively.
    moments: Option<Vec<f64>>,
    /// B(φ_j, ψ_i) for j ≥ 1. Shape functions sum to 1, so differences from node 0 stand for the values.
    coupling: Form,
    /// The wanted entries of B₀(ψ_j, ψ_i).
    matrix: Form,
    tests: usize,
}

/// One thread's buffers.
pub(super) struct Scratch<'a> {
    sampler: Sampler<'a>,
    rises: Vec<Lanes>,
    coupling: Vec<Lanes>,
}

impl<'a> Residual<'a> {
    /// Against the bubbles, with these entries of their matrix.
    pub fn new(solution: &'a Solution, bubbles: Basis, entries: &[(usize, usize)]) -> Result<Self> {
        let sampling = match bubbles {
            Basis::LinearBubbles(subdivision) => {
                Sampling::inside(Rule::seven_points().on_parts(&subdivision.parts()), 7)
            }
            Basis::QuarticBubbles => Sampling::inside(Rule::nineteen_points(), 1),
            _ => Sampling::inside(Rule::seven_points(), 1),
        };
        let test = sampling.tabulate(bubbles);
        let mut residual = Self::against(solution, sampling, &test, entries);
        residual.moments = solution
            .space
            .adaptive_moments(solution.problem(), bubbles)?;
        if residual.moments.is_none() {
            residual.neumann =
                Conditions::new(solution.problem(), solution.mesh()).neumann_moments(bubbles)?;
        }
        Ok(residual)
    }

    /// Gives −∫ (A∇u_h + q)·n ψ over each side, for the bubbles ψ of that side.
    ///
    /// On side s, n ds = −2|K| ∇λ_s dt, so this is the residual against the vector field −2ψ∇λ_s.
    pub fn on_sides(solution: &'a Solution, bubbles: Basis) -> Self {
        let sampling = Sampling {
            rule: Rule::on_sides(),
            run: 1,
            on_sides: true,
        };
        let points = &sampling.rule.points;
        let test = |(q, &point): (usize, &[f64; 3])| {
            let normal = Jet::barycentric(point)[3 * q / points.len()].gradient;
            let jets = bubbles
                .at(point)
                .into_iter()
                .take(3 * bubbles.side_nodes().len());
            jets.map(|jet| Jet {
                value: 0.0,
                gradient: normal.map(|slope| -2.0 * jet.value * slope),
            })
            .collect()
        };
        let test: Vec<_> = points.iter().enumerate().map(test).collect();
        Self::against(solution, sampling, &test, &[])
    }

    fn against(
        solution: &'a Solution,
        sampling: Sampling,
        test: &[Vec<Jet>],
        entries: &[(usize, usize)],
    ) -> Self {
        let (shapes, tests) = (solution.element().basis(), test[0].len());
        let pairs: Vec<_> = (0..tests)
            .flat_map(|i| (1..shapes.len()).map(move |j| (i, j)))
            .collect();
        Self {
            solution,
            load: LoadTables::new(&sampling, test),
            neumann: Vec::new(),
            moments: None,
            coupling: Form::new(&sampling, test, &sampling.tabulate(shapes), &pairs),
            matrix: Form::new(&sampling, test, test, entries),
            sampling,
            tests,
        }
    }

    /// The number of results: the matrix entries, then for each index the residual of each bubble.
    pub fn len(&self) -> usize {
        self.matrix.len() + self.tests * self.solution.space.width()
    }

    pub fn scratch(&self) -> Scratch<'_> {
        let rises =
            vec![Lanes::ZERO; self.coupling.len() / self.tests * self.solution.space.width()];
        Scratch {
            sampler: Sampler::new(&self.sampling),
            rises,
            coupling: vec![Lanes::ZERO; self.coupling.len()],
        }
    }

    pub fn on_all_triangles(&self) -> Result<PerTriangle> {
        PerTriangle::compute(
            self.solution.mesh(),
            self.len(),
            || self.scratch(),
            #[inline(always)]
            |scratch, batch, out| self.compute(scratch, batch, out),
        )
    }

    /// Fills `out`, which must be zero.
    #[inline(always)]
    pub fn compute(&self, scratch: &mut Scratch, batch: &Batch, out: &mut [Lanes]) -> Result<()> {
        let Solution {
            space,
            problem,
            values,
            ..
        } = self.solution;
        let Scratch {
            sampler,
            rises,
            coupling,
        } = scratch;
        let (tests, shapes) = (self.tests, self.coupling.len() / self.tests);
        for lane in 0..LANES {
            let row = |i: usize| values.row(node(&space.mesh, batch.triangles[lane], i));
            let origin = row(0);
            for j in 0..shapes {
                for (index, (value, origin)) in row(j + 1).iter().zip(origin).enumerate() {
                    rises[index * shapes + j].0[lane] = value - origin;
                }
            }
        }
        let (matrix, residuals) = out.split_at_mut(self.matrix.len());
        match &self.moments {
            None => sampler.add_load(&problem.load, &self.load, batch, &mut residuals[..tests])?,
            Some(moments) => {
                for (i, out) in residuals[..tests].iter_mut().enumerate() {
                    *out = Lanes::from_fn(|lane| moments[batch.triangles[lane] * tests + i]);
                }
            }
        }
        let metrics = sampler.diffusion(&problem.diffusion, batch)?;
        self.matrix.integrate(metrics, matrix);
        self.coupling.integrate(metrics, coupling);
        for index in 0..space.width() {
            subtract(
                1.0,
                coupling,
                &rises[index * shapes..][..shapes],
                &mut residuals[index * tests..][..tests],
            );
        }
        for (m, (term, entries)) in (1..).zip(space.active_terms.iter().zip(&space.couplings)) {
            self.coupling.integrate(
                sampler.term(m, space.active_terms.len(), term, batch)?,
                coupling,
            );
            for entry in entries {
                let out = &mut residuals[entry.row * tests..][..tests];
                subtract(
                    entry.value,
                    coupling,
                    &rises[entry.column * shapes..][..shapes],
                    out,
                );
            }
        }
        let first = batch.triangles[0];
        let from = self
            .neumann
            .partition_point(|moment| moment.triangle < first);
        for moment in self.neumann[from..]
            .iter()
            .take_while(|moment| moment.triangle < first + LANES)
        {
            residuals[moment.function].0[moment.triangle - first] += moment.value;
        }
        Ok(())
    }
}

#[inline(always)]
fn subtract(factor: f64, matrix: &[Lanes], vector: &[Lanes], out: &mut [Lanes]) {
    for (i, out) in out.iter_mut().enumerate() {
        let mut sum = Lanes::ZERO;
        for (&entry, &value) in matrix[i * vector.len()..].iter().zip(vector) {
            sum += entry * value;
        }
        *out -= sum * factor;
    }
}
