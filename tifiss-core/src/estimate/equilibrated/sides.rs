//! Neumann and Robin sides as parts of an integral, and the faults of a problem's data at a point.

use crate::error::{Datum, Error};
use crate::field::Field;
use crate::geometry::Point;
use crate::integrate::Part;
use crate::line::Line;
use crate::mesh::Triangle;
use crate::problem::{Conditions, Problem, RuledSide};
use crate::solution::Solution;

pub(super) struct Sides<'a> {
    /// In ascending order.
    all: Vec<RuledSide<'a>>,
    /// The data of their rules.
    fields: Vec<&'a Field>,
}

impl<'a> Sides<'a> {
    /// Those whose h or α is wanted.
    pub fn with(conditions: &Conditions<'a>, is_wanted: impl Fn(&Field) -> bool) -> Self {
        let fields = |side: &RuledSide<'a>| std::iter::once(side.datum).chain(side.robin());
        let all: Vec<_> = conditions
            .natural_sides()
            .filter(|side| fields(side).any(&is_wanted))
            .copied()
            .collect();
        let mut by_rule: Vec<_> = all.iter().collect();
        by_rule.sort_by_key(|side| side.rule);
        by_rule.dedup_by_key(|side| side.rule);
        Self {
            fields: by_rule.into_iter().flat_map(fields).collect(),
            all,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    pub fn of(&self, triangle: Triangle) -> &[RuledSide<'a>] {
        let rest = &self.all[self.all.partition_point(|side| side.triangle() < triangle)..];
        &rest[..rest
            .iter()
            .take_while(|side| side.triangle() == triangle)
            .count()]
    }

    /// The one that a part lies on.
    pub fn at(&self, part: &Part) -> Option<&RuledSide<'a>> {
        let local = usize::from(part.side?);
        self.of(part.triangle)
            .iter()
            .find(|side| side.local() == local)
    }

    pub fn add_parts(&self, triangle: Triangle, parts: &mut Vec<Part>) {
        for side in self.of(triangle) {
            parts.extend(Part::of_side(triangle, side.local(), side.measure()).split());
        }
    }

    /// The lines of their data, and of the problem's coefficients and load.
    pub fn lines(&self, problem: &Problem, region: u32) -> Vec<Line> {
        let (diffusion, load, mut lines) = (problem.diffusion.entries(), &problem.load, Vec::new());
        let inside = diffusion
            .iter()
            .chain(&load.flux)
            .chain([&load.source, &problem.reaction]);
        for line in inside
            .chain(self.fields.iter().copied())
            .flat_map(|field| field.lines(region))
        {
            if !lines.contains(&line) {
                lines.push(line);
            }
        }
        lines
    }

    /// What is wrong with the data at a point of a part.
    pub fn fault(&self, solution: &Solution, part: &Part, at: Point) -> Option<Error> {
        let (problem, region) = (solution.problem(), solution.mesh().region(part.triangle));
        let not_finite = |(datum, field): (Datum, &Field)| {
            (!field.at(at, region).is_finite()).then_some(Error::NotFinite { datum, at })
        };
        let of_mass = |datum: Datum, field: &Field| {
            let value = field.at(at, region);
            not_finite((datum, field)).or((value < 0.0).then_some(Error::Negative {
                datum,
                at,
                value,
            }))
        };
        if let Some(side) = self.at(part) {
            return not_finite((side.name, side.datum))
                .or_else(|| of_mass(Datum::Robin(side.rule), side.robin()?));
        }
        let (load, diffusion) = (&problem.load, problem.diffusion.entries());
        let [a, b, c] = diffusion.each_ref().map(|entry| entry.at(at, region));
        let eigenvalue = (a + c - libm::hypot(a - c, 2.0 * b)) / 2.0;
        (diffusion.iter().map(|entry| (Datum::Diffusion, entry)))
            .chain(load.flux.iter().map(|own| (load.names[1], own)))
            .chain([(load.names[0], &load.source)])
            .find_map(not_finite)
            .or((eigenvalue <= 0.0).then_some(Error::NotPositive { at, eigenvalue }))
            .or_else(|| of_mass(Datum::Reaction, &problem.reaction))
    }
}
