//! Lines and triangles, cut to a rectangle.

/// The least and the greatest x, and the same of y.
pub(super) type Window = [[f64; 2]; 2];

pub(super) fn holds(window: Window, point: [f64; 2]) -> bool {
    (0..2).all(|k| window[k][0] <= point[k] && point[k] <= window[k][1])
}

/// Whether the box around some points meets the window.
pub(super) fn may_meet(window: Window, points: &[[f64; 2]]) -> bool {
    (0..2).all(|k| {
        points.iter().any(|point| point[k] >= window[k][0])
            && points.iter().any(|point| point[k] <= window[k][1])
    })
}

pub(super) fn segment(window: Window, ends: [[f64; 2]; 2]) -> Option<[[f64; 2]; 2]> {
    sides(window).try_fold(ends, |[from, to], side| {
        match [side.has(from), side.has(to)] {
            [true, true] => Some([from, to]),
            [true, false] => Some([from, side.crossing(from, to)]),
            [false, true] => Some([side.crossing(to, from), to]),
            [false, false] => None,
        }
    })
}

/// What is left of a convex polygon. Further coordinates of its corners are interpolated.
pub(super) fn polygon<const N: usize>(window: Window, corners: &[[f64; N]]) -> Vec<[f64; N]> {
    sides(window).fold(corners.to_vec(), |corners, side| {
        let mut kept = Vec::new();
        for (k, &from) in corners.iter().enumerate() {
            let to = corners[(k + 1) % corners.len()];
            match [side.has(from), side.has(to)] {
                [true, true] => kept.push(from),
                [true, false] => kept.extend([from, side.crossing(from, to)]),
                [false, true] => kept.push(side.crossing(to, from)),
                [false, false] => {}
            }
        }
        kept
    })
}

#[derive(Clone, Copy)]
struct Side {
    axis: usize,
    bound: f64,
    is_upper: bool,
}

fn sides(window: Window) -> impl Iterator<Item = Side> {
    (0..4).map(move |k| Side {
        axis: k / 2,
        bound: window[k / 2][k % 2],
        is_upper: k % 2 == 1,
    })
}

impl Side {
    fn has<const N: usize>(self, point: [f64; N]) -> bool {
        if self.is_upper {
            point[self.axis] <= self.bound
        } else {
            point[self.axis] >= self.bound
        }
    }

    fn crossing<const N: usize>(self, inside: [f64; N], outside: [f64; N]) -> [f64; N] {
        let share = (self.bound - inside[self.axis]) / (outside[self.axis] - inside[self.axis]);
        std::array::from_fn(|k| {
            if k == self.axis {
                self.bound
            } else {
                inside[k] + share * (outside[k] - inside[k])
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_lies_outside_is_cut_off() {
        let window = [[0.0, 1.0], [0.0, 2.0]];
        assert_eq!(
            segment(window, [[-1.0, 0.0], [3.0, 2.0]]),
            Some([[0.0, 0.5], [1.0, 1.0]])
        );
        assert_eq!(segment(window, [[-1.0, 1.5], [0.5, 4.0]]), None);
        // The third coordinate is x + y.
        let corners = polygon(
            window,
            &[[-4.0, -4.0, -8.0], [12.0, -4.0, 8.0], [-4.0, 12.0, 8.0]],
        );
        assert!(
            corners.len() == 4
                && corners
                    .iter()
                    .all(|&[x, y, z]| holds(window, [x, y]) && z == x + y)
        );
    }
}
