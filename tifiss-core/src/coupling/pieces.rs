//! Quadrature on the smaller triangle of each overlapping pair, for any degree and sixteen pairs at a time.

use super::gradients::Vector;
use super::terms::{TermSampler, Terms};
use crate::element::dimension;
use crate::error::Result;
use crate::geometry;
use crate::lanes::{LANES, Lanes, vectorised};
use crate::mesh::{Mesh, Triangle};
use crate::quadrature::Rule;

/// The integrals of a term against broken polynomials on a mesh of test functions and on one of trial functions.
pub(super) struct Pieces<'a> {
    pub meshes: [&'a Mesh; 2],
    pub degrees: [usize; 2],
    pub rule: &'a Rule,
    pub terms: &'a Terms,
    pub m: usize,
}

/// A point of the rule in each of some pairs.
struct Sample {
    /// The term's value, times the point's weight and the area.
    weight: Lanes,
    test: Vec<Lanes>,
    trial: Vec<Lanes>,
}

impl Pieces<'_> {
    /// Gives each pair's place in the list and its ∫ a_m χ_i χ′_j, entry by entry.
    pub fn matrices(
        &self,
        pairs: &[[usize; 2]],
        mut give: impl FnMut(usize, [usize; 2], f64),
    ) -> Result<()> {
        let [rows, columns] = self.degrees.map(dimension);
        let mut sums = vec![Lanes::ZERO; rows * columns];
        let mut sampler = TermSampler::new(self.rule, self.terms);
        for (first, pairs) in (0..).step_by(LANES).zip(pairs.chunks(LANES)) {
            sums.fill(Lanes::ZERO);
            self.at_each_point(
                &mut sampler,
                pairs,
                #[inline(always)]
                |sample| {
                    for (sums, &test) in sums.chunks_exact_mut(columns).zip(&sample.test) {
                        let factor = test * sample.weight;
                        for (sum, &trial) in sums.iter_mut().zip(&sample.trial) {
                            *sum += factor * trial;
                        }
                    }
                },
            )?;
            for lane in 0..pairs.len() {
                for (i, sums) in sums.chunks_exact(columns).enumerate() {
                    for (j, sum) in sums.iter().enumerate() {
                        give(first + lane, [i, j], sum.0[lane]);
                    }
                }
            }
        }
        Ok(())
    }

    /// Adds the moments of `factor` a_m g. Those in `out` begin with the first pair's test triangle.
    pub fn add_moments(
        &self,
        pairs: &[[usize; 2]],
        factor: f64,
        gradient: &[Vector],
        out: &mut [Vector],
    ) -> Result<()> {
        let [rows, columns] = self.degrees.map(dimension);
        let mut sums = vec![[Lanes::ZERO; 2]; rows];
        let mut coefficients = vec![[Lanes::ZERO; 2]; columns];
        let mut sampler = TermSampler::new(self.rule, self.terms);
        for batch in pairs.chunks(LANES) {
            for (lane, &[_, s]) in batch.iter().enumerate() {
                for ([x, y], &own) in coefficients.iter_mut().zip(&gradient[s * columns..]) {
                    [x.0[lane], y.0[lane]] = own;
                }
            }
            sums.fill([Lanes::ZERO; 2]);
            self.at_each_point(
                &mut sampler,
                batch,
                #[inline(always)]
                |sample| {
                    for c in 0..2 {
                        let mut flux = Lanes::ZERO;
                        for (coefficient, &trial) in coefficients.iter().zip(&sample.trial) {
                            flux += coefficient[c] * trial;
                        }
                        let flux = flux * sample.weight;
                        for (sum, &test) in sums.iter_mut().zip(&sample.test) {
                            sum[c] += flux * test;
                        }
                    }
                },
            )?;
            for (lane, &[t, _]) in batch.iter().enumerate() {
                for (out, [x, y]) in out[(t - pairs[0][0]) * rows..].iter_mut().zip(&sums) {
                    super::gradients::add(out, factor, [x.0[lane], y.0[lane]]);
                }
            }
        }
        Ok(())
    }

    /// Lanes past the last pair repeat it. Mark `visit` `#[inline(always)]`.
    fn at_each_point(
        &self,
        sampler: &mut TermSampler,
        pairs: &[[usize; 2]],
        mut visit: impl FnMut(&Sample),
    ) -> Result<()> {
        let pair = |lane: usize| pairs[lane.min(pairs.len() - 1)];
        let smaller = |lane: usize| {
            let [t, s] = pair(lane);
            if self.meshes[0].depths[t] >= self.meshes[1].depths[s] {
                (self.meshes[0], t)
            } else {
                (self.meshes[1], s)
            }
        };
        // The smaller triangle's corners, in the barycentric coordinates of either.
        let mut maps = [[[Lanes::ZERO; 3]; 3]; 2];
        for lane in 0..LANES {
            let corners = |(mesh, t): (&Mesh, usize)| mesh.corner_points(Triangle(t as u32));
            let inner = corners(smaller(lane));
            for (side, map) in maps.iter_mut().enumerate() {
                let outer = corners((self.meshes[side], pair(lane)[side]));
                for (out, corner) in map.iter_mut().zip(inner) {
                    [out[0].0[lane], out[1].0[lane], out[2].0[lane]] =
                        geometry::barycentric(corner, outer);
                }
            }
        }
        let [test, trial] = self
            .degrees
            .map(|degree| vec![Lanes::ZERO; dimension(degree)]);
        let mut sample = Sample {
            weight: Lanes::ZERO,
            test,
            trial,
        };
        let mut factors = vec![[Lanes::splat(1.0); 3]; self.degrees[0].max(self.degrees[1]) + 1];
        vectorised(
            #[inline(always)]
            || {
                sampler.locate(smaller);
                let area = sampler.area;
                for (&value, (point, weight)) in
                    sampler.sample(self.m)?.iter().zip(self.rule.points())
                {
                    sample.weight = value * area * weight;
                    for (side, out) in [&mut sample.test, &mut sample.trial]
                        .into_iter()
                        .enumerate()
                    {
                        lagrange(&maps[side], point, &mut factors[..=self.degrees[side]], out);
                    }
                    visit(&sample);
                }
                Ok(())
            },
        )
    }
}

/// The Lagrange functions of a lattice at the image of a point. `factors` has room for each degree, and ones for 0.
#[inline(always)]
fn lagrange(map: &[[Lanes; 3]; 3], at: [f64; 3], factors: &mut [[Lanes; 3]], out: &mut [Lanes]) {
    let degree = factors.len() - 1;
    for c in 0..3 {
        let scaled = (map[0][c] * at[0] + map[1][c] * at[1] + map[2][c] * at[2]) * degree as f64;
        for step in 0..degree {
            factors[step + 1][c] =
                factors[step][c] * (scaled - step as f64) * (1.0 / (step + 1) as f64);
        }
    }
    let mut next = 0;
    for k in 0..=degree {
        for j in 0..=degree - k {
            out[next] = factors[degree - j - k][0] * factors[j][1] * factors[k][2];
            next += 1;
        }
    }
}
