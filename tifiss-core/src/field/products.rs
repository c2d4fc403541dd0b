//! Sums of products of fields, which keep their factors' regions and lines.

use std::collections::BTreeSet;

use super::{Field, Kind};
use crate::line::{Line, OnLines};

impl Field {
    /// `scale` times the sum of the products of these pairs. A factor of zero also cancels one that is not finite.
    pub(crate) fn sum_of_products(scale: f64, pairs: &[[&Self; 2]]) -> Self {
        let mut regions = BTreeSet::new();
        pairs
            .iter()
            .flatten()
            .for_each(|factor| factor.add_regions(&mut regions));
        let within = |region: Option<u32>| {
            let pairs = pairs
                .iter()
                .map(|pair| pair.map(|factor| factor.of_region(region).clone()));
            plain(
                scale,
                pairs
                    .filter(|pair| !pair.iter().any(Self::is_zero))
                    .flatten()
                    .collect(),
            )
        };
        Self::by_region(
            regions
                .into_iter()
                .map(|region| (region, within(Some(region)))),
            within(None),
        )
    }

    pub(super) fn add_regions(&self, regions: &mut BTreeSet<u32>) {
        if let Kind::ByRegion(fields, elsewhere) = &self.0 {
            regions.extend(fields.iter().map(|own| own.0));
            fields
                .iter()
                .map(|own| &own.1)
                .chain([&**elsewhere])
                .for_each(|own| own.add_regions(regions));
        }
    }

    /// The field in a region, or in those that it does not name.
    pub(super) fn of_region(&self, region: Option<u32>) -> &Self {
        match (&self.0, region) {
            (_, Some(region)) => self.in_regions(&[region]),
            (Kind::ByRegion(_, elsewhere), None) => elsewhere.of_region(None),
            _ => self,
        }
    }
}

/// The same for factors that know no regions, two by two.
fn plain(scale: f64, factors: Vec<Field>) -> Field {
    if let Some(values) = factors
        .iter()
        .map(Field::constant)
        .collect::<Option<Vec<_>>>()
    {
        return (scale * values.chunks(2).map(|pair| pair[0] * pair[1]).sum::<f64>() + 0.0).into();
    }
    // A closure takes x and y, which are lines too.
    let lines_of = |factor: &Field| match factor.on_lines(0) {
        Some(formula) => formula.lines.clone(),
        None if factor.constant().is_some() => Vec::new(),
        None => vec![Line::X, Line::Y],
    };
    let mut lines = Vec::new();
    let mut place = |line: Line| {
        lines
            .iter()
            .position(|&known| known == line)
            .unwrap_or_else(|| {
                lines.push(line);
                lines.len() - 1
            })
    };
    let places: Vec<Vec<_>> = factors
        .iter()
        .map(|factor| lines_of(factor).into_iter().map(&mut place).collect())
        .collect();
    let own = factors.clone();
    let evaluate = move |inputs: &[&[f64]], out: &mut [f64]| {
        combine(scale, own.len(), out, |k, values| {
            let inputs: Vec<_> = places[k].iter().map(|&place| inputs[place]).collect();
            match (own[k].on_lines(0), &inputs[..]) {
                (Some(formula), _) => (formula.evaluate)(&inputs, values),
                (None, [x, y]) => own[k].evaluate(x, y, &[0], values),
                (None, _) => own[k].evaluate(&[], &[], &[0], values),
            }
        });
    };
    Field::formula(
        move |x, y, out| {
            combine(scale, factors.len(), out, |k, values| {
                factors[k].evaluate(x, y, &[0], values)
            })
        },
        OnLines {
            lines,
            evaluate: Box::new(evaluate),
        },
    )
}

fn combine(scale: f64, count: usize, out: &mut [f64], factor: impl Fn(usize, &mut [f64])) {
    let (mut first, mut second) = (vec![0.0; out.len()], vec![0.0; out.len()]);
    out.fill(0.0);
    for k in (0..count).step_by(2) {
        factor(k, &mut first);
        factor(k + 1, &mut second);
        for ((out, a), b) in out.iter_mut().zip(&first).zip(&second) {
            *out += scale * a * b;
        }
    }
}
