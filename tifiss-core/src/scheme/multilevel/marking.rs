//! Marks the edges of all meshes in one list, with the indices of the detail set or apart from them.

use std::sync::Arc;

use rayon::prelude::*;

use crate::error::Result;
use crate::estimate::Entities;
use crate::mark::Positions;
use crate::mesh::{Bisection, Leaves, Mesh};
use crate::scheme::marking::{Rules, edge_of, nothing_marked};
use crate::scheme::{Choice, Estimated, Method, Outcome};

/// What grows next.
pub(crate) struct Marked {
    /// For each index.
    pub bisections: Vec<Option<Bisection>>,
    /// Those that the outcome has marked.
    pub adds_indices: bool,
}

pub(super) struct Marking<'a> {
    rules: Rules<'a>,
    entities: Entities,
    /// The places of the indices, in lexicographic order. That is the order of the list.
    places: Vec<usize>,
    /// Each mesh in that order, with the end of its part of the list.
    meshes: Vec<(usize, &'a Mesh)>,
}

impl<'a> Marking<'a> {
    pub fn new(
        method: &'a Method,
        meshes: &'a [Arc<Leaves>],
        outcome: &'a Outcome,
        iteration: usize,
    ) -> Self {
        let Estimated {
            solution, levels, ..
        } = &outcome.problems.primal;
        let (mut places, mut end) = (Vec::from_iter(0..meshes.len()), 0);
        places.sort_by_key(|&place| &solution.indices().indices()[place]);
        let with_end = |&place: &usize| {
            end += levels[place].squares().len();
            (end, &*meshes[place].mesh)
        };
        Self {
            rules: Rules {
                method,
                outcome,
                iteration,
            },
            entities: levels[0].entities(),
            meshes: places.iter().map(with_end).collect(),
            places,
        }
    }

    /// The marked places of the list and, beyond it, of the detail set, if the two are marked together.
    pub fn together(&self) -> Result<Option<Vec<usize>>> {
        match self.rules.method.chosen_choice() {
            Choice::Both => self.in_list(true).map(Some),
            Choice::Estimate | Choice::Reduction => Ok(None),
        }
    }

    /// The marked places of the detail set, largest indicator first.
    pub fn indices(&self, together: Option<&[usize]>) -> Result<Vec<usize>> {
        let Some(together) = together else {
            return self.rules.indices();
        };
        let end = self.meshes.last().map_or(0, |last| last.0);
        let beyond = together.iter().filter_map(|place| place.checked_sub(end));
        Ok(self.rules.largest_first(beyond.collect()))
    }

    pub fn choose(&self, together: Option<&[usize]>) -> Result<Marked> {
        let (rules, outcome) = (&self.rules, self.rules.outcome);
        let mut bisections = match together {
            _ if !rules.marks_inside() => self.closures(&[])?,
            Some(marked) => self.closures(marked)?,
            None => self.closures(&self.in_list(false)?)?,
        };
        let has_edges = bisections.iter().any(Option::is_some);
        let has_indices = !outcome.marked_indices.is_empty();
        if !has_edges && !has_indices {
            return Err(nothing_marked());
        }
        let spatial_gain = |problem: &Estimated| {
            let all = self.places.iter().zip(&self.meshes);
            let gains = all.filter_map(|(&place, (_, mesh))| {
                Some(problem.levels[place].bisected_square(mesh, bisections[place].as_ref()?))
            });
            gains.sum()
        };
        let adds_indices = match together {
            _ if !has_edges => true,
            Some(_) => rules.marks_inside(),
            None => has_indices && rules.prefers_indices(spatial_gain),
        };
        if adds_indices && together.is_none() {
            bisections.fill(None);
        }
        Ok(Marked {
            bisections,
            adds_indices,
        })
    }

    fn in_list(&self, with_details: bool) -> Result<Vec<usize>> {
        let lists = self.rules.outcome.problems.as_ref().map(|problem| {
            let spatial = self
                .places
                .iter()
                .map(|&place| problem.levels[place].squares());
            let details = with_details.then_some(&problem.parametric[..]);
            spatial.chain(details).collect::<Vec<_>>().concat()
        });
        self.rules.mark(
            &*self.rules.method.chosen_marker(),
            Positions::OnMany(&self.meshes, self.entities),
            lists.as_ref().map(Vec::as_slice),
        )
    }

    /// For each index, from ascending places of the list. The mean's mesh also has those of a goal's boundary term.
    fn closures(&self, marked: &[usize]) -> Result<Vec<Option<Bisection>>> {
        let on_boundary = self.rules.on_boundary(self.meshes[0].1)?;
        let closure = |k: usize| {
            let (end, mesh) = self.meshes[k];
            let (start, more) = match k {
                0 => (0, &on_boundary[..]),
                _ => (self.meshes[k - 1].0, &[][..]),
            };
            let [from, to] = [start, end].map(|bound| marked.partition_point(|&own| own < bound));
            let edges = marked[from..to]
                .iter()
                .map(|own| edge_of(mesh, self.entities, own - start));
            (from < to || !more.is_empty()).then(|| mesh.closure(edges.chain(more.iter().copied())))
        };
        let in_order: Vec<_> = (0..self.places.len())
            .into_par_iter()
            .map(closure)
            .collect();
        let mut bisections = vec![None; in_order.len()];
        for (&place, bisection) in self.places.iter().zip(in_order) {
            bisections[place] = bisection;
        }
        Ok(bisections)
    }
}
