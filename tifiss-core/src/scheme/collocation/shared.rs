//! A mesh that many points are solved on, with what their problems have in common there.

use std::sync::Arc;

use rayon::prelude::*;

use super::sample::{Sample, halved, is_halving, work_on};
use crate::error::Result;
use crate::mesh::{Bisection, Refinement};
use crate::problem::Problem;
use crate::solve::{Family, Shared};
use crate::space::Space;

pub(super) struct SharedMesh {
    pub space: Arc<Space>,
    pub kinds: Shared,
    /// For the mesh, and for that with every edge bisected, once they are needed.
    family: Option<Family>,
    finer: Option<Family>,
}

impl SharedMesh {
    pub fn new(space: Arc<Space>, kinds: Shared) -> Self {
        Self {
            space,
            kinds,
            family: None,
            finer: None,
        }
    }

    /// Solves those of the samples that have no solution here.
    pub fn solve(&mut self, samples: &mut [Sample]) -> Result<()> {
        let family = match self.family.take() {
            Some(family) => family,
            None => Family::new(self.space.clone(), &samples[0].problem, self.kinds)?,
        };
        let (family, nodes) = (&*self.family.insert(family), samples[0].nodes());
        work_on(samples.iter_mut(), nodes, |_, sample| {
            sample.solve(Some(family))
        })
    }

    /// The family of this problem on the mesh with every edge bisected.
    pub fn finer(&mut self, member: &Problem) -> Result<&Family> {
        let finer = match self.finer.take() {
            Some(finer) => finer,
            None => Family::new(halved(&self.space), member, self.kinds)?,
        };
        Ok(self.finer.insert(finer))
    }

    /// Takes the samples along to the next mesh. `false` if some edges are too short to halve.
    #[must_use]
    pub fn refine(
        &mut self,
        bisection: &Bisection,
        rule: Refinement,
        relative_error: f64,
        samples: &mut [Sample],
    ) -> bool {
        let old = &self.space.mesh;
        if !bisection.is_resolved(old) {
            return false;
        }
        self.family = self
            .finer
            .take()
            .filter(|_| is_halving(bisection, rule, old));
        self.space = match &self.family {
            Some(family) => family.space.clone(),
            None => Arc::new(
                self.space
                    .on(Arc::new(old.refine(bisection, rule)), relative_error),
            ),
        };
        (samples.par_iter_mut()).for_each(|own| own.refine(bisection, rule, self.space.clone()));
        true
    }
}
