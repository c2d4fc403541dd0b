//! B, F and G at discrete functions, with the true data in place of what the solver's rules saw of them.

use super::sides::Sides;
use super::tables::on_lattice;
use crate::element::PerTriangle;
use crate::error::{Error, Result};
use crate::field::Field;
use crate::geometry::Point;
use crate::integrate::{Effort, Integrand, Part, Samples, Sites, integrate};
use crate::line::Line;
use crate::parallel;
use crate::problem::{Conditions, Load, Tensor};
use crate::solution::Solution;

/// For the solution u_h and the dual solution z_h. Without a goal, z_h is u_h and G is F.
pub(super) struct Forms {
    /// B(u_h, z_h), F(z_h) and G(u_h).
    pub bilinear: f64,
    pub load: f64,
    pub goal: f64,
    /// How far the three may be off in all.
    pub gap: f64,
}

/// Whether the solver's rules are exact for a problem.
fn is_exact(solution: &Solution) -> bool {
    let (problem, varies) = (solution.problem(), |field: &Field| {
        !field.is_piecewise_constant()
    });
    problem.has_constant_coefficients()
        && !problem
            .load
            .flux
            .iter()
            .chain([&problem.load.source])
            .any(varies)
        && Sides::with(&Conditions::new(problem, solution.mesh()), varies).is_empty()
}

impl Forms {
    /// Integrates to about this share of their sizes. `None` if the solver's own values are exact.
    pub fn new(primal: &Solution, dual: Option<&Solution>, tolerance: f64) -> Result<Option<Self>> {
        if is_exact(primal) && dual.is_none_or(is_exact) {
            return Ok(None);
        }
        let (mesh, degree) = (primal.mesh(), primal.element().degree());
        let integrand = Densities {
            primal: (primal, on_lattice(primal, false)?),
            dual: dual
                .map(|dual| Ok((dual, on_lattice(dual, false)?)))
                .transpose()?,
            sides: Sides::with(&Conditions::new(primal.problem(), mesh), |field| {
                !field.is_zero()
            }),
        };
        let effort = Effort {
            tolerance: tolerance.clamp(1e-13, 1e-4),
            fewest_parts: 4096 / degree.pow(2),
            points: 100 * (degree * mesh.triangle_count() + 4000),
            overdraft: 5,
        };
        let (integrals, width) = (integrate(mesh, &integrand, effort)?, integrand.width());
        let sum =
            |c: usize| parallel::sum(mesh.triangle_count(), |t| integrals.values[t * width + c]);
        Ok(Some(Self {
            bilinear: sum(0),
            load: sum(1),
            goal: sum(width - 1),
            gap: integrals.gap(),
        }))
    }
}

/// Each solution comes with its values and gradients at the lattice.
struct Densities<'a> {
    primal: (&'a Solution, PerTriangle),
    dual: Option<(&'a Solution, PerTriangle)>,
    sides: Sides<'a>,
}

/// Adds a datum times one or two functions, point by point.
fn add(
    out: &mut [f64],
    sites: Sites,
    datum: &Field,
    sign: f64,
    first: &[f64],
    second: Option<&[f64]>,
) {
    if datum.is_zero() {
        return;
    }
    let terms = sites
        .field(datum)
        .into_iter()
        .zip(first)
        .map(|(datum, first)| sign * datum * first);
    match second {
        None => out
            .iter_mut()
            .zip(terms)
            .for_each(|(out, term)| *out += term),
        Some(second) => out
            .iter_mut()
            .zip(terms)
            .zip(second)
            .for_each(|((out, term), second)| *out += term * second),
    }
}

fn add_load(out: &mut [f64], sites: Sites, load: &Load, [value, by_x, by_y]: &[Vec<f64>; 3]) {
    add(out, sites, &load.source, 1.0, value, None);
    add(out, sites, &load.flux[0], -1.0, by_x, None);
    add(out, sites, &load.flux[1], -1.0, by_y, None);
}

impl Integrand for Densities<'_> {
    fn width(&self) -> usize {
        2 + usize::from(self.dual.is_some())
    }

    fn degree(&self) -> usize {
        self.primal.0.element().degree()
    }

    fn lines(&self, region: u32) -> Vec<Line> {
        let solutions = std::iter::once(&self.primal).chain(&self.dual);
        solutions
            .flat_map(|own| self.sides.lines(own.0.problem(), region))
            .collect()
    }

    fn parts(&self, whole: Part, parts: &mut Vec<Part>) {
        parts.push(whole);
        self.sides.add_parts(whole.triangle, parts);
    }

    fn sample(&self, sites: Sites) -> Samples {
        let (problem, u) = (
            self.primal.0.problem(),
            sites.polynomials(&self.primal.1, [0, 1, 2]),
        );
        let z = self
            .dual
            .as_ref()
            .map(|dual| sites.polynomials(&dual.1, [0, 1, 2]));
        let z = z.as_ref().unwrap_or(&u);
        let mut densities = vec![vec![0.0; sites.len()]; self.width()];
        let mut product = |datum: &Field, i: usize, j: usize| {
            add(&mut densities[0], sites, datum, 1.0, &u[i], Some(&z[j]))
        };
        if let Some(side) = self.sides.at(&sites.parts[0]) {
            side.robin()
                .into_iter()
                .for_each(|robin| product(robin, 0, 0));
            add(&mut densities[1], sites, side.datum, 1.0, &z[0], None);
        } else {
            product(&problem.reaction, 0, 0);
            match &problem.diffusion.0 {
                Tensor::Scalar(a) => {
                    let dots: Vec<_> = (0..sites.len())
                        .map(|q| u[1][q] * z[1][q] + u[2][q] * z[2][q])
                        .collect();
                    add(&mut densities[0], sites, a, 1.0, &dots, None);
                }
                Tensor::Full([a, b, c]) => {
                    for (entry, i, j) in [(a, 1, 1), (b, 1, 2), (b, 2, 1), (c, 2, 2)] {
                        product(entry, i, j);
                    }
                }
            }
            add_load(&mut densities[1], sites, &problem.load, z);
            if let Some((dual, _)) = &self.dual {
                add_load(&mut densities[2], sites, &dual.problem().load, &u);
            }
        }
        let (points, mut values) = (
            sites.table.len(),
            Vec::with_capacity(self.width() * sites.len()),
        );
        for k in 0..sites.parts.len() {
            densities
                .iter()
                .for_each(|own| values.extend_from_slice(&own[k * points..][..points]));
        }
        Samples {
            values,
            noise: Vec::new(),
        }
    }

    fn fault(&self, part: &Part, at: Point) -> Error {
        let mut solutions = std::iter::once(&self.primal).chain(&self.dual);
        solutions
            .find_map(|own| self.sides.fault(own.0, part, at))
            .unwrap_or(Error::Arithmetic("the energy overflows"))
    }
}
