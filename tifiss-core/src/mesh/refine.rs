//! Refinement by bisection, with closure.

use std::sync::OnceLock;

use rayon::prelude::*;

use super::pattern::{Across, PATTERNS};
use super::{BoundarySide, Edge, Mesh, NO_SIDE, Triangle, geometry};
use crate::parallel;

/// Deeper triangles would have areas near the underflow threshold.
const DEEPEST: u16 = 600;
/// An edge this short, relative to its coordinates, has too few digits left to be halved.
const SHORTEST: f64 = 1e-13;

/// Which edge of a new triangle becomes its reference edge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Refinement {
    /// The edge opposite the newest vertex.
    #[default]
    NewestVertex,
    /// The longest edge.
    LongestEdge,
}

/// The edges that one refinement of a mesh bisects: the marked ones and their closure.
#[derive(Clone, Debug)]
pub struct Bisection {
    bisected: Vec<bool>,
}

impl Bisection {
    /// Whether this edge is bisected.
    pub fn contains(&self, edge: Edge) -> bool {
        self.bisected[edge.index()]
    }

    /// How many edges are bisected.
    pub fn count(&self) -> usize {
        self.bisected.iter().filter(|&&bisected| bisected).count()
    }

    /// Whether this triangle of `mesh` is divided.
    pub fn divides(&self, mesh: &Mesh, triangle: Triangle) -> bool {
        self.contains(mesh.sides(triangle)[0])
    }

    /// Bit `i` says that side `i` is bisected.
    #[inline]
    fn pattern(&self, edges: [u32; 3]) -> u8 {
        let bit = |i: usize| u8::from(self.bisected[edges[i] as usize]) << i;
        bit(0) | bit(1) | bit(2)
    }

    /// Whether floating point can still tell the new vertices from the old.
    pub(crate) fn is_resolved(&self, mesh: &Mesh) -> bool {
        let resolved = |edge: usize| {
            let side = mesh.first_sides[edge];
            let [a, b] = mesh.side_points(side);
            let length = (a[0] - b[0]).abs() + (a[1] - b[1]).abs();
            mesh.depths[side as usize / 3] < DEEPEST
                && length > SHORTEST * (a[0].abs() + a[1].abs())
        };
        let verdicts = parallel::pieces(mesh.edge_count(), |edges| {
            edges.filter(|&e| self.bisected[e]).all(resolved)
        });
        !verdicts.contains(&false)
    }
}

impl Mesh {
    /// The closure of the marked edges: while a triangle has a marked edge, its reference edge is marked.
    pub fn closure(&self, marked: impl IntoIterator<Item = Edge>) -> Bisection {
        let mut bisected = vec![false; self.edge_count()];
        let mut pending = Vec::new();
        for edge in marked {
            pending.push(edge.0);
            while let Some(edge) = pending.pop() {
                if !std::mem::replace(&mut bisected[edge as usize], true) {
                    let side = self.first_sides[edge as usize];
                    let others = [Some(side), self.twin(side)]
                        .into_iter()
                        .flatten()
                        .filter(|side| side % 3 != 0);
                    pending.extend(others.map(|side| self.edges[side as usize / 3][0]));
                }
            }
        }
        Bisection { bisected }
    }

    /// The mesh with every edge bisected.
    pub fn refine_uniformly(&self, rule: Refinement) -> Self {
        self.refine(
            &Bisection {
                bisected: vec![true; self.edge_count()],
            },
            rule,
        )
    }

    /// The mesh with the edges of `bisection`, a [`closure`](Self::closure) on this mesh, halved.
    ///
    /// Old vertices keep their numbers. Children take their parent's place in the order of triangles.
    pub fn refine(&self, bisection: &Bisection, rule: Refinement) -> Self {
        let count = self.triangle_count();
        let tables = &*PATTERNS;
        let patterns = parallel::collect(count, |t| bisection.pattern(self.edges[t]));
        let (first_child, new_vertex) = rayon::join(
            || {
                parallel::offsets(count, |t| {
                    tables[patterns[t] as usize].children.len() as u32
                })
            },
            || {
                parallel::offsets(self.edge_count(), |edge| {
                    u32::from(bisection.bisected[edge])
                })
            },
        );
        let half_of = |side: u32, half: usize| {
            let t = side as usize / 3;
            3 * first_child[t] + tables[patterns[t] as usize].halves[side as usize % 3][half]
        };

        let total = first_child[count] as usize;
        let (mut corners, mut twins) = (vec![[0; 3]; total], vec![[0; 3]; total]);
        let (mut depths, mut regions) = (vec![0; total], vec![0; total]);
        let parts = (
            parallel::parts(&mut corners, &first_child),
            parallel::parts(&mut twins, &first_child),
            parallel::parts(&mut depths, &first_child),
            parallel::parts(&mut regions, &first_child),
        );
        parts
            .into_par_iter()
            .enumerate()
            .for_each(|(piece, (corners, twins, depths, regions))| {
                let mut next = 0;
                for t in parallel::piece_range(piece, count) {
                    let middles = self.edges[t]
                        .map(|edge| self.points.len() as u32 + new_vertex[edge as usize]);
                    let nodes = [self.corners[t], middles];
                    for child in &tables[patterns[t] as usize].children {
                        corners[next] = child.nodes.map(|node| nodes.as_flattened()[node]);
                        for (twin, across) in twins[next].iter_mut().zip(child.across) {
                            *twin = match across {
                                Across::Sibling(side) => 3 * first_child[t] + side,
                                Across::Neighbour { side, half } => match self.twins[t][side] {
                                    NO_SIDE => NO_SIDE,
                                    twin => half_of(twin, 1 - half),
                                },
                            };
                        }
                        depths[next] = self.depths[t] + child.generations;
                        regions[next] = self.regions[t];
                        next += 1;
                    }
                }
            });

        let halves = |b: &BoundarySide| {
            [0, 1].map(|half| BoundarySide {
                side: half_of(b.side, half),
                ..*b
            })
        };
        let halved = |sides: &[BoundarySide]| {
            let mut sides: Vec<_> = sides.iter().flat_map(halves).collect();
            sides.dedup();
            sides
        };
        let mut mesh = Self {
            points: self.refined_points(bisection, &new_vertex),
            corners,
            twins,
            depths,
            regions,
            boundary: halved(&self.boundary),
            curves: halved(&self.curves),
            segments: self.segments.clone(),
            edges: Vec::new(),
            first_sides: Vec::new(),
            boxes: OnceLock::new(),
        };
        if rule == Refinement::LongestEdge {
            mesh.turn_longest_edges_first();
        }
        mesh.with_edges()
    }

    fn refined_points(&self, bisection: &Bisection, new_vertex: &[u32]) -> Vec<super::Point> {
        let mut points = vec![[0.0; 2]; self.points.len() + new_vertex[self.edge_count()] as usize];
        let (old, new) = points.split_at_mut(self.points.len());
        let fill = |(piece, part): (usize, &mut [super::Point])| {
            let edges = parallel::piece_range(piece, self.edge_count())
                .filter(|&edge| bisection.bisected[edge]);
            for (point, edge) in part.iter_mut().zip(edges) {
                *point = self.midpoint(Edge(edge as u32));
            }
        };
        rayon::join(
            || old.copy_from_slice(&self.points),
            || {
                parallel::parts(new, new_vertex)
                    .into_par_iter()
                    .enumerate()
                    .for_each(fill)
            },
        );
        points
    }

    fn turn_longest_edges_first(&mut self) {
        let count = self.triangle_count();
        let turns = parallel::collect(count, |t| {
            geometry::opposite_longest(self.corner_points(Triangle(t as u32)))
        });
        let turned = |side: u32| match side {
            NO_SIDE => NO_SIDE,
            _ => side / 3 * 3 + (side % 3 + 3 - turns[side as usize / 3] as u32) % 3,
        };
        (&mut self.corners, &mut self.twins, &turns)
            .into_par_iter()
            .for_each(|(corners, twins, &turn)| {
                corners.rotate_left(turn);
                twins.rotate_left(turn);
                *twins = twins.map(turned);
            });
        for boundary in self.boundary.iter_mut().chain(&mut self.curves) {
            boundary.side = turned(boundary.side);
        }
    }
}
