//! The smallest flux around each vertex that balances the residual, weighted by the vertex's hat function.
//!
//! The triangles at a vertex form a fan, which the boundary and Dirichlet curves cut open. A walk around it gives one
//! flux in balance. All others differ from that by curls: p on each spoke, and one that circles the vertex. The best
//! of these solve a small positive definite system. However badly that is solved, the flux stays in balance.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;

use super::local::{Locals, packed};
use super::skyline::Skyline;
use crate::mesh::Mesh;
use crate::parallel;

/// How many triangles one piece of parallel work holds.
const PIECE: usize = 256;

/// A mesh with its Dirichlet sides, through which any flux may flow. Corner k of triangle t is 3t + k.
pub(super) struct Fans<'a> {
    pub mesh: &'a Mesh,
    pub is_dirichlet: Vec<bool>,
}

/// The side of a corner's triangle that starts there.
#[inline(always)]
fn starting(corner: usize) -> usize {
    if corner.is_multiple_of(3) {
        corner + 2
    } else {
        corner - 1
    }
}

/// The side that ends at a corner; and also the corner at which a side starts.
#[inline(always)]
fn ending(corner: usize) -> usize {
    if corner % 3 == 2 {
        corner - 2
    } else {
        corner + 1
    }
}

/// For each side, the outflows of the patch at its start and of the one at its end. Each is
/// written once.
pub(super) struct Outflows {
    width: usize,
    values: Vec<AtomicU64>,
}

impl Outflows {
    /// A Legendre coefficient of all the outflow of ε through a side.
    #[inline(always)]
    pub fn of(&self, side: usize, m: usize) -> f64 {
        let get = |place: usize| f64::from_bits(self.values[place * self.width + m].load(Relaxed));
        get(2 * side) + get(2 * side + 1)
    }
}

impl Fans<'_> {
    /// The other side of an edge on which the flux is bound.
    #[inline(always)]
    pub fn across(&self, side: usize) -> Option<usize> {
        let twin = self.mesh.twin(side as u32)?;
        (!self.is_dirichlet[side]).then_some(twin as usize)
    }

    pub fn equilibrate(&self, locals: &Locals, degree: usize) -> Outflows {
        let (count, width) = (self.mesh.triangle_count(), degree + 1);
        let outflows = Outflows {
            width,
            values: parallel::collect(6 * width * count, |_| AtomicU64::new(0)),
        };
        let solve = [
            Self::solve_all::<2>,
            Self::solve_all::<3>,
            Self::solve_all::<4>,
            Self::solve_all::<5>,
            Self::solve_all::<6>,
            Self::solve_all::<7>,
            Self::solve_all::<8>,
            Self::solve_all::<9>,
        ][degree - 1];
        (0..count.div_ceil(PIECE))
            .into_par_iter()
            .for_each(|piece| {
                solve(
                    self,
                    3 * piece * PIECE..3 * count.min((piece + 1) * PIECE),
                    locals,
                    &outflows,
                );
            });
        outflows
    }

    /// Solves the patches that start at these corners. An outflow has `W` coefficients.
    fn solve_all<const W: usize>(
        &self,
        corners: std::ops::Range<usize>,
        locals: &Locals,
        outflows: &Outflows,
    ) {
        let mut patch = Patch::<W>::default();
        for corner in corners {
            if let Some(is_closed) = self.walk(corner, &mut patch.corners) {
                patch.is_closed = is_closed;
                patch.balance(self, locals);
                patch.minimise(locals);
                patch.store(outflows);
            }
        }
    }

    /// Lists a fan counter-clockwise and says whether it is closed, if it starts at this corner. A closed fan starts at
    /// its lowest.
    #[inline(always)]
    fn walk(&self, first: usize, corners: &mut Vec<usize>) -> Option<bool> {
        let is_closed = self.across(starting(first)).is_some();
        corners.clear();
        let mut corner = first;
        loop {
            corners.push(corner);
            match self.across(ending(corner)).map(ending) {
                None => return (!is_closed).then_some(false),
                Some(next) if next == first => return Some(true),
                Some(next) if is_closed && next < first => return None,
                Some(next) => corner = next,
            }
        }
    }
}

#[derive(Default)]
struct Patch<const W: usize> {
    corners: Vec<usize>,
    is_closed: bool,
    /// Whether the first and the last spoke of an open fan are Dirichlet sides.
    is_free: [bool; 2],
    /// For each corner, the outflows through its two sides.
    outflows: Vec<[[f64; W]; 2]>,
    system: Skyline,
}

/// What reversing a side does to a Legendre coefficient.
#[inline(always)]
fn parity(m: usize) -> f64 {
    if m.is_multiple_of(2) { 1.0 } else { -1.0 }
}

/// The projection of a polynomial on a side times the hat function of its start.
#[inline(always)]
fn times_hat<const W: usize>(own: [f64; W]) -> [f64; W] {
    std::array::from_fn(|m| {
        let n = m as f64;
        let below = if m > 0 {
            own[m - 1] * (n / (2.0 * n - 1.0))
        } else {
            0.0
        };
        let above = if m + 1 < W {
            own[m + 1] * ((n + 1.0) / (2.0 * n + 3.0))
        } else {
            0.0
        };
        0.5 * (own[m] - below - above)
    })
}

impl<const W: usize> Patch<W> {
    /// Finds some outflows in balance. What the data leave over is shared out among the triangles.
    #[inline(always)]
    fn balance(&mut self, fans: &Fans, locals: &Locals) {
        let (layout, count) = (locals.layout, self.corners.len());
        let of_flux = |side: usize, m: usize| {
            locals
                .values
                .get(side / 3, layout.outflows + side % 3 * W + m)
        };
        // The weighted jump on a spoke, from the vertex outwards.
        let jump = |before: Option<usize>, after: Option<usize>| {
            times_hat::<W>(std::array::from_fn(|m| {
                before.map_or(0.0, |side| parity(m) * of_flux(side, m))
                    + after.map_or(0.0, |side| of_flux(side, m))
            }))
        };
        let ends = [starting(self.corners[0]), ending(self.corners[count - 1])];
        self.is_free = ends.map(|side| fans.is_dirichlet[side]);

        self.outflows.clear();
        let mut entering = if self.is_closed || self.is_free[0] {
            [0.0; W]
        } else {
            jump(None, Some(ends[0]))
        };
        for &corner in &self.corners {
            let side = ending(corner);
            let jump = jump(Some(side), fans.across(side));
            let mut leaving: [f64; W] = std::array::from_fn(|m| parity(m) * jump[m]);
            leaving[0] = locals.values.get(corner / 3, layout.means + corner % 3) - entering[0];
            self.outflows.push([entering, leaving]);
            entering = [0.0; W];
            entering[0] = jump[0] - leaving[0];
        }
        if self.is_free[1] {
            return;
        }
        // The walk has ended with this outflow from a triangle that is not there, or from the first one again.
        let excess = entering[0];
        for (k, [entering, leaving]) in self.outflows.iter_mut().enumerate() {
            let share = |k: usize| {
                if self.is_free[0] {
                    excess
                } else {
                    excess * (k as f64 / count as f64)
                }
            };
            entering[0] -= share(k);
            leaving[0] += share(k + 1);
        }
    }

    /// Adds the curls that make the flux smallest.
    #[inline(always)]
    fn minimise(&mut self, locals: &Locals) {
        let (layout, count, per_spoke) = (locals.layout, self.corners.len(), W - 1);
        let (is_closed, is_free) = (self.is_closed, self.is_free);
        // The spokes with unknowns are numbered so that only the last of a closed fan has a long row.
        let skipped = usize::from(!is_free[0]);
        let spokes = count + usize::from(is_closed || is_free[1]) - skipped;
        let has_centre = is_closed || is_free[0] && is_free[1];
        let centre = spokes * per_spoke;
        let place = |spoke: usize, m: usize| match spoke.checked_sub(skipped) {
            _ if m == 0 => has_centre.then_some(centre),
            None => is_closed.then(|| centre - per_spoke + m - 1),
            Some(block) => (block < spokes).then_some(block * per_spoke + m - 1),
        };
        let long = if is_closed {
            centre - per_spoke
        } else {
            centre
        };
        self.system
            .reset((0..centre + usize::from(has_centre)).map(|row| {
                if row >= long {
                    0
                } else {
                    (row / per_spoke).saturating_sub(1) * per_spoke
                }
            }));
        let sign = |end: usize, m: usize| if end == 0 { 1.0 } else { -parity(m) };

        for (k, (&corner, outflows)) in self.corners.iter().zip(&self.outflows).enumerate() {
            let (t, firsts) = (
                corner / 3,
                [starting(corner) % 3 * W, ending(corner) % 3 * W],
            );
            let (stored, lane) = locals.values.lane(t);
            let places: [[_; W]; 2] = [0, 1].map(|end| std::array::from_fn(|m| place(k + end, m)));
            for end in 0..2 {
                for m in 0..W {
                    let Some(row) = places[end][m] else { continue };
                    let mut slope = stored[layout.loads + (corner % 3 * 2 + end) * W + m].0[lane];
                    for other in 0..2 {
                        for n in 0..W {
                            let (i, j) = (firsts[end] + m, firsts[other] + n);
                            let entry = stored[layout.matrix + packed(i.max(j), i.min(j))].0[lane];
                            slope += entry * outflows[other][n];
                            if let Some(column) = places[other][n].filter(|&column| column <= row) {
                                self.system
                                    .add(row, column, sign(end, m) * sign(other, n) * entry);
                            }
                        }
                    }
                    self.system.load[row] -= sign(end, m) * slope;
                }
            }
        }
        self.system.solve();
        for (k, outflows) in self.outflows.iter_mut().enumerate() {
            for (end, outflow) in outflows.iter_mut().enumerate() {
                for (m, out) in outflow.iter_mut().enumerate() {
                    *out +=
                        place(k + end, m).map_or(0.0, |row| sign(end, m) * self.system.load[row]);
                }
            }
        }
    }

    #[inline(always)]
    fn store(&self, out: &Outflows) {
        for (&corner, outflows) in self.corners.iter().zip(&self.outflows) {
            for (place, outflow) in [2 * starting(corner), 2 * ending(corner) + 1]
                .into_iter()
                .zip(outflows)
            {
                for (out, value) in out.values[place * W..].iter().zip(outflow) {
                    out.store(value.to_bits(), Relaxed);
                }
            }
        }
    }
}
