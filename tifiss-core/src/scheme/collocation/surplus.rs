//! The parametric error: what the points of the margin add to the interpolant, and what points off the grid show.

use super::grid::Grid;
use super::interpolation::squares;
use super::nested::Function;
use super::norm::{Functions, Norm};
use super::sample::Sample;
use crate::hash;
use crate::lanes::Lanes;
use crate::parallel;
use crate::random::Collocation;
use crate::solution::Solution;

/// How many points off the grid the interpolant is compared at.
const TRIALS: u64 = 4;

pub(super) struct Surpluses {
    /// ‖Σ s_z h_z‖ over the points of R.
    pub estimate: f64,
    /// τ_ν for each index of R.
    pub indicators: Vec<f64>,
}

impl Surpluses {
    /// From the solutions at all points of P and R, on one mesh.
    pub fn new(grid: &Grid, samples: &[Sample], norm: Norm) -> Self {
        let mesh = &samples[0].space.mesh;
        let solutions = Vec::from_iter(samples.iter().map(Sample::solution));
        let functions = Functions::of(&solutions, mesh, mesh).with_stresses(&solutions);
        let measured = functions.measure(norm, grid.len(), |panel, tallies| {
            let width = panel.len() / tallies.len();
            grid.on_all.values_to_surpluses(panel);
            for &place in &grid.active {
                panel[place * width..][..width].fill(Lanes::ZERO);
            }
            for (tally, row) in tallies.iter_mut().zip(panel.chunks(width)) {
                *tally += squares(row);
            }
            grid.on_all.surpluses_to_orthonormal(panel);
        });
        let of_point =
            |place: usize| measured.tallies[place].sqrt() * grid.hierarchical_norm(place);
        let of_index = |places: &std::ops::Range<usize>| places.clone().map(of_point).sum();
        Self {
            estimate: measured.norm(),
            indicators: grid.margin.values().map(of_index).collect(),
        }
    }
}

/// Fixed points off the grid. Each coordinate is between 0.5 and 1.7 deviations from 0, so that no product of them is
/// small by chance. It changes its sign within each pair of points, and in one pair it is beyond 1.2.
pub(super) fn trial_points(collocation: &Collocation) -> impl Iterator<Item = Vec<f64>> {
    let deviation = collocation.distribution.deviation();
    let coordinate = move |point: u64, m: u64| {
        let fraction =
            (hash::absorb(hash::absorb(1, point), m) >> 11) as f64 / (1_u64 << 53) as f64;
        let is_negative = (hash::absorb(hash::absorb(2, point / 2), m) ^ point) & 1 == 1;
        let is_outer = (hash::absorb(3, m) ^ (point / 2)) & 1 == 1;
        deviation
            * (if is_outer { 1.2 } else { 0.5 } + 0.5 * fraction)
            * if is_negative { -1.0 } else { 1.0 }
    };
    let parameters = collocation.parameters as u64;
    (0..TRIALS).map(move |point| (0..parameters).map(|m| coordinate(point, m)).collect())
}

/// The root of the mean squared difference between an interpolant and solutions on its mesh.
pub(super) fn misfit(interpolant: &Solution, trials: &[Sample], norm: Norm) -> f64 {
    let (space, mesh) = (&interpolant.space, &interpolant.space.mesh);
    let difference = |axis: usize, trial: &Sample| {
        let polynomials = space
            .indices
            .polynomials(&space.recurrence, &trial.parameters);
        let (own, interpolant) = (&trial.solution().axes()[axis], &interpolant.axes()[axis]);
        let shift = own.offset - interpolant.offset;
        parallel::collect(own.values.rows(), |node| {
            let terms = interpolant.values.row(node).iter().zip(&polynomials);
            own.values.values[node] + shift - terms.map(|(u, p)| u * p).sum::<f64>()
        })
    };
    let along = |axis| Vec::from_iter(trials.iter().map(|trial| difference(axis, trial)));
    let differences: Vec<_> = (0..interpolant.axes().len()).map(along).collect();
    let function = |values| Function {
        space,
        values,
        offset: 0.0,
        stiffness: None,
    };
    let axes = differences
        .iter()
        .map(|own| own.iter().map(|own| function(&own[..])).collect());
    let functions = Functions {
        axes: axes.collect(),
        coarser: mesh,
        finer: mesh,
    };
    functions.measure(norm, 0, |_, _| {}).norm() / (trials.len() as f64).sqrt()
}
