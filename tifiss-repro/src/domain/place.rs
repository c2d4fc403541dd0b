//! A point in a message.

/// A point to seven digits, which hides the noise in a mesher's coordinates.
pub(super) fn show(point: [f64; 2]) -> String {
    let [x, y] = point.map(|value| format!("{value:.6e}").parse().unwrap_or(value) + 0.0);
    format!("({x:?}, {y:?})")
}
