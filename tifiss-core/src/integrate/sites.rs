//! The points of one table in many parts, and data at them.

use super::{Part, Table};
use crate::field::Field;
use crate::lanes::vectorised;
use crate::line::{Line, OnLines};
use crate::mesh::Mesh;

/// Values at sites go part by part, and within a part point by point. All parts are in one region.
#[derive(Clone, Copy)]
pub(crate) struct Sites<'a> {
    pub mesh: &'a Mesh,
    pub parts: &'a [Part],
    pub table: &'a Table,
}

impl Sites<'_> {
    pub fn len(&self) -> usize {
        self.parts.len() * self.table.len()
    }

    fn line(&self, line: Line) -> Vec<f64> {
        let mut values = vec![0.0; self.len()];
        let [first, second, third] = &self.table.coordinates;
        vectorised(
            #[inline(always)]
            || {
                for (part, out) in self.parts.iter().zip(values.chunks_mut(self.table.len())) {
                    let [a, b, c] = part.levels(self.mesh, line);
                    for (((out, first), second), third) in
                        out.iter_mut().zip(first).zip(second).zip(third)
                    {
                        *out = a * first + b * second + c * third;
                    }
                }
            },
        );
        values
    }

    /// The values of `count` formulas, one after the other.
    pub fn formulas(&self, formulas: &OnLines, count: usize) -> Vec<f64> {
        let lines: Vec<_> = formulas.lines.iter().map(|&line| self.line(line)).collect();
        let mut values = vec![0.0; count * self.len()];
        (formulas.evaluate)(
            &lines.iter().map(Vec::as_slice).collect::<Vec<_>>(),
            &mut values,
        );
        values
    }

    pub fn field(&self, field: &Field) -> Vec<f64> {
        let region = self.mesh.region(self.parts[0].triangle);
        if let Some(constant) = field.constant_in(&[region]) {
            return vec![constant; self.len()];
        }
        if let Some(formula) = field.on_lines(region) {
            return self.formulas(formula, 1);
        }
        let mut values = vec![0.0; self.len()];
        field.evaluate(
            &self.line(Line::X),
            &self.line(Line::Y),
            &[region],
            &mut values,
        );
        values
    }

    /// Adds to `out`, at one part's points, the polynomial with these values at the table's nodes.
    #[inline(always)]
    pub fn add_polynomial(&self, at_nodes: impl IntoIterator<Item = f64>, out: &mut [f64]) {
        for (value, shape) in at_nodes
            .into_iter()
            .zip(&self.table.shapes)
            .filter(|node| node.0 != 0.0)
        {
            out.iter_mut()
                .zip(shape)
                .for_each(|(out, shape)| *out += value * shape);
        }
    }
}
