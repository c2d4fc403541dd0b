//! A part with its integrals, and the next better way to take them.

use super::rules::Kind;
use super::{Integrand, Part, Sites, Table};
use crate::error::Result;
use crate::lanes::vectorised;
use crate::mesh::Mesh;

/// The two rules of the first look err alike at a singularity. A gap above this share is taken `DISTRUST` times.
const ROUGH: f64 = 1e-3;
const DISTRUST: f64 = 10.0;
/// A side or a corner is singular if the integrand there misses the line through two nearby values by this share.
const KINK: f64 = 1e-5;
/// Graded rules agree no better than this, however small the part.
const GRADED_AGREEMENT: f64 = 3e-5;
/// A closure sees rounded coordinates, which may put a point this close to a singularity right on it.
const HAIR: f64 = 1e-9;

pub(super) struct Cell {
    pub part: Part,
    pub kind: Kind,
    /// The sum over the components of the integrals of their absolute values.
    pub size: f64,
    /// How far the integrals may be off in all, beyond rounding.
    pub gap: f64,
}

impl Cell {
    pub fn can_improve(&self) -> bool {
        !self.kind.is_graded() || self.gap > GRADED_AGREEMENT * self.size
    }

    /// The parts that take this one's place.
    fn successors(&self) -> Vec<Part> {
        match self.kind {
            Kind::First => vec![self.part],
            Kind::Corner => {
                // The part at the corner is like the whole, so its angle is halved too.
                let parts = self.part.split();
                [&parts[0].divided([0.5; 2]), &parts[1..]].concat()
            }
            Kind::Smooth | Kind::Edge | Kind::Side | Kind::End | Kind::Probes => self.part.split(),
        }
    }
}

/// Takes integrals of one integrand.
pub(super) struct Integrator<'a, I> {
    pub mesh: &'a Mesh,
    pub integrand: &'a I,
}

impl<I: Integrand> Integrator<'_, I> {
    pub fn table(&self, kind: Kind) -> &'static Table {
        Table::of(kind, self.integrand.degree())
    }

    /// Integrates over parts of one region with one pair of rules, and hands each cell to `take` with its integrals.
    pub fn integrate(
        &self,
        kind: Kind,
        parts: &[Part],
        mut take: impl FnMut(Cell, &[f64]),
    ) -> Result<()> {
        let (table, width) = (self.table(kind), self.integrand.width());
        let mut samples = self.integrand.sample(Sites {
            mesh: self.mesh,
            parts,
            table,
        });
        let mut integrals = vec![0.0; width];
        for (k, (part, values)) in parts
            .iter()
            .zip(samples.values.chunks_mut(width * table.len()))
            .enumerate()
        {
            let mut cell = Cell {
                part: *part,
                kind,
                size: 0.0,
                gap: 0.0,
            };
            for (component, values) in values.chunks_mut(table.len()).enumerate() {
                let mut means = vectorised(
                    #[inline(always)]
                    || Means::new(table, values),
                );
                if !means.size.is_finite() {
                    self.drop_non_finite(&mut cell, values)?;
                    means = Means::new(table, values);
                }
                integrals[component] = means.fine * part.measure;
                if self.integrand.counts(part.triangle, component) {
                    cell.size += means.size * part.measure;
                    cell.gap += means.gap * part.measure;
                } else if kind.is_graded() && means.gap > 0.1 * means.size {
                    integrals[component] = 0.0;
                }
            }
            cell.gap = (cell.gap
                - samples
                    .noise
                    .get(k)
                    .map_or(0.0, |noise| noise * part.measure))
            .max(0.0);
            if kind == Kind::First && cell.gap > ROUGH * cell.size {
                cell.gap *= DISTRUST;
            }
            take(cell, &integrals);
        }
        Ok(())
    }

    fn drop_non_finite(&self, cell: &mut Cell, values: &mut [f64]) -> Result<()> {
        for (q, value) in values
            .iter_mut()
            .enumerate()
            .filter(|value| !value.1.is_finite())
        {
            let point = self.table(cell.kind).point(q);
            let directions = if cell.part.side.is_some() { 2 } else { 3 };
            match cell.kind {
                // The next rule has other points.
                Kind::First | Kind::Side => cell.gap = f64::INFINITY,
                _ if point[..directions].iter().any(|&lambda| lambda < HAIR) => {}
                _ => {
                    return Err(self
                        .integrand
                        .fault(&cell.part, cell.part.position(self.mesh, point)));
                }
            }
            *value = 0.0;
        }
        Ok(())
    }

    /// The cells that take the place of one, each with its integrals.
    pub fn improve(&self, cell: &Cell) -> Result<Vec<(Cell, Vec<f64>)>> {
        let parts = cell.successors();
        let ruled: Vec<_> = match cell.part.side {
            Some(_) => parts.into_iter().map(|part| (Kind::End, part)).collect(),
            None => self.choose_rules(&parts),
        };
        let mut cells = Vec::new();
        for kind in [Kind::Smooth, Kind::Corner, Kind::Edge, Kind::End] {
            let parts: Vec<_> = ruled
                .iter()
                .filter(|own| own.0 == kind)
                .map(|own| own.1)
                .collect();
            if !parts.is_empty() {
                self.integrate(kind, &parts, |cell, integrals| {
                    cells.push((cell, integrals.to_vec()))
                })?;
            }
        }
        Ok(cells)
    }

    /// Probes each part for a singular side, and else for a singular corner, and turns it to suit its rule.
    fn choose_rules(&self, parts: &[Part]) -> Vec<(Kind, Part)> {
        let table = self.table(Kind::Probes);
        let samples = self.integrand.sample(Sites {
            mesh: self.mesh,
            parts,
            table,
        });
        let choose = |(part, values): (&Part, &[f64])| {
            let (mut kinks, mut size) = ([0.0; 6], 0.0);
            for values in values.chunks(table.len()) {
                for (kink, &[at, near, far]) in kinks.iter_mut().zip(values.as_chunks().0) {
                    *kink += if at.is_finite() {
                        (at - 2.0 * near + far).abs()
                    } else {
                        f64::INFINITY
                    };
                }
                size += (0..3)
                    .map(|side| values[3 * side + 2].abs())
                    .fold(0.0, f64::max);
            }
            let sharpest = |features: std::ops::Range<usize>| {
                features
                    .filter(|&k| kinks[k] > KINK * size)
                    .max_by(|&i, &j| kinks[i].total_cmp(&kinks[j]))
            };
            match (sharpest(0..3), sharpest(3..6)) {
                (Some(side), _) => (Kind::Edge, part.turned(side)),
                (None, Some(corner)) => (Kind::Corner, part.turned(corner - 3)),
                (None, None) => (Kind::Smooth, *part),
            }
        };
        parts
            .iter()
            .zip(samples.values.chunks(self.integrand.width() * table.len()))
            .map(choose)
            .collect()
    }
}

/// What the two rules make of one component.
struct Means {
    fine: f64,
    size: f64,
    gap: f64,
}

impl Means {
    #[inline(always)]
    fn new(table: &Table, values: &[f64]) -> Self {
        let sums = |range: std::ops::Range<usize>| {
            let (mut sums, mut sizes) = ([0.0; 8], [0.0; 8]);
            for (values, weights) in values[range.clone()]
                .chunks(8)
                .zip(table.weights[range].chunks(8))
            {
                let mut terms = [0.0; 8];
                match (values.as_array::<8>(), weights.as_array::<8>()) {
                    (Some(values), Some(weights)) => {
                        terms = std::array::from_fn(|k| values[k] * weights[k])
                    }
                    _ => (0..values.len()).for_each(|k| terms[k] = values[k] * weights[k]),
                }
                for k in 0..8 {
                    sums[k] += terms[k];
                    sizes[k] += terms[k].abs();
                }
            }
            let total =
                |[a, b, c, d, e, f, g, h]: [f64; 8]| ((a + e) + (b + f)) + ((c + g) + (d + h));
            (total(sums), total(sizes))
        };
        let ((fine, size), (coarse, other)) = (sums(0..table.fine), sums(table.fine..table.len()));
        Self {
            fine,
            size: (size + other) / 2.0,
            gap: (fine - coarse).abs(),
        }
    }
}
