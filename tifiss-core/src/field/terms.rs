//! A function of a field plus multiples of others, as a random coefficient is at one point of the parameters.

use std::collections::BTreeSet;

use super::Field;

/// Points at a time: few enough for buffers on the stack.
const BLOCK: usize = 336;

impl Field {
    /// `finish` of this field plus each term times its factor.
    pub(crate) fn plus_terms(
        &self,
        terms: &[(f64, Self)],
        finish: impl Fn(&[f64], &mut [f64]) + Copy + Send + Sync + 'static,
    ) -> Self {
        let mut regions = BTreeSet::new();
        self.add_regions(&mut regions);
        for (_, term) in terms {
            term.add_regions(&mut regions);
        }
        let within = |region: Option<u32>| {
            let terms =
                (terms.iter()).map(|(factor, term)| (*factor, term.of_region(region).clone()));
            plain(self.of_region(region).clone(), terms.collect(), finish)
        };
        let fields = regions.into_iter().map(|own| (own, within(Some(own))));
        Self::by_region(fields, within(None))
    }
}

/// The same for fields that know no regions.
fn plain(
    first: Field,
    terms: Vec<(f64, Field)>,
    finish: impl Fn(&[f64], &mut [f64]) + Send + Sync + 'static,
) -> Field {
    let is_constant =
        first.constant().is_some() && terms.iter().all(|own| own.1.constant().is_some());
    let field = Field::batched(move |x, y, out| {
        let (mut sums, count) = ([0.0; BLOCK], out.len());
        for start in (0..count).step_by(BLOCK) {
            let block = start..count.min(start + BLOCK);
            let (x, y, out) = (&x[block.clone()], &y[block.clone()], &mut out[block]);
            let sums = &mut sums[..out.len()];
            first.evaluate(x, y, &[0], sums);
            for (factor, term) in &terms {
                term.evaluate(x, y, &[0], out);
                (sums.iter_mut().zip(&*out)).for_each(|(sum, value)| *sum += factor * value);
            }
            finish(sums, out);
        }
    });
    if is_constant {
        field.at([0.0; 2], 0).into()
    } else {
        field
    }
}
