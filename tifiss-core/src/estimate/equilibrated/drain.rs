//! Bounds the part of the residual that the patches cannot balance.
//!
//! Where the solver's quadrature or its rounding broke Galerkin orthogonality, each triangle is left with an excess.
//! A Raviart–Thomas field of lowest degree carries these along a tree of triangles to the Dirichlet boundary. In a piece
//! of the domain that has none, the reaction and the Robin terms take their sum.

use std::collections::BTreeMap;

use super::local::Locals;
use super::patch::Fans;
use super::remainder::{Remainder, TRACE};
use crate::error::Result;
use crate::parallel;
use crate::solution::Solution;

/// A field that is surely below this share of the rest of the bound is taken to be just that, and not made.
const NEGLIGIBLE: f64 = 1e-5;
/// In place of the side through which a triangle drains.
const UNSEEN: u8 = 4;
const ROOT: u8 = 3;

/// A bound of the functional that sums each triangle's excess times a function's mean there.
pub(super) fn bound(
    solution: &Solution,
    fans: &Fans,
    locals: &Locals,
    remainder: &Remainder,
    is_held: bool,
    rest: f64,
) -> Result<f64> {
    let count = fans.mesh.triangle_count();
    let mut excess = parallel::collect(count, |t| remainder.excess(t));
    // No triangle passes on more than all, and unit outflows that sum to 2 in size have at most the energy of its reach.
    let most = parallel::sum(count, |t| excess[t].abs())
        * parallel::sum(count, |t| remainder.reach(t)).sqrt();
    if is_held && most <= NEGLIGIBLE * rest {
        return Ok(NEGLIGIBLE * rest);
    }

    let (mut exits, mut order, mut floating) = (
        vec![UNSEEN; count],
        Vec::with_capacity(count),
        BTreeMap::new(),
    );
    for side in (0..3 * count).filter(|&side| fans.is_dirichlet[side]) {
        if exits[side / 3] == UNSEEN {
            exits[side / 3] = (side % 3) as u8;
            order.push(side as u32 / 3);
        }
    }
    grow(fans, &mut exits, &mut order, 0);
    for t in 0..count {
        if exits[t] == UNSEEN {
            let first = order.len();
            exits[t] = ROOT;
            order.push(t as u32);
            grow(fans, &mut exits, &mut order, first);
            floating.insert(first, order.len());
        }
    }

    let (mut in_mass, mut off_centre) = (0.0, 0.0);
    if !floating.is_empty() {
        let masses = solution.space.assembler().masses(solution.problem())?;
        for (first, end) in floating {
            let piece = || order[first..end].iter().map(|&t| t as usize);
            let level =
                piece().map(|t| excess[t]).sum::<f64>() / piece().map(|t| masses[t]).sum::<f64>();
            for t in piece() {
                let taken = level * masses[t];
                excess[t] -= taken;
                in_mass += level * taken;
                off_centre += TRACE * remainder.reach(t) * taken * taken;
            }
        }
    }

    let mut outflows = vec![[0.0; 3]; count];
    for t in order
        .iter()
        .rev()
        .map(|&t| t as usize)
        .filter(|&t| exits[t] != ROOT)
    {
        let (exit, flow) = (
            usize::from(exits[t]),
            excess[t] - outflows[t].iter().sum::<f64>(),
        );
        outflows[t][exit] = flow;
        if let Some(twin) = fans.across(3 * t + exit) {
            outflows[twin / 3][twin % 3] = -flow;
        }
    }
    let square = parallel::sum(count, |t| {
        energy(outflows[t], locals.metric(t)) / remainder.extremes(t).diffusion[0]
    });
    Ok((square.sqrt() + in_mass.sqrt() + off_centre.sqrt()).max(NEGLIGIBLE * rest))
}

/// Extends the trees breadth first, from this place in the order on.
fn grow(fans: &Fans, exits: &mut [u8], order: &mut Vec<u32>, mut next: usize) {
    while let Some(&t) = order.get(next) {
        for twin in (0..3).filter_map(|side| fans.across(3 * t as usize + side)) {
            if exits[twin / 3] == UNSEEN {
                exits[twin / 3] = (twin % 3) as u8;
                order.push(twin as u32 / 3);
            }
        }
        next += 1;
    }
}

/// The squared norm of the field of lowest degree with these outflows, by the rule of the sides' midpoints.
fn energy(outflows: [f64; 3], [a, b, c]: [f64; 3]) -> f64 {
    let (total, ratio) = (outflows.iter().sum::<f64>(), b / a);
    let at = |[s, t]: [f64; 2]| {
        let (x, y) = (
            (total * s - outflows[1]) / 2.0,
            (total * t - outflows[2]) / 2.0,
        );
        x * x / a + (y - ratio * x).powi(2) / (c - ratio * b)
    };
    (at([0.5, 0.5]) + at([0.0, 0.5]) + at([0.5, 0.0])) / 3.0
}
