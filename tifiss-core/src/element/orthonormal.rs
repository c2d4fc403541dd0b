//! Orthogonal polynomials on the triangle and on its sides.

use super::jet::Jet;

/// How many polynomials on a triangle have at most this degree.
pub(crate) const fn dimension(degree: usize) -> usize {
    (degree + 1) * (degree + 2) / 2
}

/// Dubiner's polynomials at a point, by ascending degree. Each has the mean square 1, and the first is 1.
pub(crate) fn orthonormal(degree: usize, point: [f64; 3]) -> Vec<Jet> {
    let [first, second, third] = Jet::barycentric(point);
    let function = |along: usize, across: usize| {
        let (alpha, height) = (2.0 * along as f64 + 1.0, first * 2.0 - Jet::ONE);
        jacobi(along, 0.0, third - second, third + second)
            * jacobi(across, alpha, height, Jet::ONE)
            * (alpha * (along + across + 1) as f64).sqrt()
    };
    (0..=degree)
        .flat_map(|total| (0..=total).map(move |along| function(along, total - along)))
        .collect()
}

/// Legendre's polynomials from degree 0 on, a fraction of the way along a side. Each is 1 at its end.
pub(crate) fn legendre(fraction: f64) -> impl Iterator<Item = f64> {
    let (x, mut before, mut last) = (2.0 * fraction - 1.0, 0.0, 1.0);
    (0_u32..).map(f64::from).map(move |n| {
        (before, last) = (last, ((2.0 * n + 1.0) * x * last - n * before) / (n + 1.0));
        before
    })
}

/// tⁿ Pₙ(x/t), where Pₙ is orthogonal under the weight (1 − x)^α.
fn jacobi(degree: usize, alpha: f64, x: Jet, t: Jet) -> Jet {
    if degree == 0 {
        return Jet::ONE;
    }
    let step = |(before, last): (Jet, Jet), n: f64| {
        let sum = 2.0 * n + alpha;
        let linear = (x * (sum * (sum - 2.0)) + t * (alpha * alpha)) * (sum - 1.0);
        let next = linear * last - t * t * before * (2.0 * (n + alpha - 1.0) * (n - 1.0) * sum);
        (last, next * (0.5 / (n * (n + alpha) * (sum - 2.0))))
    };
    let start = (Jet::ONE, (x * (alpha + 2.0) + t * alpha) * 0.5);
    (2..=degree).map(|n| n as f64).fold(start, step).1
}
