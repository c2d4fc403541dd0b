//! Norms of polynomials in the parameters whose coefficients are finite element functions.
//!
//! On each triangle, a function is turned into numbers whose squares sum to ∫ |∇v|². They are linear in the function,
//! so the interpolant can be taken of them, sixteen triangles at a time, and is never stored.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;

use super::interpolation::squares;
use super::nested::{Descent, Function};
use crate::element::{Element, dimension, orthonormal};
use crate::geometry;
use crate::lanes::{LANES, Lanes, vectorised};
use crate::memo::Memo;
use crate::mesh::{Leaves, Mesh, Triangle};
use crate::parallel;
use crate::problem::Problem;
use crate::quadrature::Rule;
use crate::solution::Solution;

/// About how many triangles one piece of parallel work holds.
const PIECE: usize = 512;

/// What is measured of a function.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Norm {
    /// ∫ |∇v|².
    Gradient,
    /// That, and the mean over the domain of the squares of its means on the triangles. This sees constants too.
    WithValues,
}

/// Squared norms of some functions, after a linear change.
pub(super) struct Measured {
    /// Of their sum, on each triangle.
    pub on_triangles: Vec<f64>,
    /// What the change has measured on its way.
    pub tallies: Vec<f64>,
}

impl Measured {
    pub fn norm(&self) -> f64 {
        parallel::sum(self.on_triangles.len(), |t| self.on_triangles[t]).sqrt()
    }
}

/// Functions whose meshes lie between two others.
pub(super) struct Functions<'a> {
    /// Those of each axis, whose squared norms add up.
    pub axes: Vec<Vec<Function<'a>>>,
    pub coarser: &'a Mesh,
    pub finer: &'a Arc<Mesh>,
}

impl<'a> Functions<'a> {
    pub fn of(solutions: &[&'a Solution], coarser: &'a Mesh, finer: &'a Arc<Mesh>) -> Self {
        let along = |axis: usize| {
            solutions
                .iter()
                .map(|own| (&own.axes()[axis]).into())
                .collect()
        };
        Self {
            axes: (0..solutions[0].axes().len()).map(along).collect(),
            coarser,
            finer,
        }
    }

    /// For elasticity, adds each axis again times the stiffness. A stress is a result too, and may be random where the
    /// displacement is not.
    pub fn with_stresses(mut self, solutions: &[&'a Solution]) -> Self {
        for axis in 0..self.axes.len() * usize::from(solutions[0].problem().is_elastic()) {
            let weighted = |(&function, solution): (&Function<'a>, &&'a Solution)| Function {
                stiffness: Some(solution.problem()),
                ..function
            };
            self.axes.push(
                self.axes[axis]
                    .iter()
                    .zip(solutions)
                    .map(weighted)
                    .collect(),
            );
        }
        self
    }

    /// `change` gets a panel with a row for each function, and may add to some tallies.
    pub fn measure(
        &self,
        norm: Norm,
        tallies: usize,
        change: impl Fn(&mut [Lanes], &mut [Lanes]) + Sync,
    ) -> Measured {
        let mut sum = self.measure_axis(&self.axes[0], norm, tallies, &change);
        for functions in &self.axes[1..] {
            let own = self.measure_axis(functions, norm, tallies, &change);
            let sums = sum.on_triangles.iter_mut().chain(&mut sum.tallies);
            sums.zip(own.on_triangles.iter().chain(&own.tallies))
                .for_each(|(sum, own)| *sum += own);
        }
        sum
    }

    fn measure_axis(
        &self,
        functions: &[Function],
        norm: Norm,
        tallies: usize,
        change: &(impl Fn(&mut [Lanes], &mut [Lanes]) + Sync),
    ) -> Measured {
        let (mesh, element) = (self.finer, functions[0].space.element);
        let whole = match norm {
            Norm::Gradient => None,
            Norm::WithValues => Some(parallel::sum(mesh.triangle_count(), |t| {
                mesh.area(Triangle(t as u32))
            })),
        };
        let (moments, pieces) = (Moments::of(element), self.pieces());
        let width = 2 * moments.slopes[0].len() + usize::from(whole.is_some());
        let of_piece = |piece: &Piece| {
            let starts = functions.iter().zip(&piece.starts);
            let mut descents: Vec<_> = starts.map(|(&own, &at)| Descent::new(own, at)).collect();
            let mut panel = vec![Lanes::ZERO; width * descents.len()];
            let mut values = vec![Lanes::ZERO; element.basis().len()];
            let (mut on_triangles, mut tallies) = (Vec::new(), vec![Lanes::ZERO; tallies]);
            for first in piece.triangles.clone().step_by(LANES) {
                let batch = first..piece.triangles.end.min(first + LANES);
                let shape = Shape::new(mesh, batch.clone(), whole);
                vectorised(
                    #[inline(always)]
                    || {
                        let rows = panel.chunks_mut(width).zip(functions);
                        for ((row, function), descent) in rows.zip(&mut descents) {
                            for (lane, &depth) in mesh.depths[batch.clone()].iter().enumerate() {
                                for (out, &value) in values.iter_mut().zip(descent.next(depth)) {
                                    out.0[lane] = value;
                                }
                            }
                            let offset = function.offset - functions[0].offset;
                            moments.fill(&values, offset, &shape, row);
                        }
                    },
                );
                if let Some(first) = functions[0].stiffness {
                    let unit = stiffness(first, mesh, batch.clone());
                    for (row, problem) in panel
                        .chunks_mut(width)
                        .zip(functions.iter().filter_map(|own| own.stiffness))
                    {
                        let factor = stiffness(problem, mesh, batch.clone()) / unit;
                        row.iter_mut().for_each(|own| *own = *own * factor);
                    }
                }
                change(&mut panel, &mut tallies);
                on_triangles.extend(&squares(&panel).0[..batch.len()]);
            }
            let totals = tallies.iter().map(|own| own.0.iter().sum::<f64>());
            (on_triangles, totals.collect::<Vec<_>>())
        };
        let mut measured = Measured {
            on_triangles: Vec::with_capacity(mesh.triangle_count()),
            tallies: vec![0.0; tallies],
        };
        for (on_triangles, tallies) in pieces.par_iter().map(of_piece).collect::<Vec<_>>() {
            measured.on_triangles.extend::<Vec<f64>>(on_triangles);
            (measured.tallies.iter_mut().zip(tallies)).for_each(|(sum, own)| *sum += own);
        }
        measured
    }

    /// Runs of the finer mesh's triangles. Each begins with a triangle of the coarser mesh, and so of every function's.
    fn pieces(&self) -> Vec<Piece> {
        let finer = Leaves::new(self.finer.clone(), self.coarser);
        let runs = finer.runs(PIECE);
        let of_function = |function: &Function| {
            let leaves = match &function.space.mesh {
                own if own.triangle_count() == finer.len() => &finer,
                own => &Leaves::new(own.clone(), self.coarser),
            };
            Vec::from_iter(runs.iter().map(|run| leaves.within(run.clone()).start))
        };
        let starts: Vec<_> = self.axes[0].par_iter().map(of_function).collect();
        let piece = |(k, run): (usize, &Range<usize>)| Piece {
            triangles: finer.within(run.clone()),
            starts: starts.iter().map(|own| own[k]).collect(),
        };
        runs.iter().enumerate().map(piece).collect()
    }
}

/// At the centroids of a batch. Lanes past its end repeat the last.
fn stiffness(problem: &Problem, mesh: &Mesh, triangles: Range<usize>) -> Lanes {
    Lanes::from_fn(|lane| {
        let triangle = Triangle((triangles.start + lane).min(triangles.end - 1) as u32);
        problem.stiffness_at(mesh.centroid(triangle), mesh.region(triangle))
    })
}

struct Piece {
    triangles: Range<usize>,
    /// Where it begins in each function's own mesh.
    starts: Vec<usize>,
}

/// The geometry of a batch. Lanes past its end are zero.
struct Shape {
    /// The gradients of λ₁ and λ₂, times the root of the area.
    gradients: [[Lanes; 2]; 2],
    /// The root of the area's share of the whole, if values are measured.
    share: Lanes,
}

impl Shape {
    fn new(mesh: &Mesh, triangles: Range<usize>, whole: Option<f64>) -> Self {
        let (mut gradients, mut share) = ([[Lanes::ZERO; 2]; 2], Lanes::ZERO);
        for (lane, triangle) in triangles.map(|t| Triangle(t as u32)).enumerate() {
            let (corners, area) = (mesh.corner_points(triangle), mesh.area(triangle));
            for (out, slope) in gradients
                .iter_mut()
                .zip([[area.sqrt(), 0.0], [0.0, area.sqrt()]])
            {
                [out[0].0[lane], out[1].0[lane]] = geometry::gradient(slope, corners);
            }
            share.0[lane] = whole.map_or(0.0, |whole| (area / whole).sqrt());
        }
        Self { gradients, share }
    }
}

/// Means over the reference triangle, for each shape function but the first.
struct Moments {
    /// Of its derivatives by λ₁ and by λ₂, times each orthonormal polynomial of one degree less.
    slopes: [Vec<Vec<f64>>; 2],
    values: Vec<f64>,
}

impl Moments {
    fn of(element: Element) -> &'static Self {
        static MOMENTS: Memo<Element, Moments> = Memo::new();
        MOMENTS.get(element, || {
            let (degree, size) = (element.degree(), element.basis().len());
            let zeros = vec![0.0; size - 1];
            let mut moments = Self {
                slopes: [0, 1].map(|_| vec![zeros.clone(); dimension(degree - 1)]),
                values: zeros,
            };
            for (at, weight) in Rule::conical(degree + 1).points() {
                let tests = orthonormal(degree - 1, at);
                for (j, shape) in element.basis().at(at)[1..].iter().enumerate() {
                    moments.values[j] += weight * shape.value;
                    for (rows, slope) in moments.slopes.iter_mut().zip(shape.gradient) {
                        for (row, test) in rows.iter_mut().zip(&tests) {
                            row[j] += weight * slope * test.value;
                        }
                    }
                }
            }
            moments
        })
    }

    /// Fills a function's row, given its values at the nodes.
    #[inline(always)]
    fn fill(&self, values: &[Lanes], offset: f64, shape: &Shape, row: &mut [Lanes]) {
        let ([s, t], (pairs, rest)) = (shape.gradients, row.as_chunks_mut::<2>());
        for (k, out) in pairs.iter_mut().enumerate() {
            let (by_s, by_t) = (
                rise(values, &self.slopes[0][k]),
                rise(values, &self.slopes[1][k]),
            );
            *out = [by_s * s[0] + by_t * t[0], by_s * s[1] + by_t * t[1]];
        }
        if let [out] = rest {
            *out = (values[0] + rise(values, &self.values) + offset) * shape.share;
        }
    }
}

/// The sum of weights times how far the later values are above the first.
#[inline(always)]
fn rise(values: &[Lanes], weights: &[f64]) -> Lanes {
    let mut sum = Lanes::ZERO;
    for (&value, &weight) in values[1..].iter().zip(weights) {
        sum += (value - values[0]) * weight;
    }
    sum
}
