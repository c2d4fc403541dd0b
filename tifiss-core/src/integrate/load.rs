//! The load F(ψ) against a triangle's functions, integrated adaptively.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use super::{Effort, Integrals, Integrand, Part, Samples, Sites, integrate};
use crate::element::{Basis, Jet};
use crate::error::{Error, Result};
use crate::field::Field;
use crate::geometry::{self, Point};
use crate::lanes::vectorised;
use crate::line::Line;
use crate::mesh::{Mesh, Triangle};
use crate::problem::{Conditions, Load, Potential, RuledSide};
use crate::quadrature::blend;

/// How many values of functions are kept for parts of like shape.
const KEPT: usize = 4_000_000;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    /// The result goes into a solution or an estimate.
    Use,
    /// It goes into an estimate alone, of which two digits are enough.
    Estimate,
    /// It only shows how far the fixed rules are off.
    Check,
}

pub(crate) struct LoadIntegrand<'a> {
    mesh: &'a Mesh,
    load: &'a Load,
    basis: Basis,
    pieces: Vec<[[f64; 3]; 3]>,
    /// In ascending order.
    neumann: Vec<RuledSide<'a>>,
    /// For each triangle, a bit for each of its Dirichlet sides.
    held: Vec<u8>,
    /// For each function, a bit for each side that it does not vanish on.
    touched: Vec<u8>,
    /// The error of the solution over its energy, if that is known.
    relative_error: f64,
    /// The functions in parts of each shape that has been met.
    known: Mutex<HashMap<Shape, Arc<Functions>>>,
}

/// A table's address, and the bits of a part's corners.
type Shape = (usize, [[u64; 3]; 3]);

/// The values, and the derivatives by λ₁ and λ₂ if there is a flux, each by function and point.
type Functions = Vec<Vec<f64>>;

impl<'a> LoadIntegrand<'a> {
    pub fn new(mesh: &'a Mesh, load: &'a Load, conditions: &Conditions<'a>, basis: Basis) -> Self {
        let (mut held, mut touched) = (vec![0; mesh.triangle_count()], vec![0; basis.len()]);
        for side in conditions.dirichlet_sides() {
            held[side.triangle().index()] |= 1 << side.local();
        }
        for side in 0..3 {
            basis
                .on_side(side)
                .for_each(|function| touched[function] |= 1 << side);
        }
        Self {
            mesh,
            load,
            basis,
            pieces: basis.pieces(),
            neumann: conditions.loaded_sides().copied().collect(),
            held,
            touched,
            relative_error: 0.0,
            known: Mutex::default(),
        }
    }

    /// Spares the effort that a solution with this relative error would not gain from.
    pub fn for_error(self, relative_error: f64) -> Self {
        Self {
            relative_error,
            ..self
        }
    }

    /// Whether the fixed rules are exact, since all data are constant in each region.
    pub fn is_trivial(&self) -> bool {
        let mut data = self
            .fields()
            .chain(self.neumann.iter().map(|side| side.datum));
        data.all(Field::is_piecewise_constant)
    }

    /// The moments, far more accurate than a solution of this degree on this mesh can be.
    pub fn moments(&self, degree: usize, purpose: Purpose) -> Result<Integrals> {
        let count = self.mesh.triangle_count();
        // The energy feels an error of the load at once, and that of the solution only in its square.
        let harmless =
            libm::pow(count as f64, -0.5 * degree as f64).max(self.relative_error.powi(2));
        let (share, loosest, per_triangle) = match purpose {
            Purpose::Use => (0.01, 1e-6, 400),
            Purpose::Estimate => (0.3, 3e-5, 200),
            Purpose::Check => (0.01, 1e-4, 40),
        };
        let effort = Effort {
            tolerance: (share * harmless).clamp(1e-11, loosest),
            fewest_parts: 4096 / self.basis.degree().pow(2),
            points: per_triangle * (count + 2000 / self.basis.len().div_ceil(9)),
            overdraft: 5,
        };
        let moments = integrate(self.mesh, self, effort)?;
        if purpose != Purpose::Check && moments.gap() > moments.size {
            return Err(Error::NotIntegrable {
                datum: self.load.names[0],
                at: self.mesh.centroid(moments.worst()),
            });
        }
        Ok(moments)
    }

    fn fields(&self) -> impl Iterator<Item = &Field> {
        self.load.flux.iter().chain([&self.load.source])
    }

    fn neumann_sides(&self, triangle: Triangle) -> impl Iterator<Item = &RuledSide<'a>> {
        let from = self
            .neumann
            .partition_point(|side| side.triangle() < triangle);
        self.neumann[from..]
            .iter()
            .take_while(move |side| side.triangle() == triangle)
    }

    fn side_of(&self, part: &Part) -> Option<&RuledSide<'a>> {
        let side = usize::from(part.side?);
        self.neumann_sides(part.triangle)
            .find(|own| own.local() == side)
    }

    /// The functions at the table's points in a part.
    fn functions(&self, sites: Sites, part: &Part) -> Arc<Functions> {
        let known = || self.known.lock().unwrap_or_else(PoisonError::into_inner);
        let key = (
            std::ptr::from_ref(sites.table).addr(),
            part.corners.map(|corner| corner.map(f64::to_bits)),
        );
        if let Some(functions) = known().get(&key) {
            return functions.clone();
        }
        let (jets, points) = (self.at_nodes(sites, part), sites.table.len());
        let count = if self.load.flux.iter().all(Field::is_zero) {
            1
        } else {
            3
        };
        let mut functions = vec![vec![0.0; self.basis.len() * points]; count];
        vectorised(
            #[inline(always)]
            || {
                for (c, out) in functions.iter_mut().enumerate() {
                    for (i, out) in out.chunks_mut(points).enumerate() {
                        let of = |Jet {
                                      value,
                                      gradient: [s, t],
                                  }| [value, s, t][c];
                        sites.add_polynomial(jets.iter().map(|jets| of(jets[i])), out);
                    }
                }
            },
        );
        let (functions, mut known) = (Arc::new(functions), known());
        if known.len() * count * self.basis.len() * points < KEPT {
            known.insert(key, functions.clone());
        }
        functions
    }

    /// The functions at each of the table's nodes in a part.
    fn at_nodes(&self, sites: Sites, part: &Part) -> Vec<Vec<Jet>> {
        // A hat has no gradient where its pieces meet.
        let inside =
            (self.pieces.len() > 1).then(|| self.basis.at(blend([1.0 / 3.0; 3], &part.corners)));
        let at = |&node: &[f64; 3]| {
            let mut jets = self.basis.at(blend(node, &part.corners));
            for (i, jet) in jets.iter_mut().enumerate() {
                // A function that vanishes on a singular side must do so exactly.
                if jet.value.abs() < 1e-14 {
                    jet.value = 0.0;
                }
                if let Some(inside) = &inside {
                    jet.gradient = inside[i].gradient;
                }
            }
            jets
        };
        sites.table.nodes.iter().map(at).collect()
    }
}

impl Integrand for LoadIntegrand<'_> {
    fn width(&self) -> usize {
        self.basis.len()
    }

    fn degree(&self) -> usize {
        self.basis.degree()
    }

    fn lines(&self, region: u32) -> Vec<Line> {
        let mut data: Vec<_> = self
            .neumann
            .iter()
            .map(|side| (side.rule, side.datum))
            .collect();
        data.sort_by_key(|datum| datum.0);
        data.dedup_by_key(|datum| datum.0);
        self.fields()
            .chain(data.into_iter().map(|datum| datum.1))
            .flat_map(|field| field.lines(region))
            .collect()
    }

    fn parts(&self, whole: Part, parts: &mut Vec<Part>) {
        if !self.fields().all(Field::is_zero) {
            parts.extend(
                self.pieces
                    .iter()
                    .map(|&piece| whole.within(piece, 1.0 / self.pieces.len() as f64)),
            );
        }
        for side in self.neumann_sides(whole.triangle) {
            let part = Part::of_side(whole.triangle, side.local(), side.measure());
            parts.extend(
                if side.is_one_sided {
                    part.inset()
                } else {
                    part
                }
                .split(),
            );
        }
    }

    /// A load need not be integrable against a function that is not zero on the Dirichlet boundary.
    fn counts(&self, triangle: Triangle, function: usize) -> bool {
        self.held[triangle.index()] & self.touched[function] == 0
    }

    fn sample(&self, sites: Sites) -> Samples {
        let (points, width) = (sites.table.len(), self.width());
        let sampled = |field: &Field| (!field.is_zero()).then(|| sites.field(field));
        let (source, flux) = match self.side_of(&sites.parts[0]) {
            Some(side) => (sampled(side.datum), [None, None]),
            None => (
                sampled(&self.load.source),
                match &self.load.potential {
                    Some(potential) => flux_of(potential, sites).map(Some),
                    None => self.load.flux.each_ref().map(sampled),
                },
            ),
        };
        let (mut values, mut factor) = (vec![0.0; sites.len() * width], vec![0.0; points]);
        let mut functions = self.functions(sites, &sites.parts[0]);
        for (k, (part, values)) in sites
            .parts
            .iter()
            .zip(values.chunks_mut(width * points))
            .enumerate()
        {
            if k > 0 && part.corners != sites.parts[k - 1].corners {
                functions = self.functions(sites, part);
            }
            vectorised(
                #[inline(always)]
                || {
                    if let Some(source) = &source {
                        add_products(values, &functions[0], &source[k * points..][..points]);
                    }
                    for (axis, flux) in flux.iter().enumerate() {
                        let Some(flux) = flux else { continue };
                        for (unit, functions) in
                            [[1.0, 0.0], [0.0, 1.0]].into_iter().zip(&functions[1..])
                        {
                            let slope =
                                geometry::gradient(unit, self.mesh.corner_points(part.triangle))
                                    [axis];
                            factor
                                .iter_mut()
                                .zip(&flux[k * points..])
                                .for_each(|(out, flux)| *out = -slope * flux);
                            add_products(values, functions, &factor);
                        }
                    }
                },
            );
        }
        Samples {
            values,
            noise: Vec::new(),
        }
    }

    fn fault(&self, part: &Part, at: Point) -> Error {
        let is_finite = |field: &Field| field.at(at, self.mesh.region(part.triangle)).is_finite();
        let datum = match self.side_of(part) {
            Some(side) => side.name,
            None => self.load.names[usize::from(!self.load.flux.iter().all(is_finite))],
        };
        Error::NotFinite { datum, at }
    }
}

/// Adds each function times a datum, point by point.
#[inline(always)]
fn add_products(out: &mut [f64], functions: &[f64], datum: &[f64]) {
    for (out, function) in out
        .chunks_mut(datum.len())
        .zip(functions.chunks(datum.len()))
    {
        for ((out, function), datum) in out.iter_mut().zip(function).zip(datum) {
            *out += function * datum;
        }
    }
}

/// Both components at once, since they share most of their work.
fn flux_of(Potential { gradients, terms }: &Potential, sites: Sites) -> [Vec<f64>; 2] {
    let slopes: Vec<_> = gradients
        .iter()
        .flat_map(|own| sites.formulas(own, 2))
        .collect();
    terms.each_ref().map(|terms| {
        let mut flux = vec![0.0; sites.len()];
        for (factor, derivative) in terms.iter().filter(|own| !own.0.is_zero()) {
            let products = sites
                .field(factor)
                .into_iter()
                .zip(&slopes[derivative * sites.len()..]);
            flux.iter_mut()
                .zip(products)
                .for_each(|(out, (factor, slope))| *out -= factor * slope);
        }
        flux
    })
}
