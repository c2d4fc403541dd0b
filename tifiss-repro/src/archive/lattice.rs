//! The evenly spaced points of a triangle, whose values fix a polynomial.

/// The points a + (i/n)(b − a) + (j/n)(c − a) of a triangle abc, with i + j ≤ n. They are ordered by j, and then by i.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Lattice {
    /// n, which is the degree of the polynomials.
    pub degree: usize,
}

impl Lattice {
    /// That of the variance of P8.
    pub const HIGHEST: usize = 16;

    pub fn len(self) -> usize {
        (self.degree + 1) * (self.degree + 2) / 2
    }

    /// Each point's i and j.
    pub fn points(self) -> impl Iterator<Item = [usize; 2]> {
        (0..=self.degree).flat_map(move |j| (0..=self.degree - j).map(move |i| [i, j]))
    }

    /// A point's place in the order.
    pub fn place(self, [i, j]: [usize; 2]) -> usize {
        j * (2 * self.degree + 3 - j) / 2 + i
    }

    #[cfg(any(feature = "engine", test))]
    pub fn barycentric(self, [i, j]: [usize; 2]) -> [f64; 3] {
        [self.degree - i - j, i, j].map(|count| count as f64 / self.degree as f64)
    }

    /// The polynomial with these values, at barycentric coordinates.
    pub fn polynomial(self, values: &[f64], at: [f64; 3]) -> f64 {
        // Factor k vanishes on the first k lines of the lattice that are parallel to a side, and is 1 on the next.
        let [a, b, c] = at.map(|coordinate| {
            let mut factors = [1.0; Self::HIGHEST + 1];
            for k in 0..self.degree {
                let lines = coordinate * self.degree as f64 - k as f64;
                factors[k + 1] = factors[k] * lines / (k + 1) as f64;
            }
            factors
        });
        // Leaving out the first value keeps a large constant out of the rounding.
        let term = |([i, j], value): ([usize; 2], &f64)| {
            (value - values[0]) * a[self.degree - i - j] * b[i] * c[j]
        };
        values[0] + self.points().zip(values).map(term).sum::<f64>()
    }

    /// The function with these values that is linear between neighbouring points.
    pub fn piecewise_linear(self, values: &[f64], [_, s, t]: [f64; 3]) -> f64 {
        let [s, t] = [s, t].map(|coordinate| coordinate * self.degree as f64);
        let j = (t as usize).min(self.degree - 1);
        let i = (s as usize).min(self.degree - 1 - j);
        let (s, t) = (s - i as f64, t - j as f64);
        let value = |right: usize, up: usize| values[self.place([i + right, j + up])];
        if s + t <= 1.0 || i + j + 1 == self.degree {
            (1.0 - s - t) * value(0, 0) + s * value(1, 0) + t * value(0, 1)
        } else {
            (s + t - 1.0) * value(1, 1) + (1.0 - t) * value(1, 0) + (1.0 - s) * value(0, 1)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PLACES: [[f64; 3]; 5] = [
        [0.13, 0.56, 0.31],
        [0.91, 0.02, 0.07],
        [0.0, 0.37, 0.63],
        [0.0, 1.0, 0.0],
        [0.0, 0.0, 1.0],
    ];

    fn sample(lattice: Lattice, function: impl Fn([f64; 3]) -> f64) -> Vec<f64> {
        let at_point = |point| function(lattice.barycentric(point));
        lattice.points().map(at_point).collect()
    }

    #[test]
    fn the_values_give_back_a_polynomial_of_the_degree() {
        for degree in 1..=Lattice::HIGHEST {
            let lattice = Lattice { degree };
            let places = lattice.points().map(|point| lattice.place(point));
            assert!(places.eq(0..lattice.len()));
            let power = |[a, b, c]: [f64; 3]| (0.3 * a + b - 0.9 * c).powi(degree as i32);
            for at in PLACES {
                let value = lattice.polynomial(&sample(lattice, power), at);
                assert!((value - power(at)).abs() < 1e-12, "degree {degree}");
            }
        }
    }

    #[test]
    fn linear_pieces_follow_a_kink_on_a_line_of_the_lattice() {
        let lattice = Lattice { degree: 6 };
        let kinked = |[a, b, c]: [f64; 3]| (a - 1.0 / 6.0).abs() + (b - 0.5).abs() + 3.0 * c;
        for at in PLACES {
            let value = lattice.piecewise_linear(&sample(lattice, kinked), at);
            assert!((value - kinked(at)).abs() < 1e-14, "{at:?}");
        }
    }
}
