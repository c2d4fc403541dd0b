//! From values at the points of a sparse grid to the coefficients of their interpolant, one parameter at a time.
//!
//! A point that has the node k_m in each parameter stands for the polynomial of the degrees k_m. The points that
//! differ in one parameter alone form a line. As the grid holds all points below any of its own, the triangular changes
//! of basis of one parameter can be applied line by line, which takes time in proportion to the points.

use std::collections::BTreeMap;

use nalgebra::DMatrix;

use super::rule::Rule;
use crate::lanes::{LANES, Lanes, vectorised};
use crate::random::MultiIndex;

/// A panel has a row of equal length for each point.
pub(super) struct Interpolation {
    points: usize,
    /// The places of the points on each line, by ascending node. The lines of one parameter stand together.
    lines: Vec<Vec<usize>>,
    to_surpluses: DMatrix<f64>,
    to_orthonormal: DMatrix<f64>,
}

impl Interpolation {
    /// For points that are given by their nodes.
    pub fn new<'a>(rule: &Rule, points: impl Iterator<Item = &'a MultiIndex>) -> Self {
        let places: BTreeMap<_, _> = points.zip(0..).collect();
        let mut lines = BTreeMap::<_, Vec<usize>>::new();
        // In this order, the points of each line ascend.
        for (point, &place) in &places {
            for (m, _) in point.support() {
                let foot = places[&point.with_degree(m, 0)];
                lines.entry((m, foot)).or_insert(vec![foot]).push(place);
            }
        }
        Self {
            points: places.len(),
            lines: lines.into_values().collect(),
            to_surpluses: rule.to_surpluses.clone(),
            to_orthonormal: rule.to_orthonormal.clone(),
        }
    }

    /// Turns values into the coefficients s_z of the hierarchical functions h_z.
    pub fn values_to_surpluses(&self, panel: &mut [Lanes]) {
        self.apply(&self.to_surpluses, panel);
    }

    pub fn surpluses_to_orthonormal(&self, panel: &mut [Lanes]) {
        self.apply(&self.to_orthonormal, panel);
    }

    pub fn values_to_orthonormal(&self, panel: &mut [Lanes]) {
        self.values_to_surpluses(panel);
        self.surpluses_to_orthonormal(panel);
    }

    /// ‖L_z‖ for each point.
    pub fn lagrange_norms(&self) -> Vec<f64> {
        self.of_lagrange_polynomials(|coefficients| squares(coefficients).sqrt())
    }

    /// The mean of L_z for each point.
    pub fn lagrange_means(&self) -> Vec<f64> {
        self.of_lagrange_polynomials(|coefficients| coefficients[0])
    }

    fn of_lagrange_polynomials(&self, measure: impl Fn(&[Lanes]) -> Lanes) -> Vec<f64> {
        let of_lanes = |first: usize| {
            let unit = |point: usize| Lanes::from_fn(|lane| f64::from(point == first + lane));
            let mut panel: Vec<_> = (0..self.points).map(unit).collect();
            self.values_to_orthonormal(&mut panel);
            measure(&panel).0
        };
        let lanes = (0..self.points).step_by(LANES).flat_map(of_lanes);
        lanes.take(self.points).collect()
    }

    fn apply(&self, matrix: &DMatrix<f64>, panel: &mut [Lanes]) {
        let (width, size, entries) = (panel.len() / self.points, matrix.nrows(), matrix.as_slice());
        let mut old = Vec::with_capacity(size);
        vectorised(
            #[inline(always)]
            || {
                for line in &self.lines {
                    for column in 0..width {
                        old.clear();
                        for &point in line {
                            old.push(panel[point * width + column]);
                        }
                        for (i, &point) in line.iter().enumerate() {
                            let mut sum = Lanes::ZERO;
                            for (j, &value) in old.iter().enumerate() {
                                let entry = entries[i + j * size];
                                if entry != 0.0 {
                                    sum += value * entry;
                                }
                            }
                            panel[point * width + column] = sum;
                        }
                    }
                }
            },
        );
    }
}

/// The sum of squares in each lane.
#[inline(always)]
pub(super) fn squares(values: &[Lanes]) -> Lanes {
    let mut sum = Lanes::ZERO;
    for &value in values {
        sum += value * value;
    }
    sum
}
