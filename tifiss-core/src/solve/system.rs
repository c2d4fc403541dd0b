//! One problem's vectors, in the solver's order.

use super::{Numbering, Start};
use crate::block::Block;
use crate::error::Result;
use crate::problem::Problem;
use crate::solution::Noise;
use crate::space::Space;

/// Dirichlet data are taken less a constant if it is this many times their range.
const OFFSET: f64 = 100.0;

pub(super) struct System {
    pub load: Vec<f64>,
    /// The Dirichlet data on the fixed rows, and the approximation so far on the free ones, less the `offset`.
    pub x: Block,
    /// A constant that would otherwise take up the digits of `x`.
    pub offset: f64,
    /// The size of the numbers that the fixed rows were rounded in, beyond their own.
    pub data_size: f64,
    /// Whether the approximation is more than zero.
    pub is_started: bool,
    /// This and what follows is known once the system is solved.
    pub energy_square: f64,
    pub noise: Noise,
    pub steps: usize,
}

impl System {
    pub fn new(
        space: &Space,
        numbering: &Numbering,
        problem: &Problem,
        start: Option<Start>,
    ) -> Result<Self> {
        // A fault of the Dirichlet data is reported before one of the load.
        let system = Self::with_load(space, numbering, problem, start, &[])?;
        Ok(Self {
            load: numbering.reordered(&space.load(problem)?),
            ..system
        })
    }

    /// The same with a load that is known, by node.
    pub fn with_load(
        space: &Space,
        numbering: &Numbering,
        problem: &Problem,
        start: Option<Start>,
        load: &[f64],
    ) -> Result<Self> {
        let data = space.dirichlet_values(problem)?;
        let [low, high] =
            [f64::min, f64::max].map(|pick| data.values().copied().reduce(pick).unwrap_or(0.0));
        let offset =
            if !problem.has_mass() && !problem.is_elastic() && low.abs() > OFFSET * (high - low) {
                low
            } else {
                0.0
            };

        let rows = numbering.numbers.len();
        let mut x = if space.random.is_some() {
            Block::padded(rows, space.width())
        } else {
            Block::zeros(rows, 1)
        };
        if let Some(start) = &start {
            start.fill(space, numbering, offset, &mut x);
        }
        x.values[numbering.free * x.stride..].fill(0.0);
        for (node, value) in data {
            x.row_mut(numbering.numbers[node] as usize)[0] = value - offset;
        }
        Ok(Self {
            load: numbering.reordered(load),
            x,
            offset,
            data_size: if low == high { 0.0 } else { offset.abs() },
            is_started: start.is_some(),
            energy_square: 0.0,
            noise: Noise::default(),
            steps: 0,
        })
    }
}

/// What the entry between two rows adds to the squared energy of rounding errors, in units of ε². The values were
/// rounded in numbers that are larger by `data_size`.
///
/// Equal values add nothing, so a conductor that is constant to the last bit does not set the scale.
#[inline(always)]
pub(super) fn noise_square(entry: f64, [a, b]: [f64; 2], data_size: f64) -> f64 {
    let size = a.abs() + b.abs() + data_size;
    if a == b {
        0.0
    } else {
        entry.abs() * size * size
    }
}
