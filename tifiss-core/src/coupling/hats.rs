//! The integrals of a P1 flux over the four quarters of each triangle, on which the hats φ_E have constant gradients.

use std::ops::Range;

use super::gradients::{Vector, add, times};
use super::level::Level;
use super::neighbour::Neighbour;
use super::terms::{TermSampler, Terms};
use crate::error::Result;
use crate::lanes::{LANES, Lanes, vectorised};
use crate::quadrature::Rule;

/// For the triangles in some roots. The rule has the same number of points on each quarter.
pub(super) fn moments(
    level: &Level,
    roots: Range<usize>,
    rule: &Rule,
    neighbours: &[Neighbour],
    terms: &Terms,
) -> Result<Vec<Vector>> {
    let (leaves, triangles) = (&level.leaves, level.leaves.within(roots.clone()));
    let mut moments = vec![[[0.0; 2]; 4]; triangles.len()];
    let mut sampler = TermSampler::new(rule, terms);
    let start = |own: &Neighbour| own.level.leaves.within(roots.clone()).start;
    let mut places: Vec<_> = neighbours.iter().map(start).collect();
    vectorised(
        #[inline(always)]
        || {
            for (first, out) in triangles
                .clone()
                .step_by(LANES)
                .zip(moments.chunks_mut(LANES))
            {
                sampler.locate(|lane| (&leaves.mesh, (first + lane).min(triangles.end - 1)));
                let (mut quarters, mut sampled) = ([Lanes::ZERO; 4], None);
                for (own, place) in neighbours.iter().zip(&mut places) {
                    if sampled.replace(own.m) != Some(own.m) {
                        sampler.integrate(own.m, &mut quarters)?;
                    }
                    let cells = leaves.mesh.depths[first..]
                        .iter()
                        .zip(&leaves.ends[first..]);
                    for (lane, (out, (&depth, &end))) in out.iter_mut().zip(cells).enumerate() {
                        let [a, b, c, d] = &quarters;
                        let integrals = [a.0[lane], b.0[lane], c.0[lane], d.0[lane]];
                        *place = add_in_triangle(own, *place, [depth, end], integrals, out);
                    }
                }
            }
            Ok(())
        },
    )?;
    Ok(moments.into_flattened())
}

/// Walks from the neighbour's triangle `s` through one of ours, and returns the first that reaches beyond it.
#[inline(always)]
fn add_in_triangle(
    neighbour: &Neighbour,
    mut s: usize,
    [depth, end]: [u16; 2],
    integrals: [f64; 4],
    out: &mut [Vector; 4],
) -> usize {
    let Neighbour {
        level, m, factor, ..
    } = neighbour;
    let (gradient, factor) = (neighbour.along(0), *factor);
    let (depths, ends) = (&level.leaves.mesh.depths, &level.leaves.ends);
    if depths[s] <= depth {
        let scaled = times(factor, gradient[s]);
        (0..4).for_each(|k| add(&mut out[k], integrals[k], scaled));
        return s + usize::from(ends[s] == end);
    }
    let of_neighbour = level.integrals(*m);
    for (k, end) in [depth + 2, depth + 1, depth + 2, end]
        .into_iter()
        .enumerate()
    {
        if depths[s] <= depth + 2 {
            add(&mut out[k], factor * integrals[k], gradient[s]);
            s += usize::from(ends[s] == end);
            continue;
        }
        let mut sum = [0.0; 2];
        loop {
            add(&mut sum, of_neighbour[s], gradient[s]);
            s += 1;
            if ends[s - 1] == end {
                break;
            }
        }
        add(&mut out[k], factor, sum);
    }
    s
}
