//! A snapshot's points, fields and cells as VTK numbers them.

use std::collections::HashMap;

use crate::archive::{Fields, Lattice, STRESSES, Snapshot, derive};

const LINE: u8 = 3;
const TRIANGLE: u8 = 5;
const LAGRANGE_CURVE: u8 = 68;
const LAGRANGE_TRIANGLE: u8 = 69;

/// The snapshot's vertices come first among the points, and neighbouring cells share the points of their side.
pub(super) struct Grid {
    pub points: Vec<[f64; 2]>,
    pub fields: Fields,
    pub triangle_type: u8,
    pub line_type: u8,
    /// The points of each triangle.
    pub triangles: Vec<Vec<usize>>,
    /// The points within each side, by its ends and in their direction.
    sides: HashMap<[usize; 2], Vec<usize>>,
}

impl Grid {
    pub fn new(snapshot: &Snapshot) -> Self {
        let mut grid = Self {
            points: snapshot.points().to_vec(),
            fields: snapshot.fields.clone(),
            triangle_type: TRIANGLE,
            line_type: LINE,
            triangles: snapshot.triangles().iter().map(Vec::from).collect(),
            sides: HashMap::new(),
        };
        if let Some(lattice) = snapshot.lattice() {
            (grid.triangle_type, grid.line_type) = (LAGRANGE_TRIANGLE, LAGRANGE_CURVE);
            grid.add_lattices(snapshot, lattice);
            grid.average_stresses(snapshot, lattice);
        }
        grid
    }

    /// The points of the line between two vertices.
    pub fn line(&self, ends: [usize; 2]) -> Vec<usize> {
        let within = self.sides.get(&ends).into_iter().flatten();
        ends.iter().chain(within).copied().collect()
    }

    /// A point that cells share has the mean of their stresses.
    fn average_stresses(&mut self, snapshot: &Snapshot, lattice: Lattice) {
        let order = lagrange_order(lattice.degree);
        for ((name, values), field) in self.fields.iter_mut().zip(snapshot.whole_fields()) {
            if STRESSES.contains(&name.as_str()) {
                let mut sums = vec![(0.0, 0.0); values.len()];
                for (triangle, points) in self.triangles.iter().enumerate() {
                    for (&point, &at) in points.iter().zip(&order) {
                        let own = field.on_lattice(triangle)[lattice.place(at)];
                        sums[point] = (sums[point].0 + own, sums[point].1 + 1.0);
                    }
                }
                *values = sums.into_iter().map(|(sum, count)| sum / count).collect();
            }
        }
        derive(&mut self.fields);
    }

    fn add_lattices(&mut self, snapshot: &Snapshot, lattice: Lattice) {
        let order = lagrange_order(lattice.degree);
        let (on_sides, inside) = order[3..].split_at(3 * (lattice.degree - 1));
        let fields: Vec<_> = snapshot.whole_fields().collect();
        for (triangle, corners) in snapshot.triangles().iter().enumerate() {
            let mut add = |&point: &[usize; 2]| {
                let [_, s, t] = lattice.barycentric(point);
                let [a, b, c] = corners.map(|vertex| snapshot.points()[vertex]);
                self.points
                    .push([0, 1].map(|k| a[k] + s * (b[k] - a[k]) + t * (c[k] - a[k])));
                for ((_, values), field) in self.fields.iter_mut().zip(&fields) {
                    values.push(field.on_lattice(triangle)[lattice.place(point)]);
                }
                self.points.len() - 1
            };
            for (k, points) in on_sides.chunks(lattice.degree - 1).enumerate() {
                let (from, to) = (corners[k], corners[(k + 1) % 3]);
                if !self.sides.contains_key(&[from, to]) {
                    let numbers: Vec<_> = points.iter().map(&mut add).collect();
                    self.sides
                        .insert([to, from], numbers.iter().rev().copied().collect());
                    self.sides.insert([from, to], numbers);
                }
                self.triangles[triangle].extend(&self.sides[&[from, to]]);
            }
            self.triangles[triangle].extend(inside.iter().map(add));
        }
    }
}

/// The points of a lattice in VTK's order: the corners, the sides in turn, and then the same for the triangle within.
fn lagrange_order(degree: usize) -> Vec<[usize; 2]> {
    let mut order = Vec::new();
    for low in 0..=degree / 3 {
        let high = degree - 2 * low;
        if high == low {
            order.push([low, low]);
            break;
        }
        let steps = || 1..high - low;
        order.extend([[low, low], [high, low], [low, high]]);
        order.extend(steps().map(|k| [low + k, low]));
        order.extend(steps().map(|k| [high - k, low + k]));
        order.extend(steps().map(|k| [low, high - k]));
    }
    order
}
