//! Adaptive integration over a mesh, at a bounded cost, of data that jump or are singular.
//!
//! Triangles are cut along the [lines](crate::line) of the data, and each part gets a first look. Parts whose two
//! rules disagree get a rule that is graded towards a singular side or corner, or are split, the worst first. What
//! the budget leaves unresolved is reported with the result.

mod cell;
mod load;
mod part;
mod polynomials;
mod rules;
mod sites;

use rayon::prelude::*;

pub(crate) use load::{LoadIntegrand, Purpose};
pub(crate) use part::Part;
pub(crate) use rules::Table;
pub(crate) use sites::Sites;

use crate::error::{Error, Result};
use crate::geometry::Point;
use crate::line::Line;
use crate::mesh::{Mesh, Triangle};
use crate::parallel;
use cell::{Cell, Integrator};
use rules::Kind;

/// How many triangles one piece of parallel work holds.
const PIECE: usize = 256;
/// About how many values are sampled at once.
const BLOCK: usize = 1024;
/// Integration goes on past its ordinary budget while the gaps are above this share of the integrals.
const POOR: f64 = 0.01;
/// The second half of that budget must have cut the gaps to this share.
const PROGRESS: f64 = 0.5;

/// A function with one or more components on each triangle.
pub(crate) trait Integrand: Sync {
    fn width(&self) -> usize;

    /// The degree of the polynomials in it.
    fn degree(&self) -> usize;

    /// Where its data may jump or be singular in a region.
    fn lines(&self, region: u32) -> Vec<Line>;

    /// Adds the parts that a triangle's integrals start from.
    fn parts(&self, whole: Part, parts: &mut Vec<Part>) {
        parts.push(whole);
    }

    /// Whether the accuracy of a component matters. One that does not is 0 where it diverges.
    fn counts(&self, _triangle: Triangle, _component: usize) -> bool {
        true
    }

    fn sample(&self, sites: Sites) -> Samples;

    /// The error for a value that is not finite.
    fn fault(&self, part: &Part, at: Point) -> Error;
}

pub(crate) struct Samples {
    /// By part, component and point.
    pub values: Vec<f64>,
    /// For each part, the rounding errors of its values; empty if there are none to speak of.
    pub noise: Vec<f64>,
}

/// How hard to try.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    /// The gaps should sum to this share of the integral of the absolute values.
    pub tolerance: f64,
    /// A coarse mesh is split into this many parts at once, so that a narrow feature is seen.
    pub fewest_parts: usize,
    /// The points to spend after the first look, and how many times that while the result is poor.
    pub points: usize,
    pub overdraft: usize,
}

pub(crate) struct Integrals {
    /// By triangle and component.
    pub values: Vec<f64>,
    /// How far each triangle's integrals may be off in all.
    pub gaps: Vec<f64>,
    /// The integral of the absolute values.
    pub size: f64,
}

impl Integrals {
    pub fn gap(&self) -> f64 {
        parallel::sum(self.gaps.len(), |t| self.gaps[t])
    }

    /// The triangle with the largest gap.
    pub fn worst(&self) -> Triangle {
        Triangle(
            (0..self.gaps.len())
                .max_by(|&s, &t| self.gaps[s].total_cmp(&self.gaps[t]))
                .unwrap_or(0) as u32,
        )
    }
}

/// A cell that may still be improved, with its integrals.
type Open = (Cell, Vec<f64>);

pub(crate) fn integrate(
    mesh: &Mesh,
    integrand: &impl Integrand,
    effort: Effort,
) -> Result<Integrals> {
    let (integrator, width) = (Integrator { mesh, integrand }, integrand.width());
    let (mut integrals, mut open) = first_look(&integrator, effort)?;
    let mut settle = |(cell, values): Open, size: &mut f64| {
        let t = cell.part.triangle.index();
        integrals.values[t * width..]
            .iter_mut()
            .zip(values)
            .for_each(|(sum, value)| *sum += value);
        integrals.gaps[t] += cell.gap;
        *size += cell.size;
    };
    let (mut settled_size, mut spent, mut halfway) = (integrals.size, 0, f64::INFINITY);
    loop {
        let size = settled_size + open.iter().map(|own| own.0.size).sum::<f64>();
        let gap: f64 = open.iter().map(|own| own.0.gap).sum();
        // An overdraft is for an integral that is poor, and that is getting there.
        if spent < effort.points / 2 {
            halfway = gap;
        }
        let is_promising = gap > POOR * size && gap < PROGRESS * halfway;
        let budget = effort.points * if is_promising { effort.overdraft } else { 1 };
        // A cell without a finite value must be improved whatever it costs.
        if gap <= effort.tolerance * size || spent >= budget && gap.is_finite() {
            break;
        }

        // The worst cells that hold most of the gap, as far as about half of what is left of the budget goes.
        open.sort_by(|a, b| a.0.gap.total_cmp(&b.0.gap));
        let affordable =
            1 + budget.saturating_sub(spent) / (4 * integrator.table(Kind::Edge).len());
        let mut left = 0.0;
        let spared = open
            .iter()
            .take_while(|own| {
                left += own.0.gap;
                left < 0.1 * gap
            })
            .count();
        let worst = open.split_off(
            spared
                .max(open.len().saturating_sub(affordable))
                .min(open.len() - 1),
        );

        let improved: Vec<_> = worst
            .par_iter()
            .with_min_len(8)
            .map(|own| integrator.improve(&own.0))
            .collect();
        for cells in improved {
            for own in cells? {
                spent += integrator.table(own.0.kind).len() + integrator.table(Kind::Probes).len();
                if own.0.can_improve() {
                    open.push(own)
                } else {
                    settle(own, &mut settled_size)
                }
            }
        }
    }
    open.into_iter()
        .for_each(|own| settle(own, &mut settled_size));
    integrals.size = settled_size;
    Ok(integrals)
}

/// The integrals over the parts that are resolved at once, and the other parts.
fn first_look<I: Integrand>(
    integrator: &Integrator<I>,
    effort: Effort,
) -> Result<(Integrals, Vec<Open>)> {
    let Integrator { mesh, integrand } = *integrator;
    let (count, width) = (mesh.triangle_count(), integrand.width());
    let splits = (0..8)
        .take_while(|splits| count << (2 * splits) < effort.fewest_parts)
        .count();
    let (mut values, mut gaps) = (vec![0.0; count * width], vec![0.0; count]);
    let length = (PIECE >> (2 * splits)).max(1);
    let pieces = values
        .par_chunks_mut(length * width)
        .zip(gaps.par_chunks_mut(length))
        .enumerate();
    let outcomes = pieces.map(|(piece, (values, gaps))| {
        let (first, mut size, mut open) = (piece * length, 0.0, Vec::new());
        let mut next = first;
        for run in mesh.regions[first..][..gaps.len()].chunk_by(|a, b| a == b) {
            let parts = starting_parts(mesh, integrand, next..next + run.len(), splits);
            next += run.len();
            for alike in parts.chunk_by(|a, b| a.side.is_none() && b.side.is_none()) {
                let kind = if alike[0].side.is_some() {
                    Kind::Side
                } else {
                    Kind::First
                };
                for parts in alike.chunks(BLOCK.div_ceil(integrator.table(kind).len())) {
                    integrator.integrate(kind, parts, |cell, integrals| {
                        if cell.gap > 0.5 * effort.tolerance * cell.size {
                            return open.push((cell, integrals.to_vec()));
                        }
                        let t = cell.part.triangle.index() - first;
                        values[t * width..]
                            .iter_mut()
                            .zip(integrals)
                            .for_each(|(sum, value)| *sum += value);
                        gaps[t] += cell.gap;
                        size += cell.size;
                    })?;
                }
            }
        }
        Ok((size, open))
    });
    let (mut size, mut open) = (0.0, Vec::new());
    for outcome in outcomes.collect::<Vec<Result<_>>>() {
        let (own_size, own_open) = outcome?;
        size += own_size;
        open.extend(own_open);
    }
    Ok((Integrals { values, gaps, size }, open))
}

/// The parts of some triangles of one region, cut along the integrand's lines and then split.
fn starting_parts(
    mesh: &Mesh,
    integrand: &impl Integrand,
    triangles: std::ops::Range<usize>,
    splits: usize,
) -> Vec<Part> {
    let lines = integrand.lines(mesh.regions[triangles.start]);
    let mut parts = Vec::with_capacity(triangles.len());
    for t in triangles {
        let first = parts.len();
        integrand.parts(Part::whole(mesh, Triangle(t as u32)), &mut parts);
        part::cut(mesh, &lines, &mut parts, first);
        for _ in 0..splits {
            let halves: Vec<_> = parts.drain(first..).flat_map(|part| part.split()).collect();
            parts.extend(halves);
        }
    }
    parts
}
