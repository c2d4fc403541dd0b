//! The factors and blocks of a multilevel space, each kept while its meshes stay.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

use rayon::prelude::*;

use super::factored::Factored;
use super::half::{Half, Link, Member};
use crate::coupling::{Between, Terms};
use crate::error::Result;
use crate::mesh::Leaves;
use crate::parallel;
use crate::problem::Problem;
use crate::space::Space;

/// The mesh of a block's rows, that of its columns, and its term.
type Key = (usize, usize, usize);

#[derive(Default)]
pub(crate) struct Operator {
    /// One for each mesh that differs. The first is the coarse one, whether or not an index has it.
    factored: Vec<Factored>,
    /// Each index's place among them.
    mesh_of: Vec<usize>,
    blocks: BTreeMap<Key, Arc<Between>>,
}

impl Operator {
    /// That of a space with these meshes and first terms, with what can be kept of this one.
    pub fn renewed(
        self,
        space: &Space,
        problem: &Problem,
        (coarse, meshes): (&Arc<Leaves>, &[Arc<Leaves>]),
        terms: &Terms,
    ) -> Result<Self> {
        let (mut places, mut distinct) = (HashMap::from([(Arc::as_ptr(coarse), 0)]), vec![coarse]);
        let mut mesh_of = Vec::new();
        for leaves in meshes {
            mesh_of.push(*places.entry(Arc::as_ptr(leaves)).or_insert_with(|| {
                distinct.push(leaves);
                distinct.len() - 1
            }));
        }
        let place_of = |own: &Factored| places.get(&Arc::as_ptr(&own.level.leaves)).copied();
        let moved: Vec<_> = self.factored.iter().map(place_of).collect();
        let still_wanted = |((rows, columns, m), block): (Key, _)| {
            Some(((moved[rows]?, moved[columns]?, m), block))
        };
        let blocks = self.blocks.into_iter().filter_map(still_wanted).collect();
        let mut kept: Vec<_> = distinct.iter().map(|_| None).collect();
        for (factored, place) in self.factored.into_iter().zip(moved) {
            if let Some(place) = place {
                kept[place] = Some(factored);
            }
        }

        let prepare = |(kept, leaves): (Option<Factored>, _)| {
            let mut factored =
                kept.map_or_else(|| Factored::new(space, problem, leaves, terms), Ok)?;
            Arc::make_mut(&mut factored.level).reach(terms)?;
            Ok(factored)
        };
        let all = kept.into_par_iter().zip(distinct).with_max_len(1);
        let mut renewed = Self {
            factored: parallel::in_order(all.map(prepare))?,
            mesh_of,
            blocks,
        };
        renewed.complete_blocks(space, terms)?;
        Ok(renewed)
    }

    fn complete_blocks(&mut self, space: &Space, terms: &Terms) -> Result<()> {
        let mut wanted = BTreeSet::new();
        for (m, entries) in (1..).zip(&space.couplings) {
            wanted.extend(entries.iter().map(|own| self.key(own.row, own.column, m)));
        }
        self.blocks.retain(|key, _| wanted.remove(key));
        let assemble = |key @ (rows, columns, m): Key| {
            let [rows, columns] = [rows, columns].map(|mesh| &*self.factored[mesh].level);
            Ok((key, Arc::new(Between::new(rows, columns, terms, m)?)))
        };
        let missing = Vec::from_iter(wanted).into_par_iter().with_max_len(1);
        let blocks = parallel::in_order(missing.map(assemble))?;
        self.blocks.extend(blocks);
        Ok(())
    }

    /// That of the block between two indices, which has the rows on the smaller mesh.
    fn key(&self, a: usize, b: usize, m: usize) -> Key {
        let mut meshes = [a, b].map(|place| self.mesh_of[place]);
        meshes.sort_by_key(|&mesh| (self.factored[mesh].level.len(), mesh));
        (meshes[0], meshes[1], m)
    }

    pub fn coarse(&self) -> &Factored {
        &self.factored[0]
    }

    /// That of the index in this place.
    pub fn of(&self, place: usize) -> &Factored {
        &self.factored[self.mesh_of[place]]
    }

    /// The even half, whose first member is the zero index, and the odd one.
    pub(super) fn halves(&self, space: &Space) -> [Half<'_>; 2] {
        let parity = |place: usize| {
            let degrees = space.indices.indices()[place].support();
            degrees.map(|(_, degree)| degree).sum::<usize>() % 2
        };
        let mut places: Vec<_> = (0..space.width()).collect();
        places.sort_by_key(|&place| (self.mesh_of[place] != self.mesh_of[0], self.mesh_of[place]));
        let (mut halves, mut positions) =
            ([(); 2].map(|()| Half(Vec::new())), vec![0; places.len()]);
        for place in places {
            let Half(members) = &mut halves[parity(place)];
            positions[place] = members.len();
            members.push(Member {
                place,
                factored: self.of(place),
                links: Vec::new(),
            });
        }
        for (m, entries) in (1..).zip(&space.couplings) {
            for entry in entries {
                let key = self.key(entry.row, entry.column, m);
                halves[parity(entry.row)].0[positions[entry.row]]
                    .links
                    .push(Link {
                        from: positions[entry.column],
                        factor: entry.value,
                        block: self.blocks[&key].clone(),
                        is_transposed: key.0 != self.mesh_of[entry.row],
                    });
            }
        }
        halves
    }
}
