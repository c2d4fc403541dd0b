//! Boundary rules: where each holds, and what it prescribes.

use std::fmt;
use std::sync::Arc;

use super::Field;
use crate::mesh::Segment;

/// A part of the boundary, or of the curves inside the domain, decided once for each edge of the coarse mesh.
#[derive(Clone)]
pub struct Boundary {
    test: Arc<dyn Fn(&Segment) -> bool + Send + Sync>,
    /// Only a part that names labels takes inner curves.
    names_labels: bool,
}

impl Boundary {
    /// The boundary edges at whose midpoint (x, y) the test holds.
    pub fn matching(test: impl Fn(f64, f64) -> bool + Send + Sync + 'static) -> Self {
        Self {
            test: Arc::new(move |segment| test(segment.midpoint[0], segment.midpoint[1])),
            names_labels: false,
        }
    }

    /// The edges of the [boundary](crate::mesh::Mesh::boundary) and of the
    /// [inner curves](crate::mesh::Mesh::curves) that have one of these labels.
    pub fn labelled(labels: impl IntoIterator<Item = u32>) -> Self {
        let labels: Vec<_> = labels.into_iter().collect();
        Self {
            test: Arc::new(move |segment| labels.contains(&segment.label)),
            names_labels: true,
        }
    }

    /// The edges in both parts. If one of them names labels, the other's test applies to inner curves too.
    pub fn and(self, other: Self) -> Self {
        Self {
            names_labels: self.names_labels || other.names_labels,
            test: Arc::new(move |segment| (self.test)(segment) && (other.test)(segment)),
        }
    }

    pub(super) fn takes(&self, segment: &Segment) -> bool {
        (self.names_labels || !segment.is_inner) && (self.test)(segment)
    }
}

impl fmt::Debug for Boundary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a part of the boundary")
    }
}

/// What is prescribed on a part of the boundary.
#[derive(Clone, Debug)]
pub struct Condition {
    pub(super) kind: Kind,
    pub(super) datum: Field,
}

#[derive(Clone, Debug)]
pub(super) enum Kind {
    Dirichlet,
    Neumann,
    Robin(Field),
}

impl Kind {
    /// α, unless it is known to be zero.
    pub fn robin(&self) -> Option<&Field> {
        match self {
            Self::Robin(coefficient) if !coefficient.is_zero() => Some(coefficient),
            _ => None,
        }
    }
}

impl Condition {
    /// u = g.
    pub fn dirichlet(datum: impl Into<Field>) -> Self {
        Self {
            kind: Kind::Dirichlet,
            datum: datum.into(),
        }
    }

    /// (A∇u + q)·n = h, with n the outer normal. On an inner curve, h is a line source: the sum of these
    /// fluxes from the two sides.
    pub fn neumann(datum: impl Into<Field>) -> Self {
        Self {
            kind: Kind::Neumann,
            datum: datum.into(),
        }
    }

    /// (A∇u + q)·n + αu = h, with a coefficient α ≥ 0. On an inner curve the fluxes of the two sides are summed.
    pub fn robin(coefficient: impl Into<Field>, datum: impl Into<Field>) -> Self {
        Self {
            kind: Kind::Robin(coefficient.into()),
            datum: datum.into(),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct BoundaryRule {
    pub part: Boundary,
    pub condition: Condition,
}

impl BoundaryRule {
    pub fn homogeneous(&self) -> Self {
        let mut rule = self.clone();
        rule.condition.datum = 0.0.into();
        rule
    }
}
