//! The residual F(ψ) − B(u_h, ψ) against a triangle's bubbles ψ, which every estimator starts from.

use crate::element::{Basis, Batch, Element, Form, Jet, PerTriangle, Sampling, Subdivision, node};
use crate::error::{Error, Result};
use crate::lanes::{LANES, Lanes};
use crate::mesh::{Mesh, Triangle, show};
use crate::problem::{Conditions, Field, LoadTables, Sampler};
use crate::quadrature::Rule;
use crate::solution::Solution;

pub(super) struct Residual<'a> {
    solution: &'a Solution,
    terms: Vec<Field>,
    sampling: Sampling,
    load: LoadTables,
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
    pub fn new(solution: &'a Solution, bubbles: Basis, entries: &[(usize, usize)]) -> Self {
        let sampling = match bubbles {
            Basis::LinearBubbles(subdivision) => {
                Sampling::inside(Rule::seven_points().on_parts(&subdivision.parts()), 7)
            }
            Basis::QuarticBubbles => Sampling::inside(Rule::nineteen_points(), 1),
            _ => Sampling::inside(Rule::seven_points(), 1),
        };
        let test = sampling.tabulate(bubbles);
        Self::against(solution, sampling, &test, entries)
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
            terms: solution.random().map_or(Vec::new(), |random| {
                random.terms(solution.indices().parameters())
            }),
            load: LoadTables::new(&sampling, test),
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
        sampler.add_load(&problem.load, &self.load, batch, &mut residuals[..tests])?;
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
        for (m, (term, entries)) in (1..).zip(self.terms.iter().zip(&space.couplings)) {
            self.coupling
                .integrate(sampler.term(m, self.terms.len(), term, batch)?, coupling);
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

/// The datum of a boundary side, for each of its one or two bubbles. It concerns the zero index alone.
#[derive(Clone, Copy)]
pub(super) enum SideData {
    /// g less its interpolant, at the bubbles' nodes.
    Dirichlet([f64; 2]),
    /// ∫ h ψ.
    Neumann([f64; 2]),
}

pub(super) struct BoundaryData<'a> {
    mesh: &'a Mesh,
    /// In the order of the mesh's boundary.
    pub sides: Vec<SideData>,
}

impl<'a> BoundaryData<'a> {
    pub fn new(solution: &'a Solution, bubbles: Basis) -> Result<Self> {
        let (mesh, count) = (solution.mesh(), bubbles.side_nodes().len());
        let conditions = Conditions::new(&solution.problem, mesh);
        let mut moments = conditions.neumann_moments(bubbles)?.into_iter();
        let mut sides = Vec::new();
        for &side in &mesh.boundary {
            sides.push(if !conditions.is_dirichlet(side) {
                let own = moments.next().map_or(Vec::new(), |entry| entry.1);
                SideData::Neumann([0, count - 1].map(|k| own[side.side as usize % 3 * count + k]))
            } else if count == 1 {
                let g = conditions.values(side, &[0.0, 0.5, 1.0])?;
                SideData::Dirichlet([g[1] - 0.5 * (g[0] + g[2]), 0.0])
            } else {
                let g = conditions.values(side, &[0.0, 0.25, 0.5, 0.75, 1.0])?;
                let defect = |at: usize, near: usize, far: usize| {
                    g[at] - g[2] - 0.375 * (g[near] - g[2]) + 0.125 * (g[far] - g[2])
                };
                SideData::Dirichlet([defect(1, 0, 4), defect(3, 4, 0)])
            });
        }
        let is_held = |k: usize| matches!(sides[k], SideData::Dirichlet(_));
        let triangle = |k: usize| mesh.boundary[k].side / 3;
        let has_load = !(solution.problem.load.source.is_zero()
            && solution.problem.load.flux.iter().all(Field::is_zero));
        let blind =
            (2..sides.len()).find(|&k| triangle(k - 2) == triangle(k) && (k - 2..=k).all(is_held));
        match blind.filter(|_| has_load && matches!(bubbles, Basis::LinearBubbles(_))) {
            None => Ok(Self { mesh, sides }),
            Some(k) => Err(Error::Mesh(format!(
                "all sides of the triangle at {} are on the Dirichlet boundary, so this estimator cannot see its error; \
                 start from a finer mesh",
                show(mesh.centroid(Triangle(triangle(k))))
            ))),
        }
    }

    /// The datum of a side that is on the boundary.
    pub fn of(&self, side: u32) -> SideData {
        self.sides[self
            .mesh
            .boundary
            .partition_point(|other| other.side < side)]
    }
}

/// The residuals against the hats φ_E, which the two-level and the hierarchical estimator share.
pub(super) struct Hats<'a> {
    mesh: &'a Mesh,
    pub values: PerTriangle,
    pub boundary: BoundaryData<'a>,
    /// How many matrix entries precede the residuals. The last three are the diagonal.
    entries: usize,
}

impl<'a> Hats<'a> {
    pub fn new(
        solution: &'a Solution,
        subdivision: Subdivision,
        entries: &[(usize, usize)],
    ) -> Result<Self> {
        if solution.element() != Element::P1 {
            return Err(Error::argument(
                "the estimator",
                "needs P1 elements; P2 has the local estimator",
            ));
        }
        let bubbles = Basis::LinearBubbles(subdivision);
        let (values, boundary) = rayon::join(
            || Residual::new(solution, bubbles, entries).on_all_triangles(),
            || BoundaryData::new(solution, bubbles),
        );
        Ok(Self {
            mesh: solution.mesh(),
            values: values?,
            boundary: boundary?,
            entries: entries.len(),
        })
    }

    #[inline(always)]
    pub fn edge(&self, edge: usize) -> Hat<'_> {
        let side = self.mesh.first_sides[edge];
        Hat {
            hats: self,
            side,
            other: self.mesh.twin(side).ok_or_else(|| self.boundary.of(side)),
        }
    }
}

pub(super) struct Hat<'a> {
    hats: &'a Hats<'a>,
    side: u32,
    /// The side's twin, or else its boundary datum.
    other: std::result::Result<u32, SideData>,
}

impl Hat<'_> {
    #[inline(always)]
    fn sum(&self, first_entry: usize) -> f64 {
        let on = |side: u32| {
            self.hats
                .values
                .get(side as usize / 3, first_entry + side as usize % 3)
        };
        on(self.side) + self.other.map_or(0.0, on)
    }

    /// B₀(φ_E, φ_E).
    #[inline(always)]
    pub fn energy(&self) -> f64 {
        self.sum(self.hats.entries - 3)
    }

    /// r_E for an index.
    #[inline(always)]
    pub fn residual(&self, index: usize) -> f64 {
        let inside = self.sum(self.hats.entries + 3 * index);
        if let (0, Err(SideData::Neumann([moment, _]))) = (index, self.other) {
            inside + moment
        } else {
            inside
        }
    }

    /// δ_E, on a Dirichlet edge.
    #[inline(always)]
    pub fn defect(&self) -> Option<f64> {
        if let Err(SideData::Dirichlet([defect, _])) = self.other {
            Some(defect)
        } else {
            None
        }
    }
}
