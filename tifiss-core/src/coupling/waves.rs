//! The waves of separable terms, each sampled once for all the terms that have it.

use bytemuck::{cast_slice, cast_slice_mut};

use crate::lanes::Lanes;
use crate::random::{Separable, Wave};

/// The waves that some terms have along one axis.
pub(super) struct Axis {
    waves: Vec<Wave>,
    /// Whether they are cos(kωt) for k = 0, 1, …, which follow from each other by Chebyshev's recurrence.
    is_harmonic: bool,
    /// Each term's place among them.
    pub of_term: Vec<usize>,
}

impl Axis {
    pub fn new(terms: &[Separable], axis: usize) -> Self {
        let (mut waves, own) = (Vec::new(), terms.iter().map(|term| term.waves[axis]));
        waves.extend(own.clone());
        if waves.iter().all(|wave| wave.phase == 0.0) {
            waves.push(Wave {
                frequency: 0.0,
                phase: 0.0,
            });
        }
        waves.sort_by(|a, b| a.frequency.total_cmp(&b.frequency));
        waves.dedup();
        let base = waves.get(1).map_or(0.0, |wave| wave.frequency);
        let is_multiple = |(k, wave): (usize, &Wave)| {
            wave.phase == 0.0 && (wave.frequency - k as f64 * base).abs() <= 1e-15 * wave.frequency
        };
        Self {
            is_harmonic: waves.iter().enumerate().all(is_multiple),
            of_term: own
                .map(|wave| waves.iter().take_while(|&&other| other != wave).count())
                .collect(),
            waves,
        }
    }
}

/// An axis's waves at some coordinates, as far as they have been asked for.
pub(super) struct Sampled<'a> {
    axis: &'a Axis,
    values: Vec<Vec<Lanes>>,
    is_known: Vec<bool>,
    angles: Vec<Lanes>,
}

impl<'a> Sampled<'a> {
    pub fn new(axis: &'a Axis, points: usize) -> Self {
        Self {
            axis,
            values: vec![Vec::new(); axis.waves.len()],
            is_known: vec![false; axis.waves.len()],
            angles: vec![Lanes::ZERO; points],
        }
    }

    /// The coordinates have changed.
    pub fn forget(&mut self) {
        self.is_known.fill(false);
    }

    /// The wave of the term a_m.
    #[inline(always)]
    pub fn of_term(&mut self, m: usize, coordinates: &[Lanes]) -> &[Lanes] {
        let (wanted, is_harmonic) = (self.axis.of_term[m - 1], self.axis.is_harmonic);
        for k in if is_harmonic { 0 } else { wanted }..=wanted {
            if std::mem::replace(&mut self.is_known[k], true) {
                continue;
            }
            let (lower, rest) = self.values.split_at_mut(k);
            let out = &mut rest[0];
            out.resize(coordinates.len(), Lanes::splat(1.0));
            if !is_harmonic || k == 1 {
                let angles = cast_slice_mut(&mut self.angles);
                self.axis.waves[k].sample(cast_slice(coordinates), angles, cast_slice_mut(out));
            } else if k > 1 {
                let [base, last, before] =
                    [1, k - 1, k - 2].map(|k| cast_slice::<_, f64>(&lower[k]));
                let earlier = base.iter().zip(last).zip(before);
                for (out, ((base, last), before)) in
                    cast_slice_mut::<_, f64>(out).iter_mut().zip(earlier)
                {
                    *out = 2.0 * base * last - before;
                }
            }
        }
        &self.values[wanted]
    }
}
