//! The assembled linear system, for study or for another solver.

use sprs::{CsMat, TriMat};

use super::Solution;
use crate::error::Result;
use crate::geometry::{self, Point};

/// K x = b over a solution's unknowns: the nodes off the Dirichlet boundary, for one index after the other.
/// Within an index, a displacement has those along x and then those along y.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LinearSystem {
    /// K, which is symmetric and positive definite. Both its triangles are stored, row by row.
    pub matrix: CsMat<f64>,
    /// b, with what the Dirichlet data add.
    pub load: Vec<f64>,
    /// x: the values of u_ν at the nodes.
    pub solution: Vec<f64>,
    /// Where the nodes of one index are. A multilevel system has those of one index after the other.
    pub nodes: Vec<Point>,
}

impl Solution {
    /// Each node's place among those off the Dirichlet boundary.
    pub(super) fn unknowns(&self) -> Vec<Option<usize>> {
        let mut places = vec![Some(0); self.space.unknowns(&self.problem).count()];
        for node in self.space.fixed_nodes(&self.problem) {
            places[node] = None;
        }
        for (next, place) in places.iter_mut().flatten().enumerate() {
            *place = next;
        }
        places
    }

    /// Assembles the system that this solves. The solver itself never forms it.
    pub fn system(&self) -> Result<LinearSystem> {
        self.check_galerkin("the linear system")?;
        self.problem.check_whole("the linear system")?;
        if let Some(parts) = &self.parts {
            return parts.system(&self.space);
        }
        let (space, mesh, nodes) = (&self.space, self.mesh(), self.space.unknowns(&self.problem));
        let places = self.unknowns();
        let free: Vec<_> = (0..nodes.count())
            .filter(|&node| places[node].is_some())
            .collect();
        let value = |node: usize, index: usize| {
            self.row(node)[index] + if index == 0 { self.offset } else { 0.0 }
        };

        let at_nodes = space.load(&self.problem)?;
        let mut load: Vec<_> = free.iter().map(|&node| at_nodes[node]).collect();
        load.resize(self.dofs(), 0.0);
        let mut matrix = TriMat::new((self.dofs(), self.dofs()));
        let mut add = |[i, j]: [usize; 2], [row, column]: [usize; 2], entry: f64| match (
            places[i], places[j],
        ) {
            (Some(i), Some(j)) => {
                matrix.add_triplet(row * free.len() + i, column * free.len() + j, entry)
            }
            (Some(i), None) => load[row * free.len() + i] -= entry * value(j, column),
            (None, _) => {}
        };
        let operator = space.assembler().operator(
            &self.problem,
            &space.active_terms,
            space.active_terms.len(),
        )?;
        let (matrices, mut points) = (operator.matrices(), vec![[0.0; 2]; nodes.count()]);
        for triangle in mesh.triangles() {
            let t = triangle.index();
            for i in 0..nodes.size() {
                let at = space.element.nodes()[i / nodes.axes];
                points[nodes.of(t, i)] =
                    geometry::from_barycentric(at, mesh.corner_points(triangle));
                for j in 0..nodes.size() {
                    let pair = [i, j].map(|k| nodes.of(t, k));
                    let mean = matrices.entry(t, 0, i, j);
                    (0..space.width()).for_each(|index| add(pair, [index; 2], mean));
                    for (m, couplings) in (1..).zip(&space.couplings) {
                        let entry = matrices.entry(t, m, i, j);
                        couplings
                            .iter()
                            .for_each(|own| add(pair, [own.row, own.column], own.value * entry));
                    }
                }
            }
        }
        Ok(LinearSystem {
            matrix: matrix.to_csr(),
            load,
            solution: (0..space.width())
                .flat_map(|index| free.iter().map(move |&node| value(node, index)))
                .collect(),
            nodes: free.iter().map(|&node| points[node]).collect(),
        })
    }
}
