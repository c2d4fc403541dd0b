//! A finite element function, seen from a mesh that bisections have made of its own.

use crate::element::{CORNERS, Element};
use crate::memo::Memo;
use crate::problem::Problem;
use crate::quadrature::blend;
use crate::solution::Solution;
use crate::space::Space;

/// Values at the nodes of a space, less a constant.
#[derive(Clone, Copy)]
pub(super) struct Function<'a> {
    pub space: &'a Space,
    pub values: &'a [f64],
    pub offset: f64,
    /// To a norm, it is times this problem's stiffness over that of the first function's.
    pub stiffness: Option<&'a Problem>,
}

impl<'a> From<&'a Solution> for Function<'a> {
    fn from(solution: &'a Solution) -> Self {
        Self {
            space: &solution.space,
            values: &solution.values.values,
            offset: solution.offset,
            stiffness: None,
        }
    }
}

impl Function<'_> {
    /// The same function's values at the nodes of a finer space.
    pub fn carried(self, finer: &Space) -> Vec<f64> {
        let (nodes, mut descent) = (finer.nodes(), Descent::new(self, 0));
        let mut values = vec![0.0; nodes.count()];
        for (t, &depth) in finer.mesh.depths.iter().enumerate() {
            for (i, &value) in descent.next(depth).iter().enumerate() {
                values[nodes.of(t, i)] = value;
            }
        }
        values
    }
}

/// Walks down a function's tree of bisections to the triangles of a finer mesh, in their order.
pub(super) struct Descent<'a> {
    function: Function<'a>,
    halves: &'static [Vec<f64>; 2],
    /// The next triangle of the function's own mesh.
    own: usize,
    /// The depths of the triangles that are still to be walked, the next one last, and the values at their nodes.
    depths: Vec<u16>,
    values: Vec<f64>,
    parent: Vec<f64>,
}

impl<'a> Descent<'a> {
    /// Starts at this triangle of the function's own mesh.
    pub fn new(function: Function<'a>, own: usize) -> Self {
        Self {
            function,
            halves: halves(function.space.element),
            own,
            depths: Vec::new(),
            values: Vec::new(),
            parent: vec![0.0; function.space.nodes().size()],
        }
    }

    /// The values at the nodes of the finer mesh's next triangle, which has this depth.
    #[inline(always)]
    pub fn next(&mut self, wanted: u16) -> &[f64] {
        let (nodes, size) = (self.function.space.nodes(), self.parent.len());
        let mut depth = match self.depths.pop() {
            Some(depth) => {
                let rest = self.values.len() - size;
                self.parent.copy_from_slice(&self.values[rest..]);
                self.values.truncate(rest);
                depth
            }
            None => {
                for (i, out) in self.parent.iter_mut().enumerate() {
                    *out = self.function.values[nodes.of(self.own, i)];
                }
                self.own += 1;
                self.function.space.mesh.depths[self.own - 1]
            }
        };
        while depth < wanted {
            depth += 1;
            let origin = self.parent[0];
            for half in self.halves.iter().rev() {
                self.values
                    .extend(half.chunks_exact(size - 1).map(|shapes| {
                        let rises = shapes.iter().zip(&self.parent[1..]);
                        rises.fold(origin, |sum, (shape, value)| sum + shape * (value - origin))
                    }));
            }
            let rest = self.values.len() - size;
            self.parent.copy_from_slice(&self.values[rest..]);
            self.values.truncate(rest);
            self.depths.push(depth);
        }
        &self.parent
    }
}

/// For each half of a triangle and each of its nodes, the whole triangle's shape functions there, but for the first.
fn halves(element: Element) -> &'static [Vec<f64>; 2] {
    static HALVES: Memo<Element, [Vec<f64>; 2]> = Memo::new();
    let [apex, left, right] = CORNERS;
    let middle = [0.0, 0.5, 0.5];
    let table = |corners| {
        let at_node = |&node| element.basis().at(blend(node, &corners));
        let shapes = element.nodes().iter().map(at_node);
        let values = shapes.flat_map(|shapes| shapes.into_iter().skip(1));
        values.map(|shape| shape.value).collect()
    };
    HALVES.get(element, || {
        [[middle, apex, left], [middle, right, apex]].map(table)
    })
}
