//! The edges of the coarse mesh that a boundary rule takes.

use tifiss_core::mesh::{Edge, Mesh};
use tifiss_core::{Boundary, Expression, Field};

use super::place::show;

/// How far a coordinate may be off, relative to the domain's extent. Gmsh places its nodes to about 1e-12.
const MESHER_NOISE: f64 = 1e-10;
/// And relative to its own size: a text file holds 16 digits.
const ROUNDING: f64 = 1e-14;
/// But never so far, relative to the shortest edge, that neighbouring edges could be taken for each other.
const SHARE_OF_AN_EDGE: f64 = 1e-3;

/// A rule's `where` and `group`. With neither it takes the whole boundary.
pub(crate) struct Selection {
    test: Field,
    labels: Option<Vec<u32>>,
}

impl Selection {
    pub fn new(mesh: &Mesh, test: Option<&Expression>, labels: Option<Vec<u32>>) -> Self {
        let test = test.map_or(1.0.into(), |test| test.tolerant(uncertainty(mesh)));
        Self { test, labels }
    }

    pub fn into_boundary(self) -> Boundary {
        let matching = Boundary::matching(move |x, y| holds(self.test.at([x, y], 0)));
        match self.labels {
            Some(labels) => matching.and(Boundary::labelled(labels)),
            None => matching,
        }
    }

    /// A warning for each rule, by its place in the list, whose `where` is NaN at an edge that it has to decide.
    pub fn undecided(rules: &[Self], mesh: &Mesh) -> Vec<(usize, String)> {
        let mut boundary: Vec<_> = mesh.boundary().collect();
        let mut curves: Vec<_> = mesh.curves().collect();
        let mut warnings = Vec::new();
        for (place, rule) in rules.iter().enumerate() {
            let mut undecided = None;
            let mut is_left = |&(edge, label): &(Edge, u32)| {
                if rule
                    .labels
                    .as_ref()
                    .is_some_and(|labels| !labels.contains(&label))
                {
                    return true;
                }
                let value = rule.test.at(mesh.midpoint(edge), 0);
                if value.is_nan() {
                    undecided.get_or_insert(mesh.midpoint(edge));
                }
                !holds(value)
            };
            boundary.retain(&mut is_left);
            if rule.labels.is_some() {
                curves.retain(&mut is_left);
            }
            warnings.extend(undecided.map(show).map(|at| {
                let message = format!(
                    "`where` is NaN at the midpoint {at}, so the rule leaves that edge out; \
                     guard the expression, as in `x > 0 and log(x) < 1`"
                );
                (place, message)
            }));
        }
        warnings
    }
}

fn holds(value: f64) -> bool {
    value.abs() > 0.0
}

/// How far the midpoint of an edge may be from where its author thinks it is.
fn uncertainty(mesh: &Mesh) -> f64 {
    let [low, high] = mesh.bounds();
    let extent = (high[0] - low[0]).max(high[1] - low[1]);
    let farthest = low
        .into_iter()
        .chain(high)
        .map(f64::abs)
        .fold(0.0, f64::max);
    let length = |(edge, _)| {
        let [a, b] = mesh.ends(edge).map(|end| mesh.point(end));
        (b[0] - a[0]).abs().max((b[1] - a[1]).abs())
    };
    let shortest = mesh
        .boundary()
        .chain(mesh.curves())
        .map(length)
        .fold(extent, f64::min);
    (MESHER_NOISE * extent + ROUNDING * farthest).min(SHARE_OF_AN_EDGE * shortest)
}
