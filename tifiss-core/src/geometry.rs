//! Points, segments and triangles in the plane.

use std::cmp::Ordering;

/// A point of the plane, `[x, y]`.
pub type Point = [f64; 2];

pub(crate) fn show([x, y]: Point) -> String {
    let short = |value: f64| format!("{value:.6e}").parse().unwrap_or(value) + 0.0;
    format!("({:?}, {:?})", short(x), short(y))
}

/// Twice the signed area of a triangle: positive if it runs counter-clockwise.
#[inline]
pub(crate) fn turn(a: Point, b: Point, c: Point) -> f64 {
    (b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1])
}

#[inline]
pub(crate) fn midpoint(a: Point, b: Point) -> Point {
    [0.5 * (a[0] + b[0]), 0.5 * (a[1] + b[1])]
}

pub(crate) fn centroid([a, b, c]: [Point; 3]) -> Point {
    [(a[0] + b[0] + c[0]) / 3.0, (a[1] + b[1] + c[1]) / 3.0]
}

/// The point a fraction `t` of the way from `a` to `b`.
pub(crate) fn along(a: Point, b: Point, t: f64) -> Point {
    if t == 1.0 {
        b
    } else {
        [a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1])]
    }
}

pub(crate) fn distance(a: Point, b: Point) -> f64 {
    ((a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1])).sqrt()
}

/// The fraction of the way from `a` to `b` at which their line passes closest to `p`.
pub(crate) fn projection(p: Point, [a, b]: [Point; 2]) -> f64 {
    let d = [b[0] - a[0], b[1] - a[1]];
    ((p[0] - a[0]) * d[0] + (p[1] - a[1]) * d[1]) / (d[0] * d[0] + d[1] * d[1])
}

pub(crate) fn distance_to_segment(p: Point, segment: [Point; 2]) -> f64 {
    distance(
        p,
        along(
            segment[0],
            segment[1],
            projection(p, segment).clamp(0.0, 1.0),
        ),
    )
}

pub(crate) fn barycentric(p: Point, [a, b, c]: [Point; 3]) -> [f64; 3] {
    let whole = turn(a, b, c);
    [
        turn(p, b, c) / whole,
        turn(p, c, a) / whole,
        turn(p, a, b) / whole,
    ]
}

pub(crate) fn from_barycentric(weights: [f64; 3], [a, b, c]: [Point; 3]) -> Point {
    [0, 1].map(|k| a[k] + weights[1] * (b[k] - a[k]) + weights[2] * (c[k] - a[k]))
}

/// The gradient of a function on a triangle, from its derivatives by λ₁ and λ₂.
#[inline]
pub(crate) fn gradient([s, t]: [f64; 2], [a, b, c]: [Point; 3]) -> [f64; 2] {
    let whole = turn(a, b, c);
    [
        (s * (c[1] - a[1]) - t * (b[1] - a[1])) / whole,
        (t * (b[0] - a[0]) - s * (c[0] - a[0])) / whole,
    ]
}

pub(crate) fn bounds(points: impl IntoIterator<Item = Point>) -> [Point; 2] {
    points.into_iter().fold(
        [[f64::INFINITY; 2], [f64::NEG_INFINITY; 2]],
        |[low, high], [x, y]| {
            [
                [low[0].min(x), low[1].min(y)],
                [high[0].max(x), high[1].max(y)],
            ]
        },
    )
}

/// The order of positions: by x, then by y.
pub(crate) fn by_position(a: Point, b: Point) -> Ordering {
    (a[0] + 0.0)
        .total_cmp(&(b[0] + 0.0))
        .then((a[1] + 0.0).total_cmp(&(b[1] + 0.0)))
}

/// The corner opposite the longest side. Of sides that are equal but for rounding, the first by position.
pub(crate) fn opposite_longest(corners: [Point; 3]) -> usize {
    let ends = |i: usize| (corners[(i + 1) % 3], corners[(i + 2) % 3]);
    let lengths = [0, 1, 2].map(|i| distance(ends(i).0, ends(i).1));
    let longest = lengths[0].max(lengths[1]).max(lengths[2]);
    let middle = |i: usize| midpoint(ends(i).0, ends(i).1);
    let candidates = (0..3).filter(|&i| lengths[i] >= longest * (1.0 - 1e-10));
    candidates
        .min_by(|&i, &j| by_position(middle(i), middle(j)))
        .unwrap_or(0)
}

/// How two segments meet, other than end to end.
pub(crate) enum Contact {
    /// They have the same two ends.
    Coincide,
    /// An end of one lies inside the other.
    Touch(Point),
    Cross(Point),
}

fn contact(s: [Point; 2], t: [Point; 2]) -> Option<Contact> {
    let near = 1e-9 * distance(s[0], s[1]).min(distance(t[0], t[1]));
    let at_end = |p: Point, of: [Point; 2]| of.iter().any(|&end| distance(p, end) <= near);
    match (at_end(s[0], t), at_end(s[1], t)) {
        (true, true) => return Some(Contact::Coincide),
        (first, second) => {
            let inside = |&(p, of): &(Point, [Point; 2])| {
                !at_end(p, of) && distance_to_segment(p, of) <= near
            };
            if let Some((p, _)) = [(s[0], t), (s[1], t), (t[0], s), (t[1], s)]
                .into_iter()
                .find(inside)
            {
                return Some(Contact::Touch(p));
            } else if first || second {
                return None;
            }
        }
    }
    // Rounding must not put the ends of a collinear segment on opposite sides.
    let sides = |line: [Point; 2], other: [Point; 2]| {
        other.map(|p| turn(line[0], line[1], p) / distance(line[0], line[1]))
    };
    let apart = |[a, b]: [f64; 2]| a.min(b) < -near && a.max(b) > near;
    let [a, b] = sides(t, s);
    (apart([a, b]) && apart(sides(s, t))).then(|| Contact::Cross(along(s[0], s[1], a / (a - b))))
}

/// Shows `judge` every pair of segments that meet other than end to end, until it objects.
pub(crate) fn contacts<E>(
    segments: &[[Point; 2]],
    mut judge: impl FnMut(usize, usize, Contact) -> Result<(), E>,
) -> Result<(), E> {
    // Sweeping at a slant keeps the many segments of a vertical or horizontal side apart.
    let span = |segment: [Point; 2]| {
        let [a, b] = segment.map(|[x, y]| 0.8 * x + 0.6 * y);
        let slack = 1e-9 * distance(segment[0], segment[1]);
        (a.min(b) - slack, a.max(b) + slack)
    };
    let mut order: Vec<_> = segments
        .iter()
        .enumerate()
        .map(|(i, &segment)| (span(segment), i))
        .collect();
    order.sort_by(|a, b| a.0.0.total_cmp(&b.0.0));
    for (place, &((_, end), i)) in order.iter().enumerate() {
        for &(_, j) in order[place + 1..]
            .iter()
            .take_while(|other| other.0.0 <= end)
        {
            if let Some(found) = contact(segments[i], segments[j]) {
                judge(i, j, found)?;
            }
        }
    }
    Ok(())
}

/// How often closed chains of segments wind around `p`, counter-clockwise.
pub(crate) fn winding(p: Point, segments: impl IntoIterator<Item = [Point; 2]>) -> i32 {
    let crossing = |[a, b]: [Point; 2]| match (a[1] <= p[1], b[1] <= p[1]) {
        (true, false) if turn(a, b, p) > 0.0 => 1,
        (false, true) if turn(a, b, p) < 0.0 => -1,
        _ => 0,
    };
    segments.into_iter().map(crossing).sum()
}
