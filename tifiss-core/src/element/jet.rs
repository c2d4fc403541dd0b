//! A function's value with its gradient, on the reference triangle.

use std::ops::{Add, Mul, Sub};

/// A value, and its derivatives by λ₁ and λ₂.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Jet {
    pub value: f64,
    pub gradient: [f64; 2],
}

impl Jet {
    pub const ONE: Self = Self {
        value: 1.0,
        gradient: [0.0; 2],
    };

    /// The barycentric coordinates themselves.
    pub fn barycentric(at: [f64; 3]) -> [Self; 3] {
        [0, 1, 2].map(|k| Self {
            value: at[k],
            gradient: [[-1.0, -1.0], [1.0, 0.0], [0.0, 1.0]][k],
        })
    }
}

impl Add for Jet {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self {
            value: self.value + other.value,
            gradient: [0, 1].map(|k| self.gradient[k] + other.gradient[k]),
        }
    }
}

impl Sub for Jet {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self {
            value: self.value - other.value,
            gradient: [0, 1].map(|k| self.gradient[k] - other.gradient[k]),
        }
    }
}

impl Mul for Jet {
    type Output = Self;
    #[allow(clippy::suspicious_arithmetic_impl, reason = "the product rule")]
    fn mul(self, other: Self) -> Self {
        let gradient =
            [0, 1].map(|k| self.gradient[k] * other.value + self.value * other.gradient[k]);
        Self {
            value: self.value * other.value,
            gradient,
        }
    }
}

impl Mul<f64> for Jet {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        Self {
            value: self.value * factor,
            gradient: self.gradient.map(|slope| slope * factor),
        }
    }
}
