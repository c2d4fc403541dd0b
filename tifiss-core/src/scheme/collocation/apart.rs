//! Multilevel collocation: the points of P, each on a mesh of its own.

use std::sync::Arc;

use rayon::prelude::*;

use super::grid::Grid;
use super::marking;
use super::sample::{Sample, work_on};
use crate::error::Result;
use crate::mesh::{Bisection, Leaves, Refinement};
use crate::scheme::{Limits, Method};
use crate::space::Space;

/// A new point's mesh stops at this many times the largest one. The old points may have next to no error, as where the
/// load vanishes for their parameters, and the new one would never catch up.
const OUTGROWTH: usize = 64;

pub(super) struct Apart {
    /// In the order of their arrival.
    pub samples: Vec<Sample>,
    /// On the coarsest mesh that refines all theirs, as of the last estimate.
    pub common: Arc<Space>,
    pub limits: Limits,
}

impl Apart {
    pub fn new(coarse: Arc<Space>) -> Self {
        Self {
            samples: Vec::new(),
            common: coarse,
            limits: Limits::default(),
        }
    }

    pub fn most_nodes(&self) -> usize {
        self.samples.iter().map(Sample::nodes).fold(1, usize::max)
    }

    /// Solves the points whose meshes have changed.
    pub fn solve(&mut self) -> Result<()> {
        let nodes = self.most_nodes();
        work_on(self.samples.iter_mut(), nodes, |_, sample| {
            sample.solve(None)
        })
    }

    /// Takes in the new points of P from the coarse mesh, and refines each until its μ_z ‖L_z‖ is below the old ones' mean.
    pub fn admit(
        &mut self,
        method: &Method,
        grid: &Grid,
        coarse: &[Sample],
        iteration: usize,
    ) -> Result<()> {
        let (old, nodes) = (self.samples.len(), self.most_nodes());
        let newcomers = grid.active[old..]
            .iter()
            .map(|&place| coarse[place].branch());
        self.samples.extend(newcomers);
        if old == 0 || old == self.samples.len() {
            return Ok(());
        }
        let (settled, newcomers) = self.samples.split_at_mut(old);
        work_on(settled.iter_mut(), nodes, |_, sample| {
            sample.estimate(method)
        })?;
        let weighted = settled.iter().zip(&grid.lagrange_norms);
        let total: f64 = weighted
            .map(|(own, norm)| own.error_beyond_rounding() * norm)
            .sum();
        let target = total / old as f64;

        let share = self.limits.dofs / grid.active.len();
        let most = (OUTGROWTH * nodes)
            .min(self.limits.spatial_dofs / 16)
            .min(share);
        work_on(newcomers.iter_mut(), nodes, |place, sample| {
            loop {
                sample.estimate(method)?;
                let error = sample.error_beyond_rounding() * grid.lagrange_norms[old + place];
                if target == 0.0 || error < target || sample.nodes() > most {
                    return Ok(());
                }
                let (edges, mesh) = (
                    marking::edges(method, sample, iteration)?,
                    &sample.space.mesh,
                );
                let bisection = mesh.closure(edges);
                if bisection.count() == 0 || !bisection.is_resolved(mesh) {
                    return Ok(());
                }
                refine(sample, &bisection, sample.space.relative_error);
                sample.solve(None)?;
            }
        })
    }

    /// Brings the common mesh up to date.
    pub fn overlay(&mut self, method: &Method) {
        let leaves = |space: &Space| Leaves::new(space.mesh.clone(), &method.mesh);
        let all: Vec<_> = self
            .samples
            .par_iter()
            .map(|own| leaves(&own.space))
            .collect();
        let common = Arc::new(leaves(&self.common)).common(&Vec::from_iter(&all), &method.mesh);
        let relative_error = self.samples[0].space.relative_error;
        self.common = Arc::new(self.common.on(common.mesh.clone(), relative_error));
    }

    /// `false` if some edges are too short to halve.
    #[must_use]
    pub fn refine(&mut self, bisections: &[Option<Bisection>], relative_error: f64) -> bool {
        let is_resolved = |(own, bisection): (&Sample, &Option<Bisection>)| {
            (bisection.iter()).all(|bisection| bisection.is_resolved(&own.space.mesh))
        };
        if !self.samples.iter().zip(bisections).all(is_resolved) {
            return false;
        }
        (self.samples.par_iter_mut().zip(bisections)).for_each(|(sample, bisection)| {
            if let Some(bisection) = bisection {
                refine(sample, bisection, relative_error);
            }
        });
        true
    }

    /// The interpolant, on the common mesh, may have four times the unknowns of the points' limit.
    pub fn fits(&self) -> bool {
        let interpolant = (self.samples.iter())
            .map(|own| self.common.unknowns(&own.problem).count())
            .sum::<usize>();
        let total: usize = self.samples.iter().map(Sample::nodes).sum();
        4 * self.most_nodes() <= self.limits.spatial_dofs
            && total.max(interpolant / 4) <= self.limits.dofs
    }
}

fn refine(sample: &mut Sample, bisection: &Bisection, relative_error: f64) {
    let (old, rule) = (&sample.space, Refinement::NewestVertex);
    let space = old.on(Arc::new(old.mesh.refine(bisection, rule)), relative_error);
    sample.refine(bisection, rule, Arc::new(space));
}
