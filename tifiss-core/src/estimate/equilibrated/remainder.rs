//! What the true data add to their projections, integrated adaptively.

use std::f64::consts::PI;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::data::Inflows;
use super::local::{Balance, Locals, Varying};
use super::sides::Sides;
use super::tables::on_lattice;
use crate::element::{PerTriangle, legendre};
use crate::error::{Error, Result};
use crate::field::Field;
use crate::geometry::{self, Point};
use crate::integrate::{Effort, Integrals, Integrand, Part, Samples, Sites, integrate};
use crate::line::Line;
use crate::parallel;
use crate::problem::{RuledSide, Tensor};
use crate::quadrature::blend;
use crate::solution::Solution;

/// The mean square of v less its mean over a triangle is at most this, times the [reach](Balance::reach) and the
/// energy of v: on the triangle, by Payne and Weinberger's inequality; and on a side, by the divergence theorem.
const POINCARE: f64 = 1.0 / (PI * PI);
pub(super) const TRACE: f64 = POINCARE + 1.0 / PI;
/// The two rules should agree to this share of the squared bound.
const TOLERANCE: f64 = 1e-3;
/// The share of a datum, and of a squared one, that is taken for rounding.
const NOISE: [f64; 2] = [1e-13, 1e-23];

/// The components of the integrand.
const OSCILLATION: usize = 0;
const EXCESS: usize = 1;
const FLUX: usize = 2;

/// How the coefficients vary in a triangle, at the points where they were integrated.
#[derive(Clone, Copy)]
pub(super) struct Extremes {
    /// A lies between these multiples of its mean.
    pub diffusion: [f64; 2],
    pub reaction: f64,
}

/// Each triangle's share of the bound.
pub(super) struct Remainder<'a> {
    solution: &'a Solution,
    locals: &'a Locals<'a>,
    balance: &'a Balance,
    varying: Varying,
    sides: Sides<'a>,
    inflows: &'a Inflows,
    /// What gives the excess the units of a squared error.
    scale: f64,
    /// The projection of r and σ; and u_h with its gradient.
    projected: Option<PerTriangle>,
    discrete: Option<PerTriangle>,
    /// The bits of the [`Extremes`], which are ordered as these positive numbers are. Empty for constant coefficients.
    extremes: Vec<[AtomicU64; 3]>,
    integrals: Option<Integrals>,
}

impl<'a> Remainder<'a> {
    pub fn new(
        solution: &'a Solution,
        (locals, balance): (&'a Locals<'a>, &'a Balance),
        (sides, inflows): (Sides<'a>, &'a Inflows),
        varying: Varying,
        projected: Option<PerTriangle>,
    ) -> Result<Self> {
        let (problem, count) = (solution.problem(), solution.mesh().triangle_count());
        let mut own = Self {
            solution,
            locals,
            balance,
            varying,
            sides,
            inflows,
            projected,
            scale: 0.0,
            discrete: None,
            extremes: Vec::new(),
            integrals: None,
        };
        if own.projected.is_none() && own.sides.is_empty() {
            return Ok(own);
        }
        own.scale = parallel::sum(count, |t| balance.square(t))
            .sqrt()
            .max(1e-130);
        if varying.flux || problem.has_mass() {
            own.discrete = Some(on_lattice(solution, varying.flux)?);
        }
        if !problem.has_constant_coefficients() {
            own.extremes = parallel::collect(count, |_| {
                [1.0, 1.0, 0.0].map(|start: f64| start.to_bits().into())
            });
        }
        let effort = Effort {
            tolerance: TOLERANCE,
            fewest_parts: 4096 / own.degree().pow(2),
            points: 100 * (own.degree() * count + 4000),
            overdraft: 5,
        };
        own.integrals = Some(integrate(solution.mesh(), &own, effort)?);
        Ok(own)
    }

    pub fn extremes(&self, t: usize) -> Extremes {
        let mesh = self.solution.mesh();
        let [least, most, reaction] = self.extremes.get(t).map_or([1.0, 1.0, 0.0], |bits| {
            bits.each_ref()
                .map(|bits| f64::from_bits(bits.load(Relaxed)))
        });
        let constant = self
            .solution
            .problem()
            .reaction
            .constant_in(&mesh.regions[t..=t]);
        Extremes {
            diffusion: [least, most],
            reaction: constant.unwrap_or(reaction),
        }
    }

    fn least(&self, t: usize) -> f64 {
        self.extremes
            .get(t)
            .map_or(1.0, |bits| f64::from_bits(bits[0].load(Relaxed)))
    }

    /// The [reach](Balance::reach) by the least that A is in the triangle.
    pub fn reach(&self, t: usize) -> f64 {
        self.balance.reach(t) / self.least(t)
    }

    /// The square of what bounds the residual on a triangle, for functions whose mean is zero there. It includes what
    /// the quadrature leaves open.
    pub fn square(&self, t: usize) -> f64 {
        let Some(integrals) = &self.integrals else {
            return self.balance.square(t).max(0.0);
        };
        let own = &integrals.values[t * self.width()..][..self.width()];
        let flux = own
            .get(FLUX)
            .copied()
            .unwrap_or_else(|| self.balance.square(t));
        (flux.max(0.0).sqrt() + (own[OSCILLATION] / self.least(t)).sqrt()).powi(2)
            + 2.0 * integrals.gaps[t]
    }

    /// The residual's value at the function that is 1 on a triangle, after σ has taken its part.
    pub fn excess(&self, t: usize) -> f64 {
        let missed = |integrals: &Integrals| {
            integrals.values[t * self.width() + EXCESS] / self.excess_scale(t)
        };
        self.balance.excess(t) + self.integrals.as_ref().map_or(0.0, missed)
    }

    /// The sum of the gaps between the two rules, and where the largest is.
    pub fn gap(&self) -> Option<(f64, Point)> {
        let integrals = self.integrals.as_ref()?;
        Some((
            integrals.gap(),
            self.solution.mesh().centroid(integrals.worst()),
        ))
    }

    fn excess_scale(&self, t: usize) -> f64 {
        self.scale * (POINCARE * self.balance.reach(t)).sqrt()
    }

    /// The values of u_h times a coefficient are taken from those of a datum.
    fn less_mass(&self, sites: Sites, datum: &Field, mass: Option<&Field>) -> (Vec<f64>, Vec<f64>) {
        let mut values = sites.field(datum);
        let (Some(mass), Some(discrete)) = (mass.filter(|mass| !mass.is_zero()), &self.discrete)
        else {
            return (values, Vec::new());
        };
        let (mass, [solution]) = (sites.field(mass), sites.polynomials(discrete, [0]));
        for ((out, &mass), solution) in values.iter_mut().zip(&mass).zip(solution) {
            *out -= if mass < 0.0 {
                f64::NAN
            } else {
                mass * solution
            };
        }
        (values, mass)
    }

    /// Enters the differences between a datum and its projection, where the mean square of a function is within
    /// `constant` and a whole part has this `measure`.
    fn enter(
        &self,
        sites: Sites,
        [datum, projection]: [&[f64]; 2],
        constant: f64,
        measure: impl Fn(&Part) -> f64,
        out: &mut Samples,
    ) {
        let points = sites.table.len();
        for (k, (part, values)) in sites
            .parts
            .iter()
            .zip(out.values.chunks_mut(self.width() * points))
            .enumerate()
        {
            let t = part.triangle.index();
            // The square of a sum of n terms is at most n times the sum of their squares.
            let terms = usize::from(self.varying.source) + self.sides.of(part.triangle).len();
            let (weight, scale) = (
                terms as f64 * constant * self.balance.reach(t) * measure(part),
                self.excess_scale(t),
            );
            let (squares, excesses) = values.split_at_mut(points);
            let differences = datum[k * points..]
                .iter()
                .zip(&projection[k * points..])
                .map(|(a, b)| a - b);
            for ((square, excess), difference) in squares.iter_mut().zip(excesses).zip(differences)
            {
                (*square, *excess) = (weight * difference * difference, scale * difference);
            }
            let size = projection[k * points].abs() + projection[(k + 1) * points - 1].abs();
            out.noise[k] += NOISE[0] * scale * size + NOISE[1] * weight * size * size;
            if !self.varying.flux {
                out.noise[k] += 0.1 * TOLERANCE * self.balance.square(t) / measure(part);
            }
        }
    }

    fn on_side(&self, sites: Sites, side: &RuledSide, out: &mut Samples) {
        let (datum, _) = self.less_mass(sites, side.datum, side.robin());
        let [first, second, third] = &sites.table.coordinates;
        let project = |part: &Part, q: usize| {
            let t = blend([first[q], second[q], third[q]], &part.corners)[(side.local() + 2) % 3];
            let terms = self
                .inflows
                .get(&side.side)
                .into_iter()
                .flatten()
                .zip(legendre(t));
            terms.map(|(a, b)| a * b).sum::<f64>() / side.measure()
        };
        let projection: Vec<_> = sites
            .parts
            .iter()
            .flat_map(|part| (0..first.len()).map(move |q| project(part, q)))
            .collect();
        self.enter(sites, [&datum, &projection], TRACE, |_| side.measure(), out);
    }

    fn source(&self, sites: Sites, projected: &PerTriangle, out: &mut Samples) {
        let problem = self.solution.problem();
        let (datum, reaction) =
            self.less_mass(sites, &problem.load.source, Some(&problem.reaction));
        let [projection] = sites.polynomials(projected, [0]);
        self.enter(
            sites,
            [&datum, &projection],
            POINCARE,
            |part| sites.mesh.area(part.triangle),
            out,
        );
        for (part, values) in sites.parts.iter().zip(reaction.chunks(sites.table.len())) {
            if let Some(bits) = self.extremes.get(part.triangle.index()) {
                bits[2].fetch_max(range(values.iter().copied())[1].to_bits(), Relaxed);
            }
        }
    }

    /// The density of the squared norm of A∇u_h + q + σ.
    fn flux(
        &self,
        sites: Sites,
        projected: &PerTriangle,
        discrete: &PerTriangle,
        out: &mut Samples,
    ) {
        let (problem, points) = (self.solution.problem(), sites.table.len());
        let ([by_x, by_y], [flux_x, flux_y]) = (
            sites.polynomials(discrete, [1, 2]),
            sites.polynomials(projected, [1, 2]),
        );
        let [load_x, load_y] = problem.load.flux.each_ref().map(|field| sites.field(field));
        let sampled: Vec<_> = match &problem.diffusion.0 {
            Tensor::Scalar(a) => vec![sites.field(a), vec![0.0; sites.len()]],
            Tensor::Full(entries) => entries.iter().map(|entry| sites.field(entry)).collect(),
        };
        let (a, b, c) = (
            &sampled[0],
            &sampled[1],
            sampled.get(2).unwrap_or(&sampled[0]),
        );
        for (k, (part, values)) in sites
            .parts
            .iter()
            .zip(out.values.chunks_mut(self.width() * points))
            .enumerate()
        {
            let [a, b, c, by_x, by_y, flux_x, flux_y, load_x, load_y] =
                [a, b, c, &by_x, &by_y, &flux_x, &flux_y, &load_x, &load_y]
                    .map(|all| &all[k * points..][..points]);
            for (q, out) in values[FLUX * points..][..points].iter_mut().enumerate() {
                let x = a[q] * by_x[q] + b[q] * by_y[q] + load_x[q] + flux_x[q];
                let y = b[q] * by_x[q] + c[q] * by_y[q] + load_y[q] + flux_y[q];
                let (inverse, ratio) = (1.0 / a[q], b[q] / a[q]);
                let (pivot, rest) = (c[q] - ratio * b[q], y - ratio * x);
                *out = if a[q] > 0.0 && pivot > 0.0 {
                    x * x * inverse + rest * rest / pivot
                } else {
                    f64::NAN
                };
            }
            out.noise[k] +=
                NOISE[1] * (a[0] + c[0]).min(f64::MAX) * (by_x[0] * by_x[0] + by_y[0] * by_y[0]);
            if let Some(bits) = self.extremes.get(part.triangle.index()) {
                let mean = self.mean_diffusion(part);
                let [least, most] = match problem.diffusion.0 {
                    Tensor::Scalar(_) => range(a.iter().copied()).map(|a| a / mean[0]),
                    Tensor::Full(_) => {
                        range((0..points).flat_map(|q| eigenvalues([a[q], b[q], c[q]], mean)))
                    }
                };
                bits[0].fetch_min(least.to_bits(), Relaxed);
                bits[1].fetch_max(most.to_bits(), Relaxed);
            }
        }
    }

    /// The entries of the mean of A, from its metric.
    fn mean_diffusion(&self, part: &Part) -> [f64; 3] {
        let ([origin, s, t], [a, b, c]) = (
            self.solution.mesh().corner_points(part.triangle),
            self.locals.metric(part.triangle.index()),
        );
        let area = geometry::turn(origin, s, t) / 2.0;
        let [s, t] = [s, t].map(|corner| [corner[0] - origin[0], corner[1] - origin[1]]);
        [(0, 0), (0, 1), (1, 1)].map(|(i, j)| {
            (a * s[i] * s[j] + b * (s[i] * t[j] + t[i] * s[j]) + c * t[i] * t[j]) / area
        })
    }
}

/// The least and the largest of those values that are positive and finite.
fn range(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values
        .filter(|&value| value > 0.0 && value < f64::INFINITY)
        .fold([f64::INFINITY, 0.0], |[least, most], value| {
            [least.min(value), most.max(value)]
        })
}

/// The eigenvalues of one symmetric matrix relative to another.
fn eigenvalues(own: [f64; 3], other: [f64; 3]) -> [f64; 2] {
    let ([a, b, c], [r, s]) = (
        own.map(|entry| entry / other[0]),
        [other[1] / other[0], other[2] / other[0]],
    );
    let (half, product) = (
        (a * s + c - 2.0 * b * r) / (2.0 * (s - r * r)),
        (a * c - b * b) / (s - r * r),
    );
    let larger = half + (half * half - product).max(0.0).sqrt();
    [product / larger, larger]
}

impl Integrand for Remainder<'_> {
    fn width(&self) -> usize {
        FLUX + usize::from(self.varying.flux)
    }

    fn degree(&self) -> usize {
        self.solution.element().degree() + usize::from(self.varying.flux)
    }

    fn lines(&self, region: u32) -> Vec<Line> {
        self.sides.lines(self.solution.problem(), region)
    }

    fn parts(&self, whole: Part, parts: &mut Vec<Part>) {
        parts.extend(self.projected.is_some().then_some(whole));
        self.sides.add_parts(whole.triangle, parts);
    }

    fn sample(&self, sites: Sites) -> Samples {
        let mut out = Samples {
            values: vec![0.0; self.width() * sites.len()],
            noise: vec![0.0; sites.parts.len()],
        };
        if let Some(side) = self.sides.at(&sites.parts[0]) {
            self.on_side(sites, side, &mut out);
        } else if let Some(projected) = &self.projected {
            if self.varying.source {
                self.source(sites, projected, &mut out);
            }
            if let (true, Some(discrete)) = (self.varying.flux, &self.discrete) {
                self.flux(sites, projected, discrete, &mut out);
            }
        }
        out
    }

    fn fault(&self, part: &Part, at: Point) -> Error {
        // Only an integral that diverges is chased so far that its numbers overflow.
        let is_chased = part.measure < 1e-30 * self.solution.mesh().area(part.triangle);
        self.sides
            .fault(self.solution, part, at)
            .filter(|_| !is_chased)
            .unwrap_or_else(|| unresolved(at))
    }
}

pub(super) fn unresolved(at: Point) -> Error {
    Error::NoBound(format!(
        "the squares of the data cannot be integrated near {}; write a singular source as the divergence of a flux, \
         let the coarse mesh follow a curved jump",
        geometry::show(at)
    ))
}
