//! What a true error is the integral of.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Solution;
use crate::element::{Element, Jet, lagrange_values, lattice};
use crate::error::{Datum, Error};
use crate::field::Field;
use crate::geometry::{self, Point};
use crate::integrate::{Integrand, Part, Samples, Sites};
use crate::lanes::vectorised;
use crate::line::{Line, OnLines};
use crate::memo::Memo;
use crate::problem::{Body, Conditions, Goal, Load, RuledSide, Tensor, hooke};
use crate::quadrature::blend;

/// The share of u_h's own energy density that is taken for rounding.
const NOISE: f64 = 1e-20;

/// The gradient of a known solution.
#[derive(Clone)]
pub(super) enum Gradient {
    Joint(Arc<OnLines>),
    Apart([Field; 2]),
}

/// A known solution, or one axis of it.
#[derive(Clone)]
pub(super) struct Known {
    pub value: Field,
    pub gradient: Gradient,
}

/// The energy density of u − u_h, or a goal's density.
pub(super) struct Difference<'a> {
    known: &'a [Known],
    solution: &'a Solution,
    goal: Option<&'a Goal>,
    /// The Robin sides that add to the energy, in ascending order and each with its coefficient.
    robin: Vec<(RuledSide<'a>, &'a Field)>,
    /// The shape functions at the nodes of a whole triangle.
    on_whole: &'static [Vec<Jet>],
}

impl<'a> Difference<'a> {
    pub fn new(known: &'a [Known], solution: &'a Solution, goal: Option<&'a Goal>) -> Self {
        static ON_WHOLE: Memo<Element, Vec<Vec<Jet>>> = Memo::new();
        let element = solution.element();
        let at_node = |node: &[u8; 3]| {
            element
                .basis()
                .at(node.map(|count| f64::from(count) / element.degree() as f64))
        };
        let conditions = Conditions::new(solution.problem(), solution.mesh());
        Self {
            known,
            solution,
            goal,
            robin: conditions
                .robin_sides()
                .filter(|_| goal.is_none())
                .map(|(&side, coefficient)| (side, coefficient))
                .collect(),
            on_whole: ON_WHOLE
                .get(element, || {
                    lattice(element.degree())
                        .iter()
                        .map(at_node)
                        .collect::<Vec<_>>()
                })
                .as_slice(),
        }
    }

    fn robin_sides(&self, part: &Part) -> impl Iterator<Item = &(RuledSide<'a>, &'a Field)> {
        let from = self
            .robin
            .partition_point(|own| own.0.triangle() < part.triangle);
        self.robin[from..]
            .iter()
            .take_while(|own| own.0.triangle() == part.triangle)
    }

    /// The value and the two derivatives of u − u_h as far as they are wanted, and in each part the sizes of u_h's own.
    fn errors(
        &self,
        sites: Sites,
        axis: usize,
        wants_value: bool,
        wants_gradient: bool,
    ) -> ([Vec<f64>; 3], Vec<[f64; 3]>) {
        let value = if wants_value {
            sites.field(&self.known[axis].value)
        } else {
            Vec::new()
        };
        let [by_x, by_y] = match &self.known[axis].gradient {
            _ if !wants_gradient => Default::default(),
            Gradient::Apart(fields) => fields.each_ref().map(|field| sites.field(field)),
            Gradient::Joint(formulas) => {
                let mut by_x = sites.formulas(formulas, 2);
                let by_y = by_x.split_off(sites.len());
                [by_x, by_y]
            }
        };
        let (mut errors, mut sizes, mut at_nodes) = ([value, by_x, by_y], Vec::new(), Vec::new());
        let (points, mut on_whole, mut shapes) = (sites.table.len(), Vec::new(), Vec::new());
        for (k, part) in sites.parts.iter().enumerate() {
            if k == 0 || part.triangle != sites.parts[k - 1].triangle {
                let (local, corners) = (
                    self.solution.axes()[axis].local(part.triangle, 0),
                    sites.mesh.corner_points(part.triangle),
                );
                on_whole.clear();
                on_whole.extend(self.on_whole.iter().map(|shapes| {
                    let Jet { value, gradient } = local.at(shapes);
                    let [x, y] = geometry::gradient(gradient, corners);
                    [value, x, y]
                }));
            }
            let mut at = |&node: &[f64; 3]| {
                lagrange_values(self.degree(), blend(node, &part.corners), &mut shapes);
                let origin: [f64; 3] = on_whole[0];
                let rises = on_whole.iter().zip(&shapes);
                rises.fold(origin, |sum, (own, shape)| {
                    [0, 1, 2].map(|c| sum[c] + shape * (own[c] - origin[c]))
                })
            };
            at_nodes.clear();
            if part.is_whole() {
                at_nodes.extend_from_slice(&on_whole);
            } else {
                at_nodes.extend(sites.table.nodes.iter().map(&mut at));
            }
            vectorised(
                #[inline(always)]
                || {
                    for (c, errors) in errors
                        .iter_mut()
                        .enumerate()
                        .filter(|own| !own.1.is_empty())
                    {
                        sites.add_polynomial(
                            at_nodes.iter().map(|node| -node[c]),
                            &mut errors[k * points..][..points],
                        );
                    }
                },
            );
            sizes.push([0, 1, 2].map(|c| {
                at_nodes
                    .iter()
                    .fold(0.0_f64, |most, node| most.max(node[c].abs()))
            }));
        }
        (errors, sizes)
    }

    fn energy(&self, sites: Sites) -> Samples {
        let (part, reaction) = (&sites.parts[0], &self.solution.problem.reaction);
        let robin = part.side.and_then(|side| {
            self.robin_sides(part)
                .find(|own| own.0.local() == usize::from(side))
        });
        let mass = robin.map_or(reaction, |own| own.1);
        let ([value, x, y], sizes) = self.errors(sites, 0, !mass.is_zero(), robin.is_none());
        let mut samples = match robin {
            Some(_) => Samples {
                values: vec![0.0; sites.len()],
                noise: vec![0.0; sizes.len()],
            },
            None => self.diffusion(sites, [x, y], &sizes),
        };
        if !mass.is_zero() {
            let mass = sites.field(mass);
            for ((out, c), error) in samples.values.iter_mut().zip(&mass).zip(value) {
                *out += c * error * error;
            }
            for ((out, c), [size, ..]) in samples
                .noise
                .iter_mut()
                .zip(mass.iter().step_by(sites.table.len()))
                .zip(sizes)
            {
                *out += NOISE * c * size * size;
            }
        }
        samples
    }

    fn diffusion(&self, sites: Sites, [x, y]: [Vec<f64>; 2], sizes: &[[f64; 3]]) -> Samples {
        let (values, trace): (Vec<f64>, _) = match &self.solution.problem.diffusion.0 {
            Tensor::Scalar(a) => {
                let a = sites.field(a);
                (
                    a.iter()
                        .zip(x)
                        .zip(y)
                        .map(|((a, x), y)| a * (x * x + y * y))
                        .collect(),
                    a,
                )
            }
            Tensor::Full(entries) => {
                let [a, b, c] = entries.each_ref().map(|entry| sites.field(entry));
                let density =
                    |q: usize| a[q] * x[q] * x[q] + 2.0 * b[q] * x[q] * y[q] + c[q] * y[q] * y[q];
                (
                    (0..sites.len()).map(density).collect(),
                    a.iter().zip(&c).map(|(a, c)| a + c).collect(),
                )
            }
        };
        let noise = sizes
            .iter()
            .zip(trace.iter().step_by(sites.table.len()))
            .map(|([_, x, y], a)| NOISE * a * (x * x + y * y));
        Samples {
            values,
            noise: noise.collect(),
        }
    }

    fn elastic(&self, sites: Sites, body: &Body) -> Samples {
        let [([_, ux, uy], u_sizes), ([_, vx, vy], v_sizes)] =
            [0, 1].map(|axis| self.errors(sites, axis, false, true));
        let (young, poisson) = (
            sites.field(self.solution.problem.coefficient()),
            sites.field(&body.poisson),
        );
        let moduli = |q: usize| body.plane.lame(poisson[q]).map(|unit| young[q] * unit);
        let density = |q: usize| {
            let [xx, xy, yy] = hooke(moduli(q), [[ux[q], uy[q]], [vx[q], vy[q]]]);
            xx * ux[q] + xy * (uy[q] + vx[q]) + yy * vy[q]
        };
        let noise = |(k, (u, v)): (usize, (&[f64; 3], &[f64; 3]))| {
            let [lambda, mu] = moduli(k * sites.table.len());
            NOISE * (lambda.abs() + 2.0 * mu) * (u[1] + u[2] + v[1] + v[2]).powi(2)
        };
        Samples {
            values: (0..sites.len()).map(density).collect(),
            noise: u_sizes
                .iter()
                .zip(&v_sizes)
                .enumerate()
                .map(noise)
                .collect(),
        }
    }

    /// Adds a goal's part along one axis.
    fn add_goal(
        &self,
        sites: Sites,
        (axis, goal): (usize, &Load),
        Samples { values, noise }: &mut Samples,
    ) {
        let (errors, sizes) = self.errors(
            sites,
            axis,
            !goal.source.is_zero(),
            !goal.flux.iter().all(Field::is_zero),
        );

        let terms = [
            (&goal.source, 1.0),
            (&goal.flux[0], -1.0),
            (&goal.flux[1], -1.0),
        ];
        for (c, (field, sign)) in terms
            .into_iter()
            .enumerate()
            .filter(|term| !term.1.0.is_zero())
        {
            let weights = sites.field(field);
            for ((value, weight), error) in values.iter_mut().zip(&weights).zip(&errors[c]) {
                *value += sign * weight * error;
            }
            for ((noise, size), weight) in noise
                .iter_mut()
                .zip(&sizes)
                .zip(weights.iter().step_by(sites.table.len()))
            {
                *noise += 1e-14 * (weight * size[c]).abs();
            }
        }
    }
}

impl Integrand for Difference<'_> {
    fn width(&self) -> usize {
        1
    }

    fn degree(&self) -> usize {
        self.solution.element().basis().degree()
    }

    fn lines(&self, region: u32) -> Vec<Line> {
        let problem = self.solution.problem();
        let mut data = match self.goal {
            Some(goal) => goal
                .loads()
                .flat_map(|load| [&load.source].into_iter().chain(&load.flux))
                .cloned()
                .collect(),
            None => [
                &problem.diffusion.entries()[..],
                std::slice::from_ref(&problem.reaction),
            ]
            .concat(),
        };
        data.extend(problem.body().map(|body| body.poisson.clone()));
        let by_rule: BTreeMap<_, _> = self.robin.iter().map(|own| (own.0.rule, own.1)).collect();
        data.extend(by_rule.into_values().cloned());
        data.iter()
            .chain(self.known.iter().map(|known| &known.value))
            .flat_map(|field| field.lines(region))
            .collect()
    }

    fn parts(&self, whole: Part, parts: &mut Vec<Part>) {
        parts.push(whole);
        for (side, _) in self.robin_sides(&whole) {
            parts.extend(
                Part::of_side(whole.triangle, side.local(), side.measure())
                    .inset()
                    .split(),
            );
        }
    }

    fn sample(&self, sites: Sites) -> Samples {
        match (self.goal, self.solution.problem.body()) {
            (Some(goal), _) => {
                let mut samples = Samples {
                    values: vec![0.0; sites.len()],
                    noise: vec![0.0; sites.parts.len()],
                };
                (goal.loads().enumerate()).for_each(|own| self.add_goal(sites, own, &mut samples));
                samples
            }
            (None, Some(body)) => self.elastic(sites, body),
            (None, None) => self.energy(sites),
        }
    }

    fn fault(&self, _: &Part, at: Point) -> Error {
        Error::NotFinite {
            datum: Datum::Exact,
            at,
        }
    }
}
