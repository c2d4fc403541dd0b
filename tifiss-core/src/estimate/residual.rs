//! The residual F(ψ) − B(u_h, ψ) against a triangle's bubbles ψ, which every estimator starts from.

use crate::element::{Basis, Batch, Element, Form, Jet, PerTriangle, Sampling, novelty};
use crate::error::{Error, Result};
use crate::integrate::Purpose;
use crate::lanes::{LANES, Lanes};
use crate::memo::Memo;
use crate::problem::{Conditions, LoadTables, Moment, Sampler};
use crate::quadrature::Rule;
use crate::solution::Solution;

/// Which entries of the bubbles' matrix B₀(ψ_j, ψ_i) are wanted.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Entries {
    None,
    Diagonal,
    /// In the order of [`Form::lower_entries`].
    Lower,
}

struct Tables {
    sampling: Sampling,
    load: LoadTables,
    /// B(φ_j, ψ_i) for j ≥ 1. Shape functions sum to 1, so differences from node 0 stand for the values.
    coupling: Form,
    matrix: Form,
    tests: usize,
}

impl Tables {
    fn inside(element: Element, bubbles: Basis, entries: Entries) -> Self {
        let sampling = match bubbles {
            Basis::LinearBubbles(subdivision) => {
                Sampling::inside(Rule::seven_points().on_parts(&subdivision.parts()), 7)
            }
            Basis::QuarticBubbles => Sampling::inside(Rule::nineteen_points(), 1),
            Basis::Enrichment(_) => Sampling::inside(Rule::conical(bubbles.degree() + 1), 1),
            _ => Sampling::inside(Rule::seven_points(), 1),
        };
        let entries = match entries {
            Entries::None => Vec::new(),
            Entries::Diagonal => (0..bubbles.len()).map(|i| (i, i)).collect(),
            Entries::Lower => Form::lower_entries(bubbles.len()),
        };
        let test = sampling.tabulate(bubbles);
        let own = match bubbles {
            Basis::Enrichment(degree) if !entries.is_empty() => &novelty(degree, &sampling.rule),
            _ => &test,
        };
        let matrix = Form::new(&sampling, own, own, &entries);
        Self::new(element, sampling, &test, matrix)
    }

    /// On side s, n ds = −2|K| ∇λ_s dt, so a flux is the residual against the vector field −2ψ∇λ_s.
    fn on_sides(element: Element, bubbles: Basis) -> Self {
        let sampling = Sampling {
            rule: Rule::on_sides(),
            run: 1,
            on_sides: true,
        };
        let points = &sampling.rule.points;
        let test = |(q, &point): (usize, &[f64; 3])| {
            let normal = Jet::barycentric(point)[3 * q / points.len()].gradient;
            let jets = bubbles.at(point).into_iter().take(3 * bubbles.per_side());
            jets.map(|jet| Jet {
                value: 0.0,
                gradient: normal.map(|slope| -2.0 * jet.value * slope),
            })
            .collect()
        };
        let test: Vec<_> = points.iter().enumerate().map(test).collect();
        let matrix = Form::new(&sampling, &test, &test, &[]);
        Self::new(element, sampling, &test, matrix)
    }

    fn new(element: Element, sampling: Sampling, test: &[Vec<Jet>], matrix: Form) -> Self {
        let (shapes, tests) = (element.basis(), test[0].len());
        let pairs: Vec<_> = (0..tests)
            .flat_map(|i| (1..shapes.len()).map(move |j| (i, j)))
            .collect();
        Self {
            load: LoadTables::new(&sampling, test),
            coupling: Form::new(&sampling, test, &sampling.tabulate(shapes), &pairs),
            matrix,
            sampling,
            tests,
        }
    }
}

pub(super) struct Residual<'a> {
    solution: &'a Solution,
    tables: &'static Tables,
    /// What Neumann and Robin conditions add to the results, in ascending order of triangles.
    on_boundary: Vec<Moment>,
    /// The whole load by triangle and bubble, if it is integrated adaptively.
    moments: Option<Vec<f64>>,
    /// For one index of a multilevel solution, what the others' flux takes from each result of each triangle.
    coupled: Option<Vec<f64>>,
}

/// One thread's buffers.
pub(super) struct Scratch {
    sampler: Sampler<'static>,
    rises: Vec<Lanes>,
    coupling: Vec<Lanes>,
}

impl<'a> Residual<'a> {
    /// Against the bubbles, with these entries of their matrix.
    pub fn new(solution: &'a Solution, bubbles: Basis, entries: Entries) -> Result<Self> {
        solution
            .problem()
            .check_scalar("the estimator", "take the enriched one")?;
        Self::inside(solution, bubbles, entries)
    }

    /// For [`loads`](Self::loads) alone, which one axis of a displacement has too.
    pub fn of_loads(solution: &'a Solution, bubbles: Basis) -> Result<Self> {
        Self::inside(solution, bubbles, Entries::None)
    }

    fn inside(solution: &'a Solution, bubbles: Basis, entries: Entries) -> Result<Self> {
        static TABLES: Memo<(Element, Basis, Entries), Tables> = Memo::new();
        solution.check_galerkin("the estimator")?;
        if solution.parts.is_some() {
            return Err(Error::argument(
                "the estimator",
                "cannot take a whole multilevel solution; the adaptive loop gives it one index at a time",
            ));
        }
        let (space, problem) = (&solution.space, solution.problem());
        let tables = TABLES.get((space.element, bubbles, entries), || {
            Tables::inside(space.element, bubbles, entries)
        });
        let (conditions, moments) = (
            Conditions::new(problem, &space.mesh),
            space.adaptive_moments(problem, bubbles, Purpose::Estimate)?,
        );
        let mut on_boundary = Vec::new();
        let mut add = |triangle, function, value| {
            on_boundary.push(Moment {
                triangle,
                function,
                value,
            })
        };
        if moments.is_none() {
            for own in conditions.neumann_moments(bubbles)? {
                add(own.triangle, tables.matrix.len() + own.function, own.value);
            }
        }
        for own in conditions.robin_products(bubbles, bubbles)? {
            if let Some(place) = tables.matrix.place(own.functions) {
                add(own.triangle, place, own.value);
            }
        }
        for own in conditions.robin_products(bubbles, space.element.basis())? {
            let (i, j) = own.functions;
            for (index, value) in solution
                .values
                .row(space.nodes().of(own.triangle, j))
                .iter()
                .enumerate()
            {
                add(
                    own.triangle,
                    tables.matrix.len() + index * tables.tests + i,
                    -own.value * value,
                );
            }
        }
        on_boundary.sort_by_key(|own| own.triangle);
        let coupled = solution.coupled.as_ref();
        Ok(Self {
            coupled: coupled
                .map(|flux| flux.against(bubbles, &tables.sampling.rule))
                .transpose()?,
            solution,
            tables,
            on_boundary,
            moments,
        })
    }

    /// Gives −∫ (A∇u_h + q)·n ψ over each side, for the bubbles ψ of that side.
    pub fn on_sides(solution: &'a Solution, bubbles: Basis) -> Result<Self> {
        static TABLES: Memo<(Element, Basis), Tables> = Memo::new();
        let (element, coupled) = (solution.element(), solution.coupled.as_ref());
        Ok(Self {
            coupled: coupled
                .map(|flux| flux.through_sides(bubbles))
                .transpose()?,
            solution,
            tables: TABLES.get((element, bubbles), || Tables::on_sides(element, bubbles)),
            on_boundary: Vec::new(),
            moments: None,
        })
    }

    /// The number of results: the matrix entries, then for each index the residual of each bubble.
    pub fn len(&self) -> usize {
        self.tables.matrix.len() + self.tables.tests * self.solution.space.width()
    }

    pub fn scratch(&self) -> Scratch {
        let (tables, space) = (self.tables, &self.solution.space);
        Scratch {
            sampler: Sampler::new(&tables.sampling),
            rises: vec![Lanes::ZERO; (space.nodes().size() - 1) * space.width()],
            coupling: vec![Lanes::ZERO; tables.coupling.len()],
        }
    }

    pub fn on_all_triangles(&self) -> Result<PerTriangle> {
        PerTriangle::compute(
            self.solution.mesh(),
            self.solution.element().degree(),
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
        let (tables, nodes) = (self.tables, space.nodes());
        let (tests, shapes) = (tables.tests, nodes.size() - 1);
        for lane in 0..LANES {
            let row = |i: usize| values.row(nodes.of(batch.triangles[lane], i));
            let origin = row(0);
            for j in 0..shapes {
                for (index, (value, origin)) in row(j + 1).iter().zip(origin).enumerate() {
                    rises[index * shapes + j].0[lane] = value - origin;
                }
            }
        }
        let (matrix, residuals) = out.split_at_mut(tables.matrix.len());
        self.put_loads(sampler, batch, &mut residuals[..tests])?;
        let metrics = sampler.diffusion(&problem.diffusion, batch)?;
        tables.matrix.integrate(metrics, matrix);
        tables.coupling.integrate(metrics, coupling);
        if !problem.reaction.is_zero() && !tables.sampling.on_sides {
            let reaction = sampler.reaction(&problem.reaction, batch)?;
            tables.matrix.mass().add(reaction, batch.area, matrix);
            tables.coupling.mass().add(reaction, batch.area, coupling);
            for (index, out) in residuals.chunks_mut(tests).enumerate() {
                let origin =
                    Lanes::from_fn(|lane| values.row(nodes.of(batch.triangles[lane], 0))[index]);
                tables.load.values.add(reaction, -batch.area * origin, out);
            }
        }
        for index in 0..space.width() {
            subtract(
                1.0,
                coupling,
                &rises[index * shapes..][..shapes],
                &mut residuals[index * tests..][..tests],
            );
        }
        for (m, (term, entries)) in (1..).zip(space.active_terms.iter().zip(&space.couplings)) {
            tables.coupling.integrate(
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
        self.add_boundary(batch, out);
        Ok(())
    }

    /// F(ψ), less the flux of other indices on other meshes. `out` must be zero.
    #[inline(always)]
    pub fn loads(&self, scratch: &mut Scratch, batch: &Batch, out: &mut [Lanes]) -> Result<()> {
        self.put_loads(&mut scratch.sampler, batch, out)?;
        self.add_boundary(batch, out);
        Ok(())
    }

    #[inline(always)]
    fn put_loads(&self, sampler: &mut Sampler, batch: &Batch, out: &mut [Lanes]) -> Result<()> {
        let tests = self.tables.tests;
        match &self.moments {
            None => sampler.add_load(&self.solution.problem.load, &self.tables.load, batch, out)?,
            Some(moments) => {
                for (i, out) in out.iter_mut().enumerate() {
                    *out = Lanes::from_fn(|lane| moments[batch.triangles[lane] * tests + i]);
                }
            }
        }
        if let Some(coupled) = &self.coupled {
            for (i, out) in out.iter_mut().enumerate() {
                *out -= Lanes::from_fn(|lane| coupled[batch.triangles[lane] * tests + i]);
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn add_boundary(&self, batch: &Batch, out: &mut [Lanes]) {
        let first = batch.triangles[0];
        let from = self
            .on_boundary
            .partition_point(|moment| moment.triangle < first);
        for moment in self.on_boundary[from..]
            .iter()
            .take_while(|moment| moment.triangle < first + LANES)
        {
            out[moment.function].0[moment.triangle - first] += moment.value;
        }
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
