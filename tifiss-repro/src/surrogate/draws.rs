//! Pseudorandom parameters. Published numbers depend on them, so they must never change.

use std::f64::consts::TAU;

/// The distribution of each parameter.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Law {
    Uniform,
    /// With the deviation before the cut to [−1, 1].
    TruncatedGaussian(f64),
    Gaussian,
}

/// The values of one parameter. Each has a stream of its own, so runs with more parameters share those of the first.
pub(super) struct Draws {
    law: Law,
    state: u64,
}

impl Draws {
    pub fn new(law: Law, parameter: usize) -> Self {
        let mut draws = Self {
            law,
            state: parameter as u64,
        };
        draws.state = draws.bits();
        draws
    }

    /// SplitMix64.
    fn bits(&mut self) -> u64 {
        self.state = self.state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mut z = self.state;
        z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ (z >> 31)
    }

    /// Uniform on (0, 1).
    fn fraction(&mut self) -> f64 {
        ((self.bits() >> 12) as f64 + 0.5) / (1_u64 << 52) as f64
    }

    fn uniform(&mut self) -> f64 {
        2.0 * self.fraction() - 1.0
    }

    /// By Box and Muller's formula.
    fn gaussian(&mut self) -> f64 {
        (-2.0 * libm::log(self.fraction())).sqrt() * libm::cos(TAU * self.fraction())
    }

    /// By rejection, from whichever law keeps over two thirds.
    fn truncated_gaussian(&mut self, sigma: f64) -> f64 {
        loop {
            let (y, is_kept) = if sigma < 1.0 {
                let y = sigma * self.gaussian();
                (y, y.abs() <= 1.0)
            } else {
                let y = self.uniform();
                (
                    y,
                    self.fraction() < libm::exp(-0.5 * (y / sigma) * (y / sigma)),
                )
            };
            if is_kept {
                return y;
            }
        }
    }

    pub fn draw(&mut self) -> f64 {
        match self.law {
            Law::Uniform => self.uniform(),
            Law::TruncatedGaussian(sigma) => self.truncated_gaussian(sigma),
            Law::Gaussian => self.gaussian(),
        }
    }
}
