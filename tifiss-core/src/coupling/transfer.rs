//! A finite element function on a finer mesh, which holds it exactly.

use crate::element::{Element, Nodes, lagrange_values, lattice};
use crate::geometry::{self, Point};
use crate::memo::Memo;
use crate::mesh::{Leaves, Mesh, Triangle};
use crate::quadrature::blend;

/// A function by its values at the nodes of a mesh.
#[derive(Clone, Copy)]
pub(crate) struct Function<'a> {
    pub leaves: &'a Leaves,
    pub element: Element,
    pub values: &'a [f64],
}

/// A function's polynomial in one triangle, ready to be taken at the nodes of triangles within it.
pub(crate) struct Restriction<'a> {
    function: Function<'a>,
    /// For each point of the lattice, the shape functions there.
    to_lattice: &'static [Vec<f64>],
    triangle: Option<usize>,
    /// How far the values on the lattice are above that at corner 0.
    rises: Vec<f64>,
    shapes: Vec<f64>,
}

impl Function<'_> {
    /// The values at the nodes of a mesh that refines its own.
    pub fn on(self, finer: &Leaves) -> Vec<f64> {
        if std::ptr::eq(finer, self.leaves) {
            return self.values.to_vec();
        }
        let nodes = Nodes::new(&finer.mesh, self.element);
        let (mut values, mut is_known) = (vec![0.0; nodes.count()], vec![false; nodes.count()]);
        let mut restriction = Restriction::new(self);
        for [t, s] in finer.pairs(self.leaves, finer.roots()) {
            for i in 0..nodes.size() {
                let node = nodes.of(t, i);
                if !std::mem::replace(&mut is_known[node], true) {
                    values[node] = restriction.at_node(s, &finer.mesh, t, i);
                }
            }
        }
        values
    }
}

impl<'a> Restriction<'a> {
    pub fn new(function: Function<'a>) -> Self {
        static TABLES: Memo<Element, Vec<Vec<f64>>> = Memo::new();
        let (element, degree) = (function.element, function.element.degree());
        let shapes = |node: [u8; 3]| {
            let at = node.map(|count| f64::from(count) / degree as f64);
            element.basis().at(at).iter().map(|jet| jet.value).collect()
        };
        Self {
            function,
            to_lattice: TABLES
                .get(element, || {
                    lattice(degree).into_iter().map(shapes).collect::<Vec<_>>()
                })
                .as_slice(),
            triangle: None,
            rises: Vec::new(),
            shapes: Vec::new(),
        }
    }

    /// The value at node `i` of the triangle `t` of a finer mesh, which lies within the function's triangle `s`.
    #[inline(always)]
    pub fn at_node(&mut self, s: usize, finer: &Mesh, t: usize, i: usize) -> f64 {
        let Function {
            leaves,
            element,
            values,
        } = self.function;
        let nodes = Nodes::new(&leaves.mesh, element);
        let value = |i: usize| values[nodes.of(s, i)];
        if finer.depths[t] == leaves.mesh.depths[s] {
            return value(i);
        }
        let (outer, origin) = (leaves.mesh.corner_points(Triangle(s as u32)), value(0));
        let within = |corner: Point| geometry::barycentric(corner, outer);
        let inner = finer.corner_points(Triangle(t as u32));
        if element == Element::P1 {
            let at = within(inner[i]);
            return at[0] * origin + at[1] * value(1) + at[2] * value(2);
        }
        if self.triangle.replace(s) != Some(s) {
            let rise = |shapes: &Vec<f64>| {
                (1..nodes.size())
                    .map(|j| shapes[j] * (value(j) - origin))
                    .sum::<f64>()
            };
            self.rises.clear();
            self.rises.extend(self.to_lattice.iter().map(rise));
        }
        let at = blend(element.nodes()[i], &inner.map(within));
        lagrange_values(element.degree(), at, &mut self.shapes);
        let terms = self.shapes.iter().zip(&self.rises);
        origin + terms.map(|(shape, rise)| shape * rise).sum::<f64>()
    }
}
